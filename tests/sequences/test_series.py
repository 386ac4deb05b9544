"""The characteristic series, the series of embeddings, and their automata."""

from collections import Counter
from math import prod

import pytest
from hypothesis import given

import fiwa
from fiwa import COUNTING, Polynomial, SequenceDataset, sequence_automaton, sequence_polynomial
from mining.kinds.sequences.letters import word_of
from tests.sequences import brute

DATA = brute.OF_ITEMS | brute.OF_EVENTS


@given(DATA)
def test_the_two_series_count_sequences_and_embeddings(sequences):
    for embeddings, take in ((False, set), (True, list)):
        terms = Counter(word_of(p) for s in sequences for p in take(brute.embeddings(s)))
        expected = Polynomial({(): len(sequences), **terms}, COUNTING)
        assert sequence_polynomial(sequences, embeddings=embeddings) == expected


@given(brute.OF_ITEMS)
def test_embeddings_are_the_product_and_the_automaton_is_small(sequences):
    one = Polynomial({(): 1}, COUNTING)
    product = prod((one + Polynomial({a: 1}, COUNTING) for a in sequences[0]), start=one)
    assert sequence_polynomial(sequences[:1], embeddings=True) == product
    assert sequence_automaton(sequences).num_states == sum(len(s) + 1 for s in sequences)


def test_embeddings_are_not_anti_monotone():
    series = sequence_polynomial([list("aaabbb")], embeddings=True)
    assert (series.coefficient("a"), series.coefficient("ab")) == (3, 9)


@given(brute.OF_ITEMS)
def test_prefixspan_is_the_left_derivative(sequences):
    prefixspan = fiwa.realize_sequences(sequences, "prefixspan")
    state = prefixspan.step(prefixspan.start(), "a")
    suffixes = [sequences[number][ends[0] + 1 :] for number, ends in state.ids]
    assert sequence_polynomial(suffixes) == sequence_polynomial(sequences).left_derivative("a")


@pytest.mark.parametrize("algorithm", ["prefixspan", "spade"])
@pytest.mark.parametrize("traversal", ["depth", "breadth"])
@given(DATA)
def test_discover_fi_finds_the_series(algorithm, traversal, sequences):
    realization = fiwa.realize_sequences(sequences, algorithm)
    terms = fiwa.discover_fi(realization, realization.support, traversal=traversal)
    found = {word: realization.support(coefficient) for word, coefficient in terms}
    assert Polynomial({(): len(sequences), **found}, COUNTING) == sequence_polynomial(sequences)
    assert all(realization.count(word) == found[word] for word in list(found)[:20])


def test_weights_in_another_semiring():
    sequences = SequenceDataset.from_words("ab bab")
    cheapest = sequence_automaton(sequences, semiring=fiwa.TROPICAL, weights=[2, 5])
    assert (cheapest.weight("ab"), cheapest.weight("ba")) == (2, 5)
    with pytest.raises(fiwa.FiwaError, match="1 weights for 2 sequences"):
        sequence_automaton(sequences, weights=[1])


def test_states_as_text():
    sequences = SequenceDataset.from_words("(ab)ca ba")
    texts = []
    for algorithm in ("prefixspan", "spade"):
        realization = fiwa.realize_sequences(sequences, algorithm)
        texts.append(realization.describe(realization.step(realization.start(), "a")))
    assert texts == ["⟨(_ b) c a⟩ ⟨⟩", "1:1,3 2:2"]
