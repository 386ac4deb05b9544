"""How a word grows with no scan, if at most 64 sequences hold it, of single items and no limits.

The first such word of a branch gives each of its sequences a *lane*, which is a bit of a mask. It
and all its extensions keep a *table* in their notes, and each makes its own from its parent's.

- A *column* stands for a frequent child. It has the child's lanes, and its end in each.
- Under a target, the table also has the lanes of each frequent rival that ends where the word does.
  A child whose lanes are among those of a rival is pruned, as by a poll.

Where a sequence repeats an item, the word may have later occurrences, with rivals that the table
lacks. Polls are held only for words that such a sequence holds.
"""

from __future__ import annotations

import numpy as np

from fiwa_runtime.intrinsics import bit_count, lowest_bit, natural
from mining.data.arrays import NONE
from mining.data.bits import BITS
from mining.engines.words.poll import declare
from mining.engines.words.search import is_wanted, keep_notes, push, reserve
from mining.engines.words.workspace import ALL, Places, Search, Word
from mining.kinds.sequences.entries import Data
from mining.kinds.sequences.rivals import between

MOST_COLUMNS = MOST_RIVALS = 256
"""Each word on the stack has a table, and each child is compared with the whole of it."""

_MASK = 2
"""A mask takes so many places of the pool."""

_COLUMNS, _RIVALS, _FIRST_RIVAL, _END, _UNSURE = range(5)
_HEADER = _UNSURE + _MASK
"""A table starts with its numbers of columns and rivals, where the rivals are, where it ends,
and the lanes in which it may lack a rival."""

_LETTER, _ENDS, _LANES = range(3)
_COLUMN = _LANES + _MASK
"""The columns come next. `_ENDS` is where the pool has a column's end for each lane."""


def tabulate(data: Data, search: Search, word: Word, letters: Places) -> None:
    """Make the first table of a branch, if that pays, from the buckets of some letters."""
    buckets, pool, owner = data.buckets, search.pool, search.job.owner
    min_count, columns = search.cursor[0].min_count, 0
    for letter in letters:
        columns += buckets.fill[letter] - buckets.base[letter] >= min_count
    table = _open(search, columns, MOST_RIVALS) if 0 < columns <= MOST_COLUMNS else NONE
    if table == NONE:
        return
    unsure = 0
    for lane in range(word.end - word.start):
        sequence = owner[pool[natural(word.start + lane)]]
        data.lanes[sequence] = lane
        unsure |= _field(data.entries.has_repeats, sequence) << lane
    _set_mask(pool, table + _UNSURE, unsure)
    for letter in letters:
        if buckets.fill[letter] - buckets.base[letter] >= min_count:
            ends, lanes = _new_ends(pool, table), 0
            for place in buckets.found[buckets.base[letter] : buckets.fill[letter]]:
                lane = _field(data.lanes, owner[place])
                pool[natural(ends + lane)], lanes = place, lanes | 1 << lane
            _add_column(pool, table, letter, ends, lanes)
    if search.job.target != ALL:
        _find_rivals(data, search, word, table)
    keep_notes(search, word, _field(pool, table + _END) - table)


def _find_rivals(data: Data, search: Search, word: Word, table: int) -> None:
    """Give a first table its rivals, site by site. `masks` is 0 between two sites."""
    last, masks, met = search.cursor[0].word, data.masks, data.met
    while search.words[natural(last)].length:
        before, size = search.words[natural(last)].parent, 0
        low = search.words[natural(before)].start
        for lane in range(word.holders):
            is_new = last == search.cursor[0].word
            codes, low = between(data, search, word, last, lane, is_new, True, low)
            for code in codes:
                met[natural(size)] = code
                size += masks[code] == 0
                masks[code] |= 1 << lane
            search.cursor[0].fuel -= len(codes)
        for code in met[:size]:
            _add_rival(search, table, masks[code])
            masks[code] = 0
        last = before


def narrow(data: Data, search: Search, word: Word) -> None:
    """Make a word's table from its parent's. The word's `hint` is its own column there."""
    pool, old, min_count = search.pool, table_above(search, word), search.cursor[0].min_count
    columns, rivals = _field(pool, old + _COLUMNS), _field(pool, old + _RIVALS)
    table = _open(search, columns, min(columns + rivals, MOST_RIVALS))
    if table == NONE:
        return
    own, own_ends = _mask(pool, word.hint + _LANES), _field(pool, word.hint + _ENDS)
    unsure = _mask(pool, old + _UNSURE)
    _set_mask(pool, table + _UNSURE, unsure)
    for n in range(rivals):
        _add_rival(search, table, _mask(pool, _rival(pool, old, n)) & own)
    for n in range(columns):
        column = _column(old, n)
        lanes, ends = _mask(pool, column + _LANES) & own, _field(pool, column + _ENDS)
        if bit_count(lanes) < min_count:
            continue
        passed = lanes & ~_earlier(pool, own_ends, ends)
        if search.job.target != ALL and column != word.hint:
            _add_rival(search, table, passed)
        lanes, passed = lanes & ~passed, passed & unsure
        if passed and bit_count(lanes | passed) >= min_count:  # The item may come again.
            stale, ends = ends, _new_ends(pool, table)
            for lane in range(BITS):
                pool[natural(ends + lane)] = pool[natural(stale + lane)]
            lanes |= _move_on(data.entries.again, pool, ends, own_ends, passed)
        if bit_count(lanes) >= min_count:
            _add_column(pool, table, _field(pool, column + _LETTER), ends, lanes)
    search.cursor[0].fuel -= BITS * columns
    keep_notes(search, word, _field(pool, table + _END) - table)


