"""The stand-in for a number, and Python's arithmetic in terms of the machine's.

Each operation gives Python's value or notes a fault, and none can trap, whatever its operands.
"""

from __future__ import annotations

import inspect
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, partialmethod, reduce
from typing import Any, NoReturn

import numpy as np

from fiwa_runtime.numbers import repeat
from fiwa_runtime.tracing.graph import Graph, Node
from fiwa_runtime.tracing.kinds import (
    EXACT,
    INT_MAX,
    INT_MIN,
    Kind,
    MachineType,
    NotCompilable,
    kind_of_number,
)

Number = Any
"""A `Traced` or a plain number. Of the operands of an operation, at least one is traced."""


def kind_of(*numbers: Number) -> Kind:
    """The kind of a value that is one of these."""
    return reduce(
        operator.or_, (x.kind if type(x) is Traced else kind_of_number(x) for x in numbers)
    )


def as_node(graph: Graph, x: Number, to: MachineType, *, exact: bool = True) -> Node:
    """A number in a type at least as wide as its own. Unless `exact`, an integer may be rounded."""
    if type(x) is not Traced:
        if kind_of(x).may_be_whole and to == "double" and exact and abs(int(x)) > EXACT:
            raise NotCompilable("it mixes floats with an integer too large to be one")
        return graph.number(x, to)
    if x.node.type == to:
        return x.node
    if x.node.type == "i1":
        return x.node.apply("zext" if to == "i64" else "uitofp", to=to)
    if exact:
        graph.fault_if((x.node < -EXACT) | (x.node > EXACT))
    return x.node.apply("sitofp", to=to)


def as_nodes(to: MachineType, *numbers: Number, exact: bool = True) -> list[Node]:
    """The operands of an operation, in one type."""
    graph = next(x.node.graph for x in numbers if type(x) is Traced)
    return [as_node(graph, x, to, exact=exact) for x in numbers]


def is_finite(x: Node) -> Node:
    """Whether a double is neither infinite nor NaN."""
    return x.intrinsic("fabs") < math.inf


def truth(x: Traced) -> Traced:
    """bool(x)."""
    return Traced(x.node if x.node.type == "i1" else x.node.compare("!=", 0), Kind.BOOL)


def choose(condition: Traced, yes: Number, no: Number) -> Traced:
    """`yes if condition else no`, without a second path."""
    kind = kind_of(yes, no)
    return Traced(condition.node.select(*as_nodes(kind.machine_type, yes, no)), kind)


def _operands(*numbers: Number) -> tuple[Kind, list[Node]]:
    """The kind of a sum or product of some numbers, and the numbers in its type."""
    kinds, kind = list(map(kind_of, numbers)), kind_of(*numbers)
    if Kind.NUMPY in kind and all(Kind.BOOL in k for k in kinds):
        raise NotCompilable("it does arithmetic on NumPy's truth values, which are not 0 and 1")
    whole = all(k.may_be_whole for k in kinds)
    kind &= ~(Kind.BOOL | Kind.INT)
    kind |= Kind.INT if whole else Kind(0)
    return kind, as_nodes(kind.machine_type, *numbers, exact=whole)


def _integers(*numbers: Number) -> tuple[Kind, list[Node]]:
    kind, nodes = _operands(*numbers)
    if kind.machine_type == "double":
        raise NotCompilable("it uses the bits of a number that may be a float or infinite")
    return kind, nodes


def _checked(result: Node, kind: Kind) -> Traced:
    """A double, which must not have been rounded if Python may have it as an integer."""
    if Kind.INT in kind or Kind.FLOAT not in kind:
        size = result.intrinsic("fabs")
        result.graph.fault_if(~(size < EXACT) & size.compare("!=", math.inf))
    return Traced(result, kind)


def _ring(name: str, x: Number, y: Number) -> Traced:
    kind, (a, b) = _operands(x, y)
    result = getattr(operator, name)(a, b)
    if a.type == "double":
        return _checked(result, kind)
    a.graph.fault_if(a.apply("overflows", b, to="i1", detail=name))
    return Traced(result, kind)


def _divide(x: Number, y: Number) -> Traced:
    a, b = as_nodes("double", x, y)
    a.graph.fault_if(b.compare("==", 0))
    return Traced(a / b, Kind.FLOAT | kind_of(x, y) & Kind.NUMPY)


