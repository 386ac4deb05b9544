"""Itemsets in a semiring, on the engine, with the semiring and the question traced into it."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from mining.data.dataset import Dataset
from mining.engines.sets.definition import coefficients_of
from mining.engines.sets.driver import mine_in_semiring, weighted_rows
from mining.engines.sets.instances import Instance
from mining.engines.sets.workspace import Rows
from mining.question import Question
from mining.results.coefficients import Coefficients
from mining.results.origin import Found
from mining.weights.weighting import Weighting, set_floor, traced
from series.words import Letter, Word


def search_compiled(dataset: Dataset, question: Question, weighting: Weighting) -> Found:
    """`Kind.compiled` for itemsets."""
    instance = Instance(question.target, traced(weighting, question))
    set_floor(instance, question)
    return search_with(instance, dataset, question)


def search_with(instance: Instance, dataset: Dataset, question: Question) -> Found:
    """What an instance of the engine selects. It may raise NotCompilable."""
    data, code = dataset.to_arrays(), instance.semiring
    assert code is not None
    circuit, items, words = mine_in_semiring(data, question, question.least_count, instance)

    @cache
    def prepared() -> tuple[Rows, dict[Letter, int]]:
        rows = weighted_rows(data, instance, counts=question.least_count > 1)
        return rows, {item: number for number, item in enumerate(data.items)}

    def define(itemsets: list[Word]) -> list[tuple[int, Any]]:
        rows, numbers = prepared()
        numbered = [[numbers[item] for item in itemset] for itemset in itemsets]
        sums = coefficients_of(numbered, rows, len(data.items), instance)
        return list(zip(sums[:, 0].tolist(), code.unpack(sums[:, 1:]), strict=True))

    table = Coefficients(np.ascontiguousarray(words), code.layout)
    return Found(circuit, items, table, "compiled", define)
