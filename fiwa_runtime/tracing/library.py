"""The functions written in C that traced code may call, each with what is called in its place."""

import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from fiwa_runtime.tracing.graph import MAX_NODES, Node
from fiwa_runtime.tracing.kinds import Kind, NotCompilable
from fiwa_runtime.tracing.traced import (
    Number,
    Traced,
    as_nodes,
    choose,
    is_finite,
    kind_of,
    rounded,
    truth,
)

Function = Callable[..., Any]

_OPERATORS = (
    "abs add and_ call contains eq floordiv ge getitem gt invert itemgetter le lshift lt mod mul "
    "ne neg not_ or_ pos pow rshift sub truediv truth xor"
)
_GENERIC: tuple[Any, ...] = (
    *(abs, all, any, dict, divmod, enumerate, filter, len, list, map, next, pow),
    *(reversed, round, slice, sorted, tuple, zip, math.prod, Fraction),
    *(functools.partial, functools.reduce, itertools.chain, itertools.pairwise, itertools.starmap),
    *(ArithmeticError, AssertionError, OverflowError, ValueError, ZeroDivisionError),
    *(getattr(operator, name) for name in _OPERATORS.split()),
)
"""These are pure and know their arguments only by their operators, so they run as they are."""

_LIBM = ("exp", "expm1", "log", "log1p", "log2", "log10", "sqrt", "sin", "cos", "tan", "tanh")


def _double(x: Traced) -> Node:
    return as_nodes("double", x, exact=False)[0]


def _float(x: Number) -> Any:
    return Traced(_double(x), Kind.FLOAT) if type(x) is Traced else float(x)


def _libm(name: str, *numbers: Number) -> Traced:
    """A function as C and NumPy have it, where a NaN or an infinity is no error."""
    first, *rest = as_nodes("double", *numbers, exact=False)
    return Traced(first.intrinsic(name) if name == "sqrt" else first.call(name, *rest), Kind.FLOAT)


def _rough(name: str, *numbers: Number) -> Traced:
    """A function for which NumPy or `math` has an algorithm of its own, with other last bits."""
    result = _libm(name, *numbers)
    result.node.graph.note_rough(name)
    return result


def _math(name: str, x: Traced) -> Traced:
    """`math` raises where a finite number gives one that is not, or an infinity gives NaN."""
    result = _libm(name, x)
    before, after = _double(x), result.node
    undefined = before.compare("==", before) & after.compare("!=", after)
    before.graph.fault_if(undefined | is_finite(before) & ~is_finite(after))
    return result


def _log(x: Number, base: Number = None) -> Any:
    if base is None:
        return _math("log", x) if type(x) is Traced else math.log(x)
    return _log(x) / _log(base)


def _logaddexp(x: Number, y: Number) -> Any:
    x, y = _float(x), _float(y)
    larger = choose(x > y, x, y) + _libm("log1p", _libm("exp", -abs(x - y)))
    return choose(x == y, x + math.log(2), larger)


def _numpy_extreme(beats: Function, x: Number, y: Number) -> Traced:
    """Unlike `min` and `max`, NumPy makes floats of both if one is, and passes a NaN on."""
    if not (kind_of(x).may_be_whole and kind_of(y).may_be_whole):
        x, y = _float(x), _float(y)
    return choose(beats(x, y) | (x != x), x, y)


def _numpy_rounded(name: str, x: Traced) -> Traced:
    """Whether an integer stays one depends on the version of NumPy, so allow for both."""
    return Traced(as_nodes("double", x)[0].intrinsic(name), x.kind | Kind.FLOAT)


def _numpy(operation: Function, *numbers: Number) -> Traced:
    if any(Kind.BOOL in kind_of(x) for x in numbers):
        raise NotCompilable("it passes a truth value to a function of NumPy")
    result = operation(*numbers)
    return Traced(result.node, result.kind | Kind.NUMPY)


def _on_numbers(original: Function, traced: Function) -> Function:
    """A function of numbers, which is itself unless one of them is traced."""

    def function(*arguments: Any) -> Any:
        if any(type(x) is Traced for x in arguments):
            return traced(*arguments)
        plain = all(isinstance(x, int | float | str | Fraction | np.generic) for x in arguments)
        if not plain and original is not bool:
            raise NotCompilable(f"it calls {original.__name__} on what is not a number")
        return original(*arguments)

    return function


