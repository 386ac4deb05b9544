"""One question of a study: a series, what is asked of it, and its coefficients by definition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from functools import cache, reduce
from inspect import signature
from itertools import pairwise
from numbers import Real
from operator import and_
from typing import Any

import numpy as np

from fiwa.comparison.semirings import are_ones
from fiwa_runtime.errors import FiwaError, LimitError
from mining.data.arrays import row_numbers
from mining.kinds.itemsets.weighted.miner import mine_weighted
from mining.kinds.itemsets.weighted.plain import mine_plain
from mining.kinds.itemsets.weighted.rows import series_of
from mining.options import one_of
from mining.question import Question
from mining.weights.coercion import as_list
from mining.weights.criteria import Criteria
from mining.weights.results import WeightedPatterns
from mining.weights.scores import never_improves, numeric_score
from semiring.instances.basic import Powerset
from semiring.instances.provenance import PROVENANCE
from semiring.metered import Tallied
from semiring.protocol import Semiring, require_semiring
from series.words import Letter, Word

KEYS = (*list(signature(mine_weighted).parameters)[1:], "show")


class Inquiry:
    """The keywords of `mine_weighted`, with weights lined up once so that it can be run again."""

    def __init__(self, data: Any, keywords: Mapping[str, Any]) -> None:
        if not isinstance(keywords, Mapping) or "semiring" not in keywords:
            raise FiwaError("it must be a dict of the keywords of mine_weighted, with a semiring")
        given = {one_of(key, KEYS, "a key"): v for key, v in keywords.items() if v is not None}
        require_semiring(semiring := keywords["semiring"])
        self.semiring: Semiring[Any] = semiring
        self.score = given.pop("score", None) or natural_score(semiring)
        is_plain = isinstance(semiring.zero, Real) or type(semiring.zero) in (tuple, frozenset)
        self.show = given.pop("show", (lambda weight: weight) if is_plain else semiring.format)
        if not callable(self.show) or not callable(self.score or len):
            raise FiwaError("score and show are functions of a coefficient, such as lambda c: c[0]")
        self._series = series_of(data, semiring, given.get("weights"), given.get("item_weights"))
        self.dataset, self.weights = self._series.dataset, as_list(self._series.weights)
        self.factors = [] if self._series.factors is None else as_list(self._series.factors)
        if are_ones(semiring, self.factors):  # a series has one cost, however it is given
            self._series = self._series._replace(factors=None)
        arrays = self.dataset.to_arrays()
        if "weights" in given:
            given["weights"] = self._series.weights
        if self.factors:
            spans = pairwise(arrays.offsets.tolist())
            given["item_weights"] = [self.factors[start:end] for start, end in spans]
        if "top_k" in given:
            given["score"] = self.score
            if keywords.get("score") is None and self.never_improves():
                given.setdefault("ceiling", self.score)
        self._keywords = given
        self._rows, self._column = row_numbers(arrays), cache(self._entries)

    def never_improves(self) -> bool:
        """Whether it is sure that no superset beats an itemset in the semiring's natural score."""
        by_size = type(self.semiring) is Powerset or (
            self.semiring == PROVENANCE and not self.factors
        )
        return by_size or never_improves(*self._series[1:])

    def mine(self, threads: int) -> WeightedPatterns[Any]:
        """The answer."""
        return mine_weighted(self.dataset, **{"threads": threads, **self._keywords})

    def operations(self, most: int) -> Counter[str] | None:
        """The ⊕ and ⊗ of the search in plain Python, or None if it takes more than `most`."""
        tally, given = _Tally(most), self._keywords.get
        criteria = Criteria[Any](*map(given, ("frequent", "bound", "score", "ceiling")))
        asked = self._keywords.keys() & {"top_k", "min_len", "max_len", "max_memory"}
        question = Question(**{key: self._keywords[key] for key in asked})
        with suppress(LimitError):
            tallied = self._series._replace(semiring=Tallied(self.semiring, tally))
            mine_plain(tallied, criteria, question, sound=True)
            return tally
        return None

    def terms(self, itemset: Word) -> list[Any]:
        """w_t ⊗ the p_{t,a} of an itemset's items, for each transaction t that holds it."""
        columns = list(map(self._column, itemset))
        rows = sorted(reduce(and_, (column.keys() for column in columns)))
        if not self.factors:
            return [self.weights[t] for t in rows]
        product, weights, factors = self.semiring.product, self.weights, self.factors
        return [product([weights[t], *(factors[column[t]] for column in columns)]) for t in rows]

    def coefficient(self, itemset: Word) -> Any:
        """An itemset's coefficient by definition, whether or not it is in the answer."""
        return self.semiring.sum(self.terms(itemset))

    def _entries(self, item: Letter) -> dict[int, int]:
        """For each row that holds an item, the place of its factor."""
        arrays = self.dataset.to_arrays()
        entries = np.flatnonzero(arrays.codes == arrays.items.index(item))
        return dict(zip(self._rows[entries].tolist(), entries.tolist(), strict=True))


def natural_score(semiring: Semiring[Any]) -> Callable[[Any], Any] | None:
    """Numbers rank as in `top`, with the least first if they are costs, and sets by their size."""
    return len if isinstance(semiring.zero, Set) else numeric_score(semiring)


class _Tally(Counter[str]):
    """A tally that stops the work once it passes a limit."""

    def __init__(self, most: int) -> None:
        super().__init__()
        self._left = most

    def __setitem__(self, operation: str, number: int) -> None:
        self._left -= number - self[operation]
        if self._left < 0:
            raise LimitError("too many operations to count")
        super().__setitem__(operation, number)
