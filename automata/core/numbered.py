"""The form in which the algorithms see an automaton: states 0 to n − 1.

A small automaton is held in lists and dicts, where plain Python is quickest, and a large one in
arrays. The functions here build automata from the parts of others, in either form.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any, Generic, TypeAlias

from automata.core import arrays, lazy
from automata.core.components import topological_order
from automata.core.graph import Graph, Small, as_list
from automata.core.names import EPSILON as EPSILON
from automata.core.names import Arc as Arc
from fiwa_runtime.errors import LimitError
from fiwa_runtime.jit import worth_compiling
from semiring.protocol import K, L, Semiring, mixed_semirings
from series.terms import collect
from series.words import Letter, letter_key

MAX_TRANSITIONS = 5_000_000
"""The most transitions that plain Python makes in an operation that can square the size."""
PLAIN_WORK = 20_000
"""How large the result of small automata may grow before it is begun again, compiled."""

ArcTerm: TypeAlias = tuple[tuple[Letter, int], K]
"""An arc that is yet to be added to those with its letter and target."""

Vector: TypeAlias = Mapping[int, K]
"""A weight for some of the states; the others weigh 0."""


class _known(Generic[L]):
    """`functools.cached_property` without the lock, which takes longer than a small job."""

    def __init__(self, compute: Callable[[Any], L]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, owner: object, _: type) -> L:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self._name] = self._compute(owner)
        return value


@dataclass
class Numbered(Generic[K]):
    """A weighted finite automaton (WFA) (Q, A, μ, λ, γ). None is ever changed, so they share parts.

    No stored weight is 0, and no state has two arcs with the same letter and target.
    `name` gives a state's name on demand, since a PWA's prefixes take more room than the PWA.
    """

    semiring: Semiring[K]
    initial: Vector[K]
    arcs: Sequence[list[Arc[K]]]
    final: Vector[K]
    name: Callable[[int], Hashable] = int

    def __len__(self) -> int:
        return len(self.arcs)

    def num_arcs(self) -> int:
        """The number of transitions."""
        if type(self.arcs) is list:
            return sum(map(len, self.arcs))
        return len(arrays.Arcs.of(self.arcs).targets)

    @_known
    def is_large(self) -> bool:
        """Whether the algorithms should work on `packed`."""
        arcs = self.arcs
        return type(arcs) is not list or worth_compiling(sum(map(len, arcs), len(arcs)))

    @_known
    def packed(self) -> arrays.Packed[K]:
        """The parts in arrays, which are made now unless they are held so."""
        initial, final = arrays.Ends.of(self.initial), arrays.Ends.of(self.final)
        return arrays.Packed(initial, arrays.Arcs.of(self.arcs), final)

    @_known
    def graph(self) -> Graph:
        """Where the transitions lead."""
        if self.is_large:
            return self.packed.arcs.graph
        rows: Any = [0, *accumulate(map(len, self.arcs))], [q for r in self.arcs for _, q, _ in r]
        return Small(*rows)

    @_known
    def order(self) -> lazy.Int32s | None:
        """The states, each before its targets, or None if there is a cycle."""
        return topological_order(self.graph)

    def is_acyclic(self) -> bool:
        """Whether no path comes back to a state."""
        return self.order is not None

    def has_epsilon(self) -> bool:
        """Whether some transition reads no letter."""
        if self.is_large:
            return self.packed.arcs.has_epsilon
        return any(letter is EPSILON for row in self.arcs for letter, _, _ in row)

    def is_deterministic(self) -> bool:
        """At most one initial state, no ε, and at most one arc for a state and a letter."""
        if len(self.initial) > 1:
            return False
        if self.is_large:
            return not (self.has_epsilon() or self.packed.arcs.repeats_letters)
        return all(len({a for a, _, _ in row if a is not EPSILON}) == len(row) for row in self.arcs)

    def alphabet(self) -> list[Letter]:
        """The letters on the transitions, sorted."""
        if self.is_large:
            return self.packed.arcs.used_letters()
        letters = dict.fromkeys(letter for row in self.arcs for letter, _, _ in row)
        letters.pop(EPSILON, None)
        return sorted(letters, key=letter_key)

    def output(self, vector: Vector[K]) -> K:
        """The sum of vector(q) ⊗ γ(q): the weight of stopping now."""
        if type(vector) is not dict:
            return arrays.Ends.of(vector).dot(self.packed.final, self.semiring)
        times, final = self.semiring.times, self.final
        return self.semiring.sum([times(k, final[q]) for q, k in vector.items() if q in final])

    def step(self, vector: Vector[K], letter: Letter) -> dict[int, K]:
        """The vector after the transitions that carry one letter."""
        times, arcs = self.semiring.times, self.arcs
        terms = ((q, times(x, y)) for p, x in vector.items() for a, q, y in arcs[p] if a == letter)
        return collect(terms, self.semiring)

    def steps(self, vector: Vector[K]) -> dict[Letter, dict[int, K]]:
        """`step` for every letter that leads somewhere, in one pass over the arcs."""
        times = self.semiring.times
        terms: dict[Letter, list[tuple[int, K]]] = {}
        for state, k in vector.items():
            for letter, target, weight in self.arcs[state]:
                terms.setdefault(letter, []).append((target, times(k, weight)))
        return {
            letter: after
            for letter in (sorted(terms, key=letter_key) if len(terms) > 1 else terms)
            if (after := collect(terms[letter], self.semiring))
        }

    def restricted(self, states: list[int] | lazy.Int32s) -> Numbered[K]:
        """The automaton on some of the states, which keep their names."""
        name = partial(_name_among, self.name, states)
        if self.is_large:
            return held(Numbered(self.semiring, *self.packed.restricted(states), name))
        number = {state: index for index, state in enumerate(as_list(states))}
        return Numbered(
            self.semiring,
            {number[q]: k for q, k in self.initial.items() if q in number},
            [[(a, number[q], k) for a, q, k in self.arcs[p] if q in number] for p in states],
            {number[q]: k for q, k in self.final.items() if q in number},
            name,
        )


def _name_among(name: Callable[[int], Hashable], states: Any, index: int) -> Hashable:
    return name(int(states[index]))


def names_of(wfa: Numbered[K]) -> tuple[Hashable, ...]:
    """The name of every state."""
    states = range(len(wfa))
    return tuple(states if wfa.name is int else map(wfa.name, states))


def held(wfa: Numbered[K]) -> Numbered[K]:
    """An automaton in the form that suits its size."""
    if not wfa.is_large:
        return wfa
    if not worth_compiling(len(wfa) + wfa.num_arcs()):
        initial, final = dict(wfa.initial.items()), dict(wfa.final.items())
        return Numbered(wfa.semiring, initial, list(wfa.arcs), final, wfa.name)
    if type(wfa.arcs) is not list and type(wfa.final) is not dict:
        return wfa
    return Numbered(wfa.semiring, *wfa.packed, wfa.name)


class Outgrown(Exception):
    """Plain Python has done the work that it was given."""


def either(plain: Callable[[float], L], compiled: Callable[[], L], *operands: Numbered[Any]) -> L:
    """The result of an algorithm that exists twice, by the form that suits the work.

    Small automata go to `plain`, which raises Outgrown if its result passes the size that it is
    given. It is given no bound when the semiring does not compile, or an integer overflows.
    """
    if not (operands[0].is_large or operands[-1].is_large):
        may_compile = isinstance(operands[0].semiring.one, (int, float, tuple))
        try:
            return plain(PLAIN_WORK if may_compile else math.inf)
        except Outgrown:
            pass
    with suppress(lazy.NotCompilable):
        return compiled()
    return plain(math.inf)


def map_weights(wfa: Numbered[K], function: Callable[[K], L], target: Semiring[L]) -> Numbered[L]:
    """The same states with every weight mapped, in linear time.

    If the function is a homomorphism, each word's weight is mapped too.
    """
    if wfa.is_large:
        return Numbered(target, *wfa.packed.mapped(function, target), wfa.name)
    return Numbered(
        target,
        collect(((q, function(k)) for q, k in wfa.initial.items()), target),
        [collect_arcs((((a, q), function(k)) for a, q, k in row), target) for row in wfa.arcs],
        collect(((q, function(k)) for q, k in wfa.final.items()), target),
        wfa.name,
    )


def transpose(wfa: Numbered[K]) -> Numbered[K]:
    """Every arrow reversed: initial and final weights change places. Linear time."""
    if wfa.is_large:
        initial, rows, final = wfa.packed
        return Numbered(wfa.semiring, final, rows.transposed(), initial, wfa.name)
    arcs: list[list[Arc[K]]] = [[] for _ in wfa.arcs]
    for source, row in enumerate(wfa.arcs):
        for letter, target, weight in row:
            arcs[target].append((letter, source, weight))
    return Numbered(wfa.semiring, wfa.final, arcs, wfa.initial, wfa.name)


def collect_arcs(terms: Iterable[ArcTerm[K]], semiring: Semiring[K]) -> list[Arc[K]]:
    """A state's arcs, with parallel ones summed and those that weigh 0 dropped."""
    return [(letter, target, k) for (letter, target), k in collect(terms, semiring).items()]


def bounded(rows: Iterable[list[Arc[K]]], what: str, most: float) -> list[list[Arc[K]]]:
    """The rows of a new automaton. Past `most` transitions it is Outgrown; see `either`."""
    arcs, size = [], 0
    for row in rows:
        arcs.append(row)
        if (size := size + len(row)) > most:
            raise Outgrown
        if size > MAX_TRANSITIONS:
            raise LimitError(f"{what} passes the limit of {MAX_TRANSITIONS:,} transitions")
    return arcs


def too_many(limit: str) -> LimitError:
    """The error of a subset construction that passes a limit."""
    return LimitError(
        f"the subset construction passes {limit}; "
        "the deterministic automaton is larger than that, or is not finite"
    )


def common_semiring(left: Numbered[K], right: Numbered[K]) -> Semiring[K]:
    """The semiring of two operands, which must be the same."""
    if left.semiring != right.semiring:
        raise mixed_semirings(left.semiring, right.semiring)
    return left.semiring
