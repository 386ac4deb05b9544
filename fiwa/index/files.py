"""Index files on disk: readers take no lock, and writers take turns and replace the file whole."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fiwa_runtime.destination import check_writable, replacing, sync
from fiwa_runtime.errors import FiwaError
from fiwa_runtime.frame import CHECKSUM_SIZE, INDEX, PathLike, real_path, reporting

LOCK_MODE = 0o666
"""Taking a lock needs leave to write its file. That holds nothing, and outlasts changes to who may
write the index, so it is open to all who can reach the folder."""


def stored_checksum(path: PathLike) -> bytes | None:
    """The checksum that an index file ends with; None if there is no file, or an empty one."""
    real = real_path(path)
    with reporting(f"cannot read {path}"):
        if not real.exists() or (real.is_file() and not real.stat().st_size):
            return None
        if real.is_file():
            with real.open("rb") as file:
                if INDEX.magic.startswith(file.read(len(INDEX.magic))):
                    file.seek(max(0, file.seek(0, os.SEEK_END) - CHECKSUM_SIZE))
                    return file.read()
    raise FiwaError(f"{path} exists and is not a fiwa index, so it is left alone: use another name")


def check_is_index(path: PathLike) -> None:
    """Refuse what is plainly no index, before a lock file is made beside it."""
    with reporting(f"cannot read {path}"), real_path(path).open("rb") as file:
        INDEX.check_magic(file.read(len(INDEX.magic)), str(path))


@contextmanager
def locked(path: PathLike, waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Become the only writer of a file, calling `waiting` first if that takes a wait.

    A thread may take a lock that it holds. The system frees the lock of a process that dies.
    """
    from filelock import FileLock, Timeout

    real = real_path(path)
    with reporting(f"cannot write {path}"):
        check_writable(real)
    lock_file = real.with_name(f".{real.name}.lock")
    lock = FileLock(lock_file, mode=LOCK_MODE, is_singleton=True)
    advice = f"; if nobody is writing it, delete {lock_file}" * lock_file.exists()
    with reporting(f"cannot lock {path} for writing", advice):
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
    with reporting(f"cannot write {path}", "; it is as it was"):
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
