"""Where compiled forms are kept: in the wheel, in the user's cache, and in this process.

A file starts with a checksum of its name and content. One that fails it counts as missing.
"""

from __future__ import annotations

import hashlib
import os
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
    return _read(SHIPPED / name)


def find(name: str) -> bytes | None:
    """What is kept anywhere under a name."""
    return _made.get(name) or shipped(name) or _read(_cached(name))


def keep(name: str, content: bytes) -> None:
    """Keep something for this process, and for later ones if the cache can be written."""
    _made[name] = content
    with suppress(OSError):
        _cache().mkdir(0o700, parents=True, exist_ok=True)
        write(_cached(name), content)


def write(path: Path, content: bytes) -> None:
    """Put a whole file in place at once, since other processes may be reading or writing it."""
    draft = path.with_name(f"{path.name}.{os.urandom(8).hex()}")
    try:
        draft.write_bytes(_checksum(path, content) + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _read(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content = stored[_CHECKSUM_BYTES:]
    return content if stored[:_CHECKSUM_BYTES] == _checksum(path, content) else None


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _cached(name: str) -> Path:
    return _cache() / f"{_compilers()}-{name}"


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


def _cache() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("FIWA_CACHE") or user_cache_path("fiwa"))
