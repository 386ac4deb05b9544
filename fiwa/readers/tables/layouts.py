"""From a table's cells to transactions, once the layout is known."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.infer.values import amount, listed_items
from fiwa.readers.tables.grid import Nested, tidy
from fiwa.readers.tables.onehot import dataset_of
from fiwa.readers.tables.table import Cells, Listed, Table, by_first_appearance, factorize
from fiwa.readers.text.decoding import ReadingWarning
from mining.data.arrays import Int64s, offsets_of
from mining.data.dataset import Dataset


class Shape(NamedTuple):
    """Where a table keeps its transactions."""

    layout: str
    items: Sequence[int]
    """The columns that hold items."""
    ids: Sequence[int] = ()
    """Rows that agree in these columns are one transaction. Without any, each row is one."""
    separator: str | None = None
    """What stands between the items in one cell."""


def transactions(table: Table, shape: Shape) -> Dataset:
    """The dataset that a table of some shape holds."""
    cells = LAYOUTS[shape.layout](table, shape)
    cells, size = grouped(table, cells, shape.ids) if shape.ids else (cells, table.size)
    if shape.layout == "onehot":
        offsets = offsets_of(np.bincount(cells.rows, minlength=size))
        return dataset_of(table.header, offsets, cells.columns)
    return assemble(cells, size)


def assemble(cells: Cells, size: int) -> Dataset:
    """The dataset in which each row of cells is a transaction and each value an item."""
    cells = cells.compact()
    offsets = offsets_of(np.bincount(cells.rows, minlength=size))
    return Dataset.from_arrays(cells.values, offsets, cells.codes)


def basket(table: Table, shape: Shape) -> Cells:
    """Each cell is an item, or a list of items."""
    cells = table.cells(shape.items)
    if len(shape.items) == 1 and not shape.ids and tuple in set(map(type, cells.values)):
        cells = cells.map(lambda value: tidy(Listed(value)) if type(value) is tuple else value)
    cells = exploded(cells, shape.separator)
    _refuse_nested(table, cells)
    return cells.where(~cells.test(table.missing.__contains__)) if table.missing else cells


def onehot(table: Table, shape: Shape) -> Cells:
    """A column's name is an item of the rows in which it is true or above zero."""
    cells = table.cells(shape.items, zeros=False)
    if (wrong := cells.test(lambda value: amount(value) is None or amount(value) < 0)).any():  # type: ignore[operator]
        at = int(wrong.argmax())
        raise table.error(
            f"{cells.shown(at)} is neither a truth value nor a quantity: "
            "correct it, or use ignore=COLUMN or missing=VALUE",
            cells.rows[at],
            cells.columns[at],
        )
    present = cells.where(cells.test(amount))
    _refuse_nameless(table, present)
    names, codes = factorize(table.header)
    return present._replace(values=names, codes=codes[present.columns])


def categorical(table: Table, shape: Shape) -> Cells:
    """Each cell is the item "column=value"."""
    cells = exploded(table.cells(shape.items), shape.separator)
    _refuse_nested(table, cells)
    _refuse_nameless(table, cells)
    kinds = len(cells.values)
    pairs, codes = by_first_appearance(
        cells.columns * kinds + cells.codes, len(table.header) * kinds
    )
    names = [f"{table.header[n // kinds]}={cells.values[n % kinds]}" for n in pairs.tolist()]
    return cells._replace(values=names, codes=codes).map(str)


LAYOUTS = {"basket": basket, "long": basket, "onehot": onehot, "categorical": categorical}


def exploded(cells: Cells, separator: str | None) -> Cells:
    """A cell for each item, in place of every cell that holds a list."""
    if separator is None and Listed not in set(map(type, cells.values)):
        return cells
    lists = [listed_items(value, separator) for value in cells.values]
    values, flat = factorize([item for items in lists for item in items])
    starts = offsets_of([len(items) for items in lists])
    sizes = np.diff(starts)[cells.codes]
    shifts = np.repeat(starts[cells.codes] - offsets_of(sizes)[:-1], sizes)
    codes = flat[shifts + np.arange(len(shifts))]
    return Cells(values, codes, np.repeat(cells.rows, sizes), np.repeat(cells.columns, sizes))


def grouped(table: Table, cells: Cells, ids: Sequence[int]) -> tuple[Cells, int]:
    """The cells with one row for each identifier, and the number of identifiers."""
    groups, named = np.zeros(table.size, np.int64), np.ones(table.size, np.bool_)
    size = 1
    for column in ids:
        codes, kinds = _codes_by_row(table, column)
        named &= codes >= 0
        distinct, groups[named] = by_first_appearance((groups * kinds + codes)[named], size * kinds)
        size = len(distinct)
    if not named.all():
        _warn(table, "rows with no id were left out", ~named)
        cells, groups[~named] = cells.where(named[cells.rows]), 0
    cells = cells._replace(rows=groups[cells.rows])
    empty = np.bincount(cells.rows, minlength=size) == 0
    if empty.any() and not np.diff(cells.columns).any():  # a row of totals, perhaps
        _warn(table, "an id with no item counts as an empty transaction", named & empty[groups])
    return cells.where(np.argsort(cells.rows, kind="stable")), size


def _warn(table: Table, what: str, rows: NDArray[np.bool_]) -> None:
    where = f"{rows.sum():,} in all, the first at {table.place(int(rows.argmax()))}"
    warnings.warn(f"{table.name}: {what} ({where})", ReadingWarning, stacklevel=2)


def _codes_by_row(table: Table, column: int) -> tuple[Int64s, int]:
    cells = table.cells([column])
    _refuse_nested(table, cells)
    codes = np.full(table.size, -1)
    codes[cells.rows] = cells.codes
    return codes, len(cells.values)


def _refuse_nested(table: Table, cells: Cells) -> None:
    def is_nested(value: Any) -> bool:
        return isinstance(value, Nested)

    if Nested in set(map(type, cells.values)) and (nested := cells.test(is_nested)).any():
        at = int(nested.argmax())
        message = f"{cells.shown(at)} cannot be an item: use text or numbers"
        raise table.error(message, cells.rows[at])


def _refuse_nameless(table: Table, cells: Cells) -> None:
    nameless = np.array([name == "" for name in table.header], np.bool_)[cells.columns]
    if nameless.any():
        at = int(nameless.argmax())
        number = cells.columns[at] + 1
        raise table.error(
            f'column {number} has no name: name it, or pass ignore="{number}"', cells.rows[at]
        )
