"""Contrast patterns of any kind: two datasets as one, over ℕ × ℕ."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from mining.data.arrays import Int64s
from mining.display.preview import counted
from mining.kinds.kind import Kind
from mining.miner.counting import Read
from mining.miner.weighted import WeightedMiner
from mining.question import Question
from mining.results.coefficients import ranks_of
from mining.results.scoring import Pairs, Scoring
from mining.results.weighted import WeightedPatterns, only_best, scored
from mining.weights.exact import Number, positive_number
from mining.weights.weighting import Weighting
from semiring.instances.basic import COUNTING
from semiring.instances.constructions import ProductSemiring


def mine_against(
    ours: Kind, theirs: Kind, min_growth: Number, question: Question, read: Read | None = None
) -> WeightedPatterns[tuple[int, ...]]:
    """The work of `mine_contrast`. The question's threshold is one on the count in `ours`."""
    least = min(question.threshold(len(ours)), len(ours) + 1)
    slope = 0 if min_growth == math.inf else 1 / positive_number(min_growth, "min_growth")
    both = ours.joined(theirs)
    weighting, asked = contrast(both.repeats(), len(ours), least, Fraction(slope), question)
    found = WeightedMiner(both, weighting, read).mine(asked, sound=True)
    result = scored(found, Growth(len(ours), len(theirs)), WeightedPatterns)
    return only_best(result, question.top_k) if question.top_k else result


def contrast(
    repeats: Int64s, size: int, least: int, slope: Fraction, question: Question
) -> tuple[Weighting, Question]:
    """The weights, and the test that their share is at most `slope` times ours.

    Each row stands for `repeats` transactions, and the first `size` transactions are ours.
    """
    is_ours, others = np.cumsum(repeats) <= size, int(repeats.sum()) - size
    weights = np.column_stack([repeats * is_ours, repeats * ~is_ours])
    # No ratio of two counts lies between the limit and its nearest, whose terms fit a machine word.
    limit = min(slope * others / max(size, 1), Fraction(others))
    nearest = limit.limit_denominator(max(size, 1))
    p, q, margin = nearest.numerator, nearest.denominator, int(nearest > limit)
    return Weighting(ProductSemiring(COUNTING, COUNTING), weights), question.at(
        least,
        top_k=None,
        frequent=lambda c: c[0] >= least and c[1] * q + margin <= c[0] * p,
        bound=lambda c: c[0] >= least,
    )


@dataclass(frozen=True)
class Growth(Scoring):
    """How many times as great a pattern's share of our transactions is as its share of theirs."""

    name = "contrast"
    ours: int
    theirs: int

    def is_sound(self, pairs: Pairs) -> bool:
        sizes = self.ours, self.theirs
        are_whole = all(type(size) is int for size in sizes)
        return are_whole and bool(((pairs >= (1, 0)) & (pairs <= sizes)).all())

    def ranks(self, pairs: Pairs) -> Int64s:
        """Among equal growths, the pattern that more of our transactions hold is the better."""
        are_apart = self.ours * self.theirs < 2**52  # Unequal ratios are then unequal floats.
        ours, theirs = pairs.T
        ratios = theirs / ours if are_apart else [Fraction(y, x) for x, y in pairs.tolist()]
        return ranks_of(ours) - ranks_of(ratios) * len(pairs)

    def shown(self, pairs: Pairs) -> dict[str, list[Any]]:
        rows = pairs.tolist()
        growths = [x * self.theirs / (y * self.ours) if y else math.inf for x, y in rows]
        return {"growth": growths, "count": [x for x, _ in rows], "against": [y for _, y in rows]}

    def title(self, size: int, noun: str) -> str:
        return (
            f"{counted(size, noun)} of {counted(self.ours, 'transaction')} against {self.theirs:,}"
        )
