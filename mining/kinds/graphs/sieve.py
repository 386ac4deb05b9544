"""Generator graphs, compiled: each part of a graph is spelt afresh, and looked up."""

from __future__ import annotations

from typing import NamedTuple

from fiwa_runtime.arrays import Int64s
from mining.data.arrays import NONE
from mining.engines.words.search import explore, push, reserve
from mining.engines.words.sieve import Automaton, follow, no_poll
from mining.engines.words.workspace import Search, Word
from mining.kinds.graphs.codes import Pattern, spell_without
from semiring.compiled.instance import in_any_semiring


class Reading(NamedTuple):
    """The frequent graphs, and room for a word and for a part of it."""

    automaton: Automaton
    pattern: Pattern
    code: Int64s
    part: Int64s


@in_any_semiring
def sift_graphs(reading: Reading, search: Search) -> None:
    """The kernel of the second search. A state is a node of the automaton."""
    explore(_grow, no_poll, reading, search)


def _grow(reading: Reading, search: Search, word: Word) -> None:
    automaton, node = reading.automaton, search.pool[word.start]
    if word.length and _has_equal_part(reading, search, word):
        word.count = 0
    for arc in range(automaton.starts[node], automaton.starts[node + 1]):
        start = reserve(search, 1)
        if start != NONE:
            search.pool[start] = child = automaton.children[arc]
            push(search, automaton.letters[arc], 0, automaton.counts[child], 1, 1)


def _has_equal_part(reading: Reading, search: Search, word: Word) -> bool:
    """Whether a graph with one edge less has the same count. Most often its prefix does."""
    if search.words[word.parent].holders == word.holders:
        return True
    automaton, code, part = reading.automaton, reading.code[: word.length], reading.part
    above = word
    for n in range(len(code) - 1, -1, -1):
        code[n], above = above.letter, search.words[above.parent]
    for edge in range(len(code) - 1):
        search.cursor[0].fuel -= len(code) * len(code)
        if spell_without(reading.pattern, code, edge, part[: len(code) - 1]):
            node = len(automaton.counts) - 1
            for letter in part[: len(code) - 1]:
                node = NONE if node == NONE else follow(automaton, node, letter)
            if node != NONE and automaton.counts[node] == word.holders:
                return True
    return False
