"""Circuits made of others: laid end to end, put under a root, or added up."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mining.data.arrays import offsets_of
from mining.results.circuit.structure import FREE, Circuit


def end_to_end(runs: Sequence[Circuit]) -> Circuit:
    """Runs of nodes, one after the other. Their children are numbered for the whole already."""
    return Circuit(
        np.concatenate([run.counts for run in runs]),
        offsets_of(np.concatenate([np.diff(run.starts) for run in runs])),
        np.concatenate([run.letters for run in runs]),
        np.concatenate([run.children for run in runs]),
    )


def root_over(
    letters: NDArray[np.integer],
    children: NDArray[np.integer],
    count: int,
    perfect: Sequence[int],
    *,
    free: bool,
    first: int,
) -> Circuit:
    """The run of nodes, numbered from `first`, that ends a circuit with count + Σ letter · child.

    Each perfect letter p multiplies that by (1 + p) if it is `free`. Otherwise it multiplies it by
    p, which takes a chain of nodes.
    """
    if free:
        counts, sizes = [count], [len(perfect) + len(letters)]
        letters, children = np.r_[perfect, letters], np.r_[[FREE] * len(perfect), children]
    else:
        counts, sizes = [count] + [0] * len(perfect), [len(letters)] + [1] * len(perfect)
        letters, children = np.r_[letters, perfect], np.r_[children, first : first + len(perfect)]
    arcs = letters.astype(np.int32), children.astype(np.int32)
    return Circuit(np.array(counts, np.int64), offsets_of(sizes), *arcs)


def join(
    parts: Sequence[Circuit], count: int, perfect: Sequence[int] = (), *, free: bool = True
) -> Circuit:
    """One root, as `root_over` makes it, with the arcs of the parts' roots in their order.

    >>> from mining.results.circuit.structure import trie
    >>> whole = join([trie([((0,), 5)]), trie([((1,), 4)])], 6, [2])
    >>> [whole.coefficient(itemset) for itemset in ([], [0], [1, 2], [0, 1])]
    [6, 5, 4, 0]
    """
    below, arcs, first = [], [np.zeros((2, 0), np.int32)], 0
    for counts, starts, letters, children in parts:
        moved, cut = np.where(children == FREE, FREE, children + first), starts[-2]
        below.append(Circuit(counts[:-1], starts[:-1], letters[:cut], moved[:cut]))
        arcs.append(np.stack([letters[cut:], moved[cut:]]))
        first += len(counts) - 1
    letters, children = np.concatenate(arcs, axis=1)
    return end_to_end(
        [*below, root_over(letters, children, count, perfect, free=free, first=first)]
    )
