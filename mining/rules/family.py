"""The number of rules that count as tested: the size of the family that a correction is for.

The family has every X → Y whose two sides are frequent and have the shape that was asked for,
whether or not X and Y ever meet. To count only the splits of the mined patterns would be wrong. A
pattern is mined because its two sides meet often, which is just what the test looks for, so on
sparse noise those few splits would all be significant.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, groupby
from typing import Any, NamedTuple

import numpy as np

from fiwa_runtime.memory import Budget
from mining.data.arrays import Int64s, ItemsetArrays, as_tuples, concatenate, keep_entries
from mining.data.prefix_tree import ROOT, PrefixTree
from mining.display.preview import how_many
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit import counting, filtering, listing
from mining.results.circuit.structure import Circuit
from mining.results.result import BATCH, Result, contents
from mining.rules.conditions import Asked, Conditions
from mining.rules.splitting import ADVICE
from series.words import Word

BYTES_PER_SIDE = 500
"""About what a side takes once it is listed, and linked to its subsets."""

ARCS_PER_SIDE, LEAST_ARCS = 20, 5000
"""Listing a side takes as long as filtering so many arcs, and no filter is quicker than so many."""


class _Sides(NamedTuple):
    """The patterns that may be one side of a rule: the terms of a circuit that have some sizes."""

    circuit: Circuit
    letters: Word
    sizes: Lengths

    def number(self) -> int:
        return counting.count(self.circuit, self.sizes)

    def listed(self) -> ItemsetArrays:
        return concatenate(list(listing.batches(*self, self.number(), BATCH, commuting=True)))


def num_tests(patterns: Result[Any, Any], wanted: Conditions, budget: Budget) -> int:
    """The pairs of an antecedent and a consequent that together have the lengths of a result.

    The two sides of a rule of itemsets share no item. Those of a sequential rule may.
    """
    lengths, spelling = contents(patterns).lengths, contents(patterns).origin.spelling
    x, y = wanted.antecedent, wanted.consequent
    longest = min(lengths.most - 1, max(x.sizes.most, y.sizes.most))
    if longest < 1:
        return 0
    circuit, letters = _frequent(patterns, longest)
    items = tuple(spelling.items_of(letter)[0] for letter in letters)

    def sides(asked: Asked, other: Asked) -> _Sides:
        kept = filtering.without_letters(circuit, np.flatnonzero(~asked.allows(items)).tolist())
        for needed in asked.containing:
            spelt = compress(range(len(items)), (item == needed for item in items))
            kept = filtering.with_any_letter(kept, spelt)
        allowed = _Sides(kept, letters, asked.sizes)
        return _going_with(allowed, other.sizes.least, Lengths(most=lengths.most))

    few, many = sorted([sides(x, y), sides(y, x)], key=_Sides.number)
    if not few.number():
        return 0
    if not spelling.commuting:
        numbers = enumerate(counting.by_length(few.circuit, few.sizes))
        return sum(n * _going_with(many, size, lengths).number() for size, n in numbers if n)
    filtered = few.number() * max(len(many.circuit.letters), LEAST_ARCS)
    is_filtered = filtered < many.number() * ARCS_PER_SIDE
    listed = few.number() + (0 if is_filtered else many.number())
    budget.check(listed * BYTES_PER_SIDE, f"pairing {how_many(listed)} sides of rules", ADVICE)
    return (_disjoint_by_filters if is_filtered else _disjoint_by_subsets)(few, many, lengths)


def _frequent(patterns: Result[Any, Any], longest: int) -> tuple[Circuit, Word]:
    """The circuit and the letters of all the frequent patterns, at least up to some length."""
    held = contents(patterns)
    if not held.whole and held.origin.all_frequent is not None:
        held = contents(held.origin.all_frequent(longest))
    return held.circuit, held.items


def _going_with(sides: _Sides, size: int, lengths: Lengths) -> _Sides:
    """Those of some sides that make a rule of these lengths with another side of some size."""
    most = lengths.most if lengths.most == UNBOUNDED else lengths.most - size
    return sides._replace(sizes=sides.sizes.within(Lengths(lengths.least - size, most)))


def _disjoint_by_filters(few: _Sides, many: _Sides, lengths: Lengths) -> int:
    """The pairs that share no item, counted without listing the `many`."""
    total = 0
    for side in as_tuples(few.listed()._replace(items=tuple(range(len(few.letters))))):
        apart = many._replace(circuit=filtering.without_letters(many.circuit, side))  # type: ignore[arg-type]
        total += _going_with(apart, len(side), lengths).number()
    return total


def _disjoint_by_subsets(few: _Sides, many: _Sides, lengths: Lengths) -> int:
    """The pairs that share no item, by inclusion and exclusion.

    They number Σ (−1)^|S| a(S) b(S), over the itemsets S, where a(S) of the one side's patterns
    and b(S) of the other's include S.
    """
    ours, theirs = few.listed(), many.listed()
    # An item that only one side can hold is in no S that matters.
    shared = np.intersect1d(ours.codes, theirs.codes)
    tree = PrefixTree(len(ours.items))
    our_nodes, their_nodes = (
        tree.nodes(keep_entries(sides, np.isin(sides.codes, shared))) for sides in (ours, theirs)
    )
    steps = list(_steps_to_subsets(tree))
    is_odd = np.diff(tree.spell(np.arange(len(tree))).offsets) % 2

    def including(nodes: Int64s) -> Int64s:
        numbers = np.bincount(nodes, minlength=len(tree))
        for larger, smaller in steps:
            np.add.at(numbers, smaller, numbers[larger])
        return numbers

    total, our_sizes, their_sizes = 0, np.diff(ours.offsets), np.diff(theirs.offsets)
    distinct = np.unique(our_sizes).tolist()
    for (least, most), sizes in groupby(distinct, lambda n: _going_with(many, n, lengths).sizes):
        a = including(our_nodes[np.isin(our_sizes, list(sizes))])
        b = including(their_nodes[(least <= their_sizes) & (their_sizes <= most)])
        total += int((a * b * (1 - 2 * is_odd)).sum())
    return total


def _steps_to_subsets(tree: PrefixTree) -> Iterator[tuple[Int64s, Int64s]]:
    """For each position, from the last: the itemsets that reach it, and each without that item.

    By taking or skipping each step in turn, an itemset gets to each of its subsets in one way.
    The subsets are added to the tree.
    """
    words = tree.spell(np.arange(len(tree)))
    for position in reversed(range(np.diff(words.offsets).max())):
        if len(words.counts) < len(tree):
            words = tree.spell(np.arange(len(tree)))
        larger = np.flatnonzero(np.diff(words.offsets) > position)
        starts, ends = words.offsets[larger], words.offsets[larger + 1]
        before = tree.follow(np.full(len(larger), ROOT), words.codes, starts, starts + position)
        yield larger, tree.follow(before, words.codes, starts + position + 1, ends)
