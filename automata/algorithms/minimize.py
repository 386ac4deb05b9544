"""Merge the states of a deterministic automaton that have the same future."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

from automata import compiled
from automata.algorithms.determinize import determinize
from automata.algorithms.partition import classes_of, representatives
from automata.algorithms.push import normalize
from automata.core.floats import RangeError
from automata.core.numbered import Arc, Numbered
from automata.core.numbering import Numbering
from automata.core.weights import Keys, cancels
from semiring.protocol import K, UndecidedError
from series.words import letter_key


def minimize(wfa: Numbered[K], push: bool | None, max_states: int | None) -> Numbered[K]:
    """The quotient of the deterministic automaton by equality of futures. It may be partial.

    States merge when their final weights, and letter by letter their transition weights, agree.
    Pushing first makes states merge whose futures differ only by a factor; None pushes where
    division undoes ⊗. Linear time when acyclic, else O(m log n) by Hopcroft's algorithm. The
    states are numbered breadth first, so that equal results look equal.
    """
    wfa = determinize(wfa, max_states)
    if push:
        wfa = normalize(wfa)
    elif push is None and cancels(wfa):
        with suppress(RangeError, UndecidedError):  # A float or a formula forbids the division.
            wfa = normalize(wfa)
    if not wfa.initial:
        return Numbered(wfa.semiring, {}, [], {})
    return _in_arrays(wfa) if wfa.is_large else _in_lists(wfa)


def _in_lists(wfa: Numbered[K]) -> Numbered[K]:
    rows = [sorted(row, key=_by_letter) if len(row) > 1 else row for row in wfa.arcs]
    graph, ((root, weight),) = Numbered(wfa.semiring, {}, rows, {}).graph, wfa.initial.items()
    key, zero = Keys(wfa.semiring), wfa.semiring.zero
    number: Numbering[Hashable] = Numbering()
    labels: Any = [number[letter, key(k)] for row in rows for letter, _, k in row]
    finals: Any = [number[key(wfa.final.get(state, zero))] for state in range(len(wfa))]
    classes = classes_of(graph, labels, finals, wfa.order)
    chosen, numbers = representatives(graph, classes, root)
    arcs = [[(letter, numbers[classes[q]], k) for letter, q, k in rows[p]] for p in chosen]
    final = {place: wfa.final[q] for place, q in enumerate(chosen) if q in wfa.final}
    return Numbered(wfa.semiring, {0: weight}, arcs, final)


def _by_letter(arc: Arc[K]) -> Any:
    return letter_key(arc[0])


def _in_arrays(wfa: Numbered[K]) -> Numbered[K]:
    arcs, final, ((root, weight),) = wfa.packed.arcs.sorted(), wfa.packed.final, wfa.initial.items()
    classes = classes_of(arcs.graph, *compiled.labels_of(arcs, final, wfa.semiring), wfa.order)
    chosen, numbers = representatives(arcs.graph, classes, root)
    rows = arcs.restricted(chosen, numbers.take(classes))
    return Numbered(wfa.semiring, {0: weight}, rows, final.at(chosen))
