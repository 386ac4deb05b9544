"""High-utility itemsets: the weighted series over the expectation semiring, with p = (1, utility).

The coefficient of an itemset is then (support, utility). Utility is not anti-monotone, so the
search prunes by a ceiling: the most that the word or any word that continues it can be worth.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import compress
from operator import add
from typing import Any, NamedTuple, TypeAlias

from mining.data.alphabet import rarest_first
from mining.itemsets.weighted.exact import Number, exact_number, positive_number
from mining.itemsets.weighted.results import UTILITY, WeightedPatterns
from mining.itemsets.weighted.rows import ItemWeights, Transactions, weighted_rows
from mining.query import Query
from mining.realization import Node, Realization
from mining.run import run
from semiring.errors import FiwaError
from semiring.instances.constructions import ExpectationSemiring
from semiring.instances.numeric import INTEGER, REAL
from series.words import Letter, Word

Pair: TypeAlias = tuple[int, ...]
"""A weight of the expectation semiring: a number of transactions, and their utility."""


def mine_utility(
    data: Transactions,
    *,
    min_utility: Number | str,
    item_weights: ItemWeights | None = None,
    min_len: int | None = None,
    max_len: int | None = None,
    max_memory: int | str | None = None,
) -> WeightedPatterns[Any]:
    """The itemsets whose utility, over the transactions that hold them, reaches `min_utility`.

    Each transaction is an {item: utility}, or `item_weights` gives the utilities as in
    `mine_weighted`; those of an item that a list repeats add up. They may be negative. The sums are
    exact: they come back as integers if all the utilities are whole, and else as floats.
    Without `item_weights`, a file is read by `read_utility`, and a frame has a column for each
    item.

    >>> list(mine_utility([{"tea": 4, "milk": 1}, {"tea": 4, "pot": 9}], min_utility=9))
    [(('pot',), 9), (('pot', 'tea'), 13)]
    """
    query = Query(min_len=min_len, max_len=max_len, max_memory=max_memory)
    wanted, (shortest, longest) = positive_number(min_utility, "min_utility"), query.lengths
    rows = weighted_rows(data, item_weights, _utility, combine=add)
    scale = math.lcm(*{utility.denominator for row in rows for utility in row.values()})
    least = math.ceil(wanted * scale)
    series = Utilities([{a: int(u * scale) for a, u in row.items()} for row in rows], least)
    found: list[tuple[Word, float]] = []
    steps = run(series, lambda c: c.ceiling >= least, query.budget(), max_len=longest, kept=found)
    for node, _ in steps:
        _, utility = node.coefficient.weight
        if utility >= least and len(node.word) >= shortest:
            found.append((node.word, utility if scale == 1 else utility / scale))
    semiring: Any = INTEGER if scale == 1 else REAL
    return WeightedPatterns(found, semiring, series.alphabet, len(rows), UTILITY)


def _utility(value: object) -> int | Fraction:
    number = value if type(value) is int else exact_number(value)
    if not -1e100 <= number <= 1e100:
        raise FiwaError("a utility must lie between -1e100 and 1e100")
    return number


class _Pairs(ExpectationSemiring):
    """The expectation semiring over ℤ, with the two operations of the inner loop written out."""

    def times(self, x: Pair, y: Pair) -> Pair:
        return x[0] * y[0], x[0] * y[1] + x[1] * y[0]

    def sum(self, weights: Iterable[Pair]) -> Pair:
        size = utility = 0
        for n, u in weights:
            size += n
            utility += u
        return size, utility


class Group(NamedTuple):
    """The n transactions that go on with the same letters, and the ⊕ of their weights.

    As each weight is some (1, u), the ⊕ of the products is the product of the ⊕s, divided by n. So
    a group steps as one transaction does, however much the utilities in it differ.
    """

    weight: Pair
    ranks: tuple[int, ...]
    item_weights: Sequence[Pair]


Place: TypeAlias = tuple[Pair, Group, int]
"""The weight that a group has reached, the group, and the position at which it goes on."""


class Worth(NamedTuple):
    """A word's coefficient, and a ceiling on the utility of every word that begins with it."""

    weight: Pair
    ceiling: int


