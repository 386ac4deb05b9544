"""Verdicts as LaTeX. A formula is for a paper; a notebook also shows the reasons below it."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

from semiring.instances.basic import COUNTING
from semiring.protocol import Semiring, show
from series.expression import Expression, root_of
from series.polynomial import Polynomial, terms_of
from series.text.escaping import in_math
from series.text.latex import Latex
from series.text.printing import write_terms
from series.text.unparse import write_expression
from series.words import Letter, Word

_RELATIONS = {True: "=", False: r"\neq", None: r"\stackrel{?}{=}"}
_WIDTH = 72
"""About as many characters as fit a line of an article."""


def equation(sides: tuple[Any, ...], equal: bool | None) -> str:
    """The two sides, with the sign of a verdict between them. An automaton is only named."""
    left, right = (_side(side, name) for side, name in zip(sides, "AB", strict=True))
    return f"{left} {_RELATIONS[equal]} {right}"


def witness(
    values: Mapping[Letter, Any], word: Word | None, x: Any, y: Any, semiring: Semiring[Any]
) -> str:
    """Where two sides differ, and how: at some values of the variables, at a word, or at both."""
    spelling = Latex(COUNTING, cut=True)
    places = [f"{spelling.letter(a)} = {in_math(show(semiring, k))}" for a, k in values.items()]
    if word is not None:
        places.append(
            r"\text{coefficient of }" + (spelling.term(word, 1) if word else r"\varepsilon")
        )
        semiring = vars(semiring)["base"] if values else semiring
    weights = r" \neq ".join(in_math(show(semiring, k)) for k in (x, y))
    return r"\quad (" + r",\ ".join(places) + r"\colon\ " * bool(places) + weights + ")"


def stacked(formula: str, text: Iterable[str]) -> str:
    """A formula above some lines of text, which are folded, since mathematics never is."""
    rows = [formula]
    for line in text:
        indent = r"\quad " * line.startswith(" ")
        rows += (indent + in_math(part) for part in textwrap.wrap(line.strip(), _WIDTH))
    return "\\begin{array}{l}\n" + " \\\\\n".join(f"{{{row}}}" for row in rows) + "\n\\end{array}"


def _side(side: Any, name: str) -> str:
    if isinstance(side, Expression):
        return write_expression(root_of(side), Latex(side.semiring, cut=True))
    if isinstance(side, Polynomial):
        return write_terms(terms_of(side), Latex(side.semiring, cut=True))
    return rf"\mathcal{{{name}}}"
