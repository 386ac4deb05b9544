"""Weights as rows of 64-bit words, one word for each number in a weight."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import repeat
from operator import itemgetter, or_
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.tracing.kinds import EXACT, INT_MAX, Kind, NotCompilable, kind_of_type
from fiwa_runtime.tracing.sandbox import is_named_tuple

Words: TypeAlias = NDArray[np.int64]
Weights: TypeAlias = Sequence[Any] | NDArray[Any]
"""A list of weights, or an array with a row of Python's numbers for each."""

_DTYPES = {"i1": np.bool_, "i64": np.int64, "double": np.float64}


class Column(NamedTuple):
    """The numbers at one place of many weights."""

    numbers: NDArray[Any]
    kind: Kind


class Shape:
    """How the numbers of a weight nest in tuples. A single number has no `cls` and no `parts`."""

    def __init__(self, weight: object) -> None:
        self.cls: Any = type(weight) if isinstance(weight, tuple) else None
        self.parts = [Shape(part) for part in weight] if isinstance(weight, tuple) else []
        self.width: int = sum(part.width for part in self.parts) if self.cls else 1
        if self.cls and not (self.parts and (self.cls is tuple or is_named_tuple(self.cls))):
            raise NotCompilable(f"{weight!r} is not a tuple or a named tuple of numbers")

    def build(self, numbers: Iterator[Any], class_for: Callable[[type], Any]) -> Any:
        """The weight that has the next numbers, with other classes in place of its own."""
        if not self.cls:
            return next(numbers)
        return tuple.__new__(class_for(self.cls), [x.build(numbers, class_for) for x in self.parts])

    def flatten(self, weight: Any, class_for: Callable[[type], Any]) -> list[Any]:
        """The numbers that `build` would make a weight from."""
        if not self.cls:
            return [weight]
        if type(weight) is not class_for(self.cls) or len(weight) != len(self.parts):
            raise NotCompilable(f"its result is not always {self}, as zero is")
        pairs = zip(self.parts, weight, strict=True)
        return [number for part, x in pairs for number in part.flatten(x, class_for)]

    def split(self, weights: Weights) -> list[Column]:
        """The numbers at each place of some weights."""
        if isinstance(weights, np.ndarray):
            if weights.dtype == object and weights.ndim == 1:
                return self.split(weights.tolist())
            if weights.shape[1:] != ((self.width,) if self.cls else ()) and len(weights):
                raise NotCompilable(f"the rows of the array are not each {self}, as zero is")
            return [_array_column(x) for x in weights.reshape(len(weights), self.width).T]
        if not self.cls:
            return [_list_column(weights)]
        if set(map(type, weights)) - {self.cls} or set(map(len, weights)) - {len(self.parts)}:
            raise NotCompilable(f"not every one is {self}, as zero is")
        places = (list(map(itemgetter(i), weights)) for i in range(len(self.parts)))
        return [column for x in self.parts for column in x.split(next(places))]

    def join(self, columns: Iterator[list[Any]]) -> list[Any]:
        """The weights that have the next columns."""
        if not self.cls:
            return next(columns)
        rows = zip(*[part.join(columns) for part in self.parts], strict=True)
        return list(rows if self.cls is tuple else map(partial(tuple.__new__, self.cls), rows))

    def array(self, columns: Iterator[NDArray[Any]]) -> NDArray[Any]:
        """The next columns as one array, which has fields unless they are all alike."""
        if not self.cls:
            return next(columns)
        parts = [part.array(columns) for part in self.parts]
        if not any(x.cls for x in self.parts) and len({x.dtype for x in parts}) == 1:
            return np.stack(parts, axis=1)
        names = getattr(self.cls, "_fields", [f"f{i}" for i in range(len(parts))])
        fields = dict(zip(names, parts, strict=True))
        records = np.empty(
            len(parts[0]), [(name, x.dtype, x.shape[1:]) for name, x in fields.items()]
        )
        for name, part in fields.items():
            records[name] = part
        return records

    def __str__(self) -> str:
        return f"a {self.cls.__name__} of {len(self.parts)}" if self.cls else "a number"


