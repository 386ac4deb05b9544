"""The one place that opens input: a path, standard input or a file object, gzipped or not."""

from __future__ import annotations

import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, TypeAlias

from fiwa.readers.text.decoding import decode
from fiwa_runtime.errors import FiwaError, LimitError, ParseError, within_memory
from fiwa_runtime.memory import Budget
from series.words import Letter

Readable: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
"""A path, "-" for standard input, or an open file."""

CHUNK = 2**18
"""The bytes read at a time: few enough for a parser's arrays to stay in the cache."""

FREELY_UNPACKED = 64 * 2**20
MAX_RATIO = 500
"""Past FREELY_UNPACKED bytes, a compressed file may unpack to this many times its size."""


SAMPLE = 1000
HEAD = 50
"""The lines or rows that are looked at for a pattern that nearly all of them must show."""
JSON_LINES = (".jsonl", ".ndjson")

SAVED_MAGIC = b"\x89FIWR"
_MAGIC = {
    b"\x89FIWA": "index",
    b"PAR1\x15": "parquet",
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
}
_ARFF = re.compile(r"(?:\s++|%.*+)*+@(relation|attribute)\s", re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)[\s>]", re.IGNORECASE)
_JSON = re.compile(r'\s*(\[\s*([\[\]{"]|-?\d+\s*[,\]])|\{\s*["}])')


class UnreadableError(OSError, FiwaError):
    """A file that the system will not open."""


class Source:
    """Input that can be read once, as bytes or as clean text.

    Clean text is decoded, composed (NFC), and has "\\n" at the end of every line.

    >>> with open_source(io.BytesIO("thé\\r\\nmilk".encode("utf-16"))) as source:
    ...     list(source.lines())
    [(1, 'thé'), (2, 'milk')]
    """

    def __init__(self, chunks: Iterator[bytes], name: str, encoding: str | None) -> None:
        self.name = name
        self.suffix = Path(name.lower().removesuffix(".gz")).suffix
        self._head = next(chunks, b"")
        self.comments = 0
        """How many lines a reader has passed over as comments."""
        self.notes: list[str] = []
        """What else a reader took for something other than data."""
        self.item_names: dict[Letter, str] = {}
        """What comments call the items."""
        self._chunks = chain([self._head], chunks)
        self._start: str | None = None
        self._blocks = decode(self._chunks, name, encoding)

    @cached_property
    def format(self) -> str:
        """One of "index", "parquet", "workbook", "arff", "json" and "text"."""
        for magic, name in _MAGIC.items():
            if self._head.startswith(magic):
                return name
        if self._head.startswith(SAVED_MAGIC):
            raise self.error("this is a saved result, not data: fiwa.load and `fiwa rules` open it")
        if self.suffix == ".arff" or _ARFF.match(self.preview()):
            return "arff"
        if _MARKUP.match(self.preview()):
            raise self.error("this is HTML or XML, which is not read: export it as CSV or xlsx")
        is_json = self.suffix in (".json", *JSON_LINES) or _JSON.match(self.preview())
        return "json" if is_json else "text"

    def read(self) -> bytes:
        """All the bytes, unpacked."""
        return b"".join(self.within_memory(self._chunks, 4))

    def preview(self) -> str:
        """The first lines of text, or all those of a small file. They stay to be read."""
        if self._start is None:
            self._start = "".join(islice(self._blocks, 2))
            self._blocks = chain([self._start], self._blocks)
        return self._start

    def sample(self, skip: int, size: int = SAMPLE) -> list[str]:
        """The first lines after `skip`, by which a delimiter, or the lack of one, is judged."""
        return self.preview().split("\n", min(skip + size, sys.maxsize))[skip : skip + size]

    def blocks(self) -> Iterator[str]:
        """The text, some whole lines at a time."""
        return self._blocks

    def lines(self, growth: int = 0) -> Iterator[tuple[int, str]]:
        """Each line with its number, from 1, and without its end. See `within_memory`."""
        blocks = self.within_memory(self._blocks, growth)
        return enumerate(chain.from_iterable(block.split("\n")[:-1] for block in blocks), 1)

    def text(self) -> str:
        """All the text."""
        return "".join(self.within_memory(self._blocks, 16))

    def error(self, message: str, line: int | None = None) -> ParseError:
        """An error to raise, which names the file and the line."""
        return ParseError(f"{self.name}{f', line {line}' if line else ''}: {message}")

    def all_notes(self) -> list[str]:
        """The notes, and one on the comments."""
        return self.notes + [f"comment lines left out: {self.comments:,}"] * bool(self.comments)

    def within_memory(self, parts: Iterator[Any], growth: int) -> Iterator[Any]:
        """Parts of the input, for a reader that keeps `growth` bytes for each character."""
        budget, size = Budget(), 0
        for part in parts:
            size += len(part)
            budget.check(growth * size, f"reading {self.name}", "split it into smaller files")
            yield part


