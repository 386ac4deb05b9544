"""A result in a semiring. Its circuit's counts are places in a table of coefficients."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import astuple, replace
from itertools import compress, islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import (
    Int64s,
    ItemsetArrays,
    as_text,
    as_tuples,
    dictionary_order,
    take_rows,
)
from mining.display.preview import ROWS, Preview, counted
from mining.options import Lengths, Share
from mining.results.circuit import ranking
from mining.results.circuit.spectrum import spectrum
from mining.results.circuit.structure import Circuit
from mining.results.coefficients import Coefficients, ranks_of
from mining.results.diverse import Ranked, diverse, rank_order
from mining.results.empty import why_empty
from mining.results.origin import Found, Origin
from mining.results.result import (
    BATCH,
    BYTES_PER_PATTERN,
    SHOWN,
    Result,
    as_arrays,
    check_fits,
    only_top,
    summary,
)
from mining.results.scoring import Scoring, pairs_of
from mining.weights.judge import checked_score
from mining.weights.scores import numeric_score, require_score
from semiring.instances.basic import COUNTING
from semiring.instances.numeric import INTEGER, REAL
from semiring.protocol import K, L, Semiring
from semiring.text.literals import shorten
from series.words import Letter

if TYPE_CHECKING:
    import pandas

    from semiring.homomorphism import Homomorphism
    from series.saving.record import Draft

W = TypeVar("W", bound="WeightedPatterns[Any]")

SORTED_AT_WILL = 2**20
"""Up to so many patterns, `sample` and `repr` go by dictionary order, whatever the algorithm."""


class Measure(NamedTuple):
    """What a coefficient is called: in a table, and in SPMF's output."""

    column: str
    tag: str


COEFFICIENT = Measure("coefficient", "#SUP")
EXPECTED_COUNT = Measure("expected_count", "#SUP")
UTILITY = Measure("utility", "#UTIL")


class WeightedArrays(ItemsetArrays):
    """Patterns in flat arrays, with their coefficients where the counts would be."""

    __slots__ = ()

    @property
    def coefficients(self) -> NDArray[Any]:
        """Numbers; for tuples rows, or records if their numbers are unlike; or else objects."""
        return self.counts


