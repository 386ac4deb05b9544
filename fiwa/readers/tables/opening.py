"""A table from whatever holds it, and the rows under its header."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from fiwa.readers.options import Options
from fiwa.readers.reading import warn
from fiwa.readers.tables import frames, records, workbook
from fiwa.readers.tables.arff import read_arff
from fiwa.readers.tables.delimited import read_delimited
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.orange import read_orange
from fiwa.readers.tables.table import Table, fold
from fiwa.readers.text.lookalikes import IS_RESULT, is_result_header
from fiwa.readers.text.pasted import MOST_ABOVE, Form, find_form, is_decor
from fiwa.readers.text.source import Source
from fiwa.readers.values import tidy
from fiwa_runtime.errors import FiwaError, ParseError

TITLE_ROWS = 30
"""The most rows that are searched for a header."""


def file_tables(source: Source, options: Options, batch: int | None = None) -> Iterable[Table]:
    """The table in a file, whole or in parts. Unless the format marks a header, none is taken."""
    if source.format == "workbook":
        return [workbook.read_workbook(source, options.sheet, options.skip)]
    if options.sheet is not None:
        raise source.error("this is not a workbook, so sheet= does not apply")
    if source.format == "arff":
        return [read_arff(source, options)]
    is_json = options.delimiter is None and source.format == "json"
    if options.skip and (is_json or source.format == "parquet"):
        raise source.error("skip= does not apply to JSON or Parquet")
    if source.format == "parquet":
        return [frames.read_parquet(source)]
    if is_json:
        return records.read_json(source, batch)
    if (table := read_orange(source, options)) is not None:
        return [table]
    if form := find_form(source, options):
        return [_pasted(source, form, options.skip)]
    return read_delimited(source, options.delimiter, options.skip, batch)


def _pasted(source: Source, form: Form, skip: int) -> Grid:
    sample = enumerate(map(str.strip, source.sample(skip)), skip + 1)
    above = [number for number, line in sample if line and not is_decor(line)][: form.above]
    if form.header:
        source.notes.append(f"header on line {above[-1]}")
    if len(above) > bool(form.header):
        warn(f"{source.name}: line {above[0]} was taken for a title")
    split = form.split
    rows = Grid.from_lines(source, max([skip, *above]), lambda s: [] if is_decor(s) else split(s))
    rows.separator = form.separator
    if form.header or (form.separator and len(rows.header) > 1):
        return rows.named([tidy(name) or "" for name in form.header or ("id", "items")])
    return rows


def memory_table(data: Any) -> Table:
    """A frame, an array, a list of dicts or a list of rows as a table."""
    if (frame := frames.as_frame(data)) is not None:
        return frame
    if isinstance(data, Iterable) and not isinstance(data, Mapping | bytes):
        rows = list(data)
        if all(isinstance(row, Mapping) for row in rows):
            return Grid.from_records("the list", rows, range(len(rows)), "index")
        if all(isinstance(row, Iterable) and not isinstance(row, str | Mapping) for row in rows):
            grid = Grid.from_rows("the list", [list(row) for row in rows], "index", 0)
            grid.header = tuple(range(len(grid.header)))
            return grid
    raise FiwaError(
        "expected a file, a frame, or a list of rows that are all lists or all dicts, "
        f"not this {type(data).__name__}"
    )


def refuse_result(table: Table, options: Options) -> None:
    """An error if a table is a miner's output, unless the options say which columns to read."""
    headers: list[Sequence[Hashable]] = [table.header]
    if isinstance(table, Grid) and not table.has_header:
        headers = [table.row(n) for n in range(min(table.size, MOST_ABOVE + 1))]
    if not (options.item or options.ignore) and any(map(is_result_header, headers)):
        raise ParseError(f"{table.name}: {IS_RESULT}")


def header_row(grid: Grid, names: Sequence[Hashable]) -> int | None:
    """The first row that has all these names; or else the first that has one of them."""
    rows = [set(map(fold, grid.row(row))) for row in range(min(grid.size, TITLE_ROWS))]
    wanted = [set(map(fold, names)), *({fold(name)} for name in names)]
    return next((n for some in wanted for n, row in enumerate(rows) if some and some <= row), None)


def under_header(grid: Grid, row: int) -> Grid:
    """The table below a header, which no row may be longer than."""
    return _no_wider(grid.with_header(row), int(grid.lengths[row]))


def continuing(part: Table, first: Table, *, strict: bool) -> Table:
    """A later part of a table, under the header of its first part."""
    if isinstance(part, Grid) and not part.has_header:
        part = part.named(first.header)
        part = part.without_repeats(list(first.header)) if first.has_header else part
        part = _no_wider(part, len(first.header)) if strict and first.has_header else part
    part.missing = first.missing
    return part


def _no_wider(table: Grid, width: int) -> Grid:
    """Refuse a row that is longer than the header, since its cells may have shifted."""
    if table.lengths.max(initial=0) > width:
        beyond = table.cells(range(width, len(table.header)))
        if len(beyond.rows):
            raise table.error(
                f"{beyond.columns[0] + 1} cells under a header of {width}: "
                "put quotes around a cell that holds the delimiter",
                beyond.rows[0],
            )
    return table
