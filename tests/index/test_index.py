"""The index in memory, against a Counter of transactions and brute force."""

import copy
import pickle
import random
import re
import subprocess
import sys
import tracemalloc
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa import Dataset, FiwaError, Index
from fiwa.index import index as index_module
from fiwa_runtime import jit
from mining.pwa.automaton import ArrayPWA
from tests.oracles import EXAMPLE, brute_force, datasets


def multiset(rows):
    return Counter(map(frozenset, rows))


def words(text):
    return Dataset.from_words(text)


def prefixes(rows, order):
    spelt = [tuple(item for item in order if item in row) for row in rows]
    return Counter(word[:n] for word in spelt for n in range(len(word) + 1))


def test_the_running_example_has_the_prefixial_polynomial_of_the_paper():
    pwa = ArrayPWA("abcde")
    pwa.add([words(EXAMPLE).to_arrays()])
    spelt = Dataset.from_arrays(*pwa.words(np.arange(13), pwa.states.final_weights()))
    assert len(pwa.states.parent) == 13
    printed = "6+4a+2b+4ab+2bc+2abc+2abd+bcd+bce+abcd+abce+2abde+abcde"
    terms = [re.fullmatch(r"(\d?)(.*)", term).groups() for term in printed.split("+")]
    assert Counter(map("".join, spelt)) == {word: int(weight or 1) for weight, word in terms}


@given(st.lists(st.tuples(st.sampled_from("+-?="), datasets), max_size=8), st.randoms())
def test_any_history_leaves_what_a_counter_holds(history, rng):
    index, model = Index(), Counter()
    for action, rows in history:
        if action == "-":
            rows = rng.sample(list(model.elements()), rng.randint(0, model.total()))
        if action == "+":
            index.add(rows)
            model += multiset(rows)
        elif action == "=":
            index = Index(rows) + index
            model += multiset(rows)
        elif multiset(rows) <= model:
            index.remove(rows)
            model -= multiset(rows)
        else:
            with pytest.raises(FiwaError, match="nothing was removed"):
                index.remove(rows)
        assert len(index) == model.total()
    assert multiset(index) == model
    assert set(index.items) == set().union(*model)
    assert index.num_states == max(1, len(prefixes(model, index.items)))


@given(datasets, datasets, st.integers(1, 4), st.sampled_from(["all", "closed", "maximal"]))
def test_a_sum_is_mined_like_the_joined_data(left, right, min_count, target):
    a, b = Index(left), Index(right)
    found = fiwa.mine(a + b, min_count=min_count, target=target)
    assert found.to_dict() == brute_force(left + right, min_count, target)
    assert a + b == b + a == Index(left + right)
    assert (multiset(a), multiset(b)) == (multiset(left), multiset(right))


def test_indexes_in_opposite_orders_merge_into_one_automaton():
    a, b = Index(words("abc ab a")), Index(words("abc bc c"))
    assert (a.items, b.items) == (tuple("abc"), tuple("cba"))
    assert (a + b).num_states == len(prefixes(words("abc ab a bc c"), "abc"))
    assert a != b


def test_long_transactions_are_spelt_like_short_ones():
    rows = [list(range(300)), list(range(299, 100, -1)), [5, 200]]
    index = Index(rows)
    index.remove([rows[1][::-1]])
    assert index == Index([rows[2]]) + Index([rows[0]])


