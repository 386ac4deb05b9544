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


class Rules:
    """The result of `Patterns.rules`. Iterating gives each `Rule`, in the order of the itemsets.

    >>> from fiwa import Dataset, mine
    >>> R = mine(Dataset.from_words("ab ab ab a c"), min_count=1).rules(min_confidence=0.75)
    >>> R.count(), R.top(1)
    (2, [Rule(antecedent=('b',), consequent=('a',), count=3, confidence=1.0, lift=1.25)])
    >>> sorted(R.measure("conviction").tolist())
    [1.6, inf]
    """

    def __init__(
        self, items: tuple[Letter, ...], tree: PrefixTree, counts: Int64s, splits: Splits, size: int
    ) -> None:
        # `counts` has the support of each node that `splits` names, among `size` transactions.
        self._items, self._tree, self._counts = items, tree, counts
        self._splits, self._size = splits, size

    @property
    def num_transactions(self) -> int:
        """The size of the data: what a count is a share of."""
        return self._size

    def count(self) -> int:
        """The number of rules."""
        return len(self._splits.itemsets)

    def __len__(self) -> int:
        return self.count()

    def __iter__(self) -> Iterator[Rule]:
        for part in self._parts():
            sides = side_columns(self._tree, part._splits, self._tuples)
            numbers = part._joint_counts(), *part._measured(["confidence", "lift"])
            yield from map(Rule, *(column.tolist() for column in (*sides, *numbers)))

    def measure(self, name: str) -> Floats:
        """One measure of every rule, in the order of iteration."""
        return self._measured([one_of(name, MEASURES, "a measure")])[0]  # type: ignore[no-any-return]

    def top(self, k: int, *, by: str = "confidence") -> list[Rule]:
        """The k best rules by a measure: the highest, or the lowest p-values. Counts break ties."""
        return list(self._best(whole_number(k, "k", least=0), by))

    def sample(self, k: int, *, seed: int | None = None) -> list[Rule]:
        """k different rules drawn uniformly, or all in random order if there are fewer."""
        numbers = distinct_numbers(len(self), whole_number(k, "k", least=0), seed)
        return list(self._pick(np.array(numbers, np.int64)))

    def to_pandas(self, *, measures: Iterable[str] | None = None) -> pandas.DataFrame:
        """A frame of the sides, `count` and some measures: by default all but the p-values."""
        pd = import_extra("pandas", "frames")
        names = measure_names(measures)
        check_rows_fit(self.count())
        frame = pd.DataFrame(self._measured(names).T, columns=names, copy=False)
        left, right = side_columns(self._tree, self._splits, self._tuples)
        first = {"antecedent": left, "consequent": right, "count": self._joint_counts()}
        return pd.concat([pd.DataFrame(first, copy=False), frame], axis=1)

    def __repr__(self) -> str:
        shown = (f"{x!r} → {y!r}" for x, y, *_ in self._pick(slice(SHOWN)))
        return summary(self, len(self), "rule", "", shown)

    def _pick(self, which: Any) -> Rules:
        return Rules(self._items, self._tree, self._counts, self._splits.pick(which), self._size)

    def _parts(self) -> Iterator[Rules]:
        return (self._pick(slice(n, n + RULES_AT_ONCE)) for n in range(0, len(self), RULES_AT_ONCE))

    def _best(self, k: int | None, by: str) -> Rules:
        values = self.measure(by) * (1 if by in P_VALUES else -1)
        return self._pick(np.lexsort((-self._joint_counts(), values))[:k])

    def _joint_counts(self) -> Int64s:
        return self._counts[self._splits.itemsets]

    def _measured(self, names: list[str]) -> Floats:
        def measures_of(splits: Splits) -> list[Floats]:
            table = counts_of(splits, self._counts, self._size)
            return [MEASURES[name](table) for name in names]

        return measure_columns(self._splits, len(names), measures_of)

    def _tuples(self, itemsets: ItemsetArrays) -> list[Word]:
        return as_tuples(itemsets._replace(items=self._items))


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
