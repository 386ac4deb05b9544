"""Which row of a file is its header, if any, and which rows above it are a title."""

from __future__ import annotations

import re
import reprlib
from functools import cached_property
from itertools import chain, takewhile
from typing import Any

import numpy as np

from fiwa.readers.infer.signs import is_onehot, list_separator
from fiwa.readers.options import Options
from fiwa.readers.reading import warn
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import exploded
from fiwa.readers.tables.opening import TITLE_ROWS, header_row, under_header
from fiwa.readers.tables.table import Table
from fiwa.readers.values import (
    are_numbered,
    is_id_heading,
    is_item_heading,
    is_list,
    is_text,
    is_truth_value,
    kind,
)
from fiwa_runtime.errors import FiwaError

RARE = 0.05
"""A first row that shares no value with the others is suspect if fewer rows than this do so."""


def has_header(grid: Grid) -> bool:
    """Whether some row at the top can be nothing but a header."""
    return bool(grid.size) and _Top(grid, None).evident_header() is not None


def is_all_data(table: Table, options: Options) -> bool:
    """Whether rows of sequences have no header; with a warning if the first row stands out.

    Words such as "user" and "order" are often events, so a header must also name every column,
    with names that come nowhere else.
    """
    if not isinstance(table, Grid) or table.has_header or not table.size:
        return False
    top = _Top(table, options.separator)
    if options.header is not None or _named_header(top, options) is not None:
        return False
    row = top.evident_header()
    if row is not None and len(set(top.rows[row])) == len(table.header) and top.is_new(row):
        return False
    top.warn_of_doubt()
    return True


