"""Trees as text: `a(b, c(d))` on one line, or an outline with a line for each node."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from fiwa_runtime.errors import ParseError
from mining.kinds.trees.words import TreeLetter, TreeWord, ends, parents
from mining.kinds.words import labels
from semiring.text.literals import shorten
from series.words import Letter

_BARE = r"""[^\s(),'"][^(),]*"""
_TOKEN = re.compile(rf"\s*([(),]|{labels.QUOTED}|{_BARE}|\S)")


def label_text(label: Letter) -> str:
    """A label as text, quoted if `parse` would read it as something else."""
    return labels.label_text(label, _BARE)


def bracketed(word: TreeWord, node_text: Callable[[Letter, bool], str], closing: str) -> str:
    """Each node's text, which is told whether children follow, and `closing` after those."""
    pieces = []
    for (depth, label), (after, _) in zip(word, (*word[1:], (0, None)), strict=True):
        pieces.append(node_text(label, after > depth))
        if after <= depth:
            pieces.append(closing * (depth - after) + ", " * (after > 0))
    return "".join(pieces)


def outline(word: TreeWord) -> Iterator[str]:
    """A line for each node, with rules that lead to it from its parent."""
    last, above = ends(word), parents(word)
    rules: list[str] = []
    yield label_text(word[0][1])
    for node, (depth, label) in enumerate(word[1:], 1):
        is_last = last[node] == last[above[node]]
        del rules[depth - 1 :]
        yield "".join(rules) + ("└─ " if is_last else "├─ ") + label_text(label)
        rules.append("   " if is_last else "│  ")


def parse(text: str) -> TreeWord:
    """The word of a tree in brackets. A whole number is an int unless it is quoted."""
    word: list[TreeLetter] = []
    depth, previous = 0, ","
    for match in _TOKEN.finditer(text.rstrip()):
        token = match[1]
        kind = token if token in ("(", ")", ",") else "label"
        if previous in ("(", ","):
            allowed, wanted = kind == "label", "a label"
        elif depth:
            allowed, wanted = kind in (",", ")") or (kind, previous) == ("(", "label"), "',' or ')'"
        else:
            allowed, wanted = (kind, previous) == ("(", "label"), "the end of the tree"
        if not allowed or (kind == "label" and (label := labels.label_of(token)) is None):
            raise _error(text, f"expected {wanted} at column {match.start(1) + 1}")
        if kind == "label":
            word.append((depth, label))
        depth, previous = depth + (kind == "(") - (kind == ")"), kind
    if depth or not word:
        raise _error(text, "a bracket is not closed" if word else "there is no label")
    return tuple(word)


def _error(text: str, cause: str) -> ParseError:
    return ParseError(f"{shorten(repr(text))} is not a tree such as a(b, c(d)): {cause}")
