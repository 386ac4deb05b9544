"""The numbers and times in a table's other columns, lined up with the transactions read from it."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from fiwa.readers.events.times import BadTime, is_clock, is_date, moments_of
from fiwa.readers.infer.sense import in_lower_case
from fiwa.readers.numbering import factorize
from fiwa.readers.options import Options
from fiwa.readers.reading import Reading
from fiwa.readers.tables.layouts import LAYOUTS, Shape, groups_of
from fiwa.readers.tables.numeric import is_number, numbers_in
from fiwa.readers.tables.table import Table, fold
from fiwa.readers.values import in_brackets, other_currency, without_unit
from fiwa.readers.values import kind as kind_of
from fiwa_runtime.errors import FiwaError
from mining.data.arrays import Int64s
from mining.data.naming import noun_of
from mining.kinds.sequences.times import DATE, DURATION, NUMBER
from mining.weights.coercion import is_gap
from mining.weights.exact import exact_number
from mining.weights.narrow import as_spelt
from semiring.instances.numeric import RATIONAL
from semiring.protocol import Semiring
from series.words import Letter

LARGEST = 10**100

_COMBINED: dict[str, Callable[[list[Any]], Any]] = {"sum": sum, "min": min, "max": max}

Convert = Callable[[int | Fraction], Any]

NO_COLUMNS = "weights come from the columns of a table, and this data has none"


class Formula(NamedTuple):
    """A product of columns in each row, and what makes one value of several rows, if anything.

    >>> Formula.parse("sum(quantity * price)")
    Formula(columns=('quantity', 'price'), combine='sum')
    """

    columns: tuple[str, ...]
    combine: str | None

    @classmethod
    def parse(cls, text: str) -> Formula:
        """COLUMN or COLUMN*COLUMN…, alone or inside sum(), min() or max()."""
        call = re.fullmatch(rf"({'|'.join(_COMBINED)})\((.*)\)", text.strip())
        combine, product = call.groups() if call else (None, text)
        return cls(tuple(map(str.strip, product.split("*"))), combine)


class Columns:
    """The table behind a reading. Values are exact, and a time is a number of seconds."""

    def __init__(
        self,
        reading: Reading,
        lowercase: bool,
        date_order: str | None,
        time_format: str | None,
        owners: Int64s | None = None,
    ) -> None:
        """`owners` has the transaction of each row, or -1, where the shape alone does not tell."""
        self.dataset, self._origin, self._owners = reading.dataset, reading.origin, owners
        self._lowercase, self._date_order, self._time_format = lowercase, date_order, time_format

    def weights(
        self, semiring: Semiring[Any], formulas: Mapping[str, Formula]
    ) -> tuple[str, dict[str, Any]]:
        """The kind of the transactions' weights, and `weights` and `item_weights` for formulas."""
        kind, convert, found = NUMBER, partial(_checked, semiring), {}
        if formula := formulas.get("item_weights"):
            found["item_weights"] = self.for_items(formula, convert)
        if formula := formulas.get("weights"):
            kind, found["weights"] = self.for_transactions(formula, convert)
        is_tropical = semiring.idempotent and semiring.one == 0
        if kind != NUMBER and (not is_tropical or "item_weights" in found):
            raise FiwaError("times go with tropical or max_plus, and with no item_weights")
        return kind, found

    def utilities(self, formula: Formula) -> list[dict[Letter, Any]]:
        """An {item: utility} for each transaction. By default the rows of one item add up."""
        return self.for_items(formula._replace(combine=formula.combine or "sum"), exact_number)

    def ids(self) -> list[Hashable]:
        """Each transaction's identifier; or, if they have none, their numbers from 1."""
        if self._origin is None or not self._origin[1].ids:
            return list(range(1, len(self.dataset) + 1))
        return self.dataset.holders([])

    def outcomes(self, name: Hashable, *, are_classes: bool) -> tuple[list[Any], Int64s]:
        """A column's distinct values, numbers if most are, and the number of each transaction's."""
        if self._origin is None:
            raise FiwaError(f"the outcome {name!r} is a column of a table, and this data has none")
        table, _, owners = self._owned()
        cells, is_empty = table.cells([column := table.find(name)]), owners >= 0
        cells = cells.where(is_empty[cells.rows] & ~cells.test(is_gap)).compact()
        is_empty[cells.rows] = False
        if is_empty.any():
            cause = f"the outcome has gaps, {is_empty.sum():,} in all, and this is the first"
            raise table.error(
                f"{cause}: fill them in, or drop those rows", int(is_empty.argmax()), column
            )
        cause = "is also the column's name, so the file may be one of baskets, with no header"
        table.refuse(
            cells, cells.test(lambda value: isinstance(name, str) and value == name), cause
        )
        values, numbers = cells.values, [*map(is_number, cells.values)]
        if all(numbers):
            values = [int(x) if x == x // 1 else x for x in numbers_in(table, cells)]
        elif 2 * sum(numbers) > len(numbers) and not are_classes:
            table.refuse(cells, ~cells.test(is_number), "is no number, as the other outcomes are")
        distinct, merged = factorize(values)
        codes, owners = merged[cells.codes], owners[cells.rows]
        found = codes[np.unique(owners, return_index=True)[1]]
        table.refuse(cells, found[owners] != codes, "is not the outcome of the first row of its id")
        return distinct, found

    def for_transactions(self, formula: Formula, convert: Convert) -> tuple[str, list[Any]]:
        """The kind of a formula's values, and one for each transaction.

        Unless the formula combines them, the rows of a transaction must agree.
        """
        table, _, owners = self._rows
        kind, values = self._values(formula, list(owners))
        groups: list[list[int]] = [[] for _ in range(len(self.dataset))]
        for row, owner in owners.items():
            if groups[owner] and not formula.combine and values[row] != values[groups[owner][0]]:
                cause = f"differs from that at {table.place(groups[owner][0])}, of the same id"
                raise table.error(f"{'*'.join(formula.columns)} {cause}: {_advice(formula)}", row)
            groups[owner].append(row)
        return kind, [_combined(table, formula, values, rows, convert) for rows in groups]

    def for_items(self, formula: Formula, convert: Convert) -> list[dict[Letter, Any]]:
        """An {item: value} for each transaction. An item that is repeated must be combined."""
        table, shape, owners = self._rows
        cells = LAYOUTS[shape.layout](table, shape)
        cells = cells.where(np.isin(cells.rows, list(owners)))
        shared = np.diff(cells.rows, prepend=-1) == 0
        table.refuse(cells, shared, "is not the only item of its row, as item weights need")
        kind, values = self._values(formula, cells.rows.tolist())
        if kind != NUMBER:
            raise FiwaError(
                f"{formula.columns[0]!r} holds times, which can weigh only transactions"
            )
        groups: list[dict[Letter, list[int]]] = [{} for _ in range(len(self.dataset))]
        for code, row in zip(cells.codes.tolist(), cells.rows.tolist(), strict=True):
            item = in_lower_case(cells.values[code]) if self._lowercase else cells.values[code]
            if (rows := groups[owners[row]].setdefault(item, [])) and not formula.combine:
                cause = f"{item!r} is in this transaction already, at {table.place(rows[0])}"
                raise table.error(f"{cause}: {_advice(formula)}", row)
            rows.append(row)
        return [
            {item: _combined(table, formula, values, rows, convert) for item, rows in group.items()}
            for group in groups
        ]

    def value(self, text: str, kind: str) -> int | Fraction:
        """A threshold on values of some kind."""
        try:
            found, [value] = self._parsed([text], as_number=kind == NUMBER)
        except BadTime as error:
            raise FiwaError(f"{text!r} {error.args[1]}") from None
        if found != kind:
            raise FiwaError(f"{text!r} is {found}, and each weight is {kind}")
        return exact_number(value)

    @cached_property
    def _rows(self) -> tuple[Table, Shape, dict[int, int]]:
        """The table, its shape, and the transaction of each row that is in one."""
        table, shape, owners = self._owned()
        rows = np.flatnonzero(owners >= 0)
        return table, shape, dict(zip(rows.tolist(), owners[rows].tolist(), strict=True))

    def _owned(self) -> tuple[Table, Shape, Int64s]:
        """The same, with an entry for every row: -1 if it is in no transaction."""
        if self._origin is None:
            raise FiwaError(NO_COLUMNS)
        table, shape = self._origin
        if self._owners is not None:
            return table, shape, self._owners
        if shape.ids:
            groups, named, _ = groups_of(table, shape.ids)
            return table, shape, np.where(named, groups, -1)
        if table.size != len(self.dataset):
            raise FiwaError("a blank line has no weight and no outcome: pass keep_blank=False")
        return table, shape, np.arange(table.size)

    def _values(self, formula: Formula, rows: list[int]) -> tuple[str, dict[int, Any]]:
        """The kind of a formula's product, and its value in some rows."""
        # Fractions are slow and prices repeat, so each distinct product is worked out once.
        table, kind, products = self._rows[0], NUMBER, list[Any]([1])
        places = np.zeros(table.size, np.int64)
        for column in map(table.find, formula.columns):
            cells = table.cells([column])
            cells = cells.where(np.isin(cells.rows, rows)).compact()
            if len(empty := np.setdiff1d(rows, cells.rows)):
                raise table.error(
                    "the cell is empty: fill it in, or drop the row", empty[0], column
                )
            stored = table.float_type(column)
            try:
                kind, values = self._parsed([as_spelt(value, stored) for value in cells.values])
            except BadTime as error:
                table.refuse(cells, cells.codes == error.args[0], error.args[1])
                raise
            if kind != NUMBER and (formula.columns[1:] or formula.combine == "sum"):
                raise FiwaError(
                    f"{table.header[column]!r} holds times, which have no sum or product"
                )
            keys = places[cells.rows] * len(values) + cells.codes
            distinct, places[cells.rows] = np.unique(keys, return_inverse=True)
            pairs = (divmod(key, len(values)) for key in distinct.tolist())
            products = [exact_number(products[before] * values[code]) for before, code in pairs]
        return kind, dict(zip(rows, map(products.__getitem__, places[rows].tolist()), strict=True))

    def _parsed(self, cells: Sequence[Any], *, as_number: bool = False) -> tuple[str, list[Any]]:
        """The kind of some cells, and their values. The first shows whether they are times."""
        pattern = None if as_number else self._time_format
        try:
            moments_of(cells[:1], None, pattern or "%")
        except BadTime:
            pattern = None
        shown = [(cell, "") if pattern else without_unit(cell) for cell in cells]
        if odd := other_currency([unit for _, unit in shown]):
            raise BadTime(*odd)
        try:
            moments = moments_of([x for x, _ in shown], self._date_order, pattern, amounts=True)
        except BadTime as error:
            at, cause = error.args
            # "about 3.50" has the form of "April 3.50", so a word must be the name of a month.
            has_word = not at and re.search("[A-Za-z]{3}", str(cells[0]))
            is_dated = kind_of(cells[0]) == "date" if has_word else is_date(cells[0])
            if pattern or is_dated or is_clock(cells[0]) or not cause.startswith("is not a time"):
                raise
            cause = in_brackets(cells[at]) or "is not a number, or is unlike the others"
            raise BadTime(at, cause) from None
        for at, (_, value) in enumerate(moments):
            if value and not 1 / LARGEST <= abs(value) <= LARGEST:
                raise BadTime(at, "is too large or too small")
        kind = moments[0].kind if moments and moments[0].kind != DURATION else NUMBER
        values = (exact_number(value) for _, value in moments)
        pairs = zip(values, shown, strict=True)
        return kind, [
            exact_number(Fraction(x, 100)) if unit == "%" else x for x, (_, unit) in pairs
        ]


def read_sequence_columns(data: Any, formula: Formula, reading: Mapping[str, Any]) -> Columns:
    """A table of sequences, with a formula's columns kept for weights.

    `reading` has the options of `read_sequences`.
    """
    from fiwa.readers.events.sequences import sequences_and_table

    if noun_of(data) == "sequence":
        raise FiwaError(f"{NO_COLUMNS}: pass the file or the frame itself")
    sequences, table, owners = sequences_and_table(data, formula.columns, reading)
    origin = None if table is None else (table, Shape("long", ()))
    whole = Reading(sequences, "sequences", origin=origin)  # type: ignore[arg-type]
    return Columns(whole, False, reading.get("date_order"), reading.get("time_format"), owners)


def set_apart(reading: Mapping[str, Any], formulas: Iterable[Formula]) -> dict[str, Any]:
    """The options of `read`, with the formulas' columns ignored, so that they are not items."""
    given = Options.of(item=reading.get("item"), ignore=reading.get("ignore"))
    items = set(map(fold, given.item))
    apart = [name for formula in formulas for name in formula.columns if fold(name) not in items]
    return {**reading, "ignore": [*given.ignore, *apart]} if apart else dict(reading)


def as_weight(number: int | Fraction, semiring: Semiring[Any]) -> Any:
    """An exact number as a semiring takes it: a fraction becomes a float, except over ℚ."""
    return number if isinstance(number, int) or semiring == RATIONAL else float(number)


def _checked(semiring: Semiring[Any], number: int | Fraction) -> Any:
    return semiring.coerce(as_weight(number, semiring))


def shown_time(kind: str, seconds: float) -> str:
    """Some seconds as the date or the time of day that they stand for; in UTC if it had a zone.

    >>> shown_time("a date", 86_460), shown_time("a date", 0), shown_time("a time of day", 61)
    ('1970-01-02 00:01', '1970-01-01', '00:01:01')
    """
    text = str(datetime(1970, 1, 1) + timedelta(seconds=seconds)).removesuffix(":00")
    return text.removesuffix(" 00:00") if kind.startswith(DATE) else text[11:]


def _combined(
    table: Table, formula: Formula, values: dict[int, Any], rows: list[int], convert: Convert
) -> Any:
    value = values[rows[0]]
    if len(rows) > 1:
        value = exact_number(_COMBINED[formula.combine or "min"]([values[row] for row in rows]))
    try:
        return convert(value)
    except (FiwaError, OverflowError) as error:
        raise table.error(f"{'*'.join(formula.columns)}: {error}", rows[0]) from None


def _advice(formula: Formula) -> str:
    return f"write sum({'*'.join(formula.columns)}), min(…) or max(…) to combine them"
