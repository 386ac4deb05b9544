"""How a tree is spelt with one node less or one more, for the engine's `sieve`.

A rival's mode is one more than that node's depth, for as long as the word's nodes lie below it.
"""

from __future__ import annotations

from typing import NamedTuple

from mining.data.arrays import NONE
from mining.engines.words.search import explore
from mining.engines.words.sieve import SAME, Automaton, grow_with_rivals, no_poll
from mining.engines.words.workspace import Search, Word
from semiring.compiled.instance import in_any_semiring


class Reading(NamedTuple):
    """The frequent trees, with letters as in a `Forest`."""

    automaton: Automaton
    num_labels: int
    embedded: bool


@in_any_semiring
def sift_trees(reading: Reading, search: Search) -> None:
    """The kernel of the second search."""
    explore(_grow, no_poll, reading, search)


def _grow(reading: Reading, search: Search, word: Word) -> None:
    grow_with_rivals(_mode_of, _respell, reading, reading.automaton, search, word)


def _mode_of(reading: Reading, word: Word, letter: int) -> int:
    return letter // reading.num_labels + 1


def _respell(reading: Reading, mode: int, letter: int, choice: int) -> tuple[int, int]:
    """Choice 0 ends the descendants of the node that differs, and choice 1 adds to them.

    A spelling that is no tree, such as one with a second root, is not in the automaton.
    """
    depth, own = letter // reading.num_labels, mode - 1
    if not choice:
        return letter if mode == SAME or depth <= own else NONE, SAME
    if mode == SAME or (own and not reading.embedded):
        return NONE, SAME
    if not reading.automaton.wants_generators:
        return letter + reading.num_labels if depth >= own else NONE, mode
    return letter - reading.num_labels if depth > own else NONE, mode
