"""`fiwa.mine_sequences`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from fiwa.inputs import check_reading, taking_files
from fiwa_runtime.errors import within_memory
from mining.kinds.sequences.dataset import SequenceDataset, arrays_of
from mining.kinds.sequences.gaps import gaps
from mining.kinds.sequences.miner import Sequences
from mining.kinds.sequences.patterns import SequencePatterns
from mining.kinds.sequences.realizations import catalogue
from mining.kinds.sequences.times import Amount
from mining.kinds.words.choice import miner_for
from mining.options import Share
from mining.question import ALGORITHMS, Algorithm, Question
from semiring.protocol import Semiring


@within_memory()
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
    min_time_gap: Amount | None = None,
    max_time_gap: Amount | None = None,
    max_span: Amount | None = None,
    semiring: Semiring[Any] | None = None,
    weights: Iterable[Any] | None = None,
    frequent: Callable[[Any], object] | None = None,
    algorithm: Algorithm = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> SequencePatterns | Any:
    """The frequent subsequences of some sequences. A sequence counts once for each pattern.

    The thresholds, `top_k`, `threads` and `max_memory` are those of `mine`.

    Args:
        data: Lists of items or of events, a `SequenceDataset`, or anything that
            `read_sequences` takes. The patterns have the same form.
        target: "all", "closed", "maximal" or "generators".
        min_len: The fewest items, over all of a pattern's events. Lengths filter the answer: they
            do not change which patterns are closed or maximal.
        max_len: The most items.
        min_gap: The least difference between the positions of two neighbouring events.
        max_gap: The greatest difference: 1 allows adjacent events only.
        min_time_gap: The least time between two neighbouring events: a number if the times are
            numbers, and otherwise a timedelta or a duration such as "10min" or "1h 30min".
        max_time_gap: The greatest such time.
        max_span: The greatest time from a pattern's first event to its last.
        semiring: With one, the result is a `WeightedPatterns`, and a threshold is optional. A
            coefficient is the ⊕ of the weights of the sequences that hold the pattern.
        weights: One for each sequence, in the order they are read; 1 by default.
        frequent: An anti-monotone test on coefficients, as in `mine_weighted`.
        algorithm: "auto" for the fastest; "compiled"; "plain" Python, which is "prefixspan";
            "spade"; or your own `Realization`, as a class or function that is given a
            `SequenceDataset`.
        reading: The options of `read_sequences`, such as `id=` and `time=`.

    >>> list(mine_sequences([["home", "tea", "cart"], ["home", "cart"]], min_count=2, min_len=2))
    [(('home', 'cart'), 2)]
    >>> list(mine_sequences([[["a", "b"], ["c"]], [["a"], ["c"]]], min_count=2, min_len=2))
    [((('a',), ('c',)), 2)]
    """
    question = Question(
        min_support=min_support, min_count=min_count, top_k=top_k, target=target, min_len=min_len,
        max_len=max_len, algorithm=algorithm, threads=threads, max_memory=max_memory,
    )  # fmt: skip
    if reading:
        check_reading(mine_sequences, _reader(), reading)
    algorithms = dict.fromkeys([*catalogue.REALIZATIONS, *ALGORITHMS])
    mine = miner_for(question, algorithms, semiring, weights, frequent)
    allowed = gaps(min_gap, max_gap, min_time_gap, max_time_gap, max_span)
    if reading or not isinstance(data, list | tuple | SequenceDataset):
        data = _reader()(data, **reading)
    allowed.check(arrays := arrays_of(data))
    return mine(Sequences(arrays, allowed))


def _reader(*_: object) -> Callable[..., SequenceDataset]:
    """Loaded on first use, since lists need none."""
    from fiwa.readers.events.sequences import read_sequences

    return read_sequences


realize_sequences = taking_files(catalogue.realize_sequences, __name__, _reader)
