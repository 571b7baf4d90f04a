"""A rack of many remnants. The LP sees groups of them, and its piece values guide the real ones.

One row for each remnant would make the LP too slow. The bound does not suffer from the groups'
being inexact, as it is worked out from those values for the real stock.
"""

import heapq
import random
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stripgen.problem.patterns import take, tally, times_within
from stripgen.problem.plan import Plan, RollPattern, Supply
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import type_of
from stripgen.search.colgen.nodes import Node, any_rolls
from stripgen.search.effort import SLICE
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats, Integers
from stripgen.search.stock.pricing import RollPricer
from stripgen.search.stock.roll_lp import RollLp

MANY_REMNANTS, GROUPS = 200, 48

_FIRST_UNITS_PER_TYPE, _UNITS_PER_TYPE = 10_000, 1_000
_BATCHES = 12


def scarce(problem: Problem) -> list[int]:
    """The supplies that may run out."""
    return [e for e, supply in enumerate(problem.supplies) if not problem.is_plentiful(supply)]


class Rack:
    """`members` has the real supplies of each group. A plentiful one is a group by itself."""

    def __init__(self, pricer: RollPricer, centre: Floats) -> None:
        self.pricer, self.effort, problem = pricer, pricer.effort, pricer.problem
        self._scarce = set(scarce(problem))
        alone = sorted(set(range(len(problem.supplies))) - self._scarce)
        self.members = [*_groups(problem, sorted(self._scarce)), *([e] for e in alone)]
        means = tuple(_mean([problem.supplies[e] for e in own]) for own in self.members)
        grouped = replace(problem, stock=means)
        self.lp = RollLp(RollPricer(grouped, self.effort), centre)

    def relax(self, incumbent: Incumbent) -> Iterator[None]:
        """Solve the groups' LP, and prove what its values give for the real stock."""
        pricer, node = self.pricer, any_rolls(self.pricer.problem)
        own = self._grouped(node)
        yield from self._solve(pricer.demands, own, _FIRST_UNITS_PER_TYPE)
        scaled = pricer.scaled(self.lp.centre)
        duals, _ = pricer.price(scaled, pricer.demands, node, incumbent.cost)
        if pricer.complete:
            incumbent.prove(min(duals.bound, incumbent.cost))
        yield

    def fill(self, node: Node, draw: random.Random, rolls: Plan) -> Iterator[None]:
        """Add to `rolls` each scarce one that is worth its cost, the small ones first."""
        pricer, problem = self.pricer, self.pricer.problem
        supplies, demands, left = problem.supplies, pricer.demands.copy(), node.most.tolist()
        least = [0 if e in self._scarce else n for e, n in enumerate(node.least.tolist())]
        sizes = {
            e: supplies[e].width * supplies[e].length * draw.uniform(1, 3) for e in self._scarce
        }
        batch, due = sum(size * left[e] for e, size in sizes.items()) / _BATCHES, 0.0
        for e in sorted(sizes, key=sizes.__getitem__):
            if due <= 0:
                own = self._grouped(Node(np.array(least), np.array(left)))
                yield from self._solve(demands, own, _UNITS_PER_TYPE)
                values, due = self.lp.centre, batch
                scaled = pricer.scaled(values)
            due -= sizes[e] * left[e]
            while left[e] and (roll := pricer.refill(RollPattern(e, {}), scaled, demands)):
                if sum(values[type_of(s)] * n for s, n in roll.pieces) < problem.roll_cost(roll):
                    break
                repeat = max(1, min(left[e], times_within(roll.pieces, demands) // 2))
                rolls[roll] = rolls.get(roll, 0) + repeat
                take(roll.pieces, repeat, demands)
                left[e] -= repeat
            left[e] = 0
            yield

    def without_dearest(self, rolls: Plan, area: float) -> Plan:
        """Leave out those that cost most for their pieces, whose area adds up to about so much."""
        problem, kept = self.pricer.problem, dict(rolls)
        for roll in sorted(rolls, key=lambda r: -problem.roll_cost(r) / problem.area(r.pieces)):
            own = problem.area(roll.pieces)
            times = min(rolls[roll], int(area / own)) if problem.roll_cost(roll) else 0
            kept[roll] -= times
            area -= times * own
        return tally(kept.items())

    def best_left(self, rolls: Plan) -> list[int]:
        """The plentiful supplies, and of the others that `rolls` leave, the cheapest few."""
        supplies, unused = self.pricer.problem.supplies, self.pricer.problem.unused(rolls)
        left = [e for e in sorted(self._scarce) if unused[e]]
        left.sort(key=lambda e: (supplies[e].price / supplies[e].width, -supplies[e].width))
        return [e for e in range(len(supplies)) if e not in self._scarce] + left[:GROUPS]

    def _grouped(self, node: Node) -> Node:
        least, most = (
            np.array([each[own].sum() for own in self.members]) for each in (node.least, node.most)
        )
        return Node(least, most)

    def _solve(self, demands: Integers, node: Node, units: float) -> Iterator[None]:
        lp, effort = self.lp, self.effort
        until = effort.spent + units * len(demands)
        while effort.spent < until and demands.any():
            if lp.relax(demands, node, lp.problem.ceiling, effort.spent + 2 * SLICE).settled:
                break
            yield


def _groups(problem: Problem, supplies: list[int]) -> list[list[int]]:
    """Halve again and again the group whose rolls differ most in width, length or price."""
    own = [problem.supplies[e] for e in supplies]
    areas = np.array([float(s.width) * s.length * s.quantity for s in own])
    prices = np.array([s.price / s.width for s in own])
    traits = np.array([(np.log(s.width), np.log(s.length) / 2, 0) for s in own])
    traits[:, 2] = 10 * prices / (prices.mean() or 1)

    def entry(rows: Integers) -> tuple[float, list[int]]:
        return -float(traits[rows].var(axis=0).max() * areas[rows].sum()), rows.tolist()

    heap = [entry(np.arange(len(own)))]
    while len(heap) < GROUPS and heap[0][0] < -1e-9:
        rows = np.array(heapq.heappop(heap)[1])
        trait = traits[rows, traits[rows].var(axis=0).argmax()]
        lower = trait <= (trait.min() + trait.max() + 2 * trait.mean()) / 4
        if lower.all():
            lower = np.arange(len(rows)) > 0
        for half in (rows[lower], rows[~lower]):
            heapq.heappush(heap, entry(half))
    return [[supplies[row] for row in rows] for _, rows in heap]


def _mean(supplies: list[Supply]) -> Supply:
    quantity = sum(each.quantity for each in supplies)
    sums = np.array([each[:5] for each in supplies], dtype=object).T * [
        s.quantity for s in supplies
    ]
    width, length, _, cost, rate = sums.sum(axis=1) // quantity
    return Supply(width, length, quantity, cost, rate, supplies[0].origin)
