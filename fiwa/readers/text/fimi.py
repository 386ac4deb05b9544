"""FIMI and SPMF itemset files: a transaction a line, with white space between its items.

A token that is a plain numeral is an int. Any other, such as `007`, is text, so that a token means
the same item in every file and no two tokens mean one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from fiwa.readers.numbering import by_first_appearance, factorize
from fiwa.readers.options import FOR_TEXT, Options
from fiwa.readers.reading import Reading
from fiwa.readers.text.lines import COMMENT, as_item, item_names
from fiwa.readers.text.lookalikes import (
    RESULT,
    as_table,
    refuse_id_and_item,
    refuse_leading_column,
    words_above_numbers,
)
from fiwa.readers.text.numerals import numerals
from fiwa.readers.text.source import Source, is_data
from fiwa_runtime.arrays import reuse_freed_memory
from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s, offsets_of
from mining.data.dataset import Dataset
from series.words import Letter

_DIGITS = re.compile(r"[0-9 \t\n]*")
_OTHER_FORMATS = {
    "-1 ends an event, as in a file of sequences or trees": r"-[12]",
    "it looks like a miner's output": rf"{RESULT}|\(\d+\)",
    "it looks like a utility file": r"\d+:[\d.]+:[\d.]+(:\d+)?",
    "it looks like uncertain data": r"\d+\([\d.]+\)",
    'it holds a delimiter: for baskets pass layout="basket"': r".*[,;|].*",
}


def is_fimi(source: Source, skip: int) -> bool:
    """Whether the first lines are items between spaces; an error if they could be a table too."""
    lines = [line.strip() for line in source.sample(skip) if is_data(line)]
    named_csv = source.suffix in (".csv", ".tsv")
    numeric = [line for line in lines if _DIGITS.fullmatch(line)]
    spaced = sum(" " in line for line in numeric)
    if 2 * spaced > len(lines) or (len(numeric) == len(lines) and (spaced or not named_csv)):
        _refuse_table_of_numbers(source, skip, lines)
        _refuse_ids(source, lines)
        return True
    if source.preview().startswith("sep=") or any(
        mark in line for line in lines for mark in ',;|\t"'
    ):
        return False
    if named_csv and any(" " in line for line in lines):
        raise source.error(
            'no line has a delimiter: pass layout="fimi" if spaces separate the items, '
            'or layout="basket" if each line is one item'
        )
    if spaced:
        _refuse_table_of_numbers(source, skip, lines)
    _refuse_ids(source, lines)
    return not named_csv


def _refuse_table_of_numbers(source: Source, skip: int, lines: list[str]) -> None:
    rows = [line.split() for line in lines if _DIGITS.fullmatch(line)]
    widths = set(map(len, rows))
    is_onehot = len(widths) == 1 and set(chain(*rows)) == {"0", "1"}
    if len(rows) < len(lines) and (last := words_above_numbers(source, skip)):
        has_names = is_onehot and widths == {len(lines[0].split())} and len(lines) == len(rows) + 1
        advice = as_table(lines) if has_names else f"skip={last}"
        doubt = f"{lines[0][:40]!r} is above numbers: pass {advice} if it is a header"
    elif is_onehot and len(rows[0]) > 2 and 2 * len(rows) > len(lines):
        doubt = f'every cell is 0 or 1: pass layout="onehot" header=False {as_table(lines)}'
    else:
        return
    raise source.error(f'{doubt}, or layout="fimi" if these are all items')


def _refuse_ids(source: Source, lines: list[str]) -> None:
    refuse_id_and_item(source, lines, 'layout="long"', "fimi")
    refuse_leading_column(source, lines, "basket", "fimi")


def read_fimi(source: Source, options: Options, batch: int | None) -> Iterator[Reading]:
    """The file as one reading, or as one for every `batch` characters."""
    options.refuse_all_but(["layout", *FOR_TEXT], "a FIMI file")
    reuse_freed_memory()
    reader, budget = _Reader(source, options), Budget()
    parts: list[tuple[Int64s, Int64s]] = []
    size, any_given = 0, False
    for block in source.blocks():
        parts.append(reader.parse(block))
        size += len(block)
        budget.check(12 * size, f"reading {source.name}", "build an index, which streams")
        if batch and size >= batch:
            yield reader.reading(parts)
            size, any_given = 0, True
    if parts or not any_given:
        yield reader.reading(parts)


class _Reader:
    """Turns tokens into keys: a numeral's value, or else -1 less its position in `words`."""

    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.options = source, options
        self.words: dict[str, int] = {}
        self.lines = self.blank = 0

    def parse(self, block: str) -> tuple[Int64s, Int64s]:
        """The keys in some lines, and the number of them in each line that is a transaction."""
        skip, comments, given = 0, 0, block
        if self.options.skip > self.lines:
            skip = min(self.options.skip - self.lines, block.count("\n"))
            block = "\n" * skip + block.split("\n", skip)[-1]
        if "#" in block or "%" in block or "@" in block:
            self.source.item_names |= item_names(block)
            block, comments = COMMENT.subn("", block)
        keys, lengths = numerals(block) or self._tokens(block)
        self.lines += len(lengths)
        self.source.comments += comments
        kept = lengths > 0
        if self.options.keep_blank:
            kept[skip:] = [not COMMENT.match(line) for line in given.split("\n")[skip:-1]]
        elif self.options.keep_blank is None:
            self.blank += int((~kept).sum()) - skip - comments
        return keys, lengths[kept]

    def reading(self, parts: list[tuple[Int64s, Int64s]]) -> Reading:
        """The transactions of the blocks since the last reading. It empties the list of them."""
        empty = np.empty(0, np.int64)
        keys, lengths = map(np.concatenate, zip((empty, empty), *parts, strict=True))
        words, self.words = list(self.words), {}
        parts.clear()  # The arrays that follow can take their memory.
        keys += len(words)
        used, codes = by_first_appearance(keys, int(keys.max(initial=0)) + 1)
        items: list[Any] = (used - len(words)).tolist()
        if words:
            items = [key if key >= 0 else words[-1 - key] for key in items]
        if self.source.item_names or self.options.missing:
            items, merged = factorize([self._named(item) for item in items])
            codes = merged[codes]
        blank, self.blank = self.blank, 0
        return Reading(Dataset.from_arrays(items, offsets_of(lengths), codes), "FIMI", blank=blank)

    def _named(self, item: Letter) -> Letter:
        named = self.source.item_names.get(item, item)
        return None if str(named) in map(str, self.options.missing) else named

    def _tokens(self, block: str) -> tuple[Int64s, Int64s]:
        tokens, codes = factorize(block.split())
        keys = np.array([self._key(token, block) for token in tokens], np.int64)
        return keys[codes], np.array([len(line.split()) for line in block.split("\n")[:-1]])

    def _key(self, token: str, block: str) -> int:
        if isinstance(item := as_item(token), int):
            return item
        if self.options.layout is None and not token.isalnum():
            self._refuse_other_format(token, block)
        return -1 - self.words.setdefault(token, len(self.words))

    def _refuse_other_format(self, token: str, block: str) -> None:
        for cause, pattern in _OTHER_FORMATS.items():
            if re.fullmatch(pattern, token[:200]):
                line = next(
                    n for n, text in enumerate(block.split("\n"), 1) if token in text.split()
                )
                advice = 'if it is an item, pass layout="fimi"'
                raise self.source.error(f"at {token[:40]!r}, {cause}; {advice}", self.lines + line)
