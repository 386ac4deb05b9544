"""Kernels: plain Python functions that run as machine code, which `native` makes and loads.

A kernel allocates nothing and raises nothing. It is given its arrays, and returns when they are
full or its slice of time is up, so that its caller can grow them, show progress and answer Ctrl-C.
The plain functions that it calls are compiled into it.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar, Generic, ParamSpec, TypeAlias, TypeVar

from fiwa_runtime.native.declared import external as external
from fiwa_runtime.threads import interruptibly

P = ParamSpec("P")
Q = ParamSpec("Q")
R = TypeVar("R")
S = TypeVar("S")

Instances: TypeAlias = Mapping[str, Callable[[], str]]
"""By name, the functions that make the IR of a kernel's built-in instances."""

PLAIN_STEPS = 2_000
"""A job of up to so many steps takes a millisecond or two in plain Python, and loads nothing."""

LOADED = 100
"""Once a kernel is loaded, it pays for a job that is so many times as small."""

LONG_STEPS = 20_000_000
"""From here on even a compiled call could keep Ctrl-C waiting."""

_compiling = threading.RLock()
"""Held while a kernel is compiled or loaded. A fork waits for it, since the child would otherwise
inherit this lock, LLVM's and those of half-imported modules from a thread that it does not have."""

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_compiling.acquire,
        after_in_parent=_compiling.release,
        after_in_child=_compiling.release,
    )


def worth_compiling(steps: int) -> bool:
    """Whether a job of so many steps of plain Python is more than tiny."""
    return steps > PLAIN_STEPS


class Kernel(Generic[P, R]):
    """A function that runs compiled when called, and as it is written through `plain`.

    It stands at the top level of a module, and its annotations are its compiled signature. If it
    calls `external` functions, it runs only once it is linked to LLVM IR that defines them.
    """

    declared: ClassVar[list[Kernel[..., Any]]] = []
    """Every kernel that has been imported."""

    holds_gil = False

    def __init__(self, function: Callable[P, R], instances: Instances | None = None) -> None:
        self.plain = function
        self.instances = {"": str} if instances is None else instances
        self.foreseen: list[Callable[[], str]] = []
        """These make more IR that a wheel has the code for, which `linked` then finds."""
        self.__doc__ = function.__doc__
        self._built_in: dict[str, Callable[P, R]] = {}
        self._linked: dict[str, Callable[P, R]] = {}
        self.declared.append(self)

    @classmethod
    def with_instances(cls, instances: Instances) -> Callable[[Callable[Q, S]], Kernel[Q, S]]:
        """The decorator of a kernel that calls `external` functions."""
        return partial(cls, instances=instances)  # type: ignore[return-value]

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.instance("")(*args, **kwargs)

    def instance(self, name: str) -> Callable[P, R]:
        """One of the built-in instances. A wheel has its machine code, so its IR is not made."""
        if name not in self._built_in:
            with _compiling:
                from fiwa_runtime.native.loader import shipped_code

                code = shipped_code(self.plain, name)
                loaded = self._load(code) if code else self.linked(self.instances[name]())
                self._built_in[name] = loaded
        return self._built_in[name]

    def linked(self, ir_text: str) -> Callable[P, R]:
        """The kernel with its `external` functions as some LLVM IR defines them, inlined."""
        if ir_text not in self._linked:
            with _compiling:
                from fiwa_runtime.native.loader import linked_code

                others = [kernel.plain for kernel in self.declared]
                self._linked[ir_text] = self._load(linked_code(self.plain, ir_text, others))
        return self._linked[ir_text]

    def _load(self, code: bytes) -> Callable[P, R]:
        from fiwa_runtime.native.loader import function_of

        return function_of(self.plain, code, self.holds_gil)

    def suited_to(self, steps: int) -> Callable[P, R]:
        """The plain function for a small job and the compiled one for a large job."""
        if steps > LONG_STEPS:
            return lambda *args, **kwargs: interruptibly(partial(self, *args, **kwargs))
        return self if worth_compiling(steps * (LOADED if self._built_in else 1)) else self.plain


class ObjectKernel(Kernel[P, R]):
    """A kernel that calls CPython's C API, and therefore keeps the GIL.

    An exception that it leaves set is raised.
    """

    holds_gil = True
