"""How large a series is, and so whether it is checked in full, compiled, or refused."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fiwa_runtime.tracing.kinds import NotCompilable
from mining.data.arrays import Int64s
from mining.options import UNBOUNDED
from mining.question import Question

T = TypeVar("T")

EXHAUSTIVE_TERMS = 4096
"""A series with at most this many terms, Σ 2^|t|, has its tests checked on every one of them."""

PLAIN_TERMS = 50_000
"""Up to this many, plain Python is done before a new semiring would have been compiled."""

UNPRUNED_TERMS = 10**10
"""Past this many, top-k with nothing to prune by is refused."""

LONG_SECONDS = 2.0
"""After this long, a search that could not be compiled says why."""


def is_checked_in_full(offsets: Int64s) -> bool:
    """Whether rows with these offsets have few enough terms."""
    return _terms(offsets, UNBOUNDED) <= EXHAUSTIVE_TERMS


def is_endless(offsets: Int64s, max_len: int = UNBOUNDED) -> bool:
    """Whether they have too many terms up to a length to try them all."""
    return _terms(offsets, max_len) > UNPRUNED_TERMS


def compiles(question: Question, offsets: Int64s) -> bool:
    """Whether to try compiling: with "auto", unless the search is not worth it."""
    if question.algorithm == "auto":
        return _terms(offsets, question.lengths.most) > PLAIN_TERMS
    return question.algorithm == "compiled"


def compiled_or_plain(
    question: Question, compiled: Callable[[], T], plain: Callable[[str], T]
) -> T:
    """The compiled search; or unless that was demanded the plain one, which is told the reason."""
    try:
        return compiled()
    except NotCompilable as error:
        if question.algorithm == "compiled":
            raise
        reason = str(error)
    return plain(reason)


class Excuse:
    """Why a search runs in plain Python, if it was meant to be compiled."""

    def __init__(self, reason: str) -> None:
        self._reason, self._due = reason, time.monotonic() + LONG_SECONDS if reason else math.inf

    def give_if_due(self) -> None:
        """Warn, once, if the search has taken long."""
        if time.monotonic() > self._due:
            self._due = math.inf
            warnings.warn(f"mining in plain Python, which is slow: {self._reason}", stacklevel=1)


def _terms(offsets: Int64s, max_len: int) -> float:
    """At least the number of patterns up to a length that each row holds, added up."""
    rows = np.bincount(np.diff(offsets))
    lengths = np.arange(len(rows))
    bits = np.minimum(lengths, max_len * np.log2(lengths + 1))
    return float(rows @ 2.0 ** np.minimum(bits, 100))
