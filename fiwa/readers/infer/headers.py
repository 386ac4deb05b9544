"""Which row of a file is its header, if any, and which rows above it are a title."""

from __future__ import annotations

import reprlib
from functools import cached_property
from itertools import chain, takewhile

import numpy as np

from fiwa.readers.infer.signs import is_onehot, list_separator
from fiwa.readers.options import Options
from fiwa.readers.reading import warn
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import exploded
from fiwa.readers.tables.opening import TITLE_ROWS, header_row, under_header
from fiwa.readers.values import is_id_heading, is_item_heading, is_truth_value, kind
from semiring.errors import FiwaError

RARE = 0.05
"""A first row that shares no value with the others is suspect if fewer rows than this do so."""


def take_header(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """The rows of data, under their header if they have one. An error if that is in doubt."""
    if options.header is False or not grid.size:
        return grid
    top = _Top(grid, options.separator)
    row = _named_header(top, options)
    if row is None:
        row = top.required_header() if _needs_header(options) else top.evident_header()
    if row is None:
        if not options.keep_blank and (title := top.title_before_gap()):
            notice = f"{grid.place(0)} was taken for a title: header=False makes it data"
            warn(f"{grid.name}: {notice}")
            return take_header(_below_title(grid, title), options, notes)
        top.refuse_doubt(options)
        return grid
    notes.append(f"header on {grid.place(row)}")
    is_table = options.item or options.layout in ("long", "onehot", "categorical")
    return under_header(grid, row) if is_table else grid.with_header(row)


def _below_title(grid: Grid, rows: int) -> Grid:
    """The rows below a title, and below the gap that sets it apart."""
    rest = grid.below(rows - 1)
    rest.blank = None if rest.blank is None else rest.blank[rest.blank > 0]
    return rest


def _needs_header(options: Options) -> bool:
    return bool(options.header) or options.layout in ("onehot", "categorical")


def _named_header(top: _Top, options: Options) -> int | None:
    """The row that has the columns that the options name, unless they only give positions."""
    named = (*options.id, *options.item, *options.ignore)
    names = [name for name in named if not str(name).isdigit()]
    if not names:
        return None
    if (row := header_row(top.grid, names)) is None:
        row = top.first_wide
    for name in names:
        top.grid.with_header(row).find(name)  # says which is missing, and which there are
    return row


class _Top:
    """The evidence on a grid's first rows."""

    def __init__(self, grid: Grid, separator: str | None) -> None:
        self.grid, self.separator = grid, separator
        self.rows = [grid.row(n) for n in range(min(grid.size, TITLE_ROWS))]
        filled = [len(row) - row.count(None) for row in self.rows]
        wide = max(max(filled) / 2, min(2, max(filled)))
        self.first_wide = next(n for n, size in enumerate(filled) if size >= wide)
        """The rows above this one are narrow enough to be a title."""

    @cached_property
    def novel(self) -> list[bool]:
        """For each row, whether no other row has any of its values."""
        columns = range(len(self.grid.header))
        separator = self.separator or list_separator(self.grid, columns)
        cells = exploded(self.grid.cells(columns), separator)
        some_row = np.zeros(len(cells.values), np.int64)
        some_row[cells.codes] = cells.rows
        shared = np.zeros(len(cells.values), np.bool_)
        shared[cells.codes[some_row[cells.codes] != cells.rows]] = True
        novel = np.bincount(cells.rows[shared[cells.codes]], minlength=self.grid.size) == 0
        return novel.tolist()  # type: ignore[no-any-return]

    def required_header(self) -> int:
        """The first wide row; or the narrow one above it, if the wide one is plainly a basket."""
        wide = self.first_wide
        is_ragged = len(set(map(len, self.rows[wide:]))) > 1
        if wide and is_ragged and not self.novel[wide] and not self._heads_onehot(wide):
            return wide - 1
        return wide

    def evident_header(self) -> int | None:
        """A row that can be nothing but a header, with nothing but a title above it."""
        if self.grid.size == 1:
            return 0 if self._has_headings(0) and len(self.rows[0]) > 1 else None
        signs = (self._has_headings, self._numbers_columns, self._heads_numbers, self._heads_onehot)
        for row in range(self._last_below_title(), -1, -1):
            is_evident = self._below(row) and any(sign(row) for sign in signs)
            if is_evident and (row == 0 or all(self.novel[:row])):
                return row
        return None

    def title_before_gap(self) -> int:
        """The number of lone, unrepeated cells at the top that the file's only gap sets apart."""
        gaps = np.flatnonzero(np.diff(self.grid.labels) > 1) + 1
        if len(gaps) != 1 or (title := int(gaps[0])) > self._last_below_title():
            return 0
        lone = all(len(row) == 1 for row in self.rows[:title])
        return title if lone and all(self.novel[:title]) else 0

    def refuse_doubt(self, options: Options) -> None:
        """An error if the first row may be a header or a title, though nothing proves it."""
        first, size = self.rows[0], self.grid.size
        spans = len(first) > 1 and len(first) == len(self.grid.header) and size > 1
        is_declared = options.layout == "basket" and not (options.id or options.item)
        stands_out = size >= 4 and sum(self.novel[1:]) <= RARE * size
        is_suspect = self.novel[0] and (stands_out or (spans and not is_declared))
        if not (is_suspect or (spans and len(first) > 2 and first == _numerals(0, len(first)))):
            return
        shown = ", ".join(map(reprlib.repr, first[:4])) + ", …" * (len(first) > 4)
        advice = "pass header=True if it is a header or a title, or header=False if it is data"
        if spans and not (options.layout or options.id or options.item):
            advice = (
                'pass id=COLUMN item=COLUMN for a row for each item, layout="categorical" for '
                'column=value items, or layout="basket" with header=True or header=False for a '
                "row of items for each transaction"
            )
        where = f"{self.grid.name}: {self.grid.place(0)}"
        raise FiwaError(f"{where} ({shown}) may be a header: {advice}")

    def _last_below_title(self) -> int:
        """The last row that has nothing but narrow rows above it, or two of them."""
        lone = len(list(takewhile(lambda row: len(row) == 1, self.rows[:2])))
        return min(max(self.first_wide, lone), len(self.rows) - 1)

    def _below(self, row: int) -> list[list[object]]:
        return [cells for cells in self.rows[row + 1 :] if cells != self.rows[row]]

    def _has_headings(self, row: int) -> bool:
        """Whether a row is like "TID, Item 1, Item 2", above items that look otherwise."""
        names = [name for name in self.rows[row] if name is not None]
        headings = sum(is_item_heading(name) or is_id_heading(name) for name in names)
        below = chain.from_iterable(self._below(row))
        return 2 * headings >= len(names) > 0 and not any(map(is_item_heading, below))

    def _numbers_columns(self, row: int) -> bool:
        """Whether a row is "0, 1, 2" from side to side, as pandas writes it, above words."""
        corner = self.rows[row][:1] == [None]
        names = self.rows[row][corner:]
        if names not in (_numerals(0, len(names)), _numerals(1, len(names))):
            return False
        below = [cell for cells in self._below(row) for cell in cells[corner:] if cell is not None]
        words = sum(kind(cell) in ("word", "code") for cell in below)
        spans = len(self.rows[row]) == len(self.grid.header) > 1
        return spans and 2 * words > len(below) and set(names).isdisjoint(below)

    def _heads_numbers(self, row: int) -> bool:
        """Whether a row of new words stands above a full column of numbers or dates."""
        names, below = self.rows[row], self._below(row)
        if len(below) < 2 or len(names) < max(2, *map(len, below)):
            return False
        if any(name is not None and kind(name) not in ("word", "code") for name in names):
            return False
        columns = zip(*below, strict=False)
        measured = (all(kind(cell) not in ("word", "code") for cell in cells) for cells in columns)
        return any(measured) and (set(names) - {None}).isdisjoint(chain.from_iterable(below))

    def _heads_onehot(self, row: int) -> bool:
        """Whether a row of names stands above full rows of truth values, and perhaps an id."""
        names = [name for name in self.rows[row] if name is not None]
        if all(map(is_truth_value, names)):
            return False
        labelled = len(self.grid.header) > 2
        below = chain.from_iterable(cells[labelled:] for cells in self._below(row))
        if not all(cell is None or is_truth_value(cell) for cell in set(below)):
            return False
        body = self.grid.with_header(row)
        is_full = body.size and (body.lengths >= len(self.rows[row])).all()
        columns = range(labelled, len(body.header))
        return bool(is_full and len(body.cells(columns).codes) and is_onehot(body, columns))


def _numerals(first: int, size: int) -> list[str]:
    return [str(first + n) for n in range(size)]
