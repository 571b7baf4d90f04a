"""The LP over levels: the `pattern` model, for any demands and any node of level counts."""

import math
from enum import Enum, auto
from itertools import count

import numpy as np

from stripgen.problem.counts import LevelCounter
from stripgen.problem.patterns import Pattern, by_type
from stripgen.search.colgen.duals import LevelDuals
from stripgen.search.colgen.generation import SMOOTHING, Relaxation, generate
from stripgen.search.colgen.lp import TOP_COST, Column, Lp, Optimum
from stripgen.search.colgen.master import Master
from stripgen.search.colgen.nodes import LevelNode, fractional
from stripgen.search.colgen.pricing import Pricer
from stripgen.search.kernel import Floats, Integers

LevelRelaxation = Relaxation[Pattern, LevelDuals]

# On a wide roll, pricing first tries widths rounded to about this many steps.
_ROUGH_STEPS = 1024


class Goal(Enum):
    """How far to solve: to the optimum, near it, or near it if there is then a count to split."""

    OPTIMUM = auto()
    DIVING = auto()
    BRANCHING = auto()


class LevelLp(Master[Pattern]):
    """Rows: one for each type, then one for each tier. Columns: N, idle, shortfalls, patterns.

    A shortfall is a piece left uncut at a high cost, which keeps the LP feasible in any node. A
    pattern costs what its stacks rise above its tier. `rises[k]` is H_k − H_{k+1}.
    """

    def __init__(self, pricer: Pricer, counter: LevelCounter) -> None:
        problem = self.problem = pricer.problem
        self.pricer, self.counter, self.demands = pricer, counter, pricer.demands
        self.rises = -np.diff([*problem.heights, 0])
        types, tiers, unit = len(problem.types), len(problem.heights), problem.heights[0] / TOP_COST
        upper = np.concatenate((np.full(types, np.inf), np.zeros(tiers)))
        lp = Lp(np.zeros(types + tiers), upper, pricer.effort)
        for sign, costs in ((-1, self.rises / unit), (1, np.zeros(tiers))):
            links = [([types + k, types + k + 1], [sign, -sign]) for k in range(tiers - 1)]
            lp.append([*links, ([types + tiers - 1], [sign])], costs)
        lp.append([([j], [1]) for j in range(types)], np.full(types, 20 * TOP_COST))
        centre = np.concatenate((pricer.areas, np.negative(problem.heights)))
        super().__init__(lp, unit, centre, 4 * types + 100)
        self._near = max(0.05 * problem.step, 1e-4 * problem.heights[0])
        self._rough = (problem.width // _ROUGH_STEPS).bit_length() * (types > 30)
        self._rough *= problem.rules.plain

    def column(self, pattern: Pattern) -> tuple[Column, float]:
        entries = {len(self.demands) + self.tier(pattern): 1} | by_type(pattern)
        return (list(entries), list(entries.values())), self.problem.excess(pattern)

    def counts(self) -> Floats:
        return self.lp.values()[: len(self.rises)]

    def tier(self, pattern: Pattern) -> int:
        """The lowest tier in which a pattern may be cut."""
        return self.problem.tier_of(self.problem.level_height(pattern))

    def aim(self, values: Floats) -> None:
        """Start pricing from a good guess at the pieces' values."""
        self.centre[: len(values)] = values

    def cap(self, values: Floats) -> None:
        """Let shortfalls cost only so much. No dual is then higher, so they settle far sooner."""
        self.lp.set_costs(2 * len(self.rises), values / self.unit)

    def node(self, demands: Integers, least: Integers | None = None) -> LevelNode:
        """All plans for `demands`, or those with at least the given counts."""
        needed = self.counter.least(demands)
        needed = needed if least is None else np.maximum(needed, least)
        return LevelNode.of(needed, np.full(len(needed), max(demands.sum(), needed.max())))

    def relax(
        self,
        demands: Integers,
        node: LevelNode,
        cutoff: float,
        until: float = math.inf,
        goal: Goal = Goal.OPTIMUM,
    ) -> LevelRelaxation:
        """Generate columns until the goal, or as `generate` says."""
        types, rounds = len(demands), count()
        self.lp.bound_rows(demands.astype(float), np.full(types, np.inf))
        self.lp.bound_columns(node.least.astype(float), node.most.astype(float))
        floor = float(self.rises @ node.least.astype(np.float64))

        def price(
            duals: Floats, optimum: Optimum, smoothing: float
        ) -> tuple[LevelDuals | None, list[Pattern]]:
            rough = self._rough if smoothing == SMOOTHING[0] and next(rounds) % 4 else 0
            most = max(100, types // 3)
            return self.pricer.price(duals[:types], -duals[types:], demands, node, most, rough)

        def enough(objective: float, best: LevelDuals) -> bool:
            near = objective - max(floor, best.total / best.scale) < self._near
            if goal is Goal.OPTIMUM or not near or objective > cutoff + 1e-6:
                return False
            return goal is Goal.DIVING or len(fractional(self.counts())) > 0

        return generate(self, price, cutoff, until, enough=enough)
