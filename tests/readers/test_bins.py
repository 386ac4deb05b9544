"""Columns of numbers as ranges."""

import io
import re
from collections import Counter
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import FiwaError, ReadingWarning
from fiwa.cli import main

PEOPLE = "age,city\n21,x\n22,y\n61,x\n62,y\n"


def read(text, **options):
    return fiwa.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("bins", "counts"),
    [
        (2, {"age=(-inf,61)": 2, "age=[61,inf)": 2}),
        ({"AGE": "width:2"}, {"age=(-inf,41.5)": 2, "age=[41.5,inf)": 2}),
        ({"age": [22, 62]}, {"age=(-inf,22)": 1, "age=[22,62)": 2, "age=[62,inf)": 1}),
        ("edges:0", {"age=[0,inf)": 4}),
    ],
)
def test_items_are_named_by_their_ranges(bins, counts):
    for source in (io.StringIO(PEOPLE), pd.read_csv(io.StringIO(PEOPLE))):
        assert fiwa.read(source, bins=bins).item_counts() == counts | {"city=x": 2, "city=y": 2}


@pytest.mark.filterwarnings("ignore::fiwa.ReadingWarning")
@given(
    st.lists(st.integers(-3, 3) | st.floats(), min_size=1, max_size=30),
    st.sampled_from([2, 3, 7, "width:2", "width:5"]),
)
def test_each_number_lies_in_the_range_that_names_it(numbers, how):
    frame = pd.DataFrame({"x": np.array(numbers, float)})
    dataset = fiwa.read(frame, bins={"x": how})
    for number, row in zip(frame.x, dataset, strict=True):
        ends = [float(end) for item in row for end in item[3:-1].split(",")]
        assert (
            not ends
            if np.isnan(number)
            else ends[0] <= number < ends[1] or number == ends[1] == np.inf
        )
    assert fiwa.read(frame, bins=dataset.bins) == dataset


def test_quantiles_agree_with_pandas():
    frame = pd.DataFrame({"x": np.random.default_rng(0).normal(size=1000)})
    pairs = Counter(zip(fiwa.read(frame, bins=5), pd.qcut(frame.x, 5), strict=True))
    assert list(pairs.values()) == [200] * 5


def test_ties_stay_together_and_are_reported():
    with pytest.warns(ReadingWarning, match="'x' has so many equal numbers .* 2 of 4 bins"):
        dataset = fiwa.read(pd.DataFrame({"x": [0] * 36 + [1, 2, 3, 4]}), bins=4)
    assert dataset.item_counts() == {"x=(-inf,1)": 36, "x=[1,inf)": 4}


def test_new_data_is_binned_alike_even_outside_the_old():
    new = read("age,city\n99,x\n,y\n?,y\n3,x\n", bins=read(PEOPLE, bins=2).bins, missing="?")
    assert [row[0] for row in new] == ["age=[61,inf)", "city=y", "city=y", "age=(-inf,61)"]


def test_rules_bin_other_data_as_their_own():
    rules = fiwa.mine(io.StringIO("age,y\n21,a\n22,a\n61,b\n62,b\n"), bins=2, min_count=2).rules()
    rules, new = (
        rules.filter(consequent="y=a"),
        pd.DataFrame({"age": [1, 2, 60, 70], "y": [*"abaa"]}),
    )
    assert rules.score(new)[0].confidence == 2 / 3
    assert [len(answer) for answer in rules.predict(new[["age"]])] == [1, 1, 1, 0]
    with pytest.raises(FiwaError, match="bins of its own"):
        rules.score(new, bins=2)


@pytest.mark.parametrize(
    "cells", ["0.5;1200;1300.5", "0,5;1.200;1.300,5", ".5;1,200;1,300.5", "5e-1;1 200;1 300,5"]
)
def test_the_ways_of_writing_numbers(cells):
    text = "x;c\n" + "".join(f"{cell};a\n" for cell in cells.split(";"))
    assert read(text, bins=2, delimiter=";").bins == {"x": [1200]}


