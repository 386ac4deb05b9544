"""What a partition sends to a part: the PWA of as much of its words as that part can use.

Call the letters of a part its branches. A frequent itemset that ends with the branch a holds only
letters b for which ba is frequent. So a word is sent with only the letters of such pairs, and is
not sent if it has none. Closed and maximal itemsets must also be compared with their extensions
by later letters, so for them b may come after a as well.

When counting, a part works out how often a branch stood alone by subtraction. A semiring has only
⊕, so there a word is sent to the part of each of its letters.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.jit import Kernel
from mining.data.arrays import (
    SLICE,
    Int32s,
    Int64s,
    ItemsetArrays,
    keep_entries,
    narrowed,
    offsets_of,
    slices,
    take_rows,
)
from mining.data.prefix_tree import PrefixTree
from mining.kinds.itemsets.split.pairs import Split, pair
from mining.pwa.automaton import ArrayPWA
from mining.weights.coercion import Values, as_numbers, taken
from mining.weights.weighting import Weighting


class Piece(NamedTuple):
    """A PWA in transit: its distinct words and their counts, in the narrowest integers."""

    lengths: NDArray[np.integer[Any]]
    codes: NDArray[np.integer[Any]]
    counts: NDArray[np.integer[Any]]
    weights: Values | None = None
    """In a semiring, for each word the ⊕ of the weights of its transactions."""
    is_whole: bool = False
    """Whether these are all the words of a partition, with all their letters."""

    def words(self) -> ItemsetArrays:
        """The words, ready for an automaton."""
        offsets = offsets_of(self.lengths.astype(np.int64))
        return ItemsetArrays((), offsets, self.codes.astype(np.int32), self.counts.astype(np.int64))


class _Rule(NamedTuple):
    part_of: Int32s
    """For each letter, the part that it is a branch of."""
    frequent: NDArray[np.bool_]
    both_ways: bool
    alone: bool
    """Whether a branch is sent even from a word in which it makes no frequent pair."""


class _Words(NamedTuple):
    offsets: Int64s
    codes: Int32s
    counts: Int64s


def whole_piece(words: ItemsetArrays, weighting: Weighting | None = None) -> Piece:
    """A partition as one piece, which serves every part."""
    return _piece(words, None if weighting is None else weighting.weights)._replace(is_whole=True)


def pieces_of(
    words: ItemsetArrays, split: Split, both_ways: bool, weighting: Weighting | None = None
) -> list[Piece]:
    """A partition's piece for each part."""
    parts = len(split.bounds) - 1
    part_of = np.repeat(np.arange(parts, dtype=np.int32), np.diff(split.bounds))
    rule = _Rule(part_of, split.frequent, both_ways, weighting is not None)
    if weighting is not None:
        return _weighted_pieces(words, weighting, rule, parts)
    # One automaton holds all the pieces: the first letter of each word is the number of its part.
    pwa = ArrayPWA()
    pwa.add_words(_addressed(words, rule, parts))
    states = pwa.states
    chosen = np.flatnonzero(states.ends)
    lengths = states.depths()[chosen]
    offsets = offsets_of(lengths)
    owners = states.spell(chosen, offsets)[offsets[:-1]]
    order = np.argsort(narrowed(owners), kind="stable")
    pieces = []
    for start, end in pairwise(offsets_of(np.bincount(owners, minlength=parts))):
        own, sizes = chosen[order[start:end]], lengths[order[start:end]] - 1
        codes = states.spell(own, offsets_of(sizes))
        pieces.append(Piece(narrowed(sizes), narrowed(codes), narrowed(states.ends[own])))
    return pieces


