"""The exact real numbers with ∞, -∞ and NaN, as terms of z3."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

from fiwa_runtime.errors import import_extra

z3: Any = import_extra("z3", "prove")


class Number(NamedTuple):
    """∞ if `up`, -∞ if `down`, NaN if both, and otherwise `value`. NaN arises as with floats."""

    value: Any
    up: Any
    down: Any

    @property
    def special(self) -> Any:
        """Whether this is infinite or NaN."""
        return z3.Or(self.up, self.down)

    @property
    def nan(self) -> Any:
        """Whether this is NaN."""
        return z3.And(self.up, self.down)


def finite(value: Any) -> Number:
    """A real term as a number."""
    return Number(value, z3.BoolVal(False), z3.BoolVal(False))


def constant(x: float | Fraction) -> Number:
    """One of Python's numbers. A float is the decimal that it prints as."""
    if isinstance(x, float) and not math.isfinite(x):
        return Number(z3.RealVal(0), z3.BoolVal(not x < 0), z3.BoolVal(not x > 0))
    return finite(z3.RealVal(Fraction(repr(x) if isinstance(x, float) else x)))


def select(condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, for two numbers or two truth values."""
    if not isinstance(yes, Number):
        return z3.If(condition, yes, no)
    return Number(*(z3.If(condition, a, b) for a, b in zip(yes, no, strict=True)))


def add(x: Number, y: Number) -> Number:
    """x + y."""
    return Number(x.value + y.value, z3.Or(x.up, y.up), z3.Or(x.down, y.down))


def negate(x: Number) -> Number:
    """-x."""
    return Number(-x.value, x.down, x.up)


def multiply(x: Number, y: Number) -> Number:
    """x × y. Both 0 and NaN count as having both signs, so that 0 × ∞ is NaN."""
    special = z3.Or(x.special, y.special)
    (a, b), (c, d) = (
        (z3.If(n.special, n.up, n.value >= 0), z3.If(n.special, n.down, n.value <= 0))
        for n in (x, y)
    )
    alike, unlike = z3.Or(z3.And(a, c), z3.And(b, d)), z3.Or(z3.And(a, d), z3.And(b, c))
    return Number(x.value * y.value, z3.And(special, alike), z3.And(special, unlike))


def divide(x: Number, y: Number) -> Number:
    """x / y, where y is not 0."""
    up, down = multiply(x, Number(z3.If(y.special, 0, y.value), y.nan, y.nan))[1:]
    return Number(z3.If(y.special, 0, x.value / y.value), up, down)


def absolute(x: Number) -> Number:
    """|x|."""
    return Number(z3.If(x.value < 0, -x.value, x.value), x.special, x.nan)


def floor(x: Number) -> Number:
    """The greatest integer up to x."""
    return x._replace(value=z3.ToReal(z3.ToInt(x.value)))


def with_sign(x: Number, y: Number) -> Number:
    """|x| with the sign of y."""
    return Number(*select(less(y, constant(0)), negate(absolute(x)), absolute(x)))


def remainder(x: Number, y: Number) -> Number:
    """C's `fmod`, where y is not 0: it has the sign of x."""
    a, b, undefined = x.value, y.value, z3.Or(x.special, y.nan)
    rest = a - z3.ToReal(z3.ToInt(a / b)) * b  # In this form z3 sees when a / b is an integer.
    signed = z3.If(z3.And(rest != 0, (a < 0) != (b < 0)), rest - b, rest)
    return Number(z3.If(y.special, a, signed), undefined, undefined)


def equal(x: Number, y: Number) -> Any:
    """x == y."""
    return z3.And(z3.Not(x.nan), x.up == y.up, x.down == y.down, z3.Or(x.special, x[0] == y[0]))


def less(x: Number, y: Number) -> Any:
    """x < y."""
    apart = z3.Or(z3.And(x.down, z3.Not(y.down)), z3.And(y.up, z3.Not(x.up)))
    ordered = z3.If(z3.Or(x.special, y.special), apart, x.value < y.value)
    return z3.And(z3.Not(x.nan), z3.Not(y.nan), ordered)


def compare(sign: str, x: Number, y: Number) -> Any:
    """Any of Python's six comparisons."""
    if sign in ("==", "!="):
        return equal(x, y) if sign == "==" else z3.Not(equal(x, y))
    strictly = less(x, y) if "<" in sign else less(y, x)
    return z3.Or(strictly, equal(x, y)) if "=" in sign else strictly


def plainly_whole(x: Number) -> Number:
    """The same number, rewritten in integers if it is made of them. z3 does not see that itself."""

    def whole(term: Any) -> Any:
        if z3.is_to_real(term):
            return term.arg(0)
        if z3.is_rational_value(term) and term.denominator_as_long() == 1:
            return term.numerator()
        if z3.is_app_of(term, z3.Z3_OP_ITE):
            return z3.If(term.arg(0), whole(term.arg(1)), whole(term.arg(2)))
        if z3.is_add(term) or z3.is_mul(term):
            return (z3.Sum if z3.is_add(term) else z3.Product)(*map(whole, term.children()))
        return term

    value = whole(z3.simplify(x.value))
    return x._replace(value=z3.ToReal(value)) if value.is_int() else x


def in_model(model: Any, x: Number) -> float | Fraction:
    """The value of a variable in one of z3's solutions. An irrational one is cut short."""
    value, up, down = (model.eval(part, model_completion=True) for part in x)
    if z3.is_true(up) or z3.is_true(down):
        return math.inf if z3.is_true(up) else -math.inf
    exact: Fraction = (value.approx(6) if z3.is_algebraic_value(value) else value).as_fraction()
    return int(exact) if exact.denominator == 1 else exact
