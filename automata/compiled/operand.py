"""An automaton as the weighted kernels read it, and their result as an automaton."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from automata.compiled.explore import ARCS, DONE, Exploration
from automata.core.arrays.arcs import Arcs
from automata.core.arrays.arithmetic import Linked
from automata.core.arrays.ends import Ends
from automata.core.numbered import Numbered, Vector
from fiwa_runtime.arrays import Int32s, Int64s
from semiring.compiled.operations import Factors
from semiring.protocol import K


class Operand(NamedTuple):
    """The fields of `Arcs` and `Ends`, with each weight as words."""

    starts: Int64s
    letters: Int32s
    targets: Int32s
    weights: Factors
    roots: Int32s
    """The initial states, whose weights are `initial`."""
    initial: Factors
    finals: Factors
    """A weight for every state."""
    zero: Factors
    one: Factors


def operand(wfa: Numbered[K], *, divides: bool = False) -> tuple[Linked[K], Operand]:
    """The machine code of an automaton's semiring, and the automaton in its words."""
    initial, arcs, final = wfa.packed
    linked = Linked(wfa.semiring, arcs.weights, initial.weights, final.weights, divides=divides)
    weights, starting, stopping = linked.operands
    finals = linked.spread(len(wfa), final.states, stopping)
    rows = arcs.starts, arcs.letters, arcs.targets, weights
    return linked, Operand(*rows, initial.states, starting, finals, linked.zero, linked.one)


def built(
    e: Exploration,
    linked: Linked[K],
    like: Numbered[K],
    initial: Vector[K],
    name: Callable[[int], Hashable] = int,
) -> Numbered[K]:
    """A finished exploration, without what weighs 0, in the semiring and alphabet of another."""
    size, count = e.counts[DONE], e.counts[ARCS]
    weights, kept = linked.nonzero(e.weights[:count])
    rows = e.starts[: size + 1], e.letters[:count], e.targets[:count]
    arcs = Arcs(*rows, weights, like.packed.arcs.alphabet).where(kept)
    return Numbered(
        like.semiring, initial, arcs, Ends.where(*linked.nonzero(e.finals[:size])), name
    )
