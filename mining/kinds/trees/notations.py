"""The brackets of other fields: a treebank's `(S (A x) (B y))`, and Newick's `(a:1,b:2)c;`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from fiwa_runtime.errors import ParseError
from mining.kinds.trees.words import TreeLetter, TreeWord, raised
from mining.kinds.words.labels import label_of
from semiring.text.literals import shorten
from series.words import Letter

NAMELESS = ""
"""The label of a node that has none in the text."""

_START = re.compile(r"\s*(\[[^\]]*\]\s*)*\(")
_NEWICK = re.compile(r"\)[^()\n]*;[ \t]*$|^\s*;|\),|\A[(\s]*[^\s(),]+,", re.MULTILINE)
_TREEBANK_TOKEN = re.compile(r"\(\s*([^\s()]*)|\)|[^\s()]+")
_NEWICK_TOKEN = re.compile(
    r"""(?P<comment>\[[^\]]*\]) | (?P<mark>[(),;]) | :\s*(?:\[[^\]]*\]\s*)?(?P<length>[^\s(),;\[]*)
    | (?P<name>'(?:[^']|'')*+'|[^\s(),;:\['](?:[^(),;:\[\n]*[^\s(),;:\[])?) | \S""",
    re.VERBOSE,
)
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_LENGTH, _SUPPORT = re.compile(f"({_NUMBER})?"), re.compile(rf"{_NUMBER}(/{_NUMBER})*")


class NotationError(ParseError):
    """Its arguments: what is wrong, and at which character of the text."""

    def __str__(self) -> str:
        return str(self.args[0])


def is_foreign(text: str) -> bool:
    """Whether a text starts with a bracket, perhaps after Newick's comments. `a(b)` does not."""
    found = _START.match(text)
    return bool(found and (not found[1] or "[&" in found[0] or text.rstrip().endswith(";")))


def is_newick(text: str) -> bool:
    """Whether a text has Newick's semicolon or commas. In a treebank those are words: `(, ,)`."""
    return text.rstrip().endswith(";") or bool(_NEWICK.search(re.sub(r"\(\S+ \S+\)", "()", text)))


def parse_one(text: str) -> TreeWord:
    """The word of the only tree in a text."""
    try:
        first, *others = newick(text)[0] if is_newick(text) else treebank(text)
    except NotationError as error:
        raise ParseError(f"{shorten(repr(text))} is not a tree: {error}") from None
    if others:
        raise ParseError(f"{shorten(repr(text))} is not a tree, but {len(others) + 1:,} trees")
    return first


def treebank(text: str) -> Iterator[TreeWord]:
    """The trees of a treebank. A nameless bracket round a whole tree is no node."""
    word: list[TreeLetter] = []
    depth = start = 0
    for token in _TREEBANK_TOKEN.finditer(text):
        if token[1] is not None:
            start = start if depth else token.start()
            word.append((depth, _label(token[1])))
            depth += 1
        elif not depth:
            found = shorten(repr(token[0]))
            raise NotationError(f"{found} is outside a tree such as (S (A x))", token.start())
        elif token[0] != ")":
            word.append((depth, _label(token[0])))
        elif word[-1] == (depth - 1, NAMELESS):
            raise NotationError("a pair of brackets is empty", token.start())
        elif not (depth := depth - 1):
            is_wrapped = word[0][1] == NAMELESS and sum(level == 1 for level, _ in word) == 1
            yield raised(tuple(word[1:])) if is_wrapped else tuple(word)
            word = []
    if depth:
        raise NotationError("a bracket of the tree that starts here is not closed", start)


def newick(text: str) -> tuple[list[TreeWord], bool]:
    """The trees of a Newick text, and whether it had support values, which are left out.

    Numbers on inner nodes are support values unless a leaf is a number too.
    """
    trees = list(_newick_nodes(text))
    numbers: dict[bool, list[list[Any]]] = {False: [], True: []}
    for node in (node for nodes in trees for node in nodes if _SUPPORT.fullmatch(node[1])):
        numbers[node[2]].append(node)
    supports = [] if numbers[False] else numbers[True]
    for node in supports:
        node[1] = NAMELESS
    words = [tuple((depth, _newick_label(name)) for depth, name, _ in nodes) for nodes in trees]
    return words, bool(supports)


def _newick_nodes(text: str) -> Iterator[list[list[Any]]]:
    """For each tree in turn, [depth, name as written, whether it has children] in preorder."""
    node: list[Any] = [0, NAMELESS, False]
    nodes, path, last, start = [node], list[list[Any]](), ";", 0
    for token in _NEWICK_TOKEN.finditer(text):
        if (kind := token["mark"] or token.lastgroup) == "comment":
            continue
        start = token.start() if last == ";" else start
        if kind == "name" and last not in ("name", "length"):
            node[1] = token[0]
        elif kind == "length" and last != "length":
            if not _LENGTH.fullmatch(token["length"]):
                cause = f"{shorten(repr(token['length']))} is not the length of a branch"
                raise NotationError(f"{cause}: put a name with a colon in quotes", token.start())
        elif (kind == "(" and last in ("(", ",", ";")) or (kind == "," and path):
            if kind == "(":
                node[2] = True
                path.append(node)
            nodes.append(node := [len(path), NAMELESS, False])
        elif kind == ")" and path:
            node = path.pop()
        elif kind == ";" and not path:
            yield from [nodes] * (last != ";")
            nodes = [node := [0, NAMELESS, False]]
        else:
            wanted = "',' or ')'" if path else "';'"
            cause = f"expected {wanted} in a tree such as (a,b)c; but not {shorten(repr(token[0]))}"
            raise NotationError(cause, token.start())
        last = kind
    if last != ";":
        lacking = "a closing bracket" if path else "the ';' that ends a tree in Newick"
        raise NotationError(f"the tree that starts here lacks {lacking}", start)


def _newick_label(name: str) -> Letter:
    return name[1:-1].replace("''", "'") if name.startswith("'") else _label(name)


def _label(token: str) -> Letter:
    """A whole number is an int. Quotes are plain characters, as in a treebank's tag `''`."""
    return label_of(token) if token[:1] not in ("", "'", '"') else token
