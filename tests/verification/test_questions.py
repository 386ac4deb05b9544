"""The deterministic, minimal and reduced automata, against residuals and ranks by definition."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import BOOLEAN, COUNTING, Dataset, FiwaError, LimitError, Polynomial
from mining.data.synthetic import generate_exponential
from mining.kinds.itemsets.questions import (
    deterministic_automaton,
    minimal_automaton,
    reduced_automaton,
)
from tests.oracles import EXAMPLE, brute_force, datasets

D = Dataset.from_words(EXAMPLE)
QUESTIONS = [deterministic_automaton, minimal_automaton, reduced_automaton]


def frequent_terms(rows, s, order="abcdefg"):
    terms = {tuple(sorted(x, key=order.index)): n for x, n in brute_force(rows, s).items()}
    return terms | ({(): len(rows)} if len(rows) >= s else {})


def residuals(terms):
    """The distinct rows of the Hankel matrix. Every prefix of a frequent word is frequent."""
    return {
        frozenset((w[len(u) :], n) for w, n in terms.items() if w[: len(u)] == u) for u in terms
    }


def hankel_rank(terms):
    rows = [dict(row) for row in residuals(terms)]
    return sympy.Matrix([[row.get(v, 0) for v in terms] for row in rows]).to_DM().rank()


@pytest.mark.parametrize(
    ("s", "row"), [(1, (31, 10, 1, 16, 15, 6, 8)), (3, (19, 7, 2, 11, 9, 6, 6))]
)
def test_the_table_of_the_running_example(s, row):
    mined = [fiwa.mine(D, min_count=s, target=target) for target in ("all", "closed", "maximal")]
    automata = [
        deterministic_automaton(D, min_count=s),
        minimal_automaton(D, min_count=s),
        minimal_automaton(D, min_count=s, semiring=BOOLEAN),
        reduced_automaton(D, min_count=s),
    ]
    assert (*(F.count() for F in mined), *(A.num_states for A in automata)) == row


@pytest.mark.parametrize("m", range(2, 11))
def test_the_family_that_answers_the_conjecture(m):
    family = generate_exponential(m)
    assert fiwa.prefixial_automaton(family).num_states == m * (m + 3) // 2
    assert deterministic_automaton(family).num_states == 2**m + m - 1
    assert minimal_automaton(family).num_states == 2**m
    assert minimal_automaton(family, semiring=BOOLEAN).num_states == 2**m


def test_the_reduced_form_needs_no_determinization():
    family = generate_exponential(20)
    with pytest.raises(LimitError, match="max_states=2,000"):
        deterministic_automaton(family, max_states=2000)
    reduced = reduced_automaton(family)
    assert reduced.num_states <= fiwa.prefixial_automaton(family).num_states
    assert reduced.weight(["a01", "a07", "a20"]) == 17


@given(datasets, st.integers(1, 4), st.permutations("abcdefg"))
def test_states_are_sets_then_residuals(rows, s, order):
    terms = frequent_terms(rows, s, order)
    words = [tuple(sorted(set(row), key=order.index)) for row in rows]
    sets = {
        frozenset(t[: t.index(w[-1]) + 1] if w else () for t in words if set(w) <= set(t))
        for w in terms
    }
    deterministic = deterministic_automaton(rows, min_count=s, order=order)
    minimal = minimal_automaton(rows, min_count=s, order=order)
    assert deterministic.to_polynomial() == minimal.to_polynomial() == Polynomial(terms, COUNTING)
    assert set(deterministic.states) == sets
    assert minimal.num_states == len(residuals(terms))
    support = minimal_automaton(rows, min_count=s, order=order, semiring=BOOLEAN)
    assert support.num_states == len(residuals(dict.fromkeys(terms, True)))


@given(st.lists(st.sets(st.sampled_from("abcde")), min_size=3, max_size=7), st.integers(1, 3))
def test_the_reduced_form_has_the_hankel_rank(rows, s):
    terms = frequent_terms(rows, s)
    reduced = reduced_automaton(rows, min_count=s)
    assert dict(reduced.truncate(6)) == terms
    assert reduced.num_states == hankel_rank(terms)


@pytest.mark.parametrize("question", QUESTIONS)
def test_thresholds_and_budgets(question):
    assert question(D, min_support=0.5).equivalent(question(D, min_count=3))
    assert question(D, min_count=7).num_states == question([]).num_states == 0
    for threshold in ({}, {"min_count": 3}):
        with pytest.raises(LimitError, match="max_states=8 "):
            question(D, max_states=8, **threshold)
    with pytest.raises(FiwaError, match="max_states must be"):
        question(D, max_states=0)


def test_the_minimal_automaton_is_found_when_mining_is_too_much_work(monkeypatch):
    expected = minimal_automaton(D, order=list("edcba"))
    monkeypatch.setattr("mining.results.series.DIAGRAMS_PER_STATE", 0)
    assert minimal_automaton(D, order=list("edcba")) == expected
    assert expected == deterministic_automaton(D, order=list("edcba")).minimize(push=False)


def test_a_budget_that_is_just_enough():
    assert deterministic_automaton(D, max_states=16).num_states == 16
