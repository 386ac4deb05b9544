"""A study as a figure. A panel with nothing to show is left out, and every bar starts at 0."""

from __future__ import annotations

import math
import os
from itertools import permutations
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np

from fiwa.comparison.study.typeset import LABELS, SQUARES, cell, share
from fiwa.writers.figures import saved
from mining.display.figures import literal, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BARS = {"Size": ("itemsets", "states", "arcs"), "Work": ("plus", "times")}
COLOURS = {"itemsets": "C0", "states": "C1", "arcs": "C2", "plus": "C4", "times": "C9"}


def plot(
    title: str,
    measures: dict[str, dict[str, Any]],
    pairs: list[tuple[Any, ...]],
    path: str | os.PathLike[str] | None,
) -> Figure:
    """The figure, saved if there is a path."""
    names, rows = [literal(cell(name)) for name in measures], list(measures.values())
    squares = {text: [pair[n] for pair in pairs] for n, text in SQUARES.items()}
    squares = {text: values for text, values in squares.items() if set(values) - {None}}
    bars = {text: keys for text, keys in BARS.items() if any(r[k] for r in rows for k in keys)}
    size = (10, (1.4 + 0.5 * len(names)) * (1 + bool(squares)) + 0.4)
    figure = new_figure(*size)
    figure.suptitle(fill(literal(title), 100))
    *upper, lower = figure.subfigures(1 + bool(squares), squeeze=False).flat
    for n, (text, values) in enumerate(squares.items(), 1):
        _square(upper[0].add_subplot(1, len(squares), n, title=text), names, values)
    *panels, last = lower.subplots(1, len(bars) + 1, sharey=True, squeeze=False).flat
    last.set_yticks(range(len(names)), names)
    last.set_ylim(len(names) - 0.5, -0.5)
    for axes, (text, keys) in zip(panels, bars.items(), strict=True):
        axes.set(title=f"{text} (log scale)", xticks=[], xmargin=0.35)
        for n, key in enumerate(keys):
            height = 0.8 / len(keys)
            places = np.arange(len(rows)) - 0.4 + (n + 0.5) * height
            lengths = [math.log10(1 + (row[key] or 0)) for row in rows]
            drawn = axes.barh(places, lengths, height, label=LABELS[key], color=COLOURS[key])
            texts = ["not counted" if row[key] is None else cell(row[key]) for row in rows]
            axes.bar_label(drawn, texts, padding=2, fontsize=8)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, fontsize=8, frameon=False)
    _times(last, rows)
    return saved(figure, path)


def _square(axes: Axes, names: list[str], values: list[float | None]) -> None:
    """A value for each pair of questions, on a scale of colours that is fixed from −1 to 1."""
    grid = np.full((len(names),) * 2, math.nan)
    for (i, j), value in zip(permutations(range(len(names)), 2), values, strict=True):
        grid[i, j] = value
        colour = "white" if abs(value or 0) > 0.6 else "black"
        axes.text(j, i, share(value), ha="center", va="center", color=colour)
    axes.pcolormesh(*[range(len(names))] * 2, grid, cmap="RdBu", vmin=-1, vmax=1, edgecolor="white")
    axes.set_xticks(range(len(names)), names, rotation=30 * (len("".join(names)) > 40))
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)


def _times(axes: Axes, rows: list[dict[str, Any]]) -> None:
    middle, low, high = (np.array([r[k] for r in rows]) for k in ("seconds", "fastest", "slowest"))
    spread = [middle - low, high - middle]
    drawn = axes.barh(range(len(rows)), middle, 0.5, xerr=spread, color="silver", capsize=3)
    texts = [f"{cell(row['seconds'], 2)}, {row['code']}" for row in rows]
    axes.bar_label(drawn, texts, padding=4, fontsize=8)
    axes.set(title="Seconds (median and range)", xticks=[], xlim=(0, 1.8 * high.max()))
