"""How a search in plain Python holds coefficients to a question. `engines.ranking` is its twin."""

from __future__ import annotations

from heapq import heappush, heappushpop
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.question import Question
from semiring.protocol import Semiring


class Judge:
    """The tests of a question; and for top-k the k best patterns so far, with the worst on top."""

    def __init__(self, question: Question, semiring: Semiring[Any]) -> None:
        self._question, self._semiring = question, semiring
        self._min_len = question.lengths.least
        self._best: list[tuple[Any, int]] = []
        """A score and minus a length for each, since ties go to the shorter pattern."""

    def keeps(self, coefficient: Any) -> bool:
        """Whether a pattern with this coefficient may be an answer, or lead to one."""
        question = self._question
        if not (question.selects(coefficient) or (question.bound and question.keeps(coefficient))):
            return False
        return not (question.ceiling and self._is_below(question.ceiling, coefficient))

    def selects(self, coefficient: Any) -> bool:
        """Whether a pattern with this coefficient is an answer as things stand."""
        if not self._question.selects(coefficient) or self._semiring.is_zero(coefficient):
            return False
        return not (self._question.score and self._is_below(self._score, coefficient))

    def offer(self, length: int, coefficient: Any) -> None:
        """Let a pattern that `selects` has passed raise the bar. None may be offered twice."""
        if (k := self._question.top_k) and length >= self._min_len:
            entry = self._score(coefficient), -length
            (heappushpop if len(self._best) == k else heappush)(self._best, entry)

    def may_improve(self, length: int, coefficient: Any) -> bool:
        """Whether some extension of a pattern could be among the best."""
        ceiling = self._question.ceiling
        if ceiling is None or len(self._best) != self._question.top_k:
            return True
        return not (ceiling(coefficient), -length - 1) < self._best[0]

    def _is_below(self, function: Any, coefficient: Any) -> bool:
        is_full = len(self._best) == self._question.top_k
        bar = self._best[0][0] if is_full else self._question.floor
        return bar is not None and bool(function(coefficient) < bar)

    def _score(self, coefficient: Any) -> Any:
        assert self._question.score is not None
        return checked_score(self._question.score(coefficient), coefficient)


def checked_score(score: Any, coefficient: Any) -> Any:
    """The score of a coefficient; an error if it has no place in an order."""
    if score is None or score != score:
        raise FiwaError(f"score gives {score} for {coefficient!r}, which cannot be ranked")
    return score
