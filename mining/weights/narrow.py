"""Floats of 16 or 32 bits, read as the numbers that their digits spell.

Widened bit by bit, a `float32` 0.7 is 0.699999988, which would miss a threshold of 0.7.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NARROW = frozenset({np.float16, np.float32})


def float_type(dtype: object) -> Callable[[float], Any]:
    """The type of the floats in an array or a column, given its `dtype` in any library."""
    if re.match(r"(sparse\[)?float(32|\[pyarrow)", name := str(dtype).lower()):
        return np.float32
    return np.float16 if re.match(r"(sparse\[)?(float16|halffloat)", name) else float


def as_spelt(value: Any, stored: Callable[[float], Any]) -> Any:
    """A cell of a column whose `float_type` is `stored`, after a library has widened it."""
    return _widened(stored(value)) if isinstance(value, float) else value


def is_narrow(values: object) -> bool:
    """Whether some values are an array or a column of narrow floats."""
    dtype: Any = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype):
        return dtype.type in _NARROW
    return dtype is not None and float_type(dtype) is not float


def widened_array(array: NDArray[Any]) -> NDArray[Any]:
    """An array with no narrow floats.

    >>> widened_array(np.array([0.7], np.float32)).tolist()
    [0.7]
    """
    if not is_narrow(array) or np.ma.is_masked(array):
        return array
    distinct, places = np.unique(np.asarray(array).ravel(), return_inverse=True)
    return distinct.astype(str).astype(np.float64)[places].reshape(array.shape)


def widened_list(values: list[Any]) -> list[Any]:
    """A list with no narrow floats, either as its entries or in the tuples that are its entries."""
    types = set(map(type, values))
    if types == {tuple}:
        types = set(map(type, chain.from_iterable(values)))
    return values if types.isdisjoint(_NARROW) else list(map(_widened, values))


def _widened(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_widened, value))
    return float(str(value)) if type(value) in _NARROW else value
