"""The branching rule for one endless roll: on the number of levels in a tier or above."""

from collections.abc import Generator
from functools import partial

import numpy as np

from stripgen.search.colgen.generation import in_slices
from stripgen.search.colgen.level_lp import Goal, LevelLp, LevelRelaxation
from stripgen.search.colgen.nodes import LevelNode, tier_to_split
from stripgen.search.kernel import Floats, Integers
from stripgen.search.primal.diving import Diver
from stripgen.search.tree import NEVER, Branch, Split, Tree

NO_PLAN = Split[LevelNode](("levels", 0, 0), ())


class LevelCounts:
    """Bounds a node by the plain LP, and narrows it by the reduced costs.

    It rounds each LP to a plan. In a leaf the counts are whole, so the levels' heights are known.
    """

    solved: LevelRelaxation
    """The LP of the last branch."""

    def __init__(self, diver: Diver) -> None:
        self.diver, self.lp = diver, diver.lp

    def floor(self, node: LevelNode) -> int:
        return counted_height(self.lp.rises, node)

    def expand(
        self, tree: Tree[LevelNode], branch: Branch[LevelNode]
    ) -> Generator[None, None, Split[LevelNode] | None]:
        lp, node = self.lp, branch.node
        solved = self.solved = yield from in_slices(
            lambda until: lp.relax(lp.demands, node, tree.cutoff(), until, Goal.BRANCHING),
            lp.effort,
            partial(tree.tighten, branch),
        )
        tree.tighten(branch, solved.duals)
        if not tree.wants(branch):
            return None
        self.diver.round_up(self.diver.start(node.least), solved.counts, solved.uses, 2_000)
        node = branch.node = solved.duals.narrow(node, tree.cutoff())
        if node.empty:
            return NO_PLAN
        if split := by_counts(lp, node, solved.counts):
            return split
        counts = whole_counts(node, solved.counts)
        if lp.rises @ counts <= tree.cutoff():
            return None
        # The LP's best is no improvement, but its duals were too coarse to prove it.
        return below(node, counts) or NO_PLAN


def counted_height(rises: Integers, node: LevelNode) -> int:
    """The least height that a node's counts allow."""
    return NEVER if node.empty else int(rises @ node.least)


def by_counts(lp: LevelLp, node: LevelNode, counts: Floats) -> Split[LevelNode] | None:
    """The split on a fractional count, if the LP has one."""
    split = tier_to_split(counts, lp.rises)
    return split and Split(("levels", *split), node.split(*split))


def whole_counts(node: LevelNode, counts: Floats) -> Integers:
    """An LP's counts, rounded into the node."""
    return np.maximum.accumulate(np.clip(np.round(counts).astype(np.int64), node.least, node.most))


def below(node: LevelNode, counts: Integers) -> Split[LevelNode] | None:
    """Split off the plans with fewer levels than `counts` in the first tier where there can be."""
    for tier in np.flatnonzero(node.least < counts).tolist():
        fewer = int(counts[tier]) - 1
        return Split(("levels", tier, fewer), node.split(tier, fewer))
    return None
