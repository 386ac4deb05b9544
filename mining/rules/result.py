"""Association rules, as users see them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import Int64s, ItemsetArrays, as_tuples
from mining.options import one_of, whole_number
from mining.results.circuit.sampling import distinct_numbers
from mining.results.common import SHOWN, summary
from mining.rules.measures import MEASURES, P_VALUES, Counts, Floats
from mining.rules.splitting import Splits
from mining.rules.tree import PrefixTree
from mining.runtime.memory import Budget
from semiring.errors import import_extra
from series.words import Letter, Word

if TYPE_CHECKING:
    import pandas

RULES_AT_ONCE = 16384

BYTES_PER_ROW = 200
"""About what a rule takes as a `Rule`, or as a row of a frame."""


class Rule(NamedTuple):
    """antecedent → consequent. `count` transactions hold both sides."""

    antecedent: Word
    consequent: Word
    count: int  # type: ignore[assignment]
    confidence: float
    lift: float


class RuleArrays(NamedTuple):
    """What `Rules` holds. `counts` has the support of each node of `tree` that `splits` names."""

    items: tuple[Letter, ...]
    tree: PrefixTree
    counts: Int64s
    splits: Splits
    num_transactions: int

    def pick(self, which: Any) -> RuleArrays:
        """Some of the rules."""
        return self._replace(splits=self.splits.pick(which))

    def parts(self) -> Iterator[RuleArrays]:
        """The rules, a batch at a time."""
        starts = range(0, len(self.splits.itemsets), RULES_AT_ONCE)
        return (self.pick(slice(start, start + RULES_AT_ONCE)) for start in starts)

    def best(self, k: int | None, by: str) -> RuleArrays:
        """The k best rules by a measure, or all, in order."""
        [values] = self.measured([one_of(by, MEASURES, "a measure")])
        order = np.lexsort((-self.joint_counts(), values if by in P_VALUES else -values))
        return self.pick(order[:k])

    def joint_counts(self) -> Int64s:
        """For each rule, the transactions that hold both sides."""
        return self.counts[self.splits.itemsets]

    def measured(self, names: list[str]) -> Floats:
        """A row for each measure."""

        def measures_of(splits: Splits) -> list[Floats]:
            table = counts_of(splits, self.counts, self.num_transactions)
            return [MEASURES[name](table) for name in names]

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
            yield from map(Rule, *(column.tolist() for column in columns))


class Rules:
    """The result of `Patterns.rules`. Iterating gives each `Rule`, in the order of the itemsets.

    >>> from fiwa import Dataset, mine
    >>> R = mine(Dataset.from_words("ab ab ab a c"), min_count=1).rules(min_confidence=0.75)
    >>> R.count(), R.top(1)
    (2, [Rule(antecedent=('b',), consequent=('a',), count=3, confidence=1.0, lift=1.25)])
    >>> sorted(R.measure("conviction").tolist())
    [1.6, inf]
    """

    def __init__(self, arrays: RuleArrays) -> None:
        self._arrays = arrays

    @property
    def num_transactions(self) -> int:
        """The size of the data: what a count is a share of."""
        return self._arrays.num_transactions

    def count(self) -> int:
        """The number of rules."""
        return len(self._arrays.splits.itemsets)

    def __len__(self) -> int:
        return self.count()

    def __iter__(self) -> Iterator[Rule]:
        return self._arrays.listed()

    def measure(self, name: str) -> Floats:
        """One measure of every rule, in the order of iteration."""
        return self._arrays.measured([one_of(name, MEASURES, "a measure")])[0]  # type: ignore[no-any-return]

    def top(self, k: int, *, by: str = "confidence") -> list[Rule]:
        """The k best rules by a measure: the highest, or the lowest p-values. Counts break ties."""
        return list(self._arrays.best(whole_number(k, "k", least=0), by).listed())

    def sample(self, k: int, *, seed: int | None = None) -> list[Rule]:
        """k different rules drawn uniformly, or all in random order if there are fewer."""
        numbers = distinct_numbers(len(self), whole_number(k, "k", least=0), seed)
        return list(self._arrays.pick(np.array(numbers, np.int64)).listed())

    def to_pandas(self, *, measures: Iterable[str] | None = None) -> pandas.DataFrame:
        """A frame of the sides, `count` and some measures: by default all but the p-values."""
        pd = import_extra("pandas", "frames")
        names = measure_names(measures)
        check_rows_fit(self.count())
        frame = pd.DataFrame(self._arrays.measured(names).T, columns=names, copy=False)
        left, right = self._arrays.sides()
        first = {"antecedent": left, "consequent": right, "count": self._arrays.joint_counts()}
        return pd.concat([pd.DataFrame(first, copy=False), frame], axis=1)

    def __repr__(self) -> str:
        shown = (f"{x!r} → {y!r}" for x, y, *_ in self._arrays.pick(slice(SHOWN)).listed())
        return summary(self, len(self), "rule", "", shown)


def rule_arrays(rules: Rules) -> RuleArrays:
    """What some rules hold. A function, so that it is no part of their public interface."""
    return rules._arrays


def measure_names(measures: Iterable[str] | None) -> list[str]:
    """The measures asked for, checked; by default those that are quick."""
    if measures is None:
        return [name for name in MEASURES if name not in P_VALUES]
    single = isinstance(measures, str) or not isinstance(measures, Iterable)
    names = [one_of(name, MEASURES, "a measure") for name in ([measures] if single else measures)]
    return list(dict.fromkeys(names))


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


def check_rows_fit(number: int) -> None:
    """Refuse a frame of more rules than memory holds."""
    advice = "raise the thresholds, or iterate over the rules"
    Budget().check(number * BYTES_PER_ROW, f"a frame of {number:,} rules", advice)
