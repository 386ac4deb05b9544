"""What the formats with a record a line share: comments, tokens and SPMF's names for items."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import takewhile

from fiwa.readers.text.lookalikes import IS_RESULT, RESULT, refuse_other_format
from fiwa.readers.text.source import HEAD, Source, is_data
from fiwa.readers.values import tidy
from fiwa_runtime.numbers import whole_number
from series.words import Letter

COMMENT = re.compile(r"^[ \t]*[#%@].*", re.MULTILINE)

_NOT_TEXT = {"parquet": "Parquet", "workbook": "a workbook", "index": "an index"}
_NUMERAL = re.compile(r"0|[1-9][0-9]{0,17}")
_NAME = re.compile(r"^[ \t]*@ITEM=([^=\s]+)=(.*)", re.MULTILINE)


def as_item(token: str) -> int | str:
    """The item that a token stands for.

    >>> as_item("7"), as_item("007")
    (7, '007')
    """
    return int(token) if _NUMERAL.fullmatch(token) else token


def item_names(text: str) -> dict[Letter, str]:
    """What lines such as `@ITEM=1=apple` call the items."""
    return {as_item(token): tidy(name) for token, name in _NAME.findall(text) if tidy(name)}


def require_lines(source: Source, skip: int, wanted: str) -> None:
    """Refuse a file that is not text, or whose format is known to hold something else."""
    if name := _NOT_TEXT.get(source.format):
        raise source.error(
            f"this is {name}, and {wanted} are read from lines of text: "
            "if it is a miner's output, pass the data itself"
        )
    refuse_other_format(source, whole_number(skip, "skip", least=0), wanted)


def title_advice(
    source: Source, skip: int, line: int, is_record: Callable[[str], object], marks: str
) -> str:
    """How to leave out a faulty line, if it is in a title above the first record; or else "".

    A title has words, and none of the format's `marks`. Leaving out a damaged record would lose it.
    """
    lines = [(n, text) for n, text in enumerate(source.sample(skip), skip + 1) if is_data(text)]
    top = dict(takewhile(lambda numbered: not is_record(numbered[1].strip()), lines))
    are_words = all(re.search(r"[^\W\d]{2}", t) and not re.search(marks, t) for t in top.values())
    is_title = line in top and len(top) < len(lines) and are_words
    return f"; if it is a title, pass skip={max(top)}" if is_title else ""


def data_lines(source: Source, skip: int) -> Iterator[tuple[int, str]]:
    """The lines of data after the first `skip`, with their numbers. Sets `source.item_names`."""
    skip = whole_number(skip, "skip", least=0)
    if any(is_data(line) and re.search(RESULT, line) for line in source.sample(skip, HEAD)):
        raise source.error(IS_RESULT)
    for number, line in source.lines(growth=40):
        if number > skip and is_data(line):
            yield number, line
        elif number > skip:
            source.item_names |= item_names(line)
