"""What generators need: the supports of a word's subsets.

Branching on rising letters visits every subset of a word before the word itself, provided that
one thread takes the tasks in that order. A generator's subsets are all generators.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import bit_length, scatter
from fiwa_runtime.jit import Kernel
from mining.engines.sets.workspace import Generators, Workspace

LONGEST = 64
"""No generator is this long: its 2^64 subsets would have been found first."""


def follow(w: Workspace, depth: int, letter: int) -> None:
    """Number the subsets of the word that one more letter makes."""
    above, subsets = w.generators.subsets[depth - 1], w.generators.subsets[depth]
    for i in range(depth):
        subsets[i] = w.generators.slots[_slot(w.generators, above[i] << 31 | letter)]
    subsets[depth], subsets[depth - 1] = subsets[depth - 1], above[depth - 1]


def admit(w: Workspace, letter: int, support: int) -> bool:
    """Whether the current word with one more letter is a generator; if so, record it."""
    at, known = w.cursor[0], w.generators
    subsets = known.subsets[at.depth + 1]
    for i in range(at.depth + 1):
        if known.supports[known.slots[_slot(known, subsets[i] << 31 | letter)]] <= support:
            return False
    key = subsets[at.depth + 1] << 31 | letter
    known.keys[at.generators], known.supports[at.generators] = key, support
    known.slots[_slot(known, key)] = at.generators
    at.generators += 1
    return True


@Kernel
def fill_slots(known: Generators, count: int) -> None:
    """Enter the first so many generators in an empty hash table."""
    for number in range(1, count):
        known.slots[_slot(known, known.keys[number])] = number


def _slot(known: Generators, key: int) -> int:
    """The slot of a key, or the empty one where it belongs. That holds 0, whose support is 0."""
    slot = scatter(key, bit_length(len(known.slots) - 1))
    while known.slots[slot] and known.keys[known.slots[slot]] != key:
        slot = (slot + 1) & (len(known.slots) - 1)
    return slot
