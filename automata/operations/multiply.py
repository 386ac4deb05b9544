"""The Cauchy product of two automata, and the product by a weight."""

from automata.core.numbered import EPSILON, Numbered, shifted
from automata.operations.add import add
from semiring.protocol import K
from series.terms import collect


def multiply(left: Numbered[K], right: Numbered[K]) -> Numbered[K]:
    """The left one, then by ε through one new state into the right. Any semiring; linear time."""
    both = add(left, right)
    joint = len(both)
    arcs = list(both.arcs)
    arcs.append([(EPSILON, q + len(left), k) for q, k in right.initial.items()])
    for state, weight in left.final.items():
        arcs[state] = [*arcs[state], (EPSILON, joint, weight)]
    return Numbered(both.semiring, left.initial, arcs, shifted(right.final, len(left)))


def scale(before: K, wfa: Numbered[K], after: K) -> Numbered[K]:
    """The series multiplied by a weight on each side, through its initial and final weights."""
    semiring, times = wfa.semiring, wfa.semiring.times
    initial = collect(((q, times(before, k)) for q, k in wfa.initial.items()), semiring)
    final = collect(((q, times(k, after)) for q, k in wfa.final.items()), semiring)
    return Numbered(semiring, initial, wfa.arcs, final, wfa.name)
