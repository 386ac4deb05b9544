"""One question of a study: a series, what is asked of it, and its coefficients by definition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from functools import cached_property, partial
from inspect import signature
from numbers import Real
from typing import Any

from fiwa.comparison.semirings import are_ones
from fiwa.inputs import WEIGHTS, asked, formulas_in
from fiwa.readers.columns import Columns, shown_time
from fiwa.weighted import mine_weighted
from fiwa_runtime.errors import FiwaError, LimitError
from mining.kinds.kind import Definition, Kind
from mining.kinds.sequences.times import NUMBER
from mining.miner.counting import Read
from mining.miner.weighted import WeightedMiner
from mining.options import one_of
from mining.question import Question
from mining.results.weighted import WeightedPatterns
from mining.weights.coercion import as_list
from mining.weights.scores import never_improves, numeric_score
from semiring.instances.basic import Powerset
from semiring.instances.provenance import PROVENANCE
from semiring.metered import Tallied
from semiring.protocol import Semiring, require_semiring

KEYS = (
    *(
        key
        for key in signature(mine_weighted).parameters
        if key not in ("data", "client", "reading")
    ),
    "show",
)


class Inquiry:
    """The keywords of `mine_weighted`, with weights lined up once so that it can be run again."""

    def __init__(
        self,
        kind: Kind,
        keywords: Mapping[str, Any],
        read: Read | None = None,
        columns: Columns | None = None,
    ) -> None:
        """`columns` is the table behind the data, if weights name its columns."""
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
        if columns is not None:
            times, weights = columns.weights(semiring, formulas_in(given))
            given |= weights
            if times != NUMBER and keywords.get("show") is None:
                self.show = partial(shown_time, times)
        self.kind, weighting = kind.weighted(semiring, *map(given.get, WEIGHTS))
        self.weights = as_list(weighting.weights)
        self.factors = [] if weighting.factors is None else as_list(weighting.factors)
        if are_ones(semiring, self.factors):  # A series has one cost, however it is given.
            weighting = weighting._replace(factors=None)
        self._weighting, self._given, self._read = weighting, given, read
        if "top_k" in given:
            given["score"] = self.score
            if keywords.get("score") is None and self.never_improves():
                given.setdefault("ceiling", self.score)

    def never_improves(self) -> bool:
        """Whether it is sure that no pattern beats its parts in the semiring's natural score."""
        by_size = type(self.semiring) is Powerset or (
            self.semiring == PROVENANCE and not self.factors
        )
        return by_size or never_improves(*self._weighting)

    def mine(self, threads: int) -> WeightedPatterns[Any]:
        """The answer."""
        question = asked(type(self.kind), {"threads": threads, **self._given})
        return WeightedMiner(self.kind, self._weighting, self._read).mine(question)

    def operations(self, most: int) -> Counter[str] | None:
        """The ⊕ and ⊗ of the search in plain Python, or None if it takes more than `most`."""
        tally, question = _Tally(most), asked(type(self.kind), self._given | {"algorithm": "plain"})
        tallied = self._weighting._replace(semiring=Tallied(self.semiring, tally))
        with suppress(LimitError):
            WeightedMiner(self.kind, tallied).mine(question, sound=True)
            return tally
        return None

    def terms(self, patterns: Iterable[Any]) -> list[list[Any]]:
        """For each pattern, w_t ⊗ the p_{t,a} of its items, for each t that holds it."""
        words = [*map(self.kind.spelling.word, patterns)]
        return [terms for _, terms in self._define(words)]

    def coefficients(self, patterns: Iterable[Any]) -> list[Any]:
        """Some patterns' coefficients by definition, whether or not they are in the answer."""
        return [*map(self._weighting.total, self.terms(patterns))]

    @cached_property
    def _define(self) -> Definition:
        return self.kind.definition(self._weighting, Question())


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
