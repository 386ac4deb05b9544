"""A progress bar that appears only when a run is long and standard error is a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

QUIET_SECONDS = 1.0


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call now and then with the work done and the work in all."""
    due = time.monotonic() + QUIET_SECONDS
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    bar = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and in_terminal and time.monotonic() >= due:
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            bar.add_task(label)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield report
