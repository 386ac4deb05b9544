"""A bound on the searches in one graph that can take exponential time."""

from __future__ import annotations

from collections.abc import Iterable, Sized

from fiwa_runtime.errors import LimitError

STEPS = 30_000_000
"""Any search may take so many steps, each about one look at an arc: some seconds in all."""

STEPS_PER_ARC = 300
"""A search may take so many more for each arc, so that size alone does not stop it."""


class Effort:
    """The steps that a job has left, given each node's arcs. Steps count alike on any machine."""

    def __init__(self, arcs: Iterable[Sized], job: str, advice: str) -> None:
        self._limit = self._left = STEPS + STEPS_PER_ARC * sum(1 + len(row) for row in arcs)
        self._job, self._advice = job, advice

    def spend(self, steps: int) -> None:
        """Count some steps, and raise a LimitError if they are too many."""
        self._left -= steps
        if self._left < 0:
            raise LimitError(f"{self._job} takes more than {self._limit:,} steps: {self._advice}")
