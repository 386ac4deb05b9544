"""Circuits as automata, and back, without listing their terms.

A circuit of sequences, trees or graphs is a deterministic automaton already. One of itemsets reads
each in whatever order the search found its letters, so `diagram.in_order` must rewrite it first.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from automata.core.arrays.arcs import Arcs, numbered_letters
from automata.core.arrays.ends import Ends
from automata.core.arrays.table import Weights
from automata.core.numbered import Numbered
from automata.operations.ranges import OTHER, Range, restricted
from mining.data.arrays import Int64s
from mining.options import Lengths
from mining.results.circuit.counting import allows_all, depths
from mining.results.circuit.filtering import trim
from mining.results.circuit.structure import Circuit
from semiring.instances.basic import BOOLEAN
from semiring.protocol import K, Semiring
from series.words import Word


def as_automaton(
    circuit: Circuit, letters: Word, semiring: Semiring[K], weights: Callable[[Int64s], list[K]]
) -> Numbered[K]:
    """A circuit with no free letter, read from left to right. The two share their arrays.

    Transitions weigh 1. `weights` gives the final weights that some counts stand for.
    """
    numbers, alphabet = numbered_letters(letters)
    codes = circuit.letters if alphabet == letters else numbers.take(circuit.letters)
    ones = Weights.repeated(semiring.one, len(codes))
    arcs = Arcs(circuit.starts, codes, circuit.children, ones, alphabet)
    states = np.flatnonzero(circuit.counts)
    counts, places = np.unique(circuit.counts[states], return_inverse=True)
    final = Ends(states, Weights.of(weights(counts), places.astype(np.int32)))
    return Numbered(semiring, {circuit.root: semiring.one}, arcs, final)


def as_range(circuit: Circuit, letters: Word) -> Range:
    """The words of a circuit with no free letter."""
    counts = np.minimum(circuit.counts, 1)
    automaton = as_automaton(circuit._replace(counts=counts), letters, BOOLEAN, _true)
    return Range.of(automaton, letters)


def _true(counts: Int64s) -> list[bool]:
    return [True] * len(counts)


def accepted(circuit: Circuit, letters: Word, words: Range) -> Circuit:
    """The terms of a circuit with no free letter whose words, as it reads them, are in a range."""
    ones = Weights.repeated(True, len(circuit.letters))
    # The product never compares letters, so the circuit's own order of them can stay.
    own = Arcs(circuit.starts, circuit.letters, circuit.children, ones, letters)
    arcs, origins, is_within = restricted(Numbered(BOOLEAN, {circuit.root: True}, own, {}), words)
    # Copies are put in the order of the nodes that they copy, and the first copy of the root last.
    order = np.argsort(-origins, kind="stable")[::-1].astype(np.int32)
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.arange(len(order))
    arcs, counts = arcs.restricted(order, numbers), circuit.counts.take(origins) * is_within
    return trim(Circuit(counts.take(order), arcs.starts, arcs.letters, arcs.targets))


def of_lengths(circuit: Circuit, letters: Word, lengths: Lengths) -> Circuit:
    """The terms of some lengths, of a circuit with no free letter."""
    if lengths.least and circuit.counts[-1]:
        circuit = circuit._replace(counts=np.append(circuit.counts[:-1], 0))
    if allows_all(circuit, lengths):
        return circuit
    longest = int(depths(circuit).longest[-1])
    is_bounded = lengths.most < longest
    last = lengths.most if is_bounded else min(lengths.least, longest + 1)
    steps: list[Any] = [[(OTHER, length + 1, True)] for length in range(last)]
    steps.append([] if is_bounded else [(OTHER, last, True)])
    final = dict.fromkeys(range(lengths.least, last + 1), True)
    return accepted(circuit, letters, Range.of(Numbered(BOOLEAN, {0: True}, steps, final), ()))