def take_header(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """The rows of data, under their header if they have one. An error if that is in doubt."""
    if options.header is False or not grid.size:
        return grid
    top = _Top(grid, options.separator)
    row = _named_header(top, options)
    if row is None and _needs_header(options):
        row = top.required_header()
        if not options.header:
            top.refuse_data(row, is_onehot=options.layout == "onehot")
    elif row is None:
        row = top.evident_header()
    if row is None:
        if not options.keep_blank and (title := top.title_before_gap()):
            notice = f"{grid.place(0)} was taken for a title: header=False makes it data"
            warn(f"{grid.name}: {notice}")
            return take_header(_below_title(grid, title), options, notes)
        top.refuse_doubt(options)
        return grid
    notes.append(f"header on {grid.place(row)}")
    is_table = options.item or options.layout in ("long", "onehot", "categorical")
    body = under_header(grid, row) if is_table else grid.with_header(row)
    notes += [f"repeats of it left out: {body.repeats:,}"] * bool(body.repeats)
    return body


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
    header = top.grid.keep([row]).with_header()
    for name in names:
        header.find(name)  # says which is missing, and which there are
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
        for row in range(self._last_below_title(), -1, -1):
            if self._is_evident(row) and (row == 0 or all(self.novel[:row])):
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
        if size > 3 and all(self.novel[:2]) and (self._heads_numbers(1) or self._heads_onehot(1)):
            raise FiwaError(
                f"{self._shown(1)} may be a header: pass skip={self.grid.labels[1] - 1} if it is, "
                "or header=False if it is data"
            )
        spans = len(first) > 1 and len(first) == len(self.grid.header) and size > 1
        is_declared = options.layout == "basket" and not (options.id or options.item)
        stands_out = size >= 4 and sum(self.novel[1:]) <= RARE * size
        is_suspect = self.novel[0] and (stands_out or (spans and not is_declared))
        if not (is_suspect or (spans and len(first) > 2 and first == _numerals(0, len(first)))):
            if spans:
                self.warn_of_doubt()
            return
        if options.id and spans and first != _numerals(0, len(first)) and self._is_like_below(0):
            return
        advice = "pass header=True if it is a header or a title, or header=False if it is data"
        if spans and not (options.layout or options.id or options.item):
            advice = (
                'pass id=COLUMN item=COLUMN for a row for each item, layout="categorical" for '
                'column=value items, or layout="basket" with header=True or header=False for a '
                "row of items for each transaction"
            )
        raise FiwaError(f"{self._shown(0)} may be a header: {advice}")

    def warn_of_doubt(self) -> None:
        """A warning if the first row shares no value with the others, as nearly all of them do."""
        is_novel = self.grid.size > 2 and self.is_new(0) and self.novel[0]
        if is_novel and sum(self.novel[1:]) <= RARE * self.grid.size:
            warn(f"{self._shown(0)} was read as data: header=True makes it a header")

    def is_new(self, row: int) -> bool:
        """Whether the first rows below one have none of its words."""
        words = {name for name in self.rows[row] if name is not None and is_text(name)}
        return words.isdisjoint(chain.from_iterable(self._below(row)))

    def refuse_data(self, row: int, *, is_onehot: bool) -> None:
        """An error if the row that a layout needs for its header looks like those below it."""
        names, below = self.rows[row], self._below(row)
        if _are_numerals(names[names[:1] == [None] :]):
            return
        if is_onehot:
            marks = names[len(names) > 2 and not is_text(names[0]) :]
            is_data = all(name is None or is_truth_value(name) for name in marks)
        else:
            recurring = sum(
                any(cells[n : n + 1] == [name] for cells in below) for n, name in enumerate(names)
            )
            # Files that were joined end to end have their header again, but not as their last row.
            comes_again = names in self.rows[row + 1 :] and (recurring or names == self.rows[-1])
            is_data = 2 * recurring > len(names) or bool(comes_again) or self._is_like_below(row)
        if is_data:
            raise FiwaError(
                f"{self._shown(row)} looks like the rows below it: "
                "pass header=False if it is data, or header=True if it names the columns"
            )

    def _is_evident(self, row: int) -> bool:
        signs = (self._has_headings, self._numbers_columns, self._heads_numbers, self._heads_onehot)
        return bool(self._below(row)) and any(sign(row) for sign in (*signs, self._heads_lists))

    def _shown(self, row: int) -> str:
        cells = ", ".join(map(reprlib.repr, self.rows[row][:4])) + ", …" * (len(self.rows[row]) > 4)
        return f"{self.grid.name}: {self.grid.place(row)} ({cells})"

    def _is_like_below(self, row: int) -> bool:
        """Whether a row has a number or a date above others. A run of years may be a header."""
        measures = {n: v for n, v in enumerate(self.rows[row]) if v is not None and not is_text(v)}
        if len(measures) > 1 and _are_numerals(list(measures.values()), years=True):
            return False
        columns = ([cells[n] for cells in self._below(row) if len(cells) > n] for n in measures)
        return any(cells and not all(map(is_text, cells)) for cells in columns)

    def _last_below_title(self) -> int:
        """The last row that has nothing but narrow rows above it, or two of them."""
        lone = len(list(takewhile(lambda row: len(row) == 1, self.rows[:2])))
        return min(max(self.first_wide, lone), len(self.rows) - 1)

    def _below(self, row: int) -> list[list[object]]:
        return [cells for cells in self.rows[row + 1 :] if cells != self.rows[row]]

    def _has_headings(self, row: int) -> bool:
        """Whether a row is like "TID, Item 1, Item 2" or "step1, step2", above unlike items."""
        names = [name for name in self.rows[row] if name is not None]
        headings = sum(is_item_heading(name) or is_id_heading(name) for name in names)
        below = chain.from_iterable(self._below(row))
        if 2 * headings >= len(names) > 0:
            return not any(map(is_item_heading, below))
        spans = len(self.rows[row]) == len(self.grid.header)
        label = int(is_id_heading(self.rows[row][0] or "")) if names else 0
        cells = (cell for cells in self._below(row) for cell in cells[label:])
        return spans and are_numbered(self.rows[row][label:]) and "code" not in map(kind, cells)

    def _numbers_columns(self, row: int) -> bool:
        """Whether a row is "0, 1, 2" from side to side, as pandas writes it, above words."""
        corner = self.rows[row][:1] == [None]
        names = self.rows[row][corner:]
        if not _are_numerals(names):
            return False
        below = [cell for cells in self._below(row) for cell in cells[corner:] if cell is not None]
        words = sum(is_text(cell) for cell in below)
        spans = len(self.rows[row]) == len(self.grid.header) > 1
        return spans and 2 * words > len(below) and set(names).isdisjoint(below)

    def _heads_numbers(self, row: int) -> bool:
        """Whether a row of new words stands above a full column of numbers or dates."""
        names, below = self.rows[row], self._below(row)
        if len(below) < 2 or len(names) < max(2, *map(len, below)):
            return False
        if any(name is not None and not is_text(name) for name in names):
            return False
        columns = zip(*below, strict=False)
        measured = (not any(map(is_text, cells)) for cells in columns)
        return any(measured) and self.is_new(row)

    def _heads_lists(self, row: int) -> bool:
        """Whether a row of words stands above a column of lists in brackets."""
        names = self.rows[row]
        are_words = all(name is None or (is_text(name) and not is_list(name)) for name in names)
        if not are_words or len(names) < len(self.grid.header):
            return False
        columns = zip(*self._below(row), strict=False)
        return any(
            isinstance(cells[0], str) and 2 * sum(map(is_list, cells)) > len(cells) > 1
            for cells in columns
        )

    def _heads_onehot(self, row: int) -> bool:
        """Whether a row of names stands above full rows of truth values, and perhaps an id."""
        names = [name for name in self.rows[row] if name is not None]
        if all(map(is_truth_value, names)):
            return False
        named = (n for n, name in enumerate(self.rows[row]) if is_id_heading(name))
        label = next(named, 0) if len(self.grid.header) > 2 else None
        below = (cell for cells in self._below(row) for n, cell in enumerate(cells) if n != label)
        if not all(cell is None or is_truth_value(cell) for cell in set(below)):
            return False
        body = self.grid.with_header(row)
        is_full = body.size and (body.lengths >= len(self.rows[row])).all()
        columns = [n for n in range(len(body.header)) if n != label]
        return bool(is_full and len(body.cells(columns).codes) and is_onehot(body, columns))


def _numerals(first: int, size: int) -> list[str]:
    return [str(first + n) for n in range(size)]


def _are_numerals(names: list[Any], *, years: bool = False) -> bool:
    """Whether names count up from 0 or 1, as pandas and R number columns; or from a year."""
    starts = [int(names[0])] if years and re.fullmatch(r"\d{4}", str(names[0])) else [0, 1]
    return any(names == _numerals(start, len(names)) for start in starts)
