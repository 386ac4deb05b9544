"""A dataset together with the account of how it was read."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mining.data.dataset import Dataset, HowRead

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


OF_ONE_FILE = ("encoding", "skip", "keep_blank", "sheet", "delimiter", "header")
"""The options that describe a file, and say nothing of what its content means."""


def path_of(source: object) -> str | None:
    """The path by which a file is known again; None for data in memory and for a stream."""
    is_named = isinstance(source, str | os.PathLike) and source != "-"
    return os.path.realpath(os.path.expanduser(source)) if is_named else None  # type: ignore[call-overload]  # noqa: PTH111


def remembered(earlier: HowRead, source: object, options: Mapping[str, Any]) -> HowRead:
    """How a source is read with some options. If it is a dataset, its `earlier` ones still hold."""
    given = {name: value for name, value in options.items() if value is not None}
    return HowRead({**earlier.options, **given}, earlier.path or path_of(source))


def carried_over(how: HowRead, source: object) -> dict[str, Any]:
    """The options that hold for other data too: all of them, if it is the same file."""
    is_same = how.path is not None and how.path == path_of(source)
    return {name: x for name, x in how.options.items() if is_same or name not in OF_ONE_FILE}


@dataclass(frozen=True)
class Remembering:
    """Reads other data for a result, by a function of how its own was read."""

    read: Callable[..., Any]
    how: HowRead

    def __call__(self, data: Any, /, **reading: Any) -> Any:
        """The options take the place of those that are remembered."""
        return self.read(self.how, data, **reading)


def noted(layout: str, notes: Sequence[str]) -> str:
    """A layout, with the notes on it in brackets."""
    return f"{layout} ({'; '.join(notes)})" if notes else layout


def blank_note(number: int) -> str:
    """What the user is told of blank lines."""
    return f"blank lines left out: {number:,}; keep_blank=True makes them empty transactions"
