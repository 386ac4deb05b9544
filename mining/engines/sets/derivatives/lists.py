"""Derivatives with more than 64 letters: rows as lists, and for each letter the rows it is in.

Rows lie end to end in `entries`, each ended by the stop letter, which is one past the greatest.
Most rows are short, and a loop for each would spend its time in mispredicted branches. So every
pass is one loop over all the entries, in which a stop letter advances the row by arithmetic.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import AHEAD, BLOCK, LANES, copy_block, lowest_bit, natural, prefetch
from mining.data.arrays import Int64s
from mining.engines.sets.frames import open_frame
from mining.engines.sets.targets.hooks import keeps_excluded, on_first_masks
from mining.engines.sets.targets.maximal import room_for_columns
from mining.engines.sets.workspace import MASK_BITS, Arc, Frame, Job, Letters, Rows, Workspace
from semiring.compiled.operations import (
    clear,
    copy,
    count_of,
    counted,
    has_factors,
    is_exact,
    passes,
    plus,
)

LENGTH_BITS = 26
"""Under an arc, a row's key is where it starts, followed by so many bits for its length."""

LENGTH_MASK = 2**LENGTH_BITS - 1


def derive_lists(job: Job, w: Workspace, source: Rows, size: int, arc: Arc, frame: Frame) -> bool:
    """Open the frame of an arc. False if an excluded letter is in all its rows."""
    _gather(job, w, source, arc, frame)
    entries = w.rows.entries[frame.entries_top : frame.entries_top + size]
    found = _count_letters(job, w, entries, frame, arc.letter)
    if not open_with_excluded(job, w, frame, arc.letter, found):
        return False
    if frame.end > frame.first and frame.arcs_top - frame.first > MASK_BITS:
        _keep_as_lists(job, w, entries, frame)
    elif frame.end > frame.first:
        _turn_into_masks(job, w, entries, frame)
        on_first_masks(w, frame)
    return True


def room_for_lists(arc: Arc, size: int) -> int:
    """The places that a derivative of `size` entries can take, on either stack.

    Its entries are copied a BLOCK at a time. As lists, its rows take a key each, and one more for
    each letter: `size` in all. As masks they take a key each, and then their columns.
    """
    rows = arc.end - arc.first
    return max(size + BLOCK, rows + room_for_columns(rows))


def size_of(source: Rows, arc: Arc) -> int:
    """The number of entries in an arc's rows, stop letters included."""
    keys = source.keys[arc.first : arc.end]
    size = len(keys)
    for row in range(len(keys)):
        size += keys[row] & LENGTH_MASK
    return size


def _gather(job: Job, w: Workspace, source: Rows, arc: Arc, frame: Frame) -> None:
    """Copy an arc's rows to a frame."""
    keys, entries, top = source.keys[arc.first : arc.end], w.rows.entries[frame.entries_top :], 0
    for row in range(min(AHEAD, len(keys))):
        _prefetch_row(source.entries, keys[row])
    for row in range(len(keys)):
        _prefetch_row(source.entries, keys[min(row + AHEAD, len(keys) - 1)])
        start, length = keys[row] >> LENGTH_BITS, keys[row] & LENGTH_MASK
        copy_letters(entries, top, source.entries, start, length)
        entries[top + length] = len(job.codes)
        copy(w.rows.weights, frame.rows + row, source.weights, arc.first + row)
        top += length + 1


def _prefetch_row(entries: Letters, key: int) -> None:
    """Start loading the first three cache lines of a row. A block lies in two of them."""
    start = key >> LENGTH_BITS
    prefetch(entries, start)
    prefetch(entries, start + BLOCK - 1)
    prefetch(entries, start + min((key & LENGTH_MASK) | BLOCK - 1, 2 * BLOCK - 1))


def copy_letters(target: Letters, at: int, source: Letters, start: int, length: int) -> None:
    """Copy some letters, and with them up to a BLOCK of whatever follows."""
    copy_block(target, at, source, start)
    for done in range(BLOCK, length, BLOCK):
        copy_block(target, at + done, source, start + done)


def _count_letters(job: Job, w: Workspace, entries: Letters, frame: Frame, own: int) -> int:
    """Put the frequent letters but `own` in `seen`, rising, with their `supports`. How many?"""
    stop, row = len(job.codes), frame.rows
    for letter in entries:
        plus(job.K, w.sums, letter, w.rows.weights, row)
        row += letter == stop
    clear(w.sums, own)
    clear(w.sums, stop)
    return frequent_letters(job, w, entries, stop if keeps_excluded() else own)


def frequent_letters(job: Job, w: Workspace, met: Letters, possible: int) -> int:
    """Move the `sums` that pass to `supports`, and clear the others. Returns how many passed.

    The letters that have sums are all among those `met`, and less than `possible`.
    """
    found = 0
    if possible <= LANES * len(met):
        for first in range(0, possible, MASK_BITS):
            candidates = counted(w.sums, first, job.min_count)
            while candidates:
                found += _take(job, w, first + lowest_bit(candidates), found)
                candidates &= candidates - 1
            for letter in range(MASK_BITS):
                clear(w.sums, first + letter)
        return found
    for letter in met:
        found += _take(job, w, letter, found)
    for i in range(found):
        copy(w.sums, w.seen[i], w.supports, i)
    _sort(w.seen[:found])
    for i in range(found):
        _take(job, w, w.seen[i], i)
    return found


