"""Plans from stock: known answers, each bound by itself, shortages and large orders."""

import math
import pickle
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given

import stripgen
from harness import TWO_STAGES
from stripgen import InputError, Instance, Item, Stock
from stripgen.problem.cost_bounds import first_bound
from stripgen.problem.first import first_plan
from stripgen.problem.plan import RollPattern
from stripgen.problem.preprocess import prepare
from stripgen.problem.tidying import tidied
from stripgen.search.colgen.nodes import any_rolls
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.portfolio import FROM_STOCK, run
from stripgen.search.roll_search import RollSearch
from stripgen.search.stock.pricing import RollPricer
from stripgen.search.stock.rack import Rack
from stripgen.search.stock.recreation import recreate
from stripgen.testing import brute_force, instances
from stripgen.testing.strategies import build_instance


def from_stock(stock, *items, **settings):
    return Instance(None, [Item(*each) for each in items], stock=stock, **settings)


def tiny(number):
    for seed in range(number):
        instance = build_instance(
            random.Random(seed).randint, 7, rules=TWO_STAGES * (seed % 2), stock=True
        )
        yield prepare(instance), brute_force(instance)


def searched(instance, units):
    problem, effort = prepare(instance).problem, Effort(math.inf)
    incumbent = Incumbent(problem, first_plan(problem))
    for _ in run(FROM_STOCK, RollSearch(incumbent, effort)):
        if effort.spent > units:
            break
    assert problem.admits(incumbent.plan)
    return incumbent


def full_sheets(seed, sheets, side=100):
    """Pieces that fill so many sheets to the last unit."""
    draw, items = random.Random(seed), []

    def parts():
        cuts = sorted(draw.sample(range(15, side - 14), 2))
        return [b - a for a, b in zip([0, *cuts], [*cuts, side], strict=True)]

    for _ in range(sheets):
        items += [(width, height) for height in parts() for width in parts()]
    return from_stock([Stock(side, side, cost=1)], *items)


@pytest.mark.parametrize("model", ["auto", "stock"])
@pytest.mark.parametrize(
    ("instance", "cost"),
    [
        (from_stock([Stock(1000, 805, cost=1)], (1000, 400, 4), kerf=5), 2),
        (from_stock([Stock(1000, 804, cost=1)], (1000, 400, 4), kerf=5), 4),
        (from_stock([Stock(1000), Stock(600)], (600, 500), (500, 300, 2)), 600_000),
        (from_stock([Stock(1000, cost_per_length=1), Stock(500, 700, 1, 0)], (500, 300, 4)), 300),
        # The cheaper endless roll does not pay for its opening.
        (from_stock([Stock(10, None, None, 50, 1), Stock(10, None, None, 0, 2)], (5, 7, 4)), 28),
        # Only turned does it fit the one remnant that is free.
        (from_stock([Stock(9, cost_per_length=1), Stock(3, 8, 1, 0)], (8, 3), rotate=True), 0),
    ],
)
def test_known_answers(service, model, instance, cost):
    result = service.solve(instance, model)
    assert (result.status, result.cost, result.cost_bound) == ("optimal", cost, cost)


@pytest.mark.parametrize("model", ["auto", "stock"])
@given(instance=instances(7, rules=TWO_STAGES, stock=True))
def test_equals_brute_force(service, model, instance):
    result, best = service.solve(instance, model), brute_force(instance)
    assert (result.cost, result.cost_bound) == (best, best)
    assert result.stop_reason == ("short_of_stock" if best is None else "proved")


