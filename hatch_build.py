"""Puts the compiled kernels in a wheel. An editable install compiles them on first use instead."""

from __future__ import annotations

import subprocess
import sys
import sysconfig
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Kernels(BuildHookInterface):
    def dependencies(self) -> list[str]:
        """The compiler, in the versions that will load its output."""
        compiler = ("llvmlite", "numba", "numpy")
        return [line for line in self.metadata.core.dependencies if line.startswith(compiler)]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        self._folder = TemporaryDirectory()
        command = [sys.executable, "-B", "-m", "fiwa_runtime.build", self._folder.name]
        subprocess.run(command, cwd=self.root, check=True)
        build_data["force_include"][self._folder.name] = "fiwa_runtime/native/shipped"
        # The code depends on the platform, but uses only Python's stable ABI.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(tag=f"py3-none-{platform}", pure_python=False)
