"""Determinization, pushing, minimization and reduction."""

import gc
import math
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy

from automata.core.components import components
from automata.linear import modular
from automata.pwa.paper import subsequence_automaton
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import LimitError, PropertyError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL
from semiring.instances.constructions import EXPECTATION, ProductSemiring
from semiring.instances.numeric import INTEGER, LOG, MAX_PLUS, RATIONAL, REAL, VITERBI, IntegersMod
from semiring.instances.provenance import PROVENANCE
from semiring.protocol import Semiring
from semiring.symbolic.weights import SYMBOLIC
from series.polynomial import Polynomial
from tests.automata.samples import (
    MATRICES,
    POWERSET,
    WEIGHTS,
    automata,
    parse,
    random_automaton,
    series,
    words,
)

EXAMPLE = ["abde", "bce", "abde", "abce", "bcd", "abcde"]
MORE = [INTEGER, REAL, LOG, MAX_PLUS, VITERBI, BOTTLENECK, IntegersMod(6), IntegersMod(7)]
MORE += [EXPECTATION, ProductSemiring(TROPICAL, BOOLEAN), PROVENANCE]


def agree(a, b, depth=4):
    s, t = series(a, depth), series(b, depth)
    return all(a.semiring.close(s.coefficient(w), t.coefficient(w)) for w in s.range() | t.range())


@pytest.mark.parametrize("semiring", [*WEIGHTS, *MORE], ids=str)
def test_acyclic_automata_keep_their_series(semiring):
    for a in automata(semiring, 20, size=5, acyclic=True):
        deterministic, minimal = a.determinize(), a.minimize()
        assert deterministic.is_deterministic
        assert minimal.is_deterministic
        assert agree(a, deterministic)
        assert agree(a, minimal)
        assert minimal.minimize().num_states == minimal.num_states <= deterministic.num_states
        if semiring.has_division or semiring in (COUNTING, INTEGER):
            assert agree(a, a.push())
            assert agree(a, a.push(to_final=True))
            assert agree(a, a.minimize(push=True))


@pytest.mark.parametrize("semiring", WEIGHTS, ids=str)
def test_cyclic_automata_keep_their_series_or_are_refused(semiring):
    refused = 0
    for a in automata(semiring, 30):
        try:
            assert series(a.minimize(max_states=60)) == series(a)
        except LimitError:
            refused += 1
    assert refused == 0 if semiring in (BOOLEAN, POWERSET) else refused < 25


def partial_automaton(rng, semiring, weights, size=6):
    moves = [
        (p, letter, rng.randrange(size), rng.choice(weights))
        for p in range(size)
        for letter in "ab"
        if rng.random() < 0.7
    ]
    final = {q: rng.choice(weights) for q in range(size) if rng.random() < 0.6}
    return WeightedAutomaton(moves, semiring, initial=[0], final=final)


@pytest.mark.parametrize(
    ("semiring", "weights", "push"),
    [
        (BOOLEAN, [True], None),
        (TROPICAL, [0, 1, -1], None),
        (RATIONAL, [1, 2, -1], None),
        (COUNTING, [1, 2], True),
        (INTEGER, [1, -1, 2], True),
    ],
    ids=lambda value: str(value)[:10],
)
def test_a_minimal_automaton_has_a_state_for_each_residual_up_to_a_factor(semiring, weights, push):
    rng, merged = random.Random(1), 0
    divide = Fraction if semiring in (COUNTING, INTEGER) else semiring.divide
    for _ in range(80):
        a = partial_automaton(rng, semiring, weights).trim()
        residuals = set()
        for q in a.states:
            terms = list(
                series(WeightedAutomaton(a.transitions, semiring, initial=[q], final=a.final), 6)
            )
            residuals.add(tuple((word, divide(k, terms[0][1])) for word, k in terms))
        minimal = a.minimize(push=push)
        assert (minimal.num_states, series(minimal)) == (len(residuals), series(a))
        merged += minimal.num_states < a.num_states
    assert merged > 1


def test_a_missing_transition_tells_states_apart():
    moves = [(0, "a", 1), (0, "b", 2), (1, "a", 1), (2, "a", 2), (2, "b", 2)]
    a = WeightedAutomaton(moves, BOOLEAN, initial=[0], final=[0, 1, 2])
    assert a.minimize().num_states == 3


def test_long_cycles():
    moves = [(n, "a", (n + 1) % 6000) for n in range(6000)]
    cycle = WeightedAutomaton(moves, BOOLEAN, initial=[0], final=[0, 3000])
    assert cycle.minimize().num_states == 3000


