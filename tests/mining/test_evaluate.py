"""`evaluate` on a compressed result, against the sum of products over the listed patterns."""

from fractions import Fraction
from math import comb, inf, prod

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from mining.results.circuit import evaluation
from tests.mining.test_patterns import filtered
from tests.oracles import EXAMPLE


class Cheapest(fiwa.Semiring):
    """The least cost, and the number of ways to reach it."""

    zero, one = (inf, 0), (0, 1)
    commutative = True

    def plus(self, x, y):
        return (x[0], x[1] + y[1]) if x[0] == y[0] else min(x, y)

    def times(self, x, y):
        return x[0] + y[0], x[1] * y[1]


small = st.integers(0, 4)
quarters = small.map(lambda n: n / 4)
COMPILED = [
    (fiwa.COUNTING, small),
    (fiwa.INTEGER, st.integers(-3, 3)),
    (fiwa.BOOLEAN, st.booleans()),
    (fiwa.TROPICAL, small | st.just(inf)),
    (fiwa.MAX_PLUS, st.integers(-9, 9)),
    (fiwa.BOTTLENECK, small),
    (fiwa.REAL, quarters),
    (fiwa.LOG, quarters),
    (fiwa.VITERBI, quarters),
    (fiwa.EXPECTATION, st.tuples(quarters, quarters)),
    (Cheapest(), st.tuples(small, st.just(1))),
]
PLAIN = [
    (fiwa.COUNTING, st.sampled_from([1, 2**31, 2**62, 2**70])),
    (fiwa.RATIONAL, small.map(lambda n: Fraction(n, 3))),
    (fiwa.PROVENANCE, st.sampled_from("xyz").map(fiwa.PROVENANCE.parse)),
]


def by_definition(semiring, weights, patterns):
    return semiring.sum(semiring.product(weights[item] for item in items) for items in patterns)


def both_ways(found, semiring, weights):
    answers = []
    for steps in (inf, -1):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(evaluation, "PLAIN_STEPS", steps)
            answers.append(found.evaluate(semiring, weights))
    return answers


@pytest.mark.parametrize(("semiring", "weight"), COMPILED + PLAIN, ids=lambda x: type(x).__name__)
@settings(max_examples=25)
@given(case=filtered(), data=st.data())
def test_any_result_in_any_semiring(semiring, weight, case, data):
    found, expected, _ = case
    weights = {item: data.draw(weight) for item in sorted(frozenset().union(*expected))}
    for answer in both_ways(found, semiring, weights):
        assert semiring.close(answer, by_definition(semiring, weights, expected))


@pytest.mark.parametrize("lengths", [{}, {"min_len": 3}, {"max_len": 2}, {"min_len": 9}])
@pytest.mark.parametrize("asked", [{"min_count": 1}, {"top_k": 9}])
def test_free_letters_and_shared_nodes(asked, lengths):
    found = fiwa.mine(fiwa.Dataset.from_words(EXAMPLE), **asked).filter(**lengths)
    digits = {item: 2**2**n for n, item in enumerate("abcde")}  # a bit for each itemset
    expected = by_definition(fiwa.COUNTING, digits, found.to_dict())
    assert both_ways(found, fiwa.COUNTING, digits) == [expected] * 2
    assert expected.bit_count() == found.count()


def test_more_itemsets_than_could_be_listed():
    found = fiwa.mine([range(100)] * 2, min_count=2)
    every = prod(range(2, 102)) - 1
    assert both_ways(found, fiwa.COUNTING, lambda item: item + 1) == [every] * 2
    half = found.filter(min_len=50)
    assert both_ways(half, fiwa.TROPICAL, lambda item: item) == [comb(50, 2)] * 2


def test_numbers_are_folded_by_compiled_code(monkeypatch):
    found = fiwa.mine([range(300)], min_count=1, max_len=200)
    found.evaluate(fiwa.MAX_PLUS, abs)
    monkeypatch.setattr(evaluation, "fold", None)
    assert found.evaluate(fiwa.MAX_PLUS, abs) == sum(range(100, 300))


def test_an_item_counts_each_time_it_occurs_in_a_sequence_or_a_tree():
    weights = {"a": 2, "b": 5}
    sequences = fiwa.mine_sequences([[["a"], ["a", "b"]]], min_count=1)
    assert both_ways(sequences, fiwa.COUNTING, weights) == [2 + 5 + 4 + 10 + 10 + 20] * 2
    trees = fiwa.mine_trees([fiwa.Tree("a", [fiwa.Tree("a"), fiwa.Tree("b")])], min_count=1)
    assert both_ways(trees, fiwa.COUNTING, weights) == [2 + 5 + 4 + 10 + 20] * 2


def test_only_the_items_of_the_result_need_weights():
    found = fiwa.mine([["a"], ["b", "c"], ["d"]], min_count=1).filter(min_len=2)
    assert found.evaluate(fiwa.MAX_PLUS, pd.Series({"b": 1, "c": 2})) == 3
    for weights in ({"b": 1}, {"b": 1}.get, pd.Series({"b": 1})):
        with pytest.raises(fiwa.FiwaError, match="no weight for the item 'c'"):
            found.evaluate(fiwa.MAX_PLUS, weights)


@pytest.mark.parametrize(
    ("semiring", "weights", "message"),
    [
        (fiwa.MatrixSemiring(fiwa.COUNTING, 2), {}, "commutative=True"),
        (max, {}, "expected a semiring"),
        (fiwa.COUNTING, [1, 2], "a mapping or a function of the item, not a list"),
        (fiwa.COUNTING, lambda item: -1, "the item 'a': -1 is not a weight"),
    ],
)
def test_bad_arguments(semiring, weights, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.mine(fiwa.Dataset.from_words(EXAMPLE), min_count=3).evaluate(semiring, weights)
