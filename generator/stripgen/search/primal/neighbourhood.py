"""Large-neighbourhood search: take a few levels out of the plan, and solve their pieces again."""

import random
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator

from stripgen.problem.parts import Part
from stripgen.problem.patterns import Levels, Pattern, tally
from stripgen.problem.plan import one_roll
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import type_of
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent


def search_neighbourhoods(
    incumbent: Incumbent, effort: Effort, seed: int, solve: Callable[[Incumbent, float], None]
) -> Iterator[None]:
    """Without end. `solve` works on a smaller incumbent for so many units."""
    problem, draw = incumbent.problem, random.Random(seed)
    known: Levels = {}
    patterns: list[Pattern] = []
    while True:
        if incumbent.levels is not known:
            known = incumbent.levels
            patterns = sorted(known, key=problem.level_height)
            effort.spend(3 * len(patterns))
        pieces = min(draw.choice((40, 60, 85, 120)), 0.7 * problem.pieces)
        levels = _neighbourhood(problem, known, patterns, pieces, draw)
        demands: Counter[int] = Counter()
        for pattern, repeat in levels.items():
            for shape, count in pattern:
                demands[type_of(shape)] += count * repeat
        part = Part.of(problem, demands)
        local = Incumbent(part.problem, one_roll(part.from_whole(levels)))
        height = local.cost
        effort.spend(300)
        solve(local, 400 * pieces)
        if local.cost < height:
            incumbent.exchange(levels, part.to_whole(local.levels))
        yield


def _neighbourhood(
    problem: Problem, plan: Levels, patterns: list[Pattern], pieces: float, draw: random.Random
) -> Levels:
    """Levels near in height to one level, and to the lowest pieces of those taken."""
    taken: Counter[Pattern] = Counter()
    centre = draw.randrange(len(patterns))
    centres, spread = [centre], draw.choice((1, 2, 4)) * pieces * len(patterns) / problem.pieces / 3
    for _ in range(400):
        place = round(draw.gauss(draw.choice((centre, draw.choice(centres))), max(2, spread)))
        if 0 <= place < len(patterns) and taken[pattern := patterns[place]] < plan[pattern]:
            taken[pattern] += 1
            pieces -= sum(min(count, 4) for _, count in pattern)
            lowest = min(problem.shapes[shape].height for shape, _ in pattern)
            centres.append(bisect_left(patterns, lowest, key=problem.level_height))
        if pieces <= 0:
            break
    return tally(taken.items()) or {patterns[centre]: 1}