def test_pushing_leaves_one_to_each_state():
    for semiring, weights in [(TROPICAL, [1, 4]), (RATIONAL, [Fraction(1, 20), Fraction(1, 30)])]:
        for a in automata(semiring, weights=weights):
            pushed = a.push()
            assert series(pushed) == series(a)
            assert set(pushed.shortest_distance(backward=True).values()) <= {semiring.one}
    assert dict(parse("6a + 4b", COUNTING).push().initial) == {0: 2}
    with pytest.raises(PropertyError, match="has_division"):
        next(automata(MATRICES)).push()


def test_determinization_stops():
    with pytest.raises(LimitError, match="max_states=500 "):
        parse("(2a)*(1a)*", TROPICAL).determinize(max_states=500)
    with pytest.raises(LimitError, match="does not seem to end"):
        parse("((2/3)a)*a*", RATIONAL).determinize()
    assert parse("(2a)* + (2a)*", COUNTING).minimize(push=True).num_states == 1


def test_rounding_neither_splits_states_nor_joins_small_weights():
    assert parse("(0.1a 0.2b)* + (0.3ab)*", LOG).minimize().num_states == 2
    assert parse("(0.5a)* + a*", REAL).determinize().weight("a" * 2000) == 1
    tiny = WeightedAutomaton.from_polynomial(Polynomial({"a": 1e-15, "b": 2e-15}, REAL))
    assert tiny.minimize(push=False).weight("b") == 2e-15


def test_weights_that_do_not_hash_or_have_no_normal_form():
    class Boxes(Semiring):
        zero, one = [0], [1]

        def plus(self, x, y):
            return [x[0] + y[0]]

        def times(self, x, y):
            return [x[0] * y[0]]

    boxes = subsequence_automaton([(t, [1]) for t in EXAMPLE], Boxes()).minimize()
    assert (boxes.num_states, boxes.weight("bc")) == (15, [4])
    x = sympy.Symbol("x")
    ones = Polynomial({"a": sympy.sin(x) ** 2 + sympy.cos(x) ** 2, "b": 1}, SYMBOLIC)
    assert WeightedAutomaton.from_polynomial(ones).minimize(push=False).num_states == 2


@pytest.mark.parametrize(("threshold", "residuals", "rank"), [(1, 15, 8), (3, 9, 6)])
def test_the_running_example(threshold, residuals, rank):
    supports = subsequence_automaton([(t, 1) for t in EXAMPLE], COUNTING).to_polynomial()
    frequent = Polynomial([term for term in supports if term[1] >= threshold], COUNTING)
    tree = WeightedAutomaton.from_polynomial(frequent)
    assert tree.minimize().num_states == residuals
    assert tree.map(Homomorphism(COUNTING, BOOLEAN, bool)).minimize().num_states == 6
    assert tree.reduce().num_states == rank


@pytest.mark.parametrize("semiring", [COUNTING, RATIONAL, BOOLEAN, TROPICAL, LOG], ids=str)
def test_the_subsequence_automaton_of_the_running_example(semiring):
    a = subsequence_automaton([(t, semiring.one) for t in EXAMPLE], semiring)
    deterministic = a.remove_epsilon().determinize()
    assert deterministic.num_states == 16
    assert agree(deterministic.minimize(), a, 5)
    if semiring == COUNTING:
        assert deterministic.minimize().num_states == 15
        assert a.reduce().num_states == 8
    if semiring in (RATIONAL, LOG):
        s = subsequence_automaton([(t, 1) for t in EXAMPLE], COUNTING).to_polynomial()
        up_to_a_factor = {tuple((v, Fraction(k, n)) for v, k in s.left_quotient(u)) for u, n in s}
        assert deterministic.minimize().num_states == len(up_to_a_factor) == 10


@pytest.mark.parametrize("semiring", [COUNTING, BOOLEAN], ids=str)
@pytest.mark.parametrize("m", range(2, 11))
def test_the_family_with_an_exponential_minimal_automaton(semiring, m):
    family = [([j for j in range(m) if j != i] + [m + i], semiring.one) for i in range(m)]
    deterministic = subsequence_automaton(family, semiring).remove_epsilon().determinize()
    assert (deterministic.num_states, deterministic.minimize().num_states) == (2**m + m - 1, 2**m)


