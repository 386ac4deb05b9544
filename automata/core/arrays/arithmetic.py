"""⊕, ⊗ and division on whole arrays of weights: compiled if they can be, and else in Python.

Compiled code never gives an answer that Python would not. It raises NotCompilable instead, as for
Fractions or when an integer overflows, and the caller then does the work in plain Python.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from automata.core.arrays.distinct import distinct
from automata.core.arrays.table import Weights, common_kinds
from fiwa_runtime.arrays import Int32s, Int64s
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.jit import Kernel, worth_compiling
from fiwa_runtime.tracing.kinds import Kind, NotCompilable
from fiwa_runtime.tracing.layout import Shape
from semiring.compiled import operations as op
from semiring.compiled.instance import Instance
from semiring.compiled.operations import Factors
from semiring.instances.basic import TROPICAL
from semiring.protocol import K, Semiring

if TYPE_CHECKING:
    from semiring.compiled.code import CompiledSemiring

P = ParamSpec("P")
R = TypeVar("R")

Mask: TypeAlias = NDArray[np.bool_]

_KEEP, _TIMES, _DIVIDE, _SUM = range(4)
_OURS = ("semiring.instances.", "automata.core.")


class Linked(Generic[K]):
    """A semiring as machine code, for weights like some given ones. It raises NotCompilable.

    `operands` has the words of those weights, and `K` is what the kernels hand to `operations`.
    """

    def __init__(self, semiring: Semiring[K], *weights: Weights[K], divides: bool = False) -> None:
        shape = Shape(semiring.zero)
        packed = [part.packed(shape) for part in weights]
        # A user's functions may read what has changed since, so they are traced each time.
        is_ours = type(semiring).__module__.startswith(_OURS) and len(vars(semiring)) <= 1
        trace = _traced if is_ours else _traced.__wrapped__
        self._compiled = trace(semiring, tuple(common_kinds(packed)), divides)
        self.instance, self.layout = Instance(self._compiled), self._compiled.layout
        self.K, self.width = self.instance.K, shape.width
        self.one: Factors = self._compiled.one.reshape(1, -1)
        self.zero: Factors = self._compiled.zero.reshape(1, -1)
        self.operands: list[Factors] = [
            np.ascontiguousarray(Weights[K](part.table_in(self.layout.kinds), part.places).rows())
            for part in packed
        ]

    def zeros(self, size: int) -> Factors:
        """So many weights, each of them 0."""
        return np.repeat(self.zero, size, axis=0)

    def spread(self, size: int, states: Int32s, words: Factors) -> Factors:
        """A weight for each of so many states: the given ones at some, and 0 at the others."""
        dense = self.zeros(size)
        dense[states] = words
        return dense

    def run(self, kernel: Kernel[..., R], *arguments: Any) -> R:
        """Call a kernel whose first argument is `K`, and refuse what Python would not give."""
        result = self.instance.of(kernel)(self.K, *arguments)
        self.instance.check()
        return result

    def weights(self, words: Factors) -> Weights[K]:
        """What a kernel has computed."""
        for column, kind in zip(words.T, self.layout.kinds, strict=True):
            # Kernels compare words, so they take a NaN to equal itself, which Python does not.
            if Kind.FLOAT in kind and np.isnan(column.view(np.float64)).any():
                raise NotCompilable("a weight is not a number")
        return Weights(words, None, self.layout)

    def nonzero(self, words: Factors) -> tuple[Weights[K], Mask]:
        """What a kernel has computed, and which of those weights are not 0."""
        return self.applied(_KEEP, words, np.empty(0, np.int32), words, words)

    def applied(
        self, operation: int, into: Factors, groups: Int32s, x: Factors, y: Factors
    ) -> tuple[Weights[K], Mask]:
        """The result of `_apply`."""
        kept = np.empty(len(into), np.bool_)
        self.run(_apply, operation, into, groups, x, y, kept)
        return self.weights(into), kept


@cache
def _traced(
    semiring: Semiring[Any], kinds: tuple[Kind, ...], divides: bool
) -> CompiledSemiring[Any]:
    from semiring.compiled.code import compile_arithmetic  # It loads LLVM.

    return compile_arithmetic(semiring, list(kinds), divides=divides)


def weighted_kernel(*divides: bool) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    """The decorator of a kernel that `Linked` runs, with each value of `divides` that it is given.

    A wheel has its machine code for tropical weights, whether integers or floats.
    """

    def tropical(samples: Any, divides: bool) -> str:
        return Linked(TROPICAL, Weights.of(samples), divides=divides).instance.code

    def declare(function: Callable[P, R]) -> Kernel[P, R]:
        kernel = Kernel(function, {})
        for samples in ([1], [0.5], [1, 0.5]):
            kernel.foreseen += [partial(tropical, samples, choice) for choice in divides]
        return kernel

    return declare


@weighted_kernel(False, True)
def _apply(
    K: Int64s, operation: int, into: Factors, groups: Int32s, x: Factors, y: Factors, kept: Mask
) -> None:
    """Fill `into` by an operation, and mark in `kept` the results that are not 0."""
    if operation == _TIMES:
        for i in range(len(x)):
            op.times_factor(K, into, i, x, i, y, i)
    elif operation == _DIVIDE:
        for i in range(len(x)):
            op.divide_factor(K, into, i, x, i, y, i)
    elif operation == _SUM:
        for i in range(len(x)):
            op.plus_factor(K, into, groups[i], x, i)
    for i in range(len(into)):
        kept[i] = not op.is_zero_factor(K, into, i)


def products(semiring: Semiring[K], x: Weights[K], y: Weights[K]) -> tuple[Weights[K], Mask]:
    """Each x[i] ⊗ y[i], and which of them are not 0."""
    return _pairwise(semiring, _TIMES, x, y)


def quotients(semiring: Semiring[K], x: Weights[K], y: Weights[K]) -> tuple[Weights[K], Mask]:
    """Each x[i] divided by y[i], and which of them are not 0."""
    return _pairwise(semiring, _DIVIDE, x, y)


def inverts(semiring: Semiring[K], weights: Weights[K]) -> bool:
    """Whether 1 can be divided by each of some weights."""
    try:
        quotients(semiring, Weights.repeated(semiring.one, len(weights)), weights)
    except FiwaError:
        return False
    return True


def _pairwise(
    semiring: Semiring[K], operation: int, x: Weights[K], y: Weights[K]
) -> tuple[Weights[K], Mask]:
    """Python computes each distinct pair once, which is the quicker way if the tables are small."""
    if worth_compiling(min(len(x), len(x.table) * len(y.table))):
        with suppress(NotCompilable):
            linked = Linked(semiring, x, y, divides=operation == _DIVIDE)
            into = np.empty((len(x), linked.width), np.int64)
            return linked.applied(operation, into, np.empty(0, np.int32), *linked.operands)
    places, firsts = distinct(x.indexes(), y.indexes())
    function = semiring.times if operation == _TIMES else semiring.divide
    return tabled(semiring, list(map(function, x[firsts].tolist(), y[firsts].tolist())), places)


def sums(
    semiring: Semiring[K], terms: Weights[K], groups: Int32s, count: int
) -> tuple[Weights[K], Mask]:
    """For each of so many groups, the ⊕ of the terms that name it; and which sums are not 0."""
    if worth_compiling(len(terms)):
        with suppress(NotCompilable):
            linked = Linked(semiring, terms)
            return linked.applied(_SUM, linked.zeros(count), groups, *linked.operands * 2)
    parts: list[list[K]] = [[] for _ in range(count)]
    for group, term in zip(groups.tolist(), terms.tolist(), strict=True):
        parts[group].append(term)
    totals = [part[0] if len(part) == 1 else semiring.sum(part) for part in parts]
    return tabled(semiring, totals, np.arange(count, dtype=np.int32))


def tabled(semiring: Semiring[K], values: list[K], places: Int32s) -> tuple[Weights[K], Mask]:
    """The weights at some places among the values, and which of them are not 0."""
    zero = np.fromiter(map(semiring.is_zero, values), np.bool_, len(values))
    return Weights.of(values, places), ~zero.take(places)
