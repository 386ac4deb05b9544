"""Where output goes: standard output, or a file that is replaced only by a whole new one."""

from __future__ import annotations

import errno
import io
import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from fiwa_runtime.signals import unwinding

Output: TypeAlias = str | os.PathLike[str] | None
"""A path; or None or "-" for standard output."""

PATIENCE_SECONDS = 10
"""How long Windows is given to let go of a file that is to be replaced."""


def is_standard(output: Output) -> bool:
    """Whether output goes to standard output."""
    return output is None or output in ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def is_terminal(output: Output) -> bool:
    """Whether a person sees the output as it is written."""
    return is_standard(output) and sys.stdout is not None and sys.stdout.isatty()


def free_space(output: Output) -> int | None:
    """The bytes left on the disk that output goes to, or None for a pipe or a device."""
    if output is not None and not is_standard(output):
        import shutil  # it loads two compression libraries

        path = Path(output)
        return None if _is_stream(path) else shutil.disk_usage(path.resolve().parent).free
    with suppress(OSError, AttributeError):
        if stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode):
            disk = os.fstatvfs(sys.stdout.fileno())
            return disk.f_bavail * disk.f_frsize
    return None


def check_writable(output: Output) -> None:
    """Raise now the error that writing would raise after a long run."""
    if output is None or is_standard(output):
        return
    path = Path(os.path.realpath(output))
    if path.is_dir() or os.fspath(output).endswith(("/", os.sep)):
        code = errno.EISDIR
    elif _is_stream(Path(output)):
        return
    elif not path.parent.is_dir():
        code = errno.ENOENT
    elif not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        code = errno.EACCES
    else:
        return
    raise OSError(code, os.strerror(code), os.fspath(output))


@contextmanager
def open_output(output: Output) -> Iterator[BinaryIO]:
    """A binary file to write to. If the block fails, what was at the path stays as it was.

    A link is followed and kept, an old file's permissions carry over, and a device or a named pipe
    is written to directly.
    """
    if output is None or is_standard(output):
        if sys.stdout is None:
            raise OSError(errno.EBADF, "standard output is closed")
        sys.stdout.flush()
        file: BinaryIO = sys.stdout.buffer
        # Under PYTHONUNBUFFERED this is a raw file, which may write only part of what it is given.
        is_raw = isinstance(file, io.RawIOBase)
        with open(file.fileno(), "wb", closefd=False) if is_raw else nullcontext(file) as file:
            yield file
            file.flush()
        return
    check_writable(output)
    path = Path(output)
    try:
        with path.open("ab") if _is_stream(path) else replacing(path.resolve()) as file:
            yield file
    except OSError as error:
        error.filename = error.filename or os.fspath(output)
        raise


def _is_stream(path: Path) -> bool:
    is_descriptor = str(path).startswith(("/dev/fd/", "/dev/stderr", "/proc/self/fd/"))
    return is_descriptor or (path.exists() and not path.is_file())


@contextmanager
def replacing(path: Path, draft: Path | None = None) -> Iterator[BinaryIO]:
    """A new file, `draft`, that takes the place of `path` once it is whole and on the disk."""
    draft = draft or path.with_name(f".{path.name[:40]}.{os.urandom(6).hex()}.part")
    with unwinding():
        try:
            with draft.open("xb") as file:
                if path.exists():
                    _copy_permissions(path, draft)
                yield file
                file.flush()
                sync(file.fileno())
            _rename(draft, path)
        finally:
            draft.unlink(missing_ok=True)


def sync(descriptor: int) -> None:
    """Wait until what was written would outlast a power cut."""
    os.fsync(descriptor)
    if sys.platform == "darwin":  # there, fsync leaves it in the drive's own cache
        import fcntl

        with suppress(OSError):  # not every file system can do more
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def _rename(draft: Path, path: Path) -> None:
    """Windows does not replace a file while a reader or a virus scanner has it open."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while sys.platform == "win32" and time.monotonic() < deadline:
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(0.05)
    draft.replace(path)


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    with suppress(OSError, AttributeError):
        os.chown(new, -1, status.st_gid)
    with suppress(OSError, AttributeError):  # only root may give a file away
        os.chown(new, status.st_uid, -1)
    new.chmod(stat.S_IMODE(status.st_mode))
