"""Datasets, and the compiled encoder against the plain one."""

import gc
import pickle
import sys
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from fiwa_runtime import cpython
from mining.data.arrays import as_text, number_items, pack, unpack

items = st.integers(-3, 9) | st.sampled_from([2**70, 2**15 + 1, "a", "1", 1.0, 2.5, True, (1, 2)])
rows_of_items = st.lists(st.lists(items) | st.lists(items).map(tuple), max_size=8)


def build_tuples(arrays):
    return cpython.build_tuples(*arrays[:3])


def distinct(rows):
    return [tuple(dict.fromkeys(row)) for row in rows]


@given(rows_of_items)
def test_a_dataset_gives_its_transactions_back(rows):
    data = fiwa.Dataset(iter(rows))
    assert (list(data), len(data)) == (distinct(rows), len(rows))
    assert fiwa.Dataset.from_arrays(*data.to_arrays()) == data
    assert list(data + data) == distinct(rows) * 2


@given(rows_of_items, st.booleans())
def test_the_compiled_encoder_and_decoder_agree_with_python(rows, repeats):
    arrays = number_items(rows, repeats=repeats)
    assert arrays.items == tuple(dict.fromkeys(item for row in rows for item in row))
    assert build_tuples(arrays) == ([*map(tuple, rows)] if repeats else distinct(rows))


pieces = st.lists(st.sampled_from("a é€😀\ud83d\ude00"), max_size=40).map("".join)


@given(st.data(), st.lists(pieces, min_size=1), st.lists(pieces), st.sampled_from([-1, 10**9]))
def test_text_is_the_names_and_endings_joined(data, names, endings, plain_steps):
    rows = [data.draw(st.lists(st.integers(0, len(names) - 1))) for _ in endings]
    with mock.patch("fiwa_runtime.jit.PLAIN_STEPS", plain_steps):
        text = as_text(pack(names, rows, [1] * len(rows)), names, endings)
    lines = zip(rows, endings, strict=True)
    assert text == "".join("".join(names[code] for code in row) + end for row, end in lines)


def test_the_compiled_encoder_grows_its_arrays():
    rows = [list(range(n * 20_000, n * 20_000 + 50_000)) for n in range(3)]
    assert build_tuples(number_items(rows)) == distinct(rows)


@pytest.mark.parametrize("rows", [[[1], "ab"], [[1, [2]]], [None]])
def test_the_compiled_encoder_leaves_bad_rows_to_python(rows):
    assert number_items(rows) is None


def test_a_dataset_is_mined_from_buffers_that_start_at_any_byte():
    """Dask sends an array's bytes apart from the pickle, at any place in a message."""
    data, buffers = fiwa.generate_dense(500, num_items=12), []
    pickled = pickle.dumps(data, protocol=5, buffer_callback=buffers.append)
    shifted = [memoryview(b"." + bytes(buffer))[1:] for buffer in buffers]
    arrived = pickle.loads(pickled, buffers=shifted)
    assert shifted
    assert all(array.flags.aligned for array in arrived.to_arrays()[1:])
    assert list(fiwa.mine(arrived, min_count=50)) == list(fiwa.mine(data, min_count=50))


def test_ctrl_c_in_an_item_s_hash_is_not_swallowed():
    class Item:
        interrupted = False

        def __hash__(self):
            if not self.interrupted:
                self.interrupted = True
                raise KeyboardInterrupt
            return 0

    with pytest.raises(KeyboardInterrupt):
        fiwa.Dataset([[1, Item()]] * 100_000)


def test_the_c_api_kernels_keep_reference_counts():
    item = object()
    rows = [[item, 1000 + n] for n in range(50)]
    before = sys.getrefcount(item), sys.getrefcount(rows[0])
    tuples = build_tuples(number_items(rows))
    assert sys.getrefcount(item) == before[0] + 50
    del tuples
    assert (sys.getrefcount(item), sys.getrefcount(rows[0])) == before


