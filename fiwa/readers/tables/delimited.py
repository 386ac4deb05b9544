"""CSV and its kin: which character separates the cells, and the cells themselves."""

from __future__ import annotations

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from fiwa.readers.tables.grid import Grid
from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import is_list, is_text
from fiwa_runtime.errors import FiwaError

DELIMITERS = "\t;,|"
"""Those that are found without being named. On equal evidence the earlier one wins."""

_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARED = re.compile(r'"?sep=([^"\n])"?[,;\t]*\n', re.IGNORECASE)
_COMMENTS = re.compile(r"(?:# [^,;\t\n]*+[,;\t]*+\n)++")
_QUOTED = re.compile(r'(?<![^\t;,| \n])"[^"]*(?:""[^"]*)*"')


def read_delimited(
    source: Source, delimiter: str | None, skip: int, batch: int | None
) -> Iterator[Grid]:
    """The rows that are not blank after `skip` lines: all in one grid, or some in each of many."""
    delimiter = None if delimiter is None else _checked(delimiter)
    start = source.preview()
    if declared := _DECLARED.match(start):  # Excel's own convention
        delimiter, skip = delimiter or declared[1], max(skip, 1)
    elif not skip and (comments := _COMMENTS.match(start)):
        source.comments = skip = comments[0].count("\n")
    if any(line.startswith("@ITEM=") for line in source.sample(skip, HEAD)):
        raise source.error("SPMF's @ITEM= names are read only with items between spaces")
    delimiter = delimiter or _find_delimiter(source, source.sample(skip))
    blocks = source.blocks() if batch else [source.text()]
    tidied = (_without_padding(block, delimiter) for block in blocks)
    if _quotes_all_text("\n".join(source.sample(skip, HEAD)), delimiter):
        tidied = (_without_bare_na(source, block, delimiter) for block in tidied)
    lines = chain.from_iterable(map(_lines, tidied))
    most_cells = batch // 8 if batch else sys.maxsize
    return _grids(source, islice(lines, min(skip, sys.maxsize), None), delimiter, skip, most_cells)


def _lines(text: str) -> Iterator[str]:
    return (f"{line}\n" for line in text.split("\n")[:-1])


def _without_padding(text: str, delimiter: str) -> str:
    """The csv module allows no space after a closing quote."""
    mark = re.escape(delimiter)
    if delimiter == " " or not re.search(rf'"[ \xa0]+[{mark}\n]', text):
        return text
    return re.sub(rf'(?<![^{mark}\n]) *+("(?:[^"]|"")*+")[ \xa0]*', r"\1", text)


def _quotes_all_text(text: str, delimiter: str) -> bool:
    """R writes all text in quotes, even where none are needed, and a missing value as a bare NA."""
    if all({delimiter, '"', "\n"} & {*q[1:-1]} for q in _QUOTED.findall(text)):
        return False
    bare = set(re.split(rf"[{re.escape(delimiter)}\n]", _QUOTED.sub("", text)))
    words = {cell for cell in map(str.strip, bare) if cell and is_text(cell)}
    return words <= {"NA", "TRUE", "FALSE", "NaN", "Inf"}


def _without_bare_na(source: Source, text: str, delimiter: str) -> str:
    mark, note = re.escape(delimiter), "NA without quotes taken for an empty cell"
    bare = rf"NA(?<![^{mark}\n]NA)(?=[{mark}\n])"
    if not re.search(bare, text):
        return text
    emptied = re.sub(rf'("[^"]*+")|{bare}', lambda match: match[1] or '""', text)
    source.notes += [note] * (emptied != text and note not in source.notes)
    return emptied


def _checked(delimiter: str) -> str:
    if isinstance(delimiter, str):
        character = _NAMED.get(delimiter, delimiter)
        if len(character) == 1 and character not in '"\r\n':
            return character
    raise FiwaError(f"delimiter must be one character, tab or space, not {delimiter!r}")


def _find_delimiter(source: Source, lines: list[str]) -> str:
    """The candidate that the most lines have outside quotes, or that they have equally often."""
    text = _QUOTED.sub("\0", "\n".join(lines))
    lines = text.split("\n")
    lines = [line.strip() for line in lines if line.strip()]
    if lines and all(map(is_list, lines[1:] or lines)) and is_list(lines[-1]):
        return "\t"  # each line is one cell, a list in brackets
    counts = {d: Counter(line.count(d) for line in lines if d in line) for d in DELIMITERS}
    steady = {d: max(counts[d].values(), default=0) for d in DELIMITERS}
    best, second, *_ = sorted(DELIMITERS, key=lambda d: (-counts[d].total(), -steady[d]))
    if not counts[best] and re.search(r"\S \0|\0 +\S", text):
        raise source.error(
            'spaces stand beside quotes: pass delimiter="space" if they separate the items, '
            'or delimiter="tab" if each line is one item'
        )
    if not counts[best] or (source.suffix == ".tsv" and counts["\t"]):
        return "\t" if source.suffix == ".tsv" else ","
    rivals = 2 * counts[second].total() > counts[best].total()
    if rivals and "\t" in (best, second):
        return "\t"
    if rivals and steady[best] < 0.8 * len(lines):
        raise source.error(
            f"both {best!r} and {second!r} could separate the cells: "
            f'pass delimiter="{best}" or delimiter="{second}"'
        )
    return best


def _grids(
    source: Source, lines: Iterable[str], delimiter: str, skip: int, most_cells: int
) -> Iterator[Grid]:
    # Rows are laid end to end at once: the garbage collector would scan a list of lists repeatedly.
    cells: list[str] = []
    lengths: list[int] = []
    labels: list[int] = []
    blank: list[int] = []

    def grid() -> Grid:
        rows = Grid(source.name, cells, lengths, labels, "line")
        rows.blank = np.array(blank, np.int64)
        return rows

    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = skip + 1
    try:
        for row in reader:
            if row and (row[0].strip() or "".join(row).strip()):
                if len(cells) > most_cells:
                    yield grid()
                    cells, lengths, labels, blank = [], [], [], []
                cells += row
                lengths.append(len(row))
                labels.append(line)
            else:
                blank.append(len(lengths))
            line = skip + reader.line_num + 1
    except csv.Error as error:
        cause = "a quote is not closed, or text follows it: inside a cell, write a quote twice"
        if "field limit" in str(error):
            cause = f"a cell is over the limit of {csv.field_size_limit():,} characters, or {cause}"
        raise source.error(cause, line) from None
    yield grid()
