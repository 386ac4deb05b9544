"""How a DFS code grows, compiled: the `extensions` of `words`, and gSpan's test of each."""

from __future__ import annotations

import numpy as np

from fiwa_runtime.arrays import Int64Table
from fiwa_runtime.intrinsics import natural
from mining.data.arrays import NONE
from mining.data.bits import BITS
from mining.engines.words.growth import Growth
from mining.engines.words.offers import accept, decline, offer, sift
from mining.engines.words.search import explore, is_wanted
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.graphs.codes import FORWARD, fields_of, is_minimal, letter_of, room_for
from mining.kinds.graphs.network import (
    Scratch,
    find_path,
    first_kind_of,
    network_of,
    number_of,
    number_row,
)
from mining.kinds.graphs.numbering import Numbering
from mining.kinds.graphs.rivals import canvass
from semiring.compiled.instance import in_any_semiring


def growth_of(edges: Int64Table, owner: Places, numbering: Numbering) -> Growth:
    """How codes grow in some graphs, whose edges are the rows (u, v, the number of a kind)."""
    network, opposite = network_of(edges, len(owner), numbering), numbering.opposite
    start = np.flatnonzero(np.diff(network.starts)).astype(np.uint32)
    most_edges = int(np.bincount(owner[edges[:, 0]]).max(initial=0))
    spans = network.spans[network.kinds[network.starts[start]]]
    slots = 2 * max(len(opposite), int(np.bincount(owner[start], spans).max(initial=0)))

    def scratch() -> Scratch:
        code, path, least, shifts = np.zeros((4, most_edges + 1), np.int64)
        numbers, zero, letters = (np.zeros(size, np.int64) for size in (len(owner), 1, slots))
        pattern = room_for(most_edges, opposite)
        return Scratch(network, pattern, code, path, least, shifts, numbers, zero, letters)

    # A backward edge adds no node, a forward one its far end, and the first edge its near end too.
    kinds = numbering.kinds
    factors = [(), *((k[3],) for k in kinds), *((k[0],) for k in kinds)]
    factors += [(k[0], k[3]) for k in kinds]
    letters = numbering.letter, numbering.number, factors
    return Growth(_explore_graphs, scratch, owner, start, *letters, slots, shares=False)


@in_any_semiring
def _explore_graphs(scratch: Scratch, search: Search) -> None:
    explore(_grow, canvass, scratch, search)


def _grow(scratch: Scratch, search: Search, word: Word) -> None:
    code = scratch.code[: word.length + 1]
    path_size = find_path(scratch, search, word)
    _deal_slots(scratch, search, word, path_size)
    _offer_all(scratch, search, word, path_size)
    word.hint = 0
    for slot in search.offers.touched[: sift(search)]:
        code[word.length] = letter = scratch.letters[slot]
        word.hint |= (letter >= FORWARD) << fields_of(letter)[0] % BITS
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
    first_kind, retraced = first_kind_of(scratch, word), NONE
    if last:
        parent = scratch.path[1]
        retraced = letter_of(last, parent, scratch.pattern.opposite[scratch.least[parent]])
    path_size = _keep_fertile(scratch, search, word, path_size)
    for number in range((word.end - word.start) // width):
        at = natural(number * width)
        row = search.pool[natural(word.start + at) :][: natural(width)]
        number_row(scratch, row)
        _offer_backward(scratch, search, word, row, at, retraced)
        for step in range(path_size):
            _offer_forward(scratch, search, row, at, scratch.path[step], first_kind)


def _keep_fertile(scratch: Scratch, search: Search, word: Word, path_size: int) -> int:
    """Take off the path the nodes from which no forward edge can be frequent. Returns its size.

    A word's `hint` has the nodes with such an edge, and its children can only add their last.
    """
    if word.length < 2:
        return path_size
    fertile, size = search.words[natural(word.parent)].hint, 1
    for node in scratch.path[1:path_size]:
        scratch.path[size] = node
        size += fertile >> node % BITS & 1
    return size


def _offer_backward(
    scratch: Scratch, search: Search, word: Word, row: Places, at: int, retraced: int
) -> None:
    """Backward letters rise, and none is the edge by which the last node was reached."""
    network, last = scratch.network, natural(len(row) - 1)
    inside = 0
    for number in range(network.starts[row[last]], network.starts[row[last] + 1]):
        inside += number_of(scratch, network.far[natural(number)]) >= 0
    if inside <= (retraced != NONE):  # Most often that edge is the only one into the row.
        return
    latest = word.letter if word.letter < FORWARD else NONE
    for number in range(network.starts[row[last]], network.starts[row[last] + 1]):
        arc = natural(number)
        j = number_of(scratch, network.far[arc])
        if j >= 0 and scratch.least[natural(j)] != NONE:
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
    least = scratch.least[natural(i)]
    for number in range(network.starts[node], network.starts[node + 1]):
        arc = natural(number)
        far, kind = network.far[arc], network.kinds[arc]
        if (number_of(scratch, far) >= 0) | (kind < least) | (network.lesser[arc] < first_kind):
            continue
        if network.starts[far + 1] - network.starts[far] == 1:
            if kind == leaf_kind:
                continue
            leaf_kind = kind
        slot = 2 * (kind + scratch.shifts[natural(i)]) + 1
        _offer(scratch, search, slot, letter_of(i, len(row), kind), at, far)


def _offer(scratch: Scratch, search: Search, slot: int, letter: int, at: int, far: int) -> None:
    scratch.letters[natural(slot)] = letter
    offer(search, slot, search.job.owner[far], at, far)
