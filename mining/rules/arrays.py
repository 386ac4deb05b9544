"""Rules in arrays, and one rule as a tuple."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s, ItemsetArrays, as_tuples, map_distinct
from mining.data.prefix_tree import PrefixTree
from mining.options import one_of
from mining.results.origin import Spelling
from mining.rules.correction import Correction
from mining.rules.measures import (
    ADJUSTED,
    CHANCES,
    CORRECTED,
    MEASURES,
    P_VALUES,
    ROUNDING,
    TESTS,
    TINY,
    Counts,
    Floats,
    from_log,
    measure_or_nan,
    sign_of,
    sort_key,
)
from mining.rules.redundancy import not_redundant
from mining.rules.splitting import Mask, Splits
from series.words import Letter, Word

RULES_AT_ONCE = 16384

NEEDS_COUNTS = "a statistical test needs numbers of transactions"


class _Fields(NamedTuple):
    antecedent: Word
    consequent: Word
    count: int  # type: ignore[assignment]
    confidence: float
    lift: float


class Rule(_Fields):
    """antecedent → consequent. `count` transactions hold both sides, or else that is their weight.

    It unpacks and compares as the tuple (antecedent, consequent, count, confidence, lift).
    """

    _total: float = math.nan

    @property
    def support(self) -> float:
        """`count` as a share of the whole data's. NaN for a rule that was made by hand."""
        return float(self.count / self._total)

    def _replace(self, **fields: Any) -> Rule:
        rule = super()._replace(**fields)
        rule._total = self._total
        return rule


class RuleKind:
    """What depends on the kind of pattern that rules are cut from. This class is for itemsets."""

    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling

    def patterns(self, words: ItemsetArrays) -> list[Word]:
        """The sides that some words spell."""
        return as_tuples(words)

    def refusal(self, measure: str) -> str:
        """Why these rules do not have a measure; "" if they do."""
        return ""

    def not_redundant(self, rules: RuleArrays) -> Mask:
        """Which rules are more confident than each of the rules that generalise them."""
        return not_redundant(rules.tree, rules.counts, rules.splits)


class Rounded(float):
    """A total of floats. The coefficients that go with it have rounding errors."""


