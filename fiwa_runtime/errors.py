"""The errors of the whole toolkit. Every package imports this one."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

_REFUSALS = (
    "failed to map segment",
    "cannot map zero-fill pages",
    "Cannot allocate memory",
    "can't start new thread",
)
"""What the loader of libraries and Python's threads say when they get no memory."""


class FiwaError(ValueError):
    """Any error that input can cause. The message names the cause and the place."""


class ParseError(FiwaError):
    """Text or a file that does not follow its format."""


class PropertyError(FiwaError):
    """An operation needs a property that the semiring does not declare."""


class LimitError(FiwaError):
    """The work or its result would pass a stated limit or budget."""


class MissingExtraError(FiwaError, ImportError):
    """An optional dependency is not installed."""


@contextmanager
def within_memory() -> Iterator[None]:
    """Raise a LimitError if the system refuses memory, as under `ulimit -v`. Also a decorator."""
    try:
        yield
    except (MemoryError, ImportError, OSError, RuntimeError) as error:
        if isinstance(error, FiwaError) or (refusal := _refusal(error)) is None:
            raise
        detail = str(refusal).strip().rpartition("\n")[2]
        raise LimitError(
            f"out of memory{f' ({detail})' * bool(detail)}: raise the threshold, use less data or "
            "fewer threads, or allow the process more, as with ulimit -v"
        ) from error


def _refusal(error: BaseException | None) -> BaseException | None:
    """The want of memory behind an error, if any. Libraries often raise one of their own for it."""
    if error is None or isinstance(error, MemoryError):
        return error
    if getattr(error, "errno", None) == errno.ENOMEM or any(s in str(error) for s in _REFUSALS):
        return error
    return _refusal(error.__cause__ or error.__context__)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which of fiwa's extras installs it."""
    try:
        with within_memory():
            return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which is not installed; "
            f'in fiwa\'s source folder run: pip install ".[{extra}]"'
        ) from error
