"""`fiwa.read_sequences`: which reader some sequences need."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from fiwa.readers.events import sequence_lines
from fiwa.readers.events.event_logs import Log, is_log_header, read_log
from fiwa.readers.events.times import check_time_options
from fiwa.readers.options import Names, Options
from fiwa.readers.tables import opening as tables
from fiwa.readers.tables import records
from fiwa.readers.tables.frames import as_frame
from fiwa.readers.tables.layouts import Shape, basket
from fiwa.readers.tables.table import Table
from fiwa.readers.text.lines import is_data
from fiwa.readers.text.source import JSON_LINES, Source, is_readable, open_source
from mining.data.arrays import rows_of
from mining.options import one_of
from mining.sequences.dataset import SequenceDataset
from mining.sequences.encoding import SequenceArrays, encode_sequences, of_items
from semiring.errors import FiwaError

LAYOUTS = ("spmf", "lines", "long")


def read_sequences(
    source: Any,
    *,
    layout: str | None = None,
    id: Names = None,
    time: Names = None,
    item: Names = None,
    row_order: bool = False,
    date_order: str | None = None,
    time_format: str | None = None,
    events: bool | None = None,
    skip: int = 0,
    sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> SequenceDataset:
    """The sequences in a file, or in a table in memory.

    `skip`, `sheet`, `delimiter` and `encoding` are those of `read`.

    Args:
        source: A path, "-" for standard input, or an open file: SPMF, text, CSV, JSON, JSON Lines,
            xlsx or Parquet, gzipped or not. Or a frame, a list of dicts, or a list of sequences.
        layout: "spmf" (-1 ends an event), "lines" (a line or row of items for each sequence) or
            "long" (an event log). It is worked out where it is beyond doubt.
        id: The log's column, or columns, whose values tell the sequences apart.
        time: The column of times; or several, such as the date and then the time of day.
        item: The column, or columns, that hold the items.
        row_order: Take the log's rows as they come, and not by time.
        date_order: "dmy", "mdy" or "ymd", for dates that can be read in more than one way.
        time_format: A `strptime` pattern, for times that are written in some other way.
        events: Whether sequences, and so patterns, are tuples of events or of items. By default
            SPMF files and logs give events, and lines give items. With False, a log's rows of one
            time keep their order.

    >>> import io
    >>> list(read_sequences(io.StringIO("id,time,item\\nu,10,pay\\nu,9,tea\\nu,9,milk")))
    [(('milk', 'tea'), ('pay',))]
    """
    options = Options.of(
        id=id, item=item, skip=skip, sheet=sheet, delimiter=delimiter, encoding=encoding
    )
    log = Log(options.id, Options.of(id=time).id, options.item, row_order, date_order, time_format)
    layout = _checked_layout(layout, log)
    if is_readable(source):
        with open_source(source, encoding=encoding) as opened:
            arrays = _from_file(opened, layout, log, options, events is not False)
    else:
        options.refuse_all_but(["id", "item"], "data in memory")
        arrays = _from_memory(source, layout, log, events is not False)
    return SequenceDataset(arrays if events is None else _in_form(arrays, bool(events)))


def _checked_layout(layout: str | None, log: Log) -> str | None:
    check_time_options(log.date_order, log.time_format)
    if layout is not None and one_of(layout, LAYOUTS, "layout") != "long" and any(log):
        given = next(name for name, value in log._asdict().items() if value)
        raise FiwaError(f'{given}= is for an event log, and not for layout="{layout}"')
    if log.row_order and (log.time or log.date_order or log.time_format):
        raise FiwaError("row_order=True takes no account of times: pass one or the other")
    return "long" if any(log) else layout


def _from_file(
    source: Source, layout: str | None, log: Log, options: Options, events: bool
) -> SequenceArrays:
    delimiter = options.delimiter
    if source.format in ("text", "json", "arff") and not (options.sheet or delimiter):
        if layout != "spmf" and source.format == "json":
            options.refuse_all_but(options.given("skip"), "JSON")
            return _from_json(source, layout, log, events)
        lines = [*filter(is_data, source.preview().split("\n")[options.skip :])]
        has_cells = any(mark in line for line in lines for mark in ",;|")
        has_cells |= source.suffix in (".csv", ".tsv") or any("\t" in s.strip() for s in lines)
        if layout == "spmf" or (not layout and sequence_lines.is_spmf(lines)):
            return sequence_lines.read_spmf(source, options.skip)
        if not has_cells and (layout == "long" or (not layout and _heads_log(lines))):
            delimiter = "space"
        elif not has_cells or not lines:
            return sequence_lines.read_lines(source, options.skip)
    [table] = tables.file_tables(source, delimiter, options.sheet, options.skip, None)
    return _from_table(table, layout, log, events)


def _heads_log(lines: list[str]) -> bool:
    """Whether the first line names a log's columns, and the next is as wide and has other words."""
    first, second = map(str.split, [*lines, "", ""][:2])
    return is_log_header(first) and len(first) == len(second) and not set(first) & set(second)


def _from_json(source: Source, layout: str | None, log: Log, events: bool) -> SequenceArrays:
    values = [value for _, value in records.json_values(source, source.text(), 1)]
    if len(values) == 1 and source.suffix not in JSON_LINES:
        values = records.json_entries(values[0]) or ([] if values[0] == [] else values)
    try:
        return _from_memory(values, layout, log, events)
    except FiwaError as error:
        raise source.error(str(error)) from None


def _from_memory(data: Any, layout: str | None, log: Log, events: bool) -> SequenceArrays:
    is_frame = (layout or not isinstance(data, np.ndarray) or data.dtype.names) and as_frame(data)
    are_records = isinstance(data, list | tuple) and data and isinstance(data[0], Mapping)
    if is_frame or are_records or layout == "long":
        return _from_table(tables.memory_table(data), layout, log, events)
    return encode_sequences(data)


def _from_table(table: Table, layout: str | None, log: Log, events: bool) -> SequenceArrays:
    if layout == "spmf":
        raise FiwaError('layout="spmf" is for text files with spaces, not for tables')
    if layout != "lines" and table.header:
        return read_log(table, log, events=events)
    cells = basket(table, Shape("basket", range(len(table.header)))).compact()
    return of_items(rows_of(cells.values, cells.offsets(table.size), cells.codes))


def _in_form(arrays: SequenceArrays, events: bool) -> SequenceArrays:
    if not events and (wrong := np.flatnonzero(np.diff(arrays.offsets) != 1)).size:
        number = np.searchsorted(arrays.starts, wrong[0], "right")
        raise FiwaError(
            f"sequence {number} has an event that is not one item, and so has no order of items: "
            "leave out events=False"
        )
    return arrays._replace(has_events=events)
