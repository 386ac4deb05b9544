from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa_runtime.errors import FiwaError, LimitError, ParseError
from semiring.instances.basic import COUNTING, TROPICAL, Counting, Powerset
from semiring.instances.numeric import INTEGER, RATIONAL, REAL
from semiring.instances.provenance import PROVENANCE
from semiring.protocol import Semiring
from semiring.symbolic.weights import SYMBOLIC
from series.expression import Expression
from series.itemsets import subsequence_polynomial
from series.polynomial import Polynomial
from series.polynomial_semiring import PolynomialSemiring
from tests.semiring.instances import ALL, MATRICES, WORDS
from tests.series.strategies import polynomials

letters = st.recursive(
    st.text("ab1 ε∅'\"\\<>[],\né", max_size=3) | st.integers() | st.sampled_from([0.5, None]),
    lambda inner: st.tuples(inner) | st.tuples(inner, inner) | st.frozensets(inner, max_size=2),
    max_leaves=3,
)


@pytest.mark.parametrize("semiring", ALL, ids=repr)
@settings(max_examples=10)
@given(st.data())
def test_any_polynomial_is_read_back(semiring, data):
    p = data.draw(polynomials(semiring, st.lists(letters, max_size=3)))
    assert Polynomial.parse(str(p), semiring) == p
    assert Polynomial.parse(str(Expression.from_polynomial(p)), semiring) == p


@pytest.mark.parametrize(
    ("terms", "semiring", "text"),
    [
        ({}, COUNTING, "0"),
        ({}, TROPICAL, "∅"),
        ({"": 0, "a": 1, "b": 0, "c": -2}, TROPICAL, "ε + 1a + b + <-2>c"),
        ({"": Fraction(1, 2), "a": -1, "b": Fraction(-2, 3)}, RATIONAL, "1/2 - a - (2/3)b"),
        ({"e": 2.0, "ee": 1e-7}, REAL, "2e + <1e-07>ee"),
        ({("milk", 1, "1", "ε"): 2}, COUNTING, "2'milk'[1]'1''ε'"),
        ({"a": {2, 1}}, Powerset(range(3)), "<{1, 2}>a"),
    ],
)
def test_how_terms_are_written(terms, semiring, text):
    assert repr(Polynomial(terms, semiring)) == text
    assert Polynomial.parse(text, semiring) == Polynomial(terms, semiring)


class Strings(Semiring):
    """Finite languages, with every default kept."""

    zero, one = frozenset(), frozenset({""})

    def plus(self, x, y):
        return x | y

    def times(self, x, y):
        return frozenset(u + v for u in x for v in y)


@pytest.mark.parametrize("semiring", [Powerset("xy"), MATRICES, Strings()], ids=repr)
def test_0_and_1_are_the_semirings_own_where_weights_are_not_numbers(semiring):
    expected = subsequence_polynomial([("ab", semiring.one)], semiring)
    assert Polynomial.parse("(a+1)(b+1) + 0c", semiring) == expected
    with pytest.raises(ParseError):
        Polynomial.parse("2a", semiring)


def test_the_default_text_of_a_weight_is_read_back():
    p = Polynomial({"a": frozenset({"<x>", "y, z"})}, Strings())
    assert Polynomial.parse(str(p), Strings()) == p


def test_a_negative_term_may_follow_a_plus():
    assert str(Polynomial.parse("a + -2b − c", INTEGER)) == "a - 2b - c"


def test_a_long_expanded_text_is_read():
    p = subsequence_polynomial([(range(11), 3)], COUNTING)
    assert Polynomial.parse(str(p), COUNTING) == p


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("a +", "found the end"),
        ("(a + b", r"expected '\)'"),
        ("a) + b", "character 2"),
        ("a + + b", "character 5"),
        ("2*a", "is the star"),
        ("a - b", "no subtraction"),
        ("'milk", "never closed"),
        ("a<2", "never closed"),
        ("a^b", "exponent"),
        ("a^²", "exponent"),
        ("1/0", "by zero"),
        ("b + 0.5a", "not a weight of Counting.*character 5"),
        ("[milk]", "not a number"),
        ("a1 + a2", "quotes"),
        ("1e-3a", "ambiguous"),
        ("1 000a", "ambiguous"),
        ("a**2", "a power as a"),
        (None, "expected text"),
    ],
)
def test_errors_name_the_cause_and_the_place(text, message):
    with pytest.raises(ParseError, match=message):
        Polynomial.parse(text, COUNTING)


