"""Tables with missing cells: an itemset is judged by the rows in which all its items are known.

Support is then no longer anti-monotone, since a longer itemset is judged by fewer rows.
"""

from __future__ import annotations

from collections.abc import Iterator
from operator import truediv
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from automata.core.collector import collector_paused
from fiwa.readers.tables.onehot import Places
from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s, ItemsetArrays, in_parts, pack
from mining.data.prefix_tree import PrefixTree
from mining.discover import search
from mining.options import Share, exact_share
from mining.realization import Node, Realization
from mining.rules.measures import MEASURES, Counts, Floats, ratio
from mining.rules.splitting import Splits

WORDS_AT_ONCE = 2**17


Bits: TypeAlias = tuple[int, int, int]
"""An itemset's columns, the rows that hold it, and the rows that know it."""


class _Judged(Realization[Bits, tuple[int, int]]):
    """The coefficient is how many rows hold an itemset, and how many know it.

    Items may be added in any order, and an itemset is offered only the first time it is reached.
    """

    traversal = "breadth"
    alphabet: list[int]

    def __init__(self, true: list[int], known: list[int]) -> None:
        self._true, self._known, self.offered = true, known, set[int]()
        self.alphabet = list(range(len(true)))

    def start(self) -> Bits:
        return 0, -1, -1

    def step(self, state: Bits, letter: Any) -> Bits:
        return state[0] | 1 << letter, state[1] & self._true[letter], state[2] & self._known[letter]

    def coefficient(self, state: Bits) -> tuple[int, int]:
        return state[1].bit_count(), state[2].bit_count()

    def letters(self, node: Node[Bits, Any]) -> Iterator[int]:
        columns, holding, _ = node.state
        for a in self.alphabet:
            if (longer := columns | 1 << a) not in self.offered and holding & self._true[a]:
                self.offered.add(longer)
                yield a


class Incomplete:
    """For each column, as bits: the rows in which it is true, and those in which it is known."""

    def __init__(self, true: Places, missing: Places) -> None:
        self.height = true.height
        every_row = _bits(Places(np.arange(true.height), true.height, 1))
        self.true, self.known = _bits(true), every_row & ~_bits(missing)
        self._at_once = max(1, WORDS_AT_ONCE // self.true.shape[1])

    @collector_paused()
    def frequent(
        self, min_support: Share, max_len: int, *, maximal: bool
    ) -> tuple[ItemsetArrays, Floats]:
        """The frequent itemsets that can be built from frequent items, one item at a time.

        Every step on the way must be frequent. Without that, each subset of a row that happens to
        be the only one to know its items would have a support of 1.
        """
        p, q = exact_share(min_support, "min_support").as_integer_ratio()
        series, budget = _Judged(_integers(self.true), _integers(self.known)), Budget()
        found: dict[Any, float] = {}
        steps = search(series, lambda c: c[0] * q >= p * c[1], max_len=None if maximal else max_len)
        for visited, (node, children) in enumerate(steps):
            for child in children:
                found[tuple(sorted(child.word))] = truediv(*child.coefficient)
            if not node.word:
                series.alphabet = [column for (column,) in found]
            waiting = (len(found) - visited) * self.height // 3
            budget.check_mining(len(found) * 1000 + len(series.offered) * 100 + waiting)
        listed = [x for x in (_maximal(found) if maximal else found) if len(x) <= max_len]
        supports = np.array([found[itemset] for itemset in listed], float)
        return pack(range(len(self.true)), listed, [1] * len(listed)), supports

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
