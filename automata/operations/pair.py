"""The products that run two automata on pairs of states: Hadamard, shuffle and infiltration."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product as cartesian

from automata import compiled
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core.collector import collector_paused
from automata.core.numbered import (
    Arc,
    ArcTerm,
    Numbered,
    bounded,
    collect_arcs,
    common_semiring,
    either,
)
from automata.core.numbering import Numbering
from semiring.protocol import K
from series.rational.nodes import Pairing
from series.terms import collect
from series.words import Letter


def pair(left: Numbered[K], right: Numbered[K], product: Pairing) -> Numbered[K]:
    """A letter moves both automata (Hadamard), one of them (shuffle), or either or both.

    ⊗ must commute, since the weights of the two paths interleave. Only accessible pairs are built,
    at most |Q|·|Q′|, and each is named (p, q).
    """
    common_semiring(left, right).require("commutative", f"the {product} product of automata")
    operands = remove_epsilon(left), remove_epsilon(right)
    forms = partial(_in_lists, *operands, product), lambda: compiled.pair(*operands, product)
    return trim(either(*forms, *operands))


@collector_paused()
def _in_lists(left: Numbered[K], right: Numbered[K], product: Pairing, most: float) -> Numbered[K]:
    semiring, times = left.semiring, left.semiring.times
    by_letter: list[dict[Letter, list[Arc[K]]]] = [{} for _ in right.arcs]
    for groups, row in zip(by_letter, right.arcs, strict=True):
        for arc in row:
            groups.setdefault(arc[0], []).append(arc)
    number: Numbering[tuple[int, int]] = Numbering()

    def moves(p: int, q: int) -> Iterator[ArcTerm[K]]:
        if product != "shuffle":
            for a, r, x in left.arcs[p]:
                yield from (((a, number[r, s]), times(x, y)) for _, s, y in by_letter[q].get(a, ()))
        if product != "Hadamard":
            yield from (((a, number[r, q]), x) for a, r, x in left.arcs[p])
            yield from (((a, number[p, s]), y) for a, s, y in right.arcs[q])

    starts = cartesian(left.initial.items(), right.initial.items())
    initial = collect([(number[p, q], times(x, y)) for (p, x), (q, y) in starts], semiring)
    rows = (collect_arcs(moves(p, q), semiring) for p, q in number.found)
    arcs = bounded(rows, f"the {product} product", most)
    final = (
        (state, times(left.final[p], right.final[q]))
        for state, (p, q) in enumerate(number.found)
        if p in left.final and q in right.final
    )
    name = [(left.name(p), right.name(q)) for p, q in number.found].__getitem__
    return Numbered(semiring, initial, arcs, collect(final, semiring), name)
