"""A list of sequences, each of items or of events."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import Any, Self

import numpy as np

from fiwa_runtime.errors import FiwaError, ParseError
from mining.data.arrays import Int64s, drop_repeats, item_counts, rows_of, take_rows, without_unused
from mining.data.dataset import HowRead, Selectable
from mining.display.preview import Preview, Previewed, counted, of_items
from mining.kinds.sequences.encoding import SequenceArrays, encode_sequences, with_times
from series.words import Letter, Word

_EVENT = re.compile(r"\(([^()]*)\)|([^()])")


class SequenceDataset(Previewed, Selectable):
    """An immutable list of sequences.

    An element of a sequence is an event if it is a list, a tuple or a set, and otherwise an item.
    An event's items happen together: they have no order, and each counts once. None and NaN are
    padding. With an event anywhere, every sequence and every pattern is a tuple of events.

    `times` has a list for each sequence, with a time for each element: numbers, dates or durations,
    which never fall. Only limits in time use them: iteration and `==` do not.

    >>> list(SequenceDataset([["b", "a", "b"], []]))
    [('b', 'a', 'b'), ()]
    >>> list(SequenceDataset([[{"b", "a"}, "c"]]))
    [(('a', 'b'), ('c',))]
    >>> SequenceDataset([["a", "b"], ["a"]], times=[[0, 5], [2]]).times
    ((0, 5), (2,))
    """

    def __init__(
        self,
        data: Iterable[Iterable[Any]] | SequenceArrays,
        *,
        times: Iterable[Iterable[Any]] | None = None,
    ) -> None:
        self._arrays = arrays_of(data) if times is None else with_times(data, times)
        self._how: HowRead = how_read(data)

    @classmethod
    def from_words(cls, text: str) -> SequenceDataset:
        """A word is a sequence and a character an item. Brackets hold the items of one event.

        >>> list(SequenceDataset.from_words("a(bc) ba"))
        [(('a',), ('b', 'c')), (('b',), ('a',))]
        """
        if not isinstance(text, str):
            raise FiwaError(f'from_words takes text such as "a(bc) ba", not {type(text).__name__}')
        for word in (words := text.split()):
            if _EVENT.sub("", word):
                raise ParseError(f"the brackets of {word!r} do not pair up: write a(bc)d")
        return cls([[item or list(event) for event, item in _EVENT.findall(w)] for w in words])

    @property
    def items(self) -> tuple[Letter, ...]:
        """The distinct items, sorted."""
        return self._arrays.items

    @property
    def has_events(self) -> bool:
        """Whether sequences and patterns are tuples of events, and not of items."""
        return self._arrays.has_events

    @property
    def times(self) -> tuple[tuple[Any, ...], ...] | None:
        """For each sequence, the time of each element; None if there are no times.

        Dates are shown as datetimes, in UTC if they had a zone, and times of day as timedeltas.
        Those end at the microsecond; mining uses every digit.
        """
        if self._arrays.times is None:
            return None
        shown, starts = self._arrays.times.shown(), self._arrays.starts.tolist()
        return tuple(tuple(shown[start:end]) for start, end in pairwise(starts))

    def __len__(self) -> int:
        return len(self._arrays.starts) - 1

    def __iter__(self) -> Iterator[Word]:
        arrays = self._arrays
        elements = arrays.events() if arrays.has_events else arrays.entries()
        return (elements[start:end] for start, end in pairwise(arrays.starts.tolist()))

    def _taken(self, positions: Int64s) -> Self:
        items, starts, offsets, codes, _, times, ids = self._arrays[:7]
        chosen = take_rows(rows_of((), starts, np.arange(starts[-1])), positions)
        events, taken = chosen.codes.astype(np.int64), copy(self)
        held = without_unused(take_rows(rows_of(items, offsets, codes), events))
        taken._arrays = self._arrays._replace(
            items=held.items,
            starts=chosen.offsets,
            offsets=held.offsets,
            codes=held.codes,
            times=times and replace(times, values=times.values[events]),
            ids=None if ids is None else ids[positions],
        )
        return taken

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, SequenceDataset) else NotImplemented

    def __hash__(self) -> int:
        return hash(len(self))

    def _preview(self) -> Preview:
        arrays = self._arrays
        held = drop_repeats(rows_of(self.items, arrays.offsets[arrays.starts], arrays.codes))
        title = f"{counted(len(self), 'sequence')}, {counted(len(self.items), 'item')}"
        return of_items(title, self.items, item_counts(held), len(self))

    def __repr__(self) -> str:
        kind = "events" if self.has_events else "items"
        sizes = f"{counted(len(self), 'sequence')} of {kind}, {counted(len(self.items), 'item')}"
        return f"<SequenceDataset: {sizes}{', with times' * bool(self._arrays.times)}>"


def arrays_of(data: object) -> SequenceArrays:
    """The arrays of some sequences, which may be a SequenceDataset or arrays already."""
    if isinstance(data, SequenceDataset):
        return data._arrays
    return encode_sequences(data)


def how_read(data: object) -> HowRead:
    """How a SequenceDataset was read. Other data has no options."""
    return data._how if isinstance(data, SequenceDataset) else HowRead()


def remembering(arrays: SequenceArrays, how: HowRead) -> SequenceDataset:
    """The sequences that a reader found, which know how they were read."""
    dataset = SequenceDataset(arrays)
    dataset._how = how
    return dataset
