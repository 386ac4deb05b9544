"""The search loop of sequences, trees and graphs."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.intrinsics import BLOCK
from mining.data.arrays import NONE
from mining.data.bits import BITS
from mining.engines.words.best import commonest_first, may_rank, rank
from mining.engines.words.memo import recall, remember
from mining.engines.words.poll import is_carried, open_poll
from mining.engines.words.workspace import ALL, BARREN, CLOSED, MAXIMAL, Search, Word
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
Step = Callable[[D, Search, Word], None]

WORTH_SHARING = 32
"""Under a target it takes a poll to share a word, so its branch must have had so many visits."""

_LASTING = -1
"""In place of a number of votes: the poll is by rows, and asks for a rival that lasts."""


def explore(grow: Step[D], canvass: Step[D], data: D, search: Search) -> None:
    """Search depth first, until it is done, the fuel is spent or some array is too small.

    `grow` makes the children of a word, each with `reserve` and `push`. `canvass` collects the
    votes of a `poll`. Neither need care whether there is room: if there was not, it is called
    again once there is.
    """
    at = search.cursor[0]
    while at.word != at.floor and at.fuel > search.job.low_fuel[0] and not at.is_stalled:
        word = search.words[at.word]
        if word.node == NONE and word.first == NONE:
            first = at.top
            node = _visit(grow, canvass, data, search, word)
            if at.is_stalled:
                at.top = first
                return
            word.node, word.first, word.visit, at.visits = node, first, at.visits, at.visits + 1
            if len(search.best) and node == NONE:
                _raise_bar(search, word)
            if at.top > first:
                at.word = first
                continue
        if word.node == NONE:
            is_shared = search.job.target == ALL
            if not is_shared and len(search.memo.heads) and at.visits - word.visit >= WORTH_SHARING:
                is_shared = not _has_rival(canvass, data, search, word, at.min_count, False)
            if at.is_stalled or not _finish(search, word):
                return
            if is_shared:
                remember(search, word)
        at.word = at.word + 1 if at.word + 1 < at.top else word.parent


def _visit(grow: Step[D], canvass: Step[D], data: D, search: Search, word: Word) -> int:
    """Push a word's children and settle its count; or return its node, if that is known already.

    Under a target, a word's future depends on its rivals as well as on its state. So only words
    with no frequent rival are shared: every rival of their extensions differs further on.
    """
    at, job = search.cursor[0], search.job
    if word.guide == NONE:
        return BARREN
    at.fuel -= word.end - word.start + 1
    at.min_count, at.free, first = job.min_count[0], search.words[at.top - 1].free, at.top
    is_judged = job.target != ALL and word.length > 0
    if is_judged and not may_rank(search, at.word, word.length):
        return BARREN
    # Each poll follows a step that says whether to hold it. In a loop, `canvass` is inlined once.
    for step in range(3):
        node, needed, weighs = NONE, 0, False
        if step == 0:
            needed = _LASTING
        elif step == 1:
            node = recall(search, word)
            needed = 0 if node == NONE else at.min_count
        else:
            may_grow = _may_grow(search, word)
            if may_grow or job.target != ALL:  # An unwanted child may still rule its parent out.
                grow(data, search, word)
            at.top = at.top if may_grow else first
            if word.count:
                needed = word.holders if job.target == CLOSED else at.min_count
                weighs = operations.width() > 1 and job.target == MAXIMAL
        if is_judged and needed and _has_rival(canvass, data, search, word, needed, weighs):
            if step == 0:
                return BARREN
            word.count *= step == 1
        elif node != NONE:
            return node
    return NONE


def _has_rival(
    canvass: Step[D], data: D, search: Search, word: Word, needed: int, weighs: bool
) -> bool:
    """Whether a rival is in so many of a word's transactions; or else whether one lasts."""
    if needed == _LASTING:
        rows = (word.end - word.start) // word.width
        open_poll(search, rows, rows, True, weighs)
    else:
        open_poll(search, word.holders, needed, False, weighs)
    canvass(data, search, word)
    return is_carried(search)


