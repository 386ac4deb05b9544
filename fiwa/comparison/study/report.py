"""The answers of a study side by side: how they overlap, how they rank, and what they cost."""

from __future__ import annotations

import json
import math
import os
import statistics
from collections.abc import Iterator, Set
from contextlib import suppress
from copy import deepcopy
from functools import cache, cached_property
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fiwa.comparison.answers import MAX_LISTED
from fiwa.comparison.study import typeset
from fiwa.comparison.study.inquiry import Inquiry
from fiwa.writers.rows import csv_cell
from fiwa_runtime.errors import LimitError, import_extra
from mining.display.spelling import as_json
from mining.kinds.words.drawing import Drawn
from mining.options import one_of
from mining.results.coefficients import ranks_of
from mining.results.weighted import WeightedPatterns
from semiring.instances.basic import BOOLEAN
from series.words import Word, letter_key

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

TABLES = ("itemsets", "questions", "pairs")

MAX_RANKED = 500
"""The most itemsets that a correlation is taken over. More are sampled."""


class Outcome(NamedTuple):
    """A question, its answer, the same as a dict unless it is too large, and its measures."""

    inquiry: Inquiry
    answer: WeightedPatterns[Any]
    terms: dict[Word, Any] | None
    measures: dict[str, Any]


class Study:
    """The result of `compare_semirings`. `study[name]` is an answer, and iterating gives the names.

    It prints as three tables, which the `to_` methods give too: "itemsets", the best of each answer
    with their coefficients in every semiring; "questions", the size and the cost of each answer;
    and "pairs", their overlaps and correlations.
    """

    def __init__(self, outcomes: dict[str, Outcome], metadata: dict[str, dict[str, Any]]) -> None:
        self._outcomes, self._metadata = outcomes, metadata
        self._sample = cache(self._drawn)
        self._noun = next(iter(outcomes.values())).inquiry.kind.spelling.noun

    def __getitem__(self, name: str) -> WeightedPatterns[Any]:
        return self._outcome(name).answer

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcomes)

    def __len__(self) -> int:
        return len(self._outcomes)

    @property
    def metadata(self) -> dict[str, dict[str, Any]]:
        """The study's data, settings, versions and machine."""
        return deepcopy(self._metadata)

    def overlap(self, first: str, second: str) -> float:
        """The Jaccard index of two answers: their common itemsets over all. 1 if both are empty.

        Raises:
            LimitError: Both are too large to list.
        """
        small, large = sorted(map(self._outcome, (first, second)), key=lambda o: o.answer.count())
        if small.terms is None:
            raise LimitError(f"{first!r} and {second!r} both have over {MAX_LISTED:,} itemsets")
        common = sum(itemset in (large.terms or large.answer) for itemset in small.terms)
        either = small.answer.count() + large.answer.count() - common
        return common / either if either else 1.0

    def correlation(self, first: str, second: str) -> float | None:
        """Spearman's correlation of two questions' scores, on the itemsets of the first's answer.

        It is None if a question has no score, or gives all of these itemsets the same. Taken on
        both answers at once it would be negative even for scores that are unrelated.
        """
        one, other = (self._outcome(name).inquiry for name in (first, second))
        if one.score is None or other.score is None:
            return None
        own = (one.score(k) for _, k in self._sample(first))
        theirs = map(other.score, other.coefficients(x for x, _ in self._sample(first)))
        places = []
        for scores in (own, theirs):
            ranks = ranks_of(list(scores))
            if len(ties := np.bincount(ranks)) < 2:
                return None
            places.append((np.cumsum(ties) - ties / 2)[ranks].tolist())
        return round(statistics.correlation(*places), 12)

    def to_csv(self, table: str = "itemsets") -> str:
        """One of the tables. An itemset, a tuple or a set is a JSON array."""
        rows = self._table(table)
        return "".join(",".join(csv_cell(_plain(x)) for x in row) + "\n" for row in rows)

    def to_json(self) -> str:
        """An object with the parts of `metadata`, and a list of records for each table."""
        whole: dict[str, Any] = self.metadata
        for table in TABLES:
            header, *rows = (json.loads(as_json(_plain(row))) for row in self._table(table))
            whole[table] = [dict(zip(header, row, strict=True)) for row in rows]
        return json.dumps(whole, indent=2) + "\n"

    def to_latex(self) -> str:
        """The tables as they print, for a document that loads booktabs."""
        return typeset.as_latex(self._title(), self._sheets())

    def to_pandas(self, table: str = "itemsets") -> pandas.DataFrame:
        """One of the tables as a frame, with the metadata in its `attrs`."""
        header, *rows = self._table(table)
        frame = import_extra("pandas", "frames").DataFrame(rows, columns=header, dtype=object)
        frame.attrs.update(self.metadata)
        with suppress(OverflowError):  # a count that no float holds
            return frame.infer_objects()
        return frame

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Overlaps, correlations, sizes and costs; saved as PNG, SVG or PDF if there is a path."""
        from fiwa.comparison.study.plot import plot

        return plot(self._title(), self._measures(), self._pairs, path)

    def __repr__(self) -> str:
        return typeset.as_text(self._title(), self._sheets())

    def _outcome(self, name: str) -> Outcome:
        return self._outcomes[one_of(name, list(self), "a question")]

    def _drawn(self, name: str) -> list[tuple[Word, Any]]:
        return self[name].sample(MAX_RANKED, seed=self._metadata["settings"]["seed"])

    def _title(self) -> str:
        data = self._metadata["data"]
        sizes = f"{data['size']:,} transactions, {data['items']:,} items"
        return f"{data['title']}: {sizes}" if data["title"] else sizes

    def _measures(self) -> dict[str, dict[str, Any]]:
        return {name: outcome.measures for name, outcome in self._outcomes.items()}

    def _sheets(self) -> list[typeset.Sheet]:
        return typeset.sheets(self._noun, self._itemsets, self._measures(), self._pairs)

    def _table(self, table: str) -> list[tuple[Any, ...]]:
        """A header and rows."""
        if one_of(table, TABLES, "table") == "itemsets":
            return [(self._noun, *self, "answers"), *self._itemsets]
        if table == "pairs":
            return [("first", "second", "overlap", "correlation"), *self._pairs]
        rows = [{"question": name, **measures} for name, measures in self._measures().items()]
        return [tuple(rows[0]), *(tuple(row.values()) for row in rows)]

    @cached_property
    def _itemsets(self) -> list[tuple[Any, ...]]:
        """The best of each answer, what every question shows for them, and who has them."""
        shown, questions = self._metadata["settings"]["shown"], self._outcomes.values()
        ranking = [o for o in questions if o.inquiry.semiring != BOOLEAN]  # in 𝔹 all are tied
        tops = (o.answer.top(shown, key=o.inquiry.score or _tied) for o in ranking or questions)
        best = [*dict.fromkeys(pattern for top in tops for pattern, _ in top)]
        columns = [map(inquiry.show, inquiry.coefficients(best)) for inquiry, *_ in questions]
        answers = (tuple(name for name in self if pattern in self[name]) for pattern in best)
        return [*zip(best, *columns, answers, strict=True)]

    @cached_property
    def _pairs(self) -> list[tuple[Any, ...]]:
        def overlap(first: str, second: str) -> float | None:
            with suppress(LimitError):
                return self.overlap(first, second)
            return None

        return [(*two, overlap(*two), self.correlation(*two)) for two in permutations(self, 2)]


def _tied(coefficient: object) -> int:
    return 0


def _plain(value: Any) -> Any:
    """A cell as JSON can hold it: a set as a sorted tuple, and an infinite weight as text."""
    if isinstance(value, Set):
        value = tuple(sorted(value, key=letter_key))
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    if isinstance(value, Drawn):
        return str(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
