"""Rounding neither proves nor refutes, and underflow ends no search."""

import math
import random
from fractions import Fraction

import pytest

from automata.identities.identity import check_identity
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError, LimitError
from semiring.instances.basic import TROPICAL
from semiring.instances.constructions import EXPECTATION, MatrixSemiring, ProductSemiring
from semiring.instances.numeric import LOG, MAX_PLUS, RATIONAL, REAL, VITERBI
from semiring.protocol import Semiring, UndecidedError
from series.expression import Expression
from series.polynomial_semiring import PolynomialSemiring
from tests.automata.samples import automata, parse, random_automaton


def check(left, right, semiring):
    return check_identity(Expression.parse(left, semiring), Expression.parse(right, semiring))


@pytest.mark.parametrize(
    ("left", "right", "semiring", "equal"),
    [
        ("(1-0.9-0.1)a + b", "b", REAL, True),
        ("(0.99999999)*", "100000000", REAL, True),
        ("(<1e20> + 1 - <1e20>)a", "a", REAL, True),
        ("<1e-200><1e-200><1e200>a", "<1e-200>a", REAL, True),
        ("<1e20><1.5><-1e20>a", "1.5a", TROPICAL, True),
        ("(<(1e20, 1)> + <(1, 0)> - <(1e20, 0)>)a", "<(1, 1)>a", EXPECTATION, True),
        (
            "(<(1e20, 1)> + <(1, 2)> + <(-1e20, 3)>)a",
            "<(1, 1)>a",
            ProductSemiring(REAL, TROPICAL),
            True,
        ),
        (f"(<{10**20}x> + <x> - <{10**20}x>)a", "<x>a", PolynomialSemiring(REAL), True),
        ("<1e20><1.5><-1e20>a", "1.5a", LOG, None),
        ("<1e20>a - <1e20>a + a", "5a", REAL, None),
        ("<1e10>a - <1e10>a + a", "5a", REAL, False),
        ("(0.99999999)*", "200000000", REAL, False),
        ("<1e-200><1e-200>a", "0", REAL, False),
        ("<2x>a", "<3x>a", PolynomialSemiring(REAL), False),
        ("<((1, 2), (0, 1))>a", "<((1, 2), (0.5, 1))>a", MatrixSemiring(REAL, 2), False),
    ],
)
def test_verdicts_on_floats(left, right, semiring, equal):
    assert check(left, right, semiring).equal is equal


def test_a_refutation_passes_over_a_word_that_only_rounding_sets_apart():
    assert check("(1-0.9-0.1)a + b", "2b", REAL).word == ("b",)


def test_a_users_floats_refute_only_where_nothing_cancels():
    class Positive(Semiring):
        zero, one, exact = 0.0, 1.0, False

        def plus(self, x, y):
            return x + y

        def times(self, x, y):
            return x * y

    class Signed(Positive):
        has_negation = True

    class Undeclared(Positive):
        zero, one, exact = 0, 1, True

    assert check("a", "(<1e20> + <1.0> + <-1e20> + 1)a", Undeclared()).equal is None
    assert check("2a", "3a", Positive()).equal is False
    assert check("(<1e20> + <1.0> + <-1e20>)a", "a", Signed()).equal is None


def test_large_terms_that_cancel_hide_no_difference():
    assert not parse("<1e10>a-<1e10>a+a", REAL).equivalent(parse("5a", REAL))
    assert parse("<1e10>a-<1e10>a+a", REAL).equivalent(parse("a", REAL))
    with pytest.raises(UndecidedError, match="on a, "):
        parse("<1e20>a-<1e20>a+a", REAL).equivalent(parse("5a", REAL))


@pytest.mark.parametrize(
    ("left", "extra", "semiring"),
    [("a*", "<1e-13>(2a)*", REAL), ("(0.5a)*", "<1e-13>(0.6a)*", REAL), ("(1a)*", "40a*", LOG)],
)
def test_a_small_difference_that_grows_is_found(left, extra, semiring):
    a, b = parse(left, semiring), parse(f"{left} + {extra}", semiring)
    word = a.counterexample(b)
    assert not math.isclose(a.weight(word), b.weight(word), rel_tol=1e-9)


@pytest.mark.parametrize("slower", [1, 0.2])
def test_rounding_adds_up_along_a_long_word(slower):
    moves = [(0, "a", 0, 2), (0, "a", 0, 1), (0, "a", 0, 1), (0, "a", 1, 0), (1, "a", 1, slower)]
    a = WeightedAutomaton(moves, LOG, initial={0: 1, 1: 1}, final={0: 0.5, 1: 1})
    assert a.equivalent(a.minimize())
    assert check_identity(a, a.minimize()).equal is None


