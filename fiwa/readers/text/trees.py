"""`fiwa.read_trees`: Zaki's format, and trees in brackets."""

from __future__ import annotations

import re

from fiwa.readers.text.lines import as_item, data_lines
from fiwa.readers.text.source import Readable, Source, open_source
from fiwa_runtime.errors import ParseError
from mining.kinds.trees.tree import Tree, unchecked_tree
from mining.kinds.trees.words import TreeLetter

UP = "-1"

_LOOKS_NUMBERED = re.compile(r"[\s,;]*(\S+[\s,;]+)?\d+[\s,;]+\d+[\s,;]+[^()]*")
_FORM = "id, id, the number of fields that follow, and labels with -1 to go up"


def read_trees(source: Readable, *, skip: int = 0, encoding: str | None = None) -> list[Tree]:
    """The trees of a file that has one a line, in brackets or in Zaki's format.

    Zaki's lines are `id id length`, then the labels in preorder with -1 to go up. A class label
    before them, as in CSLOGS, is passed over. So are comments, which start with #, % or @.

    Args:
        source: A path, "-" for standard input, or an open file, gzipped or not.
        skip: The number of lines to leave out at the top.
        encoding: Of a file that is neither UTF-8 nor marked.

    >>> import io
    >>> [str(tree) for tree in read_trees(io.StringIO("0 0 5 7 8 -1 9 -1"))]
    ['7(8, 9)']
    """
    with open_source(source, encoding=encoding) as opened:
        lines = list(data_lines(opened, skip))
    texts = [line for _, line in lines]
    in_brackets = any("(" in text for text in texts) and not any(UP in t.split() for t in texts[:1])
    if in_brackets or not any(_LOOKS_NUMBERED.fullmatch(text[:200]) for text in texts):
        return [_bracketed(opened, number, line) for number, line in lines]
    rows = [text.split() for text in texts]
    first = max((3, 4), key=lambda first: sum(_fit(fields, first) for fields in rows))
    return [_zaki(opened, n, fields, first) for (n, _), fields in zip(lines, rows, strict=True)]


def _bracketed(source: Source, number: int, line: str) -> Tree:
    try:
        tree = Tree.parse(line)
    except ParseError as error:
        raise source.error(str(error), number) from None
    if len(tree) == 1 and UP in line.split():
        raise source.error(f"-1 goes up in Zaki's format, where a line has {_FORM}", number)
    return tree


def _fit(fields: list[str], first: int) -> int:
    """How well a line reads with its labels starting at some field: the length, then the ids."""
    if len(fields) <= first or fields[first - 1] != str(len(fields) - first):
        return 0
    return 2 + (fields[first - 3] == fields[first - 2])


def _zaki(source: Source, number: int, fields: list[str], first: int) -> Tree:
    if not _fit(fields, first):
        cause = f"expected {'a class, ' * (first == 4)}{_FORM}; for a title, pass skip=N"
        if len(fields) > first and fields[first - 1].isdigit():
            cause = (
                f"the length is {fields[first - 1][:20]}, but {len(fields) - first} fields follow"
            )
        raise source.error(cause, number)
    word: list[TreeLetter] = []
    depth = 0
    for field in fields[first:]:
        if not depth and (word or field == UP):
            raise source.error("-1 goes up past the root, and a tree has only one", number)
        if field == UP:
            depth -= 1
        else:
            word.append((depth, as_item(field)))
            depth += 1
    return unchecked_tree(tuple(word))
