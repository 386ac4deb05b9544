"""A cell's value, and what it looks like: a truth value, a number, a date, a heading or a list."""

from __future__ import annotations

import ast
import datetime
import json
import re
import reprlib
import unicodedata
import warnings
from collections.abc import Iterable, Sequence, Set
from numbers import Number
from typing import Any

import numpy as np

from mining.data.encoding import is_padding, sorted_codes

SEPARATORS = ",;|"
"""Those that are looked for between the items in one cell."""

ARROW = r"-{1,2}>|={1,2}>|[→⇒»]"

# The words that spreadsheets write for truth values follow the language that they run in.
_YES = {"true", "yes", "y", "t", "x", "✓"}
_YES |= {"wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_NO = {"false", "no", "falsch", "faux", "falso", "onwaar", "n", "f", "?", "-", "na", "n/a", "nan"}

_NUMBER = re.compile(r"[-+]?\d{1,40}([.,]\d{1,40})?([eE][-+]\d{1,3})?")
_WHOLE = re.compile(r"[-+]?\d+(\.0+)?")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"(\d{{4}}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d{{4}}|\d\d)|\d\d?:\d\d(:\d\d)?"
    rf"|\d\d?[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})([ T][\d:.+ zapm-]*)?",
    re.IGNORECASE,
)
_CODE = re.compile(r"[^\W\d]{1,12}[-_ #]?\d+")
_ITEM_HEADING = re.compile(
    r"((item|product|article|sku|basket|transaction)(s|\(s\)|set|_?list|_?name)?"
    r"|(col|column|field|unnamed:|v|x)(?=\W?_?\d))[\W_]*\d*",
    re.IGNORECASE,
)
_ID_HEADING = re.compile(
    r"(?i:|unnamed: 0|(s|t|seq|sequence)?id|index|#|(.*[\W_])id|(transaction|trans|txn|order"
    r"|invoice|basket|receipt|customer|user|session)[\W_]?(id|no\.?|nr|number)?)|.*[a-z]I[Dd]"
)
_CURRENCY = (
    r"[A-Z]{0,3}[$£¥]|[¢¤֏৳฿៛\u20a0-\u20c0]|kr\.?|zł|Kč"
    "|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|BRL|SEK|NOK|DKK|PLN"
)
_SHOWN = (
    rf"([-+−–]?)(?:({_CURRENCY}|%)\s*)?([-+−–]?)"
    rf"((?:[.,]?\d[\d.,'’\s]{{0,60}}?)(?:[eE][-+]?\d+)?)\s*({_CURRENCY}|%)?"
)
_BRACKETED = re.compile(r"\[.*\]|\{.*\}|\(\s*['\"].*\)", re.DOTALL)


class Listed(tuple[Any, ...]):
    """The value of a cell that holds a list or a set of items. A plain tuple may be one item."""


class Nested:
    """A cell that cannot be an item. It is an error only if its column is used."""

    def __init__(self, shown: str) -> None:
        self.shown = shown

    def __repr__(self) -> str:
        return self.shown


def tidy(value: Any) -> Any:
    """A cell's value: text trimmed and composed, and None for an empty cell or a missing value."""
    if isinstance(value, str):
        if not value.isascii():
            value = unicodedata.normalize("NFC", value).replace("\xa0", " ").strip(" \u200b")
        return value.strip() or None
    if isinstance(value, Listed | frozenset):
        return Listed(item for item in map(tidy, hashable(value)) if item is not None)
    return None if is_padding(value) else value


def hashable(cell: Any, nested: bool = False) -> Any:
    """A cell as a value that can be numbered: an item, a `Listed` or a `Nested`."""
    if type(cell) is str:
        return cell
    if isinstance(cell, list | Set | np.ndarray) and not nested:
        listed: Iterable[Any] = cell.ravel().tolist() if isinstance(cell, np.ndarray) else cell
        items = tuple(hashable(item, nested=True) for item in listed)
        return Listed(
            map(items.__getitem__, sorted_codes(items)) if isinstance(cell, Set) else items
        )
    try:
        hash(cell)
    except TypeError:
        return Nested(reprlib.repr(cell))
    return cell


def amount(value: Any) -> float | None:
    """How much of an item a one-hot cell stands for; None if it is no truth value or number.

    >>> [amount(value) for value in ("1", "FALSE", 3, "0,5", "tea")]
    [1.0, 0.0, 3.0, 0.5, None]
    """
    if isinstance(value, str):
        if _NUMBER.fullmatch(value):
            return float(value.replace(",", "."))
        return 1.0 if value.lower() in _YES else 0.0 if value.lower() in _NO else None
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def without_unit(text: Any) -> tuple[Any, str]:
    """The numeral in text such as -$3.50, and its currency or %. Any other value stays as it is.

    >>> [without_unit(text) for text in ("-$3.50", "−1,5 €", "5%", "tea")]
    [('-3.50', '$'), ('-1,5', '€'), ('5', '%'), ('tea', '')]
    """
    if not isinstance(text, str) or (text[:1].isdigit() and text[-1].isdigit()):
        return text, ""
    if not (match := re.fullmatch(_SHOWN, text)):
        return text, ""
    outer, before, inner, digits, after = match.groups("")
    if (outer and inner) or (before and after):
        return text, ""
    return re.sub("[−–]", "-", outer + inner) + digits, before or after


