"""The levels that the LP with cuts can price: every height, and how each type lies at it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from stripgen.problem.problem import Problem
from stripgen.problem.shapes import Shape, shape_id, type_of
from stripgen.search.kernel import Integers, Table
from stripgen.search.kernel.cutting import HIGHEST, MOST_PIECES, ORIENTATION

# The tableau is dense, so its cost grows with the cube of the types.
_MOST_TYPES, _MOST_ORIENTATIONS = 500, 1_000

# The table of knapsacks has about so many widths at most, and so many steps to fill it.
_CELLS, _STEPS = 4_096, 8_000_000


@dataclass(frozen=True)
class HeightTable:
    """Here the tiers are all `heights` that a level can have. With stacks, those are more.

    In each tier a type has one shape, from `shapes[tier]`, in lanes as deep as fit. That drops
    no level that could be better, unless stacked pieces may turn: then it is not `complete`.
    """

    heights: Integers
    orientations: Table
    shapes: Integers
    shift: int
    complete: bool

    @property
    def rises(self) -> Integers:
        """How much higher each tier is than the next."""
        return -np.diff(self.heights, append=0)

    @classmethod
    def of(cls, problem: Problem) -> "HeightTable | None":
        """None if the kernel cannot keep the problem's rules, or would be slow."""
        rules, roll, shapes = problem.rules, problem.width, problem.shapes.values()
        shift = (roll // _CELLS).bit_length()
        if (
            len(problem.types) > _MOST_TYPES
            or (rules.max_lanes or rules.max_cut_lengths)
            or not (rules.trim or (len(problem.heights) == 1 and not rules.stack))
            or (problem.pieces > MOST_PIECES or roll >= 1 << 32)
            or sum(map(problem.depth, shapes)) > _MOST_ORIENTATIONS
            or (shift and min(shape.width for shape in shapes) < 8 << shift)
        ):
            return None
        lanes = [lane for j in range(len(problem.types)) for lane in _lanes(problem, j)]
        lanes.sort(key=lambda lane: (-lane[0], -lane[1].width))
        heights = list(dict.fromkeys(height for height, _, _ in lanes))
        copies = sum(min(shape.demand, roll // shape.width * depth) for _, shape, depth in lanes)
        if heights[0] > HIGHEST or copies * (roll >> shift) > _STEPS:
            return None
        tiers = {height: tier for tier, height in enumerate(heights)}
        chosen = np.full((len(heights), len(problem.types)), -1)
        tops, orientations = [0] * len(problem.types), []
        for height, shape, depth in lanes:
            j, tier = type_of(shape.id), tiers[height]
            orientations.append((shape.width, depth, j, tops[j], tier))
            chosen[tops[j] : tier + 1, j], tops[j] = shape.id, tier + 1
        shared = problem.turns or len(problem.by_size) < len(shapes)
        return cls(
            np.array(heights),
            np.array(orientations, ORIENTATION),
            chosen,
            shift,
            not rules.stack or not shared,
        )


def _lanes(problem: Problem, item_type: int) -> list[tuple[int, Shape, int]]:
    """A type's full lanes as (height, shape, depth), where each holds more for its width."""
    sizes, demand = problem.types[item_type]
    own = [problem.shapes[shape_id(item_type, orientation)] for orientation in range(len(sizes))]
    lanes = [
        (depth * shape.height, shape, depth)
        for shape in own
        for depth in range(1, 1 + min(demand, problem.depth(shape)))
    ]
    if not problem.rules.stack:
        return lanes
    kept, most = [], Fraction(0)
    for lane in sorted(lanes, key=lambda each: (each[0], Fraction(each[1].width, each[2]))):
        if (density := Fraction(lane[2], lane[1].width)) > most:
            kept.append(lane)
            most = density
    return kept
