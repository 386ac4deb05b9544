"""Text files of sequences: SPMF's events, SPADE's form, or plain items between spaces."""

from __future__ import annotations

import re
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.numbering import by_first_appearance, factorize
from fiwa.readers.options import spelt
from fiwa.readers.reading import FEW
from fiwa.readers.tables.grid import Grid
from fiwa.readers.text.lines import as_item, data_lines, title_advice
from fiwa.readers.text.source import Source
from fiwa.readers.values import Listed, is_text
from mining.data.arrays import Int64s, ItemsetArrays, offsets_of, rows_of
from mining.kinds.sequences.encoding import SequenceArrays, of_events, of_items
from mining.kinds.sequences.times import NUMBER, Times
from series.words import Letter

Mask: TypeAlias = NDArray[Any]

END_OF_EVENT, END_OF_SEQUENCE = "-1", "-2"
SPADE_COLUMNS = ("sequence", "time", "items")

_MARK = r"(?<!\S)-[12]\b"
_STAMP = re.compile(r"<(\d{1,18})>")
_NOT_ITEMS = {
    r".*\d:": "is an id, which SPMF's lines do not have",
    r"\d+[\[(][\d.]+[\])]": "is an item with a weight, which is not read",
    r"[-−–]\d+": "is neither an item nor -1 or -2",
    r".*[,;].*": "holds a delimiter, but spaces separate SPMF's items",
}


def is_spmf(lines: list[str]) -> bool:
    """Whether some line has one of SPMF's marks."""
    return any({END_OF_EVENT, END_OF_SEQUENCE}.intersection(line.split()) for line in lines)


def read_lines(source: Source, skip: int) -> SequenceArrays:
    """Sequences of items."""
    tokens = _Tokens(source, skip)
    return of_items(tokens.rows(np.ones(len(tokens.codes), np.bool_), tokens.starts))


def read_spmf(source: Source, skip: int) -> SequenceArrays:
    """Sequences of events: -1 ends an event, -2 the line, and <4> starts an event at time 4."""
    tokens = _Tokens(source, skip)
    ends_event, ends_sequence = tokens.are(END_OF_EVENT), tokens.are(END_OF_SEQUENCE)
    is_item, is_last = ~(ends_event | ends_sequence), np.zeros_like(ends_event)
    is_last[tokens.starts[1:] - 1] = True
    mark = END_OF_SEQUENCE if ends_sequence.any() else END_OF_EVENT
    is_open, unended = is_last & ~tokens.are(mark), f"the line does not end with {mark}"
    if is_open.any():
        line = tokens.line_of(is_open)
        if advice := title_advice(source, skip, line, lambda text: text.endswith(mark), _MARK):
            raise source.error(unended + advice, line)
    for code, word in enumerate(tokens.words):
        is_known = word.isalnum() or word in (END_OF_EVENT, END_OF_SEQUENCE)
        for pattern, cause in () if is_known else _NOT_ITEMS.items():
            if re.fullmatch(pattern, word[:200]):
                tokens.refuse(tokens.codes == code, f"{word[:40]!r} {cause}")
    tokens.refuse(ends_sequence & ~is_last, "-2 ends a sequence, and so must end its line")
    tokens.refuse(is_open, f"{unended}: if it is cut short, complete it")
    closes: Mask = ends_event | (ends_sequence & np.roll(is_item, 1))  # the last -1 may be left out
    is_stamp, times = _stamps(tokens, closes, ends_sequence)
    events = tokens.rows(is_item & ~is_stamp, np.append(0, np.flatnonzero(closes)))
    return of_events(events, offsets_of(closes)[tokens.starts], times)


def _stamps(tokens: _Tokens, closes: Mask, ends_sequence: Mask) -> tuple[Mask, Times | None]:
    """Which tokens are time stamps, and their times. Either every event has one, or none."""
    stamps = [int(match[1]) if (match := _STAMP.fullmatch(word)) else -1 for word in tokens.words]
    if max(stamps, default=-1) < 0:
        return np.zeros_like(closes), None
    times = np.array(stamps)[tokens.codes]
    is_stamp, opens = times >= 0, np.roll(closes | ends_sequence, 1) & ~ends_sequence
    tokens.refuse(is_stamp != opens, "each event must start with one time stamp, such as <4>")
    at = np.flatnonzero(is_stamp)
    lines = np.searchsorted(tokens.starts, at, "right")
    falls = np.zeros_like(is_stamp)
    falls[at[1:]] = (np.diff(times[at]) < 0) & (np.diff(lines) == 0)
    tokens.refuse(falls, "a time stamp is earlier than the one before it")
    return is_stamp, Times(NUMBER, times[at])


