"""Following words through a PWA in arrays, and making the states that are missing.

The new states of a word are made one after the other, so most transitions lead from a state to
the next and need no look-up. The others, the forks, are in a hash table with open addressing. A
word adds at most one fork.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fiwa_runtime.jit import Kernel
from fiwa_runtime.records import Record, Records, records
from mining.data.arrays import NONE, Int32s, Int64s
from mining.pwa.states import States


class InUse(Record):
    """How many states there are, and how many of them are forks."""

    states: int
    forks: int


class Forks(NamedTuple):
    """The states that do not directly follow their parent, found by (parent, letter)."""

    slots: Int32s
    """A power of two of them, under half in use. 0 is an empty slot, since ε is no one's child."""
    in_use: Records[InUse]


def forks_of(states: States, size: int, spare: int) -> Forks:
    """The table of the first `size` states, with room for `spare` more forks."""
    forks = np.flatnonzero(states.parent[:size] != np.arange(-1, size - 1, dtype=np.int32))
    slots = np.zeros(1 << (2 * (len(forks) + spare) + 1).bit_length(), np.int32)
    _enter.suited_to(4 * len(forks))(states, forks, slots)
    in_use = records(InUse, 1)
    in_use[0].states, in_use[0].forks = size, len(forks)
    return Forks(slots, in_use)


@Kernel
def follow(
    states: States, forks: Forks, offsets: Int64s, codes: Int32s, make: bool, reached: Int64s
) -> None:
    """Find the state of each word. One that is missing is made, or else reported as NONE."""
    for row in range(len(reached)):
        state, place, end = 0, offsets[row], offsets[row + 1]
        while place < end:
            child = _child(states, forks, state, codes[place])
            if child == 0:
                break
            state, place = child, place + 1
        if place < end:
            state = _grow(states, forks, state, codes[place:end]) if make else NONE
        reached[row] = state


@Kernel
def _enter(states: States, forks: Int64s, slots: Int32s) -> None:
    for state in forks:
        slot = _home(slots, states.parent[state], states.letter[state])
        while slots[slot] != 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = state


def _child(states: States, forks: Forks, state: int, letter: int) -> int:
    """The state after a letter; 0 if there is none."""
    if state + 1 < forks.in_use[0].states and _leads_to(states, state, letter, state + 1):
        return state + 1
    return int(forks.slots[_slot(states, forks.slots, state, letter)])


def _grow(states: States, forks: Forks, state: int, letters: Int32s) -> int:
    """Hang a path of new states below a state, and return the last of them."""
    new = forks.in_use[0].states
    if new != state + 1:
        forks.slots[_slot(states, forks.slots, state, letters[0])] = new
        forks.in_use[0].forks += 1
    for letter in letters:
        states.parent[new], states.letter[new] = state, letter
        state, new = new, new + 1
    forks.in_use[0].states = new
    return state


def _slot(states: States, slots: Int32s, state: int, letter: int) -> int:
    """The slot that holds a fork, or the empty one where it belongs."""
    slot = _home(slots, state, letter)
    while slots[slot] != 0 and not _leads_to(states, state, letter, slots[slot]):
        slot = (slot + 1) & (len(slots) - 1)
    return slot


def _leads_to(states: States, state: int, letter: int, child: int) -> bool:
    return bool(states.parent[child] == state and states.letter[child] == letter)


def _home(slots: Int32s, state: int, letter: int) -> int:
    """A hash that stays within 63 bits, so that Python and compiled code agree on it."""
    mixed = np.int64(state) * 1_540_483_477 + np.int64(letter) * 2_146_121_005
    mixed = ((mixed ^ (mixed >> 29)) & 0xFFFFFFFF) * 1_935_289_751
    return int((mixed ^ (mixed >> 31)) & (len(slots) - 1))
