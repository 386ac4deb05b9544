"""Signals that would end the process on the spot, and so leave half-written files behind."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


def _named(*names: str) -> tuple[int, ...]:
    return tuple(getattr(signal, name) for name in names if hasattr(signal, name))


REQUESTS_TO_END = _named("SIGTERM", "SIGHUP", "SIGXCPU", "SIGBREAK")
"""`kill`, a terminal that closes, `ulimit -t`, and Ctrl-Break on Windows."""

FATAL = REQUESTS_TO_END + _named("SIGQUIT")
"""Ctrl-\\ too. It is caught only during a write, since it must stop code that Python cannot."""


@contextmanager
def unwinding(signals: Iterable[int] = FATAL, *, resend: bool = True) -> Iterator[None]:
    """Let some signals unwind the stack as Ctrl-C does, so that `finally` blocks run.

    The process then dies of the signal after all, or without `resend` exits with status 128 + its
    number. A signal that the program handles or ignores, as under nohup, is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [n for n in signals if is_main and signal.getsignal(n) == signal.SIG_DFL]
    caught: list[int] = []

    def unwind(number: int, _: object) -> None:
        caught.append(number)
        if not isinstance(sys.exception(), SystemExit):  # a repeat must not cut the cleaning short
            sys.exit(128 + number)

    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if caught and resend:
            signal.raise_signal(caught[0])
