"""Results and rules read other data as their own was read."""

import io
import pickle

import networkx as nx
import pandas as pd
import pytest

import fiwa

FRAME = pd.DataFrame(
    {
        "smoker": ["yes", "yes", "no", "no"],
        "age": [30, 60, 30, 60],
        "note": ["a", "b", "c", "d"],
        "risk": ["high", "high", "low", "low"],
    }
)
READING = {"layout": "categorical", "ignore": "note", "bins": {"age": [50]}}


def items(answer):
    return [item for item, _ in answer]


@pytest.mark.parametrize("is_read_first", [False, True])
def test_a_table_is_known_by_its_columns(tmp_path, is_read_first):
    data, reading = (fiwa.read(FRAME, **READING), {}) if is_read_first else (FRAME, READING)
    found = fiwa.mine(data, min_count=1, **reading)
    rules = pickle.loads(pickle.dumps(found.rules(consequent_column="risk")))
    expected = [["risk=high"]] * 2 + [["risk=low"]] * 2
    FRAME.to_csv(whole := tmp_path / "whole.csv", index=False)
    FRAME[["smoker"]].to_csv(column := tmp_path / "column.csv", index=False)
    parts = FRAME[["smoker"]], FRAME["smoker"], FRAME.assign(other=0.5), FRAME.to_dict("records")
    for many in (FRAME, whole, column, *parts):
        assert [*map(items, rules.predict(many))] == expected
    assert [*map(items, rules.predict(FRAME[:1]))] == expected[:1]
    for one in (FRAME.iloc[0], {"smoker": "yes"}, ["smoker=yes"]):
        assert items(rules.predict(one)) == ["risk=high"]
    assert [*map(items, rules.predict([["smoker=no"], []]))] == [["risk=low"], []]
    assert list(rules.score(FRAME)) == list(rules.score(whole)) == list(rules)
    assert found.transform(FRAME).sum(axis=0).tolist() == [n for _, n in found]


def test_the_column_to_predict_is_left_out_of_the_question():
    rules = fiwa.mine(FRAME, min_count=2, **READING).rules()
    assert rules.predict(["smoker=yes", "risk=high"]) == []
    rules = rules.filter(consequent_column="risk")
    assert items(rules.sort().predict(["smoker=yes", "risk=high"])) == ["risk=high"]


def test_so_is_the_one_column_whose_values_are_the_consequent():
    found, row = fiwa.mine(FRAME, min_count=2, **READING), FRAME.iloc[0]
    for values in ("risk=high", ["risk=high", "risk=low"]):
        for rules in (found.rules(consequent=values), found.rules().filter(consequent=values)):
            assert items(rules.predict(row)) == ["risk=high"]
    assert found.rules(consequent=["risk=high", "smoker=yes"]).predict(row) == []
    # An item that a basket holds is never recommended, however it is spelt.
    baskets = fiwa.mine([["tea", "size=big"]], min_count=1).rules(consequent="size=big")
    assert baskets.predict(["tea", "size=big"]) == []


def test_a_long_table_and_the_spelling_of_items(tmp_path):
    log = pd.DataFrame({"who": [1, 1, 2, 2], "what": ["Tea", "jam", "TEA", "jam"], "n": 5})
    rules = fiwa.mine(log, id="who", item="what", lowercase=True, min_count=2).rules()
    assert list(rules.score(log)) == list(rules)
    assert items(rules.predict(["TEA"])) == ["jam"]
    (baskets := tmp_path / "new.txt").write_text("Tea jam\ntea\n")
    assert rules.filter(consequent="jam").score(baskets)[0].confidence == 0.5


def test_baskets_are_not_taken_for_a_one_hot_table():
    hot = pd.DataFrame({"tea": [True, True], "jam": [True, True], "egg": [True, False]})
    rules = fiwa.mine(hot, min_count=2).rules(consequent="jam")
    assert [*map(items, rules.predict(io.StringIO("tea,egg\negg,ham\n")))] == [["jam"], []]
    assert items(rules.predict({"tea": True, "egg": False})) == ["jam"]


def test_what_describes_one_file_holds_for_that_file_alone(tmp_path):
    (old := tmp_path / "old.txt").write_text("1 3\n1 2\n1 2\n")
    (new := tmp_path / "new.txt").write_text("1 3\n1 2\n")
    rules = fiwa.mine(old, skip=1, min_count=2).rules(consequent=2)
    assert (rules.score(old)[0].confidence, rules.score(new)[0].confidence) == (1, 0.5)


def test_a_table_without_a_header():
    text = "y,h\ny,h\nn,l\n"
    found = fiwa.mine(io.StringIO(text), layout="categorical", header=False, min_count=2)
    assert list(found.rules().score(io.StringIO(text))) == list(found.rules())


def test_an_event_log():
    log = pd.DataFrame({"a": [1, 1, 2, 2], "b": [2, 1, 1, 2], "c": list("yxxy")})
    found = fiwa.mine_sequences(log, id="a", time="b", item="c", min_count=2)
    assert found.transform(log).toarray().tolist() == [[1, 1, 1]] * 2
    assert list(found.rules().score(log)) == list(found.rules())
    assert [*map(items, found.rules().predict(log[1:2]))] == [["y"]]
    assert items(found.rules().predict(["x"])) == ["y"]


def test_the_labels_of_graphs():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, "C", "element")
    found = fiwa.mine_graphs([graph], node_label="element", min_count=1)
    assert found.transform([graph]).sum() == found.count() > 0
    assert found.transform(fiwa.read_graphs([graph], node_label="element")).sum() == found.count()
