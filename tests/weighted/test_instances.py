"""Each instance against its own definition, written with no semiring."""

import csv
import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import mine_contrast, mine_uncertain, mine_utility, mine_weighted
from mining.weights import effort
from semiring.instances.provenance import PROVENANCE
from tests.oracles import brute_force, datasets, subsets

ITEMS = "abcdefg"


def rows_of(values):
    return st.lists(st.dictionaries(st.sampled_from(ITEMS), values), max_size=8)


def holders(rows):
    """{itemset: the indices of the rows that hold it}."""
    occurring = {itemset for row in rows for itemset in subsets(set(row))}
    return {x: [t for t, row in enumerate(rows) if x <= set(row)] for x in occurring}


def passing(values, test):
    return {itemset: value for itemset, value in values.items() if test(value)}


def one_each(values):
    return st.lists(values, min_size=10, max_size=10)


@pytest.fixture(autouse=True)
def _the_pruned_search_alone(monkeypatch):
    monkeypatch.setattr(effort, "EXHAUSTIVE_TERMS", -1)


@given(datasets, st.integers(1, 4))
def test_plain_counting(rows, least):
    found = mine_weighted(rows, fiwa.COUNTING, frequent=lambda count: count >= least)
    assert found.to_dict() == brute_force(rows, least)


@given(datasets, one_each(st.integers(0, 12).map(lambda n: Fraction(n, 4))), st.integers(1, 5))
def test_weighted_transactions(rows, weights, least):
    found = mine_weighted(
        rows, fiwa.RATIONAL, weights=weights[: len(rows)], frequent=lambda total: total >= least
    )
    totals = {x: sum(weights[t] for t in tids) for x, tids in holders(rows).items()}
    assert found.to_dict() == passing(totals, lambda total: total >= least)


@given(rows_of(st.integers(0, 10)), st.integers(1, 15))
def test_expected_support(tenths, least):
    rows = [{a: p / 10 for a, p in row.items()} for row in tenths]
    exact = {
        x: sum(math.prod(Fraction(tenths[t][a], 10) for a in x) for t in tids)
        for x, tids in holders(rows).items()
    }
    wanted = passing(exact, lambda expected: expected >= Fraction(least, 10))
    assert mine_uncertain(rows, min_count=least / 10).to_dict() == pytest.approx(wanted)


def test_expected_support_reaches_a_threshold_that_floats_miss():
    rows = [{"a": 0.1}, {"a": 0.7}]
    assert mine_uncertain(rows, min_count=0.8).to_spmf() == "a #SUP: 0.8\n"
    assert ["a"] in mine_uncertain(rows, min_support="40%")
    assert not mine_uncertain(rows, min_support=0.400001)


def utilities(rows):
    return {x: sum(rows[t][a] for t in tids for a in x) for x, tids in holders(rows).items()}


@pytest.mark.parametrize("lowest", [0, -9])
@given(st.data(), st.integers(1, 40), st.integers(1, 7))
def test_high_utility(lowest, source, least, max_len):
    rows = source.draw(rows_of(st.integers(lowest, 9)))
    wanted = passing(utilities(rows), lambda utility: utility >= least)
    assert mine_utility(rows, min_utility=least).to_dict() == wanted
    pairs_up = mine_utility(rows, min_utility=least, min_len=min(2, max_len), max_len=max_len)
    assert set(pairs_up.to_dict()) == {x for x in wanted if min(2, max_len) <= len(x) <= max_len}


@pytest.mark.parametrize("least", [100, 600, 1200])
def test_high_utility_where_many_rows_merge(least):
    dense = fiwa.generate_dense(150, num_items=8, density=0.7)
    rows = [{a: (7 * t + 13 * a * a) % 17 - 4 for a in row} for t, row in enumerate(dense)]
    wanted = passing(utilities(rows), lambda utility: utility >= least)
    assert mine_utility(rows, min_utility=least).to_dict() == wanted != {}


@given(rows_of(st.integers(0, 9)), st.integers(1, 40))
def test_high_utility_through_mine_weighted(rows, least):
    found = mine_weighted(
        [{a: ((1, u), 1) for a, u in row.items()} for row in rows],
        fiwa.ProductSemiring(fiwa.ExpectationSemiring(fiwa.COUNTING), fiwa.COUNTING),
        weights=[((1, 0), sum(row.values())) for row in rows],
        frequent=lambda c: c[0][1] >= least,
        bound=lambda c: c[1] >= least,
    )
    wanted = passing(utilities(rows), lambda utility: utility >= least)
    assert {x: c[0][1] for x, c in found.to_dict().items()} == wanted


def test_a_loss_does_not_hide_a_gain():
    rows = [{"a": 5, "b": 6}, {"a": -100}, {"b": -100, "c": 1}]
    assert list(mine_utility(rows, min_utility=11)) == [(("a", "b"), 11)]


