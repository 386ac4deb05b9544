r"""The bytes of an index file. This is their specification, and version 1 never changes.

Numbers are unsigned and little-endian. Every version has this frame; only its columns may change.

    8 bytes   \x89FIWA\r\n\x1a
    4         the version: 1
    8         the size of the whole file in bytes, the checksum included
              five columns: items, sources, lengths, counts, letters
    32        the SHA-256 of everything before it

A column is one byte for the width of its numbers (1, 2, 4 or 8), eight bytes for how many there
are, and the numbers, with no padding. fiwa writes the narrowest width, and reads any. `items` has
width 1, and holds the JSON that `fiwa.storage.items` specifies. A letter is a place in it, from 0.

State 0 is the empty word. The others are listed as paths, and numbered from 1 as they appear. Path
i, from 0, starts at sources[i], which is 0 or a state of an earlier path. It makes lengths[i] ≥ 1
new states, each reached from the one before, and letters[s - 1] leads to state s.

counts[0] transactions are empty, and counts[i + 1], which may be 0, end at the last state of path
i. None ends elsewhere. The paper's γ(u) is the sum of the counts at u and below it. So [], ab twice
and b three times are: items ["a","b"], sources 0 0, lengths 2 1, counts 1 2 3, letters 0 1 1.

In a valid file:

- for n paths there are n sources, n lengths, n + 1 counts, and as many letters as the lengths' sum;
- the letters of each word rise strictly, and no state has two transitions with one letter;
- every state but 0 ends a transaction or has a transition, and every item is some state's letter;
- there are fewer than 2^31 states, and the counts add up to 2^62 at most.

The order of the items and the cutting into paths are free, so equal indexes can differ as files.
"""

from __future__ import annotations

import hashlib
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.storage.items import decode_items, encode_items
from fiwa_runtime.errors import FiwaError, ParseError
from mining.data.arrays import offsets_of, total
from mining.data.dataset import MOST_TRANSACTIONS
from mining.pwa.automaton import MAX_STATES, ArrayPWA
from mining.pwa.states import States

MAGIC = b"\x89FIWA\r\n\x1a"
VERSION = 1
CHECKSUM_SIZE = 32

_HEADER = struct.Struct("<8sIQ")
"""The magic bytes, the version and the size of the file. Every version starts so."""

_COLUMN = struct.Struct("<BQ")
"""The bytes of each number in a column, and how many numbers follow."""

Column = NDArray[np.integer[Any]]


def encode(pwa: ArrayPWA) -> list[bytes]:
    """The file of an automaton, in pieces. The last piece is the checksum."""
    pwa.trim()
    items = np.frombuffer(encode_items(pwa.items), np.uint8)
    body = [piece for column in (items, *_paths(pwa.states)) for piece in _pieces(column)]
    size = _HEADER.size + sum(map(len, body)) + CHECKSUM_SIZE
    pieces = [_HEADER.pack(MAGIC, VERSION, size), *body]
    checksum = hashlib.sha256()
    for piece in pieces:
        checksum.update(piece)
    return [*pieces, checksum.digest()]


def decode(data: bytes, name: str) -> ArrayPWA:
    """The automaton in the bytes of a file; an error that gives the cause if there is none."""
    body = _checked_body(data, name)
    try:
        text, sources, lengths, counts, letters = _columns(body, 5)
        _require(text.itemsize == 1, "its items are not text")
        items = decode_items(text.tobytes())
        return ArrayPWA(items, _states(sources, lengths, counts, letters, len(items)))
    except FiwaError:
        raise
    except ValueError as error:
        raise ParseError(f"{name} is not a valid index: {error}") from None


def check_magic(data: bytes, name: str) -> None:
    """Refuse bytes that are not the start of an index file."""
    if not data or not MAGIC.startswith(data[: len(MAGIC)]):
        cause = "it does not start as one" if data else "it is empty"
        raise ParseError(f"{name} is not a fiwa index: {cause}")


