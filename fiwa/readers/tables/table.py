"""A table from any source, seen as its filled cells, so that sparse or ragged data stays small."""

from __future__ import annotations

import re
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.numbering import by_first_appearance, factorize
from fiwa.readers.reading import warn
from fiwa.readers.values import amount, hashable
from fiwa_runtime.errors import FiwaError, ParseError
from mining.data.arrays import Int64s, offsets_of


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
        are_apart = len(values) == len(codes)  # Then each value keeps its number.
        changed = self._replace(values=values, codes=self.codes if are_apart else codes[self.codes])
        return changed.where(changed.codes != values.index(None)) if None in values else changed

    def compact(self) -> Cells:
        """The same cells with each value in use listed once, in order of first appearance."""
        used, codes = by_first_appearance(self.codes, len(self.values))
        values, merged = factorize([self.values[code] for code in used.tolist()])
        return self._replace(
            values=values, codes=codes if len(values) == len(used) else merged[codes]
        )

    def offsets(self, size: int) -> Int64s:
        """Where the cells of each of `size` rows start, and where the last ones end."""
        return np.searchsorted(self.rows, np.arange(size + 1))

    def shown(self, at: int) -> str:
        """A cell's value, for a message."""
        return reprlib.repr(self.values[self.codes[at]])


def joined(parts: Sequence[Cells]) -> Cells:
    """The cells of some parts, end to end and so out of order. Each part keeps its own values."""
    values: list[Any] = []
    arrays = [(np.empty(0, np.int64),) * 3]
    for part in parts:
        arrays.append((part.codes + len(values), part.rows, part.columns))
        values += part.values
    return Cells(values, *map(np.concatenate, zip(*arrays, strict=True)))


def side_by_side(parts: Sequence[Cells], columns: Sequence[int]) -> Cells:
    """The cells of some columns that have one in every row, in order, with no need to sort."""
    codes = np.column_stack([part.codes for part in parts])
    codes += offsets_of([len(part.values) for part in parts])[:-1]
    values, rows = [value for part in parts for value in part.values], parts[0].rows
    return Cells(values, codes.ravel(), rows.repeat(len(parts)), np.tile(columns, len(rows)))


class Attribute(NamedTuple):
    """What a file's header declares of a column."""

    kind: str
    """One of "marks" (one-hot), "nominal", "list", "other" and "aside" (left out unless named)."""
    values: Sequence[str] = ()


def nominal(values: Sequence[str]) -> Attribute:
    """An attribute with some values. It is one-hot if they are 0 and 1, or one that means yes."""
    only_yes = len(values) == 1 and amount(values[0]) == 1
    return Attribute("marks" if only_yes or set(values) == {"0", "1"} else "nominal", values)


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
        self.row_names: NDArray[Any] | None = None
        """The ids of the rows, where the source keeps them outside the columns."""
        self.separator: str | None = None
        """What stands between the items in a cell, where the format says."""
        self.attributes: Sequence[Attribute] = ()
        """One for each column, where the format declares them."""

    @abstractmethod
    def head(self, column: int) -> list[Any]:
        """The values in a column's first rows, which cost little to look at."""

    @abstractmethod
    def _cells(self, columns: Sequence[int], zeros: bool) -> Cells: ...

    def cells(self, columns: Sequence[int], *, zeros: bool = True) -> Cells:
        """The filled cells of some columns. Unless `zeros`, 0 and False may be left out."""
        cells = self._cells(columns, zeros) if len(columns) else joined([])
        return cells.where(~cells.test(self.missing.__contains__)) if self.missing else cells

    def values(self, column: int, rows: Int64s) -> NDArray[np.object_]:
        """What some rows have in a column, with None for an empty cell."""
        cells, codes = self.cells([column]), np.full(self.size, -1)
        codes[cells.rows] = cells.codes
        return np.fromiter([*cells.values, None], object).take(codes[rows])

    def float_type(self, column: int) -> Callable[[float], Any]:
        """The type of a column's floats in the source, which may be narrower than Python's."""
        return float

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

    def name_of(self, column: int) -> Hashable:
        """A name by which `find` gives a column."""
        name = self.header[column]
        return name if name != "" and self.header.count(name) == 1 else str(column + 1)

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

    def refuse(self, cells: Cells, wrong: NDArray[np.bool_], cause: str) -> None:
        """An error that shows the first of some cells, if there is any."""
        if wrong.any():
            at = int(wrong.argmax())
            raise self.error(f"{cells.shown(at)} {cause}", cells.rows[at], cells.columns[at])

    def report(self, rows: NDArray[np.bool_], what: str) -> None:
        """A warning of what was done with some rows, if there are any."""
        if rows.any():
            first = self.place(int(rows.argmax()))
            warn(f"{self.name}: {what} ({rows.sum():,} in all, the first at {first})")


def fold(name: object) -> str:
    """A column's name without regard to case and spacing."""
    return " ".join(str(name).casefold().split())


def factorize_cells(cells: Sequence[Any]) -> tuple[list[Any], Int64s]:
    """`factorize`, for cells that may hold lists."""
    try:
        return factorize(cells)
    except TypeError:
        return factorize([hashable(cell) for cell in cells])
