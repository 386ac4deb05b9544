"""`fiwa.read_trees`: which notation a file has, and Zaki's format."""

from __future__ import annotations

import re

from fiwa.readers.reading import warn
from fiwa.readers.text.lines import as_item, data_lines, require_lines, title_advice
from fiwa.readers.text.lookalikes import zaki_fit
from fiwa.readers.text.source import HEAD, Readable, Source, open_source
from fiwa_runtime.errors import ParseError
from mining.kinds.trees import notations, text
from mining.kinds.trees.tree import Tree, unchecked_tree
from mining.kinds.trees.words import TreeLetter, TreeWord

UP = "-1"

_LOOKS_NUMBERED = re.compile(r"[\s,;]*(\S+[\s,;]+)?\d+[\s,;]+\d+[\s,;]+[^()]*")
_FORM = "id, id, the number of fields that follow, and labels with -1 to go up"
_ZAKI_MARKS = r"(?<!\S)-1\b|\d+\s+\d+\s+\d"


def read_trees(source: Readable, *, skip: int = 0, encoding: str | None = None) -> list[Tree]:
    """The trees of a file: as `a(b, c)`, a treebank's `(a b c)`, Newick's `(b,c)a;` or Zaki's.

    Zaki's lines have the labels in preorder with -1 to go up, perhaps after `id id length`. A class
    label before those, as in CSLOGS, is passed over. So are comments, which start with #, % or @.

    Args:
        source: A path, "-" for standard input, or an open file, gzipped or not.
        skip: The number of lines to leave out at the top.
        encoding: Of a file that is neither UTF-8 nor marked.

    >>> import io
    >>> [str(tree) for tree in read_trees(io.StringIO("0 0 5 7 8 -1 9 -1"))]
    ['7(8, 9)']
    >>> [str(tree) for tree in read_trees(io.StringIO("(S (A x)\\n   (B y))"))]
    ['S(A(x), B(y))']
    """
    with open_source(source, encoding=encoding) as opened:
        require_lines(opened, skip, "trees")
        file = _File(opened, skip)
    return [*map(unchecked_tree, file.words())]