def test_tuples_that_could_be_in_a_cycle_stay_with_the_collector():
    class Item:
        pass

    [row] = build_tuples(number_items([[Item(), 1]]))
    assert gc.is_tracked(row)
    pairs = cpython.build_tuples(*number_items([[1], [1, Item()]]))
    assert gc.is_tracked(pairs[1])
    assert gc.is_tracked(pairs[1][0])


def test_pairs_hold_one_reference_to_each_part():
    item, rows = object(), [range(n) for n in range(40)] * 2
    counts = [2**40 + 2**20 * (n % 3) for n in range(80)]
    arrays = pack([item, *range(1, 40)], rows, counts)
    before = sys.getrefcount(item)
    pairs = cpython.build_tuples(*arrays)
    assert pairs == [(arrays.items[: len(x)], n) for x, n in zip(rows, counts, strict=True)]
    assert sys.getrefcount(item) == before + 78
    made = [sys.getrefcount(pairs[30]), *map(sys.getrefcount, pairs[30])]
    pairs[30] = tuple(range(30)), counts[30] + 1
    usual = [sys.getrefcount(pairs[30]), *map(sys.getrefcount, pairs[30])]
    assert made == usual
    del pairs
    assert sys.getrefcount(item) == before


def test_ints_of_any_size_and_sign_are_told_apart():
    values = [sign * (2**bits + more) for sign in (1, -1) for bits in range(66) for more in (0, 5)]
    rows = [[int(str(value)) for value in values] for _ in range(2)]
    assert build_tuples(number_items(rows, repeats=True)) == [tuple(values)] * 2


@pytest.mark.parametrize("emptied", ["row", "rows"])
def test_the_compiled_encoder_gives_up_on_a_list_that_an_item_changes(emptied):
    class Item:
        def __hash__(self):
            (rows[0] if emptied == "row" else rows).clear()
            return 0

    item = Item()
    rows = [[item, *range(1000, 2000)] for _ in range(50)]
    assert number_items(rows) is None


def test_a_subclass_of_int_decides_what_it_equals():
    class Tag(int):
        __hash__ = object.__hash__

        def __eq__(self, other):
            return self is other

    assert len(number_items([[1000, Tag(1000), Tag(1000)]]).items) == 3


def test_arrays_with_counts_and_repeats():
    data = fiwa.Dataset.from_arrays(["x", None, "y"], [0, 4, 5], [2, 0, 2, 1, 0], [2, 2**40])
    assert unpack(data.to_arrays()) == [(("y", "x"), 2), (("x",), 2**40)]
    assert dict(fiwa.mine(data + data, min_count=5)) == {("x",): 2**41 + 4}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("ab", [0, 3], [0, 1]), "offsets must rise"),
        (("ab", [0, 2, 1, 2], [0, 1]), "offsets must rise"),
        (("ab", [0, 2], [0, 2]), "between 0 and 1"),
        (("ab", [0, 2], [0.5, 1]), "array of integers"),
        (("ab", [0, 2], [0, 1], [0]), "positive"),
        (("ab", [0, 1, 2], [0, 1], [2**62, 2**62]), "add up"),
        (("aa", [0, 2], [0, 1]), "listed twice"),
    ],
)
def test_bad_arrays_are_refused(arguments, message):
    with pytest.raises(fiwa.FiwaError, match=message):
        fiwa.Dataset.from_arrays(*arguments)


@pytest.mark.parametrize("algorithm", ["eclat", "declat", "bottleneck"])
def test_counts_too_large_to_expand_are_refused(algorithm):
    data = fiwa.Dataset.from_arrays("a", [0, 1], [0], [2**40])
    with pytest.raises(fiwa.LimitError, match="equal transactions together"):
        fiwa.mine(data, min_count=1, algorithm=algorithm)


def test_a_transaction_too_long_to_hold_is_refused():
    with pytest.raises(fiwa.LimitError, match="index 1"):
        fiwa.Dataset([[1], range(10**13)])
