"""Each operation on automata against the same operation on truncated series."""

import math
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest

from automata.pwa.paper import subsequence_automaton
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError, LimitError, PropertyError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL
from semiring.instances.constructions import MatrixSemiring
from semiring.instances.numeric import INTEGER, LOG, MAX_PLUS, RATIONAL, VITERBI
from series.expression import Expression
from series.polynomial import Polynomial
from series.polynomial_semiring import PolynomialSemiring
from series.words import word_key
from tests.automata.samples import (
    DEPTH,
    MATRICES,
    POWERSET,
    WEIGHTS,
    automata,
    close,
    every_semiring,
    pairs,
    parse,
    random_automaton,
    series,
    words,
)

HALF = Fraction(1, 2)


@every_semiring
def test_weights_and_truncation(semiring):
    for a in automata(semiring):
        expected = series(a)
        assert a.truncate(DEPTH) == expected
        assert a.truncate(0) == expected.truncate(0)
        assert all(a.weight(word) == expected.coefficient(word) for word in words())
        assert WeightedAutomaton.from_polynomial(expected).to_polynomial() == expected


@every_semiring
def test_sum_and_products(semiring):
    k = semiring.coerce(WEIGHTS[semiring][-1])
    for a, b in pairs(semiring):
        s, t = series(a), series(b)
        assert series(a + b) == s + t
        assert series(a * b) == (s * t).truncate(DEPTH)
        assert (series(k * a), series(a * k)) == (k * s, s * k)
        assert not semiring.has_negation or series(a - b) == s - t


@every_semiring
@pytest.mark.parametrize("name", ["hadamard", "shuffle", "infiltration"])
def test_products_on_pairs_of_states(semiring, name):
    for a, b in pairs(semiring, 10):
        if semiring.commutative:
            expected = getattr(series(a, 3), name)(series(b, 3)).truncate(3)
            assert series(getattr(a, name)(b), 3) == expected
        else:
            with pytest.raises(PropertyError, match="commutative"):
                getattr(a, name)(b)


@every_semiring
def test_star(semiring):
    starred = 0
    for a in automata(semiring, 40):
        try:
            expected = series(a, 3).star(3)
        except FiwaError:
            with pytest.raises(FiwaError, match="star"):
                a.star()
        else:
            assert series(a.star(), 3) == expected
            starred += len(expected) > 1
    assert starred >= 3


@every_semiring
def test_mirror_and_quotients(semiring):
    for a in automata(semiring):
        s = series(a)
        for word in ("", "a", "ab", "z"):
            assert series(a.left_quotient(word), DEPTH - len(word)) == s.left_quotient(word)
            assert series(a.right_quotient(word), DEPTH - len(word)) == s.right_quotient(word)
        if semiring.commutative:
            assert series(a.mirror()) == s.mirror()
    with pytest.raises(PropertyError, match="commutative"):
        next(automata(MATRICES)).mirror()


def test_map():
    support = Homomorphism(COUNTING, BOOLEAN, bool)
    for a in automata(COUNTING):
        assert series(a.map(support)) == series(a).map(support)
    with pytest.raises(FiwaError, match="does not apply"):
        parse("a", TROPICAL).map(support)


@every_semiring
def test_trim_keeps_just_the_useful_states(semiring):
    for a in automata(semiring):
        graph = a.to_networkx()
        useful = {q for p in a.initial for q in {p} | nx.descendants(graph, p)}
        useful &= {q for p in a.final for q in {p} | nx.ancestors(graph, p)}
        assert (set(a.trim().states), series(a.trim())) == (useful, series(a))


@every_semiring
def test_forms_that_keep_the_series(semiring):
    for a in automata(semiring):
        proper, expression = a.remove_epsilon(), a.to_expression()
        assert all(letter is not None for _, letter, _, _ in proper.transitions)
        assert series(proper) == expression.truncate(DEPTH) == series(a)
        assert series(WeightedAutomaton.from_expression(expression)) == series(a)
        assert series(WeightedAutomaton.from_linear(*a.to_linear(), semiring)) == series(a)
        assert pickle.loads(pickle.dumps(proper)) == proper


