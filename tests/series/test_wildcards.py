"""Wildcards, classes and repeats, against Python's `re`."""

import re

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import BOOLEAN, COUNTING, INTEGER, TROPICAL, Expression, FiwaError, ParseError, Polynomial
from tests.series.regexes import REGEXES, words

WORDS = words("abcz", 3)


def series(text, semiring=COUNTING):
    return Expression.parse(text, semiring)


@given(REGEXES)
def test_coefficients_and_quotients_are_as_re_matches(texts):
    E = series(texts[0], BOOLEAN)
    reread, left, right = series(str(E), BOOLEAN), E.left_quotient("z"), E.right_quotient("a")
    for w in WORDS:
        assert E.coefficient(w) == reread.coefficient(w) == bool(re.fullmatch(texts[1], w))
        assert left.coefficient(w) == bool(re.fullmatch(texts[1], "z" + w))
        assert right.coefficient(w) == bool(re.fullmatch(texts[1], w + "a"))


@given(REGEXES, REGEXES)
def test_identities_and_intersections_are_as_re_matches(ours, theirs):
    E, F = series(ours[0], BOOLEAN), series(theirs[0], BOOLEAN)
    verdict, both = fiwa.check_identity(E, F), E.hadamard(F)
    for w in WORDS if verdict.equal else ["".join(verdict.word)]:
        x, y = (bool(re.fullmatch(texts[1], w)) for texts in (ours, theirs))
        assert (x == y) is verdict.equal
        assert both.coefficient(w) == (x and y)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a?", "1 + a"),
        ("a|b|a", "2a + b"),
        ("a|bc?", "a + b + bc"),
        ("{a, 'tea' [7], a}", "a + 'tea' + [7]"),
        ("a{2,4}", "aa + aaa + aaaa"),
        ("a{ ,1}b{2}", "bb + abb"),
        ("(a + b){1,2}", "a + b + (a + b)^2"),
    ],
)
def test_each_way_to_match_counts_once(text, meaning):
    expected = Polynomial.parse(meaning, COUNTING)
    assert Polynomial.parse(text, COUNTING) == series(text).truncate(9) == expected


def test_a_repeat_uses_the_semirings_unit():
    assert [series("(3a){,2}", TROPICAL).coefficient("a" * n) for n in range(3)] == [0, 3, 6]


@given(st.lists(st.sampled_from(["(2)", ".", "{^a}", "a", "(1/2)", ".*"]), min_size=1, max_size=4))
def test_a_wildcard_is_printed_apart_from_numbers(factors):
    E = series("".join(factors), fiwa.RATIONAL)
    assert fiwa.check_identity(series(str(E), fiwa.RATIONAL), E)


def test_printing():
    assert str(series("[17] . {^'tea', b}*")) == "[17].{^b, 'tea'}*"
    assert series(".{^a}")._repr_latex_() == r"$\Sigma (\Sigma\setminus\{a\})$"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (".5a", "write a weight as 0.5"),
        ("2.a", "after a number is ambiguous"),
        ("a{3,2}", "the least is more than the most"),
        ("{}", "a letter of the class"),
        ("{a, 2}", "a letter of the class"),
        ("{a-z}", "a letter of the class"),
        ("{a, b", "but found the end"),
        ("{ε}", "a letter of the class"),
        ("[abc]", "a class of letters is written as"),
        ("a|", "but found the end"),
        ("{2}", "expected a letter"),
    ],
)
def test_bad_text(text, message):
    with pytest.raises(ParseError, match=message):
        series(text)


@pytest.mark.parametrize("text", [".", "{^a}", "a{1,}", "a^+"])
def test_a_polynomial_is_finite(text):
    with pytest.raises(ParseError, match=r"Expression\.parse"):
        Polynomial.parse(text, COUNTING)


def test_repeats_have_a_limit():
    with pytest.raises(fiwa.LimitError):
        series("a{1,1000}{1,1000}")


def test_a_wildcard_is_more_than_the_letters_that_are_named():
    verdict = fiwa.check_identity(series("."), Polynomial.parse("a + x", COUNTING))
    assert (verdict.word, verdict.left, verdict.right) == (("y",), 1, 0)
    assert fiwa.check_identity(series(". - a", INTEGER), series("{^a}", INTEGER))
    assert fiwa.holds_in(".*", "{^a}*(a{^a}*)*")
    assert fiwa.holds_in(".a", "a.", commuting=True)
    verdicts = fiwa.holds_in(".*.*", ".*")
    assert (verdicts[BOOLEAN].equal, verdicts[COUNTING].equal) == (True, False)


def test_substitution_reaches_into_a_wildcard():
    image = series(".{^a}").substitute({"a": series("bb")})
    assert fiwa.check_identity(image, series("({^a} + bb){^a}"))


def test_what_would_list_the_letters_is_refused():
    E = series("a.")
    for listing in (
        lambda: E.truncate(2),
        lambda: E.shuffle(E).truncate(2),
        lambda: E.generating_function(sympy.Symbol("x")),
        E.to_sympy,
    ):
        with pytest.raises(FiwaError, match="needs a list of the letters"):
            listing()
    with pytest.raises(FiwaError, match="mean nothing with variables"):
        fiwa.holds_in("x.", ".x", variables=True)
