"""Series whose letters commute, against sorting the words of a truncation."""

import pytest

from fiwa import (
    BOOLEAN,
    COUNTING,
    INTEGER,
    LOG,
    RATIONAL,
    REAL,
    SYMBOLIC,
    TROPICAL,
    Expression,
    FiwaError,
    Polynomial,
    check_identity,
    holds_in,
)
from tests.automata.samples import MATRICES, pairs


def check(left, right, semiring):
    sides = (Expression.parse(text, semiring) for text in (left, right))
    return check_identity(*sides, commuting=True)


def monomials(series, degree):
    return Polynomial([(sorted(w), k) for w, k in series.truncate(degree)], series.semiring)


@pytest.mark.parametrize("semiring", [COUNTING, RATIONAL, BOOLEAN, TROPICAL, MATRICES], ids=str)
def test_the_verdict_is_that_of_the_sorted_words(semiring):
    outcomes = set()
    for a, b in pairs(semiring, 8, size=2, epsilon=False):
        finite = a.truncate(3)
        for left, right in ((a, b), (a * b, b * a), (a * b, a * a), (finite, finite.mirror())):
            verdict = check_identity(left, right, commuting=True, max_states=30)
            degree = 5 if verdict.word is None else len(verdict.word)
            s, t = monomials(left, degree), monomials(right, degree)
            words = [w for w in s.range() | t.range() if s.coefficient(w) != t.coefficient(w)]
            assert verdict.word == min(words, key=lambda w: (len(w), w), default=None)
            if words:
                assert [verdict.left, verdict.right] == [
                    p.coefficient(verdict.word) for p in (s, t)
                ]
            outcomes.add(verdict.equal)
    assert outcomes >= {True, False}
    assert None not in outcomes or not semiring.commutative or semiring.idempotent


def test_the_same_basket():
    assert not holds_in("(1+a)(1+b)", "(1+b)(1+a)")
    verdicts = holds_in("(1+a)(1+b)", "(1+b)(1+a)", commuting=True)
    assert all([*verdicts.values(), verdicts[MATRICES]])
    factors = [f"(1 + [{item}])" for item in range(40)]
    assert holds_in("".join(factors), "".join(reversed(factors)), commuting=True)


def test_stars_are_rational_functions():
    verdicts = holds_in("(a+b)*", "a*b*", commuting=True)
    verdict = verdicts[COUNTING]
    assert (verdict.word, verdict.left, verdict.right) == (("a", "b"), 2, 1)
    assert verdicts[BOOLEAN].equal is not False
    assert check("a*b*", "(a + b - ab)*", INTEGER).equal is True
    late = check("a*b*", "b*a* + b^40a^30", RATIONAL)
    assert (late.word, late.left, late.right) == (tuple("a" * 30 + "b" * 40), 1, 2)


def test_the_naturals_and_the_rationals_mix():
    left, right = Expression.parse("2ab", COUNTING), Expression.parse("(1/2)ba", RATIONAL)
    assert check_identity(left, 4 * right, commuting=True).equal is True
    assert check_identity(left, right, commuting=True).word == ("a", "b")


def test_symbols_and_floats():
    assert check("(1 + <x>a)(1 + <y>b)", "(1 + <y>b)(1 + <x>a)", SYMBOLIC).equal is True
    assert check("0.1ab + 0.2ba", "0.3ab", REAL).equal is True
    assert check("0.1ab + 0.2ba", "0.4ab", REAL).equal is False
    assert check("ab + 0.00000000000000000001ba", "ab", REAL).equal is None
    assert check("0.1ab + 0.2ba", "0.3ab", LOG).equal is None


def test_past_its_budget_the_verdict_is_undecided(monkeypatch):
    monkeypatch.setattr("automata.identities.commuting.MAX_STEPS", 50)
    assert "limit" in check("(a+b+c)^5(d+1)", "d(a+b+c)^5 + (a+b+c)^5", BOOLEAN).reason


def test_a_product_that_needs_order_is_refused():
    for ask in (lambda: holds_in("a:b", "ab", commuting=True), lambda: check("a&a", "a", BOOLEAN)):
        with pytest.raises(FiwaError, match="commuting letters have no"):
            ask()
