"""`predict` and `score`, against plain Python and pandas."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import Dataset, FiwaError, mine
from mining.rules import matching

BASKETS = st.lists(st.sets(st.sampled_from("abcdez")).map(sorted), min_size=1, max_size=8)


def recommended(ranked, basket, k):
    best = {}
    for rule in ranked:
        for item in rule.consequent if set(rule.antecedent) <= set(basket) else ():
            best.setdefault(item, rule)
    return [pair for pair in best.items() if pair[0] not in basket][:k]


@settings(max_examples=60)
@given(BASKETS, BASKETS, st.sampled_from([None, 0, 1, 2]), st.sampled_from(["lift", "fisher_p"]))
def test_against_plain_python(old, new, k, by):
    rules = mine(old, min_count=1).rules(min_confidence=0.4)
    expected = [recommended(rules.top(len(rules), by=by), basket, k) for basket in new]
    assert rules.predict(new, k=k, by=by) == expected
    assert rules.predict(new[0], k=k, by=by) == expected[0]
    for before, after in zip(rules, rules.score([*new, *old[:1], ["a", *"bcdez"]]), strict=True):
        rows = [set(row) for row in [*new, *old[:1], "abcdez"]]
        x, xy = (sum(set(s) <= row for row in rows) for s in (before[0], before[0] + before[1]))
        assert (*after[:4], after.support) == (*before[:2], xy, xy / x, xy / len(rows))


def test_many_baskets_get_what_each_would_alone(monkeypatch):
    monkeypatch.setattr(matching, "STEPS_AT_ONCE", 1)
    rows = [[item for item in range(8) if n >> item & 1] for n in range(200)]
    rules = mine(rows, min_count=20).rules(min_confidence=0.45)
    ranked = rules.top(len(rules))
    assert rules.predict(rows, k=2) == [recommended(ranked, row, 2) for row in rows]
    assert list(rules.score(rows)) == list(rules)


def test_each_item_comes_once_and_unseen_items_are_ignored():
    rules = mine(Dataset.from_words("ac ac bc bc"), min_count=2).rules(min_confidence=1)
    assert [item for item, _ in rules.predict({"a", "b", "z"})] == ["c"]
    assert rules.predict(["a", "c"]) == rules.predict(["z"]) == rules.predict([]) == []
    assert rules[:0].predict([["a"]]) == [[]]


def test_one_basket_is_told_from_many(tmp_path):
    rules = mine([["tea", "jam", (1, 2)]], min_count=1, max_len=2).rules(consequent="jam")
    rules = pickle.loads(pickle.dumps(rules))
    one = rules.predict(["tea"])
    assert [item for item, _ in one] == ["jam"]
    for basket in ("tea", ("tea", None), iter(["tea"]), np.array(["tea"]), pd.Series(["tea"])):
        assert rules.predict(basket) == one
    assert rules.predict([(1, 2)])[0][1].antecedent == ((1, 2),)
    (path := tmp_path / "new.csv").write_text("tea,egg\negg,ham\n")
    rows, frame = [("tea",), ("egg",)], pd.DataFrame({"tea": [True, False], "egg": [True, True]})
    for many in (rows, iter(rows), Dataset(rows), pd.Series(rows), frame, path, str(path)):
        assert rules.predict(many) == [one, []]
    log = pd.DataFrame({"who": [1, 2], "what": ["tea", "egg"]})
    assert rules.predict(log, id="who", item="what") == [one, []]
    assert rules.score(log, id="who", item="what").measure("antecedent_support").max() == 0.5
    repeated = Dataset.from_arrays(["tea", "jam"], [0, 1, 3], [0, 0, 1], [2, 1])
    assert rules.predict(repeated) == [one, one, []]
    assert rules.score(repeated).top(1)[0].confidence == 1 / 3
    for wrong in ({"tea": 1}, ["tea", ["jam"]], None):
        with pytest.raises(FiwaError):
            rules.predict(wrong)


def test_scores_where_a_side_never_occurs():
    rules = mine(Dataset.from_words("ab ab"), min_count=2).rules()
    assert rules.score(Dataset.from_words("ab a")).filter(consequent="b")[0].confidence == 0.5
    known, unknown = (scored := rules.score([["a"]])).sort()
    assert (known.confidence, unknown.count) == (0, 0)
    assert all(map(math.isnan, [known.lift, unknown.confidence, unknown.lift]))
    assert not scored.filter(min_confidence=0.1)
    assert "do not occur" in repr(scored.filter(min_lift=0))
    with pytest.warns(UserWarning, match="no item of the rules"):
        rules.score([[1, 2]])
    with pytest.raises(FiwaError, match="no transactions"):
        rules.score([])


@pytest.mark.parametrize(("name", "count"), [("groceries.csv", 30), ("supermarket.arff", 500)])
def test_public_baskets_against_pandas(data, name, count):
    rows = list(fiwa.read(data / "baskets" / name))
    rules, new = mine(rows[::2], min_count=count).rules(top_k=300), rows[1::2]
    hot = pd.DataFrame([dict.fromkeys(row, True) for row in new]).notna()
    applies = [hot[list(rule.antecedent)].all(axis=1) for rule in rules]
    follows = [hot[list(rule.consequent)].all(axis=1) for rule in rules]
    scored = rules.score(new)
    confidences = [y[x].mean() for x, y in zip(applies, follows, strict=True)]
    assert scored.measure("confidence") == pytest.approx(confidences)
    lifts = np.divide(confidences, [y.mean() for y in follows])
    assert scored.measure("lift") == pytest.approx(lifts)
    offers = pd.DataFrame(
        (basket, item, rule)
        for rule, x in zip(rules, applies, strict=True)
        for item in rule.consequent
        for basket in hot.index[x & ~hot[item]]
    )
    expected = [[] for _ in new]
    for basket, item, rule in offers.drop_duplicates([0, 1]).groupby(0).head(3).to_numpy():
        expected[basket].append((item, rule))
    assert sum(map(len, expected)) > 1000
    assert rules.predict(new, k=3) == expected
