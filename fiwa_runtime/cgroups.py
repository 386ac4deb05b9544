"""The limits of Linux's control groups, by which containers, systemd and Slurm confine a process.

A process is bound by its own group and by each group above it. Version 1 has a tree of groups for
each controller, and version 2 one tree for all; a system may use both.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PROCESS = Path("/proc/self")

NO_LIMIT = 2**62
"""Version 1 reports more bytes than this for a group that has no limit."""


def memory_left() -> Iterator[int]:
    """The bytes left under each limit on memory. Cached files make room, so they do not count."""
    for group in _groups("memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            if (limit := _number(group / name)) is not None and limit < NO_LIMIT:
                used = _number(group / "memory.current") or _number(group / "memory.usage_in_bytes")
                yield limit - max(0, (used or 0) - _cached(group))


def cpu_quotas() -> Iterator[int]:
    """Each quota of processor time, as the cores that it takes to use it up."""
    for group in _groups("cpu"):
        quota = _number(group / "cpu.max") or _number(group / "cpu.cfs_quota_us")
        period = _number(group / "cpu.max", 1) or _number(group / "cpu.cfs_period_us")
        if quota and period:
            yield math.ceil(quota / period)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's groups, from its own up to the highest that it can see."""
    own = {}
    for line in _text(PROCESS / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = Path(path)
    for line in _text(PROCESS / "mountinfo").splitlines():
        mount, _, source = line.partition(" - ")
        kind, *_, options = source.split(" ")
        if kind in own and (kind == "cgroup2" or controller in options.split(",")):
            top, folder = (field.replace(r"\040", " ") for field in mount.split(" ")[3:5])
            # A container may see its group by the host's path, and have only that group mounted.
            below = own[kind].relative_to(top) if own[kind].is_relative_to(top) else Path()
            yield from (folder / path for path in (below, *below.parents))


def _cached(group: Path) -> int:
    """In version 1, the totals are those that include the groups below."""
    words = _text(group / "memory.stat").split()
    sizes = dict(zip(words[::2], words[1::2], strict=False))
    names = ("active_file", "inactive_file")
    return sum(int(sizes.get(f"total_{name}", sizes.get(name, 0))) for name in names)


def _number(file: Path, position: int = 0) -> int | None:
    """None if there is no such file, or it has "max" or -1 for no limit."""
    word = "".join(_text(file).split()[position : position + 1])
    return int(word) if word.isdecimal() else None


def _text(file: Path) -> str:
    with suppress(OSError):
        return file.read_text(errors="surrogateescape")
    return ""
