"""How a sequence is spelt with one item less or one more, for the engine's `sieve`."""

from __future__ import annotations

from typing import NamedTuple

from mining.data.arrays import NONE
from mining.engines.words.search import explore
from mining.engines.words.sieve import SAME, Automaton, grow_with_rivals, no_poll
from mining.engines.words.workspace import Search, Word
from semiring.compiled.instance import in_any_semiring

_OPENED, _OPENED_INSIDE = 1, 2
"""The item that differs opened an event; and under a greatest gap it cannot be alone in it."""


class Reading(NamedTuple):
    """The frequent sequences. Letters from `items` on are joins."""

    automaton: Automaton
    items: int
    unbroken: bool


@in_any_semiring
def sift_sequences(reading: Reading, search: Search) -> None:
    """The kernel of the second search."""
    explore(_grow, no_poll, reading, search)


def _grow(reading: Reading, search: Search, word: Word) -> None:
    grow_with_rivals(_mode_of, _respell, reading, reading.automaton, search, word)


def _mode_of(reading: Reading, word: Word, letter: int) -> int:
    if letter >= reading.items:
        return SAME
    return _OPENED_INSIDE if reading.unbroken and word.length else _OPENED


def _respell(reading: Reading, mode: int, letter: int, choice: int) -> tuple[int, int]:
    """With choice 1 the letter shares an event with the item that differs, which opened it."""
    is_join = letter >= reading.items
    if not choice:
        return letter if mode == SAME or (mode == _OPENED and not is_join) else NONE, SAME
    if mode == SAME or is_join != reading.automaton.wants_generators:
        return NONE, SAME
    return letter - reading.items if is_join else letter + reading.items, SAME
