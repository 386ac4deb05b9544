"""What a caller may have meant by a keyword that a miner does not take."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from importlib import import_module
from typing import Any

_MINERS = (
    "mine mine_weighted mine_utility mine_contrast mine_sequences mine_trees mine_graphs "
    "mine_subgroups"
)
_READERS = {"mine_sequences": "read_sequences", "mine_graphs": "read_graphs", "mine": "read"}

_SYNONYMS = {
    word: option
    for option, words in {
        "min_support": "supp support threshold",
        "min_len": "zmin min_size",
        "max_len": "zmax max_size",
        "top_k": "k top limit",
        "target": "closed maximal generators",
        "threads": "n_jobs jobs workers",
        "min_confidence": "conf confidence",
        "min_lift": "lift",
        "containing": "contains include including",
        "excluding": "exclude without",
        "delimiter": "sep",
        "missing": "na_values",
    }.items()
    for word in words.split()
}
"""Other libraries' words, and plain ones, for options here."""


def advice(name: str, miner: Callable[..., Any], reader: Callable[..., Any]) -> str:
    """The option that was probably meant, and where it belongs; or else the options there are."""
    homes = dict.fromkeys(own := [*_options(miner), *_options(reader)], "")
    if name == "times" and "time" in own:
        return "for lists pass SequenceDataset(lists, times=…), and for a log's column time="
    for home, function in _neighbours(miner):
        homes = dict.fromkeys(_options(function), home) | homes
    meant = name if name in homes else _like(name, sorted(homes, key=lambda x: x not in own))
    if meant is None:
        return f"they take {', '.join(own)}"
    if meant == name:
        return f"it belongs to {homes[name]}"
    return f"did you mean {meant}={f', which belongs to {homes[meant]}' * bool(homes[meant])}?"


def no_cluster(miner: Callable[..., Any]) -> str:
    """Why a miner takes no `client`."""
    name = miner.__name__
    if name in ("mine_sequences", "mine_trees", "mine_graphs"):
        return (
            f"a cluster mines itemsets only, and not {name.removeprefix('mine_')}: its work is "
            "split by an itemset's last item. Drop client=, to use this machine's cores"
        )
    return (
        f"{name} does not run on a cluster: client= belongs to mine and mine_weighted, for "
        "itemsets with weights on their transactions"
    )


def _neighbours(miner: Callable[..., Any]) -> Iterator[tuple[str, Callable[..., Any]]]:
    """The methods of a miner's result and then the other miners, as a message names them."""
    public = import_module("fiwa")
    returned = re.findall(r"\w*Patterns|Subgroups", str(inspect.signature(miner).return_annotation))
    for result in [getattr(public, name, None) for name in returned[:1]]:
        for method in ("filter", "rules"):
            if hasattr(result, method):
                yield f"the result's .{method}()", getattr(result, method)
    for other in _MINERS.split():
        yield other, getattr(public, other)
    for other, reader in _READERS.items():
        yield other, getattr(public, reader)


def _like(name: str, options: list[str]) -> str | None:
    """The option for which a name is another word, a shorter or longer form, or a slip."""
    if name in _SYNONYMS:
        return _SYNONYMS[name] if _SYNONYMS[name] in options else None
    plain = {option.replace("_", ""): option for option in options}
    word = name.lower().replace("_", "")
    close = [
        other
        for other in plain
        if min(len(word), len(other)) > 3 and (word.startswith(other) or other.startswith(word))
    ] or get_close_matches(word, plain, 1, cutoff=0.8)
    return plain[close[0]] if close else None


def _options(function: Callable[..., Any]) -> list[str]:
    """The names of the arguments after the first, which is the data."""
    _, *parameters = inspect.signature(function).parameters.values()
    return [parameter.name for parameter in parameters if parameter.kind != parameter.VAR_KEYWORD]
