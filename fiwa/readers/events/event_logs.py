"""Event logs: long tables with a row for each (id, time, item), in any order."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from fiwa.readers.events.roles import Log, Roles
from fiwa.readers.events.times import BadTime, moments_of, ranks_of
from fiwa.readers.infer.signs import holds_lists
from fiwa.readers.reading import warn
from fiwa.readers.tables.layouts import Shape, basket, grouped, values_in
from fiwa.readers.tables.table import Table
from fiwa.readers.values import SEPARATORS, is_list
from mining.data.arrays import Int64s, offsets_of, rows_of
from mining.kinds.sequences.encoding import SequenceArrays, of_events, of_items
from mining.kinds.sequences.times import CLOCK, DATE, Moment, Times


def read_log(
    table: Table, roles: Roles, separator: str | None, log: Log, events: bool
) -> tuple[SequenceArrays, Int64s]:
    """A sequence for each id, in order of first appearance. Rows of one time are one event.

    Without `events` each item stands alone, and rows of one time keep their order. With the
    sequences comes the number of the one that each row went to, or -1 if it was left out.
    """
    separator = separator or table.separator or _list_separator(table, roles.items)
    cells = basket(table, Shape("long", roles.items, separator=separator))
    # Such rows are often a footnote, and must not pass for empty sequences.
    table.report(np.diff(cells.offsets(table.size)) == 0, "rows with no item were left out")
    cells, named_in = grouped(table, cells._replace(columns=cells.rows), roles.ids)
    rows = cells.columns
    columns = [_times(table, column, rows, log) for column in roles.times]
    keys = [cells.rows, *([column.ranks[column.codes] for column in columns] or [rows])]
    order = np.lexsort(keys[::-1])
    cells = cells.where(order).compact()
    filled, lengths = np.unique(cells.rows, return_counts=True)
    starts, ids = offsets_of(lengths), values_in(table, roles.ids, named_in[filled])
    owners = np.full(table.size, -1)
    owners[cells.columns] = np.searchsorted(filled, cells.rows)
    if not events:
        items = rows_of(cells.values, starts, cells.codes)
        return of_items(items, _summed(columns, order))._replace(ids=ids), owners
    opens = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    offsets = np.append(np.flatnonzero(opens), len(opens))
    times = _summed(columns, order[opens])
    items = rows_of(cells.values, offsets, cells.codes)
    return of_events(items, offsets_of(opens)[starts], times)._replace(ids=ids), owners


def _list_separator(table: Table, items: list[int]) -> str | None:
    """A list in brackets is the items of one event. Other text may be a name."""
    values = table.head(items[0]) if len(items) == 1 else []
    texts = [value for value in values if isinstance(value, str)]
    if texts and all(map(is_list, texts)) and holds_lists(table, items[0]):
        return ","
    for mark in SEPARATORS:
        parts = {part.strip() for text in texts if mark in text for part in text.split(mark)}
        if parts.intersection(texts):
            name = table.header[items[0]]
            warn(f'{table.name}: {name!r} may hold lists of items: separator="{mark}" splits them')
    return None


class _Times(NamedTuple):
    """A column's distinct times and their ranks, and which of them each item has."""

    moments: list[Moment]
    ranks: Int64s
    codes: Int64s
    doubt: str


def _times(table: Table, column: int, rows: Int64s, log: Log) -> _Times:
    cells = table.cells([column])
    cells = cells.where(np.isin(cells.rows, rows)).compact()
    try:
        moments = moments_of(cells.values, log.date_order, log.time_format)
    except BadTime as error:
        code, cause = error.args
        row = cells.rows[np.argmax(cells.codes == code)]
        raise table.error(f"{reprlib.repr(cells.values[code])} {cause}", row, column) from None
    by_row = np.full(table.size, -1)
    by_row[cells.rows] = cells.codes
    if len(timeless := rows[by_row[rows] < 0]):
        raise table.error(
            "the time is missing: fill it in, or drop the row", timeless.min(), column
        )
    return _Times(
        moments, np.array(ranks_of(moments), np.int64), by_row[rows], _doubt(cells.values, log)
    )


def _doubt(values: Sequence[Any], log: Log) -> str:
    """1,000 and 2,000 are in one order however they are read, but not as far apart."""
    try:
        if any(isinstance(value, str) and "," in value for value in values):
            moments_of(values, log.date_order, log.time_format, amounts=True)
    except BadTime as error:
        return f"{values[error.args[0]]!r} {error.args[1]}"
    return ""


def _summed(columns: list[_Times], at: Int64s) -> Times | None:
    """The times of some items. A date and a time of day add up; a year and a month do not."""
    kinds = [moment.kind for column in columns for moment in column.moments[:1]]
    is_pair = len(kinds) == 2 and kinds[0] == DATE and kinds[1].startswith(CLOCK)
    if len(kinds) != 1 and not is_pair:
        return None
    values = (np.array([value for _, value in c.moments], object)[c.codes[at]] for c in columns)
    kind = DATE + kinds[1].removeprefix(CLOCK) if is_pair else kinds[0]
    return Times(kind, reduce(np.add, values), columns[0].doubt)
