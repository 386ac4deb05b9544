"""Rules, as users see them."""

from __future__ import annotations

import os
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from fractions import Fraction
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError, import_extra, within_memory
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import Int64s, ItemsetArrays
from mining.display.preview import ROWS, Preview, Previewed, counted, greatest
from mining.display.spelling import as_members
from mining.results.circuit.sampling import distinct_numbers
from mining.results.empty import Explained, explained, why_empty
from mining.results.result import SHOWN, summary
from mining.rules.applying import Prediction, Predictor, as_baskets, scored
from mining.rules.arrays import Rule, RuleArrays
from mining.rules.conditions import Conditions
from mining.rules.empty import why_filtered
from mining.rules.matching import Matcher
from mining.rules.measures import CORRECTED, Floats
from semiring.text.literals import shorten
from series.words import Letter, Word

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


R = TypeVar("R", bound="BaseRules")

BYTES_PER_ROW = 200
"""About what a rule takes as a row of a frame."""


class BaseRules(Explained, Previewed):
    """What the rules of itemsets and those of sequences have in common."""

    def __init__(
        self, arrays: RuleArrays, read: Callable[..., Any], column: frozenset[Letter]
    ) -> None:
        """`read` reads other data. `column` has the items of the column that the rules predict."""
        self._arrays, self._read, self._column = arrays, read, column
        self._predictor: Predictor | None = None
        self._order: str | None = None
        """If the caller chose their order, a table keeps it, and shows this measure."""

    @property
    def num_transactions(self) -> int:
        """The size of the data: what a count is a share of, unless there are weights."""
        return self._arrays.basis.num_transactions

    @property
    def num_tests(self) -> int | None:
        """The number of tests that `adjusted_p` is corrected for; None without `alpha`."""
        correction = self._arrays.basis.correction
        return None if correction is None else correction.num_tests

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
        wanted = Conditions.of(conditions, self._arrays.basis, self._read)
        kept = self._holding(wanted.select(self._arrays))
        kept._column |= wanted.column
        if self and not kept:
            return explained(kept, partial(why_filtered, self._arrays, wanted))
        return kept

    @within_memory()
    def score(self, data: Any, **reading: Any) -> Self:
        """The same rules in the same order, measured on anything that their miner takes.

        The data is read as the mined data was, and is counted without weights. Where an antecedent
        never occurs, the count is 0 and the confidence is NaN. Any `adjusted_p` is dropped.

        >>> from fiwa import mine
        >>> R = mine([["a", "b"], ["a", "b"]], min_count=2).rules(consequent="b")
        >>> R.score([["a", "b"], ["a"]])[0].confidence
        0.5
        """
        count = partial(self._count_in, self._read(data, **reading))
        rules = self._holding(scored(self._arrays, count))
        return in_order(rules, "lift") if self._order in CORRECTED else rules

    def measure(self, name: str) -> Floats:
        """One measure of every rule, in the order of iteration."""
        return self._arrays.measured([self._arrays.basis.measure(name)])[0]  # type: ignore[no-any-return]

    def top(self, k: int, *, by: str = "confidence") -> list[Rule]:
        """The k best rules by a measure: the highest, or the lowest p-values. Counts break ties."""
        return list(self._arrays.best(whole_number(k, "k", least=0), by).listed())

    def sample(self, k: int, *, seed: int | None = None) -> list[Rule]:
        """k different rules drawn uniformly, or all in random order if there are fewer."""
        numbers = distinct_numbers(len(self), whole_number(k, "k", least=0), seed)
        return list(self._arrays.pick(np.array(numbers, np.int64)).listed())

    def to_pandas(self, *, measures: Iterable[str] | None = None) -> pandas.DataFrame:
        """A frame of the sides, `count` and some measures: by default all but the p-values.

        Rules found with `alpha` also have their `adjusted_p`, and `num_tests` among the `attrs`.
        """
        pd = import_extra("pandas", "frames")
        names = self._arrays.basis.measures(measures)
        check_rows_fit(self.count())
        frame = pd.DataFrame(self._arrays.measured(names).T, columns=names, copy=False)
        left, right = self._arrays.sides()
        first = {"antecedent": left, "consequent": right, "count": self._arrays.joint_counts()}
        if isinstance(self._arrays.basis.total, Fraction):  # Parquet has no fractions.
            first["count"] = first["count"].astype(float)
        frame = pd.concat([pd.DataFrame(first, copy=False), frame], axis=1)
        if (correction := self._arrays.basis.correction) is not None:
            frame.attrs = {"correction": correction.method, "num_tests": correction.num_tests}
        return frame

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `fiwa.load` opens, in this version of fiwa and in every later one.

        It holds the rules and how their data was read, and no transactions.
        """
        from mining.rules.saved import to_draft

        to_draft(self._arrays, self._read, self._column, self._order).save(path)

    def _preview(self) -> Preview:
        if self._order is None:
            if self._arrays.basis.are_counts:  # Less than 1 is added, so it only breaks ties.
                ties = np.nan_to_num(self.measure("confidence"), copy=False) / 2
                keys = self._arrays.joint_counts() + ties
            else:
                keys = self.measure("support")
            rules = self._arrays.pick(greatest(keys))
            order = "most frequent"
        else:
            rules, order = self._arrays.pick(slice(ROWS)), "that come first"
        basis = self._arrays.basis
        usual = ["support", "confidence", "lift", *basis.significance]
        names = basis.measures([*usual, self._order or "lift"])
        sides = (map(self._text, side) for side in rules.sides())
        spelt = map(" → ".join, zip(*sides, strict=True))
        numbers = (x.tolist() for x in (rules.joint_counts(), *rules.written(names, 3)))
        rows = list(zip(*numbers, spelt, strict=True))
        header, title = ["count", *names, "rule"], counted(len(self), "rule")
        title += f", with p-values {basis.correction}" if basis.correction else ""
        return Preview(title, header, rows, len(self), order, why_empty(self))

    def __repr__(self) -> str:
        shown = (f"{x!r} → {y!r}" for x, y, *_ in self._arrays.pick(slice(SHOWN)).listed())
        return summary(self, len(self), "rule", "", shown)

    @abstractmethod
    def _count_in(self, data: Any, words: ItemsetArrays) -> tuple[Int64s, int, Word]:
        """The counts of some words in data that has been read; and its size, and its items."""

    @abstractmethod
    def _text(self, side: Word) -> str:
        """A side of a rule, for a table."""

    def _holding(self, arrays: RuleArrays) -> Self:
        """Other rules about the same items."""
        other = copy(self)
        other._arrays, other._predictor = arrays, None
        return other


class Rules(BaseRules):
    """The result of `Patterns.rules`. Iterating gives each `Rule`, in the order of the itemsets.

    A position gives one rule. A slice, a list of positions or a mask gives `Rules`.

    >>> from fiwa import Dataset, mine
    >>> R = mine(Dataset.from_words("ab ab ab a c"), min_count=1).rules(min_confidence=0.75)
    >>> R.count(), R.top(1)
    (2, [Rule(antecedent=('b',), consequent=('a',), count=3, confidence=1.0, lift=1.25)])
    >>> sorted(R.measure("conviction").tolist())
    [1.6, inf]
    """

    @within_memory()
    def predict(
        self, baskets: Any, *, k: int | None = None, by: str = "confidence", **reading: Any
    ) -> list[Prediction] | list[list[Prediction]]:
        """What to recommend for a basket: [(item, the best rule for it)], best first.

        A rule applies if the basket holds its antecedent, and offers the items of its consequent
        that the basket lacks. Items that no rule has are ignored, and so is a basket's own value
        in the column to be predicted: the `consequent_column`, or the one column of a table whose
        values `consequent` names.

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
        items = self._arrays.basis.kind.spelling.items
        dataset, is_one = as_baskets(baskets, items, self._read, reading)
        answers = predictor.predict(dataset, most, self._column)
        return answers[0] if is_one else answers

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

    def _count_in(self, data: Any, words: ItemsetArrays) -> tuple[Int64s, int, Word]:
        return Matcher(words).counts(data.to_arrays()), len(data), data.items

    def _text(self, side: Word) -> str:
        return f"{{{shorten(as_members(side), 76)}}}"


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


def rule_arrays(rules: BaseRules) -> RuleArrays:
    """What some rules hold. A function, so that it is no part of their public interface."""
    return rules._arrays


def check_rows_fit(number: int) -> None:
    """Refuse a frame of more rules than memory holds."""
    advice = "raise the thresholds, or iterate over the rules"
    Budget().check(number * BYTES_PER_ROW, f"a frame of {number:,} rules", advice)
