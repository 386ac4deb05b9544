"""Build an automaton from a user's arrays, checking all of them."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np

from automata.core.arrays.arcs import Arcs, by_source, numbered_letters
from automata.core.arrays.arithmetic import Mask, tabled
from automata.core.arrays.distinct import distinct
from automata.core.arrays.ends import Ends
from automata.core.arrays.packed import Packed
from automata.core.arrays.table import Weights
from fiwa_runtime.arrays import Int32s
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget
from fiwa_runtime.tracing.kinds import Kind
from fiwa_runtime.tracing.layout import Layout, Shape
from semiring.instances.basic import BOTTLENECK, TROPICAL
from semiring.instances.numeric import FUZZY, LOG, MAX_PLUS, REAL, VITERBI
from semiring.protocol import K, Semiring
from semiring.text.literals import shorten
from series.words import Letter

MAX_STATE = 2**31 - 2
"""States are numbered in 32 bits."""

_INTERVALS = (TROPICAL, MAX_PLUS, LOG, REAL, VITERBI, BOTTLENECK, FUZZY)
"""The semirings that take every float between two of their weights."""


def from_arrays(
    sources: Any, letters: Any, targets: Any, weights: Any, semiring: Semiring[K], *ends: Any
) -> Packed[K]:
    """The parts of an automaton whose states are 0, 1, …, up to the largest one named.

    `ends` are the initial and the final states. No array of the caller's is kept.
    """
    columns = {"sources": sources, "letters": letters, "targets": targets, "weights": weights}
    for name, column in columns.items():
        if name == "weights" and column is None:
            continue
        if not _is_sequence(column):
            raise FiwaError(f"the {name} must be an array or a list, not {shorten(repr(column))}")
        if len(column) != len(sources):
            raise FiwaError(f"there are {len(sources):,} sources but {len(column):,} {name}")
    froms, tos = _states(sources, "sources"), _states(targets, "targets")
    (initial, first), (final, last) = map(_ends, ends, ("initial", "final"), [semiring] * 2)
    size = 1 + max(int(states.max(initial=-1)) for states in (froms, tos, first, last))
    Budget().check(64 * size, f"an automaton of {size:,} states", "number the states from 0 up")
    numbers, alphabet = _letters(letters)
    values, kept = _weights(weights, len(froms), semiring, "the weight of transition")
    starts, order = by_source(size, froms)
    arcs = Arcs(starts, numbers.take(order), tos.take(order), values[order], alphabet)
    return Packed(initial, arcs.where(kept.take(order)).collected(semiring), final)


def _is_sequence(value: Any) -> bool:
    unordered = isinstance(value, Mapping | set | frozenset)
    return isinstance(value, Sized) and not unordered and getattr(value, "ndim", 1) > 0


def _listed(values: Any) -> list[Any]:
    """Python's own values, with the rows of a table as tuples."""
    if not hasattr(values, "tolist"):
        return list(values)
    return [_tupled(row) for row in values.tolist()] if values.ndim > 1 else values.tolist()


def _tupled(value: Any) -> Any:
    return tuple(map(_tupled, value)) if isinstance(value, list) else value


def _is_numeric(values: Any, kinds: str) -> bool:
    return type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in kinds


def _states(values: Any, what: str) -> Int32s:
    if not _is_numeric(values, "iu"):
        values = _listed(values)
        if set(map(type, values)) - {int}:
            for value in values:
                if isinstance(value, bool) or not isinstance(value, int | np.integer):
                    raise FiwaError(
                        f"the {what} must be integers, not {shorten(repr(value))}; "
                        "WeightedAutomaton(transitions, …) takes states of any kind"
                    )
        values = np.array(values, object)
    for value in (values.min(initial=0), values.max(initial=0)):
        if not 0 <= value <= MAX_STATE:
            raise FiwaError(f"the {what} must be from 0 to {MAX_STATE:,}, and one is {value}")
    return values.astype(np.int32)  # type: ignore[no-any-return]


def _letters(letters: Any) -> tuple[Int32s, tuple[Letter, ...]]:
    if _is_numeric(letters, "iu"):
        places, firsts = distinct(letters.astype(np.int64))
        numbers, alphabet = numbered_letters(letters[firsts].tolist())
        return numbers.take(places), alphabet
    try:
        numbers, alphabet = numbered_letters(_listed(letters))
    except TypeError as error:
        raise FiwaError(f"a letter must be hashable: {error}") from None
    if any(isinstance(letter, float) and letter != letter for letter in alphabet):
        raise FiwaError("NaN cannot be a letter; None is ε")
    return numbers, alphabet


def _weights(values: Any, count: int, semiring: Semiring[K], role: str) -> tuple[Weights[K], Mask]:
    """Some weights, or so many 1s, and which are not 0. Equal numbers are checked once."""

    def checked(value: Any, place: int) -> K:
        try:
            return semiring.coerce(value)
        except FiwaError as error:
            raise FiwaError(f"{role} {place:,}: {error}") from None

    if values is None:
        return Weights.repeated(semiring.one, count), np.full(
            count, not semiring.is_zero(semiring.one)
        )
    places = firsts = np.arange(count, dtype=np.int32)
    if _is_numeric(values, "f") and values.itemsize <= 8:
        values = values.astype(np.float64)
        if count and semiring in _INTERVALS:
            sizes = np.where(np.isinf(values), 0, abs(values))
            for place in (values.argmin(), values.argmax(), sizes.argmax()):
                checked(float(values[place]), int(place))
            layout = Layout(Shape(0.0), [Kind.FLOAT])
            return Weights(
                values.view(np.int64).reshape(-1, 1), None, layout
            ), values != semiring.zero
        places, firsts = distinct(values.view(np.int64))
        values = values[firsts]
    elif _is_numeric(values, "iub"):
        places, firsts = distinct(values.astype(np.int64))
        values = values[firsts]
    rows = list(values) if isinstance(semiring.one, np.ndarray) else _listed(values)
    weights, kept = tabled(semiring, list(map(checked, rows, firsts.tolist())), places)
    return weights, kept


def _ends(given: Any, role: str, semiring: Semiring[K]) -> tuple[Ends[K], Int32s]:
    """The initial or the final weights, and all the states that are named for them."""
    if isinstance(given, Mapping):
        states, values = _states(list(given), f"{role} states"), list(given.values())
    elif isinstance(given, set | frozenset) or _is_sequence(given):
        states, values = np.unique(_states(given, f"{role} states")), None
    else:
        raise FiwaError(f"the {role} states must come in a collection, such as [{given!r}]")
    weights, kept = _weights(values, len(states), semiring, f"{role} weight number")
    return Ends(states[kept], weights[kept]), states
