"""Compile every kernel for a wheel: `python -m fiwa_runtime.build FOLDER`."""

from __future__ import annotations

import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from fiwa_runtime.jit import Kernel
from fiwa_runtime.native import machine, store
from fiwa_runtime.native.child import translated
from fiwa_runtime.native.loader import bitcode_name, checked, shipped_name
from fiwa_runtime.native.sources import digest


def build(folder: Path) -> None:
    """Write each kernel's bitcode, and the machine code of its instances for every level of CPU."""
    answers = translated([kernel.plain for kernel in Kernel.declared])
    for kernel in Kernel.declared:
        bitcode = checked(kernel.plain, answers)
        store.write(folder / bitcode_name(kernel.plain), bitcode)
        named = {instance: make_ir() for instance, make_ir in kernel.instances.items()}
        foreseen = {digest(text): text for text in (make_ir() for make_ir in kernel.foreseen)}
        for instance, definitions in (named | foreseen).items():
            for level in machine.LEVELS:
                code = machine.object_code(bitcode, definitions, level)
                store.write(folder / shipped_name(kernel.plain, instance, level), code)


def import_kernels() -> None:
    """Import every module but those that need a library which is not there: a build has few."""
    root = Path(__file__).parents[1]
    packages = ("fiwa_runtime", "semiring", "automata", "mining", "fiwa")
    for path in (path for name in packages for path in root.glob(f"{name}/**/[!_]*.py")):
        with suppress(ImportError):
            import_module(".".join(path.relative_to(root).with_suffix("").parts))


if __name__ == "__main__":
    import_kernels()
    build(Path(sys.argv[1]))