def test_a_linear_representation_multiplies_out():
    fibonacci = WeightedAutomaton.from_linear([1, 0], {"a": [[1, 1], [1, 0]]}, [0, 1], COUNTING)
    assert fibonacci.weight("a" * 100) == 354224848179261915075
    assert fibonacci.to_linear() == ((1, 0), {"a": ((1, 1), (1, 0))}, (0, 1))


@pytest.mark.parametrize(
    ("text", "semiring"),
    [
        ("(1 - 1 + a)*b", INTEGER),
        ("((1/2 + a)*(1/4 + b))*", RATIONAL),
        ("(a*b*)*", BOOLEAN),
        ("(3 + 2a)*(b + 1)", TROPICAL),
        ("(<((0, 1), (0, 0))> + <((1, 0), (2, 1))>a)*b", MATRICES),
    ],
)
def test_expressions_with_a_constant_under_a_star(text, semiring):
    automaton = parse(text, semiring)
    assert series(automaton) == Expression.parse(text, semiring).truncate(DEPTH)
    assert (automaton.num_states, dict(automaton.initial)) == (3, {0: semiring.one})


def with_epsilon_cycles(rng, semiring, weights):
    plain = random_automaton(rng, semiring, size=4, epsilon=False, weights=weights)
    loops = [(rng.randrange(4), None, rng.randrange(4), rng.choice(weights)) for _ in range(6)]
    moves = [*plain.transitions, *loops]
    return WeightedAutomaton(moves, semiring, initial=plain.initial, final=plain.final)


def small_matrix(*entries):
    a, b, c, d = (Fraction(entry, 40) for entry in entries)
    return (a, b), (c, d)


