"""Whether two labelled graphs are isomorphic, by individualisation and refinement.

The nodes of both graphs are coloured together, so that an isomorphism must keep the colours.
*Refinement* splits colours until nodes of one colour have alike neighbours. If a colour then still
has several nodes of each graph, one node is *individualised*: it is given a new colour together
with each candidate from the other graph in turn. Parts that no edge joins are matched separately.

networkx's matchers refine nothing as they go, and take exponential time on regular graphs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from mining.kinds.graphs.effort import Effort
from mining.kinds.graphs.words import Arcs, Kind
from series.words import Letter

Search: TypeAlias = Generator[Any, bool, bool]
"""A search that yields each search that it depends on, and is sent that one's answer."""


def isomorphic(labels: Sequence[Letter], first: Arcs, second: Arcs) -> bool:
    """Whether two graphs are isomorphic. `labels` has the first's nodes, and then the second's."""
    union = _Union(first, second)
    colouring = _Colouring(union, enumerate(labels))
    cells = colouring.cells
    if not all(map(union.is_balanced, cells)) or not colouring.refine(range(len(cells))):
        return False
    # The searches can nest deeper than Python's calls may.
    stack, answer = [_match_parts(colouring)], None
    while stack:
        try:
            stack.append(stack[-1].send(answer))  # type: ignore[arg-type]
            answer = None
        except StopIteration as stop:
            answer = stop.value
            stack.pop()
    return bool(answer)


class _Union:
    """Two graphs side by side. The second's nodes start at `size`, and kinds are numbered."""

    def __init__(self, first: Arcs, second: Arcs) -> None:
        kinds: dict[Kind, int] = {}
        self.size = len(first)
        self.arcs = [
            [(far + shift, kinds.setdefault(kind, len(kinds))) for far, kind in arcs]
            for graph, shift in ((first, 0), (second, self.size))
            for arcs in graph
        ]
        advice = "give their nodes more distinct labels"
        self.effort = Effort(self.arcs, "comparing two graphs that are so nearly alike", advice)

    def is_balanced(self, nodes: Iterable[int]) -> bool:
        """Whether each graph has as many of some nodes as the other."""
        return sum(1 if node < self.size else -1 for node in nodes) == 0

    def components(self, nodes: set[int]) -> Iterable[list[int]]:
        """The connected components of the subgraph on some nodes. This empties the set."""
        while nodes:
            component = [nodes.pop()]
            for node in component:
                self.effort.spend(1 + len(self.arcs[node]))
                for far, _ in self.arcs[node]:
                    if far in nodes:
                        nodes.remove(far)
                        component.append(far)
            yield component


class _Colouring:
    """Some nodes of both graphs, in a cell for each colour. Splits can be undone."""

    def __init__(self, union: _Union, colours: Iterable[tuple[int, Hashable]]) -> None:
        cells = defaultdict[Hashable, set[int]](set)
        for node, colour in colours:
            cells[colour].add(node)
        self.union, self.cells = union, list(cells.values())
        self.colour = {node: colour for colour, cell in enumerate(self.cells) for node in cell}
        self._split_from: list[int] = []
        union.effort.spend(len(self.colour))

    def split(self, nodes: list[int]) -> int:
        """Give some nodes of one colour a new colour, and return it."""
        old, new = self.colour[nodes[0]], len(self.cells)
        self.cells[old].difference_update(nodes)
        self.cells.append(set(nodes))
        self.colour.update(dict.fromkeys(nodes, new))
        self._split_from.append(old)
        return new

    def undo(self) -> None:
        """Go back to the first colours."""
        while self._split_from:
            old, nodes = self._split_from.pop(), self.cells.pop()
            self.cells[old] |= nodes
            self.colour.update(dict.fromkeys(nodes, old))

    def refine(self, changed: Iterable[int]) -> bool:
        """Split cells by their arcs from the changed cells. False once a cell is not balanced.

        As in Hopcroft's algorithm, the largest piece of a cell need not split others in its turn.
        """
        queue = list(changed)
        waiting = set(queue)
        for splitter in queue:
            waiting.remove(splitter)
            for colour, groups in self._neighbours(splitter).items():
                if not all(map(self.union.is_balanced, groups)):
                    return False
                if sum(map(len, groups)) == len(self.cells[colour]):
                    groups.pop()
                pieces = [colour, *map(self.split, groups)]
                largest = max(pieces, key=lambda piece: len(self.cells[piece]))
                pieces.remove(colour if colour in waiting else largest)
                queue += pieces
                waiting.update(pieces)
        return True

    def _neighbours(self, splitter: int) -> dict[int, list[list[int]]]:
        """For each colour, its nodes with arcs from a cell, grouped by the kinds of those arcs."""
        kinds = defaultdict[int, list[int]](list)
        for node in self.cells[splitter]:
            self.union.effort.spend(1 + len(self.union.arcs[node]))
            for far, kind in self.union.arcs[node]:
                if far in self.colour:
                    kinds[far].append(kind)
        self.union.effort.spend(4 * len(kinds))
        alike = defaultdict[tuple[int, ...], list[int]](list)
        for node, met in kinds.items():
            alike[self.colour[node], *sorted(met)].append(node)
        groups = defaultdict[int, list[list[int]]](list)
        for key, nodes in alike.items():
            groups[key[0]].append(nodes)
        return groups


def _match_parts(colouring: _Colouring) -> Search:
    """Whether a refined and balanced colouring has an isomorphism.

    A cell of two nodes is matched already. The components of the rest are paired off, and since
    isomorphism is an equivalence, no pair that matches has to be taken back.
    """
    union, colour = colouring.union, colouring.colour
    unmatched = {node for cell in colouring.cells if len(cell) > 2 for node in cell}
    alike = defaultdict[tuple[int, ...], tuple[list[list[int]], ...]](lambda: ([], []))
    for part in union.components(unmatched):
        alike[tuple(sorted(colour[node] for node in part))][part[0] >= union.size].append(part)
    if any(len(ours) != len(theirs) for ours, theirs in alike.values()):
        return False
    for ours, theirs in alike.values():
        for part in ours:
            for n in reversed(range(len(theirs))):
                pair = _Colouring(union, ((node, colour[node]) for node in part + theirs[n]))
                if (yield _match_connected(pair)):
                    del theirs[n]
                    break
            else:
                return False
    return True


def _match_connected(colouring: _Colouring) -> Search:
    """The same, where the nodes of each graph are connected."""
    if _matches_in_order(colouring):
        return True
    smallest = min(colouring.cells, key=len)
    cell = sorted(smallest)
    if len(cell) == 2:
        return (yield _match_parts(colouring))
    for candidate in cell[len(cell) // 2 :]:
        new = colouring.split([cell[0], candidate])
        if colouring.refine([new]) and (yield _match_parts(colouring)):
            return True
        colouring.undo()
    return False


def _matches_in_order(colouring: _Colouring) -> bool:
    """Whether pairing off each cell's nodes in order is an isomorphism, as it is for cliques."""
    image: dict[int, int] = {}
    for cell in map(sorted, colouring.cells):
        image.update(zip(cell, cell[len(cell) // 2 :], strict=False))
    arcs = colouring.union.arcs
    for node, other in image.items():
        colouring.union.effort.spend(len(arcs[node]))
        ours = {(image[far], kind) for far, kind in arcs[node] if far in image}
        if ours != {arc for arc in arcs[other] if arc[0] in colouring.colour}:
            return False
    return True
