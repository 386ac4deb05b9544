"""Uniform samples of a circuit's terms: draw numbers, and find the term that has each number."""

from __future__ import annotations

import random
from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import cache
from itertools import accumulate
from math import comb

from fiwa_runtime.numbers import whole_number
from mining.options import Lengths
from mining.results.circuit import counting
from mining.results.circuit.structure import FREE, Circuit, Term

MOST_CELLS = 2**23
"""Terms are numbered by length unless that takes a wide table of more large integers than this."""


def distinct_numbers(total: int, k: int, seed: int | None) -> list[int]:
    """Up to k different numbers below `total`, uniformly at random. `total` may be huge."""
    generator = random.Random(None if seed is None else whole_number(seed, "seed", least=0))
    if total <= 2 * k:
        return generator.sample(range(total), min(k, total))
    drawn: dict[int, None] = {}
    while len(drawn) < k:
        drawn[generator.randrange(total)] = None
    return list(drawn)


def terms_numbered(circuit: Circuit, lengths: Lengths, numbers: Iterable[int]) -> list[Term]:
    """Some terms, in a numbering of the non-empty terms of `lengths`, letters in the order read.

    A seed must keep its sample from one release to the next, and so the numbering must not change.
    """
    if not (numbers := list(numbers)):
        return []
    lengths = lengths.within(Lengths(least=1))
    cells = counting.row_widths(circuit, lengths).sum()
    if not counting.is_wide(circuit, cells):
        table = counting.length_table(circuit, lengths)
        term = _numbering(circuit, table)
        return [term(*place) for place in _places(table.row(circuit.root), lengths, numbers)]
    if cells > MOST_CELLS and counting.allows_all(circuit, lengths):
        sizes, empty = counting.sizes(circuit), int(circuit.counts[-1] > 0)
        if sizes[-1] >= counting.CAP:
            return [_of_any_length(circuit, sizes, number + empty) for number in numbers]
    places = _places(counting.by_length(circuit, lengths), lengths, numbers)
    # A table for one length can be far narrower than one for all, as it is on a long path.
    drawn = [Lengths(n, n) for n in sorted({length for length, _ in places})]
    each = counting.row_widths(circuit, drawn[len(drawn) // 2]).sum() + len(circuit.letters)
    found: dict[tuple[int, int], Term] = {}
    for part in drawn if len(drawn) * each < cells else [Lengths(drawn[0].least, drawn[-1].most)]:
        term = _numbering(circuit, counting.length_table(circuit, part))
        found |= {place: term(*place) for place in places if part.least <= place[0] <= part.most}
    return [found[place] for place in places]


def _places(by_length: list[int], lengths: Lengths, numbers: list[int]) -> list[tuple[int, int]]:
    """For each number, its term's length and its number among the terms of that length."""
    running = _running(size * (n >= lengths.least) for n, size in enumerate(by_length))
    return [_locate(running, number) for number in numbers]


def _numbering(circuit: Circuit, table: counting.LengthTable) -> Callable[[int, int], Term]:
    """The function from a length, and a number among the terms of that length, to the term."""

    @cache
    def split(node: int) -> tuple[list[int], list[tuple[int, int]]]:
        return _split(circuit, node)

    @cache
    def blocks(node: int, length: int) -> list[int]:
        """Running numbers of terms of one length in count + Σ a · child, arc by arc."""
        if length == 0:
            return [0, int(circuit.counts[node] > 0)]
        return _running(table.cell(child, length - 1) for _, child in split(node)[1])

    def term(length: int, number: int) -> Term:
        node, letters = circuit.root, []
        while True:
            free, arcs = split(node)
            subsets = counting.binomials(len(free), length)
            ways = (size * blocks(node, length - n)[-1] for n, size in enumerate(subsets))
            taken, number = _locate(_running(ways), number)
            number, choice = divmod(number, subsets[taken])
            letters += _combination(free, taken, choice)
            if length == taken:
                return letters, int(circuit.counts[node])
            arc, number = _locate(blocks(node, length - taken), number)
            letter, node = arcs[arc]
            letters.append(letter)
            length -= taken + 1

    return term


def _of_any_length(circuit: Circuit, sizes: counting.Integers, number: int) -> Term:
    """The term of a number, in a numbering that needs only each node's number of terms.

    The number's lowest bits choose the free letters. The empty term, if there is one, is number 0.
    """
    node, letters = circuit.root, []
    while True:
        free, arcs = _split(circuit, node)
        number, choice = divmod(number, 2 ** len(free))
        letters += [letter for bit, letter in enumerate(free) if choice >> bit & 1]
        blocks = [int(circuit.counts[node] > 0), *(sizes[child] for _, child in arcs)]
        block, number = _locate(_running(blocks), number)
        if block == 0:
            return letters, int(circuit.counts[node])
        letter, node = arcs[block - 1]
        letters.append(letter)


def _split(circuit: Circuit, node: int) -> tuple[list[int], list[tuple[int, int]]]:
    """A node's free letters, and its other arcs."""
    arcs = circuit.arcs(node)
    return [a for a, child in arcs if child == FREE], [arc for arc in arcs if arc[1] != FREE]


def _running(sizes: Iterable[int]) -> list[int]:
    return list(accumulate(sizes, initial=0))


def _locate(running: list[int], number: int) -> tuple[int, int]:
    """The block that a number falls in, and its number within that block."""
    block = bisect_right(running, number) - 1
    return block, number - running[block]


def _combination(letters: list[int], size: int, number: int) -> list[int]:
    """The subset of this size that has this number."""
    chosen: list[int] = []
    subsets = comb(len(letters), size)  # the ways to choose the rest from the letters that are left
    for position, letter in enumerate(letters):
        if len(chosen) == size:
            break
        with_it = subsets * (size - len(chosen)) // (len(letters) - position)
        if number < with_it:
            chosen.append(letter)
            subsets = with_it
        else:
            number, subsets = number - with_it, subsets - with_it
    return chosen
