"""All that goes into a kernel, and the digest that its compiled forms are kept under."""

from __future__ import annotations

import hashlib
import os
import platform
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from fiwa_runtime.native.declared import Declared
from fiwa_runtime.native.signature import signature_of

PACKAGES = ("fiwa_runtime", "semiring", "series", "automata", "mining", "fiwa")
"""Where fiwa's kernels, and the functions that they call, may be."""

CHECKS_BOUNDS = os.environ.get("FIWA_CHECK_BOUNDS") == "1"
"""Whether a wrong index in a kernel raises an IndexError, as the tests want. See `bounds`."""

_COMPILER = [
    str(Path(__file__).with_name(f"{name}.py"))
    for name in ("arguments", "signature", "translate", "machine", *["bounds"] * CHECKS_BOUNDS)
]


def ingredients(kernel: Callable[..., Any]) -> dict[str, Any]:
    """By name: the kernel, the functions that it calls at any depth, and the globals they read."""
    packages = {*PACKAGES, _package(kernel.__module__)}
    found: dict[str, Any] = {f"{kernel.__module__}.{kernel.__name__}": kernel}
    functions, met = [kernel], {kernel}
    for function in functions:
        names, modules = set(_names(function.__code__)), [sys.modules[function.__module__]]
        for module in modules:
            for name in names & vars(module).keys():
                value = getattr(module, name)
                if isinstance(value, ModuleType):
                    if _package(value.__name__) in packages and value not in modules:
                        modules.append(value)
                elif not isinstance(value, FunctionType) or _package(value.__module__) in packages:
                    found[f"{module.__name__}.{name}"] = value
                    if isinstance(value, FunctionType) and value not in met:
                        functions.append(value)
                        met.add(value)
    return found


@cache
def digest_of(kernel: Callable[..., Any]) -> str:
    """The kernel's name and a digest, which is the same in any folder and any version of Python."""
    parts = [(name, _content(value)) for name, value in sorted(ingredients(kernel).items())]
    compiler = [*map(_file, _COMPILER)]
    whole = parts, signature_of(kernel), compiler, sys.platform, platform.machine()
    return f"{kernel.__name__.strip('_')}-{digest(whole)}"


def digest(value: object) -> str:
    """A digest of a value's `repr`."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:24]


def _content(value: Any) -> object:
    if isinstance(value, FunctionType):
        return _file(value.__code__.co_filename), value.__name__, value.__defaults__
    if isinstance(value, Declared):
        return value.symbol, value.body, value.declaration.__annotations__
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.descr, value.shape, value.tobytes()
    if isinstance(value, type):
        return value.__name__, getattr(value, "_fields", ())
    return value if isinstance(value, int | float | str | bytes | tuple) else None


@cache
def _file(path: str) -> str:
    return digest(Path(path).read_text("utf-8"))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _package(module: str) -> str:
    return module.partition(".")[0]
