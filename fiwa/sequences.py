"""`fiwa.mine_sequences`."""

from __future__ import annotations

from typing import Any

from mining.options import Share
from mining.query import Algorithm, Query
from mining.sequences.catalogue import REALIZATIONS
from mining.sequences.dataset import SequenceDataset, arrays_of
from mining.sequences.gaps import gaps
from mining.sequences.miner import mine_arrays
from mining.sequences.patterns import SequencePatterns


def mine_sequences(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    min_gap: int | None = None,
    max_gap: int | None = None,
    algorithm: Algorithm = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
) -> SequencePatterns:
    """The frequent subsequences of some sequences. A sequence counts once for each pattern.

    The thresholds, `top_k`, `threads` and `max_memory` are those of `mine`.

    Args:
        data: Lists of items or of events, a `SequenceDataset`, or anything that
            `read_sequences` takes with no options. The patterns have the same form.
        target: "all", "closed", "maximal" or "generators".
        min_len: The fewest items, over all of a pattern's events. Lengths filter the answer: they
            do not change which patterns are closed or maximal.
        max_len: The most items.
        min_gap: The least difference between the positions of two neighbouring events.
        max_gap: The greatest difference: 1 allows adjacent events only.
        algorithm: "auto" for the fastest; "prefixspan" or "spade" for a plain realization; or your
            own `Realization`, as a class or function that is given a `SequenceDataset`.

    >>> list(mine_sequences([["home", "tea", "cart"], ["home", "cart"]], min_count=2, min_len=2))
    [(('home', 'cart'), 2)]
    >>> list(mine_sequences([[["a", "b"], ["c"]], [["a"], ["c"]]], min_count=2, min_len=2))
    [((('a',), ('c',)), 2)]
    """
    query = Query(
        min_support=min_support, min_count=min_count, top_k=top_k, target=target, min_len=min_len,
        max_len=max_len, algorithm=algorithm, threads=threads, max_memory=max_memory,
    )  # fmt: skip
    query.check(REALIZATIONS)
    allowed = gaps(min_gap, max_gap)
    if not isinstance(data, list | tuple | SequenceDataset):
        from fiwa.readers.events.sequences import read_sequences

        data = read_sequences(data)
    return mine_arrays(arrays_of(data), query, allowed)
