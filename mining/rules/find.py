"""From Patterns and a user's conditions to Rules."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from itertools import compress
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from fiwa_runtime.numbers import whole_number
from mining.data.arrays import Int64s, ItemsetArrays, take_rows
from mining.data.prefix_tree import PrefixTree
from mining.display.preview import how_many
from mining.options import one_of
from mining.results.counted import Counted
from mining.results.empty import explained
from mining.results.result import as_arrays, contents
from mining.rules.arrays import RuleArrays
from mining.rules.best import GENERAL_FIRST, Best, Ranking
from mining.rules.conditions import Conditions
from mining.rules.empty import why_no_rules
from mining.rules.lookup import Coefficients
from mining.rules.measures import MEASURES, sign_of
from mining.rules.redundancy import not_redundant
from mining.rules.result import Rules, in_order
from mining.rules.splitting import ADVICE, Mask, Side, Splitter
from mining.rules.supports import BYTES_PER_NODE, Supports
from series.words import Word


def find_rules(
    patterns: Counted[Any], wanted: Conditions, top_k: int | None, by: str | None, budget: Budget
) -> Rules:
    """The work of `Patterns.rules`."""
    origin = contents(patterns).origin
    if origin.all_frequent is None:
        raise FiwaError(
            "rules need supports, and the boolean realization only tells whether an itemset "
            "occurs: mine with another algorithm"
        )
    measure = one_of("confidence" if by is None else by, MEASURES, "a measure")
    if top_k is None:
        found = _search(budget, patterns, wanted)
        found = found if by is None else found.best(None, measure)
    else:
        ranking = Ranking(whole_number(top_k, "top_k"), measure, sign_of(measure))
        found = _top(budget, patterns, wanted, ranking)
    why = partial(why_no_rules, partial(_search, budget), patterns, wanted)
    rules = explained(Rules(found, origin.items, origin.read), "" if found.size else why)
    return rules if by is None and top_k is None else in_order(rules, measure)


def _top(budget: Budget, patterns: Counted[Any], wanted: Conditions, top: Ranking) -> RuleArrays:
    """With `prune`, it takes more and more of the best until k of them are not redundant."""
    if not wanted.prune:
        return _search(budget, patterns, wanted, top)
    if top.measure not in GENERAL_FIRST:
        return _search(budget, patterns, wanted).best(top.k, top.measure)
    taken = top.k
    while True:
        taken *= 8
        best = _search(budget, patterns, wanted._replace(prune=False), top._replace(k=taken))
        kept = best.pick(not_redundant(best.tree, best.counts, best.splits))
        if kept.size >= top.k or best.size < taken:
            return kept.pick(slice(top.k))


def _search(
    budget: Budget, patterns: Counted[Any], wanted: Conditions, top: Ranking | None = None
) -> RuleArrays:
    """All the rules that meet some conditions, or the `top` ones."""
    size, items = patterns.num_transactions, contents(patterns).items
    x, y = wanted.antecedent, wanted.consequent
    left = Side(x.sizes, x.allows(items, y.containing))
    right = Side(y.sizes, y.allows(items, x.containing))
    itemsets = _itemsets_to_split(patterns, left, right, x.containing + y.containing, budget)
    if top:  # the order in which ties are won
        itemsets = take_rows(itemsets, np.lexsort((np.diff(itemsets.offsets), -itemsets.counts)))
    tree = PrefixTree(len(itemsets.items))
    nodes = tree.nodes(itemsets)
    supports = Supports(tree, nodes, itemsets.counts, _subset_counts(patterns, itemsets))
    limits, places = np.zeros((2, len(tree)), np.int64)
    limits[nodes] = wanted.antecedent_limits(itemsets.counts, size)
    places[nodes] = np.arange(len(nodes))
    best = top and Best(top, places, supports, size)

    def confident(wholes: Int64s, antecedents: Int64s) -> Mask:
        passed: Mask = supports[antecedents] <= limits[wholes]
        return passed & best.within_reach(wholes, antecedents) if best else passed

    bounded = partial(wanted.within_bounds, supports, size) if wanted.other_bounds else None
    splitter = Splitter(tree, left, right, confident, bounded, budget)
    if best:
        for piece in splitter.stream(itemsets, nodes):
            best.offer(piece)
            splitter.check_room(best.held)
    splits = best.ranked() if best else splitter.split(itemsets, nodes)
    supports.complete(splits.consequents)
    if wanted.prune:
        splits = splits.pick(not_redundant(tree, supports.known, splits))
    return RuleArrays(itemsets.items, tree, supports.known, splits, size)


def _itemsets_to_split(
    patterns: Counted[Any], left: Side, right: Side, required: Word, budget: Budget
) -> ItemsetArrays:
    """The conditions are applied to the circuit first, which may hold too many itemsets to list."""
    unusable = list(compress(contents(patterns).items, ~left.allows & ~right.allows))
    longest = left.sizes.most + right.sizes.most
    usable = patterns.filter(max_len=longest, containing=required, excluding=unusable)
    job = f"splitting {how_many(usable.count())} itemsets"
    budget.check(usable.count() * BYTES_PER_NODE, job, ADVICE)
    return as_arrays(usable)


def _subset_counts(
    patterns: Counted[Any], split: ItemsetArrays
) -> Callable[[ItemsetArrays], Int64s]:
    """Counts the proper subsets of the itemsets to split. It mines again if it must, and once."""

    @cache
    def source() -> Coefficients:
        held = contents(patterns)
        if held.origin.all_frequent is not None and not held.whole:
            held = contents(held.origin.all_frequent(int(np.diff(split.offsets).max()) - 1))
        return Coefficients(held.circuit, held.items, split.items)

    return lambda subsets: source()(subsets)
