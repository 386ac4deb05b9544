"""A vector in arrays, such as the initial or the final weights of a large automaton."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from automata.core.arrays.arithmetic import Mask, products, sums
from automata.core.arrays.table import Weights, joined
from fiwa_runtime.arrays import Int32s
from semiring.protocol import K, Semiring


class Ends(Mapping[int, K]):
    """Some distinct states, each with a weight that is not 0."""

    def __init__(self, states: NDArray[Any], weights: Weights[K]) -> None:
        self.states: Int32s = states.astype(np.int32, copy=False)
        self.weights = weights

    @staticmethod
    def of(vector: Mapping[int, K]) -> Ends[K]:
        """Any vector in this form."""
        if isinstance(vector, Ends):
            return vector
        return Ends(np.fromiter(vector, np.int32, len(vector)), Weights.of(list(vector.values())))

    @staticmethod
    def where(weights: Weights[K], kept: Mask) -> Ends[K]:
        """The vector of a weight for every state, given which of them are not 0."""
        return Ends(np.flatnonzero(kept), weights[kept])

    def reweighted(self, weights: Weights[K], kept: Mask) -> Ends[K]:
        """The same states with other weights, given which of those are not 0."""
        return Ends(self.states[kept], weights[kept])

    def find(self, states: NDArray[Any]) -> Int32s:
        """For each of some states, its place among these, or -1."""
        return self._places.take(states, mode="clip")

    def at(self, states: Int32s) -> Ends[K]:
        """The vector whose state i has the weight that `states[i]` has here."""
        places = self.find(states)
        return Ends(np.flatnonzero(places >= 0), self.weights[places[places >= 0]])

    def dense(self, size: int, missing: K) -> Weights[K]:
        """A weight for each of so many states."""
        return joined(Weights.repeated(missing, 1), self.weights)[self.find(np.arange(size)) + 1]

    def renumbered(self, numbers: Int32s) -> Ends[K]:
        """The vector in which state q is `numbers[q]`, or is left out if that is negative."""
        states = numbers.take(self.states)
        return Ends(states[states >= 0], self.weights[states >= 0])

    def shifted(self, offset: int) -> Ends[K]:
        """The vector whose states are renumbered from `offset`."""
        return Ends(self.states + np.int32(offset), self.weights)

    def beside(self, other: Ends[K]) -> Ends[K]:
        """This vector and one on other states, as one."""
        return Ends(
            np.concatenate([self.states, other.states]), joined(self.weights, other.weights)
        )

    def scaled(self, weight: K, semiring: Semiring[K], *, before: bool) -> Ends[K]:
        """Each entry multiplied by a weight, which stands before it or after it."""
        factors = self.weights, Weights.repeated(weight, len(self))
        return self.reweighted(*products(semiring, *factors[:: -1 if before else 1]))

    def dot(self, other: Ends[K], semiring: Semiring[K]) -> K:
        """The sum over the states of this vector's entry ⊗ the other's."""
        both = other.at(self.states)
        terms, _ = products(semiring, self.weights[both.states], both.weights)
        return sums(semiring, terms, np.zeros(len(terms), np.int32), 1)[0].tolist()[0]

    @cached_property
    def _places(self) -> Int32s:
        """For each state up to one past the last of these, its place among them, or -1."""
        places = np.full(int(self.states.max(initial=-1)) + 2, -1, np.int32)
        places[self.states] = np.arange(len(self), dtype=np.int32)
        return places

    @cached_property
    def _values(self) -> list[K]:
        return self.weights.tolist()

    def __contains__(self, state: Any) -> bool:
        return bool(state < len(self._places) and self._places[state] >= 0)

    def __getitem__(self, state: int) -> K:
        if state not in self:
            raise KeyError(state)
        return self._values[self._places[state]]  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[int]:
        yield from self.states.tolist()

    def __len__(self) -> int:
        return len(self.states)

    def items(self) -> ItemsView[int, K]:
        return dict(zip(self, self.weights.tolist(), strict=True)).items()
