"""Local search for whole numbers of given patterns that cover the demands at less than a cost."""

import ctypes
from collections.abc import Sequence

import numpy as np

from stripgen.search.kernel.binding import INTEGER, Floats, Integers, array, bind, require, within

MOST_PATTERNS, LARGEST = 4_000, 1 << 40

_WRITTEN = array(written=True)
_multicover = bind(
    "multicover",
    *(INTEGER, INTEGER, *[array()] * 4, array(np.float64), array(), _WRITTEN, _WRITTEN),
    *(array(np.float64, written=True), _WRITTEN, _WRITTEN, ctypes.c_double, INTEGER, INTEGER),
)


class Multicover:
    """One walk, from the `uses` of the patterns, each of which lists its types and their pieces.

    `losses` are their reduced costs, in mean values of a piece.
    """

    def __init__(
        self,
        patterns: Sequence[Sequence[tuple[int, int]]],
        costs: Integers,
        losses: Floats,
        uses: Integers,
        demands: Integers,
    ) -> None:
        rows = [(p, *entry) for p, own in enumerate(patterns) for entry in own]
        owners, types, counts = (entries := np.array(rows, np.int64).reshape(-1, 3)).T
        require(
            len(patterns) == len(costs) == len(losses) == len(uses), "one of each for a pattern"
        )
        require(len(rows) and max(len(patterns), len(demands)) <= MOST_PATTERNS, "few patterns")
        require(within(types, 0, len(demands) - 1), "a demand for each type")
        require(all(within(each, 0, LARGEST) for each in (counts, costs, uses)), "40 bits at most")
        order = np.argsort(types, kind="stable")
        starts = np.searchsorted(owners, np.arange(len(patterns) + 1))
        firsts = np.searchsorted(types[order], np.arange(len(demands) + 1))
        self._given = (starts, entries[:, 1:].ravel(), firsts, owners[order], losses, costs)
        self._uses, self._extra, self._weights = uses.copy(), -demands, np.zeros(2 * len(demands))
        np.add.at(self._extra, types, counts * uses[owners])

    def run(
        self, cutoff: int, temperature: float, steps: int, seed: int
    ) -> tuple[Integers | None, int]:
        """Go on for so many steps. The uses of its cheapest cover up to `cutoff`, and the work."""
        cost = sum(
            c * n for c, n in zip(self._given[-1].tolist(), self._uses.tolist(), strict=True)
        )
        room = np.array([min(max(cutoff - cost, -LARGEST << 20), LARGEST << 20)])
        best = np.full(len(self._uses), -1)
        work = _multicover(
            *(len(self._extra), len(best), *self._given, self._uses, self._extra, self._weights),
            *(room, best, temperature, steps, seed),
        )
        return best if best[0] >= 0 else None, work or 0
