"""How a sequence grows, compiled: PrefixSpan.

A row is one place, the entry at which the pattern ends. A letter is an
item's number, plus the number of items if it is a join. Under max_span a row also has its stop: the
first entry that is too late for the latest start of an occurrence that ends there.

A word scans the rest of its sequences for its children, unless its parent has one of the `tables`.
"""

from __future__ import annotations

import numpy as np

from fiwa_runtime.intrinsics import AHEAD, natural, prefetch
from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, offsets_of
from mining.data.bits import BITS
from mining.engines.words.growth import Growth
from mining.engines.words.memo import copy_places
from mining.engines.words.search import explore, is_wanted, push, reserve
from mining.engines.words.workspace import ALL, Places, Search, Word
from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.entries import Buckets, Data, Entries, Spans
from mining.kinds.sequences.gaps import Gaps
from mining.kinds.sequences.letters import Joined, item_of
from mining.kinds.sequences.rivals import canvass_events, canvass_items, follows_sibling
from mining.kinds.sequences.tables import narrow, push_columns, settles_poll, table_above, tabulate
from semiring.compiled.instance import in_any_semiring
from series.words import Letter


def growth_of(arrays: SequenceArrays, gaps: Gaps) -> Growth:
    """How patterns grow in some sequences."""
    starts, offsets, items = arrays.starts, arrays.offsets.astype(np.uint32), arrays.items
    firsts, sizes = offsets[starts], np.diff(arrays.offsets)
    numbers = np.arange(len(starts) - 1, dtype=np.uint32)
    owner, event = np.repeat(numbers, np.diff(firsts)), np.repeat(np.arange(len(sizes)), sizes)
    windows = gaps.windows(arrays)
    earliest_only = gaps.earliest_wins and bool(sizes.max(initial=0) <= 1)
    entries = Entries(
        arrays.codes.view(np.uint32),
        np.concatenate([offsets[windows.near][event], firsts[:-1]]),
        np.concatenate([offsets[windows.far][event], firsts[1:]]),
        np.concatenate([offsets[1:][event], np.zeros_like(numbers)]),
        firsts,
        offsets[windows.stop][event] if gaps.max_span else firsts[:0],
        gaps.bounded,
        earliest_only,
        earliest_only and gaps.least == 1 and not gaps.min_time_gap,
        np.zeros(len(owner) * earliest_only, np.uint32),
        np.zeros_like(numbers),
    )
    if earliest_only:
        _link_repeats(entries, len(items))
    # A bucket has one spare place, for the one that is written and then not counted.
    room = np.bincount(arrays.codes, minlength=len(items)) + 1
    bounds = offsets_of(np.tile(room, 1 if earliest_only else 2)).astype(np.uint32)
    most_anchors = len(numbers) if earliest_only else np.diff(starts).max(initial=0)

    def data() -> Data:
        latest, touched = np.zeros((2, len(bounds)), np.uint32)
        found = np.empty(bounds[-1], np.uint32)
        buckets = Buckets(found, bounds[:-1], bounds[:-1].copy(), latest, touched)
        anchors, met = np.empty((4, most_anchors), np.int64), np.empty(len(items) + 1, np.uint32)
        votes, voters, masks = np.zeros((3, len(items)), np.int64)
        return Data(entries, buckets, anchors, votes, voters, np.empty_like(numbers), masks, met)

    def letter(number: int) -> Letter:
        return items[number] if number < len(items) else Joined(items[number - len(items)])

    def number(letter: Letter) -> int:
        code = codes.get(item_of(letter))
        return NONE if code is None else code + len(items) * isinstance(letter, Joined)

    codes = {item: code for code, item in enumerate(items)}
    start, owner = numbers + np.uint32(len(owner)), np.concatenate([owner, numbers])
    growth = Growth(_explore_sequences, data, owner, start, letter, number, [*zip(items)] * 2)
    if not gaps.max_span:
        return growth
    return growth._replace(
        kernel=_explore_spans, data=lambda: Spans(data(), *np.tile(entries.stop, (2, 1)))
    )


def _link_repeats(entries: Entries, items: int) -> None:
    """Fill in `again` and `has_repeats`, and lower each `far` to the last item that is new.

    Without that, a long sequence of few items is read to its end for each letter of a pattern.
    """
    ends = np.zeros(len(entries.codes) + 1, np.uint32)
    _mark_repeats.suited_to(len(ends))(entries, np.zeros(items, np.uint32), ends)
    np.minimum(entries.far, np.maximum.accumulate(ends)[entries.near], out=entries.far)


@Kernel
def _mark_repeats(entries: Entries, latest: Places, ends: Places) -> None:
    """Make `ends[s]` the end of the last entry that is new to a scan from s, but to no earlier."""
    codes, firsts = entries.codes, entries.firsts
    for sequence in range(len(firsts) - 1):
        for entry in range(firsts[sequence], firsts[sequence + 1]):
            after = latest[codes[entry]]
            if after > firsts[sequence]:
                entries.again[after - 1], entries.has_repeats[sequence] = entry, True
            ends[max(after, firsts[sequence])] = latest[codes[entry]] = entry + 1


