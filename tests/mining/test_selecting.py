"""Indexing a dataset gives what indexing the list of its transactions would."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from tests.miner.kinds import KINDS


@pytest.mark.parametrize("kind", ["itemsets", "items", "events"])
@given(st.data())
def test_any_positions(kind, source):
    rows = source.draw(KINDS[kind].data.filter(len))
    data = fiwa.Dataset(rows) if kind == "itemsets" else fiwa.SequenceDataset(rows)
    listed, size = list(data), len(rows)
    positions = source.draw(st.lists(st.integers(-size, size - 1), max_size=6))
    mask, span = np.arange(size) % 2 == 0, source.draw(st.slices(size))
    assert list(data[positions]) == [listed[t] for t in positions] == [data[t] for t in positions]
    assert (list(data[mask]), list(data[span]), data.shape) == (listed[::2], listed[span], (size,))
    assert set(data[span].items) == set(type(data)(listed[span]).items)
    found = KINDS[kind].mine(data[mask], min_count=1)
    assert found.spectrum() == KINDS[kind].mine(listed[::2], min_count=1).spectrum()
    with pytest.raises(IndexError):
        data[size]


def test_ids_counts_and_times_go_along():
    log = [{"id": id, "time": t, "item": a} for t, (id, a) in enumerate(["xa", "yb", "xb", "za"])]
    assert fiwa.read(log, id="id", item="item")[[2, 0]].holders(["a"]) == ["z", "x"]
    sequences = fiwa.read_sequences(log, id="id", item="item", time="time")[[2, 0]]
    assert sequences.times == ((3,), (0, 2))
    assert fiwa.mine_sequences(sequences, min_count=1).holders(["b"]) == ["x"]
    counted = fiwa.Dataset.from_arrays("ab", [0, 1, 2], [0, 1], [10**15, 2])
    assert (counted[10**15 - 1], counted[-2]) == (("a",), ("b",))
    with pytest.raises(fiwa.FiwaError, match="no order"):
        fiwa.Dataset({("a",), ("b",)})[0]