class WeightedPatterns(Result[Any, K]):
    """Patterns with their coefficients, held compressed: the result of the weighted miners.

    Iterating gives each pattern with its coefficient, in dictionary order. A pattern is a sorted
    tuple of items, a sequence, a tree or a graph, as in the result of counting. Only iteration and
    the `to_` methods list them; everything else works on trillions.

    >>> from fiwa import TROPICAL, Dataset, mine_weighted
    >>> F = mine_weighted(Dataset.from_words("ab bc"), TROPICAL, weights=[5, 2])
    >>> F.count(), F.coefficient("ab"), F.top(1)
    (5, 5, [(('b',), 2)])
    """

    _advice = "or mine with a stricter test, max_len or top_k"

    def __init__(
        self,
        found: Found,
        lengths: Lengths,
        origin: Origin,
        semiring: Semiring[K],
        measure: Measure = COEFFICIENT,
    ) -> None:
        super().__init__(found, lengths, origin)
        self._table = found.table or Coefficients.of([])
        self._semiring, self._measure = semiring, measure
        self._scoring: Scoring | None = None
        self._ranks: Int64s | None = None
        """After `top_k`: for each place in the table a number, which rises with the score."""

    @property
    def semiring(self) -> Semiring[K]:
        """The semiring of the coefficients."""
        return self._semiring

    def support(self, pattern: Any) -> int:
        """The number of transactions that hold a pattern, whether or not it is in the result."""
        return self._origin.transactions().count(self._asked(pattern), self._origin.means)

    def spectrum(self) -> dict[tuple[int, K], int]:
        """{(length, coefficient): how many patterns have them}."""
        cells = spectrum(self._circuit, self._lengths)
        weights = self._table.weights([place for _, place in cells])
        merged: Counter[tuple[int, K]] = Counter()
        for ((length, _), size), k in zip(cells.items(), weights, strict=True):
            merged[length, k] += size
        return dict(merged)

    def map(self, homomorphism: Homomorphism[K, L]) -> WeightedPatterns[L]:
        """The same patterns with the images of their coefficients. Those that become 0 go."""
        from semiring.homomorphism import require_source

        require_source(homomorphism, self._semiring)
        target, places = homomorphism.target, self._places()
        images = list(map(homomorphism, self._table.weights(places)))
        kept = [not target.is_zero(k) for k in images]
        _, circuit = _renumbered(self._circuit, places[kept])
        table = Coefficients.of(list(compress(images, kept)))
        found = Found(circuit, self._letters, table, self._algorithm)
        origin = replace(self._origin, weighting=None)
        return WeightedPatterns(found, self._lengths, origin, target)

    def to_pandas(self) -> pandas.DataFrame:
        """A frame with the pattern and its `coefficient`, `utility` or `expected_count`."""
        from mining.results.frames import frame_of

        terms, column = list(self), self._measure.column
        return frame_of(self._noun, column, terms, self._origin.items, self._semiring.format)

    def to_spmf(self) -> str:
        """SPMF's output: lines such as `1 4 #UTIL: 7` for utilities, else `1 2 #SUP: 0.78`.

        For itemsets only. An item that would not read as one word is written as a JSON string.
        """
        if not self._commuting:
            raise FiwaError(f"to_spmf writes itemsets, not {self._noun}s: use to_pandas")
        check_fits(self, BYTES_PER_PATTERN)
        rows, order = self._listed()
        names = [f"{_token(item)} " for item in rows.items]
        are_short = self._semiring in (COUNTING, INTEGER) and self._table.rows.dtype != object
        text, tag, lines = str if are_short else self._text, self._measure.tag, []
        for part in _taken_in(rows, order):
            endings = [f"{tag}: {text(k)}\n" for k in self._table.weights(part.counts)]
            lines.append(as_text(part, names, endings))
        return "".join(lines)

    def __repr__(self) -> str:
        terms = (f"{pattern!r}: {self._text(k)}" for pattern, k in self._first(SHOWN))
        return summary(self, self.count(), self._noun, f" over {self._semiring}", terms)

    def _preview(self) -> Preview:
        terms, size = self._leading(ROWS), self.count()
        if self._scoring:
            title = self._scoring.title(size, self._noun)
            columns = self._columns([k for _, k in terms])
        else:
            title = f"{counted(size, self._noun)} over {shorten(str(self._semiring))}"
            columns = {self._measure.column: [self._cell(k) for _, k in terms]}
        rows = list(zip(*columns.values(), (pattern for pattern, _ in terms), strict=True))
        order = "best" if self._is_ranked() else "that come first"
        return Preview(title, [*columns, self._noun], rows, size, order, why_empty(self))

    def _leading(self, k: int) -> list[tuple[Any, K]]:
        return self.top(k) if self._is_ranked() else list(islice(self._first(k), k))

    def _is_ranked(self) -> bool:
        """Whether `top` needs no key."""
        return bool(self._ranks is not None or self._scoring or numeric_score(self._semiring))

    def _columns(self, coefficients: list[K]) -> dict[str, list[Any]]:
        if self._scoring:
            return self._scoring.shown(pairs_of(coefficients))
        name = self._measure.column
        if not isinstance(self._semiring.zero, tuple):
            return {name: coefficients}
        parts = enumerate(zip(*coefficients, strict=True))
        return {f"{name}[{place}]": list(part) for place, part in parts}

    def _marks(self) -> dict[str, float]:
        return self._scoring.marks() if self._scoring else {}

    def _cell(self, k: Any) -> object:
        is_short = type(k) is float or (type(k) is int and k.bit_length() < 64)
        return k if is_short else shorten(self._text(k), 40)

    def _first(self, k: int) -> Iterable[tuple[Any, K]]:
        """At least k patterns, if there are so many, without sorting a great number."""
        return self if self.count() <= SORTED_AT_WILL else self._terms(next(self._batches(k)))

    def _text(self, k: K) -> str:
        """A coefficient as text. Fourteen digits of a float leave its rounding errors out."""
        return f"{k:.14g}" if isinstance(k, float) else self._semiring.format(k)

    def _coefficients(self, places: Any) -> list[K]:
        return self._table.weights(places)

    def _as_arrays(self, words: ItemsetArrays) -> WeightedArrays:
        return WeightedArrays(*words[:3], self._table.array(words.counts, self._semiring))

    def _put_coefficients(self, draft: Draft) -> Circuit:
        places, circuit = _renumbered(self._circuit, self._places())
        draft.put_semiring(self._semiring)
        draft.put_weights("weights", self._table.weights(places), self._semiring)
        draft.put(measure=self._measure.column)
        if self._scoring:
            draft.put(scoring=(self._scoring.name, *astuple(self._scoring)))
        if self._ranks is not None:
            draft.put_columns(ranks=np.unique(self._ranks[places], return_inverse=True)[1])
        return circuit

    def _in_order(self) -> Iterator[ItemsetArrays]:
        """Itemsets are sorted, since plain and compiled searches find them in different orders."""
        return _taken_in(*self._listed()) if self._commuting else super()._in_order()

    def _numbered(self, numbers: list[int]) -> ItemsetArrays:
        if self.count() > SORTED_AT_WILL:
            return super()._numbered(numbers)
        rows, order = self._listed()
        return take_rows(rows, order[numbers])

    def _listed(self) -> tuple[ItemsetArrays, Int64s]:
        """All the patterns, with the places of their coefficients; and their dictionary order."""
        check_fits(self, BYTES_PER_PATTERN // 2)
        rows = as_arrays(self)
        return rows, dictionary_order(rows) if self._commuting else np.arange(len(rows.counts))

    def _terms(self, words: ItemsetArrays) -> list[tuple[Any, K]]:
        spell = self._spelling.patterns
        patterns = as_tuples(words) if self._commuting else [x for x, _ in spell(words)]
        return list(zip(patterns, self._table.weights(words.counts), strict=True))

    def _places(self) -> Int64s:
        """The places of the table that hold the coefficient of some pattern of this result.

        Other rows may be padding, or left by a filter. A caller's function could fail on those.
        """
        if self.count() <= 8 * len(self._circuit.counts):
            return np.unique(as_arrays(self).counts)
        return np.unique([place for _, place in spectrum(self._circuit, self._lengths)])

    def _ranked(self, key: Callable[[K], Any] | None) -> Int64s:
        """For each place in the table a number, which rises with the key."""
        if key is None and self._ranks is not None:
            return self._ranks
        ranks = np.zeros(len(self._table.rows) + 1, np.int64)
        places = self._circuit.counts[self._circuit.counts > 0]
        if key is None and self._scoring:
            pairs = pairs_of(self._table.array(places, self._semiring))
            ranks[places] = self._scoring.ranks(pairs)
        elif key is None:
            score = require_score(self._semiring, "pass top a key=")
            ranks[places] = score(ranks_of(self._table.array(places, self._semiring)))
        else:
            places = self._places()
            ranks[places] = ranks_of(
                [checked_score(key(k), k) for k in self._table.weights(places)]
            )
        return ranks

    def _top(self, k: int, key: Callable[[K], Any] | None, overlap: float | None) -> ItemsetArrays:
        ranks = self._ranked(key)
        if overlap is not None:
            terms = Ranked(self._circuit, self._letters, self._lengths, ranks)
            return diverse(terms, self._origin, k, overlap)
        if self.count() > 8 * k + BATCH:
            held = self._circuit, self._lengths, k
            return self._packed(
                ranking.most_frequent(*held, commuting=self._commuting, ranks=ranks)
            )
        rows, order = self._listed()
        return take_rows(rows, rank_order(rows, ranks, order)[:k])


def only_best(
    result: W, k: int, score: Callable[[Any], Any] | None = None, max_overlap: Share | None = None
) -> W:
    """The result that holds the patterns of `top`, and remembers their order."""
    ranked = copy(result)
    ranked._ranks = ranks = result._ranked(score)
    kept = only_top(ranked, k, max_overlap)
    places, kept._circuit = _renumbered(kept._circuit, np.unique(kept._circuit.counts))
    kept._table = result._table._replace(rows=result._table.rows[places - 1])
    kept._ranks = np.append(0, ranks[places])
    return kept


def _renumbered(circuit: Circuit, places: Int64s) -> tuple[Int64s, Circuit]:
    """Those of some places that are not 0, and the circuit that has 1, 2, … for them, else 0."""
    places = places[places > 0].astype(np.int64)
    moved = np.zeros(circuit.counts.max() + 1, np.int64)
    moved[places] = np.arange(1, len(places) + 1)
    return places, circuit._replace(counts=moved[circuit.counts])


def by_node(result: WeightedPatterns[Any]) -> NDArray[Any]:
    """The coefficient at each node of a result's circuit whose count is not 0, as an array."""
    places = result._circuit.counts
    return result._table.array(places[places > 0], result.semiring)


def scored(result: WeightedPatterns[Any], scoring: Scoring, kind: type[W]) -> W:
    """A result whose coefficients are pairs, as one of some class that a scoring ranks."""
    other = object.__new__(kind)
    vars(other).update(vars(result), _scoring=scoring)
    return other


def divided(result: WeightedPatterns[Any], scale: int) -> WeightedPatterns[Any]:
    """A result whose coefficients are integers, with each divided by a scale and rounded once."""
    other = copy(result)
    quotients = (result._table.rows.astype(object) / scale).astype(np.float64)
    other._table, other._semiring = Coefficients(quotients), REAL
    return other


def _taken_in(rows: ItemsetArrays, order: Int64s) -> Iterator[ItemsetArrays]:
    return (take_rows(rows, order[at : at + BATCH]) for at in range(0, len(order), BATCH))


def _token(item: Letter) -> str:
    text = str(item)
    if text.isprintable() and re.fullmatch(r'[^ "#][^ "]*', text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())
