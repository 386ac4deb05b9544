"""SPMF's utility and uncertain files, and `fiwa utility`."""

import gzip
import io
import json
from itertools import combinations

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main
from fiwa.readers.text.weighted import read_uncertain, read_utility

SALES = "3 1 4:8:1 5 2\n1 4:7:3 4\n3:2:2\n"
ROWS = [{3: 1, 1: 5, 4: 2}, {1: 3, 4: 4}, {3: 2}]


def utility(*flags, text=SALES):
    return CliRunner().invoke(main, ["utility", "-", *flags], input=text)


@pytest.mark.parametrize(
    "content",
    [
        SALES.encode("utf-16"),
        SALES.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
        SALES.replace(":", " : ").replace(" ", "\t").strip().encode(),
        gzip.compress(f"# sales\n@CONVERTED_FROM_TEXT\n% of May\n{SALES}".encode()),
    ],
)
def test_utility_files_as_they_get_saved(content):
    assert read_utility(io.BytesIO(content)) == ROWS


def test_names_decimals_losses_and_repeats():
    text = "@ITEM=1=green tea\n1 2 1:0.8:0.1 -3 0.7\n2 007:-1:-2 1\n:0:"
    assert read_utility(io.StringIO(text)) == [{"green tea": 0.8, 2: -3}, {2: -2, "007": 1}, {}]


def test_a_wrong_total_is_a_warning():
    with pytest.warns(UserWarning, match="line 2: the total is not the sum.*1 more"):
        assert read_utility(io.StringIO("1:5:5\n1:9:4\n1:9:3")) == [{1: 5}, {1: 4}, {1: 3}]


@pytest.mark.parametrize(
    ("line", "row"),
    [
        ("5 6:9:4 5", {5: 4, 6: 5}),
        ("5 5:9:4 5", {5: 9}),
        ("5 5:5:0 5", {5: 5}),
        ("05:4:4", {"05": 4}),
        ("5:-4:-4", {5: -4}),
        (":0:", {}),
        ("5 6:9:9", "2 items and 1 utilities"),
        ("5::4", "not a number"),
        ("5:2 2:4", "not a number"),
        ("5:4\n4:5:4:4", "expected items:total:utilities"),
    ],
)
def test_one_line_among_many_plain_ones(line, row):
    """Plain lines are read thousands at a time."""
    file = io.StringIO(f"{SALES * 1000}{line}\n{SALES}")
    if isinstance(row, dict):
        assert read_utility(file) == [*ROWS * 1000, row, *ROWS]
    else:
        with pytest.raises(fiwa.ParseError, match=f"line 3001: .*{row}"):
            read_utility(file)


def test_long_output_is_in_dictionary_order_with_any_items():
    items = ["thé", "𝄞", *map(str, range(10))]
    found = fiwa.mine_utility([dict.fromkeys(items, 2)], min_utility=1)
    itemsets = sorted(x for n in range(12) for x in combinations(sorted(items), n + 1))
    assert found.to_spmf() == "".join(f"{' '.join(x)} #UTIL: {2 * len(x)}\n" for x in itemsets)


def test_uncertain_files_in_and_out():
    rows = read_uncertain(io.StringIO("1(0.5) 2(0.4)\n2 (1)  1(.58) \n3(1E-2)"))
    assert rows == [{1: 0.5, 2: 0.4}, {1: 0.58, 2: 1}, {3: 0.01}]
    found = fiwa.mine_uncertain(rows, min_count=0.78)
    assert found.to_spmf() == "1 #SUP: 1.08\n1 2 #SUP: 0.78\n2 #SUP: 1.4\n"


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_utility, "1:2:2\n1 2 3", "line 2: expected items:total:utilities"),
        (read_utility, "Sales\n1:2:2", "line 1.*skip="),
        (read_utility, "1 2:5:5", "2 items and 1 utilities"),
        (read_utility, "1:2,5:2,5", "'2,5' is not a number"),
        (read_utility, "1,2:5:5", "only spaces"),
        (read_utility, "1:nan:nan", "not a number"),
        (read_utility, "1:1:1e999999999", "not a number"),
        (read_utility, "1:1:" + "9" * 5000, "not a number"),
        (read_utility, "@ITEM=1=tea\n@ITEM=2=tea\n1 2:2:1 1", "both named 'tea'"),
        (read_utility, "@ITEM=1=tea\n1 tea:2:1 1", "both an item and the name"),
        (read_uncertain, "1(0.5)\n1(0.5) 2", "line 2: expected an item and its probability"),
        (read_uncertain, "1(1.5)", "not a probability"),
        (read_uncertain, "1(0,5)", "not a number"),
        (read_uncertain, "1(0.5),2(0.5)", "not ',2"),
        (read_uncertain, "1(0.5) 1(0.2)", "two probabilities"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_line_is_named(read, text, message):
    with pytest.raises(fiwa.ParseError, match=message):
        read(io.StringIO(text))


def test_the_command_writes_each_format(tmp_path):
    result = utility("--min-utility", "8")
    assert result.stdout == "1 #UTIL: 8\n1 3 4 #UTIL: 8\n1 4 #UTIL: 14\n"
    assert "3 transactions, 3 items" in result.stderr
    assert utility("--min-utility", "8", "--count", "--max-len", "2").stdout == "2\n"
    assert utility("--top-k", "1", "--threads", "2").stdout == "1 4 #UTIL: 14\n"
    table = utility("--min-utility", "8", "--output-format", "table").stdout.splitlines()
    assert table[2].split() == ["14", "1,", "4"]
    utility("--min-utility", "8.5", "-o", str(path := tmp_path / "best.json"))
    assert json.loads(path.read_text()) == [{"itemset": [1, 4], "utility": 14}]


def test_the_command_fails_in_one_line():
    result = utility("--min-utility", "0")
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr == "fiwa: error: --min-utility must be a number above 0, not '0'\n"
    assert "line 1" in utility("--min-utility", "1", text="1 2 3").stderr


@pytest.mark.parametrize(("least", "count"), [(5000, 17439), (12000, 261)])
def test_foodmart(data, least, count):
    rows = read_utility(data / "utility/foodmart.txt")
    assert fiwa.mine_utility(rows, min_utility=least).count() == count
