"""Itemsets as files, written a batch of arrays at a time with no Python step for each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from fiwa.writers.rows import (
    FILES,
    check_listable,
    json_array,
    write_parquet,
    write_rows,
    write_text,
)
from fiwa_runtime.destination import Output, free_space
from fiwa_runtime.errors import FiwaError, LimitError, import_extra
from mining.data.arrays import ItemsetArrays, map_distinct, pack
from mining.display.preview import how_many
from mining.display.spelling import as_json, as_member, as_token, spell_apart
from mining.kinds.itemsets.patterns import Patterns
from series.words import Letter

FORMATS = ("table", "fimi", "spmf", *FILES)

BATCH = 16384
SURELY_FITS = 10**7
"""Up to this many itemsets, the size of the output is not estimated first."""

_ADVICE = (
    'count them with --count, or ask for fewer with top_k, max_len, target="closed", '
    'target="maximal" or a higher threshold'
)


class _Style(NamedTuple):
    """A line is the opening, the spelt items with separators between them, and the closing."""

    opening: str
    spell: Callable[[Letter], str]
    separator: str
    closing: str


_STYLES = {
    "fimi": _Style("", as_token, " ", " ({0})\n"),
    "spmf": _Style("", as_token, " ", " #SUP: {0}\n"),
    "csv": _Style('"[', lambda item: as_json(item).replace('"', '""'), ", ", ']",{0},{1}\n'),
    "json": _Style(',\n{"itemset": [', as_json, ", ", '], "count": {0}, "support": {1}}}'),
}


def write_itemsets(
    patterns: Patterns,
    output: Output,
    output_format: str,
    *,
    most: int | None = None,
    wanted: Callable[[], bool] = lambda: True,
) -> None:
    """Write itemsets in one of FORMATS. A table has the `most` most frequent, or all of them.

    Parquet is given up as soon as it is no longer `wanted`.
    """
    check_listable(patterns.count(), "itemsets", _ADVICE)
    if output_format == "table":
        rows = _table_rows(patterns, most or patterns.count())
        write_rows(["count", "support", "itemset"], rows, output, "table")
        return
    if output_format == "xlsx":
        ranked = (
            (itemset, *numbers) for *numbers, itemset in _table_rows(patterns, patterns.count())
        )
        write_rows(["itemset", "count", "support"], ranked, output, "xlsx")
        return
    _check_space(patterns, output, output_format)
    if output_format == "parquet":
        write_parquet(_while(wanted, _arrow_tables(patterns)), output)
        return
    text = _text(patterns, _STYLES[output_format])
    if output_format == "csv":
        text = chain(["itemset,count,support\n"], text)
    write_text(json_array(text) if output_format == "json" else text, output)


def _batches(patterns: Patterns, size: int) -> tuple[tuple[Letter, ...], Iterator[ItemsetArrays]]:
    """The items, which all the batches share, and at least one batch."""
    batches = patterns.batches(size)
    first = next(batches, pack((), [], []))
    return first.items, chain([first], batches)


def _table_rows(patterns: Patterns, most: int) -> Iterator[tuple[int, float, str]]:
    top = patterns.top(most)
    items = list(dict.fromkeys(item for itemset, _ in top for item in itemset))
    names = dict(zip(items, spell_apart(items, as_member), strict=True))
    for itemset, count in top:
        yield count, count / patterns.num_transactions, ", ".join(names[item] for item in itemset)


def _text(patterns: Patterns, style: _Style) -> Iterator[str]:
    if not patterns:
        return
    items, batches = _batches(patterns, BATCH)
    names = spell_apart(items, style.spell)
    first = np.array([style.opening + name for name in names], object)
    later = np.array([style.separator + name for name in names], object)
    closing = cache(lambda count: style.closing.format(count, count / patterns.num_transactions))
    for _, offsets, codes, counts in batches:
        pieces = later[codes]
        pieces[offsets[:-1]] = first[codes[offsets[:-1]]]
        pieces[offsets[1:] - 1] += map_distinct(closing, counts, object)
        yield "".join(pieces.tolist())


def arrow_items(items: tuple[Letter, ...]) -> Any:
    """The items as an Arrow array: of integers if all of them are, and else of text."""
    arrow = import_extra("pyarrow", "frames")
    if items and all(type(item) is int and abs(item) < 2**63 for item in items):
        return arrow.array(items, arrow.int64())
    spelt = (name.encode(errors="backslashreplace") for name in spell_apart(items, str))
    return arrow.array(spelt, arrow.string())


def _arrow_tables(patterns: Patterns) -> Iterator[Any]:
    arrow = import_extra("pyarrow", "frames")
    items, batches = _batches(patterns, 8 * BATCH)
    names = arrow_items(items)
    for _, offsets, codes, counts in batches:
        itemsets = arrow.ListArray.from_arrays(offsets.astype(np.int32), names.take(codes))
        shares = counts / max(patterns.num_transactions, 1)
        yield arrow.table({"itemset": itemsets, "count": counts, "support": shares})


def _check_space(patterns: Patterns, output: Output, output_format: str) -> None:
    """Refuse an output that would fill the disk, going by a sample of its lines."""
    if patterns.count() <= SURELY_FITS or (free := free_space(output)) is None:
        return
    each = 1.0  # Parquet compresses, but not to nothing
    if style := _STYLES.get(output_format):
        sample = patterns.sample(20, seed=0)
        each = sum(
            len(style.opening + style.separator.join(map(style.spell, itemset)))
            + len(style.closing.format(count, count / patterns.num_transactions))
            for itemset, count in sample
        ) / len(sample)
    if (needed := each * patterns.count()) > free:
        raise LimitError(
            f"{how_many(patterns.count())} itemsets would take about {needed / 1e9:,.1f} GB, "
            f"and the disk has {free / 1e9:,.1f} GB free: {_ADVICE}"
        )


def _while(wanted: Callable[[], bool], tables: Iterator[Any]) -> Iterator[Any]:
    for table in tables:
        if not wanted():
            raise FiwaError("the output is no longer wanted")
        yield table
