"""Build an automaton state by state, in arrays that grow: what the compiled constructions share.

A construction is a kernel that gives the next states their arcs. It returns when it has finished,
lacks room or has used up its fuel, so that `explore` can make room, show progress, keep to the
memory budget and let Ctrl-C through.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from automata.core.numbering import mixed, slots_for
from fiwa_runtime.arrays import Int32s, Int64s, Int64Table
from fiwa_runtime.errors import LimitError, within_memory
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from fiwa_runtime.progress import progress_bar

DONE, FOUND, ARCS, ENTRIES, WANTED = range(5)
"""The places in `counts`: states with arcs, states, arcs, entries, and the room asked for."""

MAX_ARCS = 2**31 - 1
"""States and arcs are numbered in 32 bits."""
FIRST_FUEL, MOST_FUEL = 1 << 10, 1 << 22
"""The steps of one call. They start few, so that a search which ends early is seen to."""
COPIES = 3
"""The memory that a construction needs, as a multiple of its arrays: they are trimmed later."""


class Exploration(NamedTuple):
    """An automaton under construction. The states below DONE have their arcs and final weights."""

    counts: Int64s
    slots: Int32s
    """A hash table of the states by their keys. It holds one more than each state's number."""
    # For each state:
    keys: Int64s
    starts: Int64s
    finals: Int64Table
    rivals: Int64Table
    """A second final weight, where two automata are compared."""
    firsts: Int64s
    """Where its entries start, if it stands for a vector."""
    # For each arc:
    letters: Int32s
    targets: Int32s
    weights: Int64Table
    # For each entry of a vector:
    members: Int32s
    owed: Int64Table


_SIZED_BY = {
    FOUND: ("keys", "starts", "finals", "rivals", "firsts"),
    ARCS: ("letters", "targets", "weights"),
    ENTRIES: ("members", "owed"),
}


def exploration(room: int, width: int) -> Exploration:
    """One with nothing in it yet, whose weights have `width` words. Unused room takes no memory."""
    room += 2

    def numbers(dtype: type) -> Any:
        return np.empty(room, dtype)

    def table() -> Any:
        return np.empty((room, width), np.int64)

    by_state = numbers(np.int64), numbers(np.int64), table(), table(), numbers(np.int64)
    by_arc = numbers(np.int32), numbers(np.int32), table()
    slots = np.zeros(slots_for(room), np.int32)
    e = Exploration(np.zeros(5, np.int64), slots, *by_state, *by_arc, numbers(np.int32), table())
    e.starts[0] = e.firsts[0] = 0
    return e


@within_memory()
def explore(
    e: Exploration,
    step: Callable[[Exploration, int], bool],
    what: str,
    enough: Callable[[Exploration], bool] = lambda _: False,
) -> Exploration:
    """Call `step` with some fuel until it says that it has finished, or the result is `enough`."""
    fuel, budget = FIRST_FUEL, Budget()
    with progress_bar(what) as report:
        while True:
            finished = step(e, fuel)
            if enough(e) or finished:
                return e
            if e.counts[WANTED]:
                e = _grown(e, what)
            else:
                fuel = min(2 * fuel, MOST_FUEL)
            budget.check(COPIES * _bytes(e), what, "make the automata smaller first")
            report(int(e.counts[DONE]), int(e.counts[FOUND]))


def _bytes(e: Exploration) -> int:
    parts = ((count, getattr(e, name)) for count, names in _SIZED_BY.items() for name in names)
    return sum(int(e.counts[count]) * array.strides[0] for count, array in parts)


def _grown(e: Exploration, what: str) -> Exploration:
    wanted, e.counts[WANTED] = int(e.counts[WANTED]), 0
    if e.counts[ARCS] + wanted > MAX_ARCS:
        raise LimitError(f"{what} passes the limit of {MAX_ARCS:,} transitions")
    longer: dict[str, NDArray[Any]] = {}
    for count, names in _SIZED_BY.items():
        used = int(e.counts[count]) + 1
        for name in names:
            if len(array := getattr(e, name)) < used + wanted:
                longer[name] = np.empty((3 * (used + wanted), *array.shape[1:]), array.dtype)
                longer[name][:used] = array[:used]
    e = e._replace(**longer)
    if "keys" in longer:
        e = e._replace(slots=np.zeros(slots_for(len(e.keys) * 2 // 3), np.int32))
        rehash(e)
    return e


def rehash(e: Exploration) -> None:
    """Enter the keys of the states found in an empty hash table."""
    _rehash.suited_to(int(e.counts[FOUND]))(e)


@Kernel
def _rehash(e: Exploration) -> None:
    mask = len(e.slots) - 1
    for state in range(e.counts[FOUND]):
        slot = mixed(0, e.keys[state])
        while e.slots[slot & mask]:
            slot += 1
        e.slots[slot & mask] = state + 1


def has_room(e: Exploration, count: int) -> bool:
    """Whether so many more states, arcs and entries fit. If not, the kernel must return."""
    counts = e.counts
    fits = counts[FOUND] + count < len(e.keys) and counts[ARCS] + count < len(e.letters)
    if fits and counts[ENTRIES] + count < len(e.members):
        return True
    counts[WANTED] = max(count, 1)
    return False


def slot_of(e: Exploration, key: int, slot: int) -> int:
    """The first slot, from one on, that is empty or has a state with this key."""
    mask = len(e.slots) - 1
    slot &= mask
    while e.slots[slot] and e.keys[e.slots[slot] - 1] != key:
        slot = (slot + 1) & mask
    return slot


def state_in(e: Exploration, key: int, slot: int) -> int:
    """The state in a slot. An empty slot gets the next state, with this key."""
    if not e.slots[slot]:
        e.keys[e.counts[FOUND]] = key
        e.counts[FOUND] += 1
        e.slots[slot] = e.counts[FOUND]
    return int(e.slots[slot]) - 1


def add_arc(e: Exploration, letter: int, target: int) -> int:
    """Give the state DONE one more arc. Its number is returned, for its weight to be written."""
    arc = int(e.counts[ARCS])
    e.letters[arc], e.targets[arc], e.counts[ARCS] = letter, target, arc + 1
    return arc


def finish_state(e: Exploration) -> None:
    """End the row of the state DONE."""
    e.counts[DONE] += 1
    e.starts[e.counts[DONE]] = e.counts[ARCS]


def first_from(letters: Int32s, start: int, end: int, letter: int) -> int:
    """In a sorted row, the first arc whose letter is at least this one; or else the row's end."""
    while start < end:
        middle = (start + end) >> 1
        if letters[middle] < letter:
            start = middle + 1
        else:
            end = middle
    return start


def sort(numbers: NDArray[Any], start: int, end: int) -> None:
    """Sort a slice in place by Shell's method, which suits short slices and needs no memory."""
    gap = 1
    while 9 * gap < end - start:
        gap = 3 * gap + 1
    while gap:
        for place in range(start + gap, end):
            number, hole = numbers[place], place
            while hole - gap >= start and numbers[hole - gap] > number:
                numbers[hole] = numbers[hole - gap]
                hole -= gap
            numbers[hole] = number
        gap //= 3
