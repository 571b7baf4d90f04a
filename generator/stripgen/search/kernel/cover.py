"""The cheapest vertex cover of the heights, with the levels that unused heights force on others."""

from collections.abc import Mapping

import numpy as np

from stripgen.search.kernel.binding import INTEGER, Integers, array, bind, require, within

MOST_TIERS, LARGEST = 1_024, 1 << 40

_WRITTEN = array(written=True)
_search = bind(
    "search_covers",
    *(INTEGER, array(), array(np.uint8), array(), array(), INTEGER, *[_WRITTEN] * 6, INTEGER),
)
_walk = bind("walk_covers", INTEGER, *[array()] * 4, _WRITTEN, INTEGER, INTEGER)


class Covers:
    """`loads` has the width that each tier must take. If tier a is unused, b takes `links[a, b]`.

    Tiers with few and low neighbours should come first. `used` marks the last cover found.
    """

    def __init__(
        self, heights: Integers, loads: Integers, links: Mapping[tuple[int, int], int], roll: int
    ) -> None:
        tiers, words = len(heights), -(-len(heights) // 64)
        rows = np.array([(*pair, width) for pair, width in sorted(links.items())], np.int64)
        require(0 < tiers <= MOST_TIERS and len(loads) == tiers and len(rows), "few tiers")
        require(within(rows[:, :2], 0, tiers - 1), "links between the tiers")
        require(all(a != b and (b, a) in links for a, b in links), "links that go both ways")
        require(within(heights, 1, LARGEST) and 0 < roll <= LARGEST, "sizes within 40 bits")
        widths = [*loads.tolist(), *links.values()]
        require(min(widths) >= 0 and sum(widths) <= roll << 20, "few levels")
        joined = np.zeros((tiers, 64 * words), np.uint8)
        joined[rows[:, 0], rows[:, 1]] = 1
        neighbours = np.packbits(joined, bitorder="little")
        starts = np.searchsorted(rows[:, 0], np.arange(tiers + 1))
        self._graph = (tiers, heights, neighbours, starts, rows[:, 1:].ravel(), roll, loads.copy())
        self._stack = [np.empty((tiers + 1) * each, np.int64) for each in (words, 3, 2 * tiers)]
        self._progress, self.used = np.array([-1, 0, 0]), np.ones(tiers, np.int64)

    def search(self, cutoff: int, work: int) -> tuple[int | None, int]:
        """Begin a search for covers up to `cutoff`, or go on with it. Also returns the work done.

        Once it has ended, it gives the least cost of a cover, or `cutoff + 1` if that is less.
        """
        if self._progress[0] < 0:
            self._progress[1] = cutoff
        ended = _search(*self._graph, *self._stack, self.used, self._progress, work)
        _, lowered, done = self._progress.tolist()
        return lowered + 1 if ended else None, done

    def walk(self, steps: int, seed: int) -> None:
        """Not during a search: move `used` to the lightest cover on a walk of so many steps."""
        tiers, heights, _, starts, links, _, loads = self._graph
        _walk(tiers, heights, starts, links, loads, self.used, steps, seed)

    @property
    def cutoff(self) -> int:
        """Of the search at hand: one less than the cheapest cover, if it has found any."""
        return int(self._progress[1])
