"""Seeded synthetic datasets: sparse, dense, and the family that makes determinization explode.

The same arguments give the same dataset for a given version of NumPy.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, ParamSpec

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import Int32s, Int64s, keep_items, offsets_of, rows_of
from mining.data.dataset import Dataset
from mining.options import Share, exact_share

P = ParamSpec("P")

BLOCK = 2**18
"""About this many item occurrences are drawn at a time, so that the work stays in the cache."""

BYTES_PER_ENTRY = 40
"""About what an item occurrence takes while its dataset is put together."""


class _PatternTable(NamedTuple):
    """Quest's potentially frequent itemsets, with the chance of each and of its losing an item."""

    offsets: Int64s
    codes: Int64s
    chances: NDArray[np.float64]
    corruption: NDArray[np.float64]


def recipe_of(dataset: object) -> str | None:
    """The call that generated a dataset, seeds included, for the record of an experiment.

    >>> recipe_of(generate_exponential(3))
    'generate_exponential(m=3)'
    """
    return getattr(dataset, "_recipe", None)


def _recorded(generate: Callable[P, Dataset]) -> Callable[P, Dataset]:
    @wraps(generate)
    def recording(*args: P.args, **kwargs: P.kwargs) -> Dataset:
        dataset, call = generate(*args, **kwargs), inspect.signature(generate).bind(*args, **kwargs)
        call.apply_defaults()
        arguments = ", ".join(f"{name}={value!r}" for name, value in call.arguments.items())
        vars(dataset)["_recipe"] = f"{generate.__name__}({arguments})"
        return dataset

    return recording


@_recorded
def generate_quest(
    num_transactions: int,
    *,
    mean_len: int = 10,
    pattern_len: int = 4,
    num_items: int = 1000,
    num_patterns: int = 2000,
    seed: int = 0,
    part: int = 0,
) -> Dataset:
    """Sparse baskets in the style of IBM's Quest generator. The defaults are its T10.I4.

    Each transaction, of about `mean_len` items, is a union of patterns that have lost some items at
    random. The `seed` fixes the table of patterns, of about `pattern_len` items each. Each `part`
    is an independent sample from that table, so a large dataset can be made piece by piece.

    >>> generate_quest(1000, num_items=50, seed=1)
    <Dataset: 1,000 transactions, 50 items>
    """
    size = whole_number(num_transactions, "num_transactions", least=0)
    mean_len, num_items = whole_number(mean_len, "mean_len"), whole_number(num_items, "num_items")
    pattern_len = whole_number(pattern_len, "pattern_len")
    num_patterns = whole_number(num_patterns, "num_patterns")
    if max(mean_len, pattern_len) > num_items:
        raise FiwaError(f"mean_len and pattern_len must not be above num_items={num_items}")
    _check_fits(size * max(mean_len, pattern_len) + num_patterns * pattern_len + num_items)
    table = _pattern_table(_random(seed), num_patterns, pattern_len, num_items)
    random = _random(seed, whole_number(part, "part", least=0))
    blocks = [_baskets(random, table, n, mean_len, num_items) for n in _blocks(size, mean_len)]
    return _dataset(blocks, num_items)


@_recorded
def generate_dense(
    num_transactions: int,
    *,
    num_items: int = 40,
    density: Share = 0.5,
    num_patterns: int = 5,
    noise: Share = 0.3,
    seed: int = 0,
) -> Dataset:
    """Dense, correlated rows: noisy copies of a few patterns that hold `density` of the items.

    Each item of a row is drawn afresh with probability `noise`, so at 1 items are independent.

    >>> {len(row) for row in generate_dense(100, num_items=10, density=0.8, noise=0)}
    {8}
    """
    size = whole_number(num_transactions, "num_transactions", least=0)
    num_items = whole_number(num_items, "num_items")
    num_patterns = whole_number(num_patterns, "num_patterns")
    share, redrawn = _probability(density, "density"), _probability(noise, "noise")
    _check_fits((size + num_patterns) * num_items)
    random = _random(seed)
    held = np.tile(np.arange(num_items) < round(share * num_items), (num_patterns, 1))
    chances = (1 - redrawn) * random.permuted(held, axis=1) + redrawn * share
    blocks = []
    for n in _blocks(size, num_items):
        cells = random.random((n, num_items)) < chances[random.integers(num_patterns, size=n)]
        blocks.append((cells.sum(axis=1), cells.nonzero()[1].astype(np.int32)))
    return _dataset(blocks, num_items)


