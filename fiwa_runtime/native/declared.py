"""Functions that a kernel calls but that have no Python body.

An array is passed as a pointer to its data, an `int` as i64, a `float` as double and a `bool` as
i1. The result is one of those numbers, an `np.int32` for C's int, or nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

LINKED = "linked."
"""What an external function's symbol starts with, lest `times`, say, be taken for libc's."""


@dataclass(frozen=True)
class Declared:
    """A function's annotations, its symbol, and its body in LLVM IR if it brings one."""

    declaration: Callable[..., Any]
    symbol: str
    body: str = ""

    def __call__(self, *arguments: Any) -> Any:
        if (result := self.declaration(*arguments)) is None:  # It has no body in Python.
            raise TypeError(f"{self.declaration.__name__} runs only in a compiled kernel")
        return result


def external(declaration: F) -> F:
    """Declare a function that is defined, under the same name, by the IR a kernel is linked to."""
    return cast(F, Declared(declaration, LINKED + declaration.__name__))


def intrinsic(body: str) -> Callable[[F], F]:
    """Define a function by a body in LLVM IR, in which the parameter `x` is `%x`."""

    def define(declaration: F) -> F:
        return cast(F, Declared(declaration, f"intrinsic.{declaration.__name__}", body))

    return define


def c_function(name: str, arguments: int, result: type | None = int) -> Callable[..., int]:
    """A function of the running process, all of whose arguments are addresses or sizes."""

    def declaration(*words: int) -> None: ...

    declaration.__annotations__ = {f"word{n}": int for n in range(arguments)} | {"return": result}
    return Declared(declaration, name)
