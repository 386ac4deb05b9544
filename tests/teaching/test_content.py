"""What the page is given is true of the data."""

import json
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import Dataset, explain
from tests.oracles import brute_force

small = st.lists(st.sets(st.sampled_from("abcde")).map(sorted), max_size=7)


def content(rows, **options):
    script = re.search(r'application/json">(.*)</script>', explain(rows, **options).to_html())
    return json.loads(script[1])["lessons"]["paper"]


@settings(max_examples=40)
@given(small, st.integers(1, 3), st.sampled_from([1, 2, None]))
def test_the_result_and_the_reasons_agree_with_brute_force(rows, s, max_len):
    lesson, frequent = content(Dataset(rows), min_count=s, max_len=max_len), brute_force(rows, s)
    itemsets = [frozenset(each["name"].strip("ε")) for each in lesson["itemsets"]]

    def standing(itemset):
        above = [count for other, count in frequent.items() if itemset < other]
        return "neither" if frequent[itemset] in above else "closed" if above else "maximal"

    assert {itemsets[e["itemset"]]: e["standing"] for e in lesson["result"]["itemsets"]} == {
        itemset: standing(itemset) for itemset in frequent if len(itemset) <= (max_len or 5)
    }
    for run in lesson["runs"].values():
        tried = {0, *(step["itemset"] for step in run["steps"])}
        assert [why is None for why in run["untried"]] == [n in tried for n in range(len(itemsets))]
        for itemset, why in zip(itemsets, run["untried"], strict=True):
            if blamed := re.search(r"(\w+)(?:, which)? is not frequent", why or ""):
                assert frozenset(blamed[1]) < itemset
                assert frozenset(blamed[1]) not in frequent
            elif why and "no path" in why:
                assert not any(itemset <= set(row) for row in rows)
    run = lesson["runs"]["fpgrowth"]
    if run["insertions"]:
        assert run["insertions"][-1]["counts"] == [n["count"] for n in run["visits"][0]["tree"]]


def test_each_algorithm_may_have_its_own_order():
    def orders(**options):
        lesson = content(Dataset.from_words("abc bc c"), min_count=1, **options)
        spelt = ("".join(lesson["items"][n] for n in r["order"]) for r in lesson["runs"].values())
        return " ".join(spelt)

    assert orders() == "abc abc cba abc"  # Apriori, Eclat, FP-Growth and the paper's miner
    assert orders(order=reversed("cab")) == "bac bac bac bac"
    assert orders(order={"b": 2, "a": 1, "c": 3}) == "bac bac bac bac"
    assert orders(order={"eclat": "frequency", "fpgrowth": ["b", "c", "a"]}) == "abc cba bca abc"


def test_a_long_polynomial_is_cut_to_the_candidates():
    polynomial = content([range(40)], min_count=1, max_len=1)["polynomial"]
    assert (len(polynomial["terms"]), polynomial["isWhole"]) == (41, False)
