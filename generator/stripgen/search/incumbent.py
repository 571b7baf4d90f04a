"""The best plan and bound of one problem, which all parts of the search share."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from stripgen.problem.patterns import Levels, tally
from stripgen.problem.plan import Plan, levels_of, one_roll
from stripgen.problem.problem import Problem

_T = TypeVar("_T")


class Incumbent:
    """Plans get cheaper and bounds higher. `changed` is called after each step of either.

    `bound` may rest on a solver's word; `exact_bound` never does.
    """

    def __init__(self, problem: Problem, plan: Plan, changed: Callable[[], None] = lambda: None):
        self.problem, self.plan, self.changed = problem, plan, changed
        self.cost, self.rest = problem.cost(plan), problem.largest_rest(plan)
        self.bound = self.exact_bound = 0
        self._lock = threading.Lock()
        self._shared: WeakValueDictionary[type, Any] = WeakValueDictionary()

    @property
    def proved(self) -> bool:
        """Whether nothing is left to do."""
        return self.bound >= self.cost

    @property
    def cutoff(self) -> int:
        """The greatest cost that would be an improvement."""
        return self.cost - self.problem.step

    @property
    def levels(self) -> Levels:
        """The levels of the plan."""
        return levels_of(self.plan)

    def shared(self, own: _T) -> _T:
        """Of all that threads bring of one type, the first that is still in use."""
        with self._lock:
            first: _T = self._shared.setdefault(type(own), own)
        return first

    def offer(self, plan: Plan) -> bool:
        """Keep a valid plan if it is cheaper, or as cheap with a larger rest, and say so."""
        if (cost := self.problem.cost(plan)) > self.cost:
            return False
        rest = self.problem.largest_rest(plan)
        with self._lock:
            if (cost, -rest) >= (self.cost, -self.rest):
                return False
            self.plan, self.cost, self.rest = plan, cost, rest
        self.changed()
        return True

    def offer_levels(self, levels: Levels) -> bool:
        """The same, for the levels of one endless roll."""
        return self.offer(one_roll(levels))

    def exchange(self, old: Levels, new: Levels, source: Levels | None = None) -> None:
        """On one endless roll, offer the plan with `new` levels for `old`.

        If other work has changed those meanwhile, do so in the `source` that they came from.
        """
        for levels in (self.levels, source or {}):
            if all(levels.get(pattern, 0) >= repeat for pattern, repeat in old.items()):
                kept = [(pattern, n - old.get(pattern, 0)) for pattern, n in levels.items()]
                self.offer_levels(tally([*kept, *new.items()]))
                return

    def prove(self, bound: int, *, exact: bool = True) -> None:
        """Record that no plan is cheaper than `bound`."""
        bound = self.problem.round_up(bound)
        with self._lock:
            if bound <= (self.exact_bound if exact else self.bound):
                return
            self.bound = max(self.bound, bound)
            if exact:
                self.exact_bound = bound
        self.changed()
