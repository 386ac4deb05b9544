"""Rules in arrays, and one rule as a tuple."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s, ItemsetArrays, as_tuples
from mining.data.prefix_tree import PrefixTree
from mining.options import one_of
from mining.rules.measures import MEASURES, Counts, Floats, measure_or_nan, sign_of
from mining.rules.splitting import Splits
from series.words import Letter, Word

RULES_AT_ONCE = 16384


class _Fields(NamedTuple):
    antecedent: Word
    consequent: Word
    count: int  # type: ignore[assignment]
    confidence: float
    lift: float


class Rule(_Fields):
    """antecedent → consequent. `count` transactions hold both sides.

    It unpacks and compares as the tuple (antecedent, consequent, count, confidence, lift).
    """

    _num_transactions: float = math.nan

    @property
    def support(self) -> float:
        """`count` as a share of the transactions. NaN for a rule that was made by hand."""
        return self.count / self._num_transactions

    def _replace(self, **fields: Any) -> Rule:
        rule = super()._replace(**fields)
        rule._num_transactions = self._num_transactions
        return rule


class RuleArrays(NamedTuple):
    """What `Rules` holds. `counts` has the support of each node of `tree` that `splits` names."""

    items: tuple[Letter, ...]
    tree: PrefixTree
    counts: Int64s
    splits: Splits
    num_transactions: int

    @property
    def size(self) -> int:
        """The number of rules."""
        return len(self.splits.itemsets)

    def pick(self, which: Any) -> RuleArrays:
        """Some of the rules."""
        return self._replace(splits=self.splits.pick(which))

    def parts(self) -> Iterator[RuleArrays]:
        """The rules, a batch at a time."""
        starts = range(0, self.size, RULES_AT_ONCE)
        return (self.pick(slice(start, start + RULES_AT_ONCE)) for start in starts)

    def best(self, k: int | None, by: str, sign: int | None = None) -> RuleArrays:
        """The k best rules by a measure, or all, in order. With a `sign` of −1, less is better."""
        [values] = self.measured([one_of(by, MEASURES, "a measure")])
        order = np.lexsort((-self.joint_counts(), -(sign or sign_of(by)) * values))
        return self.pick(order[:k])

    def joint_counts(self) -> Int64s:
        """For each rule, the transactions that hold both sides."""
        return self.counts[self.splits.itemsets]

    def measured(self, names: list[str]) -> Floats:
        """A row for each measure."""

        def measures_of(splits: Splits) -> list[Floats]:
            table = counts_of(splits, self.counts, self.num_transactions)
            return [measure_or_nan(name, table) for name in names]

        return measure_columns(self.splits, len(names), measures_of)

    def sides(self) -> tuple[NDArray[np.object_], NDArray[np.object_]]:
        """The antecedents and the consequents, as tuples."""
        return side_columns(
            self.tree, self.splits, lambda x: as_tuples(x._replace(items=self.items))
        )

    def listed(self) -> Iterator[Rule]:
        """Each rule."""
        for part in self.parts():
            columns = *part.sides(), part.joint_counts(), *part.measured(["confidence", "lift"])
            for rule in map(Rule, *(column.tolist() for column in columns)):
                rule._num_transactions = self.num_transactions
                yield rule


def counts_of(splits: Splits, supports: Any, size: float) -> Counts:
    """The 2×2 tables of some rules, from something that gives the supports of nodes."""
    xy, x, y = (supports[nodes].astype(np.float64, copy=False) for nodes in splits)
    return Counts(xy, x, y, float(size))


def measure_columns(
    splits: Splits, width: int, measures_of: Callable[[Splits], list[Floats]]
) -> Floats:
    """A row of floats for each measure, worked out in parts that stay in the cache."""
    columns = np.empty((width, len(splits.itemsets)))
    for start in range(0, len(splits.itemsets), RULES_AT_ONCE):
        part = slice(start, start + RULES_AT_ONCE)
        for column, values in zip(columns, measures_of(splits.pick(part)), strict=True):
            column[part] = values
    return columns


def side_columns(
    tree: PrefixTree, splits: Splits, make: Callable[[ItemsetArrays], list[Any]]
) -> tuple[NDArray[np.object_], NDArray[np.object_]]:
    """The antecedents and consequents as objects, each distinct itemset made once."""
    nodes, (left, right) = tree.distinct(splits.antecedents, splits.consequents)
    made = np.fromiter(make(tree.spell(nodes)), object, len(nodes))
    return made[left], made[right]
