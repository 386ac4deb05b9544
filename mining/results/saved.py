"""A result in a result file. Its fields, in the terms of `series.saving.record`:

    kind                  "itemset", "sequence", "tree" or "graph"
    items                 every item of the data
    has_events, directed, embedded, gaps: those that the kind has. The gaps are a `Gaps` as a tuple.
    how                   a `HowRead` as a tuple, with pairs for its mappings, and with no path
    num_transactions, min_count, least, most (the lengths), algorithm, has_counts
    alphabet              the letters, in order
    degrees, counts       for each node of the `Circuit`, the number of its arcs, and its count
    letters, children     for each arc. The child 0 is FREE, and n + 1 is node n.
    whole                 of a result of counting: whether it has every frequent pattern
    semiring, weights, measure: of any other. Its counts are places among the weights, from 1.
    ranks                 after top_k, for each weight a number that rises with its score
    scoring               of subgroups and contrast patterns: a `Scoring`'s name, and its fields

Rules have the first four lines of these too, and `num_transactions`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from mining.data.dataset import HowRead
from mining.options import Lengths
from mining.results.circuit.filtering import trim
from mining.results.circuit.structure import Circuit
from mining.results.origin import Origin, Spelling
from series.saving.record import Draft
from series.words import Word


def put_kind(draft: Draft, spelling: Spelling, source: object, read: Callable[..., Any]) -> None:
    """What it takes to spell some patterns, and to find them in other data."""
    draft.put(kind=spelling.noun)
    draft.put_lists(items=spelling.items)
    for owner, name in ((spelling, "has_events"), (spelling, "directed"), (source, "embedded")):
        if hasattr(owner, name):
            draft.put(**{name: getattr(owner, name)})
    if hasattr(source, "gaps"):
        draft.put(gaps=_plain(source.gaps))
    draft.put(how=_plain(getattr(read, "how", HowRead())._replace(path=None)))


def _plain(value: Any) -> Any:
    """Tuples in the place of lists, named tuples and mappings."""
    if isinstance(value, dict):
        value = list(value.items())
    return tuple(map(_plain, value)) if isinstance(value, list | tuple | np.ndarray) else value


def put_terms(
    draft: Draft, circuit: Circuit, letters: Word, lengths: Lengths, origin: Origin
) -> None:
    """The fields that every result has. The nodes that lead to no term are left out."""
    source = origin.blank if origin.source is None else origin.source
    put_kind(draft, origin.spelling, source, origin.read)
    draft.put(num_transactions=origin.num_transactions, min_count=origin.min_count)
    draft.put(**lengths._asdict(), has_counts=origin.has_counts)
    counts, starts, codes, children = trim(circuit)
    draft.put_lists(alphabet=letters)
    draft.put_columns(degrees=np.diff(starts), counts=counts, letters=codes, children=children + 1)
