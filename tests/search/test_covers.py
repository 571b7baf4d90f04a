"""The bound by vertex covers, beside every cover and every plan of small orders."""

import math
import random
from itertools import combinations, islice, product

import numpy as np
import pytest

from formulations import direct
from search.known import optimum, problem_of
from stripgen.search.branch import theta
from stripgen.search.branch.covers import (
    bound_by_covers,
    bound_by_theta,
    if_covers_decide,
    suits_covers,
    walk_covers,
)
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel.cover import Covers

ROLL = 10


def graph(seed):
    draw, tiers = random.Random(seed), 4 + seed % 7
    pairs = [each for each in combinations(range(tiers), 2) if draw.random() < 0.45] or [(0, 1)]
    links = {pair: draw.randint(1, 7) for a, b in pairs for pair in ((a, b), (b, a))}
    loads = [draw.choice((0, 0, 0, 0, draw.randint(1, 21))) for _ in range(tiers)]
    return np.array([draw.randint(1, 30) for _ in range(tiers)]), np.array(loads), links


def cost_of(used, heights, loads, links):
    loads = loads.copy()
    for (a, b), width in links.items():
        loads[b] += width * (not used[a])
    if (loads > 0)[np.logical_not(used)].any():
        return math.inf
    return int(np.maximum(used, -(-loads // ROLL)) @ heights)


def searched(covers, cutoff, work):
    while (least := covers.search(cutoff, work)[0]) is None:
        pass
    return least


@pytest.mark.parametrize("before", [0, 60])
def test_the_search_gives_the_cheapest_cover_or_refutes_its_cutoff(before):
    """Tiers that come before the others move those into the second word of a set."""
    for seed in range(150):
        heights, loads, links = own = graph(seed)
        best = min(cost_of(used, *own) for used in product((0, 1), repeat=len(heights)))
        moved = {(a + before, b + before): width for (a, b), width in links.items()}
        whole = (
            *(np.pad(each, (before, 0), constant_values=1) for each in (heights, loads)),
            moved,
        )
        covers, best, work = Covers(*whole, ROLL), best + before, (1, 10**6)[seed % 2]
        for cutoff in (best - 9, best - 1, best, best + 1, 10**6):
            assert searched(covers, cutoff, work) == min(best, cutoff + 1) == covers.cutoff + 1
        assert cost_of(covers.used, *whole) == best


def test_a_walk_ends_at_the_lightest_cover():
    for seed in range(60):
        heights, loads, links = graph(seed)
        light = (heights, np.sign(loads), dict.fromkeys(links, 1))
        covers = Covers(heights, loads, links, ROLL)
        for turn in range(3):
            covers.walk(500, turn)
        every = product((0, 1), repeat=len(heights))
        assert cost_of(covers.used, *light) == min(cost_of(used, *light) for used in every)


def order(seed):
    draw = random.Random(seed).randint
    items = [(draw(2, 8), draw(2, 8), draw(1, 2)) for _ in range(5)]
    return problem_of(draw(7, 20), *items, rotate=True, trim=False)


def test_the_bound_holds_for_every_plan_and_mostly_is_met():
    met = every = 0
    for problem in filter(suits_covers, map(order, range(60))):
        incumbent = Incumbent(problem, direct.poor_plan(problem))
        list(bound_by_covers(incumbent, Effort(math.inf)))
        assert incumbent.exact_bound <= optimum(problem) and problem.admits(incumbent.plan)
        met, every = met + incumbent.proved, every + 1
    assert met > 0.4 * every > 20


def test_theta_holds_for_every_plan_and_at_times_is_met(monkeypatch):
    monkeypatch.setattr(theta, "_ROUNDS", 1)
    met = every = 0
    for problem in filter(suits_covers, map(order, range(40))):
        incumbent = Incumbent(problem, direct.poor_plan(problem))
        list(bound_by_theta(incumbent, Effort(math.inf)))
        assert incumbent.exact_bound <= optimum(problem)
        met, every = met + (incumbent.exact_bound == optimum(problem)), every + 1
    assert met > 0.1 * every > 3


@pytest.mark.parametrize(("items", "bound"), [([(3, 3, 7), (4, 5)], 9 + 4), ([(3, 3), (3, 5)], 0)])
def test_theta_counts_the_levels_of_pieces_that_have_no_choice(monkeypatch, items, bound):
    monkeypatch.setattr(theta, "_ROUNDS", 1)
    problem = problem_of(10, *items, rotate=True, trim=False)
    incumbent = Incumbent(problem, direct.poor_plan(problem))
    list(bound_by_theta(incumbent, Effort(math.inf)))
    assert incumbent.bound == bound


@pytest.mark.parametrize(("bound", "steps"), [(0, 1), (10**6, 0)])
def test_with_many_heights_covers_are_tried_only_if_they_are_above_the_bound(bound, steps):
    items = [(2 * at + 1, 2 * at + 2) for at in range(130)]
    problem = problem_of(1_000, *items, rotate=True, trim=False)
    (incumbent := Incumbent(problem, direct.poor_plan(problem))).prove(bound)
    assert len(list(if_covers_decide(incumbent, Effort(math.inf), iter([None])))) == steps


def test_walks_give_plans():
    met = every = 0
    for problem in filter(suits_covers, map(order, range(30))):
        incumbent = Incumbent(problem, direct.poor_plan(problem))
        list(islice(walk_covers(incumbent, Effort(math.inf), 0), 2))
        assert problem.admits(incumbent.plan)
        met, every = met + (incumbent.cost == optimum(problem)), every + 1
    assert met > 0.5 * every > 8


def test_it_is_only_for_narrow_pieces_that_turn_without_trim():
    rules = {"rotate": True, "trim": False}
    assert suits_covers(problem_of(20, (3, 4, 2), **rules))
    assert not suits_covers(problem_of(20, (3, 4, 20), **rules))
    assert not suits_covers(problem_of(20, (3, 4, 2), rotate=True))
    assert not suits_covers(problem_of(20, (3, 4, 2), trim=False))


@pytest.mark.parametrize(
    ("heights", "loads", "links"),
    [
        ([1, 2], [0], {(0, 1): 1, (1, 0): 1}),
        ([1, 2], [0, 0], {(0, 2): 1, (2, 0): 1}),
        ([1, 2], [0, 0], {(0, 1): 1}),
        ([1, 2], [0, 0], {(0, 0): 1}),
        ([1, 1 << 41], [0, 0], {(0, 1): 1, (1, 0): 1}),
        ([1, 2], [0, 1 << 41], {(0, 1): 1, (1, 0): 1}),
    ],
)
def test_wrong_arrays_are_errors(heights, loads, links):
    with pytest.raises(ValueError, match="the kernel needs"):
        Covers(np.array(heights), np.array(loads), links, ROLL)
