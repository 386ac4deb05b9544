"""The items that a caller names, and what is said of one that the data lacks."""

from __future__ import annotations

import reprlib
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.encoding import as_itemset
from series.words import Letter, Word

MOST_NAMED = 20
"""So many unknown items get a warning of their own. A search for a near one is slow."""


_NOUNS = {
    ("mining", "Dataset"): "itemset",
    ("mining", "Stored"): "itemset",
    ("mining", "SequenceDataset"): "sequence",
    ("mining", "Tree"): "tree",
    ("mining", "Graph"): "graph",
    ("networkx", "Graph"): "graph",
    ("mining", "Result"): "result",
    ("mining", "Rules"): "result",
    ("mining", "SequenceRules"): "result",
}
_MINERS = {
    "itemset": "mine",
    "sequence": "mine_sequences",
    "tree": "mine_trees",
    "graph": "mine_graphs",
}
_DATA: dict[str | None, str] = {
    "itemset": "transactions that are sets, with no order and no repeats",
    "sequence": "sequences",
    "tree": "trees",
    "graph": "graphs",
    "result": "the result of a miner",
}

_INSIDE = ("fiwa", "mining", "contextlib")


class UnknownItemWarning(UserWarning):
    """A question named an item that the data lacks, which may be misspelt."""


class Vocabulary:
    """The items of some data, to check a caller's against."""

    def __init__(self, items: Collection[Letter]) -> None:
        self._items = items
        self._notices: dict[Letter, str] = {}

    def check(self, named: Iterable[Letter]) -> None:
        """Warn of each item that the data lacks, at the line that called fiwa."""
        for item in named:
            if item in self._known:
                continue
            if item not in self._notices and len(self._notices) < MOST_NAMED:
                hint = did_you_mean(item, self._items)
                self._notices[item] = f"{reprlib.repr(item)} is not an item of the data{hint}"
            notice = self._notices.get(item, "more of the items asked about are not in the data")
            warnings.warn(notice, UnknownItemWarning, stacklevel=_callers_level())

    @cached_property
    def _known(self) -> frozenset[Letter]:
        return frozenset(self._items)


def _callers_level() -> int:
    """The `stacklevel` of the nearest frame that is neither fiwa's nor a decorator's."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _INSIDE:
        level, frame = level + 1, frame.f_back
    return level


def did_you_mean(item: Letter, items: Iterable[Letter]) -> str:
    """The end of a message on an unknown item: the one that it may stand for, if any.

    >>> [did_you_mean(item, ["whole milk", "tea", 71]) for item in ("Tae", "milk", "71", 72)]
    [": did you mean 'tea'?", ": did you mean 'whole milk'?", ': did you mean 71?', '']
    """
    from difflib import get_close_matches

    text, spelt = _folded(item), {_folded(known): known for known in items}
    close = [text] * (text in spelt)
    if not close and isinstance(item, str) and not text.isdigit():  # 72 is no slip for 71
        holding = [name for name in spelt if len(text) > 2 and text in name]
        close = get_close_matches(text, spelt, 1, 0.8) or sorted(holding, key=len)
        close = close or get_close_matches(text, spelt, 1)
    return f": did you mean {spelt[close[0]]!r}?" if close else ""


def items_named(given: Any, items: Collection[Letter]) -> Word:
    """The distinct items that an argument names, given those of the data.

    One item may stand for a list of it. Text is a word if `spells_words`, and else one item.

    >>> items_named("ab", ["a", "b"]), items_named("ab", ["ab", "b"]), items_named(7, [7])
    (('a', 'b'), ('ab',), (7,))
    """
    if isinstance(given, str):
        return as_itemset(given if spells_words(items) else [given])
    single = isinstance(given, bytes) or not (given is None or isinstance(given, Iterable))
    return as_itemset([given] if single else given)


def noun_of(data: object) -> str | None:
    """The kind of pattern that the type of some data stands for. None for lists and files.

    Classes are told by their names, since most of them need never be imported.
    """
    sample = _sample(data)
    names = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(sample).__mro__)
    return next((_NOUNS[name] for name in names if name in _NOUNS), None)


def require_kind(data: object, noun: str) -> None:
    """Refuse data whose type says that it is of another kind. Every entry point asks this."""
    found, sample = noun_of(data), _sample(data)
    if found == noun in ("itemset", "sequence") and sample is not data:
        raise FiwaError(
            f"this takes one dataset, and was given a {type(data).__name__} of them: join them, "
            "as [row for dataset in datasets for row in dataset] does"
        )
    is_tree = noun == "tree" and type(sample).__module__.startswith("networkx")
    if found in (None, noun) or is_tree:
        return
    advice = f"use {_MINERS[found]}" if found in _MINERS else "pass the data that it was mined from"
    if {found, noun} == {"itemset", "sequence"}:
        advice += f", or pass list(data) to mine its rows for {noun}s all the same"
    raise FiwaError(f"this takes data for {noun}s, and was given {_DATA[found]}: {advice}")


def of_kind(data: Any, noun: str) -> Any:
    """Data that has passed `require_kind`. An iterator becomes a list, so that it can be seen."""
    data = list(data) if isinstance(data, Iterator) else data
    require_kind(data, noun)
    return data


def spells_words(items: Collection[Letter]) -> bool:
    """Whether every item is one character, so that text can stand for a word of them."""
    return all(isinstance(item, str) and len(item) == 1 for item in items)


def _sample(data: object) -> object:
    """The first entry of a list or of a column of objects, and any other data itself."""
    if isinstance(data, list | tuple):
        return data[0] if data else data
    is_column = str(getattr(data, "dtype", "")).lower() == "object" and hasattr(data, "to_list")
    is_vector = isinstance(data, np.ndarray) and data.dtype == object and data.ndim == 1
    return next(iter(data), data) if is_column or is_vector else data  # type: ignore[call-overload]


def _folded(item: Letter) -> str:
    return str(item).strip().casefold()
