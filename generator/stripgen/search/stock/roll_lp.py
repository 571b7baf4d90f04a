"""The LP over rolls, for any demands and any limits on the rolls that are opened."""

from collections.abc import Iterable, Sequence
from itertools import compress
from math import ceil

import numpy as np

from stripgen.problem.patterns import by_type, times_within
from stripgen.problem.plan import RollPattern
from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.generation import Relaxation, generate
from stripgen.search.colgen.lp import TOP_COST, Column, Lp, Optimum
from stripgen.search.colgen.master import Master
from stripgen.search.colgen.nodes import Node
from stripgen.search.kernel import Floats, Integers
from stripgen.search.stock.pricing import RollPricer

RollRelaxation = Relaxation[RollPattern, Duals]

# How many rolls are made proper in one round.
_REFILLS = 4
# An LP with more rows would take most of its time over the last thousandth of its value.
_LARGE = 600
# In a dive, this share of a long roll's cost is paid by the length. Else the LP would spend all the
# room in the rolls that it must open anyway, and leave none for rounding.
_THRIFT = 0.2


class RollLp(Master[RollPattern]):
    """Rows: each type, each supply's rolls, each long supply's length, and all short rolls.

    Columns: a shortfall for each type, an empty roll of each supply, and the patterns. A pattern of
    a long supply is one level, which takes length from its empty rolls.

    If `proper`, no pattern has more of a type than is wanted. That suits a dive. It makes pricing a
    heuristic, so the bound may then stay below the LP.
    """

    def __init__(self, pricer: RollPricer, centre: Floats, *, proper: bool = False) -> None:
        self.pricer, self.problem, self.proper = pricer, pricer.problem, proper
        supplies, types, unit = self.problem.supplies, len(centre), pricer.top / TOP_COST
        self._counts, self._high = slice(types, types + len(supplies)), float(pricer.highest)
        long = compress(range(len(supplies)), pricer.long)
        self._length_rows = {e: row for row, e in enumerate(long, self._counts.stop)}
        self._total_row = self._counts.stop + len(self._length_rows)
        none = np.zeros(self._total_row + 1)
        lp = Lp(none, none, pricer.effort)
        lp.append([([j], [1]) for j in range(types)], np.full(types, 50 * TOP_COST))
        empty: list[Column] = [([types + e, self._total_row], [1, 1]) for e in range(len(supplies))]
        for e, row in self._length_rows.items():
            if not self._endless(e):
                empty[e] = ([types + e, row], [1, -supplies[e].length / self._high])
        shifted = _THRIFT * proper * np.array(pricer.long)
        costs = np.array([float(each.cost) for each in supplies])
        self._rates = costs * shifted / [float(each.length) for each in supplies]
        lp.append(empty, costs * (1 - shifted) / unit)
        super().__init__(lp, unit, centre, 4 * self._counts.stop + 100)

    def column(self, pattern: RollPattern) -> tuple[Column, float]:
        e, cost = pattern.supply, self.problem.roll_cost(pattern)
        entries: dict[int, float] = {**by_type(pattern.pieces)}
        if e in self._length_rows:
            entries[self._length_rows[e]] = (used := self.problem.used(pattern)) / self._high
            cost += self._rates[e] * used - self.problem.supplies[e].cost
        else:
            entries[self._counts.start + e] = entries[self._total_row] = 1
        return (list(entries), list(entries.values())), cost

    def counts(self) -> Floats:
        opened = self.lp.values()[self._counts]
        for roll, use in self.uses().items():
            if not self.pricer.long[roll.supply]:
                opened[roll.supply] += use
            elif self._endless(roll.supply):
                # The LP does not pay for opening it, so it is only half open until that is decided.
                opened[roll.supply] = max(0.5, opened[roll.supply])
        return opened

    def add(self, patterns: Iterable[RollPattern]) -> None:
        """Of a long roll, the columns are its levels."""
        rolls = list(patterns)
        super().add(
            each
            for roll in rolls
            for each in (
                [RollPattern(roll.supply, {level: 1}) for level in roll.levels]
                if self.pricer.long[roll.supply]
                else [roll]
            )
        )
        self.effort.spend(20 * len(rolls))

    def relax(
        self,
        demands: Integers,
        node: Node,
        cutoff: int,
        until: float,
        *,
        taken: Sequence[int] = (),
        total: int | None = None,
    ) -> RollRelaxation:
        """Generate columns until more could not raise the bound by a step, or as `generate` says.

        For a dive: `taken` has the length that levels already take of each long supply's rolls,
        and `total` is the number of short rolls. The bounds take no account of either.
        """
        self._pose(demands, node, taken or [0] * len(node.most), total)
        pricer, round_up = self.pricer, self.problem.round_up

        def priced(
            values: Integers, optimum: Optimum, asked: Floats | None = None
        ) -> tuple[Duals, list[RollPattern]]:
            # No bound will pass the LP's value, and under a low cutoff a poor guess costs less.
            lower = min(cutoff, round_up(ceil(optimum.objective)))
            return pricer.price(values, demands, node, lower, asked)

        def price(
            duals: Floats, optimum: Optimum, smoothing: float
        ) -> tuple[Duals, list[RollPattern]]:
            values = pricer.scaled(duals)
            found, rolls = priced(values, optimum, self._asked(optimum) * (1 - 0.1 * smoothing))
            self.effort.spend(30 * len(rolls))
            if self.proper:
                rolls = self._made_proper(self.improving(rolls, optimum), values, demands)
            return found, rolls

        def enough(objective: float, best: Duals) -> bool:
            near = 2e-3 if self._counts.stop > _LARGE else 1e-9
            return not self.proper and round_up(best.bound) >= objective * (1 - near)

        best = None if self.proper else priced(pricer.scaled(self.centre), self.solve())[0]
        return generate(self, price, cutoff, until, enough=enough, best=best)

    def _made_proper(
        self, rolls: list[RollPattern], values: Integers, demands: Integers
    ) -> list[RollPattern]:
        left = demands.tolist()
        sound = [times_within(roll.pieces, left) > 0 for roll in rolls]
        others = [roll for roll, fine in zip(rolls, sound, strict=True) if not fine][:_REFILLS]
        return [*compress(rolls, sound), *(self.pricer.refill(r, values, demands) for r in others)]

    def _pose(self, demands: Integers, node: Node, taken: Sequence[int], total: int | None) -> None:
        room = [
            (np.inf if node.most[e] else 0) if self._endless(e) else -taken[e] / self._high
            for e in self._length_rows
        ]
        fewest, most = (0, np.inf) if total is None else (total, total)
        lower = (demands, node.least, np.full(len(room), -np.inf), [fewest])
        upper = (np.full(len(demands), np.inf), node.most, room, [most])
        self.lp.bound_rows(np.concatenate(lower), np.concatenate(upper))

    def _asked(self, optimum: Optimum) -> Floats:
        """What a roll must gain to improve the LP; a long one, for each unit of length."""
        costs = np.array([float(each.cost) for each in self.problem.supplies])
        asked: Floats = costs - optimum.duals[self._counts] - optimum.duals[self._total_row]
        for e, row in self._length_rows.items():
            asked[e] = self._rates[e] - optimum.duals[row] / self._high
        return asked

    def _endless(self, supply: int) -> bool:
        return self.problem.is_endless(self.problem.supplies[supply])
