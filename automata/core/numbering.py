"""Number values in the order in which they are met: by a dict, or by a kernel's hash table."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)

_ODD = 0x1E3779B97F4A7C15
_POSITIVE = 2**63 - 1


class Numbering(dict[T, int]):
    """Looking a value up gives it the next number, if it has none.

    A loop over `found` also meets the values that are numbered meanwhile, so it is a breadth-first
    search. This is how every construction in plain Python explores its states.

    >>> numbers = Numbering([1])
    >>> [numbers[2 * n % 5] for n in numbers.found], numbers.found
    ([1, 2, 3, 0], [1, 2, 4, 3])
    """

    __slots__ = ("found",)

    def __init__(self, first: Iterable[T] = ()) -> None:
        self.found: list[T] = []
        for value in first:
            self[value]

    def __missing__(self, value: T) -> int:
        number = self[value] = len(self.found)
        self.found.append(value)
        return number


def mixed(code: int, word: int) -> int:
    """A hash code with one more word in it. Any of its low bits serve as a place in a table."""
    code ^= int(word)
    code = ((code ^ (code >> 32)) * _ODD) & _POSITIVE
    return code ^ (code >> 29)


def slots_for(count: int) -> int:
    """The size of a hash table for so many entries: a power of 2 that leaves half of it empty."""
    return 1 << (2 * count).bit_length()
