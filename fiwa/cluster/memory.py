"""The memory of a worker. Dask kills one that passes its `memory_limit`, so tasks stay below it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from fiwa_runtime.errors import within_memory
from fiwa_runtime.memory import process_limit


@contextmanager
def within_worker_memory() -> Iterator[None]:
    """In a task, make the default budgets a share of what its worker has left."""
    from distributed import get_worker

    with process_limit(get_worker().memory_manager.memory_limit), within_memory():
        yield
