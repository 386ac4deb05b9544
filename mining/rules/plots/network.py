"""Rules as a network: arrows lead from the antecedent's items through a dot to the consequent's.

Graphviz keeps the names apart and leads the arrows round them. Its unit, the point, is that of the
axes too, so that the text takes just the room that was left for it.
"""

from __future__ import annotations

from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np

from fiwa_runtime.errors import import_extra
from mining.display.figures import POINTS_PER_INCH, abridged, inches, literal, new_figure
from mining.rules.arrays import RuleArrays
from mining.rules.measures import Floats
from mining.rules.plots.charts import FONT_SIZE, area_key, areas, dots, the_best
from series.words import Letter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ARROWS, MOST_ARROWS = 64, 300
"""Rules are drawn up to so many arrows: by default, and before Graphviz would be slow."""


def network(ranked: RuleArrays, by: str, k: int | None) -> tuple[Figure, str]:
    """The first k rules, or as many as stay readable, and what to say of them."""
    sides = list(zip(*ranked.pick(slice(k or ARROWS)).sides(), strict=True))
    arrows = np.cumsum([len(x) + len(y) for x, y in sides])
    sides = sides[: max(1, int((arrows <= (MOST_ARROWS if k else ARROWS)).sum()))]
    support, values = ranked.pick(slice(len(sides))).measured(["support", by])
    labels = {item: _label(item) for x, y in sides for item in x + y}
    graph = _laid_out(sides, labels, areas(support))

    corner = _points(graph.graph_attr["bb"])[1]
    size = np.maximum(corner / POINTS_PER_INCH + 0.3, (5.5, 2.5))
    whole = size + np.array([1.1, 0.7])  # with the key at the right and the title above
    figure = new_figure(*whole)
    figure.set_layout_engine("none")
    width, height = size / whole
    axes: Any = figure.add_axes((0, 0, width, height), frameon=False, xticks=[], yticks=[])
    low, high = corner / 2 - size * POINTS_PER_INCH / 2, corner / 2 + size * POINTS_PER_INCH / 2
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))

    for edge in graph.edges():
        _arrow(axes, edge.attr["pos"], "0.2" if edge[0].startswith("rule") else "0.65")
    box = {"boxstyle": "round,pad=0.3", "facecolor": "#e3eef8", "edgecolor": "#9db8d2"}
    for n, label in enumerate(labels.values()):
        [at] = _points(graph.get_node(f"item{n}").attr["pos"])
        axes.text(*at, label, ha="center", va="center", fontsize=FONT_SIZE, bbox=box)
    places = _points(" ".join(graph.get_node(f"rule{n}").attr["pos"] for n in range(len(sides))))
    key = figure.add_axes((width, 0.2, 0.15 / whole[0], 0.5))
    dots(axes, places[:, 0], places[:, 1], values, by, key, s=areas(support), zorder=3)
    return figure, f"{the_best(len(sides), ranked.size, by)}\n{area_key(support)}"


def _label(item: Letter) -> str:
    return "\n".join(map(literal, wrap(abridged(item, 48), 18))) or " "


def _laid_out(sides: list[Any], labels: dict[Letter, str], sizes: Floats) -> Any:
    graph = import_extra("pygraphviz", "draw").AGraph(directed=True)
    graph.graph_attr.update(overlap="vpsc", sep="+9", pack=12, start=1)
    graph.graph_attr["splines"] = "true" if len(labels) <= MOST_ARROWS else "line"
    graph.node_attr.update(label="", fixedsize="true")
    graph.edge_attr.update(arrowsize=0.6)
    names = {item: f"item{n}" for n, item in enumerate(labels)}
    for item, label in labels.items():
        height = 1.2 * FONT_SIZE * len(label.split("\n")) / POINTS_PER_INCH
        width = inches([label], FONT_SIZE)
        graph.add_node(names[item], shape="box", width=width + 0.11, height=height + 0.11)
    for n, (x, y) in enumerate(sides):
        graph.add_node(f"rule{n}", shape="circle", width=sizes[n] ** 0.5 / POINTS_PER_INCH)
        graph.add_edges_from([(names[item], f"rule{n}") for item in x])
        graph.add_edges_from([(f"rule{n}", names[item]) for item in y])
    for edge in graph.edges():  # an item in many rules needs more room round it
        edge.attr["len"] = 0.3 + 0.3 * max(map(graph.degree, edge)) ** 0.5
    graph.layout("neato")
    return graph


def _arrow(axes: Any, spline: str, colour: str) -> None:
    """Graphviz gives the arrow's tip, and then the control points of cubic curves."""
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.path import Path

    tip, *points = _points(spline.removeprefix("e,"))
    codes = [Path.MOVETO, *[Path.CURVE4] * (len(points) - 1), Path.LINETO]
    path = Path([*points, tip], codes)
    axes.add_patch(
        FancyArrowPatch(path=path, arrowstyle="-|>", mutation_scale=9, color=colour, lw=0.8)
    )


def _points(text: str) -> Floats:
    return np.array(text.replace(",", " ").split(), float).reshape(-1, 2)
