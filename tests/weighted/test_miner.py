"""`mine_weighted`: any semiring, the forms of weights, unsound tests, and the result."""

import itertools
import math
import pickle
from collections import Counter
from fractions import Fraction
from operator import neg

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import NotAntiMonotoneError, mine_utility, mine_weighted
from mining.weights.coercion import as_list, as_values, coerced
from semiring.instances.provenance import PROVENANCE
from tests.oracles import EXAMPLE, brute_force, datasets, spelt, subsets

D = fiwa.Dataset.from_words(EXAMPLE)
LARGE = fiwa.Dataset(list(D) * 100)


@pytest.mark.parametrize(
    "semiring",
    [
        *(fiwa.BOOLEAN, fiwa.INTEGER, fiwa.MAX_PLUS, fiwa.FUZZY, fiwa.IntegersMod(6), PROVENANCE),
        *(fiwa.Powerset(range(4)), fiwa.ExpectationSemiring(fiwa.RATIONAL)),
    ],
    ids=repr,
)
@given(st.data())
def test_the_series_is_its_definition(semiring, source):
    weight = st.sampled_from(list(semiring.samples()))
    row = st.tuples(weight, st.dictionaries(st.sampled_from("abcd"), weight))
    rows = source.draw(st.lists(row, max_size=5))
    series = {
        x: semiring.sum(semiring.product([w, *map(p.get, x)]) for w, p in rows if x <= set(p))
        for x in subsets("abcd")
    }
    found = mine_weighted([p for _, p in rows], semiring, weights=[w for w, _ in rows])
    assert found.to_dict() == {x: k for x, k in series.items() if k != semiring.zero}


def test_weights_need_not_be_hashable_or_numbers():
    class Bags(fiwa.Semiring):
        zero, one, commutative = Counter(), Counter([0]), True

        def plus(self, x, y):
            return x + y

        def times(self, x, y):
            return Counter(i + j for i in x.elements() for j in y.elements())

    prices = [{"a": Counter([1]), "b": Counter([2])}, {"a": Counter([1]), "b": Counter([5])}]
    assert mine_weighted(prices, Bags()).coefficient("ab") == Counter([3, 6])


def test_a_long_transaction_needs_no_recursion():
    found = mine_weighted([range(3000)], fiwa.COUNTING, max_len=1)
    assert found.count() == 3000


@pytest.mark.parametrize(
    ("rows", "item_weights"),
    [
        ([["b", "a"], ["a"]], [[2, 3], [3]]),
        ([["b", None, "a"], iter("a")], [np.array([2, 0, 3]), (3,)]),
        (fiwa.Dataset([["b", "a"], ["a"]]), [[2, 3], [3]]),
        ([["b", "a", "b"], ["a", "a"]], [{"a": 3, "b": 2}, {"a": 3}]),
        ([{"b", "a"}, {"a"}], {"a": 3, "b": 2, "unsold": 9}),
        ([["b", "a", "b"], ["a"]], lambda t, item: 2 + (item == "a")),
        ([{"b": 2, "a": 3}, {"a": 3}], None),
    ],
)
def test_every_form_of_item_weights_lines_up(rows, item_weights):
    found = mine_weighted(rows, fiwa.COUNTING, item_weights=item_weights)
    assert spelt(found) == {"a": 6, "b": 2, "ab": 6}


