"""From Patterns and a user's conditions to Rules."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from itertools import compress
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mining.data.arrays import Int64s, ItemsetArrays, map_distinct
from mining.data.naming import did_you_mean, items_named
from mining.options import UNBOUNDED, Lengths, Share, exact_share, one_of, whole_number
from mining.results.common import Results, as_arrays, contents, how_many
from mining.rules.lookup import Coefficients
from mining.rules.measures import MEASURES
from mining.rules.redundancy import not_redundant
from mining.rules.result import RuleArrays, Rules, counts_of
from mining.rules.splitting import ADVICE, Mask, Side, Splits, Splitter
from mining.rules.tree import BYTES_PER_NODE, PrefixTree, Supports
from mining.runtime.memory import Budget
from semiring.errors import FiwaError, within_memory
from series.words import Letter, Word


class Asked(NamedTuple):
    """What a user asks of the side called `name`, unchecked."""

    name: str
    only: Iterable[Letter] | None
    containing: Iterable[Letter]
    excluding: Iterable[Letter]
    least: int | None
    most: int | None


class Bound(NamedTuple):
    """It asks that sign · measure ≥ sign · value."""

    measure: str
    sign: int
    value: float


@within_memory()
def find_rules(
    patterns: Results[Any],
    antecedent: Asked,
    consequent: Asked,
    min_confidence: Share,
    bounds: list[Bound],
    budget: Budget,
    *,
    prune: bool,
) -> Rules:
    """The work of `Patterns.rules`."""
    if contents(patterns).origin.all_frequent is None:
        raise FiwaError(
            "rules need supports, and the boolean realization only tells whether an itemset "
            "occurs: mine with another algorithm"
        )
    size = patterns.num_transactions
    most_for = _antecedent_limit(min_confidence, size)
    in_left = _items(patterns, antecedent.containing, "antecedent_containing")
    in_right = _items(patterns, consequent.containing, "consequent_containing")
    left = Side(_sizes(antecedent), _allowed(patterns, antecedent, in_right))
    right = Side(_sizes(consequent), _allowed(patterns, consequent, in_left))
    itemsets = _itemsets_to_split(patterns, left, right, in_left + in_right, budget)
    tree = PrefixTree(len(itemsets.items))
    nodes = tree.nodes(itemsets)
    supports = Supports(tree, nodes, itemsets.counts, _subset_counts(patterns, itemsets))
    limits = np.zeros(len(tree), np.int64)
    limits[nodes] = most_for(itemsets.counts)

    def confident(wholes: Int64s, antecedents: Int64s) -> Mask:
        return supports[antecedents] <= limits[wholes]

    def within_bounds(splits: Splits) -> Mask:
        table, inside = counts_of(splits, supports, size), np.ones(len(splits.itemsets), np.bool_)
        for name, sign, bound in bounds:
            inside &= sign * MEASURES[name](table) >= sign * bound
        return inside

    splitter = Splitter(tree, left, right, confident, within_bounds if bounds else None, budget)
    splits = splitter.split(itemsets, nodes)
    supports.complete(splits.consequents)
    if prune:
        splits = splits.pick(not_redundant(tree, supports.known, splits))
    return Rules(RuleArrays(itemsets.items, tree, supports.known, splits, size))


def _antecedent_limit(min_confidence: Share, size: int) -> Callable[[Int64s], Int64s]:
    """For counts of X ∪ Y, the greatest count of X that is confident, in unbounded integers."""
    share = exact_share(min_confidence, "min_confidence")
    if not 0 <= share <= 1:
        raise FiwaError(f"min_confidence is from 0 to 1, not {min_confidence}: pass 0.8 for 80%")
    p, q = share.as_integer_ratio()
    return partial(map_distinct, lambda xy: min(xy * q // p, size) if p else size, dtype=np.int64)


def measure_bounds(
    at_least: Mapping[str, float] | None,
    at_most: Mapping[str, float] | None,
    min_lift: float | None,
) -> list[Bound]:
    """The bounds that three options set, checked."""
    lift = None if min_lift is None else {"lift": min_lift}
    bounds: list[Bound] = []
    for option, sign, given in (("at_least", 1, at_least), ("at_most", -1, at_most), ("", 1, lift)):
        if given is not None and not isinstance(given, Mapping):
            raise FiwaError(f'{option} takes a dict such as {{"jaccard": 0.5}}, not {given!r}')
        for name, bound in (given or {}).items():
            one_of(name, MEASURES, f"a measure in {option}")
            if isinstance(bound, bool) or not isinstance(bound, Real) or math.isnan(bound):
                raise FiwaError(f"the bound on {name} must be a number, not {bound!r}")
            bounds.append(Bound(name, sign, float(bound)))
    return bounds


def _sizes(asked: Asked) -> Lengths:
    side, least, most = asked.name, asked.least, asked.most
    low = 1 if least is None else whole_number(least, f"min_{side}")
    high = max(low, UNBOUNDED) if most is None else whole_number(most, f"max_{side}")
    if low > high:
        raise FiwaError(f"min_{side}={least} is above max_{side}={most}, which leaves nothing")
    return Lengths(min(low, UNBOUNDED), min(high, UNBOUNDED))


def _items(patterns: Results[Any], given: Iterable[Letter], option: str) -> Word:
    """The items that an option names. One that the data lacks is taken for a slip."""
    known = contents(patterns).origin.items
    items = items_named(given, known)
    if items and (unknown := set(items).difference(known)):
        first = next(item for item in items if item in unknown)
        hint = did_you_mean(first, known)
        raise FiwaError(f"{option} names {first!r}, which is not an item of the data{hint}")
    return items


def _allowed(patterns: Results[Any], asked: Asked, on_other_side: Word) -> Mask:
    side, only, items = asked.name, asked.only, contents(patterns).items
    allowed = set(items if only is None else _items(patterns, only, side))
    allowed.difference_update(_items(patterns, asked.excluding, f"{side}_excluding"), on_other_side)
    return np.array([item in allowed for item in items], np.bool_)


def _itemsets_to_split(
    patterns: Results[Any], left: Side, right: Side, required: Word, budget: Budget
) -> ItemsetArrays:
    """The conditions are applied to the circuit first, which may hold too many itemsets to list."""
    unusable = list(compress(contents(patterns).items, ~left.allows & ~right.allows))
    longest = left.sizes.most + right.sizes.most
    usable = patterns.filter(max_len=longest, containing=required, excluding=unusable)
    job = f"splitting {how_many(usable.count())} itemsets"
    budget.check(usable.count() * BYTES_PER_NODE, job, ADVICE)
    return as_arrays(usable)


def _subset_counts(
    patterns: Results[Any], split: ItemsetArrays
) -> Callable[[ItemsetArrays], Int64s]:
    """Counts the proper subsets of the itemsets to split. It mines again if it must, and once."""

    @cache
    def source() -> Coefficients:
        held = contents(patterns)
        if held.origin.all_frequent is not None and not held.whole:
            held = contents(held.origin.all_frequent(int(np.diff(split.offsets).max()) - 1))
        return Coefficients(held.circuit, held.items, split.items)

    return lambda subsets: source()(subsets)
