"""The rational operations: the sum, the Cauchy product, the product by a weight, and the star."""

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core.numbered import EPSILON, Numbered, collect_arcs, common_semiring, shifted
from semiring.protocol import K
from series.terms import collect


def add(left: Numbered[K], right: Numbered[K]) -> Numbered[K]:
    """The two side by side, the left one's states first. Any semiring; linear time."""
    offset = len(left)
    return Numbered(
        common_semiring(left, right),
        left.initial | shifted(right.initial, offset),
        left.arcs + [[(a, q + offset, k) for a, q, k in row] for row in right.arcs],
        left.final | shifted(right.final, offset),
    )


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


def star(wfa: Numbered[K]) -> Numbered[K]:
    """1 + S + S² + …, as c*(S′c*)* where c is the constant term of S and S′ the rest.

    c must have a star, as 0 always does. One new state starts and ends each round, and no ε-cycle
    arises. Linear time after ε-removal; ⊗ need not commute.
    """
    wfa = remove_epsilon(wfa)
    semiring, hub = wfa.semiring, len(wfa)
    constant = semiring.star(wfa.output(wfa.initial))
    arcs = list(wfa.arcs)
    for state, weight in wfa.final.items():
        back = (EPSILON, hub), semiring.times(weight, constant)
        arcs[state] = arcs[state] + collect_arcs([back], semiring)
    first = wfa.steps(wfa.initial)
    arcs.append([(letter, q, k) for letter, vector in first.items() for q, k in vector.items()])
    return Numbered(semiring, {hub: constant}, arcs, {hub: semiring.one})
