"""How far an outcome stands out in a subgroup: the measures, and the ceilings that prune by them.

A subgroup has n of the N transactions, and its outcomes add up to s of the total S. Its *excess*,
sN − nS, is above 0 just if its mean is above that of all the data. Every measure follows from the
excess and n. No part of a subgroup has more excess than its transactions above the mean have
together, and that gives each measure a ceiling.
"""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass
from itertools import compress
from types import NoneType
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s
from mining.display.preview import counted, how_many
from mining.display.terminal import shown
from mining.miner.subgroups.outcome import Outcome
from mining.results.coefficients import ranks_of
from mining.results.scoring import Pairs
from mining.results.subgroups import SubgroupScoring
from mining.rules.measures import TINY, Counts, Floats, from_log, log_fisher_p

MEASURES = {"wracc": "WRAcc", "z": "z", "lift": "lift", "shift": "shift"}
"""The names that a caller gives, and those that are printed."""

DIRECTIONS = {"higher": (True, False), "lower": (False, True), "both": (True, True)}
"""Whether an excess counts, and whether a shortfall does."""

_TYPES = (str, str, str, int, int, float, float)
"""The types of the fields that `Standing` adds."""


@dataclass(frozen=True)
class Standing(SubgroupScoring):
    """A measure of an outcome in a direction. A coefficient is a count and a sum of outcomes."""

    name = "subgroups"
    outcome: str
    measure: str
    direction: str
    size: int
    total: int
    """S, in the whole numbers of `Outcome`."""
    scale: float
    deviation: float
    """The standard deviation of those whole numbers."""

    @classmethod
    def of(cls, outcome: Outcome, measure: str, direction: str) -> Standing:
        """The measure for some data, with no test of significance."""
        values, scale, name, _ = outcome
        if measure == "lift" and values.min() < 0:
            raise FiwaError(
                'lift is a ratio, and the outcome is negative in places: measure="shift"'
            )
        sums = len(values), int(values.sum()), scale, float(values.std())
        return cls(None, None, None, name, measure, direction, *sums)

    def is_sound(self, pairs: Pairs) -> bool:
        types = tuple(map(type, astuple(self)))
        if types[3:] != _TYPES or self.measure not in MEASURES or self.direction not in DIRECTIONS:
            return False
        n, s = pairs.T
        fits = (n > 0) & (n <= self.size) & (abs(s) * self.scale < 2**53)
        if self.alpha is not None:  # The outcome is a class, so no cell of its table is negative.
            fits &= (s >= 0) & (s <= n) & (s <= self.total) & (n - s <= self.size - self.total)
        is_tested = types[:3] == (float, float, int) and self.scale == 1
        are_positive = all(x > 0 for x in (self.size, self.scale, self.deviation))
        return (is_tested or types[:3] == (NoneType,) * 3) and are_positive and bool(fits.all())

    def merit(self, count: Any, total: Any) -> Any:
        """What ranks a subgroup, from its n and s or from arrays. Above 0, it stands out."""
        excess = total * float(self.size) - count * float(self.total)
        up, down = DIRECTIONS[self.direction]
        gain = abs(excess) if up and down else excess if up else -excess
        if self.measure == "wracc":
            return gain
        return gain * (abs(gain) / count) if self.measure == "z" else gain / count

    def ranking(self, outcome: Outcome, least: int) -> dict[str, Any]:
        """The `score`, and its `ceiling` for subgroups of `least` transactions or more."""
        values, size, total = outcome.values, float(self.size), float(self.total)
        up, down = DIRECTIONS[self.direction]
        furthest = max(up * (values.max() * size - total), down * (total - values.min() * size))
        measure, merit, sums_of, furthest = (
            self.measure,
            self.merit,
            outcome.sums(),
            float(furthest),
        )

        def ceiling(c: Any) -> Any:
            n, s, n_above, s_above = sums_of(c)
            gain = s_above * size - n_above * total if up else 0.0
            if down:
                gain = max(gain, (n - n_above) * total - (s - s_above) * size)
            if measure == "wracc":
                return gain
            shift = min(furthest, gain / least)
            return gain * shift if measure == "z" else shift

        return {"score": lambda c: merit(*sums_of(c)[:2]), "ceiling": ceiling}

    def log_p(self, count: Any, positives: Any) -> Floats:
        """The log of Fisher's p in the direction. For both, it is twice the lesser of the two."""
        keys, which = np.unique(count * (self.total + 1) + positives, return_inverse=True)
        n, s = (part.astype(np.float64) for part in np.divmod(keys, self.total + 1))
        sides = [(s, self.total), (n - s, self.size - self.total)]
        logs = [
            log_fisher_p(Counts(held, n, np.full(len(n), float(in_all)), self.size))
            for held, in_all in compress(sides, DIRECTIONS[self.direction])
        ]
        return np.minimum(np.min(logs, axis=0) + math.log(len(logs)), 0)[which]  # type: ignore[no-any-return]

    def ranks(self, pairs: Pairs) -> Int64s:
        return ranks_of(self.merit(*self._whole(pairs)))

    def columns(self, pairs: Pairs) -> dict[str, Any]:
        count, total = self._whole(pairs)
        sign = np.sign(total * float(self.size) - count * float(self.total))
        merit, unit = np.abs(self.merit(count, total)), self.size * self.scale
        scores = {
            "wracc": lambda: sign * merit / (unit * self.size),
            "z": lambda: sign * np.sqrt(merit) / (self.size * self.deviation),
            "lift": lambda: 1 + sign * merit / self.total,
            "shift": lambda: sign * merit / unit,
        }
        columns = {"count": count, "mean": pairs[:, 1] / count, "score": scores[self.measure]()}
        if self.alpha is None:
            return columns
        logs = self.log_p(count, total)
        with np.errstate(under="ignore"):
            return columns | {"p": np.exp(logs), "log10_p": logs / math.log(10)}

    def shown(self, pairs: Pairs) -> dict[str, list[Any]]:
        columns = {name: values.tolist() for name, values in self.columns(pairs).items()}
        first = {MEASURES[self.measure]: columns["score"]}
        first |= {name: columns[name] for name in ("count", "mean")}
        if self.alpha is None:
            return first
        tested = zip(columns["p"], self.log_p(*self._whole(pairs)).tolist(), strict=True)
        return first | {"p": [p if p > TINY else from_log(log, 3) for p, log in tested]}

    def title(self, size: int, noun: str) -> str:
        way = {"both": "higher or lower"}.get(self.direction, self.direction)
        found = f"{counted(size, noun)} where the {self.outcome} is {way}"
        title = f"{found} than in all {self.size:,} transactions ({shown(self.marks()['mean'])})"
        if self.num_testable is None:
            return title
        tests = f"alpha={self.alpha} for {how_many(self.num_testable)} testable {noun}s"
        return f"{title}, with p ≤ {self.level:.3g} ({tests})"

    def marks(self) -> dict[str, float]:
        return {"mean": self.total / self.scale / self.size}

    def _whole(self, pairs: Pairs) -> tuple[Int64s, Int64s]:
        """The n and s of a result's coefficients, whose sums are in the outcome's own unit."""
        return pairs[:, 0].astype(np.int64), np.rint(pairs[:, 1] * self.scale).astype(np.int64)
