"""Checking many weights at once: by their extremes, where `coerce` is known to allow a range."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int32s, Int64s
from mining.data.encoding import is_padding
from mining.weights.narrow import is_narrow, widened_array, widened_list
from semiring.instances.basic import Boolean
from semiring.instances.carriers import Interval, Whole
from semiring.instances.constructions import ProductSemiring
from semiring.instances.numeric import Log, Real
from semiring.protocol import Semiring

Values: TypeAlias = list[Any] | NDArray[Any]
"""Python's objects; or an array of numbers, in which a row stands for a tuple."""

_DTYPES = {bool: np.bool_, int: np.int64, float: np.float64}

_RANGES = {
    Whole.coerce: "bi",
    Boolean.coerce: "bi",
    Interval.coerce: "bif",
    Real.coerce: "bif",
    Log.coerce: "bif",
}
"""The methods that take all the numbers between two that they take, in these kinds of array."""


def coerced(values: Values, semiring: Semiring[Any]) -> Values:
    """`semiring.coerce` of each value. An error does not say which value it is about."""
    values = widened_list(values) if isinstance(values, list) else values
    method: Any = getattr(semiring.coerce, "__func__", None)
    if method is Semiring.coerce:
        if isinstance(values, list) or values.ndim == 1 or type(semiring.zero) is tuple:
            return values
        return list(map(getattr(semiring.zero, "_make", list), values.tolist()))
    if method is ProductSemiring.coerce:
        places = semiring.places  # type: ignore[attr-defined]
        if columns := _columns(values, len(places)):
            return _rows(list(map(coerced, columns, places)))
    elif method in _RANGES:
        numbers = as_numbers(values, mixed=method in (Real.coerce, Log.coerce))
        if numbers is not None and numbers.dtype.kind in _RANGES[method]:
            return in_range(numbers, semiring.coerce)
    return list(map(semiring.coerce, values if isinstance(values, list) else values.tolist()))


def in_range(numbers: NDArray[Any], coerce: Callable[[Any], Any]) -> NDArray[Any]:
    """Some numbers, if `coerce` takes their extremes, in the type that it makes of them."""
    ends = [numbers.min(), numbers.max()]
    if np.isinf(ends).any() and len(finite := numbers[np.isfinite(numbers)]):
        ends += [finite.min(), finite.max()]
    (kind,) = {type(coerce(end.item())) for end in ends}
    return numbers.astype(_DTYPES[kind], copy=False)


def as_numbers(values: Values, *, mixed: bool = False) -> NDArray[Any] | None:
    """A flat array, if there are values and all are of one type of number that fits a word.

    If `mixed`, integers among floats become floats.
    """
    if isinstance(values, np.ndarray):
        return values if values.ndim == 1 and len(values) else None
    types = set(map(type, values))
    if mixed and types and types <= {int, float, np.int64, np.float64}:
        types = {float}
    if len(types) != 1 or (dtype := _DTYPES.get(types.pop())) is None:
        return None
    try:
        return np.fromiter(values, dtype, len(values))
    except OverflowError:
        return None


def as_values(array: NDArray[Any]) -> Values:
    """A caller's array in the widest type of its numbers; or as a list, if that would not do."""
    array = widened_array(array)
    for dtype in _DTYPES.values():
        is_alike = (array.dtype.kind == "f") == (dtype is np.float64)
        if is_alike and np.can_cast(array.dtype, dtype) and not np.ma.is_masked(array):
            return np.asarray(array, dtype) if array.ndim <= 2 else array.tolist()
    return array.tolist()  # type: ignore[no-any-return]


def as_list(values: Values) -> list[Any]:
    """Python's objects."""
    if isinstance(values, list):
        return values
    return values.tolist() if values.ndim == 1 else list(map(tuple, values.tolist()))


def taken(values: Values, places: Int32s | Int64s) -> Values:
    """The values at some places."""
    if isinstance(values, list):
        if (numbers := as_numbers(values)) is None:
            return list(map(values.__getitem__, places.tolist()))
        values = numbers
    return np.take(values, places, axis=0)


def transaction_weights(
    weights: Iterable[Any], size: int, semiring: Semiring[Any], noun: str = "transaction"
) -> Values:
    """One checked weight for each of `size` transactions."""
    given = one_for_each(weights, size, "weights", noun)
    with suppress(FiwaError):
        return coerced(given, semiring)
    checked = []
    for index, weight in enumerate(unboxed(given)):
        try:
            checked.append(semiring.coerce(weight))
        except FiwaError as error:
            raise FiwaError(f"weights, at index {index}: {error}") from None
    return checked


def is_gap(value: Any) -> bool:
    """Whether a value stands for a missing one, as NaN and "?" do, and so is no outcome."""
    if isinstance(value, str):
        return value.strip().lower() in ("", "?", "na", "n/a", "#n/a", "nan", "null")
    return is_padding(value)


def unboxed(values: Any) -> Any:
    """An array of weights as lists of Python's numbers, and anything else as it is."""
    if isinstance(values, np.ndarray) or is_narrow(values):
        return widened_array(np.asanyarray(values)).tolist()
    return values


def one_for_each(values: Any, size: int, name: str, noun: str = "transaction") -> Values:
    """The entries of an argument that must have one for each of `size` transactions."""
    if isinstance(values, str | bytes | Mapping | Set) or not np.iterable(values):
        kind = type(values).__name__
        raise FiwaError(f"{name} must list one entry for each {noun}, not be a {kind}")
    dtype = getattr(values, "dtype", None)
    is_numeric = is_narrow(values) or (isinstance(dtype, np.dtype) and dtype.kind in "biuf")
    is_array = is_numeric or isinstance(values, np.ndarray)
    listed = as_values(np.asanyarray(values)) if is_array else list(islice(values, size + 1))
    if len(listed) != size:
        found = len(listed) if len(listed) < size else f"more than {size}"
        raise FiwaError(f"{name} has {found} entries for {size} {noun}s")
    return listed


def _columns(values: Values, width: int) -> list[Values] | None:
    if isinstance(values, np.ndarray):
        return list(values.T) if values.shape[1:] == (width,) else None
    if set(map(type, values)) <= {tuple, list} and set(map(len, values)) == {width}:
        return [list(map(itemgetter(place), values)) for place in range(width)]
    return None


def _rows(columns: list[Values]) -> Values:
    kinds = {x.dtype if isinstance(x, np.ndarray) and x.ndim == 1 else None for x in columns}
    if len(kinds) == 1 and kinds.pop() is not None:
        return np.column_stack(columns)
    return list(zip(*map(as_list, columns), strict=True))
