"""Guessing an automaton from the values of a function."""

from functools import cache

import pytest
import sympy

from fiwa import (
    COUNTING,
    RATIONAL,
    REAL,
    SYMBOLIC,
    TROPICAL,
    Expression,
    FiwaError,
    IntegersMod,
    LimitError,
    WeightedAutomaton,
    check_identity,
)
from tests.automata.samples import automata

guess = WeightedAutomaton.guess


def number(digits):
    return sum(digit << place for place, digit in enumerate(reversed(digits)))


@cache
def stern(n):
    return n if n < 2 else stern(n // 2) + (stern(n // 2 + 1) if n % 2 else 0)


@pytest.mark.parametrize(
    ("function", "states"),
    [(sum, 2), (lambda w: stern(number(w)), 2), (lambda w: number(w) ** 2, 3), (lambda w: 0, 0)],
)
def test_sequences_in_base_two(function, states):
    automaton, word = guess(function, (0, 1), COUNTING), (1, 0, 1, 1, 0, 0, 1) * 6
    assert (automaton.num_states, automaton.semiring) == (states, RATIONAL)
    assert automaton.weight(word) == function(word)


@pytest.mark.parametrize("semiring", [RATIONAL, IntegersMod(5)], ids=str)
def test_an_automaton_is_found_again_with_its_fewest_states(semiring):
    sizes = set()
    for hidden in automata(semiring, 10, size=4, epsilon=False):
        found = guess(hidden.weight, "ab", semiring, max_len=6)
        assert check_identity(found, hidden).equal is True
        assert found.num_states == hidden.reduce().num_states
        sizes.add(found.num_states)
    assert len(sizes) > 2


def test_a_word_that_the_first_columns_miss_is_fitted_too():
    found = guess(lambda word: int(word == tuple("abbab")), {"a", "b"}, RATIONAL, max_len=5)
    assert check_identity(found, Expression.parse("abbab", RATIONAL)).equal is True


def test_symbolic_values():
    x = sympy.Symbol("x")
    found = guess(lambda word: len(word) * x ** len(word), "a", SYMBOLIC, max_len=5)
    assert check_identity(found, Expression.parse("<x>a(<x>a)*(<x>a)*", SYMBOLIC)).equal is True


def test_it_says_that_it_is_a_guess():
    assert "a guess, which fits all words of up to 8 letters" in repr(guess(sum, (0, 1), RATIONAL))


def test_a_function_without_an_automaton_is_found_out():
    with pytest.raises(FiwaError, match="raise max_len, or else the function has no automaton"):
        guess(lambda word: 2 ** (len(word) ** 2), "a", COUNTING)
    with pytest.raises(LimitError, match="max_states=8 "):
        guess(lambda word: int(sympy.isprime(number(word))), (0, 1), COUNTING, max_states=8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((len, "a", TROPICAL), "field"),
        ((len, "a", REAL), "exact"),
        ((3, "a", RATIONAL), "a function"),
        ((len, "", RATIONAL), "at least one letter"),
        ((len, [None], RATIONAL), "None"),
        ((lambda word: len(word) / 2, "a", RATIONAL), r"at the word \(\)"),
    ],
)
def test_misuse_is_refused(arguments, message):
    with pytest.raises(FiwaError, match=message):
        guess(*arguments)


@pytest.mark.parametrize("alphabet", ["a", "ab"])
def test_too_many_words_are_refused(alphabet):
    with pytest.raises(LimitError, match="lower max_len"):
        guess(len, alphabet, RATIONAL, max_len=10**6)
