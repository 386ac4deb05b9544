"""The first step of a search: which items pass alone, and the letters that they become."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.records import Records, records
from mining.data.alphabet import frequency_order
from mining.data.arrays import Int32s, Int64s
from mining.engines.sets.derivatives.factors import add_row
from mining.engines.sets.instances import Instance, for_every_target
from mining.engines.sets.workspace import BARREN, Arc, Rows
from semiring.compiled.operations import (
    Weights,
    has_factors,
    passes,
    plus,
    selects,
)
from series.words import Letter


class Part(NamedTuple):
    """A share of a search: the itemsets whose last item, in some order, is a branch."""

    order: list[int]
    """The numbers of all the data's items, most frequent first."""
    branches: Sequence[int]


class Alphabet(NamedTuple):
    """The frequent items. Those in every transaction are `perfect`; the others become letters."""

    items: tuple[Letter, ...]
    """Sorted, as a result numbers them."""
    perfect: list[int]
    """Numbers in `items`, in the order of the root's arcs."""
    codes: Int32s
    """For each letter, its number in `items`."""
    letters: Int32s
    """For each item of the data, its letter, or the stop letter if it has none."""
    coefficients: Weights
    occurrences: Int64s
    """For each letter, the number of rows that it is in, whatever their weights."""
    branches: Int64s
    """The letters to search below, rising."""
    total: Int64s
    """The coefficient of the empty word, or 0 if it is not selected."""


def alphabet_of(
    data: Rows,
    items: Sequence[Letter],
    instance: Instance,
    min_count: int,
    part: Part | None = None,
    *,
    backwards: bool = False,
) -> Alphabet:
    """Letters by falling frequency, or in a part's own order.

    Additive weights are ordered by their bounds instead, the first number of which is whole.
    """
    sums, passing = instance.zeros(len(items) + 1), np.empty(len(items) + 1, np.bool_)
    spare = instance.zeros(1)
    instance.of(_weigh)(instance.K, min_count, data, sums, passing, spare)
    instance.check()
    counts, total = sums[:-1, 0], sums[-1]
    if part is not None:  # It has only some rows of the other letters, and no test may judge those.
        passing[:-1] |= ~np.isin(np.arange(len(items)), part.branches) & (counts >= min_count)
    keys = sums[:-1, int(instance.is_additive)] if part is None else np.argsort(part.order[::-1])
    frequent, codes, given = frequency_order(items, np.where(passing[:-1], keys, -1), 0)
    is_perfect = counts[given] == (total[0] if part is None and not instance.has_factors else -1)
    perfect, codes, given = codes[is_perfect][::-1].tolist(), codes[~is_perfect], given[~is_perfect]
    if backwards:
        perfect, codes, given = perfect[::-1], codes[::-1].copy(), given[::-1]
    letters = np.full(len(items), len(codes), np.int32)
    letters[given] = np.arange(len(codes))
    if data.weights[:, 0].max(initial=0) > 1:
        counts = np.bincount(data.entries, minlength=len(items))
    wanted = (
        np.arange(len(codes)) if part is None else np.flatnonzero(np.isin(given, part.branches))
    )
    total = total if passing[-1] and part is None else instance.zero
    return Alphabet(frequent, perfect, codes, letters, sums[given], counts[given], wanted, total)


def arcs_of(alphabet: Alphabet) -> Records[Arc]:
    """The root's arcs: one for each letter."""
    arcs = records(Arc, len(alphabet.codes))
    arcs["letter"], arcs["child"] = np.arange(len(arcs)), BARREN
    return arcs


@for_every_target
def _weigh(
    K: Int64s,
    min_count: int,
    data: Rows,
    sums: Weights,
    passing: NDArray[np.bool_],
    spare: Weights,
) -> None:
    """Each item's coefficient, and whether it passes. Last, the same for the empty word."""
    last = len(sums) - 1
    for row in range(len(data.weights)):
        start, end = data.keys[row], data.keys[row + 1]
        plus(K, sums, last, data.weights, row)
        if has_factors():
            add_row(K, data, row, start, end, sums, spare)
        else:
            for code in data.entries[start:end]:
                plus(K, sums, code, data.weights, row)
    for code in range(last + 1):
        passing[code] = passes(K, min_count, sums, code)
    passing[last] = passing[last] and selects(K, sums, last)
