"""From a dataset and options to Patterns: the choice of algorithm, plain or compiled."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Words
from mining.data.arrays import item_counts
from mining.data.dataset import Dataset, count_in
from mining.data.encoding import sorted_codes
from mining.engines.sets.driver import mine_compiled
from mining.kinds.itemsets.patterns import Patterns
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from mining.kinds.itemsets.targets import TARGETS
from mining.options import UNBOUNDED
from mining.question import Question, own_realization
from mining.realization import Realization
from mining.results.circuit.structure import Circuit, trie
from mining.results.common import Origin
from mining.run import reaches, run
from series.words import Letter

COMPILED_WAFI = "wafi-compiled"
ALGORITHMS = (*REALIZATIONS, COMPILED_WAFI)


def check_question(question: Question) -> None:
    """Refuse what cannot be asked of itemsets."""
    question.check(ALGORITHMS)
    if question.algorithm == COMPILED_WAFI and question.target != "all":
        raise FiwaError(f"{COMPILED_WAFI} mines the target all alone: use wafi, or auto")


def mine_dataset(dataset: Dataset, question: Question) -> Patterns:
    """The itemsets that a question asks for."""
    return question.answer(partial(mine_at, dataset), len(dataset), partial(_highest, dataset))


def _highest(dataset: Dataset) -> int:
    return int(item_counts(dataset.to_arrays()).max(initial=1))


def mine_at(dataset: Dataset, question: Question, min_count: int) -> Patterns:
    """The itemsets that occur in at least `min_count` transactions."""
    origin = Origin(
        len(dataset),
        min_count,
        dataset.items,
        partial(count_in, dataset),
        partial(_all_frequent, dataset, question, min_count),
        question.num_threads(),
    )
    if question.algorithm == "boolean":
        if min_count != 1 or question.target not in ("all", "maximal"):
            raise FiwaError(
                "boolean only tells whether an itemset occurs: it needs min_count=1, "
                "and the target all or maximal"
            )
        origin = replace(origin, support=None, all_frequent=None)
    circuit, items = _search(dataset, question, min_count)
    return Patterns(circuit, items, question.lengths, origin, whole=question.target == "all")


def _all_frequent(dataset: Dataset, question: Question, min_count: int, max_len: int) -> Patterns:
    everything = Question(max_len=max_len, threads=question.threads, max_memory=question.max_memory)
    return mine_at(dataset, everything, min_count)


def _search(
    dataset: Dataset, question: Question, min_count: int
) -> tuple[Circuit, tuple[Letter, ...]]:
    """The circuit of the itemsets, and the sorted items that its letters number."""
    algorithm, arrays = question.algorithm, dataset.to_arrays()
    if min_count > len(dataset):
        return trie([]), ()
    if callable(algorithm):
        return _plain(own_realization(algorithm, dataset), question, min_count)
    deepest = len(arrays.counts)  # A letter that the search branches on loses at least one row.
    if (in_place := algorithm == COMPILED_WAFI) or question.compiles(arrays.offsets, deepest):
        return mine_compiled(arrays, question, min_count, in_place=in_place)
    # The engine and plain FP-Growth list a result in the same order, so which ran never shows.
    words = Words(dataset, "frequency" if algorithm == "auto" else question.order, min_count)
    return _plain(REALIZATIONS[algorithm](words), question, min_count)


def _plain(
    realization: Realization[Any, Any], question: Question, min_count: int
) -> tuple[Circuit, tuple[Letter, ...]]:
    """One realization, one target, and Discover-FI between them."""
    alphabet = tuple(realization.alphabet)
    codes = {alphabet[at]: code for code, at in enumerate(sorted_codes(alphabet))}
    collect, traversal, stops_at_max_len = TARGETS[question.target]
    frequent = reaches(realization, min_count)
    max_len = question.lengths.most if stops_at_max_len else UNBOUNDED
    steps = run(realization, frequent, question.budget(), max_len=max_len, traversal=traversal)
    with closing(steps):
        return collect(realization, steps, codes), tuple(codes)
