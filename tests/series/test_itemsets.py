from itertools import combinations

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa_runtime.errors import LimitError
from semiring.instances.basic import BOOLEAN, COUNTING, Powerset
from semiring.instances.provenance import PROVENANCE
from semiring.symbolic.weights import SYMBOLIC
from series.itemsets import prefixial_bar_polynomial, prefixial_polynomial, subsequence_polynomial
from series.polynomial import Polynomial
from tests.series.strategies import over_semirings

EXAMPLE = ["abde", "bce", "abde", "abce", "bcd", "abcde"]
COUNTED = [(t, 1) for t in EXAMPLE]
TABLE_1 = {
    "abde": "1+a+b+d+e+ab+ad+ae+bd+be+de+abd+ade+abe+bde+abde",
    "bce": "1+b+c+e+bc+be+ce+bce",
    "abce": "1+a+b+c+e+ab+ac+ae+bc+be+ce+abc+ace+abe+bce+abce",
    "bcd": "1+b+c+d+bc+bd+cd+bcd",
    "abcde": "1+a+b+c+d+e+ab+ac+ad+ae+bc+bd+be+cd+ce+de+abc+abd"
    "+abe+acd+ace+ade+bcd+bce+bde+cde+abcd+abce+abde+bcde+acde+abcde",
}
S_D = (
    "6+4a+6b+4c+4d+5e+4ab+2ac+3ad+4ae+4bc+4bd+5be+2cd+3ce+3de"
    "+2abc+3abd+4abe+acd+2ace+3ade+2bcd+3bce+3bde+cde+abcd+2abce+3abde+bcde+acde+abcde"
)
P_D = "6 + 4a + 2b + 4ab + 2bc + 2abc + 2abd + bcd + bce + abcd + abce + 2abde + abcde"


@pytest.mark.parametrize("t", TABLE_1)
def test_the_rows_of_table_1(t):
    row = subsequence_polynomial([(t, 1)], COUNTING)
    assert row == Polynomial.parse(TABLE_1[t], COUNTING)
    assert row == Polynomial.parse("".join(f"({a}+1)" for a in t), COUNTING)


@pytest.mark.parametrize("build", [subsequence_polynomial, prefixial_bar_polynomial])
def test_the_last_line_of_table_1(build):
    polynomial = build(iter(COUNTED), COUNTING)
    assert polynomial == Polynomial.parse(S_D, COUNTING)
    assert [polynomial.coefficient(w) for w in ("", "e", "bc", "acde")] == [6, 5, 4, 1]


def test_the_prefixial_polynomial_prints_as_in_the_paper():
    assert str(prefixial_polynomial(COUNTED, COUNTING)) == P_D


@over_semirings
@settings(max_examples=15)
@given(st.data())
def test_coefficients_are_sums_over_the_matching_transactions(semiring, data):
    itemsets = [w for n in range(5) for w in combinations("abcd", n)]
    rows = data.draw(st.lists(st.tuples(*map(st.sampled_from, (itemsets, semiring.samples())))))

    def brute(matches):
        sums = {w: semiring.sum(k for t, k in rows if matches(w, t)) for w in itemsets}
        return Polynomial(sums, semiring)

    subsets = brute(lambda w, t: set(w) <= set(t))
    assert subsequence_polynomial(rows, semiring) == subsets
    assert prefixial_bar_polynomial(rows, semiring) == subsets
    assert prefixial_polynomial(rows, semiring) == brute(lambda w, t: t[: len(w)] == w)


def test_the_generic_dataset_agrees_with_sympy():
    letters = {a: sympy.Symbol(a, commutative=False) for a in "abc"}
    rows = [(t, sympy.Symbol("n_" + "".join(t))) for n in range(4) for t in combinations("abc", n)]
    expected = sum(count * sympy.Mul(*(letters[a] + 1 for a in t)) for t, count in rows)
    assert sympy.expand(prefixial_bar_polynomial(rows, SYMBOLIC).to_sympy() - expected) == 0


def test_supports_tidsets_and_the_range_are_images_of_provenance():
    def over(semiring, weight):
        return subsequence_polynomial(((t, weight(i)) for i, t in enumerate(EXAMPLE)), semiring)

    generic = over(PROVENANCE, PROVENANCE.variable)
    assert generic.map(PROVENANCE.to_counting()) == over(COUNTING, lambda i: 1)
    assert generic.map(PROVENANCE.to_boolean()) == over(BOOLEAN, lambda i: True)
    assert generic.map(PROVENANCE.to_powerset(range(6))) == over(Powerset(range(6)), lambda i: {i})


@pytest.mark.parametrize("build", [subsequence_polynomial, prefixial_bar_polynomial])
def test_too_large_an_expansion_is_refused_with_its_size(build):
    with pytest.raises(LimitError, match=f"{2**30 + 4:,} terms"):
        build([(range(30), 1), (range(30), 1), ("ab", 1)], COUNTING)
    with pytest.raises(LimitError, match=r"2\^20000 terms"):
        build([(range(20_000), 1)], COUNTING)
