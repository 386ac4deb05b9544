"""The search for sequential rules: a pattern is cut in two between events."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s, ItemsetArrays, with_room
from mining.data.prefix_tree import ROOT, PrefixTree
from mining.display.preview import how_many
from mining.kinds.sequences.letters import Joined
from mining.results.result import Result, contents
from mining.rules.arrays import RuleArrays
from mining.rules.best import Ranking
from mining.rules.conditions import Conditions
from mining.rules.series import Series
from mining.rules.splitting import BYTES_PER_RULE, SPLITS_AT_ONCE, Splits
from mining.rules.supports import BYTES_PER_NODE, Supports

BYTES_PER_LETTER = 100
"""About what the search takes for each letter of each pattern, before it has any rule."""

_ADVICE = "raise the thresholds, limit max_len, or filter the patterns first"


def cut_sequences(
    series: Series,
    budget: Budget,
    patterns: Result[Any, Any],
    wanted: Conditions,
    top: Ranking | None,
) -> RuleArrays:
    """A `Search`. The rules come in the order of their patterns, and then of their cuts."""
    left, right = wanted.antecedent, wanted.consequent
    if wanted.named:
        longest = left.sizes.most + right.sizes.most
        usable = patterns.filter(max_len=longest, containing=left.containing + right.containing)
    else:
        usable = patterns
    words, job = series.terms(usable), f"cutting {how_many(usable.count())} sequences into rules"
    budget.check(held := len(words.codes) * BYTES_PER_LETTER, job, _ADVICE)
    opens = np.array([not isinstance(a, Joined) for a in words.items], np.bool_)[words.codes]
    cuts = np.setdiff1d(np.flatnonzero(opens), words.offsets, assume_unique=True)
    tree, counts = PrefixTree(len(words.items)), np.zeros(1, words.counts.dtype)
    count_of = _weigher(series, words) if series.weigh else _counter(patterns, words)
    unpruned = wanted._replace(prune=False)
    found, total = [np.empty((3, 0), np.int64)], 0

    def rules(splits: Int64s) -> RuleArrays:
        return RuleArrays(words.items, tree, counts, Splits(*splits), series.basis)

    for done in range(0, len(cuts), SPLITS_AT_ONCE):
        cut = cuts[done : done + SPLITS_AT_ONCE]
        row = np.searchsorted(words.offsets, cut) - 1
        start, end, xy = words.offsets[row], words.offsets[row + 1], words.counts[row]
        x = count_of(start, cut)
        kept = x <= wanted.antecedent_limits(xy, series.basis.total)
        start, cut, end, xy, x = (column[kept] for column in (start, cut, end, xy, x))
        starts, ends = np.r_[start, start, cut], np.r_[end, cut, end]
        nodes = tree.follow(np.full(len(starts), ROOT), words.codes, starts, ends)
        counts = with_room(counts, len(tree), 0)
        counts[nodes] = np.concatenate([xy, x, count_of(cut, end)])
        found.append(np.stack(unpruned.select(rules(nodes.reshape(3, -1))).splits))
        total += found[-1].shape[1]
        if top and not wanted.prune and total >= 2 * top.k:
            found, total = [np.stack(rules(np.hstack(found)).best(*top).splits)], top.k
        budget.check(held + len(tree) * BYTES_PER_NODE + total * BYTES_PER_RULE, job, _ADVICE)
    chosen = rules(np.hstack(found)).pruned() if wanted.prune else rules(np.hstack(found))
    return chosen.best(*top) if top else chosen


def _weigher(series: Series, words: ItemsetArrays) -> Callable[[Int64s, Int64s], NDArray[Any]]:
    """`_counter` for a weighted result. Only the runs that are not among the words are weighed."""
    tree, weigh = PrefixTree(len(words.items)), series.weigh
    assert weigh is not None
    nodes = tree.nodes(words)
    known = Supports(tree, nodes, words.counts, lambda x: weigh(x._replace(items=words.items)))
    return lambda starts, ends: known[
        tree.follow(np.full(len(starts), ROOT), words.codes, starts, ends)
    ]


def _counter(
    patterns: Result[Any, Any], words: ItemsetArrays
) -> Callable[[Int64s, Int64s], Int64s]:
    """Counts runs of whole events of some words, given their starts and ends.

    Under any limits such a run occurs wherever its pattern does, and so it is frequent.
    """
    held = contents(patterns)
    if not held.whole and held.origin.all_frequent and len(words.counts):
        held = contents(held.origin.all_frequent(max(1, int(np.diff(words.offsets).max()) - 1)))
    circuit, numbers = held.circuit, {letter: n for n, letter in enumerate(held.items)}
    letters = np.array([numbers.get(letter, -1) for letter in words.items], np.int64)[words.codes]
    arcs = circuit.owners() * len(numbers) + circuit.letters

    def count_of(starts: Int64s, ends: Int64s) -> Int64s:
        nodes, at = np.full(len(starts), circuit.root), starts.copy()
        while len(live := np.flatnonzero(at < ends)):
            arc = np.searchsorted(arcs, nodes[live] * len(numbers) + letters[at[live]])
            nodes[live], at[live] = circuit.children[arc], at[live] + 1
        return circuit.counts.take(nodes)

    return count_of
