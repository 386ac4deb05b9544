"""The coefficients of a few itemsets by their definition, in a pass or two over the data."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.jit import Kernel
from mining.data.arrays import offsets_of
from mining.engines.sets.instances import Instance
from mining.engines.sets.workspace import MASK_BITS, Rows
from semiring.compiled.operations import Weights, copy, has_factors, plus, times


class _Probes(NamedTuple):
    bits: Int64s
    masks: Int64s
    """A bit for each item, or 0; and each itemset's bits."""
    order: Int64s
    starts: Int64s
    """The itemsets whose last item is c are `order[starts[c + 1] : starts[c + 2]]`."""


def coefficients_of(
    itemsets: Sequence[Collection[int]], data: Rows, num_items: int, instance: Instance
) -> Weights:
    """A weight for each set of up to MASK_BITS item numbers. One pass serves so many items."""
    sums, first, items = [], 0, set[int]()
    for end, itemset in enumerate(itemsets):
        if len(items := items.union(itemset)) > MASK_BITS:
            sums.append(_in_one_pass(itemsets[first:end], data, num_items, instance))
            first, items = end, set(itemset)
    return np.concatenate([*sums, _in_one_pass(itemsets[first:], data, num_items, instance)])


def _in_one_pass(
    itemsets: Sequence[Collection[int]], data: Rows, num_items: int, instance: Instance
) -> Weights:
    bit = {code: 1 << n for n, code in enumerate({code for each in itemsets for code in each})}
    assert len(bit) <= MASK_BITS
    bits = np.zeros(num_items, np.uint64)
    bits[list(bit)] = list(bit.values())
    masks = np.array([sum(map(bit.__getitem__, each)) for each in itemsets], np.uint64)
    # A row is tried only on the itemsets whose last item it holds. The empty one is listed first.
    lasts = np.array([max(each, default=-1) + 1 for each in itemsets], np.int64)
    starts = offsets_of(np.bincount(lasts, minlength=num_items + 1))
    probes = _Probes(bits.view(np.int64), masks.view(np.int64), np.argsort(lasts), starts)
    sums, spare = instance.zeros(len(itemsets)), instance.zeros(1)
    instance.of(_add_up)(instance.K, data, probes, sums, spare)
    instance.check()
    return sums


@Kernel.with_instances({})
def _add_up(K: Int64s, data: Rows, probes: _Probes, sums: Weights, spare: Weights) -> None:
    for row in range(len(data.weights)):
        start, end, held = data.keys[row], data.keys[row + 1], 0
        for code in data.entries[start:end]:
            held |= probes.bits[code]
        for i in probes.order[: probes.starts[1]]:
            plus(K, sums, i, data.weights, row)
        for code in data.entries[start:end]:
            for i in probes.order[probes.starts[code + 1] : probes.starts[code + 2]]:
                if probes.masks[i] & ~held == 0:
                    copy(spare, 0, data.weights, row)
                    for entry in range(start, end if has_factors() else start):
                        if probes.bits[data.entries[entry]] & probes.masks[i]:
                            times(K, spare, 0, spare, 0, data.factors, entry)
                    plus(K, sums, i, spare, 0)
