"""Names as people spell them."""

import re
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def respelt(value: T, names: Iterable[str]) -> T | str:
    """The name that a value stands for, whatever its case, hyphens and spaces; or else the value.

    >>> [respelt(text, ["fpgrowth", "max_plus"]) for text in ("FP-Growth", "Max plus", "LCM")]
    ['fpgrowth', 'max_plus', 'LCM']
    """
    if not isinstance(value, str):
        return value
    return next((name for name in names if _bare(name) == _bare(value)), value)


def _bare(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).casefold()
