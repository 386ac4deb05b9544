"""Which rules are found, against brute force."""

import csv
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import Dataset, mine
from fiwa_runtime import jit
from mining.data.arrays import as_tuples
from mining.data.numbering import Numbering
from mining.data.prefix_tree import PrefixTree
from mining.rules import arrays, redundancy, splitting, supports
from tests.oracles import EXAMPLE, datasets
from tests.rules.oracle import all_rules, listed, rounded

confidences = st.sampled_from([Fraction(0), Fraction(1, 3), Fraction(3, 5), Fraction(1)])
targets = st.sampled_from(["all", "closed", "maximal", "generators"])
sizes = st.none() | st.integers(1, 3)
EXAMPLE_ROWS = [list(word) for word in EXAMPLE.split()]


@settings(max_examples=100)
@given(datasets, st.integers(1, 3), confidences, targets)
def test_rules_split_the_itemsets_of_any_target(rows, min_count, confidence, target):
    found = mine(rows, min_count=min_count, target=target).rules(min_confidence=float(confidence))
    assert listed(found) == rounded(all_rules(rows, min_count, confidence, target))


@pytest.mark.parametrize(
    "algorithm", ["polynomial", "wafi", "apriori", "eclat", "fpgrowth", "declat", "bottleneck"]
)
def test_every_realization_gives_the_same_rules(algorithm):
    found = mine(EXAMPLE_ROWS, min_count=2, min_len=3, algorithm=algorithm).rules(min_confidence=0)
    expected = all_rules(EXAMPLE_ROWS, 2)
    assert listed(found) == rounded({k: v for k, v in expected.items() if len(k[0] | k[1]) >= 3})


@given(datasets, st.integers(1, 20))
def test_top_k_and_filtered_results_get_true_supports(rows, k):
    everything, whole = all_rules(rows, 1), mine(rows, min_count=1)
    for part in (
        mine(rows, top_k=k),
        mine(rows, min_count=1, min_len=3, max_len=4),
        whole.filter(containing="a", excluding="b"),
    ):
        held = part.to_dict()
        expected = {(x, y): value for (x, y), value in everything.items() if x | y in held}
        assert listed(part.rules(min_confidence=0)) == rounded(expected)


@settings(max_examples=100)
@given(st.data(), confidences, targets)
def test_constraints_on_either_side(data, confidence, target):
    rows = [*EXAMPLE_ROWS, list("abcdef")]
    options, expected = {}, all_rules(rows, 1, confidence, target)
    for n, side in enumerate(["antecedent", "consequent"]):
        only = data.draw(st.none() | st.sets(st.sampled_from("abcdef"), min_size=3))
        needed, banned = (data.draw(st.sets(st.sampled_from("abcdef"), max_size=1)) for _ in "12")
        least, most = data.draw(sizes), data.draw(sizes)
        most = most and max(most, least or 1)
        options |= {side: only, f"{side}_containing": needed, f"{side}_excluding": banned}
        options |= {f"min_{side}": least, f"max_{side}": most}
        expected = {
            rule: value
            for rule, value in expected.items()
            if needed <= rule[n] <= (only or set("abcdef")) - banned
            and (least or 1) <= len(rule[n]) <= (most or 6)
        }
    found = mine(rows, min_count=1, target=target).rules(min_confidence=confidence, **options)
    assert listed(found) == rounded(expected)


def without_redundant(rules):
    return {
        (x, y): value
        for (x, y), value in rules.items()
        if not any(u < x and v == y and other[1] >= value[1] for (u, v), other in rules.items())
    }


@given(st.lists(st.lists(st.sampled_from("abcde"), min_size=2), max_size=12), confidences, targets)
def test_pruning_drops_what_a_more_general_rule_beats(rows, confidence, target):
    found = mine(rows, min_count=1, target=target).rules(min_confidence=confidence, prune=True)
    assert listed(found) == rounded(without_redundant(all_rules(rows, 1, confidence, target)))


@pytest.mark.parametrize("prune", [False, True])
def test_the_size_of_the_pieces_does_not_matter(monkeypatch, prune):
    for module, name in [
        (splitting, "ITEMSETS_AT_ONCE"),
        (splitting, "SPLITS_AT_ONCE"),
        (redundancy, "SPLITS_AT_ONCE"),
        (arrays, "RULES_AT_ONCE"),
        (supports, "NODES_AT_ONCE"),
    ]:
        monkeypatch.setattr(module, name, 3)
    found = mine(EXAMPLE_ROWS, min_count=1, target="closed").rules(min_confidence=0.3, prune=prune)
    expected = all_rules(EXAMPLE_ROWS, 1, Fraction(3, 10), "closed")
    assert listed(found) == rounded(without_redundant(expected) if prune else expected)


def test_counts_whose_products_overflow_64_bits():
    big = 10**18
    data = Dataset.from_arrays("ab", [0, 2, 3], [0, 1, 0], [3 * big - 1, big + 1])
    frequent = mine(data, min_count=1)
    assert [rule[:2] for rule in frequent.rules(min_confidence=0.75)] == [(("b",), ("a",))]
    assert len(frequent.rules(min_confidence=Fraction(3 * big - 1, 4 * big), prune=True)) == 2


@given(datasets)
def test_subsets_that_lack_one_item(rows):
    itemsets = mine(rows, min_count=1).to_arrays()
    prefixes = PrefixTree(len(itemsets.items))
    numbers, nodes = prefixes.one_item_less(itemsets)
    found = as_tuples(prefixes.spell(nodes)._replace(items=itemsets.items))
    wholes = [(n, x) for n, x in enumerate(as_tuples(itemsets)) if len(x) > 1]
    expected = [(n, x[:i] + x[i + 1 :]) for n, x in wholes for i in range(len(x))]
    assert sorted(zip(numbers.tolist(), found, strict=True)) == sorted(expected)


@pytest.mark.parametrize("compiled", [False, True])
def test_numbering_agrees_with_a_dict_as_it_grows(compiled, monkeypatch):
    monkeypatch.setattr(jit, "worth_compiling", lambda steps: compiled)
    table, seen, generator = Numbering(), {}, np.random.default_rng(0)
    for _ in range(8):
        keys = generator.integers(0, 30_000, 5000) << 20
        assert table.find(keys).tolist() == [seen.get(key, -1) for key in keys.tolist()]
        for key, number in zip(keys.tolist(), table.number(keys).tolist(), strict=True):
            assert seen.setdefault(key, number) == number
    assert sorted(seen.values()) == list(range(table.size))


@pytest.mark.parametrize(
    ("min_count", "confidence", "total", "single"), [(60, 0.25, 467, 463), (10, 0.5, 5829, 5668)]
)
def test_groceries(data, min_count, confidence, total, single):
    with (data / "baskets" / "groceries.csv").open(encoding="utf-8") as file:
        rows = [[cell for cell in row if cell] for row in csv.reader(file)]
    frequent = mine(rows, min_count=min_count)
    assert len(frequent.rules(min_confidence=confidence)) == total
    assert len(frequent.rules(min_confidence=confidence, max_consequent=1)) == single
