"""The k best rules of a search, which holds about 2k of them at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mining.data.arrays import Int64s
from mining.rules.arrays import Basis
from mining.rules.measures import Floats, sort_key
from mining.rules.splitting import Mask, Splits
from mining.rules.supports import Supports

GENERAL_FIRST = (
    "support",
    "confidence",
    "lift",
    "conviction",
    "jaccard",
    "certainty",
    "kulczynski",
)
"""By these measures a redundant rule is no better than the rule that makes it so."""

FALLING = (*GENERAL_FIRST, "leverage")
"""For a given itemset, these measures never rise with the count of either side."""


class Ranking(NamedTuple):
    """The k rules with the greatest sign · measure."""

    k: int
    measure: str
    sign: int


class Best:
    """The best rules so far. A tie goes to the itemset whose node has the lower of `places`."""

    def __init__(self, ranking: Ranking, places: Int64s, supports: Supports, basis: Basis) -> None:
        self._ranking, self._places, self._supports = ranking, places, supports
        self._basis = basis
        self._pieces, self._values = [Splits(*np.empty((3, 0), np.int64))], [np.empty(0)]
        self._last = -np.inf, len(places)
        """The value and the place that a rule has to beat."""
        self.held = 0

    def within_reach(self, itemsets: Int64s, antecedents: Int64s) -> Mask:
        """Whether a rule with this antecedent, or a part of it, could be among the best.

        At best its consequent occurs only where the whole itemset does.
        """
        if self._ranking.sign < 0 or self._ranking.measure not in FALLING:
            return np.ones(len(itemsets), np.bool_)
        return self._beat(self._measured(Splits(itemsets, antecedents, itemsets)), itemsets)

    def offer(self, rules: Splits) -> None:
        """Keep those of some rules that may be among the best."""
        values = self._measured(rules)
        better = np.flatnonzero(self._beat(values, rules.itemsets))
        self._pieces.append(rules.pick(better))
        self._values.append(values[better])
        self.held += len(better)
        if self.held >= 2 * self._ranking.k:
            self.ranked()

    def ranked(self) -> Splits:
        """The best, in order. The others are let go."""
        rules = Splits(*map(np.concatenate, zip(*self._pieces, strict=True)))
        values, places = np.concatenate(self._values), self._places[rules.itemsets]
        order = np.lexsort((places, -values))[: self._ranking.k]
        self._pieces, self._values, self.held = [rules.pick(order)], [values[order]], len(order)
        if self.held == self._ranking.k:
            self._last = values[order[-1]], places[order[-1]]
        return self._pieces[0]

    def _measured(self, rules: Splits) -> Floats:
        _, measure, sign = self._ranking
        return sign * sort_key(measure, self._basis.tables(rules, self._supports))

    def _beat(self, values: Floats, itemsets: Int64s) -> Mask:
        value, place = self._last
        beats: Mask = (values > value) | ((values == value) & (self._places[itemsets] < place))
        return beats
