"""A dataset together with the account of how it was read."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from mining.data.dataset import Dataset

LAYOUT_NAMES = {
    "basket": "baskets",
    "long": "a long table",
    "onehot": "a one-hot table",
    "categorical": "column=value",
    "declared": "its header declares",
}

FEW = 5
"""Fewer rows than this may look alike by chance."""


class ReadingWarning(UserWarning):
    """Something that a reader assumed and that the user should know."""


def warn(notice: object) -> None:
    """Tell the user what a reader assumed."""
    warnings.warn(str(notice), ReadingWarning, stacklevel=3)


class Reading(NamedTuple):
    """A dataset, and how it was read."""

    dataset: Dataset
    layout: str
    notes: tuple[str, ...] = ()
    blank: int = 0
    """The blank lines that were left out unasked, though they may be empty transactions."""
    origin: tuple[Any, Any] | None = None
    """The `Table` and the `Shape` that it was read from, for the sake of their other columns."""

    @property
    def how(self) -> str:
        """The layout, and what was taken for something other than data."""
        return noted(self.layout, [*self.notes, *[blank_note(self.blank)] * bool(self.blank)])


def noted(layout: str, notes: Sequence[str]) -> str:
    """A layout, with the notes on it in brackets."""
    return f"{layout} ({'; '.join(notes)})" if notes else layout


def blank_note(number: int) -> str:
    """What the user is told of blank lines."""
    return f"blank lines left out: {number:,}; keep_blank=True makes them empty transactions"
