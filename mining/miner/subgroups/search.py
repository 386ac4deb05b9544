"""The best subgroups, and the best that are unlike each other."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s
from mining.kinds.kind import Kind
from mining.miner.counting import Read, least_count
from mining.miner.subgroups.outcome import Outcome
from mining.miner.subgroups.standing import Standing
from mining.miner.weighted import WeightedMiner
from mining.question import Question
from mining.results.coefficients import Coefficients
from mining.results.empty import explained
from mining.results.origin import Found
from mining.results.result import contents
from mining.results.subgroups import Subgroups
from mining.results.weighted import WeightedPatterns, only_best, scored
from mining.weights.weighting import Weighting
from semiring.instances.basic import COUNTING
from semiring.instances.constructions import ProductSemiring
from semiring.instances.numeric import REAL

ANY_MERIT = sys.float_info.min
"""The floor that every subgroup reaches."""

FALL = 0.8
"""Until enough subgroups are unlike each other, the floor falls to this share of itself."""

NEGLIGIBLE = 1e-4
"""Once it is below this share of the first floor, it prunes little, and is dropped."""


def best_subgroups(
    kind: Kind,
    outcome: Outcome,
    standing: Standing,
    question: Question,
    max_overlap: float | None,
    read: Read,
) -> Subgroups:
    """The question's top k, as `top` would take them from all the subgroups."""
    k = question.top_k
    assert k is not None
    miner = WeightedMiner(kind, outcome.weighting(), read)

    def mined(top_k: int | None = None, **changes: Any) -> Subgroups:
        found = miner.candidates(replace(question, top_k=top_k, **changes), sound=True)
        counts, totals = outcome.by_node(found)
        stands_out = standing.merit(counts, totals) > 0
        subgroups = as_subgroups(found, counts, totals, stands_out, outcome, standing)
        return explained(subgroups, "no pattern that meets the options has such a mean")

    if question.target == "maximal":  # Which are maximal must not depend on their scores.
        return only_best(mined(), k, None, max_overlap)
    ranking = standing.ranking(outcome, least_count(kind, question))
    best = mined(top_k=k, floor=ANY_MERIT, **ranking)
    if max_overlap is None or best.count() < k:
        return only_best(best, k, None, max_overlap)
    count, total = best.top(k)[-1][1]
    first = floor = standing.merit(count, round(total * standing.scale))
    fall, nodes = FALL, 0
    while True:
        # What is taken from the subgroups above a floor would be taken first from all of them.
        floor = floor * fall if floor * fall > first * NEGLIGIBLE else ANY_MERIT
        above = mined(floor=floor, **ranking)
        if (best := only_best(above, k, None, max_overlap)).count() == k or floor == ANY_MERIT:
            return best
        before, nodes = nodes, len(contents(above).circuit.counts)
        fall = FALL if nodes > 2 * before else fall * FALL


def as_subgroups(
    found: WeightedPatterns[Any],
    counts: Int64s,
    totals: Int64s,
    is_kept: NDArray[np.bool_],
    outcome: Outcome,
    standing: Standing,
) -> Subgroups:
    """Some of what a search found. The arrays have an entry for each node that has a term."""
    circuit, letters, lengths, origin, *_ = contents(found)
    places, counts, totals = np.zeros_like(circuit.counts), counts[is_kept], totals[is_kept]
    places[np.flatnonzero(circuit.counts)[is_kept]] = np.arange(1, len(counts) + 1)
    semiring = ProductSemiring(COUNTING, COUNTING if outcome.is_class else REAL)
    if outcome.is_class:
        table = Coefficients(np.column_stack([counts, totals]))
    else:
        table = Coefficients(np.asarray(np.rec.fromarrays([counts, totals / outcome.scale])))
    kept = Found(circuit._replace(counts=places), letters, table, found.algorithm)
    origin = replace(origin, weighting=Weighting(semiring, []))  # The search's own are no use now.
    result = WeightedPatterns(kept, lengths, origin, semiring)
    return scored(result, standing, Subgroups)
