"""Threads for kernels that release the GIL, with the calling thread kept free for Ctrl-C."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import TypeVar

from fiwa_runtime import cgroups
from fiwa_runtime.errors import within_memory

R = TypeVar("R")

TICK_SECONDS = 0.1


def cores() -> int:
    """The number of cores that this process may use, and that a container's quota can keep busy."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([allowed or 1, *_quotas()])


@cache
def _quotas() -> tuple[int, ...]:
    """Read once, since that takes longer than a small job."""
    return tuple(cgroups.cpu_quotas())


def interruptibly(call: Callable[[], R]) -> R:
    """Make one long call on another thread. After Ctrl-C it runs on unheeded until it ends."""
    return run_together(lambda _: call(), 1)[0]


@within_memory()
def run_together(
    function: Callable[[int], R],
    count: int,
    *,
    stop: threading.Event | None = None,
    meanwhile: Callable[[], None] | None = None,
    take_part: bool = False,
) -> list[R]:
    """`function(0)`, …, `function(count - 1)`, each on a thread of its own.

    The first error, or an interrupt, sets `stop` and is raised; a function that runs long should
    watch that event. `meanwhile` is called at every tick while the caller waits. With `take_part`
    the caller runs `function(0)` itself, which suits one that comes back to Python often.
    """
    results: dict[int, R] = {}
    errors: list[BaseException] = []
    over, stop = threading.Event(), stop or threading.Event()

    def run(number: int) -> None:
        try:
            results[number] = function(number)
        except BaseException as error:
            errors.append(error)
            stop.set()
        if errors or len(results) == count:
            over.set()

    try:
        for number in range(take_part, count):
            threading.Thread(target=partial(run, number), daemon=True).start()
        if take_part and count:
            run(0)
        while count and not over.wait(TICK_SECONDS):
            if meanwhile is not None:
                meanwhile()
    finally:
        stop.set()
    if errors:
        raise errors.pop(0)
    return [results[number] for number in range(count)]
