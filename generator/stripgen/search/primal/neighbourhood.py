"""Large-neighbourhood search: take a few levels out of the plan, and solve their pieces again."""

import random
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from stripgen.problem.parts import Part
from stripgen.problem.patterns import Levels, Pattern, tally
from stripgen.problem.plan import one_roll
from stripgen.problem.problem import Problem
from stripgen.problem.shapes import type_of
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent
from stripgen.search.kernel import Floats

# Small neighbourhoods gain most for their time. They grow by up to half while they fail.
_PIECES, _PATIENCE = (45, 60, 80), 100


def search_neighbourhoods(
    incumbent: Incumbent,
    effort: Effort,
    seed: int,
    values: Floats | None,
    solve: Callable[[Incumbent, float], None],
) -> Iterator[None]:
    """Without end. `solve` works on a smaller incumbent for so many units.

    Levels that are far higher than their pieces' `values` are taken most often.
    """
    problem, draw, failures = incumbent.problem, random.Random(seed), 0.0
    known: Levels = {}

    @lru_cache(2 * len(incumbent.levels))
    def height_and_loss(pattern: Pattern) -> tuple[int, float]:
        height = problem.level_height(pattern)
        worth = height if values is None else sum(values[type_of(s)] * n for s, n in pattern)
        return height, max(1e-9, height - worth)

    while True:
        if incumbent.levels is not known:
            known = incumbent.levels
            patterns = sorted(known, key=lambda each: height_and_loss(each)[0])
            losses = np.array([height_and_loss(each)[1] for each in patterns])
            weights = (0.3 + losses / losses.mean()).tolist()
            effort.spend(2 * len(patterns))
        growth = 1 + min(0.5, failures / _PATIENCE)
        pieces = min(draw.choice(_PIECES) * growth, 0.7 * problem.pieces)
        levels = _neighbourhood(problem, known, patterns, weights, pieces, draw)
        demands: Counter[int] = Counter()
        for pattern, repeat in levels.items():
            for shape, count in pattern:
                demands[type_of(shape)] += count * repeat
        part = Part.of(problem, demands)
        local = Incumbent(part.problem, one_roll(part.from_whole(levels)))
        height = local.cost
        effort.spend(300)
        solve(local, 400 * pieces)
        failures = (failures + 1) * (1 if local.cost == height else 0.5)
        if local.cost < height:
            incumbent.exchange(levels, part.to_whole(local.levels))
        yield


def _neighbourhood(
    problem: Problem,
    plan: Levels,
    patterns: list[Pattern],
    weights: list[float],
    pieces: float,
    draw: random.Random,
) -> Levels:
    """Levels near in height to one level, and to the lowest pieces of those taken."""
    taken: Counter[Pattern] = Counter()
    (centre,) = draw.choices(range(len(patterns)), [each * each for each in weights])
    spread = draw.choice((1, 2, 4)) * pieces * len(patterns) / problem.pieces / 7
    centres = [centre]
    for _ in range(1_000):
        place = round(draw.gauss(draw.choice((centre, draw.choice(centres))), max(2, spread)))
        chosen = 0 <= place < len(patterns) and draw.uniform(0, 2.5) < weights[place]
        if chosen and taken[pattern := patterns[place]] < plan[pattern]:
            taken[pattern] += 1
            pieces -= sum(min(count, 4) for _, count in pattern)
            lowest = min(problem.shapes[shape].height for shape, _ in pattern)
            centres.append(bisect_left(patterns, lowest, key=problem.level_height))
        if pieces <= 0:
            break
    return tally(taken.items()) or {patterns[centre]: 1}
