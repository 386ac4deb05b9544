"""Tables and lines of 80 columns. They are plain text, so that no item can be taken for markup."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from numbers import Number

from mining.display.spelling import as_members, printable

WIDTH = 80

NARROWEST = 20
"""A last column of text wraps in the room that the others leave, if there is this much."""

MEASURED_ROWS = 1000
"""The columns are as wide as this many rows need; the rest stream."""

WIDEST = 48
"""No cell is padded beyond this, so that one long name does not stretch every row."""

_PIECE = re.compile(r" *(?:[^ {]|\{[^{}]{0,40}\}|\{)+")
"""A line breaks at a space, but not at one inside a short set."""


def table_lines(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """The lines of a table, with numbers to the right and text to the left.

    >>> print(*table_lines(["count", "itemset"], [(1200, ("tea", "milk"))]), sep="")
    count  itemset
    ─────  ─────────
    1,200  tea, milk
    """
    rows = iter(rows)
    first = list(islice(rows, MEASURED_ROWS))
    columns = [[name, *(row[n] for row in first)] for n, name in enumerate(header)]
    widths = list(map(_column_width, columns))
    numeric = [any(isinstance(cell, Number) for cell in column) for column in columns]
    margin = sum(widths[:-1]) + 2 * len(widths[:-1])
    rule = ["─" * width for width in widths]
    if not numeric[-1]:
        rule[-1] = rule[-1][: max(WIDTH - margin, len(header[-1]))]
    indent = margin + 2 if WIDTH - margin >= NARROWEST else 4
    for row in chain([header, rule], first, rows):
        line = "  ".join(map(_padded, map(shown, row), widths, numeric)).rstrip(" ")
        yield (line if _width(line) <= WIDTH else "\n".join(wrapped(line, indent))) + "\n"


def table_blocks(columns: Mapping[str, Sequence[object]], keys: Sequence[str]) -> Iterator[str]:
    """A wide table as several that fit, each of which starts with the columns `keys`."""
    room = WIDTH - sum(_column_width([key, *columns[key]]) + 2 for key in keys)
    blocks: list[list[str]] = []
    left = 0
    for name in (name for name in columns if name not in keys):
        if (width := _column_width([name, *columns[name]])) > left:
            blocks.append(list(keys))
            left = room
        blocks[-1].append(name)
        left -= width + 2
    for names in blocks:
        yield "".join(table_lines(names, zip(*(columns[name] for name in names), strict=True)))


def wrapped(text: str, indent: int = 4) -> list[str]:
    """Lines of at most WIDTH columns, all but the first indented.

    Unlike `textwrap`, this keeps an itemset on one line if it fits, and knows that 茶 takes two
    columns. A long word is indented less, and is cut only if it is wider than a line.
    """
    from rich.cells import cell_len, chop_cells

    done = [""]
    for whole in _PIECE.findall(text):
        fits = cell_len(whole.lstrip()) <= WIDTH - indent
        for piece in [whole] if fits else re.findall(" *[^ ]+", whole):
            if done[-1] and cell_len(done[-1] + piece) > WIDTH:
                room = WIDTH - cell_len(word := piece.lstrip())
                margin = room if 0 <= room < indent else indent
                done += [" " * margin + part for part in chop_cells(word, WIDTH - margin)]
            else:
                done[-1:] = chop_cells(done[-1] + piece, WIDTH)
    return done


def _column_width(cells: Iterable[object]) -> int:
    return min(WIDEST, max(_width(shown(cell)) for cell in cells))


def shown(cell: object) -> str:
    """A cell as text. A tuple is a list of items."""
    if isinstance(cell, tuple):
        return as_members(cell)
    if isinstance(cell, float):
        return f"{cell:.2e}" if cell and not 0.0001 <= abs(cell) < 1e15 else f"{cell:,.4f}"
    if type(cell) is int:
        return f"{cell:,}"
    return "" if cell is None else printable(str(cell))


def _padded(text: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if to_the_right else text + padding


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me"))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in spacing)
