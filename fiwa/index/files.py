"""Index files on disk: readers take no lock, and writers take turns and replace the file whole."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from fiwa.storage.file_format import CHECKSUM_SIZE, MAGIC, check_magic
from fiwa.writers.destination import check_writable, replacing, sync
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.memory import Budget

PathLike: TypeAlias = str | os.PathLike[str]

LOADED_BYTES_PER_BYTE = 8
"""Loading takes at least this many times the size of the file."""

LOCK_MODE = 0o666
"""Taking a lock needs leave to write its file. That holds nothing, and outlasts changes to who may
write the index, so it is open to all who can reach the folder."""


def real_path(path: PathLike) -> Path:
    """The file that a path means: the same for every link to it, so that they share one lock."""
    if not isinstance(path, str | os.PathLike):
        raise FiwaError(f"expected the path of an index file, not a {type(path).__name__}")
    if path == "-":
        raise FiwaError("an index is kept in a file, and - means a standard stream: name a file")
    if "\0" in str(path) or (real := Path(os.path.realpath(Path(path).expanduser()))).is_dir():
        raise FiwaError(f"{str(path)!r} is not the path of a file")
    return real


def read_bytes(path: PathLike) -> bytes:
    """The bytes of an index file. Any other file is refused at its first bytes."""
    with _reporting(f"cannot read {path}"), real_path(path).open("rb") as file:
        check_magic(start := file.read(len(MAGIC)), str(path))
        needed = LOADED_BYTES_PER_BYTE * os.fstat(file.fileno()).st_size
        Budget().check(needed, f"loading {path}", "use a machine with more memory")
        return start + file.read()


def stored_checksum(path: PathLike) -> bytes | None:
    """The checksum that an index file ends with; None if there is no file, or an empty one."""
    real = real_path(path)
    with _reporting(f"cannot read {path}"):
        if not real.exists() or (real.is_file() and not real.stat().st_size):
            return None
        if real.is_file():
            with real.open("rb") as file:
                if MAGIC.startswith(file.read(len(MAGIC))):
                    file.seek(max(0, file.seek(0, os.SEEK_END) - CHECKSUM_SIZE))
                    return file.read()
    raise FiwaError(f"{path} exists and is not a fiwa index, so it is left alone: use another name")


def check_is_index(path: PathLike) -> None:
    """Refuse what is plainly no index, before a lock file is made beside it."""
    with _reporting(f"cannot read {path}"), real_path(path).open("rb") as file:
        check_magic(file.read(len(MAGIC)), str(path))


@contextmanager
def locked(path: PathLike, waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Become the only writer of a file, calling `waiting` first if that takes a wait.

    A thread may take a lock that it holds. The system frees the lock of a process that dies.
    """
    from filelock import FileLock, Timeout

    real = real_path(path)
    with _reporting(f"cannot write {path}"):
        check_writable(real)
    lock_file = real.with_name(f".{real.name}.lock")
    lock = FileLock(lock_file, mode=LOCK_MODE, is_singleton=True)
    advice = f"; if nobody is writing it, delete {lock_file}" * lock_file.exists()
    with _reporting(f"cannot lock {path} for writing", advice):
        try:
            lock.acquire(timeout=0)
        except Timeout:
            waiting()
            lock.acquire()
    try:
        yield
    finally:
        lock.release()


def replace(path: PathLike, pieces: Iterable[bytes]) -> None:
    """Put new bytes in the place of a locked file, all at once.

    The draft has a fixed name, so what a killed writer left behind goes with the next save.
    """
    real = real_path(path)
    draft = real.with_name(f".{real.name}.draft")
    with _reporting(f"cannot write {path}", "; it is as it was"):
        draft.unlink(missing_ok=True)
        with replacing(real, draft) as file:
            file.writelines(pieces)
    _sync_folder(real.parent)


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _reporting(failure: str, outcome: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FiwaError(f"{failure}: {error.strerror or error}{outcome}") from error
