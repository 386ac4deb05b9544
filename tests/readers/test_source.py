"""A file as people save it reads as the clean one does."""

import gzip
import io
import pickle
import unicodedata

import pytest

import fiwa
from fiwa.readers.text import decoding, source

TEXT = "café,thé\nthé,crème brûlée,NA\n007,None,café\n"
ROWS = [{"café", "thé"}, {"thé", "crème brûlée", "NA"}, {"007", "None", "café"}]

SAVED = {
    "utf-8": TEXT.encode(),
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16-be with a mark": f"\ufeff{TEXT}".encode("utf-16-be"),
    "utf-16 unmarked": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "cr cr lf": TEXT.replace("\n", "\r\r\n").encode(),
    "no last newline": TEXT[:-1].encode(),
    "ctrl-z": f"{TEXT}\x1a".encode(),
    "decomposed": TEXT.replace("café", unicodedata.normalize("NFD", "café"), 1).encode(),
    "no-break spaces": TEXT.replace(" ", "\xa0").replace(",", ",\xa0").encode(),
    "fenced": f"```csv\n{TEXT}```\n".encode(),
    "comments on top": f"# Exported in May\n# by the till,,\n{TEXT}".encode(),
    "marks inside": TEXT.replace("\n", "\n\ufeff").encode(),
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    "two gzip members": gzip.compress(TEXT[:9].encode()) + gzip.compress(TEXT[9:].encode()),
}


@pytest.mark.parametrize("chunk", [source.CHUNK, 13])
@pytest.mark.parametrize("form", SAVED)
@pytest.mark.filterwarnings("ignore:blank lines")
def test_every_form_gives_the_same_rows(read, monkeypatch, form, chunk):
    monkeypatch.setattr(source, "CHUNK", chunk)
    assert read(SAVED[form]) == ROWS


def test_a_western_code_page_is_assumed_aloud(read):
    with pytest.warns(fiwa.ReadingWarning, match="cp1252"):
        assert read(TEXT.encode("cp1252")) == ROWS


def test_a_code_page_may_show_late(read):
    with pytest.warns(fiwa.ReadingWarning):
        assert read(b"a,b\nb\n" * 50_000 + "a,thé".encode("cp1252"))[-1] == {"a", "thé"}


@pytest.mark.parametrize(("word", "encoding"), [("молоко", "cp1251"), ("masło", "cp1250")])
def test_another_code_page_must_be_named(read, word, encoding):
    content = f"a\na,{word}\n".encode(encoding)
    with pytest.raises(fiwa.ParseError, match=r"line 2.*encoding="):
        read(content)
    assert read(content, encoding=encoding) == [{"a"}, {"a", word}]


@pytest.mark.parametrize(
    ("first", "second", "line"), [("utf-8", "cp1252", 2), ("cp1252", "utf-8", 1)]
)
def test_mixed_encodings_are_refused(read, first, second, line):
    with pytest.raises(fiwa.ParseError, match=f"line {line}"):
        read("thé,a\n".encode(first) + "thé,b\n".encode(second))


def test_open_files_and_standard_input(monkeypatch):
    expected = fiwa.Dataset(ROWS)
    binary = io.BytesIO(SAVED["gzip"])
    assert fiwa.read(binary) == expected
    assert not binary.closed
    assert fiwa.read(io.StringIO(f"\ufeff{TEXT}")) == expected
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAVED["utf-16"])))
    assert fiwa.read("-") == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(TEXT.encode())[:-12], "incomplete gzip"),
        (b"\x1f\x8bnonsense", "damaged"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", "neither text"),
        (b"PK\x03\x04nonsense", "damaged"),
        (b"PAR1\x15nonsense", "Parquet"),
    ],
)
def test_damage_is_named(read, content, cause):
    with pytest.raises(fiwa.ParseError, match=cause):
        read(content)


@pytest.mark.parametrize("encoding", ["klingon", "hex", 5])
def test_an_unknown_encoding(read, encoding):
    with pytest.raises(fiwa.FiwaError, match="encoding must be"):
        read(TEXT, encoding=encoding)


def test_what_cannot_be_opened(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(fiwa.FiwaError, match="cannot read") as caught:
            fiwa.read(path)
        assert isinstance(caught.value, OSError)
    with pytest.raises(fiwa.FiwaError, match="StringIO"):
        fiwa.read("a,b\nc")


def test_an_endless_line_is_refused():
    class Endless:
        def read(self, size):
            return b"1" * size

    with pytest.raises(fiwa.LimitError, match=f"line 1.*{decoding.MAX_LINE:,}"):
        fiwa.read(Endless())


def test_a_small_file_that_unpacks_to_gigabytes_is_refused(read):
    bomb = gzip.compress((b"a" * 100_000 + b",b\n") * 40, 9) * 2000
    with pytest.raises(fiwa.LimitError, match="unpack it first"):
        read(bomb)


def test_the_error_for_a_missing_file_can_come_back_from_another_process(tmp_path):
    with pytest.raises(OSError, match="cannot read") as raised:
        fiwa.read(tmp_path / "none.dat")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy)) == (raised.type, str(raised.value))
