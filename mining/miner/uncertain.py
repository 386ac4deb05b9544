"""Expected support: itemsets over ℝ, whose item weights are probabilities."""

from __future__ import annotations

import math
from decimal import ROUND_FLOOR, Context, Decimal
from functools import partial

import numpy as np

from mining import options
from mining.kinds.itemsets.kind import Itemsets
from mining.kinds.itemsets.weighted.rows import ItemWeights, weighted_items
from mining.miner.counting import Read, with_constraint
from mining.miner.weighted import WeightedMiner
from mining.question import Question
from mining.results.empty import explained, too_high
from mining.results.weighted import EXPECTED_COUNT, WeightedPatterns
from mining.weights.coercion import Values, as_list, as_numbers, in_range
from mining.weights.exact import as_probability, positive_number
from mining.weights.weighting import Weighting
from semiring.instances.numeric import REAL

ROUNDING = 1e-12
"""The share of the threshold by which a sum of floats may fall short of it and still reach it."""


def mine_expected(
    kind: Itemsets, item_weights: ItemWeights | None, question: Question, read: Read | None = None
) -> WeightedPatterns[float]:
    """The work of `mine_uncertain`. The question's threshold is one on the expected count."""
    dataset, probabilities = weighted_items(
        kind.dataset, kind.written, item_weights, _probabilities
    )
    question = with_constraint(question, kind, read)
    share, count = question.min_support, question.min_count
    if share is None and count is not None:
        wanted = positive_number(count, "min_count")
    else:
        if question.has_threshold or not question.top_k:
            question.threshold(len(dataset))
        wanted = options.exact_share(share or 0, "min_support") * len(dataset)
    least = math.inf if wanted > len(dataset) else float(wanted) * (1 - ROUNDING)
    weighting = Weighting(REAL, np.ones(len(dataset.to_arrays().counts)), probabilities)
    miner = WeightedMiner(Itemsets(dataset), weighting, read, EXPECTED_COUNT)
    result = miner.mine(expecting(question, least), sound=True)
    if result or question.constraint:
        return result
    return explained(result, partial(_why_none, miner, question))


def expecting(question: Question, least: float) -> Question:
    """A question with a test on the expected count in place of its threshold."""
    return question.at(1, frequent=lambda expected: expected >= least)


def _why_none(miner: WeightedMiner, question: Question) -> str:
    if not (found := miner.mine(question.at(1, top_k=1, target="all"), sound=True)):
        return "none can occur"
    if question.target != "all":
        return f'none that is expected often enough is of the target "{question.target}"'
    best, digits = Decimal(repr(found.top(1)[0][1])), Context(4, ROUND_FLOOR)
    if question.min_support is None:
        return too_high("min_count", question.min_count, digits.normalize(best))
    share = digits.divide(best, len(miner.kind)).normalize()
    return too_high("min_support", question.min_support, share)


def _probabilities(values: Values) -> Values:
    if (numbers := as_numbers(values, mixed=True)) is not None and len(numbers) > 1:
        return in_range(numbers, as_probability)
    return list(map(as_probability, as_list(values)))
