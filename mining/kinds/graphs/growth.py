"""How a DFS code grows, compiled: the `extensions` of `words`, and gSpan's test of each.

A place is a node, and a row is an embedding.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64s, Int64Table
from fiwa_runtime.intrinsics import natural
from mining.data.arrays import NONE, offsets_of
from mining.engines.words.growth import Growth
from mining.engines.words.offers import accept, decline, offer, sift
from mining.engines.words.search import explore, is_wanted
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.graphs.codes import FORWARD, Pattern, fields_of, is_minimal, letter_of, room_for
from mining.kinds.graphs.numbering import Numbering
from semiring.compiled.instance import in_any_semiring


class Network(NamedTuple):
    """The data. Node v has the arcs `starts[v]` to `starts[v + 1]`, sorted by kind."""

    starts: Places
    far: Places
    kinds: Places
    lesser: Places
    """For each arc, the lesser of its kind and the opposite."""
    firsts: Int64s
    spans: Int64s
    """For each kind, the first of those that start with the same label, and how many they are."""


class Scratch(NamedTuple):
    """What one thread knows of the word that it grows."""

    network: Network
    pattern: Pattern
    code: Int64s
    path: Int64s
    """The rightmost path, from the last node up."""
    least: Int64s
    """For a node of that path, the kind of the edge by which it goes on, or 0. Off it, NONE."""
    shifts: Int64s
    """A kind that starts at node i of the path has slots 2n and 2n + 1, for n = kind + `shifts[i]`.

    The first is for a backward edge to i, and the second for a forward edge from it.
    """
    numbers: Places
    """For each node of the data, its number in the latest row that had it."""
    letters: Int64s
    """For each slot in use, its letter."""


def growth_of(edges: Int64Table, owner: Places, numbering: Numbering) -> Growth:
    """How codes grow in some graphs, whose edges are the rows (u, v, the number of a kind)."""
    network, opposite = _network(edges, len(owner), numbering), numbering.opposite
    start = np.flatnonzero(np.diff(network.starts)).astype(np.uint32)
    most_edges = int(np.bincount(owner[edges[:, 0]]).max(initial=0))
    spans = network.spans[network.kinds[network.starts[start]]]
    slots = 2 * max(len(opposite), int(np.bincount(owner[start], spans).max(initial=0)))

    def scratch() -> Scratch:
        code, path, least, shifts = np.zeros((4, most_edges + 1), np.int64)
        numbers, letters = np.zeros(len(owner), np.uint32), np.zeros(slots, np.int64)
        pattern = room_for(most_edges, opposite)
        return Scratch(network, pattern, code, path, least, shifts, numbers, letters)

    # A backward edge adds no node, a forward one its far end, and the first edge its near end too.
    kinds = numbering.kinds
    factors = [(), *((k[3],) for k in kinds), *((k[0],) for k in kinds)]
    factors += [(k[0], k[3]) for k in kinds]
    letters = numbering.letter, numbering.number, factors
    return Growth(_explore_graphs, scratch, owner, start, *letters, slots, shares=False)


def _network(edges: Int64Table, size: int, numbering: Numbering) -> Network:
    opposite, (u, v, kind) = numbering.opposite, edges[edges[:, 0] != edges[:, 1]].T
    arcs = np.concatenate([edges, np.column_stack([v, u, opposite[kind]])])
    near, far, kinds = arcs[np.argsort(arcs[:, 0] * len(opposite) + arcs[:, 2])].T
    firsts = numbering.firsts()
    return Network(
        starts=offsets_of(np.bincount(near, minlength=size)).astype(np.uint32),
        far=far.astype(np.uint32),
        kinds=kinds.astype(np.uint32),
        lesser=np.minimum(kinds, opposite[kinds]).astype(np.uint32),
        firsts=firsts,
        spans=np.bincount(firsts)[firsts],
    )


@in_any_semiring
def _explore_graphs(scratch: Scratch, search: Search) -> None:
    explore(_grow, scratch, search)


def _grow(scratch: Scratch, search: Search, word: Word) -> None:
    code = scratch.code[: word.length + 1]
    above = word
    for n in range(word.length - 1, -1, -1):
        code[n], above = above.letter, search.words[natural(above.parent)]
    path_size = _find_path(scratch, word)
    _deal_slots(scratch, search, word, path_size)
    _offer_all(scratch, search, word, path_size)
    for slot in search.offers.touched[: sift(search)]:
        code[word.length] = letter = scratch.letters[slot]
        search.cursor[0].fuel -= len(code) * len(code)
        if is_wanted(search, letter) and is_minimal(scratch.pattern, code):
            factor = _factor_of(scratch, word, letter)
            accept(search, word, slot, letter, factor, word.width, word.width + (letter >= FORWARD))
        else:
            decline(search, slot)


def _factor_of(scratch: Scratch, word: Word, letter: int) -> int:
    """Which of the `factors` of `growth_of` names the nodes that a letter adds to a word."""
    block = (letter >= FORWARD) + 2 * (word.length == 0)
    return 1 + (block - 1) * len(scratch.pattern.opposite) + fields_of(letter)[2] if block else 0


def _find_path(scratch: Scratch, word: Word) -> int:
    """Fill in `path` and `least`. Returns the number of nodes on the path."""
    path, least, size = scratch.path, scratch.least, 1
    for node in range(word.width):
        least[node] = NONE
    path[0], least[word.width - 1] = word.width - 1, 0
    for n in range(word.length - 1, -1, -1):
        i, j, kind = fields_of(scratch.code[n])
        if i < j and j == path[size - 1]:
            path[size], least[i] = i, kind
            size += 1
    return size


def _deal_slots(scratch: Scratch, search: Search, word: Word, path_size: int) -> None:
    """Fill in `shifts`. The node of the empty word has any label, and so needs every kind."""
    network, dealt = scratch.network, 0
    scratch.shifts[0] = 0
    for i in scratch.path[: path_size if word.length else 0]:
        kind = network.kinds[network.starts[search.pool[word.start + i]]]
        scratch.shifts[i] = dealt - network.firsts[kind]
        dealt += network.spans[kind]


def _offer_all(scratch: Scratch, search: Search, word: Word, path_size: int) -> None:
    """Offer the extensions of every row, but for some that plainly give no minimal code."""
    width, last = word.width, word.width - 1
    first_kind, retraced = 0, NONE
    if word.length and scratch.code[0] >= FORWARD:
        first_kind = fields_of(scratch.code[0])[2]
    if last:
        parent = scratch.path[1]
        retraced = letter_of(last, parent, scratch.pattern.opposite[scratch.least[parent]])
    for number in range((word.end - word.start) // width):
        at = natural(number * width)
        row = search.pool[natural(word.start + at) :][: natural(width)]
        for i in range(width):
            scratch.numbers[row[i]] = i
        _offer_backward(scratch, search, word, row, at, retraced)
        for step in range(path_size):
            _offer_forward(scratch, search, row, at, scratch.path[step], first_kind)


def _offer_backward(
    scratch: Scratch, search: Search, word: Word, row: Places, at: int, retraced: int
) -> None:
    """Backward letters rise, and none is the edge by which the last node was reached."""
    network, last = scratch.network, natural(len(row) - 1)
    latest = word.letter if word.letter < FORWARD else NONE
    for number in range(network.starts[row[last]], network.starts[row[last] + 1]):
        arc = natural(number)
        j = _number_in(scratch, row, network.far[arc])
        if j != NONE and scratch.least[natural(j)] != NONE:
            letter = letter_of(last, j, network.kinds[arc])
            if letter > latest and letter != retraced:
                back = scratch.pattern.opposite[network.kinds[arc]]
                slot = 2 * (back + scratch.shifts[natural(j)])
                _offer(scratch, search, slot, letter, at, network.far[arc])


def _offer_forward(
    scratch: Scratch, search: Search, row: Places, at: int, i: int, first_kind: int
) -> None:
    """No edge is less than the first letter, nor than the one by which the path goes on from i."""
    network, node, leaf_kind = scratch.network, row[natural(i)], NONE
    for number in range(network.starts[node], network.starts[node + 1]):
        arc = natural(number)
        far, kind = network.far[arc], network.kinds[arc]
        if _number_in(scratch, row, far) != NONE:
            continue
        if kind < scratch.least[natural(i)] or network.lesser[arc] < first_kind:
            continue
        if network.starts[far + 1] - network.starts[far] == 1:
            if kind == leaf_kind:
                continue
            leaf_kind = kind
        slot = 2 * (kind + scratch.shifts[natural(i)]) + 1
        _offer(scratch, search, slot, letter_of(i, len(row), kind), at, far)


def _number_in(scratch: Scratch, row: Places, node: int) -> int:
    """Where the latest row has a node, or NONE. The numbers from older rows are never cleared."""
    number = scratch.numbers[node]
    return number if number < len(row) and row[number] == node else NONE


def _offer(scratch: Scratch, search: Search, slot: int, letter: int, at: int, far: int) -> None:
    scratch.letters[natural(slot)] = letter
    offer(search, slot, search.job.owner[far], at, far)
