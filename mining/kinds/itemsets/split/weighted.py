"""One part in a semiring, compiled or in plain Python, and the table of all the parts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from mining.data.arrays import (
    ItemsetArrays,
    item_counts,
    keep_entries,
    offsets_of,
    row_numbers,
    take_rows,
    unpack,
)
from mining.data.dataset import Dataset
from mining.engines.sets.driver import mine_in_semiring
from mining.engines.sets.instances import Instance
from mining.engines.sets.letters import Part
from mining.kinds.itemsets.split.letters import Letters
from mining.kinds.itemsets.split.parts import Mined, rows_in
from mining.kinds.itemsets.split.pieces import Piece
from mining.kinds.itemsets.weighted.plain import search_plain
from mining.options import UNBOUNDED, Lengths
from mining.question import Question
from mining.results.circuit import counting, listing
from mining.results.circuit.structure import trie
from mining.results.coefficients import Coefficients
from mining.weights.coercion import Values, as_list, as_numbers, taken
from mining.weights.judge import Judge
from mining.weights.weighting import Weighting, set_floor, traced
from semiring.protocol import Semiring


def mine_part_in(
    semiring: Semiring[Any],
    pieces: Sequence[Piece],
    branches: range,
    letters: Letters,
    question: Question,
) -> Mined:
    """`mine_part` in a semiring. The question's algorithm is "compiled" or "plain"."""
    rows = rows_in(pieces, letters)
    weighting = Weighting(semiring, joined([x.weights for x in pieces if x.weights is not None]))
    if question.algorithm == "plain":
        terms = list(_plain_terms(rows, weighting, branches, question))
        circuit = trie(sorted((word, place) for place, (word, _) in enumerate(terms, 1)))
        return Mined.of(circuit, letters.codes, Coefficients.of([weight for _, weight in terms]))
    question = replace(question, threads=question.threads or 1)
    instance = Instance(question.target, code := traced(weighting, question))
    set_floor(instance, question)
    part = Part(list(range(len(rows.items))), branches)
    circuit, used, words = mine_in_semiring(rows, question, letters.min_count, instance, part)
    codes = letters.codes[np.array(used, np.int64)]
    return Mined.of(circuit, codes, Coefficients(words, code.layout))


def table_of(parts: Sequence[Mined]) -> Coefficients:
    """The parts' tables end to end. One part may have met only integers, and another floats."""
    tables = [part.table for part in parts if part.table is not None and len(part.table.rows)]
    if len({table.layout and tuple(table.layout.kinds) for table in tables}) == 1:
        return tables[0]._replace(rows=np.concatenate([table.rows for table in tables]))
    each = (table.weights(np.arange(1, len(table.rows) + 1)) for table in tables)
    return Coefficients.of([*chain.from_iterable(each)])


def joined(batches: Sequence[Values]) -> Values:
    """Some batches of weights end to end: as an array, if they are numbers of one type."""
    batches = [batch for batch in batches if len(batch)]
    if len({getattr(batch, "dtype", None) for batch in batches}) == 1 and not isinstance(
        batches[0], list
    ):
        return np.concatenate(batches)
    weights = [*chain.from_iterable(map(as_list, batches))]
    return weights if (numbers := as_numbers(weights)) is None else numbers


def _plain_terms(
    rows: ItemsetArrays, weighting: Weighting, branches: range, question: Question
) -> Iterator[tuple[tuple[int, ...], Any]]:
    """Each branch, and the terms of the derivative by it, with the branch as the first letter."""
    semiring, judge = weighting.semiring, Judge(question, weighting.semiring)
    holders = row_numbers(rows)[np.argsort(rows.codes, kind="stable")]
    starts = offsets_of(np.bincount(rows.codes, minlength=len(rows.items)))
    most, is_closed = question.lengths.most, question.target == "closed"
    rest = replace(question, min_len=None, max_len=None if most == UNBOUNDED else max(most - 1, 1))
    for branch in branches:
        held = take_rows(rows, own := holders[starts[branch] : starts[branch + 1]])
        weights = Weighting(semiring, taken(weighting.weights, own))
        is_zero = semiring.is_zero(coefficient := weights.total(weights.listed()))
        if not (is_zero or judge.keeps(coefficient)):
            continue
        # A later letter is in no itemset of this branch, but may show that one is not closed.
        held = keep_entries(held, held.codes != branch if is_closed else held.codes < branch)
        in_target = not is_closed or item_counts(held).max() < held.counts.sum()
        if in_target and not is_zero and judge.selects(coefficient):
            yield (branch,), coefficient
        if most > 1 and len(held.codes):
            for word, weight in _terms(Dataset.from_arrays(*held), rest, weights):
                if max(word) < branch:
                    yield (branch, *sorted(word)), weight


def _terms(dataset: Dataset, question: Question, weighting: Weighting) -> Iterator[tuple[Any, Any]]:
    circuit, letters, table, *_ = search_plain(dataset, question, weighting, "")
    assert table is not None
    size = counting.count(circuit, Lengths())
    for batch in listing.batches(circuit, letters, Lengths(), size, size, commuting=True):
        for word, place in unpack(batch):
            yield word, table.rows[place - 1]
