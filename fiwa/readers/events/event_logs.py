"""Event logs: long tables with a row for each (id, time, item), in any order."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fiwa.readers.events.times import BadTime, time_ranks
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import Shape, basket, grouped
from fiwa.readers.tables.opening import TITLE_ROWS, header_row, under_header
from fiwa.readers.tables.table import Table
from mining.data.arrays import Int64s, offsets_of, rows_of
from mining.sequences.encoding import SequenceArrays, of_events, of_items
from semiring.errors import FiwaError

_USUAL_NAMES = {
    "id": re.compile(r"s?id|(sequence|seq|session|user|customer|case)(id)?|caseconceptname"),
    "time": re.compile(r"(event|time)?(time|timestamp|date|datetime)|eid"),
    "item": re.compile(r"item|event|activity|action|page|product|conceptname"),
}


class Log(NamedTuple):
    """How to read a log. `fiwa.read_sequences` describes each field."""

    id: Sequence[Hashable] = ()
    time: Sequence[Hashable] = ()
    item: Sequence[Hashable] = ()
    row_order: bool = False
    date_order: str | None = None
    time_format: str | None = None


def is_log_header(names: Iterable[Hashable]) -> bool:
    """Whether some names include a usual one for the id and a usual one for the item."""
    names = list(names)
    return bool(_usual(names, "id") and _usual(names, "item"))


def read_log(table: Table, log: Log, *, events: bool) -> SequenceArrays:
    """A sequence for each id, in order of first appearance. Rows of one time are one event.

    Without `events` each item stands alone, and rows of one time keep their order.
    """
    table = _with_header(table, log)
    ids, items = _columns(table, log, "id"), _columns(table, log, "item")
    is_bare = len(table.header) == len(ids) + len(items) and not log.time
    times = [] if log.row_order or is_bare else _columns(table, log, "time")
    if len({*ids, *times, *items}) < len(ids) + len(times) + len(items):
        raise FiwaError("id=, time= and item= must name different columns")
    cells = basket(table, Shape("long", items))
    # Such rows are often a total or a footnote, and must not pass for empty sequences.
    table.report(np.diff(cells.offsets(table.size)) == 0, "rows with no item were left out")
    cells, _ = grouped(table, cells._replace(columns=cells.rows), ids)
    rows = cells.columns
    keys = [cells.rows, *([_ranks(table, column, rows, log) for column in times] or [rows])]
    order = np.lexsort(keys[::-1])
    cells = cells.where(order).compact()
    starts = offsets_of(np.unique(cells.rows, return_counts=True)[1])
    if not events:
        return of_items(rows_of(cells.values, starts, cells.codes))
    opens = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    offsets = np.append(np.flatnonzero(opens), len(opens))
    return of_events(rows_of(cells.values, offsets, cells.codes), offsets_of(opens)[starts])


def _with_header(table: Table, log: Log) -> Table:
    """The rows below the header. Columns that are given by position alone may have none."""
    if not isinstance(table, Grid) or table.has_header or not table.size:
        return table
    given = [*log.id, *log.time, *log.item]
    names = [name for name in given if not str(name).isdigit()]
    usual = (n for n in range(min(table.size, TITLE_ROWS)) if is_log_header(table.row(n)))
    if (row := header_row(table, names)) is None:
        row = next(usual, None)
    return table if row is None and given and not names else under_header(table, row or 0)


def _usual(names: Sequence[Hashable], role: str) -> list[int]:
    plain = (re.sub(r"[\W_]", "", str(name).lower()) for name in names)
    return [n for n, name in enumerate(plain) if _USUAL_NAMES[role].fullmatch(name)]


def _columns(table: Table, log: Log, role: str) -> list[int]:
    """The columns that were named for a role, or else the only one that has a usual name."""
    if names := getattr(log, role):
        return [table.find(name) for name in names]
    taken = {table.find(name) for name in (*log.id, *log.time, *log.item)}
    if len(found := [n for n in _usual(table.header, role) if n not in taken]) == 1:
        return found
    advice = f"{role}=COLUMN" + ", or row_order=True if the rows are in order" * (role == "time")
    if not any(log[:3]) and not is_log_header(table.header):
        advice = 'id=COLUMN time=COLUMN item=COLUMN, or layout="lines" if each row is a sequence'
    raise FiwaError(f"{table.name} has {table.listing()}: which is the {role}? Pass {advice}")


def _ranks(table: Table, column: int, rows: Int64s, log: Log) -> Int64s:
    """For some rows, the number of distinct times before theirs."""
    cells = table.cells([column])
    cells = cells.where(np.isin(cells.rows, rows)).compact()
    try:
        ranks = time_ranks(cells.values, log.date_order, log.time_format)
    except BadTime as error:
        code, cause = error.args
        row = cells.rows[np.argmax(cells.codes == code)]
        raise table.error(f"{reprlib.repr(cells.values[code])} {cause}", row, column) from None
    by_row = np.full(table.size, -1)
    by_row[cells.rows] = np.array(ranks, np.int64)[cells.codes]
    if len(timeless := rows[by_row[rows] < 0]):
        raise table.error(
            "the time is missing: fill it in, or drop the row", timeless.min(), column
        )
    return by_row[rows]
