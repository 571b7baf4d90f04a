"""Column generation with cuts: a stronger LP than the plain one, and much quicker to solve again.

The plain LP may cut seven pieces as 1.75 levels of four. A cut forbids that, and what is like it
on a few types and counts at once. The kernel finds the cuts, and prices levels under them.
"""

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass

import numpy as np

from stripgen.problem.counts import LevelCounter
from stripgen.problem.patterns import Levels, Pattern, by_type, make_pattern, tally
from stripgen.problem.problem import Problem
from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.height_table import HeightTable
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import SLICE, Effort
from stripgen.search.kernel import Integers
from stripgen.search.kernel.cutting import Basis, Care, Cut, CutMaster, Posed, Solved

_STEPS_PER_UNIT, _FIRST_TRIES = 3_200, 20

# A beam bounds the counts of what is left by so many dual feasible functions.
_FUNCTIONS = 40

# One solve gets a few slices. It is given up after those.
_WORK = 4 * SLICE * _STEPS_PER_UNIT
UNCUT, STARTING, _GUIDING = Care(0, 0, 30, _WORK), Care(3, 10, 30, _WORK), Care(1, 3, 30, _WORK)
PROVING, THOROUGH = Care(1, 10, 3_000, _WORK), Care(20, 50, 3_000, _WORK)


@dataclass(frozen=True)
class CutDuals(Duals):
    """Values that prove their bound under these `cuts`."""

    cuts: list[Cut]


class CutLp:
    """One LP with cuts. It keeps its levels and cuts from one call to the next.

    Its nodes count the table's tiers, and hold the plans whose levels are as low as they can be.
    """

    def __init__(
        self, problem: Problem, table: HeightTable, counter: LevelCounter, effort: Effort, seed: int
    ) -> None:
        self.problem, self.table, self.effort = problem, table, effort
        self.demands = np.array([demand for _, demand in problem.types], dtype=np.int64)
        functions = counter.strongest(self.demands, 0 if problem.rules.stack else _FUNCTIONS)
        ways, heights, roll = table.orientations, table.heights, problem.width
        self._master = CutMaster(ways, self.demands, heights, functions, roll, table.shift, seed)

    def add(self, patterns: Iterable[Pattern]) -> None:
        """Levels to start from, without stacks."""
        problem, listed = self.problem, list(patterns)
        pieces = np.zeros((len(listed), len(problem.types)), dtype=np.int64)
        for row, pattern in zip(pieces, listed, strict=True):
            counts = by_type(pattern)
            row[list(counts)] = list(counts.values())
        tiers = [problem.tiers[problem.level_height(pattern)] for pattern in listed]
        self._master.offer(pieces, np.array(tiers, dtype=np.int64))

    def solve(
        self, node: LevelNode, cutoff: float, care: Care = PROVING, demands: Integers | None = None
    ) -> Solved | None:
        """For all pieces, or for `demands`. None if the simplex method fails, or takes too long."""
        self._master.restore(node.basis)
        solved = self._master.solve(self._posed(node, demands), cutoff, care, node.origin)
        self._spend()
        return solved

    def start(self, node: LevelNode, care: Care = STARTING) -> Generator[None, None, Solved | None]:
        """Gather first levels and cuts, with quick pricing."""
        for _ in range(_FIRST_TRIES):
            solved = self.solve(node, math.inf, care)
            yield
            if solved:
                break
        return solved

    def basis(self) -> Basis:
        """Of the last solve, for the parts of its node to start from."""
        return self._master.basis()

    def proof(self, solved: Solved) -> CutDuals:
        """Of the last solve, in a node without spans."""
        return CutDuals(solved.scale, solved.values, solved.total, self._master.cuts())

    def start_beam(
        self, node: LevelNode, demands: Integers, cutoff: int, powers: tuple[int, int]
    ) -> None:
        """Begin a beam over levels, for a plan of `demands` up to `cutoff`."""
        self._master.restore(node.basis)
        self._master.start_beam(self._posed(node, demands), cutoff, _GUIDING, powers)
        self._spend()

    def advance_beam(self, cutoff: int) -> Levels | None:
        """A step of it: its next plan, or no levels, or None once it has ended."""
        entries = self._master.advance_beam(cutoff, SLICE * _STEPS_PER_UNIT // 10)
        self._spend()
        if entries is None:
            return None
        levels: list[tuple[list[tuple[int, int]], int]] = []
        for tier, repeat, item_type, count in entries:
            if tier >= 0:
                shapes = self.table.shapes[tier].tolist()
                levels.append(([], repeat))
            levels[-1][0].append((shapes[item_type], count))
        return tally((make_pattern(level), repeat) for level, repeat in levels)

    def _posed(self, node: LevelNode, demands: Integers | None) -> Posed:
        wanted = self.demands if demands is None else demands
        return Posed(wanted, node.least, node.most, node.spans)

    def _spend(self) -> None:
        work, self._master.work = self._master.work, 0
        self.effort.spend(80 + work / _STEPS_PER_UNIT)
