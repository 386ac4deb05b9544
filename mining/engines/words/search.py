"""The search loop of sequences, trees and graphs."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from mining.data.arrays import NONE
from mining.engines.words.memo import recall, remember
from mining.engines.words.workspace import Search, Word
from semiring.compiled import operations
from semiring.compiled.operations import clear, copy, keeps, plus, selects

D = TypeVar("D")


def explore(grow: Callable[[D, Search, Word], None], data: D, search: Search) -> None:
    """Search depth first, until it is done, the fuel is spent or some array is too small.

    `grow` makes the children of a word, each with `reserve` and `push`. It need not care whether
    there is room: if there was not, it is called again once there is.
    """
    at, max_len = search.cursor[0], search.job.max_len
    while at.word != at.floor and at.fuel > search.job.low_fuel[0] and not at.is_stalled:
        word = search.words[at.word]
        if word.node == NONE and word.first == NONE:
            at.fuel -= word.end - word.start + 1
            word.node, first = recall(search, word), at.top
            if word.node == NONE and (word.length < max_len or not max_len):
                grow(data, search, word)
            if at.is_stalled:
                at.top = first
                return
            word.first = first
            if at.top > first:
                at.word = first
                continue
        if word.node == NONE:
            if not _finish(search, word):
                return
            remember(search, word)
        at.word = at.word + 1 if at.word + 1 < at.top else word.parent


def reserve(search: Search, size: int) -> int:
    """Where in the pool to write the next child's state, of so many places; NONE without room."""
    at = search.cursor[0]
    start = search.words[at.top - 1].end
    if not at.is_stalled:
        if at.top < len(search.words) and start + size <= len(search.pool):
            return start
        at.needs_words, at.needs_pool, at.is_stalled = at.top, start, True
    at.needs_words, at.needs_pool = at.needs_words + 1, at.needs_pool + size
    return NONE


def push(search: Search, letter: int, count: int, rows: int, width: int) -> None:
    """Make the state just written, in `count` transactions, a child, if its coefficient passes."""
    at, job, sums = search.cursor[0], search.job, search.sums
    child, start = search.words[at.top], search.words[at.top - 1].end
    child.start, child.end, child.width = start, start + rows * width, width
    if operations.width() > 1:
        clear(sums, at.top)
        latest = NONE
        for row in range(rows):
            owner = job.owner[search.pool[start + row * width]]
            if owner != latest:
                plus(job.K, sums, at.top, job.weights, owner)
            latest = owner
    if keeps(job.K, sums, at.top):
        child.letter, child.length, child.parent = letter, search.words[at.word].length + 1, at.word
        child.count = count if selects(job.K, sums, at.top) else 0
        child.first = child.node = NONE
        at.top += 1


def _finish(search: Search, word: Word) -> bool:
    """Take a word's children off the stack, and make them its node's arcs, if there is room."""
    at, out = search.cursor[0], search.out
    arc = out.starts[at.nodes]
    if at.nodes + 1 == len(out.starts) or arc + at.top - word.first > len(out.letters):
        return False
    for row in range(word.first, at.top):
        out.letters[arc], out.children[arc] = search.words[row].letter, search.words[row].node
        arc += 1
    out.counts[at.nodes], out.starts[at.nodes + 1] = word.count, arc
    if operations.width() > 1:
        copy(out.weights, at.nodes, search.sums, at.word)
    word.node, at.nodes, at.top = at.nodes, at.nodes + 1, word.first
    return True
