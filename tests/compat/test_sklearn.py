"""`PatternFeatures` in scikit-learn's own machinery."""

import inspect
import pickle
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.tree import DecisionTreeClassifier

import fiwa
from fiwa.compat.sklearn import PatternFeatures
from tests.miner.kinds import KINDS

CUSTOMERS = Path(__file__).parents[2] / "examples/customers.csv"
NOUNS = {"mine": "itemset", "mine_sequences": "sequence", "mine_trees": "tree"}


@pytest.fixture
def customers():
    frame = pd.read_csv(CUSTOMERS)
    return frame.drop(columns="left"), frame["left"]


@pytest.mark.filterwarnings("ignore:no pattern was found")
@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("measure", [None, "wracc"])
@settings(max_examples=6)
@given(st.data())
def test_the_matrix_says_who_holds_what(kind, measure, source):
    data = source.draw(kind.data.filter(lambda data: len(data) > 2))
    train, y = data[1:], [t % 2 for t in range(len(data) - 1)]
    options = {"min_count": 1, "algorithm": "plain", **kind.options}
    noun = NOUNS.get(kind.mine.__name__, "graph")
    features = clone(PatternFeatures(kind=noun, measure=measure, **options)).fit(train, y)
    found = kind.mine(train, **options)
    found = fiwa.mine_subgroups(kind.typed(train), y, **options) if measure else found
    assert features.patterns_ == [x for x, _ in found]
    wanted = [[float(x in kind.held(row)) for x in features.patterns_] for row in data]
    assert pickle.loads(pickle.dumps(features)).transform(data).toarray().tolist() == wanted
    assert len(set(features.get_feature_names_out())) == found.count()


def test_it_takes_the_miners_options():
    own = set(inspect.signature(PatternFeatures).parameters)
    assert set(inspect.signature(fiwa.mine_subgroups).parameters) - own == {
        "data",
        "outcome",
        "reading",
    }


def test_a_frame_is_binned_by_the_rows_that_were_fitted(customers):
    X, y = customers
    features = PatternFeatures(measure="wracc", top_k=6, max_overlap=0.5).fit(X[:150], y[:150])
    found = fiwa.mine_subgroups(X[:150], y[:150], top_k=6, max_overlap=0.5)
    assert features.get_feature_names_out()[0].count("=") == len(features.patterns_[0])
    assert (features.transform(X[150:]) != found.transform(X[150:])).nnz == 0
    assert features.transform(X[:1]).shape == (1, 6)
    assert list(features.feature_names_in_) == list(X.columns)
    with pytest.raises(ValueError, match="feature names should match"):
        features.transform(X.drop(columns="age"))


def test_a_grid_search(customers):
    X, _ = customers
    y = (X["plan"] == "monthly") & (X["region"] == "west")
    features = PatternFeatures(measure="wracc", top_k=1)
    model = make_pipeline(features, DecisionTreeClassifier(random_state=0))
    search = GridSearchCV(model, {"patternfeatures__max_len": [1, 2]}, error_score="raise")
    search.fit(X, y)
    assert (search.best_params_, search.best_score_) == ({"patternfeatures__max_len": 2}, 1)
    assert pickle.loads(pickle.dumps(search)).predict(X).tolist() == y.tolist()


def test_nothing_is_mined_from_the_test_folds():
    rng = random.Random(1)
    rows = [[item for item in range(40) if rng.random() < 0.5] for _ in range(120)]
    y, options = [t % 2 for t in range(120)], {"measure": "z", "top_k": 9, "max_len": 2}
    model = make_pipeline(PatternFeatures(**options), LogisticRegression())
    folds = cross_validate(model, rows, y, cv=3, return_estimator=True, return_indices=True)
    for fitted, train in zip(folds["estimator"], folds["indices"]["train"], strict=True):
        found = fiwa.mine_subgroups([rows[t] for t in train], [y[t] for t in train], **options)
        assert fitted[0].patterns_ == [x for x, _ in found]