@_recorded
def generate_exponential(m: int) -> Dataset:
    """The m transactions tᵢ = {aⱼ : j ≠ i} ∪ {bᵢ}, whose minimal automaton has 2^m states.

    That holds in the order a₁ < … < aₘ < b₁ < … < bₘ. The numbers in the names are padded with
    zeros, so that this is the sorted order, as well as the given one.

    >>> list(generate_exponential(3))
    [('a2', 'a3', 'b1'), ('a1', 'a3', 'b2'), ('a1', 'a2', 'b3')]
    """
    m = whole_number(m, "m", least=2)
    _check_fits(m * m)
    items = [f"{letter}{i:0{len(str(m))}}" for letter in "ab" for i in range(1, m + 1)]
    diagonal = np.eye(m, dtype=np.bool_)
    codes = np.hstack([~diagonal, diagonal]).nonzero()[1]
    return Dataset.from_arrays(items, m * np.arange(m + 1), codes)


def _pattern_table(
    random: np.random.Generator, num_patterns: int, mean_len: int, num_items: int
) -> _PatternTable:
    """Each pattern takes about half its items from the one before, and the rest at random."""
    lengths = np.minimum(1 + random.poisson(mean_len - 1, num_patterns), num_items)
    patterns = [np.empty(0, np.int64)]
    for length in lengths:
        shared = random.permutation(patterns[-1])[: round(length * random.exponential(0.5))]
        drawn = [*shared, *random.choice(num_items, length, replace=False)]
        patterns.append(np.array(list(dict.fromkeys(drawn))[:length]))
    chances = random.exponential(size=num_patterns)
    corruption = random.normal(0.5, 0.1, num_patterns).clip(0, 0.9)
    codes = np.concatenate(patterns)
    return _PatternTable(offsets_of(lengths), codes, chances / chances.sum(), corruption)


def _corrupted(
    random: np.random.Generator, table: _PatternTable, size: int
) -> tuple[Int64s, Int64s]:
    """The lengths and items of some random patterns, each short of a geometric number of items."""
    tally = random.multinomial(size, table.chances)
    picks = random.permutation(np.repeat(np.arange(len(tally)), tally))
    lengths = np.diff(table.offsets)[picks]
    starts = offsets_of(lengths)
    codes = table.codes[
        np.arange(starts[-1]) + np.repeat(table.offsets[picks] - starts[:-1], lengths)
    ]
    losses = np.minimum(random.geometric(1 - table.corruption[picks]), lengths) - 1
    losers = np.repeat(np.arange(size), losses)
    kept = np.ones(len(codes), np.bool_)
    kept[starts[losers] + random.integers(lengths[losers])] = False
    return np.add.reduceat(kept, starts[:-1], dtype=np.int64), codes[kept]


def _baskets(
    random: np.random.Generator, table: _PatternTable, size: int, mean_len: int, num_items: int
) -> tuple[Int64s, Int32s]:
    """Cut a stream of patterns into transactions, at the breaks nearest to their Poisson sizes."""
    wanted = np.cumsum(1 + random.poisson(mean_len - 1, size))
    lengths = codes = np.empty(0, np.int64)
    while True:
        more_lengths, more_codes = _corrupted(random, table, size + len(lengths) // 4)
        lengths, codes = np.append(lengths, more_lengths), np.append(codes, more_codes)
        breaks = offsets_of(lengths)
        nearest = np.searchsorted(breaks[:-1] + lengths // 2, wanted)
        least = np.arange(1, size + 1)  # every transaction gets a pattern
        ends = np.maximum.accumulate(np.maximum(nearest - least, 0)) + least
        if ends[-1] < len(lengths):
            break
    rows = np.repeat(np.arange(size), np.diff(breaks[ends], prepend=0))
    keys = np.sort(rows * num_items + codes[: len(rows)])
    rows, codes = np.divmod(keys[np.diff(keys, prepend=-1) > 0], num_items)
    return np.bincount(rows, minlength=size), codes.astype(np.int32)


def _blocks(size: int, row_len: int) -> list[int]:
    step = max(1, BLOCK // row_len)
    return [min(step, size - start) for start in range(0, size, step)]


def _dataset(blocks: list[tuple[Int64s, Int32s]], num_items: int) -> Dataset:
    """The dataset of blocks of (lengths, items). Items that never came up are left out."""
    if not blocks:
        return Dataset([])
    lengths, codes = map(np.concatenate, zip(*blocks, strict=True))
    blocks.clear()
    arrays = rows_of(range(num_items), offsets_of(lengths), codes)
    seen = np.zeros(num_items, np.bool_)
    seen[codes] = True
    return Dataset.from_arrays(*keep_items(arrays, seen.nonzero()[0]))


def _random(seed: int, *stream: int) -> np.random.Generator:
    entropy = whole_number(seed, "seed", least=0)
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=stream))


def _probability(value: Share, name: str) -> float:
    if not 0 <= (share := exact_share(value, name)) <= 1:
        raise FiwaError(f"{name} must lie between 0 and 1, not {value}")
    return float(share)


def _check_fits(entries: int) -> None:
    Budget().check(entries * BYTES_PER_ENTRY, "generating this dataset", "ask for a smaller one")
