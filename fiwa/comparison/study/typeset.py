"""A study's tables for people: as text of 80 columns, or as LaTeX. A question is a column."""

from __future__ import annotations

import io
import re
from collections.abc import Set
from decimal import Decimal
from typing import Any, NamedTuple

from mining.display.spelling import as_member, printable
from mining.display.terminal import WIDTH
from mining.kinds.sequences.encoding import as_events
from mining.kinds.sequences.letters import events_text
from semiring.text.literals import shorten
from series.text.escaping import in_text, naming_engine

LEAST_LABEL, WIDEST_CELL = 20, 22

LABELS = {
    "semiring": "semiring",
    "itemsets": "itemsets",
    "letters": "letters, as a list",
    "states": "automaton states",
    "arcs": "circuit arcs",
    "plus": "⊕ operations",
    "times": "⊗ operations",
    "code": "code",
    "seconds": "seconds, median",
    "fastest": "fastest",
    "slowest": "slowest",
    "checked": "coefficients checked",
}

SQUARES = {2: "Overlap (Jaccard)", 3: "Rank correlation, on the row's answer (Spearman)"}
"""The title of each measure of a pair, by its place after the two names."""


class Sheet(NamedTuple):
    """Rows of text, the first a header; and the (row, column) of the cells that stand out."""

    caption: str
    rows: list[list[str]]
    marked: Set[tuple[int, int]] = frozenset()


def sheets(
    noun: str,
    itemsets: list[tuple[Any, ...]],
    measures: dict[str, dict[str, Any]],
    pairs: list[tuple[Any, ...]],
) -> list[Sheet]:
    """The tables of a study, less any that has no rows."""
    names = list(measures)
    columns = [_aligned([row[n] for row in itemsets]) for n in range(1, len(names) + 1)]
    labels = [printable(_label(noun, row[0])) for row in itemsets]
    best = list(map(list, zip(labels, *columns, strict=True)))
    held = {(n, 1 + names.index(name)) for n, row in enumerate(itemsets, 1) for name in row[-1]}
    costs = [
        [LABELS[key].replace("itemset", noun), *(cell(each[key], 2) for each in measures.values())]
        for key in LABELS
    ]
    header = list(map(cell, names))
    tables = [Sheet(f"The best {noun}s of each answer", [[noun, *header], *best], held)]
    for place, caption in SQUARES.items():
        shares = {pair[:2]: share(pair[place]) for pair in pairs}
        rows = [[cell(x), *(shares.get((x, y), "") for y in names)] for x in names if pairs]
        tables.append(Sheet(caption, [["", *header], *rows]))
    tables.append(Sheet("Size and cost", [["", *header], *costs]))
    return [sheet for sheet in tables if sheet.rows[1:]]


def _label(noun: str, pattern: Any) -> str:
    if noun == "sequence":
        return events_text(as_events(pattern))
    return ", ".join(map(as_member, pattern)) if noun == "itemset" else str(pattern)


def cell(value: Any, digits: int = 7) -> str:
    """A value in a few characters. A float keeps some significant digits, and its whole part.

    >>> [cell(value) for value in (1200, 0.1 + 0.2, 2**200, frozenset("ab"), (2, 0.5), None)]
    ['1,200', '0.3', '1.61e+60', 'set of 2', '(2, 0.5)', '-']
    """
    if isinstance(value, Set):
        return f"set of {len(value):,}"
    if isinstance(value, tuple):
        return shorten(f"({', '.join(map(cell, value))})", WIDEST_CELL)
    if isinstance(value, float):
        return f"{value:,.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:,.{digits}g}"
    if type(value) is int:
        return f"{value:,}" if abs(value) < 10**15 else f"{Decimal(value):.2e}"
    return "-" if value is None else shorten(printable(str(value)), WIDEST_CELL)


def share(value: float | None) -> str:
    """An overlap or a correlation. Only 0 and 1 are written as such."""
    if value is None:
        return "-"
    return "<0.01" if 0 < value < 0.005 else ">0.99" if 0.995 <= value < 1 else f"{value:z.2f}"


def _aligned(values: list[Any]) -> list[str]:
    """The cells of a column, in which decimals have the same number of places."""
    decimals = {v for v in values if type(v) is float and re.fullmatch(r"[-\d,.]+", cell(v))}
    places = max((len(cell(v).partition(".")[2]) for v in decimals), default=0)
    return [f"{v:,.{places}f}" if type(v) is float and v in decimals else cell(v) for v in values]


def as_text(title: str, tables: list[Sheet]) -> str:
    """Long itemsets wrap, and the columns that do not fit go to a further block."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    console = Console(
        file=(text := io.StringIO()), width=WIDTH, color_system=None,
        markup=False, emoji=False, force_jupyter=False, legacy_windows=False,
    )  # fmt: skip
    console.print(printable(title))
    for caption, rows, marked in tables:
        console.print(f"\n{caption}{' (* in the answer)' * bool(marked)}")
        for block in _blocks(rows):
            columns = [Column(rows[0][j], justify="right", no_wrap=True) for j in block]
            table = Table(
                Column(rows[0][0], overflow="fold"), *columns,
                box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1),
            )  # fmt: skip
            for i, row in enumerate(rows[1:], 1):
                table.add_row(row[0], *("*" * ((i, j) in marked) + row[j] for j in block))
            console.print(*[""] * (block[0] > 1), table)
    return "\n".join(map(str.rstrip, text.getvalue().splitlines()))


def as_latex(title: str, tables: list[Sheet]) -> str:
    """A float for each block of columns."""

    def escaped(text: str, bold: bool = False) -> str:
        text = in_text(re.sub(r"(?<![\w-])-(?=\d)", "−", text))
        return rf"\textbf{{{text}}}" if bold else text

    lines = [r"% needs \usepackage{booktabs,tabularx}"]
    for caption, rows, marked in tables:
        caption += " (bold if in the answer)" * bool(marked) + f". {printable(title)}."
        for block in _blocks(rows):
            header, *body = (
                " & ".join(escaped(row[j], (i, j) in marked) for j in (0, *block)) + r" \\"
                for i, row in enumerate(rows)
            )
            columns = r">{\raggedright\arraybackslash}X" + "r" * len(block)
            lines += [r"\begin{table}\footnotesize", rf"\caption{{{escaped(caption)}}}"]
            lines += [rf"\begin{{tabularx}}{{\linewidth}}{{{columns}}}", r"\toprule", header]
            lines += [r"\midrule", *body, r"\bottomrule", r"\end{tabularx}", r"\end{table}"]
    return naming_engine("\n".join(lines) + "\n")


def _blocks(rows: list[list[str]]) -> list[list[int]]:
    """The columns after the first, in groups that fit beside it."""
    from rich.cells import cell_len

    blocks: list[list[int]] = []
    left = 0
    for column in range(1, len(rows[0])):
        if (width := 3 + max(cell_len(row[column]) for row in rows)) > left:
            blocks.append([])
            left = WIDTH - LEAST_LABEL
        blocks[-1].append(column)
        left -= width
    return blocks
