"""From a kernel to LLVM bitcode that suits any CPU, by Numba.

This runs in a child process, where Numba is told not to optimise: it would do so for every helper,
and again at every level of inlining.
"""

from __future__ import annotations

import gc
import inspect
import json
import os
import pickle
import sys
import traceback
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import cache, partial
from importlib import import_module
from types import FunctionType, NoneType
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import extending, types

from fiwa_runtime.native import bounds, machine
from fiwa_runtime.native.arguments import numba_type, unpacker
from fiwa_runtime.native.declared import Declared
from fiwa_runtime.native.signature import Array, Kind, signature_of, words_of
from fiwa_runtime.native.sources import CHECKS_BOUNDS, digest_of, ingredients

# Without Numba's runtime there is no allocation, and no reference counting in inner loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "boundscheck": CHECKS_BOUNDS}

_IR_NAMES = {int: "i64", float: "double", bool: "i1", NoneType: "void"}

_helpers: dict[str, Callable[[], str]] = {}
"""By its symbol, the function that gives the IR of each helper that has been called."""


def main(wanted: dict[str, tuple[str, str]]) -> None:
    """Answer `child.translated`, on standard output."""
    gc.disable()
    if CHECKS_BOUNDS:
        bounds.install()
    with redirect_stdout(sys.stderr):
        answers = {digest: _answer(digest, *place) for digest, place in wanted.items()}
    pickle.dump(answers, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # Freeing all that Numba has made would take a second.


def _answer(digest: str, module: str, name: str) -> bytes | str:
    try:
        kernel = getattr(import_module(module), name).plain
        if digest_of(kernel) != digest:
            return "its source or its constants have changed since it was imported"
        return translate(kernel)
    except MemoryError:
        raise
    except Exception as error:
        return "".join(traceback.format_exception_only(error))


def translate(kernel: Callable[..., Any]) -> bytes:
    """The bitcode of one function, which takes the kernel's arguments as a block of words."""
    used = ingredients(kernel).values()
    declared = {value for value in used if isinstance(value, Declared)}
    for function in declared:
        _register_declared(function)
    for helper in used:
        if isinstance(helper, FunctionType):
            _register_helper(helper)
    parameters, result = signature_of(kernel)
    unpack = unpacker(list(parameters.values()))
    signature = numba_type(result)(types.CPointer(types.int64))

    def body(block: Any) -> Any:
        return kernel(*unpack(block))

    if CHECKS_BOUNDS:
        reported = bounds.reporting(body, numba_type(result), words_of(parameters))
        entry = numba.cfunc(signature, **_OPTIONS)(lambda block: reported(block))
    else:
        entry = numba.cfunc(signature, **_OPTIONS)(body)
    module = llvm.parse_assembly(entry.inspect_llvm())
    module.get_function(entry.native_name).name = machine.ENTRY
    _link_helpers(module)
    intrinsics = sorted(_definition(function) for function in declared if function.body)
    bitcode = machine.simplified(module, "\n".join(intrinsics))
    # What is left of Numba's own support would not be there when the kernel is loaded.
    if needed := [f.name for f in module.functions if f.name.startswith(("numba", "NRT"))]:
        raise TypeError(f"it may raise an exception or make an object, for it needs {needed}")
    return bitcode


@cache
def _register_helper(helper: FunctionType) -> None:
    """Have a helper compiled on its own, and called by its symbol.

    Numba's `register_jitable` would copy it into each caller, and those into theirs, and make
    machine code of every copy.
    """
    jitted = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(helper)

    def typer(*given: Any) -> Any:
        kinds = tuple(map(types.unliteral, given))
        jitted.compile(kinds)
        return jitted.overloads[kinds].signature

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        described = jitted.overloads[signature.args].fndesc
        _helpers[described.mangled_name] = partial(jitted.inspect_llvm, signature.args)
        return context.call_internal(builder, described, signature, arguments)

    _register(helper, inspect.signature(helper).parameters, typer, lower)


def _link_helpers(module: Any) -> None:
    while missing := [f.name for f in module.functions if f.is_declaration and f.name in _helpers]:
        for symbol in missing:
            module.link_in(llvm.parse_assembly(_helpers[symbol]()))


@cache
def _register_declared(function: Declared) -> None:
    parameters, result = signature_of(function.declaration)

    def typer(*given: Any) -> Any:
        kinds = zip(parameters.values(), given, strict=True)
        wanted = [_parameter_type(kind, argument) for kind, argument in kinds]
        return None if None in wanted else numba_type(result)(*wanted)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if CHECKS_BOUNDS:
            bounds.check_call(context, builder, function, signature.args, arguments)
        values = list(arguments)
        for place, kind in enumerate(signature.args):
            if isinstance(kind, types.Array):
                data = context.make_array(kind)(context, builder, values[place]).data
                values[place] = builder.bitcast(data, ir.IntType(8).as_pointer())
        void = result is NoneType
        returned = ir.VoidType() if void else context.get_value_type(signature.return_type)
        callee = builder.module.globals.get(function.symbol) or ir.Function(
            builder.module, ir.FunctionType(returned, [v.type for v in values]), function.symbol
        )
        value = builder.call(callee, values)
        return context.get_dummy_value() if void else value

    _register(function, parameters, typer, lower)
    # Numba makes machine code of its own, which is never run but must find every symbol.
    llvm.add_symbol(function.symbol, llvm.address_of_symbol(function.symbol) or 1)


def _register(function: Any, parameters: Iterable[str], typer: Any, lower: Any) -> None:
    """Tell Numba the signature of a call, given its arguments' types, and how to write the call."""
    positional = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in parameters]
    typer.__signature__ = inspect.Signature(positional)
    extending.type_callable(function)(lambda context: typer)
    extending.lower_builtin(function, types.VarArg(types.Any))(lower)


def _parameter_type(kind: Kind, given: Any) -> Any:
    """The type that an argument is passed as, or None if it does not suit its parameter."""
    if not isinstance(kind, Array):
        return numba_type(kind) if isinstance(given, types.Number | types.Boolean) else None
    is_array = isinstance(given, types.Array) and given.layout == "C"
    return given if is_array and (kind.dtype is None or given == numba_type(kind)) else None


def _definition(function: Declared) -> str:
    parameters, result = signature_of(function.declaration)
    listed = ", ".join(
        f"{_IR_NAMES[kind] if isinstance(kind, type) else 'ptr'} %{name}"
        for name, kind in parameters.items()
    )
    return f"define {_IR_NAMES[result]} @{function.symbol}({listed}) {{{function.body}}}"


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