def is_data(line: str) -> bool:
    """Whether a line is neither blank nor a comment."""
    return line.lstrip()[:1] not in ("", "#", "%", "@")


def is_readable(source: object) -> bool:
    """Whether something names or is a file, and is not the data itself."""
    return isinstance(source, str | os.PathLike) or callable(getattr(type(source), "read", None))


@contextmanager
def open_source(source: Readable | Source, *, encoding: str | None = None) -> Iterator[Source]:
    """Open input. A file that was given open is left open."""
    if isinstance(source, Source):
        yield source
        return
    with ExitStack() as stack, within_memory():
        file, name = _open(source, stack)
        if isinstance(file.read(0), str):
            chunks, encoding = _text_chunks(file, name), "utf-8"
        else:
            chunks = _byte_chunks(file, name)
        yield Source(chunks, name, encoding)


def check_unpacked(name: str, unpacked: int, packed: int) -> None:
    """Refuse a small file that would unpack to a huge one."""
    if unpacked > max(FREELY_UNPACKED, MAX_RATIO * packed):
        raise LimitError(
            f"{name} unpacks to over {FREELY_UNPACKED // 2**20} MB and over {MAX_RATIO} times its "
            "size, which is the limit: if that is as it should be, unpack it first"
        )


def _open(source: Any, stack: ExitStack) -> tuple[IO[Any], str]:
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise FiwaError("standard input is closed")
        return getattr(sys.stdin, "buffer", sys.stdin), "standard input"
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise FiwaError(f"expected a path or an open file, not a {type(source).__name__}")
        if getattr(source, "closed", False):
            raise FiwaError("the file is closed: pass its path, or an open file")
        if not getattr(source, "readable", lambda: True)():
            raise FiwaError("the file is not open for reading")
        name = getattr(source, "name", None)
        return source, name if name and isinstance(name, str) else "the input"
    name = os.fsdecode(source)
    if "\n" in name or "\0" in name:
        raise FiwaError("expected a path: to read text itself, pass io.StringIO(text)")
    try:
        return stack.enter_context(Path(os.path.expanduser(name)).open("rb")), name  # noqa: PTH111
    except OSError as error:
        raise UnreadableError(f"cannot read {name}: {error.strerror}") from None


def _text_chunks(file: IO[str], name: str) -> Iterator[bytes]:
    try:
        while text := file.read(CHUNK):
            yield text.encode()
    except UnicodeError as error:
        raise ParseError(f"{name}: {error}: pass its path, or open it in binary mode") from None


def _byte_chunks(file: IO[bytes], name: str) -> Iterator[bytes]:
    start = _fill(file.read)
    if not start.startswith(b"\x1f\x8b"):
        yield start
        yield from iter(lambda: file.read(CHUNK), b"")
        return
    import gzip

    packed, size = _Rewound(start, file), 0
    try:
        with gzip.open(packed) as unpacked:
            while chunk := unpacked.read(CHUNK):
                size += len(chunk)
                check_unpacked(name, size, packed.position)
                yield chunk
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise ParseError(f"{name} is a damaged or incomplete gzip file: {error}") from None


def _fill(read: Callable[[int], bytes]) -> bytes:
    """A whole chunk, even from a pipe that gives a little at a time."""
    chunk = bytearray()
    while len(chunk) < CHUNK and (more := read(CHUNK - len(chunk))):
        chunk += more
    return bytes(chunk)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = io.BytesIO(start), rest
        self.position = 0

    def read(self, size: int = -1) -> bytes:
        data = self._start.read(size) or self._rest.read(size)
        self.position += len(data)
        return data
