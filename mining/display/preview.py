"""The first rows of a result or a dataset, as text for `print` and as HTML for a notebook."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int64s
from mining.display.spelling import printable
from semiring.text.literals import shorten
from series.words import Letter

ROWS = 10

LONGEST = 160
"""The characters that are shown of a pattern."""


class Preview(NamedTuple):
    """A title, and up to ROWS of `total` rows. The last column, which may be long, is text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    total: int
    which: str = "most frequent"
    why_empty: str = ""

    def text(self) -> str:
        """Lines of at most 80 columns."""
        from mining.display.terminal import table_lines, wrapped

        table = "".join(table_lines(self.header, self._cells())).splitlines() if self.rows else []
        rest = wrapped(printable(self._rest())) if self._rest() else []
        title = re.sub(r"(\d{1,3},){18}", r"\g<0> ", self.title)  # where a long count may break
        return "\n".join([*wrapped(printable(title)), *table, *rest])

    def html(self) -> str:
        """A table with no colours of its own, so that it suits any theme."""
        from mining.display.terminal import shown

        rows = self._cells()
        sides = [
            "right" if isinstance(cell, Number) else "left" for row in rows[:1] for cell in row
        ]

        def line(tag: str, cells: Sequence[object]) -> str:
            start = f'<{tag} style="padding:.2em .7em;vertical-align:top;text-align:'
            both = zip(sides, map(_escaped, map(shown, cells)), strict=True)
            return f"""<tr>{"".join(f'{start}{side}">{x}</{tag}>' for side, x in both)}</tr>"""

        parts = [f"<p><b>{_escaped(self.title)}</b></p>"]
        if rows:
            head, body = line("th", self.header), "".join(line("td", row) for row in rows)
            table = f"<thead>{head}</thead><tbody>{body}</tbody>"
            parts.append(f'<table style="margin-left:0;color:inherit">{table}</table>')
        parts += [f"<p>{_escaped(self._rest())}</p>"] * bool(self._rest())
        start = '<div class="tex2jax_ignore mathjax_ignore" style="overflow-wrap:break-word">'
        return f"{start}{''.join(parts)}</div>"

    def _cells(self) -> list[list[object]]:
        from mining.display.terminal import shown

        return [[*row[:-1], shorten(shown(row[-1]), LONGEST)] for row in self.rows]

    def _rest(self) -> str:
        is_cut = self.total > len(self.rows)
        return f"… these are the {len(self.rows)} {self.which}" if is_cut else self.why_empty


class Previewed(ABC):
    """Something that shows its first rows when it is printed, and in a notebook."""

    @abstractmethod
    def _preview(self) -> Preview:
        """It must be quick at any size."""

    def __str__(self) -> str:
        return self._preview().text()

    def _repr_html_(self) -> str:
        return self._preview().html()


def of_items(title: str, items: Sequence[Letter], counts: Int64s, size: int) -> Preview:
    """The most frequent items of a dataset of some size."""
    rows = [(counts.item(n), counts.item(n) / size, (items[n],)) for n in greatest(counts).tolist()]
    return Preview(title, ["count", "support", "item"], rows, len(items))


def greatest(values: NDArray[Any]) -> Int64s:
    """The positions of the ROWS greatest of some numbers, in order, without sorting them all."""
    least = np.partition(values, -ROWS)[-ROWS] if len(values) > ROWS else -np.inf
    first = np.append(np.flatnonzero(values > least), np.flatnonzero(values == least)[:ROWS])
    return first[np.argsort(-values[first], kind="stable")[:ROWS]]


def counted(number: int, noun: str) -> str:
    """A number of things.

    >>> counted(1, "item"), counted(1200, "item")
    ('1 item', '1,200 items')
    """
    return f"{how_many(number)} {noun}{'s' * (number != 1)}"


def how_many(number: int) -> str:
    """A count for a message. Python refuses to print an integer of over 4,300 digits.

    >>> how_many(12345), how_many(2**20000)
    ('12,345', 'at least 2^20000')
    """
    bits = number.bit_length()
    return f"{number:,}" if bits <= 1000 else f"at least 2^{bits - 1}"


def _escaped(text: str) -> str:
    """Not every notebook heeds the classes that turn MathJax off, but no formula spans a tag."""
    import html

    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(printable(text)))
