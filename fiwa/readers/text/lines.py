"""What the formats with a record a line share: comments, tokens and SPMF's names for items."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import tidy
from fiwa_runtime.numbers import whole_number
from series.words import Letter

COMMENT = re.compile(r"^[ \t]*[#%@].*", re.MULTILINE)

RESULT = r"#(?:SUP|UTIL):"
"""What SPMF, and fiwa in its format, write after a pattern."""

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


def is_data(line: str) -> bool:
    """Whether a line is neither blank nor a comment."""
    return line.lstrip()[:1] not in ("", "#", "%", "@")


def data_lines(source: Source, skip: int) -> Iterator[tuple[int, str]]:
    """The lines of data after the first `skip`, with their numbers. Sets `source.item_names`."""
    skip = whole_number(skip, "skip", least=0)
    if any(is_data(line) and re.search(RESULT, line) for line in source.sample(skip, HEAD)):
        raise source.error("this is a miner's output, with a pattern a line: pass the data itself")
    for number, line in source.lines(growth=40):
        if number > skip and is_data(line):
            yield number, line
        elif number > skip:
            source.item_names |= item_names(line)
