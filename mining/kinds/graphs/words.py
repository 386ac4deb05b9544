"""A connected graph as a word, its DFS code: the edges as a depth-first search meets them.

Nodes are numbered as they are reached. The *rightmost path* leads from node 0 to the last. A letter
is a *forward* edge from a node of that path to a new node, or a *backward* one from the last node
to the path. Of a graph's many codes the least is its word, and every prefix of a word is a word.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, TypeAlias

from fiwa_runtime.memory import Budget
from mining.kinds.graphs.effort import Effort
from series.words import Letter, letter_key

Edge: TypeAlias = tuple[int, int, Letter]
"""The numbers of two nodes, and a label."""

Kind: TypeAlias = tuple[Letter, Letter, str, Letter]
"""An edge as seen from one end: the label there, its own label, its arrow, and the far label."""

GraphLetter: TypeAlias = tuple[int, int, Letter, Letter, str, Letter]
"""The numbers i and j of two nodes, and the kind of the edge as seen from i."""

GraphWord: TypeAlias = tuple[GraphLetter, ...]

Arcs: TypeAlias = Sequence[Sequence[tuple[int, Kind]]]
"""For each node, the far end and the kind of each of its edges, whichever way they point."""

Embedding: TypeAlias = tuple[int, ...]
"""The node of a graph that each node of a pattern is mapped to."""

UNDIRECTED, OUT, IN = "--", "->", "<-"
_OPPOSITE = {UNDIRECTED: UNDIRECTED, OUT: IN, IN: OUT}

_ADVICE = "set max_len, give the nodes more distinct labels, or raise max_memory"
_LABEL_ADVICE = "give its nodes more distinct labels"


def opposite(kind: Kind) -> Kind:
    """The same edge, as seen from its other end."""
    here, label, arrow, there = kind
    return there, label, _OPPOSITE[arrow], here


def arcs_of(nodes: Sequence[Letter], edges: Iterable[Edge], directed: bool) -> Arcs:
    """The arcs of a graph. A loop is one arc, which points out."""
    arcs: list[list[tuple[int, Kind]]] = [[] for _ in nodes]
    for u, v, label in edges:
        kind = nodes[u], label, OUT if directed else UNDIRECTED, nodes[v]
        arcs[u].append((v, kind))
        if u != v:
            arcs[v].append((u, opposite(kind)))
    return arcs


def spelt(word: GraphWord) -> tuple[tuple[Letter, ...], tuple[Edge, ...], bool]:
    """The nodes' labels and the edges of a code, and whether they are directed."""
    nodes = word[0][2], *(there for i, j, _, _, _, there in word if i < j)
    edges = ((j, i, label) if arrow == IN else (i, j, label) for i, j, _, label, arrow, _ in word)
    return nodes, tuple(edges), word[0][4] != UNDIRECTED


def rightmost_path(word: GraphWord) -> list[int]:
    """Its nodes, from 0 to the last. The empty word is one node, with any label."""
    path = [0]
    for i, j, *_ in word:
        if i < j:
            path[path.index(i) + 1 :] = [j]
    return path


@lru_cache(maxsize=2**14)
def order(letter: GraphLetter) -> tuple[Any, ...]:
    """gSpan's order: backward edges first, then forward ones from the deepest node up; then kinds.

    Labels that `letter_key` cannot tell apart go by their hashes.
    """
    i, j, *kind = letter
    return i < j, -i, j, *((letter_key(part), hash(part)) for part in kind)


def extensions(
    arcs: Arcs, word: GraphWord, embeddings: Iterable[Embedding]
) -> Iterator[tuple[GraphLetter, Embedding]]:
    """Each letter by which an embedding of a code can grow, with the embedding that it becomes.

    Leaves that hang alike from one node are interchangeable, so only the first free one is taken:
    a star then has one embedding, and not one for each order of its leaves.
    """
    path = rightmost_path(word)
    used = {*word, *((letter[1], letter[0], *opposite(letter[2:])) for letter in word)}
    for nodes in embeddings:
        for i in path:
            leaves = set()
            for node, kind in arcs[nodes[i]]:
                if node not in nodes:
                    if len(arcs[node]) == 1:
                        if kind in leaves:
                            continue
                        leaves.add(kind)
                    yield (i, len(nodes), *kind), (*nodes, node)
                elif i == path[-1] and (j := nodes.index(node)) in path:
                    letter = i, j, *kind
                    if letter not in used:
                        yield letter, nodes


