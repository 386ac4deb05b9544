"""From bytes to clean text: the encoding, the line ends and composed accents."""

from __future__ import annotations

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

from fiwa.readers.reading import warn
from fiwa_runtime.errors import FiwaError, LimitError, ParseError

MAX_LINE = 32 * 2**20
"""The most characters in a line."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Western words have an accent here and there. Other alphabets fill whole words with high bytes,
# and other code pages put letters where Windows-1252 has signs that no word holds.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\x82\x84\x87\x88\xa4\xa5\xb1\xb3\xb9\xbf][a-z]"
)
_UTF8_ACCENT = re.compile(rb"[\xc2\xc3\xc5][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]")
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_ADVICE = 'name its encoding, such as encoding="cp1250", "cp1251" or "shift_jis"'


def decode(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[str]:
    """The text of a file, in blocks of whole lines that each end with "\\n"."""
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    pending: list[str] = []
    line = 1
    try:
        for text in _decoded(chunks, name, encoding):
            whole, end, rest = newlines.decode(text).rpartition("\n")
            if "\0" in text:
                line += text.count("\n", 0, text.index("\0"))
                cause = "a NUL byte, so this is neither text nor gzip, xlsx, Parquet or an index"
                raise ParseError(f"{name}, line {line}: {cause}")
            if end:
                yield _clean("".join([*pending, whole, end]))
                pending, line = [], line + whole.count("\n") + 1
            pending.append(rest)
            if sum(map(len, pending)) > MAX_LINE:
                raise LimitError(f"{name}, line {line}: over the limit of {MAX_LINE:,} characters")
    except UnicodeDecodeError as error:
        line += error.object[: error.start].count(b"\n")
        raise ParseError(
            f"{name}, line {line}: byte 0x{error.object[error.start]:02X} is not "
            f"{encoding or error.encoding} text: {_ADVICE}"
        ) from None
    except UnicodeError as error:
        raise ParseError(f"{name}: {error}") from None
    if last := "".join(pending).removesuffix("\x1a"):  # DOS ends a file with Ctrl-Z
        yield _clean(last + "\n")


def _clean(text: str) -> str:
    if "`" in text:  # Data pasted from Markdown has fences. One character is quickest to find.
        text = _FENCE.sub("", text)
    # Files that were joined end to end have byte-order marks in the middle too.
    return text if text.isascii() else unicodedata.normalize("NFC", text.replace("\ufeff", ""))


def _decoded(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[str]:
    first = next(chunks, b"")
    chunks = chain([first], chunks)
    marked = next((codec for mark, codec in _MARKS if first.startswith(mark)), None)
    if known := marked or _checked(encoding) or _unmarked_utf16(first):
        return codecs.iterdecode(chunks, known)
    return _utf8_or_western(chunks, name)


def _checked(encoding: str | None) -> str | None:
    try:
        if encoding is not None:
            "".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise FiwaError(f"encoding must be a name such as cp1252, not {encoding!r}") from None
    return encoding


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(min(len(start), 4096) // 20, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _utf8_or_western(chunks: Iterator[bytes], name: str) -> Iterator[str]:
    """UTF-8; or Windows-1252, with a warning, if the first text beyond ASCII looks like it."""
    utf8, only_ascii, western = codecs.getincrementaldecoder("utf-8")(), True, False
    for chunk in chain(filter(None, chunks), [b""]):
        try:
            text = chunk.decode("ascii") if western else utf8.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            is_mixed = not (western or only_ascii) or _UTF8_ACCENT.search(error.object)
            if is_mixed or _NOT_WESTERN.search(error.object):
                error.encoding = "UTF-8"
                raise
            if not western:
                notice = f'{name} is not UTF-8, so encoding="cp1252" (Western) was assumed'
                warn(notice)
            text, western = error.object.decode("cp1252"), True
        only_ascii = only_ascii and text.isascii()
        yield text
