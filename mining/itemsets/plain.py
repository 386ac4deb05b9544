"""Mining in plain Python: one realization, one target, and Discover-FI between them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from mining.data.encoding import sorted_codes
from mining.discover import search
from mining.itemsets.targets import TARGETS, Search
from mining.options import UNBOUNDED
from mining.realization import Realization
from mining.results.circuit.structure import Circuit
from mining.runtime.memory import Budget, Growth
from mining.runtime.progress import progress_bar
from series.words import Letter

BYTES_PER_NODE = 600
"""About what each word that the search visits leaves behind, as Python objects."""


class OutOfPatience(Exception):
    """The search has done the work it was allowed."""


def mine_plain(
    realization: Realization[Any, Any],
    min_count: int,
    target: str,
    max_len: int,
    budget: Budget,
    patience: int | None = None,
) -> tuple[Circuit, tuple[Letter, ...]]:
    """The circuit of a target's itemsets, and the sorted items that its letters number.

    With `patience`, give up once the supports of the words visited add up to more than that: they
    bound the transactions that have been handled.
    """
    alphabet = tuple(realization.alphabet)
    items = tuple(alphabet[code] for code in sorted_codes(alphabet))
    collect, traversal, stops_at_max_len = TARGETS[target]
    steps = search(
        realization,
        lambda coefficient: realization.support(coefficient) >= min_count,
        traversal=traversal,
        max_len=max_len if stops_at_max_len else UNBOUNDED,
    )

    def watched(report: Callable[[int, int], None]) -> Search:
        work, branches, growth = 0, 0, Growth()
        for visited, (node, children) in enumerate(steps):
            work += realization.support(node.coefficient) + 10
            if patience is not None and work > patience:
                raise OutOfPatience
            budget.check_mining(max(visited * BYTES_PER_NODE, growth.bytes()))
            if len(node.word) == 1:
                report(branches, len(node.siblings))
                branches += 1
            yield node, children

    with progress_bar("mining") as report:
        codes = {item: code for code, item in enumerate(items)}
        return collect(realization, watched(report), codes), items
