"""A semiring on a cluster, against one machine."""

from fractions import Fraction

import dask.bag as db
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import fiwa
from fiwa import COUNTING, INTEGER, RATIONAL, REAL, TROPICAL, FiwaError, NotAntiMonotoneError
from fiwa.cluster import sources
from tests.oracles import EXAMPLE

ROWS = [list(word) for word in EXAMPLE.split()]
QUEST = list(fiwa.generate_quest(900, num_items=60, num_patterns=20, mean_len=6))

either_way = pytest.mark.parametrize("in_pieces", [True, False], indirect=True)


def sizes(rows):
    return [len(row) % 5 for row in rows]


QUESTIONS = {
    "threshold": {"min_count": 40},
    "test": {"frequent": lambda total: total >= 90},
    "closed": {"frequent": lambda total: total >= 90, "target": "closed", "max_len": 3},
    "maximal": {"frequent": lambda total: total >= 90, "target": "maximal"},
    "bound": {"frequent": lambda total: 90 <= total <= 150, "bound": lambda total: total >= 90},
    "top_k": {"top_k": 25, "min_len": 2, "min_count": 10},
    "closed top_k": {"top_k": 10, "target": "closed", "min_count": 20},
    "score": {"top_k": 7, "score": lambda total: -total, "min_count": 60},
}


@either_way
@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_any_question_has_the_answer_of_one_machine(client, in_pieces, algorithm, question):
    bag = db.from_sequence(QUEST, npartitions=3)
    found = fiwa.mine_weighted(
        bag, COUNTING, weights=sizes, algorithm=algorithm, client=client, **question
    )
    local = fiwa.mine_weighted(QUEST, COUNTING, weights=sizes(QUEST), algorithm="plain", **question)
    assert dict(found) == dict(local)
    assert (found.count() > 5, found.algorithm) == (True, algorithm)


@either_way
@pytest.mark.parametrize(
    ("semiring", "weigh"),
    [
        (TROPICAL, lambda row: sum(row) % 17),
        (RATIONAL, lambda row: Fraction(1, 1 + len(row))),
        (fiwa.EXPECTATION, lambda row: (1.0, len(row) / 4)),
        (fiwa.Powerset(range(3)), lambda row: frozenset({len(row) % 3})),
        (COUNTING, lambda row: 2**61),
    ],
)
def test_any_semiring_compiled_or_not(client, in_pieces, semiring, weigh):
    def weights(rows):
        return list(map(weigh, rows))

    bag = db.from_sequence(QUEST, npartitions=3)
    found = fiwa.mine(bag, semiring=semiring, weights=weights, min_count=60, client=client)
    assert dict(found) == dict(
        fiwa.mine(QUEST, semiring=semiring, weights=weights(QUEST), min_count=60)
    )
    assert found.support(next(iter(found))[0]) >= 60


def test_weights_from_columns_lists_and_functions(client, tmp_path, monkeypatch):
    weights = [3, 0, 1.5, 2, 7, 1]
    wanted = dict(fiwa.mine_weighted(ROWS, REAL, weights=weights))
    frame = pd.DataFrame([{item: item in row for item in "abcde"} for row in ROWS])
    priced = frame.assign(price=weights)
    for part in (0, 1):
        orders = [(n, item, weights[n]) for n in range(part, 6, 2) for item in ROWS[n]]
        long = pd.DataFrame(orders, columns=["order", "product", "price"])
        long.to_csv(tmp_path / f"{part}.csv", index=False)
    by_order, columns = (
        {str(n): w for n, w in enumerate(weights)},
        {"id": "order", "item": "product"},
    )
    monkeypatch.setattr(sources, "BLOCK", 24)
    for data, given, reading in (
        (
            dd.concat([dd.from_pandas(priced, npartitions=2), dd.from_pandas(priced[:0])]),
            "price",
            {},
        ),
        (dd.from_pandas(frame, npartitions=3), lambda part: np.take(weights, part.index), {}),
        (db.from_sequence(priced.to_dict("records"), npartitions=2), "price", {}),
        (tmp_path, "price", columns),
        (tmp_path, lambda dataset: by_order, columns),
        (priced, "price", {}),
        (ROWS, weights, {}),
    ):
        found = fiwa.mine_weighted(data, REAL, weights=given, client=client, **reading)
        assert dict(found) == wanted
    counted = fiwa.mine_weighted(fiwa.Index(ROWS * 2), COUNTING, client=client)
    assert dict(counted) == dict(fiwa.mine(ROWS * 2, min_count=1))
    assert not fiwa.mine_weighted([], REAL, client=client)


