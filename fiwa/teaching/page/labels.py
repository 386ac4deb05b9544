"""Short labels for the items, which a picture falls back on if their names do not fit."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count
from os.path import commonprefix

MAX_LABEL = 4
"""A name of this many characters is its own label."""


def labels(names: Sequence[str]) -> list[str]:
    """A different label for each name: its initials, or else how it begins and where it differs.

    >>> labels(["tea", "Whole milk", "butter", "buttermilk", "Organic milk 1L", "Organic milk 2L"])
    ['tea', 'WM', 'but', 'butm', 'OM1', 'OM2']
    >>> labels(["WM", "Whole milk", "white mice"])
    ['WM', 'WM2', 'WM3']
    """
    short = [name if len(name) <= MAX_LABEL else _abbreviated(name) for name in names]
    taken = {name for name in names if len(name) <= MAX_LABEL}
    uses, found = Counter(short), []
    for name, label in zip(names, short, strict=True):
        if len(name) > MAX_LABEL:
            alike = [other for other, its in zip(names, short, strict=True) if its == label]
            if uses[label] > 1 and (shared := len(commonprefix(alike))):  # noqa: RUF071
                label = label[: MAX_LABEL - 1] + name[shared : shared + 1].strip()
            numbered = (f"{label}{n if n > 1 else ''}" for n in count(1))
            label = next(each for each in numbered if each not in taken)
            taken.add(label)
        found.append(label)
    return found


def _abbreviated(name: str) -> str:
    words: list[str] = re.findall(r"[^\W_]+", name) or [name]
    if words[1:]:
        return "".join(word[0] for word in words[:MAX_LABEL]).upper()
    return words[0][: MAX_LABEL - 1]
