"""Letters and weights as the fields of AT&T text, which hold no blanks."""

import math
import re
from fractions import Fraction
from numbers import Integral
from urllib.parse import unquote

from automata.core.floats import are_costs
from automata.core.numbered import EPSILON
from fiwa_runtime.errors import FiwaError, ParseError
from semiring.protocol import K, Semiring
from semiring.text.literals import shorten, write_literal
from series.words import Letter

EPSILON_SYMBOL = "<eps>"
INTEGER = re.compile("0|-?[1-9][0-9]{0,99}")

_SYMBOLS: dict[str, Letter] = {"<0>": 0, "<>": ""} | dict.fromkeys(
    (EPSILON_SYMBOL, "<epsilon>", "@0@"), EPSILON
)


def write_labels(letters: list[Letter]) -> dict[Letter, str]:
    """The field of ε and of each letter.

    Positive integers are OpenFst's own labels, with 0 for ε. Any other alphabet needs symbols.
    """
    labels = {letter: _symbol(letter) for letter in letters}
    owners: dict[str, Letter] = {}
    for letter, label in labels.items():
        if owners.setdefault(label, letter) is not letter:
            raise FiwaError(f"the letters {owners[label]!r} and {letter!r} would both be {label}")
    return {EPSILON: "0" if all(map(is_number, labels.values())) else EPSILON_SYMBOL} | labels


def is_number(label: str) -> bool:
    """Whether OpenFst reads a label without a symbol table."""
    return bool(re.fullmatch("[0-9]{1,10}", label)) and int(label) < 2**31


def _symbol(letter: Letter) -> str:
    if letter in (0, ""):
        return "<0>" if letter == 0 else "<>"
    if isinstance(letter, Integral):
        return write_literal(int(letter))
    text = _escape(letter if isinstance(letter, str) else write_literal(letter))
    if text in _SYMBOLS or INTEGER.fullmatch(text) or is_number(text):
        return _percent(text[0]) + text[1:]  # Text must come back as text.
    return text


def read_label(label: str, *, numbered: bool) -> Letter:
    """The letter of a field. `numbered` says that all the labels of the text are numbers."""
    if numbered:
        return int(label) or EPSILON
    if label in _SYMBOLS:
        return _SYMBOLS[label]
    return int(label) if INTEGER.fullmatch(label) else _unescape(label)


def write_weight(weight: K, semiring: Semiring[K]) -> str:
    """The field of a weight. A fractional cost is a decimal, since OpenFst reads no other."""
    if isinstance(weight, Fraction) and are_costs(semiring) and weight.denominator > 1:
        return repr(float(weight))
    if isinstance(weight, float) and math.isinf(weight):
        return "Infinity" if weight > 0 else "-Infinity"
    return _escape(semiring.format(weight))


def read_weight(field: str, semiring: Semiring[K]) -> K:
    """The weight of a field."""
    return semiring.parse(_unescape(field))


def _escape(text: str) -> str:
    """Blanks, unprintable characters, and a % that would be misread, escaped as in a URL."""
    text = re.sub("%(?=[0-9A-Fa-f]{2})", "%25", text)
    return "".join(c if c.isprintable() and c != " " else _percent(c) for c in text)


def _percent(character: str) -> str:
    return "".join(f"%{byte:02X}" for byte in character.encode(errors="surrogatepass"))


def _unescape(field: str) -> str:
    try:
        return unquote(field, errors="surrogatepass")
    except UnicodeError:
        raise ParseError(
            f"the escapes in {shorten(field)!r} are not UTF-8; write % as %25"
        ) from None