@pytest.mark.parametrize("rows", [ROWS, QUEST], ids=["in full", "by a sample"])
def test_a_test_that_would_lose_patterns_is_refused(client, rows):
    bag, most = db.from_sequence(rows, npartitions=2), len(rows) // 3
    with pytest.raises(NotAntiMonotoneError):
        fiwa.mine_weighted(bag, COUNTING, frequent=lambda count: count <= most, client=client)


def test_a_test_need_hold_of_no_partial_sum_on_small_data(client, in_pieces):
    """The part of c is sent the b of two rows, whose sum is 4 - 9."""
    rows, weights = [["b", "c"], ["b", "d"], ["b"], ["d"], ["a", "b"]], [4, -9, 20, 30, 1]
    asked = {"weights": weights, "frequent": lambda total: total > 0, "algorithm": "compiled"}
    found = fiwa.mine_weighted(rows, INTEGER, client=client, **asked)
    assert dict(found) == dict(fiwa.mine_weighted(rows, INTEGER, **asked))


def test_one_loss_among_many_rows_keeps_top_k_from_pruning(client):
    rows = [["a", "b"]] * 3001 + [["a"], ["b"]] + [["c"]] * 9000
    weights = [1] * 3001 + [-3000, -3000] + [0] * 8999 + [5]
    found = fiwa.mine_weighted(rows, INTEGER, weights=weights, top_k=1, client=client)
    assert list(found) == [(("a", "b"), 3001)]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (ROWS, {"item_weights": dict.fromkeys("abcde", 1)}, "weights on transactions only"),
        ([{"a": 2}], {}, "weights on transactions only"),
        (db.from_sequence(ROWS), {"weights": [1] * 6}, "a function of a partition"),
        (db.from_sequence(ROWS, 3), {"weights": lambda rows: [1]}, r"partition \d, .*1 entries"),
        (db.from_sequence(ROWS, 3), {"weights": lambda rows: None}, "weights gave None"),
        (ROWS, {"target": "generators"}, 'cannot mine target="generators"'),
        (ROWS, {"weights": [Fraction(1, 2)] * 6, "algorithm": "compiled"}, "cannot be compiled"),
        (fiwa.Index(ROWS), {"weights": [1] * 6}, "in no order"),
        (fiwa.SequenceDataset(ROWS), {}, "was given sequences"),
        (db.from_sequence([fiwa.Tree("a")]), {}, "was given trees"),
    ],
)
def test_refusals(client, data, options, cause):
    with pytest.raises(FiwaError, match=cause):
        fiwa.mine_weighted(data, RATIONAL, client=client, **options)


@pytest.mark.parametrize("kind", ["sequences", "trees", "graphs"])
def test_other_kinds_are_refused_by_name(client, kind):
    with pytest.raises(FiwaError, match=f"itemsets only, and not {kind}"):
        getattr(fiwa, f"mine_{kind}")([], min_count=1, client=client)


def test_rules_are_shares_of_all_the_weight(client, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK", 60_000)
    rows, weights = ROWS * 2000, np.arange(12_000) % 7
    found = fiwa.mine_weighted(rows, COUNTING, weights=weights, client=client)
    local = fiwa.mine_weighted(rows, COUNTING, weights=weights)
    assert sorted(found.rules()) == sorted(local.rules()) != []


def test_what_needs_the_transactions_in_one_place_is_refused(client):
    found = fiwa.mine_weighted(ROWS, COUNTING, client=client)
    with pytest.raises(FiwaError, match="they are on the cluster"):
        found.holders("a")
