"""A hash table that is given whole arrays of keys."""

from __future__ import annotations

import numpy as np

from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, Int64s, with_room

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
"""2^64 over the golden ratio: multiplying by it spreads keys that lie close together."""


class Numbering:
    """Gives distinct non-negative integer keys the numbers 0, 1, 2, …

    >>> table = Numbering()
    >>> table.number(np.array([5, 70, 5])).tolist(), table.find(np.array([70, 6])).tolist()
    ([0, 1, 0], [1, -1])
    """

    def __init__(self) -> None:
        self.size = 0
        self.keys: Int64s = np.full(1, NONE)
        """The key of each number. The last entry is spare, so that NONE indexes no key."""
        self._slots: Int64s = np.full(4096, NONE)

    def find(self, keys: Int64s) -> Int64s:
        """The number of each key, or NONE."""
        slots = self._home(keys)
        numbers = self._slots.take(slots)
        left = np.flatnonzero(self.keys.take(numbers) != keys)
        while len(left := left[numbers[left] != NONE]):
            slots[left] = later = (slots[left] + 1) & (len(self._slots) - 1)
            numbers[left] = held = self._slots[later]
            left = left[self.keys[held] != keys[left]]
        return numbers

    def number(self, keys: Int64s) -> Int64s:
        """The number of each key, a new one where it had none."""
        self._reserve(len(keys))
        keys, numbers = np.ascontiguousarray(keys), self._home(keys)
        number_in_turn = _number_in_turn.suited_to(len(keys))
        self.size = number_in_turn(self._slots, self.keys, self.size, keys, numbers)
        return numbers

    def append(self, keys: Int64s) -> None:
        """Give the next numbers to distinct keys that have none."""
        self._reserve(len(keys))
        first, self.size = self.size, self.size + len(keys)
        self.keys[first : self.size] = keys
        self._place(np.arange(first, self.size))

    def _reserve(self, more: int) -> None:
        size = self.size + more
        self.keys = with_room(self.keys, size + 1, NONE)
        if 3 * size > len(self._slots):
            self._slots = np.full(1 << (4 * size).bit_length(), NONE)
            self._place(np.arange(self.size))

    def _place(self, numbers: Int64s) -> None:
        slots = self._home(self.keys[numbers])
        while len(numbers):
            free = self._slots[slots] == NONE
            self._slots[slots[free]] = numbers[free]  # of the numbers that want a slot, one wins
            lost = self._slots[slots] != numbers
            numbers, slots = numbers[lost], (slots[lost] + 1) & (len(self._slots) - 1)

    def _home(self, keys: Int64s) -> Int64s:
        mixed = keys.view(np.uint64) * _GOLDEN
        mixed >>= np.uint64(65 - len(self._slots).bit_length())
        return mixed.view(np.int64)


@Kernel
def _number_in_turn(slots: Int64s, held: Int64s, size: int, keys: Int64s, numbers: Int64s) -> int:
    """`Numbering.number`, a key at a time, from the home slots in `numbers`. Returns the size."""
    for i in range(len(keys)):
        slot = numbers[i]
        while slots[slot] != NONE and held[slots[slot]] != keys[i]:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] == NONE:
            slots[slot], held[size] = size, keys[i]
            size += 1
        numbers[i] = slots[slot]
    return size
