"""From a dataset and options to Patterns: the choice of algorithm, plain or compiled."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from mining import options
from mining.data.alphabet import ORDERS, Order, Words
from mining.data.arrays import item_counts, keep_items
from mining.data.dataset import Dataset
from mining.itemsets.patterns import Patterns
from mining.itemsets.plain import OutOfPatience, mine_plain
from mining.itemsets.realizations.catalogue import REALIZATIONS
from mining.itemsets.realizations.fpgrowth import FPGrowth
from mining.itemsets.targets import TARGETS
from mining.options import Lengths, Share
from mining.realization import Realization
from mining.results.circuit.structure import Circuit, trie
from mining.results.common import Origin
from mining.runtime import jit
from mining.runtime.memory import Budget
from mining.runtime.threads import cores
from mining.top_k import check_top_k, with_at_least
from semiring.errors import FiwaError
from series.words import Letter, Word

Algorithm: TypeAlias = str | Callable[[Dataset], Realization[Any, Any]]
"""The name of a realization, or a user's own: a class or function that is given the dataset."""

COMPILED_WAFI = "wafi-compiled"
ALGORITHMS = (*REALIZATIONS, COMPILED_WAFI)

NOT_LOADED = (100_000, 1_000_000)
"""Until Numba is loaded, "auto" tries plain Python on data of up to so many entries, and gives it
so much patience: about a second's worth."""

LOADED = (100, 2_000)


@dataclass(frozen=True)
class Plan:
    """Everything about a run but its data and its threshold. Checked on construction."""

    algorithm: Algorithm = "auto"
    target: str = "all"
    lengths: Lengths = Lengths()  # noqa: RUF009
    order: Order = "frequency"
    threads: int | None = None
    max_memory: int | str | None = None

    def __post_init__(self) -> None:
        if not callable(self.algorithm):
            options.one_of(self.algorithm, ALGORITHMS, "algorithm")
        options.one_of(self.target, TARGETS, "target")
        if self.algorithm == COMPILED_WAFI and self.target != "all":
            raise FiwaError(f"{COMPILED_WAFI} mines the target all alone: use wafi, or auto")
        if isinstance(self.order, str):
            options.one_of(self.order, ORDERS, "order")
        if self.threads is not None:
            options.whole_number(self.threads, "threads")
        Budget(self.max_memory)


def mine_dataset(
    dataset: Dataset,
    plan: Plan,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
) -> Patterns:
    """The itemsets that reach a threshold, or the `top_k` most frequent."""
    if top_k is None:
        return mine_at(dataset, plan, options.threshold(len(dataset), min_support, min_count))
    k = check_top_k(top_k, plan.target, min_support, min_count)
    highest = int(item_counts(dataset.to_arrays()).max(initial=1))
    return most_frequent(k, partial(mine_at, dataset, plan), highest)


def most_frequent(k: int, mine_with: Callable[[int], Patterns], highest: int) -> Patterns:
    """The k most frequent itemsets of a miner, given the greatest count there can be."""
    return with_at_least(k, mine_with, highest)._only_top(k)


def mine_at(dataset: Dataset, plan: Plan, min_count: int) -> Patterns:
    """The itemsets that occur in at least `min_count` transactions."""
    origin = Origin(
        len(dataset),
        min_count,
        dataset.items,
        partial(count_in, dataset),
        partial(_all_frequent, dataset, plan, min_count),
    )
    if plan.algorithm == "boolean":
        if min_count != 1 or plan.target not in ("all", "maximal"):
            raise FiwaError(
                "boolean only tells whether an itemset occurs: it needs min_count=1, "
                "and the target all or maximal"
            )
        origin = replace(origin, support=None, all_frequent=None)
    circuit, items = _search(dataset, plan, min_count)
    return Patterns(circuit, items, plan.lengths, origin, whole=plan.target == "all")


def count_in(dataset: Dataset, itemset: Word) -> int:
    """The support of one itemset, by a scan of the data."""
    codes = [code for code, item in enumerate(dataset.items) if item in itemset]
    rows = keep_items(dataset.to_arrays(), codes)
    return int(rows.counts[np.diff(rows.offsets) == len(itemset)].sum())


def _all_frequent(dataset: Dataset, plan: Plan, min_count: int, max_len: int) -> Patterns:
    everything = Plan(lengths=Lengths(0, max_len), threads=plan.threads, max_memory=plan.max_memory)
    return mine_at(dataset, everything, min_count)


def _search(dataset: Dataset, plan: Plan, min_count: int) -> tuple[Circuit, tuple[Letter, ...]]:
    if min_count > len(dataset):
        return trie([]), ()
    wanted = (min_count, plan.target, plan.lengths.most, Budget(plan.max_memory))
    if callable(plan.algorithm):
        if not isinstance(own := plan.algorithm(dataset), Realization):
            raise FiwaError(f"algorithm must give a Realization, not a {type(own).__name__}")
        return mine_plain(own, *wanted)
    if plan.algorithm not in ("auto", COMPILED_WAFI):
        words = Words(dataset, plan.order, min_count)
        return mine_plain(REALIZATIONS[plan.algorithm](words), *wanted)
    # The engine and plain FP-Growth list a result in the same order, so which ran never shows.
    entries, patience = LOADED if jit.is_loaded() else NOT_LOADED
    arrays, in_place = dataset.to_arrays(), plan.algorithm == COMPILED_WAFI
    if len(arrays.codes) <= entries and not in_place:
        with suppress(OutOfPatience):
            return mine_plain(FPGrowth(Words(dataset, "frequency", min_count)), *wanted, patience)
    from mining.itemsets.engine.driver import mine_compiled

    return mine_compiled(arrays, *wanted, int(plan.threads or cores()), in_place=in_place)
