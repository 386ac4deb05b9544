"""The weighted search on the engine, with the semiring and the criteria traced into it."""

from __future__ import annotations

from typing import Any

import numpy as np

from mining.engines.sets.definition import coefficients_of
from mining.engines.sets.driver import mine_in_semiring, weighted_rows
from mining.engines.sets.instances import Instance
from mining.kinds.itemsets.weighted.rows import Series
from mining.kinds.itemsets.weighted.soundness import Examiner, Itemset
from mining.question import Question
from mining.weights.coefficients import Coefficients, Found
from mining.weights.criteria import Criteria
from semiring.compiled.code import compile_semiring


def instance_of(
    series: Series, criteria: Criteria[Any], *, additive: bool = False, slack: float = 0
) -> Instance:
    """The engine for a series and some criteria, or NotCompilable."""
    tests = {"frequent": criteria.frequent, "bound": criteria.bound}
    scores = {"score": criteria.score, "ceiling": criteria.ceiling}
    traced = compile_semiring(*series[1:], tests=tests, scores=scores)
    return Instance("all", traced, additive=additive, slack=slack)


def mine_instance(series: Series, instance: Instance, question: Question) -> Found:
    """What an instance selects; for top-k, the best and some more. It may raise NotCompilable."""
    assert instance.semiring is not None
    circuit, items, words = mine_in_semiring(series.dataset.to_arrays(), question, instance)
    table = Coefficients(np.ascontiguousarray(words), instance.semiring.layout)
    return Found(circuit, items, table, "compiled")


def mine_compiled(
    series: Series, criteria: Criteria[Any], question: Question, *, sound: bool
) -> Found:
    """The same from the criteria, which are checked on a sample unless known to be `sound`."""
    instance, data = instance_of(series, criteria), series.dataset.to_arrays()
    found, traced = mine_instance(series, instance, question), instance.semiring
    if sound or traced is None:
        return found
    rows = weighted_rows(data, instance)

    def definition(itemsets: list[Itemset]) -> list[Any]:
        return traced.unpack(coefficients_of(itemsets, rows, len(data.items), instance)[:, 1:])

    effort = len(found.circuit.counts)
    Examiner(series, criteria, question.lengths).check_sample(found, definition, effort)
    return found
