"""Where small pieces turn: orient them as if levels filled exactly, and then fill the levels."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from stripgen.problem.patterns import Pattern, make_pattern
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import shape_id
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Integers, table
from stripgen.search.kernel.turn import LARGEST, PIECE, Orientations
from stripgen.search.primal.diving import MOST_PIECES
from stripgen.search.primal.fixed_heights import fit_levels

# With fewer pieces across the roll, levels can seldom be filled so well. Where nearly all differ
# there are more ways to, and the LP is slower.
_FEWEST_ACROSS, _IF_ALL_DIFFER = 8, 5

# The first temperature is a share of what the mean piece takes of the highest level.
_HOT, _FALL, _STAGES, _SWEEPS = 0.04, 0.1, 40, (10, 30, 90)
_UNITS_PER_PIECE = 150


def orientable(problem: Problem) -> bool:
    """Whether pieces turn, and a level holds so many that it can nearly always be filled."""
    widths = sum((sizes[0][0] + sizes[-1][0]) * demand for sizes, demand in problem.types) / 2
    across = _IF_ALL_DIFFER if problem.mostly_different else _FEWEST_ACROSS
    return (
        problem.turns
        and problem.rules.trim
        and problem.pieces <= MOST_PIECES
        and max(problem.width, problem.heights[0]) <= LARGEST
        and problem.width * problem.pieces >= across * widths
    )


def orient(incumbent: Incumbent, effort: Effort, seed: int) -> Iterator[None]:
    """Without end. Where the pieces do not fit after all, it goes on with a narrower roll."""
    problem, draw = incumbent.problem, np.random.default_rng(seed)
    demands = [demand for _, demand in problem.types]
    types = np.repeat(np.arange(len(demands)), demands)
    (lying, low), (standing, high) = (
        np.array([(s[orientation][0], problem.tiers[s[orientation][1]]) for s, _ in problem.types])[
            types
        ].T
        for orientation in (0, -1)
    )
    pieces = table(PIECE, lying=lying, lying_tier=low, standing=standing, standing_tier=high)
    rises, slack = -np.diff([*problem.heights, 0]), 0.0
    hot = _HOT * problem.heights[0] * lying.mean() / problem.width
    for turn in count():
        roll = max(int(lying.max()), problem.width - int(2 * slack * draw.random()))
        orientations = Orientations(pieces, draw.random(len(pieces)) < 0.5, rises, roll)
        steps = len(pieces) * _SWEEPS[turn % len(_SWEEPS)]
        for stage in range(_STAGES):
            orientations.run(hot * _FALL ** (stage / _STAGES), steps, int(draw.integers(1 << 53)))
            effort.spend(20 + steps * (0.04 + len(rises) / 6_000))
            yield
        levels = _in_turn(problem, types, *orientations.best(), roll)
        effort.spend(200 + 2 * len(pieces))
        if sum(height for height, _ in levels) > incumbent.cutoff:
            slack *= 0.8
        elif plan := fit_levels(
            problem, demands, levels, effort, _UNITS_PER_PIECE * len(pieces), turn
        ):
            incumbent.offer_levels(plan)
        else:
            slack = max(1, 1.5 * slack, problem.width / 8_000)
        yield


def _in_turn(
    problem: Problem, types: Integers, widths: Integers, tiers: Integers, roll: int
) -> list[tuple[int, Pattern]]:
    """Pieces by falling height, with each in the level where it begins, even if that overflows.

    A level is as high as the first piece that reaches into it.
    """
    order = np.argsort(tiers, kind="stable")
    ends = np.cumsum(widths[order])
    begins = (ends - widths[order]) // roll
    firsts = order[np.searchsorted(ends, np.arange(0, ends[-1], roll), "right")]
    return [
        (
            problem.heights[tier],
            make_pattern((shape_id(j), 1) for j in types[order[begins == level]].tolist()),
        )
        for level, tier in enumerate(tiers[firsts].tolist())
    ]