@in_any_semiring
def _explore_sequences(data: Data, search: Search) -> None:
    explore(_grow, _canvass, data, search)


@in_any_semiring
def _explore_spans(spans: Spans, search: Search) -> None:
    explore(_grow_within_span, _canvass_within_span, spans, search)


def _canvass(data: Data, search: Search, word: Word) -> None:
    if not data.entries.earliest_only:
        canvass_events(data, search, word)
    elif not settles_poll(search, word):
        canvass_items(data, search, word)


def _canvass_within_span(spans: Spans, search: Search, word: Word) -> None:
    canvass_events(spans.data, search, word)


def _grow(data: Data, search: Search, word: Word) -> None:
    word.notes = 0
    if table_above(search, word):
        narrow(data, search, word)
    else:
        _scan(data, search, word)
    if word.notes:
        push_columns(search, word)


def _scan(data: Data, search: Search, word: Word) -> None:
    """Deal what may follow a word into the buckets. Push the frequent ones, or make a table."""
    entries, buckets = data.entries, data.buckets
    touched = scanned = done = 0
    for row in range(word.start, word.end):
        place, ahead = search.pool[natural(row)], search.pool[natural(row + AHEAD)]
        prefetch(entries.near, ahead)
        prefetch(entries.far, ahead)
        prefetch(entries.codes, ahead)
        near, far = max(entries.near[place], done), entries.far[place]
        touched = _deal(entries, buckets, near, far, 0, touched)
        scanned, done = scanned + far - near, far
        if not entries.earliest_only:
            joins = len(buckets.base) // 2
            touched = _deal(entries, buckets, place + 1, entries.event_end[place], joins, touched)
    search.cursor[0].fuel -= scanned
    if entries.has_no_limits and word.end - word.start <= BITS:
        tabulate(data, search, word, buckets.touched[:touched])
    first, prunes = search.cursor[0].top, entries.earliest_only and search.job.target != ALL
    for letter in buckets.touched[:touched]:
        state, count = _take(data, search, letter)
        start = reserve(search, len(state)) if count and not word.notes else NONE
        if start != NONE and not (prunes and follows_sibling(entries, search, first, state)):
            copy_places(state, search.pool[start:])
            push(search, letter, letter, count, len(state), 1)


def _grow_within_span(spans: Spans, search: Search, word: Word) -> None:
    """The same with stops. An entry takes that of the last row it may follow: see `Windows`."""
    entries, buckets, pool = spans.data.entries, spans.data.buckets, search.pool
    touched, joins = 0, len(buckets.base) // 2
    row = word.start
    while row < word.end:
        place = pool[row]
        near, far = entries.near[place], entries.far[place]
        if word.length:
            stop, event_end = pool[row + 1], entries.event_end[place]
            far = min(far, stop)
            if row + 2 < word.end:
                far = min(far, entries.near[pool[row + 2]])
            for entry in range(near, far):
                spans.opening[entry] = stop
            for entry in range(place + 1, event_end):
                spans.joining[entry] = stop
            touched = _deal(entries, buckets, place + 1, event_end, joins, touched)
        touched = _deal(entries, buckets, near, far, 0, touched)
        search.cursor[0].fuel -= max(near, far) - near
        row += word.width
    opening = spans.opening if word.length else entries.stop
    for letter in buckets.touched[:touched]:
        state, count = _take(spans.data, search, letter)
        start = reserve(search, 2 * len(state)) if count else NONE
        if start != NONE:
            stops = opening if letter < joins else spans.joining
            for i in range(len(state)):
                pool[start + 2 * i], pool[start + 2 * i + 1] = state[i], stops[state[i]]
            push(search, letter, letter, count, len(state), 2)


def _take(data: Data, search: Search, letter: int) -> tuple[Places, int]:
    """Empty a bucket. Its places, and their number of sequences; 0 if it makes no child."""
    buckets, job, min_count = data.buckets, search.job, search.cursor[0].min_count
    state = buckets.found[buckets.base[letter] : buckets.fill[letter]]
    buckets.fill[letter], buckets.latest[letter] = buckets.base[letter], 0
    count = len(state)
    if count >= min_count and not data.entries.earliest_only:
        for i in range(1, len(state)):
            count -= job.owner[state[i]] == job.owner[state[i - 1]]
    return state, count if count >= min_count and is_wanted(search, letter) else 0


def _deal(
    entries: Entries, buckets: Buckets, start: int, end: int, shift: int, touched: int
) -> int:
    """Add some entries to their buckets, with no branch to mispredict."""
    repeat = start if entries.earliest_only else len(entries.codes)
    for place in range(start, end):
        letter = np.uint32(entries.codes[np.uint32(place)] + shift)
        latest, fill = buckets.latest[letter], buckets.fill[letter]
        buckets.found[fill], buckets.fill[letter] = place, fill + (latest <= repeat)
        buckets.latest[letter], buckets.touched[np.uint32(touched)] = place + 1, letter
        touched += latest == 0
    return touched
