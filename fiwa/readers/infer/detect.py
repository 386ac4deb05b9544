"""The shape of a table: what the options say, and for the rest what is beyond doubt."""

from __future__ import annotations

import numpy as np

from fiwa.readers.infer import signs
from fiwa.readers.infer.headers import take_header
from fiwa.readers.infer.totals import without_totals
from fiwa.readers.options import Options, spelt
from fiwa.readers.reading import warn
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import Shape, exploded
from fiwa.readers.tables.numeric import find_bins
from fiwa.readers.tables.table import Cells, Table
from fiwa.readers.text.source import HEAD
from fiwa.readers.values import (
    Listed,
    amount,
    are_numbered,
    is_id_heading,
    is_item_heading,
    is_list,
    is_truth_value,
    kind,
)
from fiwa_runtime.errors import FiwaError

_CHOICES = (
    "pass id=COLUMN item=COLUMN for a row for each item, item=COLUMN alone for lists of items, "
    'or layout="categorical" (column=value; with bins=4, ranges), '
    'layout="onehot" or layout="basket"'
)


def find_rows(table: Table, options: Options, notes: list[str]) -> Table:
    """The rows of data: under their header, without totals, and knowing what is missing."""
    if isinstance(table, Grid) and not table.has_header:
        table = take_header(table, options, notes)
    table.missing = {*options.missing, *map(str, options.missing)}
    return without_totals(table, options)


def find_shape(table: Table, options: Options, notes: list[str]) -> Shape:
    """A table's shape, with a note on each column that is guessed; an error if it is in doubt."""
    shape = _shape(table, options, notes)
    notes += [f"cells split at {shape.separator!r}"] * bool(shape.separator)
    if options.bins:
        shape = shape._replace(bins=find_bins(table, shape.items, options, notes))
    return shape if shape.ids else shape._replace(labels=_labels(table, shape, options))


def _labels(table: Table, shape: Shape, options: Options) -> list[int]:
    """Of the columns that hold no items, those that may name the rows."""
    others = sorted(set(range(len(table.header))).difference(shape.items))
    if others == [0] and len(table.header) == 2 and not (options.item or options.ignore):
        return others  # beside a column of lists, it was taken for the id
    if not table.has_header:
        return [n for n in others[:1] if n == 0 and signs.is_serial(table, n)]
    named = [n for n in others if is_id_heading(table.header[n])]
    return sorted(named, key=lambda n: table.header[n] == "")  # R numbers rows under no name


def guessed(table: Table, column: int, role: str) -> str:
    """The note that a column was given a role unasked."""
    return f"column {table.header[column] or column + 1!r} taken for the {role}"


def _shape(table: Table, options: Options, notes: list[str]) -> Shape:
    ids = [table.find(name) for name in options.id]
    unused = {*ids, *map(table.find, options.ignore)}
    items = [table.find(name) for name in options.item]
    if both := [n for n in items if n in unused]:
        name = table.header[both[0]]
        raise FiwaError(f"the column {name!r} is named by item= and also by id= or ignore=")
    aside = [n for n, about in enumerate(table.attributes) if about.kind == "aside"]
    for column in [] if items else sorted(set(aside) - unused):
        notes.append(f"column {table.header[column]!r} left out, as flagged")
        unused.add(column)
    items = items or [n for n in range(len(table.header)) if n not in unused]
    if not items:
        raise FiwaError(f"{table.name} has no column left for items: it has {table.listing()}")
    if table.attributes and options.bins and not options.layout:
        return Shape("declared", items, ids)
    if options.layout == "long" or (
        ids and not options.layout and (options.item or len(items) == 1)
    ):
        return _long(table, ids, items, options, notes)
    if table.attributes and not (options.layout or options.id or options.item):
        return Shape("declared", items)
    if not options.item and not ids:
        items = _without_label(table, items, notes)
    is_ragged = options.header and isinstance(table, Grid) and np.diff(table.lengths).any()
    is_basket = options.item or (is_ragged and not signs.is_onehot(table, items))
    layout = options.layout or (
        "basket" if is_basket else _evident_layout(table, items, options, notes)
    )
    separator = options.separator
    if layout == "basket":
        if not (options.item or separator):
            _refuse_lists(table, items)
        separator = separator or signs.list_separator(table, items[:1] if len(items) == 1 else ())
        if not (options.item or table.separator):
            _check_baskets(table, Shape(layout, items, ids, separator), options)
    return Shape(layout, items, ids, separator)