@pytest.mark.parametrize(
    ("semiring", "weights"),
    [
        *((semiring, WEIGHTS[semiring]) for semiring in (BOOLEAN, TROPICAL, POWERSET)),
        (RATIONAL, [Fraction(1, 10), Fraction(-1, 12)]),
        (MatrixSemiring(RATIONAL, 2), [small_matrix(1, 2, 0, 1), small_matrix(0, 1, 3, 0)]),
        (MatrixSemiring(BOOLEAN, 2), [((0, 1), (1, 0)), ((0, 1), (0, 0))]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_cycles_against_the_star_of_a_matrix(semiring, weights):
    rng, square = random.Random(3), MatrixSemiring(semiring, 4)
    for _ in range(4):
        a = with_epsilon_cycles(rng, semiring, weights)
        entries = {(p, letter, q): k for p, letter, q, k in a.transitions}
        zero, states = semiring.zero, range(4)
        m = {
            letter: [[entries.get((p, letter, q), zero) for q in states] for p in states]
            for letter in ("a", "b", None)
        }
        row = [[a.initial.get(q, zero) for q in states]] * 4
        column = [[a.final.get(q, zero)] * 4 for q in states]
        closure, proper = square.star(m[None]), a.remove_epsilon()
        for word in words(2):
            steps = [factor for letter in word for factor in (m[letter], closure)]
            expected = square.product([row, closure, *steps, column])[0][0]
            assert a.weight(word) == proper.weight(word) == expected
        paths = square.star(square.sum(m.values()))
        forward, backward = square.times(row, paths), square.times(paths, column)
        assert a.shortest_distance() == {q: forward[0][q] for q in a.states}
        assert a.shortest_distance(backward=True) == {q: backward[q][0] for q in a.states}


@pytest.mark.parametrize(
    ("semiring", "loops", "message"),
    [
        (COUNTING, [(0, 1, 1), (1, 0, 1)], "has_star"),
        (TROPICAL, [(0, 1, 1), (1, 0, -2)], "diverges"),
        (RATIONAL, [(0, 0, 1)], "diverges"),
        # Every pivot has a star here, and yet an eigenvalue is below -1.
        (RATIONAL, [(0, 0, -HALF), (1, 1, -HALF), (0, 1, 1), (1, 0, 1)], "diverges"),
    ],
)
def test_an_epsilon_cycle_without_a_sum_is_refused_unless_useless(semiring, loops, message):
    moves = [(p, None, q, k) for p, q, k in loops]
    with pytest.raises(FiwaError, match=f"ε-cycle.*{message}"):
        WeightedAutomaton(moves, semiring, initial=[0], final=[0]).remove_epsilon()
    aside = WeightedAutomaton([*moves, (5, None, 0)], semiring, initial=[5], final=[5])
    assert aside.weight("") == aside.remove_epsilon().weight("") == semiring.one


@every_semiring
def test_distances_add_up_the_series(semiring):
    for a in automata(semiring, acyclic=True):
        total = semiring.sum(k for _, k in series(a))
        backward = a.shortest_distance(backward=True)
        assert a.total_weight() == total
        assert semiring.sum(semiring.times(k, backward[q]) for q, k in a.initial.items()) == total


def test_tropical_distances_are_dijkstra_s():
    a = random_automaton(random.Random(0), TROPICAL, size=3000)
    a = WeightedAutomaton(a.transitions, TROPICAL, initial=range(5), final=[])
    reached = {q: k for q, k in a.shortest_distance().items() if k < math.inf}
    assert reached == nx.multi_source_dijkstra_path_length(a.to_networkx(), set(range(5)))


@pytest.mark.parametrize(
    ("semiring", "weights", "sign"),
    [
        (TROPICAL, [-1, 0, 2, 5], 1),
        (LOG, [0.1, 0.75, 2.3], 1),
        (COUNTING, None, -1),
        (BOOLEAN, None, -1),
        (RATIONAL, [HALF, 2, 3], -1),
        (MAX_PLUS, [-1, 0, 2], -1),
        (VITERBI, [1, HALF, Fraction(1, 3)], -1),
        (BOTTLENECK, [1, 2, 3, 7], -1),
    ],
    ids=lambda value: str(value)[:12],
)
def test_best_words_of_finite_series(semiring, weights, sign):
    for a in automata(semiring, size=6, acyclic=True, weights=weights):
        ranked = sorted(series(a, 6), key=lambda term: (sign * term[1], word_key(term[0])))
        for k in (0, 1, 3, 100):
            best = a.best_words(k)
            if semiring == LOG:
                assert [x for _, x in best] == pytest.approx([x for _, x in ranked[:k]])
                assert all(close(a.weight(word), x) for word, x in best)
            else:
                assert best == ranked[:k]


def test_best_words_of_infinite_series():
    for a in automata(TROPICAL, weights=[2, 3], epsilon=False):
        certain = [term for term in series(a, 6) if term[1] < 18]  # A longer word costs more.
        assert a.best_words(len(certain)) == sorted(certain, key=lambda term: term[1])
    assert parse("(a + b)^40 (a + b)*", BOOLEAN).best_words(1) == [(("a",) * 40, True)]
    coin = parse("((1/2)a + (1/3)b)* + (1/3)b", RATIONAL)
    assert coin.best_words(3) == [((), 1), (("b",), Fraction(2, 3)), (("a",), HALF)]


def test_a_huge_series_is_searched_but_not_listed():
    huge = subsequence_automaton([(range(100), 1), ((7, 9), 2)], COUNTING)
    assert huge.best_words(5) == [((), 3), ((7,), 3), ((9,), 3), ((7, 9), 3), ((0,), 1)]
    assert huge.total_weight() == 2**100 + 8
    with pytest.raises(LimitError, match="would expand"):
        huge.to_polynomial()
    assert len(parse("(a + b)^40 c", COUNTING).truncate(40)) == 0


def build(transitions=(), initial=(0,), final=(0,), semiring=COUNTING):
    return WeightedAutomaton(transitions, semiring, initial=initial, final=final)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: build([(0, "a")]), "a transition is"),
        (lambda: build([(0, "a", 1, -2)]), r"transition \(0, 'a', 1\): -2 is not a weight"),
        (lambda: build([(0, ["a"], 1)]), "letter must be hashable"),
        (lambda: build([([0], "a", 1)]), "state must be hashable"),
        (lambda: build(initial="q0"), "in a collection"),
        (lambda: build(initial=0), "in a collection"),
        (lambda: build(final={0: 0.5}), "final state 0"),
        (lambda: build(semiring="counting"), "expected a semiring"),
        (lambda: build() + build(semiring=BOOLEAN), "different semirings"),
        (lambda: build().hadamard(3), "WeightedAutomaton"),
        (lambda: build().weight([None]), "None"),
        (lambda: build().weight(5), "a word is"),
        (lambda: build().truncate(-1), "max_len"),
        (lambda: build().determinize(max_states=-1), "max_states"),
        (lambda: build([(0, "a", 0)]).to_polynomial(), "truncate"),
        (lambda: build([(0, "a", 0)]).total_weight(), "has_star"),
        (lambda: build(semiring=POWERSET).best_words(1), "ordered numbers"),
        (lambda: parse("a - b", RATIONAL).best_words(1), "negative"),
        (lambda: build([(0, n, n) for n in range(300)]).to_linear(), "entries"),
        (lambda: WeightedAutomaton.from_linear([1], {"a": [[1, 0]]}, [1], COUNTING), "row 0"),
        (lambda: WeightedAutomaton.from_expression("a*"), "Expression"),
        (lambda: WeightedAutomaton.from_polynomial(Polynomial({(None,): 1}, COUNTING)), "None"),
    ],
)
def test_misuse_is_refused(misuse, message):
    with pytest.raises(FiwaError, match=message):
        misuse()


