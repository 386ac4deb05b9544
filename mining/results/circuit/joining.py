"""Circuits made of others: laid end to end, or put under a root."""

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
