"""The pattern LP with cuts, kept in one dense tableau."""

import ctypes
import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stripgen.search.kernel.binding import (
    COUNTER,
    INTEGER,
    Floats,
    Integers,
    Table,
    array,
    bind,
    require,
    struct,
    within,
)

ORIENTATION = struct("width", "depth", "type", "top", "tier")
"""Lanes of one shape that hold up to `depth` pieces. They serve the tiers from `top` to `tier`,
which is as high as a full lane. Orientations come by falling height."""

_MOST_ROWS, MOST_PIECES, HIGHEST = 2_000, 1 << 17, 1 << 24

_MOST_CHARGES, _MEMBERS, _SPANS = 200, 6, 1 << 13
_CHARGE = np.dtype(
    [
        *(("size", np.int8), ("divisor", np.int8), ("times", np.int8, _MEMBERS)),
        *(("members", np.int32, _MEMBERS), ("charge", np.int32), ("rest", np.int32)),
    ]
)

_HANDLE, _REAL = ctypes.c_void_p, ctypes.c_double
_CARE, _ORIGIN = INTEGER * 4, _REAL * 4
_start = bind(
    "start_cutting",
    *(INTEGER, array(ORIENTATION), *[INTEGER, array()] * 3, INTEGER, INTEGER, INTEGER),
    ctypes.POINTER(_HANDLE),
)
_offer = bind("offer_levels", _HANDLE, INTEGER, array(), array())
_POSED = (_HANDLE, array(), INTEGER, _REAL, _CARE)
_solve = bind(
    "solve_cutting", *_POSED, _ORIGIN, array(written=True), array(np.float64, written=True)
)
_charged = bind("charged_cuts", _HANDLE, INTEGER, array(_CHARGE, written=True))
_start_beam = bind("start_level_beam", *_POSED, INTEGER, INTEGER)
_advance_beam = bind("advance_level_beam", _HANDLE, _REAL, COUNTER, array(np.int32, written=True))
_get_basis = bind("get_basis", _HANDLE, INTEGER, array(np.uint8, written=True))
_set_basis = bind("set_basis", _HANDLE, array(np.uint8))
_end = bind("end_cutting", _HANDLE)


class Care(NamedTuple):
    """Rounds of cuts, with so many tries for each divisor; nodes to price each tier; work in all.

    With few nodes the LP's value is nearly always the same, but its bound may be weak.
    """

    rounds: int
    tries: int
    nodes: int
    work: int


class Span(NamedTuple):
    """At `most` so many pieces of a type lie in a tier or above; or else, lie `lower` than it."""

    type: int
    tier: int
    lower: bool
    most: int


class Origin(NamedTuple):
    """The split on a count that a node is a part of, so that the kernel learns what that gained."""

    tier: int = -1
    more: bool = False
    guess: float = 0
    objective: float = 0


@dataclass(frozen=True, eq=False)
class Basis:
    """The tight cuts and the best levels of a solved LP. Any LP of the same `sizes` can take it."""

    sizes: tuple[int, int]
    packed: NDArray[np.uint8]


class Posed(NamedTuple):
    """The pieces to cut, and the limits of a node."""

    demands: Integers
    least: Integers
    most: Integers
    spans: Sequence[Span] = ()


class Cut(NamedTuple):
    """Σ ⌊Σ u a / divisor⌋ x ≤ ⌊Σ u b / divisor⌋, and its `charge` in a proof.

    `terms` has (member, u). Members are the types, then the counts, then the counts negated.
    """

    charge: int
    divisor: int
    terms: list[tuple[int, int]]


class Solved(NamedTuple):
    """A plan is at least `earned` high, plus for each level its height less its tier's `best`.

    So none in the node is below `total`. All these and `values` are times `scale`. Each plan up to
    the cutoff has counts from `least` to `most`. The rest is the LP's solution, and proves nothing.
    Unless `tier` is -1, it has a fraction more than `floor` there or above: of pieces of `type`, or
    with -1 of levels. `guesses` say what rounding that down and up would cost.
    """

    scale: int
    earned: int
    total: int
    tier: int
    type: int
    floor: int
    values: Integers
    best: Integers
    least: Integers
    most: Integers
    objective: float
    guesses: list[float]
    counts: Floats


