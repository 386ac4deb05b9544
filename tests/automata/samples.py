"""Random automata, and their series worked out path by path with no help from the library."""

import math
import random
from contextlib import contextmanager
from fractions import Fraction
from itertools import product

import pytest

from automata.weighted import WeightedAutomaton
from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL, Powerset
from semiring.instances.constructions import MatrixSemiring
from semiring.instances.numeric import RATIONAL
from series.expression import Expression
from series.polynomial import Polynomial

POWERSET = Powerset(range(3))
MATRICES = MatrixSemiring(COUNTING, 2)
WEIGHTS = {
    COUNTING: [1, 1, 2, 3],
    RATIONAL: [1, -1, 2, Fraction(1, 2), Fraction(-2, 3)],
    BOOLEAN: [True],
    TROPICAL: [0, 1, 2, 5],
    POWERSET: [{0}, {0, 1}, {1, 2}, {0, 1, 2}],
    MATRICES: [((1, 1), (0, 1)), ((0, 1), (0, 0)), ((1, 0), (2, 1)), ((0, 1), (1, 0))],
}
DEPTH = 4
every_semiring = pytest.mark.parametrize("semiring", WEIGHTS, ids=str)


@contextmanager
def large():
    """In this context every automaton counts as large: it is held in arrays, and runs compiled."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fiwa_runtime.jit.PLAIN_STEPS", -1)
        yield


def random_automaton(rng, semiring, *, size=None, acyclic=False, epsilon=True, weights=None):
    """ε-transitions only go up, so they form no cycle."""
    size = size or rng.randint(1, 4)
    weights = (
        weights or WEIGHTS.get(semiring) or [k for k in semiring.samples() if k != semiring.zero]
    )
    transitions = []
    for _ in range(rng.randint(size, 3 * size)):
        p, q, letter = rng.randrange(size), rng.randrange(size), rng.choice([*"aabb", None])
        if acyclic or letter is None:
            p, q = sorted((p, q))
        if (p != q or not (acyclic or letter is None)) and (letter or epsilon):
            transitions.append((p, letter, q, rng.choice(weights)))
    initial, final = (
        {q: rng.choice(weights) for q in (end, rng.randrange(size))} for end in (0, size - 1)
    )
    return WeightedAutomaton(
        transitions, semiring, initial=initial, final=final, states=range(size)
    )


def automata(semiring, count=25, seed=0, **options):
    """The empty automaton, another of the zero series, and then random ones."""
    yield WeightedAutomaton([], semiring, initial=[], final=[])
    yield WeightedAutomaton([(0, "a", 1), (2, "b", 0)], semiring, initial=[0], final=[2])
    rng = random.Random(seed)
    for _ in range(count):
        yield random_automaton(rng, semiring, **options)


def pairs(semiring, count=20, **options):
    lefts, rights = (list(automata(semiring, count, seed, **options)) for seed in (1, 2))
    return [*zip(lefts, rights, strict=True), (lefts[0], rights[-1]), (lefts[-1], rights[0])]


def series(automaton, depth=DEPTH):
    """The terms up to a length, from every path. There must be no ε-cycle."""
    times, final, leaving = automaton.semiring.times, automaton.final, {}
    for p, letter, q, k in automaton.transitions:
        leaving.setdefault(p, []).append((() if letter is None else (letter,), q, k))
    terms, paths = [], [((), q, k) for q, k in automaton.initial.items()]
    while paths:
        word, state, weight = paths.pop()
        if state in final:
            terms.append((word, times(weight, final[state])))
        steps = leaving.get(state, ())
        paths += [(word + u, q, times(weight, k)) for u, q, k in steps if len(word + u) <= depth]
    return Polynomial(terms, automaton.semiring)


def words(depth=DEPTH, letters="ab"):
    return [word for n in range(depth + 1) for word in product(letters, repeat=n)]


def close(x, y, tolerance=1e-9):
    return math.isclose(x, y, rel_tol=tolerance, abs_tol=tolerance)


def parse(text, semiring):
    return WeightedAutomaton.from_expression(Expression.parse(text, semiring))
