"""Piece values in integers, and the exact bound that they give.

Give each piece a value π ≥ 0, and let V_k be the most that a level of tier k can hold. A plan's
height is then at least Σ π d + Σ (H_k − V_k), summed over its levels. The least that the second
sum can be, within limits on the level counts, is found level by level. All of it is done in
integers, so the bound holds whatever an LP solver made of π.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from stripgen.search.colgen.nodes import LevelNode
from stripgen.search.kernel import Floats, Integers


@dataclass(frozen=True)
class Duals:
    """A value for each type, and the bound `total` that they prove. Both are times `scale`."""

    scale: int | Fraction
    values: Integers
    total: int

    @property
    def bound(self) -> int:
        """The bound, rounded up."""
        return -(-self.total // self.scale)

    def beats(self, other: "Duals | None") -> bool:
        """Whether its bound is the higher, before rounding."""
        return other is None or self.total * other.scale > other.total * self.scale


@dataclass(frozen=True)
class LevelDuals(Duals):
    """For one node of level counts. `reduced_costs[k]` is H_k − V_k."""

    scale: int
    reduced_costs: list[int]

    @classmethod
    def of(
        cls, scale: int, values: Integers, earned: int, reduced_costs: list[int], node: LevelNode
    ) -> "LevelDuals":
        """For plans that are at least `earned` high, plus the reduced costs of their levels."""
        total = earned + sum(levels * loss for levels, _, _, loss in slots(reduced_costs, node))
        return cls(scale, values, total, reduced_costs)

    @property
    def piece_duals(self) -> Floats:
        """The values in units of height."""
        return self.values / self.scale

    def narrow(self, node: LevelNode, cutoff: int) -> LevelNode:
        """Reduced-cost fixing: the part of `node` that can hold a plan no higher than `cutoff`."""
        spare, every = cutoff * self.scale - self.total, [*self.reduced_costs, 0]
        if spare < 0:
            return LevelNode(node.most + 1, node.most)
        least, most = node.least.copy(), node.most.copy()
        placed = 0
        for levels, first, last, loss in slots(self.reduced_costs, node):
            able = [tier for tier in range(first, last + 1) if every[tier] - loss <= spare]
            most[: able[0]] = np.minimum(most[: able[0]], placed)
            placed += levels
            least[able[-1] :] = np.maximum(least[able[-1] :], placed)
        return LevelNode.of(least, most)


def slots(reduced_costs: Sequence[int], node: LevelNode) -> Iterator[tuple[int, int, int, int]]:
    """Number a plan's levels from the highest. The node leaves each a range of tiers.

    Yields runs of levels as (how many, first tier, last tier, least reduced cost). A last tier
    past the lowest means that the level may be left out, at no cost.
    """
    least, most = [*node.least.tolist(), int(node.most[-1])], node.most.tolist()
    every = [*reduced_costs, 0]
    window: deque[int] = deque()
    placed, first, last = 0, 0, -1
    while placed < most[-1]:
        while most[first] <= placed:
            first += 1
        while last < 0 or least[last] <= placed:
            last += 1
            while window and every[window[-1]] >= every[last]:
                window.pop()
            window.append(last)
        while window[0] < first:
            window.popleft()
        reached = min(most[first], least[last])
        yield reached - placed, first, last, every[window[0]]
        placed = reached