class CutMaster:
    """One problem's LP. Its table of knapsacks drops the last `shift` bits of each width.

    Each row of `functions` is a dual feasible one: its values by type, then its capacity. `work`
    counts all that it has done.
    """

    def __init__(
        self,
        orientations: Table,
        demands: Integers,
        heights: Integers,
        functions: Integers,
        roll: int,
        shift: int,
        seed: int,
    ) -> None:
        self._types, self._tiers = len(demands), len(heights)
        require(0 < self._types <= _MOST_ROWS >= self._tiers, "few types and tiers")
        require(demands.min() >= 0 and demands.sum() <= MOST_PIECES, "few pieces")
        require(within(orientations["type"], 0, self._types - 1), "a demand for each way")
        require(within(orientations["depth"], 1, MOST_PIECES), "lanes that hold pieces")
        require(
            np.array_equal(np.unique(orientations["tier"]), np.arange(self._tiers)), "all tiers"
        )
        require((np.diff(orientations["tier"]) >= 0).all(), "falling heights")
        require(within(heights, 1, min(HIGHEST, heights[0])), "heights that can be scaled")
        require(shift >= 0 and roll < 1 << 32 and roll >> shift < 1 << 20, "a table that fits")
        require(
            within(orientations["width"], 4 << shift if shift else 1, roll), "widths that it tells"
        )
        require(functions.shape[1:] == (self._types + 1,), "a value for each type")
        require(within(functions, 0, 1 << 42), "small functions")
        require((np.maximum(functions, 1) <= functions[:, -1:]).all(), "values within capacities")
        self._demands, self._handle, self.work = demands.copy(), _HANDLE(), 0
        self._arrays = orientations, heights, (rows := functions.flatten())
        self._plan = np.empty((demands.sum(), 4), np.int32)
        _start(
            *(len(orientations), orientations, self._types, self._demands, self._tiers, heights),
            *(len(functions), rows, roll, shift, seed, self._handle),
        )
        weakref.finalize(self, _end, self._handle)
        self._packed = np.empty(_get_basis(self._handle, 0, np.empty(0, np.uint8)) or 0, np.uint8)
        self._held: Basis | None = None

    def basis(self) -> Basis:
        """After a solve: where the LP is."""
        size = _get_basis(self._handle, len(self._packed), self._packed)
        self._held = Basis((self._types, self._tiers), self._packed[:size].copy())
        return self._held

    def restore(self, basis: Basis | None) -> None:
        """Go on from there, and forget all other levels and cuts."""
        if basis and basis is not self._held:
            require(basis.sizes == (self._types, self._tiers), "a basis of this problem")
            self.work += _set_basis(self._handle, basis.packed) or 0

    def offer(self, pieces: Integers, tiers: Integers) -> None:
        """Levels to start from: a row of pieces by type for each, and its tier."""
        require(pieces.shape == (len(tiers), self._types), "a count for each level and type")
        require(within(tiers, 0, self._tiers - 1), "tiers of the problem")
        require(((pieces >= 0) & (pieces <= self._demands)).all(), "pieces that are wanted")
        _offer(self._handle, len(tiers), pieces.ravel(), tiers)

    def solve(self, posed: Posed, cutoff: float, care: Care, origin: Origin) -> Solved | None:
        """Generate columns and cuts until the LP is near its optimum, or its bound past `cutoff`.

        None if the simplex method fails, or the work runs out.
        """
        types, tiers = self._types, self._tiers
        proof, solution = np.empty(7 + types + 3 * tiers, np.int64), np.empty(3 + tiers)
        settled = _solve(*self._pose(posed, cutoff, care), _ORIGIN(*origin), proof, solution)
        work, scale, earned, total, tier, item_type, count = proof[:7].tolist()
        self.work += work
        if not settled:
            return None
        best, least, most = proof[7 + types :].reshape(3, tiers)
        objective, *guesses = solution[:3].tolist()
        return Solved(
            *(scale, earned, total, tier, item_type, count, proof[7 : 7 + types]),
            *(best, least, most, objective, guesses, solution[3:]),
        )

    def start_beam(self, posed: Posed, cutoff: float, care: Care, powers: tuple[int, int]) -> None:
        """Begin a beam, which ranks a level by these `powers` of its height and its pieces."""
        self.work += _start_beam(*self._pose(posed, cutoff, care), *powers) or 0

    def advance_beam(self, cutoff: float, work: int) -> list[list[int]] | None:
        """None once it has ended. Else any plan up to `cutoff`, as (tier, repeat, type, count).

        An entry with the tier -1 belongs to the level before it.
        """
        done = INTEGER(work)
        count = _advance_beam(self._handle, cutoff, done, self._plan.ravel())
        self.work += done.value
        return None if count is None else self._plan[:count].tolist()

    def _pose(self, posed: Posed, cutoff: float, care: Care) -> tuple[object, ...]:
        (demands, least, most, spans), self._held = posed, None
        require(
            len(demands) == self._types and len(least) == len(most) == self._tiers, "all limits"
        )
        parts: list[ArrayLike] = [demands, most, least]
        parts += [((1 + 2 * k + lower) * _SPANS + j, count) for j, k, lower, count in spans]
        return self._handle, np.concatenate(parts), len(spans), cutoff, _CARE(*care)

    def cuts(self) -> list[Cut]:
        """After a solve in a node without spans: the cuts in its proof."""
        rows = np.empty(_MOST_CHARGES, _CHARGE)
        count = _charged(self._handle, len(rows), rows)
        return [
            Cut(
                charge,
                divisor,
                list(zip(members[:size].tolist(), times[:size].tolist(), strict=True)),
            )
            for size, divisor, times, members, charge, _ in rows[:count].tolist()
        ]
