"""The transactions that hold itemsets, as bits: an itemset's are the AND of its items'."""

from __future__ import annotations

from functools import cache, reduce
from operator import and_

import numpy as np

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.jit import Kernel
from mining.data.arrays import NONE, ItemsetArrays, row_numbers
from mining.data.bits import Bits, Prefixes, add_members, empty_sets
from mining.question import Question
from mining.run import ADVICE
from series.words import Letter, Word


def mark(data: ItemsetArrays, prefixes: Prefixes, holders: Bits) -> None:
    """`Kind.mark` for itemsets."""
    used, codes = np.unique(prefixes.codes, return_inverse=True)
    numbers = {prefixes.letters[code]: number for number, code in enumerate(used.tolist())}
    own = np.array([numbers.get(item, NONE) for item in data.items], np.int64)[data.codes]
    of_item = empty_sets(len(used), len(data.counts))
    add_members(of_item, own[own != NONE], row_numbers(data)[own != NONE])
    _intersect.suited_to(holders.size)(prefixes.parents, codes, of_item, holders)


@Kernel
def _intersect(parents: Int64s, codes: Int64s, of_item: Bits, holders: Bits) -> None:
    for arc in range(len(parents)):
        above, item, own = holders[parents[arc]], of_item[codes[arc]], holders[arc + 1]
        for block in range(len(own)):
            own[block] = above[block] & item[block]


def in_target(data: ItemsetArrays, words: list[Word], question: Question) -> list[bool]:
    """`Kind.in_target` for itemsets. Sets of rows are Python's integers."""
    size, rows, order = len(data.counts), row_numbers(data), np.argsort(data.codes, kind="stable")
    starts = np.searchsorted(data.codes[order], np.arange(len(data.items) + 1))
    codes, budget = {item: code for code, item in enumerate(data.items)}, question.budget()

    @cache
    def of_item(item: Letter) -> int:
        budget.check(of_item.cache_info().currsize * size // 8, "finding closed itemsets", ADVICE)
        holds = np.zeros(size, np.bool_)
        holds[rows[order[starts[codes[item]] : starts[codes[item] + 1]]]] = True
        return int.from_bytes(np.packbits(holds, bitorder="little").tobytes(), "little")

    def holders(itemset: Word) -> int:
        return reduce(and_, map(of_item, itemset), (1 << size) - 1)

    def is_closed(itemset: Word) -> bool:
        """An item that is in all the holders is in the last of them."""
        last = (held := holders(itemset)).bit_length() - 1
        row = data.codes[data.offsets[last] : data.offsets[last + 1]].tolist()
        others = set(map(data.items.__getitem__, row)).difference(itemset)
        return all(held & of_item(item) != held for item in others)

    def is_generator(itemset: Word) -> bool:
        held = holders(itemset)
        return all(holders(itemset[:n] + itemset[n + 1 :]) != held for n in range(len(itemset)))

    return [*map(is_closed if question.target == "closed" else is_generator, words)]
