"""The stored format: what goes in comes back, and nothing else is taken for an index."""

import hashlib
import json
import struct
from collections import Counter, namedtuple
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from functools import reduce
from pathlib import Path
from uuid import UUID

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from fiwa import Dataset, FiwaError, Index
from fiwa.storage import index_format as layout
from tests.oracles import EXAMPLE, datasets

VERSION_1 = Path(__file__).with_name("version-1.fiwa")
"""Written once by the first release. Never write it again: every later one must read it."""

TYPED = [
    *("007", "", "é\n\ud800", 7, -(10**5000), 2.5, -0.0, float("inf"), True, 2 + 3j, b"\x00\xff"),
    *((), ("size", (1, None, 1.0)), frozenset({"x", 2}), Decimal("1.10"), Fraction(1, 3)),
    *(date(2024, 2, 29), time(23, 59, 1, 5), datetime(2024, 2, 29, 1), timedelta(-1, 2, 3)),
    *(datetime(2024, 3, 1, tzinfo=UTC), UUID(int=5), pd.Timestamp("2020-01-01 00:00:00.000000001")),
    *(np.int16(9), np.float32(0.1), np.str_("s"), np.datetime64("2021-05-06T07", "ns")),
]
ROWS_OF_VERSION_1 = [*Dataset.from_words(EXAMPLE), [], TYPED, *[["a", 7]] * 300]


def typed(item):
    if isinstance(item, tuple | frozenset):
        return type(item), type(item)(map(typed, item))
    return type(item), item, str(item) if isinstance(item, float | Decimal) else None


def contents(rows):
    return Counter(frozenset(map(typed, row)) for row in rows)


def framed(body, version=1):
    start = b"\x89FIWA\r\n\x1a" + struct.pack("<IQ", version, 20 + len(body) + 32) + body
    return start + hashlib.sha256(start).digest()


def by_the_manual(items=("a", "b"), sources=(0, 0), lengths=(2, 1), counts=(1, 2, 3), letters=None):
    """A file as `fiwa.storage` specifies it, written without the library."""
    text = items if isinstance(items, bytes) else json.dumps(items).encode()
    body = struct.pack("<BQ", 1, len(text)) + text
    for column in (sources, lengths, counts, letters or (0, 1, 1)):
        body += struct.pack(f"<BQ{len(column)}Q", 8, len(column), *column)
    return framed(body)


def read_by_the_manual(data):
    """The items' JSON and the transactions, read as `fiwa.storage` specifies, without fiwa."""
    assert data == framed(data[20:-32])
    columns, at = [], 20
    for _ in range(5):
        width, size = struct.unpack_from("<BQ", data, at)
        columns.append(struct.unpack_from(f"<{size}{' BH I   Q'[width]}", data, at + 9))
        at += 9 + width * size
    text, sources, lengths, counts, letters = columns
    words, ends = [()], [0]
    for state, length in zip(sources, lengths, strict=True):
        word = words[state]
        for _ in range(length):
            words.append(word := (*word, letters[len(words) - 1]))
        ends.append(len(words) - 1)
    rows = [words[end] for end, count in zip(ends, counts, strict=True) for _ in range(count)]
    return json.loads(bytes(text).decode("utf-8", "surrogatepass")), rows


def rows_in(data):
    return layout.decode(data, "x.fiwa").to_dataset()


def test_the_version_1_file_still_loads():
    assert contents(Index.load(VERSION_1)) == contents(ROWS_OF_VERSION_1)


def test_version_1_is_still_written_the_same(tmp_path):
    Index.load(VERSION_1).save(tmp_path / "again.fiwa")
    assert (tmp_path / "again.fiwa").read_bytes() == VERSION_1.read_bytes()


def test_a_file_written_from_the_manual_loads():
    assert Counter(rows_in(by_the_manual())) == {(): 1, ("a", "b"): 2, ("b",): 3}


@given(datasets, datasets)
def test_a_reader_written_from_the_manual_gets_the_transactions(gone, kept):
    index = Index([*gone, *kept, *[[]] * 300])
    index.remove(gone)
    items, rows = read_by_the_manual(b"".join(layout.encode(index._pwa)))
    assert contents([items[n] for n in row] for row in rows) == contents([*kept, *[[]] * 300])


