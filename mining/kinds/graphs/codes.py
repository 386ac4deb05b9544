"""Minimal DFS codes, compiled: by backtracking, which needs no room for lists of embeddings.

Kinds of edge are numbered in their order, and a letter is one number that sorts as `order` does.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64s, Int64Table
from fiwa_runtime.intrinsics import natural
from fiwa_runtime.jit import Kernel
from fiwa_runtime.records import Record, Records, records
from mining.data.arrays import NONE

KIND_BITS, NODE_BITS = 27, 17
"""The states on the way to a pattern of 2^17 nodes would overfill the search's stack."""

_KINDS, _NODES = (1 << KIND_BITS) - 1, (1 << NODE_BITS) - 1
FORWARD = 1 << (KIND_BITS + 2 * NODE_BITS)
"""Forward edges are the letters from here on."""

_NO_LETTER = 2 * FORWARD - 1


def letter_of(i: int, j: int, kind: int) -> int:
    """The letter of an edge of some kind from node i to node j."""
    return (i < j) * FORWARD | ((_NODES - i) << NODE_BITS | j) << KIND_BITS | kind


def fields_of(letter: int) -> tuple[int, int, int]:
    """The i, j and kind of a letter."""
    ends = letter >> KIND_BITS
    return _NODES - (ends >> NODE_BITS & _NODES), ends & _NODES, letter & _KINDS


class Vertex(Record):
    """A node of the pattern, and what the search for a code has made of it."""

    first: int
    """The first arc of its list, or NONE."""
    degree: int
    number: int
    """In the code; NONE until it is reached."""
    parent: int


class Arc(Record):
    """Arcs 2n and 2n + 1 are the two ways along edge n. A loop has only the first in a list."""

    near: int
    far: int
    kind: int
    next: int
    is_used: int


class Pattern(NamedTuple):
    """A small graph, and room to search it."""

    opposite: Int64s
    """For each kind, the same edge as seen from its other end."""
    vertices: Records[Vertex]
    arcs: Records[Arc]
    taken: Int64s
    """For each letter so far, its arc."""


def room_for(edges: int, opposite: Int64s) -> Pattern:
    """A pattern that can have up to so many edges."""
    lists = records(Vertex, edges + 1), records(Arc, 2 * edges)
    return Pattern(opposite, *lists, np.zeros(edges, np.int64))


def is_minimal(pattern: Pattern, code: Int64s) -> bool:
    """Whether no code of a code's graph is less."""
    size = _load(pattern, code, NONE)
    for start in range(size):  # noqa: SIM110
        if _lower(pattern, start, code, True):
            return False
    return True


@Kernel
def one_edge_less(pattern: Pattern, word: Int64s, parts: Int64Table) -> int:
    """Fill in the words of the connected graphs that lack one of a word's edges; how many."""
    found = 0
    for edge in range(len(word)):
        found += spell_without(pattern, word, edge, parts[found])
    return found


def spell_without(pattern: Pattern, word: Int64s, edge: int, code: Int64s) -> bool:
    """Fill in the word of a graph less one of its edges, if what is left is connected."""
    for n in range(len(code)):
        code[n] = _NO_LETTER
    for start in range(_load(pattern, word, edge)):
        if pattern.vertices[start].degree:
            _lower(pattern, start, code, False)
            if code[-1] == _NO_LETTER:  # the search could not reach every edge
                return False
    return True


def _load(pattern: Pattern, code: Int64s, without: int) -> int:
    """Make the graph of a code, less the edge of some number. Returns how many nodes it has."""
    size = 1
    _add_vertex(pattern.vertices[0])
    for edge in range(len(code)):
        i, j, kind = fields_of(code[edge])
        if i < j:
            _add_vertex(pattern.vertices[natural(j)])
            size += 1
        if edge != without:
            _add_arc(pattern, 2 * edge, i, j, kind)
            if i != j:
                _add_arc(pattern, 2 * edge + 1, j, i, pattern.opposite[natural(kind)])
    return size


def _add_vertex(vertex: Vertex) -> None:
    vertex.first, vertex.degree, vertex.number = NONE, 0, NONE


def _add_arc(pattern: Pattern, number: int, near: int, far: int, kind: int) -> None:
    vertex, arc = pattern.vertices[natural(near)], pattern.arcs[natural(number)]
    arc.near, arc.far, arc.kind, arc.next, arc.is_used = near, far, kind, vertex.first, False
    vertex.first, vertex.degree = number, vertex.degree + 1


def _lower(pattern: Pattern, start: int, code: Int64s, only_ask: bool) -> bool:
    """Lower a code to the least that starts at some node, or only say whether that is less."""
    vertices, arcs, taken = pattern.vertices, pattern.arcs, pattern.taken
    vertices[natural(start)].number, vertices[natural(start)].parent = 0, NONE
    last, size, depth = start, 1, 0
    while True:
        arc = NONE
        if depth < len(code):
            arc, letter = _least_arc(pattern, last, size)
            if letter > code[natural(depth)]:
                arc = NONE
            elif letter < code[natural(depth)]:
                if only_ask:
                    return True
                code[natural(depth)] = letter
                if depth + 1 < len(code):
                    code[natural(depth + 1)] = _NO_LETTER
        while arc == NONE:  # go back to the latest letter that another arc can spell
            if not depth:
                vertices[natural(start)].number = NONE
                return False
            depth -= 1
            old = natural(taken[natural(depth)])
            arcs[old].is_used = arcs[old ^ 1].is_used = False
            if code[natural(depth)] >= FORWARD:
                vertices[natural(arcs[old].far)].number, size = NONE, size - 1
                arc = _next_alike(pattern, arcs[old])
        arcs[natural(arc)].is_used = arcs[natural(arc ^ 1)].is_used = True
        if code[natural(depth)] >= FORWARD:
            last = natural(arcs[natural(arc)].far)
            vertices[last].number, vertices[last].parent = size, arcs[natural(arc)].near
            size += 1
        taken[natural(depth)], depth = arc, depth + 1


def _least_arc(pattern: Pattern, last: int, size: int) -> tuple[int, int]:
    """The first unused arc with the least letter, and that letter.

    It leads to a leaf only if all such arcs do, since the letter after a leaf would be greater.
    """
    least, least_key, node = NONE, 2 * _NO_LETTER, last
    while least == NONE and node != NONE:
        near = pattern.vertices[natural(node)]
        number = near.first
        while number != NONE:
            arc = pattern.arcs[natural(number)]
            if not arc.is_used:
                far = pattern.vertices[natural(arc.far)]
                j = size if far.number == NONE else far.number
                key = 2 * letter_of(near.number, j, arc.kind) + (far.degree == 1)
                if key < least_key:
                    least, least_key = number, key
            number = arc.next
        node = near.parent
    return least, least_key >> 1


def _next_alike(pattern: Pattern, tried: Arc) -> int:
    """The next forward arc of the same kind from the same node, but never one to a leaf."""
    number = tried.next
    while number != NONE:
        arc = pattern.arcs[natural(number)]
        far = pattern.vertices[natural(arc.far)]
        if arc.kind == tried.kind and far.number == NONE and far.degree > 1:
            break
        number = arc.next
    return number
