"""Complement, difference, and the automata of wildcards, against the weights of short words."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import BOOLEAN, COUNTING, INTEGER, Expression, FiwaError, Polynomial, WeightedAutomaton
from tests.series.regexes import REGEXES, words

WORDS = words("abc", 4)
WEIGHTS = {
    COUNTING: st.integers(1, 3),
    fiwa.TROPICAL: st.integers(0, 3),
    fiwa.IntegersMod(4): st.integers(1, 3),
    fiwa.IntegersMod(3): st.integers(1, 2),
    INTEGER: st.sampled_from([-1, 1]),
    fiwa.MatrixSemiring(BOOLEAN, 2): st.tuples(*[st.tuples(st.booleans(), st.booleans())] * 2),
}


@st.composite
def automata(draw):
    """Cycles read letters, and over ℤ there are none, so that every range is regular."""
    semiring, states = draw(st.sampled_from(list(WEIGHTS))), st.integers(0, 2)
    arc = st.tuples(states, st.sampled_from(["a", "b", None]), states, WEIGHTS[semiring])
    arcs = draw(st.lists(arc, min_size=2, max_size=7))
    arcs = [x for x in arcs if x[0] < x[2] or (x[1] and semiring != INTEGER)]
    initial, final = (draw(st.dictionaries(states, WEIGHTS[semiring], min_size=1)) for _ in "if")
    return WeightedAutomaton(arcs, semiring, initial=initial, final=final)


@given(automata(), automata())
def test_a_difference_keeps_the_weights_of_the_words_that_the_other_lacks(A, B):
    pairs = zip(A.weights(WORDS), B.weights(WORDS), strict=True)
    expected = [x if B.semiring.is_zero(y) else A.semiring.zero for x, y in pairs]
    assert A.difference(B).weights(WORDS) == expected


@given(automata())
def test_a_complement_weighs_one_where_the_automaton_weighs_zero(A):
    k, C = A.semiring, A.complement("abc")
    assert C.is_deterministic
    assert C.weights(WORDS) == [k.one if k.is_zero(x) else k.zero for x in A.weights(WORDS)]
    assert set(A.complement().alphabet) <= set(A.alphabet)


@given(REGEXES, st.booleans())
def test_wildcards_range_over_the_alphabet(texts, derived_terms):
    E = Expression.parse(texts[0], BOOLEAN)
    A = WeightedAutomaton.from_expression(E, alphabet="abc", derived_terms=derived_terms)
    assert A.weights(WORDS) == [bool(re.fullmatch(texts[1], w)) for w in WORDS]
    assert not A.weight("z")
    assert not any(A.difference(E).weights(WORDS))


@pytest.mark.parametrize("derived_terms", [False, True])
def test_a_wildcard_needs_an_alphabet(derived_terms):
    E = Expression.parse("a.", COUNTING)
    with pytest.raises(FiwaError, match="alphabet="):
        WeightedAutomaton.from_expression(E, derived_terms=derived_terms)


def test_other_operands():
    A = WeightedAutomaton.from_polynomial(P := Polynomial.parse("2a + 3ab + 5c", COUNTING))
    F = fiwa.mine([["a", "b"]], min_count=1)
    assert A.difference(F).to_polynomial() == Polynomial.parse("5c", COUNTING)
    assert A.difference(P).num_states == A.difference(A).difference(P).num_states == 0
    assert A.hadamard(F).to_polynomial() == Polynomial.parse("2a + 3ab", COUNTING)
    assert (A * F + F).to_polynomial() == (P + 1) * F.to_polynomial()
    assert F.to_automaton().equivalent(F)
    for bad in (lambda: A.difference(3), lambda: A.complement(3), lambda: A.complement([None])):
        with pytest.raises(FiwaError):
            bad()
