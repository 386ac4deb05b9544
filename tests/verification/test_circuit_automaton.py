"""`Patterns.to_automaton`, against the listed polynomial."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import Dataset, FiwaError, LimitError
from mining.data.synthetic import generate_exponential
from mining.options import Lengths
from mining.results import series
from mining.results.circuit.diagram import in_order
from mining.results.circuit.structure import trie
from tests.oracles import EXAMPLE, datasets


@given(
    datasets,
    st.integers(1, 3),
    st.sampled_from(["all", "closed", "maximal", "generators"]),
    st.sampled_from(["auto", "eclat", "apriori"]),
    st.sampled_from([(None, None), (1, None), (None, 2), (2, 3), (4, None)]),
)
def test_it_realizes_the_polynomial_with_one_state_a_residual(rows, s, target, algorithm, window):
    F = fiwa.mine(
        rows, min_count=s, target=target, algorithm=algorithm, min_len=window[0], max_len=window[1]
    )
    for part in (F, F.filter(containing="b", excluding="d"), F.filter(min_len=2, max_len=4)):
        polynomial, A = part.to_polynomial(), part.to_automaton()
        prefixes = {word[:n] for word in polynomial.range() for n in range(len(word) + 1)}
        assert A.to_polynomial() == polynomial
        assert A.num_states == len({polynomial.left_quotient(u) for u in prefixes})


@pytest.mark.parametrize(("s", "states"), [(1, 15), (3, 9), (7, 0)])
def test_the_running_example(s, states):
    assert fiwa.mine(Dataset.from_words(EXAMPLE), min_count=s).to_automaton().num_states == states


def test_two_hundred_items_are_not_listed():
    F = fiwa.mine([range(200)], min_count=1)
    A = F.to_automaton()
    assert A.num_states == 201
    assert [A.weight(word) for word in ([], range(200), [3, 150], [150, 3])] == [1, 1, 1, 0]
    band = F.filter(min_len=197, max_len=198).to_automaton()
    assert [band.weight(range(n)) for n in range(196, 200)] == [0, 1, 1, 0]


def test_words_longer_than_the_recursion_limit():
    circuit = trie([([2999, *range(2999)], 1), (range(2999), 2)])  # the last letter is read first
    A = in_order(circuit, np.arange(3000, dtype=np.int32), Lengths())
    assert (len(A.counts), A.count_after(range(2999)), A.count_after(range(3000))) == (3001, 2, 1)


def test_the_budget_is_on_states():
    F = fiwa.mine(generate_exponential(6), min_count=1)
    assert F.to_automaton(max_states=64).num_states == 64
    with pytest.raises(LimitError, match="passes max_states=63"):
        F.to_automaton(max_states=63)
    with pytest.raises(FiwaError, match="max_states must be"):
        F.to_automaton(max_states=0)


def test_the_budget_is_on_work_too(monkeypatch):
    monkeypatch.setattr(series, "MAX_STATES", 10)
    with pytest.raises(LimitError, match="more work than max_states=10 "):
        fiwa.mine(generate_exponential(11), min_count=1, algorithm="eclat").to_automaton(
            max_states=10
        )
