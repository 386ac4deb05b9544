"""Which columns of an event log hold its ids, its times and its items."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fiwa.readers.events.times import is_clock, is_date
from fiwa.readers.infer import signs
from fiwa.readers.infer.detect import find_rows, guessed
from fiwa.readers.infer.headers import has_header
from fiwa.readers.options import Options, spelt
from fiwa.readers.reading import warn
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.opening import TITLE_ROWS, under_header
from fiwa.readers.tables.table import Table
from fiwa_runtime.errors import FiwaError

_USUAL_NAMES = {
    "id": re.compile(r"s?id|(sequence|seq|session|user|customer|case)(id)?|caseconceptname"),
    "time": re.compile(r"(event|time)?(time|timestamp|date|datetime)|eid"),
    "item": re.compile(r"item|event|activity|action|page|product|conceptname"),
}
_DAY_NAME = re.compile(r"(?i)(?<![a-z])(day|date)$")
_CLOCK_NAME = re.compile(r"(?i)time|clock|hour")


class Log(NamedTuple):
    """The options on a log's times. `fiwa.read_sequences` describes each field."""

    time: Sequence[Hashable] = ()
    row_order: bool = False
    date_order: str | None = None
    time_format: str | None = None


class Roles(NamedTuple):
    """The positions of a log's columns. With no times, the rows are in order."""

    ids: list[int]
    times: list[int]
    items: list[int]


def is_log_header(names: Iterable[Hashable]) -> bool:
    """Whether some names include a usual one for the id and a usual one for the item."""
    names = list(names)
    return bool(usual(names, "id") and usual(names, "item"))


def usual(names: Sequence[Hashable], role: str) -> list[int]:
    """The positions of the names that are usual for a role."""
    plain = (re.sub(r"[\W_]", "", str(name).lower()) for name in names)
    return [n for n, name in enumerate(plain) if _USUAL_NAMES[role].fullmatch(name)]


def log_rows(table: Table, options: Options, log: Log, notes: list[str]) -> Table:
    """The rows of data, found as for baskets, though a log's usual names make a header too."""
    options = replace(options, layout="long", id=(*options.id, *log.time))
    given = (*options.id, *options.item, *options.ignore)
    is_open = options.header is not False and all(str(name).isdigit() for name in given)
    if is_open and isinstance(table, Grid) and table.size and not table.has_header:
        top = range(min(table.size, TITLE_ROWS))
        row = next((n for n in top if is_log_header(table.row(n))), None)
        if row is not None:
            notes.append(f"header on {table.place(row)}")
            table = under_header(table, row)
        elif not (given or options.header or has_header(table)):
            raise _which(table.with_header(), "id", is_first=True)
    return find_rows(table, options, notes)


def find_roles(table: Table, options: Options, log: Log, notes: list[str]) -> Roles:
    """The columns that the options name; and for the rest, with a note, those with usual names."""
    given = {"id": options.id, "time": log.time, "item": options.item, "ignore": options.ignore}
    named = {role: [table.find(name) for name in names] for role, names in given.items()}
    taken = [column for columns in named.values() for column in columns]
    if len(set(taken)) < len(taken):
        raise FiwaError("id=, time=, item= and ignore= must name different columns")
    free = [n for n in range(len(table.header)) if n not in taken]

    def guess(role: str, sift: Callable[[list[int]], list[int]] = list) -> list[int]:
        if named[role]:
            return named[role]
        if len(found := sift([n for n in usual(table.header, role) if n in free])) != 1:
            raise _which(table, role, is_first=not taken and not is_log_header(table.header))
        free.remove(found[0])
        notes.append(guessed(table, found[0], role))
        return found

    ids = guess("id", lambda columns: [n for n in columns if not _numbers_rows(table, n, free)])
    items = guess("item")
    if log.row_order or not (free or log.time):
        return Roles(ids, [], items)
    times = guess("time", lambda columns: _clock_of_pair(table, columns))
    if len(times) == 1 and not log.time_format:
        whole = _with_date_and_clock(table, times[0], free, ids, is_given=bool(log.time))
        notes += [guessed(table, n, "time too") for n in whole if n not in times]
        times = whole
    return Roles(ids, times, items)


