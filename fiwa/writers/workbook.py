"""Rows as an Excel workbook. Every cell is written as text or as a number, so none is a formula."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from fiwa_runtime.destination import Output, open_output
from fiwa_runtime.errors import LimitError, import_extra
from mining.display.preview import how_many
from mining.display.spelling import as_members, printable

MAX_ROWS = 2**20 - 1
"""The rows of a sheet, below its header."""

MAX_CHARACTERS = 32_767
"""The most in a cell, counted in UTF-16."""

MAX_DIGITS = 15
"""Excel rounds a longer integer, which is therefore written as text."""

MEASURED_ROWS, WIDEST = 100, 60
"""The columns are as wide as the first rows need, up to so many characters."""

_ADVICE = "ask for fewer with top_k or a higher threshold, or write CSV or Parquet"


def check_sheet_holds(number: int, noun: str) -> None:
    """Refuse more rows than a sheet has. On further sheets they would be overlooked."""
    if number > MAX_ROWS:
        raise LimitError(
            f"{how_many(number)} {noun} do not fit in an Excel sheet of {MAX_ROWS:,}: {_ADVICE}"
        )


def write_workbook(header: Sequence[str], rows: Iterable[Sequence[Any]], output: Output) -> None:
    """Write one sheet, whose header stays in view and has Excel's filters."""
    from shutil import copyfileobj
    from tempfile import TemporaryDirectory

    xlsxwriter = import_extra("xlsxwriter", "excel")
    with open_output(output) as file, TemporaryDirectory() as folder:
        draft = Path(folder, "draft.xlsx")
        options = {"constant_memory": True, "tmpdir": folder}
        try:
            with xlsxwriter.Workbook(draft, options) as book:
                _fill(book, header, rows)
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError
        except xlsxwriter.exceptions.FileSizeError:
            raise LimitError(f"the sheet is over the 2 GB of a workbook: {_ADVICE}") from None
        with draft.open("rb") as whole:
            copyfileobj(whole, file)


def _fill(book: Any, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    sheet, cells = book.add_worksheet(), ([*map(_cell, row)] for row in rows)
    first = [header, *islice(cells, MEASURED_ROWS)]
    for n, column in enumerate(zip(*first, strict=True)):
        widest = max(len(cell) for cell in column if isinstance(cell, str))
        sheet.set_column(n, n, min(max(widest + 3, 12), WIDEST))
    sheet.set_row(0, None, book.add_format({"bold": True}))
    for number, row in enumerate(chain(first, cells)):
        check_sheet_holds(number, "or more rows")
        for n, cell in enumerate(row):
            if not isinstance(cell, str):
                sheet.write_number(number, n, cell)
            elif len(cell.encode("utf-16-le")) > 2 * MAX_CHARACTERS:
                raise LimitError(
                    f"the {header[n]} in row {number + 1:,} is longer than the {MAX_CHARACTERS:,} "
                    "characters of an Excel cell: write CSV or Parquet"
                )
            elif cell.startswith("<r>"):  # in one piece, XlsxWriter would take it for its own XML
                sheet.write_rich_string(number, n, cell[:1], cell[1:2], cell[2:])
            elif cell:
                sheet.write_string(number, n, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(header) - 1)


def _cell(value: Any) -> str | float:
    """A number that Excel holds, or else text without the characters that XML forbids."""
    if isinstance(value, tuple):
        return as_members(value)
    if isinstance(value, int | Integral):
        return int(value) if abs(int(value)) < 10**MAX_DIGITS else str(value)
    if isinstance(value, float | Real) and math.isfinite(value):
        return float(value)
    return "" if value is None else printable(str(value))
