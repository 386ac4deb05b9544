"""A target that no poll has decided, by a second search, in the frequent words' automaton.

A word is compared with its *rivals*, which have one letter less for generators, and else one more.
`grow_with_rivals` reads them alongside it. A state's first row has the word's node, and each other
row a rival's node and its *mode*: how the kind must respell the word's next letters for it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE
from mining.engines.words.search import find_arc, push, reserve
from mining.engines.words.workspace import Places, Search, Word

D = TypeVar("D")

SAME = 0
"""The mode of a rival that reads all further letters as the word does."""


class Automaton(NamedTuple):
    """A `Circuit` with the kind's own numbers for letters, and what is wanted of its words."""

    counts: Int64s
    starts: Int64s
    letters: Int64s
    children: Int32s
    wants_generators: bool
    wants_maximal: bool
    """With neither, closed words are wanted."""


class Sieve(NamedTuple):
    """A kind's part of the second search. The fields are those of a `Growth`."""

    kernel: Kernel[[Any, Search], None]
    data: Callable[[], Any]
    shares: bool = True


def follow(automaton: Automaton, node: int, letter: int) -> int:
    """The node that a letter leads to, or NONE."""
    arc = find_arc(automaton.starts, automaton.letters, node, letter)
    return NONE if arc == NONE else int(automaton.children[arc])


def no_poll(data: Any, search: Search, word: Word) -> None:
    """What `explore` is given to canvass with, since it holds no poll here."""


def grow_with_rivals(
    mode_of: Callable[[D, Word, int], int],
    respell: Callable[[D, int, int, int], tuple[int, int]],
    data: D,
    automaton: Automaton,
    search: Search,
    word: Word,
) -> None:
    """Judge a word, and push its children but for those that a rival beats for good.

    `mode_of` gives the mode of a rival that has just dropped or inserted a letter after a word.
    `respell` takes a mode, a letter and a choice of 0 or 1, and gives the letter that the rival
    reads, or NONE, and its next mode.
    """
    state = search.pool[word.start : word.end]
    arcs = range(automaton.starts[state[0]], automaton.starts[state[0] + 1])
    insertions = 0 if automaton.wants_generators else len(arcs)
    rivals = (len(state) - 1) // 2
    for n in range(rivals + insertions):
        node = state[2 * n + 2] if n < rivals else automaton.children[arcs.start + n - rivals]
        if automaton.wants_maximal or automaton.counts[node] == word.holders:
            word.count = 0
    for arc in arcs:
        letter, child = automaton.letters[arc], automaton.children[arc]
        start = reserve(search, 4 * (rivals + insertions + 1))
        if start == NONE:
            return
        rows, size, is_beaten = search.pool[start:], 2, False
        rows[0], rows[1] = child, SAME
        if automaton.wants_generators:
            size = _insert(rows, size, state[0], mode_of(data, word, letter))
        for n in range(rivals + insertions):
            if n < rivals:
                node, mode = int(state[2 * n + 2]), int(state[2 * n + 3])
            else:
                node = automaton.children[arcs.start + n - rivals]
                mode = mode_of(data, word, automaton.letters[arcs.start + n - rivals])
            for choice in range(2):
                read, next_mode = respell(data, mode, letter, choice)
                after = NONE if read == NONE else follow(automaton, node, read)
                if after != NONE:
                    is_beaten |= after == child and next_mode == SAME
                    size = _insert(rows, size, after, next_mode)
        search.cursor[0].fuel -= rivals + insertions
        if not is_beaten:
            push(search, letter, 0, automaton.counts[child], size // 2, 2)


def _insert(rows: Places, size: int, node: int, mode: int) -> int:
    """Add a rival to a state, in which they are sorted and distinct. Returns its new size."""
    at = size
    while at > 2 and (rows[at - 2] > node or (rows[at - 2] == node and rows[at - 1] > mode)):
        at -= 2
    if at > 2 and rows[at - 2] == node and rows[at - 1] == mode:
        return size
    for moved in range(size - 1, at - 1, -1):
        rows[moved + 2] = rows[moved]
    rows[at], rows[at + 1] = node, mode
    return size + 2
