"""Puts the compiled kernels in a wheel. An editable install compiles them on first use instead."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterable
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

PLATFORMS = ("manylinux_2_17_", "musllinux_1_2_", "macosx_14_0_")
"""The systems that a wheel is tagged for, even when it is built on a later one.

The machine code is linked to no library. Besides Python's own functions it needs only `memset`,
which is looked up by name, with no version, when the code is loaded. So any glibc will do, and
2.17 is the oldest that has a manylinux tag on every architecture.
"""


def platform_tag(supported: Iterable[str]) -> str:
    """The wheel's tag, chosen among those that an installer accepts here, which come best first."""
    tags = list(supported)
    return next((tag for tag in tags if tag.startswith(PLATFORMS)), tags[0])


class Kernels(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        self._folder = TemporaryDirectory()
        command = [sys.executable, "-B", "-m", "fiwa_runtime.build", self._folder.name]
        unchecked = os.environ | {"FIWA_CHECK_BOUNDS": "0"}
        subprocess.run(command, cwd=self.root, env=unchecked, check=True)
        build_data["force_include"][self._folder.name] = "fiwa_runtime/native/shipped"
        # The code depends on the platform, but uses only Python's stable ABI.
        build_data.update(tag=f"py3-none-{platform_tag(platform_tags())}", pure_python=False)
