"""Many weights in one array, which can be selected from and joined without knowing the semiring."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from operator import or_
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int32s, Int64Table
from fiwa_runtime.jit import worth_compiling
from fiwa_runtime.tracing.kinds import Kind, NotCompilable
from fiwa_runtime.tracing.layout import Column, Layout, Shape, to_numbers, to_words
from semiring.protocol import K


class Weights(Generic[K]):
    """A sequence of weights, of which the i-th is `table[places[i]]`, or `table[i]` without places.

    The table is an array of Python's objects. With a `layout` it is instead a table of words, as
    compiled code reads and writes them. It may have entries that no place names.
    """

    __slots__ = ("layout", "places", "table")

    def __init__(
        self, table: NDArray[Any], places: Int32s | None = None, layout: Layout | None = None
    ) -> None:
        self.table, self.places, self.layout = table, places, layout

    @staticmethod
    def of(values: Sequence[K], places: Int32s | None = None) -> Weights[K]:
        """Some weights, or those at some places among them. The places are not copied."""
        table = np.fromiter(values, object, len(values))
        if places is None:
            identities = np.fromiter(map(id, values), np.int64, len(values))
            _, firsts, inverse = np.unique(identities, return_index=True, return_inverse=True)
            if 2 * len(firsts) <= len(values):
                table, places = table[firsts], inverse.astype(np.int32)
        weights: Weights[K] = Weights(table, places)
        if worth_compiling(len(table)) and len(table):
            with suppress(NotCompilable):
                packed = weights.packed(Shape(table[0]))
                if all(kind in _UNMIXED for kind in packed.kinds):
                    return packed
        return weights

    @staticmethod
    def repeated(value: K, count: int) -> Weights[K]:
        """One weight so many times, which takes no memory."""
        return Weights(np.fromiter([value], object), np.broadcast_to(np.int32(0), count))

    def __len__(self) -> int:
        return len(self.table if self.places is None else self.places)

    def __getitem__(self, index: slice | NDArray[Any]) -> Weights[K]:
        """The weights in a slice, at some indexes, or under a mask."""
        if self.places is not None:
            return Weights(self.table, select(self.places, index), self.layout)
        return Weights(select(self.table, index), None, self.layout)

    def rows(self) -> NDArray[Any]:
        """The entry of the table for each weight."""
        return self.table if self.places is None else self.table.take(self.places, axis=0)

    def indexes(self) -> Int32s:
        """The place in the table of each weight."""
        return np.arange(len(self), dtype=np.int32) if self.places is None else self.places

    def tolist(self) -> list[K]:
        """Python's weights."""
        rows = self.rows()
        return self.layout.unpack(rows) if self.layout else rows.tolist()

    def used(self) -> tuple[Weights[K], Int32s]:
        """The entries of the table that some place names, and each weight's place among those."""
        if self.places is None:
            return self, self.indexes()
        named = np.zeros(len(self.table), np.bool_)
        named[self.places] = True
        numbers = np.cumsum(named, dtype=np.int32) - 1
        return Weights(self.table[named], None, self.layout), numbers.take(self.places)

    @property
    def kinds(self) -> list[Kind]:
        """The types that each word of a packed weight may have in Python."""
        assert self.layout is not None
        return self.layout.kinds

    def may_be_floats(self) -> bool:
        """Whether packed weights have finite floats among their words."""
        return len(self) > 0 and any(Kind.FLOAT in kind for kind in self.kinds)

    def packed(self, shape: Shape) -> Weights[K]:
        """The same weights with a table of words, or NotCompilable if they have no such form."""
        if self.layout:
            if _nesting(self.layout.shape) != _nesting(shape):
                raise NotCompilable(f"not every weight is {shape}")
            return self
        columns = shape.split(self.table.tolist())
        kinds = [column.kind for column in columns]
        return Weights(to_words(columns, kinds), self.places, Layout(shape, kinds))

    def table_in(self, kinds: list[Kind]) -> Int64Table:
        """The table of packed weights, in words of some kinds that are at least as wide."""
        pairs = zip(self.kinds, kinds, strict=True)
        if all(ours.machine_type == theirs.machine_type for ours, theirs in pairs):
            return self.table
        columns = map(Column, map(to_numbers, self.table.T, self.kinds), self.kinds)
        return to_words(list(columns), kinds)


_UNMIXED = (Kind.BOOL, Kind.INT, Kind.FLOAT)
"""Numbers of one of these kinds come back from their words with the type that they had."""


def _nesting(shape: Shape) -> tuple[Any, ...]:
    return shape.cls, *map(_nesting, shape.parts)


def select(array: NDArray[Any], index: slice | NDArray[Any]) -> NDArray[Any]:
    """`array[index]`, by the methods that NumPy does several times as fast."""
    if isinstance(index, slice):
        return array[index]
    return array.compress(index, axis=0) if index.dtype == np.bool_ else array.take(index, axis=0)


def common_kinds(parts: Iterable[Weights[Any]]) -> list[Kind]:
    """The kinds of words that can hold any of some packed weights."""
    return [reduce(or_, kinds) for kinds in zip(*(part.kinds for part in parts), strict=True)]


def joined(*parts: Weights[K]) -> Weights[K]:
    """Some weights, one sequence after another."""
    layout = next((part.layout for part in parts if part.layout), None)
    tables = [part.table for part in parts]
    if layout:
        try:
            packed = [part.packed(layout.shape) for part in parts]
            layout = Layout(layout.shape, common_kinds(packed))
            tables = [part.table_in(layout.kinds) for part in packed]
        except NotCompilable:
            lists = (Weights[K](part.table, None, part.layout).tolist() for part in parts)
            layout, tables = None, [np.fromiter(values, object) for values in lists]
    if 2 * sum(map(len, tables)) > sum(map(len, parts)):  # Places would save no memory.
        rows = [Weights[K](t, part.places).rows() for t, part in zip(tables, parts, strict=True)]
        return Weights(np.concatenate(rows), None, layout)
    offsets = np.cumsum([0, *map(len, tables[:-1])], dtype=np.int32)
    places = [part.indexes() + offset for part, offset in zip(parts, offsets, strict=True)]
    return Weights(np.concatenate(tables), np.concatenate(places), layout)
