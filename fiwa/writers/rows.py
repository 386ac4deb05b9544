"""A stream of rows as a table, CSV, JSON, Parquet or xlsx: what every command's results share."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

from fiwa_runtime.destination import Output, check_writable, is_standard, is_terminal, open_output
from fiwa_runtime.errors import FiwaError, LimitError, import_extra
from mining.display.preview import how_many
from mining.display.spelling import as_json, printable, quoted

T = TypeVar("T")
Row = Sequence[Any]

FILES = ("csv", "json", "parquet", "xlsx")
"""The formats that every result has, besides a table and those of its field."""

SAVED = "fiwa"
"""The format of `save` and `fiwa.load`."""

_BINARY = {"parquet": ("Parquet", "pyarrow", "frames"), "xlsx": ("xlsx", "xlsxwriter", "excel")}

MAX_LISTED = 10**11
"""The most rows that are written: at full speed they take hours and fill terabytes."""

_SUFFIXES = {".csv": "csv", ".json": "json", ".parquet": "parquet", ".spmf": "spmf", ".dat": "fimi"}
_SUFFIXES |= {".tex": "latex", ".xlsx": "xlsx", ".fiwa": SAVED}
_MISLEADING = {".xlsx", ".xls", ".ods", ".tsv", ".jsonl", ".html", ".gz", ".zip", ".parquet"}


def choose_format(
    output_format: str | None, output: Output, formats: Collection[str], piped: str
) -> str:
    """The format asked for; or that of the file's suffix; or a table in a terminal; or `piped`.

    Call it before the work: it also refuses output that could not be written.
    """
    check_writable(output)
    suffix = "" if output is None or is_standard(output) else Path(output).suffix.lower()
    by_suffix = _SUFFIXES[suffix] if _SUFFIXES.get(suffix, "") in formats else None
    if not (output_format or by_suffix) and suffix in _MISLEADING:
        raise FiwaError(f"{suffix} files are not written: pass output_format, {'/'.join(formats)}")
    chosen = output_format or by_suffix or ("table" if is_terminal(output) else piped)
    if chosen in _BINARY:
        name, library, extra = _BINARY[chosen]
        if is_terminal(output):
            raise FiwaError(f"{name} is not for a terminal: name a file with -o")
        import_extra(library, extra)
    elif chosen == SAVED:
        from series.saving.record import refuse_index

        if output is None or is_standard(output):
            raise FiwaError("a result is saved in a file: name one with -o")
        refuse_index(output)
    return chosen


def check_listable(number: int, noun: str, advice: str) -> None:
    """Refuse up front an output that would never end."""
    if number > MAX_LISTED:
        raise LimitError(f"{how_many(number)} {noun} are too many to write: {advice}")


def write_rows(
    header: Sequence[str], rows: Iterable[Row], output: Output, output_format: str
) -> None:
    """Write a table or one of FILES. A cell is text, a number, None, or items in tuples."""
    if output_format == "parquet":
        write_parquet(_arrow_tables(header, rows), output)
    elif output_format == "xlsx":
        from fiwa.writers.workbook import write_workbook

        write_workbook(header, rows, output)
    else:
        from mining.display.terminal import table_lines

        lines = {"table": table_lines, "csv": _csv_lines, "json": _json_lines}[output_format]
        write_text(map("".join, _batched(lines(header, rows), 1024)), output)


def write_text(pieces: Iterable[str], output: Output) -> None:
    """Write text as UTF-8, whatever the locale. The pieces bring their own line ends."""
    with open_output(output) as file:
        for piece in pieces:
            file.write(piece.encode(errors="backslashreplace"))


def write_parquet(tables: Iterator[Any], output: Output) -> None:
    """Write one or more Arrow tables, which have the same schema, as one file."""
    parquet = import_extra("pyarrow.parquet", "frames")
    first = next(tables)
    with open_output(output) as file, parquet.ParquetWriter(file, first.schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table)


def csv_cell(cell: object) -> str:
    """A CSV field that a spreadsheet does not run: a tuple as JSON, a formula behind a quote.

    >>> print(csv_cell(("=1+1", 2)), csv_cell("=1+1"), csv_cell(-1))
    "[""=1+1"", 2]" '=1+1 -1
    """
    if isinstance(cell, tuple):
        return '"' + as_json(cell).replace('"', '""') + '"'
    text = "" if cell is None else printable(str(cell))
    if isinstance(cell, str) and text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in '",;') else text


def json_array(objects: Iterable[str]) -> Iterator[str]:
    """A JSON array of pieces that each start with a comma and a line end."""
    objects = iter(objects)
    return chain(["[", next(objects, ",")[1:]], objects, ["\n]\n"])


def _csv_lines(header: Sequence[str], rows: Iterable[Row]) -> Iterator[str]:
    return (",".join(map(csv_cell, row)) + "\n" for row in chain([header], rows))


def _json_lines(header: Sequence[str], rows: Iterable[Row]) -> Iterator[str]:
    keys = [f"{quoted(name)}: " for name in header]
    return json_array(
        f",\n{{{', '.join(map(str.__add__, keys, map(as_json, row)))}}}" for row in rows
    )


def _arrow_tables(header: Sequence[str], rows: Iterable[Row]) -> Iterator[Any]:
    """Items are written as text, since a stream does not tell whether all will be numbers."""
    arrow, schema = import_extra("pyarrow", "frames"), None
    for batch in _batched(rows, 65536):
        columns = [[_arrow_cell(cell) for cell in column] for column in zip(*batch, strict=True)]
        try:
            table = arrow.table(dict(zip(header, columns, strict=True)))
            table = table.cast(schema := schema or table.schema)
        except (arrow.ArrowException, OverflowError, UnicodeError) as error:
            raise FiwaError(f"these values do not fit a Parquet column: {error}") from None
        yield table
    if schema is None:
        yield arrow.table({name: [] for name in header})


def _arrow_cell(cell: Any, nested: bool = False) -> Any:
    if isinstance(cell, tuple):
        return [_arrow_cell(part, nested=True) for part in cell]
    if nested or not (cell is None or hasattr(cell, "__float__")):
        return str(cell)
    return cell if cell is None or hasattr(cell, "__index__") else float(cell)


def _batched(values: Iterable[T], size: int) -> Iterator[list[T]]:
    values = iter(values)
    return iter(lambda: list(islice(values, size)), [])
