"""A node of a tree: the plans whose counts, of rolls or of levels, lie between limits."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from stripgen.problem.problem import Problem
from stripgen.search.kernel import Floats, Integers
from stripgen.search.kernel.cutting import Basis, Origin, Span

_NO_ORIGIN = Origin()


@dataclass(frozen=True)
class Node:
    """The plans with each count k from `least[k]` to `most[k]`."""

    least: Integers
    most: Integers

    @classmethod
    def of(cls, least: Integers, most: Integers) -> Self:
        """With whatever else these limits imply."""
        return cls(least, most)

    @property
    def empty(self) -> bool:
        """Whether the limits contradict each other."""
        return bool((self.least > self.most).any())

    def split(self, k: int, count: int) -> tuple[Self, Self]:
        """The plans in which count k is at most `count`, and those in which it is more."""
        least, most = self.least.copy(), self.most.copy()
        most[k], least[k] = min(most[k], count), max(least[k], count + 1)
        return self.of(self.least, most), self.of(least, self.most)


@dataclass(frozen=True)
class LevelNode(Node):
    """Count k is that of the levels in tier k or above, so the counts rise with k.

    Only the LP with cuts heeds its `spans` and its `origin`, and starts from its `basis`.
    """

    spans: tuple[Span, ...] = ()
    origin: Origin = _NO_ORIGIN
    basis: Basis | None = None

    @classmethod
    def of(cls, least: Integers, most: Integers) -> Self:
        lowest = np.maximum.accumulate(np.maximum(least, 0))
        return cls(lowest, np.minimum.accumulate(most[::-1])[::-1])

    def split(self, k: int, count: int) -> tuple[Self, Self]:
        least, most = self.least.copy(), self.most.copy()
        np.minimum(most[: k + 1], count, out=most[: k + 1])
        np.maximum(least[k:], count + 1, out=least[k:])
        return self._part(self.least, most), self._part(least, self.most)

    def split_pieces(self, item_type: int, demand: int, k: int, count: int) -> list[Self]:
        """The plans with at most `count` of a type's pieces in tier k or above, and with more."""
        spans = Span(item_type, k, False, count), Span(item_type, k, True, demand - count - 1)
        return [self._part(self.least, self.most, span) for span in spans]

    def _part(self, least: Integers, most: Integers, *spans: Span) -> Self:
        return type(self)(least, most, self.spans + spans, basis=self.basis)


def any_rolls(problem: Problem) -> Node:
    """All plans, where count k is that of the rolls that they open of supply k."""
    most = np.array([supply.quantity for supply in problem.supplies], dtype=np.int64)
    return Node(np.zeros_like(most), most)


def fractional(counts: Floats) -> Integers:
    """Where an LP's count is not whole."""
    return np.flatnonzero(counts - np.floor(counts + 1e-6) > 1e-5)


def tier_to_split(counts: Floats, rises: Integers) -> tuple[int, int] | None:
    """The tier whose count moves the most height if rounded up and down, and its floor."""
    if not len(tiers := fractional(counts)):
        return None
    floors = np.floor(counts[tiers] + 1e-6)
    above, lower = counts - floors[:, np.newaxis], np.arange(len(counts)) - tiers[:, np.newaxis]
    up = (np.maximum(0, 1 - above) * (lower >= 0) * rises).sum(axis=1)
    down = (np.maximum(0, above) * (lower <= 0) * rises).sum(axis=1)
    best = np.argmax(up * down)
    return int(tiers[best]), int(floors[best])
