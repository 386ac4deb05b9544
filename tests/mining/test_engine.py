"""The compiled engine, forced on small inputs, against plain Python, brute force and pyfim."""

import random
from itertools import islice
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiwa
from mining.engines.sets import output, root, worker
from tests.oracles import brute_force, datasets

TARGETS = ["all", "closed", "maximal", "generators"]

seeds = st.integers(0, 2**32)
caps = st.none() | st.integers(1, 4)


@pytest.fixture(scope="module", autouse=True)
def always_compiled():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "mining.question.Question.compiles", lambda question, *_: question.algorithm == "auto"
        )
        yield


def assert_same_as_plain(rows, plain="fpgrowth", compiled="auto", **options):
    """The same itemsets in the same order: all of them, or for a huge answer the first."""
    ours, theirs = (fiwa.mine(rows, algorithm=name, **options) for name in (compiled, plain))
    assert ours.spectrum() == theirs.spectrum()
    assert list(islice(ours, 2000)) == list(islice(theirs, 2000))


@pytest.mark.parametrize("target", TARGETS)
@given(datasets, st.integers(1, 4), caps, st.integers(1, 3))
def test_small_data_equals_brute_force(target, rows, min_count, max_len, threads):
    options = {"min_count": min_count, "target": target, "max_len": max_len, "threads": threads}
    expected = brute_force(rows, min_count, target)
    found = fiwa.mine(rows, **options).to_dict()
    assert found == {x: n for x, n in expected.items() if len(x) <= (max_len or 7)}
    assert_same_as_plain(rows, **options)


@pytest.mark.parametrize("target", TARGETS)
@given(seeds, st.integers(1, 6), caps)
def test_dense_data_with_multiplicities(target, seed, min_count, max_len):
    """Enough equal rows and letters for merging, sharing and tables."""
    rng = random.Random(seed)
    rows = [[item for item in range(10) if rng.random() < 0.7] for _ in range(rng.randint(5, 30))]
    items, offsets, codes, _ = fiwa.Dataset(rows).to_arrays()
    counts = [rng.choice([1, 1, 2, 5, 2**33]) for _ in rows]
    data = fiwa.Dataset.from_arrays(items, offsets, codes, counts)
    assert_same_as_plain(data, min_count=min_count, target=target, max_len=max_len)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("width", [63, 64, 65, 66, 67, 128, 131, 200])
def test_wide_data(target, width):
    """Hubs share a row with each item, so that deep derivatives have about `width` letters."""
    rng = random.Random(width)
    for hubs in (["x"], ["x", "y", "z"]):
        rows = [[*hubs, item, rng.randrange(width)] for item in range(width) for _ in range(2)]
        rows += [rng.sample(range(width), 3) + rng.sample(hubs, 1) for _ in range(20)] + [[]]
        assert_same_as_plain(rows, min_count=2, target=target)
        # Now the hubs are the rarest items, and so are branched on first.
        rows += [[item] for item in range(width)] * (2 * width + 20)
        assert_same_as_plain(rows, min_count=2, target=target)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("width", [70, 100, 150])
