r"""The frame that every file of fiwa's own has, in every version. This is its specification.

Numbers are unsigned and little-endian.

    8 bytes   the magic bytes, which say what the file holds
    4         the version of its format
    8         the size of the whole file in bytes, the checksum included
              some columns
    32        the SHA-256 of everything before it

A column is one byte for the width of its numbers (1, 2, 4 or 8), eight bytes for how many there
are, and the numbers, with no padding. fiwa writes the narrowest width, and reads any.
"""

from __future__ import annotations

import hashlib
import os
import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.errors import FiwaError, ParseError
from fiwa_runtime.memory import Budget

PathLike: TypeAlias = str | os.PathLike[str]
Column: TypeAlias = NDArray[np.integer[Any]]

CHECKSUM_SIZE = 32

LOADED_BYTES_PER_BYTE = 8
"""Loading takes at least this many times the size of the file."""

_HEADER = struct.Struct("<8sIQ")
"""The magic bytes, the version and the size of the file."""

_COLUMN = struct.Struct("<BQ")
"""The bytes of each number in a column, and how many numbers follow."""


class Format(NamedTuple):
    """One kind of file."""

    noun: str
    magic: bytes
    version: int
    opener: str
    """The function that loads it."""

    def framed(self, columns: Iterable[Column]) -> list[bytes]:
        """A file of some columns, in pieces. The last piece is the checksum."""
        body = [piece for column in columns for piece in _pieces(column)]
        size = _HEADER.size + sum(map(len, body)) + CHECKSUM_SIZE
        pieces = [_HEADER.pack(self.magic, self.version, size), *body]
        checksum = hashlib.sha256()
        for piece in pieces:
            checksum.update(piece)
        return [*pieces, checksum.digest()]

    def read(self, path: PathLike) -> bytes:
        """The bytes of a file. One of another kind is refused at its first bytes."""
        with reporting(f"cannot read {path}"), real_path(path).open("rb") as file:
            self.check_magic(start := file.read(len(self.magic)), str(path))
            needed = LOADED_BYTES_PER_BYTE * os.fstat(file.fileno()).st_size
            Budget().check(needed, f"loading {path}", "use a machine with more memory")
            return start + file.read()

    def check_magic(self, data: bytes, name: str) -> None:
        """Refuse bytes that are not the start of such a file."""
        if not data or not self.magic.startswith(data[: len(self.magic)]):
            cause = "it does not start as one" if data else "it is empty"
            for other in (INDEX, SAVED):
                if data.startswith(other.magic):
                    cause = f"it is a fiwa {other.noun}, which {other.opener} opens"
            raise ParseError(f"{name} is not a fiwa {self.noun}: {cause}")

    @contextmanager
    def columns(self, data: bytes, name: str) -> Iterator[list[Column]]:
        """The columns of a file. A ValueError in the block is taken for a fault of the file."""
        body = self._checked_body(data, name)
        try:
            yield _columns(body)
        except FiwaError:
            raise
        except ValueError as error:
            raise ParseError(f"{name} is not a valid {self.noun}: {error}") from None

    def _checked_body(self, data: bytes, name: str) -> memoryview:
        self.check_magic(data, name)
        if len(data) < _HEADER.size + CHECKSUM_SIZE:
            raise ParseError(f"{name} is truncated: it has only {len(data)} bytes")
        _, version, size = _HEADER.unpack_from(data)
        covered = memoryview(data)[:-CHECKSUM_SIZE]
        intact = hashlib.sha256(covered).digest() == data[-CHECKSUM_SIZE:]
        if version > self.version:
            raise ParseError(
                f"{name} {'has' if intact else 'is damaged, or has'} the newer format version "
                f"{version}; this fiwa reads version {self.version}, so upgrade fiwa"
            )
        if len(data) != size:
            state = "truncated" if len(data) < size else "damaged"
            raise ParseError(
                f"{name} is {state}: it has {len(data):,} bytes and should have {size:,}"
            )
        if not intact or not version:
            cause = "there is no format version 0" if intact else "its checksum does not match"
            raise ParseError(f"{name} is damaged: {cause}")
        return covered[_HEADER.size :]


INDEX = Format("index", b"\x89FIWA\r\n\x1a", 1, "fiwa.Index.load")
SAVED = Format("result file", b"\x89FIWR\r\n\x1a", 1, "fiwa.load")


def require(holds: object, otherwise: str) -> None:
    """Raise the ValueError that `Format.columns` reports, unless something holds of a file."""
    if not holds:
        raise ValueError(otherwise)


def real_path(path: PathLike) -> Path:
    """The file that a path means: the same for every link to it, so that they share one lock."""
    if not isinstance(path, str | os.PathLike):
        raise FiwaError(f"expected the path of a file, not a {type(path).__name__}")
    if path == "-":
        raise FiwaError("this is kept in a file, and - means a standard stream: name a file")
    if "\0" in str(path) or (real := Path(os.path.realpath(Path(path).expanduser()))).is_dir():
        raise FiwaError(f"{str(path)!r} is not the path of a file")
    return real


@contextmanager
def reporting(failure: str, outcome: str = "") -> Iterator[None]:
    """Turn an error of the system into one of fiwa, which says what failed."""
    try:
        yield
    except OSError as error:
        raise FiwaError(f"{failure}: {error.strerror or error}{outcome}") from error


def _pieces(column: Column) -> tuple[bytes, bytes]:
    width = np.min_scalar_type(int(column.max(initial=0))).itemsize
    return _COLUMN.pack(width, len(column)), column.astype(f"<u{width}").tobytes()


def _columns(body: memoryview) -> list[Column]:
    columns = []
    while len(body) >= _COLUMN.size:
        width, length = _COLUMN.unpack_from(body)
        require(width in (1, 2, 4, 8), f"a column has numbers of {width} bytes")
        require(_COLUMN.size + width * length <= len(body), "a column runs past the end")
        columns.append(np.frombuffer(body, f"<u{width}", length, _COLUMN.size))
        body = body[_COLUMN.size + width * length :]
    require(not len(body), "there are bytes after the last column")
    return columns
