"""Association rules, as users see them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError, import_extra, within_memory
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.data.dataset import Dataset, as_dataset
from mining.display.preview import ROWS, Preview, Previewed, counted, greatest
from mining.display.spelling import as_members
from mining.options import one_of
from mining.results.circuit.sampling import distinct_numbers
from mining.results.empty import Explained, explained, why_empty
from mining.results.result import SHOWN, summary
from mining.rules.applying import Prediction, Predictor, as_baskets, scored
from mining.rules.arrays import Rule, RuleArrays
from mining.rules.conditions import Conditions
from mining.rules.empty import why_filtered
from mining.rules.measures import MEASURES, P_VALUES, Floats
from semiring.text.literals import shorten
from series.words import Letter

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

R = TypeVar("R", bound="Rules")

BYTES_PER_ROW = 200
"""About what a rule takes as a row of a frame."""


class Rules(Explained, Previewed):
    """The result of `Patterns.rules`. Iterating gives each `Rule`, in the order of the itemsets.

    A position gives one rule. A slice, a list of positions or a mask gives `Rules`.

    >>> from fiwa import Dataset, mine
    >>> R = mine(Dataset.from_words("ab ab ab a c"), min_count=1).rules(min_confidence=0.75)
    >>> R.count(), R.top(1)
    (2, [Rule(antecedent=('b',), consequent=('a',), count=3, confidence=1.0, lift=1.25)])
    >>> sorted(R.measure("conviction").tolist())
    [1.6, inf]
    """

    def __init__(
        self,
        arrays: RuleArrays,
        data_items: tuple[Letter, ...] = (),
        read: Callable[..., Dataset] = as_dataset,
    ) -> None:
        """The data may have had more items than the rules have. `read` reads other data."""
        self._arrays, self._data_items, self._read = arrays, data_items or arrays.items, read
        self._predictor: Predictor | None = None
        self._order: str | None = None
        """If the caller chose their order, a table keeps it, and shows this measure."""

    @property
    def num_transactions(self) -> int:
        """The size of the data: what a count is a share of."""
        return self._arrays.num_transactions

    def count(self) -> int:
        """The number of rules."""
        return self._arrays.size

    def __len__(self) -> int:
        return self.count()

    def __iter__(self) -> Iterator[Rule]:
        return self._arrays.listed()

    @overload
    def __getitem__(self, which: slice | list[Any] | NDArray[Any]) -> Self: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, which: SupportsIndex) -> Rule: ...
    def __getitem__(self, which: Any) -> Rule | Self:
        if isinstance(which, slice):
            return self._holding(self._arrays.pick(which))
        if isinstance(which, Integral):
            return next(self._arrays.pick(_positions([int(which)], len(self))).listed())
        picked = self._holding(self._arrays.pick(chosen := _positions(which, len(self))))
        return picked if chosen.dtype == bool else in_order(picked, self._order or "lift")

    def sort(self, by: str = "confidence") -> Self:
        """The same rules in the order of `top`, best first. These stay as they are."""
        return in_order(self._holding(self._arrays.best(None, by)), by)

    def filter(self, **conditions: Any) -> Self:
        """The rules that meet some conditions of `Patterns.rules`, in the same order.

        >>> from fiwa import Dataset, mine
        >>> R = mine(Dataset.from_words("ab ab ab a c"), min_count=1).rules(min_confidence=0.5)
        >>> R.filter(consequent="b", min_lift=1.2)[0].support
        0.6
        """
        wanted = Conditions.of(conditions, self._data_items)
        kept = self._holding(wanted.select(self._arrays))
        if self and not kept:
            return explained(kept, partial(why_filtered, self._arrays, wanted))
        return kept

    @within_memory()
    def predict(
        self, baskets: Any, *, k: int | None = None, by: str = "confidence", **reading: Any
    ) -> list[Prediction] | list[list[Prediction]]:
        """What to recommend for a basket: [(item, the best rule for it)], best first.

        A rule applies if the basket holds its antecedent, and offers the items of its consequent
        that the basket lacks. Items that no rule has are ignored.

        Args:
            baskets: One basket. Or many, as anything that `read` takes, for a list of answers.
            k: The most items for a basket; by default all.
            by: The measure that ranks the rules, as in `top`.
            reading: The options of `read`.

        >>> from fiwa import Dataset, mine
        >>> R = mine(Dataset.from_words("ac ac bc bc"), min_count=2).rules(min_confidence=1)
        >>> [(item, rule.antecedent) for item, rule in R.predict(["a", "z"])]
        [('c', ('a',))]
        """
        most = len(self._arrays.items) if k is None else whole_number(k, "k", least=0)
        if (predictor := self._predictor) is None or predictor.by != by:
            predictor = self._predictor = Predictor(self._arrays, by)
        dataset, is_one = as_baskets(baskets, self._data_items, self._read, reading)
        answers = predictor.predict(dataset, most)
        return answers[0] if is_one else answers

    @within_memory()
    def score(self, data: Any, **reading: Any) -> Self:
        """The same rules in the same order, measured on anything that `read` takes.

        Where an antecedent never occurs, the count is 0 and the confidence is NaN.

        >>> from fiwa import mine
        >>> R = mine([["a", "b"], ["a", "b"]], min_count=2).rules(consequent="b")
        >>> R.score([["a", "b"], ["a"]])[0].confidence
        0.5
        """
        return self._holding(scored(self._arrays, self._read(data, **reading)))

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

    def plot(self, kind: str = "scatter", *, by: str = "lift", k: int | None = None) -> Figure:
        """A matplotlib figure, whose title says what it leaves out. It needs the `draw` extra.

        Args:
            kind: "scatter" for confidence against support, "matrix" for antecedents against
                consequents, or "network" for items joined by rules.
            by: The measure that colours the rules, and ranks them where not all fit.
            k: The most rules, or for a matrix the most rows and columns. By default as many
                as stay readable.
        """
        from mining.rules.plots.kinds import plot

        return plot(self._arrays, kind, by, k, why_empty(self))

    def _preview(self) -> Preview:
        if self._order is None:
            ties = np.nan_to_num(self.measure("confidence"), copy=False) / 2
            rules = self._arrays.pick(greatest(self._arrays.joint_counts() + ties))
            order = "most frequent"
        else:
            rules, order = self._arrays.pick(slice(ROWS)), "that come first"
        names = list(dict.fromkeys(["support", "confidence", "lift", self._order or "lift"]))
        sides = ([f"{{{shorten(as_members(x), 76)}}}" for x in side] for side in rules.sides())
        spelt = map(" → ".join, zip(*sides, strict=True))
        numbers = rules.joint_counts().tolist(), *rules.measured(names).tolist()
        rows = list(zip(*numbers, spelt, strict=True))
        header, title = ["count", *names, "rule"], counted(len(self), "rule")
        return Preview(title, header, rows, len(self), order, why_empty(self))

    def __repr__(self) -> str:
        shown = (f"{x!r} → {y!r}" for x, y, *_ in self._arrays.pick(slice(SHOWN)).listed())
        return summary(self, len(self), "rule", "", shown)

    def _holding(self, arrays: RuleArrays) -> Self:
        """Other rules about the same items."""
        other = copy(self)
        other._arrays, other._predictor = arrays, None
        return other


class _NoSuchRule(FiwaError, IndexError):
    """A position past either end."""


def _positions(which: Any, size: int) -> NDArray[Any]:
    """Positions among so many rules, or a mask of them, checked."""
    given = np.asarray(which)
    if given.ndim != 1 or (given.size and given.dtype.kind not in "biu"):
        raise FiwaError(
            f"rules take a position, a slice, a list of positions or a mask, not {which!r:.60}: "
            'for a column of numbers, use measure("lift")'
        )
    if given.dtype.kind == "b":
        if len(given) != size:
            raise _NoSuchRule(f"a mask of {len(given):,} does not fit {size:,} rules")
        return given
    if len(outside := given[(given < -size) | (given >= size)]):
        raise _NoSuchRule(f"there is no position {outside[0]} among {size:,} rules")
    return given.astype(np.int64)


def in_order(rules: R, by: str) -> R:
    """Rules that have just been put in order, by a measure."""
    rules._order = by
    return rules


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


def check_rows_fit(number: int) -> None:
    """Refuse a frame of more rules than memory holds."""
    advice = "raise the thresholds, or iterate over the rules"
    Budget().check(number * BYTES_PER_ROW, f"a frame of {number:,} rules", advice)
