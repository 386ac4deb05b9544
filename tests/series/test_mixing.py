"""Series of different kinds in one operation, and series in the place of letters."""

import operator
from itertools import permutations

import pytest

from fiwa import (
    BOOLEAN,
    COUNTING,
    INTEGER,
    RATIONAL,
    Expression,
    FiwaError,
    Polynomial,
    PolynomialSemiring,
    WeightedAutomaton,
)

KINDS = [lambda p: p, Expression.from_polynomial, WeightedAutomaton.from_polynomial]
PAIRS = list(permutations(KINDS, 2))
OPERATIONS = [operator.add, operator.sub, operator.mul]
OPERATIONS += [
    lambda s, t, name=name: getattr(s, name)(t) for name in ("hadamard", "shuffle", "infiltration")
]


def polynomial(text, semiring=INTEGER):
    return Polynomial.parse(text, semiring)


@pytest.mark.parametrize(("left", "right"), PAIRS)
def test_kinds_mix_and_give_the_richer_one(left, right):
    s, t = polynomial("2 + ab - 3b"), polynomial("b + 2ab + ba")
    richer = type(max(left, right, key=KINDS.index)(s))
    for operation in OPERATIONS:
        result = operation(left(s), right(t))
        assert (type(result), result.truncate(4)) == (richer, operation(s, t))
        with pytest.raises(FiwaError, match="different semirings"):
            operation(left(s), right(polynomial("a", RATIONAL)))


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_polynomial_that_is_a_weight_stays_one(kind):
    words = PolynomialSemiring(INTEGER)
    product = polynomial("x") * kind(polynomial("<y>a", words))
    assert product.truncate(1) == polynomial("<xy>a", words)


@pytest.mark.parametrize("inner", KINDS)
@pytest.mark.parametrize("outer", KINDS[:2])
def test_all_letters_are_substituted_at_once(outer, inner):
    values = {"x": inner(polynomial("y - 1")), "y": polynomial("xx"), "z": 3, "w": 0}
    result = outer(polynomial("5 + 2xyx + za + wa")).substitute(values)
    assert result.truncate(9) == polynomial("5 + 2(y - 1)xx(y - 1) + 3a")
    assert isinstance(result, Polynomial) == (outer is inner is KINDS[0])


def test_a_substitution_goes_under_stars_and_shuffles():
    result = Expression.parse("x* + x:y", COUNTING).substitute({"x": polynomial("ab", COUNTING)})
    assert result.truncate(4) == polynomial("1 + ab + abab + aby + ayb + yab", COUNTING)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_wrong_substitution_is_refused(kind):
    wrong = {
        "dict of letters": [("x", 1)],
        "not a series": {polynomial("x"): 1},
        "different semirings": {"x": polynomial("a", BOOLEAN)},
        "not a weight": {"x": ["a", "b"]},
    }
    for message, values in wrong.items():
        with pytest.raises(FiwaError, match=message):
            kind(polynomial("x")).substitute(values)
