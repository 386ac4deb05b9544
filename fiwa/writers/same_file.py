"""No output may be one of the inputs, by whatever path."""

from __future__ import annotations

import glob
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from fiwa_runtime.destination import is_standard
from fiwa_runtime.errors import FiwaError


def check_apart(inputs: Iterable[str], outputs: Iterable[str]) -> None:
    """Refuse an output that is an input, or that is named twice. "-" is a standard stream.

    An input may also be a folder or a pattern, as on a cluster.
    """
    inputs, seen = list(inputs), set[object]()
    for output in outputs:
        written = _identity(sys.stdout if is_standard(output) else output)
        name = "standard output" if is_standard(output) else f"the output {output!r}"
        if (place := written or os.path.realpath(output)) in seen:
            raise FiwaError(f"{name} is another output too: name a file for each")
        seen.add(place)
        for path in _files(inputs) if written else ():
            if _identity(sys.stdin if path == "-" else path) == written:
                read = "standard input" if path == "-" else f"the input {path!r}"
                raise FiwaError(f"{name} is the same file as {read}: write somewhere else")


def _files(inputs: list[str]) -> Iterator[str]:
    for path in map(os.path.expanduser, inputs):
        yield path
        with suppress(OSError, ValueError):  # the reader says what is wrong with a path
            matches = [path] if Path(path).exists() else glob.glob(path, recursive=True)  # noqa: PTH207
            for match in matches if path != "-" else ():
                yield match
                yield from map(str, Path(match).rglob("*"))


def _identity(file: str | IO[Any] | None) -> tuple[int, int] | None:
    """What all paths to a regular file share. A terminal or a device can be read and written."""
    if file is not None:
        with suppress(OSError, ValueError):
            status = Path(file).stat() if isinstance(file, str) else os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode) and status.st_ino:  # some disks number no file
                return status.st_dev, status.st_ino
    return None
