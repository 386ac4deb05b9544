"""What a subclass may keep of its parent's shortcuts once it overrides the operations behind them.

`Counting.sum` calls Python's `sum` and not `plus`, so it is wrong for a subclass with another ⊕.
An override may also mean just what the parent's did, so nothing that still holds is taken away:

- `sum`, `product`, `is_zero` and `close` go back to their definitions;
- each result of `star`, `divide` and `negate` is checked by the equation that defines it;
- a declared property is kept unless the semiring's samples refute it.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from inspect import signature
from itertools import product
from typing import Any

from fiwa_runtime.errors import FiwaError, PropertyError

_RESTS_ON = {
    **dict.fromkeys(("sum", "negate"), ("plus",)),
    **dict.fromkeys(("product", "divide", "commutative"), ("times",)),
    **dict.fromkeys(("is_zero", "close"), ("equal",)),
    **dict.fromkeys(("idempotent", "zero_sum_free", "naturally_ordered"), ("plus",)),
    **dict.fromkeys(("star", "field"), ("plus", "times")),
}

_EQUATIONS: dict[str, Callable[..., tuple[Any, Any]]] = {
    "star": lambda k, z, x: (z, k.plus(k.one, k.times(x, z))),
    "divide": lambda k, z, x, y: (k.times(y, z), x),
    "negate": lambda k, z, x: (k.plus(x, z), k.zero),
}
"""The two sides that are equal if z is the right result for these arguments."""

_BREACHES: dict[str, Callable[..., bool]] = {
    "commutative": lambda k, x, y: not k._agree(k.times(x, y), k.times(y, x)),
    "idempotent": lambda k, x: not k._agree(k.plus(x, x), x),
    "zero_sum_free": lambda k, x, y: k.is_zero(k.plus(x, y)),
    "naturally_ordered": lambda k, x, y, z: (
        k.equal(k.plus(xy := k.plus(x, y), z), x) and not k._agree(xy, x)
    ),
    "field": lambda k, x, y: not (k.commutative and _inverts(k, x, y)),
}
"""Whether some weights, none of them 0, show that a property does not hold."""

_expanding: ContextVar[tuple[tuple[int, str], ...]] = ContextVar("expanding", default=())
"""The calls of `_by_definition` that are under way, each as a semiring's `id` and a method."""


def mend_shortcuts(cls: type, base: type, overridden: set[str]) -> None:
    """Replace each shortcut that a class inherits from above an operation that it rests on.

    `base` is `Semiring`, which has the default methods, and whose module imports this one.
    """
    for name, operations in _RESTS_ON.items():
        owner, default = _owner(cls, name), vars(base)[name]
        below = cls.__mro__[: cls.__mro__.index(owner)]
        if not any(_owner(cls, operation) in below for operation in overridden & {*operations}):
            continue
        inherited = vars(owner)[name]
        if isinstance(default, bool):
            setattr(cls, name, _Claim(name, inherited))
        elif inherited is default:
            continue
        elif name in _EQUATIONS:
            setattr(cls, name, _method(_checked, default, inherited))
        elif _mention(cls, operations[0], name):
            setattr(cls, name, _method(_by_definition, default, inherited))
        else:
            setattr(cls, name, default)


def keeps_operations(semiring: Any) -> bool:
    """Whether ⊕ and ⊗ agree, on the samples, with those of the nearest class that fiwa ships."""
    verdicts = vars(semiring).setdefault("_verdicts", {})
    if "operations" not in verdicts:
        parent = next(x for x in type(semiring).__mro__ if x.__module__.startswith("semiring."))
        verdicts["operations"] = all(
            _agrees(semiring, name, parent, *pair)
            for name in ("plus", "times")
            if _owner(type(semiring), name) not in parent.__mro__
            for pair in product(semiring.samples(), repeat=2)
        )
    return bool(verdicts["operations"])


def _agrees(semiring: Any, name: str, parent: type, x: Any, y: Any) -> bool:
    """Where the parent leaves an operation to its subclasses, any will do."""
    inherited = vars(_owner(parent, name))[name]
    if getattr(inherited, "__isabstractmethod__", False):
        return True
    with suppress(ArithmeticError, TypeError, ValueError):
        theirs = _bound(inherited, semiring, type(semiring))(x, y)
        return bool(semiring._agree(getattr(semiring, name)(x, y), theirs))
    return True


