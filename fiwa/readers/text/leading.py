"""Lines of items between spaces that start with something else: an id, a date or a count."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import chain, pairwise

from fiwa.readers.options import spelt
from fiwa.readers.reading import FEW
from fiwa.readers.text.source import Source
from fiwa.readers.values import kind

_SERIAL = re.compile(r"(\D*)(\d{1,18})[:.)]?")


def refuse_leading_column(source: Source, lines: list[str], cells: str, plain: str) -> None:
    """An error if lines start with what is no item. The layouts `cells` and `plain` settle it."""
    rows = [line.split() for line in lines]
    if len(rows) < 2 or min(map(len, rows)) < 2:
        return
    firsts, are_many, width = [row[0] for row in rows], len(rows) >= FEW, 1
    if are_many and (field := _counting_field(rows)):
        doubt, width = f"field {field} of each line counts the rest", field
    elif all(kind(first.removesuffix(":")) == "date" for first in firsts):
        doubt = "each line starts with a date"
    elif all(first.endswith(":") for first in firsts) or _count_up(rows) or are_labelled(rows):
        doubt = f"each line starts with an id such as {firsts[0][:40]!r}"
    else:
        return
    ignored = spelt("ignore", "123"[:width])
    raise source.error(
        f'{doubt}: pass layout="{cells}" header=False {as_table(lines)} {ignored}, '
        f'or layout="{plain}" if these are all items'
    )


def as_table(lines: list[str]) -> str:
    """The option that makes cells of the tokens of some lines."""
    return 'delimiter="space"' if any(" " in line for line in lines) else 'delimiter="tab"'


def are_labelled(rows: Sequence[Sequence[Hashable]]) -> bool:
    """Whether each row starts with a token that comes nowhere else, while the others recur."""
    if len(rows) < FEW or len({row[0] for row in rows}) < len(rows):
        return False
    counts = Counter(chain.from_iterable(rows))
    recurring = [counts[token] > 1 for row in rows for token in row[1:]]
    return all(counts[row[0]] == 1 for row in rows) and sum(recurring) > 0.75 * len(recurring)


def _counting_field(rows: list[list[str]]) -> int | None:
    """IBM's generator writes the number of items before them, after up to two ids."""
    for field in (1, 2, 3) if len(set(map(len, rows))) > 1 else ():
        if all(row[field - 1 : field] == [str(len(row) - field)] for row in rows):
            return field
    return None


def _count_up(rows: list[list[str]]) -> bool:
    """Whether the first tokens rise by equal steps, as T7, T8, T9 and 100, 200, 300 do."""
    serials = [match for row in rows if (match := _SERIAL.fullmatch(row[0]))]
    prefixes = {serial[1] for serial in serials}
    steps = {int(b[2]) - int(a[2]) for a, b in pairwise(serials)}
    if len(serials) < len(rows) or len(prefixes) > 1 or len(steps) > 1 or min(steps) < 1:
        return False
    others = {token for row in rows for token in row[1:]}
    alike = [m[0] for m in map(_SERIAL.fullmatch, others) if m and m[1] in prefixes]
    if not alike:
        return True
    if min(steps) >= 10 and len(rows) > 2:
        return others.isdisjoint(row[0] for row in rows)
    # Items that are numbered as the lines are may count up by chance, or form a chain.
    return steps == {1} and len(rows) >= FEW and len({row[-1] for row in rows}) < len(rows)
