"""From bitcode to machine code, and from that to an address. It needs llvmlite alone."""

from __future__ import annotations

from functools import cache
from typing import Any

import llvmlite.binding as llvm

from fiwa_runtime.native.declared import LINKED

ENTRY = "entry"
"""The one function that is left of a kernel."""

_V3 = "cx16 sahf popcnt sse3 sse4.1 sse4.2 ssse3 avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"
_V4 = f"{_V3} avx512f avx512bw avx512cd avx512dq avx512vl"

TRIPLE: str = llvm.get_process_triple()
_IS_X86 = TRIPLE.startswith("x86_64")

LEVELS = {"x86-64-v4": _V4, "x86-64-v3": _V3, "x86-64": ""} if _IS_X86 else {"generic": ""}
"""The standard CPUs that code is made for, best first, with the features that each may use."""

llvm.initialize_native_target()
llvm.initialize_native_asmprinter()


@cache
def own_level() -> str:
    """The best of the levels that this CPU, and its operating system, can run."""
    features = llvm.get_host_cpu_features() if _IS_X86 else {}
    return next(name for name, needs in LEVELS.items() if all(map(features.get, needs.split())))


def simplified(module: Any, definitions: str) -> bytes:
    """A kernel's bitcode with all its helpers inlined, and nothing yet chosen for a CPU."""
    _link(module, llvm.parse_assembly(definitions))
    options = llvm.create_pipeline_tuning_options(speed_level=1)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
    builder = llvm.create_pass_builder(_target(list(LEVELS)[-1]), options)
    passes = builder.getModulePassManager()
    # Only now is it plain that the kernel raises nothing, so that Numba's handler can go.
    passes.add_ipsccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_strip_dead_prototype_pass()
    passes.run(module, builder)
    return module.as_bitcode()  # type: ignore[no-any-return]


def object_code(bitcode: bytes, definitions: str, level: str) -> bytes:
    """A kernel's machine code, given IR that defines its external functions."""
    # The modules must go before their context. After Ctrl-C a traceback would keep all three, and
    # the garbage collector frees them in any order.
    context = llvm.create_context()
    with (
        llvm.parse_bitcode(bitcode, context) as module,
        llvm.parse_assembly(definitions, context) as given,
    ):
        return _linked_code(module, given, level)


def _linked_code(module: Any, given: Any, level: str) -> bytes:
    given.verify()
    defined = {function.name: function for function in given.functions}
    for wanted in module.functions:
        if wanted.name.startswith(LINKED):
            name, kind = wanted.name.removeprefix(LINKED), str(wanted.global_value_type)
            found = defined.get(name)
            if found is None or found.is_declaration or str(found.global_value_type) != kind:
                raise TypeError(f"the IR must define {name} as {kind}")
            found.name, found.linkage = wanted.name, "external"
    _link(module, given)
    target, options = _target(level), llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization, options.slp_vectorization = True, False
    builder = llvm.create_pass_builder(target, options)
    builder.getModulePassManager().run(module, builder)
    _check_symbols(module)
    return target.emit_object(module)  # type: ignore[no-any-return]


def load(code: bytes) -> int:
    """The address of some machine code's entry. It stays valid as long as the process lives."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address: int = engine.get_function_address(ENTRY)
    engine.detach()
    return address


def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target(own_level()))


def _target(level: str) -> Any:
    return llvm.Target.from_triple(TRIPLE).create_target_machine(
        cpu=level, opt=3, reloc="static" if _IS_X86 else "default", jit=True
    )


def _link(module: Any, other: Any) -> None:
    """Add another module, and have every function inlined into the entry and then dropped."""
    other.triple, other.data_layout = module.triple, module.data_layout
    module.link_in(other)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != ENTRY:
            value.linkage = "internal"
            if value.is_function and b"noinline" not in b" ".join(value.attributes).split():
                value.add_function_attribute("alwaysinline")


def _check_symbols(module: Any) -> None:
    """Refuse a call of what this process lacks: LLVM would abort on loading it."""
    with _engine():  # Making one has LLVM look among the process's symbols from then on.
        for value in (*module.functions, *module.global_variables):
            is_foreign = value.is_declaration and not value.name.startswith("llvm.")
            if is_foreign and not llvm.address_of_symbol(value.name):
                raise TypeError(f"a kernel uses {value.name}, which is not defined")
