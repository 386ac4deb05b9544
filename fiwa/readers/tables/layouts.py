"""From a table's cells to transactions, once the layout is known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.binning import Edges
from fiwa.readers.numbering import by_first_appearance, factorize
from fiwa.readers.tables.numeric import binned
from fiwa.readers.tables.onehot import dataset_of
from fiwa.readers.tables.table import Cells, Table, joined
from fiwa.readers.values import (
    Listed,
    Nested,
    amount,
    is_truth_value,
    listed_items,
    tidy,
    without_quantity,
)
from mining.data.arrays import Int64s, offsets_of
from mining.data.dataset import Dataset, Labels, labelled


class Shape(NamedTuple):
    """Where a table keeps its transactions."""

    layout: str
    items: Sequence[int]
    """The columns that hold items."""
    ids: Sequence[int] = ()
    """Rows that agree in these columns are one transaction. Without any, each row is one."""
    separator: str | None = None
    """What stands between the items in one cell."""
    labels: Sequence[int] = ()
    """Where each row is a transaction, the columns that may name it, the likeliest first."""
    bins: Mapping[int, Edges] = {}
    """The edges of the columns whose numbers stand for ranges."""


def transactions(table: Table, shape: Shape) -> Dataset:
    """The dataset that a table of some shape holds."""
    cells = LAYOUTS[shape.layout](table, shape)
    if shape.ids:
        cells, rows = grouped(table, cells, shape.ids)
        ids: NDArray[Any] | None = values_in(table, shape.ids, rows)
    else:
        rows = np.arange(table.size)
        ids = row_ids(table, shape.labels)
    if shape.layout == "onehot":
        dataset = dataset_of(table.header, cells.offsets(len(rows)), cells.columns)
    else:
        cells = cells if shape.layout == "categorical" and not shape.ids else cells.compact()
        dataset = Dataset.from_arrays(cells.values, cells.offsets(len(rows)), cells.codes)
    bins = {table.name_of(column): edges for column, edges in shape.bins.items()}
    return labelled(dataset, Labels(ids, bins))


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
    table.refuse(
        cells,
        cells.test(lambda value: (quantity := amount(value)) is None or quantity < 0),
        "is neither a truth value nor a quantity: "
        "correct it, or use ignore=COLUMN or missing=VALUE",
    )
    present = cells.where(cells.test(amount))
    _refuse_nameless(table, present)
    names, codes = factorize(table.header)
    return present._replace(values=names, codes=codes[present.columns])


def categorical(table: Table, shape: Shape) -> Cells:
    """Each cell is the item "column=value", or "column=range" if binned. They come compact."""
    cells = exploded(table.cells([n for n in shape.items if n not in shape.bins]), shape.separator)
    if shape.bins:
        cells = joined([cells, *(binned(table, *column) for column in shape.bins.items())])
        cells = cells.where(np.lexsort((cells.columns, cells.rows)))
    _refuse_nested(table, cells)
    _refuse_nameless(table, cells)
    kinds = len(cells.values)
    pairs, codes = by_first_appearance(
        cells.columns * kinds + cells.codes, len(table.header) * kinds
    )
    names = [f"{table.header[n // kinds]}={cells.values[n % kinds]}" for n in pairs.tolist()]
    return cells._replace(values=names, codes=codes).map(str)


def declared(table: Table, shape: Shape) -> Cells:
    """Each column is one-hot, column=value or a list of items, as the header declares."""

    unbinned = [n for n in shape.items if n not in shape.bins]

    def of_kind(*kinds: str) -> Shape:
        return shape._replace(items=[n for n in unbinned if table.attributes[n].kind in kinds])

    cells = table.cells(of_kind("marks", "other").items)
    is_other = np.array([attribute.kind == "other" for attribute in table.attributes])
    table.refuse(
        cells,
        is_other[cells.columns] | ~cells.test(is_truth_value),
        "is neither nominal nor 0 or 1: pass ignore=COLUMN, bins=4 for ranges, "
        'layout="categorical" for column=value items, or layout="onehot" for quantities',
    )
    listed = exploded(table.cells(of_kind("list").items), " ").compact().map(without_quantity)
    marks, pairs = onehot(table, of_kind("marks")), categorical(table, of_kind("nominal"))
    cells = joined([marks, pairs, listed])
    return cells.where(np.lexsort((cells.columns, cells.rows))).map(str)


LAYOUTS = {"long": basket} | {way.__name__: way for way in (basket, onehot, categorical, declared)}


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


def grouped(table: Table, cells: Cells, ids: Sequence[int]) -> tuple[Cells, Int64s]:
    """The cells with one row for each identifier, and for each a row of the table that has it."""
    groups, named, size = groups_of(table, ids)
    rows = np.empty(size, np.int64)
    rows[groups[named]] = np.flatnonzero(named)
    if not named.all():
        table.report(~named, "rows with no id were left out")
        cells, groups[~named] = cells.where(named[cells.rows]), 0
    cells = cells._replace(rows=groups[cells.rows])
    empty = np.bincount(cells.rows, minlength=size) == 0
    if empty.any() and not np.diff(cells.columns).any():  # a row of totals, perhaps
        table.report(named & empty[groups], "an id with no item counts as an empty transaction")
    return cells.where(np.argsort(cells.rows, kind="stable")), rows


def groups_of(table: Table, ids: Sequence[int]) -> tuple[Int64s, NDArray[np.bool_], int]:
    """For each row the number of its identifier, and whether it has one; and how many there are."""
    groups, named = np.zeros(table.size, np.int64), np.ones(table.size, np.bool_)
    size = 1
    for column in ids:
        codes, kinds = _codes_by_row(table, column)
        named &= codes >= 0
        distinct, groups[named] = by_first_appearance((groups * kinds + codes)[named], size * kinds)
        size = len(distinct)
    return groups, named, size


def row_ids(table: Table, columns: Sequence[int]) -> NDArray[Any] | None:
    """The first of some columns in which each row has a value of its own, or the rows' names."""
    for column in columns:
        names = table.values(column, np.arange(table.size))
        if len({None, *names.tolist()}) > table.size:
            return names
    return table.row_names


def values_in(table: Table, columns: Sequence[int], rows: Int64s) -> NDArray[Any]:
    """What some rows have in a column. For several, records, which are quicker made than tuples."""
    found = [table.values(column, rows) for column in columns]
    return np.asarray(np.rec.fromarrays(found)) if found[1:] else found[0]


def _codes_by_row(table: Table, column: int) -> tuple[Int64s, int]:
    cells = table.cells([column])
    _refuse_nested(table, cells)
    codes = np.full(table.size, -1)
    codes[cells.rows] = cells.codes
    return codes, len(cells.values)


def _refuse_nested(table: Table, cells: Cells) -> None:
    if Nested in set(map(type, cells.values)):
        nested = cells.test(lambda value: isinstance(value, Nested))
        table.refuse(cells, nested, "cannot be an item: use text or numbers")


def _refuse_nameless(table: Table, cells: Cells) -> None:
    blank = [column for column, name in enumerate(table.header) if name == ""]
    if blank and (nameless := np.isin(cells.columns, blank)).any():
        at = int(nameless.argmax())
        number = cells.columns[at] + 1
        raise table.error(
            f'column {number} has no name: name it, or pass ignore="{number}"', cells.rows[at]
        )
