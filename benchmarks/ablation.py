"""What each method of the search gains: every order is solved with it, and with it switched off.

    python benchmarks/ablation.py SECONDS [FOLDER...]

It draws orders of many shapes, and adds some from the folders: the classes and ATP of the public
files, and any instance in JSON. Each search has one thread and so many seconds of processor time.
A method is tried only on the orders where it has a share. Each run is a line on standard error.
"""

import math
import os
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple
from unittest.mock import patch

import stripgen
from stripgen import Instance, Item, Stock
from stripgen.backends.solver import Solver
from stripgen.formulations.modelrun import Engine
from stripgen.problem.cost_bounds import first_bound
from stripgen.problem.first import first_plan
from stripgen.problem.preprocess import prepare
from stripgen.search import portfolio
from stripgen.search.auto import search
from stripgen.search.effort import OutOfTimeError
from stripgen.search.state import OFF_SWITCH

SPREAD = "nothing, with another seed"


class Outcome(NamedTuple):
    gap: float
    seconds: float
    methods: frozenset[str]


class Watcher:
    """The search's listener, and its models' monitor."""

    def __init__(self, problem, plan) -> None:
        self.problem, self.cost, self.best = problem, problem.cost(plan), first_bound(problem)

    def plan(self, plan) -> None:
        self.cost = min(self.cost, self.problem.cost(plan))

    def bound(self, value: int, exact: bool) -> None:
        self.best = max(self.best, value)

    def phase(self, *_: object) -> None:
        """Nothing."""

    sized = phase


def solved(instance: Instance, seconds: float, off: str = "", seed: int = 0) -> Outcome:
    os.environ[OFF_SWITCH] = off
    problem = prepare(instance).problem
    watcher, started = Watcher(problem, plan := first_plan(problem)), time.process_time()

    def between() -> None:
        if time.process_time() > started + seconds:
            raise OutOfTimeError

    spy = patch.object(portfolio, "_logged", side_effect=portfolio._logged)
    with tempfile.TemporaryDirectory() as folder, suppress(OutOfTimeError), spy as logged:
        deadline = time.monotonic() + 3 * seconds
        engine = Engine("embedded", Solver(threads=1), 10**6, deadline, Path(folder, "x"), watcher)
        search(problem, plan, engine, watcher, seed, between)
    # Those of a search within the search count as the method that runs it.
    calls = [call.args for call in logged.call_args_list]
    names = {method.name for method, own in calls if own is calls[0][1]}
    names.update(portfolio.PARTS if names & {"the tree", "the tree with cuts"} else ())
    gap = 100 * (1 - watcher.best / watcher.cost) if watcher.cost else 0
    spent = min(seconds, time.process_time() - started)
    print(f"{instance.name}\t{off}\t{seed}\t{gap:.4f}\t{spent:.2f}", file=sys.stderr)
    return Outcome(gap, spent, frozenset(names))


def with_each_off(instance: Instance, seconds: float) -> tuple[Outcome, dict[str, Outcome]]:
    solved(instance, seconds / 10)  # The first search of a process pays for imports.
    whole = solved(instance, seconds)
    runs = {name: solved(instance, seconds, name) for name in sorted(whole.methods)}
    return whole, {SPREAD: solved(instance, seconds, seed=1), **runs}


def named(name: str, instance: Instance, **changes: object) -> Instance:
    return replace(instance, name=name, **changes)