def test_a_list_follows_its_own_transaction_whatever_the_others_are():
    rows = [["a", "b"], ["b", "a"], {"c"}]
    found = mine_weighted(rows, fiwa.COUNTING, item_weights=[[1, 10], [20, 2], [5]])
    assert spelt(found) == {"a": 3, "b": 30, "ab": 50, "c": 5}


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([["a", "b", "a"]], {"item_weights": [[1, 2, 3]]}, "index 0.*'a' is weighted twice"),
        (fiwa.Dataset([["a", "a", "b"]]), {"item_weights": [[1, 2, 3]]}, "do not line up"),
        ([{"a", "b"}], {"item_weights": [[1, 2]]}, "set, which has no order"),
        ([["a"], ["b"]], {"item_weights": {"a": 1}}, "index 1.*no weight for the item 'b'"),
        ([["a"]], {"item_weights": [{"a": 1, "b": 1}]}, "'b', which it does not hold"),
        ([["a"]], {"item_weights": [3]}, "item weights are 3"),
        ([["a"]], {"item_weights": [[-1]]}, "'a'.*not a weight of Counting"),
        ([{"a": 1}], {"item_weights": {"a": 2}}, "drop item_weights"),
        ([{"a": 1}, ["b"]], {}, "index 1.*no weight"),
        ([["a"], ["b"]], {"weights": [1]}, "1 entries for 2"),
        ([["a"]], {"weights": itertools.count()}, "more than 1"),
        ([["a"]], {"weights": {0: 5}}, "not be a dict"),
        ([["a"], ["b"]], {"weights": [1, 0.5]}, "weights, at index 1"),
        (["milk", "bread"], {}, "not a list of items"),
        ("ab bc", {}, "cannot read ab bc"),
        ([["a"]], {"frequent": 3}, "test on coefficients"),
    ],
)
def test_what_does_not_line_up_is_named(rows, options, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        mine_weighted(rows, fiwa.COUNTING, **options)


def test_the_semiring_must_commute_for_item_weights():
    with pytest.raises(fiwa.PropertyError, match="commutative"):
        mine_weighted([{"a": ((1, 1), (0, 1))}], fiwa.MatrixSemiring(fiwa.COUNTING, 2))


def test_the_memory_budget_ends_a_huge_answer():
    with pytest.raises(fiwa.LimitError, match="raise the threshold"):
        mine_weighted([range(200)], fiwa.COUNTING, algorithm="plain", max_memory="1MB")
    with pytest.raises(fiwa.LimitError, match="raise the threshold"):
        mine_utility([dict.fromkeys(range(200), 1)], min_utility=1, max_memory="1MB")


@given(datasets, st.sets(st.integers(0, 10)))
def test_on_small_data_any_test_gives_the_right_answer_or_a_true_witness(rows, counts):
    supports = {frozenset(): len(rows), **brute_force(rows, 1)}
    try:
        found = mine_weighted(rows, fiwa.COUNTING, frequent=counts.__contains__)
    except NotAntiMonotoneError as error:
        witness = frozenset(error.subset), frozenset(error.superset)
    else:
        assert found.to_dict() == {x: n for x, n in supports.items() if x and n in counts}
        return
    subset, superset = witness
    assert subset < superset
    assert supports[subset] not in counts
    assert supports[superset] in counts


def test_on_large_data_the_search_meets_a_subset_that_is_not_a_prefix():
    with pytest.raises(NotAntiMonotoneError, match=r"\{'e'\} with coefficient 500 fails") as caught:
        mine_weighted(LARGE, fiwa.COUNTING, frequent=lambda count: count != 500)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.subset, len(copy.superset)) == (("e",), 2)


def test_a_bound_makes_any_test_sound():
    found = mine_weighted(
        LARGE, fiwa.COUNTING, frequent=lambda c: c == 300, bound=lambda c: c > 299
    )
    assert found.to_dict() == {x: n for x, n in brute_force(LARGE, 300).items() if n == 300}


@pytest.mark.parametrize(
    ("bound", "message"),
    [(lambda c: c >= 400, "bound is not sound"), (lambda c: c <= 500, "bound is not anti")],
)
def test_a_wrong_bound_is_an_error(bound, message):
    with pytest.raises(NotAntiMonotoneError, match=message):
        mine_weighted(LARGE, fiwa.COUNTING, frequent=lambda c: c == 300, bound=bound)


def test_rounding_is_no_witness():
    rows = [{"a": 1, "b": 1 + 1e-15}]
    found = mine_weighted(rows, fiwa.REAL, frequent=lambda c: c > 1)
    assert spelt(found).keys() == {"b", "ab"}


def test_the_result_answers_as_patterns_does():
    found = mine_weighted(D, fiwa.COUNTING, frequent=lambda count: count >= 3)
    plain = fiwa.mine(D, min_count=3, algorithm="eclat")
    assert list(found) == sorted(plain)
    assert (len(found), found.coefficient("cb"), found.coefficient("az")) == (19, 4, 0)
    assert ("eb" in found, "cd" in found) == (True, False)
    assert found.top(6) == plain.top(6)
    assert found.sample(5, seed=1) == found.sample(5, seed=1) != found.sample(5, seed=2)
    assert sorted(found.sample(99)) == list(found)
    options = {"min_len": 2, "max_len": 3, "containing": "b", "excluding": ["d"]}
    assert found.filter(**options).to_dict() == plain.filter(**options).to_dict()
    assert found.to_polynomial() == plain.filter(min_len=1).to_polynomial()
    assert found.to_pandas().to_dict("list") == {
        "itemset": [x for x, _ in found],
        "coefficient": [k for _, k in found],
    }


