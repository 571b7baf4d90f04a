"""Ever wider beams of the dynamic program, from the highest piece to the lowest."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from itertools import count

import numpy as np

from stripgen.problem.counts import least_counts
from stripgen.problem.parts import Part
from stripgen.problem.patterns import Levels, Pattern, take, tally
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import type_of
from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats
from stripgen.search.primal.free_widths import RANKS, FreeWidths, Rank

_FIRST_WIDTH, _GROWTH, _WIDEST = 150, 2, 10_000

# One beam takes so many pieces. If more are left, it keeps only this share of its levels.
WINDOW, _KEPT = 1_000, 0.7

MOST_PIECES = 30_000

Valuing = Callable[[int], Generator[None, None, Floats]]
"""Gives the pieces' values, with more care for a greater number."""


def widen(incumbent: Incumbent, valued: Valuing, effort: Effort, seed: int) -> Iterator[None]:
    """Each pass has better values and a wider beam, until they gain nothing."""
    problem, failures = incumbent.problem, 0
    if problem.pieces > WINDOW and _far_apart(problem, incumbent.levels):
        return
    for turn in count():
        width, rank = min(_WIDEST, _FIRST_WIDTH * _GROWTH**turn), RANKS[-1 - (turn + seed) % 3]
        levels = yield from _one_pass(problem, (yield from valued(turn)), width, rank, effort)
        gained = incumbent.offer_levels(crossed(problem, incumbent.levels, levels))
        effort.spend(5 * problem.pieces)
        if (failures := 0 if gained else failures + 1) > 1 and width == _WIDEST:
            return
        yield
        # What gains nothing gets fewer turns.
        effort.spend(failures * problem.pieces * width / 4)


def crossed(problem: Problem, one: Levels, other: Levels) -> Levels:
    """Of each set of types that share levels in either plan, the lower plan's levels."""
    leaders = list(range(len(problem.types)))

    def leader(item_type: int) -> int:
        while leaders[item_type] != item_type:
            leaders[item_type] = leaders[leaders[item_type]]
            item_type = leaders[item_type]
        return item_type

    for pattern in (*one, *other):
        for shape, _ in pattern:
            leaders[leader(type_of(shape))] = leader(type_of(pattern[0][0]))
    sets: dict[int, tuple[Levels, Levels]] = defaultdict(lambda: ({}, {}))
    for side, plan in enumerate((other, one)):
        for pattern, repeat in plan.items():
            sets[leader(type_of(pattern[0][0]))][side][pattern] = repeat
    return tally(each for own in sets.values() for each in min(own, key=problem.height).items())


def _far_apart(problem: Problem, plan: Levels) -> bool:
    """Whether many pieces come so long after their level's first that a window would miss them."""
    tiers, shapes = problem.tiers, problem.shapes
    own = [(tiers[each.height], each.demand) for each in shapes.values()]
    above = np.bincount(*np.transpose(own)).cumsum().tolist()
    far = 0
    for pattern, repeat in plan.items():
        reach = above[tiers[problem.level_height(pattern)]] + (1 - _KEPT) * WINDOW
        far += repeat * sum(n for s, n in pattern if above[tiers[shapes[s].height]] > reach)
    return far > 0.02 * problem.pieces


def _one_pass(
    problem: Problem, values: Floats, width: int, rank: Rank, effort: Effort
) -> Generator[None, None, Levels]:
    left, levels = [demand for _, demand in problem.types], list[tuple[Pattern, int]]()
    order = sorted(range(len(left)), key=lambda j: -problem.types[j].sizes[0][1])
    while order := [j for j in order if left[j]]:
        room, demands = WINDOW, {}
        for j in order[:WINDOW]:
            demands[j] = min(room, left[j])
            room -= demands[j]
        part = Part.of(problem, demands)
        own, program = part.problem, FreeWidths(part.problem, effort)
        least = np.array(least_counts(own))
        node = LevelNode.of(least, np.full(len(least), own.pieces))
        effort.spend(3_000 + 20 * len(demands))
        yield from program.search(values[list(part.origin)], node, own.in_a_row, width, rank)
        cut = [p for p, n in part.to_whole(program.plan).items() for _ in range(n)]
        cut.sort(key=problem.level_height, reverse=True)
        for pattern in cut[: None if own.pieces == sum(left) else 1 + int(_KEPT * len(cut))]:
            take(pattern, 1, left)
            levels.append((pattern, 1))
    return tally(levels)
