"""What goes into a certificate for one roll, in order: counts, cross-sections, root and tree."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from stripgen.problem.bounds import height_of_counts, quick_bound
from stripgen.problem.counts import LevelCounter
from stripgen.problem.heuristics import quick_plan
from stripgen.problem.plan import Plan
from stripgen.search.certify.branching import CountsAndPieces, SpanNode
from stripgen.search.certify.coarsening import Coarsening, coarsenings
from stripgen.search.certify.counts import chosen_counts, counts_by_lp
from stripgen.search.certify.passes import TRIAL_STEPS, Pass
from stripgen.search.certify.spans import SpanLp
from stripgen.search.colgen.cuts import CutDuals, CutLp
from stripgen.search.colgen.dual_bound import dual_values
from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.height_table import HeightTable
from stripgen.search.colgen.lp import LpFailureError
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.colgen.sections import SectionLp
from stripgen.search.colgen.smoothed import COLD, SmoothedLp
from stripgen.search.state import FEW_TYPES, MANY_TYPES
from stripgen.search.tree import Reason, Tree

_TABLE_CELLS = 25_000_000


class Certifier(Pass):
    """For one endless roll."""

    def steps(self) -> Iterator[None]:
        hopeful = len(self.problem.types) <= FEW_TYPES
        for coarse in coarsenings(self.problem, self.budget, hopeful):
            with suppress(LpFailureError):
                if (yield from self._certify(coarse)):
                    return

    def _certify(self, coarse: Coarsening) -> Generator[None, None, bool]:
        """False if checking would take too long, so that a looser coarse is needed."""
        problem, types = coarse.problem, len(coarse.problem.types)
        counter = LevelCounter(problem)
        counts, least = chosen_counts(self.problem, coarse, counter)
        body = {"grain": coarse.grain, "limits": coarse.limits, "counts": counts}
        bound = height_of_counts(problem, least.tolist())
        if problem.rules.stack and types <= MANY_TYPES:
            found: list[Duals] = []
            yield from SectionLp(problem, self.effort).settle(found.append)
            best = max(found, key=lambda duals: duals.bound)
            body["sections"], bound = [coarse.listed(best.values)], max(bound, best.bound)
        # The checker knows the quick bound's reasons by itself.
        bound = max(bound, quick_bound(self.problem) // self.problem.step)
        steps = 0 if problem.rules.plain else self._trial(coarse, body)
        if steps is None:
            return False
        self.tell(body, bound, steps)
        yield
        pricer = coarse.pricer(self.effort)
        if not pricer.complete or (types > MANY_TYPES and not problem.rules.plain):
            return True
        lp, smoothed = SpanLp(pricer, counter), None
        lp.add(quick_plan(problem))
        body = body | {"scale": pricer.scale}
        if types > FEW_TYPES and problem.rules.plain:
            cooled = SmoothedLp(pricer, 0, _TABLE_CELLS)
            smoothed = yield from self._cool(cooled)
            self.tell(body | {"tree": [_written(coarse, smoothed)]}, smoothed.bound, coarse.steps)
            if types > MANY_TYPES:
                return True
            lp.add(cooled.sample())
            lp.aim(cooled.values)
        if counter.apart:
            values, least = yield from counts_by_lp(lp, least)
            body = body | {"counts": [*counts, coarse.listed(values)]}
        root = SpanNode(LevelNode.of(least, np.full(len(least), problem.pieces)), {})
        exact = coarse.grain == 1 and problem.rules.plain
        if exact and types <= FEW_TYPES and (height_table := HeightTable.of(problem)):
            cuts = CutLp(problem, height_table, counter, self.effort, 0)
            cuts.add(quick_plan(problem))
            # Cuts may take too long to check.
            if (yield from self._branch(coarse, body, CountsAndPieces(lp, cuts, self._take), root)):
                return True
        rule = CountsAndPieces(lp, None, self._take if exact else lambda _: None)
        return (yield from self._branch(coarse, body, rule, root, smoothed))

    def _take(self, plan: Plan) -> None:
        if self.problem.cost(plan) // self.problem.step < self.cost:
            self.examiner.plan(plan)
            self.learn(plan)

    def _cool(self, smoothed: SmoothedLp) -> Generator[None, None, Duals]:
        """The values of the smoothed LP, made exact."""
        pricer, problem, coldest = smoothed.pricer, smoothed.problem, 0.0
        for temperature in smoothed.cool(COLD, 1_200, 6):
            coldest = temperature
            yield
        # At a temperature every level is worth a little less than it costs.
        guess = (smoothed.values + 2 * coldest * problem.heights[0]) * (pricer.demands > 0)
        values = dual_values(problem, guess, pricer.scale, self.effort)
        total = sum(v * n for v, n in zip(values, pricer.demands.tolist(), strict=True))
        return Duals(pricer.scale, np.array(values), total)

    def _branch(
        self,
        coarse: Coarsening,
        body: dict[str, Any],
        rule: CountsAndPieces,
        root: SpanNode,
        known: Duals | None = None,
    ) -> Generator[None, None, bool]:
        """Grow a tree whose root may have `known` duals already."""
        tree = Tree(rule, root, lambda: self.cost - 1, 1, records=True)
        if known:
            tree.tighten(tree.root, known)

        def written(bound: int) -> dict[str, Any]:
            return body | {
                "tree": [_written(coarse, each) for each in tree.root.proof.needed(bound)]
            }

        return self.grow(tree, written, partial(self._trial, coarse))

    def _trial(self, coarse: Coarsening, body: dict[str, Any]) -> int | None:
        """The steps of checking a certificate of one leaf; None if they are too many.

        A trial is left out where it would be long and the estimate is sure to hold.
        """
        if coarse.steps > 2 * self.budget:
            return self.examiner.steps(body, self.cost, TRIAL_STEPS)
        if coarse.steps < TRIAL_STEPS or not coarse.problem.rules.plain:
            return self.examiner.steps(body, self.cost, 2 * self.budget)
        return coarse.steps


def _written(coarse: Coarsening, step: Reason | Duals | None) -> list[Any]:
    """One step of a proof, as a certificate has it."""
    if isinstance(step, CutDuals):
        cuts = [[*cut[:2], list(map(list, cut.terms))] for cut in step.cuts]
        return ["cuts", step.scale, step.values.tolist(), cuts]
    if isinstance(step, Duals):
        return ["values", coarse.listed(step.values)]
    return list(step or ["counts"])