def test_parallel_transitions_add_up_and_zeros_go():
    a = build([(0, "a", 1, 2), (0, "a", 1), (0, "b", 1, 0)], initial=[0, 0], final={1: 1, 0: 0})
    assert (a.transitions, a.initial, a.final) == (((0, "a", 1, 3),), {0: 1}, {1: 1})
    assert a == build([(0, "a", 1, 3)], final=[1]) != build([(0, "a", 1, 2)], final=[1])


def test_an_expression_too_large_to_print_is_refused():
    complete = build([(p, (p, q), q) for p in range(14) for q in range(14)])
    with pytest.raises(LimitError, match="nodes"):
        complete.to_expression()


def test_operations_that_square_the_size_stop(monkeypatch):
    monkeypatch.setattr("automata.core.numbered.MAX_TRANSITIONS", 110)
    monkeypatch.setattr("automata.algorithms.best_words.MAX_LETTERS", 110)
    ten, eleven, twelve = (parse(f"(a^{n})*", COUNTING).minimize() for n in (10, 11, 12))
    assert ten.hadamard(eleven).num_transitions == 110
    chain = [(q, letter, q + 1) for q in range(20) for letter in ("a", None)]
    for operation in (
        lambda: eleven.hadamard(twelve),
        lambda: ten.shuffle(eleven),
        WeightedAutomaton(chain, COUNTING, initial=[0], final=[20]).remove_epsilon,
        lambda: parse("(1a)*", TROPICAL).best_words(10**9),
    ):
        with pytest.raises(LimitError, match="limit of 110"):
            operation()


def test_a_polynomial_is_a_scalar_on_either_side():
    words = PolynomialSemiring(COUNTING)
    a, x = parse("<y>a", words), Polynomial.parse("x", COUNTING)
    assert (str((x * a).weight("a")), str((a * x).weight("a"))) == ("xy", "yx")
    assert (x * parse("a", COUNTING)).weight("xa") == 1  # Here it is a series, not a weight.
