"""Records for kernels: named whole-number fields, which mypy checks and NumPy stores."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray


class Record:
    """A subclass lists its fields as annotations of `int`. It exists only inside `Records`."""


R = TypeVar("R", bound=Record)


class Records(Generic[R], np.ndarray[Any, Any]):
    """An array of records. `array[i].field` works in a kernel and in Python, and changes the array.

    >>> class Span(Record):
    ...     first: int
    ...     end: int
    >>> spans = records(Span, 2)
    >>> spans[1].end = 7
    >>> spans["end"].tolist()
    [0, 7]
    """

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __getitem__(self, key: int) -> R: ...
        @overload
        def __getitem__(self, key: str) -> NDArray[np.int64]: ...
        @overload
        def __getitem__(self, key: slice | NDArray[Any]) -> Records[R]: ...
        def __getitem__(self, key: Any) -> Any: ...


def dtype_of(kind: type[Record]) -> np.dtype[Any]:
    """How NumPy stores a record: one int64 for each field."""
    return np.dtype((np.record, [(field, np.int64) for field in kind.__annotations__]), align=True)


def records(kind: type[R], size: int) -> Records[R]:
    """So many records, with 0 in every field. `Records` is only their type for mypy."""
    return np.zeros(size, dtype_of(kind))  # type: ignore[return-value]
