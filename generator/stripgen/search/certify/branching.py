"""The branching rule of a certificate for one roll, in which piece values and cuts close a node.

It branches on the level counts. Where those are whole and the LP still fills the levels, it
branches on how high one piece lies.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from stripgen.problem.patterns import Pattern, tally
from stripgen.problem.plan import Plan, one_roll
from stripgen.problem.shapes import type_of
from stripgen.search.branch.branching import below, by_counts, counted_height, whole_counts
from stripgen.search.branch.cut_tree import by_count
from stripgen.search.certify.spans import SpanLp, Spans
from stripgen.search.colgen.cuts import PROVING, THOROUGH, CutLp
from stripgen.search.colgen.generation import in_slices
from stripgen.search.colgen.level_lp import Goal
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.tree import Branch, Split, Tree


class SpanNode(NamedTuple):
    """The plans within some level counts, in which some single pieces lie in given tiers."""

    counts: LevelNode
    spans: Spans


class CountsAndPieces:
    """A leaf's LP has often come out as a plan, and then `found` hears of it."""

    def __init__(self, lp: SpanLp, cuts: CutLp | None, found: Callable[[Plan], None]) -> None:
        self.lp, self.problem, self.cuts, self.found = lp, lp.problem, cuts, found

    def floor(self, node: SpanNode) -> int:
        return counted_height(self.lp.rises, node.counts)

    def expand(
        self, tree: Tree[SpanNode], branch: Branch[SpanNode]
    ) -> Generator[None, None, Split[SpanNode] | None]:
        lp, (counts, spans) = self.lp, branch.node
        most = [tree.cutoff() // height for height in self.problem.heights]
        node, split = replace(counts, most=np.minimum(counts.most, most)), None
        for care in (PROVING, THOROUGH) if branch.depth else (THOROUGH,):
            cuts = None if spans or split or not tree.wants(branch) else self.cuts
            if cuts and (cut := cuts.solve(node, tree.cutoff(), care)):
                tree.tighten(branch, cuts.proof(cut))
                node = replace(node, basis=cuts.basis())
                split = by_count(node, cut)
        if not split and tree.wants(branch):
            lp.restrict(spans)
            goal = Goal.BRANCHING if branch.depth else Goal.OPTIMUM
            solved = yield from in_slices(
                lambda until: lp.relax(lp.demands, node, tree.cutoff(), until, goal),
                lp.effort,
                partial(tree.tighten, branch),
            )
            split = by_counts(lp, node, solved.counts)
            if not split and (by_piece := self._by_piece(SpanNode(node, spans), solved.uses)):
                return by_piece
            # Where the duals are too coarse to prove the LP's value, the counts alone may do so.
            if not split and solved.objective >= solved.duals.bound + 0.5:
                split = below(node, whole_counts(node, solved.counts))
            if not split and tree.wants(branch):
                self._round(solved.uses)
        return split and Split(split.reason, [SpanNode(part, spans) for part in split.parts])

    def _by_piece(self, node: SpanNode, uses: Mapping[Pattern, float]) -> Split[SpanNode] | None:
        """On a wide piece that the LP spreads evenly over higher and lower levels."""
        problem = self.problem
        if not (problem.rules.plain and problem.rules.trim):
            return None
        shares: defaultdict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for pattern, used in uses.items():
            for shape, _ in pattern:
                if problem.types[type_of(shape)].demand == 1:
                    shares[type_of(shape)][self.lp.tier(pattern)] += used
        best, chosen = 1e-7, None
        for j, own in shares.items():
            width, total, above = problem.types[j].sizes[-1][0], sum(own.values()), 0.0
            for tier in sorted(own)[:-1]:
                above += own[tier]
                if (score := width * min(above, total - above) / total) > best:
                    best, chosen = score, (j, tier)
        if not chosen:
            return None
        j, tier = chosen
        top, last = node.spans.get(j, (0, len(problem.heights) - 1))
        spans = ({**node.spans, j: span} for span in ((top, tier), (tier + 1, last)))
        return Split(("piece", j, tier), [SpanNode(node.counts, each) for each in spans])

    def _round(self, uses: Mapping[Pattern, float]) -> None:
        whole = one_roll(tally((pattern, round(used)) for pattern, used in uses.items()))
        if self.problem.admits(plan := self.problem.without_surplus(whole)):
            self.found(plan)
