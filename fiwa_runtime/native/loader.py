"""A kernel as a function to call. Only the steps whose result is kept nowhere are taken."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable
from functools import cache
from types import NoneType
from typing import Any

import numpy as np

from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.memory import address_space_left
from fiwa_runtime.native import elf, store
from fiwa_runtime.native.signature import packer, signature_of
from fiwa_runtime.native.sources import CHECKS_BOUNDS, digest, digest_of

LLVMLITE = "0.50"
"""The series that pyproject.toml asks for. The LLVM in another may abort on a wheel's files."""

LLVM_BYTES = 200 * 2**20
WORKING_BYTES = 64 * 2**20
"""The address space that LLVM's library takes, and more than it needs to compile a kernel."""

_RESULTS = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool, NoneType: None}

_refused: dict[str, bytes | str] = {}
"""By digest, why a kernel does not compile. Asking again would take seconds, and change nothing."""


def bitcode_name(kernel: Callable[..., Any]) -> str:
    """What a kernel's bitcode is kept under."""
    return f"{digest_of(kernel)}.bc"


def shipped_name(kernel: Callable[..., Any], instance: str, level: str) -> str:
    """What a wheel calls the machine code of a built-in instance."""
    return f"{digest_of(kernel)}.{instance}.{level}.o"


@cache
def own_level() -> str:
    """The best level of CPU that code may be made for. LLVM is asked only if NumPy cannot tell."""
    known = (np.show_config("dicts") or {}).get("SIMD Extensions", {})
    for level, name in (("x86-64-v4", "X86_V4"), ("x86-64-v3", "X86_V3")):
        if name in (*known.get("baseline", ()), *known.get("found", ())):
            return level
        if name not in known.get("not found", ()):
            break
    return _machine().own_level()  # type: ignore[no-any-return]


def shipped_code(kernel: Callable[..., Any], instance: str) -> bytes | None:
    """The machine code of a built-in instance, if the wheel has it."""
    return store.shipped(shipped_name(kernel, instance, own_level()))


def linked_code(
    kernel: Callable[..., Any], definitions: str, others: list[Callable[..., Any]]
) -> bytes:
    """A kernel's machine code, given the IR that defines its external functions.

    If Numba has to be started, it also translates those `others` that will need it.
    """
    name = shipped_name(kernel, digest(definitions), own_level())
    if (code := store.find(name)) is None:
        code = _machine().object_code(_bitcode(kernel, others), definitions, own_level())
        store.keep(name, code)
    return code


def function_of(kernel: Callable[..., Any], code: bytes, holds_gil: bool) -> Callable[..., Any]:
    """Load machine code, behind a function that checks and packs the kernel's arguments."""
    parameters, result = signature_of(kernel)
    prototype = ctypes.PYFUNCTYPE if holds_gil else ctypes.CFUNCTYPE
    address = elf.load(code, "entry") or _machine().load(code)
    entry = prototype(_RESULTS[result], ctypes.c_char_p)(address)
    pack = packer(parameters)

    def checking(*arguments: Any) -> Any:
        packed = pack(arguments)
        block = ctypes.create_string_buffer(packed, len(packed) + 8)  # `bounds` reports there.
        value = entry(block)
        if line := ctypes.c_char_p.from_buffer(block, len(packed)).value:
            raise IndexError(f"the kernel {kernel.__name__} has a wrong index in {line.decode()}")
        return value

    return checking if CHECKS_BOUNDS else lambda *arguments: entry(pack(arguments))


def checked(kernel: Callable[..., Any], answers: dict[str, bytes | str]) -> bytes:
    """A kernel's bitcode among the answers of `translated`."""
    if isinstance(answer := answers[digest_of(kernel)], str):
        raise TypeError(f"the kernel {kernel.__name__} does not compile: {answer}")
    return answer


def _bitcode(kernel: Callable[..., Any], others: list[Callable[..., Any]]) -> bytes:
    from fiwa_runtime.native.child import translated

    if (bitcode := store.find(bitcode_name(kernel))) is not None:
        return bitcode
    if digest_of(kernel) in _refused:
        return checked(kernel, _refused)
    reuse = "; later runs reuse the result" if store.cache_folder() else ""
    store.note(f"compiling for this machine{reuse}")
    missing = list({kernel, *(each for each in others if not store.find(bitcode_name(each)))})
    answers = translated(missing)
    for each in missing:
        if isinstance(answer := answers[digest_of(each)], bytes):
            store.keep(bitcode_name(each), answer)
        else:
            _refused[digest_of(each)] = answer
    return checked(kernel, answers)


def _machine() -> Any:
    """The module that uses LLVM, which aborts the process if it runs out of address space."""
    needed = WORKING_BYTES + (0 if "llvmlite.binding" in sys.modules else LLVM_BYTES)
    if address_space_left() < needed:
        raise LimitError(f"compiled code needs {needed >> 20} MB more memory: raise ulimit -v")
    import llvmlite

    if not llvmlite.__version__.startswith(f"{LLVMLITE}."):
        raise FiwaError(
            f"fiwa's compiled code needs llvmlite {LLVMLITE}, not {llvmlite.__version__}: install "
            "fiwa again, which brings the Numba and the llvmlite that suit it"
        )
    from fiwa_runtime.native import machine

    return machine
