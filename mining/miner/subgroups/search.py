"""The best subgroups, and the best that are unlike each other."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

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
from mining.results.weighted import WeightedPatterns, by_node, only_best, scored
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
    weighting, score, ceiling = standing.search(outcome, least_count(kind, question))
    miner = WeightedMiner(kind, weighting, read)

    def mined(top_k: int | None = None, **changes: Any) -> Subgroups:
        found = miner.candidates(replace(question, top_k=top_k, **changes), sound=True)
        subgroups = as_subgroups(found, outcome, standing, lambda n, s: standing.merit(n, s) > 0)
        return explained(subgroups, "no pattern that meets the options has such a mean")

    if question.target == "maximal":  # Which are maximal must not depend on their scores.
        return only_best(mined(), k, None, max_overlap)
    ranking: dict[str, Any] = {"score": score, "ceiling": ceiling}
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
    outcome: Outcome,
    standing: Standing,
    keeps: Callable[[Any, Any], Any],
) -> Subgroups:
    """What a search found, less the patterns whose n and s fail a test on arrays."""
    circuit, letters, lengths, origin, *_ = contents(found)
    nodes = np.flatnonzero(circuit.counts)
    sums = by_node(found)[:, :2] if len(nodes) else np.empty((0, 2), np.int64)
    is_kept = keeps(*sums.T)
    places, (counts, totals) = np.zeros_like(circuit.counts), sums[is_kept].T
    places[nodes[is_kept]] = np.arange(1, len(counts) + 1)
    semiring = ProductSemiring(COUNTING, COUNTING if outcome.is_class else REAL)
    rows = (
        sums[is_kept] if outcome.is_class else np.rec.fromarrays([counts, totals / outcome.scale])
    )
    table = Coefficients(np.asarray(rows))
    kept = Found(circuit._replace(counts=places), letters, table, found.algorithm)
    result = WeightedPatterns(kept, lengths, replace(origin, weighting=None), semiring)
    return scored(result, standing, Subgroups)
