"""Weights that are sympy expressions, for identities that hold whatever the coefficients are."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from semiring.instances.carriers import Formulas
from semiring.protocol import UndecidedError, show
from semiring.symbolic.divisors import constant_value, is_regular, varies
from semiring.symbolic.text import read_formula, write_formula
from semiring.symbolic.zero_test import (
    Expr,
    arithmetic_cost,
    normal_form,
    reduces_to_zero,
    vanishes,
)

_NOT_EXACT = (sympy.Float, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


class Symbolic(Formulas):
    """Commutative sympy expressions, kept expanded and in lowest terms.

    Equality of rational functions is always decided. Beyond them `equal` answers only with a
    proof, and otherwise raises UndecidedError. So does `divide`, unless it knows that the divisor
    is no zero divisor, as |x| + x is. `is_zero` makes less effort than `equal`, so a polynomial may
    keep a term whose coefficient is 0 in disguise.

    >>> SYMBOLIC.equal(SYMBOLIC.parse("(x^2 - 1)/(x - 1)"), SYMBOLIC.parse("x + 1"))
    True
    """

    zero, one = sympy.S.Zero, sympy.S.One

    def plus(self, x: Expr, y: Expr) -> Expr:
        return self.sum((x, y))

    def sum(self, weights: Iterable[Expr]) -> Expr:
        return normal_form(sympy.Add(*map(_lift, weights)))

    def times(self, x: Expr, y: Expr) -> Expr:
        return normal_form(_lift(x) * _lift(y))

    def negate(self, x: Expr) -> Expr:
        return self.times(-1, x)

    def divide(self, x: Expr, y: Expr) -> Expr:
        if self.equal(y, self.zero):
            return super().divide(x, y)
        if not is_regular(_lift(y)):
            raise UndecidedError(
                f"cannot divide by {show(self, y)}, which may be 0 on a whole range of values"
            )
        return normal_form(_lift(x) / _lift(y))

    def star(self, x: Expr) -> Expr:
        """1/(1 - x): for a number if |x| < 1, and formally if x varies with a symbol."""
        x = normal_form(_lift(x))
        if not varies(x):
            number = constant_value(x)
            if number is None:
                raise UndecidedError(f"cannot decide whether the star of {show(self, x)} converges")
            if not (abs(number) - 1).is_negative:
                return super().star(number)
        return self.divide(self.one, 1 - x)

    def equal(self, x: Expr, y: Expr) -> bool:
        verdict = vanishes(_lift(x) - _lift(y))
        if verdict is None:
            raise UndecidedError(f"cannot decide whether {show(self, x)} equals {show(self, y)}")
        return verdict

    def is_zero(self, x: Expr) -> bool:
        return reduces_to_zero(_lift(x))

    def coerce(self, value: Any) -> Expr:
        if isinstance(value, sympy.Expr | numbers.Rational):
            weight = _lift(value)
            if weight.is_commutative and not weight.has(*_NOT_EXACT):
                return normal_form(weight)
        raise self._refuse(value, "commutative sympy expressions with no float or infinity")

    def parse(self, text: str) -> Expr:
        """Read a formula such as `2*x^2/(1 - y)`. Nothing in it is run as code."""
        return read_formula(text, self)

    def format(self, weight: Expr) -> str:
        return write_formula(_lift(weight))

    def samples(self) -> Sequence[Expr]:
        x, y = sympy.symbols("x y")
        return (self.zero, self.one, sympy.Rational(-1, 2), x, x - y, 1 / y)

    def _cost(self, x: Expr, y: Expr) -> int:
        return arithmetic_cost(x, y)


def _lift(value: Any) -> Expr:
    """A Python integer or Fraction as sympy's. Text never gets this far, so is never evaluated."""
    if isinstance(value, sympy.Expr):
        return value
    if isinstance(value, numbers.Rational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    return SYMBOLIC.coerce(value)


SYMBOLIC = Symbolic()
