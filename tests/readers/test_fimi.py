import io
import re
from unittest import mock

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import fiwa
from fiwa.readers import dispatch
from fiwa.readers.text import numerals as quick
from fiwa.readers.text import source
from fiwa.readers.text.lines import as_item

tokens = st.one_of(
    st.integers(0, 30).map(str),
    st.integers(0, 10**8).map(str),
    st.integers(0, 10**20).map(str),
    st.sampled_from(["007", "00", "a", "NA", "é", "٣"]),
)
numerals = st.integers(0, 8).flatmap(lambda digits: st.integers(0, 10**digits - 1)).map(str)


@given(
    st.lists(st.lists(numerals)) | st.lists(st.lists(tokens)),
    st.sampled_from([" ", "  ", "\t"]),
    st.sampled_from(["\n", " \n", "\r\n", "\n\n "]),
)
@pytest.mark.filterwarnings("ignore:blank lines")
def test_equals_splitting_each_line(rows, space, end):
    text = end.join(space.join(row) for row in rows)
    dataset = fiwa.read(io.BytesIO(text.encode()), layout="fimi")
    expected = [list(dict.fromkeys(row)) for row in rows if row]
    assert [[str(item) for item in row] for row in dataset] == expected


@given(
    st.lists(st.text("0019  \t", max_size=24) | st.text("1 é-/:\x08\x0b", max_size=3))
    | st.lists(st.lists(st.integers(0, 10**18 - 1).map(str) | numerals).map(" ".join))
)
@example(["9" * 18, "0 10"])
@example(["9" * 19])
@example([" " * shift + "12345678 123456789 0 " + "9" * 18 for shift in range(64)])
@example([" " * 63 + "01"])
def test_the_quick_way_takes_exactly_the_lines_of_numerals(lines):
    rows = [[as_item(word) for word in re.findall(r"[^ \t]+", line)] for line in lines]
    items = [item for row in rows for item in row]
    expected = [items, [*map(len, rows)]] if all(type(item) is int for item in items) else None
    with mock.patch("fiwa_runtime.jit.PLAIN_STEPS", -1):
        found = quick.numerals("".join(f"{line}\n" for line in lines))
    assert (found and [array.tolist() for array in found]) == expected


def test_numerals_are_ints_and_all_else_is_text(read):
    assert read("7 007 10\nNA 0 7\n", "x.dat") == [{7, "007", 10}, {"NA", 0, 7}]
    assert list(fiwa.mine(io.StringIO("10 9 2"), min_count=1, min_len=3)) == [((2, 9, 10), 1)]


def test_spmf_comments_and_names(read):
    text = "@CONVERTED_FROM_TEXT\n@ITEM=1=green apple\n@ITEM=2=a=b, c\n# x, y\n1 2\n% z\n1 3"
    assert read(text, "x.txt") == [{"green apple", "a=b, c"}, {"green apple", 3}]


@pytest.mark.parametrize("name", ["x.dat", "x.txt", "x.csv", "x"])
def test_the_suffix_does_not_matter(read, name):
    assert read("1 3 4 \r\n2 3", name) == [{1, 3, 4}, {2, 3}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 -1 2 3 -1 -2\n", "line 1.*sequences"),
        ("1 2\n3 1 4:8:1 5 2\n", "line 2.*utility"),
        ("1(0.5) 2(0.4)\n", "uncertain"),
        ("my items\n1 2\n2 3\n", "skip=1"),
        ("1 0 1\n0 0 1\n", "onehot"),
        ("1 2\n" * 3 + "1,2\n", "line 4.*basket"),
        ("1 2\n" * 150_000 + "1,2\n", "line 150001.*basket"),
        ("".join(f"{n // 2} {n % 7}\n" for n in range(30)), 'layout="long"'),
    ],
    ids=range(8),
)
def test_other_formats_do_not_pass_for_items(read, text, cause):
    with pytest.raises(fiwa.ParseError, match=cause):
        read(text, "x.txt")
    assert len(read(text, "x.txt", layout="fimi")) == text.count("\n")


