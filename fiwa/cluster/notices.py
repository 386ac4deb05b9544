"""Reading warnings, kept with the partition that raised them and raised again on the driver."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import islice
from typing import Any

from fiwa.readers.reading import ReadingWarning

MAX_REPEATED = 20
"""The most warnings that the driver raises one by one."""

_lock, _catching = threading.Lock(), ExitStack()
_by_thread: dict[int, list[str]] = {}


@contextmanager
def collected() -> Iterator[list[str]]:
    """The reading warnings of this thread.

    `catch_warnings` acts on the whole process, so the threads of a worker share a single one.
    """
    with _lock:
        if not _by_thread:
            _catching.enter_context(warnings.catch_warnings())
            warnings.simplefilter("always", ReadingWarning)
            warnings.showwarning = partial(_route, warnings.showwarning)
        notices = _by_thread[threading.get_ident()] = []
    try:
        yield notices
    finally:
        with _lock:
            del _by_thread[threading.get_ident()]
            if not _by_thread:
                _catching.close()


def repeat(notices: Collection[str]) -> None:
    """Raise the warnings that the workers collected."""
    for notice in islice(notices, MAX_REPEATED):
        warnings.warn(notice, ReadingWarning, stacklevel=2)
    if (more := len(notices) - MAX_REPEATED) > 0:
        warnings.warn(f"and {more:,} more from the workers", ReadingWarning, stacklevel=2)


def _route(show: Any, message: Warning | str, category: type[Warning], *place: Any) -> None:
    if issubclass(category, ReadingWarning) and threading.get_ident() in _by_thread:
        _by_thread[threading.get_ident()].append(str(message))
    else:
        show(message, category, *place)