@pytest.mark.parametrize("dataset", [["", "", "a"], ["abc", "bc", "ac"], EXAMPLE])
def test_the_reduction_of_an_acyclic_automaton_is_acyclic(dataset):
    a = subsequence_automaton([(t, 1) for t in dataset], COUNTING)
    reduced = a.reduce()
    assert nx.is_directed_acyclic_graph(reduced.to_networkx())
    assert reduced.to_polynomial() == series(a, 5)
    assert reduced.total_weight() == sum(2 ** len(t) for t in dataset)
    assert a.equivalent(reduced)
    assert reduced.counterexample(a + parse("ba", COUNTING)) == ("b", "a")


def test_cycles_that_cancel_expand():
    nilpotent = WeightedAutomaton.from_linear([1, 0], {"a": [[1, 1], [-1, -1]]}, [1, 0], INTEGER)
    assert nilpotent.to_polynomial() == Polynomial.parse("1 + a", INTEGER)


def test_reduction_does_not_magnify_rounding():
    moves = [(2, "a", 2, -0.999999999999), (2, "b", 2, -1), (2, "b", 0, 0.3), (1, "a", 1, 1)]
    moves += [(1, None, 2, 0.1), (0, "b", 2, 1)]
    a = WeightedAutomaton(moves, REAL, initial={2: -1, 1: -0.1}, final={0: 0.1, 1: 1e-12})
    assert agree(a, a.reduce())


def test_components_are_networkx_s_in_topological_order():
    rng = random.Random(0)
    for size in [*range(12)] * 10:
        edges = [rng.sample(range(size), rng.randint(0, min(size, 2))) for _ in range(size)]
        found = components(edges)
        wanted = nx.strongly_connected_components(nx.DiGraph(dict(enumerate(edges))))
        assert sorted(found) == sorted(map(sorted, wanted))
        rank = {state: n for n, component in enumerate(found) for state in component}
        assert all(rank[p] <= rank[q] for p, row in enumerate(edges) for q in row)


def test_the_collector_is_left_as_it_was():
    for switch in (gc.disable, gc.enable):
        switch()
        with pytest.raises(LimitError):
            parse("a*a*", COUNTING).minimize(max_states=5)
        assert gc.isenabled() == (switch is gc.enable)


def hankel_rank(automaton, depth):
    s, index = series(automaton, 2 * depth), words(depth)
    rows = [[sympy.Rational(s.coefficient(u + v)) for v in index] for u in index]
    return sympy.Matrix(rows).to_DM().rank()


@pytest.mark.parametrize("semiring", [COUNTING, INTEGER, RATIONAL], ids=str)
def test_reduction_reaches_the_hankel_rank(semiring):
    for a in automata(semiring, 15):
        reduced = a.reduce()
        assert reduced.semiring == RATIONAL
        assert list(series(reduced)) == list(series(a))
        assert reduced.num_states == hankel_rank(a.remove_epsilon(), 3)
        assert (reduced - reduced).reduce().num_states == 0


@pytest.mark.parametrize("semiring", [REAL, IntegersMod(5), SYMBOLIC], ids=str)
def test_reduction_over_other_fields(semiring):
    weights = [1, sympy.Symbol("x"), -2] if semiring == SYMBOLIC else None
    for a in automata(semiring, 5, size=2, weights=weights):
        reduced = (a + a).reduce()
        assert agree(reduced, a + a, 2)
        assert reduced.num_states == a.reduce().num_states <= a.num_states
    with pytest.raises(PropertyError, match="field"):
        parse("a", TROPICAL).reduce()


@pytest.mark.parametrize("unlucky", [False, True])
def test_reduction_modulo_primes_is_exact(unlucky, monkeypatch):
    rng, primes = random.Random(5), modular.primes()
    weights = [Fraction(10**12 + 1, 7), Fraction(-3, 10**9), 1]
    weights += [next(primes), math.prod([next(primes), next(primes)])] * unlucky
    for _ in range(4):
        a, b = (random_automaton(rng, RATIONAL, size=6, weights=weights) for _ in "ab")
        both = a + b + weights[0] * a
        plain = both.reduce()
        with monkeypatch.context() as patch:
            patch.setattr("automata.linear.reduce.MODULAR_SIZES", range(1, 100))
            reduced = both.reduce()
        assert (reduced.num_states, series(reduced, 3)) == (plain.num_states, series(both, 3))


def test_symbolic_determinization_ends_or_stops(monkeypatch):
    a = parse("(<x>a)*b + <y>(<x>a)*ab", SYMBOLIC)
    assert a.determinize().is_deterministic
    assert agree(a, a.determinize())
    monkeypatch.setattr("automata.core.formal.MAX_STEPS", 30_000)
    with pytest.raises(LimitError, match="30,000"):
        parse("(<x>a)*(<y>a)*", SYMBOLIC).determinize()