def minimal_code(arcs: Arcs, budget: Budget) -> Iterator[GraphLetter]:
    """The word of a connected graph: again and again, the least letter that any search can take.

    >>> triangle = arcs_of("bab", [(0, 1, None), (1, 2, None), (2, 0, None)], directed=False)
    >>> [(i, j, here, there) for i, j, here, _, _, there in minimal_code(triangle, Budget())]
    [(0, 1, 'a', 'b'), (1, 2, 'b', 'b'), (2, 0, 'b', 'a')]
    """
    effort = Effort(arcs, "finding the word of so symmetric a graph", _LABEL_ADVICE)
    twins, path, used = _twins(arcs), [0], set[GraphLetter]()
    embeddings: list[Embedding] = [(node,) for node in dict.fromkeys(twins)]
    while embeddings:
        size = len(embeddings[0])
        grown = grouped(_backward(arcs, path, used, embeddings, effort), budget)
        while not grown and path:
            grown = grouped(_forward(arcs, twins, path[-1], embeddings, effort), budget)
            path[-1:] = [path[-1], size] if grown else []
        if not grown:
            return
        yield (least := min(grown, key=order))
        used |= {least, (least[1], least[0], *opposite(least[2:]))}
        embeddings = grown[least]
        if len(path) < len(embeddings[0]) and len(embeddings) > 1:
            # Embeddings with the same nodes and the same rightmost path have the same future.
            effort.spend(len(embeddings) * size)
            on_path = itemgetter(*path)
            embeddings = [*{(on_path(x), *sorted(x)): x for x in embeddings}.values()]


def _backward(
    arcs: Arcs, path: list[int], used: set[GraphLetter], embeddings: list[Embedding], effort: Effort
) -> Iterator[tuple[GraphLetter, Embedding]]:
    """The extensions by an unused edge from the last node to the rightmost path."""
    for nodes in embeddings:
        effort.spend(len(arcs[nodes[-1]]) * _steps(nodes))
        for node, kind in arcs[nodes[-1]]:
            if node in nodes and (j := nodes.index(node)) in path:
                letter = path[-1], j, *kind
                if letter not in used:
                    yield letter, nodes


def _forward(
    arcs: Arcs, twins: list[int], i: int, embeddings: list[Embedding], effort: Effort
) -> Iterator[tuple[GraphLetter, Embedding]]:
    """The extensions by an edge from node i to a new node. Of twins, only one is taken."""
    for nodes in embeddings:
        effort.spend(len(arcs[nodes[i]]) * _steps(nodes))
        reached = set(nodes)
        new = {(twins[node], kind): node for node, kind in arcs[nodes[i]] if node not in reached}
        for (_, kind), node in new.items():
            yield (i, len(nodes), *kind), (*nodes, node)


def _steps(embedding: Embedding) -> int:
    """About how many steps of `Effort` it takes to try one arc with an embedding."""
    return 2 + len(embedding) // 32


def _twins(arcs: Arcs) -> list[int]:
    """For each node, an earlier one that it can swap places with and leave the graph as it is.

    A node with none stands for itself. Leaves that hang alike are twins, and so is all of a clique.
    """
    twins = list(range(len(arcs)))
    first: dict[frozenset[int], int] = {}
    for node, row in enumerate(arcs):
        neighbours = frozenset(far for far, _ in row)
        for around in (neighbours - {node}, neighbours | {node}):
            other = first.setdefault(around, node)
            swap = {node: other, other: node}
            if other != node and {(swap.get(far, far), kind) for far, kind in row} == {
                *arcs[other]
            }:
                twins[node] = twins[other]
    return twins


def grouped(
    found: Iterable[tuple[GraphLetter, Embedding]], budget: Budget, held: int = 0
) -> dict[GraphLetter, list[Embedding]]:
    """The embeddings of each letter. They must fit in the budget, beside so many bytes held."""
    groups: dict[GraphLetter, list[Embedding]] = {}
    for letter, nodes in found:
        groups.setdefault(letter, []).append(nodes)
        held += size_of(nodes)
        budget.check(held, "listing a subgraph's embeddings", _ADVICE)
    return groups


def size_of(embedding: Embedding) -> int:
    """About how many bytes an embedding takes in a list."""
    return 64 + 8 * len(embedding)