def test_any_piece_values_give_a_bound():
    draw = random.Random(0)
    for prepared, best in tiny(120):
        problem = prepared.problem
        pricer = RollPricer(problem, Effort(math.inf))
        bounds = [first_bound(problem)]
        for _ in range(5):
            shares = np.array([draw.uniform(0, 1.5) for _ in problem.types])
            whole = pricer.scaled(
                shares * pricer.areas / problem.width * pricer.top / problem.heights[0]
            )
            cutoff = draw.choice([problem.ceiling, problem.ceiling // 3])
            bounds.append(pricer.price(whole, pricer.demands, any_rolls(problem), cutoff)[0].bound)
        assert best is None or prepared.objective(problem.round_up(max(bounds))) <= best


def test_the_search_without_a_solver_keeps_to_the_stock_and_below_the_optimum():
    proved = 0
    for prepared, best in tiny(60):
        if best is not None:
            incumbent = searched(prepared.instance, 60_000)
            assert prepared.objective(incumbent.bound) <= best
            proved += incumbent.proved
    assert proved > 40


def test_ruin_and_recreate_fits_the_pieces_into_one_sheet_less():
    problem = prepare(full_sheets(1, 2)).problem
    incumbent = Incumbent(problem, first_plan(problem))
    searching = RollSearch(incumbent, Effort(math.inf))
    assert incumbent.cost == 3
    for seed in range(30):
        list(recreate(incumbent, searching.effort, seed, 1e5))
        if incumbent.proved:
            break
    assert problem.admits(incumbent.plan)
    assert incumbent.cost == 2


def test_ruin_and_recreate_opens_no_free_remnant_twice():
    problem = prepare(from_stock([Stock(10, 10, cost=5), Stock(10, 4, 1, 0)], (10, 4, 2))).problem
    incumbent = Incumbent(problem, {RollPattern(0, {((0, 1),): 2}): 1})
    for seed in range(10):
        list(recreate(incumbent, Effort(math.inf), seed, 1e4))
    assert problem.admits(incumbent.plan)


@pytest.mark.parametrize("length", [2_440, 60_000])
def test_quantities_cost_nothing(length):
    draw = random.Random(4).randint
    items = [(draw(100, 900), draw(100, 1_200), draw(10**7, 10**8)) for _ in range(12)]
    stock = [Stock(1220, length, cost=41), Stock(1000, length, 10**6, cost=30)]
    incumbent = searched(from_stock(stock, *items), 700_000)
    assert incumbent.cost < 1.002 * incumbent.bound
    assert len(incumbent.plan) < 100


@pytest.mark.parametrize("remnants", [100, 210])
def test_a_rack_of_remnants_is_used_well(remnants):
    draw = random.Random(5).randint
    items = [(draw(60, 900), draw(80, 1_200), draw(5, 60)) for _ in range(40)]
    stock = [Stock(draw(200, 1_500), draw(300, 1_500), 1, 0) for _ in range(remnants)]
    incumbent = searched(from_stock([*stock, Stock(1600, cost_per_length=1)], *items), 2_000_000)
    assert incumbent.cost < 1.03 * incumbent.bound


def test_the_remnants_that_cost_most_for_their_pieces_are_left_out_and_no_free_one():
    stock = [Stock(10, 10, 2, cost) for cost in (0, 3, 5)]
    problem = prepare(from_stock(stock, (10, 10, 6))).problem
    rolls, area = first_plan(problem), problem.area(((0, 1),))
    rack = Rack(RollPricer(problem, Effort(math.inf)), np.ones(1))
    kept = [rack.without_dearest(rolls, times * area) for times in (0.9, 1, 3, 9)]
    assert [sum(problem.roll_cost(r) * n for r, n in own.items()) for own in kept] == [16, 11, 3, 0]
    assert sum(kept[-1].values()) == 2


@pytest.mark.parametrize("model", ["auto", "stock"])
def test_too_little_stock_says_what_is_missing(service, model):
    instance = Instance(None, [Item(600, 300, 2, "Lid")], stock=[Stock(1000, 500, 1)], unit="mm")
    result = service.solve(instance, model)
    assert (result.status, result.stop_reason) == ("no_plan", "short_of_stock")
    assert "About 300 mm more of a roll 1000 mm wide" in result.message
    assert "1 of 'Lid' (600 × 300)" in result.message


def test_the_lp_proves_a_shortage_that_area_and_length_do_not_show():
    instance = from_stock([Stock(10, 100, 50), Stock(5)], (6, 51, 51), (2, 3, 9))
    problem = prepare(instance).problem
    incumbent = Incumbent(problem, {})
    searching = RollSearch(incumbent, Effort(math.inf))
    assert not incumbent.proved
    list(searching.check_enough())
    assert incumbent.exact_bound == problem.ceiling


def test_no_plan_in_time_is_not_a_shortage():
    tight = replace(full_sheets(2, 6), stock=[Stock(100, 100, 6)])
    result = stripgen.solve(tight, time_limit=1e-6)
    assert (result.status, result.stop_reason) == ("no_plan", "time_limit")
    assert "not proved too small" in result.message


def test_of_equal_costs_fewer_rolls_and_then_the_longest_rest_are_preferred():
    stock = [Stock(10, 30, 2), Stock(10, 60, 1)]
    assert [r.stock for r in stripgen.solve(from_stock(stock, (10, 30, 2))).rolls] == [1]
    stock = [Stock(10, 100, 2, cost_per_length=1), Stock(10, 30, 1, 0)]
    problem = prepare(from_stock(stock, (10, 30, 3), (1, 90))).problem
    spread = {RollPattern(0, {((0, 1),): 1}): 2, RollPattern(1, {((0, 1),): 1}): 1}
    assert sum(tidied(problem, spread).values()) == 2
    problem = prepare(from_stock([Stock(10, 100)], (10, 50), (10, 40), (10, 30, 2))).problem
    plan = tidied(problem, first_plan(problem))
    assert sorted(problem.used(roll) for roll in plan) == [6, 9]


def test_rolls_that_hold_different_items_of_one_size_are_told_apart(service):
    items = [Item(5, 5, 7, "A"), Item(5, 5, 4_000_001, "B")]
    result = service.solve(Instance(None, items, stock=[Stock(10, 10, cost="0.25")]))
    assert Fraction(result.cost) == Fraction(1_000_002, 4)
    assert len(result.rolls) <= 4


def test_a_plan_from_stock_is_a_start_at_other_prices(service):
    instance = full_sheets(3, 2)
    first = service.solve(instance)
    dearer = replace(instance, stock=[Stock(100, 100, cost=3)])
    assert stripgen.solve(dearer, start=first, time_limit=1e-6).cost == 6
    with pytest.raises(InputError, match="is from stock"):
        stripgen.solve(Instance(100, instance.items), start=first)


def test_rolls_survive_the_way_to_the_worker():
    problem = prepare(full_sheets(1, 2)).problem
    plan = first_plan(problem)
    assert pickle.loads(pickle.dumps(plan)) == plan


def test_other_models_name_the_one_for_stock():
    with pytest.raises(InputError, match=r"cannot express stock; use .*stock"):
        stripgen.solve(full_sheets(1, 1), "pattern")


@pytest.mark.parametrize("seed", range(4))
def test_levels_that_fill_the_sheets_to_the_last_unit_are_put_into_them(seed):
    draw, length, sheets = random.Random(seed), 1_000, 8
    cuts = [[k * length // 4 + draw.randint(-70, 70) for k in (1, 2, 3)] for _ in range(sheets)]
    heights = [b - a for own in cuts for a, b in pairwise([0, *own, length])]
    instance = from_stock([Stock(10, length, sheets, 1)], *((10, each) for each in heights))
    problem = prepare(instance).problem
    incumbent = Incumbent(problem, first_plan(problem))
    assert not incumbent.plan
    one_roll = [each for each in FROM_STOCK if each.name == "one endless roll"]
    list(run(one_roll, RollSearch(incumbent, Effort(math.inf))))
    assert problem.admits(incumbent.plan) and incumbent.proved
