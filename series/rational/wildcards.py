"""What `.` and `{^a, b}` mean where the letters must be listed.

An expression has no alphabet, so a wildcard stands for endlessly many letters. But the expression
treats alike all the letters that it does not name, so one of them can stand for the rest.
"""

from collections.abc import Collection, Iterable
from itertools import chain, count

from fiwa_runtime.errors import FiwaError
from series.rational.nodes import Atom, Node, Sum, Wildcard, fold, join
from series.words import Letter


def has_wildcard(root: Node) -> bool:
    """Whether an expression has a `.` or a complemented class."""
    return fold(root, lambda node, below: isinstance(node, Wildcard) or any(below))


def over_alphabet(root: Node, alphabet: Iterable[Letter]) -> Node:
    """The expression in which each wildcard is the sum of the letters that it allows, of some."""
    atoms = [Atom(letter) for letter in dict.fromkeys(alphabet)]

    def image(node: Node, children: list[Node]) -> Node:
        if isinstance(node, Wildcard):
            return join(Sum, [atom for atom in atoms if atom.letter not in node.excluded])
        return node.over(children)

    return fold(root, image)


def another_letter(letters: Collection[Letter]) -> str:
    """A letter that is none of some.

    >>> another_letter(["a", "x"])
    'y'
    """
    return next(a for a in chain("xyz", map("x{}".format, count())) if a not in letters)


def no_alphabet(what: str) -> FiwaError:
    """The error of an operation that would have to list the letters of a wildcard."""
    return FiwaError(
        f"{what} needs a list of the letters that . and {{^…}} stand for: write them as a class, "
        "such as {a, b}, or use WeightedAutomaton.from_expression(E, alphabet=…)"
    )