@pytest.mark.parametrize(
    ("text", "semiring"),
    [
        ("(" * 5000 + "a" + ")" * 5000, COUNTING),
        ("[" + "(" * 5000 + ")" * 5000 + "]", COUNTING),
        ("9" * 5000, COUNTING),
        ("<1e999999999>", RATIONAL),
        ("a^" + "9" * 50, COUNTING),
        ("((a^99)^99)^99", COUNTING),
        ("a^99999" * 2, COUNTING),
        ("(a+b)^50", INTEGER),
        ("(a+b)" * 50, INTEGER),
        ("(a+1rrr(a+b)^077xzb+1)^2", PROVENANCE),
        ("9" * 3000 + "^9999", COUNTING),
        ("<x + y>^50", WORDS),
        ("9" * 308 + "^9 <0.5>", TROPICAL),
        ("<s + t + u + v>^500", PROVENANCE),
        ("<w + x + y + z>^500", SYMBOLIC),
    ],
    ids=lambda value: str(value)[:20],
)
def test_nesting_and_expansion_past_a_limit_are_refused(text, semiring):
    with pytest.raises(LimitError):
        Polynomial.parse(text, semiring)


def test_a_high_power_takes_few_products():
    products = []

    class Watched(Counting):
        def times(self, x, y):
            products.append((x, y))
            return x * y

    assert Polynomial.parse("2^99991", Watched()).coefficient("") == 2**99991
    assert len(products) < 40


def test_a_float_that_overflows_is_refused():
    with pytest.raises(FiwaError, match="not a weight"):
        Polynomial.parse("(a+19^99901)b", REAL)


def test_latex_escapes_names():
    p = Polynomial({("50%_$", "a", 7): Fraction(-1, 2)}, RATIONAL)
    name = r"\,\underline{\text{50}\%\_\$}\,"
    assert p._repr_latex_() == r"$-{\textstyle\frac{1}{2}}" + name + r"a[\text{7}]$"
    assert Expression.parse("(a + ε)*", TROPICAL)._repr_latex_() == r"$(a + \varepsilon )^{*}$"
    assert "x^{2}" in Polynomial({"a": sympy.Symbol("x") ** 2}, SYMBOLIC)._repr_latex_()


def test_large_polynomials_are_cut_short_except_by_str():
    p = subsequence_polynomial([("abcdefghijkl", 1)], COUNTING)
    assert str(p).count("+") == 4095
    assert repr(p) == " + ".join(str(p).split(" + ")[:100]) + " + … (3,996 more)"
    assert "3,996 more" in p._repr_latex_()
    long = Polynomial({"a" * 10**5: 10**3000, ("b" * 10**5,): 1}, COUNTING)
    assert max(len(repr(long)), len(long._repr_latex_())) < 1000


@given(
    st.text(st.characters(exclude_categories=()) | st.sampled_from("\\nx1b'<\n\x1b"), max_size=6)
)
def test_any_item_is_written_printably_and_read_back(item):
    inner = Polynomial({(item, (item,)): PROVENANCE.variable(item)}, PROVENANCE)
    for p in (inner, Polynomial({(item,): inner}, PolynomialSemiring(PROVENANCE))):
        assert str(p).isprintable()
        assert Polynomial.parse(str(p), p.semiring) == p


def test_unprintable_characters_may_stand_as_they_are():
    assert Polynomial.parse("'a\nb''\x1b''c\\\\n'", COUNTING).range() == {("a\nb", "\x1b", "c\\n")}
