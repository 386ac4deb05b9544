"""The prefixial weighted automaton, or PWA (Section 4.1 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic

from semiring.protocol import K, Semiring
from series.words import Letter


class State(Generic[K]):
    """The state u of a PWA: its final weight γ(u) = ⟨P_D, u⟩, and the state ua for each letter a.

    Every transition weighs 1. A state stands for the whole automaton below it, and is never
    changed once that is built, so automata can share states.
    """

    __slots__ = ("successors", "weight")

    def __init__(self, weight: K, successors: dict[Letter, State[K]]) -> None:
        self.weight = weight
        self.successors = successors


def build(words: Iterable[tuple[Iterable[Letter], K]], semiring: Semiring[K]) -> State[K]:
    """The initial state of the PWA of some weighted words, in one pass and O(|D|) time."""
    plus = semiring.plus
    initial = State(semiring.zero, {})
    for word, weight in words:
        state = initial
        state.weight = plus(state.weight, weight)
        for letter in word:
            successor = state.successors.get(letter)
            if successor is None:
                successor = state.successors[letter] = State(weight, {})
            else:
                successor.weight = plus(successor.weight, weight)
            state = successor
    return initial
