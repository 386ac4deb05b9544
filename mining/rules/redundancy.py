"""Redundant rules: X → Y adds nothing if some X′ ⊂ X gives Y with the same confidence or more."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import NONE, Int64s, ItemsetArrays, offsets_of, with_room
from mining.data.prefix_tree import ROOT, PrefixTree
from mining.rules.measures import ROUNDING
from mining.rules.splitting import SPLITS_AT_ONCE, Mask, Splits


def not_redundant(tree: PrefixTree, counts: Int64s, rules: Splits) -> Mask:
    """Which rules are more confident than each of the rules that generalise them.

    Rules are taken by rising size of antecedent. Whatever beats a dropped rule beats all that it
    would have beaten, so each is compared with the rules kept so far only.
    """
    nodes, (rows,) = tree.distinct(rules.antecedents)
    antecedents = tree.spell(nodes)
    sizes = np.diff(antecedents.offsets)[rows]
    kept = _Kept(antecedents, rows, rules, counts)
    verdict = np.zeros(len(rows), np.bool_)
    for size in np.unique(sizes):
        same_size = np.flatnonzero(sizes == size)
        for start in range(0, len(same_size), SPLITS_AT_ONCE):
            some = same_size[start : start + SPLITS_AT_ONCE]
            verdict[some] = ~kept.beat(some)
        kept.add(same_size[verdict[same_size]])
    return verdict


class Confidences:
    """The confidences of some rules, to be compared: exactly, unless the weights are floats."""

    def __init__(self, counts: NDArray[Any], rules: Splits) -> None:
        self._xy, self._x = counts[rules.itemsets], counts[rules.antecedents]
        if counts.dtype.kind == "f":
            self._xy, self._x = self._xy / self._x, np.ones(len(self._x))
        elif counts.max(initial=0) >= 2**31:
            self._xy, self._x = self._xy.astype(object), self._x.astype(object)
        self._slack = 1 + ROUNDING if counts.dtype.kind == "f" else 1

    def reach(self, these: Any, those: Any) -> Any:
        """Whether each of these rules is at least as confident as each of those, by position."""
        return self._xy[these] * self._x[those] * self._slack >= self._xy[those] * self._x[these]


class _Kept:
    """Rules in a prefix tree of their own: a first step for the consequent, then the antecedent."""

    def __init__(self, sides: ItemsetArrays, rows: Int64s, rules: Splits, counts: Int64s) -> None:
        self._codes, self._starts, self._ends = (
            sides.codes,
            sides.offsets[rows],
            sides.offsets[rows + 1],
        )
        self._tree = PrefixTree(len(counts))
        self._roots = self._tree.child(np.full(len(rows), ROOT), rules.consequents)
        self._rule_at = np.full(len(self._tree), NONE)
        self._confidences = Confidences(counts, rules)

    def add(self, rules: Int64s) -> None:
        spans = self._starts[rules], self._ends[rules]
        nodes = self._tree.follow(self._roots[rules], self._codes, *spans)
        self._rule_at = with_room(self._rule_at, len(self._tree), NONE)
        self._rule_at[nodes] = rules

    def beat(self, rules: Int64s) -> Mask:
        """Walk the subsets of each rule's antecedent that the tree has, until one is as good."""
        beaten = np.zeros(len(rules), np.bool_)
        who, nodes, at = np.arange(len(rules)), self._roots[rules], self._starts[rules]
        while len(who):
            left = np.where(beaten[who], 0, self._ends[rules[who]] - at)
            at = np.repeat(at - offsets_of(left)[:-1], left) + np.arange(left.sum())
            who = np.repeat(who, left)
            nodes = self._tree.known_child(np.repeat(nodes, left), self._codes[at])
            there = nodes != NONE
            who, nodes, at = who[there], nodes[there], at[there] + 1
            ours, theirs = rules[who], self._rule_at[nodes]
            as_good = self._confidences.reach(theirs, ours)
            beaten[who[as_good & (theirs != NONE)]] = True
        return beaten
