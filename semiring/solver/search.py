"""Ask z3 for weights at which two sides differ. If there are none, that is a proof."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partialmethod
from threading import Lock
from typing import Any

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.tracing.kinds import Kind, NotCompilable
from fiwa_runtime.tracing.layout import Shape
from semiring.carrier import is_weight
from semiring.protocol import Semiring, UndecidedError
from semiring.solver import numbers
from semiring.solver.formulas import ExactSandbox, Formula, Outcome, Weight
from semiring.solver.numbers import Number, z3

MAX_SECONDS = 3
"""How long the solver may take over one question."""

_ONE_AT_A_TIME = Lock()
"""All terms of z3 share one context, which only one thread may use."""


@contextmanager
def solving(
    semiring: Semiring[Any], where: Callable[[Any], object] | None = None
) -> Iterator["Unknowns"]:
    """A semiring's stand-in for the solver, or an UndecidedError if it can have none."""
    with _ONE_AT_A_TIME:
        yield Unknowns(semiring, where)


class Unknowns:
    """A semiring's operations on unknown weights. Code written for a semiring runs on it.

    An unknown ranges over the real numbers, and those infinities that occur in 0, 1 and the
    samples, as far as `coerce` and `where` accept them. It is a truth value if all those are.
    """

    def __init__(self, semiring: Semiring[Any], where: Callable[[Any], object] | None) -> None:
        self._semiring, self._where = semiring, where
        self._inside = ExactSandbox().counterpart
        self._formulas: dict[tuple[str, int], Formula] = {}
        known = [semiring.zero, semiring.one, *semiring.samples()]
        try:
            self._shape = Shape(semiring.zero)
            rows = [self._shape.flatten(weight, lambda cls: cls) for weight in known]
        except NotCompilable:
            rows = [[None]]
        if not {type(x) for row in rows for x in row} <= {bool, int, float, Fraction}:
            raise UndecidedError("the solver needs weights that are numbers, or tuples of numbers")
        self._columns = list(zip(*rows, strict=True))
        self._kinds = [
            Kind.BOOL if {*map(type, c)} == {bool} else Kind.FLOAT for c in self._columns
        ]
        self.zero, self.one = (list(map(numbers.constant, row)) for row in rows[:2])
        self._given: list[Any] = []
        self._faults: list[Any] = []
        self._answer, self._asked = True, False
        self._whole = [False] * len(self._kinds)
        x = self._unknown()
        fractional = (z3.And(z3.Not(n.special), z3.Not(z3.IsInt(n.value))) for n in x)
        self._whole = [_check(self._member(x), part)[0] == z3.unsat for part in fractional]

    def __getattr__(self, name: str) -> Any:
        """The properties that the semiring declares."""
        return getattr(self._semiring, name)

    @property
    def scope(self) -> str:
        """What a proof ranges over."""
        infinite = any(abs(x) == math.inf for column in self._columns for x in column)
        return f"the exact {'integers' if all(self._whole) else 'reals'}" + (
            ", with the infinities" * infinite
        )

    def refute(self, sides: Callable[..., Any], count: int) -> list[Any] | None:
        """Weights at which a pair of sides differ or raise; None if there are none.

        `sides` takes `count` weights. It may ask one question by `is_zero` or `equal`, and is then
        run for each answer. It may return None. Check a result in Python, which may not agree.
        """
        unknowns, cases = [self._unknown() for _ in range(count)], []
        for answer in (True, False):
            self._given, self._faults, self._answer, self._asked = [], [], answer, False
            if (pair := sides(*unknowns)) is not None:
                self._faults.append(z3.Not(self._holds("equal", *pair)))
            cases.append(z3.And(*self._given, z3.Or(*self._faults, False)))
            if not self._asked:
                break
        answer, solver = _check(*map(self._member, unknowns), z3.Or(cases))
        if answer == z3.unknown:
            raise UndecidedError(f"the solver found no answer within its {MAX_SECONDS} seconds")
        return None if answer == z3.unsat else [self._value(solver.model(), x) for x in unknowns]

    def assume(self, x: Weight, y: Weight) -> None:
        """Leave out the values of the unknowns at which two weights differ."""
        self._given.append(self._holds("equal", x, y))

    def star(self, x: Weight) -> Weight:
        """x*. The values of the unknowns at which it does not exist are left out."""
        weight, refused, failed = self._apply("star", x)
        self._given.append(z3.Or(z3.Not(refused), failed))
        self._faults.append(failed)
        return weight

    def coerce(self, x: Weight) -> Weight:
        """x, which is at fault if it is not a weight."""
        self._faults.append(z3.Not(self._member(list(map(numbers.plainly_whole, x)))))
        return x

    def _operation(self, name: str, *weights: Weight) -> Weight:
        weight, refused, failed = self._apply(name, *weights)
        self._faults += refused, failed
        return weight

    def _of_list(self, name: str, weights: list[Weight]) -> Weight:
        return self._operation(name, *weights)

    def _question(self, name: str, *weights: Weight) -> bool:
        self._given.append(self._holds(name, *weights) == self._answer)
        self._asked = True
        return self._answer

    plus, times = partialmethod(_operation, "plus"), partialmethod(_operation, "times")
    negate, divide = partialmethod(_operation, "negate"), partialmethod(_operation, "divide")
    sum, product = partialmethod(_of_list, "sum"), partialmethod(_of_list, "product")
    is_zero, equal = partialmethod(_question, "is_zero"), partialmethod(_question, "equal")

    def _holds(self, name: str, *weights: Weight) -> Any:
        (result,), refused, failed = self._apply(name, *weights)
        return z3.And(result.value == 1, z3.Not(refused), z3.Not(failed))

    def _apply(self, name: str, *weights: Weight) -> Outcome:
        key, test = (name, len(weights)), name in ("is_zero", "equal", "coerce", "where")
        if key not in self._formulas:
            setting = self._shape, self._kinds, self._inside
            try:
                self._formulas[key] = Formula(self._function(name), key[1], *setting, test=test)
            except NotCompilable as error:
                raise UndecidedError(f"the solver cannot read {name}: {error}") from None
        return self._formulas[key](*weights)

    def _function(self, name: str) -> Any:
        if name == "coerce":
            return lambda x: is_weight(self._semiring, x, self._inside)
        function = self._inside(self._where if name == "where" else getattr(self._semiring, name))
        return (lambda *weights: function(weights)) if name in ("sum", "product") else function

    def _unknown(self) -> Weight:
        values = (z3.ToReal(z3.FreshInt()) if whole else z3.FreshReal() for whole in self._whole)
        return [
            Number(value, *(z3.FreshBool() if x in column else z3.BoolVal(False) for x in _ENDS))
            for value, column in zip(values, self._columns, strict=True)
        ]

    def _member(self, x: Weight) -> Any:
        """Whether some numbers are a weight that an unknown can be. 0 and 1 always are."""
        conditions = [self._holds(name, x) for name in ("coerce", "where")[: 1 + bool(self._where)]]
        for number, column, kind in zip(x, self._columns, self._kinds, strict=True):
            absent = (
                flag for flag, end in zip(number[1:], _ENDS, strict=True) if end not in column
            )
            conditions += map(z3.Not, (number.nan, *absent))
            if kind is Kind.BOOL:
                conditions.append(z3.Or(number.value == 0, number.value == 1))
        neutral = (z3.And(*map(numbers.equal, x, weight)) for weight in (self.zero, self.one))
        return z3.Or(z3.And(conditions), *neutral)

    def _value(self, model: Any, x: Weight) -> Any:
        found = zip((numbers.in_model(model, number) for number in x), self._kinds, strict=True)
        parts = (bool(number) if kind is Kind.BOOL else number for number, kind in found)
        try:
            return self._semiring.coerce(self._shape.build(parts, lambda cls: cls))
        except FiwaError as error:
            raise UndecidedError(f"the solver's counterexample is none: {error}") from None


_ENDS = (math.inf, -math.inf)


def _check(*conditions: Any) -> tuple[Any, Any]:
    solver = z3.Solver()
    solver.set(timeout=int(1000 * MAX_SECONDS))
    solver.add(*conditions)
    return solver.check(), solver
