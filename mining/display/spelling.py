"""How an item is written so that it stays one item, and stays text, wherever it lands."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from numbers import Integral, Real

from series.words import Letter

_SPLITS_A_LINE = re.compile(r'[\s"]|^[#(]|^==>$|^$')
_SPLITS_A_LIST = re.compile(r'[,"{}]|^\s|\s$|^$')


def printable(text: str) -> str:
    r"""Text with its control characters escaped, so that a terminal shows and does not obey them.

    >>> print(printable("a\x1b[2J\n"))
    a\u001b[2J\n
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text).replace(
        "\x7f", "\\u007f"
    )


def quoted(text: str) -> str:
    """A JSON string that is safe in a terminal."""
    return printable(json.dumps(text, ensure_ascii=False))


def as_token(item: Letter) -> str:
    """An item among others that are separated by spaces, as in FIMI and SPMF output.

    >>> print(as_token("tea"), as_token("whole milk"), as_token(7))
    tea "whole milk" 7
    """
    return _quoted_if(_SPLITS_A_LINE, str(item))


def as_member(item: Letter) -> str:
    """An item among others that are separated by commas, as in a table."""
    return _quoted_if(_SPLITS_A_LIST, str(item))


def as_members(items: tuple[object, ...]) -> str:
    """Items with commas between them, and braces round each tuple among them."""
    return ", ".join(
        f"{{{as_members(x)}}}" if isinstance(x, tuple) else as_member(x) for x in items
    )


def as_json(value: object) -> str:
    """JSON for an item, a number or nested tuples of them. Infinity and NaN become null."""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(as_json, value))}]"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int | Integral):
        return str(value)
    if isinstance(value, float | Real):
        return repr(float(value)) if math.isfinite(value) else "null"
    return quoted(str(value))


def spell_apart(items: Sequence[Letter], spell: Callable[[Letter], str]) -> list[str]:
    """The items' spellings, with quotes on text that would pass for another item.

    >>> spell_apart([1, "1", "2"], as_token)
    ['1', '"1"', '2']
    """
    names = [spell(item) for item in items]
    uses = Counter(names)
    return [
        quoted(item) if uses[name] > 1 and isinstance(item, str) else name
        for item, name in zip(items, names, strict=True)
    ]


def _quoted_if(unsafe: re.Pattern[str], text: str) -> str:
    return quoted(text) if unsafe.search(text) or not text.isprintable() else text
