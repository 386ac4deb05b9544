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
from fiwa_runtime.native.sources import PACKAGES, digest


def build(folder: Path) -> None:
    """Write each kernel's bitcode, and the machine code of its instances for every level of CPU.

    An instance that fails is left out, with a note. Its code would only have saved time: a run
    that wants it tries again, and a semiring that cannot be traced runs in plain Python.
    """
    answers = translated([kernel.plain for kernel in Kernel.declared])
    for kernel in Kernel.declared:
        bitcode = checked(kernel.plain, answers)
        store.write(folder / bitcode_name(kernel.plain), bitcode)
        for name, make_ir in [*kernel.instances.items(), *((None, f) for f in kernel.foreseen)]:
            try:
                text = make_ir()
                codes = {cpu: machine.object_code(bitcode, text, cpu) for cpu in machine.LEVELS}
            except Exception as error:
                store.note(f"an instance of {kernel.plain.__name__} is left out: {error!r}")
                continue
            instance = digest(text) if name is None else name
            for level, code in codes.items():
                store.write(folder / shipped_name(kernel.plain, instance, level), code)


def import_kernels() -> None:
    """Import every module but those that need an extra, which a build does not have."""
    root = Path(__file__).parents[1]
    for path in (path for name in PACKAGES for path in sorted(root.glob(f"{name}/**/[!_]*.py"))):
        with suppress(ImportError):
            import_module(".".join(path.relative_to(root).with_suffix("").parts))


if __name__ == "__main__":
    import_kernels()
    build(Path(sys.argv[1]))
