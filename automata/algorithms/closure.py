"""The closure v·E*: the weight of all the paths of a graph, whatever their length."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import Any, Generic

from automata.algorithms.eliminate import Pivot, eliminate, substitute
from automata.core.components import components
from automata.core.formal import magnitude
from automata.core.numbered import Vector
from fiwa_runtime.errors import FiwaError
from semiring.protocol import K, Semiring
from series.terms import collect


class Closure(Generic[K]):
    """The map v ↦ v·E* = v + vE + vE² + …, where E[p][q] is the weight of the edge p → q.

    Strongly connected components are visited in topological order, so an acyclic graph costs one
    ⊕ and one ⊗ for each edge reached, in any semiring. A cycle needs a star, or an idempotent ⊕.
    This is the generic single-source shortest distance, solved without approximation.
    """

    def __init__(self, edges: Sequence[Vector[K]], semiring: Semiring[K], cycle: str) -> None:
        """`cycle` is what an error calls a cycle of this graph."""
        self._edges, self._semiring, self._cycle = edges, semiring, cycle
        self._components = components(edges)
        self._rank = [0] * len(edges)
        for rank, component in enumerate(self._components):
            for state in component:
                self._rank[state] = rank
        self._pivots: dict[int, list[Pivot[K]]] = {}

    def __call__(self, vector: Vector[K]) -> Vector[K]:
        semiring, times = self._semiring, self._semiring.times
        if not any(map(self._edges.__getitem__, vector)):  # Most states have no ε to leave by.
            return {state: k for state, k in vector.items() if not semiring.is_zero(k)}
        entering: dict[int, list[tuple[int, K]]] = {}
        for state, weight in vector.items():
            entering.setdefault(self._rank[state], []).append((state, weight))
        heap = list(entering)
        heapify(heap)
        closed: dict[int, K] = {}
        while heap:
            rank = heappop(heap)
            terms = entering.pop(rank)
            alone = len(terms) == 1 and not semiring.is_zero(terms[0][1])  # Most are, so be quick.
            sums = dict(terms) if alone else collect(terms, semiring)
            for state, weight in self._within(rank, sums).items():
                closed[state] = weight
                for target, edge in self._edges[state].items():
                    later = self._rank[target]
                    if later == rank:
                        continue
                    if later not in entering:
                        entering[later] = []
                        heappush(heap, later)
                    entering[later].append((target, times(weight, edge)))
        return closed

    def _within(self, rank: int, vector: Vector[K]) -> Vector[K]:
        """The closure inside one component, where it is not 0."""
        first, *others = self._components[rank]
        if not others and first not in self._edges[first]:
            return vector
        if rank not in self._pivots:
            if self._semiring.idempotent and (settled := self._relax(rank, vector)) is not None:
                return collect(settled.items(), self._semiring)
            self._pivots[rank] = self._eliminate(rank)
        return collect(
            substitute(vector, self._pivots[rank], self._semiring).items(), self._semiring
        )

    def _relax(self, rank: int, vector: Vector[K]) -> Vector[K] | None:
        """Bellman and Ford's rounds; None if paths that repeat a state still change the sums."""
        semiring = self._semiring
        sums, changed = dict(vector), dict.fromkeys(vector)
        for _ in self._components[rank]:
            pending, changed = changed, {}
            for state in pending:
                for target, edge in self._edges[state].items():
                    if self._rank[target] == rank:
                        old = sums.get(target, semiring.zero)
                        new = semiring.plus(old, semiring.times(sums[state], edge))
                        if not semiring.equal(old, new):
                            sums[target], changed[target] = new, None
            if not changed:
                return sums
        return None

    def _eliminate(self, rank: int) -> list[Pivot[K]]:
        self._semiring.require("has_star", f"the infinite sum of the paths round {self._cycle}")
        edges: dict[int, Vector[Any]] = {
            state: {q: k for q, k in self._edges[state].items() if self._rank[q] == rank}
            for state in self._components[rank]
        }
        sizes = {p: {q: magnitude(k) for q, k in row.items()} for p, row in edges.items()}
        numbers = all(k is not None for row in sizes.values() for k in row.values())
        try:
            if self._semiring.field and numbers and sizes != edges:
                # Signs can hide a divergence from the pivots: ask for absolute convergence.
                eliminate(sizes, self._semiring)
            return eliminate(edges, self._semiring)
        except FiwaError as error:
            raise type(error)(f"the paths round {self._cycle} have no sum: {error}") from error
