"""`fiwa.read_sequences`: which reader some sequences need."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fiwa.readers.events import sequence_lines
from fiwa.readers.events.event_logs import read_log
from fiwa.readers.events.roles import Log, Roles, find_roles, is_log_header, log_rows, may_have_role
from fiwa.readers.events.rows import as_rows, holds_sequences, read_rows
from fiwa.readers.events.times import check_time_options
from fiwa.readers.infer.detect import find_rows
from fiwa.readers.infer.headers import is_all_data
from fiwa.readers.infer.sense import check_rows, hint_at_items, in_lower_case
from fiwa.readers.numbering import factorize
from fiwa.readers.options import FOR_FILES, FOR_TEXT, Names, Options
from fiwa.readers.reading import remembered, warn
from fiwa.readers.tables import opening as tables
from fiwa.readers.tables import records
from fiwa.readers.tables.frames import as_frame, index_labels
from fiwa.readers.tables.table import Table
from fiwa.readers.text import lookalikes
from fiwa.readers.text.pasted import find_form
from fiwa.readers.text.source import JSON_LINES, SAMPLE, Source, is_data, is_readable, open_source
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s, rows_of
from mining.data.naming import of_kind
from mining.kinds.sequences.dataset import SequenceDataset, arrays_of, how_read, remembering
from mining.kinds.sequences.encoding import SequenceArrays, of_events, of_items
from mining.options import one_of

LAYOUTS = ("spmf", "spade", "lines", "long")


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
    ignore: Names = None,
    missing: Names = None,
    header: bool | None = None,
    separator: str | None = None,
    lowercase: bool | None = None,
) -> SequenceDataset:
    """The sequences in a file, or in a table in memory.

    Times are kept: see `SequenceDataset.times`. The options from `skip` on are those of `read`.

    Args:
        source: A path, "-" for standard input, or an open file: SPMF, text, CSV, JSON, JSON Lines,
            a workbook or Parquet, gzipped or not. Or a frame, a list of dicts or of sequences.
        layout: "spmf" (-1 ends an event), "spade" (a line for each event), "lines" (a line or row
            for each sequence) or "long" (an event log). It is worked out where it is beyond doubt.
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
    sequences, _ = sequence_reading(
        source, layout=layout, id=id, time=time, item=item, row_order=row_order,
        date_order=date_order, time_format=time_format, events=events, skip=skip, sheet=sheet,
        delimiter=delimiter, encoding=encoding, ignore=ignore, missing=missing, header=header,
        separator=separator, lowercase=lowercase,
    )  # fmt: skip
    return sequences


def sequence_reading(source: Any, **keywords: Any) -> tuple[SequenceDataset, list[str]]:
    """What `read_sequences` reads, and notes on whatever was guessed."""
    how = remembered(how_read(source), source, keywords)
    arrays, reader = _read(source, (), keywords)
    return remembering(arrays, how), reader.notes


def sequences_and_table(
    source: Any, weights: Sequence[str], keywords: Mapping[str, Any]
) -> tuple[SequenceDataset, Table | None, Int64s | None]:
    """What `read_sequences` reads, with the columns that give `weights` not taken for items.

    With it come the rows of the table, if it is one, and for a log each row's sequence, or -1.
    """
    arrays, reader = _read(source, weights, dict(keywords))
    return SequenceDataset(arrays), reader.table, reader.owners


def _read(
    source: Any, weights: Sequence[str], keywords: dict[str, Any]
) -> tuple[SequenceArrays, _Reader]:
    """The sequences, and their reader."""
    layout, events = keywords.pop("layout", None), keywords.pop("events", None)
    log = Log(**{name: keywords.pop(name) for name in Log._fields if name in keywords})
    log, options = log._replace(time=Options.of(id=log.time).id), Options.of(**keywords)
    reader = _Reader(
        _checked_layout(layout, options, log), options, log, events is not False, weights
    )
    if is_readable(source):
        with open_source(source, encoding=options.encoding) as opened:
            arrays, name = reader.from_file(opened), opened.name
        reader.notes += opened.all_notes()
    else:
        source = of_kind(source, "sequence")
        options.refuse_all_but(options.given(*FOR_FILES), "data in memory")
        arrays, name = reader.from_memory(source), "the data"
        if arrays.ids is None:
            arrays = arrays._replace(ids=index_labels(source, len(arrays.starts) - 1))
    arrays = _respelt(arrays, options)._replace(ids=arrays.ids)
    if is_readable(source) or reader.is_table:
        declared = replace(options, layout=layout and "basket")
        offsets = arrays.offsets[arrays.starts]
        check_rows(name, arrays.items, offsets, arrays.codes, declared, "lines")
        hint_at_items(name, {item for item in arrays.items if isinstance(item, str)}, options)
    return arrays if events is None else _in_form(arrays, bool(events)), reader


