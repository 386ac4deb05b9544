"""Numbers that stand for letters and weights, so that `algorithms.partition` need not see them."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from automata.core.arrays.arcs import Arcs
from automata.core.arrays.distinct import distinct
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import Weights
from automata.core.floats import tolerances
from automata.core.numbering import Numbering
from automata.core.weights import Keys
from fiwa_runtime.arrays import Int32s
from fiwa_runtime.jit import worth_compiling
from fiwa_runtime.tracing.kinds import Kind
from fiwa_runtime.tracing.layout import to_numbers
from semiring.protocol import K, Semiring


def labels_of(arcs: Arcs[K], final: Ends[K], semiring: Semiring[K]) -> tuple[Int32s, Int32s]:
    """A number for each arc's letter and weight together, and for each state's final weight."""
    weights, finals = _number_weights(arcs.weights, semiring), np.zeros(len(arcs), np.int32)
    finals[final.states] = 1 + _number_weights(final.weights, semiring)
    return distinct(arcs.letters, weights)[0] if weights.any() else arcs.letters, finals


def _number_weights(weights: Weights[K], semiring: Semiring[K]) -> Int32s:
    """A number for each weight, which two share if `Keys` would give them one key."""
    used, places = weights.used()
    if used.layout:
        numbers, firsts = distinct(*used.table.T)
        used, places = used[firsts], numbers.take(places)
    if used.layout and worth_compiling(len(used)):
        columns = zip(used.table.T, used.kinds, strict=True)
        numbers, _ = distinct(*(_clusters(*column, semiring) for column in columns))
    else:
        key, number = Keys(semiring), Numbering[Hashable]()
        numbers = np.array([number[key(weight)] for weight in used.tolist()], np.int32)
    return numbers.take(places)


def _clusters(words: NDArray[Any], kind: Kind, semiring: Semiring[Any]) -> NDArray[Any]:
    """A code for each word, which floats share if they are `near` the least of their run."""
    if Kind.FLOAT not in kind:
        return words
    values, places = np.unique(to_numbers(words, kind), return_inverse=True)
    relative, absolute = tolerances(semiring)

    def are_near(x: NDArray[Any], y: NDArray[Any]) -> Any:
        with np.errstate(invalid="ignore", over="ignore"):
            return y - x <= np.maximum(relative * np.minimum(abs(x), abs(y)), absolute)

    own = np.arange(len(values))
    firsts = np.maximum.accumulate(own * np.append(False, ~are_near(values[:-1], values[1:])))
    return np.where(are_near(values[firsts], values), firsts, own).take(places)
