"""`fiwa.read`: which reader some data needs. Those for tables load on first use."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from fiwa.readers.binning import require_edges
from fiwa.readers.infer.sense import checked
from fiwa.readers.options import FOR_TEXT, Names, Options
from fiwa.readers.reading import Reading, ReadingWarning, blank_note
from fiwa.readers.text import fimi
from fiwa.readers.text.lookalikes import refuse_other_format
from fiwa.readers.text.pasted import is_table
from fiwa.readers.text.source import Source, is_readable, open_source
from fiwa_runtime.errors import within_memory
from mining.data.dataset import Dataset, Labels, labelled

BATCH = 2**22
"""About how many characters of a file make one batch."""


def read(
    source: Any,
    *,
    layout: str | None = None,
    id: Names = None,
    item: Names = None,
    ignore: Names = None,
    missing: Names = None,
    header: bool | None = None,
    keep_blank: bool | None = None,
    skip: int = 0,
    sheet: str | None = None,
    delimiter: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    lowercase: bool | None = None,
    bins: Any = None,
) -> Dataset:
    """The transactions in a file or in memory.

    The format is known by the content. So is the layout, where it is beyond doubt; where it is
    not, the error names the options that settle it.

    Args:
        source: A path, "-" for standard input, or an open file: FIMI, SPMF, CSV, ARFF, JSON, JSON
            Lines, Orange's files, a pasted table, a workbook, Parquet or an index, gzipped or not.
            Or lists, a generator, a NumPy array, a SciPy sparse matrix, a pandas, polars or Arrow
            frame, a `Dataset` or an `Index`.
        layout: "fimi" (items between spaces), "basket" (a row of items), "long" (a row for each
            item), "onehot" (a column for each item) or "categorical" (column=value).
        id: The column, or columns, whose values tell the transactions apart.
        item: The column, or columns, that hold the items.
        ignore: Columns to leave out.
        missing: Values that stand for an empty cell, such as "?".
        header: Whether the first row names the columns. Without one they are "1", "2" and so on.
        keep_blank: Whether a file's blank lines and rows are empty transactions, which count
            towards `min_support`. By default they are left out, with a `ReadingWarning`.
        skip: The number of lines to leave out at the top.
        sheet: The name of a workbook's sheet.
        delimiter: The character between cells.
        separator: What stands between the items in one cell.
        encoding: Of a text file that is neither UTF-8 nor marked.
        lowercase: Whether to put items in lower case. By default they stay as they are, with a
            `ReadingWarning` if two differ only in case.
        bins: How to turn columns of numbers into ranges: 4 for quantiles, "width:4" for equal
            widths, or a list of edges. A dict gives one for each of some columns, and under None
            for the rest. The layout is then "categorical". `Dataset.bins` bins other data alike.

    >>> import io
    >>> sales = io.StringIO("order;product\\n1;tea\\n1;milk\\n2;tea")
    >>> list(read(sales, id="order", item="product"))
    [('tea', 'milk'), ('tea',)]
    """
    options = Options.of(
        layout=layout, id=id, item=item, ignore=ignore, missing=missing, header=header,
        keep_blank=keep_blank, skip=skip, sheet=sheet, delimiter=delimiter, separator=separator,
        encoding=encoding, lowercase=lowercase, bins=bins,
    )  # fmt: skip
    with within_memory():
        [dataset] = _datasets(readings(source, options, None))
    return dataset


def read_batches(data: Any, **options: Any) -> Iterator[Dataset]:
    """What `read` gives, as datasets of a few megabytes each.

    FIMI, delimited files and JSON Lines stream, with the layout that their first batch shows. A
    table with `id`, and anything else, comes as one dataset.
    """
    return _datasets(readings(data, Options.of(**options), BATCH))


def _datasets(parts: Iterable[Reading]) -> Iterator[Dataset]:
    blank = 0
    for part in parts:
        blank += part.blank
        yield part.dataset
    if blank:
        notice = f"{blank_note(blank)}, and keep_blank=False leaves them out with no warning"
        warnings.warn(notice, ReadingWarning, stacklevel=3)


def readings(data: Any, options: Options, batch: int | None) -> Iterator[Reading]:
    """The data as one reading; or, where it streams, as one for about every `batch` characters."""
    if batch:
        require_edges(options.bins)
    if not is_readable(data):
        yield from _from_memory(data, options)
        return
    with open_source(data, encoding=options.encoding) as source:
        for reading in _from_file(source, options, batch):
            notes = source.notes if batch else source.all_notes()
            yield reading._replace(notes=(*reading.notes, *notes))


def _from_memory(data: Any, options: Options) -> Iterable[Reading]:
    if isinstance(data, Dataset) and not options.given():
        return [Reading(data, "a dataset")]
    from fiwa.readers.objects import from_memory

    return from_memory(data, options)


def _from_file(source: Source, options: Options, batch: int | None) -> Iterable[Reading]:
    if source.format == "index":
        from fiwa.storage.file_format import decode

        options.refuse_all_but([], "an index")
        dataset = decode(source.read(), source.name).to_dataset()
        return [Reading(labelled(dataset, Labels(unordered="an index")), "an index")]
    if options.given(*FOR_TEXT):
        is_fimi = options.layout == "fimi" and source.format in ("text", "json")
    else:
        if source.format == "text":
            refuse_other_format(source, options.skip, "transactions")
        is_fimi = source.format == "text" and not is_table(source, options)
        is_fimi = is_fimi and fimi.is_fimi(source, options.skip)
    if is_fimi:
        return checked(fimi.read_fimi(source, options, batch), source.name, options, "fimi")
    from fiwa.readers.tabular import from_file

    return from_file(source, options, batch)
