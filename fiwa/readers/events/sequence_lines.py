"""Text files with a sequence a line: SPMF's events, or plain items between spaces."""

from __future__ import annotations

import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.numbering import by_first_appearance, factorize
from fiwa.readers.text.lines import as_item, data_lines
from fiwa.readers.text.source import Source
from mining.data.arrays import Int64s, ItemsetArrays, offsets_of, rows_of
from mining.sequences.encoding import SequenceArrays, of_events, of_items
from series.words import Letter

Mask: TypeAlias = NDArray[Any]

END_OF_EVENT, END_OF_SEQUENCE = "-1", "-2"

_NOT_ITEMS = {
    r"<\d+>": "is a time stamp: write the file as an event log, with id, time and item",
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
    """Sequences of events: -1 ends an event, and -2 the line."""
    tokens = _Tokens(source, skip)
    for code, word in enumerate(tokens.words):
        is_known = word.isalnum() or word in (END_OF_EVENT, END_OF_SEQUENCE)
        for pattern, cause in () if is_known else _NOT_ITEMS.items():
            if re.fullmatch(pattern, word[:200]):
                tokens.refuse(tokens.codes == code, f"{word[:40]!r} {cause}")
    ends_event, ends_sequence = tokens.are(END_OF_EVENT), tokens.are(END_OF_SEQUENCE)
    is_item, is_last = ~(ends_event | ends_sequence), np.zeros_like(ends_event)
    is_last[tokens.starts[1:] - 1] = True
    tokens.refuse(ends_sequence & ~is_last, "-2 ends a sequence, and so must end its line")
    mark = END_OF_SEQUENCE if ends_sequence.any() else END_OF_EVENT
    advice = "if it is cut short, complete it; if it is a title, pass skip=N"
    tokens.refuse(is_last & ~tokens.are(mark), f"the line does not end with {mark}: {advice}")
    closes: Mask = ends_event | (ends_sequence & np.roll(is_item, 1))  # the last -1 may be left out
    events = tokens.rows(is_item, np.append(0, np.flatnonzero(closes)))
    return of_events(events, offsets_of(closes)[tokens.starts])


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
            line = np.searchsorted(self.starts, wrong.argmax(), "right") - 1
            raise self.source.error(message, self.numbers[line])

    def rows(self, kept: Mask, bounds: Int64s) -> ItemsetArrays:
        """The items of some tokens, in rows that are cut at some positions."""
        used, codes = by_first_appearance(self.codes[kept], len(self.words))
        items, merged = factorize([self._item(self.words[code]) for code in used.tolist()])
        return rows_of(items, offsets_of(kept)[bounds], merged[codes])

    def _item(self, word: str) -> Letter:
        return self.source.item_names.get(item := as_item(word), item)
