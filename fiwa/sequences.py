"""`fiwa.mine_sequences`."""

from __future__ import annotations

from typing import Any

from mining import options
from mining.options import Share
from mining.ordered.question import Question
from mining.sequences.dataset import SequenceDataset
from mining.sequences.gaps import gaps
from mining.sequences.miner import Algorithm, SequenceMiner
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
    question = Question(min_support, min_count, top_k, target, options.lengths(min_len, max_len))
    miner = SequenceMiner(question, gaps(min_gap, max_gap), algorithm, threads, max_memory)
    if not isinstance(data, list | tuple | SequenceDataset):
        from fiwa.readers.events.sequences import read_sequences

        data = read_sequences(data)
    return miner.mine(SequenceDataset(data)._arrays)
