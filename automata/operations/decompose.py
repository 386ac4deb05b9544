"""Take an automaton over tuples or matrices apart, into automata over their entries."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from automata.core.numbered import Numbered, collect_arcs, map_weights
from semiring.instances.constructions import ExpectationSemiring, MatrixSemiring, ProductSemiring
from semiring.protocol import Semiring
from series.terms import collect


def decompose(wfa: Numbered[Any]) -> list[Numbered[Any]]:
    """One automaton for each entry of a weight. Two series are equal when all their entries are."""
    semiring = wfa.semiring
    if isinstance(semiring, ProductSemiring):
        factors = enumerate(semiring.places)
        parts = [map_weights(wfa, itemgetter(place), factor) for place, factor in factors]
    elif isinstance(semiring, MatrixSemiring):
        parts = _entries(wfa, semiring.base, lambda matrix: matrix, rows=semiring.size)
    elif isinstance(semiring, ExpectationSemiring):
        # The pair (p, v) multiplies as the matrix ((p, v), (0, p)) does.
        zero = semiring.base.zero
        parts = _entries(wfa, semiring.base, lambda pair: (pair, (zero, pair[0])), rows=1)
    else:
        return [wfa]
    return [entry for part in parts for entry in decompose(part)]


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
