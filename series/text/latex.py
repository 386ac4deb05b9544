"""Series as LaTeX, which both TeX and a notebook's MathJax can set."""

import re
from typing import ClassVar

from semiring.protocol import K
from semiring.text.literals import shorten, write_literal
from series.rational.nodes import Pairing
from series.text.escaping import in_math
from series.text.printing import MAX_SHOWN_SIZE, Text
from series.words import Letter


class Latex(Text[K]):
    """The spelling of letters and weights in math mode."""

    epsilon, empty, dots, times, star = r"\varepsilon ", r"\emptyset ", r"\dots ", r"\cdot ", "^{*}"
    any_letter, all_but = r"\Sigma ", r"(\Sigma\setminus\{%s\})"
    pairings: ClassVar[dict[Pairing, str]] = {
        "Hadamard": r"\odot",
        "shuffle": r"\mathbin{\sqcup\mkern-3mu\sqcup}",
        "infiltration": r"\uparrow",
    }

    def letter(self, letter: Letter) -> str:
        if not isinstance(letter, str):
            return f"[{in_math(shorten(write_literal(letter), MAX_SHOWN_SIZE))}]"
        if re.fullmatch("[A-Za-z]", letter):
            return letter
        return rf"\,\underline{{{in_math(shorten(letter, MAX_SHOWN_SIZE))}}}\,"

    def numeral(self, text: str, alone: bool) -> str:
        above, _, below = text.partition("/")
        return rf"{{\textstyle\frac{{{above}}}{{{below}}}}}" if below else text

    def bracketed(self, weight: K | None, text: str) -> str:
        symbols = getattr(weight, "free_symbols", None)  # Only a sympy expression has them.
        if symbols is not None:
            from sympy import latex

            names = {s: in_math(s.name) for s in symbols if not s.name.isidentifier()}
            return rf"\left\langle {latex(weight, symbol_names=names)}\right\rangle "
        return rf"\langle {in_math(text)}\rangle "

    def more(self, count: int) -> str:
        return rf"\dots\ \text{{({count:,} more)}}"