def _long(
    table: Table, ids: list[int], items: list[int], options: Options, notes: list[str]
) -> Shape:
    if not ids and not options.item and len(items) == 2:
        ids, items = items[:1], items[1:]
        notes.append(guessed(table, ids[0], "id"))
    if not ids or not (options.item or len(items) == 1):
        raise FiwaError(
            f"{table.name}: a long table needs id=COLUMN and item=COLUMN; it has {table.listing()}"
        )
    notes += [guessed(table, items[0], "item")] * (not options.item)
    # An item's name may hold a comma. It is a list only where no id has a second row.
    separator = options.separator or signs.list_separator(table, items[:1] * (len(items) == 1))
    is_guess = separator and not (options.separator or table.separator)
    if is_guess and not _one_row_each(table, ids, items[0]):
        separator = None
    return Shape("long", items, ids, separator)


def _one_row_each(table: Table, ids: list[int], column: int) -> bool:
    bracketed = table.cells([column]).test(is_list).all()
    return bool(bracketed) or any(signs.is_label(table, n) for n in ids)


def _without_label(table: Table, columns: list[int], notes: list[str]) -> list[int]:
    """The columns, less one that only numbers or names the rows."""
    if len(columns) < 2:
        return columns
    first, name = columns[0], table.header[columns[0]]
    if table.has_header and is_id_heading(name):
        is_mark = name != "" and signs.is_onehot(table, [first])
        labels = signs.is_label(table, first) and not is_mark
    else:
        labels = len(columns) == 2 and signs.list_separator(table, columns) is not None
    label = first if labels else _later_label(table, columns)
    notes += [] if label is None else [guessed(table, label, "id")]
    return [n for n in columns if n != label]


def _later_label(table: Table, columns: list[int]) -> int | None:
    """Further right, "product_id" may hold items, so the other columns must speak for an id."""
    for column in [n for n in columns[1:] if table.header[n] and is_id_heading(table.header[n])]:
        rest = [n for n in columns if n != column]
        is_own = signs.is_label(table, column) and not signs.is_onehot(table, [column])
        if is_own and (are_item_columns(table, rest) or signs.is_onehot(table, rest)):
            return column
    return None


def are_item_columns(table: Table, columns: list[int]) -> bool:
    """Whether the names of some columns only count them."""
    names = [table.header[n] for n in columns]
    return all(map(is_item_heading, names)) or are_numbered(names)


def _refuse_lists(table: Table, columns: list[int]) -> None:
    """Beside other columns, text that spells a list would be one item."""
    for column in columns[:HEAD] if len(columns) > 1 else ():
        if signs.holds_lists(table, column) and isinstance(table.head(column)[0], str):
            advice = spelt("item", [table.name_of(column)])
            raise FiwaError(
                f"{table.name}: the column {table.header[column]!r} holds lists: "
                f'pass {advice} if they are the items, or separator="," to split every cell'
            )