def _raise_bar(search: Search, word: Word) -> None:
    """Rank the answers that the visit to a word has settled."""
    at = search.cursor[0]
    if search.job.target == ALL:
        for child in range(word.first, at.top):
            rank(search, child)
    elif word.count and word.length:
        rank(search, at.word)
    if not is_ranked():
        commonest_first(search, word.first)


def reserve(search: Search, size: int) -> int:
    """Where in the pool to write the next child's state, of so many places; NONE without room."""
    at = search.cursor[0]
    if not at.is_stalled:
        if at.top < len(search.words) and at.free + size + BLOCK <= len(search.pool):
            return at.free
        at.needs_words, at.needs_pool, at.is_stalled = at.top, at.free + BLOCK, True
    at.needs_words, at.needs_pool = at.needs_words + 1, at.needs_pool + size
    return NONE


def keep_notes(search: Search, word: Word, size: int) -> None:
    """Keep so many of the places just reserved as the word's `notes`, until it is finished."""
    at = search.cursor[0]
    word.notes, at.free = at.free, at.free + size


def is_wanted(search: Search, letter: int) -> bool:
    """Whether a child with some letter could be wanted, or could rule the current word out."""
    return search.job.target != ALL or _guided(search, letter) != NONE


def push(search: Search, letter: int, factor: int, count: int, rows: int, width: int) -> None:
    """Make the state just written, in `count` transactions, a child, if its coefficient passes."""
    at, job = search.cursor[0], search.job
    child, parent, start = search.words[at.top], search.words[at.word], at.free
    child.start, child.width, child.holders = start, width, count
    child.end = child.free = start + rows * width
    child.letter, child.factor, child.guide = letter, factor, _guided(search, letter)
    if len(job.barred) and job.barred[factor]:
        child.guide = NONE
    child.parent, child.length = at.word, parent.length + 1
    if operations.width() > 1:
        _weigh(search, child, rows)
    if len(job.guide.holders):
        for row in range(rows):
            owner = job.owner[search.pool[start + row * width]]
            job.guide.holders[child.guide, owner // BITS] |= 1 << owner % BITS
    if job.target == CLOSED and count == parent.holders:
        parent.count = 0
    if keeps(job.K, search.sums, at.top):
        child.count = count if selects(job.K, search.sums, at.top) else 0
        child.first = child.node = NONE
        at.top, at.free = at.top + 1, child.end
        if job.target == MAXIMAL and child.count:
            parent.count = 0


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
        has_arcs = job.guide.starts[word.guide] < job.guide.starts[word.guide + 1]
        if not has_arcs and job.guide.others[word.guide] == NONE:
            return False
    return may_rank(search, row, word.length + 1)


def _guided(search: Search, letter: int) -> int:
    """The guide's node for the current word and one more letter, or NONE. 0 without a guide."""
    guide = search.job.guide
    if not len(guide.starts):
        return 0
    node = search.words[search.cursor[0].word].guide
    arc = find_arc(guide.starts, guide.letters, node, letter)
    return int(guide.others[node] if arc == NONE else guide.children[arc])


def find_arc(starts: Int64s, letters: Int64s, node: int, letter: int) -> int:
    """Which of a node's arcs, whose letters rise, has some letter; or NONE."""
    low, high = starts[node], starts[node + 1]
    while low < high:
        middle = (low + high) // 2
        if letters[middle] == letter:
            return int(middle)
        low, high = (middle + 1, high) if letters[middle] < letter else (low, middle)
    return NONE


def _finish(search: Search, word: Word) -> bool:
    """Take a word's children off the stack, and make them its node's arcs, if there is room."""
    at, out = search.cursor[0], search.out
    arc = out.starts[at.nodes]
    if at.nodes + 1 == len(out.starts) or arc + at.top - word.first > len(out.letters):
        return False
    for row in range(word.first, at.top):
        child = search.words[row]
        out.letters[arc], out.children[arc] = child.letter, child.node
        arc += child.node != BARREN
    if word.length and not word.count and arc == out.starts[at.nodes]:
        word.node, at.top = BARREN, word.first
        return True
    out.counts[at.nodes], out.starts[at.nodes + 1] = word.count, arc
    if operations.width() > 1:
        copy(out.weights, at.nodes, search.sums, at.word)
    word.node, at.nodes, at.top = at.nodes, at.nodes + 1, word.first
    return True
