import builtins

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, cos, exp, log, pi, sin, sqrt

from fiwa_runtime.errors import FiwaError, LimitError, ParseError
from semiring.protocol import UndecidedError
from semiring.symbolic.weights import SYMBOLIC

x, y = sympy.symbols("x y")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True)
f = sympy.Function("f")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((x + y) ** 2, x**2 + 2 * x * y + y**2),
        (1 / x + 1 / y, (x + y) / (x * y)),
        (sin(2 * x), 2 * sin(x) * cos(x)),
        (sqrt(2) * sqrt(3), sqrt(6)),
        (1 / (1 + sqrt(2)), sqrt(2) - 1),
        (exp(I * x), cos(x) + I * sin(x)),
        (log(6), log(2) + log(3)),
        (f(x) * (1 + y), f(x) + y * f(x)),
    ],
)
def test_equal_weights(left, right):
    assert SYMBOLIC.equal(left, right)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (x, y),
        (x, x + sympy.Rational(1, 10**80)),
        (sqrt(x**2), x),
        (log(x**2), 2 * log(x)),
        (sin(p), p),
        (2**n, n**2),
        (I, 0),
        (exp(pi * sqrt(163)), 262537412640768744),  # They agree to 30 digits.
    ],
)
def test_different_weights(left, right):
    assert not SYMBOLIC.equal(left, right)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (f(x), 0),  # Nothing is known about f.
        (sympy.atan(sympy.Rational(1, 2)) + sympy.atan(sympy.Rational(1, 3)), sympy.zeta(3)),
        (cos(2 * pi / 7) + cos(4 * pi / 7) + cos(6 * pi / 7), -sympy.Rational(1, 2)),  # True.
        (sin(pi * n * (n + 1) / 2), 0),  # True for integers, false for other numbers.
    ],
)
def test_no_verdict_is_given_without_a_proof(left, right):
    with pytest.raises(UndecidedError, match="cannot decide"):
        SYMBOLIC.equal(left, right)
    assert not SYMBOLIC.is_zero(left - right)
    with pytest.raises(UndecidedError):
        SYMBOLIC.divide(1, left - right)


formulas = st.recursive(
    st.sampled_from(["x", "y", "2", "3", "sqrt(2)", "exp(x)"]),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*"), inner),
        st.builds("-({})**2".format, inner),
        st.builds("({})/(x + 7)".format, inner),
    ),
    max_leaves=5,
)


@given(formulas)
def test_formulas_are_read_as_sympy_reads_them(text):
    weight = SYMBOLIC.parse(text)
    assert sympy.cancel(weight - sympy.sympify(text)) == 0
    assert SYMBOLIC.equal(SYMBOLIC.parse(SYMBOLIC.format(weight)), weight)


@pytest.mark.parametrize(
    "text",
    [
        "x^122 + 2^x + log(-2) + tan(I*i)",
        "log(-2)*tan(I*pi)",
        "tan(x + pi/2) + sin(I*x)",
        "+".join(f"tan({i}*x/97 + 1)" for i in range(1, 11)),
    ],
)
def test_functions_that_sympy_turns_into_others(text):
    weight = SYMBOLIC.parse(text)
    assert not SYMBOLIC.is_zero(weight)
    assert not SYMBOLIC.equal(weight, 0)
    assert SYMBOLIC.parse(SYMBOLIC.format(weight)) == weight


def test_a_trigonometric_identity_is_known_to_be_zero():
    assert SYMBOLIC.is_zero(y * (sin(x) ** 2 + cos(x) ** 2 - 1))


def test_any_name_is_written_and_read():
    weight = sum(map(sympy.Symbol, ["n_{ab}", "E", "I", "α", "sin", "lambda", "2", "it's"])) + pi
    assert SYMBOLIC.parse(SYMBOLIC.format(weight)) == weight


def test_text_is_never_run(monkeypatch, tmp_path):
    marker = tmp_path / "marker"
    code = f"open({str(marker)!r}, 'w')"
    for use in (SYMBOLIC.parse, SYMBOLIC.coerce, SYMBOLIC.is_zero, SYMBOLIC.negate):
        with pytest.raises(FiwaError):
            use(code)
    assert not marker.exists()
    monkeypatch.setattr(builtins, "eval", None)
    assert SYMBOLIC.parse("0.1*x^2/(1 - y)") == -(x**2) / (10 * y - 10)


@pytest.mark.parametrize(
    "text", ["()", "2x", "x +", "x.y", "f(x)", "1/0", "0^-1", "log(0)", "x^2^2"]
)
def test_malformed_formulas(text):
    with pytest.raises(ParseError, match="at character"):
        SYMBOLIC.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "9^99999",
        "((9^999)^999)^999",
        "(a + b + c + d)^500",
        "(a + b + c + d)^(999/2)",
        "2^(x + 999999)",
        "exp(exp(exp(9)))",
        "exp(99999999*x)",
        "(a^900*b^900*c^900 + 1)/(a + b + c)",
        "+".join(f"1/(a{i} + b{i})" for i in range(30)),
        "(" * 200 + "x" + ")" * 200,
    ],
    ids=lambda text: text[:30],
)
def test_formulas_past_a_limit(text):
    with pytest.raises(LimitError):
        SYMBOLIC.parse(text)
