"""The PWA of a dataset that changes: S_{X∪Y} = S_X + S_Y, read in both directions."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from itertools import count

import numpy as np

from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.memory import Budget
from mining.data.arrays import (
    NONE,
    SLICE,
    Int64s,
    ItemsetArrays,
    item_counts,
    offsets_of,
    rows_between,
    slices,
    total,
    unpack,
    with_room,
)
from mining.data.dataset import MOST_TRANSACTIONS, Dataset
from mining.pwa.spelling import spelt
from mining.pwa.states import States
from mining.pwa.transitions import Forks, follow, forks_of
from series.words import Letter

BYTES_PER_STATE = 16
"""Its parent, its letter and the transactions that end there."""

MAX_STATES = 2**31 - 1

STEPS_PER_LETTER = 4


class ArrayPWA:
    """A prefixial weighted automaton over ℕ that takes and forgets batches of transactions.

    The item order is that of `items`. New items go to its end, the more frequent first, so no
    word that is already there has to be spelt again. A change first finds the states of all its
    words and only then moves their weights, so one that fails leaves the series as it was.

    >>> pwa = ArrayPWA()
    >>> pwa.add([Dataset.from_words("ab ac").to_arrays()])
    >>> pwa.add([Dataset.from_words("ac ad e").to_arrays()])
    >>> pwa.states.final_weights().tolist()  # Figure 2(c)
    [5, 4, 1, 2, 1, 1]
    """

    def __init__(self, items: Iterable[Letter] = (), states: States | None = None) -> None:
        self._hold(items, States.blank(1) if states is None else states)
        self.size = int(self._room.ends.sum())
        """The number of transactions."""
        self._busy = False

    @property
    def items(self) -> tuple[Letter, ...]:
        """The items that the letters number."""
        return tuple(self._letters)

    @property
    def states(self) -> States:
        """A view of the states in use. Until `trim`, some may have the weight 0."""
        size = len(self._room.parent) if self._forks is None else self._forks.in_use[0].states
        return self._room.only(slice(size))

    def copy(self) -> ArrayPWA:
        """An automaton that changes independently of this one."""
        self.trim()
        return ArrayPWA(self._letters, deepcopy(self.states))

    def add(self, batches: Iterable[ItemsetArrays]) -> None:
        """Add the transactions of some batches, in time proportional to the batches."""
        self._add(self._spelt(rows, learn=True) for batch in batches for rows in slices(batch))

    def add_words(self, batches: Iterable[ItemsetArrays]) -> None:
        """`add` for batches whose codes are this automaton's letters, rising in each row."""
        self._add(rows for batch in batches for rows in slices(batch))

    def remove(self, batches: Iterable[ItemsetArrays]) -> None:
        """Forget the transactions of some batches; all of them, or none if one is not there."""
        with self._changing():
            self._remove(rows for batch in batches for rows in slices(batch))
        if self._idle > len(self.states.parent):
            self.trim()

    def trim(self) -> None:
        """Drop the states of weight 0, and the items that only they read."""
        with self._changing():
            if self._idle:
                self._trim()

    def words(self, chosen: Int64s, counts: Int64s) -> ItemsetArrays:
        """The words of some states, as rows with these counts."""
        offsets = offsets_of(self.states.depths()[chosen])
        Budget().check(4 * int(offsets[-1]), "listing the index", "mine its sources on a cluster")
        return ItemsetArrays(self.items, offsets, self.states.spell(chosen, offsets), counts)

    def rows(self) -> ItemsetArrays:
        """Each distinct transaction, with the number of times that it occurs."""
        self.trim()
        chosen = np.flatnonzero(self.states.ends)
        return self.words(chosen, self.states.ends[chosen])

    def to_dataset(self) -> Dataset:
        """The transactions, equal ones together."""
        return Dataset.from_arrays(*self.rows())

    def _hold(self, items: Iterable[Letter], states: States) -> None:
        # `_idle` is at least the number of states of weight 0. `_forks` is made on first use.
        letters = {item: letter for letter, item in enumerate(items)}
        self._forks: Forks | None
        self._letters, self._room, self._forks, self._idle = letters, states, None, 0

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """States must keep their numbers until a change is over, so nothing else may start."""
        if self._busy:
            raise FiwaError("the index is in the middle of a change: use it once that is over")
        self._busy = True
        try:
            yield
        finally:
            self._busy = False

    def _add(self, batches: Iterable[ItemsetArrays]) -> None:
        tally = _Tally(self.size)
        with self._changing():
            try:
                for words in batches:
                    tally.add(self._follow(words, make=True), words.counts)
                self._move(*tally.totals())
            except BaseException:
                self._idle += 1
                self._trim()
                raise

    def _remove(self, batches: Iterable[ItemsetArrays]) -> None:
        tally = _Tally()
        for rows in batches:
            reached = self._follow(self._spelt(rows, learn=False), make=False)
            if (missing := np.flatnonzero(reached == NONE)).size:
                raise _not_there(rows_between(rows, missing[0], missing[0] + 1), 0)
            tally.add(reached, rows.counts)
            self._idle += len(rows.codes)
        reached, counts = tally.totals()
        if (short := np.flatnonzero(self._room.ends[reached] < counts)[:1]).size:
            held = int(self._room.ends[reached[short[0]]])
            raise _not_there(self.words(reached[short], counts[short]), held)
        self._move(reached, -counts)

    def _trim(self) -> None:
        states, items = self.states, self.items
        kept = states.final_weights() > 0
        kept[0] = True
        parent, letter, ends = states.only(kept)
        read = np.bincount(letter[1:], minlength=len(items)) > 0
        parent[1:] = (np.cumsum(kept, dtype=np.int32) - 1)[parent[1:]]
        letter[1:] = (np.cumsum(read, dtype=np.int32) - 1)[letter[1:]]
        self._hold((items[code] for code in np.flatnonzero(read)), States(parent, letter, ends))

    def _move(self, reached: Int64s, counts: Int64s) -> None:
        size = self.size + int(counts.sum())
        self._room.ends[reached], self.size = self._room.ends[reached] + counts, size

    def _spelt(self, rows: ItemsetArrays, *, learn: bool) -> ItemsetArrays:
        """The rows in this automaton's order. Unless it is learnt, a new item leads nowhere."""
        counts, letters = item_counts(rows), self._letters
        used = np.flatnonzero(counts)
        used = used[np.argsort(-counts[used], kind="stable")]
        items = [rows.items[code] for code in used.tolist()]
        table = np.zeros(len(counts), np.int32)
        if learn:
            table[used] = [letters.setdefault(item, len(letters)) for item in items]
        else:
            table[used] = list(map(letters.get, items, count(len(letters))))
        return spelt(rows, table)

    def _follow(self, words: ItemsetArrays, *, make: bool) -> Int64s:
        reached = np.empty(len(words.counts), np.int64)
        forks = self._make_room(len(words.codes), len(reached)) if make else self._make_room(0, 0)
        walk = follow.suited_to(STEPS_PER_LETTER * len(words.codes) + len(reached))
        walk(self._room, forks, words.offsets, words.codes, make, reached)
        return reached

    def _make_room(self, letters: int, words: int) -> Forks:
        """Make sure that some more words fit. Room doubles, so growing costs O(1) a letter."""
        states, forks = self.states, self._forks
        size = len(states.parent)
        if size + letters > MAX_STATES:
            raise LimitError(f"an index holds at most {MAX_STATES:,} states: keep several")
        if forks is None or 2 * (forks.in_use[0].forks + words) >= len(forks.slots):
            self._forks = forks = forks_of(states, size, words)
        if size + letters > len(self._room.parent):
            Budget().check(
                BYTES_PER_STATE * (size + letters), "the index", "keep several, or use a cluster"
            )
            self._room = States._make(with_room(array, size + letters) for array in states)
        return forks


