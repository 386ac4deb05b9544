"""Equivalence, counterexamples and `check_identity`."""

import random
from fractions import Fraction
from itertools import combinations

import pytest
import sympy

from automata.equivalence.bisimulate import bisimilar
from automata.equivalence.compare import compare
from automata.identities.identity import check_identity
from automata.linear import modular
from automata.pwa.paper import subsequence_automaton
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL
from semiring.instances.constructions import EXPECTATION, ExpectationSemiring, ProductSemiring
from semiring.instances.numeric import INTEGER, LOG, RATIONAL, REAL, VITERBI, IntegersMod
from semiring.instances.provenance import PROVENANCE
from semiring.protocol import UndecidedError
from semiring.symbolic.weights import SYMBOLIC
from series.expression import Expression
from series.polynomial import Polynomial
from series.words import word_key
from tests.automata.samples import WEIGHTS, automata, pairs, parse, random_automaton, series

MORE = [INTEGER, IntegersMod(5), IntegersMod(6), BOTTLENECK, VITERBI, PROVENANCE]
MORE += [ExpectationSemiring(RATIONAL), ProductSemiring(COUNTING, TROPICAL)]


def first_difference(a, b, depth):
    s, t = series(a, depth), series(b, depth)
    different = (w for w in s.range() | t.range() if s.coefficient(w) != t.coefficient(w))
    return min(different, key=word_key, default=None)


@pytest.mark.parametrize("semiring", [*WEIGHTS, *MORE], ids=str)
def test_the_counterexample_is_the_first_word_that_differs(semiring):
    lengths = set()
    for a, b in pairs(semiring, 12, size=3):
        for other in (b, a + parse("ab", semiring) * b):
            try:
                word = a.counterexample(other, max_states=200)
            except UndecidedError:
                assert "Tropical" in str(semiring) or semiring == VITERBI
                word = None
            assert word == first_difference(a, other, 4 if word is None else len(word))
            lengths.add(word if word is None else len(word))
    assert {None, 0, 2} <= lengths


@pytest.mark.parametrize("semiring", [*WEIGHTS, *MORE, REAL, LOG, EXPECTATION], ids=str)
def test_other_forms_of_a_series_are_equivalent(semiring):
    for a in automata(semiring, 8, size=5, acyclic=True):
        assert a.equivalent(a.minimize())
        assert a.equivalent(WeightedAutomaton.from_polynomial(series(a)))
    for a, b in pairs(semiring, 5, size=3):
        assert (a + b).equivalent(b + a)
        assert (a * (a + b)).equivalent(a * a + a * b, max_states=300)


def chain(length, weight):
    return WeightedAutomaton.from_polynomial(Polynomial({"a" * length: weight}, RATIONAL))


def test_a_late_difference_is_found():
    for semiring in (COUNTING, BOOLEAN, TROPICAL, REAL):
        star = parse("a*", semiring)
        assert star.counterexample(star + parse("a^60 b", semiring)) == ("a",) * 60 + ("b",)


def test_no_prime_hides_a_difference():
    primes = modular.primes()
    hidden = next(primes) * next(primes)
    large = parse("(a + b)^20", RATIONAL)
    assert large.counterexample(large + chain(3, hidden)) == ("a",) * 3
    assert large.counterexample(large + chain(3, hidden) + chain(5, 1)) == ("a",) * 3


def test_large_automata_over_the_rationals():
    a = random_automaton(random.Random(11), RATIONAL, size=120, epsilon=False)
    a = WeightedAutomaton(a.transitions, RATIONAL, initial=range(10), final=range(0, 120, 3))
    assert a.trim().num_states > 50
    assert a.equivalent(a.mirror().reduce().mirror())
    assert a.counterexample(a + chain(9, Fraction(1, 10**30))) == ("a",) * 9


@pytest.mark.parametrize("semiring", [REAL, LOG], ids=str)
def test_floats_are_compared_up_to_rounding(semiring):
    a = parse("(0.3a + 0.7b 0.11a)* (0.2a)^30", semiring)
    assert a.equivalent(parse("(0.3a)* (0.7b 0.11a (0.3a)*)* (0.2a)^30", semiring))
    assert len(a.counterexample(parse("(0.3a + 0.7b 0.110001a)* (0.2a)^30", semiring))) == 32


