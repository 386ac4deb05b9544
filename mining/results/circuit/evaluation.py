"""A circuit's value in a commutative semiring, once each of its letters has a weight."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import filterfalse
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.jit import Kernel
from fiwa_runtime.memory import Budget
from fiwa_runtime.threads import interruptibly
from mining.data.arrays import Int64s, offsets_of
from mining.options import UNBOUNDED, Lengths
from mining.results.circuit.counting import count, depths
from mining.results.circuit.filtering import trim, without_letters
from mining.results.circuit.folding import fold
from mining.results.circuit.structure import Circuit
from semiring.compiled.operations import Factors, plus_product
from semiring.protocol import K, Semiring, require_semiring
from series.words import Letter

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
    is_zero = semiring.is_zero  # A 0 is left out, since a caller's ⊕ and ⊗ may mishandle it.

    if np.diff(circuit.starts) @ np.diff(starts) > PLAIN_STEPS:
        from fiwa_runtime.tracing.kinds import NotCompilable
        from semiring.compiled.code import compile_semiring
        from semiring.compiled.instance import Instance

        with suppress(NotCompilable):
            code = compile_semiring(semiring, weights, weights)
            instance = Instance(code)
            words = _Words(instance.K, np.tile(code.zero, (starts[-1], 1)), code.weights)
            words.cells[ones] = code.one
            interruptibly(partial(instance.of(_fold_words), circuit, starts, last, words))
            instance.check()
            return semiring.sum(filterfalse(is_zero, code.unpack(words.cells[answer])))

    absent = list(map(is_zero, weights))

    def add_product(cells: list[K], at: int, letter: int, source: int) -> None:
        if not (absent[letter] or cells[source] is semiring.zero or is_zero(cells[source])):
            cells[at] = semiring.plus(cells[at], semiring.times(weights[letter], cells[source]))

    cells = [semiring.zero] * starts[-1]
    for at in ones.tolist():
        cells[at] = semiring.one
    fold(circuit, starts, last, cells, add_product)
    return semiring.sum(filterfalse(is_zero, cells[answer]))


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
    """The cells and the letters' weights as compiled code holds them, and an instance's `K`."""

    K: Int64s
    cells: Factors
    letters: Factors


@Kernel.with_instances({})
def _fold_words(circuit: Circuit, starts: Int64s, last: int, words: _Words) -> None:
    fold(circuit, starts, last, words, _add_product_of_words)


def _add_product_of_words(words: _Words, at: int, letter: int, source: int) -> None:
    plus_product(words.K, words.cells, at, words.letters, letter, words.cells, source)
