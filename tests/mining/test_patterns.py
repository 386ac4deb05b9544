"""The questions that a compressed result answers, against the same on a plain list."""

import inspect
import pickle
import subprocess
import sys
from collections import Counter
from itertools import combinations, islice
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa_runtime import jit
from mining.data.arrays import unpack
from mining.results.circuit import listing, ranking, spectrum
from tests.oracles import EXAMPLE, brute_force, datasets, subsets

targets = st.sampled_from(["all", "all", "closed", "maximal", "generators"])
some_items = st.sets(st.sampled_from("abcdz"), max_size=2)


@pytest.fixture(scope="module", params=[False, True], ids=["plain", "compiled"])
def either_way(request):
    """Force every kernel to run as written, or compiled."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "worth_compiling", lambda steps: request.param)
        yield


def ranked(terms):
    return sorted(terms, key=lambda term: (-term[1], len(term[0]), term[0]))


@st.composite
def filtered(draw):
    """A result after a random filter, the {itemset: count} that it should hold, and its source."""
    rows, min_count, target = draw(datasets), draw(st.integers(1, 3)), draw(targets)
    containing, excluding = draw(some_items), draw(some_items)
    least = draw(st.integers(0, 3))
    most = draw(st.none() | st.integers(max(least, 1), 5))
    found = fiwa.mine(rows, min_count=min_count, target=target, algorithm="eclat")
    found = found.filter(containing=containing, excluding=excluding, min_len=least, max_len=most)
    expected = {
        itemset: count
        for itemset, count in brute_force(rows, min_count, target).items()
        if containing <= itemset
        and not excluding & itemset
        and least <= len(itemset) <= (most or 9)
    }
    return found, expected, brute_force(rows, min_count)


@given(filtered())
def test_listing_counting_and_looking_up(either_way, case):
    found, expected, frequent = case
    assert found.to_dict() == expected
    assert found.count() == len(found) == len(expected)
    assert bool(found) == bool(expected)
    assert all(list(itemset) == sorted(itemset) for itemset, _ in found)
    assert found.spectrum() == Counter((len(x), count) for x, count in expected.items())
    assert unpack(found.to_arrays()) == list(found)
    assert [term for batch in found.batches(3) for term in unpack(batch)] == list(found)
    for itemset in subsets("abcez"):
        assert (itemset in found) == (itemset in expected)
        assert found.support(itemset) == frequent.get(itemset, 0)


@given(filtered(), st.integers(0, 12))
def test_top_and_sample(either_way, case, k):
    found, expected, _ = case
    top, sample = found.top(k), found.sample(k, seed=k)
    assert top == ranked((tuple(sorted(x)), count) for x, count in expected.items())[:k]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ranking, "SPARE_LETTERS", 0)
        assert found.top(k) == top
    assert len(set(top)) == len(set(sample)) == min(k, len(expected))
    assert all(expected[frozenset(itemset)] == count for itemset, count in top + sample)
    # Every number names a different itemset, so uniform numbers give uniform itemsets.
    assert sorted(found.sample(200, seed=0)) == sorted(found)


@given(
    datasets,
    st.integers(1, 15),
    st.sampled_from(["all", "closed", "generators"]),
    st.integers(1, 2),
)
def test_top_k_needs_no_threshold(rows, k, target, min_len):
    everything = {x: n for x, n in brute_force(rows, 1, target).items() if len(x) >= min_len}
    found = fiwa.mine(rows, top_k=k, target=target, min_len=min_len)
    assert (
        sorted(found.to_dict().values(), reverse=True)
        == sorted(everything.values(), reverse=True)[:k]
    )
    assert found.to_dict().items() <= everything.items()
    assert found.min_count == min(found.to_dict().values(), default=1)


def test_everything_works_beyond_64_bits(either_way):
    found = fiwa.mine([range(100), range(70), range(30, 100)], min_count=1, algorithm="eclat")
    assert found.count() == 2**100 - 1
    assert found.spectrum()[20, 3] == comb(40, 20)
    assert sum(found.spectrum().values()) == found.count()
    assert found.filter(min_len=50, max_len=50).count() == comb(100, 50)
    assert found.filter(max_len=2).count() == 100 + comb(100, 2)
    assert found.filter(containing=[0, 50], excluding=[99]).count() == 2**97
    assert [count for _, count in found.filter(min_len=41).top(3)] == [2, 2, 2]
    assert len(next(iter(found.filter(min_len=100)))[0]) == 100
    assert len(set(islice(found, 10_000))) == 10_000
    sample = found.sample(300, seed=0)
    assert all(found.support(itemset) == count for itemset, count in sample)
    assert 48 < sum(len(itemset) for itemset, _ in sample) / 300 < 52


@pytest.mark.parametrize("lengths", [{}, {"max_len": 4}, {"min_len": 9, "max_len": 11}])
@pytest.mark.parametrize("times", [1, 10**9])
def test_the_spectrum_finds_the_room_that_it_needs(either_way, monkeypatch, lengths, times):
    monkeypatch.setattr("mining.question.Question.compiles", lambda *_: True)
    monkeypatch.setattr(spectrum, "FIRST_WIDTH", 3)
    monkeypatch.setattr(spectrum, "SMALL", 6)
    monkeypatch.setattr(spectrum, "LARGE", 6)
    rows = fiwa.generate_dense(40, num_items=22, seed=1).to_arrays()
    data = fiwa.Dataset.from_arrays(*rows._replace(counts=rows.counts * times))
    found = fiwa.mine(data, min_count=2 * times).filter(**lengths)
    assert found.spectrum() == Counter((len(x), count) for x, count in found) != {}


@pytest.mark.parametrize("widest", [0, 2, 100])
@pytest.mark.parametrize("lengths", [{}, {"max_len": 5}])
def test_nodes_share_the_products_of_their_free_letters(either_way, monkeypatch, widest, lengths):
    """Each item comes with up to two twins, which are free letters wherever it is branched on."""
    monkeypatch.setattr("mining.question.Question.compiles", lambda *_: True)
    monkeypatch.setattr(spectrum, "WIDEST_SHARED", widest)
    data = fiwa.generate_dense(30, num_items=9, seed=2)
    rows = [[(item, twin) for item in row for twin in range(1 + item % 3)] for row in data]
    found = fiwa.mine(rows, min_count=2).filter(**lengths)
    assert found.spectrum() == Counter((len(x), count) for x, count in found) != {}


@pytest.mark.parametrize("threads", [2, 3, 4])
@pytest.mark.parametrize("target", ["all", "closed"])
def test_threads_share_the_spectrum(monkeypatch, target, threads):
    monkeypatch.setattr(spectrum, "ARCS_PER_THREAD", 1)
    monkeypatch.setattr(spectrum, "ARCS_PER_COUNT", 0)
    rows = [[*row, "always"] for row in fiwa.generate_dense(60, num_items=16, seed=1)]
    found = fiwa.mine(rows, min_count=2, target=target, threads=threads)
    assert list(found.spectrum().items()) == sorted(Counter((len(x), n) for x, n in found).items())


def test_the_threads_totals_may_be_too_large_only_together(monkeypatch):
    monkeypatch.setattr("mining.question.Question.compiles", lambda *_: True)
    monkeypatch.setattr(spectrum, "ARCS_PER_THREAD", 1)
    monkeypatch.setattr(spectrum, "ARCS_PER_COUNT", 0)
    rows = [range(64 * n, 64 * n + 64) for n in range(4)]
    expected = {(size, 1): 4 * comb(64, size) for size in range(1, 65)}
    assert fiwa.mine(rows, min_count=1, threads=4).spectrum() == expected


def test_ties_among_too_many_to_list_go_by_dictionary_order():
    found = fiwa.mine([range(60), range(20, 80)], min_count=1).filter(min_len=41)
    assert found.top(50) == [(x, 1) for x in islice(combinations(range(60), 41), 50)]


@given(filtered())
def test_long_itemsets_are_listed_as_short_ones_are(either_way, case):
    found, _, _ = case
    expected = list(found)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(listing, "LONGEST_KEPT_SORTED", 0)
        patch.setattr(listing, "BATCH_LETTERS", 3)
        patch.setattr("mining.results.result.SHORT", 0)
        assert list(found) == unpack(found.to_arrays()) == expected


@pytest.mark.parametrize("target", ["all", "closed"])
def test_a_long_itemset_takes_little_memory_to_list(target):
    found = fiwa.mine([range(3000)], min_count=1, target=target)
    assert len(next(found.batches()).codes) <= listing.BATCH_LETTERS + 3000
    assert len(repr(found)) < 400
    assert found.top(1) == [(tuple(range(3000 if target == "closed" else 1)), 1)]


def test_a_circuit_of_the_engine_answers_as_a_list_does(monkeypatch):
    """Such a circuit has shared nodes, and padding that the root does not reach."""
    monkeypatch.setattr(
        "mining.question.Question.compiles", lambda question, *_: question.algorithm == "auto"
    )
    data = fiwa.generate_dense(300, num_items=22, seed=1)
    found = fiwa.mine(data, min_count=35, threads=2)
    plain = fiwa.mine(data, min_count=35, algorithm="eclat")
    terms = ranked(plain)
    item, other = terms[0][0][0], terms[3][0][-1]
    assert len(terms) > 700
    assert sorted(pickle.loads(pickle.dumps(found))) == sorted(terms)
    assert found.top(700) == terms[:700]
    assert ranked(found.sample(len(terms), seed=0)) == terms
    some = found.filter(containing=item, excluding=other, min_len=3)
    assert ranked(some) == [t for t in terms if item in t[0] and other not in t[0] and t[0][2:]]
    assert found.to_automaton().to_polynomial() == found.to_polynomial() == plain.to_polynomial()
    assert sorted(some.rules(min_confidence=0.9)) == sorted(
        plain.filter(containing=item, excluding=other, min_len=3).rules(min_confidence=0.9)
    )


@pytest.mark.parametrize("name", ["count", "spectrum", "top", "sample", "filter", "__contains__"])
def test_every_kind_of_result_has_the_same_methods(name):
    kinds = (
        fiwa.Patterns,
        fiwa.SequencePatterns,
        fiwa.TreePatterns,
        fiwa.WeightedPatterns,
        fiwa.GraphPatterns,
    )
    names = {(*inspect.signature(getattr(kind, name)).parameters,) for kind in kinds}
    of_one_kind = ("key", "starting_with", "ending_with")
    assert len({tuple(name for name in each if name not in of_one_kind) for each in names}) == 1


def test_a_seed_is_a_whole_number():
    found = fiwa.mine([range(30)], min_count=1)
    assert found.sample(3, seed=np.int64(4)) == found.sample(3, seed=4) != found.sample(3, seed=5)
    with pytest.raises(fiwa.FiwaError, match="seed must be a whole number"):
        found.sample(3, seed=[4])


def test_rules_load_on_first_use():
    code = "import fiwa, sys; fiwa.mine([[1]], min_count=1); print('mining.rules' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_count_too_long_to_print_still_has_a_repr():
    assert "at least 2^14999" in repr(fiwa.mine([range(15_000)], min_count=1))


def test_text_is_a_word_only_if_items_are_letters():
    assert fiwa.mine(fiwa.Dataset.from_words(EXAMPLE), min_count=3).support("bc") == 4
    found = fiwa.mine([["ab"], ["a", "b"], ["a", "b"]], min_count=1)
    assert (found.support("ab"), found.filter(containing="ab").count()) == (1, 1)


def test_a_result_pickles_and_becomes_a_frame():
    found = pickle.loads(pickle.dumps(fiwa.mine([["a"], ["a", "b"], [], []], min_count=2)))
    assert found.to_pandas().to_dict("records") == [{"itemset": ("a",), "count": 2, "support": 0.5}]
    assert found.support([]) == 4