class _Tally:
    """Counts for states, held in space proportional to the distinct states."""

    def __init__(self, before: int = 0) -> None:
        self._total = before
        self._states, self._counts = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]

    def add(self, states: Int64s, counts: Int64s) -> None:
        self._total += total(counts)
        if self._total > MOST_TRANSACTIONS:
            raise LimitError("an index holds at most 2^62 transactions")
        self._states.append(states)
        self._counts.append(counts)
        if sum(map(len, self._states)) > 4 * len(self._states[0]) + SLICE:
            self._states, self._counts = ([array] for array in self.totals())

    def totals(self) -> tuple[Int64s, Int64s]:
        """The distinct states, and the sum of the counts of each."""
        states, counts = np.concatenate(self._states), np.concatenate(self._counts)
        order = np.argsort(states, kind="stable")
        firsts = np.flatnonzero(np.diff(states[order], prepend=NONE))
        return states[order[firsts]], np.add.reduceat(counts[order], firsts)


def _not_there(row: ItemsetArrays, held: int) -> FiwaError:
    [(word, wanted)] = unpack(row)
    shown = reprlib.Repr()
    shown.maxlist = 20
    why = f"there are {wanted:,} to remove, and only {held:,}" if held else "it is not"
    return FiwaError(
        f"cannot remove the transaction {shown.repr(list(word))}: {why} in the index; "
        "nothing was removed"
    )
