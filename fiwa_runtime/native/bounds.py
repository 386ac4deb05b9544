"""Bounds checks for the tests, which `translate` puts in a kernel if FIWA_CHECK_BOUNDS is 1.

At a wrong index a function returns a status that stands for its line, and Numba hands that up
through its callers. The entry writes the address of the line's name in a word after the arguments,
and the loader raises an IndexError.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import extending, types
from numba.core import callconv, cgutils, lowering

from fiwa_runtime.native.declared import LINKED, Declared
from fiwa_runtime.native.signature import signature_of

INDEXES = ("at", "row", "entry", "start")
"""An external function's parameter with one of these names indexes the last array before it."""

_WORD = ir.IntType(64)

_lines: list[str] = []
"""The lines that Numba is in the middle of translating, innermost last."""

_names = bytearray(3)
"""The names of the lines that have checks, as C strings. A line's status is minus the offset of its
name. The first offsets are left out, since Numba has its own meanings for 0, -1 and -2."""


def install() -> None:
    """Replace Numba's check, whose exception needs its runtime and does not say where it arose."""
    lower, set_exception = lowering.Lower.lower_inst, callconv.CPUCallConv.set_static_user_exc

    def lower_noting_the_line(self: Any, statement: Any) -> Any:
        _lines.append(f"line {statement.loc.line} of {self.fndesc.modname}")
        try:
            return lower(self, statement)
        finally:
            _lines.pop()

    def mark_exception(self: Any, builder: Any, *details: Any, **named: Any) -> None:
        """`reporting` hands on no exception, so leave a call by which `translate` finds one."""
        kind = ir.FunctionType(ir.VoidType(), [])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "numba_raise"), [])
        set_exception(self, builder, *details, **named)

    llvm.add_symbol("numba_raise", 1)  # Numba's own machine code, never run, must find it.
    callconv.CPUCallConv.set_static_user_exc = mark_exception
    lowering.Lower.lower_inst = lower_noting_the_line
    cgutils.do_boundscheck = _check


def check_call(context: Any, builder: Any, function: Declared, kinds: Any, values: Any) -> None:
    """Check the indexes given to a declared function, which sees only its arrays' addresses.

    Those given to intrinsics are left alone, since some of these look past the end on purpose.
    """
    if function.symbol == "intrinsic.natural":
        _check(context, builder, values[0], _WORD(2**63 - 1))
    elif function.symbol.startswith(LINKED):
        names = signature_of(function.declaration).parameters
        rows = None
        for name, kind, value in zip(names, kinds, values, strict=True):
            if isinstance(kind, types.Array):
                rows = builder.extract_value(
                    context.make_array(kind)(context, builder, value).shape, 0
                )
            elif name in INDEXES and rows is not None:
                _check(context, builder, value, rows)


def reporting(body: Callable[[Any], Any], result: Any, words: int) -> Any:
    """An intrinsic that calls `body` on a block, and reports a wrong index after so many words."""

    def lower(context: Any, builder: Any, signature: Any, block: Any) -> Any:
        described = context.compile_subroutine(builder, body, signature, caching=False).fndesc
        status, value = context.call_internal_no_propagate(builder, described, signature, block)
        with builder.if_then(status.is_error):
            names = context.insert_const_bytes(builder.module, bytes(_names))
            name = builder.sub(builder.ptrtoint(names, _WORD), builder.sext(status.code, _WORD))
            builder.store(name, builder.gep(block[0], [_WORD(words)]))
        return value

    return extending.intrinsic(lambda _, block: (result(block), lower))


def _check(context: Any, builder: Any, index: Any, size: Any, axis: Any = None) -> None:
    name = f"{_lines[-1]}\0".encode()
    if name not in _names:
        _names.extend(name)
    # Without its sign, a negative index is larger than any size.
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, size)):
        builder.ret(ir.IntType(32)(-_names.index(name)))
