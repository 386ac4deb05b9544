"""From a table to a dataset: its header, then its shape, then its transactions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from fiwa.readers.infer import signs
from fiwa.readers.infer.detect import are_item_columns, find_rows, find_shape
from fiwa.readers.infer.sense import checked
from fiwa.readers.infer.totals import without_totals
from fiwa.readers.options import Options
from fiwa.readers.reading import LAYOUT_NAMES, Reading
from fiwa.readers.tables import opening as tables
from fiwa.readers.tables.frames import Frame
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.layouts import Shape, transactions
from fiwa.readers.tables.numeric import hint_at_bins, is_number, usual_bins
from fiwa.readers.tables.table import Table
from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import is_id_heading, is_list
from fiwa_runtime.errors import FiwaError
from mining.data.dataset import Dataset, HowRead, labelled, labels_of


@dataclass(frozen=True)
class Alike(Options):
    """A caller's options for data that is to be read as some `earlier` data was.

    Which of the earlier options apply is known only once the columns of the table are.
    """

    earlier: HowRead = HowRead()  # noqa: RUF009
    inherited: tuple[str, ...] = ()
    """The options that the caller did not set. They are no error where they do not apply."""

    def given(self, *besides: str) -> list[str]:
        return super().given(*besides, "earlier", "inherited", *self.inherited)

    def for_table(self, table: Table) -> Options:
        """With the earlier layout and columns, if a table has some of the columns of items."""
        own = Options(**{field.name: getattr(self, field.name) for field in fields(Options)})
        how, names = self.earlier, self._names(table)
        items = tuple(name for name in how.columns if name in names and name not in own.ignore)
        if not items:
            return own
        bins = tuple(x for x in own.bins if x[0] in names or x[0] not in how.header)
        if own.layout not in (None, how.layout) or own.id or own.item:
            return replace(own, bins=bins)
        ids = how.ids if set(how.ids) <= set(names) else ()
        if how.layout == "long" and not ids:
            return own
        header = how.has_header if own.header is None and not table.has_header else own.header
        separator = own.separator or how.options.get("separator")
        own = replace(own, bins=bins, id=ids, header=header, separator=separator)
        if how.layout in ("basket", "declared"):  # Further columns of these hold further items.
            ignored = tuple(name for name in how.header if name in names)
            ignored = tuple(name for name in ignored if name not in (*how.columns, *ids))
            named = items if how.options.get("item") else ()
            layout = how.layout if how.layout == "basket" else own.layout
            if how.layout == "declared" and not table.attributes:
                layout = "categorical"
            return replace(own, layout=layout, item=named, ignore=own.ignore + ignored)
        is_whole = len(items) + len(ids) == len(names) and how.layout != "long"
        return replace(own, layout=how.layout, item=() if is_whole else items)

    def _names(self, table: Table) -> Sequence[Hashable]:
        """The names of a table's columns. Those of a file are still in its first row."""
        how = self.earlier
        if table.has_header:
            return table.header
        if not how.has_header or self.header is False:
            is_alike = how.layout == "categorical" and len(table.header) == len(how.header)
            return table.header if is_alike else ()
        names = table.row(0) if isinstance(table, Grid) and table.size else ()
        # The first row of a file of baskets has some names of one-hot columns too.
        return names if how.layout != "onehot" or set(names) == set(how.header) else ()


@dataclass(frozen=True)
class Cases(Options):
    """A caller's options for data in which, if it is a table, a row is likely to be one case.

    Where `read` would ask for a layout, the columns are taken for attributes, and numbers binned.
    """

    def for_rows(self, table: Table) -> Options:
        """With that layout and bins, unless the options or the columns speak for another."""
        unused = {*map(table.find, (*self.ignore, *self.id))}
        columns = [table.find(name) for name in self.item] or range(len(table.header))
        aside = {n for n, about in enumerate(table.attributes) if about.kind == "aside"}
        columns = [n for n in columns if n not in unused and (self.item or n not in aside)]
        is_open = not (self.layout or self.id or self.item or self.separator or table.attributes)
        layout = "categorical" if is_open and _are_attributes(table, columns) else self.layout
        is_declared = table.attributes and not (layout or self.id or self.item)
        if not (layout == "categorical" or is_declared) or None in dict(self.bins):
            return replace(self, layout=layout)
        named = {table.find(name) for name, _ in self.bins}
        usual = usual_bins(table, [n for n in columns if n not in named])
        return replace(self, layout=layout, bins=self.bins + usual)


