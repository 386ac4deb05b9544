"""A table's columns of numbers: which are binned, and the items that they then give."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.readers.binning import Binning, Bins, Edges, comparable, ranges, spelt_edge, unrounded
from fiwa.readers.options import Options
from fiwa.readers.reading import warn
from fiwa.readers.tables.table import Cells, Table
from fiwa.readers.values import in_brackets, is_id_heading, other_currency, without_unit
from fiwa_runtime.errors import FiwaError
from series.words import Letter

MANY_NUMBERS = 100
"""A column that gives so many items, each a number, gets a hint."""

_NUMBER = r"[-+]?(?=[.,]?\d)(\d*|[1-9]\d{0,2}([%s '’\u202f]\d{3})+)([%s]\d*)?([eE][-+]?\d+)?"
_WITH_POINT, _WITH_COMMA = (re.compile(_NUMBER % marks) for marks in ((",", "."), (".", ",")))


def find_bins(
    table: Table, columns: Sequence[int], options: Options, notes: list[str]
) -> dict[int, Edges]:
    """The edges of each binned column. One that is not named must have more numbers than bins."""
    named = {table.find(name): binning for name, binning in options.bins if name is not None}
    for column in named.keys() - columns:
        raise FiwaError(f"bins= names the column {table.header[column]!r}, which holds no items")
    default, found = dict(options.bins).get(None), {}
    for column in columns:
        if (binning := named.get(column, default)) is None:
            continue
        cells, name = table.cells([column]).compact(), table.header[column]
        if column not in named and _distinct_numbers(table, column, cells) <= binning.number:
            continue
        is_guess = options.header is None and table.blank is not None  # lines or a sheet
        if is_guess and table.has_header and is_number(name):
            raise FiwaError(
                f"{table.name}: the first row has the number {name} above others: pass "
                "header=False if it is data, or header=True if it names the columns"
            )
        found[column] = edges = binning.edges_for(comparable(numbers_in(table, cells))[cells.codes])
        if binning.edges and edges[0] >= 1 and all(str(x).endswith("%") for x in cells.values):
            warn(f'{table.name}: in the column {name!r}, 5% is 0.05: write an edge as 0.05 or "5%"')
        notes.append(f"{name!r} binned at edges:{','.join(map(spelt_edge, edges))}")
        if len(edges) + 1 < binning.number:
            made = f"{len(edges) + 1} of {binning.number} bins"
            warn(f"{table.name}: the column {name!r} has so many equal numbers that it gets {made}")
    if default and not found:
        warn(f"{table.name}: nothing was binned, since no column has more numbers than bins")
    return found


def usual_bins(table: Table, columns: Sequence[int]) -> Bins:
    """Quartiles for each column that has more than four numbers. Ties may leave fewer bins."""
    found, quartiles = [], Binning("quantile", 4)
    for column in columns:
        if len((cells := table.cells([column])).values) <= quartiles.number:
            continue
        if _distinct_numbers(table, column, cells := cells.compact()) > quartiles.number:
            edges = quartiles.edges_for(comparable(numbers_in(table, cells))[cells.codes])
            found.append((table.name_of(column), Binning("edges", edges=edges)))
    return tuple(found)


def binned(table: Table, column: int, edges: Edges) -> Cells:
    """A column's cells, each with the name of its bin in place of its number."""
    cells = table.cells([column]).compact()
    numbers = comparable([*edges, *numbers_in(table, cells)])
    codes = np.searchsorted(numbers[: len(edges)], numbers[len(edges) :], "right")[cells.codes]
    return cells._replace(values=ranges(edges), codes=codes)


def hint_at_bins(table: Table, items: Iterable[Letter]) -> None:
    """Warn of a column whose `column=value` items are numbers, and too many to be frequent."""
    pairs = [str(item).rpartition("=") for item in items]
    numbers = Counter(name for name, _, value in pairs if is_number(value))
    for name, size in numbers.most_common(1):
        if size >= MANY_NUMBERS:
            texts = sum(other == name for other, *_ in pairs) - size  # one may mean "missing"
            is_code = is_id_heading(name) or texts > 1
            way = f'ignore="{name}" leaves it out' if is_code else "bins=4 makes ranges"
            cause = f"the column {name!r} has {size:,} different numbers, each an item"
            warn(f"{table.name}: {cause}: {way}")


def _distinct_numbers(table: Table, column: int, cells: Cells) -> int:
    """0 for a column of ids, one that is declared as something else, or one of mostly text."""
    is_declared = table.attributes and table.attributes[column].kind != "marks"
    number = sum(map(is_number, cells.values))
    if number:  # beside numbers, (1) is an accountant's −1, which must not hide the column
        number += sum(map(bool, map(in_brackets, cells.values)))
    is_other = is_declared or is_id_heading(table.header[column]) or 2 * number <= len(cells.values)
    return 0 if is_other else number


def is_number(value: Any) -> bool:
    """Whether a cell is a number, or text that shows one."""
    if isinstance(value, str):
        if value.isalpha():
            return False
        numeral, _ = without_unit(value)
        return bool(_WITH_POINT.fullmatch(numeral) or _WITH_COMMA.fullmatch(numeral))
    return isinstance(value, Number) and not isinstance(value, bool | complex)


def numbers_in(table: Table, cells: Cells) -> list[Any]:
    """Each of `cells.values` as a number. Its decimal mark is a point unless commas rule it out."""
    as_stored = table.float_type(cells.columns[0]) if len(cells.columns) else float
    if as_stored is float and set(map(type, cells.values)) <= {float}:
        return list(cells.values)
    if (wrong := ~cells.test(is_number)).any():
        cause = in_brackets(cells.values[cells.codes[wrong.argmax()]])
        advice = "correct it, or pass missing=VALUE"
        table.refuse(cells, wrong, cause or f"is not a number, so it has no bin: {advice}")
    shown = [*map(without_unit, cells.values)]
    if odd := other_currency([unit for _, unit in shown]):
        table.refuse(cells, cells.codes == odd[0], odd[1])
    bare = cells._replace(values=[numeral for numeral, _ in shown])
    not_point, not_comma = _misfits(bare, _WITH_POINT), _misfits(bare, _WITH_COMMA)
    if not_point.any():
        table.refuse(cells, not_comma, "has a decimal point, and others have a comma: use one mark")
    elif not not_comma.any():
        doubt = "may hold thousands or decimals: save the column with no mark for thousands"
        table.refuse(cells, cells.test(lambda x: isinstance(x, str) and "," in x), doubt)
    marks = {".": "", ",": "."} if not_point.any() else {",": ""}
    plain = str.maketrans(dict.fromkeys(" '’\u202f", "") | marks)

    def number(value: Any, unit: str) -> Any:
        if isinstance(value, str):
            return unrounded(value.translate(plain) + "%" * (unit == "%"))
        return unrounded(as_stored(value) if isinstance(value, float) else value)

    try:
        return [number(*cell) for cell in shown]
    except OverflowError:
        raise FiwaError(f"{table.name} has a number that is too large to bin") from None


def _misfits(cells: Cells, form: re.Pattern[str]) -> NDArray[np.bool_]:
    return cells.test(lambda value: isinstance(value, str) and not form.fullmatch(value))
