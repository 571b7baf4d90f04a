"""The boundary to C. An array of the wrong type, layout or length is an error here."""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from stripgen.problem.patterns import Pattern
from stripgen.system.kernels import library

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Table = NDArray[np.void]

INTEGER = ctypes.c_int64
COUNTER = ctypes.POINTER(INTEGER)

_NO_MEMORY, _TOO_MANY, _WRONG = -1, -2, -3


def array(dtype: DTypeLike = np.int64, *, written: bool = False) -> Any:
    """The type of an argument that C takes as a pointer to a row of `dtype`."""
    flags: Any = "C_CONTIGUOUS,ALIGNED" + ",WRITEABLE" * written
    return np.ctypeslib.ndpointer(np.dtype(dtype), ndim=1, flags=flags)


def struct(*names: str) -> np.dtype[np.void]:
    """The dtype of a C struct of 64-bit integers."""
    return np.dtype([(name, np.int64) for name in names])


def table(dtype: np.dtype[np.void], **columns: ArrayLike) -> Table:
    """Structs from one column for each field. The first column sets the length."""
    require(tuple(columns) == dtype.names, "a column for each field, in order")
    rows = np.empty(np.size(next(iter(columns.values()))), dtype)
    for name, column in columns.items():
        np.copyto(rows[name], column, casting="safe")
    return rows


def require(condition: object, what: str) -> None:
    """Raise unless an argument is as a kernel needs it."""
    if not condition:
        raise ValueError(f"the kernel needs {what}")


def within(values: Integers, low: int, high: int) -> bool:
    """Whether all values are from `low` to `high`."""
    return not len(values) or bool(low <= values.min() and values.max() <= high)


def bind(name: str, *types: Any) -> Callable[..., int | None]:
    """The C function of that name. It returns a count, or None if it ran out of room or work."""

    @cache
    def function() -> Any:
        return ctypes.CFUNCTYPE(INTEGER, *types)((name, library()))

    def call(*arguments: object) -> int | None:
        require(len(arguments) == len(types), f"{len(types)} arguments")
        returned: int = function()(*arguments)
        if returned == _NO_MEMORY:
            raise MemoryError
        require(returned != _WRONG, "numbers within its ranges")
        return None if returned == _TOO_MANY else returned

    return call


class Rows:
    """Room for the levels that a kernel writes, as compressed rows of (member, count)."""

    TYPES = (INTEGER, array(written=True), INTEGER, array(written=True), array(written=True))

    def __init__(self, rows: int, members: int) -> None:
        self.room = rows
        self._starts = np.zeros(rows + 1, dtype=np.int64)
        self._members, self._counts = np.empty((2, members), dtype=np.int64)

    def arguments(self, most: int | None = None) -> tuple[object, ...]:
        """As C takes them, for up to `most` rows."""
        room = self.room if most is None else min(most, self.room)
        return room, self._starts, len(self._members), self._members, self._counts

    def row(self, ids: Integers, row: int) -> Iterator[tuple[int, int]]:
        """One row's pairs, with each member m as the shape `ids[m]`."""
        span = slice(self._starts[row], self._starts[row + 1])
        return zip(ids[self._members[span]].tolist(), self._counts[span].tolist(), strict=True)

    def patterns(self, ids: Integers, rows: Sequence[int]) -> list[Pattern]:
        """Some of the rows, with each member m as the shape `ids[m]`."""
        if not rows:
            return []
        starts = self._starts[: max(rows) + 2].tolist()
        shapes, counts = ids[self._members[: starts[-1]]], self._counts[: starts[-1]]
        pairs = list(zip(shapes.tolist(), counts.tolist(), strict=True))
        return [tuple(sorted(pairs[starts[row] : starts[row + 1]])) for row in rows]
