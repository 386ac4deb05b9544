"""Drawings in TikZ, in the style of the paper's figures."""

import re
from collections import Counter

from automata.formats.picture import Edge, Node, Picture
from automata.formats.positions import Point, Route, layout
from series.text.escaping import in_text, naming_engine

_HEADER = r"""% needs \usepackage{tikz} \usetikzlibrary{arrows,automata}
\begin{tikzpicture}[->, >=stealth', shorten >=1pt, auto, semithick, font=\footnotesize,
    every state/.style={inner sep=2pt}, accepting/.style=accepting by arrow]"""


def to_tikz(*pictures: Picture) -> str:
    """A tikzpicture for each, in which the state at place N of `states` is the node qN."""
    return naming_engine("\n".join(map(_tikzpicture, pictures)))


def _tikzpicture(picture: Picture) -> str:
    places, straight, routes = layout(picture)
    sources = {edge.source for edge in picture.edges}
    lines = []
    for node in picture.nodes:
        options = ", ".join(_options(node, below=bool(routes) or node.number in sources))
        place = _point(places[node.number])
        lines.append(rf"\node[{options}] (q{node.number}) at {place} {{{_name(node)}}};")
    bent: Counter[tuple[int, int]] = Counter()
    for edge in picture.edges:
        if edge.number in routes and edge.source != edge.target:
            lines.append(_spline(edge, routes[edge.number]))
        elif edge.number in straight:
            lines.append(_path(edge, 0))
        else:
            bent[edge.source, edge.target] += 1
            lines.append(_path(edge, bent[edge.source, edge.target]))
    if picture.note:
        anchor = "current bounding box.south" if picture.nodes else "0, 0"
        lines.append(rf"\node[below] at ({anchor}) {{{picture.note}}};")
    return "\n  ".join([_HEADER, *lines]) + "\n\\end{tikzpicture}\n"


def _options(node: Node, *, below: bool) -> list[str]:
    options = ["state"]
    if len(node.barred + node.text) > 5:
        options += ["rectangle", "rounded corners"]
    if node.initial is not None:
        options += ["initial", f"initial text={{{_text(node.initial)}}}"]
    if node.final is not None:
        side = "below" if below else "right"
        options += [f"accepting {side}", f"accepting text={{{_text(node.final)}}}"]
    return options + ["densely dotted"] * node.dotted


def _name(node: Node) -> str:
    bar = rf"$\overline{{\mbox{{{_text(node.barred)}}}}}$" if node.barred else ""
    return bar + _text(node.text)


def _path(edge: Edge, curve: int) -> str:
    """An edge: straight if `curve` is 0, and wider of the others between its states as it rises."""
    if edge.source == edge.target:
        options = ["loop above"]
    else:
        options = [f"bend right={min(25 * curve, 60 + 5 * curve)}", "swap"] if curve else []
    style = ", ".join(options + ["densely dotted"] * edge.dotted)
    label = f"node[inner sep=2pt] {{{_label(edge)}}}"
    return rf"\path (q{edge.source}) edge[{style}] {label} (q{edge.target});"


def _spline(edge: Edge, route: Route) -> str:
    points = [*map(_point, route.points), f"(q{edge.target})"]
    pieces = zip(points[::3], points[1::3], points[2::3], strict=True)
    curve = "".join(f" .. controls {first} and {second} .. {end}" for first, second, end in pieces)
    label = rf"\node at {_point(route.label)} {{{_label(edge)}}};"
    return rf"\draw[{'densely dotted' * edge.dotted}] (q{edge.source}){curve}; {label}"


def _point(point: Point) -> str:
    return f"({point[0]:.2f}, {point[1]:.2f})"


def _label(edge: Edge) -> str:
    return ", ".join(f"{_text(letter)}/{_text(weight)}" for letter, weight in edge.labels)


def _text(text: str) -> str:
    """Text that TeX prints as it is. Short runs of letters are in italics, as in the paper."""
    if re.fullmatch("[a-zA-Z]{1,5}", text):
        return rf"\textit{{{text}}}"
    return in_text(text)
