"""`association_rules`: side by side with mlxtend, and right where it is not."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from mlxtend import frequent_patterns as theirs

from fiwa import FiwaError, LimitError
from fiwa.compat import mlxtend as ours
from fiwa.compat.mlxtend.frequent_patterns.association_rules import METRICS
from tests.compat.frames import complete, metrics, one_hot
from tests.oracles import EXAMPLE

pytestmark = pytest.mark.filterwarnings("ignore:::mlxtend")

DATA = one_hot(EXAMPLE + " ac d")
FREQUENT = theirs.apriori(DATA, 0.1, use_colnames=True)
OFF_ANY_VALUE = 0.60123


def assert_same(frame, *arguments, **options):
    found = ours.association_rules(frame, *arguments, **options)
    expected = theirs.association_rules(frame, *arguments, **options)
    assert list(found.columns) == list(expected.columns)
    assert found.index.equals(expected.index)
    assert not len(found) or found.dtypes.equals(expected.dtypes)
    found, expected = metrics(found), metrics(expected)
    assert found.keys() == expected.keys()
    for rule, values in found.items():
        assert values == pytest.approx(expected[rule], abs=1e-9, nan_ok=True)
    return found


@given(complete, st.booleans())
def test_the_same_rules_and_metrics(df, use_colnames):
    frequent = theirs.fpgrowth(df, 0.25, use_colnames=use_colnames)
    assume(len(frequent))
    assert_same(frequent, min_threshold=OFF_ANY_VALUE)


@pytest.mark.parametrize("metric", METRICS)
def test_a_threshold_on_each_metric(metric):
    values = theirs.association_rules(FREQUENT, min_threshold=0)[metric]
    assert assert_same(FREQUENT, metric=metric, min_threshold=values.median() - 1e-6)


@pytest.mark.parametrize(
    "frame",
    [
        FREQUENT.sample(frac=1, random_state=0),
        FREQUENT[FREQUENT["support"] > 0.3],
        FREQUENT[FREQUENT["itemsets"].map(len) <= 2],
        FREQUENT.assign(length=1)[["length", "itemsets", "support"]],
        FREQUENT.assign(itemsets=FREQUENT["itemsets"].map(sorted)),
        FREQUENT.assign(support=FREQUENT["support"] ** 0.7),
        FREQUENT.assign(support=np.random.default_rng(0).uniform(0.1, 0.9, len(FREQUENT))),
        pd.concat([FREQUENT.assign(support=0.5), FREQUENT]),
        theirs.hmine(DATA, 0.1),
    ],
)
def test_any_frame_of_itemsets(frame):
    assert assert_same(frame, min_threshold=OFF_ANY_VALUE)


def test_rules_come_by_itemset_and_then_by_size_of_consequent():
    def outline(module):
        rules = module.association_rules(FREQUENT, min_threshold=0)
        return [(x | y, len(y)) for x, y in metrics(rules)]

    assert outline(ours) == outline(theirs)


def test_support_only_and_chosen_columns():
    assert assert_same(ours.fpmax(DATA, 0.25), support_only=True, min_threshold=0.3)
    assert assert_same(FREQUENT, return_metrics=["lift", "support"], min_threshold=OFF_ANY_VALUE)
    assert assert_same(FREQUENT, len(DATA), return_metrics=[], min_threshold=OFF_ANY_VALUE)


@pytest.mark.parametrize(
    ("use_colnames", "metric", "least"), [(True, "confidence", 0.40123), (False, "lift", 0.90123)]
)
def test_null_values(use_colnames, metric, least):
    cells = np.random.default_rng(0).choice([0, 1, np.nan], (70, 3), p=[0.3, 0.55, 0.15])
    df = pd.DataFrame(cells, columns=list("abc"))
    frequent = ours.fpgrowth(df, 0.01, null_values=True, use_colnames=use_colnames)
    assert assert_same(frequent, len(df), df, True, metric, least)


@pytest.mark.parametrize("use_colnames", [True, False])
def test_null_values_tell_integer_labels_from_positions(use_colnames):
    df = pd.DataFrame([[1, 1], [1, 0], [1, np.nan], [0, 0]], columns=[1, 0])
    frequent = ours.fpgrowth(df, 0.1, null_values=True, use_colnames=use_colnames)
    rules = ours.association_rules(frequent, len(df), df, True)
    assert rules["antecedents"].tolist() == [{0} if use_colnames else {1}]


@pytest.mark.parametrize(
    ("error", "frame", "options"),
    [
        (KeyError, theirs.fpmax(DATA, 0.25), {}),
        (KeyError, FREQUENT[1:], {"min_threshold": 2}),
        (KeyError, FREQUENT[1:], {"metric": "lift"}),
        (KeyError, FREQUENT, {"return_metrics": ["score"]}),
        (ValueError, FREQUENT[["support"]], {}),
        (ValueError, FREQUENT, {"metric": "score"}),
        (ValueError, FREQUENT, {"df_orig": DATA.astype(float).shift()}),
        (TypeError, FREQUENT, {"null_values": True}),
        (TypeError, FREQUENT, {"null_values": True, "df_orig": DATA}),
        (TypeError, FREQUENT, {"return_metrics": None}),
        (TypeError, FREQUENT, {"num_itemsets": "lift"}),
        (TypeError, FREQUENT, {"min_threshold": "high"}),
    ],
)
def test_the_same_errors(error, frame, options):
    with pytest.raises(error):
        theirs.association_rules(frame, **options)
    with pytest.raises(error) as found:
        ours.association_rules(frame, **options)
    assert isinstance(found.value, FiwaError)


def rules_of(words, min_support=0.1, **options):
    frequent = ours.apriori(one_hot(words), min_support, use_colnames=True)
    return ours.association_rules(frequent, **options)


def test_a_rule_on_the_threshold_is_kept():
    assert sorted(rules_of("ab ab ab a c", min_threshold=0.75)["confidence"]) == [0.75, 1]
    independent = " ".join(["ab"] * 2 + ["a"] * 8 + ["b"] * 8 + [""] * 32)
    assert len(rules_of(independent, 0.01, metric="leverage", min_threshold=0)) == 2


@pytest.mark.filterwarnings("error")
def test_zero_over_zero_and_no_itemsets():
    rules = rules_of("ab a")
    assert rules[["confidence", "lift", "conviction"]].to_numpy().tolist() == [[1, 1, np.inf]]
    none = rules_of("a b  ", 0.5)
    assert (len(none), none.dtypes.to_dict()) == (0, rules.dtypes.to_dict())


def test_text_for_an_itemset_and_a_missing_support_are_refused():
    with pytest.raises(FiwaError, match="position 0 of df is the str"):
        ours.association_rules(FREQUENT.assign(itemsets=FREQUENT["itemsets"].map(str)))
    with pytest.raises(FiwaError, match="support at position 0 of df is nan"):
        ours.association_rules(FREQUENT.assign(support=FREQUENT["support"].shift()))


def test_a_huge_answer_is_refused():
    longest = pd.DataFrame({"support": [1.0], "itemsets": [frozenset(range(200))]})
    with pytest.raises(LimitError, match="200 items"):
        ours.association_rules(longest, support_only=True)