def test_a_column_of_sequences_beside_other_columns():
    frame = pd.DataFrame({"path": [["a", "b"], ["b", "a"], ["a", "b"]], "price": [3.0, 4.0, 5.0]})
    for columns in "path", ["path"]:
        features = PatternFeatures(kind="sequence", min_count=2, min_len=2)
        both = ColumnTransformer([("in", features, columns)], remainder="passthrough")
        assert both.fit_transform(frame).tolist() == [[1, 3], [0, 4], [1, 5]]
        assert both.get_feature_names_out().tolist() == ["in__a, b", "remainder__price"]


def test_datasets_are_split_into_folds_with_their_times():
    rows, y = [["a", "b"]] * 12, [t % 2 for t in range(12)]
    timed = fiwa.SequenceDataset(rows, times=[[0, 1 if late else 9] for late in y])
    tree = DecisionTreeClassifier(random_state=0)
    model = make_pipeline(PatternFeatures(min_count=1, max_time_gap=2), tree)
    assert cross_val_score(model, timed, y, cv=3).tolist() == [1, 1, 1]
    baskets = fiwa.Dataset([["a", "b"][: 1 + late] for late in y])
    model = make_pipeline(PatternFeatures(min_count=1), tree)
    assert cross_val_score(model, baskets, y, cv=3).tolist() == [1, 1, 1]


def test_an_array_of_text_and_numbers(customers):
    names = (
        PatternFeatures(top_k=20, max_len=1).fit(customers[0].to_numpy()).get_feature_names_out()
    )
    assert {"0=monthly", '"3=[5,inf)"'} <= set(names)


def test_a_matrix_of_numbers():
    X = np.random.default_rng(0).normal(size=(80, 3))
    y = X[:, 1] >= np.sort(X[:, 1])[60]
    features = PatternFeatures(measure="wracc", top_k=1)
    with pytest.warns(fiwa.ReadingWarning, match="tells the outcome exactly"):
        assert features.fit_transform(X, y).toarray().ravel().tolist() == y.tolist()
    assert features.n_features_in_ == 3


@pytest.mark.parametrize("classes", ["xyz", [3, 4, 5]])
def test_several_classes_take_turns(classes):
    rows, y = [["a", "d"], ["b"], ["c"]] * 8, list(classes) * 8
    features = PatternFeatures(measure="wracc", top_k=4).fit(rows, y)
    assert features.patterns_ == [("a",), ("b",), ("c",), ("d",)]
    assert features.transform([["c", "d"]]).toarray().tolist() == [[0, 0, 1, 1]]
    assert PatternFeatures(alpha=0.05).fit(rows, y).patterns_ == [("a", "d"), ("b",), ("c",)]


def test_frequent_patterns_that_are_unlike_each_other():
    rows = list(fiwa.Dataset.from_words("ab ab ab c c"))
    features = PatternFeatures(min_count=1, top_k=2, max_overlap=0.5).fit(rows)
    assert sorted(features.patterns_) == [("a",), ("c",)]


def test_what_is_refused():
    rows = [["a"], ["b"]]
    with pytest.raises(NotFittedError):
        PatternFeatures().transform(rows)
    with pytest.warns(UserWarning, match="no pattern was found.*too high"):
        assert PatternFeatures(min_count=2).fit_transform(rows).shape == (2, 0)
    for options, message in [
        ({}, "threshold"),
        ({"alpha": 0.05}, "pass y"),
        ({"min_count": 1, "kind": "basket"}, "kind must be one of"),
        ({"min_count": 1, "max_gap": 1}, "max_gap"),
        ({"min_count": 1, "direction": "lower"}, "measure="),
        ({"top_k": 1, "max_overlap": 0.5}, "threshold"),
    ]:
        with pytest.raises(fiwa.FiwaError, match=message):
            PatternFeatures(**options).fit(rows)
