"""Each method of the portfolio, with all others off, improves on first fit on many orders."""

import math
import random
from dataclasses import replace
from itertools import islice

import pytest

from stripgen import Instance, Item, Stock
from stripgen.campaigns.classes import random_instance
from stripgen.problem.first import first_plan
from stripgen.problem.preprocess import prepare
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.level_search import LevelSearch
from stripgen.search.portfolio import FROM_STOCK, ON_ONE_ROLL, run
from stripgen.search.roll_search import RollSearch
from stripgen.search.state import OFF_SWITCH


def few(seed):
    return random_instance(8, 80, seed)


def many(seed):
    return random_instance(8, 300, seed, width=1_000)


def pairs(seed):
    draw = random.Random(seed).randint
    return Instance(500, [Item(draw(100, 400), draw(1, 300)) for _ in range(300)])


def repeated(seed, quantity=1_000, types=40):
    items = [Item(each.width, each.height, quantity) for each in few(seed).items[:types]]
    return replace(few(seed), items=items)


def some(seed):
    return repeated(seed, 4, 12)


def stacked(seed):
    return replace(repeated(seed, 4, 20), stack=True)


def deep(seed):
    return replace(repeated(seed, types=10), stack=True)


def limited(seed):
    return replace(few(seed), max_lanes=4)


def small(seed):
    return replace(random_instance(6, 100, seed), width=900, rotate=True)


def turning(seed):
    return replace(many(seed), rotate=True, trim=False)


def narrow(seed):
    return replace(small(seed), trim=False)


def sheets(seed):
    return replace(repeated(seed, 3, 20), stock=[Stock(100, 150), Stock(80, 120)])


def sizes(seed):
    return replace(repeated(seed, 30, 12), stock=[Stock(100, 110, cost=11), Stock(80, 120, cost=9)])


def sawn(seed):
    return replace(repeated(seed, 3, 20), stock=[Stock(100, 150, form="sheet")])


def mixed(seed):
    return replace(repeated(seed, 3, 20), stages=3)


def tiny(seed):
    return replace(random_instance(3, 9, seed), stages=3)


def long_rolls(seed):
    return replace(few(seed), stock=[Stock(100, 2_500, cost_per_length=1)])


def remnants(seed):
    draw = random.Random(seed).randint
    rack = [Stock(draw(20, 100), draw(20, 100), 1, 0) for _ in range(230)]
    return replace(repeated(seed, 30, 40), stock=[*rack, Stock(100, 150, cost=1)])


def thousands(seed):
    return random_instance(2, 2_000, seed, width=32_000)


SUITED = {
    "knapsack fill": [thousands],
    "the smoothed LP": [few, many],
    "runs": [deep],
    "beams over free widths": [few, many],
    "the tree": [few],
    "the tree with cuts": [some],
    "beams over levels": [few, repeated, stacked],
    "rounding": [pairs],
    "dives": [limited, stacked],
    "neighbourhood search": [many],
    "descent": [few],
    "belief propagation": [turning],
    "walks among covers": [narrow],
    "vertex covers": [narrow],
    "annealing": [limited],
    "orienting": [small],
    "fewer rules": [stacked],
    "the rack": [remnants],
    "one endless roll": [long_rolls],
    "dives over rolls": [sheets],
    "multicover": [sizes],
    "ruin and recreate": [sheets, sawn],
    "fewer stages": [mixed],
    "a population": [mixed],
    "subsets": [tiny],
    "a larger rest": [sawn],
}
ONLY_BOUNDS = {
    "the whole model",
    "the tree over rolls",
    "the stock model",
    "cross-sections",
    "theta",
}


def improves(name, instance):
    problem = prepare(instance).problem
    incumbent, effort = Incumbent(problem, first := first_plan(problem)), Effort(math.inf)
    on_one = problem.endless and not problem.rules.sawn
    kind, methods = (LevelSearch, ON_ONE_ROLL) if on_one else (RollSearch, FROM_STOCK)
    for _ in run([each for each in methods if each.name == name], kind(incumbent, effort)):
        if incumbent.plan is not first or effort.spent > 1_500_000:
            break
    assert problem.admits(incumbent.plan)
    return (incumbent.cost, -incumbent.rest) < (problem.cost(first), -problem.largest_rest(first))


def test_multicover_is_off_for_costs_past_its_kernel():
    (method,) = (each for each in FROM_STOCK if each.name == "multicover")
    problem = prepare(sizes(0)).problem
    dear = problem.with_stock(each._replace(cost=each.cost << 40) for each in problem.supplies)
    searches = (RollSearch(Incumbent(p, first_plan(p)), Effort(math.inf)) for p in (problem, dear))
    assert [bool(method.share(each)) for each in searches] == [True, False]


def test_every_method_is_tried():
    assert {each.name for each in (*ON_ONE_ROLL, *FROM_STOCK)} == SUITED.keys() | ONLY_BOUNDS


@pytest.mark.parametrize(("name", "draw"), [(n, d) for n, draws in SUITED.items() for d in draws])
def test_a_method_improves_the_plan(name, draw, monkeypatch):
    # Those beams take the place of the smoothed LP's dives.
    monkeypatch.setenv(OFF_SWITCH, "beams over free widths" * (name == "the smoothed LP"))
    better = (seed for seed in range(4) if improves(name, draw(seed)))
    assert len(list(islice(better, 2))) == 2
