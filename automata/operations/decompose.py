"""Take an automaton over tuples, matrices or polynomials apart, into automata over their base."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from automata.core.numbered import EPSILON, ArcTerm, Numbered, collect_arcs, map_weights
from semiring.instances.constructions import ExpectationSemiring, MatrixSemiring, ProductSemiring
from semiring.protocol import Semiring, computes_as
from series.terms import collect
from series.words import Letter


def decompose(wfa: Numbered[Any]) -> list[Numbered[Any]]:
    """One automaton for each entry of a weight. Two series are equal when all their entries are."""
    semiring = wfa.semiring
    if not computes_as(semiring, ProductSemiring | MatrixSemiring | ExpectationSemiring):
        return [wfa]
    if isinstance(semiring, ProductSemiring):
        factors = enumerate(semiring.places)
        parts = [map_weights(wfa, itemgetter(place), factor) for place, factor in factors]
    elif isinstance(semiring, MatrixSemiring):
        parts = _entries(wfa, semiring.base, lambda matrix: matrix, rows=semiring.size)
    else:
        assert isinstance(semiring, ExpectationSemiring)
        # The pair (p, v) multiplies as the matrix ((p, v), (0, p)) does.
        zero = semiring.base.zero
        parts = _entries(wfa, semiring.base, lambda pair: (pair, (zero, pair[0])), rows=1)
    return [entry for part in parts for entry in decompose(part)]


def spelt_out(wfa: Numbered[Any], base: Semiring[Any]) -> Numbered[Any]:
    """An automaton over polynomials as one over their base, which reads the words of its weights.

    A transition on a with the term ku becomes a path of weight k that reads u, then a, with the
    two alphabets kept apart. The series follows from the new one by sorting the letters out
    again. So equal results prove two series equal, and different ones prove nothing.
    """
    start, stop = len(wfa), len(wfa) + 1
    rows: list[list[ArcTerm[Any]]] = [[] for _ in range(stop + 1)]
    moves = [(p, (0, a), q, k) for p, row in enumerate(wfa.arcs) for a, q, k in row]
    ends: list[tuple[int, Letter, int, Any]] = [
        *((start, EPSILON, q, k) for q, k in wfa.initial.items()),
        *((p, EPSILON, stop, k) for p, k in wfa.final.items()),
    ]
    for source, last, target, polynomial in [*moves, *ends]:
        for word, weight in polynomial:
            state = source
            for letter in word:
                rows[state].append((((1, letter), len(rows)), base.one))
                state = len(rows)
                rows.append([])
            rows[state].append(((last, target), weight))
    arcs = [collect_arcs(row, base) for row in rows]
    return Numbered(base, {start: base.one}, arcs, {stop: base.one})


def _entries(
    wfa: Numbered[Any], base: Semiring[Any], matrix: Callable[[Any], Sequence[Any]], rows: int
) -> list[Numbered[Any]]:
    """The entries in the first rows of a series of matrices. Each state splits into `size`."""
    size = len(matrix(wfa.semiring.one))
    places = range(size)
    arcs = [
        collect_arcs(
            (((a, q * size + j), matrix(k)[i][j]) for a, q, k in row for j in places), base
        )
        for row in wfa.arcs
        for i in places
    ]
    initial, final = wfa.initial.items(), wfa.final.items()
    return [
        Numbered(
            base,
            collect(((q * size + m, matrix(k)[i][m]) for q, k in initial for m in places), base),
            arcs,
            collect(((q * size + m, matrix(k)[m][j]) for q, k in final for m in places), base),
        )
        for i in range(rows)
        for j in places
    ]
