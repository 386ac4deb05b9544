"""From a dataset and options to Patterns: the choice of algorithm, plain or compiled."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from mining.data.alphabet import Words
from mining.data.arrays import item_counts
from mining.data.dataset import Dataset, count_in
from mining.data.encoding import sorted_codes
from mining.itemsets.engine.driver import mine_compiled
from mining.itemsets.patterns import Patterns
from mining.itemsets.realizations.catalogue import REALIZATIONS
from mining.itemsets.targets import TARGETS
from mining.options import UNBOUNDED
from mining.query import Query, own_realization
from mining.realization import Realization
from mining.results.circuit.structure import Circuit, trie
from mining.results.common import Origin
from mining.run import reaches, run
from semiring.errors import FiwaError
from series.words import Letter

COMPILED_WAFI = "wafi-compiled"
ALGORITHMS = (*REALIZATIONS, COMPILED_WAFI)


def check_query(query: Query) -> None:
    """Refuse what cannot be asked of itemsets."""
    query.check(ALGORITHMS)
    if query.algorithm == COMPILED_WAFI and query.target != "all":
        raise FiwaError(f"{COMPILED_WAFI} mines the target all alone: use wafi, or auto")


def mine_dataset(dataset: Dataset, query: Query) -> Patterns:
    """The itemsets that a query asks for."""
    return query.answer(partial(mine_at, dataset), len(dataset), partial(_highest, dataset))


def _highest(dataset: Dataset) -> int:
    return int(item_counts(dataset.to_arrays()).max(initial=1))


def mine_at(dataset: Dataset, query: Query, min_count: int) -> Patterns:
    """The itemsets that occur in at least `min_count` transactions."""
    origin = Origin(
        len(dataset),
        min_count,
        dataset.items,
        partial(count_in, dataset),
        partial(_all_frequent, dataset, query, min_count),
        query.num_threads(),
    )
    if query.algorithm == "boolean":
        if min_count != 1 or query.target not in ("all", "maximal"):
            raise FiwaError(
                "boolean only tells whether an itemset occurs: it needs min_count=1, "
                "and the target all or maximal"
            )
        origin = replace(origin, support=None, all_frequent=None)
    circuit, items = _search(dataset, query, min_count)
    return Patterns(circuit, items, query.lengths, origin, whole=query.target == "all")


def _all_frequent(dataset: Dataset, query: Query, min_count: int, max_len: int) -> Patterns:
    everything = Query(max_len=max_len, threads=query.threads, max_memory=query.max_memory)
    return mine_at(dataset, everything, min_count)


def _search(dataset: Dataset, query: Query, min_count: int) -> tuple[Circuit, tuple[Letter, ...]]:
    """The circuit of the itemsets, and the sorted items that its letters number."""
    algorithm, arrays = query.algorithm, dataset.to_arrays()
    if min_count > len(dataset):
        return trie([]), ()
    if callable(algorithm):
        return _plain(own_realization(algorithm, dataset), query, min_count)
    deepest = len(arrays.counts)  # A letter that the search branches on loses at least one row.
    if (in_place := algorithm == COMPILED_WAFI) or query.compiles(arrays.offsets, deepest):
        return mine_compiled(arrays, query, min_count, in_place=in_place)
    # The engine and plain FP-Growth list a result in the same order, so which ran never shows.
    words = Words(dataset, "frequency" if algorithm == "auto" else query.order, min_count)
    return _plain(REALIZATIONS[algorithm](words), query, min_count)


def _plain(
    realization: Realization[Any, Any], query: Query, min_count: int
) -> tuple[Circuit, tuple[Letter, ...]]:
    """One realization, one target, and Discover-FI between them."""
    alphabet = tuple(realization.alphabet)
    codes = {alphabet[at]: code for code, at in enumerate(sorted_codes(alphabet))}
    collect, traversal, stops_at_max_len = TARGETS[query.target]
    frequent = reaches(realization, min_count)
    max_len = query.lengths.most if stops_at_max_len else UNBOUNDED
    steps = run(realization, frequent, query.budget(), max_len=max_len, traversal=traversal)
    with closing(steps):
        return collect(realization, steps, codes), tuple(codes)
