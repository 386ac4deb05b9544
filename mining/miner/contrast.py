"""Contrast patterns of any kind: two datasets as one, over ℕ × ℕ."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from mining.data.arrays import Int64s
from mining.kinds.kind import Kind
from mining.miner.counting import Read
from mining.miner.weighted import WeightedMiner
from mining.question import Question
from mining.results.weighted import WeightedPatterns, only_best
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
    result = WeightedMiner(both, weighting, read).mine(asked, sound=True)
    return only_best(result, question.top_k, _growth) if question.top_k else result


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


def _growth(counts: tuple[int, ...]) -> tuple[Fraction, int]:
    """Rises with the ratio of the two counts, and among equal ratios with ours."""
    return -Fraction(counts[1], counts[0]), counts[0]
