"""Stronger level counts, from dual feasible functions.

Such a function f maps widths so that widths which fit a level together have Σ f(w) ≤ f(W). So
⌈Σ f(w) / f(W)⌉ is a bin-packing bound. Martello and Toth's L2 is among those used here.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from stripgen.problem.bounds import least_lanes, tiers_apart
from stripgen.problem.features import LEVELS_FROM_STOCK, require
from stripgen.problem.problem import Problem

Integers = NDArray[np.int64]


class LevelCounter:
    """Bounds on the level counts of a problem, or of what is left of its demands."""

    def __init__(self, problem: Problem) -> None:
        require(problem, LEVELS_FROM_STOCK, "the bound by level counts")
        tiers = np.array([problem.tiers[item_type.sizes[0][1]] for item_type in problem.types])
        self._order = np.argsort(tiers, kind="stable")
        self._ends = np.searchsorted(tiers[self._order], np.arange(len(problem.heights)), "right")
        self._problem, self.apart = problem, tiers_apart(problem)
        widths = np.array([item_type.sizes[-1][0] for item_type in problem.types], dtype=np.int64)
        functions = list(_functions(widths[self._order], problem.width))
        if problem.rules.max_lanes:
            functions.append((np.ones_like(widths), problem.rules.max_lanes))
        mapped, capacities = zip(*functions, strict=True)
        self._mapped = np.array(mapped)
        self._capacities = np.array(capacities)[:, np.newaxis]

    def least(self, demands: Integers) -> Integers:
        """For each tier, the fewest levels that any plan has in that tier or above."""
        counts: Integers = self._counts(demands).max(axis=0)
        return np.cumsum(counts) if self.apart else counts

    def each(self, demands: Integers) -> tuple[Integers, Integers, Integers]:
        """For each function: its values by type, its capacity, and its count for each tier.

        If the tiers are `apart`, a count is of that tier's levels alone.
        """
        values = self._mapped[:, np.argsort(self._order)]
        return values, self._capacities[:, 0], self._counts(demands)

    def strongest(self, demands: Integers, number: int) -> Integers:
        """The functions that count most for `demands`: rows of values by type, then capacity."""
        values, capacities, counts = self.each(demands)
        rows, first = np.unique(np.column_stack((values, capacities)), axis=0, return_index=True)
        ranked: Integers = rows[np.argsort(-counts[first].sum(axis=1), kind="stable")]
        return ranked[:number]

    def _counts(self, demands: Integers) -> Integers:
        if self._problem.rules.stack:
            demands = np.array(least_lanes(self._problem, demands.tolist()), dtype=np.int64)
        sums = np.zeros((len(self._mapped), len(demands) + 1), dtype=np.int64)
        np.cumsum(self._mapped * demands[self._order], axis=1, out=sums[:, 1:])
        totals = sums[:, self._ends]
        if self.apart:
            totals = np.diff(totals, prepend=0)
        counts: Integers = -(-totals // self._capacities)
        return counts


def least_counts(problem: Problem) -> list[int]:
    """The same for a whole problem."""
    demands = np.array([item_type.demand for item_type in problem.types], dtype=np.int64)
    counts: list[int] = LevelCounter(problem).least(demands).tolist()
    return counts


def _functions(widths: Integers, roll: int) -> Iterator[tuple[Integers, int]]:
    """Each function's values on `widths`, and its value on the roll."""
    for k in range(1, 21):
        yield _stairs(widths, roll, k)
    mirrored = np.where(2 * widths <= roll, widths, roll - widths + 1)
    cuts = np.unique(mirrored[2 * mirrored <= roll])
    most = max(8, min(60, 400_000 // len(widths)))
    yield widths, roll
    for cut in cuts[:: -(-len(cuts) // most) or 1].tolist():
        # Pieces too narrow to count are dropped, and those that only they could join fill a level.
        folded = np.where(widths > roll - cut, roll, np.where(widths < cut, 0, widths))
        yield folded, roll
        for k in (2, 3, 4):
            yield _stairs(folded, roll, k)
        # Carlier, Clautiaux and Moukrim: count the multiples of `cut`.
        whole = roll // cut
        wide = 2 * (whole - (roll - widths) // cut)
        narrow = np.where(2 * widths == roll, whole, 2 * (widths // cut))
        yield np.where(2 * widths > roll, wide, narrow), 2 * whole


def _stairs(widths: Integers, roll: int, k: int) -> tuple[Integers, int]:
    """Fekete and Schepers' u⁽ᵏ⁾, times k (k + 1)."""
    steps, rest = np.divmod(widths * (k + 1), roll)
    return np.where(rest == 0, steps * k, steps * (k + 1)), k * (k + 1)
