"""Data whose own type says which kind of pattern is mined from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from fiwa.api import load_itemsets, reader_for
from fiwa.inputs import check_reading
from fiwa.readers.dispatch import read
from fiwa_runtime.errors import FiwaError
from mining.kinds.kind import Kind
from mining.miner.counting import Read


def load(
    miner: Callable[..., Any], data: Any, options: Mapping[str, Any], noun: str | None
) -> tuple[Kind, Read]:
    """Some data as a kind, and how its results read other data.

    `noun` is what `noun_of` says of it, or of other data that it goes with: with none, it is of
    itemsets. The `options` are the reader's, or the kind's own, such as `max_gap` and `embedded`.
    """
    rest = dict(options)
    if noun == "sequence":
        from fiwa import sequences

        limits = {name: rest.pop(name, None) for name in sequences.LIMITS}
        kind: Kind = sequences.load_sequences(data, {}, limits)
        reader: Read = sequences.reader_for(data, {})
    elif noun == "tree":
        from fiwa import trees
        from mining.kinds.trees.kind import Trees

        kind = Trees(trees.read_any(data), embedded=rest.pop("embedded", False))
        reader = trees.read_any
    elif noun == "graph":
        from fiwa import graphs
        from mining.kinds.graphs.kind import Graphs

        kind, reader = Graphs(graphs.read_any(data)), graphs.read_any
    else:
        check_reading(miner, read, options)
        itemsets = load_itemsets(data, options, weighted=True)
        return itemsets, reader_for(itemsets)
    if rest:
        raise FiwaError(f"{next(iter(rest))}= is not an option of {miner.__name__} for {noun}s")
    return kind, reader
