"""Tables with missing cells: an itemset is judged by the rows in which all its items are known.

Support is then no longer anti-monotone, since a longer itemset is judged by fewer rows.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.compat.mlxtend._frames import in_parts
from fiwa.readers.tables.onehot import Places
from mining.data.arrays import Int64s, ItemsetArrays, pack
from mining.options import Share, exact_share
from mining.rules.measures import MEASURES, Counts, Floats, ratio
from mining.rules.splitting import Splits
from mining.rules.tree import PrefixTree
from mining.runtime.memory import Budget

WORDS_AT_ONCE = 2**17


class Incomplete:
    """For each column, as bits: the rows in which it is true, and those in which it is known."""

    def __init__(self, true: Places, missing: Places) -> None:
        self.height = true.height
        every_row = _bits(Places(np.arange(true.height), true.height, 1))
        self.true, self.known = _bits(true), every_row & ~_bits(missing)
        self._at_once = max(1, WORDS_AT_ONCE // self.true.shape[1])

    def frequent(
        self, min_support: Share, max_len: int, *, maximal: bool
    ) -> tuple[ItemsetArrays, Floats]:
        """The frequent itemsets that can be built from frequent items, one item at a time.

        Every step on the way must be frequent. Without that, each subset of a row that happens to
        be the only one to know its items would have a support of 1.
        """
        p, q = exact_share(min_support, "min_support").as_integer_ratio()
        true, known = _integers(self.true), _integers(self.known)
        columns = list(range(len(true)))
        found: dict[tuple[int, ...], float] = {}
        level: dict[tuple[int, ...], tuple[int, int]] = {(): (-1, -1)}
        budget = Budget()
        while level and (maximal or len(next(iter(level))) < max_len):
            shorter, level = level, {}
            for itemset, (holding, knowing) in shorter.items():
                for column in columns:
                    if column in itemset or not (rows := holding & true[column]):
                        continue
                    count, out_of = (
                        rows.bit_count(),
                        (judged := knowing & known[column]).bit_count(),
                    )
                    if count * q >= p * out_of:
                        longer = tuple(sorted((*itemset, column)))
                        level[longer], found[longer] = (rows, judged), count / out_of
                budget.check_mining(len(found) * 1000 + len(level) * self.height // 3)
            if () in shorter:
                columns = [itemset[0] for itemset in level]
        listed = [x for x in (_maximal(found) if maximal else found) if len(x) <= max_len]
        supports = np.array([found[itemset] for itemset in listed], float)
        return pack(range(len(true)), listed, [1] * len(listed)), supports

    def supports(self, itemsets: ItemsetArrays, columns: Int64s) -> Floats:
        """The supports of non-empty itemsets, whose codes stand for `columns`."""
        rows = (self._rows(part, columns) for part in in_parts(itemsets, self._at_once))
        return np.concatenate([np.empty(0), *(ratio(*map(_count, pair)) for pair in rows)])

    def measures(
        self, names: list[str], splits: Splits, tree: PrefixTree, columns: Int64s
    ) -> list[Floats]:
        """The measures of some rules. Confidence leaves out the rows where Y is not known."""
        counts = self._counts(splits, tree, columns)
        xy, x, y, xy_known, x_known, y_known, x_decided, y_decided = counts
        shares = Counts(ratio(xy, xy_known), ratio(x, x_known), ratio(y, y_known), 1.0)
        tables = dict.fromkeys(
            ("confidence", "lift", "conviction", "certainty"), Counts(xy, x_decided, y, y_known)
        )
        tables["kulczynski"] = Counts(xy, x_decided, y_decided, xy_known)
        return [
            xy_known / self.height
            if name == "representativity"
            else MEASURES[name](tables.get(name, shares))
            for name in names
        ]

    def _counts(self, splits: Splits, tree: PrefixTree, columns: Int64s) -> Floats:
        counts = np.empty((8, len(splits.itemsets)))
        for start in range(0, counts.shape[1], self._at_once):
            part = slice(start, start + self._at_once)
            spelt = map(tree.spell, splits.pick(part)[1:])
            (x, x_known), (y, y_known) = (self._rows(side, columns) for side in spelt)
            sets = x & y, x, y, x_known & y_known, x_known, y_known, x & y_known, y & x_known
            counts[:, part] = [*map(_count, sets)]
        return counts

    def _rows(self, itemsets: ItemsetArrays, columns: Int64s) -> list[NDArray[np.uint64]]:
        """For each itemset, the rows that hold it and the rows that know it."""
        members, starts = columns[itemsets.codes], itemsets.offsets[:-1]
        return [np.bitwise_and.reduceat(bits[members], starts) for bits in (self.true, self.known)]


def _bits(cells: Places) -> NDArray[np.uint64]:
    rows, columns = np.divmod(cells.places, cells.width)
    bits = np.zeros((cells.width, cells.height // 64 + 1), np.uint64)
    np.bitwise_or.at(bits, (columns, rows // 64), np.uint64(1) << (rows % 64).astype(np.uint64))
    return bits


def _integers(bits: NDArray[np.uint64]) -> list[int]:
    return [int.from_bytes(row.tobytes()) for row in bits]


def _count(bits: NDArray[np.uint64]) -> Any:
    return np.bitwise_count(bits).sum(axis=1, dtype=float)


def _maximal(itemsets: dict[tuple[int, ...], float]) -> list[tuple[int, ...]]:
    """Those in no other. The family has gaps, so it is not enough to look one item further."""
    kept: list[tuple[int, ...]] = []
    holders: dict[int, int] = {}  # for each item, as bits, the kept itemsets that hold it
    for itemset in reversed(itemsets):
        supersets = -1
        for item in itemset:
            supersets &= holders.get(item, 0)
        if not supersets:
            holders.update({item: holders.get(item, 0) | 1 << len(kept) for item in itemset})
            kept.append(itemset)
    return kept
