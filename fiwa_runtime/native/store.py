"""Where compiled forms are kept: in the wheel, in the user's cache, and in this process.

A file starts with a checksum of its name and content. One that fails it counts as missing. The
checksum finds only accidents, and the files are code that will be run. So the cache is used only
if no other user can have written it.
"""

from __future__ import annotations

import hashlib
import os
import stat
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fiwa_runtime.native.sources import digest

SHIPPED = Path(__file__).with_name("shipped")
"""Only a wheel has this folder."""

_CHECKSUM_BYTES = 32

_made: dict[str, bytes] = {}


def shipped(name: str) -> bytes | None:
    """What the wheel has under a name."""
    return _read(SHIPPED / name, trusted=True)


def find(name: str) -> bytes | None:
    """What is kept anywhere under a name."""
    if content := _made.get(name) or shipped(name):
        return content
    return _read(path, trusted=False) if (path := _cached(name)) else None


def keep(name: str, content: bytes) -> None:
    """Keep something for this process, and for later ones if the cache can be written."""
    _made[name] = content
    if path := _cached(name):
        with suppress(OSError):
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            write(path, content)


def write(path: Path, content: bytes) -> None:
    """Put a whole file in place at once, since other processes may be reading or writing it."""
    draft = path.with_name(f"{path.name}.{os.urandom(8).hex()}")
    try:
        draft.touch(0o644, exist_ok=False)  # The umask alone might let others write it.
        draft.write_bytes(_checksum(path, content) + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def cache_folder() -> Path | None:
    """The cache, which may not exist yet. None if the user has no home, or others can write it."""
    folder = Path(chosen) if (chosen := os.environ.get("FIWA_CACHE")) else _default_folder()
    with suppress(OSError):
        if folder and _others_can_write(folder.stat()):
            note(
                f"the cache {folder} is not used, since another user owns it or can write it: "
                "set FIWA_CACHE to a folder that only you can write"
            )
            return None
    return folder


@cache
def note(text: str) -> None:
    """Say something on standard error, once in a process."""
    if sys.stderr is not None:  # or else `print` would write among the results
        with suppress(OSError, ValueError):
            print(f"fiwa: {text}", file=sys.stderr)


def _read(path: Path, trusted: bool) -> bytes | None:
    try:
        with path.open("rb") as file:
            # The open file is asked, since its folder may have been swapped after it was checked.
            if not trusted and _others_can_write(os.fstat(file.fileno())):
                note(f"files in {path.parent} that another user owns or can write are not used")
                return None
            stored = file.read()
    except OSError:
        return None
    content = stored[_CHECKSUM_BYTES:]
    return content if stored[:_CHECKSUM_BYTES] == _checksum(path, content) else None


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _others_can_write(status: os.stat_result) -> bool:
    """Root does not count, as it can change fiwa itself. Windows has no such owners and modes."""
    if not hasattr(os, "geteuid"):
        return False
    is_open = bool(status.st_mode & (stat.S_IWGRP | stat.S_IWOTH))
    return is_open or status.st_uid not in (0, os.geteuid())


def _default_folder() -> Path | None:
    """With no home folder, platformdirs raises an error or, in older versions, leaves the ~."""
    from platformdirs import user_cache_path

    try:
        folder = user_cache_path("fiwa")
    except RuntimeError:
        return None
    return folder if folder.is_absolute() else None


def _cached(name: str) -> Path | None:
    folder = cache_folder()
    return folder and folder / f"{_compilers()}-{name}"


@cache
def _compilers() -> str:
    """A digest of the versions of Numba and llvmlite, since environments share the cache.

    It is taken from their files: importing Numba, or `importlib.metadata`, would slow every run.
    """
    versions = []
    for package in ("numba", "llvmlite"):
        if (spec := find_spec(package)) and spec.origin:
            with suppress(OSError):
                versions.append(Path(spec.origin).with_name("_version.py").read_text("utf-8"))
    return digest(versions)[:8]
