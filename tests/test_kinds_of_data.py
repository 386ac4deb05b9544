"""Every entry point refuses data of another kind, and weights for data that has no order."""

import networkx as nx
import pandas as pd
import pytest

import fiwa
from fiwa import TROPICAL, Dataset, FiwaError, Index, SequenceDataset

SETS, WORDS = Dataset.from_words("ab ba"), SequenceDataset.from_words("ab ba")

FOR_ITEMSETS = {
    "read": fiwa.read,
    "Index": Index,
    "add": lambda data: Index().add(data),
    "remove": lambda data: Index(SETS).remove(data),
    "mine": lambda data: fiwa.mine(data, min_count=1),
    "weighted": lambda data: fiwa.mine_weighted(data, TROPICAL),
    "realize": lambda data: fiwa.realize(data, "wafi"),
    "polynomial": fiwa.subsequence_polynomial,
    "automaton": fiwa.minimal_automaton,
}
FOR_SEQUENCES = {
    "read_sequences": fiwa.read_sequences,
    "mine_sequences": lambda data: fiwa.mine_sequences(data, min_count=1),
    "realize_sequences": lambda data: fiwa.realize_sequences(data, "spade"),
    "sequence_polynomial": fiwa.sequence_polynomial,
}
FOR_BOTH = {
    "explain": lambda data: fiwa.explain(data, min_count=1),
    "compare": lambda data: fiwa.compare(data, min_count=1),
}
EVERY = FOR_ITEMSETS | FOR_SEQUENCES | FOR_BOTH
NEITHER = {
    "trees": lambda: [fiwa.Tree("a", ["b"])],
    "graphs": lambda: fiwa.read_graphs(["a -- b"]),
    "networkx": lambda: [nx.path_graph(2)],
    "a stream of them": lambda: iter([nx.path_graph(2)]),
    "a column of them": lambda: pd.Series({0: nx.path_graph(2)}),
    "patterns": lambda: fiwa.mine(SETS, min_count=1),
    "rules": lambda: fiwa.mine(SETS, min_count=1).rules(),
}


@pytest.mark.parametrize("data", NEITHER.values(), ids=NEITHER)
@pytest.mark.parametrize("entry", EVERY.values(), ids=EVERY)
def test_what_is_neither_sets_nor_sequences(entry, data):
    with pytest.raises(FiwaError, match="this takes data for"):
        entry(data())


@pytest.mark.parametrize("entry", FOR_ITEMSETS.values(), ids=FOR_ITEMSETS)
def test_sequences_are_not_taken_for_sets(entry):
    with pytest.raises(FiwaError, match="was given sequences: use mine_sequences"):
        entry(WORDS)
    entry(Dataset(WORDS))


@pytest.mark.parametrize("entry", FOR_SEQUENCES.values(), ids=FOR_SEQUENCES)
def test_sets_are_not_taken_for_sequences(entry):
    for data in (SETS, Index(SETS)):
        with pytest.raises(FiwaError, match="was given transactions that are sets"):
            entry(data)
    entry(SequenceDataset(SETS))


def test_a_dataset_is_not_taken_for_one_transaction():
    for miner, data in ((fiwa.mine, SETS), (fiwa.mine_sequences, WORDS)):
        with pytest.raises(FiwaError, match="takes one dataset, and was given a list of them"):
            miner([data, data], min_count=1)
    assert len(Index([SETS, SETS])) == 4


@pytest.mark.parametrize(
    "entry",
    [
        lambda data: fiwa.mine_weighted(data, TROPICAL, weights=[1, 2]),
        lambda data: fiwa.compare(data, min_count=1, semirings=[(TROPICAL, [1, 2])]),
        lambda data: fiwa.realize(data, "wafi", semiring=TROPICAL, weights=[1, 2]),
        lambda data: fiwa.prefixial_automaton(
            data if isinstance(data, Index) else fiwa.read(data), semiring=TROPICAL, weights=[1, 2]
        ),
    ],
)
def test_weights_need_an_order(entry, tmp_path):
    (index := Index([["b"], ["a"]])).save(path := tmp_path / "saved.fiwa")
    for data in (index, path, fiwa.read(path), {("b",), ("a",)}):
        with pytest.raises(FiwaError, match="keeps its transactions in no order"):
            entry(data)
