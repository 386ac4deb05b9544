"""A circuit's value in a commutative semiring, once each of its letters has a weight."""

# mypy: disable-error-code="empty-body"

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from fiwa_runtime.arrays import Int64Table
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.jit import Kernel, external
from fiwa_runtime.memory import Budget
from fiwa_runtime.threads import interruptibly
from mining.data.arrays import Int64s, offsets_of
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit.counting import count, depths
from mining.results.circuit.filtering import trim, without_letters
from mining.results.circuit.folding import fold
from mining.results.circuit.structure import Circuit
from semiring.protocol import K, Semiring, require_semiring
from series.words import Letter

if TYPE_CHECKING:
    from semiring.compiled.code import CompiledSemiring

ItemWeights: TypeAlias = Mapping[Any, Any] | Callable[[Any], Any]

PLAIN_STEPS = 50_000
"""Up to this many steps, plain Python is done before a semiring would have been compiled."""

BYTES_PER_CELL = 64
"""About what a weight takes, in words or as a Python object."""


def evaluate(
    circuit: Circuit,
    lengths: Lengths,
    items: Sequence[Sequence[Letter]],
    semiring: Semiring[K],
    item_weights: ItemWeights,
) -> K:
    """The ⊕, over the non-empty terms of these lengths, of the ⊗ of their letters' weights.

    The letter a has the ⊗ of the weights of `items[a]`.
    """
    require_semiring(semiring)
    semiring.require("commutative", "evaluating patterns")
    circuit = trim(circuit)
    weights = _weights(circuit, lengths, items, semiring, item_weights)
    longest, least = depths(circuit).longest, max(lengths.least, 1)
    # With no upper bound in play, all the lengths from the least on can share one cell.
    last = least if lengths.most >= longest[-1] else UNBOUNDED
    starts = offsets_of(np.minimum(longest, min(last, lengths.most)) + 1)
    Budget().check(BYTES_PER_CELL * int(starts[-1]), "evaluating by length", "drop a bound on it")
    ones, answer = starts[:-1][circuit.counts > 0], slice(starts[-2] + least, None)

    if np.diff(circuit.starts) @ np.diff(starts) > PLAIN_STEPS:
        from fiwa_runtime.tracing.kinds import NotCompilable
        from semiring.compiled.code import compile_semiring

        with suppress(NotCompilable):
            code = compile_semiring(semiring, weights, weights)
            words = _Words(code.parameters, np.tile(code.zero, (starts[-1], 1)), code.weights)
            words.cells[ones] = code.one
            interruptibly(partial(_fold_words.linked(_module(code)), circuit, starts, last, words))
            if not words.parameters[0]:
                return semiring.sum(code.unpack(words.cells[answer]))

    def add_product(cells: list[K], at: int, letter: int, source: int) -> None:
        if cells[source] is not semiring.zero:
            cells[at] = semiring.plus(cells[at], semiring.times(weights[letter], cells[source]))

    cells = [semiring.zero] * starts[-1]
    for at in ones.tolist():
        cells[at] = semiring.one
    fold(circuit, starts, last, cells, add_product)
    return semiring.sum(cells[answer])


def _weights(
    circuit: Circuit,
    lengths: Lengths,
    items: Sequence[Sequence[Letter]],
    semiring: Semiring[K],
    given: Any,
) -> list[K]:
    """A weight for each letter. One that is in no term needs none, and borrows another's."""
    weight_of = given.__getitem__ if hasattr(given, "keys") else given
    if not callable(weight_of):
        kind = type(given).__name__
        raise FiwaError(f"item_weights must be a mapping or a function of the item, not a {kind}")
    found: dict[int, K] = {}
    lacking: dict[int, Letter] = {}
    for letter in np.flatnonzero(np.bincount(circuit.letters)).tolist():
        factors = []
        for item in items[letter]:
            weight = None
            with suppress(KeyError):
                weight = weight_of(item)
            if weight is None:
                lacking[letter] = item
                break
            try:
                factors.append(semiring.coerce(weight))
            except FiwaError as error:
                raise FiwaError(f"the weight of the item {item!r}: {error}") from None
        else:
            found[letter] = reduce(semiring.times, factors) if factors else semiring.one
    missing = list(lacking)

    def matter(n: int) -> bool:
        """Whether a term of the right length holds one of the missing letters up to the n-th."""
        return count(without_letters(circuit, missing[: n + 1]), lengths) < count(circuit, lengths)

    if missing and matter(len(missing)):
        first = missing[bisect_left(range(len(missing)), True, key=matter)]
        raise FiwaError(f"item_weights has no weight for the item {lacking[first]!r}")
    borrowed = next(iter(found.values()), semiring.one)
    return [found.get(letter, borrowed) for letter in range(len(items))]


class _Words(NamedTuple):
    """Weights as a compiled semiring holds them. It sets parameter 0 if an operation fails."""

    parameters: Int64s
    cells: Int64Table
    letters: Int64Table


@Kernel.with_instances({})
def _fold_words(circuit: Circuit, starts: Int64s, last: int, words: _Words) -> None:
    fold(circuit, starts, last, words, _add_product_of_words)


def _add_product_of_words(words: _Words, at: int, letter: int, source: int) -> None:
    plus_times(words.parameters, words.cells[at], words.letters[letter], words.cells[source])


@external
def plus_times(parameters: Int64s, total: Int64s, x: Int64s, y: Int64s) -> None:
    """`total ⊕= x ⊗ y`."""


def _module(semiring: CompiledSemiring[Any]) -> str:
    """The LLVM IR that defines `plus_times`."""
    from llvmlite import ir

    module, word = ir.Module(), ir.IntType(64)
    kind = ir.FunctionType(ir.VoidType(), [word.as_pointer()] * 4)
    b = ir.IRBuilder(ir.Function(module, kind, "plus_times").append_basic_block())
    parameters, *rows = b.function.args
    places = [[b.gep(row, [word(i)]) for i in range(semiring.width)] for row in rows]
    total, x, y = ([b.load(place) for place in row] for row in places)
    product, fault = semiring.emit("times", b, parameters, x, y)
    total, other_fault = semiring.emit("plus", b, parameters, total, product)
    for value, place in zip(total, places[0], strict=True):
        b.store(value, place)
    for flag in filter(None, (fault, other_fault)):
        with b.if_then(flag, likely=False):
            b.store(word(1), parameters)
    b.ret_void()
    return str(module)
