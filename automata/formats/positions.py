"""Where the parts of a picture go, in centimetres, for formats that cannot work that out."""

import json
from contextlib import suppress
from typing import NamedTuple

from automata.formats.dot import render, to_dot
from automata.formats.picture import Edge, Picture
from fiwa_runtime.errors import MissingExtraError

Point = tuple[float, float]

MAX_ROUTED = 200
"""The most edges that Graphviz is asked to route."""
_CHARACTER = 0.17
"""The width of a character."""
_SCALE = 1.1 * 2.54 / 72
"""From Graphviz's points, with room for TeX's rounder states."""


class Route(NamedTuple):
    """The inner points of an edge's cubic spline, and the place of its label."""

    points: list[Point]
    label: Point


class Layout(NamedTuple):
    """Each state's place. An edge, by number, is straight, or has a route, or just bends."""

    places: dict[int, Point]
    straight: set[int]
    routes: dict[int, Route]


def layout(picture: Picture) -> Layout:
    """Columns and rows for a forest; for any other graph Graphviz's choice, if it is installed."""
    grid = _grid(picture)
    tangled = any(e.number not in grid.straight and e.source != e.target for e in picture.edges)
    if tangled and len(picture.edges) <= MAX_ROUTED:
        with suppress(MissingExtraError):
            return _graphviz(picture)
    return grid


def _graphviz(picture: Picture) -> Layout:
    def point(text: str) -> Point:
        x, y = text.split(",")
        return float(x) * _SCALE, float(y) * _SCALE

    graph = json.loads(render(to_dot(picture), "json0"))
    parts = {part.get("id"): part for part in graph["objects"] + graph["edges"]}
    routes = {}
    for edge in picture.edges:
        part = parts[f"transition-{edge.number}"]
        spline = [point(text) for text in part["pos"].split() if text[0] not in "se"]
        routes[edge.number] = Route(spline[1:-1], point(part["lp"]))
    places = {node.number: point(parts[f"state-{node.number}"]["pos"]) for node in picture.nodes}
    return Layout(places, set(), routes)


def _grid(picture: Picture) -> Layout:
    """A state's column is its depth in a spanning forest, whose edges are the straight ones."""
    leaving: dict[int, list[Edge]] = {node.number: [] for node in picture.nodes}
    for edge in picture.edges:
        leaving[edge.source].append(edge)
    columns = {node.number: 0 for node in picture.nodes if node.initial is not None}
    children: dict[int, list[int]] = {state: [] for state in leaving}
    forest = set()
    for state, edges in leaving.items():
        columns.setdefault(state, 0)
        for edge in edges:
            if edge.target not in columns:
                columns[edge.target] = columns[state] + 1
                children[state].append(edge.target)
                forest.add(edge.number)
    widest = max((len(node.barred + node.text) for node in picture.nodes), default=0)
    longest = max((len("".join(edge.labels[0])) for edge in picture.edges), default=0)
    width, rows = 1.9 + _CHARACTER * (widest + longest), _rows(children, columns)
    return Layout({q: (columns[q] * width, 0 - 2 * rows[q]) for q in leaving}, forest, {})


def _rows(children: dict[int, list[int]], columns: dict[int, int]) -> dict[int, float]:
    """Leaves take a row each, depth first, and a parent lies level with its children's middle."""
    stack = [state for state in reversed(children) if not columns[state]]
    rows: dict[int, float] = {}
    while stack:
        state = stack.pop()
        stack.extend(reversed(children[state]))
        if not children[state]:
            rows[state] = len(rows)
    for state in sorted(columns.keys() - rows.keys(), key=columns.__getitem__, reverse=True):
        rows[state] = (rows[children[state][0]] + rows[children[state][-1]]) / 2
    return rows
