"""Symbolic weights that are 0 for some values, or constant, without looking it."""

import random
from fractions import Fraction

import pytest
import sympy
from sympy import I, cos, exp, log, pi, sin, sqrt

from automata.identities.identity import check_identity
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism
from semiring.instances.numeric import RATIONAL
from semiring.protocol import UndecidedError
from semiring.symbolic.weights import SYMBOLIC
from series.expression import Expression
from tests.automata.samples import random_automaton, series

x, t, n = sympy.Symbol("x"), sympy.Symbol("t", real=True), sympy.Symbol("n", integer=True)
ZERO_PRODUCTS = [
    (abs(t) + t, abs(t) - t),
    (sqrt(x**2) + x, sqrt(x**2) - x),
    (sqrt(x) * sqrt(-x) + I * x, sqrt(x) * sqrt(-x) - I * x),
    (log(t**2) - 2 * log(t), abs(t) + t),
    (1 + (-1) ** n, 1 - (-1) ** n),
    (sin(pi * n / 2), cos(pi * n / 2)),
]


def check(left, right):
    return check_identity(Expression.parse(left, SYMBOLIC), Expression.parse(right, SYMBOLIC))


@pytest.mark.parametrize("divisor", [k for pair in ZERO_PRODUCTS for k in pair], ids=str)
def test_nothing_is_divided_by_a_zero_divisor(divisor):
    with pytest.raises(UndecidedError):
        SYMBOLIC.divide(1, divisor)


@pytest.mark.parametrize(
    "divisor",
    [sqrt(5) - 1, 1 - exp(I * t), sin(x) + x, 1 + sqrt(1 - 4 * x), log(1 + x) + x, 2**n, abs(t)],
    ids=str,
)
def test_other_weights_divide(divisor):
    assert SYMBOLIC.equal(SYMBOLIC.times(divisor, SYMBOLIC.divide(x, divisor)), x)


def test_a_quotient_that_is_written_out_is_read():
    assert SYMBOLIC.parse("1/(x + sqrt(x**2))") == 1 / (x + sqrt(x**2))


def test_a_zero_divisor_proves_nothing():
    assert check("(<sqrt(x^2)-x>a + b)c<sqrt(x^2)+x>d", "0").word == tuple("bcd")
    assert check("(<sqrt(x^2)-x>a + b)c<sqrt(x^2)+x>d", "bc<sqrt(x^2)+x>d").equal is True


def test_identities_with_roots_and_exponentials_are_proved():
    binet = "<1/sqrt(5)>((<(1+sqrt(5))/2>a)* - (<(1-sqrt(5))/2>a)*)"
    assert check(binet, "a(a + aa)*").equal is True
    assert check("(<exp(I*t)>a)*(<exp(-I*t)>a)*", "(<2*cos(t)>a - aa)*").equal is True
    automaton = WeightedAutomaton.from_expression(Expression.parse(f"{binet} - a(a+aa)*", SYMBOLIC))
    assert automaton.reduce().num_states == 0


def test_minimal_forms_keep_a_word_behind_a_zero_divisor():
    moves = [(0, "a", 1, abs(t) + t), (1, "b", 2, abs(t) - t), (1, "c", 2)]
    a = WeightedAutomaton(moves, SYMBOLIC, initial=[0], final=[2])
    assert a.minimize().weight("ac") == abs(t) + t
    for refused in (a.reduce, lambda: a.minimize(push=True)):
        with pytest.raises(UndecidedError, match="cannot divide"):
            refused()


def at(value, automaton):
    """The series where t has a value, worked out in ℚ."""
    number = Homomorphism(SYMBOLIC, RATIONAL, lambda k: Fraction(str(k.subs(t, value))))
    return series(automaton.map(number))


def test_every_answer_holds_on_both_sides_of_the_kink():
    rng, weights, answers, verdicts = random.Random(0), [abs(t) + t, abs(t) - t, 1, t], 0, set()
    for _ in range(20):
        a, b = (
            random_automaton(rng, SYMBOLIC, size=4, acyclic=True, weights=weights) for _ in "ab"
        )
        for operation in (a.determinize, a.minimize, a.push, a.reduce):
            try:
                result = operation()
            except UndecidedError:
                continue
            assert all(at(value, result) == at(value, a) for value in (-3, 5))
            answers += 1
        for other in (a + b, a + (abs(t) - t) * b * (abs(t) + t)):
            verdicts.add(equal := check_identity(a, other).equal)
            assert equal in (None, all(at(value, a) == at(value, other) for value in (-3, 5)))
    assert answers > 40
    assert {True, False} <= verdicts


def test_the_star_of_a_constant_in_disguise_is_that_of_the_constant():
    with pytest.raises(FiwaError, match="the star of 2 diverges"):
        check("(<2*sin(x)^2+2*cos(x)^2>)*", "<-1>")
    assert check("(<sin(x)^2/2+cos(x)^2/2>)*", "2").equal is True
    assert SYMBOLIC.star(sin(x)) == SYMBOLIC.divide(1, 1 - sin(x))
    for partly_constant in (2 * sqrt(x**2) / x, abs(t) - t + 2):
        with pytest.raises(UndecidedError):
            SYMBOLIC.star(partly_constant)


def test_signs_hide_no_divergence_among_irrational_weights():
    moves = [(0, None, 1, sqrt(2) / 2), (1, None, 0, -sqrt(2) / 2), (0, None, 0, sqrt(3) / 2)]
    with pytest.raises(FiwaError, match="no sum"):
        WeightedAutomaton(
            [*moves, (1, None, 1, sympy.Rational(1, 5))], SYMBOLIC, initial=[0], final=[1]
        ).weight("")