def _take(job: Job, w: Workspace, letter: int, place: int) -> bool:
    w.seen[natural(place)] = letter
    copy(w.supports, place, w.sums, letter)
    clear(w.sums, letter)
    # A letter in every row has the coefficient of the word, which passed. Its own sum was made in
    # another order, and rounding must not fail it, or the word would be taken for closed.
    is_rounded = not is_exact() and not has_factors()
    if is_rounded and count_of(w.supports, place) == w.frames[w.cursor[0].depth + 1].count:
        return True
    return passes(job.K, job.min_count, w.supports, place)


def open_with_excluded(job: Job, w: Workspace, frame: Frame, own: int, found: int) -> bool:
    """Open a frame from `_count_letters`. False if an excluded letter is in all its rows."""
    tried = 0
    for i in range(found):
        if w.seen[i] < own:
            tried += 1
        elif count_of(w.supports, i) == frame.count:
            return False
    open_frame(job, w, frame, tried)
    for i in range(tried, found):
        w.arcs[frame.arcs_top].letter = w.seen[i]
        frame.arcs_top += 1
    return True


def _turn_into_masks(job: Job, w: Workspace, entries: Letters, frame: Frame) -> None:
    """Make the frame's rows masks, whose bit i is the letter of its arc `first + i`."""
    for i in range(frame.first, frame.arcs_top):
        w.tally[w.arcs[i].letter] = 1 << (i - frame.first)
    stop, keys, row, mask = len(job.codes), w.rows.keys[frame.rows :], 0, 0
    for letter in entries:
        mask = keys[natural(row)] = mask | w.tally[letter]
        mask &= -(letter != stop)
        row += letter == stop
    frame.rows_end = frame.rows_top = frame.rows + row
    _clear_tally(w, frame)


def _keep_as_lists(job: Job, w: Workspace, entries: Letters, frame: Frame) -> None:
    """Keep only the letters of the frame's arcs, and list the rows under those arcs."""
    stop, keys, row, top = len(job.codes), w.rows.keys[frame.rows :], 0, 0
    for i in range(frame.first, frame.arcs_top):
        w.tally[w.arcs[i].letter] = 1
    w.tally[stop], keys[0] = 1, frame.entries_top
    for letter in entries:
        entries[natural(top)], kept = letter, w.tally[letter] > 0
        w.tally[letter] += kept
        top += kept
        keys[natural(row) + 1] = frame.entries_top + top
        row += letter == stop
    frame.entries_top += top
    frame.rows_end = frame.rows + row
    make_lists(w, frame)
    last = w.arcs[frame.end - 1].letter
    deliver(job.K, w.rows, frame.rows, frame.rows_end, w.tally, last, stop)
    for i in range(frame.first, frame.end):
        w.arcs[i].end = w.tally[w.arcs[i].letter]
    w.tally[stop] = 0
    _clear_tally(w, frame)


def make_lists(w: Workspace, frame: Frame) -> None:
    """Give each arc its room above the rows. `tally` goes from 1 + its size to where it starts."""
    frame.rows_top = frame.rows_end + 1
    for i in range(frame.first, frame.end):
        arc = w.arcs[i]
        arc.first, arc.end = frame.rows_top, frame.rows_top + w.tally[arc.letter] - 1
        w.tally[arc.letter], frame.rows_top = arc.first, arc.end


def deliver(
    K: Int64s, rows: Rows, first: int, end: int, places: Int64s, last: int, stop: int
) -> None:
    """List each row under each of its letters up to `last`, at that letter's next place.

    The keys `first` to `end`, inclusive, are where the rows start and the last one ends. Unless
    rows keep their excluded letters, what is listed is the prefix before the letter, and
    neighbours with the same prefix are listed as one. On sorted rows these are the PWA's states.
    """
    for row in range(first, end):
        start = entry = natural(rows.keys[row])
        whole = rows.keys[row + 1] - 1 - start
        if not keeps_excluded() and row > first:
            back = start - rows.keys[row - 1]
            while stop != rows.entries[natural(entry)] == rows.entries[natural(entry - back)]:
                plus(K, rows.weights, places[rows.entries[natural(entry)]] - 1, rows.weights, row)
                entry += 1
        while rows.entries[natural(entry)] <= last:
            letter = rows.entries[natural(entry)]
            place = natural(places[letter])
            places[letter] = place + 1
            rows.keys[place] = start << LENGTH_BITS | (whole if keeps_excluded() else entry - start)
            copy(rows.weights, place, rows.weights, row)
            entry += 1


def _clear_tally(w: Workspace, frame: Frame) -> None:
    for i in range(frame.first, frame.arcs_top):
        w.tally[w.arcs[i].letter] = 0


def _sort(values: Letters) -> None:
    """Shell's sort, which needs no memory."""
    gap = len(values) // 4 + 1
    while gap:
        for i in range(gap, len(values)):
            value, place = values[i], i
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value
        gap = (gap + 1) // 3 if gap > 1 else 0
