"""Itemsets with coefficients in a semiring: what the weighted miners return."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import chain
from numbers import Real
from operator import neg, pos
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import (
    Int64s,
    ItemsetArrays,
    as_tuples,
    dictionary_order,
    pack,
    take_rows,
)
from mining.data.dataset import Dataset
from mining.itemsets.miner import count_in
from mining.itemsets.weighted.coefficients import Coefficients, Found, ranks_of
from mining.options import Lengths
from mining.results.circuit import ranking
from mining.results.circuit.sampling import distinct_numbers
from mining.results.circuit.spectrum import spectrum
from mining.results.circuit.structure import Term, trie
from mining.results.common import (
    BATCH,
    BYTES_PER_PATTERN,
    SHOWN,
    Terms,
    as_arrays,
    check_fits,
    items_named,
    summary,
)
from semiring.errors import FiwaError, import_extra
from semiring.instances.basic import COUNTING
from semiring.instances.numeric import INTEGER, REAL
from semiring.protocol import K, L, Semiring
from series.words import Letter, Word

if TYPE_CHECKING:
    import pandas

    from semiring.homomorphism import Homomorphism
    from series.polynomial import Polynomial

SORTED_AT_WILL = 2**20
"""Up to so many itemsets, `sample` and `repr` go by dictionary order, whatever the algorithm."""


class Measure(NamedTuple):
    """What a coefficient is called: in a table, and in SPMF's output."""

    column: str
    tag: str


COEFFICIENT = Measure("coefficient", "#SUP")
EXPECTED_COUNT = Measure("expected_count", "#SUP")
UTILITY = Measure("utility", "#UTIL")


class WeightedArrays(ItemsetArrays):
    """Itemsets in flat arrays, with their coefficients where the counts would be."""

    __slots__ = ()

    @property
    def coefficients(self) -> NDArray[Any]:
        """Numbers; for tuples rows, or records if their numbers are unlike; or else objects."""
        return self.counts


