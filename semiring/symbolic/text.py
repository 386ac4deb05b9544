"""Symbolic weights as text. The reader builds sympy objects itself: `sympify` would run `eval`.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"-"} atom [("^" | "**") {"-"} atom]
atom    = numeral | name | 'name' | function "(" sum ")" | "(" sum ")"
"""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from fiwa_runtime.errors import LimitError, ParseError
from fiwa_runtime.numbers import repeat
from semiring.metered import Meter
from semiring.protocol import Semiring
from semiring.symbolic.zero_test import Expr, arithmetic_cost
from semiring.text.literals import QUOTED, quote, read_exact, read_name, write_literal, write_name
from semiring.text.tokens import Tokens

MAX_EXPONENT = 1_000
"""The greatest integer exponent in a formula."""
MAX_ARGUMENT = 100
"""The greatest numerator or denominator inside a function, a root or a symbolic power."""

_FUNCTIONS = ("sqrt", "exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth")
_CONSTANTS = {"pi": sympy.pi, "E": sympy.E, "I": sympy.I}
_TOKENS = rf"(?P<numeral>[0-9]++(?:\.[0-9]++)?)|(?P<name>\w++|{QUOTED})|(?P<power>\*\*|\^)"


def read_formula(text: str, field: Semiring[Expr]) -> Expr:
    """The weight of a formula, computed in the symbolic semiring on a parser's budget."""
    tokens = Tokens(text, _TOKENS)
    return tokens.whole(_Reader(tokens, Meter.for_text(field, text)).sum)


def write_formula(weight: Expr) -> str:
    """A weight as sympy prints it, but with quotes around names that would be misread."""
    return str(_Writer().doprint(weight))


class _Writer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Expr) -> str:
        return quote(symbol.name) if symbol.name in _CONSTANTS else write_name(symbol.name)

    def _print_Integer(self, number: Expr) -> str:
        return write_literal(int(number))


class _Reader:
    """Recursive descent: one method for each rule of the grammar."""

    def __init__(self, tokens: Tokens, meter: Meter[Expr]) -> None:
        self.tokens, self.meter, self.field = tokens, meter, meter.semiring

    def sum(self) -> Expr:
        terms = [self.product()]
        while self.tokens.accept("+") or self.tokens.text == "-":
            terms.append(self.product())
        polynomials = [term for term in terms if term.is_polynomial()]
        total = self.field.sum(polynomials)
        for term in terms:
            if not term.is_polynomial():
                total = self.meter.plus(total, term)
        return total

    def product(self) -> Expr:
        value = self.signed()
        while operator := self.tokens.accept("*", "/"):
            value = (self.meter.times if operator == "*" else self.divide)(value, self.signed())
        return value

    def signed(self) -> Expr:
        sign, value = self.sign(), self.atom()
        if self.tokens.accept("^", "**"):
            value = self.power(value, self.meter.times(self.sign(), self.atom()))
        return self.meter.times(sign, value)

    def sign(self) -> Expr:
        sign = self.field.one
        while self.tokens.accept("-"):
            sign = -sign
        return sign

    def atom(self) -> Expr:
        if self.tokens.accept("("):
            return self.tokens.enclosed(self.sum)
        if self.tokens.kind == "numeral":
            return self.field.coerce(read_exact(self.tokens.take()))
        if self.tokens.kind != "name":
            raise self.tokens.expected("a number, a name or '('")
        name = self.tokens.take()
        if self.tokens.accept("("):
            return self.call(name)
        return _CONSTANTS[name] if name in _CONSTANTS else sympy.Symbol(read_name(name))

    def call(self, name: str) -> Expr:
        if name not in _FUNCTIONS:
            raise ParseError(f"the functions are {', '.join(_FUNCTIONS)}; a product is x*(y)")
        return self.apply(getattr(sympy, name), self.tokens.enclosed(self.sum))

    def divide(self, x: Expr, y: Expr) -> Expr:
        self.meter.charge(0 if y.is_Rational else arithmetic_cost(x, y, dividing=True))
        if y.is_Rational and y:
            return self.meter.times(x, 1 / y)
        # A quotient that is written out means what it says, wherever it has a value.
        return self.field.divide(x, y) if self.field.equal(y, 0) else self.field.coerce(x / y)

    def power(self, base: Expr, exponent: Expr) -> Expr:
        """The whole part of the exponent is multiplied out, on the meter."""
        whole = int(exponent.as_coeff_Add()[0])
        if abs(whole) > MAX_EXPONENT:
            raise LimitError(f"an exponent is above {MAX_EXPONENT:,}")
        value = repeat(self.meter.times, base, abs(whole), self.field.one)
        if whole < 0:
            value = self.divide(self.field.one, value)
        if exponent == whole:
            return value
        return self.meter.times(value, self.apply(sympy.Pow, base, exponent - whole))

    def apply(self, function: Any, *arguments: Expr) -> Expr:
        """sympy computes as it builds exp(n·log 2) or exp(exp(exp(9))), so arguments stay plain."""
        for x in arguments:
            if x.has(sympy.Function) or any(not p.exp.is_Integer for p in x.atoms(sympy.Pow)):
                raise LimitError("functions, roots and symbolic powers cannot be nested in text")
            if any(max(abs(n.p), n.q) > MAX_ARGUMENT for n in x.atoms(sympy.Rational)):
                raise LimitError(f"a number inside a function or a root is above {MAX_ARGUMENT}")
            self.meter.charge(500 + arithmetic_cost(x, x))
        return self.field.coerce(function(*arguments))