class _File:
    """The lines of data in a file of trees, by their numbers."""

    def __init__(self, source: Source, skip: int) -> None:
        self.source, self.skip = source, skip
        self.lines = dict(data_lines(source, skip))

    def words(self) -> list[TreeWord]:
        """The trees, in whichever notation the file has."""
        lines = [*self.lines.values()]
        if any(notations.is_foreign(line) for line in lines[:HEAD]):
            return self._foreign()
        goes_up = any(UP in line.split() for line in lines[:HEAD])
        if any("(" in line for line in lines) and UP not in lines[0].split():
            return self._bracketed()
        rows = [line.split() for line in lines]
        if goes_up and not any("(" in line for line in lines):
            return self._with_ids(rows) if _have_ids(rows) else self._without_ids(rows)
        if any(_LOOKS_NUMBERED.fullmatch(line[:200]) for line in lines):
            return self._with_ids(rows)
        return self._bracketed()

    def _foreign(self) -> list[TreeWord]:
        """Treebanks and Newick, in which a tree may take several lines."""
        numbers, whole = [*self.lines], "\n".join(self.lines.values())
        try:
            if not notations.is_foreign(whole) and not re.match(r"[^\s(),]+;", whole):
                raise notations.NotationError("expected a tree that starts with '('", 0)
            if not notations.is_newick(whole):
                return list(notations.treebank(whole))
            words, had_supports = notations.newick(whole)
        except notations.NotationError as error:
            line = numbers[whole.count("\n", 0, error.args[1])]
            advice = title_advice(self.source, self.skip, line, notations.is_foreign, r"\S\(|\)\)")
            raise self.source.error(f"{error}{advice}", line) from None
        if had_supports:
            notice = "numbers on inner nodes were taken for support values, and left out"
            warn(self.source.error(f"{notice}: quotes make them labels"))
        return words

    def _bracketed(self) -> list[TreeWord]:
        words: list[TreeWord] = []
        for number, line in self.lines.items():
            try:
                words.append(text.parse(line))
            except ParseError as error:
                raise self.source.error(f"{error}{self._title(number)}", number) from None
            if len(words[-1]) == 1 and UP in line.split():
                raise self.source.error("-1 goes up in Zaki's format, but not in brackets", number)
        lone = [len(word) == 1 for word in words]
        if all(lone) and any(" " in str(word[0][1]) for word in words):
            warn(self.source.error("each line was read as one node: write a tree as a(b, c)"))
        elif lone[:1] == [True] and (advice := self._title(min(self.lines))):
            label = words[0][0][1]
            if not any(label == other for word in words[1:] for _, other in word):
                doubt = f"{str(label)[:40]!r} was read as a tree of one node{advice}"
                warn(self.source.error(doubt, min(self.lines)))
        return words

    def _title(self, number: int) -> str:
        opens = re.compile(r"\S\(")
        return title_advice(self.source, self.skip, number, opens.search, opens.pattern)

    def _with_ids(self, rows: list[list[str]]) -> list[TreeWord]:
        first = max((3, 4), key=lambda first: sum(zaki_fit(fields, first) for fields in rows))
        words = []
        for number, fields in zip(self.lines, rows, strict=True):
            if not zaki_fit(fields, first):
                advice = title_advice(
                    self.source,
                    self.skip,
                    number,
                    lambda x: zaki_fit(x.split(), first),
                    _ZAKI_MARKS,
                )
                cause = f"expected {'a class, ' * (first == 4)}{_FORM}{advice}"
                if not advice and len(fields) > first and fields[first - 1].isdigit():
                    length = fields[first - 1][:20]
                    cause = f"the length is {length}, but {len(fields) - first} fields follow"
                raise self.source.error(cause, number)
            words.append(self._zaki(number, fields[first:]))
        return words

    def _without_ids(self, rows: list[list[str]]) -> list[TreeWord]:
        """The -1s that end a line may be left out, but then on every line."""
        are_closed = any(fields[-1] == UP for fields in rows)
        words: list[TreeWord] = []
        for number, fields in zip(self.lines, rows, strict=True):
            advice = "" if words else title_advice(
                self.source, self.skip, number, re.compile(_ZAKI_MARKS).search, _ZAKI_MARKS
            )  # fmt: skip
            if are_closed and _left_open(fields) > 1:
                cause = "the line has too few -1s to go back up to its root, as other lines do"
                raise self.source.error(cause + advice, number)
            words.append(self._zaki(number, fields))
            if advice and not any(set(fields) & set(other) for other in rows[1:]):
                warn(self.source.error(f"the line was read as a tree{advice}", number))
        return words

    def _zaki(self, number: int, fields: list[str]) -> TreeWord:
        word: list[TreeLetter] = []
        depth = 0
        for field in fields:
            if not depth and (word or field == UP):
                raise self.source.error("-1 goes up past the root, and a tree has only one", number)
            if field == UP:
                depth -= 1
            else:
                word.append((depth, as_item(field)))
                depth += 1
        return tuple(word)


def _left_open(fields: list[str]) -> int:
    """The nodes that no -1 goes up from."""
    return len(fields) - 2 * fields.count(UP)


def _have_ids(rows: list[list[str]]) -> bool:
    """Whether Zaki's lines start with ids. Taken for labels, those would be nodes left open."""
    if all(fields[0] != UP and _left_open(fields) <= 1 for fields in rows):
        return len(rows) > 2 and all(fields[0] == str(len(fields) - 1) for fields in rows)
    counting = sum(
        any(fields[n - 1 : n] == [str(len(fields) - n)] for n in (1, 2, 3, 4))
        for fields in rows
        if fields[0] == UP or _left_open(fields) > 1
    )
    are_paired = all(fields[:1] == fields[1:2] for fields in rows)
    return 2 * counting >= len(rows) or are_paired