def test_arff_keeps_its_other_columns_as_declared():
    head = "@attribute n numeric\n@attribute tea numeric\n@attribute c {1,2,3}\n@data\n"
    rows = list(read(head + "{1 1}\n5,0,2\n9,1,3\n10,0,3\n", bins=2))
    assert rows[:2] == [("n=(-inf,9)", "tea", "c=1"), ("n=(-inf,9)", "c=2")]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PEOPLE + "?,x\n", {"bins": 2}, r"line 6, column 'age': '\?' is not a number.*missing="),
        ("x;c\n1,200;a\n3,400;b\n5;a\n", {"bins": 2}, "may hold thousands or decimals"),
        ("x;c\n1,5;a\n3.5;b\n5;a\n", {"bins": 2}, "has a decimal point, and others"),
        ("1,2\n3,4\n5,6\n7,8\n", {"bins": 2}, "header=False if it is data"),
        (PEOPLE, {"bins": {"height": 2}}, "no column 'height'"),
        (PEOPLE, {"bins": {"age": 2}, "ignore": "age"}, "holds no items"),
        (PEOPLE, {"bins": 2, "layout": "onehot"}, "gives column=value items"),
        *((PEOPLE, {"bins": x}, "bins must") for x in (1, True, 2.5, "k:3", [3, 1], [np.nan])),
    ],
)
def test_what_is_refused(text, options, message):
    with pytest.raises(FiwaError, match=message):
        read(text, **options)


def test_hundreds_of_numbers_get_a_hint():
    frame = pd.DataFrame({"price": np.arange(300) / 4, "c": "a"})
    with pytest.warns(ReadingWarning, match="'price' has 300 different numbers.*bins=4"):
        fiwa.read(frame, layout="categorical")


def test_several_files_share_their_bins_and_an_index_needs_edges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(PEOPLE)
    (tmp_path / "b.csv").write_text("age,city\n1,x\n2,y\n3,x\n")

    def run(line):
        return CliRunner().invoke(main, line.split())

    mined = run("mine a.csv b.csv --bins 2 --min-count 5")
    assert mined.stdout == "age=(-inf,61) (5)\n"
    assert "'age' binned at edges:61" in mined.stderr
    assert "give each column its edges" in run("index build -o x.fiwa a.csv --bins 2").stderr
    assert run("index build -o x.fiwa a.csv --bins age=edges:61").exit_code == 0


def test_a_column_of_codes_is_not_advised_to_be_binned():
    codes = [*range(300), "17A", "17B"]
    text = "part,shop\n" + "".join(f"{code},x\n" for code in codes)
    with pytest.warns(ReadingWarning, match='ignore="part" leaves it out'):
        fiwa.read(io.StringIO(text), layout="categorical")


@pytest.mark.parametrize(
    ("cells", "edge"),
    [
        ("$3.50;$1,200.00;$1,300", 1200),
        ("-£4;£-3.5;£ 2", -3.5),
        ("0,5 €;1,5 €;2 €", 1.5),
        ("EUR 1;EUR 2;3", 2),
        ("5%;7 %;12.5%", 0.07),
        ("−3;−1;2", -1),
        ("1.000000000000000056e-01;0.29999999999999999;1", 0.3),
    ],
)
def test_numbers_as_a_spreadsheet_shows_them(cells, edge):
    text = "x;c\n" + "".join(f"{cell};a\n" for cell in cells.split(";"))
    assert read(text, bins=2, delimiter=";").bins == {"x": [edge]}


