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
    BACK,
    BRIDGE,
    KIND_SHIFT,
    OUT,
    OUT_TWICE,
    TO_LEAF,
    USES,
    Scratch,
    find_path,
    first_kind_of,
    network_of,
    number_of,
    unpacked,
    way_of,
)
from mining.kinds.graphs.numbering import Numbering
from mining.kinds.graphs.rivals import canvass
from semiring.compiled.instance import in_any_semiring


def growth_of(edges: Int64Table, owner: Places, numbering: Numbering) -> Growth:
    """How codes grow in some graphs, whose edges are the rows (u, v, the number of a kind)."""
    network, opposite = network_of(edges, len(owner), numbering), numbering.opposite
    start = np.flatnonzero(np.diff(network.starts)).astype(np.uint32)
    most_edges = int(np.bincount(owner[edges[:, 0]]).max(initial=0))
    spans = network.spans[network.arcs[network.starts[start]] >> KIND_SHIFT]
    slots = USES * max(len(opposite), int(np.bincount(owner[start], spans).max(initial=0)))

    def scratch() -> Scratch:
        code, path, least, shifts, greatest = np.zeros((5, most_edges + 1), np.int64)
        pattern, letters = room_for(most_edges, opposite), np.zeros(slots, np.int64)
        return Scratch(network, pattern, code, path, least, shifts, greatest, letters)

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
    for step in range(path_size):
        if not step or word.hint >> scratch.path[step] % BITS & 1:
            _offer_from(scratch, search, word, step, path_size)
    frequent = search.offers.touched[: sift(search)]
    fertile = _fertile(scratch, word, frequent)
    for slot in frequent:
        code[word.length] = letter = scratch.letters[slot]
        search.cursor[0].fuel -= len(code) * len(code)
        is_child = slot % USES != OUT_TWICE and is_wanted(search, letter)
        if is_child and is_minimal(scratch.pattern, code):
            i, factor, hint = fields_of(letter)[0], _factor_of(scratch, word, letter), fertile
            if word.length and word.width <= BITS and scratch.greatest[i] == slot:
                hint &= ~(1 << i)  # The child has taken the last edge that was frequent there.
            width = word.width + (letter >= FORWARD)
            accept(search, word, slot, letter, factor, word.width, width, hint)
        else:
            decline(search, slot)


def _fertile(scratch: Scratch, word: Word, frequent: Places) -> int:
    """A bit for each node that has a frequent forward edge, modulo 64. Fills in `greatest`.

    From any other node but its last, no child has one either. A child's `hint` has these bits.
    """
    for i in range(word.width):
        scratch.greatest[i] = NONE
    fertile = 0 if word.length else -1
    for slot in frequent:
        if slot % USES != BACK:
            i = fields_of(scratch.letters[slot])[0]
            scratch.greatest[i] = max(scratch.greatest[i], slot)
            fertile |= 1 << i % BITS
    return fertile


def _factor_of(scratch: Scratch, word: Word, letter: int) -> int:
    """Which of the `factors` of `growth_of` names the nodes that a letter adds to a word."""
    block = (letter >= FORWARD) + 2 * (word.length == 0)
    return 1 + (block - 1) * len(scratch.pattern.opposite) + fields_of(letter)[2] if block else 0


def _deal_slots(scratch: Scratch, search: Search, word: Word, path_size: int) -> None:
    """Fill in `shifts`. The node of the empty word has any label, and so needs every kind."""
    network, dealt = scratch.network, 0
    scratch.shifts[0] = 0
    for i in scratch.path[: path_size if word.length else 0]:
        kind, _ = unpacked(network.arcs[network.starts[search.pool[word.start + i]]])
        scratch.shifts[i] = dealt - network.firsts[kind]
        dealt += network.spans[kind]


def _offer_from(scratch: Scratch, search: Search, word: Word, step: int, path_size: int) -> None:
    """Offer the edges from a node of the path, while one of them could still become frequent.

    No edge is less than the first letter, nor than the one by which the path goes on from the node.
    Of leaves that hang alike only the first is taken, as in `extensions`.
    """
    network, pool, opposite = scratch.network, search.pool, scratch.pattern.opposite
    path, first, end, width = scratch.path, word.start, word.end, word.width
    i, above, below = path[step], path[min(step + 1, path_size - 1)], path[max(step - 1, 0)]
    kind_up = opposite[scratch.least[above]] if above != i else NONE
    kind_down = scratch.least[i] if below != i else NONE
    first_kind, shift = first_kind_of(scratch, word), scratch.shifts[i]
    least, letter = max(kind_down, first_kind), letter_of(i, width, 0)
    # By the end of each graph an edge must have been in `needed` graphs. `best` is the most so far.
    row, graph, best, needed = first, NONE, 0, search.cursor[0].min_count - word.holders - 1
    while row < end:
        node = pool[natural(row + i)]
        graph, needed = search.job.owner[node], needed + (search.job.owner[node] != graph)
        if best < needed:
            return
        up = way_of(kind_up, pool[natural(row + above)])
        down = way_of(kind_down, pool[natural(row + below)])
        latest_kind = leaf_kind = NONE
        for number in range(network.starts[node], network.starts[node + 1]):
            arc = network.arcs[natural(number)]
            (kind, far), way = unpacked(arc), arc & ~(TO_LEAF | BRIDGE)
            if (way == up) | (way == down) | (kind < least) or opposite[kind] < first_kind:
                continue
            j = number_of(pool, row, width, far)
            if j < width:
                if not step:
                    best = max(best, _offer_backward(scratch, search, word, row - first, j, arc))
                continue
            slots = natural(USES * (kind + shift))
            if kind == latest_kind:
                _offer(scratch, search, slots + OUT_TWICE, letter + kind, graph, row - first, far)
            latest_kind = kind
            if arc & TO_LEAF:
                if kind == leaf_kind:
                    continue
                leaf_kind = kind
            count = _offer(scratch, search, slots + OUT, letter + kind, graph, row - first, far)
            best = max(best, count)
        row += width


def _offer_backward(scratch: Scratch, search: Search, word: Word, at: int, j: int, arc: int) -> int:
    """Offer an arc from the last node to node j, if that is on the path and the letters rise."""
    kind, far = unpacked(arc)
    letter = letter_of(word.width - 1, j, kind)
    if scratch.least[natural(j)] == NONE or letter <= word.letter < FORWARD:
        return 0
    slot = USES * (scratch.pattern.opposite[kind] + scratch.shifts[natural(j)]) + BACK
    return _offer(scratch, search, slot, letter, search.job.owner[far], at, far)


def _offer(
    scratch: Scratch, search: Search, slot: int, letter: int, graph: int, at: int, far: int
) -> int:
    scratch.letters[natural(slot)] = letter
    return offer(search, slot, graph, at, far)
