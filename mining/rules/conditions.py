"""What a user asks of rules, checked. The search and `Rules.filter` both go by it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import Int64s, ItemsetArrays, map_distinct, offsets_of
from mining.data.naming import did_you_mean
from mining.options import UNBOUNDED, Lengths, exact_share, one_of
from mining.results.origin import Spelling
from mining.rules.arrays import Basis, Rounded, RuleArrays
from mining.rules.correction import Tally
from mining.rules.measures import (
    ADJUSTED,
    MEASURES,
    P_VALUES,
    ROUNDING,
    TINY,
    Counts,
    measure_or_nan,
    sort_key,
)
from mining.rules.splitting import Mask, Splits
from series.words import Letter, Word

SIDES = ("antecedent", "consequent")
_OF_A_SIDE = ("{}", "{}_containing", "{}_excluding", "min_{}", "max_{}")
ON_SIDES = (*(form.format(side) for side in SIDES for form in _OF_A_SIDE), "consequent_column")
KEYWORDS = ("min_confidence", "min_lift", "at_least", "at_most", "alpha", *ON_SIDES, "prune")


class Asked(NamedTuple):
    """What is asked of one side. `only` is None if any item will do."""

    sizes: Lengths
    only: frozenset[Letter] | None
    containing: Word
    excluding: Word

    def allows(self, items: Word, taken: Word = ()) -> Mask:
        """For each of some items, whether this side may hold it when the other holds `taken`."""
        allowed = set(items if self.only is None else self.only).difference(self.excluding, taken)
        return np.array([item in allowed for item in items], np.bool_)

    def met_by(self, sides: ItemsetArrays, items: Word) -> Mask:
        """For each of some sides, whose codes number `items`, whether it is as asked."""

        def number_of(marked: Mask) -> Int64s:
            return np.diff(offsets_of(marked[sides.codes])[sides.offsets])

        sizes = np.diff(sides.offsets)
        met: Mask = (self.sizes.least <= sizes) & (sizes <= self.sizes.most)
        for wanted in self.containing:
            met &= number_of(np.array([item == wanted for item in items], np.bool_)) > 0
        met &= number_of(self.allows(items)) == sizes
        return met


class Bound(NamedTuple):
    """The keyword `option` asks that sign · measure ≥ sign · value."""

    option: str
    measure: str
    sign: int
    value: float | Fraction | Decimal

    def met_by(self, table: Counts, slack: float) -> Mask:
        """Which rules meet the bound, or miss it by only some share of it."""
        if self.measure in P_VALUES and 0 <= self.value < TINY:
            log = float(Decimal(self.value).ln())  # type: ignore[arg-type]
            return self.sign * sort_key(self.measure, table) >= self.sign * log
        least = self.sign * float(self.value)
        least *= 1 - math.copysign(slack, least)
        return self.sign * measure_or_nan(self.measure, table) >= least


class Conditions(NamedTuple):
    """All that a rule must meet. `named` has the keywords that were given for its sides."""

    antecedent: Asked
    consequent: Asked
    bounds: tuple[Bound, ...]
    prune: bool
    named: tuple[str, ...]
    column: frozenset[Letter]
    """The items of the table's column that the rules predict, if they predict one."""
    tally: Tally | None = None
    """With a tally, a search keeps no rule, and adds to it each one that it tries."""

    @classmethod
    def of(cls, given: Mapping[str, Any], basis: Basis, read: object) -> Conditions:
        """From some of KEYWORDS. `read` reads other data as that of the rules was read."""
        items, values = basis.kind.spelling.items, frozenset[Letter]()
        for keyword in given:
            one_of(keyword, KEYWORDS, "a condition on rules")
        left, right = (_asked(side, given, basis.kind.spelling) for side in SIDES)
        if (column := given.get("consequent_column")) is not None:
            values = _values_of(column, items)
            right = right._replace(only=values if right.only is None else values & right.only)
        elif right.only:
            values = _column_of(right.only, getattr(read, "columns", ()), items)
        named = (name for name in ON_SIDES if not _is_left_out(given.get(name)))
        bounds = tuple(_bounds(given, basis))
        return cls(left, right, bounds, bool(given.get("prune")), tuple(named), values)

    @property
    def min_confidence(self) -> Fraction:
        """The one bound that is exact, and that cuts every search short."""
        return Fraction(next((b.value for b in self.bounds if b.option == "min_confidence"), 0))

    def antecedent_limits(self, joint_counts: NDArray[Any], total: Any) -> NDArray[Any]:
        """For coefficients of whole patterns, the greatest one of an X that is confident."""
        least = self.min_confidence
        if joint_counts.dtype.kind == "f":
            stretch = (1 + ROUNDING) / float(least) if float(least) else math.inf
            with np.errstate(over="ignore"):
                limits: NDArray[Any] = joint_counts * stretch
            return limits
        if not least:
            return np.full(len(joint_counts), total, joint_counts.dtype)
        if joint_counts.dtype == object:
            return np.array([xy / least for xy in joint_counts], object)
        p, q = least.as_integer_ratio()
        return map_distinct(lambda xy: min(xy * q // p, total), joint_counts, np.int64)

    @property
    def other_bounds(self) -> list[Bound]:
        """The bounds but `min_confidence`."""
        return [bound for bound in self.bounds if bound.option != "min_confidence"]

    @property
    def needs_tables(self) -> bool:
        """Whether `within_bounds` has anything to do."""
        return bool(self.other_bounds or self.tally)

    def within_bounds(self, supports: Any, basis: Basis, splits: Splits) -> Mask:
        """Which rules meet `other_bounds`, given the coefficients of their nodes."""
        inside = np.ones(len(splits.itemsets), np.bool_)
        if self.needs_tables:
            table = basis.tables(splits, supports)
            for bound in self.other_bounds:
                inside &= bound.met_by(table, ROUNDING if isinstance(basis.total, Rounded) else 0)
            if self.tally:
                self.tally.add(table)
                inside[:] = False
        return inside

    def on_sides(self, rules: RuleArrays) -> RuleArrays:
        """Those of some rules whose sides are as asked."""
        for asked, column in ((self.antecedent, 1), (self.consequent, 2)) if self.named else ():
            items = tuple(rules.basis.kind.spelling.items_of(a)[0] for a in rules.items)
            nodes, (places,) = rules.tree.distinct(rules.splits[column])
            rules = rules.pick(asked.met_by(rules.tree.spell(nodes), items)[places])
        return rules

    def select(self, rules: RuleArrays) -> RuleArrays:
        """Those of some rules that meet the conditions."""
        rules, counts, total = self.on_sides(rules), rules.counts, rules.basis.total
        if self.min_confidence:
            x = counts[rules.splits.antecedents]
            rules = rules.pick((x > 0) & (x <= self.antecedent_limits(rules.joint_counts(), total)))
        rules = rules.pick(self.within_bounds(counts, rules.basis, rules.splits))
        return rules.pruned() if self.prune else rules


def _is_left_out(value: object) -> bool:
    return value is None or (isinstance(value, tuple) and not value)


def _bounds(given: Mapping[str, Any], basis: Basis) -> Iterator[Bound]:
    confidence = given.get("min_confidence", 0)
    if not 0 <= (share := exact_share(confidence, "min_confidence")) <= 1:
        raise FiwaError(f"min_confidence is from 0 to 1, not {confidence}: pass 0.8 for 80%")
    yield Bound("min_confidence", "confidence", 1, share)
    if (alpha := given.get("alpha")) is not None:
        if not 0 < (level := exact_share(alpha, "alpha")) <= 1:
            raise FiwaError(f"alpha is above 0 and at most 1, not {alpha}: pass 0.05 for 5%")
        yield Bound(
            "alpha", basis.measure(ADJUSTED), -1, Decimal(level.numerator) / level.denominator
        )
    for option, sign in (("min_lift", 1), ("at_least", 1), ("at_most", -1)):
        if (limits := given.get(option)) is None:
            continue
        if not isinstance(limits := {"lift": limits} if option == "min_lift" else limits, Mapping):
            raise FiwaError(f'{option} takes a dict such as {{"jaccard": 0.5}}, not {limits!r}')
        for name, bound in limits.items():
            basis.measure(one_of(name, MEASURES, f"a measure in {option}"))
            if isinstance(bound, bool) or not isinstance(bound, Real | Decimal) or bound != bound:
                raise FiwaError(f"the bound on {name} must be a number, not {bound!r}")
            yield Bound(option, name, sign, bound if isinstance(bound, Decimal) else float(bound))


def _asked(side: str, given: Mapping[str, Any], spelling: Spelling) -> Asked:
    def items(option: str) -> Word:
        """One that the data lacks is taken for a slip."""
        named, known = spelling.named(given.get(option, ())), spelling.items
        if named and (unknown := set(named).difference(known)):
            first = next(item for item in named if item in unknown)
            hint = did_you_mean(first, known)
            raise FiwaError(f"{option} names {first!r}, which is not an item of the data{hint}")
        return named

    least, most = given.get(f"min_{side}"), given.get(f"max_{side}")
    low = 1 if least is None else whole_number(least, f"min_{side}")
    high = max(low, UNBOUNDED) if most is None else whole_number(most, f"max_{side}")
    if low > high:
        raise FiwaError(f"min_{side}={least} is above max_{side}={most}, which leaves nothing")
    sizes = Lengths(min(low, UNBOUNDED), min(high, UNBOUNDED))
    only = None if given.get(side) is None else frozenset(items(side))
    return Asked(sizes, only, items(f"{side}_containing"), items(f"{side}_excluding"))


def _column_of(some: frozenset[Letter], columns: Word, items: Word) -> frozenset[Letter]:
    """All the items `column=value` of the one column of a table that has these; else none."""
    for column in columns:
        if all(isinstance(item, str) and item.startswith(f"{column}=") for item in some):
            return _values_of(column, items)
    return frozenset()


def _values_of(column: object, items: Word) -> frozenset[Letter]:
    """The items of a table's column: `column=value`, or its name alone if it holds 0 and 1."""
    texts = [item for item in items if isinstance(item, str)]
    if values := frozenset(text for text in texts if f"{text}=".startswith(f"{column}=")):
        return values
    columns = list(dict.fromkeys(text.partition("=")[0] for text in texts if "=" in text))
    listed = ", ".join(map(repr, columns[:10])) + ", …" * (len(columns) > 10)
    hint = f"the columns are {listed}" if columns else "the data was not read as a table of values"
    raise FiwaError(f"consequent_column names {column!r}, which is not a column: {hint}")
