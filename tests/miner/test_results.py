"""What every result can do, for every kind, counted and in a semiring."""

import io
import pickle
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import COUNTING, FiwaError
from fiwa_runtime import jit
from mining.kinds import kind as kinds
from mining.results import matrix
from mining.results.result import contents
from tests.miner.kinds import KINDS, LABELS, holders_of

every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
both_results = pytest.mark.parametrize("weighted", [False, True], ids=["counted", "weighted"])


def mined(draw, kind, weighted, **options):
    data = draw(kind.data)
    if weighted:
        weights = draw(st.lists(st.integers(1, 4), min_size=len(data), max_size=len(data)))
        options |= {"semiring": COUNTING, "weights": iter(weights)}
    return data, pickle.loads(pickle.dumps(kind.mine(data, min_count=1, **kind.options, **options)))


@every_kind
@both_results
@settings(max_examples=8)
@given(st.data())
def test_the_methods_of_a_result(kind, weighted, source):
    data, found = mined(source.draw, kind, weighted)
    terms, holders = list(found), holders_of(kind, data)
    assert (found.num_transactions, found.semiring) == (len(data), COUNTING)
    assert dict(found.sample(len(terms), seed=1)) == dict(terms)
    assert sorted(found.to_arrays().counts.tolist()) == sorted(k for _, k in terms)
    assert sum(len(batch.counts) for batch in found.batches(3)) == len(terms)
    assert (
        sum(found.spectrum().values()) == len(terms) == len(found.filter(min_len=1).to_polynomial())
    )
    listed = sorted(terms) if kind.mine is fiwa.mine else terms
    odd = sorted(listed, key=lambda term: (-(term[1] % 2), kind.length(term[0])))
    assert found.top(3, key=lambda c: c % 2) == odd[:3]
    is_odd = fiwa.Homomorphism(COUNTING, fiwa.IntegersMod(2), lambda c: c % 2)
    assert list(found.map(is_odd)) == [(x, 1) for x, k in listed if k % 2]
    primes = dict(zip(LABELS, [2, 3, 5, 7, 11], strict=True))
    products = (COUNTING.product([primes[a] for a in kind.items(x)]) for x, _ in terms)
    assert found.evaluate(COUNTING, primes) == sum(products)
    kept = [t for t in terms if "a" in kind.items(t[0]) and kind.length(t[0]) < 3]
    assert dict(found.filter(containing="a", max_len=2)) == dict(kept)
    for pattern, k in terms[:: len(terms) // 4 + 1]:
        assert (pattern in found, found.coefficient(pattern)) == (True, k)
        assert found.holders(pattern) == holders[pattern]
        assert found.support(pattern) == len(holders[pattern])
    frame = found.to_pandas()
    assert list(frame.iloc[:, :2].itertuples(index=False, name=None)) == terms
    stored = pd.read_parquet(io.BytesIO(frame.to_parquet()))
    assert stored.iloc[:, 1].tolist() == [k for _, k in terms]
    if kind.mine in (fiwa.mine_trees, fiwa.mine_graphs):
        assert stored.iloc[:, 0].tolist() == [str(pattern) for pattern, _ in terms]


@every_kind
@both_results
@pytest.mark.parametrize("plain_steps", [-1, 10**9], ids=["compiled", "plain"])
@settings(max_examples=8)
@given(st.data(), st.sampled_from(["all", "closed"]), st.booleans())
def test_transform(kind, weighted, plain_steps, source, target, in_batches):
    data, found = mined(source.draw, kind, weighted, target=target, algorithm="plain")
    other = source.draw(kind.data)
    if kind.mine is fiwa.mine_graphs:
        other = [g for g in other if g.directed == data[0].directed]
    other = [*other, *data] * source.draw(st.sampled_from([1, 20]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "PLAIN_STEPS", plain_steps)
        if in_batches:
            patch.setattr(kinds, "BITS_AT_ONCE", 40 * len(other))
            patch.setattr(matrix, "KEPT_BYTES", 0)
        table = found.transform(other)
    held = [kind.held(transaction) for transaction in other[: len(other) // 20 or None]]
    assert (table.format, table.shape, table.has_sorted_indices) == (
        "csr",
        (len(other), len(found)),
        True,
    )
    assert table.toarray()[: len(held)].tolist() == [[x in own for x, _ in found] for own in held]
    counts = {x: len(own) for x, own in holders_of(kind, other).items()}
    assert table.sum(axis=0).tolist() == [counts[pattern] for pattern, _ in found]


def test_a_matrix_that_would_not_fit_is_refused():
    found = fiwa.mine([range(12)], min_count=1, max_memory="1MB")
    assert found.transform([range(12)] * 2).nnz == 2 * 4095
    with pytest.raises(fiwa.LimitError, match="a matrix of 100 transactions by 4,095 patterns"):
        found.transform([range(12)] * 100)
    with pytest.raises(fiwa.LimitError, match="listing"):
        fiwa.mine([range(60)], min_count=1).transform([[1]])


def test_holders_and_transform_keep_to_the_ids_and_limits_of_a_log():
    log = pd.DataFrame({"id": list("zazaz"), "time": [1, 1, 2, 9, 3], "item": list("ppqqr")})
    found = fiwa.mine_sequences(log, min_count=1, max_time_gap=2)
    assert (found.holders(["p"]), found.holders(["p", "q"])) == (["z", "a"], ["z"])
    columns = found.transform(log).toarray().T.tolist()
    assert dict(zip(dict(found), columns, strict=True))[("p",), ("q",)] == [1, 0]
    with pytest.raises(FiwaError, match="needs times"):
        found.transform([["p", "q"]])


def test_the_top_of_a_large_weighted_result_keeps_the_order_of_letters():
    found = fiwa.mine_sequences([range(15, 0, -1)], semiring=COUNTING, min_len=2)
    assert found.count() > 30_000
    assert found.top(2) == [((2, 1), 1), ((3, 1), 1)]


def test_columns_that_arrow_has_no_type_for_keep_their_objects():
    found = fiwa.mine_weighted([[1, "a"], [1]], fiwa.RATIONAL, weights=[Fraction(1, 3), 1])
    frame = found.to_pandas()
    assert frame.coefficient.sum() == 2
    assert frame[frame.coefficient > 1].itemset.tolist() == [(1,)]
    assert frame.sort_values("coefficient").coefficient.tolist() == sorted(k for _, k in found)
    assert "4/3" in repr(pd.concat([frame, frame]))
    stored = pd.read_parquet(io.BytesIO(frame.to_parquet()))
    assert [list(x) for x in stored.itemset] == [["1"], ["1", "a"], ["a"]]
    assert stored.coefficient.tolist() == ["4/3", "1/3", "1/3"]


def test_support_of_a_graph_keeps_to_the_memory_budget():
    clique = fiwa.Graph("a" * 9, [(u, v) for u in range(9) for v in range(u)])
    found = fiwa.mine_graphs([clique], min_count=1, max_len=1, max_memory="1MB")
    with pytest.raises(fiwa.LimitError, match="1 MB"):
        found.support(" -- ".join("a" * 8))


LOG = pd.DataFrame({"id": list("zaz"), "time": [5, 1, 6], "item": list("pqp")})


@pytest.mark.parametrize("mine", [fiwa.mine, fiwa.mine_sequences])
def test_weights_that_carry_ids_are_aligned(mine):
    def totals(weights, log=LOG):
        found = mine(log, semiring=COUNTING, weights=weights, id="id", item="item")
        return found.coefficient("p"), found.coefficient("q")

    by_id = LOG.groupby("id").time.sum()
    for weights in (by_id, by_id.rename_axis(None), {"a": 1, "z": 11, "unused": 5}, [11, 1]):
        assert totals(weights) == (11, 1)
    assert totals(pd.Series([11, 1])) == (11, 1)
    assert totals(pd.Series([1, 11], [7, 8]), LOG.assign(id=["8", "7", "8"])) == (11, 1)
    for weights, log, message in [
        (by_id.rename({"a": "b"}), LOG, "no entry for the id 'a'"),
        (pd.concat([by_id, by_id]), LOG, "several entries for the id 'a'"),
        (pd.Series([1, 11]), LOG.assign(id=[1, 0, 1]), "also the data's ids, in another order"),
    ]:
        with pytest.raises(FiwaError, match=message):
            totals(weights, log)


def test_a_series_of_baskets_has_ids():
    baskets = LOG.groupby("id", sort=False).item.apply(list)
    found = fiwa.mine_weighted(baskets, COUNTING, weights=LOG.groupby("id").time.sum())
    assert (dict(found), found.holders("p")) == ({("p",): 11, ("q",): 1}, ["z"])


@pytest.mark.parametrize("data", [fiwa.Index([["t"], ["j"], ["t"]]), {("t",), ("j",), ("t", "x")}])
def test_nothing_goes_by_position_in_data_that_has_no_order(data):
    found = fiwa.mine_weighted(data, COUNTING, item_weights={"t": 5, "j": 1, "x": 1})
    assert found.coefficient("t") == 10
    for ask in [
        lambda: fiwa.mine_weighted(data, COUNTING, weights=[1, 100, 1]),
        lambda: fiwa.mine_utility(data, item_weights=lambda t, item: t, min_utility=1),
        lambda: fiwa.compare_semirings(data, {"w": {"semiring": COUNTING, "weights": [1, 2, 3]}}),
        lambda: found.holders("t"),
        lambda: found.transform(data),
    ]:
        with pytest.raises(FiwaError, match="in no order"):
            ask()


DATA = {
    "mine": [fiwa.Dataset.from_words("ab ba"), fiwa.Index([["a"]])],
    "mine_sequences": [fiwa.SequenceDataset.from_words("ab ba")],
    "mine_trees": [[fiwa.Tree("a")]],
    "mine_graphs": [[fiwa.Graph.parse("a -- b")]],
}
OF_ITEMSETS = [
    lambda data: fiwa.mine_weighted(data, COUNTING),
    lambda data: fiwa.mine_utility(data, item_weights={"a": 1, "b": 1}, top_k=1),
    lambda data: fiwa.mine_uncertain(data, item_weights={"a": 1, "b": 1}, min_count=1),
    lambda data: fiwa.mine_contrast(fiwa.Dataset([["a"]]), data, min_count=1, min_growth=1),
    lambda data: fiwa.mine([["a"]], min_count=1).transform(data),
    fiwa.minimal_automaton,
]


@pytest.mark.parametrize("own", DATA)
def test_data_of_another_kind_is_sent_to_its_miner(own):
    others = [lambda data, x=x: getattr(fiwa, x)(data, min_count=1) for x in DATA if x != own]
    for data in DATA[own]:
        for ask in others + OF_ITEMSETS * (own != "mine"):
            with pytest.raises(FiwaError, match=rf"use {own}\b"):
                ask(data)


def test_top_k_of_closed_sequences_lists_no_ties():
    found = fiwa.mine_sequences([range(50)] * 2, semiring=COUNTING, top_k=1, target="closed")
    assert list(found) == [(tuple(range(50)), 2)]


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
def test_top_k_of_graphs_lists_no_long_ties(algorithm):
    draw = random.Random(0)
    edges = {tuple(sorted(draw.sample(range(40), 2))) for _ in range(70)}
    graphs = [fiwa.Graph(range(40), sorted(edges)), fiwa.Graph.parse("x -- y")]
    options = {"semiring": fiwa.TROPICAL, "weights": np.array([1, 2]), "algorithm": algorithm}
    found = fiwa.mine_graphs(graphs, top_k=len(edges) + 5, **options)
    assert found.spectrum() == {(1, 1): len(edges), (2, 1): 5}


def test_after_top_k_rules_count_nothing_below_the_count_that_was_reached():
    data = [["a", "b"]] * 9 + [["c", "d", "e"]]
    origin = contents(fiwa.mine(data, top_k=3)).origin
    assert origin.all_frequent(3).to_dict() == fiwa.mine(data, min_count=9).to_dict()