class _Claim:
    """An inherited property. It is tried on the samples when it is first read."""

    def __init__(self, name: str, inherited: Any) -> None:
        self._name, self._inherited = name, inherited

    def __set__(self, semiring: Any, value: bool) -> None:
        """A parent's `__init__` may declare the property, as that of a product does."""
        vars(semiring)[self._name] = value

    def __get__(self, semiring: Any, cls: type) -> Any:
        if semiring is None:
            return _bound(self._inherited, None, cls)
        name, state = self._name, vars(semiring)
        claimed = state[name] if name in state else _bound(self._inherited, semiring, cls)
        if not claimed or "_frozen" not in state:
            return claimed
        verdicts = state.setdefault("_verdicts", {})
        if name not in verdicts:
            verdicts[name] = not _refutes(semiring, name)
        return verdicts[name]


def _method(run: Callable[..., Any], default: Any, inherited: Any) -> Callable[..., Any]:
    """A method that leaves it to `run` to choose between the default and the inherited one."""

    def method(self: Any, *arguments: Any, **named: Any) -> Any:
        if named:
            arguments = signature(default).bind(self, *arguments, **named).args[1:]
        return run(default, inherited, self, *arguments)

    return method


def _checked(default: Any, inherited: Any, semiring: Any, *weights: Any) -> Any:
    """The parent's result if it solves its equation, or else that of the default method."""
    name, result = default.__name__, _bound(inherited, semiring, type(semiring))(*weights)
    if semiring._agree(*_EQUATIONS[name](semiring, result, *weights)):
        return result
    try:
        return default(semiring, *weights)
    except FiwaError:
        operations = " or ".join(_RESTS_ON[name])
        raise PropertyError(
            f"{semiring} overrides {operations}, and the {name} that it inherits is wrong for "
            f"that: define {name} as well"
        ) from None


def _by_definition(default: Any, inherited: Any, semiring: Any, *arguments: Any) -> Any:
    """The default method, where the operation may itself call the shortcut.

    Some `plus` is written as `self.sum((x, y))`. That inner call gets the inherited `sum`, or the
    two would call each other for ever.
    """
    call, under_way = (id(semiring), default.__name__), _expanding.get()
    if call in under_way:
        return _bound(inherited, semiring, type(semiring))(*arguments)
    if default.__name__ in (
        "sum",
        "product",
    ):  # The code that yields the weights makes no inner call.
        arguments = (list(*arguments),)
    token = _expanding.set((*under_way, call))
    try:
        return default(semiring, *arguments)
    finally:
        _expanding.reset(token)


def _refutes(semiring: Any, name: str) -> bool:
    """Whether the samples breach a property. Those on which an operation fails prove nothing."""
    breach, failures = _BREACHES[name], suppress(ArithmeticError, TypeError, ValueError)
    weights = []
    with failures:
        weights = [x for x in semiring.samples() if not semiring.is_zero(x)]
    for values in product(weights, repeat=breach.__code__.co_argcount - 1):
        with failures:
            if breach(semiring, *values):
                return True
    return False


def _inverts(semiring: Any, x: Any, y: Any) -> bool:
    """Whether -x and x / y can be had."""
    try:
        semiring.negate(x), semiring.divide(x, y)
    except PropertyError:
        return False
    return True


def _owner(cls: type, name: str) -> type:
    return next(parent for parent in cls.__mro__ if name in vars(parent))


def _mention(cls: type, operation: str, name: str) -> bool:
    """Whether the code of any version of an operation, in a class or above it, has this name."""
    versions: Iterable[Any] = (vars(parent).get(operation) for parent in cls.__mro__)
    return any(name in x.__code__.co_names for x in versions if hasattr(x, "__code__"))


def _bound(attribute: Any, semiring: Any, cls: type) -> Any:
    """What an attribute of a class is when it is read from an instance."""
    return attribute.__get__(semiring, cls) if hasattr(attribute, "__get__") else attribute