def check(left, right, semiring, **options):
    left, right = (Expression.parse(text, semiring) for text in (left, right))
    return check_identity(left, right, **options)


@pytest.mark.parametrize("semiring", [COUNTING, BOOLEAN, TROPICAL, RATIONAL, SYMBOLIC], ids=str)
def test_the_classical_identities(semiring):
    assert check("(a + b)*", "a*(ba*)*", semiring).equal is True
    assert check("a(ba)*", "(ab)*a", semiring).equal is True
    assert check("a*a*", "a*", semiring).equal is semiring.idempotent
    verdict = check("(a + b)*", "a*b*", semiring)
    assert not verdict
    assert (verdict.word, verdict.left, verdict.right) == (("b", "a"), semiring.one, semiring.zero)


@pytest.mark.parametrize("semiring", [SYMBOLIC, PROVENANCE], ids=str)
def test_symbolic_coefficients(semiring):
    assert check("(<x>a + <y>a)*", "(<x>a)*(<y>a(<x>a)*)*", semiring).equal is True
    assert check("(<x>a)*(<y>a)*", "(<y>a)*(<x>a)*", semiring).equal is True
    verdict = check("(<x>a)*(<y>a)*", "(<x + y>a)*", semiring)
    assert (verdict.equal, verdict.word) == (False, ("a", "a"))
    assert verdict.left == semiring.parse("x^2 + x*y + y^2")


@pytest.mark.parametrize("semiring", [SYMBOLIC, TROPICAL], ids=str)
def test_a_complete_automaton_equals_its_expression(semiring):
    weights = iter(sympy.symbols("x:18") if semiring == SYMBOLIC else range(18))
    moves = [(p, a, q, next(weights)) for p in range(3) for q in range(3) for a in "ab"]
    a = WeightedAutomaton(moves, semiring, initial=[0], final=[2])
    assert check_identity(a, a.to_expression(), max_states=1).equal is True


def test_a_common_quotient_is_never_claimed_for_different_series():
    rng, proved = random.Random(0), 0
    for _ in range(600):
        a, b = (random_automaton(rng, BOOLEAN, size=2, epsilon=False) for _ in "ab")
        if bisimilar(a._wfa, b._wfa):
            assert series(a, 5) == series(b, 5)
            proved += 1
    assert proved > 10


def test_the_generic_dataset():
    itemsets = [t for n in range(5) for t in combinations("abcd", n)]
    counts = dict(zip(itemsets, sympy.symbols("n:16"), strict=True))
    supports = [(w, n) for t, n in counts.items() for w in itemsets if set(w) <= set(t)]
    automaton = subsequence_automaton(counts.items(), SYMBOLIC)
    assert check_identity(automaton, Polynomial(supports, SYMBOLIC)).equal is True
    assert check_identity(automaton, Polynomial(supports[:-2], SYMBOLIC)).word == tuple("bcd")


def test_weights_beyond_rational_functions():
    x, f = sympy.Symbol("x"), sympy.Function("f")
    a = Expression.parse("a", SYMBOLIC)

    def against_one(weight):
        return check_identity((a * weight).star(), a.star()).equal

    assert against_one(sympy.sin(x) ** 2 + sympy.cos(x) ** 2) is True
    assert against_one(sympy.sin(x)) is False
    assert against_one(f(x)) is None
    disguised = a * (sympy.sin(x) ** 2 + sympy.cos(x) ** 2 - 1)
    assert check_identity(disguised.star(), a**0).equal is True
    assert WeightedAutomaton.from_expression(disguised + disguised).reduce().num_states == 0


def test_agreement_on_the_words_tried_is_not_a_proof():
    left, right = "(1a + 2b)* + (2a + 1b)*", "(1a + 2b)* + (2a + 1b)* + (2a + 2b)*"
    verdict = check(left, right, TROPICAL, max_states=50)
    assert verdict.equal is None
    assert "max_states=50 " in verdict.reason
    with pytest.raises(UndecidedError):
        bool(verdict)
    late = check("(1a)*", "(1a)* + 70a*", TROPICAL, max_states=20)
    assert late.equal is None
    assert check("(1a)*", "(1a)* + 70a*", TROPICAL).word == ("a",) * 71


