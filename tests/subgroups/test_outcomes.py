"""How a table and its outcome are read, from Python and from the shell."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from click.testing import CliRunner

import fiwa
from fiwa import FiwaError, mine_subgroups
from fiwa.cli import main

CUSTOMERS = Path(__file__).parents[2] / "examples/customers.csv"


@pytest.fixture
def frame():
    return pd.read_csv(CUSTOMERS)


def test_every_form_of_a_table_gives_the_same(frame):
    edges = {name: fiwa.read(frame[[name]], bins=4).bins[name] for name in ("age", "calls")}
    items = fiwa.read(frame, bins=edges, ignore="left")
    wanted, rest = list(mine_subgroups(items, frame["left"].tolist())), frame.drop(columns="left")
    assert len(wanted) == 20
    shuffled = frame["left"].sample(frac=1, random_state=0)
    for data, outcome in [
        (CUSTOMERS, "left"),
        (frame, "left"),
        (frame.astype({"plan": "category", "region": object, "left": "category"}), "LEFT"),
        (pl.read_csv(CUSTOMERS), "left"),
        (frame.to_dict("records"), "left"),
        (rest, frame["left"] == "yes"),
        (rest, shuffled),
        (rest, np.where(frame["left"] == "yes", 1, -1)),
        (rest, frame[["left"]].to_numpy()),
        (rest, iter(pl.read_csv(CUSTOMERS)["left"])),
    ]:
        assert list(mine_subgroups(data, outcome)) == wanted


def test_other_data_gets_the_same_bins(frame):
    found = mine_subgroups(CUSTOMERS, "left", top_k=5)
    matrix = found.transform(CUSTOMERS).toarray()
    assert matrix.sum(axis=0).tolist() == [n for _, (n, _) in found]
    assert (found.transform(frame[:7].drop(columns="left")).toarray() == matrix[:7]).all()


def test_bins_and_layouts_can_be_chosen(frame):
    def items(**options):
        return {x for (x,), _ in mine_subgroups(frame, "left", max_len=1, **options, **every)}

    every = {"direction": "both", "top_k": 999}
    assert {"age=(-inf,30)", "age=[30,inf)"} == {x for x in items(bins={"age": [30]}) if "age" in x}
    assert any(x.startswith("calls=[") for x in items(bins={"age": [30]}))
    assert len([x for x in items(bins=2) if "age" in x]) == 2
    assert {x.partition("=")[0] for x in items(ignore=["age", "calls"])} == {"plan", "region"}


@pytest.mark.parametrize(
    ("text", "options", "best"),
    [
        ("tea,jam,y\n1,0,1\n1,1,1\n0,1,0\n", {}, "tea"),
        ('items,y\n"tea,jam",1\ntea,1\n"jam,pot",0\n', {}, "tea"),
        ("item1,item2,y\ntea,jam,1\npot,tea,1\njam,pot,0\n", {}, "tea"),
        ("id,town,y\n1,Bath,1\n2,Bath,1\n3,York,0\n", {}, "town=Bath"),
        ("town;y\nBath;1,5\nBath;2,5\nYork;0,5\n", {}, "town=Bath"),
        ("town,y\nBath,$3\nBath,$4\nYork,$1\n", {}, "town=Bath"),
        ("town,y\nBath,b\nBath,b\nYork,a\nYork,c\n", {"positive": "b"}, "town=Bath"),
        ("town,y\nBath,2\nBath,2\nYork,1\nYork,3\n", {"positive": "2"}, "town=Bath"),
        ("o,i,y\n1,tea,1\n1,jam,1\n2,tea,1\n3,jam,0\n", {"id": "o", "item": "i"}, "tea"),
        (
            "@relation r\n@attribute town {Bath,York}\n@attribute y {no,yes}\n"
            "@data\nBath,yes\nBath,yes\nYork,no\n",
            {},
            "town=Bath",
        ),
    ],
)
def test_layouts(text, options, best):
    [(pattern, (count, _))] = mine_subgroups(io.StringIO(text), "y", top_k=1, **options)
    assert (pattern, count) == ((best,), 2)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,y\nx,1\nz,1\n", {}, "is 1 in every transaction"),
        ("a,y\nx,1\nz,\nz,0\n", {}, "line 3, column 'y': the outcome has gaps"),
        ("a,y\nx,1\nz,?\nz,0\n", {"positive": "1"}, "line 3, column 'y': the outcome has gaps"),
        ("a,y\nx,u\nz,v\nz,-\n", {"missing": "-"}, "line 4, column 'y': the outcome has gaps"),
        ("a,y\nx,1\nz,2\nz,many\n", {}, "line 4, column 'y': 'many' is no number"),
        ("a,y\nx,u\nz,v\nz,w\n", {}, "has 3 values.*pass positive="),
        ("a,y\nx,u\nz,v\n", {"positive": "w"}, "positive must be one of"),
        ("a,y\nx,1\nz,0\n", {"item": ["a", "Y"]}, "left among the items"),
        ("a,y\nx,1\nz,0\n", {"bins": {"y": 2}}, "left among the items"),
        ("y,tea\ny,jam\npot,tea\n", {}, "may be one of baskets"),
        ("a,b\nx,1\nz,0\n", {}, "no column 'y'"),
        ("o,i,y\n1,tea,1\n1,jam,0\n", {"id": "o", "item": "i"}, "line 3.*first row of its id"),
    ],
)
def test_a_bad_column(text, options, message):
    with pytest.raises(FiwaError, match=message):
        mine_subgroups(io.StringIO(text), "y", **options)


@pytest.mark.parametrize(
    ("outcome", "message"),
    [
        ([1, 1, 1], "is 1 in every transaction"),
        ([1, None, 0], "gaps, 1 in all: it is None at index 1"),
        (np.array([1, 0, np.nan]), "gaps, 1 in all: it is nan at index 2"),
        (pd.array([True, None, False]), "gaps"),
        (np.ma.array([1, 0, 1], mask=[0, 1, 0]), "gaps"),
        ([1, 2, float("inf")], "index 2 is inf"),
        ([1, 0], "2 entries for 3"),
        ([[1], [2, 3], [4]], "one class or number for each"),
        (np.eye(3), "one class or number for each"),
        (None, "one entry for each transaction"),
    ],
)
def test_bad_values(outcome, message):
    with pytest.raises(FiwaError, match=message):
        mine_subgroups([["a"], ["b"], ["a"]], outcome)


def test_data_that_has_no_columns_or_no_order():
    words = fiwa.Dataset.from_words("ab b")
    for data in words, fiwa.SequenceDataset(list(words)):
        with pytest.raises(FiwaError, match="names a column, and this data has none"):
            mine_subgroups(data, "y")
    with pytest.raises(FiwaError, match="no order"):
        mine_subgroups(fiwa.Index(words), [1, 0])
    graphs = [
        fiwa.Graph("ab", [(0, 1)], class_label="on"),
        fiwa.Graph("bc", [(0, 1)], class_label="off"),
    ]
    assert list(mine_subgroups(graphs, "class_label")) == [(graphs[0], (1, 1))]


def test_an_outcome_that_is_left_among_the_items(frame):
    left = frame["left"] == "yes"
    items = fiwa.read(frame, bins=4)
    for data, outcome in [(frame, left), (frame, left.to_numpy()), (items, (~left).tolist())]:
        with pytest.raises(FiwaError, match=r'left among the items.*ignore="left"'):
            mine_subgroups(data, outcome)
    with pytest.raises(FiwaError, match='ignore="age"'):
        mine_subgroups(frame, frame["age"].to_numpy())
    with pytest.warns(fiwa.ReadingWarning, match="'stayed=False' tells the outcome exactly"):
        mine_subgroups(frame.assign(stayed=~left), "left")


def run(*arguments, **settings):
    return CliRunner().invoke(main, ["subgroups", *map(str, arguments)], **settings)


def test_the_command(tmp_path):
    flags = [
        "--outcome",
        "left",
        "--alpha",
        "5%",
        "--max-overlap",
        0.5,
        "--excluding",
        "region=west",
    ]
    done = run(CUSTOMERS, *flags, "--output-format", "json", "--plot", tmp_path / "best.png")
    found = mine_subgroups(
        CUSTOMERS, "left", alpha=0.05, max_overlap=0.5, excluding=["region=west"]
    )
    wanted = found.to_pandas().assign(itemset=lambda frame: frame["itemset"].map(list))
    assert json.loads(done.stdout) == wanted.to_dict("records") != []
    assert f"{found.num_testable} testable" in done.stderr
    assert "'age' binned at edges:" in done.stderr
    assert (tmp_path / "best.png").read_bytes().startswith(b"\x89PNG")
    assert run(CUSTOMERS, *flags, "-o", tmp_path / "saved.fiwa").exit_code == 0
    assert list(fiwa.load(tmp_path / "saved.fiwa")) == list(found)
    table = run(CUSTOMERS, "--outcome", "age", "--measure", "shift", "--min-count", 20).stdout
    assert (table.split()[:4], len(table.splitlines())) == (
        ["shift", "count", "mean", "itemset"],
        22,
    )


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("a,y\nx,1\nz,1\n", [], "every transaction"),
        ("a,y\nx,1\nz,\nz,0\n", [], "gaps"),
        ("a,y\nx,1\nz,0\n", ["--item", "y"], "out of --item, --id and --bins"),
        ("a,y\nx,u\nz,v\nz,w\n", [], "pass --positive VALUE"),
    ],
)
def test_the_errors_of_the_command(text, flags, message):
    done = run("-", "--outcome", "y", *flags, input=text)
    assert (done.exit_code, done.stdout) == (1, "")
    assert message in done.stderr
