"""A sheet of a workbook, with each cell as the text that a CSV export would hold."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from datetime import datetime, time
from typing import Any

import numpy as np

from fiwa.readers.reading import warn
from fiwa.readers.tables.grid import Grid
from fiwa.readers.text.source import Source, check_unpacked
from fiwa_runtime.errors import FiwaError, LimitError, import_extra

MAX_CELLS = 10**8
"""The most cells, empty or not, from A1 to a sheet's last row and column."""

NOTES_ROWS = 10
"""Beside a table, a sheet with one column of up to this many rows is taken for notes."""

_COLUMN = re.compile(rb"""\sr=["']([A-Za-z]+)""")
_ROW = re.compile(rb"""\sr=["'][A-Za-z]*0*(\d{1,12})""")


def read_workbook(source: Source, sheet: str | None, skip: int) -> Grid:
    """The rows that are not blank, of the named sheet or of the only visible one with data."""
    calamine = import_extra("python_calamine", "excel")
    data = source.read()
    if data.startswith(b"PK"):  # an .xls sheet cannot have as many cells as the limit
        _check_size(source, data)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise source.error("a password-protected workbook: save it without the password")
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = calamine.SheetVisibleEnum.Visible
        rows = _sheet(source, book, sheet, visible).to_python(skip_empty_area=False)
    except FiwaError:
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise source.error(f"not a workbook that can be read: {error}") from None
    texts = [[_text(cell) for cell in row] for row in rows[skip:]]
    grid = Grid.from_rows(source.name, texts, "row", skip + 1)
    is_filled = np.array([bool("".join(row).strip()) for row in texts], np.bool_)
    grid.blank = np.flatnonzero(~is_filled)
    return grid.keep(is_filled)


def _sheet(source: Source, book: Any, name: str | None, visible: object) -> Any:
    if name is not None:
        if name not in book.sheet_names:
            raise source.error(f"no sheet is called {name!r}: it has {book.sheet_names}")
        return book.get_sheet_by_name(name)
    shown = [about.name for about in book.sheets_metadata if about.visible == visible]
    filled = [sheet for sheet in map(book.get_sheet_by_name, shown) if sheet.start is not None]
    tables = [sheet for sheet in filled if sheet.width > 1 or sheet.height > NOTES_ROWS]
    if len(filled) > len(tables) == 1:
        notice = (
            f"{source.name}: the sheet {tables[0].name!r} was read, and the others taken for notes"
        )
        warn(f"{notice} (see sheet=)")
        return tables[0]
    if len(filled) > 1:
        names = ", ".join(repr(sheet.name) for sheet in filled)
        raise source.error(f"the sheets {names} all hold data: choose one with sheet=NAME")
    return filled[0] if filled else book.get_sheet_by_index(0)


def _check_size(source: Source, data: bytes) -> None:
    """The reader allocates a sheet's whole rectangle, so one far-off cell could exhaust memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise source.error("a zip archive that is no xlsx workbook: unpack it first")
            check_unpacked(source.name, sum(e.file_size for e in archive.infolist()), len(data))
            sheets = [archive.read(name) for name in archive.namelist() if "sheets/" in name]
    except FiwaError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise source.error(f"a damaged or incomplete workbook: {error}") from None
    for xml in sheets:
        width = max(map(_column_number, set(_COLUMN.findall(xml))), default=0)
        height = max(map(int, set(_ROW.findall(xml))), default=0)
        if width * height > MAX_CELLS:
            raise LimitError(
                f"{source.name} has a sheet of {height:,} rows by {width:,} columns, over the "
                f"limit of {MAX_CELLS:,} cells: delete stray cells, or save it as CSV"
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(letters[:8].upper()[::-1]))


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell)
