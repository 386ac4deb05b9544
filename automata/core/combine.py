"""Steps that operations share, on the parts of automata in lists or in arrays."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from automata.core import arrays
from automata.core.numbered import EPSILON, Arc, Numbered, Vector, collect_arcs
from semiring.protocol import K, Semiring
from series.terms import collect
from series.words import Letter


def side_by_side(left: Numbered[K], right: Numbered[K]) -> Sequence[list[Arc[K]]]:
    """The arcs of two automata, with the right one's states numbered after the left one's."""
    offset = len(left)
    if left.is_large or right.is_large:
        return left.packed.arcs.beside(right.packed.arcs, offset)
    return [*left.arcs, *[[(a, q + offset, k) for a, q, k in row] for row in right.arcs]]


def with_hub(
    arcs: Sequence[list[Arc[K]]], entries: Vector[K], row: list[Arc[K]]
) -> Sequence[list[Arc[K]]]:
    """The arcs with one more state. It has a row of its own, and some states enter it by ε."""
    if type(arcs) is not list:
        return arrays.Arcs.of(arcs).with_hub(arrays.Ends.of(entries), arrays.Arcs.of([row]))
    rows = [*arcs, row]
    for state, weight in entries.items():
        rows[state] = [*rows[state], (EPSILON, len(arcs), weight)]
    return rows


def relabelled(wfa: Numbered[K], label: Callable[[Letter], Letter]) -> Numbered[K]:
    """The automaton with each label changed, and the arcs summed that become parallel."""
    if wfa.is_large:
        return replace(wfa, arcs=wfa.packed.arcs.relabelled(label).collected(wfa.semiring))
    rows = ((((label(a), q), k) for a, q, k in row) for row in wfa.arcs)
    return replace(wfa, arcs=[collect_arcs(row, wfa.semiring) for row in rows])


def dense(vector: Vector[K], size: int, missing: K) -> list[K]:
    """A weight for each of so many states."""
    if type(vector) is dict:
        return [vector.get(state, missing) for state in range(size)]
    return arrays.Ends.of(vector).dense(size, missing).tolist()


def shifted(vector: Vector[K], offset: int) -> Vector[K]:
    """A vector whose states are renumbered from `offset`."""
    if type(vector) is not dict:
        return arrays.Ends.of(vector).shifted(offset)
    return {state + offset: weight for state, weight in vector.items()}


def united(left: Vector[K], right: Vector[K]) -> Vector[K]:
    """Two vectors that have no state in common, as one."""
    if type(left) is dict and type(right) is dict:
        return {**left, **right}
    return arrays.Ends.of(left).beside(arrays.Ends.of(right))


def scaled(vector: Vector[K], weight: K, semiring: Semiring[K], *, before: bool) -> Vector[K]:
    """A vector with each entry multiplied by a weight, which stands before it or after it."""
    if type(vector) is not dict:
        return arrays.Ends.of(vector).scaled(weight, semiring, before=before)
    times = semiring.times
    terms = ((q, times(weight, k) if before else times(k, weight)) for q, k in vector.items())
    return collect(terms, semiring)