class WeightedPatterns(Terms, Generic[K]):
    """Itemsets with their coefficients, held compressed: the result of the weighted miners.

    Iterating gives each itemset as a sorted tuple, with its coefficient, in dictionary order. Only
    iteration and the `to_` methods list them; everything else works on trillions.

    >>> from fiwa import TROPICAL, Dataset, mine_weighted
    >>> F = mine_weighted(Dataset.from_words("ab bc"), TROPICAL, weights=[5, 2])
    >>> F.count(), F.coefficient("ab"), F.top(1)
    (5, 5, [(('b',), 2)])
    """

    _noun = "itemset"
    _commuting = True
    _advice = "or mine with a stricter test, max_len or top_k"

    def __init__(
        self,
        found: Found,
        lengths: Lengths,
        semiring: Semiring[K],
        dataset: Dataset,
        measure: Measure = COEFFICIENT,
    ) -> None:
        super().__init__(found.circuit, found.items, lengths, dataset.items)
        self._table, self._algorithm = found.coefficients, found.algorithm
        self._semiring, self._dataset, self._measure = semiring, dataset, measure
        self._ranks: Int64s | None = None

    @property
    def semiring(self) -> Semiring[K]:
        """The semiring of the coefficients."""
        return self._semiring

    @property
    def num_transactions(self) -> int:
        """The size of the data."""
        return len(self._dataset)

    @property
    def algorithm(self) -> str:
        """How the search ran: "plain" or "compiled"."""
        return self._algorithm

    def __iter__(self) -> Iterator[tuple[Word, K]]:
        return chain.from_iterable(map(self._terms, _in_order(*self._listed())))

    def coefficient(self, pattern: Iterable[Letter]) -> K:
        """The coefficient of an itemset, or the semiring's 0 if it is not in the result."""
        place = self._held(pattern)
        return self._table.weights([place])[0] if place else self._semiring.zero

    def support(self, pattern: Iterable[Letter]) -> int:
        """The number of transactions that hold an itemset, whether or not it is in the result."""
        return count_in(self._dataset, self._word(pattern))

    def spectrum(self) -> dict[tuple[int, K], int]:
        """{(length, coefficient): how many itemsets have them}."""
        cells = spectrum(self._circuit, self._lengths)
        weights = self._table.weights([place for _, place in cells])
        merged: Counter[tuple[int, K]] = Counter()
        for ((length, _), size), k in zip(cells.items(), weights, strict=True):
            merged[length, k] += size
        return dict(merged)

    def top(self, k: int, *, key: Callable[[K], Any] | None = None) -> list[tuple[Word, K]]:
        """The k itemsets whose coefficients have the greatest `key`, or all if there are fewer.

        Ties go to the shorter itemset, and then to the first in dictionary order.
        Numbers need no key: the greatest come first, or the least where 0 is +∞, as for costs.
        Nor does the result of `top_k`, which goes by its score.
        """
        if key is not None and not callable(key):
            raise FiwaError(f"key is a function of a coefficient, such as len, not {key!r}")
        return self._terms(self._top(k, self._ranked(key)))

    def sample(self, k: int, *, seed: int | None = None) -> list[tuple[Word, K]]:
        """k different itemsets drawn uniformly, or all in random order if there are fewer."""
        if self.count() > SORTED_AT_WILL:
            return self._terms(self._packed(self._drawn(k, seed)))
        numbers = distinct_numbers(self.count(), self._how_many_to_list(k), seed)
        rows, order = self._listed()
        return self._terms(take_rows(rows, order[numbers]))

    def map(self, homomorphism: Homomorphism[K, L]) -> WeightedPatterns[L]:
        """The same itemsets with the images of their coefficients. Those that become 0 go."""
        from semiring.homomorphism import require_source

        require_source(homomorphism, self._semiring)
        target, places = homomorphism.target, self._places()
        images = list(map(homomorphism, self._table.weights(places)))
        moved = np.zeros(len(self._table.rows) + 1, np.int64)
        moved[places] = [0 if target.is_zero(k) else n for n, k in enumerate(images, 1)]
        circuit = self._circuit._replace(counts=moved[self._circuit.counts])
        found = Found(circuit, self._items, Coefficients.of(images), self._algorithm)
        return WeightedPatterns(found, self._lengths, target, self._dataset)

    def to_arrays(self) -> WeightedArrays:
        """All the itemsets and their coefficients in flat NumPy arrays.

        They are not sorted, but come in the order of the search, which threads do not change.
        """
        items, offsets, codes, places = as_arrays(self)
        return WeightedArrays(items, offsets, codes, self._table.array(places, self._semiring))

    def to_dict(self) -> dict[frozenset[Letter], K]:
        """{frozenset: coefficient}."""
        check_fits(self, 4 * BYTES_PER_PATTERN)
        return {frozenset(itemset): k for itemset, k in self}

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the `itemset` and its `coefficient`, `utility` or `expected_count`."""
        pd, terms = import_extra("pandas", "frames"), list(self)
        itemsets = pd.Series([itemset for itemset, _ in terms], dtype=object)
        values = pd.Series([k for _, k in terms])
        return pd.DataFrame({"itemset": itemsets, self._measure.column: values})

    def to_polynomial(self) -> Polynomial[K]:
        """The itemsets as the terms of a polynomial, which has no constant term."""
        from series.polynomial import Polynomial

        check_fits(self, 2 * BYTES_PER_PATTERN)
        return Polynomial(self, self._semiring)

    def to_spmf(self) -> str:
        """SPMF's output: lines such as `1 4 #UTIL: 7` for utilities, else `1 2 #SUP: 0.78`.

        An item that would not read as one word is written as a JSON string.
        """
        check_fits(self, BYTES_PER_PATTERN)
        rows, order = self._listed()
        spelt = rows._replace(items=tuple(map(_token, rows.items)))
        are_short = self._semiring in (COUNTING, INTEGER) and self._table.rows.dtype != object
        text, tag, lines = str if are_short else self._text, self._measure.tag, []
        for part in _in_order(spelt, order):
            terms: list[Any] = self._terms(part)
            lines.append("".join([f"{' '.join(x)} {tag}: {text(k)}\n" for x, k in terms]))
        return "".join(lines)

    def __repr__(self) -> str:
        first = self if self.count() <= SORTED_AT_WILL else self._terms(next(self._batches(SHOWN)))
        terms = (f"{itemset!r}: {self._text(k)}" for itemset, k in first)
        return summary(self, self.count(), self._noun, f" over {self._semiring}", terms)

    def _text(self, k: K) -> str:
        """A coefficient as text. Fourteen digits of a float leave its rounding errors out."""
        return f"{k:.14g}" if isinstance(k, float) else self._semiring.format(k)

    def _word(self, pattern: Any) -> Word:
        return items_named(pattern, self._data_items)

    def _coefficient(self, word: Word) -> int:
        return self._circuit.coefficient(self._codes.get(item, -1) for item in word)

    def _listed(self) -> tuple[ItemsetArrays, Int64s]:
        """All the itemsets, with the places of their coefficients; and their dictionary order."""
        check_fits(self, BYTES_PER_PATTERN // 2)
        rows = as_arrays(self)
        return rows, dictionary_order(rows)

    def _terms(self, rows: ItemsetArrays) -> list[tuple[Word, K]]:
        return list(zip(as_tuples(rows), self._table.weights(rows.counts), strict=True))

    def _packed(self, terms: list[Term]) -> ItemsetArrays:
        return pack(self._items, [x for x, _ in terms], [n for _, n in terms])

    def _places(self) -> Int64s:
        """Those of the itemsets' coefficients. A caller's function must meet no others."""
        if self.count() <= 8 * len(self._circuit.counts):
            return np.unique(as_arrays(self).counts)
        return np.unique([place for _, place in spectrum(self._circuit, self._lengths)])

    def _ranked(self, key: Callable[[K], Any] | None) -> Int64s:
        """For each place in the table a number, which rises with the key."""
        if key is None and self._ranks is not None:
            return self._ranks
        ranks = np.zeros(len(self._table.rows) + 1, np.int64)
        if key is None:
            score, places = require_score(self._semiring, "pass top a key="), self._circuit.counts
            places = places[places > 0]
            ranks[places] = score(ranks_of(self._table.array(places, self._semiring)))
        else:
            places = self._places()
            ranks[places] = ranks_of(list(map(key, self._table.weights(places))))
        return ranks

    def _top(self, k: int, ranks: Int64s) -> ItemsetArrays:
        k = self._how_many_to_list(k)
        if self.count() > 8 * k + BATCH:
            held = self._circuit, self._lengths
            return self._packed(ranking.most_frequent(*held, k, commuting=True, ranks=ranks))
        rows, order = self._listed()
        best = np.lexsort([np.diff(rows.offsets)[order], -ranks[rows.counts[order]]])[:k]
        return take_rows(rows, order[best])

    def _only_best(self, k: int, score: Callable[[K], Any] | None) -> WeightedPatterns[K]:
        """The result that holds `top(k, key=score)`, and remembers their order."""
        ranks = self._ranked(score)
        best = self._top(k, ranks)
        words: list[Any] = as_tuples(best._replace(items=tuple(range(len(self._items)))))
        kept = self._holding(trie(sorted((x, n) for n, x in enumerate(words, 1))), Lengths())
        kept._table = self._table._replace(rows=self._table.rows[best.counts - 1])
        kept._ranks = np.append(0, ranks[best.counts])
        return kept

    def _divided(self, scale: int) -> WeightedPatterns[Any]:
        """Coefficients that are integers, each divided by a scale and rounded once."""
        other: WeightedPatterns[Any] = copy(self)
        quotients = (self._table.rows.astype(object) / scale).astype(np.float64)
        other._table, other._semiring = Coefficients(quotients), REAL
        return other


def numeric_score(semiring: Semiring[Any]) -> Callable[[Any], Any] | None:
    """For numbers: `pos` if the greatest are the best, and `neg` if the least are, as for costs."""
    if isinstance(semiring.zero, Real) and isinstance(semiring.one, Real):
        return pos if semiring.zero < semiring.one else neg
    return None


def require_score(semiring: Semiring[Any], advice: str) -> Callable[[Any], Any]:
    """The `numeric_score`, or else an error that gives some advice."""
    if (score := numeric_score(semiring)) is None:
        raise FiwaError(f"the weights of {semiring} are not numbers: {advice}")
    return score


def _in_order(rows: ItemsetArrays, order: Int64s) -> Iterator[ItemsetArrays]:
    return (take_rows(rows, order[at : at + BATCH]) for at in range(0, len(order), BATCH))


def _token(item: Letter) -> str:
    text = str(item)
    if text.isprintable() and re.fullmatch(r'[^ "#][^ "]*', text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())
