"""Discover-FI with a progress bar and a memory budget, for miners that list what they find."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sized

from mining.discover import search
from mining.realization import Node, Realization, S
from mining.runtime.memory import Budget
from mining.runtime.progress import progress_bar
from semiring.protocol import K

BYTES_PER_ITEMSET = 600
"""About what an itemset takes from when it is found until the result is built."""


def walk(
    realization: Realization[S, K],
    keep: Callable[[K], object],
    max_len: int,
    budget: Budget,
    held: Sized,
) -> Iterator[Node[S, K]]:
    """Each non-empty word that the search keeps, while the itemsets `held` fit the budget."""
    branches = 0
    with progress_bar("mining") as report:
        for node, _ in search(realization, keep, max_len=max_len):
            advice = "raise the threshold, set max_len, or raise max_memory"
            budget.check(len(held) * BYTES_PER_ITEMSET, "mining", advice)
            branches += len(node.word) == 1
            report(branches, len(realization.alphabet))
            if node.word:
                yield node