def test_utilities_are_exact_and_repeats_add_up():
    assert list(mine_utility([{"a": 0.1}, {"a": 0.7}], min_utility=0.8)) == [(("a",), 0.8)]
    assert mine_utility([{"a": 2**70 + 1}] * 3, min_utility=1).coefficient("a") == 3 * 2**70 + 3
    repeated = mine_utility([["b", "a", "b"]], item_weights=[[3, 1, 3]], min_utility=6)
    assert list(repeated) == [(("a", "b"), 7), (("b",), 6)]


@given(datasets, datasets, st.integers(1, 3), st.sampled_from([0.5, 1, 1.5, 3, math.inf]))
def test_contrast(ours, theirs, least, growth):
    against = brute_force(theirs, 1)
    pairs = {x: (count, against.get(x, 0)) for x, count in brute_force(ours, least).items()}
    wanted = passing(
        pairs,
        lambda c: not c[1] or Fraction(c[0], len(ours)) / Fraction(c[1], len(theirs)) >= growth,
    )
    assert mine_contrast(ours, theirs, min_count=least, min_growth=growth).to_dict() == wanted


def test_edible_against_poisonous(data):
    with (data / "baskets/mushrooms.csv").open() as file:
        table = list(csv.DictReader(file))
    edible, poisonous = (
        [
            {f"{k}={v}" for k, v in row.items() if k != "type"}
            for row in table
            if row["type"] == kind
        ]
        for kind in "ep"
    )
    found = mine_contrast(edible, poisonous, min_support=0.6, min_growth=10)
    counts = (
        (x, (count, sum(x <= row for row in poisonous)))
        for x, count in fiwa.mine(edible, min_support=0.6, algorithm="eclat").to_dict().items()
    )
    wanted = {x: c for x, c in counts if c[0] * len(poisonous) >= 10 * c[1] * len(edible)}
    assert found.to_dict() == wanted
    assert found.coefficient(["odor=n"]) == (3408, 120)


@given(datasets, st.integers(0, 9))
def test_first_occurrence(rows, deadline):
    found = mine_weighted(
        rows, fiwa.TROPICAL, weights=range(len(rows)), frequent=lambda time: time <= deadline
    )
    first = {x: tids[0] for x, tids in holders(rows).items()}
    assert found.to_dict() == passing(first, lambda time: time <= deadline)


@given(rows_of(st.integers(0, 9)), st.integers(0, 20))
def test_cheapest_basket(rows, budget):
    found = mine_weighted(rows, fiwa.TROPICAL, frequent=lambda cost: cost <= budget)
    costs = {x: min(sum(rows[t][a] for a in x) for t in ts) for x, ts in holders(rows).items()}
    assert found.to_dict() == passing(costs, lambda cost: cost <= budget)


@given(rows_of(st.integers(0, 5).map(lambda n: Fraction(n, 5))), st.integers(1, 9))
def test_most_probable_occurrence(rows, odds):
    found = mine_weighted(rows, fiwa.VITERBI, frequent=lambda p: p * odds >= 1)
    best = {x: max(math.prod(rows[t][a] for a in x) for t in ts) for x, ts in holders(rows).items()}
    assert found.to_dict() == passing(best, lambda p: p * odds >= 1)


@given(datasets, st.integers(1, 3))
def test_provenance_maps_onto_the_others(rows, least):
    tids = range(len(rows))
    found = mine_weighted(
        rows, PROVENANCE, weights=map(PROVENANCE.variable, tids), frequent=lambda p: len(p) >= least
    )
    held = passing(holders(rows), lambda ts: len(ts) >= least)
    assert found.map(PROVENANCE.to_counting()).to_dict() == brute_force(rows, least)
    assert found.map(PROVENANCE.to_boolean()).to_dict() == dict.fromkeys(held, True)
    assert found.map(PROVENANCE.to_powerset(tids)).to_dict() == {x: {*held[x]} for x in held}
    first = found.map(PROVENANCE.evaluation(fiwa.TROPICAL, lambda t: t))
    assert first.to_dict() == {x: held[x][0] for x in held}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mine_uncertain([{"a": 1.5}], min_count=1), "index 0.*'a'.*not a probability"),
        (lambda: mine_uncertain([{"a": math.nan}], min_count=1), "not a probability"),
        (lambda: mine_uncertain([{"a": 1}]), "exactly one threshold"),
        (lambda: mine_uncertain([{"a": 1}], min_count=1, min_support=1), "exactly one threshold"),
        (lambda: mine_uncertain([{"a": 1}], min_count=0), "above 0"),
        (lambda: mine_uncertain([{"a": 1}], min_support=2), "at most 1"),
        (lambda: mine_utility([["a"]], min_utility=1), "pass item_weights"),
        (lambda: mine_utility([{"a": "3"}], min_utility=1), "not a finite number"),
        (lambda: mine_utility([{"a": math.inf}], min_utility=1), "not a finite number"),
        (lambda: mine_utility([{"a": 3}], min_utility=math.nan), "min_utility"),
        (lambda: mine_utility([{"a": 3}], min_utility="5%"), "min_utility"),
        (lambda: mine_contrast([["a"]], [["b"]], min_count=1, min_growth=-1), "min_growth"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        call()
