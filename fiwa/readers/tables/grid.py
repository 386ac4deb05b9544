"""A table held as Python values: the rows of a delimited file, a sheet, JSON records or lists."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.numbering import factorize
from fiwa.readers.tables.table import Cells, Table, factorize_cells
from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import hashable, tidy
from mining.data.arrays import Int64s, offsets_of


class Grid(Table):
    """Rows of any length, laid end to end, with no header until `with_header` takes one.

    `labels` has each row's number in the source, where it is a `unit`: a line, say. A cell's column
    is its position in its row, unless `columns` says otherwise.
    """

    def __init__(
        self,
        name: str,
        cells: Sequence[Any],
        lengths: Sequence[int],
        labels: Sequence[int],
        unit: str,
        columns: Sequence[int] | None = None,
    ) -> None:
        self._raw = np.fromiter(cells, object, len(cells))  # flat, even if cells are tuples
        self._offsets = offsets_of(lengths)
        self._rows = np.repeat(np.arange(len(lengths)), lengths)
        if columns is None:
            self._columns = np.arange(len(cells)) - self._offsets[self._rows]
            self._drop_empty_margin()
        else:
            self._columns = np.array(columns, np.int64)
        self._unit = unit
        self._found: dict[int | None, Cells] = {}  # for a column or for all; shared with copies
        self._kept = np.arange(len(lengths))
        self._labels = np.array(labels, np.int64)
        self._width = int(self._columns.max(initial=-1)) + 1
        super().__init__(name, [str(n + 1) for n in range(self._width)], len(lengths))
        self.has_header = False
        self.repeats = 0
        """How many rows were left out for repeating the header."""
        self.clean: Callable[[Any], Hashable] = tidy

    @classmethod
    def from_rows(cls, name: str, rows: Sequence[Sequence[Any]], unit: str, first: int) -> Grid:
        """The grid of some rows, which the source numbers from `first`."""
        cells = [cell for row in rows for cell in row]
        return cls(name, cells, [len(row) for row in rows], range(first, first + len(rows)), unit)

    @classmethod
    def from_lines(
        cls, source: Source, skip: int, split: Callable[[str], Sequence[Any] | None]
    ) -> Grid:
        """The grid of a text file. `split` gives a line's cells: [] to pass it, None to refuse."""
        cells, lengths, labels, blank = list[Any](), list[int](), list[int](), list[int]()
        for number, line in islice(source.lines(growth=40), min(skip, sys.maxsize), None):
            if not (line := line.strip()):
                blank.append(len(lengths))
            elif (row := split(line)) is None:
                advice = "correct it, or name the delimiter= if these are plain cells"
                raise source.error(f"{line[:40]!r} is unlike the lines above: {advice}", number)
            elif row:
                cells += row
                lengths.append(len(row))
                labels.append(number)
        grid = cls(source.name, cells, lengths, labels, "line")
        grid.blank = np.array(blank, np.int64)
        return grid

    @classmethod
    def from_records(
        cls, name: str, records: Sequence[Mapping[Any, Any]], labels: Sequence[int], unit: str
    ) -> Grid:
        """The grid that has a column for each key."""
        header, columns = factorize([key for record in records for key in record])
        cells = [cell for record in records for cell in record.values()]
        grid = cls(name, cells, [len(record) for record in records], labels, unit, columns.tolist())
        return grid.named(header)

    def row(self, row: int) -> list[Any]:
        """A row's values, with None for an empty cell, up to its last filled one."""
        start, end = self._offsets[self._kept[row] : self._kept[row] + 2]
        values = [self.clean(hashable(cell)) for cell in self._raw[start:end]]
        while values and values[-1] is None:
            values.pop()
        return values

    def head(self, column: int) -> list[Any]:
        is_head = np.bincount(self._kept[:HEAD]) > 0
        span = slice(self._offsets[len(is_head)])
        cells = self._raw[span][(self._columns[span] == column) & is_head[self._rows[span]]]
        return [value for cell in cells if (value := self.clean(hashable(cell))) is not None]

    def values(self, column: int, rows: Int64s) -> NDArray[np.object_]:
        if self._found.keys() & {None, column} or self.missing:
            return super().values(column, rows)
        # Numbering a column's values is slow where they all differ, as ids do.
        values, at = np.full(len(self._labels), None), np.flatnonzero(self._columns == column)
        cells = map(self.clean, map(hashable, self._raw[at].tolist()))
        values[self._rows[at]] = np.fromiter(cells, object, len(at))
        return values[self._kept[rows]]

    @property
    def labels(self) -> Int64s:
        """The source's number for each row."""
        return self._labels[self._kept]

    @property
    def lengths(self) -> Int64s:
        """How many cells each row has, empty ones included."""
        return np.diff(self._offsets)[self._kept]

    def keep(self, rows: slice | list[int] | NDArray[Any]) -> Grid:
        """Some of the rows."""
        grid = copy(self)
        grid._kept = self._kept[rows]
        grid.size = len(grid._kept)
        grid.row_names = None if self.row_names is None else self.row_names[rows]
        if self.blank is not None:
            grid.blank = np.searchsorted(np.arange(self.size)[rows], self.blank)
        return grid

    def below(self, row: int) -> Grid:
        """The rows below one. Blank rows above it go with it."""
        grid = self.keep(slice(row + 1, None))
        if self.blank is not None:
            grid.blank = self.blank[self.blank > row] - (row + 1)
        return grid

    def named(self, header: Sequence[Hashable]) -> Grid:
        """The same rows under a header. Columns beyond it have the empty name."""
        grid = copy(self)
        grid.header = (*header, *[""] * (self._width - len(header)))
        grid.has_header = True
        return grid

    def with_header(self, row: int = 0) -> Grid:
        """The rows below one, which names their columns. Any that repeat it are left out."""
        names = self.row(row)
        body = self.below(row).named(["" if n is None else n for n in names])
        return body.without_repeats(names)

    def without_repeats(self, header: list[Any]) -> Grid:
        """The rows but for a header, which files that were joined end to end have again.

        If most of the names occur in other rows too, a row that has them all is data.
        """
        names = [name or None for name in header]
        while names and names[-1] is None:
            names.pop()
        if len(names) < 2 or not isinstance(names[-1], str) or names[-1] in ("0", "1"):
            return self
        long_enough = np.flatnonzero(self.lengths >= len(names))
        ends = self._raw[self._offsets[self._kept[long_enough]] + len(names) - 1].tolist()
        alike = (
            n for n, cell in enumerate(ends) if type(cell) is str and cell.strip() == names[-1]
        )
        repeats = [long_enough[n] for n in alike if self.row(long_enough[n]) == names]
        if not repeats:
            return self
        rest = self.keep(np.delete(np.arange(self.size), repeats))
        rest.repeats = len(repeats)
        cells = rest.cells(range(names[0] is None, len(self.header)))  # but for rows' numbers
        are_values = set(names) & set(cells.compact().values)
        return self if 2 * len(are_values) > len(names) else rest

    def place(self, row: int) -> str:
        return f"{self._unit} {self._labels[self._kept[row]]}"

    def _drop_empty_margin(self) -> None:
        """Forget the columns to the right of the last one that holds anything."""

        def is_filled(cell: Any) -> bool:
            return not isinstance(cell, str) or bool(cell.strip())

        if any(map(is_filled, self._raw[self._columns == self._columns.max(initial=0)])):
            return
        filled = np.fromiter(map(is_filled, self._raw), np.bool_, len(self._raw))
        kept = self._columns <= self._columns[filled].max(initial=-1)
        self._raw = self._raw[kept]
        self._rows, self._columns = self._rows[kept], self._columns[kept]
        self._offsets = offsets_of(kept)[self._offsets]

    def _cells(self, columns: Sequence[int], zeros: bool) -> Cells:
        wanted = np.zeros(len(self.header), np.bool_)
        wanted[list(columns)] = True
        key = columns[0] if len(columns) == 1 and None not in self._found else None
        if key not in self._found:
            which = slice(None) if key is None else np.flatnonzero(self._columns == key)
            self._found[key] = self._filled(which)
        cells = self._found[key]
        if key is None and not wanted.all():
            cells = cells.where(wanted[cells.columns])
        if self.size == len(self._labels):
            return cells
        numbers = np.full(len(self._labels), -1)
        numbers[self._kept] = np.arange(self.size)
        cells = cells._replace(rows=numbers[cells.rows])
        return cells.where(cells.rows >= 0)

    def _filled(self, which: slice | Int64s) -> Cells:
        values, codes = factorize_cells(self._raw[which].tolist())
        return Cells(values, codes, self._rows[which], self._columns[which]).map(self.clean)