def _extreme(original: Function, beats: Function) -> Function:
    """`min` or `max`. Among numbers it needs no second path."""

    def better(best: Any, x: Any) -> Any:
        wins = beats(x, best)
        if type(wins) is Traced and Traced in (type(x), type(best)):
            return choose(wins, x, best)
        return x if wins else best

    def function(*arguments: Any, **options: Any) -> Any:
        if options:
            return original(*arguments, **options)
        return reduce(better, arguments[0] if len(arguments) == 1 else arguments)

    return function


_COMPENSATED = Kind(0)
"""The kinds of term whose rounding errors `sum` makes up for: floats from 3.12, ints from 3.14."""
if sum([1.0, 1e17, -1e17]):
    _COMPENSATED = Kind.FLOAT | Kind.INT if sum([1.0, 10**17, -(10**17)]) else Kind.FLOAT


def _sum(terms: Iterable[Any], /, start: Any = 0) -> Any:
    """The builtin `sum`, which keeps its rounding errors apart, and adds them in at the end."""
    total, rest = start, list(terms)
    if not (_COMPENSATED and Traced in map(type, [start, *rest])):
        return sum(rest, start)
    # Up to the first term that may be a float, and with it, the builtin adds in the usual way.
    while rest and Kind.FLOAT not in kind_of(total):
        total += rest.pop(0)
    if len(rest) < 2:
        return sum(rest, total)
    # An infinite sum has no error to make up for, whatever its terms are.
    first, *kinds = (kind_of(x) & ~Kind.INFINITE for x in (total, *rest))
    is_known = first == Kind.FLOAT and all(kind in _COMPENSATED for kind in kinds)
    is_known &= Kind.BOOL not in kind_of(start)  # From such a start, the builtin keeps no error.
    error: Number = 0.0
    rounds: Number = False
    for term in rest:
        before, total = total, total + term
        added = _float(total) - _float(before)
        lost = (_float(before) - (_float(total) - added)) + (_float(term) - added)
        error, rounds = error + lost, rounds | (abs(lost) > 0)
    if is_known:
        return choose((abs(error) > 0) & (abs(error) < math.inf), total + error, total)
    # What the builtin does depends on types that only the run will tell, unless nothing is rounded.
    total.node.graph.fault_if(truth(rounds).node)
    return total


def _range(*arguments: int) -> range:
    if len(steps := range(*arguments)) > MAX_NODES:
        raise NotCompilable(f"it has a loop of more than {MAX_NODES:,} steps")
    return steps


def _getattr(holder: object, name: str) -> Any:
    if name.startswith("__"):
        raise NotCompilable(f"it reads {name}")
    return getattr(holder, name)


_SHARED: dict[str, Function] = {
    "fabs": lambda x: abs(_float(x)),
    "hypot": lambda x, y: _rough("hypot", x, y),
    "isfinite": lambda x: abs(_float(x)) < math.inf,
    "isinf": lambda x: abs(_float(x)) == math.inf,
    "isnan": lambda x: x != x,
}
_ROUNDINGS = ("floor", "ceil", "trunc")
_MATH: dict[str, Function] = {
    **_SHARED,
    **{name: partial(_math, name) for name in (*_LIBM, "atan", "erf", "erfc")},
    **{name: partial(rounded, name) for name in _ROUNDINGS},
    "log": _log,
    "pow": lambda x, y: _float(x) ** _float(y),
}
_NUMPY: dict[str, Function] = {
    **_SHARED,
    **{name: partial(_rough, name) for name in _LIBM},
    **{name: partial(_numpy_rounded, name) for name in (*_ROUNDINGS, "rint")},
    "abs": abs,
    "float64": _float,
    "logaddexp": _logaddexp,
    "maximum": partial(_numpy_extreme, operator.gt),
    "minimum": partial(_numpy_extreme, operator.lt),
    "square": lambda x: x * x,
}
_NUMERIC: dict[Function, Function] = {
    bool: truth,
    float: _float,
    int: lambda x: rounded("trunc", Traced(x.node, x.kind & ~Kind.NUMPY)),
    **{getattr(math, name): traced for name, traced in _MATH.items()},
    **{getattr(np, name): partial(_numpy, traced) for name, traced in _NUMPY.items()},
}

LIBRARY: dict[int, Function] = {
    **{id(function): function for function in _GENERIC},
    **{id(original): _on_numbers(original, traced) for original, traced in _NUMERIC.items()},
    id(min): _extreme(min, operator.lt),
    id(max): _extreme(max, operator.gt),
    id(sum): _sum,
    id(range): _range,
    id(getattr): _getattr,
}
"""By the `id` of the original, since not everything that a function names can be hashed."""
