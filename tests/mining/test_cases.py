"""Small inputs that are easy to get wrong, in every algorithm."""

import math
import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import fiwa
from mining.kinds.itemsets.kind import ALGORITHMS
from tests.oracles import spelt


@pytest.fixture(params=[name for name in ALGORITHMS if name != "boolean"])
def mine(request):
    return lambda rows, **options: fiwa.mine(rows, algorithm=request.param, **options)


@pytest.mark.parametrize(
    "share", [0.07, "0.07", "7%", Fraction(7, 100), Decimal("0.07"), np.float32(0.07)]
)
def test_a_share_is_taken_exactly(mine, share):
    found = mine([["a", "b"]] * 7 + [["c"]] * 93, min_support=share)
    assert spelt(found) == {"a": 7, "b": 7, "ab": 7, "c": 93}


def test_every_ratio_of_small_numbers_means_its_numerator():
    for size in range(1, 40):
        rows = fiwa.Dataset([[]] * size)
        counts = [fiwa.mine(rows, min_support=n / size).min_count for n in range(1, size + 1)]
        assert counts == list(range(1, size + 1))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_support": 0}, "above 0"),
        ({"min_support": 2.0}, "min_count"),
        ({"min_support": math.nan}, "a number such as"),
        ({"min_support": math.inf}, "a number such as"),
        ({"min_support": "1e-999999999"}, "a number such as"),
        ({"min_support": True}, "a number such as"),
        ({"min_support": 0.5, "min_count": 1}, "exactly one threshold"),
        ({}, "exactly one threshold"),
        ({"min_count": 0}, "1 or more"),
        ({"min_count": 0.5}, "min_support=0.5"),
        ({"top_k": 3, "target": "maximal"}, "depends on the threshold"),
        ({"min_count": 1, "min_len": 3, "max_len": 2}, "above max_len"),
        ({"min_count": 1, "threads": 0}, "threads must be"),
        ({"min_count": 1, "target": "close"}, "one of all, closed"),
        ({"min_count": 1, "max_memory": "lots"}, "such as"),
        ({"min_count": 1, "algorithm": "wafi-compiled", "target": "closed"}, "all alone"),
        ({"min_count": 1, "algorithm": len}, "must give a Realization"),
    ],
)
def test_a_bad_option_says_what_to_pass(options, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.mine([["a"]], **options)


def test_a_repeated_item_counts_once(mine):
    assert spelt(mine([list("xxy"), list("xxx"), ["y"]], min_count=2)) == {"x": 2, "y": 2}


@pytest.mark.parametrize("gap", [None, math.nan, np.float32("nan"), pd.NA, pd.NaT])
def test_padding_is_no_item(mine, gap):
    found = mine([["a", "b"], ["a", gap], [gap, gap]], min_count=1)
    assert (found.num_transactions, spelt(found)) == (3, {"a": 2, "b": 1, "ab": 1})


@pytest.mark.parametrize("rows", [[["a"], ["b"], [], []], [[]], []])
def test_empty_transactions_count(mine, rows):
    found = mine(rows, min_support=0.5)
    assert (found.count(), list(found), found.top(3), found.sample(3), found.spectrum()) == (
        0,
        [],
        [],
        [],
        {},
    )
    assert list(found.to_pandas()) == ["itemset", "count", "support"]
    assert len(found.to_arrays().counts) == 0


def test_items_need_not_compare(mine):
    found = mine([[1, "1"], [1, "1"], [1]], min_count=2)
    assert dict(found) == {(1,): 3, ("1",): 2, (1, "1"): 2}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["milk", "bread"], "index 0 is the str 'milk'"),
        ([["a"], 7], "index 1 is the int 7"),
        ([["a"], {"a": 0}], "index 1 is the dict"),
        ([["a"], ["b", ["c"]]], "index 1.*cannot be an item"),
        ("ab bc", "from_words"),
        ({"t1": ["a"]}, "values"),
        (pd.DataFrame({"a": [1]}), "fiwa.read"),
    ],
)
def test_what_is_no_transaction_is_named(rows, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.Dataset(rows)


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "polynomial"])
def test_a_huge_answer_is_counted_and_not_listed(algorithm):
    found = fiwa.mine([range(200)], min_count=1, algorithm=algorithm)
    assert found.count() == 2**200 - 1
    for listing in (
        list,
        len,
        fiwa.Patterns.to_dict,
        fiwa.Patterns.to_arrays,
        fiwa.Patterns.to_pandas,
    ):
        with pytest.raises(fiwa.LimitError, match=f"{2**200 - 1:,} itemsets.*count"):
            listing(found)
    if algorithm not in ("boolean", "wafi-compiled"):
        assert (
            fiwa.mine([range(200)], min_count=1, algorithm=algorithm, target="closed").count() == 1
        )


def test_there_is_no_hidden_cap_on_length(mine):
    assert len(list(mine([range(12)] * 2, min_count=2))) == 4095


def test_many_distinct_items(mine):
    rows = [["hub", item] for item in range(100_000)]
    assert list(mine(rows, min_count=2)) == [(("hub",), 100_000)]


def test_lengths_filter_the_maximal_itemsets():
    data = fiwa.Dataset.from_words("abc abc d d")
    assert spelt(fiwa.mine(data, min_count=2, target="maximal", max_len=2)) == {"d": 2}


def test_the_order_of_output_does_not_depend_on_hashing():
    script = """
import fiwa
rows = [set(words.split()) for words in ("tea jam egg", "jam egg oat", "oat tea jam", "egg tea")]
for algorithm in "polynomial wafi apriori eclat fpgrowth declat bottleneck auto".split():
    for target in "all closed maximal generators".split():
        for order in "given sorted frequency".split():
            found = fiwa.mine(rows, min_count=1, algorithm=algorithm, target=target, order=order)
            print(list(found), found.top(3), found.sample(2, seed=1))
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "123"
    }
    assert len(outputs) == 1
