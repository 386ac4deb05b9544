"""P-values adjusted for the number of rules that were tested.

Holm's method (1979) holds the chance of any false rule to alpha. That of Benjamini and Hochberg
(1995) holds the expected share of false rules to it. Both go by the rank of a p-value among all
those of the family, so the adjusted p-value is a rising function of the plain one. Everything here
is a natural logarithm, which does not underflow.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s
from mining.display.preview import counted
from mining.rules.measures import Counts, Floats, log_fisher_p

METHODS = {"holm": "Holm", "bh": "Benjamini–Hochberg"}

BYTES_PER_VALUE = 80
"""What a distinct p-value takes while the tally is merged."""

VALUES_AT_ONCE = 2**18
"""The tally lets at least so many p-values gather before it merges the equal ones."""


class Correction(NamedTuple):
    """The p-value `plain[i]` is adjusted to `adjusted[i]`. Both rise, and end with log 1 = 0."""

    method: str
    num_tests: int
    plain: Floats
    adjusted: Floats

    def adjust(self, logs: Floats) -> Floats:
        """Some p-values, adjusted.

        They are interpolated, since another machine may round the p-values of saved rules
        differently.
        """
        return np.interp(logs, self.plain, self.adjusted)

    def only(self, logs: Floats) -> Correction:
        """The same for some p-values alone."""
        plain = np.union1d(logs, 0.0)
        return self._replace(plain=plain, adjusted=self.adjust(plain))

    def __str__(self) -> str:
        return f"adjusted for {counted(self.num_tests, 'test')} ({METHODS[self.method]})"


class Tally:
    """The distinct p-values of the rules that a search tries, and how many rules have each."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._waiting = budget, 0
        self._parts: list[tuple[Floats, Int64s]] = [(np.empty(0), np.empty(0, np.int64))]

    def add(self, tables: Counts) -> None:
        """Test some more rules."""
        self._parts.append(np.unique(log_fisher_p(tables), return_counts=True))
        self._waiting += len(self._parts[-1][0])
        if self._waiting > max(VALUES_AT_ONCE, len(self._parts[0][0])):
            self._merged()

    def correction(self, method: str, num_tests: int) -> Correction:
        """For a family of so many tests. Those that were not added have a p-value of 1."""
        logs, numbers = self._merged()
        ranks = np.cumsum(numbers)
        # The number of tests may be too large for a float, but its logarithm and inverse are not.
        bonferroni = logs + math.log(max(num_tests, 1))
        if method == "holm":
            share_left = np.log1p((numbers - ranks) * (1 / max(num_tests, 1)))
            adjusted = np.maximum.accumulate(bonferroni + share_left)
        else:
            adjusted = np.minimum.accumulate((bonferroni - np.log(ranks))[::-1])[::-1]
        # After the first p-value that is adjusted to 1, all are.
        needed = slice(np.searchsorted(adjusted, 0) + 1)
        plain, adjusted = np.append(logs[needed], 0), np.append(np.minimum(adjusted[needed], 0), 0)
        return Correction(method, num_tests, plain, adjusted)

    def _merged(self) -> tuple[Floats, Int64s]:
        logs, numbers = map(np.concatenate, zip(*self._parts, strict=True))
        job, advice = f"ranking {len(logs):,} p-values", "raise the thresholds, or limit max_len"
        self._budget.check(len(logs) * BYTES_PER_VALUE, job, advice)
        distinct, places = np.unique(logs, return_inverse=True)
        self._parts = [(distinct, np.bincount(places, numbers).astype(np.int64))]
        self._waiting = 0
        return self._parts[0]