def _checked_body(data: bytes, name: str) -> memoryview:
    check_magic(data, name)
    if len(data) < _HEADER.size + CHECKSUM_SIZE:
        raise ParseError(f"{name} is truncated: it has only {len(data)} bytes")
    _, version, size = _HEADER.unpack_from(data)
    covered = memoryview(data)[:-CHECKSUM_SIZE]
    intact = hashlib.sha256(covered).digest() == data[-CHECKSUM_SIZE:]
    if version > VERSION:
        raise ParseError(
            f"{name} {'has' if intact else 'is damaged, or has'} the newer format version "
            f"{version}; this fiwa reads version {VERSION}, so upgrade fiwa"
        )
    if len(data) != size:
        state = "truncated" if len(data) < size else "damaged"
        raise ParseError(f"{name} is {state}: it has {len(data):,} bytes and should have {size:,}")
    if not intact or version != VERSION:
        cause = "there is no format version 0" if intact else "its checksum does not match"
        raise ParseError(f"{name} is damaged: {cause}")
    return covered[_HEADER.size :]


def _pieces(column: Column) -> tuple[bytes, bytes]:
    width = np.min_scalar_type(int(column.max(initial=0))).itemsize
    return _COLUMN.pack(width, len(column)), column.astype(f"<u{width}").tobytes()


def _columns(body: memoryview, number: int) -> list[Column]:
    columns = []
    for _ in range(number):
        _require(len(body) >= _COLUMN.size, "a column is missing")
        width, length = _COLUMN.unpack_from(body)
        _require(width in (1, 2, 4, 8), f"a column has numbers of {width} bytes")
        _require(_COLUMN.size + width * length <= len(body), "a column runs past the end")
        columns.append(np.frombuffer(body, f"<u{width}", length, _COLUMN.size))
        body = body[_COLUMN.size + width * length :]
    _require(not len(body), "there are bytes after the last column")
    return columns


def _paths(states: States) -> tuple[Column, Column, Column, Column]:
    """Cut the states into paths: runs in which each is the parent of the next and ends nothing."""
    size = len(states.parent)
    is_first = (states.parent[1:] != np.arange(size - 1, dtype=np.int32)) | (states.ends[:-1] > 0)
    is_first[:1] = True
    bounds = np.append(np.flatnonzero(is_first) + 1, size)
    return states.parent[bounds[:-1]], np.diff(bounds), states.ends[bounds - 1], states.letter[1:]


def _states(
    sources: Column, lengths: Column, counts: Column, letters: Column, num_items: int
) -> States:
    """The inverse of `_paths`. It checks all that the kernels, which check nothing, rely on."""
    size = len(letters) + 1
    _require(len(sources) == len(lengths) == len(counts) - 1, "its columns differ in length")
    _require(size <= MAX_STATES, "it has too many states")
    _require(lengths.all() and total(lengths) == size - 1, "its paths do not match its letters")
    _require(total(counts) <= MOST_TRANSACTIONS, "it has over 2^62 transactions")
    _require(size == 1 or int(letters.max()) < num_items, "a letter is not an item")
    lasts = offsets_of(lengths.astype(np.int64))
    _require((sources <= lasts[:-1].astype(np.uint64)).all(), "a path starts from a later state")
    states = States.blank(size)
    states.parent[:] = np.arange(-1, size - 1, dtype=np.int32)
    states.parent[lasts[:-1] + 1], states.letter[1:], states.ends[lasts] = sources, letters, counts
    _check_is_pwa(states, num_items)
    return states


def _check_is_pwa(states: States, num_items: int) -> None:
    parent, letter = states.parent[1:], states.letter[1:]
    _require((letter > states.letter[parent]).all(), "the letters of a word do not rise")
    _require(np.bincount(letter, minlength=num_items).all(), "an item is in no transaction")
    children = np.bincount(parent, minlength=len(states.parent))
    _require((children + states.ends)[1:].all(), "a state leads to no transaction")
    siblings = children[parent] > 1
    transitions = parent[siblings].astype(np.int64) * num_items + letter[siblings]
    _require(np.diff(np.sort(transitions)).all(), "a state has two transitions with one letter")


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)
