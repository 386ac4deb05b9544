"""How each package exports its public names without importing them until they are used."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path

from fiwa_runtime.errors import within_memory


def lazily(module: str, file: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """`__getattr__` and `__dir__` for a module whose public names are those that its stub imports.

    So one list serves both Python and type checkers.
    """

    @cache
    def homes() -> dict[str, str]:
        import ast

        return {
            alias.name: line.module
            for line in ast.parse(Path(file).with_suffix(".pyi").read_bytes()).body
            if isinstance(line, ast.ImportFrom) and line.module
            for alias in line.names
        }

    def names() -> list[str]:
        return sorted(homes())

    def find(name: str) -> object:
        if name != "__all__" and name not in homes():
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        with within_memory():
            value = names() if name == "__all__" else getattr(import_module(homes()[name]), name)
        setattr(import_module(module), name, value)
        return value

    return find, names
