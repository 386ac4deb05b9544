"""Looking for a witness that pruning loses patterns: among them all, or in a seeded sample.

A search does not go on from a pattern that fails, so every part of an answer must pass the test
that prunes, and have a ceiling that is no lower than the answer's score.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from random import Random
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import repeat
from mining.data.arrays import pack, unpack
from mining.kinds.kind import Kind
from mining.options import UNBOUNDED, Lengths
from mining.question import Question
from mining.results.circuit import counting, listing
from mining.results.circuit.structure import random_path
from mining.results.origin import Found
from mining.weights import effort
from mining.weights.coercion import as_list
from mining.weights.weighting import Weighting
from semiring.protocol import TOLERANCE, show
from series.words import Word, letter_key

FEWEST_PROBES, MOST_PROBES = 48, 1024
"""The patterns in a sample. Each takes a pass over the rows, so a longer search gets more."""

LEAST_EFFORT, ROWS_PER_PROBE = 600_000, 8000
"""In rows visited: what any sample may cost, and what Python adds for each pattern."""

SHORT, LONGEST = 3, 64
"""A pattern in the sample is held to all its parts if it is so short, and none is longer."""

DOUBT = 16
"""A sample is so many times as large once there is cause for doubt."""

PACES = (32, 4, 4, 4)
"""Cause for doubt is sought in running sums. Each grows by one part in so many at a step."""

SINGLES = 256
"""So many weights are drawn for those sums."""


class NotAntiMonotoneError(FiwaError):
    """The pattern `subset` fails the test and `superset`, which contains it, passes.

    The search does not go on from a pattern that fails, so answers would be lost.
    """

    subset: Any
    superset: Any


def is_small(kind: Kind) -> bool:
    """Whether every pattern of some data can be checked."""
    return len(kind) <= effort.EXHAUSTIVE_TERMS and effort.is_checked_in_full(kind.offsets)


def checked_in_full(kind: Kind, weighting: Weighting, question: Question) -> Question:
    """Check every pattern of small data against its parts, and give the question to search with.

    That prunes nothing if some part fails by rounding alone, which is no witness.
    """
    bare = question.means().at(question.least_count, max_len=question.reach(UNBOUNDED))
    circuit, letters, table, *_ = kind.plain(bare, weighting)
    assert table is not None
    size = counting.count(circuit, Lengths())
    listed = listing.batches(
        circuit, letters, Lengths(), size, size, commuting=kind.spelling.commuting
    )
    terms = [*chain.from_iterable(map(unpack, listed))]
    examiner = _Examiner(kind, weighting, question)
    coefficients = table.weights([place for _, place in terms])
    examiner.learn([((), weighting.total(weighting.listed()))])
    examiner.learn(zip((word for word, _ in terms), coefficients, strict=True))
    for word, _ in terms:
        examiner.relate(word, kind.parts(word) if len(word) > 1 else [()])
    examiner.check()
    if not examiner.has_rounded or question.algorithm == "compiled":
        return question
    return replace(question, frequent=question.selects, bound=lambda _: True, ceiling=None)


def check_sample(kind: Kind, weighting: Weighting, question: Question, found: Found) -> None:
    """Check some answers, and some patterns from the data, against their parts.

    The second sort can lie in a pruned branch. If the weights give cause for doubt and no witness
    is found, there is a warning.
    """
    if not kind.offsets[-1]:
        return
    random, rows = Random(0), len(kind.offsets) - 1
    probes = (len(found.circuit.counts) + LEAST_EFFORT) // (rows + ROWS_PER_PROBE)
    probes = min(max(probes, FEWEST_PROBES), MOST_PROBES)
    if is_doubtful := weighting.factors is None and _can_come_to_fail(weighting, question, random):
        probes *= DOUBT
    most, number = min(question.lengths.most, LONGEST), probes // 12
    words = [
        tuple(found.letters[a] for a in random_path(found.circuit, random)) for _ in range(number)
    ]
    words += kind.drawn(random, number, min(max(SHORT, question.lengths.least), most))
    words += kind.drawn(random, number, min(3 * SHORT, most)) if is_doubtful else []
    examiner = _Examiner(kind, weighting, question)
    for word in words:
        examiner.relate_sample(word[:most], random)
    examiner.define(found.define)
    examiner.check()
    if is_doubtful:
        warnings.warn(
            "patterns may be lost: a coefficient that passes the test can fail it once a weight is "
            f"added, and there are too many patterns to check; {_ADVICE}",
            stacklevel=1,
        )


_ADVICE = "prune by min_count, or pass as bound= an anti-monotone test that every answer passes"


class _Examiner:
    """Holds a question to what it promises, on patterns whose coefficients it has learnt."""

    def __init__(self, kind: Kind, weighting: Weighting, question: Question) -> None:
        self._kind, self._weighting, self._question = kind, weighting, question
        self._semiring = weighting.semiring
        self._parts: dict[Word, dict[Word, None]] = {(): {}}
        self._known: dict[Word, Any] = {}
        """The coefficients of the words that enough transactions hold. Others count as 0."""
        self._spelt: dict[Hashable, Word] = {}
        self.has_rounded = False
        """Whether a part has failed only because a float was rounded."""

    def learn(self, terms: Iterable[tuple[Word, Any]]) -> None:
        """Note some coefficients."""
        self._known.update((self._one(word), coefficient) for word, coefficient in terms)

    def relate(self, word: Word, parts: Iterable[Word]) -> None:
        """Note some parts of a word."""
        own = self._parts.setdefault(self._one(word), {})
        for part in map(self._one, parts):
            own[part] = None
            self._parts.setdefault(part, {})

    def relate_sample(self, word: Word, random: Random) -> None:
        """Note all the parts of a short word, at any depth. Of a long one, take a few."""
        if len(word) <= SHORT:
            parts = [*self._kind.parts(word)] if len(word) > 1 else [()] * len(word)
            for part in parts:
                self.relate_sample(part, random)
        else:
            parts = [word[:-1], random.choice([*self._kind.parts(word)])]
            for part in parts:
                self.relate(part, [part[:2]])
                self.relate_sample(part[:2], random)
        self.relate(word, parts)

    def define(self, compiled: Callable[[list[Word]], list[tuple[int, Any]]] | None) -> None:
        """Learn the coefficients of all the related words, by their definition."""
        words = list(self._parts)
        if compiled:
            sums = compiled(words)
        else:
            defined = self._kind.definition(self._weighting, self._question)(words)
            sums = [(count, self._weighting.total(terms)) for count, terms in defined]
        least = self._question.least_count
        self.learn((word, k) for word, (n, k) in zip(words, sums, strict=True) if n >= least)

    def check(self) -> None:
        """Raise NotAntiMonotoneError for the shortest answer that pruning would lose."""
        question = self._question
        for word in sorted(filter(self._is_answer, self._parts), key=len):
            score = _attempt(question.score, self._known[word]) if question.ceiling else None
            for part in self._all_parts(word, score):
                self._check_test(part, word)
                if part and score is not None:
                    self._check_ceiling(part, word, score)

    def _all_parts(self, word: Word, score: Any) -> Iterator[Word]:
        """A word and its parts, the nearest first.

        A part that is an answer has been checked before, and stands for its own parts unless the
        word scores more.
        """
        met = {word: None}
        for part in (queue := [word]):
            yield part
            if part is word or not self._is_answer(part) or self._scores_less(part, score):
                new = [each for each in self._parts[part] if each not in met]
                met.update(dict.fromkeys(new))
                queue += new

    def _scores_less(self, word: Word, score: Any) -> bool:
        own = None if score is None else _attempt(self._question.score, self._known[word])
        return score is not None and (own is None or own < score)

    def _is_answer(self, word: Word) -> bool:
        """Lengths below the least are no answers. One above the most may decide a target."""
        if len(word) < max(self._question.lengths.least, 1) or word not in self._known:
            return False
        k = self._known[word]
        return not self._semiring.is_zero(k) and bool(_attempt(self._question.selects, k))

    def _check_test(self, part: Word, word: Word) -> None:
        question, semiring, k = self._question, self._semiring, self._coefficient(part)
        if _attempt(question.keeps, k) is not False:
            return
        if part is word:
            message = f"the bound is not sound: {self._show(word)} is frequent and fails it"
        elif not semiring.exact and semiring.close(k, self._known[word]):
            self.has_rounded = True
            return
        else:
            message = (
                f"{'bound' if question.bound else 'frequent'} is not anti-monotone: "
                f"{self._show(word)} passes, but {'its part ' * bool(part)}{self._show(part)} "
                f"fails; {_ADVICE}"
            )
        raise self._error(message, part, word)

    def _check_ceiling(self, part: Word, word: Word, score: Any) -> None:
        ceiling = _attempt(self._question.ceiling, self._coefficient(part))
        if ceiling is None or not ceiling < score:
            return
        is_float = isinstance(ceiling, float) or isinstance(score, float)
        if is_float and math.isclose(ceiling, score, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
            self.has_rounded = True
            return
        message = (
            f"the ceiling is not sound: it is {ceiling} for {self._show(part)}, "
            f"but {self._show(word)} scores {score}"
        )
        raise self._error(message, part, word)

    def _coefficient(self, word: Word) -> Any:
        return self._known.get(word, self._semiring.zero)

    def _one(self, word: Word) -> Word:
        """One word for each pattern, though the letters of an itemset may come in any order."""
        return (
            self._spelt.setdefault(frozenset(word), word) if self._kind.spelling.commuting else word
        )

    def _pattern(self, word: Word) -> Any:
        if not word or self._kind.spelling.commuting:
            return tuple(sorted(word, key=letter_key))
        ((pattern, _),) = self._kind.spelling.patterns(pack(word, [range(len(word))], [1]))
        return pattern

    def _show(self, word: Word) -> str:
        pattern = self._pattern(word)
        text = repr(pattern) if word else "the empty pattern"
        if word and self._kind.spelling.commuting:
            text = f"{{{', '.join(map(repr, pattern))}}}"
        return f"{text} with coefficient {show(self._semiring, self._coefficient(word))}"

    def _error(self, message: str, part: Word, word: Word) -> NotAntiMonotoneError:
        error = NotAntiMonotoneError(message)
        error.subset, error.superset = self._pattern(part), self._pattern(word)
        return error


def _can_come_to_fail(weighting: Weighting, question: Question, random: Random) -> bool:
    """Whether, in some random running sums of the weights, one passes and a larger one fails.

    A part has the holders of its pattern and perhaps more, so a test is anti-monotone if that never
    happens. The first sum that passes is near the boundary, so single weights are added to it too.
    """
    semiring, weights = weighting.semiring, weighting.weights
    if not (question.frequent or question.bound):
        return False
    places = random.sample(range(len(weights)), min(len(weights), SINGLES))
    if isinstance(weights, np.ndarray):
        places += np.r_[weights.argmin(axis=0), weights.argmax(axis=0)].tolist()
        singles = as_list(weights[places])
    else:
        singles = [weights[place] for place in places]
    singles = [weight for weight in singles if not semiring.is_zero(weight)]
    for pace in PACES if singles else ():
        total, size, first = semiring.zero, 0, None
        while size < len(weights):
            weight, step = random.choice(singles), 1 + size // pace
            while True:  # Long steps are halved, so that they do not jump far past the boundary.
                longer = semiring.plus(total, repeat(semiring.plus, weight, step, semiring.zero))
                passes = _attempt(question.keeps, longer)
                if step == 1 or first is not None or not passes:
                    break
                step //= 2
            total, size, larger = longer, size + step, [longer]
            if passes and first is None:
                first, larger = total, [semiring.plus(total, weight) for weight in singles]
            if first is not None and any(
                _attempt(question.keeps, k) is False
                and (semiring.exact or not semiring.close(k, first))
                for k in larger
            ):
                return True
    return False


def _attempt(function: Callable[[Any], Any] | None, coefficient: Any) -> Any:
    """A caller's function of a coefficient, or None if it raises.

    The checks show it coefficients that a search would not, such as 0, on which it may divide.
    """
    assert function is not None
    try:
        return function(coefficient)
    except (ArithmeticError, ValueError):  # `suppress` would take longer than most functions.
        return None