def _checked_layout(layout: str | None, options: Options, log: Log) -> str | None:
    check_time_options(log.date_order, log.time_format)
    if layout is not None and one_of(layout, LAYOUTS, "layout") != "long":
        given = [name for name, value in log._asdict().items() if value]
        given += ["id"] * bool(options.id) + ["item"] * bool(options.item and layout != "lines")
        if given:
            raise FiwaError(f'{given[0]}= is for an event log, and not for layout="{layout}"')
    if log.row_order and (log.time or log.date_order or log.time_format):
        raise FiwaError("row_order=True takes no account of times: pass one or the other")
    return "long" if any(log) else layout


class _Reader:
    """The options of one reading, and the notes on it."""

    def __init__(
        self, layout: str | None, options: Options, log: Log, events: bool, weights: Sequence[str]
    ) -> None:
        self.layout, self.options, self.log, self.events = layout, options, log, events
        self.notes: list[str] = []
        self.weights = weights
        """The names of the columns that give weights."""
        self.is_table = False
        self.table: Table | None = None
        """The rows of data, once a table has been read."""
        self.owners: Int64s | None = None
        """For each row of a log, the number of its sequence, or -1."""

    def from_file(self, source: Source) -> SequenceArrays:
        options, layout = self.options, self.layout
        if source.format == "json" and layout != "spmf" and not options.delimiter:
            options.refuse_all_but(options.given("skip", "sheet"), "JSON")
            return self._from_json(source)
        if source.format in ("text", "json") and not (options.sheet or options.delimiter):
            if not (layout or options.given(*FOR_TEXT)):
                lookalikes.refuse_other_format(source, options.skip, "sequences")
                self.options = options = replace(options, skip=_past_legend(source, options.skip))
            lines = [*filter(is_data, source.preview().split("\n")[options.skip :])]
            if (arrays := self._from_events(source, lines[:SAMPLE])) is not None:
                return arrays
            if not (_has_cells(source, lines) or find_form(source, options) or options.separator):
                if self._is_plain(source, lines[:SAMPLE]):
                    return sequence_lines.read_lines(source, options.skip)
                options = replace(options, delimiter="space")
        [table] = tables.file_tables(source, options)
        return self._from_table(table)

    def _from_events(self, source: Source, lines: list[str]) -> SequenceArrays | None:
        """The sequences in a file in SPMF's or SPADE's form."""
        options, layout = self.options, self.layout
        is_open = not (layout or options.given(*FOR_TEXT))
        if layout in ("spmf", "spade"):
            options.refuse_all_but(FOR_TEXT, f'layout="{layout}"')
        if layout == "spmf" or (is_open and sequence_lines.is_spmf(lines)):
            return sequence_lines.read_spmf(source, options.skip)
        if layout == "spade" or (is_open and sequence_lines.is_spade(lines)):
            self.notes.append("SPADE's form: a sequence, a time, a count and items")
            table = sequence_lines.read_spade(source, options.skip)
            return read_log(table, Roles([0], [1], [2]), None, self.log, self.events)[0]
        return None

    def _is_plain(self, source: Source, lines: list[str]) -> bool:
        """Whether each token of some lines is an item; an error if that is in doubt."""
        if self.options.given(*FOR_TEXT) or self.layout == "long":
            return False
        if self.layout is None:
            if _heads_log(lines):
                return False
            sequence_lines.refuse_bare_log(source, lines)
            joining = 'id="1" item="2" row_order=True'
            lookalikes.refuse_id_and_item(source, lines, joining, "lines")
            lookalikes.refuse_leading_column(source, lines, "lines", "lines")
            if last := lookalikes.words_above_numbers(source, self.options.skip):
                doubt = f"{lines[0][:40]!r} is above numbers, and was read as a sequence"
                warn(source.error(f"{doubt}: skip={last} leaves it out"))
        return True

    def _from_json(self, source: Source) -> SequenceArrays:
        values = [value for _, value in records.json_values(source, source.text(), 1)]
        ids = None
        if len(values) == 1 and source.suffix not in JSON_LINES:
            ids = records.json_ids(values[0])
            values = records.json_entries(values[0]) or ([] if values[0] == [] else values)
        try:
            arrays = self.from_memory(values)
        except FiwaError as error:
            raise source.error(str(error)) from None
        return arrays if ids is None or self.is_table else arrays._replace(ids=ids)

    def from_memory(self, data: Any) -> SequenceArrays:
        is_matrix = isinstance(data, np.ndarray) and not data.dtype.names and not self.layout
        are_records = isinstance(data, list | tuple) and data and isinstance(data[0], Mapping)
        names_columns = self.layout == "long" or self.options.id or self.options.item
        if names_columns or self.weights or are_records or (not is_matrix and as_frame(data)):
            return self._from_table(tables.memory_table(data))
        self.options.refuse_all_but([*FOR_TEXT, *FOR_FILES], "lists of sequences")
        return arrays_of(data)

    def _from_table(self, table: Table) -> SequenceArrays:
        notes, self.is_table = self.notes, True
        options = replace(self.options, ignore=(*self.options.ignore, *self.weights))
        if self.layout in ("spmf", "spade"):
            raise FiwaError(f'layout="{self.layout}" is for text files with spaces, not for tables')
        tables.refuse_result(table, options)
        if not table.header:
            return arrays_of([()] * table.size)
        is_list = len(table.header) == 1 and holds_sequences(table, 0, options, is_alone=True)
        if self.layout == "lines" or (is_list and not self.layout):
            header = False if is_all_data(table, options) else options.header
            self.table = find_rows(table, replace(options, layout="basket", header=header), notes)
            return read_rows(self.table, options, notes)
        self.table = table = log_rows(table, options, self.log, notes)
        if not self.layout and (by_rows := as_rows(table, options, notes)):
            return by_rows
        roles = find_roles(table, self._for_roles(table), self.log, notes)
        arrays, self.owners = read_log(table, roles, options.separator, self.log, self.events)
        return arrays

    def _for_roles(self, table: Table) -> Options:
        """The options, which also ignore the columns that give a log nothing but weights."""
        options = self.options
        named = map(table.find, (*options.id, *options.item, *options.ignore, *self.log.time))
        others = set(map(table.find, self.weights)).difference(named)
        apart = [table.name_of(column) for column in others if not may_have_role(table, column)]
        return replace(options, ignore=(*options.ignore, *apart))


