"""Kernels: plain Python functions that Numba compiles on first use, and caches on disk.

Importing this module does not load Numba. A kernel allocates nothing, is given its arrays, and
returns when they are full or its slice of time is up, so that its caller can grow them, show
progress and answer Ctrl-C. The plain functions that it calls are compiled into it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Generic, ParamSpec, TypeVar

from mining.runtime.threads import interruptibly

P = ParamSpec("P")
R = TypeVar("R")

PLAIN_STEPS = 200_000
"""Up to this many steps, plain Python is done before Numba would have loaded."""

PLAIN_STEPS_ONCE_LOADED = 500

LONG_STEPS = 20_000_000
"""From here on even a compiled call could keep Ctrl-C waiting."""

_loaded = False


def is_loaded() -> bool:
    """Whether this process has already paid for loading Numba."""
    return _loaded


def worth_compiling(steps: int) -> bool:
    """Whether compiled code is the quicker way to do a job of so many steps of plain Python."""
    return steps > (PLAIN_STEPS_ONCE_LOADED if _loaded else PLAIN_STEPS)


class Kernel(Generic[P, R]):
    """A function that runs compiled when called, and as it is written through `plain`."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.plain = function
        self.__doc__ = function.__doc__
        self._compiled: Callable[P, R] | None = None

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        global _loaded
        if self._compiled is None:
            from mining.runtime.compiler import compile_kernel

            self._compiled = compile_kernel(self.plain, args, isinstance(self, ObjectKernel))
            _loaded = True
        return self._compiled(*args, **kwargs)

    def suited_to(self, steps: int) -> Callable[P, R]:
        """The plain function for a small job and the compiled one for a large job."""
        if steps > LONG_STEPS:
            return lambda *args, **kwargs: interruptibly(partial(self, *args, **kwargs))
        return self if worth_compiling(steps) else self.plain


class ObjectKernel(Kernel[P, R]):
    """A kernel that calls CPython's C API, and therefore keeps the GIL."""
