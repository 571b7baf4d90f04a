"""A linear program that is kept in HiGHS, and grown in place between solves."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import highspy
import numpy as np

from stripgen.search.effort import Effort, OutOfTimeError
from stripgen.search.kernel import Floats, Integers

_PRIMAL, _DUAL = 4, 1

# With more rows than these, the dual method can stall for many seconds if it starts from nothing.
# A change to the interior point method in mid-solve led to crashes with HiGHS 1.16.
_LARGE = 800

TOP_COST = 100.0
"""An LP's costs are scaled so that its dearest column costs this much."""

Column: TypeAlias = tuple[Sequence[int], Sequence[float]]
"""The rows in which a column has entries, and those entries."""


class LpFailureError(Exception):
    """HiGHS could not solve the LP. Nothing proved so far rests on it."""


class Optimum(NamedTuple):
    """An LP's value, and the dual of each row."""

    objective: float
    duals: Floats


class Lp:
    """Minimises over columns that are at least 0. Each row lies from `lower` to `upper`."""

    def __init__(self, lower: Floats, upper: Floats, effort: Effort) -> None:
        self.effort, self._rows = effort, len(lower)
        self._strategy = _PRIMAL
        self._solution: Any = None
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("presolve", "off"),
            ("simplex_scale_strategy", 0),
            ("dual_feasibility_tolerance", 1e-8),
        ):
            self._highs.setOptionValue(option, value)
        none = np.zeros(0, dtype=np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))

    @property
    def columns(self) -> int:
        """How many it has."""
        return int(self._highs.getNumCol())

    def append(self, columns: Sequence[Column], costs: Floats) -> None:
        """Add columns after the last."""
        starts: list[int] = []
        rows: list[int] = []
        entries: list[float] = []
        for own_rows, own_entries in columns:
            starts.append(len(rows))
            rows += own_rows
            entries += own_entries
        self._highs.addCols(
            len(columns),
            costs,
            np.zeros(len(columns)),
            np.full(len(columns), np.inf),
            len(rows),
            np.array(starts, np.int32),
            np.array(rows, np.int32),
            np.array(entries, np.float64),
        )

    def delete(self, columns: Integers) -> None:
        """Remove columns. Those after them move up."""
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def bound_rows(self, lower: Floats, upper: Floats) -> None:
        """Set the bounds of the first rows."""
        rows = np.arange(len(lower), dtype=np.int32)
        self._highs.changeRowsBounds(len(rows), rows, lower, upper)
        self._strategy = _DUAL

    def bound_columns(self, lower: Floats, upper: Floats) -> None:
        """Set the bounds of the first columns."""
        columns = np.arange(len(lower), dtype=np.int32)
        self._highs.changeColsBounds(len(columns), columns, lower, upper)
        self._strategy = _DUAL

    def set_costs(self, first: int, costs: Floats) -> None:
        """Of the columns from `first` on."""
        columns = np.arange(first, first + len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(columns), columns, costs)

    def solve(self) -> Optimum:
        """Solve again from the last basis."""
        highs = self._highs
        cold = self._solution is None and self._rows > _LARGE
        highs.setOptionValue("simplex_strategy", _PRIMAL if cold else self._strategy)
        self._strategy = _PRIMAL
        for _ in range(2):
            # HiGHS counts its limit over all the runs of one object.
            seconds = max(0.0, self.effort.seconds_left())
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kTimeLimit:
                raise OutOfTimeError
            if status == highspy.HighsModelStatus.kOptimal:
                break
            # It may have failed because this thread's pool was made for another number of threads.
            highspy.Highs.resetGlobalScheduler(True)
            highs.clearSolver()
            highs.setOptionValue("simplex_strategy", _DUAL)
        else:
            raise LpFailureError(highs.modelStatusToString(status))
        info, self._solution = highs.getInfo(), highs.getSolution()
        size = highs.getNumNz() + 10 * self._rows
        self.effort.spend(200 + size * (0.08 + 0.007 * info.simplex_iteration_count))
        return Optimum(info.objective_function_value, np.array(self._solution.row_dual))

    def values(self) -> Floats:
        """After a solve: each column's value."""
        return np.array(self._solution.col_value)

    def reduced_costs(self) -> Floats:
        """After a solve: each column's reduced cost."""
        return np.array(self._solution.col_dual)
