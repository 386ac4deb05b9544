from collections import Counter
from itertools import combinations
from statistics import correlation, mean

import pytest

from fiwa_runtime.errors import FiwaError, LimitError
from mining.data.synthetic import generate_dense, generate_exponential, generate_quest


def supports(dataset, num_items):
    counts = Counter(item for row in dataset for item in row)
    return [counts[item] for item in range(num_items)]


def best_pair(dataset):
    return max(Counter(pair for row in dataset for pair in combinations(row, 2)).values())


@pytest.mark.parametrize("generate", [generate_quest, generate_dense])
def test_the_seed_fixes_the_dataset(generate):
    assert generate(200, seed=3) == generate(200, seed=3) != generate(200, seed=4)
    assert [len(generate(size)) for size in (0, 1, 30_000)] == [0, 1, 30_000]


@pytest.mark.parametrize(("mean_len", "pattern_len"), [(5, 2), (10, 4), (20, 6)])
def test_quest_has_the_length_asked_for(mean_len, pattern_len):
    lengths = list(map(len, generate_quest(3000, mean_len=mean_len, pattern_len=pattern_len)))
    assert min(lengths) >= 1
    assert mean(lengths) == pytest.approx(mean_len, rel=0.05)


def test_quest_plants_patterns():
    # Two independent items of support 1% would meet in 0.3 of these transactions.
    assert best_pair(generate_quest(3000, num_patterns=100)) > 100


def test_parts_differ_and_share_their_patterns():
    first, second = generate_quest(4000), generate_quest(4000, part=1)
    stranger = generate_quest(4000, seed=1)
    assert first != second
    assert correlation(supports(first, 1000), supports(second, 1000)) > 0.9
    assert abs(correlation(supports(first, 1000), supports(stranger, 1000))) < 0.2


def test_quest_lists_only_the_items_that_occur():
    dataset = generate_quest(5, mean_len=1, pattern_len=9)
    assert set(dataset.items) == {item for row in dataset for item in row}


def test_dense_has_its_density_and_noise_removes_correlation():
    correlated, independent = (generate_dense(1000, density=0.25, noise=x) for x in (0.1, 1))
    for dataset in (correlated, independent):
        assert mean(map(len, dataset)) == pytest.approx(10, rel=0.05)
    assert best_pair(independent) < 100 < 200 < best_pair(correlated)


@pytest.mark.parametrize("m", [2, 9, 10, 101])
def test_the_exponential_family_sorts_in_its_own_order(m):
    dataset = generate_exponential(m)
    items = sorted(dataset.items)
    assert [(a[0], int(a[1:])) for a in items] == [(x, i + 1) for x in "ab" for i in range(m)]
    assert list(dataset) == [(*items[:i], *items[i + 1 : m], items[m + i]) for i in range(m)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generate_quest(-1), "num_transactions"),
        (lambda: generate_quest(5, num_items=3), "num_items=3"),
        (lambda: generate_quest(5, seed=None), "seed"),
        (lambda: generate_dense(5, density=2), "density"),
        (lambda: generate_exponential(1), "2 or more"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(FiwaError, match=message):
        call()


def test_a_dataset_that_cannot_fit_is_refused():
    with pytest.raises(LimitError):
        generate_quest(10**13)
