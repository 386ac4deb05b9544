"""The rational operations: the sum, the Cauchy product, the product by a weight, and the star."""

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.core.combine import scaled, shifted, side_by_side, united, with_hub
from automata.core.numbered import EPSILON, Arc, Numbered, common_semiring, held
from semiring.protocol import K


def add(left: Numbered[K], right: Numbered[K]) -> Numbered[K]:
    """The two side by side, the left one's states first. Any semiring; linear time."""
    return Numbered(
        common_semiring(left, right),
        united(left.initial, shifted(right.initial, len(left))),
        side_by_side(left, right),
        united(left.final, shifted(right.final, len(left))),
    )


def multiply(left: Numbered[K], right: Numbered[K]) -> Numbered[K]:
    """The left one, then by ε through one new state into the right. Any semiring; linear time."""
    semiring, offset = common_semiring(left, right), len(left)
    onward: list[Arc[K]] = [(EPSILON, q + offset, k) for q, k in right.initial.items()]
    arcs = with_hub(side_by_side(left, right), left.final, onward)
    return Numbered(semiring, left.initial, arcs, shifted(right.final, offset))


def scale(before: K, wfa: Numbered[K], after: K) -> Numbered[K]:
    """The series multiplied by a weight on each side, through its initial and final weights."""
    initial = scaled(wfa.initial, before, wfa.semiring, before=True)
    final = scaled(wfa.final, after, wfa.semiring, before=False)
    return Numbered(wfa.semiring, initial, wfa.arcs, final, wfa.name)


def star(wfa: Numbered[K]) -> Numbered[K]:
    """1 + S + S² + …, as c*(S′c*)* where c is the constant term of S and S′ the rest.

    c must have a star, as 0 always does. One new state starts and ends each round, and no ε-cycle
    arises. Linear time after ε-removal; ⊗ need not commute.
    """
    wfa = held(remove_epsilon(wfa))
    semiring, hub = wfa.semiring, len(wfa)
    constant = semiring.star(wfa.output(wfa.initial))
    first = [(a, q, k) for a, vector in wfa.steps(wfa.initial).items() for q, k in vector.items()]
    arcs = with_hub(wfa.arcs, scaled(wfa.final, constant, semiring, before=False), first)
    return Numbered(semiring, {hub: constant}, arcs, {hub: semiring.one})
