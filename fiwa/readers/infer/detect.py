"""The shape of a table: what the options say, and for the rest what is beyond doubt."""

from __future__ import annotations

import numpy as np

from fiwa.readers.infer import signs
from fiwa.readers.options import Options
from fiwa.readers.reading import warn
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import Shape, exploded
from fiwa.readers.tables.table import Table
from fiwa.readers.values import (
    Listed,
    is_id_heading,
    is_item_heading,
    is_list,
    is_truth_value,
)
from semiring.errors import FiwaError

_CHOICES = (
    "pass id=COLUMN item=COLUMN for a row for each item, item=COLUMN alone for lists of items, "
    'or layout="categorical" (column=value), layout="onehot" or layout="basket"'
)


def find_shape(table: Table, options: Options, notes: list[str]) -> Shape:
    """A table's shape, with a note on each column that is left out; an error if it is in doubt."""
    ids = [table.find(name) for name in options.id]
    unused = {*ids, *map(table.find, options.ignore)}
    items = [table.find(name) for name in options.item]
    if both := [n for n in items if n in unused]:
        name = table.header[both[0]]
        raise FiwaError(f"the column {name!r} is named by item= and also by id= or ignore=")
    items = items or [n for n in range(len(table.header)) if n not in unused]
    if not items:
        raise FiwaError(f"{table.name} has no column left for items: it has {table.listing()}")
    if options.layout == "long" or (
        ids and not options.layout and (options.item or len(items) == 1)
    ):
        return _long(table, ids, items, options)
    if not options.item and not ids:
        items = _without_label(table, items, notes)
    is_ragged = options.header and isinstance(table, Grid) and np.diff(table.lengths).any()
    is_basket = options.item or (is_ragged and not signs.is_onehot(table, items))
    layout = options.layout or ("basket" if is_basket else _evident_layout(table, items, notes))
    separator = options.separator
    if layout == "basket":
        separator = separator or signs.list_separator(table, items[:1] if len(items) == 1 else ())
        if not options.item:
            _check_baskets(table, Shape(layout, items, ids, separator), options)
    return Shape(layout, items, ids, separator)


def _long(table: Table, ids: list[int], items: list[int], options: Options) -> Shape:
    if not ids and not options.item and len(items) == 2:
        ids, items = items[:1], items[1:]
    if not ids or not (options.item or len(items) == 1):
        raise FiwaError(
            f"{table.name}: a long table needs id=COLUMN and item=COLUMN; it has {table.listing()}"
        )
    # An item's name may hold a comma. It is a list only where no id has a second row.
    separator = options.separator or signs.list_separator(table, items[:1] * (len(items) == 1))
    if separator and not options.separator and not _one_row_each(table, ids, items[0]):
        separator = None
    return Shape("long", items, ids, separator)


def _one_row_each(table: Table, ids: list[int], column: int) -> bool:
    bracketed = table.cells([column]).test(is_list).all()
    return bool(bracketed) or any(signs.is_label(table, n) for n in ids)


def _without_label(table: Table, columns: list[int], notes: list[str]) -> list[int]:
    """The columns, less a first one that only numbers or names the rows."""
    if len(columns) < 2:
        return columns
    first, name = columns[0], table.header[columns[0]]
    if table.has_header and is_id_heading(name):
        is_mark = name != "" and signs.is_onehot(table, [first])
        labels = signs.is_label(table, first) and not is_mark
    else:
        labels = len(columns) == 2 and signs.list_separator(table, columns) is not None
    if labels:
        notes.append(f"column {name or first + 1!r} taken for the id")
    return columns[1:] if labels else columns


def _evident_layout(table: Table, columns: list[int], notes: list[str]) -> str:
    """The layout, if it is beyond doubt. `columns` is cut down to the one that holds lists."""
    if isinstance(table, Grid) and not table.has_header:
        return "basket"
    if signs.is_onehot(table, columns):
        return "onehot"
    cells = table.cells(columns, zeros=False)
    lists = np.unique(cells.columns[cells.test(lambda value: isinstance(value, tuple))]).tolist()
    if len(lists) == 1 and len(columns) > 1:
        notes.append(f"items from column {table.header[lists[0]]!r}")
        columns[:] = lists
    names = [table.header[n] for n in columns]
    numbered = all(str(name).isdigit() or name == "" or is_item_heading(name) for name in names)
    is_text = cells.test(lambda value: isinstance(value, str | tuple)).any()
    if sum(name != "" for name in names) <= 1 or (
        numbered and (is_text or all(map(is_item_heading, names)))
    ):
        return "basket"
    other = ~cells.test(is_truth_value)
    if 2 * len(np.unique(cells.columns[other])) <= len(columns):
        table.refuse(
            cells,
            other,
            'in a table that is mostly 0 and 1: pass layout="onehot" to count any quantity above '
            '0, ignore=COLUMN to leave a column out, layout="categorical" for column=value items, '
            "or id=COLUMN item=COLUMN",
        )
    raise FiwaError(f"{table.name} has {table.listing()}, and its layout is unclear: {_CHOICES}")


def _check_baskets(table: Table, shape: Shape, options: Options) -> None:
    """Stop at rows that may be something else. If the user says baskets, only warn of a column."""
    cells = table.cells(shape.items)
    if not len(cells.codes) or {tuple, Listed} & set(map(type, cells.values)):
        return
    cells = exploded(cells, shape.separator).compact()
    if len(cells.codes) and (odd := signs.odd_cell(cells, table.size)):
        at, what = odd
        column = _column_name(table, int(cells.columns[at]))
        found = f"{cells.shown(at)} is {what}"
        if options.layout is None:
            advice = (
                f"pass ignore={column} to leave it out, id={column} to join the rows that share "
                'it, or layout="basket" if it is an item'
            )
            raise table.error(f"{found}: {advice}", cells.rows[at])
        notice = table.error(f"{found}, and was read as an item (see ignore=)", cells.rows[at])
        warn(notice)
    is_open = not (options.layout or table.has_header or shape.separator or shape.ids)
    if is_open and signs.is_by_columns(cells, table.size):
        raise FiwaError(
            f"{table.name} has no header, yet looks more like a table than like baskets: "
            f"with header=False and columns numbered from {table.header[0]}, {_CHOICES}"
        )


def _column_name(table: Table, column: int) -> str:
    name = table.header[column]
    return f'"{name or column + 1}"' if isinstance(name, str) else repr(name)
