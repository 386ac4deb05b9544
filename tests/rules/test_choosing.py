"""Indexing, sorting and filtering rules, and the k best."""

import copy
import pickle
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import Dataset, FiwaError, LimitError, Rule, mine
from mining.rules import splitting
from mining.rules.measures import CORRECTED, MEASURES
from tests.rules.oracle import arrows

ROWS = st.lists(st.sets(st.sampled_from("abcde")), max_size=8).map(lambda x: [*x, set("abcde")])
ITEMS = st.lists(st.sampled_from("abcde"), max_size=2)
CONDITIONS = st.fixed_dictionaries(
    {"min_confidence": st.sampled_from([0, "1/3", 0.6])},
    optional={
        "min_lift": st.just(1),
        "at_most": st.just({"jaccard": 0.5}),
        "antecedent": st.just("abc"),
        "antecedent_excluding": ITEMS,
        "consequent_containing": ITEMS,
        "max_consequent": st.just(1),
        "min_antecedent": st.just(2),
        "prune": st.booleans(),
    },
)
F = mine(Dataset.from_words("abde bce abde abce bcd abcde"), min_count=2)


def test_rules_are_indexed_as_a_list_or_an_array_is():
    rules = F.rules(min_confidence=0.5)
    listed, mask = list(rules), rules.measure("lift") > 1
    assert [rules[0], rules[-1], rules[np.int64(3)]] == [listed[0], listed[-1], listed[3]]
    assert list(rules[9:2:-2]) == listed[9:2:-2]
    assert list(rules[[4, -1, 4]]) == [listed[4], listed[-1], listed[4]]
    assert list(rules[mask]) == list(rules[pd.Series(mask)]) == [r for r in listed if r.lift > 1]
    assert list(rules[[]]) == []
    assert list(rules.sort("lift")) == sorted(listed, key=lambda r: (-r.lift, -r.count))
    assert list(F.rules(min_confidence=0.5, by="lift")) == list(rules.sort("lift"))
    assert list(rules) == listed
    for outside in (len(rules), -len(rules) - 1, [0, 999], mask[1:]):
        with pytest.raises(IndexError):
            rules[outside]
    for wrong in ("lift", 1.5, [0.5], None, 2**70):
        with pytest.raises(FiwaError):
            rules[wrong]
    with pytest.raises(FiwaError, match=r"must be one of .*min_lift"):
        rules.filter(lift=1)


def test_a_rule_has_its_support_and_is_still_five_fields():
    rule = mine(Dataset.from_words("ab ab a c"), min_count=2).rules()[0]
    assert rule == Rule(("b",), ("a",), 2, 1.0, 4 / 3) == (("b",), ("a",), 2, 1.0, 4 / 3)
    assert hash(rule) == hash(tuple(rule))
    for same in (rule, pickle.loads(pickle.dumps(rule)), copy.copy(rule), rule._replace(lift=0)):
        assert same.support == 0.5


@settings(max_examples=60)
@given(ROWS, CONDITIONS)
def test_filtering_gives_what_the_search_would(rows, conditions):
    found = mine(rows, min_count=1)
    everything = found.rules(min_confidence=0)
    assert sorted(everything.filter(**conditions)) == sorted(found.rules(**conditions))


UNCORRECTED = [name for name in MEASURES if name not in CORRECTED]


@settings(max_examples=120)
@given(ROWS, CONDITIONS, st.sampled_from(UNCORRECTED), st.integers(1, 9), st.booleans())
def test_the_k_best_are_the_first_of_all_the_rules(rows, conditions, by, k, closed):
    found = mine(rows, min_count=1, target="closed" if closed else "all")
    everything = found.rules(**conditions).sort(by)
    with patch.object(splitting, "ITEMSETS_AT_ONCE", 4):
        best = found.rules(top_k=k, by=by, **conditions)
    assert best.measure(by).tolist() == everything[:k].measure(by).tolist()
    assert [rule.count for rule in best] == [rule.count for rule in everything[:k]]
    assert len(set(best) & set(everything)) == len(best)


def test_the_k_best_have_no_confidence_unless_one_is_passed():
    found = mine(Dataset.from_words("ab a a b"), min_count=1)
    assert [rule.confidence for rule in found.rules(top_k=5)] == [1 / 2, 1 / 3]
    assert not found.rules(top_k=5, min_confidence=0.8)


@pytest.mark.parametrize("by", ["lift", "chi2"])
def test_the_k_best_fit_where_all_the_rules_do_not(by):
    found = mine([range(11), range(5), [20]], min_count=1)
    with pytest.raises(LimitError):
        found.rules(min_confidence=0, max_memory="1MB")
    assert found.rules(top_k=3, by=by, max_memory="1MB").measure(by).tolist() == [3, 3, 3]


def test_the_consequent_is_any_value_of_a_column():
    table = pd.DataFrame({"sky": ["sun", "rain"], "go": ["yes", "no"], "goal": ["x", "x"]})
    found = mine(table, layout="categorical", min_count=1, max_len=2)
    assert arrows(found.rules(consequent_column="go")) == ["sky=rain>go=no", "sky=sun>go=yes"]
    assert arrows(found.rules().filter(consequent_column="go", consequent="go=no")) == [
        "sky=rain>go=no"
    ]
    with pytest.raises(FiwaError, match=r"'og', which is not a column: the columns are .*'go'"):
        found.rules(consequent_column="og")
