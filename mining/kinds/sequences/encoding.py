"""From Python sequences to arrays of item numbers, refusing what is not a sequence."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import (
    Int32s,
    Int64s,
    ItemsetArrays,
    drop_repeats,
    keep_items,
    offsets_of,
    rows_of,
    sort_rows,
)
from mining.data.encoding import drop_padding, is_padding, not_an_item, numbered, sorted_items
from mining.kinds.sequences.times import Times, times_of
from series.words import Letter, Word

EVENT_TYPES = (list, tuple, Set, range, np.ndarray)


class SequenceArrays(NamedTuple):
    """Sequence `s` has the events `starts[s]` to `starts[s + 1]`.

    Event `e` holds the items numbered `codes[offsets[e]:offsets[e + 1]]`, rising. The items are
    sorted. Without `has_events`, each event was written as its one item.
    """

    items: tuple[Letter, ...]
    starts: Int64s
    offsets: Int64s
    codes: Int32s
    has_events: bool
    times: Times | None = None
    ids: NDArray[Any] | None = None
    """What the source calls each sequence, if anything."""

    def entries(self) -> Word:
        """The items of all the events, end to end."""
        return tuple(map(self.items.__getitem__, self.codes.tolist()))

    def events(self) -> tuple[Word, ...]:
        """The events of all the sequences, end to end."""
        entries = self.entries()
        return tuple(entries[start:end] for start, end in pairwise(self.offsets.tolist()))

    def sequences(self) -> list[tuple[Word, ...]]:
        """Each sequence as a tuple of events."""
        events = self.events()
        return [events[start:end] for start, end in pairwise(self.starts.tolist())]

    def without_rare(self, min_count: int) -> SequenceArrays:
        """Without the items that occur too seldom to be in a frequent pattern."""
        return self.only(np.flatnonzero(np.bincount(self.codes) >= min_count).tolist())

    def only(self, kept: list[int]) -> SequenceArrays:
        """With only the items numbered `kept`. An event that is left empty keeps its place."""
        items, offsets, codes, _ = keep_items(rows_of(self.items, self.offsets, self.codes), kept)
        has_events = self.has_events or len(codes) < len(self.codes)
        return self._replace(items=items, offsets=offsets, codes=codes, has_events=has_events)


def encode_sequences(sequences: Any) -> SequenceArrays:
    """The arrays of a list of sequences. Arrays stand for themselves."""
    if isinstance(sequences, SequenceArrays):
        return sequences
    rows = _rows(sequences)
    try:
        flat = numbered(rows, repeats=True)
    except TypeError:
        return _of_events(rows)
    if any(issubclass(kind, EVENT_TYPES) for kind in set(map(type, flat.items))):
        return _of_events(rows)
    return of_items(flat)


def with_times(sequences: Any, times: Any) -> SequenceArrays:
    """The arrays of a list of sequences, given a time for each element. Padding's is ignored."""
    rows = _rows(sequences)
    given = list(times) if _is_list(times) else []
    if len(given) != len(rows) or not all(map(_is_list, given)):
        raise FiwaError(f"times must have a list of times for each of the {len(rows)} sequences")
    kept = []
    for number, (row, stamps) in enumerate(zip(rows, map(list, given), strict=True)):
        if len(row) != len(stamps):
            sizes = f"has length {len(row)}, and its list of times {len(stamps)}"
            raise FiwaError(f"the sequence at index {number} {sizes}")
        kept.append([stamp for x, stamp in zip(row, stamps, strict=True) if as_events([x])])
    return encode_sequences(rows)._replace(times=times_of(kept))


def of_items(sequences: ItemsetArrays, times: Times | None = None) -> SequenceArrays:
    """The sequences whose items are the entries of some rows, in order, each with its time."""
    items, starts, codes, _ = sorted_items(drop_padding(sequences))
    if times and len(codes) < len(sequences.codes):
        is_dropped = np.array([*map(is_padding, sequences.items)])[sequences.codes]
        times = replace(times, values=times.values[~is_dropped])
    offsets = np.arange(len(codes) + 1)
    return SequenceArrays(items, starts, offsets, codes, has_events=False, times=times)


def of_events(events: ItemsetArrays, starts: Int64s, times: Times | None = None) -> SequenceArrays:
    """The sequences whose events are some rows, from each of `starts` to the next."""
    items, offsets, codes, _ = drop_repeats(sort_rows(sorted_items(drop_padding(events))))
    return SequenceArrays(items, starts, offsets, codes, has_events=True, times=times)


def as_elements(sequence: Any, name: str) -> list[Any]:
    """The items or events of one sequence."""
    if isinstance(sequence, str | bytes | bytearray):
        hint = "use list(text) for its characters, or text.split() for its words"
    elif isinstance(sequence, Set | Mapping):
        hint = "it has no order; list its items"
    elif not isinstance(sequence, Iterable) or getattr(sequence, "ndim", 1) == 0:
        hint = "write [] for an empty sequence, or [item] for one item"
    else:
        return list(sequence.tolist() if isinstance(sequence, np.ndarray) else sequence)
    raise FiwaError(
        f"{name} is the {type(sequence).__name__} {reprlib.repr(sequence)}, "
        f"not a list of items or of events: {hint}"
    )


def as_events(elements: Iterable[Any]) -> list[Any]:
    """The elements of a sequence without padding, each item as an event of its own."""
    events = []
    for element in elements:
        if isinstance(element, np.ndarray):
            events.append(np.atleast_1d(element).tolist())
        elif isinstance(element, EVENT_TYPES):
            events.append(element)
        elif type(element).__hash__ is None or not is_padding(element):
            events.append((element,))
    return events


def _rows(sequences: Any) -> list[Any]:
    rows = _list_of_sequences(sequences)
    if set(map(type, rows)) <= {list, tuple}:
        return rows
    return [as_elements(row, f"the sequence at index {n}") for n, row in enumerate(rows)]


def _is_list(value: Any) -> bool:
    is_ordered = isinstance(value, Iterable) and not isinstance(value, str | bytes | Set | Mapping)
    return is_ordered and getattr(value, "ndim", 1) > 0


def _list_of_sequences(sequences: Any) -> list[Any]:
    if isinstance(sequences, str | bytes):
        hint = 'use fiwa.read_sequences(path), or SequenceDataset.from_words("ppq prq")'
    elif isinstance(sequences, Mapping):
        hint = "pass its .values()"
    elif hasattr(sequences, "columns"):
        hint = "use fiwa.read_sequences(table, id=..., time=..., item=...) for an event log"
    elif not isinstance(sequences, Iterable) or getattr(sequences, "ndim", 1) == 0:
        hint = 'pass something like [["home", "cart"], ["home"]]'
    else:
        return list(sequences)
    raise FiwaError(f"expected a list of sequences, not a {type(sequences).__name__}: {hint}")


def _of_events(rows: list[Any]) -> SequenceArrays:
    if not set(map(type, chain.from_iterable(rows))) <= {list, tuple, set, frozenset}:
        rows = [as_events(row) for row in rows]
    try:
        events = numbered(list(chain.from_iterable(rows)), repeats=True)
    except TypeError:
        raise not_an_item("sequence", rows, chain.from_iterable) from None
    return of_events(events, offsets_of([len(row) for row in rows]))
