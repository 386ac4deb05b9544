"""A function of weights as a formula of z3, read from the graph that the tracer makes of it.

The tracer describes machine arithmetic. Here every number is traced as a double, so that no test
of an integer's range enters the graph, and each operation is then read as the exact one.
"""

import math
import struct
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple, NoReturn

from fiwa_runtime.errors import FiwaError
from fiwa_runtime.tracing.graph import Graph, Node, needed_by
from fiwa_runtime.tracing.kinds import EXACT, Kind, NotCompilable
from fiwa_runtime.tracing.layout import Shape
from fiwa_runtime.tracing.sandbox import Sandbox
from fiwa_runtime.tracing.traced import Traced, as_node, truth
from semiring.protocol import all_equal, show
from semiring.solver import numbers
from semiring.solver.numbers import Number, z3

Weight = Sequence[Number]
"""The numbers of a weight, in the order in which they are written."""

MAX_POWER = 64
"""The highest exponent that is written out as a product."""

_OPERATIONS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("add", "fadd"), numbers.add),
    **dict.fromkeys(("sub", "fsub"), lambda x, y: numbers.add(x, numbers.negate(y))),
    **dict.fromkeys(("mul", "fmul"), numbers.multiply),
    **dict.fromkeys(("neg", "fneg"), numbers.negate),
    **dict.fromkeys(("zext", "uitofp"), lambda bit: numbers.finite(z3.If(bit, z3.RealVal(1), 0))),
    "sitofp": lambda x: x,
    "fdiv": numbers.divide,
    "select": numbers.select,
    "fabs": numbers.absolute,
    "floor": numbers.floor,
    "copysign": numbers.with_sign,
    "fmod": numbers.remainder,
}
_LOGIC = {"and_": z3.And, "or_": z3.Or, "xor": z3.Xor, "not_": z3.Not}


class Outcome(NamedTuple):
    """What a function gives, when it raises a FiwaError instead, and when any other error."""

    numbers: Weight
    refused: Any
    failed: Any


class _Refusal(Exception):
    """Stands for any FiwaError in traced code, whose message could not be written."""


def _refuse(*_: object) -> NoReturn:
    raise _Refusal


class ExactSandbox(Sandbox):
    """Also lets traced code refuse a weight, compare tuples of weights, and make Fractions."""

    def counterpart(self, value: Any) -> Any:
        # A semiring shows a weight only in the message of an error.
        if value is show or (isinstance(value, type) and issubclass(value, FiwaError)):
            return _refuse
        if value is all_equal:
            return lambda pairs: all(k.equal(x, y) for k, x, y in pairs)
        if value is sum:  # The tracer's own `sum` makes up for rounding errors, and here are none.
            return sum
        if value is Fraction:
            return self._fraction
        if type(value) is Fraction and abs(value) < EXACT and Fraction(repr(float(value))) == value:
            return float(value)
        return super().counterpart(value)

    def _fraction(self, above: Any, below: Any = 1) -> Any:
        if Traced in (type(above), type(below)):
            return above / below
        return self.counterpart(Fraction(above) / Fraction(below))


class _ExactGraph(Graph):
    def fault_if(self, condition: Node) -> None:
        """Keep only the test for a division by 0. Exact numbers neither overflow nor round."""
        if condition.operation == "compare" and condition.detail == "==":
            super().fault_if(condition)


class Formula:
    """A function of some weights that gives a weight, or with `test` the number 0 or 1.

    The function must come from the sandbox, as `inside` gives it. `kinds` has each number's kind.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        arity: int,
        shape: Shape,
        kinds: list[Kind],
        inside: Callable[[Any], Any],
        *,
        test: bool = False,
    ) -> None:
        graph = _ExactGraph(None)
        inputs = (
            Traced(graph.node("input", kind.machine_type, detail=place), kind)
            for place, kind in enumerate(kinds * arity)
        )
        weights = [shape.build(inputs, inside) for _ in range(arity)]

        def run() -> list[Any]:
            try:
                result = function(*weights)
            except _Refusal:
                parts = [True, *[0] * (1 if test else len(kinds))]
            else:
                verdict = test and (truth(result) if type(result) is Traced else bool(result))
                parts = [False, *([verdict] if test else shape.flatten(result, inside))]
            return [as_node(graph, part, "double") for part in parts]

        results, fault = graph.merge(graph.explore(run))
        self._inputs = [
            Number(z3.FreshReal(), z3.FreshBool(), z3.FreshBool()) for _ in kinds * arity
        ]
        terms: dict[Node, Any] = {}
        for node in needed_by([*results, fault] if fault else results):
            if _constant(node) is None:
                terms[node] = self._term(node, terms)
        refused, *rest = (_exact(node, terms) for node in results)
        failed = terms[fault] if fault else z3.BoolVal(False)
        parts = (refused.value == 1, failed, *(part for number in rest for part in number))
        self._outputs = list(map(z3.simplify, parts))

    def __call__(self, *weights: Weight) -> Outcome:
        given = zip(self._inputs, (number for weight in weights for number in weight), strict=True)
        pairs = [pair for old, new in given for pair in zip(old, new, strict=True)]
        refused, failed, *parts = (z3.substitute(term, *pairs) for term in self._outputs)
        return Outcome(
            [Number(*parts[i : i + 3]) for i in range(0, len(parts), 3)], refused, failed
        )

    def _term(self, node: Node, terms: dict[Node, Any]) -> Any:
        name = node.detail if node.operation in ("intrinsic", "call") else node.operation
        if name == "input":
            number = self._inputs[node.detail]
            return number.value != 0 if node.type == "i1" else number
        operands = [_exact(x, terms) for x in node.operands]
        if name == "compare":
            return numbers.compare(node.detail, *operands)
        if name == "pow" and (exponent := _constant(node.operands[1])) in range(1, MAX_POWER + 1):
            return reduce(numbers.multiply, operands[:1] * int(exponent))
        if name in _LOGIC and node.type == "i1":
            return _LOGIC[name](*operands)
        if name not in _OPERATIONS:
            raise NotCompilable(f"it uses {name.strip('_')}, for which the solver has no formula")
        return _OPERATIONS[name](*operands)


def _constant(node: Node) -> Any:
    """The number that a node is, if it is written in the code."""
    if node.operation == "bitcast" and node.operands[0].operation == "constant":
        return struct.unpack("<d", struct.pack("<q", node.operands[0].detail))[0]
    return node.detail if node.operation == "constant" else None


def _exact(node: Node, terms: dict[Node, Any]) -> Any:
    """A node's term. The tracer rounds a number such as 1/3, so a long constant is not trusted."""
    number = _constant(node)
    if number is None:
        return terms[node]
    if not math.isinf(number) and not (abs(number) < EXACT and float(f"{number:.14g}") == number):
        raise NotCompilable(f"it uses the number {number}, which may have been rounded")
    return numbers.constant(number)