def test_long_rows(target, width):
    rng = random.Random(width)
    rows = [rng.sample(range(width), width * 3 // 4) for _ in range(3)]
    rows += [rng.sample(range(width), 3) for _ in range(20)]
    for min_count in (1, 2):
        max_len = 2 if target == "generators" else None
        assert_same_as_plain(rows, min_count=min_count, target=target, max_len=max_len)


@pytest.mark.parametrize("target", ["closed", "maximal"])
@pytest.mark.parametrize("sparsest", [0, 10**6], ids=["as lists", "as masks"])
@given(seeds, st.sampled_from([20, 64, 70, 129, 200, 256]), st.integers(1, 3))
def test_whole_rows_in_either_form(target, sparsest, seed, width, min_count):
    """Long rows, some of them repeated, keep derivatives over 64 letters for several steps."""
    rng = random.Random(seed)
    rows = [rng.sample(range(width), width * rng.randint(5, 9) // 10) for _ in range(5)]
    rows += rng.choices(rows, k=2) + [rng.sample(range(width), 3) for _ in range(5)]
    closed = set()  # the intersections of rows
    for row in map(frozenset, rows):
        closed |= {row, *(row & itemset for itemset in closed)}
    counts = {x: n for x in closed if x and (n := sum(map(x.issubset, rows))) >= min_count}
    if target == "maximal":
        counts = {x: n for x, n in counts.items() if not any(x < y for y in counts)}
    with mock.patch.object(root, "SPARSEST", sparsest):
        assert fiwa.mine(rows, min_count=min_count, target=target).to_dict() == counts


def test_equal_derivatives_are_shared():
    """Each pair of twins doubles the ways to reach the same rows."""
    rows = [
        [(n, twin) for n in range(14) if n != missing for twin in "abc"] for missing in range(14)
    ]
    found = fiwa.mine(rows, min_count=1, threads=1)
    assert found.count() == 8**14 - 7**14 - 1
    assert len(found._circuit.counts) < 3**14 // 4


def test_maximal_itemsets_are_not_found_among_the_closed():
    """There are 2^100 closed itemsets here."""
    rows = [[item for item in range(100) if item != missing] for missing in range(101)]
    assert list(fiwa.mine(rows, min_count=1, target="maximal")) == [(tuple(range(100)), 1)]


def test_max_len_ends_a_branch_of_closed_itemsets():
    """Each of the 2^100 itemsets of the numbers is closed once it has the item "all"."""
    rows = [["all", *(item for item in range(100) if item != missing)] for missing in range(101)]
    assert fiwa.mine(rows, min_count=1, target="closed", max_len=3).count() == 1 + 100 + 4950


@given(
    datasets | st.lists(st.lists(st.integers(0, 90), max_size=9), max_size=30),
    st.integers(1, 3),
    caps,
)
def test_the_in_place_algorithm_equals_its_plain_form(rows, min_count, max_len):
    assert_same_as_plain(rows, "wafi", "wafi-compiled", min_count=min_count, max_len=max_len)


larger = pytest.mark.parametrize(
    ("data", "min_count"),
    [(fiwa.generate_dense(600, num_items=30), 40), (fiwa.generate_quest(4000, num_items=300), 6)],
)


@pytest.mark.parametrize("target", TARGETS)
@larger
def test_larger_data_equals_pyfim(target, data, min_count):
    fim = pytest.importorskip("fim")
    theirs = fim.fpgrowth([*data, ()], target[0].replace("a", "s"), -min_count, report="a")
    ours = fiwa.mine(data, min_count=min_count, target=target)
    assert ours.to_dict() == {frozenset(x): n for x, n in theirs}


@pytest.mark.parametrize("target", TARGETS)
@larger
def test_growing_arrays_and_threads_change_nothing(target, data, min_count, monkeypatch):
    expected = list(fiwa.mine(data, min_count=min_count, target=target, threads=1))
    monkeypatch.setattr(output, "SMALL", 2**15)
    monkeypatch.setattr(output, "LARGE", 0)
    monkeypatch.setattr(worker, "FIRST_ROWS", 1)
    monkeypatch.setattr(worker, "FIRST_MEMO", 2**9)
    for threads in (1, 2, 7):
        assert (
            list(fiwa.mine(data, min_count=min_count, target=target, threads=threads)) == expected
        )


@pytest.mark.parametrize("algorithm", ["auto", "eclat"])
def test_the_memory_budget_ends_in_an_error(algorithm):
    data = fiwa.generate_dense(300, num_items=80, noise=0.9)
    with pytest.raises(fiwa.LimitError, match="memory budget of 8 MB: raise the threshold"):
        fiwa.mine(data, min_count=1, algorithm=algorithm, max_memory="8MB")
