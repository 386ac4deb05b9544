"""Every miner takes a file or a frame, with its reader's options."""

import pickle

import pytest

import fiwa

pd = pytest.importorskip("pandas")

ROWS = [["tea", "milk"], ["tea"], ["jam", "tea"]]
LONG = pd.DataFrame([(t, a) for t, row in enumerate(ROWS) for a in row], columns=["k", "v"])
PRICES = {"tea": 0.5, "milk": 0.25, "jam": 1}

MINERS = {
    "mine": lambda data, **how: fiwa.mine(data, min_count=1, **how),
    "weighted": lambda data, **how: fiwa.mine_weighted(data, fiwa.REAL, weights=[1, 2, 4], **how),
    "uncertain": lambda data, **how: fiwa.mine_uncertain(
        data, item_weights=PRICES, min_count=0.2, **how
    ),
    "utility": lambda data, **how: fiwa.mine_utility(
        data=data, item_weights=PRICES, min_utility=1, **how
    ),
    "contrast": lambda data, **how: fiwa.mine_contrast(
        data, data, min_count=1, min_growth=1, **how
    ),
    "realize": lambda data, **how: fiwa.discover_fi(fiwa.realize(data, "wafi", **how), bool),
}


@pytest.mark.parametrize("miner", MINERS.values(), ids=MINERS)
def test_itemsets_from_a_file_or_a_frame(miner, tmp_path):
    LONG.to_csv(path := tmp_path / "long.csv", index=False)
    expected = sorted(miner(ROWS))
    assert len(expected) > 2
    for data in (LONG, path, str(path)):
        assert sorted(miner(data, id="k", item="v")) == expected
    with pytest.raises(fiwa.FiwaError, match="did you mean layout="):
        miner(path, layuot="long")
    with pytest.raises(fiwa.FiwaError, match="sheet= does not apply"):
        miner(ROWS, sheet="sales")


def test_a_misspelt_option_of_the_miner_itself():
    for miner in (fiwa.mine, fiwa.mine_sequences, fiwa.mine_trees):
        with pytest.raises(fiwa.FiwaError, match="did you mean min_support="):
            miner([], min_suport=0.5)


def test_weights_from_a_file_or_a_frame(tmp_path):
    expected = list(fiwa.mine_utility([{1: 4, 2: 1}, {1: 3}], min_utility=2))
    (path := tmp_path / "utility.txt").write_text("1 2:5:4 1\n1:3:3\n")
    frame = pd.DataFrame({"order_id": [7, 8], 1: [4, 3], 2: [1, 0]})
    assert list(fiwa.mine_utility(path, min_utility=2)) == expected
    assert list(fiwa.mine_utility(frame, min_utility=2, id="order_id")) == expected
    with pytest.raises(fiwa.FiwaError, match="'order_id' does not look like"):
        fiwa.mine_utility(frame, min_utility=2)
    with pytest.raises(fiwa.FiwaError, match="an id of its own"):
        fiwa.mine_utility(frame.assign(order_id=7), min_utility=2, id="order_id")
    with pytest.raises(fiwa.FiwaError, match="'tea' is no number"):
        fiwa.mine_utility(pd.DataFrame({"x": ["tea"]}), min_utility=2)
    path.write_text("1(0.5) 2(0.5)\n1(1)\n")
    for data in (path, pd.DataFrame({1: [0.5, 1], 2: [0.5, None]})):
        assert list(fiwa.mine_uncertain(data, min_count=0.5)) == [((1,), 1.5), ((2,), 0.5)]


def test_sequences_and_trees_from_a_frame():
    how = {"id": "k", "item": "v", "row_order": True, "events": False}
    found = fiwa.mine_sequences(LONG, min_count=1, **how)
    assert found.to_dict() == fiwa.mine_sequences(ROWS, min_count=1).to_dict()
    assert dict(fiwa.discover_fi(fiwa.realize_sequences(LONG, "spade", **how), len)).keys() == {
        word for word, _ in found
    }
    trees = pd.DataFrame({"tree": ["a(b, c)", "a(c)"]})
    assert fiwa.mine_trees(trees, min_count=2).coefficient("a(c)") == 2
    with pytest.raises(fiwa.FiwaError, match="one column"):
        fiwa.mine_trees(LONG, min_count=1)


def test_coefficient_is_of_the_result_and_support_of_the_data():
    closed = fiwa.mine(ROWS, min_count=1, target="closed")
    assert [closed.coefficient(x) for x in (["tea"], ["milk"], [])] == [3, 0, 0]
    assert closed.support(["milk"]) == 1


@pytest.mark.parametrize("algorithm", ["apriori", "fpgrowth", "wafi"])
def test_a_realization_in_another_semiring(algorithm):
    realization = fiwa.realize(ROWS, algorithm, semiring=fiwa.TROPICAL, weights=[5, 7, 6])
    found = dict(fiwa.discover_fi(realization, lambda cost: cost < 6))
    assert found == {("milk",): 5, ("tea",): 5, ("milk", "tea"): 5}


def test_a_miner_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(fiwa.mine_utility)) is fiwa.mine_utility