class Basis(NamedTuple):
    """What some rules are measured against."""

    kind: RuleKind
    num_transactions: int
    total: Any
    """The coefficient of the empty pattern, of which a support is a share."""
    are_counts: bool = True
    """Whether the coefficients are numbers of transactions, or of copies of them."""
    correction: Correction | None = None
    """For rules that were found with alpha, how their p-values are adjusted."""

    def tables(self, splits: Splits, supports: Any) -> Counts:
        """The 2×2 tables of some rules, from something that gives the coefficients of nodes."""
        tables = counts_of(splits, supports, self.total)
        return tables._replace(adjust=self.correction.adjust) if self.correction else tables

    def refusal(self, measure: str) -> str:
        """Why the rules do not have a measure; "" if they do."""
        if measure in TESTS and not self.are_counts:
            return f"{measure} is not a measure of rules with these weights: {NEEDS_COUNTS}"
        if measure in CORRECTED and self.correction is None:
            return (
                f"these rules have no {measure}, which depends on all the rules that were tried on "
                "their data: pass alpha when the rules are found"
            )
        return self.kind.refusal(measure)

    def measure(self, name: str) -> str:
        """The name of a measure, checked."""
        if refusal := self.refusal(one_of(name, MEASURES, "a measure")):
            raise FiwaError(refusal)
        return name

    @property
    def significance(self) -> list[str]:
        """What every table of the rules adds to its measures: the adjusted p-value, if any."""
        return [] if self.correction is None else [ADJUSTED]

    def measures(self, names: Iterable[str] | None) -> list[str]:
        """Some names of measures, checked; by default the quick ones, and any adjusted p-value."""
        if names is None:
            quick = [name for name in MEASURES if name not in CHANCES and not self.refusal(name)]
            return quick + self.significance
        listed: Any = (
            [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
        )
        return list(dict.fromkeys(map(self.measure, listed)))


class RuleArrays(NamedTuple):
    """What rules hold. `counts` has the coefficient of each node of `tree` that `splits` names.

    The tree's codes number `items`, which are letters. The coefficients are machine integers,
    floats, or else Python's integers and fractions.
    """

    items: tuple[Letter, ...]
    tree: PrefixTree
    counts: NDArray[Any]
    splits: Splits
    basis: Basis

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
        [keys] = self.measured([self.basis.measure(by)], sort_key)
        order = np.lexsort((-self.joint_counts(), -(sign or sign_of(by)) * keys))
        return self.pick(order[:k])

    def pruned(self) -> RuleArrays:
        """The rules that are not redundant."""
        return self.pick(self.basis.kind.not_redundant(self))

    def joint_counts(self) -> NDArray[Any]:
        """For each rule, the coefficient of the whole pattern."""
        return self.counts[self.splits.itemsets]

    def measured(
        self, names: list[str], measure: Callable[[str, Counts], Floats] = measure_or_nan
    ) -> Floats:
        """A row for each measure."""

        def measures_of(splits: Splits) -> list[Floats]:
            table = self.basis.tables(splits, self.counts)
            return [measure(name, table) for name in names]

        return measure_columns(self.splits, len(names), measures_of)

    def written(self, names: list[str], digits: int) -> list[NDArray[Any]]:
        """`measured`, where a p-value that is too small for a float is a Decimal of some digits."""
        columns: list[NDArray[Any]] = list(self.measured(names))
        for n, name in enumerate(names):
            if name in P_VALUES and (tiny := columns[n] < TINY).any():
                [logs] = self.pick(tiny).measured([name], sort_key)
                columns[n] = columns[n].astype(object)
                columns[n][tiny] = map_distinct(partial(from_log, digits=digits), logs, object)
        return columns

    def words(self, nodes: Int64s) -> ItemsetArrays:
        """The words of some nodes."""
        return self.tree.spell(nodes)._replace(items=self.items)

    def sides(self) -> tuple[NDArray[np.object_], NDArray[np.object_]]:
        """The antecedents and the consequents, as tuples."""
        patterns = self.basis.kind.patterns
        return side_columns(
            self.tree, self.splits, lambda x: patterns(x._replace(items=self.items))
        )

    def listed(self) -> Iterator[Rule]:
        """Each rule."""
        total = self.basis.total
        for part in self.parts():
            columns = *part.sides(), part.joint_counts(), *part.measured(["confidence", "lift"])
            for rule in map(Rule, *(column.tolist() for column in columns)):
                rule._total = total
                yield rule


def counts_of(splits: Splits, supports: Any, total: Any) -> Counts:
    """The 2×2 tables of some rules, from something that gives the coefficients of nodes."""
    columns = [supports[nodes] for nodes in splits]
    if columns[0].dtype == object:
        tables = [_whole(*cells, total) for cells in zip(*columns, strict=True)]
        xy, x, y, totals = np.array(tables, np.float64).reshape(-1, 4).T
        return Counts(xy, x, y, totals)
    xy, x, y = (column.astype(np.float64, copy=False) for column in columns)
    if isinstance(total, Rounded):
        # A power of two scales exactly, and keeps the products of tiny or vast weights in range.
        n, exponent = math.frexp(total)
        xy, x, y = (_capped(np.ldexp(column, -exponent), n) for column in (xy, x, y))
        return Counts(_capped(_capped(xy, y), x), x, y, n)
    return Counts(xy, x, y, float(total))


def _capped(part: Floats, whole: Floats | float) -> Floats:
    """A part that only rounding tells from its whole is that whole."""
    return np.where(part >= whole * (1 - ROUNDING), whole, part)


def _whole(*cells: Fraction) -> list[float]:
    """Exact numbers as floats in the same ratios: whole ones, unless those would be too large."""
    scale = math.lcm(*(cell.denominator for cell in cells))
    unit = 2 ** max((cells[-1] * scale).numerator.bit_length() - 64, 0)
    return [float(cell * scale / unit) for cell in cells]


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