def _evident_layout(table: Table, columns: list[int], options: Options, notes: list[str]) -> str:
    """The layout, if it is beyond doubt. `columns` is cut down to the one that holds lists."""
    if isinstance(table, Grid) and not table.has_header:
        return "basket"
    if signs.is_onehot(table, columns):
        return "onehot"
    cells = table.cells(columns, zeros=False)
    lists = np.unique(cells.columns[cells.test(lambda value: isinstance(value, tuple))]).tolist()
    first = table.header[columns[0]]
    is_long = first != "" and is_id_heading(first) and signs.has_repeats(table, columns[0])
    if not (lists or is_long):
        lists = [n for n in columns[:HEAD] if signs.holds_lists(table, n)]
    if len(lists) == 1 and len(columns) > 1:
        notes.append(guessed(table, lists[0], "items"))
        columns[:] = lists
    names = [table.header[n] for n in columns]
    numbered = all(str(name).isdigit() or name == "" or is_item_heading(name) for name in names)
    is_text = cells.test(lambda value: isinstance(value, str | tuple)).any()
    if sum(name != "" for name in names) <= 1 or (
        (numbered or are_numbered(names)) and (is_text or all(map(is_item_heading, names)))
    ):
        return "basket"
    other = ~cells.test(is_truth_value)
    if table.size > 2 and _may_be_totals(cells, other, table.size):
        raise table.error(
            "this may be a row of totals, below rows of 0 and 1: delete it, "
            'or pass layout="onehot" if it is a transaction with quantities',
            table.size - 1,
        )
    if 2 * len(np.unique(cells.columns[other])) <= len(columns):
        table.refuse(
            cells,
            other,
            'in a table that is mostly 0 and 1: pass layout="onehot" to count any quantity above '
            '0, ignore=COLUMN to leave a column out, layout="categorical" for column=value items, '
            "or id=COLUMN item=COLUMN",
        )
    choices = _CHOICES
    if is_long:
        choices = (
            f"an id comes again in {names[0]!r}, so pass id=COLUMN item=COLUMN to join its rows, "
            f"or {spelt('ignore', [*options.ignore, names[0]])} if each row is a transaction"
        )
    raise FiwaError(f"{table.name} has {table.listing()}, and its layout is unclear: {choices}")


def _may_be_totals(cells: Cells, other: signs.Mask, size: int) -> bool:
    """Whether each quantity is in the last row, and is the sum of the truth values above it."""
    if not other.any() or (cells.rows[other] < size - 1).any():
        return False
    ones = np.bincount(cells.columns, cells.test(amount) & ~other)
    totals = [amount(cells.values[code]) for code in cells.codes[other].tolist()]
    return bool(totals == ones[cells.columns[other]].tolist())


def _check_baskets(table: Table, shape: Shape, options: Options) -> None:
    """Stop at rows that may be something else. If the user says baskets, only warn of a column."""
    cells = table.cells(shape.items)
    if not len(cells.codes) or {tuple, Listed} & set(map(type, cells.values)):
        return
    cells = exploded(cells, shape.separator).compact()
    if len(cells.codes) and (odd := signs.odd_cell(cells, table.size)):
        marked, what = odd
        at = int(marked.argmax())
        found, advice = f"{cells.shown(at)} is {what}", _way_out(table, cells, marked, options)
        if options.layout is None:
            settled = 'pass layout="basket" if it is an item'
            raise table.error(f"{found}: {advice}, or {settled}", cells.rows[at])
        warn(table.error(f"{found}, and was read as an item: {advice}", cells.rows[at]))
    is_open = not (options.layout or table.has_header or shape.separator or shape.ids)
    if is_open and signs.is_by_columns(cells, table.size):
        raise FiwaError(
            f"{table.name} has no header, yet looks more like a table than like baskets: "
            f"with header=False and columns numbered from {table.header[0]}, {_CHOICES}"
        )


def _way_out(table: Table, cells: Cells, marked: signs.Mask, options: Options) -> str:
    """How to be rid of some cells. In ragged rows, leaving out a column would lose items."""
    column, *others = np.unique(cells.columns[marked]).tolist()
    if others:
        return "these cells are in no one column, so delete them or move them to the front"
    name, values = table.name_of(column), cells.where(marked).compact().values
    items = set(cells.where(~marked).compact().values)
    ends = [str(v).rsplit(maxsplit=1) for v in values if " " in str(v) and kind(v) != "date"]
    if 2 * sum(end in items for _, end in ends) > len(values):
        return "an item follows it in its cell, so put a delimiter between them"
    advice = f"pass {spelt('ignore', [*options.ignore, name])} to leave it out"
    may_join = len(values) < marked.sum() and kind(values[0]) != "decimal" and not options.id
    return advice + f", or {spelt('id', [name])} to join the rows that share it" * bool(may_join)
