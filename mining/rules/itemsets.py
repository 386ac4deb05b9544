"""The search for the rules of itemsets."""

from __future__ import annotations

from functools import cache, partial
from itertools import compress
from typing import Any

import numpy as np

from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s, ItemsetArrays, take_rows
from mining.data.prefix_tree import PrefixTree
from mining.display.preview import how_many
from mining.results.result import Result, contents
from mining.rules.arrays import RuleArrays
from mining.rules.best import GENERAL_FIRST, Best, Ranking
from mining.rules.conditions import Conditions
from mining.rules.lookup import Coefficients
from mining.rules.series import LookUp, Series
from mining.rules.splitting import ADVICE, Mask, Side, Splitter
from mining.rules.supports import BYTES_PER_NODE, Supports
from series.words import Word


def split_itemsets(
    series: Series,
    budget: Budget,
    patterns: Result[Any, Any],
    wanted: Conditions,
    top: Ranking | None,
) -> RuleArrays:
    """A `Search`. With `prune`, it takes more and more of the best until k are not redundant."""
    search = partial(_search, series, budget, patterns)
    if not (top and wanted.prune):
        return search(wanted, top)
    # Rounding may rank a redundant rule above the one that makes it so.
    if top.measure not in GENERAL_FIRST or series.dtype is np.float64:
        return search(wanted, None).best(*top)
    taken = top.k
    while True:
        taken *= 8
        best = search(wanted._replace(prune=False), top._replace(k=taken))
        if (kept := best.pruned()).size >= top.k or best.size < taken:
            return kept.pick(slice(top.k))


def _search(
    series: Series,
    budget: Budget,
    patterns: Result[Any, Any],
    wanted: Conditions,
    top: Ranking | None,
) -> RuleArrays:
    total, items = series.basis.total, contents(patterns).items
    x, y = wanted.antecedent, wanted.consequent
    left = Side(x.sizes, x.allows(items, y.containing))
    right = Side(y.sizes, y.allows(items, x.containing))
    itemsets = series.terms(_to_split(patterns, left, right, x.containing + y.containing, budget))
    if top:  # the order in which ties are won
        itemsets = take_rows(itemsets, np.lexsort((np.diff(itemsets.offsets), -itemsets.counts)))
    tree = PrefixTree(len(itemsets.items))
    nodes = tree.nodes(itemsets)
    look_up = series.weigh or _subset_counts(patterns, itemsets)
    supports = Supports(
        tree, nodes, itemsets.counts, lambda x: look_up(x._replace(items=itemsets.items))
    )
    limits, places = np.zeros(len(tree), itemsets.counts.dtype), np.zeros(len(tree), np.int64)
    limits[nodes] = wanted.antecedent_limits(itemsets.counts, total)
    places[nodes] = np.arange(len(nodes))
    best = top and Best(top, places, supports, series.basis)

    def confident(wholes: Int64s, antecedents: Int64s) -> Mask:
        passed: Mask = supports[antecedents] <= limits[wholes]
        return passed & best.within_reach(wholes, antecedents) if best else passed

    bounded = partial(wanted.within_bounds, supports, series.basis) if wanted.needs_tables else None
    splitter = Splitter(tree, left, right, confident, bounded, budget)
    if best:
        for piece in splitter.stream(itemsets, nodes):
            best.offer(piece)
            splitter.check_room(best.held)
    splits = best.ranked() if best else splitter.split(itemsets, nodes)
    supports.complete(splits.consequents)
    rules = RuleArrays(itemsets.items, tree, supports.known, splits, series.basis)
    return rules.pruned() if wanted.prune else rules


def _to_split(
    patterns: Result[Any, Any], left: Side, right: Side, required: Word, budget: Budget
) -> Result[Any, Any]:
    """The conditions are applied to the circuit first, which may hold too many itemsets to list."""
    unusable = list(compress(contents(patterns).items, ~left.allows & ~right.allows))
    longest = left.sizes.most + right.sizes.most
    usable = patterns.filter(max_len=longest, containing=required, excluding=unusable)
    job = f"splitting {how_many(usable.count())} itemsets"
    budget.check(usable.count() * BYTES_PER_NODE, job, ADVICE)
    return usable


def _subset_counts(patterns: Result[Any, Any], split: ItemsetArrays) -> LookUp:
    """Counts the proper subsets of the itemsets to split. It mines again if it must, and once."""

    @cache
    def source() -> Coefficients:
        held = contents(patterns)
        if held.origin.all_frequent is not None and not held.whole:
            held = contents(held.origin.all_frequent(int(np.diff(split.offsets).max()) - 1))
        return Coefficients(held.circuit, held.items, split.items)

    return lambda subsets: source()(subsets)