def in_brackets(value: Any) -> str:
    """What to say of a number in an accountant's brackets, such as (1); or "" for other cells."""
    if not (isinstance(value, str) and value.endswith(")")):
        return ""
    numeral, _ = without_unit(re.sub(r"[()]", "", value))
    if "(" in value and re.fullmatch(r"[\d.,]*\d", numeral):
        return f"is not a number: if the brackets mean that it is negative, write -{numeral}"
    return ""


def other_currency(units: Sequence[str]) -> tuple[int, str] | None:
    """The position of the first amount in a second currency, and what to say of it."""
    currencies = [unit for unit in dict.fromkeys(units) if unit not in ("", "%")]
    if len(currencies) < 2:
        return None
    return units.index(currencies[1]), f"is not in {currencies[0]}, as others are: convert it"


def is_truth_value(value: Any) -> bool:
    """Whether a cell says yes or no, as 1, 0, TRUE and a cross do."""
    return amount(value) in (0, 1)


def kind(value: Any) -> str:
    """One of "whole number", "decimal", "date", "code" (such as T100) and "word"."""
    if isinstance(value, datetime.date | datetime.time):
        return "date"
    if not isinstance(value, str | Number):
        return "word"
    text = str(value)
    if _WHOLE.fullmatch(text):
        return "whole number"
    if _NUMBER.fullmatch(text):
        return "decimal"
    return "date" if _DATE.fullmatch(text) else "code" if _CODE.fullmatch(text) else "word"


def is_text(value: Any) -> bool:
    """Whether a value is a word or a code, and so neither a number nor a date."""
    return kind(value) in ("word", "code")


def is_item_heading(value: Any) -> bool:
    """Whether a name is one of those that only count columns: "Item 3", "V3", "products"."""
    return isinstance(value, str) and bool(_ITEM_HEADING.fullmatch(value))


def is_id_heading(value: Any) -> bool:
    """Whether a name is one that a column of identifiers has: "TID", "order_id", or none."""
    return isinstance(value, str) and len(value) < 60 and bool(_ID_HEADING.fullmatch(value))


def are_numbered(names: Sequence[Any]) -> bool:
    """Whether some names are one word with the numbers 0 or 1 and up: "step1", "step2"."""
    word = str(names[0])[:-1] if len(names) > 1 else ""
    runs = ([f"{word}{first + n}" for n in range(len(names))] for first in (0, 1))
    return word[:1].isalpha() and list(names) in runs


def arrow_in(texts: Sequence[str]) -> str | None:
    """The arrow that stands between the items of at least half of some texts, if there is one."""
    is_spaced = any(" " in text for text in texts)  # then a->b is more likely one item
    pattern = re.compile(rf"\S\s+({ARROW}|>+)\s+\S" if is_spaced else rf"\w({ARROW})\w")
    arrows = [match[1] for match in map(pattern.search, texts) if match]
    return arrows[0] if arrows and 2 * arrows.count(arrows[0]) >= len(texts) else None


def is_list(value: Any) -> bool:
    """Whether a cell holds a list, or text that spells one in brackets."""
    return isinstance(value, tuple) or (
        isinstance(value, str) and bool(_BRACKETED.fullmatch(value))
    )


def listed_items(value: Any, separator: str | None) -> tuple[Any, ...]:
    """The items in a cell. Text is split only if there is a separator.

    >>> listed_items("tea; milk", ";"), listed_items("['a, b', 7]", ",")
    (('tea', 'milk'), ('a, b', '7'))
    """
    if isinstance(value, Listed):
        return value
    if not isinstance(value, str) or separator is None:
        return (value,)
    parts = value.split(separator)
    if is_list(value):
        parts = _quoted_list(value[1:-1]) or value[1:-1].split(separator)
    return tidy(Listed(parts))  # type: ignore[no-any-return]


def without_quantity(atom: str) -> str | None:
    """The item in Orange's "tea=2"; or None if its quantity is 0."""
    name, _, quantity = atom.rpartition("=")
    if not name or not _NUMBER.fullmatch(quantity := quantity.strip()):
        return atom
    return name if amount(quantity) else None


def _quoted_list(inside: str) -> list[str] | None:
    """The entries of a list as JSON or Python writes it."""
    if "'" not in inside and '"' not in inside:
        return None
    for parse in (json.loads, ast.literal_eval):
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "(.* is an )?invalid (octal )?escape")
                return [str(entry) for entry in parse(f"[{inside}]") if tidy(entry) is not None]
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return None
