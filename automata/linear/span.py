"""The space spanned by the vectors that words reach, over a field: Gauss's method on words."""

from collections import deque
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from typing import Any, Generic, Literal

from automata.core.numbered import Numbered, Vector
from semiring.protocol import K, Semiring
from series.words import Word

Pivoting = Literal["unused", "first", "largest"]


class Basis(Generic[K]):
    """Sparse vectors in echelon form: each is 1 at its pivot, and 0 at all earlier pivots.

    A new row pivots on a state that no row uses, which keeps the rows short; or on its first
    state; or on its largest entry.
    """

    def __init__(self, semiring: Semiring[K], pivoting: Pivoting = "unused") -> None:
        self._semiring, self._pivoting = semiring, pivoting
        self.rows: list[Vector[K]] = []
        self._pivots: dict[int, int] = {}
        self._used: set[int] = set()

    def express(self, vector: Vector[K]) -> tuple[Vector[K], Vector[K]]:
        """A vector as its coordinates on the rows, and what is left over."""
        semiring, pivots = self._semiring, self._pivots
        rest, coordinates = dict(vector), {}
        heap = [(pivots[state], state) for state in rest if state in pivots]
        heapify(heap)
        while heap:
            index, pivot = heappop(heap)
            if semiring.is_zero(weight := rest.pop(pivot)):
                continue
            coordinates[index], opposite = weight, semiring.negate(weight)
            for state, entry in self.rows[index].items():
                if state in rest:
                    rest[state] = semiring.plus(rest[state], semiring.times(opposite, entry))
                elif state != pivot:
                    rest[state] = semiring.times(opposite, entry)
                    if state in pivots:
                        heappush(heap, (pivots[state], state))
        # `equal` sees through a symbolic 0 that `is_zero` may miss, and that must not be a pivot.
        return coordinates, {q: k for q, k in rest.items() if not semiring.equal(k, semiring.zero)}

    def extend(self, vector: Vector[K]) -> bool:
        """Add a vector unless it lies in the span already, and say whether it was added."""
        _, rest = self.express(vector)
        if rest:
            pivot = self._pivot(rest)
            self.append(pivot, {q: self._semiring.divide(k, rest[pivot]) for q, k in rest.items()})
        return bool(rest)

    def _pivot(self, row: Vector[Any]) -> int:
        if self._pivoting == "largest":
            return max(row, key=lambda state: abs(row[state]))
        return min(row, key=lambda q: (self._pivoting == "unused" and q in self._used, q))

    def append(self, pivot: int, row: Vector[K]) -> None:
        """Add a row that is in echelon form already."""
        self._pivots[pivot] = len(self.rows)
        self.rows.append(row)
        self._used.update(row)


def explore(wfa: Numbered[K], basis: Basis[K]) -> Iterator[tuple[Word, Vector[K]]]:
    """Words with their vectors, shortest first, extending only those that enlarge the basis.

    For an ε-free automaton over a field. At most 1 + |Q|·|A| words come, in O(|A|·|Q|³) field
    operations, and among them is the first word whose weight is not 0.
    """
    yield (), wfa.initial
    queue: deque[tuple[Word, Vector[K]]] = deque([((), wfa.initial)])
    while queue:
        word, vector = queue.popleft()
        for letter, after in wfa.steps(vector).items() if basis.extend(vector) else ():
            queue.append(((*word, letter), after))
            yield queue[-1]
