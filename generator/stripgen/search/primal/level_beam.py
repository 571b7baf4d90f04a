"""Beams over levels: they fix one level at a time, and rank what is left by the LP with cuts."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from stripgen.problem.patterns import Levels, take, tally
from stripgen.problem.shapes import type_of
from stripgen.search.colgen.cuts import UNCUT, CutLp
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats

# A level is ranked by powers of its height and of its pieces. None of these is best on all orders.
_POWERS = ((1, 0), (1, 1), (3, 2), (3, 3), (30, 0))

# The shares of a plan's patterns that may be cut anew, and how far they spread over its heights.
_SHARES, _SPREADS, _MOST_PATTERNS = (0.3, 0.45, 0.6), (0.4, 2, 8), 100


class LevelBeam:
    """Looks for plans up to the incumbent's cutoff."""

    def __init__(self, lp: CutLp, incumbent: Incumbent, seed: int) -> None:
        self.lp, self.incumbent, self.problem = lp, incumbent, lp.problem
        self._draw = np.random.default_rng(seed)
        tiers = len(lp.table.heights)
        self._any = LevelNode(np.zeros(tiers, np.int64), np.full(tiers, self.problem.pieces))

    def search(self, nodes: Callable[[], LevelNode | None]) -> Iterator[None]:
        """While there are `nodes`: from nothing fixed, with the least counts of one."""
        while node := nodes():
            start = LevelNode(node.least, self._any.most, basis=node.basis)
            yield from self.complete({}, start, ties=False)
            yield

    def improve(self) -> Iterator[None]:
        """Without end: keep some of the best plan's levels, and search the rest.

        It goes on from any plan that is as low, so that it does not stay in one place.
        """
        solved = yield from self.lp.start(self._any, UNCUT)
        values = (solved.values / solved.scale if solved else 0 * self.lp.demands).astype(float)
        yield from self.lp.start(self._any)
        plan = self.incumbent.levels
        while True:
            if self.incumbent.cost < self.problem.height(plan):
                plan = self.incumbent.levels
            kept = self._kept(plan, values)
            plan = (yield from self.complete(kept, self._any, ties=True)) or plan
            yield

    def complete(
        self, kept: Levels, node: LevelNode, *, ties: bool
    ) -> Generator[None, None, Levels | None]:
        """One beam for the pieces that `kept` leaves, whose levels are in `node`, and its plan.

        With `ties`, that may be only as low as the incumbent's.
        """
        lp, incumbent, plan = self.lp, self.incumbent, None
        demands, height = lp.demands.tolist(), self.problem.height(kept)
        for pattern, repeat in kept.items():
            take(pattern, repeat, demands)
        lp.effort.spend(150 + 6 * len(kept))

        def cutoff() -> int:
            return (incumbent.cost if ties and not plan else incumbent.cutoff) - height

        lp.start_beam(node, np.array(demands), cutoff(), _POWERS[self._draw.integers(len(_POWERS))])
        while (rest := lp.advance_beam(cutoff())) is not None:
            if rest:
                incumbent.offer_levels(plan := tally([*kept.items(), *rest.items()]))
            yield
        return plan

    def _kept(self, plan: Levels, values: Floats) -> Levels:
        """All but some levels: those near one height, and those that lose most by `values`."""
        patterns, draw = sorted(plan, key=self.problem.level_height), self._draw
        size = max(4, int(min(len(patterns), _MOST_PATTERNS) * draw.choice(_SHARES)))
        away = abs(np.arange(len(patterns)) - draw.integers(len(patterns)))
        worths = [sum(values[type_of(shape)] * n for shape, n in each) for each in patterns]
        losses = np.maximum(1e-3, np.subtract([*map(self.problem.level_height, patterns)], worths))
        away = away + draw.choice(_SPREADS) * size * draw.random(len(patterns))
        order = np.argsort(away / (losses / losses.mean() + 0.3) ** 2)
        taken = {patterns[at] for at in order[:size].tolist()}
        return tally((each, max(0, repeat - 2 * (each in taken))) for each, repeat in plan.items())
