"""The one place that configures Numba: options, the disk cache and the notice on compiling."""

from __future__ import annotations

import hashlib
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, TypeGuard

import numba
from numba.core import event
from numba.extending import register_jitable

from mining.runtime import intrinsics
from mining.runtime.threads import interruptibly

# Without Numba's runtime there is no allocation, and no reference counting in inner loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}

_lock = threading.Lock()
_helpers: set[FunctionType] = set()
_kernels: dict[FunctionType, Any] = {}


def compile_kernel(
    function: Any, arguments: tuple[Any, ...], holds_gil: bool
) -> Callable[..., Any]:
    """Numba's dispatcher for a function and the plain functions it calls, ready for some arguments.

    The work is done on another thread, so that this one can answer Ctrl-C.
    """
    with _lock:
        if function not in _kernels:
            _kernels[function] = _dispatcher(function, holds_gil)
    kernel = _kernels[function]
    interruptibly(lambda: kernel.compile(tuple(map(numba.typeof, arguments))))
    return kernel  # type: ignore[no-any-return]


def _dispatcher(function: FunctionType, holds_gil: bool) -> Any:
    # Numba's cache notices changes in the function's own file alone, so the name that it is cached
    # under carries a digest of every file and constant that goes into it.
    functions, constants = _ingredients(function)
    digest = hashlib.sha256(repr(constants).encode())
    files = {__file__, intrinsics.__file__, *(used.__code__.co_filename for used in functions)}
    for file in sorted(files):
        digest.update(Path(file).read_bytes())
    named = FunctionType(function.__code__, function.__globals__, function.__name__)
    named.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:12]}"
    for helper in set(functions[1:]) - _helpers:
        register_jitable(forceinline=True, **_OPTIONS)(helper)
        _helpers.add(helper)
    try:
        return numba.njit(cache=True, nogil=not holds_gil, **_OPTIONS)(named)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return numba.njit(nogil=not holds_gil, **_OPTIONS)(named)


def _ingredients(function: FunctionType) -> tuple[list[FunctionType], list[tuple[str, int]]]:
    """The function, then the functions of its package that it calls; and their constants."""
    functions, constants = [function], []
    package = function.__module__.partition(".")[0]
    for caller in functions:
        for name in caller.__code__.co_names:
            value = caller.__globals__.get(name)
            if isinstance(value, int):
                constants.append((name, value))
            elif _is_helper(value, package) and value not in functions:
                functions.append(value)
    return functions, constants


def _is_helper(value: object, package: str) -> TypeGuard[FunctionType]:
    return isinstance(value, FunctionType) and value.__module__.startswith(f"{package}.")


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once that kernels are being compiled. Loading from the cache raises no such event."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"] in _kernels.values():
            self.given = True
            print("fiwa: compiling for this machine; later runs reuse the result", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        """Nothing is said at the end."""


event.register("numba:compile", _Notice())
