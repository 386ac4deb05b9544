"""A whole automaton in arrays."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, NamedTuple

import numpy as np

from automata.core.arrays.arcs import Arcs
from automata.core.arrays.arithmetic import tabled
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import Weights
from fiwa_runtime.arrays import Int32s
from semiring.protocol import K, L, Semiring


class Packed(NamedTuple, Generic[K]):
    """The parts of a `Numbered`, in its order."""

    initial: Ends[K]
    arcs: Arcs[K]
    final: Ends[K]

    def weights(self) -> list[Weights[K]]:
        """The weights of each part, with most repeats left out."""
        parts = self.initial.weights, self.arcs.weights, self.final.weights
        return [weights.used()[0] for weights in parts]

    def restricted(self, states: list[int] | Int32s) -> Packed[K]:
        """The parts on some of the states, numbered in the order given."""
        kept, numbers = np.asarray(states, np.int32), np.full(len(self.arcs), -1, np.int32)
        numbers[kept] = np.arange(len(kept), dtype=np.int32)
        arcs = self.arcs.restricted(kept, numbers)
        return Packed(self.initial.renumbered(numbers), arcs, self.final.renumbered(numbers))

    def mapped(self, function: Callable[[K], L], target: Semiring[L]) -> Packed[L]:
        """The parts with every weight mapped, and without what then weighs 0."""

        def image(part: Any) -> Any:
            weights, places = part.weights.used()
            return part.reweighted(*tabled(target, list(map(function, weights.tolist())), places))

        return Packed(*map(image, self))