class Reached(NamedTuple):
    """What a word is worth, and its place in each group that holds it."""

    worth: Worth
    places: list[Place]
    promising: set[int]
    """The ranks of the letters that a high-utility word can still go on with."""


class Utilities(Realization[Reached, Worth]):
    """The state after w is the left derivative by w, less the letters that cannot reach `least`.

    A ceiling counts gains and no losses, neither of a later item nor of a whole group, since a
    longer word may avoid them. That keeps it sound when utilities are negative.
    """

    def __init__(self, rows: Sequence[Mapping[Letter, int]], least: int) -> None:
        self.semiring, self._least = _Pairs(INTEGER), least
        at_stake: defaultdict[Letter, int] = defaultdict(int)
        for row in rows:
            gains = sum([utility for utility in row.values() if utility > 0])
            for item in row:
                at_stake[item] += gains
        self.alphabet = rarest_first(at_stake)
        rank = {item: n for n, item in enumerate(self.alphabet)}
        places: list[Place] = []
        for row in rows:
            word = sorted(row, key=rank.__getitem__)
            ranks, weights = tuple(map(rank.__getitem__, word)), [(1, row[a]) for a in word]
            places.append((self.semiring.one, Group(self.semiring.one, ranks, weights), 0))
        promising = {rank[item] for item, most in at_stake.items() if most >= least}
        self._start = self._reached(places, max(at_stake.values(), default=0), promising)

    def start(self) -> Reached:
        return self._start

    def step(self, state: Reached, letter: Letter) -> Reached:
        return dict(self._derive(state)).get(letter, self._reached([], 0, set()))

    def extensions(self, node: Node[Reached, Worth]) -> Iterable[tuple[Letter, Reached]]:
        return self._derive(node.state)

    def coefficient(self, state: Reached) -> Worth:
        return state.worth

    def _derive(self, state: Reached) -> Iterator[tuple[Letter, Reached]]:
        """The derivative by each letter whose ceiling reaches `least`."""
        ceilings: defaultdict[int, int] = defaultdict(int)
        at_stake: defaultdict[int, int] = defaultdict(int)
        holders: defaultdict[int, list[Group]] = defaultdict(list)
        for group in self._groups(state):
            (_, best), ranks, item_weights = group
            for rank, (_, utility) in zip(ranks[::-1], item_weights[::-1], strict=True):
                if (ceiling := best + utility) > 0:
                    ceilings[rank] += ceiling
                if utility > 0:
                    best = ceiling
            best = max(best, 0)
            for rank in ranks:
                at_stake[rank] += best
                holders[rank].append(group)
        promising = {rank for rank, most in at_stake.items() if most >= self._least}
        for rank in sorted(rank for rank, most in ceilings.items() if most >= self._least):
            places = self._after(rank, holders[rank])
            yield self.alphabet[rank], self._reached(places, ceilings[rank], promising)

    def _after(self, rank: int, groups: list[Group]) -> list[Place]:
        """Each group's weight once it has read a letter, and where it goes on."""
        places: list[Place] = []
        times = self.semiring.times
        for group in groups:
            weight, ranks, item_weights = group
            position = ranks.index(rank)
            _, utility = times(weight, item_weights[position])
            places.append(((weight[0], utility // weight[0]), group, position + 1))
        return places

    def _groups(self, state: Reached) -> Iterator[Group]:
        """Drop the letters that promise nothing, and merge the groups that this makes alike."""
        alike: defaultdict[tuple[int, ...], list[list[Pair]]] = defaultdict(list)
        promising, total = state.promising, self.semiring.sum
        for weight, (_, ranks, item_weights), position in state.places:
            left, weights = ranks[position:], item_weights[position:]
            if not promising.issuperset(left):
                kept = [rank in promising for rank in left]
                left, weights = tuple(compress(left, kept)), [*compress(weights, kept)]
            if left:
                alike[left].append([weight, *weights])
        for ranks, members in alike.items():
            merged = members[0] if len(members) == 1 else [*map(total, zip(*members, strict=True))]
            yield Group(merged[0], ranks, merged[1:])

    def _reached(self, places: list[Place], ceiling: int, promising: set[int]) -> Reached:
        weight = self.semiring.sum([weight for weight, _, _ in places])
        return Reached(Worth(weight, ceiling), places, promising)
