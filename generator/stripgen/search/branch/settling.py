"""Grow the tree on level counts, and settle its leaves: by dynamic programs, then by models.

In a leaf the dynamic program over free widths finds a plan, or shows that there is none at that
height, or leaves it for a wider try. What it cannot settle gets an integer model.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stripgen.search.branch.branching import LevelCounts, whole_counts
from stripgen.search.branch.models import Finding, Models, explore
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import SLICE
from stripgen.search.kernel import Floats, Integers
from stripgen.search.primal.free_widths import RANKS, FreeWidths
from stripgen.search.tree import Branch, Tree

_FIRST_WIDTH, _WIDEST_BEAM, _PROGRAM_TRIES = 2_500, 4_000, 3
_FIRST_UNITS = 300_000


@dataclass(eq=False)
class Leaf:
    """A branch with the LP's whole counts, and the pieces' values there.

    It is `exhausted` once a solver has no more to say.
    """

    branch: Branch[LevelNode]
    counts: Integers
    values: Floats
    tries: int = 0
    exhausted: bool = False


class Settler:
    """Works on one tree. With no `program` and no `models`, it only dives in the leaves."""

    def __init__(
        self,
        rule: LevelCounts,
        root: LevelNode,
        program: FreeWidths | None,
        models: Models | None,
        *,
        small: bool = False,
    ) -> None:
        self.rule, self.program, self.models = rule, program, models
        self.diver, self.lp, self.incumbent = rule.diver, rule.lp, rule.diver.incumbent
        self.tree = Tree(rule, root, lambda: self.incumbent.cutoff, self.lp.problem.step)
        self.leaves: list[Leaf] = []
        self._exact, self.small = True, small

    def steps(self) -> Iterator[None]:
        """Grow and settle by turns, until nothing is left that either could change."""
        effort, lead = self.lp.effort, -2.0 * SLICE
        while self.tree.growing or self.waiting():
            growing = self.tree.growing and not (lead > 0 and self.waiting())
            weight = 1 if growing else -3 if self.program else -1
            work = self.grow() if growing else self.settle()
            before = effort.spent
            for _ in work:
                lead += weight * (effort.spent - before)
                yield
                before = effort.spent
        self._publish()

    def waiting(self) -> list[Leaf]:
        """What stands between the bound and the plan, and may yet be settled."""
        return [each for each in self.leaves if self.tree.wants(each.branch) and not each.exhausted]

    def grow(self) -> Iterator[None]:
        """Expand one branch, and have a first try at it if it becomes a leaf."""
        branch = yield from self.tree.grow()
        if branch and branch in self.tree.leaves[-1:]:
            solved = self.rule.solved
            counts = whole_counts(branch.node, solved.counts)
            self.leaves.append(leaf := Leaf(branch, counts, solved.duals.piece_duals))
            if self.program:
                self._examine(self.program, leaf, _FIRST_WIDTH)
            else:
                self.diver.dive(self.diver.start(counts), 2 * SLICE, 0)
        self._publish()
        yield

    def settle(self) -> Iterator[None]:
        """One more try at a leaf that has a low bound, and has had few."""
        # Another thread's plan can make all of it needless at any moment.
        if waiting := self.waiting():
            leaf = min(waiting, key=self._turn)
            leaf.tries += 1
            by_program = _PROGRAM_TRIES if self.program else 0
            if self.program and leaf.tries <= by_program:
                self._examine(self.program, leaf, _FIRST_WIDTH * 5**leaf.tries)
            else:
                self._by_model(leaf, _FIRST_UNITS * 3 ** min(leaf.tries - 1 - by_program, 12))
        self._publish()
        yield

    def _publish(self) -> None:
        self.incumbent.prove(self.tree.bound, exact=self._exact)

    def _turn(self, leaf: Leaf) -> tuple[float, float]:
        if self.program:
            # A cheap try is worth most where it can raise the bound.
            return max(0, leaf.tries - 2), leaf.branch.bound + leaf.tries * self.tree.step / 2
        return leaf.tries, leaf.branch.bound

    def _examine(self, program: FreeWidths, leaf: Leaf, width: int) -> None:
        """Search a leaf's node with a beam; then with so many states, only up to its very bound.

        There its values prune best. If that finds nothing, the node is split around the counts.
        """
        tree, branch = self.tree, leaf.branch
        beam = (self.incumbent.cutoff, min(width // 5, _WIDEST_BEAM), RANKS[0])
        for cutoff, states, rank in (beam, (branch.bound, width, None)):
            if not tree.wants(branch):
                return
            deque(program.search(leaf.values, branch.node, cutoff, states, rank), 0)
            self.incumbent.offer_levels(program.plan)
            if program.exact:
                self.leaves.remove(leaf)
                tree.leaves.remove(branch)
                rest, bound = branch.node, self.lp.problem.round_up(cutoff + 1)
                # The counts rise, so a limit on the last tier with each count limits all others.
                for tier in np.flatnonzero(np.diff(leaf.counts, append=-1)).tolist():
                    rest, more = rest.split(tier, int(leaf.counts[tier]))
                    tree.open(more, bound, 1)
                if self.lp.rises @ rest.most > cutoff:
                    tree.open(rest, bound, 1)
                return

    def _by_model(self, leaf: Leaf, units: float) -> None:
        incumbent, branch = self.incumbent, leaf.branch
        self.diver.dive(self.diver.start(branch.node.least), units / 3, 2)
        if self.tree.wants(branch):
            finding = Finding(incumbent, self.lp.effort, branch.bound)
            leaf.exhausted = explore(
                self.models, self.lp, branch.node, finding, units, small=self.small
            )
            if finding.bound > branch.bound:
                # From here on the tree's bound rests on a solver's word.
                branch.bound, self._exact = finding.bound, False
