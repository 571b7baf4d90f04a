"""What every search has, on one endless roll or from stock, and the switch for its methods."""

import os
from collections.abc import Callable, Iterator
from itertools import count

from stripgen.search.branch.models import Models
from stripgen.search.effort import Effort
from stripgen.search.incumbent import Incumbent

OFF_SWITCH = "STRIPGEN_OFF"
"""The environment variable that names methods to switch off, with commas between them."""

FEW_TYPES, MANY_TYPES = 250, 1_500
"""Up to the first number column generation leads, and past the second it is not tried."""

MOST_LP_TYPES = 6_000
"""Up to so many it is tried all the same, where levels hold few pieces."""

FEW_PIECES = 400
"""What moves single pieces takes no more than these."""

Steps = Callable[[Incumbent, Models | None], Iterator[None]]
"""A whole search in the same thread, for a method that searches another problem."""


def is_off(method: str) -> bool:
    """Whether the user has switched a method off."""
    return method in os.environ.get(OFF_SWITCH, "").split(",")


class Search:
    """One thread's work on one incumbent. One thread `leads`; the others look mostly for plans.

    It is `exhausted` once a solver has said all that it can.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        effort: Effort,
        seed: int = 0,
        models: Models | None = None,
        *,
        leads: bool = True,
    ) -> None:
        self.incumbent, self.problem, self.effort = incumbent, incumbent.problem, effort
        self.seed, self.models, self.leads = seed, models, leads
        self.seeds, self.exhausted = count(seed << 32), False
        effort.spend(2_000 + 10 * (len(self.problem.types) + len(self.problem.supplies)))
        incumbent.prove(self.first_bound())

    def first_bound(self) -> int:
        """The bound that needs no LP."""
        raise NotImplementedError

    def prove(self, bound: int) -> None:
        """Record a bound on the plans that are cheaper than the best."""
        self.incumbent.prove(min(bound, self.incumbent.cost))
