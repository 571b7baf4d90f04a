"""Plans of sheets with large quantities: whole numbers of the layouts that the LP finds good."""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stripgen.problem.patterns import by_type, tally
from stripgen.problem.plan import RollPattern
from stripgen.search.colgen.nodes import any_rolls
from stripgen.search.effort import SLICE
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel.multicover import MOST_PATTERNS, Multicover
from stripgen.search.stock.roll_lp import RollLp, RollRelaxation

_RUNS, _STEPS, _WORK_PER_UNIT = 6, 2_000, 500


class _Column(NamedTuple):
    """What the walk sees of a layout. `loss` is its reduced cost."""

    loss: float
    cost: int
    pieces: tuple[tuple[int, int], ...]


def cover_demands(
    lp: RollLp, root: RollRelaxation, incumbent: Incumbent, seed: int
) -> Iterator[None]:
    """Without end: price more layouts at values near the LP's, and walk from its solution."""
    problem, pricer, effort, node = lp.problem, lp.pricer, lp.effort, any_rolls(lp.problem)
    draw, noise = random.Random(seed), np.random.default_rng(seed)
    values = root.duals.values / float(root.duals.scale)
    asked = np.array([0.97 * each.cost for each in problem.supplies])

    def column(roll: RollPattern) -> _Column:
        cost, pieces = problem.roll_cost(roll), tuple(sorted(by_type(roll.pieces).items()))
        return _Column(cost - sum(values[j] * n for j, n in pieces), cost, pieces)

    pool = {column(roll): roll for roll in [*lp.patterns, *root.uses]}
    whole = tally((column(roll), int(use + 1e-6)) for roll, use in root.uses.items())
    while True:
        new, until = [*incumbent.plan], effort.spent + SLICE / 3
        while effort.spent < until:
            near = pricer.scaled(values * noise.normal(1, draw.choice((0.01, 0.05)), len(values)))
            new += pricer.price(near, pricer.demands, node, problem.ceiling, asked)[1]
        pool |= {column(roll): roll for roll in new}
        pool = {each: pool[each] for each in sorted(pool)[:MOST_PATTERNS]}
        effort.spend(10 * len(new) + 20 * len(pool))
        gap = max(0, incumbent.cost - root.objective)
        most = max(min(pool).loss, draw.uniform(0.2, 0.7) * gap)
        kept = [each for each in pool if each.loss <= most or each in whole]
        losses, costs, pieces = zip(*kept, strict=True)
        uses = np.array([whole.get(each, 0) for each in kept])
        walk = Multicover(
            pieces, np.array(costs), np.array(losses) / values.mean(), uses, pricer.demands
        )
        # A walk that comes down by way of dearer plans does better than one that aims at once.
        cutoff, temperature = incumbent.cutoff + int(draw.random() * gap), draw.uniform(0.08, 0.25)
        for _ in range(_RUNS):
            best, work = walk.run(cutoff, temperature, _STEPS, draw.getrandbits(62))
            effort.spend(100 + work / _WORK_PER_UNIT)
            if best is not None:
                plan = tally(zip(map(pool.__getitem__, kept), best.tolist(), strict=True))
                cutoff = problem.cost(plan) - 1
                incumbent.offer(problem.without_surplus(plan))
            yield