def _move_on(again: Places, pool: Places, ends: int, bounds: int, lanes: int) -> int:
    """In some lanes, move an end to the item's next entry after a bound. Returns where it could."""
    found = 0
    while lanes:
        lane = lowest_bit(lanes)
        end = again[pool[natural(ends + lane)]]
        while 0 < end <= pool[natural(bounds + lane)]:
            end = again[end]
        pool[natural(ends + lane)] = end
        found, lanes = found | (end > 0) << lane, lanes & lanes - 1
    return found


def push_columns(search: Search, word: Word) -> None:
    """Push the children in a word's table, but for those that have a rival in all their lanes."""
    pool = search.pool
    for n in range(_field(pool, word.notes + _COLUMNS)):
        column = _column(word.notes, n)
        letter, ends = _field(pool, column + _LETTER), _field(pool, column + _ENDS)
        lanes = _mask(pool, column + _LANES)
        count = bit_count(lanes)
        if search.job.target != ALL and _has_rival(pool, word.notes, column, count):
            continue
        start = reserve(search, count) if is_wanted(search, letter) else NONE
        if start != NONE:
            for row in range(count):
                pool[natural(start + row)] = pool[natural(ends + lowest_bit(lanes))]
                lanes &= lanes - 1
            search.words[search.cursor[0].top].hint = column
            push(search, letter, letter, count, count, 1)


def settles_poll(search: Search, word: Word) -> bool:
    """Decide a word's poll by its parent's table, if there is one and it tells enough."""
    pool, poll, table = search.pool, search.ballots.poll[0], table_above(search, word)
    if not table:
        return False
    # A child that has a rival in all its lanes was never pushed.
    if poll.spare and _has_rival(pool, table, word.hint, poll.needed):
        declare(search, 0, True)
        return not poll.weighs
    return not _mask(pool, table + _UNSURE) & _mask(pool, word.hint + _LANES)


def _has_rival(pool: Places, table: int, column: int, needed: int) -> bool:
    """Whether in so many of its lanes a child has a rival of the table, or follows a sibling."""
    own, own_ends = _mask(pool, column + _LANES), _field(pool, column + _ENDS)
    most = 0
    for n in range(_field(pool, table + _RIVALS)):
        most = max(most, bit_count(_mask(pool, _rival(pool, table, n)) & own))
    if most >= needed:
        return True
    for n in range(_field(pool, table + _COLUMNS)):
        other = _column(table, n)
        lanes = _mask(pool, other + _LANES) & own
        if bit_count(lanes) >= needed and other != column:
            lanes &= _earlier(pool, _field(pool, other + _ENDS), own_ends)
            if bit_count(lanes) >= needed:
                return True
    return False


def _earlier(pool: Places, ends: int, others: int) -> int:
    """The lanes in which some ends come before some others."""
    lanes = 0
    for lane in range(BITS):
        lanes |= (pool[natural(ends + lane)] < pool[natural(others + lane)]) << lane
    return lanes


def table_above(search: Search, word: Word) -> int:
    """Where the table of a word's parent is; 0 if there is none."""
    return search.words[natural(word.parent)].notes if word.length else 0


def _open(search: Search, columns: int, rivals: int) -> int:
    """Start an empty table with room for so many columns and rivals; NONE without room."""
    pool, lists = search.pool, _HEADER + _COLUMN * columns + _MASK * rivals
    table = reserve(search, lists + BITS * columns)
    if table != NONE:
        header = pool[natural(table) :]
        header[_COLUMNS] = header[_RIVALS] = 0
        header[_FIRST_RIVAL], header[_END] = _column(table, columns), table + lists
    return table


def _column(table: int, n: int) -> int:
    return table + _HEADER + _COLUMN * n


def _rival(pool: Places, table: int, n: int) -> int:
    return _field(pool, table + _FIRST_RIVAL) + _MASK * n


def _new_ends(pool: Places, table: int) -> int:
    pool[natural(table + _END)] += BITS
    return _field(pool, table + _END) - BITS


def _add_column(pool: Places, table: int, letter: int, ends: int, lanes: int) -> None:
    column = _column(table, _field(pool, table + _COLUMNS))
    pool[natural(column + _LETTER)], pool[natural(column + _ENDS)] = letter, ends
    _set_mask(pool, column + _LANES, lanes)
    pool[natural(table + _COLUMNS)] += 1


def _add_rival(search: Search, table: int, lanes: int) -> None:
    """Add a rival if it is frequent. A table that has no room for it is unsure of every lane."""
    pool = search.pool
    if bit_count(lanes) >= search.cursor[0].min_count:
        rivals = _field(pool, table + _RIVALS)
        if rivals == MOST_RIVALS:
            _set_mask(pool, table + _UNSURE, -1)
        else:
            _set_mask(pool, _rival(pool, table, rivals), lanes)
            pool[natural(table + _RIVALS)] = rivals + 1


def _field(pool: Places, at: int) -> int:
    """A place of the pool as a signed number, since Numba would mix the two kinds in a float."""
    return int(np.int64(pool[natural(at)]))


def _mask(pool: Places, at: int) -> int:
    return _field(pool, at) | _field(pool, at + 1) << 32


def _set_mask(pool: Places, at: int, mask: int) -> None:
    pool[natural(at)], pool[natural(at + 1)] = mask, mask >> 32
