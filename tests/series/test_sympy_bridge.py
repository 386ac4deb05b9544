import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa_runtime.errors import FiwaError, LimitError, PropertyError
from semiring.instances.basic import COUNTING, TROPICAL
from semiring.instances.numeric import INTEGER, RATIONAL, REAL
from semiring.instances.provenance import PROVENANCE
from semiring.symbolic.weights import SYMBOLIC
from series.expression import Expression
from series.polynomial import Polynomial
from tests.series.strategies import polynomials, trees

a, b = sympy.symbols("a b", commutative=False)
x = sympy.Symbol("x")


@pytest.mark.parametrize("semiring", [COUNTING, RATIONAL, PROVENANCE, SYMBOLIC], ids=repr)
@settings(max_examples=15)
@given(st.data())
def test_products_agree_with_sympy(semiring, data):
    p, q = data.draw(polynomials(semiring)), data.draw(polynomials(semiring))
    theirs = p.to_sympy() * q.to_sympy() + q.to_sympy()
    assert sympy.expand((p * q + q).to_sympy() - theirs) == 0
    assert Polynomial.from_sympy(theirs, semiring) == p * q + q


@pytest.mark.parametrize("semiring", [COUNTING, RATIONAL], ids=repr)
@given(st.data())
def test_expressions_go_there_and_back(semiring, data):
    e = Expression(data.draw(trees(semiring)), semiring)
    assert Expression.from_sympy(e.to_sympy(), semiring).truncate(4) == e.truncate(4)


def test_letters_that_print_alike_stay_apart():
    p = Polynomial({(1, "1", "[1]", "'1'", "whole milk", (1, 2)): 0.1}, REAL)
    assert len(p.to_sympy().free_symbols) == 6
    assert Polynomial.from_sympy(p.to_sympy(), REAL) == p


def test_an_inverse_is_a_star():
    assert Expression.parse("(ab)*", COUNTING).to_sympy() == (1 - a * b) ** -1
    series = Expression.from_sympy((x - a) ** -2, SYMBOLIC)
    assert (
        series.coefficient("aaa")
        == sympy.diff(1 / (x - sympy.Symbol("t")) ** 2, "t", 3).subs("t", 0) / 6
    )


@pytest.mark.parametrize(
    ("expression", "semiring", "error", "message"),
    [
        (x * a, INTEGER, FiwaError, "commutative=False"),
        (a - b, COUNTING, FiwaError, "-1 is not a weight"),
        (1 / (1 - a), RATIONAL, FiwaError, "not a polynomial"),
        (sympy.sin(a), SYMBOLIC, FiwaError, "not a polynomial"),
        ("a + b", COUNTING, FiwaError, "expected a sympy expression"),
        (a, TROPICAL, PropertyError, "not those of Tropical"),
        ((a + b) ** 60, COUNTING, LimitError, "steps"),
        (a**10**9, COUNTING, LimitError, "nodes"),
    ],
)
def test_what_does_not_convert_is_refused(expression, semiring, error, message):
    with pytest.raises(error, match=message):
        Polynomial.from_sympy(expression, semiring)
