"""A table from any source, seen as its filled cells, so that sparse or ragged data stays small."""

from __future__ import annotations

import re
import reprlib
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s
from semiring.errors import FiwaError, ParseError


class Listed(tuple[Any, ...]):
    """The value of a cell that holds a list or a set of items. A plain tuple may be one item."""


class Cells(NamedTuple):
    """The cell in row `rows[i]` and column `columns[i]` holds `values[codes[i]]`.

    Rows rise, and columns rise within a row. `values` may hold some that no cell uses, and equal
    ones for different columns.
    """

    values: Sequence[Any]
    codes: Int64s
    rows: Int64s
    columns: Int64s

    def where(self, kept: NDArray[Any]) -> Cells:
        """Some of the cells, by a mask or by their positions."""
        return Cells(self.values, self.codes[kept], self.rows[kept], self.columns[kept])

    def test(self, predicate: Callable[[Any], object]) -> NDArray[np.bool_]:
        """For each cell, whether its value passes a test. Each value is tested once."""
        passed = np.fromiter(map(bool, map(predicate, self.values)), np.bool_, len(self.values))
        return passed[self.codes]

    def map(self, function: Callable[[Any], Hashable]) -> Cells:
        """The cells with their values changed, less those that become None."""
        values, codes = factorize([function(value) for value in self.values])
        changed = self._replace(values=values, codes=codes[self.codes])
        return changed.where(changed.codes != values.index(None)) if None in values else changed

    def compact(self) -> Cells:
        """The same cells with each value in use listed once, in order of first appearance."""
        used, codes = by_first_appearance(self.codes, len(self.values))
        values, merged = factorize([self.values[code] for code in used.tolist()])
        return self._replace(values=values, codes=merged[codes])

    def shown(self, at: int) -> str:
        """A cell's value, for a message."""
        return reprlib.repr(self.values[self.codes[at]])


class Table(ABC):
    """Rows and named columns. Where a file has no header, the names are "1", "2" and so on."""

    def __init__(self, name: str, header: Sequence[Hashable], size: int) -> None:
        self.name = name
        self.header = tuple(header)
        self.size = size
        self.has_header = True
        self.missing: Collection[Hashable] = ()
        """Values that stand for an empty cell."""
        self.blank: Int64s | None = None
        """For each blank row of a text file or a sheet, how many of the table's rows precede it."""

    @abstractmethod
    def _cells(self, columns: Sequence[int], zeros: bool) -> Cells: ...

    def cells(self, columns: Sequence[int], *, zeros: bool = True) -> Cells:
        """The filled cells of some columns. Unless `zeros`, 0 and False may be left out."""
        cells = self._cells(columns, zeros)
        return cells.where(~cells.test(self.missing.__contains__)) if self.missing else cells

    def find(self, name: Hashable) -> int:
        """The position of the column with a name, in any case; or of the third one for "3"."""
        found = [n for n, label in enumerate(self.header) if label == name]
        found = found or [n for n, label in enumerate(self.header) if fold(label) == fold(name)]
        if not found and isinstance(name, str) and re.fullmatch("[1-9][0-9]{0,8}", name):
            found = [int(name) - 1] * (int(name) <= len(self.header))
        if len(found) != 1:
            how_many = "more than one column" if found else "no column"
            raise FiwaError(f"{self.name} has {how_many} {name!r}: it has {self.listing()}")
        return found[0]

    def listing(self) -> str:
        """The columns' names, for a message."""
        names = ", ".join(map(reprlib.repr, self.header[:12]))
        return f"the columns {names}{', …' * (len(self.header) > 12)}" if names else "no columns"

    def place(self, row: int) -> str:
        """Where a row is, in the terms of its source."""
        return f"row {row} (from 0)"

    def error(self, message: str, row: int, column: int | None = None) -> ParseError:
        """An error to raise, which names the source, the row and the column."""
        within = "" if column is None else f", column {self.header[column]!r}"
        return ParseError(f"{self.name}, {self.place(int(row))}{within}: {message}")


def fold(name: object) -> str:
    """A column's name without regard to case and spacing."""
    return " ".join(str(name).casefold().split())


def factorize(cells: Sequence[Hashable]) -> tuple[list[Any], Int64s]:
    """The distinct values in order of first appearance, and the number of each cell's value.

    >>> factorize("abab")
    (['a', 'b'], array([0, 1, 0, 1]))
    """
    numbers: defaultdict[Hashable, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
    return list(numbers), codes


def by_first_appearance(keys: Int64s, bound: int) -> tuple[Int64s, Int64s]:
    """What `factorize` does, for an array of numbers from 0 to below `bound`."""
    if bound > 4 * len(keys) + 2**16:
        distinct, keys = np.unique(keys, return_inverse=True)
        used, codes = by_first_appearance(keys, len(distinct))
        return distinct[used], codes
    first = np.full(bound, len(keys), np.int64)
    np.minimum.at(first, keys, np.arange(len(keys)))
    used = keys[np.sort(first[first < len(keys)])]
    first[used] = np.arange(len(used))
    return used, first[keys]
