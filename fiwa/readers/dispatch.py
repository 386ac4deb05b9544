"""`fiwa.read`: which reader some data needs. Those for tables load on first use."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping
from inspect import signature
from typing import Any

from fiwa.readers.binning import as_bins, require_edges
from fiwa.readers.infer.sense import checked
from fiwa.readers.options import FOR_TEXT, Names, Options
from fiwa.readers.reading import (
    LAYOUT_NAMES,
    Reading,
    ReadingWarning,
    blank_note,
    carried_over,
    path_of,
)
from fiwa.readers.text import fimi
from fiwa.readers.text.lookalikes import refuse_other_format
from fiwa.readers.text.pasted import is_table
from fiwa.readers.text.source import Source, is_readable, open_source
from fiwa_runtime.errors import within_memory
from mining.data.dataset import Dataset, HowRead, Labels, labelled, labels_of
from mining.data.naming import require_kind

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
        yield from (_remembering(each, data, options) for each in _from_memory(data, options))
        return
    with open_source(data, encoding=options.encoding) as source:
        for reading in _from_file(source, options, batch):
            notes = source.notes if batch else source.all_notes()
            yield _remembering(reading._replace(notes=(*reading.notes, *notes)), data, options)


def _remembering(reading: Reading, data: Any, options: Options) -> Reading:
    """A reading whose dataset, if it is a new one, knows how it was read."""
    if reading.dataset is data:
        return reading
    how = HowRead({name: getattr(options, name) for name in options.given("bins")}, path_of(data))
    if reading.origin:
        table, shape = reading.origin
        every = range(len(table.header))
        # Naming a column looks through all of them, which only repeated names make necessary.
        is_plain = len({*table.header, ""}) > len(every)
        names = tuple(table.header if is_plain else map(table.name_of, every))
        columns, ids = (tuple(names[n] for n in x if n in every) for x in (shape.items, shape.ids))
        how = HowRead(*how[:2], shape.layout, names, columns, ids, table.has_header)
    elif reading.layout == LAYOUT_NAMES["onehot"] and hasattr(type(data), "columns"):
        how = HowRead(*how[:2], "onehot", reading.dataset.items, reading.dataset.items)
    labelled(reading.dataset, labels_of(reading.dataset)._replace(how=how))
    return reading


class ReadAlike:
    """Reads other data as some dataset was read, so that equal cells give equal items."""

    def __init__(self, how: HowRead) -> None:
        self.how = how

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The columns whose values in one row made a transaction, if there were such."""
        return self.how.columns if self.how.layout not in ("long", "basket") else ()

    def __call__(self, data: Any, /, **reading: Any) -> Dataset:
        """The options of `read` take the place of those that are remembered."""
        how, kept = self.how, carried_over(self.how, data)
        spelling = {name: kept[name] for name in ("missing", "lowercase") if name in kept}
        first = data[0] if isinstance(data, list) and data else None
        if type(first) is tuple and len(data) == 1 and not (spelling or reading):
            return Dataset(data)  # One basket for `predict`, which may be called in a loop.
        require_kind(data, "itemset")
        is_table = is_readable(data) or hasattr(type(data), "columns") or isinstance(first, Mapping)
        is_matrix = len(getattr(data, "shape", ())) == 2
        is_binned = how.bins and reading.get("layout") in (None, "categorical")
        if is_binned and (is_table or is_matrix or reading):
            require_edges(as_bins(reading.setdefault("bins", how.bins)))
        if how.path is not None and how.path == path_of(data) and "layout" not in reading:
            return read(data, **kept | reading)
        if is_matrix and not is_table and not hasattr(data, "tocsr") and not how.has_header:
            is_table = True  # Its columns have numbers for names, as the earlier ones had.
        if not is_table:
            is_list = isinstance(data, list | tuple)
            return read(data, **spelling | reading if is_list else reading)
        from fiwa.readers.tabular import Alike

        signature(read).bind(data, **reading)
        inherited = tuple(spelling.keys() - reading.keys())
        options = Alike.of(**spelling | reading, earlier=how, inherited=inherited)
        with within_memory():
            [dataset] = _datasets(readings(data, options, None))
        return dataset


def _from_memory(data: Any, options: Options) -> Iterable[Reading]:
    if isinstance(data, Dataset) and not options.given():
        return [Reading(data, "a dataset")]
    from fiwa.readers.objects import from_memory

    return from_memory(data, options)


def _from_file(source: Source, options: Options, batch: int | None) -> Iterable[Reading]:
    if source.format == "index":
        from fiwa.storage.index_format import decode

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
        if is_fimi and (how := getattr(options, "earlier", None)) and how.layout == "categorical":
            is_fimi = source.preview().partition("\n")[0].strip() not in how.columns
    if is_fimi:
        return checked(fimi.read_fimi(source, options, batch), source.name, options, "fimi")
    from fiwa.readers.tabular import from_file

    return from_file(source, options, batch)