def may_have_role(table: Table, column: int) -> bool:
    """Whether a column that gives weights may give the log its ids, times or items as well."""
    is_usual = any(column in usual(table.header, role) for role in _USUAL_NAMES)
    return is_usual or _holds(table, column, is_date) or _holds(table, column, is_clock)


def _which(table: Table, role: str, *, is_first: bool) -> FiwaError:
    advice = f"{role}=COLUMN" + ", or row_order=True if the rows are in order" * (role == "time")
    if is_first:
        advice = 'id=COLUMN time=COLUMN item=COLUMN, or layout="lines" if each row is a sequence'
    names = [table.header[n] for n in usual(table.header, role) if role == "id"]
    cause = f", and {names[0]!r} differs in every row" if len(names) == 1 and not is_first else ""
    return FiwaError(
        f"{table.name} has {table.listing()}{cause}: which is the {role}? Pass {advice}"
    )


def _numbers_rows(table: Table, column: int, free: list[int]) -> bool:
    """Whether a plain "id" differs in every row, while another column could join the rows."""
    if str(table.header[column]).lower() != "id" or not differs(table, column):
        return False
    others = set(free) - {column, *usual(table.header, "time"), *usual(table.header, "item")}
    return not all(differs(table, n) for n in others)


def differs(table: Table, column: int) -> bool:
    """Whether each row has a value of its own in a column. The first rows mostly settle it."""
    values = table.head(column)
    return len(set(values)) == len(values) and signs.is_label(table, column)


def _holds(table: Table, column: int, test: Callable[[Any], bool]) -> bool:
    values = table.head(column)
    return bool(values) and all(map(test, values))


def _clock_of_pair(table: Table, columns: list[int]) -> list[int]:
    """Of "date" and "time", the time of day, which then finds its date."""
    clocks = [n for n in columns if _holds(table, n, is_clock)]
    dates = [n for n in columns if _holds(table, n, is_date)]
    return clocks if len(columns) == 2 and len(clocks) == len(dates) == 1 else columns


def _with_date_and_clock(
    table: Table, time: int, free: list[int], ids: list[int], *, is_given: bool
) -> list[int]:
    """A column of times and the one that completes it; a warning if another may do so."""
    if _holds(table, time, is_date):
        is_whole = is_given or any(map(_has_clock, table.head(time)))
        clocks = [] if is_whole else [n for n in free if _holds(table, n, is_clock)]
        if len(named := [n for n in clocks if _CLOCK_NAME.search(str(table.header[n]))]) == 1:
            return [time, *named]
        for clock in clocks[:1]:
            _warn_unused(table, clock, [time, clock])
        return [time]
    dates = [n for n in free if _holds(table, n, is_date) and _varies(table, n, ids)]
    if not _holds(table, time, is_clock):
        for date in [] if is_given else dates[:1]:
            _warn_unused(table, date, [date, time])
        return [time]
    if len(dates) > 1:
        advice = " or ".join(spelt("time", map(table.name_of, (n, time))) for n in dates)
        raise FiwaError(f"{table.name}: {table.header[time]!r} has no dates: pass {advice}")
    for day in [] if dates else [n for n in free if _is_day(table, n, ids)][:1]:
        _warn_unused(table, day, [day, time])
    return [*dates, time]


def _is_day(table: Table, column: int, ids: list[int]) -> bool:
    return bool(_DAY_NAME.search(str(table.header[column]))) and _varies(table, column, ids)


def _has_clock(value: Any) -> bool:
    return bool(re.search(r"\d:\d\d", str(value))) and not str(value).endswith(" 00:00:00")


def _varies(table: Table, column: int, ids: list[int]) -> bool:
    """Whether a column changes within a sequence, as a date of birth does not."""
    keys = np.zeros((len(ids) + 1, table.size), np.int64)
    for key, cells in zip(keys, (table.cells([n]) for n in (column, *ids)), strict=True):
        key[cells.rows] = cells.codes + 1
    changes = np.diff(keys[:, np.lexsort(keys)]) != 0
    return bool((changes[0] & ~changes[1:].any(axis=0)).any())


def _warn_unused(table: Table, column: int, times: list[int]) -> None:
    advice = spelt("time", map(table.name_of, times))
    warn(f"{table.name}: the times in {table.header[column]!r} were not used: {advice} uses them")
