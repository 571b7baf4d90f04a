"""Dynamic programming over free widths: a beam search for plans, which may be exact."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stripgen.problem.patterns import Levels, make_pattern, tally
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import FLAT, orientation_of, type_of
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import Effort
from stripgen.search.kernel import Floats, table
from stripgen.search.kernel.beam import AIM, MOST_VALUE, STEP, TIER, WIDEST, Beam

# These bound the memory: the tables' cells, and the entries of one step's states.
_CELLS, _KEYS = 4_000_000, 8_000_000

_STEPS_PER_UNIT, _SLICE = 30, 1_000_000


class Rank(NamedTuple):
    """What a state's rank is made of, beside the bound by values.

    `by_counts` is the share of an estimate by width, `whole` that of rounding its counts up, and
    `by_frees` a charge for each free width, which favours few and large ones.
    """

    by_counts: float
    whole: float
    by_frees: float


RANKS = (Rank(0.3, 0.4, 0.005), Rank(0, 0.15, 0), Rank(0, 0, 0), Rank(0.1, 0.3, 0.002))
"""None is best on all orders."""


class FreeWidths:
    """The program for one problem. After a search, `plan` is the best found, if any.

    If the search was `exact`, no plan in its node is lower than that, or up to its cutoff.
    """

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self.plan: Levels = {}
        self.exact = False
        shapes = list(problem.shapes.values())
        demands = np.array([shape.demand for shape in shapes])
        turning = [j for j, (sizes, _) in enumerate(problem.types) if len(sizes) > 1]
        counters = {item_type: at for at, item_type in enumerate(turning)}
        self._pieces = np.array([problem.types[j].demand for j in turning], dtype=np.int64)
        self._shapes = np.repeat([shape.id for shape in shapes], demands)
        self._types = np.repeat([type_of(shape.id) for shape in shapes], demands)
        # On a wide roll the widths are rounded up, and then nothing is proved.
        cells = min(WIDEST, _CELLS // len(self._shapes))
        self._unit = -(-problem.width // cells)
        self._roll = problem.width // self._unit
        widths = [min(self._roll, -(-shape.width // self._unit)) for shape in shapes]
        lying = [orientation_of(shape.id) == FLAT for shape in shapes]
        due = np.repeat(np.cumsum(demands), demands) - np.arange(demands.sum())
        self._steps = table(
            STEP,
            width=np.repeat(widths, demands),
            tier=np.repeat([problem.tiers[shape.height] for shape in shapes], demands),
            value=0,
            counter=np.repeat([counters.get(type_of(s.id), -1) for s in shapes], demands),
            due=due * np.repeat(lying, demands),
        )
        self._widest = _KEYS // (20 + len(turning))

    @staticmethod
    def takes(problem: Problem) -> bool:
        """Whether every open level can take every piece that follows."""
        return problem.rules.plain and (problem.rules.trim or len(problem.heights) == 1)

    @property
    def can_prove(self) -> bool:
        """Whether it works with the true widths."""
        return self._unit == 1

    def search(
        self,
        values: Floats,
        node: LevelNode,
        cutoff: int,
        width: int,
        rank: Rank | None = RANKS[0],
    ) -> Iterator[None]:
        """Look for the lowest plan up to `cutoff`, with the pieces' `values` as a guide.

        With no `rank` it gives up once it has more states than `width`.
        A plan in the node may be passed over for one that has no more levels in any tier.
        """
        problem, steps, top = self.problem, self._steps.copy(), self.problem.heights[0]
        self.plan, self.exact = {}, False
        scale = min(1 << 20, MOST_VALUE // (8 * top * len(steps)))
        steps["value"] = (np.clip(np.nan_to_num(values), 0, 8 * top) * scale)[self._types]
        tiers = table(TIER, height=problem.heights, least=node.least, most=np.maximum(0, node.most))
        weights = rank if rank and not problem.turns else Rank(0, 0, 0)
        limits = (min(cutoff, top * len(steps)), min(width, self._widest), rank is None)
        aim = (self._roll, scale, *limits, *weights)
        beam = Beam(steps, tiers, np.array([aim], dtype=AIM), self._pieces)
        while not beam.ended:
            self.effort.spend(100 + beam.advance(_SLICE) / _STEPS_PER_UNIT)
            yield
        self.exact = beam.exact and self.can_prove
        levels: dict[int, list[tuple[int, int]]] = {}
        for shape, level in zip(self._shapes.tolist(), beam.levels.tolist(), strict=True):
            if beam.height and level >= 0:
                levels.setdefault(level, []).append((shape, 1))
        self.plan = tally((make_pattern(level), 1) for level in levels.values())
