"""What the parsers of weights and of series share: tokens, nesting and the place of an error."""

import re
from collections.abc import Callable
from typing import TypeVar

from fiwa_runtime.errors import FiwaError, LimitError, ParseError
from semiring.text.literals import MAX_NESTING, read_exact, shorten, stripped

T = TypeVar("T")


class Tokens:
    """A reader's place in a text. Each kind of token is a named group of `pattern`."""

    def __init__(self, text: str, pattern: str) -> None:
        if not stripped(text):
            raise ParseError("the text is empty")
        self._source, self._depth = text, 0
        self._matches = re.finditer(pattern + r"|(?P<mark>\S)|(?P<end>\Z)", text)
        self.kind, self.text, self.start = "", "", 0
        self.take()

    def take(self) -> str:
        """The current token's text, moving on to the next token."""
        taken = self.text
        if match := next(self._matches, None):
            self.kind, self.text, self.start = str(match.lastgroup), match[0], match.start()
        return taken

    def accept(self, *marks: str) -> str:
        """Take the current token if it is one of these; otherwise return ''."""
        return self.take() if self.text in marks else ""

    def separated(self, mark: str, read: Callable[[], T]) -> list[T]:
        """What `read` finds, once or more, with a mark in between."""
        found = [read()]
        while self.accept(mark):
            found.append(read())
        return found

    def exponent(self) -> int:
        """Take the natural number after a ^."""
        if not (self.text.isascii() and self.text.isdigit()):
            raise self.expected("an exponent from 0 up")
        return int(read_exact(self.take()))

    def enclosed(self, read: Callable[[], T]) -> T:
        """What `read` finds after an opening parenthesis, which must then be closed."""
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise LimitError(f"parentheses nest more than {MAX_NESTING} deep")
        inside = read()
        if not self.accept(")"):
            raise self.expected("')'")
        self._depth -= 1
        return inside

    def whole(self, read: Callable[[], T]) -> T:
        """What `read` finds, which must be the whole text. Errors are given their place."""
        try:
            result = read()
            if self.kind != "end":
                raise self.expected("an operator or the end")
        except FiwaError as error:
            kind = LimitError if isinstance(error, LimitError) else ParseError
            near = self._source[max(0, self.start - 20) : self.start + 20]
            raise kind(f"{error} (at character {self.start + 1}, in {near!r})") from None
        return result

    def expected(self, what: str) -> ParseError:
        """The error for a token that cannot stand here."""
        found = "the end" if self.kind == "end" else repr(shorten(self.text, 20))
        return ParseError(f"expected {what} but found {found}")
