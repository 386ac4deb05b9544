"""Plots of the best patterns of a result: bars of their numbers, or a gallery of drawings."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from numbers import Number, Real
from typing import TYPE_CHECKING, Any

from automata.formats import dot
from fiwa_runtime.errors import FiwaError, import_extra
from mining.display.figures import blank, inches, literal, new_figure
from mining.display.preview import Preview
from mining.display.terminal import shown
from mining.options import one_of
from series.words import Letter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("bars", "gallery")

FONT_SIZE, LINE_INCHES = 9, 0.16
LABEL_WIDTH, LABEL_LINES = 48, 4
"""A pattern is written in lines of so many characters, and cut after so many lines."""

PANEL_INCHES, PANELS_ACROSS, DOTS_PER_INCH = 2.4, 4, 200

Columns = Mapping[str, Sequence[Any]]


def naming(names: Any, option: str) -> Callable[[Letter], Letter]:
    """What to write for a label, given a mapping, a list or None. A label with no name stays."""
    if isinstance(names, str) or not (names is None or hasattr(names, "__iter__")):
        raise FiwaError(f"{option} is a mapping of labels to names, or a list, not {names!r}")
    given = dict(names if hasattr(names, "keys") else enumerate(() if names is None else names))
    return lambda label: given.get(label, label)


def plot(
    kind: str | None,
    preview: Preview,
    patterns: Sequence[Any],
    columns: Columns,
    marks: Mapping[str, float],
) -> Figure:
    """See `Result.plot`. `columns` has numbers for each pattern, and `marks` lines for some."""
    noun = preview.header[-1]
    is_drawn = noun in ("tree", "graph")
    kind = KINDS[is_drawn] if kind is None else one_of(kind, KINDS, "kind")
    if kind == "gallery" and not is_drawn:
        raise FiwaError(f'a gallery draws trees and graphs: for {noun}s, use kind="bars"')
    if not patterns:
        return blank(f"{preview.title}: {preview.why_empty}".removesuffix(": "))
    figure = _gallery(patterns, columns) if kind == "gallery" else _bars(patterns, columns, marks)
    title = f"The {len(patterns)} {preview.which} of " * (len(patterns) < preview.total)
    lines = textwrap.wrap(title + preview.title, int(12 * figure.get_figwidth()))
    figure.set_figheight(figure.get_figheight() + 0.2 * len(lines))
    figure.suptitle("\n".join(map(literal, lines)), fontsize=10)
    return figure


def _bars(patterns: Sequence[Any], columns: Columns, marks: Mapping[str, float]) -> Figure:
    """A panel for each column of numbers. A p-value is drawn by its order of magnitude."""
    panels = {name: x for name, x in columns.items() if all(isinstance(n, Number) for n in x)}
    if not panels:
        raise FiwaError("bars need coefficients that are numbers: use map to get some")
    wrapped = [textwrap.wrap(shown(x), LABEL_WIDTH, max_lines=LABEL_LINES) for x in patterns]
    labels = ["\n".join(map(literal, lines)) for lines in wrapped]
    height = len(labels) * (max(map(len, wrapped)) * LINE_INCHES + 0.12)
    width = inches(labels, FONT_SIZE) + max(1.9 * len(panels), 5) + 0.4
    figure = new_figure(width, height + 0.8)
    all_axes: Any = figure.subplots(1, len(panels), sharey=True, squeeze=False)
    for axes, (name, values) in zip(all_axes[0], panels.items(), strict=True):
        sizes = [_magnitude(x) if name == "p" else float(x) for x in values]
        longest = 1.15 * max((abs(x) for x in sizes if math.isfinite(x)), default=0) or 1
        drawn = axes.barh(range(len(sizes)), [max(-longest, min(x, longest)) for x in sizes], 0.6)
        axes.bar_label(drawn, [*map(_brief, values)], padding=3, fontsize=FONT_SIZE - 1)
        caption = "−log₁₀ p" if name == "p" else name
        if name in marks:
            axes.axvline(marks[name], color="C1", linestyle="--", linewidth=1, zorder=0.5)
            caption += " (dashed: all the data)"
        axes.set_xlabel(caption, fontsize=FONT_SIZE)
        axes.set(xmargin=0.5 if len(panels) > 1 else 0.15)
        axes.locator_params(axis="x", nbins=3)
        axes.tick_params(left=False, labelsize=FONT_SIZE)
        axes.spines[["top", "right"]].set_visible(False)
    all_axes[0, 0].set_yticks(range(len(labels)), labels)
    all_axes[0, 0].set_ylim(len(labels) - 0.5, -0.5)
    return figure


def _gallery(patterns: Sequence[Any], columns: Columns) -> Figure:
    """Graphviz draws each pattern. All have one scale, unless one would be too large for it."""
    read = import_extra("matplotlib.image", "draw").imread
    down = -(-len(patterns) // PANELS_ACROSS)
    across = -(-len(patterns) // down)
    figure = new_figure(max(across, 2) * PANEL_INCHES, down * (PANEL_INCHES + 0.2))
    sources = (x.to_dot().replace("graph [", f"graph [dpi={DOTS_PER_INCH}, ", 1) for x in patterns)
    for number, source in enumerate(sources):
        image = read(io.BytesIO(dot.render(source, "png")))
        height, width = image.shape[:2]
        reach = max(height, width, 1.4 * PANEL_INCHES * DOTS_PER_INCH) / 2
        axes: Any = figure.add_subplot(down, across, number + 1)
        axes.imshow(image, extent=(-width / 2, width / 2, -height / 2, height / 2))
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), xticks=[], yticks=[])
        axes.spines[:].set_color("0.85")
        numbers = [f"{name} {_brief(values[number])}" for name, values in columns.items()]
        lines = [", ".join(numbers[at : at + 2]) for at in range(0, len(numbers), 2)]
        axes.set_title(f"{number + 1}. " + "\n".join(map(literal, lines)), fontsize=FONT_SIZE)
    return figure


def _magnitude(p: Any) -> float:
    """−log₁₀ of a float, or of a Decimal that is too small to be one."""
    return -(math.log10(p) if isinstance(p, float) else float(p.log10()))


def _brief(value: Any) -> str:
    if isinstance(value, int) or not isinstance(value, Number):
        return textwrap.shorten(shown(value), 24)
    if isinstance(value, Real) and abs(float(value)) >= 1000:
        return f"{float(value):,.0f}" if abs(float(value)) < 1e9 else f"{float(value):.3g}"
    return f"{float(value) if isinstance(value, Real) else value:.3g}"
