"""Graphs on one line, as walks: `C#1 -- C -[double]- O, #1 -- N`.

A node is its label, or `*` if it has none. One that comes up again is tagged `#n` the first time,
and is the bare tag after that. An edge is `--`, `->` or `<-`, with any label in brackets inside.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from fiwa_runtime.errors import ParseError
from mining.kinds.graphs.words import Edge
from mining.kinds.words.labels import QUOTED, label_of, label_text
from semiring.text.literals import shorten
from series.words import Letter

_BARE = r"""-?[^\s,#*'"<>\[\]-]+"""
_LABEL = rf"{QUOTED}|{_BARE}"
_NODE = re.compile(rf"\s*(?=\S)(\*|{_LABEL})?(#\w+)?")
_LINK = re.compile(rf"\s*(?:,|(-|<-?)(?:\[({_LABEL})\])?(-?>|-))")
_ARROWS = {"--": 0, "->": 1, "-->": 1, "<-": -1, "<--": -1}


def walks(nodes: Sequence[Letter], edges: Sequence[Edge], directed: bool) -> str:
    """The edges in their order, each going on from the last if it can; then the lone nodes."""
    steps: list[tuple[str, int]] = []
    seen: set[int] = set()
    for u, v, label in edges:
        here = steps[-1][1] if steps else None
        backwards = u != here and (v == here or (v in seen and u not in seen))
        start, end = (v, u) if backwards else (u, v)
        steps += [(", ", start)] * (start != here)
        steps.append((_link(label, directed, backwards), end))
        seen.update((u, v))
    steps += [(", ", node) for node in range(len(nodes)) if node not in seen]
    uses, tags, pieces = Counter(node for _, node in steps), dict[int, str](), list[str]()
    for link, node in steps:
        label_part = "" if node in tags else _spelling(nodes[node])
        tag = tags.setdefault(node, f"#{len(tags) + 1}") if uses[node] > 1 else ""
        pieces += link, label_part, tag
    return "".join(pieces[1:])


@lru_cache(maxsize=2**10, typed=True)
def _link(label: Letter, directed: bool, backwards: bool) -> str:
    line = "-" * (2 - directed) if label is None else f"-[{_spelling(label)}]-"
    return f" {'<' * (directed and backwards)}{line}{'>' * (directed and not backwards)} "


@lru_cache(maxsize=2**10, typed=True)
def _spelling(label: Letter) -> str:
    return "*" if label is None else label_text(label, _BARE)


def parse(text: str) -> tuple[list[Letter], list[Edge], bool]:
    """The nodes' labels and the edges of some walks, and whether they are directed."""
    nodes: list[Letter] = []
    edges: list[Edge] = []
    tags: dict[str, int] = {}
    link, at, here, ways = None, 0, 0, set()
    while text.strip():
        found = _NODE.match(text, at)
        if not found or bool(found[1]) == (found[2] in tags):
            raise _error(text, "a label, or a tag that was given before", at)
        node = tags.get(found[2], len(nodes))
        if found[1]:
            nodes.append(None if found[1] == "*" else _label(found[1], text, at))
            tags |= {found[2]: node} if found[2] else {}
        if link and link[1]:
            ways.add(way := _ARROWS.get(link[1] + link[3]))
            if way is None or (0 in ways and len(ways) > 1):
                raise _error(text, "-- on every edge, or else -> or <- on each", link.start())
            label = link[2] and _label(link[2], text, link.start())
            edges.append((node, here, label) if way < 0 else (here, node, label))
        if not (link := _LINK.match(text, found.end())):
            if text[found.end() :].strip():
                raise _error(text, "an edge or a comma", found.end())
            break
        at, here = link.end(), node
    return nodes, edges, any(ways)


def _label(token: str, text: str, at: int) -> Letter:
    if (label := label_of(token)) is None:
        raise _error(text, "a label", at)
    return label


def _error(text: str, wanted: str, at: int) -> ParseError:
    column = len(text) - len(text[at:].lstrip()) + 1
    return ParseError(
        f"{shorten(repr(text))} is not a graph such as a#1 -- b -[x]- c -- #1: "
        f"expected {wanted} at column {column}"
    )
