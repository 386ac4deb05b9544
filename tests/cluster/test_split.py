"""The split by derivative, step by step in one process, against brute force."""

from collections import Counter
from itertools import chain, starmap
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import Dataset
from fiwa_runtime import jit
from mining.kinds.itemsets.patterns import ItemsetSpelling, Patterns
from mining.kinds.itemsets.split import pairs
from mining.kinds.itemsets.split.letters import letters_of, supports_in, words_of
from mining.kinds.itemsets.split.parts import graft, mine_part
from mining.kinds.itemsets.split.pieces import pieces_of, whole_piece
from mining.kinds.itemsets.split.weighted import mine_part_in, table_of
from mining.question import Question
from mining.results.origin import Found, Origin
from mining.weights.weighting import Weighting
from tests.oracles import brute_force, datasets

TARGETS = ["all", "closed", "maximal"]


def shuffle(partitions, min_count, target="all", threads=1, whole=False, weightings=None):
    arrays = [Dataset(rows).to_arrays() for rows in partitions]
    supports = sum(map(supports_in, arrays), Counter())
    letters = letters_of(supports, sum(map(len, partitions)), min_count, perfect=not weightings)
    words = [words_of(rows, letters) for rows in arrays]
    weighted = list(zip(words, weightings or [None] * len(words), strict=True))
    if whole:
        pieces = [*starmap(whole_piece, weighted)]
        return letters, dict.fromkeys(pairs.dealt(letters, threads), pieces)
    table = sum(pairs.count_pairs(some, letters) for some in words)
    split = pairs.balanced_split(table, letters, threads)
    if len(split.bounds) == 1:
        return letters, {}
    sent = [pieces_of(some, split, target != "all", weighting) for some, weighting in weighted]
    return letters, dict(zip(map(range, split.bounds, split.bounds[1:]), zip(*sent)))  # noqa: B905


def mine_split(partitions, min_count, target, max_len=None, whole=False):
    question = Question(target=target, max_len=max_len)
    letters, parts = shuffle(partitions, min_count, target, whole=whole)
    circuits = [
        mine_part(pieces, branches, letters, question) for branches, pieces in parts.items()
    ]
    origin = Origin(ItemsetSpelling(letters.items), letters.size, min_count)
    circuit = graft(circuits, letters, target, constant=True)
    return Patterns(Found(circuit, letters.items), question.lengths, origin)


@pytest.mark.parametrize("target", TARGETS)
@settings(max_examples=120)
@given(
    partitions=st.lists(datasets, min_size=1, max_size=3),
    everywhere=st.sampled_from(["", "", "x", "xy"]),
    min_count=st.integers(1, 5),
    max_len=st.sampled_from([None, None, 1, 2]),
    paired=st.sampled_from([0, 3, 100]),
    parts=st.integers(1, 8),
    whole=st.booleans(),
)
def test_any_partitions_and_parts_give_the_same_answer(
    partitions, everywhere, min_count, target, max_len, paired, parts, whole
):
    partitions = [[[*row, *everywhere] for row in rows] for rows in partitions]
    rows = [row for rows in partitions for row in rows]
    with patch.multiple(pairs, PAIRED=paired, PARTS_PER_THREAD=parts):
        found = mine_split(partitions, min_count, target, max_len, whole)
    expected = brute_force(rows, min_count, target)
    expected = {x: count for x, count in expected.items() if len(x) <= (max_len or 9)}
    assert found.to_dict() == expected
    assert all(found.support(itemset) == count for itemset, count in expected.items())
    assert list(found) == list(fiwa.mine(rows, min_count=min_count, target=target, max_len=max_len))


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
@pytest.mark.parametrize("target", ["all", "closed"])
@settings(max_examples=100, deadline=None)
@given(
    partitions=st.lists(datasets, min_size=1, max_size=3),
    everywhere=st.sampled_from(["", "", "x", "xy"]),
    min_count=st.integers(1, 3),
    max_len=st.sampled_from([None, None, 1, 2]),
    parts=st.integers(1, 8),
    whole=st.booleans(),
    random=st.randoms(),
)
def test_so_they_do_in_a_semiring_whose_weights_cancel(
    partitions, everywhere, min_count, target, max_len, parts, whole, random, algorithm
):
    partitions = [[[*row, *everywhere] for row in rows] for rows in partitions]
    weights = [[random.randint(-2, 2) for _ in rows] for rows in partitions]
    weightings = [Weighting(fiwa.INTEGER, some) for some in weights]
    with patch.multiple(pairs, PARTS_PER_THREAD=parts):
        letters, shares = shuffle(partitions, min_count, target, 1, whole, weightings)
    question = Question(min_count=min_count, target=target, max_len=max_len, algorithm=algorithm)
    mined = [mine_part_in(fiwa.INTEGER, x, own, letters, question) for own, x in shares.items()]
    found = Found(graft(mined, letters, target, constant=False), letters.items, table_of(mined))
    origin = Origin(ItemsetSpelling(letters.items), letters.size, min_count)
    result = fiwa.WeightedPatterns(found, question.lengths, origin, fiwa.INTEGER)
    rows = [*zip(chain(*partitions), chain(*weights), strict=True)]
    expected = {
        itemset: total
        for itemset in brute_force([row for row, _ in rows], min_count, target)
        if (total := sum(weight for row, weight in rows if itemset <= set(row)))
        and len(itemset) <= (max_len or 9)
    }
    assert {frozenset(itemset): total for itemset, total in result} == expected
    assert all(result.coefficient(itemset) == total for itemset, total in expected.items())


@pytest.fixture(scope="module")
def sparse():
    return [fiwa.generate_quest(1500, num_items=300, num_patterns=60, part=n) for n in range(3)]


@pytest.mark.parametrize("target", TARGETS)
def test_compiled_kernels_agree_with_one_machine(sparse, target, monkeypatch):
    monkeypatch.setattr(jit, "PLAIN_STEPS", -1)
    monkeypatch.setattr(pairs, "PAIRED", 100)
    whole = fiwa.mine(sparse[0] + sparse[1] + sparse[2], min_count=45, target=target)
    assert whole.count() > 100
    assert list(mine_split(sparse, 45, target)) == list(whole)


def test_parts_are_balanced_and_none_is_sent_the_whole_data(sparse):
    _, parts = shuffle(sparse, 45, threads=2)
    sent = np.array([sum(len(piece.codes) for piece in pieces) for pieces in parts.values()])
    assert len(sent) == 8
    assert sent.max() < 2 * sent.mean()
    assert sent.max() < sum(len(rows.to_arrays().codes) for rows in sparse) / 2
