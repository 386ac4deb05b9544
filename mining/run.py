"""Discover-FI as every plain miner runs it: within a memory budget, and showing its progress."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sized
from typing import Any

from fiwa_runtime.memory import Budget, Growth
from fiwa_runtime.progress import progress_bar
from mining.discover import search
from mining.realization import Node, Realization, S
from semiring.protocol import K

BYTES_PER_NODE = 600
"""About what a word that a miner keeps takes, as Python objects."""

MAX_REMEMBERED = 2**29
"""The bytes of states that a search keeps, in order to know them again, before it starts afresh."""

ADVICE = "raise the threshold, set max_len, or raise max_memory"


def run(
    realization: Realization[S, K],
    frequent: Callable[[K], object],
    budget: Budget,
    *,
    max_len: int,
    traversal: str | None = None,
    kept: Sized | None = None,
) -> Generator[tuple[Node[S, K], list[Node[S, K]]], None, None]:
    """The steps of `search`, until what the caller has `kept` of them outgrows the budget.

    Without `kept`, every word visited counts, and so does the growth of the process.
    """
    steps = search(realization, frequent, traversal=traversal, max_len=max_len)
    branches, growth = 0, Growth()
    with progress_bar("mining") as report:
        for visited, (node, children) in enumerate(steps):
            if kept is None:
                budget.check_mining(max(visited * BYTES_PER_NODE, growth.bytes()))
            else:
                budget.check(len(kept) * BYTES_PER_NODE, "mining", ADVICE)
            if node.word:
                if len(node.word) == 1:
                    branches, first_letters = branches + 1, len(node.siblings)
                report(branches - 1, first_letters)
            yield node, children


def reaches(realization: Realization[Any, K], min_count: int) -> Callable[[K], bool]:
    """The test that a coefficient stands for at least so many transactions."""
    return lambda coefficient: realization.support(coefficient) >= min_count


def may_remember(states: int, others: int, budget: Budget) -> bool:
    """Whether so many bytes of states may be kept. Forgetting them costs time, and nothing else."""
    return states <= MAX_REMEMBERED and budget.allows(2 * states + others)
