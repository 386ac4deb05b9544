"""What all plots share, and the plot of item frequencies. matplotlib loads on first use."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from fiwa_runtime.errors import FiwaError, import_extra
from fiwa_runtime.numbers import whole_number
from mining.display.preview import counted
from mining.display.spelling import printable
from semiring.text.literals import shorten
from series.words import Letter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POINTS_PER_INCH = 72

MOST_ROWS = 200
"""No plot names more items or rules than this."""


def new_figure(width: float = 8, height: float = 5) -> Figure:
    """A figure of some inches, which shows itself in a notebook with no need of pyplot."""
    figures = import_extra("matplotlib.figure", "draw")
    figure: Figure = figures.Figure((width, height), layout="constrained")
    vars(figure)["_repr_png_"] = partial(image, figure, "png")
    return figure


def image(figure: Figure, image_format: str) -> bytes:
    """The content of a figure's file."""
    figure.savefig(content := io.BytesIO(), format=image_format, dpi=110)
    return content.getvalue()


def literal(text: str) -> str:
    """Text that matplotlib draws as it is."""
    return printable(text).replace("$", r"\$")


def abridged(item: Letter, most: int) -> str:
    """An item in so many characters. Long names often differ only at the end, so the middle goes.

    >>> abridged("white hanging heart, large", 16)
    'white han… large'
    """
    text, tail = printable(str(item)), 2 * most // 5
    return text if len(text) <= most else shorten(text, most - tail) + text[-tail:]


def inches(labels: Iterable[str], font_size: float) -> float:
    """The width of the widest line of some labels."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font, measure = FontProperties(size=font_size), text_to_path.get_text_width_height_descent
    lines = (line for label in labels for line in label.split("\n"))
    return max(measure(line, font, False)[0] for line in lines) / POINTS_PER_INCH


def how_many_to_draw(k: int) -> int:
    """A plot's `k`, checked."""
    if (k := whole_number(k, "k")) > MOST_ROWS:
        raise FiwaError(f"k must be at most {MOST_ROWS}, for the plot to be readable, not {k}")
    return k


def blank(message: str) -> Figure:
    """A figure that says why it has nothing to show."""
    figure = new_figure(8, 2)
    figure.text(0.5, 0.5, literal(message), ha="center", va="center", wrap=True)
    return figure


def bars(counts: Mapping[Letter, int], size: int, k: int) -> Figure:
    """The supports of the first k of some items, among `size` transactions."""
    first = dict(islice(counts.items(), how_many_to_draw(k)))
    if not first:
        return blank("No items")
    figure = new_figure(8, 1.2 + 0.24 * len(first))
    axes: Any = figure.subplots()
    drawn = axes.barh(range(len(first)), [count / size for count in first.values()], height=0.7)
    axes.bar_label(drawn, [f"{count:,}" for count in first.values()], padding=3, fontsize=9)
    axes.set_yticks(range(len(first)), [literal(abridged(item, 40)) for item in first])
    axes.set(ylim=(len(first) - 0.4, -0.6), xmargin=0.12)
    axes.set_xlabel(f"support in {counted(size, 'transaction')}")
    axes.spines[["top", "right"]].set_visible(False)
    some = f"The {len(first)} most frequent of " * (len(first) < len(counts))
    figure.suptitle(some + counted(len(counts), "item"))
    return figure