def test_compiled_kernels_keep_a_sliding_window(monkeypatch):
    monkeypatch.setattr(jit, "PLAIN_STEPS", -1)
    rng, index, room = random.Random(0), Index(), []
    days = [
        [rng.sample(range(5 * day, 5 * day + 30), rng.randint(0, 8)) for _ in range(300)]
        for day in range(40)
    ]
    for day, rows in enumerate(days):
        index.add(rows)
        if day >= 3:
            index.remove(days[day - 3])
        room.append(len(index._pwa.states.parent))
    window = [row for rows in days[-3:] for row in rows]
    assert multiset(index) == multiset(window)
    assert index.num_states == len(prefixes(window, index.items))
    assert max(room) < 4 * index.num_states


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("ab z", r"\['z'\]: it is not in the index"),
        ("ab a", r"\['a'\]: it is not in the index"),
        ("ab abc", r"\['a', 'b', 'c'\]: it is not in the index"),
        ("c ab ab ab", "there are 3 to remove, and only 2 in the index"),
    ],
)
def test_removing_what_is_not_there_changes_nothing(rows, cause):
    index = Index(words("ab ab c"))
    with pytest.raises(FiwaError, match=cause):
        index.remove(words(rows))
    assert multiset(index) == multiset(words("ab ab c"))


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
@pytest.mark.parametrize(("change", "row"), [(Index.add, ["new", "a"]), (Index.remove, ["a"])])
def test_a_stream_that_fails_midway_changes_nothing(monkeypatch, error, change, row):
    def stream():
        yield from [row] * 5
        raise error

    monkeypatch.setattr(index_module, "ROWS_AT_A_TIME", 2)
    index = Index([["a"]] * 9)
    with pytest.raises(error):
        change(index, stream())
    assert (len(index), index.items, index.num_states) == (9, ("a",), 2)


def test_a_bad_transaction_is_placed_in_the_stream(monkeypatch):
    monkeypatch.setattr(index_module, "ROWS_AT_A_TIME", 2)
    with pytest.raises(FiwaError, match="after 2 transactions, the transaction at index 1 is"):
        Index(iter([["a"], ["b"], ["c"], "milk"]))


def test_an_index_can_be_its_own_batch_but_is_not_used_in_mid_change():
    index = Index(words("ab c"))
    index += index
    index.remove(row for row in index if "c" in row)
    with pytest.raises(FiwaError, match="middle of a change"):
        index.add([index.num_states] for _ in range(3))
    assert multiset(index) == multiset(words("ab ab"))
    index.remove(index)
    assert (len(index), index.items, index.num_states) == (0, (), 1)


def test_copies_and_results_do_not_follow_later_changes():
    index = Index(words("ab ab c"))
    found = fiwa.mine(index, min_count=1, target="maximal")
    copies = [index.copy(), copy.copy(index), pickle.loads(pickle.dumps(index))]
    index.add(words("ab ad"))
    assert found.support(["a"]) == 2
    assert copies == [Index(words("ab ab c"))] * 3


def test_multiplicities_are_never_spelt_out():
    many = Dataset.from_arrays("ab", [0, 2], [0, 1], [2**61])
    index = Index(many) + Index(many)
    with pytest.raises(FiwaError, match=r"at most 2\^62 transactions"):
        index.add([["a"]])
    assert len(index) == 2**62


def test_rows_of_a_stream_are_let_go_as_they_are_indexed(monkeypatch):
    class Row(list):
        alive = most = 0

        def __del__(self):
            Row.alive -= 1

    def stream():
        for n in range(1000):
            Row.alive += 1
            Row.most = max(Row.most, Row.alive)
            yield Row([n % 7, 7 + n % 5])

    monkeypatch.setattr(index_module, "ROWS_AT_A_TIME", 20)
    assert len(Index(stream())) == 1000
    assert Row.most < 100


def test_a_stream_takes_memory_for_its_automaton_only(monkeypatch):
    monkeypatch.setattr("mining.pwa.automaton.SLICE", 1000)
    batch = Dataset([n % 7, 7 + n % 5] for n in range(30_000))
    Index(batch)
    peaks = []
    for batches in (3, 30):
        tracemalloc.start()
        assert len(Index(batch for _ in range(batches))) == batches * len(batch)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_a_small_index_does_not_load_numba(tmp_path):
    script = """if True:
        import sys, fiwa
        index = fiwa.Index([["a", "b"], ["a"]]) + fiwa.Index([["c"]])
        index.remove([["a"]])
        index.save(sys.argv[1])
        print(fiwa.mine(fiwa.Index.load(sys.argv[1]), min_count=1).count(), "numba" in sys.modules)
    """
    command = [sys.executable, "-c", script, tmp_path / "a.fiwa"]
    assert subprocess.check_output(command, text=True).split() == ["4", "False"]
