"""The search for rules: each item of an itemset either stays on the left or moves to the right.

Moving an item makes the antecedent more frequent, so it can only lower the confidence. A split
that fails is therefore not carried on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from math import comb
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.memory import Budget
from fiwa_runtime.progress import progress_bar
from mining.data.arrays import Int32s, Int64s, ItemsetArrays, narrowed, offsets_of, pack
from mining.data.prefix_tree import ROOT, PrefixTree
from mining.display.preview import how_many
from mining.options import Lengths
from mining.rules.supports import BYTES_PER_NODE

Mask: TypeAlias = NDArray[np.bool_]

ITEMSETS_AT_ONCE = 8192
SPLITS_AT_ONCE = 16384
"""Enough to keep NumPy busy, and few enough to stay in the cache and to answer Ctrl-C."""

BYTES_PER_RULE = 48
"""Three nodes, in pieces and then joined."""

ADVICE = "raise the thresholds, or limit max_len, max_antecedent or max_consequent"


class Splits(NamedTuple):
    """Rule `i` splits `itemsets[i]` into `antecedents[i]` → `consequents[i]`, all three nodes."""

    itemsets: Int64s
    antecedents: Int64s
    consequents: Int64s

    def pick(self, which: Any) -> Splits:
        """The rules that an index, a slice or a mask selects."""
        return Splits(*(nodes[which] for nodes in self))


class Side(NamedTuple):
    """What one side of a rule may be: its sizes, and for each item whether it is allowed there."""

    sizes: Lengths
    allows: Mask


class _Partial(NamedTuple):
    """Splits of which the items before `codes[at]` are placed. All later ones are on the left."""

    row: Int64s
    at: Int64s
    stayed: Int64s
    moved: Int64s
    num_moved: Int64s

    def pick(self, which: Any) -> _Partial:
        return _Partial(*(column[which] for column in self))


@dataclass(frozen=True)
class Splitter:
    """The conditions on rules, and the tree in which their itemsets are numbered."""

    tree: PrefixTree
    left: Side
    right: Side
    confident: Callable[[Int64s, Int64s], Mask]
    """Tests itemsets with antecedents. What it fails must fail with a smaller antecedent too."""
    wanted: Callable[[Splits], Mask] | None
    """Any other test."""
    budget: Budget

    def split(self, itemsets: ItemsetArrays, nodes: Int64s) -> Splits:
        """The rules of some itemsets and their nodes: by itemset, then by size of consequent."""
        found, total = [Splits(*np.empty((3, 0), np.int64))], 0
        for first, batch in groupby(self._pieces(itemsets, nodes), itemgetter(0)):
            pieces = []
            for _, piece in batch:
                pieces.append(piece)
                self.check_room(total := total + len(piece[0]))
            row, size, *sides = map(np.concatenate, zip(*pieces, strict=True))
            # NumPy sorts numbers of up to 16 bits by radix.
            order = np.lexsort((narrowed(size), narrowed(row - first)))
            found.append(Splits(nodes[row], *sides).pick(order))
        return Splits(*map(np.concatenate, zip(*found, strict=True)))

    def stream(self, itemsets: ItemsetArrays, nodes: Int64s) -> Iterator[Splits]:
        """The same rules as they are found, a few thousand at a time."""
        return (Splits(nodes[row], *sides) for _, (row, _, *sides) in self._pieces(itemsets, nodes))

    def check_room(self, held: int) -> None:
        """Stop if so many rules and the tree exceed the budget."""
        needed = held * BYTES_PER_RULE + len(self.tree) * BYTES_PER_NODE
        self.budget.check(needed, f"going on after {held:,} rules", ADVICE)

    def _pieces(
        self, itemsets: ItemsetArrays, nodes: Int64s
    ) -> Iterator[tuple[int, tuple[Int64s, ...]]]:
        """What `_search` gives for each batch of itemsets, with the batch's first row."""
        lengths = np.diff(itemsets.offsets)
        rows = np.flatnonzero(lengths >= self.left.sizes.least + self.right.sizes.least)
        if len(rows):
            longest = int(lengths.argmax())
            codes = itemsets.codes[itemsets.offsets[longest] : itemsets.offsets[longest + 1]]
            self._refuse_if_hopeless(codes, nodes[longest])
        must_move = offsets_of((~self.left.allows).view(np.uint8)[itemsets.codes])
        with progress_bar("rules") as report:
            for done in range(0, len(rows), ITEMSETS_AT_ONCE):
                batch = rows[done : done + ITEMSETS_AT_ONCE]
                for piece in self._search(itemsets, nodes, must_move, batch):
                    yield batch[0], piece
                    report(done, len(rows))

    def _search(
        self, itemsets: ItemsetArrays, nodes: Int64s, must_move: Int64s, rows: Int64s
    ) -> Iterator[tuple[Int64s, ...]]:
        """Rules in pieces: the itemset's row, the consequent's size, antecedent and consequent."""
        starts, ends, codes = itemsets.offsets[:-1], itemsets.offsets[1:], itemsets.codes
        empty = np.full(len(rows), ROOT)
        stack = [_Partial(rows, starts[rows], empty, empty, np.zeros_like(rows))]
        while stack:
            partial = stack.pop()
            start, end, item = starts[partial.row], ends[partial.row], codes[partial.at]
            num_stayed, later = partial.at - start - partial.num_moved, end - partial.at - 1

            may_stay = self.left.allows[item] & (num_stayed < self.left.sizes.most) & (later > 0)
            may_stay &= partial.num_moved + later >= self.right.sizes.least
            stay = partial.pick(np.flatnonzero(may_stay))
            stay = stay._replace(
                at=stay.at + 1, stayed=self.tree.child(stay.stayed, codes[stay.at])
            )

            may_move = self.right.allows[item] & (num_stayed + later >= self.left.sizes.least)
            move, antecedent = self._move(partial.pick(np.flatnonzero(may_move)), itemsets, nodes)
            start, end = starts[move.row], ends[move.row]
            fits = (move.num_moved >= self.right.sizes.least) & (
                must_move[move.at] == must_move[end]
            )
            fits &= end - start - move.num_moved <= self.left.sizes.most
            if self.wanted is not None:
                fits[fits] = self.wanted(Splits(nodes[move.row], antecedent, move.moved).pick(fits))
            rules = np.flatnonzero(fits)
            yield move.row[rules], move.num_moved[rules], antecedent[rules], move.moved[rules]

            goes_on = np.flatnonzero((move.at < end) & (move.num_moved < self.right.sizes.most))
            both = _Partial(*map(np.concatenate, zip(move.pick(goes_on), stay, strict=True)))
            pieces = range(0, len(both.row), SPLITS_AT_ONCE)
            stack += [both.pick(slice(n, n + SPLITS_AT_ONCE)) for n in reversed(pieces)]

    def _move(
        self, partial: _Partial, itemsets: ItemsetArrays, nodes: Int64s
    ) -> tuple[_Partial, Int64s]:
        """The splits that stay confident once their next item has moved, and their antecedents."""
        ends = itemsets.offsets[1:][partial.row]
        antecedents = self.tree.follow(partial.stayed, itemsets.codes, partial.at + 1, ends)
        passed = np.flatnonzero(self.confident(nodes[partial.row], antecedents))
        row, at, stayed, moved, num_moved = partial.pick(passed)
        moved = self.tree.child(moved, itemsets.codes[at])
        return _Partial(row, at + 1, stayed, moved, num_moved + 1), antecedents[passed]

    def _refuse_if_hopeless(self, codes: Int32s, node: np.int64) -> None:
        """Find a short confident antecedent in one itemset: every longer one is confident too."""
        left, right = self.left.allows[codes], self.right.allows[codes]
        fixed, loose = codes[left & ~right].tolist(), codes[left & right].tolist()
        if len(loose) < 16 or not (left | right).all():
            return
        tried = [sorted(fixed + loose[:n]) for n in range(1, len(loose))]
        antecedents = self.tree.nodes(pack((), tried, [1] * len(tried)))
        spare = int(self.confident(np.full(len(tried), node), antecedents).sum())
        size = len(fixed) + len(loose) - spare
        number = sum(
            comb(spare, more)
            for more in range(spare)
            if self.left.sizes.least <= size + more <= self.left.sizes.most
            and self.right.sizes.least <= len(codes) - size - more <= self.right.sizes.most
        )
        job = f"splitting an itemset of {len(codes)} items in {how_many(number)} ways or more"
        self.budget.check(number * (BYTES_PER_RULE + BYTES_PER_NODE), job, ADVICE)
