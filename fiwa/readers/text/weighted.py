"""SPMF's files of utilities and of probabilities, as an {item: number} for each transaction."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from itertools import islice, starmap
from typing import Any, TypeAlias

import numpy as np

from fiwa.readers.reading import warn
from fiwa.readers.text.lines import as_item, data_lines, require_lines, title_advice
from fiwa.readers.text.numerals import numerals
from fiwa.readers.text.source import Readable, Source, open_source
from fiwa_runtime.errors import FiwaError
from series.words import Letter

Amount: TypeAlias = int | Decimal
Row: TypeAlias = dict[Letter, float]

BATCH = 2048
"""The lines that are read at once."""

_NUMBER = re.compile(r"[-+]?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")
_UNCERTAIN = re.compile(r"(?<![^\s(),;])([^\s(),;]++)\s*+\(\s*+([^\s()]*+)\s*+\)\s*")
_RECORD = re.compile(r":\s*[-+]?[\d.]+\s*:|\(\s*(\d|\d?[.,]\d+)\s*\)")
"""A total between colons, or a probability in brackets."""
_SEPARATOR = re.compile('[,;"]')
_FOR_TABLE = "; for a table, name the column of numbers with item_weights=COLUMN"


def read_utility(
    source: Readable, *, skip: int = 0, encoding: str | None = None
) -> list[dict[Letter, float]]:
    """The transactions of an SPMF utility file, for `mine_utility`: items, total and utilities.

    `source`, `skip` and `encoding` are those of `read`. The utilities of an item that a line
    repeats add up. The total is only checked: a warning names the first that is not the sum of its
    line's utilities, or of the positive ones.

    >>> import io
    >>> read_utility(io.StringIO("3 1 4:8:1 5 2"))
    [{3: 1, 1: 5, 4: 2}]
    """
    wrong_totals: list[int] = []

    def parse(line: str, number: int) -> Row:
        items, total, utilities = _utility_fields(line)
        if total != (whole := sum(utilities)):
            sums = whole, sum(utility for utility in utilities if utility > 0)
            if not any(math.isclose(total, right, rel_tol=1e-6) for right in sums):
                wrong_totals.append(number)
        row: dict[Letter, Any] = dict(zip(items, utilities, strict=True))
        if len(row) < len(items):
            row = dict.fromkeys(items, 0)
            for item, utility in zip(items, utilities, strict=True):
                row[item] += utility
        return row if isinstance(whole, int) else {item: _rounded(x) for item, x in row.items()}

    with open_source(source, encoding=encoding) as file:
        require_lines(file, skip, "utilities")
        rows = _rows(file, skip, parse, _plain_utilities)
    if wrong_totals:
        more = f", nor on {len(wrong_totals) - 1:,} more lines" * (len(wrong_totals) > 1)
        notice = f"the total is not the sum of the utilities{more}; the utilities were used"
        warn(file.error(notice, wrong_totals[0]))
    return rows


def read_uncertain(
    source: Readable, *, skip: int = 0, encoding: str | None = None
) -> list[dict[Letter, float]]:
    """The transactions of an SPMF file of items with probabilities, for `mine_uncertain`.

    `source`, `skip` and `encoding` are those of `read`.

    >>> import io
    >>> read_uncertain(io.StringIO("1(0.5) 2(0.4)"))
    [{1: 0.5, 2: 0.4}]
    """
    with open_source(source, encoding=encoding) as file:
        require_lines(file, skip, "probabilities")
        return _rows(file, skip, lambda line, _: _uncertain_row(line))


def _rows(
    file: Source,
    skip: int,
    parse: Callable[[str, int], Row],
    quickly: Callable[[list[str]], list[Row] | None] = lambda _: None,
) -> list[Row]:
    """`quickly` takes many lines at once, and gives None to leave them to `parse`."""

    def checked(number: int, line: str) -> Row:
        try:
            return parse(line.strip(), number)
        except FiwaError as error:
            advice = title_advice(file, skip, number, _RECORD.search, _RECORD.pattern)
            raise file.error(f"{error}{advice}", number) from None

    rows, lines = list[Row](), data_lines(file, skip)
    while batch := list(islice(lines, BATCH)):
        rows += quickly([line for _, line in batch]) or starmap(checked, batch)
    if not (names := file.item_names):
        return rows
    owners: dict[str, Letter] = {}
    for item, name in names.items():
        if owners.setdefault(name, item) != item:
            raise file.error(f"the items {owners[name]!r} and {item!r} are both named {name!r}")
    if clash := ({item for row in rows for item in row} - names.keys()) & {*names.values()}:
        raise file.error(f"{min(map(str, clash))!r} is both an item and the name of another")
    return [{names.get(item, item): x for item, x in row.items()} for row in rows]


def _plain_utilities(lines: list[str]) -> list[Row] | None:
    """The rows of lines that hold only numerals, with right totals and no repeats; else None."""
    if any(line.count(":") != 2 for line in lines):
        return None
    if not (parsed := numerals(":".join([*lines, ""]).replace(":", "\n"))):
        return None
    numbers, lengths = parsed
    sizes, ones, others = lengths.reshape(-1, 3).T
    if (ones != 1).any() or (sizes != others).any():
        return None
    fields = np.repeat(np.arange(len(lengths)) % 3, lengths)
    items, totals, utilities = (iter(numbers[fields == n].tolist()) for n in range(3))
    pairs = zip(items, utilities, strict=True)
    rows = [dict(islice(pairs, size)) for size in sizes.tolist()]
    is_right = [*map(len, rows)] == sizes.tolist() and [sum(x.values()) for x in rows] == [*totals]
    return rows if is_right else None


def _utility_fields(line: str) -> tuple[list[Letter], Amount, list[Amount]]:
    if len(fields := line.split(":")) == 4 and _RECORD.search(line) and fields[3].isdigit():
        raise FiwaError("this is SPMF's format for utilities with a time, which fiwa does not read")
    if len(fields) != 3:
        advice = _FOR_TABLE * bool(re.search("[,;\t|]", line))
        raise FiwaError(
            f"expected items:total:utilities, such as 3 1:6:1 5, not {line[:40]!r}{advice}"
        )
    if mark := _SEPARATOR.search(fields[0]):
        raise FiwaError(f"the items hold {mark[0]!r}, but only spaces separate SPMF's items")
    items, utilities = fields[0].split(), fields[2].split()
    if len(items) != len(utilities):
        raise FiwaError(f"there are {len(items)} items and {len(utilities)} utilities")
    return [*map(_item, items)], _amount(fields[1].strip()), [*map(_amount, utilities)]


def _uncertain_row(line: str) -> Row:
    parts = _UNCERTAIN.split(line)
    if any(parts[::3]):
        end = 0
        while match := _UNCERTAIN.match(line, end):
            end = match.end()
        found = line[end : end + 40]
        advice = _FOR_TABLE * ("(" not in line and bool(re.search("[,;\t|]", line)))
        raise FiwaError(
            f"expected an item and its probability, such as 1(0.5), not {found!r}{advice}"
        )
    items: list[Letter] = list(map(_item, parts[1::3]))
    if len(row := dict(zip(items, map(_probability, parts[2::3]), strict=True))) < len(items):
        raise FiwaError(f"the item {Counter(items).most_common(1)[0][0]!r} has two probabilities")
    return row


def _rounded(amount: Amount) -> float:
    return amount if isinstance(amount, int) else float(amount)


@lru_cache(2**16)
def _probability(text: str) -> float:
    if not 0 <= (amount := _amount(text)) <= 1:
        raise FiwaError(f"{text} is not a probability, from 0 to 1")
    return _rounded(amount)


_item = lru_cache(2**16)(as_item)


@lru_cache(2**16)
def _amount(text: str) -> Amount:
    if not _NUMBER.fullmatch(text):
        raise FiwaError(f"{text[:40]!r} is not a number such as 12, -3 or 0.5")
    return int(text) if text.lstrip("+-").isdigit() else Decimal(text)