def _divmod(x: Number, y: Number) -> tuple[Traced, Traced]:
    """The machine rounds a quotient towards 0, and Python downwards."""
    kind, (a, b) = _operands(x, y)
    zero, one = a.graph.constant(0, a.type), a.graph.constant(1, a.type)
    undefined = b.compare("==", 0)
    if a.type == "double":
        rest = a.call("fmod", b)
        quotient = (a - rest) / b
    else:
        undefined |= a.compare("==", INT_MIN) & b.compare("==", -1)
        b = undefined.select(one, b)
        quotient, rest = a.apply("sdiv", b), a.apply("srem", b)
    a.graph.fault_if(undefined)
    too_high = rest.compare("!=", 0) & ((rest < 0) ^ (b < 0))
    quotient, rest = too_high.select(quotient - one, quotient), too_high.select(rest + b, rest)
    if a.type == "double":
        # As in CPython: the quotient is made whole again, and each 0 is given its sign.
        floor = quotient.intrinsic("floor")
        nearest = (quotient - floor > 0.5).select(floor + one, floor)
        quotient = quotient.compare("!=", 0).select(nearest, zero.intrinsic("copysign", a / b))
        rest = rest.compare("!=", 0).select(rest, zero.intrinsic("copysign", b))
        kind |= Kind.FLOAT
    return Traced(quotient, kind), Traced(rest, kind)


def _power(x: Number, y: Number) -> Traced:
    if type(y) is int and y > 0 and x.node.type != "double":
        return repeat(operator.mul, +x, y, None)  # type: ignore[return-value]
    kind, whole = kind_of(x, y), kind_of(x).may_be_whole and kind_of(y).may_be_whole
    if whole and Kind.NUMPY in kind:
        raise NotCompilable("it raises NumPy's integers to a power")
    a, b = as_nodes("double", x, y, exact=whole)
    result = a.call("pow", b)
    a.graph.fault_if(is_finite(a) & is_finite(b) & ~is_finite(result))
    return _checked(result, Kind.FLOAT | kind & Kind.NUMPY | (Kind.INT if whole else Kind(0)))


def _bitwise(name: str, x: Number, y: Number) -> Traced:
    if (kind := kind_of(x, y)).machine_type == "i1":
        a, b = as_nodes("i1", x, y)
    else:
        _, (a, b) = _integers(x, y)
    return Traced(a.apply(name, b), kind)


def _shift(name: str, x: Number, y: Number) -> Traced:
    kind, (a, b) = _integers(x, y)
    places = b.intrinsic("umin", 63)
    result = a.apply(name, places)
    a.graph.fault_if(b < 0)
    if name == "shl":
        lost = result.apply("ashr", places).compare("!=", a)
        a.graph.fault_if(lost | (b > 63) & a.compare("!=", 0))
    return Traced(result, kind)


def _compare(x: Traced, y: Number, sign: str) -> Traced:
    if type(y) is Traced:
        kind = kind_of(x, y)
        a, b = as_nodes((kind | Kind.INT).machine_type, x, y)
        if a.type == "double":
            a.graph.fault_if_near(a, b)
        return Traced(a.compare(sign, b), Kind.BOOL | kind & Kind.NUMPY)
    if isinstance(y, np.signedinteger):
        y = np.int64(y)
    kind = x.kind | (Kind.INT | Kind.FLOAT if type(y) is Fraction else kind_of(y))
    threshold = y.item() if isinstance(y, np.generic) else y
    mixed = kind.may_be_whole and kind.machine_type == "double"
    if Kind.NUMPY in kind and mixed and EXACT <= abs(threshold) < math.inf:
        raise NotCompilable("it has NumPy compare a large integer with a float, which rounds")
    compare = _compare_double if x.node.type == "double" else _compare_integer
    return Traced(compare(sign, x, threshold), Kind.BOOL | kind & Kind.NUMPY)


def _compare_double(sign: str, x: Traced, threshold: Any) -> Node:
    """A threshold of any type is moved to the double that splits the doubles as it does."""
    nearest = float(threshold)
    if sign in (">=", "<") and nearest < threshold:
        nearest = math.nextafter(nearest, math.inf)
    elif sign in ("<=", ">") and nearest > threshold:
        nearest = math.nextafter(nearest, -math.inf)
    elif sign in ("==", "!=") and nearest != threshold:
        nearest = math.nan
    limit = x.node.graph.number(nearest, "double")
    limit.graph.fault_if_near(x.node, limit)
    return x.node.compare(sign, limit)


def _compare_integer(sign: str, x: Traced, threshold: Any) -> Node:
    """A threshold of any type becomes the range of the 64-bit integers that pass, perhaps empty."""
    low, high = 1, 0
    if threshold == threshold:
        threshold = min(max(threshold, INT_MIN - 1), INT_MAX + 1)
        floor, ceiling = math.floor(threshold), math.ceil(threshold)
        least = {">": floor + 1, "<": INT_MIN, "<=": INT_MIN}.get(sign, ceiling)
        most = {"<": ceiling - 1, ">": INT_MAX, ">=": INT_MAX}.get(sign, floor)
        if max(least, INT_MIN) <= min(most, INT_MAX):
            low, high = max(least, INT_MIN), min(most, INT_MAX)
    a, first, last = as_nodes("i64", x, low, high)
    within: Node = (a >= first) & (a <= last)
    return ~within if sign == "!=" else within