def test_items_keep_their_types(tmp_path):
    rows = [TYPED, TYPED[::2], []]
    Index(rows).save(tmp_path / "typed.fiwa")
    assert contents(Index.load(tmp_path / "typed.fiwa")) == contents(rows)


@given(datasets, datasets, datasets)
def test_an_index_goes_on_changing_after_a_round_trip(gone, kept, later):
    index = Index(gone + kept)
    index.remove(gone)
    loaded = layout.decode(b"".join(layout.encode(index._pwa)), "x.fiwa")
    loaded.add([Dataset(later).to_arrays()])
    assert contents(loaded.to_dataset()) == contents(kept + later)
    loaded.remove([Dataset(kept).to_arrays()])
    assert contents(loaded.to_dataset()) == contents(later)


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        (object(), "no type object"),
        ((1, range(3)), "no type range"),
        (namedtuple("Point", "x y")(1, 2), "no type Point"),
        (IntEnum("Size", "S M").S, "no type Size"),
        ((float("nan"),), "not be equal to itself"),
        (reduce(lambda inner, _: (inner,), range(40), "x"), "nested over 32 deep"),
    ],
)
def test_an_item_that_cannot_be_stored_is_refused_before_any_writing(tmp_path, item, cause):
    with pytest.raises(FiwaError, match=f"cannot be stored.*{cause}"):
        Index([["a", item]]).save(tmp_path / "x.fiwa")
    assert not list(tmp_path.iterdir())


def test_every_truncation_is_called_one():
    data = VERSION_1.read_bytes()
    for size in range(1, len(data)):
        with pytest.raises(FiwaError, match=r"x\.fiwa is truncated"):
            rows_in(data[:size])


def test_every_flipped_bit_is_noticed():
    data = by_the_manual()
    for bit in range(8 * len(data)):
        damaged = bytearray(data)
        damaged[bit // 8] ^= 1 << bit % 8
        with pytest.raises(FiwaError, match=r"damaged|truncated|not a fiwa index"):
            rows_in(bytes(damaged))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a fiwa index: it is empty"),
        (b"1 2 3\n", "not a fiwa index"),
        (framed(b"anything", version=2), "x.fiwa has the newer format version 2.*upgrade"),
        (framed(b"", version=0), "no format version 0"),
        (by_the_manual() + b"\n", "damaged: it has"),
        (framed(b""), "a column is missing"),
        (framed(struct.pack("<BQ", 3, 0)), "numbers of 3 bytes"),
        (framed(struct.pack("<BQ", 8, 2**63)), "runs past the end"),
        (framed(by_the_manual()[20:-32] + b"\0"), "bytes after the last column"),
        (by_the_manual(counts=(1, 2)), "columns differ in length"),
        (by_the_manual(lengths=(3, 0)), "paths do not match"),
        (by_the_manual(lengths=(2**64 - 1, 4)), "paths do not match"),
        (by_the_manual(counts=(2**63, 2**63, 1)), r"over 2\^62 transactions"),
        (by_the_manual(sources=(0, 3)), "starts from a later state"),
        (by_the_manual(sources=(0, 2**64 - 1)), "starts from a later state"),
        (by_the_manual(letters=(0, 2**32 + 1, 1)), "a letter is not an item"),
        (by_the_manual(letters=(1, 0, 0)), "do not rise"),
        (by_the_manual(letters=(0, 1, 0)), "two transitions with one letter"),
        (by_the_manual(counts=(1, 0, 3)), "leads to no transaction"),
        (by_the_manual(["a", "b", "c"]), "an item is in no transaction"),
        (by_the_manual([1, True]), "listed twice"),
        (by_the_manual(["a", None]), "missing value"),
        (by_the_manual(["a", ["pickle", "80"]]), "no known type"),
        (by_the_manual(["a", ["numpy", "object", 1]]), "expected a NumPy scalar"),
        (by_the_manual(["a", ["fraction", "1e999999999"]]), "expected 2 integers"),
        (by_the_manual(["a", ["fraction", 1, 0]]), "items cannot be read"),
        (by_the_manual(["a", ["decimal", "sNaN"]]), "items cannot be read"),
        (by_the_manual(b"[" * 100_000), "items cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(FiwaError, match=cause):
        rows_in(data)