def test_top_needs_a_key_for_pairs():
    pairs = fiwa.ProductSemiring(fiwa.COUNTING, fiwa.RATIONAL)
    found = mine_weighted([["a"], ["b"]], pairs, weights=[(2, 0), (1, Fraction(1, 2))])
    assert found.top(1, key=lambda c: c[1]) == [(("b",), (1, Fraction(1, 2)))]
    with pytest.raises(fiwa.FiwaError, match="key="):
        found.top(1)


def test_map_checks_its_source_and_drops_zeros():
    found = mine_weighted(D, fiwa.COUNTING, max_len=1)
    parity = fiwa.Homomorphism(fiwa.COUNTING, fiwa.IntegersMod(2), lambda count: count % 2)
    assert list(found.map(parity)) == [(("e",), 1)]
    with pytest.raises(fiwa.FiwaError, match="does not apply"):
        found.map(PROVENANCE.to_counting())


def test_spmf_output_keeps_each_item_one_word():
    found = mine_utility([{"whole milk": 2, "a\nb": 3, 4: 1}], min_utility=6)
    assert found.to_spmf() == '4 "a\\nb" "whole milk" #UTIL: 6\n'


def test_the_spectrum_and_ties_are_those_of_mine():
    rows = [list("abde"), list("bce"), list("abce")]
    weighted, plain = mine_weighted(rows, fiwa.COUNTING), fiwa.mine(rows, min_count=1)
    assert (weighted.spectrum(), weighted.top(9)) == (plain.spectrum(), plain.top(9))
    with pytest.raises(fiwa.FiwaError, match="key is a function"):
        weighted.top(1, key=3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"score": float}, "for top_k"),
        ({"top_k": 0}, "top_k must be a whole number"),
        ({"top_k": 1, "ceiling": 3}, "ceiling is a function"),
        ({"top_k": 1, "score": float}, "pass a ceiling"),
        ({"top_k": 1, "score": lambda c: float("nan"), "max_len": 1}, "cannot be ranked"),
        ({"algorithm": "eclat"}, "auto, plain, compiled"),
        ({"weights": np.array(3)}, "one entry for each"),
        ({"weights": np.array([1, -1])}, "weights, at index 1: -1 is not"),
    ],
)
def test_options_with_no_meaning_are_refused(options, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        mine_weighted([range(40), [0]], fiwa.COUNTING, **options)


def test_an_unsound_ceiling_is_always_caught_on_small_data():
    for algorithm in ("auto", "compiled"):
        with pytest.raises(NotAntiMonotoneError, match="ceiling is not sound"):
            mine_weighted(D, fiwa.COUNTING, top_k=1, score=neg, ceiling=neg, algorithm=algorithm)


NUMBERS = st.sampled_from(
    [0, 1, -1, 7, 2**63, True, 0.5, -0.0, 1.5e308, math.inf, -math.inf, math.nan]
)


@pytest.mark.parametrize(
    "semiring",
    [
        fiwa.COUNTING,
        fiwa.BOOLEAN,
        fiwa.REAL,
        fiwa.TROPICAL,
        fiwa.LOG,
        fiwa.VITERBI,
        fiwa.BOTTLENECK,
    ],
    ids=repr,
)
@given(st.lists(NUMBERS, max_size=3), st.booleans())
def test_weights_are_checked_at_once_as_they_are_one_by_one(semiring, numbers, as_array):
    def outcome(check, *arguments):
        try:
            return repr(as_list(check(*arguments)))
        except fiwa.FiwaError:
            return "refused"

    for ring, values in [
        (semiring, numbers),
        (fiwa.ProductSemiring(semiring, fiwa.REAL), [(x, 2) for x in numbers]),
    ]:
        given = as_values(np.array(values)) if as_array else values
        one_by_one = outcome(
            list, map(ring.coerce, np.array(values).tolist() if as_array else values)
        )
        assert outcome(coerced, given, ring) == one_by_one
