"""From sequences and options to SequencePatterns: the choice of algorithm, plain or compiled."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from mining.collect import collect
from mining.options import UNBOUNDED
from mining.query import Query, own_realization
from mining.realization import Realization
from mining.results.circuit.structure import trie
from mining.results.common import Origin
from mining.results.words import WordGraph, graph_of
from mining.sequences.base import Ends
from mining.sequences.catalogue import REALIZATIONS
from mining.sequences.condensed import condense
from mining.sequences.dataset import SequenceDataset
from mining.sequences.encoding import SequenceArrays
from mining.sequences.engine import mine_compiled
from mining.sequences.gaps import Gaps
from mining.sequences.letters import Joined, item_of
from mining.sequences.patterns import SequencePatterns
from mining.sequences.spade import Spade
from series.words import Letter, Word


def mine_arrays(arrays: SequenceArrays, query: Query, gaps: Gaps) -> SequencePatterns:
    """The sequences that a query asks for."""
    size, whole, has_events = len(arrays.starts) - 1, query.target == "all", arrays.has_events

    def mine_at(min_count: int) -> SequencePatterns:
        origin = Origin(size, min_count, arrays.items, partial(_count, arrays, gaps))
        graph = WordGraph(trie([]), ())
        if min_count <= size:
            graph = _search(arrays.without_rare(min_count), query, gaps, min_count)
        return SequencePatterns(graph, query.lengths, origin, whole=whole, has_events=has_events)

    return query.answer(mine_at, size, lambda: int(np.bincount(arrays.codes).max(initial=1)))


def _search(arrays: SequenceArrays, query: Query, gaps: Gaps, min_count: int) -> WordGraph:
    """All the frequent sequences, and then the target's among them."""
    offsets, budget = arrays.offsets[arrays.starts], query.budget()
    longest = int(np.diff(offsets).max(initial=0))
    wanted = (min_count, query.reach(longest), budget)
    ranks = {item: rank for rank, item in enumerate(arrays.items)}

    def key(letter: Letter) -> tuple[bool, int]:
        return isinstance(letter, Joined), ranks[item_of(letter)]

    if query.compiles(offsets):
        graph = mine_compiled(arrays, gaps, *wanted, query.num_threads())
    else:
        graph = graph_of(collect(_realization(arrays, query, gaps), *wanted, _entries), key)
    if query.target == "all":
        return graph
    max_len = query.lengths.most if query.lengths.most < longest else UNBOUNDED
    return graph_of(condense(graph, query.target, gaps, max_len, budget), key)


def _realization(arrays: SequenceArrays, query: Query, gaps: Gaps) -> Realization[Any, Any]:
    if callable(query.algorithm):
        return own_realization(query.algorithm, SequenceDataset(arrays))
    return REALIZATIONS[query.algorithm](arrays, gaps)


def _entries(state: object) -> int | None:
    """Nothing is assumed of a user's own states, and so they are not shared."""
    return len(state.ids) if isinstance(state, Ends) else None


def _count(arrays: SequenceArrays, gaps: Gaps, word: Word) -> int:
    """The support of one pattern, from the id-lists of its own items."""
    items = set(map(item_of, word))
    codes = [code for code, item in enumerate(arrays.items) if item in items]
    known = len(codes) == len(items)
    return Spade(arrays.only(codes), gaps).count(word) if known else 0
