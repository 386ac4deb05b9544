"""Itemsets as a kind of pattern: the choice of algorithm, plain or compiled."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import closing
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.alphabet import Words
from mining.data.arrays import Int64s, item_counts
from mining.data.dataset import Dataset, count_in, holders_in, require_order, row_for_each
from mining.data.encoding import sorted_codes
from mining.kinds.itemsets.patterns import ItemsetSpelling, Patterns
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from mining.kinds.kind import Definition, Kind
from mining.options import UNBOUNDED
from mining.question import ALGORITHMS as COMMON_ALGORITHMS
from mining.question import Question, own_realization
from mining.realization import Realization
from mining.results.circuit.structure import trie
from mining.results.origin import Found
from semiring.protocol import Semiring
from series.words import Word

if TYPE_CHECKING:
    from random import Random

    from mining.data.bits import Bits, Prefixes
    from mining.weights.weighting import Weighting

COMPILED_WAFI = "wafi-compiled"
ALGORITHMS = (*REALIZATIONS, COMPILED_WAFI)
"""The named ones. Each has a semiring of its own, and so they only count."""


class Itemsets(Kind):
    """A dataset. One of its rows may stand for several equal transactions."""

    result_type = Patterns

    def __init__(self, dataset: Dataset, written: list[Any] | None = None) -> None:
        """`written` has the transactions as a caller wrote them, for item weights to follow."""
        self.dataset, self.spelling, self.written = dataset, ItemsetSpelling(dataset.items), written

    @cached_property
    def offsets(self) -> Int64s:  # type: ignore[override]
        return self.dataset.to_arrays().offsets

    def __len__(self) -> int:
        return len(self.dataset)

    @classmethod
    def check(cls, question: Question, *, weighted: bool = False) -> None:
        if weighted and callable(question.algorithm):
            raise FiwaError("your own realization has its own semiring: pass no other with it")
        named = () if weighted else ALGORITHMS
        question.check(dict.fromkeys([*named, *COMMON_ALGORITHMS]), weighted=weighted)
        if question.algorithm == COMPILED_WAFI and question.target != "all":
            raise FiwaError(f"{COMPILED_WAFI} mines the target all alone: use wafi, or auto")

    def highest(self) -> int:
        return int(item_counts(self.dataset.to_arrays()).max(initial=1))

    def counted(self, question: Question) -> Found:
        algorithm, min_count = question.algorithm, question.least_count
        if algorithm == "boolean" and (min_count != 1 or question.target not in ("all", "maximal")):
            raise FiwaError(
                "boolean only tells whether an itemset occurs: it needs min_count=1, "
                "and the target all or maximal"
            )
        if min_count > len(self):
            return Found(trie([]), ())
        if callable(algorithm):
            return _count_plain(own_realization(algorithm, self.dataset), question)
        dataset = self._narrowed(question, empties=True)[0] if question.constraint else self.dataset
        arrays, in_place = dataset.to_arrays(), algorithm == COMPILED_WAFI
        deepest = len(arrays.counts)  # A letter that the search branches on loses at least one row.
        if in_place or question.compiles(arrays.offsets, deepest):
            from mining.engines.sets.driver import mine_compiled

            found = mine_compiled(arrays, question, min_count, in_place=in_place)
            return Found(*found, None, "compiled")
        # The engine and plain FP-Growth list a result in the same order, so which ran never shows.
        name, order = (algorithm, question.order)
        if algorithm in COMMON_ALGORITHMS:
            name, order = "auto", "frequency"
        return _count_plain(REALIZATIONS[name](Words(self.dataset, order, min_count)), question)

    def weighted(self, semiring: Semiring[Any], weights: Any, items: Any) -> tuple[Self, Weighting]:
        from mining.kinds.itemsets.weighted.rows import weighting_of

        dataset, weighting = weighting_of(self.dataset, self.written, semiring, weights, items)
        return type(self)(dataset), weighting

    def plain(self, question: Question, weighting: Weighting, reason: str = "") -> Found:
        from mining.kinds.itemsets.weighted.plain import search_plain

        return search_plain(self.dataset, question, weighting, reason)

    def compiled(self, question: Question, weighting: Weighting) -> Found:
        from mining.kinds.itemsets.weighted.compiled import search_compiled
        from mining.weights.coercion import taken

        if not question.constraint:
            return search_compiled(self.dataset, question, weighting)
        # With item weights, a sum over fewer rows is no coefficient, so no test may see it.
        dataset, entries = self._narrowed(question, empties=weighting.factors is None)
        if weighting.factors is not None:
            weighting = weighting._replace(factors=taken(weighting.factors, entries))
        return search_compiled(dataset, question, weighting)._replace(define=None)

    def _narrowed(self, question: Question, *, empties: bool) -> tuple[Dataset, Int64s]:
        from mining.kinds.itemsets.narrowing import narrowed

        return narrowed(self.dataset, question, empties=empties)

    def decides(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        """Both searches take a pattern for maximal if no single item can join it.

        The engine sums the weights of such an extension in more than one order, so a test must
        not see them rounded.
        """
        if question.target != "maximal":
            return super().decides(question, weighting, compiled=compiled)
        may_disagree = compiled and question.frequent is not None and _may_round(weighting)
        return weighting.factors is None and not may_disagree and weighting.is_hereditary(question)

    def raises_bar(self, question: Question, weighting: Weighting, *, compiled: bool) -> bool:
        """The engine knows whether a word is closed, or a generator, as soon as it meets it."""
        knows = compiled and question.target != "maximal" and weighting.factors is None
        return knows or question.target == "all"

    def in_target(self, words: list[Word], question: Question) -> list[bool]:
        from mining.kinds.itemsets.holders import in_target

        return in_target(self.dataset.to_arrays(), words, question)

    def parts(self, word: Any) -> Iterable[Word]:
        return combinations(word, len(word) - 1)

    def drawn(self, random: Random, number: int, length: int) -> list[Word]:
        items, offsets, codes, _ = self.dataset.to_arrays()
        rows = random.choices(range(len(offsets) - 1), k=number)
        held = (codes[offsets[row] : offsets[row + 1]].tolist() for row in rows)
        return [tuple(items[a] for a in random.sample(x, min(length, len(x)))) for x in held]

    def of_patterns(self, patterns: list[Word]) -> Itemsets:
        return Itemsets(Dataset(patterns))

    def like(self, data: Dataset) -> Itemsets:
        require_order(data, "a matrix has a row for each transaction, in their order")
        return Itemsets(row_for_each(data))

    def joined(self, other: Self) -> Itemsets:
        return Itemsets(self.dataset + other.dataset)

    def repeats(self) -> Int64s:
        return self.dataset.to_arrays().counts

    def count(self, word: Word, question: Question) -> int:
        return count_in(self.dataset, word)

    def holders(self, word: Word, question: Question) -> list[Hashable]:
        require_order(self.dataset, "holders are ids or positions")
        return holders_in(self.dataset, word)

    def mark(self, prefixes: Prefixes, holders: Bits, question: Question) -> None:
        from mining.kinds.itemsets.holders import mark

        mark(self.dataset.to_arrays(), prefixes, holders)

    def definition(self, weighting: Weighting, question: Question) -> Definition:
        from mining.kinds.itemsets.weighted.plain import Columns

        return Columns(self.dataset, weighting).define


def _may_round(weighting: Weighting) -> bool:
    """Whether a sum could depend on its order. A caller's ⊕ on floats may claim to be exact."""
    semiring, weights, _ = weighting
    are_whole = isinstance(weights, np.ndarray) and weights.dtype.kind in "biu"
    return not (semiring.exact and (semiring.idempotent or are_whole))


def _count_plain(realization: Realization[Any, Any], question: Question) -> Found:
    """One realization, one target, and Discover-FI between them."""
    from mining.kinds.itemsets.targets import TARGETS
    from mining.run import reaches, run

    alphabet = tuple(realization.alphabet)
    codes = {alphabet[at]: code for code, at in enumerate(sorted_codes(alphabet))}
    collect, traversal, stops_at_max_len = TARGETS[question.target]
    frequent = reaches(realization, question.least_count)
    max_len = question.lengths.most if stops_at_max_len else UNBOUNDED
    steps = run(realization, frequent, question.budget(), max_len=max_len, traversal=traversal)
    with closing(steps):
        return Found(collect(realization, steps, codes, realization.support), tuple(codes))
