"""Drawings in Graphviz's DOT language, and the images that Graphviz makes of them.

Elements have ids, which SVG keeps: `state-N`, `initial-N`, `final-N` and `weight-N` for the state
at place N of `states`, and `transition-N` for the transition at place N of `transitions`. The loops
of a state share one arrow, which has the id of the first.
"""

from collections.abc import Iterator
from html import escape

from automata.formats.picture import Node, Picture
from fiwa_runtime.errors import import_extra
from semiring.text.literals import printable

_HEADER = """digraph automaton {
  graph [rankdir=LR, nodesep=0.22, ranksep=0.3, fontname="Helvetica", fontsize=11];
  node [shape=circle, margin=0.03, width=0.45, height=0.45, fontname="Helvetica", fontsize=12];
  edge [arrowhead=vee, arrowsize=0.6, fontname="Helvetica", fontsize=11];"""

_ROUND = 5
"""A name of more characters than this goes in a rounded box, not a circle."""


def to_dot(picture: Picture) -> str:
    """The DOT source of a picture."""
    lines = [line for node in picture.nodes for line in _state(node)]
    for edge in picture.edges:
        label = quoted(", ".join(map("/".join, edge.labels)))
        style = ", style=dotted" * edge.dotted
        ends = f"{edge.source} -> {edge.target}"
        lines.append(f'{ends} [id="transition-{edge.number}", label={label}{style}];')
    if picture.note:
        lines.append(f"label={quoted(picture.note)};")
    return "\n  ".join([_HEADER, *lines]) + "\n}\n"


def _state(node: Node) -> Iterator[str]:
    n, boxed = node.number, len(node.barred + node.text) > _ROUND
    label = _barred(node) if node.barred else quoted(node.text)
    style = ",".join(["rounded"] * boxed + ["dotted"] * node.dotted) or "solid"
    shape = ", shape=box, margin=0.08" * boxed
    yield f'{n} [id="state-{n}", label={label}, style="{style}"{shape}];'
    bare = "shape=plain, width=0, height=0"
    if node.initial is not None:
        # An arrow from a node of no size would be drawn inside the state.
        yield f"in{n} [label={quoted(node.initial or ' ')}, {bare}];"
        yield f'in{n} -> {n} [id="initial-{n}"];'
    if node.final is not None:
        yield f'out{n} [id="weight-{n}", label={quoted(node.final)}, {bare}];'
        yield f'{{rank=same; {n} -> out{n} [id="final-{n}"];}}'


def _barred(node: Node) -> str:
    """An overlined name. Each part has its own cell, or PNG images would lose the line."""
    parts = [f"<O>{_markup(node.barred)}</O>", *[_markup(node.text)] * bool(node.text)]
    cells = "".join(f"<TD>{part}</TD>" for part in parts)
    return f'<<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="0"><TR>{cells}</TR></TABLE>>'


def quoted(text: str) -> str:
    """A quoted label. Graphviz reads both backslash escapes and entities in one."""
    return (
        '"' + printable(text).replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"') + '"'
    )


def _markup(text: str) -> str:
    """Text inside an HTML-like label, where backslash escapes are read too."""
    return escape(printable(text)).replace("\\", "\\\\")


def render(source: str, image_format: str) -> bytes:
    """The image of some DOT source, in a format that Graphviz writes, such as svg, png or pdf."""
    graph = import_extra("pygraphviz", "draw").AGraph(string=source)
    return bytes(graph.draw(format=image_format, prog="dot"))


def to_svg(source: str) -> str:
    """An <svg> element, which is a whole SVG file and can also stand inside a page."""
    image = render(source, "svg").decode()
    return image[image.index("<svg") :]
