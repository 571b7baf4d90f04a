"""Column generation: the one loop, for any master LP and any pricer."""

import math
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from stripgen.search.colgen.duals import Duals
from stripgen.search.colgen.lp import Optimum
from stripgen.search.colgen.master import Master, P
from stripgen.search.effort import SLICE, Effort
from stripgen.search.kernel import Floats

D = TypeVar("D", bound=Duals)
_Proof = TypeVar("_Proof", bound=Duals, covariant=True)

# Pricing looks so far from the LP's duals towards the best known ones (Wentges), to calm them.
# Where that finds no column, it tries the next of these.
SMOOTHING = (0.7, 0.35, 0.0)


class Pricing(Protocol[P, _Proof]):
    """The pricing problem of one node."""

    def __call__(
        self, duals: Floats, optimum: Optimum, smoothing: float
    ) -> tuple[_Proof | None, list[P]]:
        """The bound that `duals` prove, if any, and some patterns that gain under them."""


@dataclass(frozen=True)
class Relaxation(Generic[P, D]):
    """An LP's value and solution, and the `duals` of its best bound.

    It is not `settled` if it was left for lack of effort.
    """

    duals: D
    objective: float
    counts: Floats
    uses: Mapping[P, float]
    settled: bool = True


def generate(
    master: Master[P],
    price: Pricing[P, D],
    cutoff: float = math.inf,
    until: float = math.inf,
    *,
    enough: Callable[[float, D], bool] = lambda objective, duals: False,
    best: D | None = None,
) -> Relaxation[P, D]:
    """Until no column is left, the bound passes `cutoff`, or the effort reaches `until`.

    It also ends once the LP's value and the best duals are `enough`. `best` are the centre's.
    """
    centre = master.centre
    while True:
        optimum = master.solve()
        for smoothing in SMOOTHING:
            trial = smoothing * centre + (1 - smoothing) * optimum.duals[: len(centre)]
            found, offered = price(trial, optimum, smoothing)
            if found and found.beats(best):
                best, centre = found, trial
            assert best, "the first pricing must give a bound"
            if (patterns := master.improving(offered, optimum)) or best.bound > cutoff:
                break
        assert best
        settled = not patterns or best.bound > cutoff or enough(optimum.objective, best)
        ended = None
        if settled or master.effort.spent >= until:
            if best.bound <= cutoff:
                master.centre = centre
            ended = Relaxation(best, optimum.objective, master.counts(), master.uses(), settled)
        # The next call goes on from these columns, even if each has the effort for one round only.
        if not settled:
            master.shed()
            master.add(patterns)
        if ended:
            return ended


def in_slices(
    relax: Callable[[float], Relaxation[P, D]],
    effort: Effort,
    heard: Callable[[D], object] = lambda _: None,
) -> Generator[None, None, Relaxation[P, D]]:
    """Settle an LP, and give way to other work meanwhile. `relax` takes the effort to stop at."""
    while True:
        lp = relax(effort.spent + SLICE)
        heard(lp.duals)
        if lp.settled:
            return lp
        yield
