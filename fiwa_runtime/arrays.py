"""The arrays that kernels are given. An `NDArray` there has one dimension, and a table two."""

from __future__ import annotations

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = TypeVar("Array", bound=NDArray[Any])

Int32s: TypeAlias = NDArray[np.int32]
Int64s: TypeAlias = NDArray[np.int64]
Int32Table: TypeAlias = np.ndarray[tuple[int, int], np.dtype[np.int32]]
Int64Table: TypeAlias = np.ndarray[tuple[int, int], np.dtype[np.int64]]

_LINE = 8
"""The words in a cache line."""


def with_room(array: Array, size: int, fill: float | None = 0) -> Array:
    """The array if it has this size; or else a copy of twice the size, padded with `fill`.

    With None the new places hold anything, and take no memory until they are written.
    """
    if len(array) >= size:
        return array
    longer = (np.zeros if fill == 0 else np.empty)((2 * size, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    if fill:
        longer[len(array) :] = fill
    return longer  # type: ignore[return-value]


def aligned_zeros(rows: int, width: int) -> Int64Table:
    """A table that starts on a cache line. A vector that straddles two is slow to update."""
    words = np.zeros(rows * width + _LINE, np.int64)
    return words[-words.ctypes.data // 8 % _LINE :][: rows * width].reshape(rows, width)
