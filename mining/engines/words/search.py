"""The search loop of sequences, trees and graphs."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from mining.data.arrays import NONE
from mining.data.bits import BITS
from mining.engines.ranking import may_improve, offer
from mining.engines.words.memo import recall, remember
from mining.engines.words.workspace import Search, Word
from semiring.compiled import operations
from semiring.compiled.operations import (
    clear,
    copy,
    has_factors,
    is_ranked,
    keeps,
    plus,
    selects,
    times,
)

D = TypeVar("D")


def explore(grow: Callable[[D, Search, Word], None], data: D, search: Search) -> None:
    """Search depth first, until it is done, the fuel is spent or some array is too small.

    `grow` makes the children of a word, each with `reserve` and `push`. It need not care whether
    there is room: if there was not, it is called again once there is.
    """
    at = search.cursor[0]
    while at.word != at.floor and at.fuel > search.job.low_fuel[0] and not at.is_stalled:
        word = search.words[at.word]
        if word.node == NONE and word.first == NONE:
            at.fuel -= word.end - word.start + 1
            word.node, first = recall(search, word), at.top
            if word.node == NONE and _may_grow(search, word):
                grow(data, search, word)
            if at.is_stalled:
                at.top = first
                return
            word.first = first
            if is_ranked() and word.length + 1 >= search.job.min_len:
                for child in range(first, at.top):
                    offer(search.job.K, search.best, search.sums, child, word.length + 1)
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


def is_wanted(search: Search, letter: int) -> bool:
    """Whether the guide lets the current word go on by a letter. `push` must get no others."""
    return _guided(search, letter) != NONE


def push(search: Search, letter: int, factor: int, count: int, rows: int, width: int) -> None:
    """Make the state just written, in `count` transactions, a child, if its coefficient passes."""
    at, job = search.cursor[0], search.job
    child, start = search.words[at.top], search.words[at.top - 1].end
    child.start, child.end, child.width = start, start + rows * width, width
    child.letter, child.factor, child.guide = letter, factor, _guided(search, letter)
    child.parent, child.length = at.word, search.words[at.word].length + 1
    if operations.width() > 1:
        _weigh(search, child, rows)
    if len(job.guide.starts):
        for row in range(rows):
            owner = job.owner[search.pool[start + row * width]]
            job.guide.holders[child.guide, owner // BITS] |= 1 << owner % BITS
    if keeps(job.K, search.sums, at.top):
        child.count = count if selects(job.K, search.sums, at.top) else 0
        child.first = child.node = NONE
        at.top += 1


def _weigh(search: Search, child: Word, rows: int) -> None:
    """The new child's coefficient: the ⊕ of its holders' weights, ⊗ the weights of its items."""
    job, sums, top = search.job, search.sums, search.cursor[0].top
    clear(sums, top)
    latest = NONE
    for row in range(rows):
        owner = job.owner[search.pool[child.start + row * child.width]]
        if owner != latest:
            plus(job.K, sums, top, job.weights, owner)
        latest = owner
    prefix = child
    while has_factors() and prefix.length:
        times(job.K, sums, top, sums, top, job.factors, prefix.factor)
        prefix = search.words[prefix.parent]


def _may_grow(search: Search, word: Word) -> bool:
    """Whether some extension of the current word could be wanted."""
    job, row = search.job, search.cursor[0].word
    if job.max_len and word.length >= job.max_len:
        return False
    if len(job.guide.starts):
        return bool(job.guide.starts[word.guide] < job.guide.starts[word.guide + 1])
    if is_ranked() and word.length:  # The bar may have risen since the word was pushed.
        is_kept = keeps(job.K, search.sums, row)
        return is_kept and may_improve(job.K, search.best, search.sums, row, word.length)
    return True


def _guided(search: Search, letter: int) -> int:
    """The guide's node for the current word and one more letter, or NONE. 0 without a guide."""
    guide = search.job.guide
    if not len(guide.starts):
        return 0
    node = search.words[search.cursor[0].word].guide
    low, high = guide.starts[node], guide.starts[node + 1]
    while low < high:
        middle = (low + high) // 2
        if guide.letters[middle] == letter:
            return int(guide.children[middle])
        low, high = (middle + 1, high) if guide.letters[middle] < letter else (low, middle)
    return NONE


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