def _weighted_pieces(
    words: ItemsetArrays, weighting: Weighting, rule: _Rule, parts: int
) -> list[Piece]:
    """The pieces in a semiring. Words that have become equal are merged, as in a PWA, by ⊕."""
    rows = np.arange(len(words.counts))
    # The count of each copy of a word is the number of the row that it comes from.
    copies = laid_together(list(_addressed(words._replace(counts=rows), rule, parts)))
    nodes = PrefixTree(max(parts, len(rule.part_of))).nodes(copies)
    order = np.argsort(nodes, kind="stable")
    firsts = np.flatnonzero(np.diff(nodes[order], prepend=-1))
    sources, listed = copies.counts[order], weighting.listed()
    terms = list(map(listed.__getitem__, sources.tolist()))
    sums = [
        terms[start] if end == start + 1 else weighting.total(terms[start:end])
        for start, end in pairwise([*firsts.tolist(), len(terms)])
    ]
    weights = sums if (numbers := as_numbers(sums)) is None else numbers
    merged = take_rows(copies, order[firsts])
    owners, is_letter = merged.codes[merged.offsets[:-1]], np.ones(len(merged.codes), np.bool_)
    is_letter[merged.offsets[:-1]] = False
    counts = np.add.reduceat(words.counts[sources], firsts)
    merged = keep_entries(merged, is_letter)._replace(counts=counts)
    shares = (np.flatnonzero(owners == part) for part in range(parts))
    return [_piece(take_rows(merged, own), taken(weights, own)) for own in shares]


def laid_together(batches: Sequence[ItemsetArrays]) -> ItemsetArrays:
    """The words of some batches, one after the other. They name no items."""
    if len(batches) == 1:
        return batches[0]
    lengths = np.concatenate([np.zeros(0, np.int64), *(np.diff(x.offsets) for x in batches)])
    codes = np.concatenate([np.zeros(0, np.int32), *(x.codes for x in batches)])
    counts = np.concatenate([np.zeros(0, np.int64), *(x.counts for x in batches)])
    return ItemsetArrays((), offsets_of(lengths), codes, counts)


def _piece(words: ItemsetArrays, weights: Values | None) -> Piece:
    lengths = np.diff(words.offsets)
    return Piece(narrowed(lengths), narrowed(words.codes), narrowed(words.counts), weights)


def _addressed(words: ItemsetArrays, rule: _Rule, parts: int) -> Iterator[ItemsetArrays]:
    """For each word and each part that can use it, the part's number and the letters it needs."""
    for rows in slices(words, max(1, 4 * SLICE // parts)):
        # A word goes at most once to each part, and to no more parts than it has letters. A copy
        # has its part's number too, and `_write` touches one place past the last letter it keeps.
        lengths = np.diff(rows.offsets)
        copies = np.minimum(lengths, parts)
        most = int(copies.sum())
        codes = np.empty(int(copies @ (lengths + 1)) + 1, np.int32)
        out = _Words(np.zeros(most + 1, np.int64), codes, np.empty(most, np.int64))
        needed = np.zeros(lengths.max(initial=0), np.bool_)
        made = _address.suited_to(20 * len(rows.codes))(_Words(*rows[1:]), rule, needed, out)
        offsets = out.offsets[: made + 1]
        yield ItemsetArrays((), offsets, codes[: offsets[-1]], out.counts[:made])


@Kernel
def _address(rows: _Words, rule: _Rule, needed: NDArray[np.bool_], out: _Words) -> int:
    made = 0
    for row in range(len(rows.counts)):
        word, any_needed = rows.codes[rows.offsets[row] : rows.offsets[row + 1]], False
        for branch in range(len(word)):
            any_needed |= _mark_pairs(word, branch, rule, needed)
            part = rule.part_of[word[branch]]
            if any_needed and (branch + 1 == len(word) or rule.part_of[word[branch + 1]] != part):
                _write(word, part, needed, out, made)
                out.counts[made] = rows.counts[row]
                made, any_needed = made + 1, False
    return made


def _mark_pairs(word: Int32s, branch: int, rule: _Rule, needed: NDArray[np.bool_]) -> bool:
    """Mark the frequent pairs that the letter at one place makes, and say if there are any."""
    found = rule.alone
    needed[branch] |= found
    for other in range(len(word) if rule.both_ways else branch):
        place = pair(int(word[min(other, branch)]), int(word[max(other, branch)]))
        if other != branch and (place >= len(rule.frequent) or rule.frequent[place]):
            needed[other] = needed[branch] = found = True
    return found


def _write(word: Int32s, part: int, needed: NDArray[np.bool_], out: _Words, made: int) -> None:
    """Append the part's number and the marked letters, and clear the marks."""
    out.codes[out.offsets[made]] = part
    end = out.offsets[made] + 1
    for place in range(len(word)):
        out.codes[end] = word[place]
        end += needed[place]
        needed[place] = False
    out.offsets[made + 1] = end
