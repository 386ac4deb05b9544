"""`Dataset.holders` gives the ids that the source had, and a misspelt item gets a suggestion."""

import io
import os
import pickle
import warnings
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import fiwa
from fiwa import Dataset, UnknownItemWarning

LONG = {"id": "order", "item": "product"}
BASKETS = Path(os.environ.get("FIWA_DATA", "absent")) / "baskets"


@pytest.mark.parametrize(
    ("text", "options", "ids"),
    [
        ("order,product\n71,a\n72,a\n073,b\n71,b\n073,a\n", LONG, ["71", "073"]),
        ("order,product\n71,A\n72,a\n71,b\n", LONG | {"lowercase": True}, ["71"]),
        ("u,day,x\n1,mon,a\n1,tue,a\n1,tue,b\n", {"id": ["u", "day"]}, [("1", "tue")]),
        ("TID,Item 1,Item 2\n71,a,b\n72,a,\n73,b,a\n", {}, ["71", "73"]),
        ("TID,Item 1,Item 2\n71,a,b\n\n73,b,a\n", {"keep_blank": True}, ["71", "73"]),
        ("a,order_id,b\n1,71,1\n1,72,0\n1,73,1\n", {}, ["71", "73"]),
        ('"",order_id,day,items\n1,71,x,"a,b"\n2,72,x,a\n', {"item": "items"}, ["71"]),
        ('n,items\n71,"a,b"\n72,a\n', {}, ["71"]),
        ("T1: a, b\nT2: a\nT3: b, a\n", {}, ["T1", "T3"]),
        ("71,a,b\n72,a\n73,a,b\n", {"header": False, "ignore": "1"}, ["71", "73"]),
        ('{"x": ["a", "b"], "y": ["a"], "z": ["b", "a"]}', {}, ["x", "z"]),
        ('[{"id": 7, "items": ["a", "b"]}, {"id": 8, "items": ["a"]}]', {}, [7]),
        ("a b\na\nb a\n", {}, [0, 2]),
        ('total,items\n5,"a,b"\n7,a\n', {"item": "items"}, [0]),
    ],
)
def test_the_ids_of_a_file(text, options, ids):
    dataset = fiwa.read(io.StringIO(text), **options)
    assert dataset.holders(["a", "b"]) == ids
    assert dataset.support(["a", "b"]) == len(ids)


def test_the_ids_of_frames():
    rows = {"order": [71, 72, 73, 71, 73], "product": list("aaabb")}
    frame = pd.DataFrame(rows)
    onehot = pd.crosstab(frame.order, frame["product"])
    lists = frame.groupby("order")["product"].agg(list)
    for source in (frame, pl.DataFrame(rows), frame.set_index("order")):
        assert fiwa.read(source, **LONG).holders("ab") == [71, 73]
    for source in (onehot, onehot.reset_index(), lists, lists.to_frame()):
        assert fiwa.read(source).holders("ab") == [71, 73]
    days = pd.date_range("2024-05-01", periods=3, unit="ns")
    assert fiwa.read(onehot.set_axis(days)).holders("b") == [days[0], days[2]]
    assert fiwa.read(onehot.set_index(days, append=True)).holders("b")[0] == (71, days[0])


def test_ids_survive_a_copy_a_pickle_and_a_sum():
    named = fiwa.read(io.StringIO("T1: a, b\nT2: a\n"))
    assert Dataset(named).holders("b") == pickle.loads(pickle.dumps(named)).holders("b") == ["T1"]
    assert (named + Dataset([["b"]]) + named).holders("b") == ["T1", None, "T1"]
    pairs = fiwa.read(io.StringIO("u,day,x\n1,mon,a\n1,mon,b\n"), id=["u", "day"])
    assert (named + pairs).holders("b") == ["T1", ("1", "mon")]


def test_a_row_that_stands_for_several_has_several_positions():
    dataset = Dataset.from_arrays("xy", [0, 2, 3, 3, 4], [0, 1, 1, 0], [2, 3, 1, 2])
    assert dataset.holders("x") == [n for n, row in enumerate(dataset) if "x" in row]
    assert dataset.support([]) == 8
    assert list(dataset.item_counts().items()) == [("y", 5), ("x", 4)]


@pytest.mark.skipif(not BASKETS.exists(), reason="needs FIWA_DATA")
@pytest.mark.filterwarnings("ignore::fiwa.ReadingWarning")
@pytest.mark.parametrize(
    ("name", "ids", "item"),
    [
        ("Groceries_dataset.csv", ["Member_number", "Date"], "itemDescription"),
        ("online_retail_2010-12-01.csv", "InvoiceNo", "StockCode"),
    ],
)
def test_holders_agree_with_pandas(name, ids, item):
    frame = pd.read_csv(BASKETS / name, dtype=str)
    frame[item] = frame[item].str.strip()
    baskets = frame.groupby(ids, sort=False)[item].agg(set)
    for source in (BASKETS / name, frame):
        dataset = fiwa.read(source, id=ids, item=item)
        assert dataset.item_counts() == baskets.explode().value_counts().to_dict()
        for itemset, _ in fiwa.mine(dataset, top_k=10, min_len=2):
            expected = baskets.index[baskets.map(set(itemset).issubset)]
            assert dataset.holders(itemset) == expected.tolist()


SHOP = [["whole milk", "tea"], ["whole milk", "tea"], ["jam"]]


@pytest.mark.parametrize(
    ("ask", "answer"),
    [
        (lambda x: Dataset(SHOP).support([x]), 0),
        (lambda x: Dataset(SHOP).holders(x), []),
        (lambda x: fiwa.mine(SHOP, min_count=2).support([x, "tea"]), 0),
        (lambda x: fiwa.mine(SHOP, min_count=2).coefficient([x]), 0),
        (lambda x: [x] in fiwa.mine(SHOP, min_count=2), False),
        (lambda x: fiwa.mine(SHOP, min_count=2).filter(containing=[x]).count(), 0),
        (lambda x: fiwa.mine(SHOP, min_count=2).filter(excluding=[x]).count(), 3),
        (lambda x: fiwa.mine_weighted(SHOP, fiwa.COUNTING).support([x]), 0),
        (lambda x: fiwa.mine_sequences(SHOP, min_count=2).support(["tea", x]), 0),
        (lambda x: fiwa.mine_trees(["tea(jam)"], min_count=1).support(x), 0),
        (lambda x: fiwa.mine_graphs(["tea -- jam"], min_count=1).support(f"tea -- {x}"), 0),
    ],
)
def test_a_misspelt_item_gets_a_suggestion_and_a_rare_one_none(ask, answer):
    with pytest.warns(UnknownItemWarning, match="'Jams' is not .* did you mean 'jam'") as caught:
        assert ask("Jams") == answer
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        ask("jam")


def test_many_unknown_items_get_few_different_warnings():
    dataset = Dataset(SHOP)
    with pytest.warns(UnknownItemWarning) as caught:
        assert not any(dataset.support([n]) for n in range(100))
    assert len({str(warning.message) for warning in caught}) == 21
