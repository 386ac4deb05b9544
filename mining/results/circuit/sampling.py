"""Uniform samples of a circuit's terms: draw numbers, and find the term that has each number."""

from __future__ import annotations

import random
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from math import comb

from fiwa_runtime.numbers import whole_number
from mining.options import Lengths
from mining.results.circuit.counting import length_table
from mining.results.circuit.structure import FREE, Circuit, Term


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
    """Some terms, in a numbering of the non-empty terms of `lengths`, letters in the order read."""
    row = cache(length_table(circuit, lengths).row)

    @cache
    def split(node: int) -> tuple[list[int], list[tuple[int, int]]]:
        arcs = circuit.arcs(node)
        return [a for a, child in arcs if child == FREE], [arc for arc in arcs if arc[1] != FREE]

    @cache
    def blocks(node: int, length: int) -> list[int]:
        """Running numbers of terms of one length in count + Σ a · child, arc by arc."""
        if length == 0:
            return [0, int(circuit.counts[node] > 0)]
        return _running(sum(row(child)[length - 1 : length]) for _, child in split(node)[1])

    def term(length: int, number: int) -> Term:
        node, letters = circuit.root, []
        while True:
            free, arcs = split(node)
            ways = (
                comb(len(free), n) * blocks(node, length - n)[-1]
                for n in range(min(len(free), length) + 1)
            )
            taken, number = _locate(_running(ways), number)
            number, choice = divmod(number, comb(len(free), taken))
            letters += _combination(free, taken, choice)
            if length == taken:
                return letters, int(circuit.counts[node])
            arc, number = _locate(blocks(node, length - taken), number)
            letter, node = arcs[arc]
            letters.append(letter)
            length -= taken + 1

    least = max(lengths.least, 1)
    by_length = _running([0] * min(least, len(row(circuit.root))) + row(circuit.root)[least:])
    return [term(*_locate(by_length, number)) for number in numbers]


def _running(sizes: Iterable[int]) -> list[int]:
    return list(accumulate(sizes, initial=0))


def _locate(running: list[int], number: int) -> tuple[int, int]:
    """The block that a number falls in, and its number within that block."""
    block = bisect_right(running, number) - 1
    return block, number - running[block]


def _combination(letters: list[int], size: int, number: int) -> list[int]:
    """The subset of this size that has this number."""
    chosen: list[int] = []
    for position, letter in enumerate(letters):
        if len(chosen) == size:
            break
        with_it = comb(len(letters) - position - 1, size - len(chosen) - 1)
        if number < with_it:
            chosen.append(letter)
        else:
            number -= with_it
    return chosen
