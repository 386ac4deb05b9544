import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa_runtime.errors import FiwaError, LimitError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, COUNTING
from semiring.instances.constructions import MatrixSemiring
from semiring.instances.numeric import INTEGER, RATIONAL
from series.expression import Expression
from series.polynomial import Polynomial
from tests.series.strategies import by_definition, over_semirings, polynomials, trees, words_up_to


@over_semirings
@settings(max_examples=25)
@given(st.data())
def test_coefficients_and_truncation_follow_the_definition(semiring, data):
    expression = Expression(data.draw(trees(semiring)), semiring)
    expected = {w: by_definition(expression._root, w, semiring) for w in words_up_to(3)}
    assert {w: expression.coefficient(w) for w in expected} == expected
    assert expression.truncate(3) == Polynomial(expected, semiring)
    assert Expression.parse(str(expression), semiring).truncate(3) == expression.truncate(3)


@over_semirings
@settings(max_examples=15)
@given(st.data())
def test_operators_agree_with_those_of_polynomials(semiring, data):
    p, q = data.draw(polynomials(semiring)), data.draw(polynomials(semiring))
    e, k = Expression.from_polynomial(p), semiring.samples()[-1]
    assert (q + k * e * q + q * e**2 * k).truncate(6) == q + k * p * q + q * p**2 * k


def test_a_star_with_a_constant_term_that_does_not_commute():
    semiring = MatrixSemiring(RATIONAL, 2)
    e = Expression.parse(
        "<((0, 1/2), (1/3, 0))> + <((1, 2), (0, 1))>a + b<((0, 1), (1, 5))>", semiring
    )
    star = e.star()
    assert star.truncate(3) == (semiring.one + e * star).truncate(3)
    assert all(star.coefficient(word) == weight for word, weight in star.truncate(3))


def test_known_series():
    assert Expression.parse("(a+b)*a(a+b)*", COUNTING).coefficient("ab" * 1000) == 1000
    assert Expression.parse("(a*)^4", COUNTING).coefficient("a" * 50) == math.comb(53, 3)
    assert Expression.parse("(1/2)*", RATIONAL).coefficient("") == Fraction(2)
    a = Expression.parse("a", INTEGER)
    assert str(((1 - a) * a.star() - 1).truncate(9)) == "0"


def test_a_star_that_diverges_is_an_error_only_where_it_diverges():
    assert Expression.parse("a**", BOOLEAN).coefficient("aa") is True
    for use in (lambda e: e.coefficient("a"), lambda e: e.truncate(1), Expression.to_sympy):
        with pytest.raises(FiwaError, match="star of 1"):
            use(Expression.parse("a**", COUNTING))


@pytest.mark.parametrize(
    "text", ["(a + b)*ab", "2a - (1/2)b*", "-a(b - 1)", "a(-2)b", "2·3a", "(ab)* + 0", "(-2)*"]
)
def test_printing_keeps_what_was_written(text):
    assert str(Expression.parse(text, RATIONAL)) == text


def test_equality_compares_how_expressions_are_built():
    a, b = (Expression.parse(letter, COUNTING) for letter in "ab")
    assert {(a + b).star(), Expression.parse("(a+b)*", COUNTING)} == {(1 * a + b + 0 * a).star()}
    assert a + b != b + a
    assert a != Expression.parse("a", INTEGER)


def test_map():
    image = Expression.parse("(2a + 0b)*3", COUNTING).map(Homomorphism(COUNTING, BOOLEAN, bool))
    assert str(image.truncate(2)) == "1 + a + aa"


def test_depth_needs_no_recursion():
    a = deep = Expression.parse("a", COUNTING)
    for _ in range(3000):
        deep = (deep + 1) * a
    assert deep.coefficient("aa") == 1
    assert str(deep.truncate(2)) == "a + aa"
    assert str(deep).count("a") == 3001
    assert deep == deep + 0


def test_sharing_keeps_a_huge_expression_usable():
    huge = Expression.parse("1 + a", COUNTING)
    for _ in range(60):
        huge *= huge
    assert huge.truncate(2).coefficient("aa") == math.comb(2**60, 2)
    assert repr(huge).endswith("…")
    with pytest.raises(LimitError, match="nodes"):
        str(huge)


def test_a_truncation_past_the_limit_is_refused():
    letters = "+".join(f"[{i}]" for i in range(200))
    with pytest.raises(LimitError, match="steps"):
        Expression.parse(f"({letters})*", COUNTING).truncate(9)


@pytest.mark.parametrize("weight", ["1/2", "<1/2>"])
def test_a_star_after_a_weight_is_not_taken_for_either_reading(weight):
    with pytest.raises(FiwaError, match="ambiguous"):
        Expression.parse(f"{weight}*a", RATIONAL)
    star = Expression.parse(f"({weight})*a", RATIONAL)
    assert Expression.parse(str(star), RATIONAL).coefficient("a") == 2
