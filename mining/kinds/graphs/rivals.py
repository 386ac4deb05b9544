"""The graphs that have one more edge than a word, at any node, for the search's polls.

A rival's key is the letter of that edge, whether or not it gives a DFS code, and its site is i.

A rival lasts if no extension of the word can add its edge, or take the edge's far node. An edge
of a ring fails the second test: an extension may reach that node the other way round in some
graphs and not in others. So of the edges to a new node only bridges count, as in the perfect
extensions of MoSS.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import natural
from mining.data.arrays import NONE
from mining.engines.words.poll import is_open, may_matter, next_voter, rule_out, vote
from mining.engines.words.workspace import Search, Word
from mining.kinds.graphs.codes import fields_of, letter_of
from mining.kinds.graphs.network import (
    BRIDGE,
    Scratch,
    find_path,
    first_kind_of,
    number_of,
    unpacked,
)


def canvass(scratch: Scratch, search: Search, word: Word) -> None:
    """Collect the votes of a word's poll."""
    find_path(scratch, search, word)
    for letter in scratch.code[: word.length]:
        i, j, kind = fields_of(letter)
        rule_out(search, letter_of(j, i, scratch.pattern.opposite[kind]) if i < j else letter)
    first_kind, width = first_kind_of(scratch, word), word.width
    start, end = word.start, next_voter(search, word, word.start)
    while start < end:
        while start < end and may_matter(search, width):
            for i in range(width):
                if is_open(search, i):
                    _vote_edges(scratch, search, start, width, i, first_kind)
            start += width
        start, end = end, next_voter(search, word, end)


def _vote_edges(
    scratch: Scratch, search: Search, row: int, width: int, i: int, first_kind: int
) -> None:
    """Vote for the edges from node i of an embedding to a new node, or to one that is no later."""
    network, least, node = scratch.network, scratch.least, search.pool[natural(row + i)]
    must_last = search.ballots.poll[0].by_rows
    for number in range(network.starts[node], network.starts[node + 1]):
        arc = network.arcs[natural(number)]
        kind, far = unpacked(arc)
        j = number_of(search.pool, row, width, far)
        if j >= width:
            lesser = min(kind, scratch.pattern.opposite[kind])
            is_barred = least[i] == NONE or kind < least[i] or lesser < first_kind
            if not must_last or (is_barred and arc & BRIDGE):
                vote(search, i, letter_of(i, width, kind))
        elif j <= i and (not must_last or i < width - 1 or least[natural(j)] == NONE):
            vote(search, i, letter_of(i, j, kind))