class Layout(NamedTuple):
    """All that it takes to read rows of words as weights."""

    shape: Shape
    kinds: list[Kind]

    def unpack(self, words: Words) -> list[Any]:
        """Python's weights. At a place where integers and floats mix, all come back as floats."""
        return self.shape.join(map(to_list, words.reshape(-1, self.shape.width).T, self.kinds))

    def columns(self, words: Words) -> NDArray[Any]:
        """An array of numbers, of rows for tuples of like numbers, or else of records."""
        return self.shape.array(map(to_numbers, words.reshape(-1, self.shape.width).T, self.kinds))


def to_words(columns: Sequence[Column], kinds: Sequence[Kind]) -> Words:
    """A row of words for each weight."""
    words = np.empty((len(columns[0].numbers), len(kinds)), np.int64)
    for place, ((numbers, given), kind) in enumerate(zip(columns, kinds, strict=True)):
        if (given | kind).machine_type != kind.machine_type or Kind.FLOAT in given & ~kind:
            raise NotCompilable("they are of another type than the weights that were compiled for")
        if kind.machine_type != "double":
            words[:, place] = numbers
            continue
        if numbers.dtype == np.int64:
            _require_exact(numbers)
        words.view(np.float64)[:, place] = numbers
    return words


def to_numbers(words: Words, kind: Kind) -> NDArray[Any]:
    """A column of words as numbers. Whole numbers are integers, unless there is an infinity."""
    if kind.machine_type != "double":
        return words.astype(_DTYPES[kind.machine_type], copy=False)
    floats = words.view(np.float64)
    whole = Kind.FLOAT not in kind and np.isfinite(floats).all()
    return floats.astype(np.int64 if whole else np.float64, copy=False)


def to_list(words: Words, kind: Kind) -> list[Any]:
    """A column of words as Python's numbers."""
    numbers = to_numbers(words, kind)
    if numbers.dtype == np.float64 and Kind.FLOAT not in kind:
        finite = np.isfinite(numbers)
        whole, numbers = numbers[finite].astype(np.int64), numbers.astype(object)
        numbers[finite] = whole
    return numbers.tolist()  # type: ignore[no-any-return]


def _list_column(values: Sequence[Any]) -> Column:
    kind = reduce(or_, map(kind_of_type, set(map(type, values))), Kind(0))
    try:
        numbers: NDArray[Any] = np.fromiter(values, _DTYPES[kind.machine_type], len(values))
    except OverflowError:
        raise NotCompilable("an integer has more than 64 bits") from None
    if Kind.FLOAT not in kind:
        return Column(numbers, kind)
    floats = numbers
    if kind.may_be_whole:
        is_float = np.fromiter(map(isinstance, values, repeat(float)), np.bool_, len(values))
        _require_exact(numbers[~is_float])
        floats = numbers[is_float]
    return Column(numbers, kind & ~Kind.FLOAT | _array_column(floats).kind)


def _array_column(numbers: NDArray[Any]) -> Column:
    if not len(numbers):
        return Column(np.empty(0, np.bool_), Kind(0))
    if numbers.dtype == object:
        return _list_column(numbers.tolist())
    if numbers.dtype.kind == "b":
        return Column(numbers, Kind.BOOL)
    if numbers.dtype.kind in "iu" and numbers.max() <= INT_MAX:
        return Column(numbers.astype(np.int64, copy=False), Kind.INT)
    if numbers.dtype.kind == "f" and numbers.itemsize <= 8:
        return Column(numbers, Kind.INFINITE if np.isinf(numbers).all() else Kind.FLOAT)
    raise NotCompilable(f"an array of {numbers.dtype} does not fit 64-bit integers or floats")


def _require_exact(whole: NDArray[Any]) -> None:
    if len(whole) and not (whole.min() > -EXACT and whole.max() < EXACT):
        raise NotCompilable("an integer of 2**53 or more is mixed with floats or infinities")