def _past_legend(source: Source, skip: int) -> int:
    """The lines to leave out, with any words that a comment sets apart from the numerals below."""
    last = lookalikes.words_above_numbers(source, skip)
    if not last or is_data(next(filter(str.strip, source.sample(last)))):
        return skip
    warn(source.error('these words were taken for a legend: layout="lines" makes them data', last))
    return last


def _has_cells(source: Source, lines: list[str]) -> bool:
    is_named = source.suffix in (".csv", ".tsv") and bool(lines)
    text = "\n".join(map(str.strip, lines))
    return is_named or any(mark in text for mark in ",;|\t")


def _heads_log(lines: list[str]) -> bool:
    """Whether the first line names a log's columns, and the next is as wide and has other words."""
    first, second = map(str.split, [*lines, "", ""][:2])
    return is_log_header(first) and len(first) == len(second) and not set(first) & set(second)


def _respelt(arrays: SequenceArrays, options: Options) -> SequenceArrays:
    """Without the items that are `missing`, and in lower case if that is asked for."""
    missing = set(map(str, options.missing))
    if not (options.lowercase or (missing and missing & set(map(str, arrays.items)))):
        return arrays
    kept = [None if str(item) in missing else item for item in arrays.items]
    items, merged = factorize([*map(in_lower_case, kept)] if options.lowercase else kept)
    if arrays.has_events:
        return of_events(
            rows_of(items, arrays.offsets, merged[arrays.codes]), arrays.starts, arrays.times
        )
    return of_items(rows_of(items, arrays.starts, merged[arrays.codes]), arrays.times)


def _in_form(arrays: SequenceArrays, events: bool) -> SequenceArrays:
    if not events and (wrong := np.flatnonzero(np.diff(arrays.offsets) != 1)).size:
        number = np.searchsorted(arrays.starts, wrong[0], "right")
        raise FiwaError(
            f"sequence {number} has an event that is not one item, and so has no order of items: "
            "leave out events=False"
        )
    return arrays._replace(has_events=events)
