"""The arrays that kernels are given. An `NDArray` there has one dimension, and a table two."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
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

REUSED_BYTES = 31 * 2**20
"""Just under the largest block that glibc will take as its new threshold."""


@cache
def reuse_freed_memory() -> None:
    """Have the allocator keep the memory of freed arrays for later ones, up to about 60 MB.

    The first write to a fresh page costs more than most kernels spend on that page. glibc maps
    each large block afresh and unmaps it when it is freed, but once it has freed one, it serves
    all smaller blocks from its heap. So this frees one, which was never written. It changes
    nothing under another allocator, or if the user has set glibc's thresholds.
    """
    with suppress(MemoryError):
        np.empty(REUSED_BYTES, np.uint8)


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
