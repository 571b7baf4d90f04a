"""Small orders with quantities, with every level and every plan of theirs."""

import math
import random
from collections import Counter
from functools import cache
from itertools import product
from operator import gt, sub

import numpy as np

from search.known import patterns_of, problem_of
from stripgen.problem.counts import LevelCounter
from stripgen.problem.patterns import by_type
from stripgen.search.colgen.cuts import CutLp
from stripgen.search.colgen.height_table import HeightTable
from stripgen.search.effort import Effort


@cache
def order(seed):
    """One in three turns. One in four has a roll so wide that the table rounds its widths."""
    draw, fine = random.Random(seed).randint, 10**5 if seed % 4 == 3 else 1
    items = [(draw(4 * fine, 13 * fine), draw(6, 14), draw(1, 4)) for _ in range(3 + seed % 2)]
    return problem_of(draw(22 * fine, 34 * fine), *items, rotate=seed % 3 == 1 and fine == 1)


@cache
def stacked(seed):
    draw = random.Random(seed).randint
    items = [(draw(4, 11), draw(3, 9), draw(1, 4)) for _ in range(3)]
    table_length = draw(11, 25) if seed % 2 else None
    return problem_of(draw(13, 22), *items, stack=True, max_level_height=table_length)


def cuts_for(problem, seed=0):
    return CutLp(problem, HeightTable.of(problem), LevelCounter(problem), Effort(math.inf), seed)


@cache
def levels_of(problem):
    """Each level as its tier in the table, and its pieces by type."""
    heights, types = HeightTable.of(problem).heights.tolist(), range(len(problem.types))
    if not problem.rules.stack:
        held = ((problem.level_height(p), Counter(by_type(p))) for p in patterns_of(problem))
        return {(heights.index(height), tuple(own[j] for j in types)) for height, own in held}

    def fits(pieces, level):
        lanes = [(n, *own.sizes[0]) for n, own in zip(pieces, problem.types, strict=True) if n]
        high = all(h <= level for _, _, h in lanes)
        return high and sum(-(-n // (level // h)) * w for n, w, h in lanes) <= problem.width

    every = filter(any, product(*(range(demand + 1) for _, demand in problem.types)))
    levels = range(1, 1 + (problem.rules.max_height or problem.in_a_row))
    lowest = ((next((h for h in levels if fits(own, h)), None), own) for own in every)
    return {(heights.index(height), own) for height, own in lowest if height}


@cache
def plans_of(problem):
    """For each plan: its height, and in each tier or above its levels and its pieces by type."""
    heights, kinds = HeightTable.of(problem).heights, sorted(levels_of(problem))
    tiers, found = np.arange(len(heights)), []

    def extend(left, start, chosen):
        if not any(left):
            found.append(chosen)
        for at in range(start, len(kinds) * any(left)):
            if not any(map(gt, kinds[at][1], left)):
                extend(tuple(map(sub, left, kinds[at][1])), at, (*chosen, at))

    extend(tuple(demand for _, demand in problem.types), 0, ())
    uses = np.array([np.bincount(plan, minlength=len(kinds)) for plan in found])
    own, pieces = (np.array(each) for each in zip(*kinds, strict=True))
    reached = own[:, np.newaxis] <= tiers
    spread = np.tensordot(uses, reached[:, :, np.newaxis] * pieces[:, np.newaxis], 1)
    return uses @ heights[own], uses @ reached, spread


def held_by(node, problem):
    """Which of those plans are in a node."""
    _, counts, pieces = plans_of(problem)
    held = ((node.least <= counts) & (counts <= node.most)).all(axis=1)
    for j, tier, lower, most in node.spans:
        held &= (pieces[:, -1, j] - pieces[:, tier, j] if lower else pieces[:, tier, j]) <= most
    return held