def test_rounding_is_neither_proof_nor_refutation():
    assert check("0.1a + 0.2a", "0.3a", REAL).equal is True  # In decimals, as written.
    assert check("0.1a 0.2b", "0.3ab", TROPICAL).equal is True
    assert check("a + 0.00000000000000000001a", "a", REAL).equal is None
    assert check("0.1a 0.2b", "0.3ab", LOG).equal is None
    assert check("0.1a", "0.1a", LOG).equal is True
    assert check("0.1a", "0.2a", LOG).word == ("a",)


def test_misuse_is_refused():
    a = Polynomial.parse("a", COUNTING)
    with pytest.raises(FiwaError, match="not list"):
        check_identity(a, ["a"])
    with pytest.raises(FiwaError, match="different semirings"):
        check_identity(a, parse("a", BOOLEAN))


def test_symbolic_work_past_its_budget_refutes_but_never_proves(monkeypatch):
    monkeypatch.setattr("automata.core.formal.MAX_STEPS", 10_000)
    body = "(<u>a + <v>ab + <x>ba + <y>b + <z>aa)"
    left = Expression.parse(f"{body}*", SYMBOLIC)
    wrong = Expression.parse(f"(1 + {body})({body}{body})* + <1/x>aaaaabbbbb", SYMBOLIC)
    verdict = check_identity(left, wrong)
    assert (verdict.equal, "".join(verdict.word)) == (False, "aaaaabbbbb")
    assert verdict.left == left.coefficient(verdict.word)
    assert sympy.cancel(verdict.right - verdict.left) == 1 / sympy.Symbol("x")
    assert "not ruled out" in verdict.reason
    for factor, count in (("(<x{}>a)*", 8), ("(<x{0} + y{0}>+a)", 20)):
        factors = [factor.format(n) for n in range(count)]
        sides = (Expression.parse("".join(f), SYMBOLIC) for f in (factors, factors[::-1]))
        assert check_identity(*sides).equal is None


def test_a_symbolic_star_of_a_number_must_converge():
    half, two = (Expression.parse(f"({k} + <x>a)*", SYMBOLIC) for k in ("1/2", "2"))
    assert check_identity(half, Expression.parse("2(<2*x>a)*", SYMBOLIC))
    with pytest.raises(FiwaError, match="diverges in Symbolic"):
        check_identity(two, half)


def test_a_long_sum_of_terms_that_end_alike_is_proved_on_a_small_automaton(monkeypatch):
    """Chen, Fox and Lyndon: counts of subwords multiply as the words infiltrate."""

    def count(word):
        return Expression.parse("(a + b)*".join(["", *word, ""]), COUNTING)

    def measured(left, right, max_states):
        sizes.append(len(right))
        return compare(left, right, max_states)

    sizes = []
    monkeypatch.setattr("automata.identities.identity.compare", measured)
    u, v = Polynomial.parse("ababa", COUNTING), Polynomial.parse("babba", COUNTING)
    first, *rest = (k * count(word) for word, k in u.infiltration(v))
    product = count("ababa").hadamard(count("babba"))
    assert check_identity(product, sum(rest, first)).equal is True
    assert check_identity(product, sum(rest[:-1], first)).equal is False
    assert max(sizes) < 400  # The standard automaton has over 2,000 states.


def test_the_letter_none_is_not_taken_for_epsilon():
    none = Expression.from_polynomial(Polynomial({(None,): 1}, COUNTING))
    with pytest.raises(FiwaError, match="None"):
        check_identity(none, none**0)


def test_an_automaton_is_compared_with_any_form_of_series():
    automaton = parse("(2a + b)*", COUNTING)
    assert automaton.equivalent(Expression.parse("(2a)*(b(2a)*)*", COUNTING))
    assert automaton.counterexample(Polynomial.parse("1 + 2a", COUNTING)) == ("b",)
    with pytest.raises(FiwaError, match="a polynomial, an expression or an automaton, not str"):
        automaton.equivalent("(2a + b)*")
