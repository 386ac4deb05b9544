"""The products that run two automata on pairs of states: Hadamard, shuffle and infiltration."""

from collections.abc import Iterator

from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import trim
from automata.core.collector import collector_paused
from automata.core.numbered import Arc, ArcTerm, Numbered, bounded, collect_arcs, common_semiring
from semiring.protocol import K
from series.rational.nodes import Pairing
from series.terms import collect
from series.words import Letter


@collector_paused()
def pair(left: Numbered[K], right: Numbered[K], product: Pairing) -> Numbered[K]:
    """A letter moves both automata (Hadamard), one of them (shuffle), or either or both.

    ⊗ must commute, since the weights of the two paths interleave. Only accessible pairs are built,
    at most |Q|·|Q′|, and each is named (p, q).
    """
    semiring = common_semiring(left, right)
    semiring.require("commutative", f"the {product} product of automata")
    left, right, times = remove_epsilon(left), remove_epsilon(right), semiring.times
    by_letter: list[dict[Letter, list[Arc[K]]]] = [{} for _ in right.arcs]
    for groups, row in zip(by_letter, right.arcs, strict=True):
        for arc in row:
            groups.setdefault(arc[0], []).append(arc)
    pairs: list[tuple[int, int]] = []
    numbers: dict[tuple[int, int], int] = {}

    def number(p: int, q: int) -> int:
        if numbers.setdefault((p, q), len(pairs)) == len(pairs):
            pairs.append((p, q))
        return numbers[p, q]

    def moves(p: int, q: int) -> Iterator[ArcTerm[K]]:
        if product != "shuffle":
            for a, r, x in left.arcs[p]:
                yield from (((a, number(r, s)), times(x, y)) for _, s, y in by_letter[q].get(a, ()))
        if product != "Hadamard":
            yield from (((a, number(r, q)), x) for a, r, x in left.arcs[p])
            yield from (((a, number(p, s)), y) for a, s, y in right.arcs[q])

    initial = [
        (number(p, q), times(x, y))
        for p, x in left.initial.items()
        for q, y in right.initial.items()
    ]
    rows = (collect_arcs(moves(p, q), semiring) for p, q in pairs)  # `pairs` grows meanwhile.
    arcs = bounded(rows, f"the {product} product")
    final = (
        (state, times(left.final[p], right.final[q]))
        for state, (p, q) in enumerate(pairs)
        if p in left.final and q in right.final
    )
    name = [(left.name(p), right.name(q)) for p, q in pairs].__getitem__
    return trim(
        Numbered(semiring, collect(initial, semiring), arcs, collect(final, semiring), name)
    )
