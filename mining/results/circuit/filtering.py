"""New circuits from old: the terms with or without some letters, or of certain nodes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.jit import Kernel
from mining.data.arrays import offsets_of
from mining.results.circuit.counting import depths
from mining.results.circuit.joining import end_to_end
from mining.results.circuit.structure import FREE, Circuit

Mask: TypeAlias = NDArray[np.bool_]


def with_nodes(circuit: Circuit, kept: Mask) -> Circuit:
    """The terms that take their counts from some of the nodes."""
    return circuit._replace(counts=circuit.counts * kept)


def without_letters(circuit: Circuit, letters: Iterable[int]) -> Circuit:
    """The terms that hold none of the letters: the polynomial with each of them set to 0."""
    return trim(_keep_arcs(circuit, ~np.isin(circuit.letters, list(letters))))


def with_any_letter(circuit: Circuit, letters: Iterable[int]) -> Circuit:
    """The terms that hold one of the letters at least. No two of them may be free in one node.

    The new circuit has two layers: the old nodes with the letters no longer free, for use once one
    has been read; then a copy of each node that still has to read one, with no term of its own.
    Where a letter was free, the copy is just one arc to the first layer.
    """
    size, owners = len(circuit.counts), circuit.owners()
    is_letter, is_free = np.isin(circuit.letters, list(letters)), circuit.children == FREE
    frees_it = np.zeros(size, np.bool_)
    frees_it[owners[is_letter & is_free]] = True
    read = _keep_arcs(circuit, ~(is_letter & is_free))
    children = np.where(is_letter | is_free, circuit.children, circuit.children + size)
    children[is_letter & is_free] = owners[is_letter & is_free]
    unread = _keep_arcs(circuit._replace(children=children), is_letter | ~frees_it[owners])
    return trim(end_to_end([read, unread._replace(counts=np.zeros(size, np.int64))]))


def trim(circuit: Circuit) -> Circuit:
    """The same polynomial without the nodes that have no term or that the root does not reach."""
    has_terms, reached = depths(circuit).longest >= 0, np.zeros(len(circuit.counts), np.bool_)
    kept = np.zeros(len(circuit.letters), np.bool_)
    _reach.suited_to(len(kept))(circuit, has_terms, reached, kept)
    counts, starts, letters, children = _keep_arcs(circuit, kept)
    numbers = np.full(len(counts) + 1, FREE, np.int32)  # FREE indexes the last entry
    numbers[:-1][reached] = np.arange(reached.sum())
    return Circuit(counts[reached], starts[np.append(reached, True)], letters, numbers[children])


@Kernel
def _reach(circuit: Circuit, has_terms: Mask, reached: Mask, kept: Mask) -> None:
    """Mark the nodes and the arcs that lie on the way from the root to some term."""
    reached[-1] = True
    for node in range(len(circuit.counts) - 1, -1, -1):
        if reached[node]:
            for arc in range(circuit.starts[node], circuit.starts[node + 1]):
                child = node if circuit.children[arc] == FREE else circuit.children[arc]
                if has_terms[child]:
                    kept[arc] = reached[child] = True


def _keep_arcs(circuit: Circuit, kept: Mask) -> Circuit:
    starts = offsets_of(kept)[circuit.starts]
    return Circuit(circuit.counts, starts, circuit.letters[kept], circuit.children[kept])