def test_skip_and_missing(read):
    assert read("my, items\n1 2 0\n0 3\n", "x.dat", skip=1, missing=0) == [{1, 2}, {3}]


def test_an_option_without_effect_is_refused(read):
    with pytest.raises(fiwa.FiwaError, match="id= does not apply"):
        read("1 2\n", layout="fimi", id="order")


@pytest.mark.parametrize("name", ["x.dat", "x.csv", "x.json"])
@pytest.mark.filterwarnings("ignore:blank lines")
def test_an_empty_file_has_no_transactions(read, name):
    assert read("", name) == read("\n \n", name) == []


@pytest.mark.parametrize(
    ("name", "head", "line"),
    [
        ("x.dat", "@ITEM=1=one\n", "{0} {1} w{1}\n"),
        ("x.csv", "Item 1,Item 2\n", 'tea {0},"a\nb {1}"\nmilk\n'),
        ("x.csv", "", "tea,milk\nmilk\nmilk,{0}g,tea\n"),
        ("x.csv", "a,b\n", "{0},1\n"),
        ("x.jsonl", "", '[{0}, "{1}"]\n[]\n'),
    ],
)
def test_batches_add_up_to_the_file(tmp_path, monkeypatch, name, head, line):
    path = tmp_path / name
    path.write_text(head + "".join(line.format(n % 2, n % 7) for n in range(300)))
    whole = list(fiwa.read(path))
    monkeypatch.setattr(source, "CHUNK", 200)
    monkeypatch.setattr(dispatch, "BATCH", 400)
    batches = list(dispatch.read_batches(path))
    assert len(batches) > 2
    assert [row for batch in batches for row in batch] == whole


BASKETS = ["7 8 9", "7 8", "9", "7", "8 9"]


@pytest.mark.parametrize(
    ("start", "cause", "width"),
    [
        ("T{n}", "an id such as 'T1'", 1),
        ("{n}", "an id such as '1'", 1),
        ("order-{size}:", "an id", 1),
        ("2024-05-0{n}", "a date", 1),
        ("{size}", "field 1 of each line counts", 1),
        ("{n} {n} {size}", "field 3 of each line counts", 3),
    ],
)
def test_a_leading_column_does_not_turn_into_items(read, start, cause, width):
    lines = (f"{start.format(n=n, size=len(b.split()))} {b}\n" for n, b in enumerate(BASKETS, 1))
    text = "".join(lines)
    with pytest.raises(fiwa.FiwaError, match=cause):
        read(text, "x.dat")
    advised = {"layout": "basket", "header": False, "delimiter": "space"}
    rows = read(text, "x.dat", ignore=list("123"[:width]), **advised)
    assert rows == [set(basket.split()) for basket in BASKETS]
    assert len(read(text, "x.dat", layout="fimi")) == len(BASKETS)


def test_a_chain_of_pairs_is_not_numbered_lines(read):
    text = "".join(f"{n} {n + 1}\n" for n in range(20))
    assert read(text, "x.dat") == [{n, n + 1} for n in range(20)]


@pytest.mark.parametrize("text", ["1 2 #SUP: 3\n", "1 2 (3)\n"])
def test_a_result_is_not_taken_for_data(read, text):
    with pytest.raises(fiwa.FiwaError, match="a miner's output"):
        read(text, "x.txt")


def test_quoted_items_between_spaces(read):
    text = 'jam "whole milk"\njam\n"whole milk" tea\n'
    with pytest.raises(fiwa.FiwaError, match='delimiter="space"'):
        read(text, "x.txt")
    rows = [{"jam", "whole milk"}, {"jam"}, {"whole milk", "tea"}]
    assert read(text, "x.txt", delimiter="space") == rows
