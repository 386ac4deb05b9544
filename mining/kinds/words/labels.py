"""The labels of trees and graphs: what can be one, and how it stands in text."""

from __future__ import annotations

import ast
import re
import reprlib
import warnings
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.data.encoding import is_padding
from series.words import Letter

QUOTED = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def checked_label(label: Any) -> Letter:
    """The label; an error if it cannot be one."""
    try:
        hash(label)
    except TypeError:
        raise FiwaError(f"{reprlib.repr(label)} cannot be a label: use text or a number") from None
    if is_padding(label):
        raise FiwaError(f"{label!r} is a missing value, in a place that needs a label")
    return label  # type: ignore[no-any-return]


def label_text(label: Letter, bare: str) -> str:
    """A label as text, quoted unless it matches `bare` and would be read back as it is."""
    text = str(label)
    looks_like_number = isinstance(label, str) and _INTEGER.fullmatch(text)
    plain = re.fullmatch(bare, text) and text == text.strip() and text.isprintable()
    return text if plain and not looks_like_number else repr(text)


def label_of(token: str) -> Letter:
    """What `label_text` meant: a whole number is an int unless it is quoted. None if nothing."""
    if token[0] not in "'\"":
        return int(token) if _INTEGER.fullmatch(token := token.strip()) else token
    try:
        with warnings.catch_warnings(action="ignore"):  # an unknown escape keeps its backslash
            return str(ast.literal_eval(token))
    except (SyntaxError, ValueError):
        return None
