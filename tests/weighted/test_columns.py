"""Weights that name a table's columns, against pandas; and narrow floats."""

import io
import json
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from click.testing import CliRunner

import fiwa
from fiwa import COUNTING, MAX_PLUS, RATIONAL, REAL, TROPICAL, FiwaError
from fiwa.cli import main

SALES = """order,product,quantity,price,day,chance
1,tea,2,0.1,2024-01-02,0.5
2,tea,1,0.7,2024-01-01,1
1,milk,3,1.5,2024-01-02,0.25
3,jam,1,4,2024-01-03,0.5
2,milk,-1,1.5,2024-01-01,0.5
"""
LONG = {"id": "order", "item": "product"}


@pytest.fixture(params=["file", "pandas", "polars", "arrow", "records", "float32"])
def table(request):
    def made(text=SALES):
        frame = pd.read_csv(io.StringIO(text))
        narrow = frame.astype(dict.fromkeys(frame.select_dtypes(float), "float32"))
        return {
            "file": lambda: io.StringIO(text),
            "pandas": lambda: frame,
            "polars": lambda: pl.from_pandas(narrow),
            "arrow": lambda: pa.Table.from_pandas(narrow),
            "records": lambda: frame.to_dict("records"),
            "float32": lambda: narrow,
        }[request.param]()

    return made


def test_a_column_weighs_transactions(table):
    found = fiwa.mine(table(), semiring=RATIONAL, weights="sum(quantity * price)", **LONG)
    both = Fraction("4.7") - Fraction("0.8")
    assert dict(found) == {("tea",): both, ("milk",): both, ("milk", "tea"): both, ("jam",): 4}


def test_a_column_weighs_items(table):
    found = fiwa.mine_weighted(table(), RATIONAL, item_weights="price", **LONG)
    assert dict(found)["milk", "tea"] == Fraction("1.2")
    expected = fiwa.mine_uncertain(table(), item_weights="chance", min_count=0.6, **LONG)
    assert dict(expected) == {("tea",): 1.5, ("milk",): 0.75, ("milk", "tea"): 0.625}
    again = table(SALES + "1,tea,1,0.1,2024-01-02,1\n")
    useful = fiwa.mine_utility(again, item_weights="quantity*price", min_utility=1, **LONG)
    assert dict(useful) == {("tea",): 1, ("milk",): 3, ("milk", "tea"): 4, ("jam",): 4}


def test_a_study_takes_columns(table):
    study = fiwa.compare_semirings(
        table(),
        {
            "most": {"semiring": MAX_PLUS, "weights": "max(quantity)"},
            "first": {"semiring": TROPICAL, "weights": "day"},
            "plain": {"semiring": COUNTING},
        },
        repeats=1,
        **LONG,
    )
    assert dict(study["most"])["tea",] == 3
    assert dict(study["first"])["tea",] == pd.Timestamp("2024-01-01").timestamp()
    assert "2024-01-03" in str(study)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("a,w,b\n1,2,1\n1,1,0\n0,4,1\n", {}),
        ("a,w,b\n1,2,1\n1,1,0\n0,4,1\n", {"layout": "onehot"}),
        ("w,item1,item2\n2,a,b\n1,a,\n4,b,\n", {}),
        ('items,w\n"a,b",2\na,1\nb,4\n', {}),
        ("id,w,item\n1,2,a\n1,2,b\n2,1,a\n3,4,b\n", {"id": "id"}),
    ],
)
def test_a_column_of_weights_holds_no_items_and_hides_no_layout(table, text, reading):
    found = fiwa.mine_weighted(table(text), COUNTING, weights="w", **reading)
    assert dict(found) == {("a",): 3, ("b",): 6, ("a", "b"): 2}


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("user,time,page,paid\nu,2,b,2\nw,1,,9\nv,1,b,3\nu,1,a,0\nv,2,a,1\n", {}),
        ("user,page,paid\nu,a,2\nv,b,3\nu,b,0\nv,a,1\n", {}),
        ("who,paid,at,what\nu,2,2,b\nv,3,1,b\nu,0,1,a\nv,1,2,a\n",
         {"id": "who", "time": "at", "item": "what"}),
        ("paid,path\n2,a -> b\n4,b -> a\n", {}),
        ("first,paid,second\na,2,b\nb,4,a\n", {"layout": "lines"}),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:.*rows with no item")
def test_a_column_weighs_sequences(table, text, reading):
    found = fiwa.mine_sequences(
        table(text), semiring=COUNTING, weights="sum(paid)", events=False, **reading
    )
    assert dict(found) == {("a",): 6, ("b",): 6, ("a", "b"): 2, ("b", "a"): 4}


def test_a_column_of_times_both_orders_and_weighs():
    log = "user,when,time,page\nu,1970-01-03,09:00,b\nu,1970-01-02,10:00,a\n"
    found = fiwa.mine_sequences(
        io.StringIO(log), semiring=TROPICAL, weights="min(when)", events=False, min_len=2
    )
    assert dict(found) == {("a", "b"): 86_400}


