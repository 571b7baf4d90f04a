"""The tree on the LP with cuts. It splits on level counts, and where those are whole, on spans."""

import random
from collections.abc import Generator, Iterator
from dataclasses import replace

from stripgen.search.branch.branching import NO_PLAN, below, counted_height, whole_counts
from stripgen.search.colgen.cuts import PROVING, CutLp
from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import SLICE
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel.cutting import Origin, Solved
from stripgen.search.primal.level_beam import LevelBeam
from stripgen.search.tree import MOST_OPEN, Branch, Split, Tree

_PROMISING, _TRIES = 15, 3

# Only about so many open branches, the best, keep their basis.
_BASES = 8_000

# After poor first spans the splits can go on without end. So past so many, or half as many in a
# leaf, they begin anew, and are allowed one more.
_MOST_SPANS = 24


class CutTree:
    """What threads share: the `tree`, and its branches with whole counts that no beam has had."""

    def __init__(self, rule: "CountsAndSpans", root: LevelNode) -> None:
        incumbent = self.incumbent = rule.incumbent
        self.tree = Tree(rule, root, lambda: incumbent.cutoff, incumbent.problem.step)
        self._whole: list[Branch[LevelNode]] = []
        self._due, self._most_spans = _BASES, _MOST_SPANS

    def steps(self, rule: "CountsAndSpans") -> Iterator[None]:
        """One thread's part in growing it, by a rule of its own."""
        tree = self.tree
        while tree.growing or tree.working:
            if not (branch := (yield from tree.grow(rule))):
                rule.lp.effort.spend(SLICE / 50)
            with tree.lock:
                self._whole += rule.take_whole()
                if branch and tree.wants(branch) and self._too_deep(branch):
                    self._most_spans += tree.restart(branch)
                if tree.expanded >= self._due:
                    self._due += _BASES // 4
                    for each in tree.best_open(MOST_OPEN)[_BASES:]:
                        each.node = replace(each.node, basis=None) if each.node.basis else each.node
            # With stacks that turn, some levels are not priced.
            if rule.lp.table.complete:
                self.incumbent.prove(tree.bound)
            yield

    def _too_deep(self, branch: Branch[LevelNode]) -> bool:
        spans, most = len(branch.node.spans), self._most_spans
        return spans > most or (2 * spans > most and branch in self.tree.leaves)

    def promising(self, draw: random.Random) -> LevelNode | None:
        """Where to look for a better plan: new whole counts, or any branch with a low bound."""
        with self.tree.lock:
            tree = self.tree
            if new := list(filter(tree.wants, self._whole)):
                self._whole = sorted(new, key=lambda each: -each.bound)
                return self._whole.pop().node
            opened = tree.best_open(2 * _PROMISING**2)
            near = [*tree.working, *tree.leaves[:_PROMISING], *opened]
        branches = list(filter(tree.wants, near))
        draw.shuffle(branches)
        branches.sort(key=lambda each: each.bound)
        return draw.choice(branches[:_PROMISING]).node if branches else None


class CountsAndSpans:
    """In a leaf the LP fails; or it has whole pieces in each tier, yet a beam finds no plan."""

    def __init__(self, lp: CutLp, incumbent: Incumbent, seed: int) -> None:
        self.lp, self.incumbent, self._rises = lp, incumbent, lp.table.rises
        self._whole: list[Branch[LevelNode]] = []
        self._beam = LevelBeam(lp, incumbent, seed)

    def take_whole(self) -> list[Branch[LevelNode]]:
        """The branches that have come out with whole counts since it was last asked."""
        taken, self._whole = self._whole, []
        return taken

    def floor(self, node: LevelNode) -> int:
        return counted_height(self._rises, node)

    def expand(
        self, tree: Tree[LevelNode], branch: Branch[LevelNode]
    ) -> Generator[None, None, Split[LevelNode] | None]:
        if not branch.depth:
            yield from self.lp.start(branch.node)
        # Where splits on spans do not close a node, more cuts often do.
        care = PROVING._replace(rounds=1 + len(branch.node.spans) // 10)
        node = branch.node
        for _ in range(_TRIES):
            if solved := self.lp.solve(node, tree.cutoff(), care):
                break
            node = replace(node, basis=None)
            yield
        else:
            return None
        tree.tighten(branch, Duals(solved.scale, solved.values, solved.total))
        if not tree.wants(branch):
            return None
        node = branch.node = LevelNode(solved.least, solved.most, node.spans, basis=self.lp.basis())
        if split := by_count(node, solved):
            return split
        counts = whole_counts(node, solved.counts)
        if self._rises @ counts <= tree.cutoff():
            if not node.spans:
                self._whole.append(branch)
            if solved.tier >= 0:
                branch.anchor = branch.anchor or branch
                demand = int(self.lp.demands[solved.type])
                parts = node.split_pieces(solved.type, demand, solved.tier, solved.floor)
                return Split(("pieces", solved.type, solved.tier), parts)
            yield from self._beam.complete({}, node, ties=False)
            if self._rises @ counts <= tree.cutoff():
                return None
        # The LP's best is no improvement, but its duals were too coarse to prove it.
        return below(node, counts) or NO_PLAN


def by_count(node: LevelNode, solved: Solved) -> Split[LevelNode] | None:
    """The split on a fractional count, if the LP has one."""
    if solved.tier < 0 or solved.type >= 0:
        return None
    tier, count = solved.tier, solved.floor
    parts = [
        LevelNode(
            part.least,
            part.most,
            node.spans,
            Origin(tier, more, guess, solved.objective),
            node.basis,
        )
        for part, more, guess in zip(
            node.split(tier, count), (False, True), solved.guesses, strict=True
        )
    ]
    return Split(("levels", tier, count), parts)