def test_edges_for_percentages():
    assert list(read("x\n4%\n7%\n", bins={"x": ["7%"]})) == [("x=(-inf,0.07)",), ("x=[0.07,inf)",)]
    with pytest.warns(ReadingWarning, match="5% is 0.05"):
        read("x\n4%\n7%\n", bins={"x": [5]})


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("(1);(2);3;4", r"line 2.*'\(1\)' is not a number: .*write -1$"),
        ("$3;$4;($1.50)", "line 4.*write -1.50$"),
        ("$3;$4;€5", r"line 4.*'€5' is not in \$"),
    ],
)
def test_amounts_that_need_correcting(cells, message):
    text = "x;c\n" + "".join(f"{cell};a\n" for cell in cells.split(";"))
    with pytest.raises(FiwaError, match=message):
        read(text, bins=2)
    assert re.search(message, weighed(cells).stderr.strip())


def weighed(cells):
    text = "x;c\n" + "".join(f"{cell};a\n" for cell in cells.split(";"))
    flags = ["--item", "c", "--ask", "rational weights=x", "--output-format", "csv"]
    return CliRunner().invoke(main, ["semirings", "-", "--repeats", "1", *flags], text)


@pytest.mark.parametrize(
    ("cells", "total"), [("$3.50;$1,000.50", 1004), ("150%;50%", 2), ("−1;4", 3)]
)
def test_weights_as_a_spreadsheet_shows_them(cells, total):
    assert float(weighed(cells).stdout.splitlines()[1].split(",")[1]) == total


@pytest.mark.parametrize("cells", ["about 3.50;2", "2;about 3.50"])
def test_a_price_is_not_called_a_time(cells):
    assert "'about 3.50' is not a number" in weighed(cells).stderr


@pytest.mark.parametrize("point", ["", "."])
@pytest.mark.parametrize("how", ["edges:1700000000{}000000050", "2", "width:2"])
def test_numbers_keep_all_their_digits(how, point):
    cells = [f"1700000000{point}0000000{n}" for n in ("01", "99")]
    sources = [pd.DataFrame({"t": [*map(Decimal if point else int, cells)]})]
    for source in [*sources, io.StringIO("\n".join(["t", *cells]))]:
        dataset = fiwa.read(source, bins={"t": how.format(point)})
        [edge] = dataset.bins["t"]
        assert list(dataset) == [(f"t=(-inf,{edge})",), (f"t=[{edge},inf)",)]
        assert Decimal(cells[0]) < edge <= Decimal(cells[1])
        assert fiwa.read(sources[0], bins=dataset.bins) == dataset


@given(st.lists(st.integers(-999, 999), min_size=2, max_size=6, unique=True))
def test_long_integers_lie_on_the_right_side_of_an_edge(offsets):
    edge, *numbers = (17 * 10**17 + offset for offset in offsets)
    dataset = fiwa.read(pd.DataFrame({"t": numbers}), bins={"t": [edge]})
    assert ["[" in item for [item] in dataset] == [number >= edge for number in numbers]


def test_a_float32_is_the_number_that_it_prints_as():
    frame = pd.DataFrame({"x": np.array([0.6, 0.7], np.float32)})
    assert list(fiwa.read(frame, bins={"x": [0.7]})) == [("x=(-inf,0.7)",), ("x=[0.7,inf)",)]


@pytest.mark.parametrize("options", [{"bins": 2}, {"layout": "categorical"}])
@pytest.mark.parametrize("last", ["Total,140", "Sum:,$140.00"])
def test_totals_below_a_categorical_table(options, last):
    rows = "town,age\nA,20\nB,30\nA,40\nB,50\n"
    with pytest.warns(ReadingWarning, match="totals were left out.*line 6"):
        assert read(rows + last, **options) == read(rows, **options)
    with pytest.warns(ReadingWarning, match="do not add up, were read as data"):
        assert len(read(rows + "Total,35", **options)) == 5


def test_the_missing_values_of_orange():
    rows = "a\tb\nd\tNA EU\n\tclass\n.\tNA\nnan\tEU\nred\t?\n"
    assert list(read(rows)) == [("b=NA",), ("b=EU",), ("a=red",)]
    assert list(read(rows.replace("NA EU", "d"))) == [(), ("b=EU",), ("a=red",)]
