"""Which format a file is in, by its first bytes and its name. No reader is loaded to find out."""

from __future__ import annotations

import re

from fiwa.readers.text.source import Source

SAMPLE = 1000
"""The number of lines by which a delimiter, or the lack of one, is judged."""

JSON_LINES = (".jsonl", ".ndjson")

_MAGIC = {
    b"\x89FIWA": "index",
    b"PAR1\x15": "parquet",
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "old workbook",
}
_ARFF = re.compile(r"(?:\s++|%.*+)*+@(relation|attribute)\s", re.IGNORECASE)
_JSON = re.compile(r'\s*(\[\s*([\[\]{"]|-?\d+\s*[,\]])|\{\s*["}])')


def format_of(source: Source) -> str:
    """One of "index", "parquet", "workbook", "old workbook", "arff", "json" and "text"."""
    for magic, name in _MAGIC.items():
        if source.head.startswith(magic):
            return name
    if source.suffix == ".arff" or _ARFF.match(source.preview()):
        return "arff"
    is_json = source.suffix in (".json", *JSON_LINES) or _JSON.match(source.preview())
    return "json" if is_json else "text"
