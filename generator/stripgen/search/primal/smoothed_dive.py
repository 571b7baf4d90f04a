"""A dive in the smoothed LP: draw the top levels from it, and balance the rest again."""

from collections.abc import Generator, Iterator

import numpy as np

from stripgen.problem.patterns import Pattern, take, tally
from stripgen.search.colgen.dual_bound import dual_bound
from stripgen.search.colgen.smoothed import COLD, WARM, SmoothedLp
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats
from stripgen.search.primal.filling import fit_rest

_LEVELS_PER_TYPE = 2


def cool_smoothed(
    smoothed: SmoothedLp, incumbent: Incumbent, care: int
) -> Generator[None, None, tuple[Floats, Floats]]:
    """Cool for a bound. Returns the pieces' values when cold, and when still warm.

    Each step of `care` about triples the work.
    """
    problem, warm = smoothed.problem, smoothed.pricer.areas
    for temperature in smoothed.cool(COLD, _finest(care), 3 + 3 * care):
        warm = smoothed.values.copy() if temperature > WARM else warm
        yield
    # At a temperature every level is worth a little less than it costs.
    values = smoothed.values + 2 * temperature * problem.heights[0]
    incumbent.prove(dual_bound(problem, values, smoothed.effort))
    yield
    return smoothed.values.copy(), warm


def dive_smoothed(
    smoothed: SmoothedLp, incumbent: Incumbent, care: int, warm: Floats
) -> Iterator[None]:
    """Dive for a plan, from the `warm` values."""
    pricer, problem = smoothed.pricer, smoothed.problem
    # A large order is cut as a small one many times over, and what that leaves likewise.
    left, shares = pricer.demands.copy(), pricer.areas / pricer.areas.dot(pricer.demands)
    widths = np.array([item_type.sizes[-1][0] / problem.width for item_type in problem.types])
    levels: list[tuple[Pattern, int]] = []
    while left @ shares > 0.003:
        times = max(1, int(left @ widths / (_LEVELS_PER_TYPE * np.count_nonzero(left))))
        smoothed.values, demands, rounds = warm.copy(), left // times, 30 if levels else 10
        while demands.any():
            smoothed.pose(demands, _finest(care))
            smoothed.balance(WARM, rounds)
            for pattern, repeat in smoothed.draw(0.04 / 1.6**care):
                levels.append((pattern, repeat * times))
                take(pattern, repeat, demands)
            rounds = 3 + care
            yield
        left %= times
    incumbent.offer_levels(tally([*levels, *fit_rest(problem, left).items()]))


def _finest(care: int) -> int:
    return int(700 * 1.7**care)
