"""Sequences as the compiled search reads them. A place is an entry of an event."""

from __future__ import annotations

from typing import NamedTuple

from fiwa_runtime.arrays import Int64s, Int64Table
from mining.engines.words.workspace import Places


class Entries(NamedTuple):
    """The events end to end. After their entries comes a place for each sequence's start."""

    codes: Places
    near: Places
    far: Places
    """For each place, the entries `near` to `far` may start the next event."""
    event_end: Places
    firsts: Places
    """For each sequence its first entry, and then the number of entries."""
    stop: Places
    """Under max_span, for each entry, the stop of a pattern that starts there. Else empty."""
    unbroken: bool
    """Whether a pattern is no part of one that has a further event between two of its own."""
    earliest_only: bool
    """Whether a state needs only the first place in each sequence."""
    has_no_limits: bool
    """Whether, moreover, any later entry of a sequence may follow a place."""
    again: Places
    """Under `earliest_only`, for each entry the next in its sequence with its item, or 0."""
    has_repeats: Places
    """For each sequence, whether any of its entries has such a next one."""


class Buckets(NamedTuple):
    """Letter a's places are `found[base[a]:fill[a]]`. All are empty between two scans.

    An item cannot be found more often than it occurs, and so this is quicker than `offers`.
    """

    found: Places
    base: Places
    fill: Places
    latest: Places
    """One more than the last place at which each letter was seen, or 0."""
    touched: Places


class Data(NamedTuple):
    """What one thread reads and writes."""

    entries: Entries
    buckets: Buckets
    anchors: Int64Table
    votes: Int64s
    voters: Int64s
    """Scratch for `rivals`: anchors, and for each item its votes and the latest who gave one."""
    lanes: Places
    masks: Int64s
    met: Places
    """Scratch for `tables`: each sequence's lane, each item's lanes, and the items with any."""


class Spans(NamedTuple):
    """What one thread reads and writes under max_span."""

    data: Data
    opening: Places
    joining: Places
    """For each entry in the buckets, its stop as the start of an event, and as a join."""