def rounded(name: str, x: Traced) -> Traced:
    """The int that one of LLVM's ways of rounding gives."""
    if Kind.NUMPY in x.kind and x.kind.may_be_whole:
        raise NotCompilable("it rounds one of NumPy's integers or truth values")
    if x.node.type != "double":
        return Traced(as_node(x.node.graph, x, "i64"), Kind.INT)
    whole = x.node.intrinsic(name)
    if x.node.costly:
        whole.graph.fault_if_near(x.node, x.node.intrinsic("rint"))
    fits = (whole >= INT_MIN) & (whole < -INT_MIN)
    whole.graph.fault_if(~fits)
    safe = fits.select(whole, whole.graph.constant(0, "double"))
    return Traced(safe.apply("fptosi", to="i64"), Kind.INT)


def _both_ways(operation: Callable[[Number, Number], Any]) -> tuple[Any, Any]:
    return (lambda x, y: operation(x, y)), (lambda y, x: operation(x, y))


def _refusal(use: str) -> Any:
    def refuse(*_: object) -> NoReturn:
        raise NotCompilable(f"it {use}")

    return refuse


class Traced:
    """A number that depends on the weights. Asking for its truth forks the path."""

    __slots__ = ("kind", "node")
    __array_ufunc__ = None
    """Makes NumPy's scalars leave their operators to this class."""

    def __init__(self, node: Node, kind: Kind) -> None:
        self.node, self.kind = node, kind

    def __bool__(self) -> bool:
        return self.node.graph.decide(truth(self).node)

    def __pos__(self) -> Traced:
        kind, (node,) = _operands(self)
        return Traced(node, kind)

    def __neg__(self) -> Traced:
        kind, (node,) = _operands(self)
        if node.type == "double":
            return Traced(node.apply("fneg"), kind)
        node.graph.fault_if(node.compare("==", INT_MIN))
        return Traced(node.apply("neg"), kind)

    def __abs__(self) -> Traced:
        kind, (node,) = _operands(self)
        if node.type == "double":
            return Traced(node.intrinsic("fabs"), kind)
        return Traced((node < 0).select((-self).node, node), kind)

    def __invert__(self) -> Traced:
        kind, (node,) = _integers(self)
        return Traced(~node, kind)

    def __pow__(self, exponent: Number) -> Traced:
        return _power(self, exponent)

    def __rpow__(self, base: Number) -> Traced:
        # A Fraction takes the stand-in for a float, and asks again with itself rounded.
        caller: Any = inspect.currentframe().f_back  # type: ignore[union-attr]
        if caller.f_globals.get("__name__") == Fraction.__module__:
            raise NotCompilable("it raises a Fraction to a power")
        return _power(base, self)

    def __round__(self, digits: int | None = None) -> Traced:
        if digits is not None:
            raise NotCompilable("it rounds to a number of digits")
        return rounded("rint", self)

    def bit_count(self) -> Traced:
        """As for an int."""
        _, (node,) = _integers(self)
        return Traced((node < 0).select(node.apply("neg"), node).intrinsic("ctpop"), Kind.INT)

    __add__, __radd__ = _both_ways(partial(_ring, "add"))
    __sub__, __rsub__ = _both_ways(partial(_ring, "sub"))
    __mul__, __rmul__ = _both_ways(partial(_ring, "mul"))
    __truediv__, __rtruediv__ = _both_ways(_divide)
    __divmod__, __rdivmod__ = _both_ways(_divmod)
    __floordiv__, __rfloordiv__ = _both_ways(lambda x, y: _divmod(x, y)[0])
    __mod__, __rmod__ = _both_ways(lambda x, y: _divmod(x, y)[1])
    __and__, __rand__ = _both_ways(partial(_bitwise, "and_"))
    __or__, __ror__ = _both_ways(partial(_bitwise, "or_"))
    __xor__, __rxor__ = _both_ways(partial(_bitwise, "xor"))
    __lshift__, __rlshift__ = _both_ways(partial(_shift, "shl"))
    __rshift__, __rrshift__ = _both_ways(partial(_shift, "ashr"))
    __lt__, __le__, __eq__, __ne__, __ge__, __gt__ = (  # type: ignore[assignment]
        partialmethod(_compare, sign=sign) for sign in ("<", "<=", "==", "!=", ">=", ">")
    )

    __hash__ = _refusal("looks a weight up in a set or a dict")
    __index__ = _refusal("uses a weight as an index or a count")
    __float__ = _refusal("passes a weight to a function that is not compiled")
    __repr__ = __format__ = _refusal("writes a weight as text")