def test_the_advice_on_dates_can_be_followed():
    def first(**more):
        text = io.StringIO("a,day\n1,02/01/1970\n")
        return dict(fiwa.mine(text, semiring=TROPICAL, weights="day", **more))

    with pytest.raises(FiwaError, match='date_order="dmy"'):
        first()
    assert first(date_order="dmy") == {("a",): 86_400}


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"weights": "cost"}, "no column 'cost'"),
        ({"weights": "price"}, r"line 4.*write sum\(price\)"),
        ({"weights": "day"}, "times go with tropical"),
        ({"weights": "sum(price)", "sep": ","}, "did you mean delimiter="),
        ({"item_weights": "day"}, "can weigh only transactions"),
    ],
)
def test_mistakes_are_named(keywords, cause):
    with pytest.raises(FiwaError, match=cause):
        fiwa.mine_weighted(io.StringIO(SALES), REAL, **keywords, **LONG)


def test_data_without_the_numbers_is_refused():
    with pytest.raises(FiwaError, match=r"line 4: price: 1\.5 is not a probability"):
        fiwa.mine_uncertain(io.StringIO(SALES), item_weights="price", min_count=1, **LONG)
    with pytest.raises(FiwaError, match="this data has none"):
        fiwa.mine_weighted(fiwa.Dataset([["ab"]]), REAL, weights="price")
    with pytest.raises(FiwaError, match="this data has none"):
        fiwa.mine_sequences(fiwa.SequenceDataset([["a"]]), semiring=REAL, weights="price")


def utility(flags, text=SALES):
    return CliRunner().invoke(main, ["utility", "-", *flags.split()], input=text)


def test_the_command_reads_orders():
    flags = "--id order --item product --item-weights quantity*price --top-k 2"
    assert sorted(utility(flags).stdout.splitlines()) == ["jam #UTIL: 4", "milk tea #UTIL: 3.9"]
    assert utility(f"{flags} --min-count 2 --target closed").stdout == "milk tea #UTIL: 3.9\n"
    assert "--item-weights COLUMN" in utility("--top-k 1").stderr
    assert "needs --item-weights" in utility("--top-k 1 --id order").stderr


def test_a_day_of_real_orders_agrees_with_pandas(data):
    path = data / "baskets/online_retail_2010-12-01.csv"
    frame = pd.read_csv(path, dtype={"StockCode": str})
    frame["pence"] = frame.Quantity * (frame.UnitPrice * 100).round().astype(int)
    totals = Counter()
    for _, order in frame.groupby("InvoiceNo"):
        sums = order.groupby("StockCode").pence.sum().to_dict()
        totals.update({(item,): pence for item, pence in sums.items()})
        totals.update({(a, b): sums[a] + sums[b] for a, b in combinations(sorted(sums), 2)})
    flags = "--id InvoiceNo --item StockCode --item-weights Quantity*UnitPrice --max-len 2"
    result = utility(f"{flags} --min-utility 700 --output-format json", path.read_text())
    found = {tuple(row["itemset"]): row["utility"] for row in json.loads(result.stdout)}
    assert found == {items: pence / 100 for items, pence in totals.items() if pence >= 70_000}
    assert len(found) > 50


COLUMNS = {
    "list": list,
    "array": lambda array: array,
    "pandas": pd.Series,
    "nullable": lambda array: pd.Series(array.astype(str), dtype="Float32"),
    "polars": lambda array: pl.Series(array.astype(str)).cast(pl.Float32),
}


@pytest.mark.parametrize("narrow", [np.float32, np.float16])
@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
def test_a_narrow_float_is_what_its_digits_spell(column, narrow):
    numbers, wanted = np.array([0.7, 0.1], narrow), {("a",): 0.7}
    assert dict(fiwa.mine_weighted([["a"], []], REAL, weights=column(numbers))) == wanted
    for least in (0.7, narrow(0.7)):
        for rows in ([column(numbers)], numbers[None], [dict(zip("ab", numbers, strict=True))]):
            given = {"data": [["a", "b"]], "item_weights": rows}
            assert dict(fiwa.mine_utility(**given, min_utility=least, max_len=1)) == wanted
            assert dict(fiwa.mine_uncertain(**given, min_count=least)) == wanted
            assert dict(fiwa.mine(**given, semiring=REAL, frequent=lambda c: c >= 0.7)) == wanted


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"a": [0.7, None]}, dtype=dtype)
        for dtype in ("float32", "float16", "Float32", "Sparse[float32]", "float32[pyarrow]")
    ]
    + [pl.DataFrame({"a": [0.7, None]}, schema={"a": pl.Float32})],
)
def test_so_it_is_in_a_frame(frame):
    assert dict(fiwa.mine_utility(frame, min_utility=0.7)) == {("a",): 0.7}
    assert dict(fiwa.mine_uncertain(frame, min_count=0.7)) == {("a",): 0.7}


def test_so_it_is_in_a_pair():
    pairs = np.array([[0.7, 0.1]], np.float32)
    for weights in (pairs, [tuple(pairs[0])]):
        found = fiwa.mine_weighted([["a"]], fiwa.EXPECTATION, weights=weights)
        assert dict(found) == {("a",): (0.7, 0.1)}