def test_a_star_near_its_limit_magnifies_rounding():
    a = WeightedAutomaton([(0, None, 0, 0.99999999), (0, "a", 1)], REAL, initial=[0], final=[1])
    assert a.equivalent(a.remove_epsilon())
    assert check_identity(a, a.remove_epsilon()).equal is None


def test_a_one_that_was_rounded_down_has_no_star():
    with pytest.raises(FiwaError, match="diverges"):
        parse("(0.7a + 0.2b + 0.1c)*", REAL).total_weight()
    with pytest.raises(FiwaError, match="diverges"):
        LOG.star(1e-16)


DECIMALS = {
    REAL: [0.1, 0.2, -0.3, 0.7, 1.0, -1.0],
    VITERBI: [0.1, 0.3, 0.7, 1.0],
    TROPICAL: [0.1, 0.2, 0.3, 1e8 + 0.1, -1e8],
    MAX_PLUS: [0.1, 0.2, -0.3, 1e9 + 0.7],
    LOG: [0.1, 0.2, 1.3, -0.4],
}


@pytest.mark.parametrize("semiring", DECIMALS, ids=str)
def test_no_other_form_of_a_series_is_refuted(semiring):
    compared = 0
    for a in automata(semiring, 20, size=3, weights=DECIMALS[semiring]):
        forms = [a.remove_epsilon(), *([a.reduce()] if semiring == REAL else [])]
        try:
            forms.append(a.minimize(max_states=40))
        except LimitError:
            assert a.trim().num_transitions > 1
        for form in forms:
            verdict = check_identity(a, form, max_states=100)
            assert verdict.equal is not False, (a.transitions, verdict)
            compared += verdict.equal or "up to rounding" in verdict.reason
    assert compared > 25


def exactly(a):
    initial, final = ({q: Fraction(str(k)) for q, k in v.items()} for v in (a.initial, a.final))
    moves = [(p, letter, q, Fraction(str(k))) for p, letter, q, k in a.transitions]
    return WeightedAutomaton(moves, RATIONAL, initial=initial, final=final)


def test_verdicts_on_decimals_are_those_of_exact_arithmetic():
    rng, seen = random.Random(0), set()
    for _ in range(60):
        a, b, c = (random_automaton(rng, REAL, size=2, weights=DECIMALS[REAL]) for _ in "abc")
        large = rng.choice([1, 1e4, 1e8]) * c
        left, right = large + a - large, rng.choice([a, b, a + b * c])
        word = exactly(left).counterexample(exactly(right))
        verdict = check_identity(left, right)
        assert (verdict.equal is True) == (word is None)
        if verdict.equal is False:
            assert exactly(left).weight(verdict.word) != exactly(right).weight(verdict.word)
        seen.add(verdict.equal)
    assert {True, False} <= seen


@pytest.mark.parametrize(
    ("text", "semiring"),
    [
        ("(0.5a)*b + (0.25a)*c", REAL),
        ("(0.5a)*b + (0.25a)*c", VITERBI),
        ("(2a)*b - a*c", REAL),
        ("(<1e-200>a)*b + a*c", REAL),
        ("(<(0.5, 0)>a)*b + (<(0.25, 0)>a)*c", EXPECTATION),
        ("(<(2, 0)>a)*b + (<(4, 0)>a)*c", EXPECTATION),
    ],
)
def test_determinization_does_not_end_by_leaving_the_range_of_floats(text, semiring):
    for operation in (WeightedAutomaton.determinize, WeightedAutomaton.minimize):
        with pytest.raises(LimitError, match="does not seem to end"):
            operation(parse(text, semiring))


def test_a_branch_that_fades_for_good_is_dropped():
    a = parse("(0.5a)*b + a*(b + c)", VITERBI).determinize()
    assert [a.weight("a" * n + end) for n in (3, 3000) for end in "bc"] == [1] * 4


def test_underflow_proves_no_equivalence():
    a = parse("a*b + (0.5a)*c", VITERBI)
    with pytest.raises(UndecidedError, match="range of floats"):
        a.equivalent(a + parse("(0.25a)*c", VITERBI))


def test_underflow_does_not_make_a_series_finite():
    with pytest.raises(FiwaError, match="round a cycle"):
        parse("(<1e-200>a)*", REAL).to_polynomial()
    nilpotent = WeightedAutomaton.from_linear([1, 0], {"a": [[1, 1], [-1, -1]]}, [1, 0], REAL)
    assert str(nilpotent.to_polynomial()) == "1 + a"


@pytest.mark.parametrize("step", [1e-200, 1e200])
def test_pushing_loses_no_word_to_the_range_of_floats(step):
    moves = [(0, "a", 1, step), (1, "a", 2, step)]
    a = WeightedAutomaton(moves, REAL, initial={0: 1 / step}, final=[2])
    assert math.isclose(a.minimize().weight("aa"), step)
    with pytest.raises(LimitError, match="range of floats"):
        a.push()
