"""The realizations of sequences, by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from mining.kinds.sequences.dataset import arrays_of
from mining.kinds.sequences.encoding import SequenceArrays
from mining.kinds.sequences.gaps import Gaps, gaps
from mining.kinds.sequences.realizations.base import SequenceRealization
from mining.kinds.sequences.realizations.prefixspan import PrefixSpan
from mining.kinds.sequences.realizations.spade import Spade
from mining.kinds.sequences.times import Amount
from mining.options import one_of
from semiring.text.names import respelt

REALIZATIONS: dict[str, Callable[[SequenceArrays, Gaps], SequenceRealization[Any]]] = {
    "prefixspan": PrefixSpan,
    "spade": Spade,
    "auto": PrefixSpan,  # what the compiled path specialises
}


def realize_sequences(
    data: Any,
    algorithm: str,
    *,
    min_gap: int | None = None,
    max_gap: int | None = None,
    min_time_gap: Amount | None = None,
    max_time_gap: Amount | None = None,
    max_span: Amount | None = None,
) -> SequenceRealization[Any]:
    """A realization of the sequences' series, for `discover_fi`: "prefixspan" or "spade".

    >>> from fiwa import discover_fi
    >>> spade = realize_sequences([list("ppq"), list("prq")], "spade")
    >>> [("".join(word), sorted(ids)) for word, ids in discover_fi(spade, lambda ids: len(ids) > 1)]
    [('p', [0, 1]), ('pq', [0, 1]), ('q', [0, 1])]
    """
    realization = REALIZATIONS[one_of(respelt(algorithm, REALIZATIONS), REALIZATIONS, "algorithm")]
    allowed = gaps(min_gap, max_gap, min_time_gap, max_time_gap, max_span)
    allowed.check(arrays := arrays_of(data))
    return realization(arrays, allowed)