def drawn() -> Iterator[Instance]:
    draw, of_class = random.Random(0).randint, stripgen.random_instance
    for kind in (3, 5, 10):
        few, plain = of_class(kind, 40, 8), of_class(kind, 100, 7)
        repeated = [replace(item, quantity=draw(1, 9)) for item in few.items]
        yield named(f"turning-{kind}", plain, rotate=True)
        yield named(f"fine-{kind}", of_class(kind, 200, 5, width=32_000))
        yield named(f"many-{kind}", of_class(kind, 700, 9, width=2_000))
        yield named(f"stacks-{kind}", few, items=repeated, stack=True)
        yield named(f"no-trim-{kind}", of_class(kind, 300, 9), rotate=True, trim=False)
        yield named(f"limits-{kind}", of_class(kind, 60, 9), max_lanes=3, max_cut_lengths=2)
        yield named(f"sheets-{kind}", plain, stock=[Stock(plain.width, plain.width, cost=1)])
        sides = [Item(draw(20, 60 * kind), draw(20, 60 * kind)) for _ in range(300 * kind)]
        yield Instance(600 * kind, sides, f"narrow-{kind}", rotate=True, trim=False)
        yield named(f"pairs-{kind}", of_class(1, 300 * kind, kind, width=1_000))
    for rule in ({"stack": True}, {"max_lanes": 3}, {}):
        yield named(f"thousands-{len(rule)}", of_class(5, 2_000, draw(0, 99), width=1_000), **rule)
    for number, types in enumerate((12, 30, 300)):
        parts = [Item(draw(100, 700), draw(100, 900), draw(1, 20)) for _ in range(types)]
        small = [Item(draw(20, 150), draw(20, 150)) for _ in range(500)]
        rack = [Stock(draw(200, 900), draw(200, 900), 1, 0) for _ in range(250 + types)]
        sizes = [Stock(1_220, 2_440, cost=41), Stock(1_000, 2_000, cost=29)]
        rolls = [Stock(1_600, 25_000, cost_per_length=1)]
        yield Instance(2_000 + 500 * number, small, f"small-{number}", rotate=True)
        yield Instance(1_600, parts[:20], f"knives-{number}", max_lanes=3 + number)
        yield Instance(1_600, parts[:8], f"rigid-{number}", stack=True, trim=number == 1)
        for name, stock in (("rack", rack + rolls), ("sizes", sizes), ("rolls", rolls)):
            yield Instance(None, parts, f"{name}-{types}", stock=stock)
        sheets = [replace(each, form="sheet") for each in sizes]
        yield Instance(None, parts, f"saw-{types}", stock=sheets[:1], kerf=4)
        yield Instance(None, parts, f"saw-sizes-{types}", stock=sheets, kerf=4, rotate=True)
        yield Instance(1_600, parts[:40], f"mixed-{number}", stages=3)
        yield Instance(
            1_600, [replace(p, quantity=2) for p in parts[:5]], f"few-{number}", stages=3
        )


def with_setups() -> Iterator[Instance]:
    draw = random.Random(1).randint
    for types in (4, 12, 30):
        parts = [Item(draw(100, 700), draw(100, 900), draw(1, types)) for _ in range(types)]
        slit = [replace(each, height=500) for each in parts]
        sheets = [Stock(1_220, 2_440, cost=41, form="sheet")]
        yield Instance(1_600, slit, f"slit-{types}", setup_cost=200)
        yield Instance(1_600, parts, f"runs-{types}", setup_cost=200, stack=True, over=10)
        yield Instance(None, parts, f"layouts-{types}", setup_cost=20, stock=sheets)


def found_in(folder: str) -> Iterator[Instance]:
    for number, path in enumerate(sorted(Path(folder).rglob("ATP*_items.csv"))[:12]):
        instance = stripgen.read(path)
        sheets = stripgen.read_stock(path.with_name(path.name.replace("_items", "_bins")))
        changes = ({}, {"rotate": True}, {"stack": True}, {"stock": sheets, "stages": 2})[
            number % 4
        ]
        yield named(" ".join([instance.name, *changes]), instance, **changes)
    for path in sorted(Path(folder).rglob("Class_*.2bp")):
        yield from stripgen.read_all(path, "*_100_0[12]")
    for path in sorted(Path(folder).glob("*.json")):
        yield stripgen.read(path)


def main(seconds: str, *folders: str) -> None:
    orders = [*drawn(), *with_setups(), *(each for folder in folders for each in found_in(folder))]
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        runs = list(pool.map(partial(with_each_off, seconds=float(seconds)), orders))
    print("| switched off | orders | proved | mean gap (%) | worse | better | time to a proof |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    methods = (
        each.name
        for each in (*portfolio.ON_ONE_ROLL, *portfolio.FROM_STOCK, *portfolio.WITH_SETUPS)
    )
    for name in dict.fromkeys([SPREAD, *portfolio.PARTS, *methods]):
        if pairs := [(whole, off[name]) for whole, off in runs if name in off]:
            proved = (sum(pair[side].gap == 0 for pair in pairs) for side in (0, 1))
            gaps = (f"{fmean(pair[side].gap for pair in pairs):.2f}" for side in (0, 1))
            changed = (sum(sign * b.gap > sign * a.gap for a, b in pairs) for sign in (1, -1))
            both = [math.log(b.seconds / a.seconds) for a, b in pairs if a.gap == b.gap == 0]
            ratio = f"× {math.exp(fmean(both)):.2f}" if both else ""
            cells = (name, len(pairs), " → ".join(map(str, proved)), " → ".join(gaps), *changed)
            print("|", " | ".join(map(str, (*cells, ratio))), "|")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
