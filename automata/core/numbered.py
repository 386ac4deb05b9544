"""The form in which the algorithms see an automaton: states 0 to n − 1, in plain lists."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import Final, Generic, TypeAlias

from fiwa_runtime.errors import LimitError
from semiring.protocol import K, L, Semiring, mixed_semirings
from series.terms import collect
from series.words import Letter, letter_key

EPSILON: Final = None
"""The label of a transition that reads no letter."""

MAX_TRANSITIONS = 5_000_000
"""The most transitions in the result of an operation that can square an automaton's size."""

Arc: TypeAlias = tuple[Letter, int, K]
"""A transition as its source sees it: letter, target, weight."""

ArcTerm: TypeAlias = tuple[tuple[Letter, int], K]
"""An arc that is yet to be added to those with its letter and target."""

_TARGET = itemgetter(1)

Vector: TypeAlias = dict[int, K]
"""A weight for some of the states; the others weigh 0."""


@dataclass(frozen=True)
class Numbered(Generic[K]):
    """A weighted finite automaton (WFA) (Q, A, μ, λ, γ). None is ever changed, so they share parts.

    No stored weight is 0, and no state has two arcs with the same letter and target.
    `name` gives a state's name on demand, since a PWA's prefixes take more room than the PWA.
    """

    semiring: Semiring[K]
    initial: Vector[K]
    arcs: list[list[Arc[K]]]
    final: Vector[K]
    name: Callable[[int], Hashable] = int

    def __len__(self) -> int:
        return len(self.arcs)

    def targets(self, state: int) -> Iterable[int]:
        """Where a state's transitions lead."""
        return map(_TARGET, self.arcs[state])

    def has_epsilon(self) -> bool:
        """Whether some transition reads no letter."""
        return any(letter is EPSILON for row in self.arcs for letter, _, _ in row)

    def is_deterministic(self) -> bool:
        """At most one initial state, no ε, and at most one arc for a state and a letter."""
        return len(self.initial) <= 1 and all(
            len({letter for letter, _, _ in row if letter is not EPSILON}) == len(row)
            for row in self.arcs
        )

    def alphabet(self) -> list[Letter]:
        """The letters on the transitions, sorted."""
        letters = dict.fromkeys(letter for row in self.arcs for letter, _, _ in row)
        letters.pop(EPSILON, None)
        return sorted(letters, key=letter_key)

    def output(self, vector: Vector[K]) -> K:
        """The sum of vector(q) ⊗ γ(q): the weight of stopping now."""
        times, final = self.semiring.times, self.final
        return self.semiring.sum(times(k, final[q]) for q, k in vector.items() if q in final)

    def step(self, vector: Vector[K], letter: Letter) -> Vector[K]:
        """The vector after the transitions that carry one letter."""
        times, arcs = self.semiring.times, self.arcs
        terms = ((q, times(x, y)) for p, x in vector.items() for a, q, y in arcs[p] if a == letter)
        return collect(terms, self.semiring)

    def steps(self, vector: Vector[K]) -> dict[Letter, Vector[K]]:
        """`step` for every letter that leads somewhere, in one pass over the arcs."""
        times = self.semiring.times
        terms: dict[Letter, list[tuple[int, K]]] = {}
        for state, k in vector.items():
            for letter, target, weight in self.arcs[state]:
                terms.setdefault(letter, []).append((target, times(k, weight)))
        return {
            letter: after
            for letter in sorted(terms, key=letter_key)
            if (after := collect(terms[letter], self.semiring))
        }

    def restricted(self, states: list[int]) -> Numbered[K]:
        """The automaton on some of the states, which keep their names."""
        number = {state: index for index, state in enumerate(states)}
        return Numbered(
            self.semiring,
            {number[q]: k for q, k in self.initial.items() if q in number},
            [[(a, number[q], k) for a, q, k in self.arcs[p] if q in number] for p in states],
            {number[q]: k for q, k in self.final.items() if q in number},
            partial(_name_among, self.name, states),
        )


def _name_among(name: Callable[[int], Hashable], states: list[int], index: int) -> Hashable:
    return name(states[index])


def map_weights(wfa: Numbered[K], function: Callable[[K], L], target: Semiring[L]) -> Numbered[L]:
    """The same states with every weight mapped, in linear time.

    If the function is a homomorphism, each word's weight is mapped too.
    """
    return Numbered(
        target,
        collect(((q, function(k)) for q, k in wfa.initial.items()), target),
        [collect_arcs((((a, q), function(k)) for a, q, k in row), target) for row in wfa.arcs],
        collect(((q, function(k)) for q, k in wfa.final.items()), target),
        wfa.name,
    )


def transpose(wfa: Numbered[K]) -> Numbered[K]:
    """Every arrow reversed: initial and final weights change places. Linear time."""
    arcs: list[list[Arc[K]]] = [[] for _ in wfa.arcs]
    for source, row in enumerate(wfa.arcs):
        for letter, target, weight in row:
            arcs[target].append((letter, source, weight))
    return Numbered(wfa.semiring, wfa.final, arcs, wfa.initial, wfa.name)


def collect_arcs(terms: Iterable[ArcTerm[K]], semiring: Semiring[K]) -> list[Arc[K]]:
    """A state's arcs, with parallel ones summed and those that weigh 0 dropped."""
    return [(letter, target, k) for (letter, target), k in collect(terms, semiring).items()]


def bounded(rows: Iterable[list[Arc[K]]], what: str) -> list[list[Arc[K]]]:
    """The rows of a new automaton, refused as soon as they pass MAX_TRANSITIONS."""
    arcs, size = [], 0
    for row in rows:
        arcs.append(row)
        if (size := size + len(row)) > MAX_TRANSITIONS:
            raise LimitError(f"{what} passes the limit of {MAX_TRANSITIONS:,} transitions")
    return arcs


def shifted(vector: Mapping[int, K], offset: int) -> Vector[K]:
    """A vector whose states are renumbered from `offset`."""
    return {state + offset: weight for state, weight in vector.items()}


def common_semiring(left: Numbered[K], right: Numbered[K]) -> Semiring[K]:
    """The semiring of two operands, which must be the same."""
    if left.semiring != right.semiring:
        raise mixed_semirings(left.semiring, right.semiring)
    return left.semiring