def _are_attributes(table: Table, columns: list[int]) -> bool:
    """Whether some columns are neither one-hot, nor lists, nor the places in a basket."""
    if not table.has_header:
        heads = filter(None, map(table.head, columns))
        if not (isinstance(table, Frame) and any(all(map(is_number, x)) for x in heads)):
            return False
    elif (
        columns
        and are_item_columns(table, columns)
        and not all(map(is_number, table.head(columns[0])))
    ):
        return False
    rest = [n for n in columns if not is_id_heading(table.header[n])]
    if len(rest) == 1 and signs.list_separator(table, rest):
        return False
    if all(signs.is_onehot(table, [n]) for n in rest):
        return False
    listing = (n for n in rest[:HEAD] if any(map(is_list, table.cells([n]).values[:HEAD])))
    return not any(signs.holds_lists(table, n) for n in listing)


def from_file(source: Source, options: Options, batch: int | None) -> Iterable[Reading]:
    """A file that holds a table: whole, or about `batch` characters at a time."""
    batch = None if options.id or options.layout == "long" else batch
    return from_tables(tables.file_tables(source, options, batch), options)


def from_tables(parts: Iterable[Table], options: Options) -> Iterator[Reading]:
    """The parts of one table. The first has the header, and decides the layout."""
    if options.layout == "fimi":
        raise FiwaError('layout="fimi" is for text files, not for tables')
    parts = iter(parts)
    table = next(parts)
    if isinstance(options, Alike):
        options = options.for_table(table)
    if options.keep_blank is not None and table.blank is None:
        raise FiwaError("keep_blank= is for FIMI, delimited files and sheets")
    if options.bins and not table.attributes:
        options = replace(options, layout="categorical")
    is_open = options.layout in (None, "onehot") and not options.given("layout")
    if is_open and isinstance(table, Frame) and (dataset := table.as_onehot()) is not None:
        yield Reading(dataset, LAYOUT_NAMES["onehot"])
        return
    yield from checked(_readings(table, parts, options), table.name, options, "basket")


def _readings(table: Table, parts: Iterator[Table], options: Options) -> Iterator[Reading]:
    notes: list[str] = []
    tables.refuse_result(table, options)
    table = find_rows(table, options, notes)
    if not table.header or not (table.size or table.has_header):
        yield _with_blank_rows(Reading(Dataset([()] * table.size), "empty"), table, options)
        return
    if isinstance(options, Cases):
        options = options.for_rows(table)
    shape = find_shape(table, options, notes)
    if shape.ids and options.keep_blank:
        raise FiwaError("keep_blank= does not apply to rows that are joined by their id")
    first = _reading(table, shape, options)
    if shape.layout in ("categorical", "declared"):
        hint_at_bins(table, first.dataset.items)
    yield first._replace(notes=tuple(notes))
    for part in parts:
        rest = without_totals(tables.continuing(part, table, strict=bool(options.item)), options)
        beyond = range(len(table.header), len(rest.header))
        yield _reading(rest, shape._replace(items=[*shape.items, *beyond]), options)


def _reading(table: Table, shape: Shape, options: Options) -> Reading:
    reading = Reading(transactions(table, shape), LAYOUT_NAMES[shape.layout], origin=(table, shape))
    return reading if shape.ids else _with_blank_rows(reading, table, options)


def _with_blank_rows(reading: Reading, table: Table, options: Options) -> Reading:
    """A reading of a transaction a row, with the blank rows put back in their places or counted."""
    if table.blank is None or options.keep_blank is False:
        return reading
    if options.keep_blank is None:
        return reading._replace(blank=len(table.blank))
    items, offsets, codes, _ = reading.dataset.to_arrays()
    offsets = np.insert(offsets, table.blank, offsets[table.blank])
    if (labels := labels_of(reading.dataset)).ids is not None:
        labels = labels._replace(ids=np.insert(labels.ids, table.blank, np.array(None)))
    return reading._replace(dataset=labelled(Dataset.from_arrays(items, offsets, codes), labels))