def is_spade(lines: list[str]) -> bool:
    """Whether each line has a sequence, a time, a count and so many items, and not by chance."""
    rows = [line.split() for line in lines]
    rows = rows[bool(rows) and not any(map(str.isdigit, rows[0])) :]
    events = [row for row in rows if _is_spade_row(row)]
    if len(events) < 2 or len(events) < 0.75 * len(rows):  # a faulty line is refused as it is read
        return False
    ids, times = ({tuple(row[:width]) for row in events} for width in (1, 2))
    signs = (len(ids) < len(events) == len(times), len(set(map(len, events))) > 1, len(events) > 2)
    return sum(signs) > 1 or not all(row[-1].isdigit() for row in events)


def read_spade(source: Source, skip: int) -> Grid:
    """The log of a file in SPADE's form, which may have a header."""
    cells, numbers = list[Any](), list[int]()
    for count, (number, line) in enumerate(data_lines(source, skip)):
        if _is_spade_row(row := line.split()):
            cells += row[0], row[1], Listed(map(as_item, row[3:]))
            numbers.append(number)
        elif count or any(map(str.isdigit, row)):
            expected = "a sequence, a time, a number of items and so many items"
            raise source.error(f"expected {expected}, not {line[:40]!r}", number)
    return Grid(source.name, cells, [3] * len(numbers), numbers, "line").named(SPADE_COLUMNS)


def _is_spade_row(row: list[str]) -> bool:
    return len(row) > 2 and row[2] == str(len(row) - 3) and row[1].isdigit()


def refuse_bare_log(source: Source, lines: list[str]) -> None:
    """An error if each line may be an id, a time and an item."""
    rows = [line.split() for line in lines]
    if len(rows) < 2 or any(len(row) < 3 or is_text(row[1]) for row in rows):
        return
    ids, width = [row[0] for row in rows], max(map(len, rows))
    runs = [id for id, _ in groupby(ids)]
    are_grouped = width == 3 and len(rows) >= FEW and 1 < len(runs) == len(set(runs))
    are_words = all(is_text(item) for row in rows for item in row[2:])
    if (are_words and len(set(ids)) < len(ids)) or (are_grouped and 2 * len(runs) <= len(rows)):
        items = spelt("item", map(str, range(3, width + 1)))
        raise source.error(
            f'each line may be an id, a time and items: pass id="1" time="2" {items}, '
            'or layout="lines" if these are all items'
        )


class _Tokens:
    """A file's tokens, as numbers of its distinct `words`, and where each line starts."""

    def __init__(self, source: Source, skip: int) -> None:
        self.source, self.numbers = source, list[int]()
        tokens: list[str] = []
        starts = [0]
        for number, line in data_lines(source, skip):
            tokens += line.split()
            starts.append(len(tokens))
            self.numbers.append(number)
        self.starts = np.array(starts)
        self.words, self.codes = factorize(tokens)

    def are(self, word: str) -> Mask:
        """For each token, whether it is this one."""
        return np.equal(self.codes, self.words.index(word) if word in self.words else -1)

    def refuse(self, wrong: Mask, message: str) -> None:
        """An error at the first of some tokens, if there is any."""
        if wrong.any():
            raise self.source.error(message, self.line_of(wrong))

    def line_of(self, marked: Mask) -> int:
        """The number of the line that has the first of some tokens."""
        return self.numbers[np.searchsorted(self.starts, marked.argmax(), "right") - 1]

    def rows(self, kept: Mask, bounds: Int64s) -> ItemsetArrays:
        """The items of some tokens, in rows that are cut at some positions."""
        used, codes = by_first_appearance(self.codes[kept], len(self.words))
        items, merged = factorize([self._item(self.words[code]) for code in used.tolist()])
        return rows_of(items, offsets_of(kept)[bounds], merged[codes])

    def _item(self, word: str) -> Letter:
        return self.source.item_names.get(item := as_item(word), item)
