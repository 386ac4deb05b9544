"""What a semiring is (Section 2 of the paper), and the properties it may declare."""

import inspect
import math
from abc import ABCMeta, abstractmethod
from collections.abc import Iterable, Sequence, Sized
from fractions import Fraction
from functools import reduce
from numbers import Real
from typing import Any, Generic, Literal, TypeVar

from fiwa_runtime.errors import FiwaError, PropertyError
from fiwa_runtime.numbers import repeat
from semiring.text.literals import read_literal, shorten, write_literal

K = TypeVar("K")
L = TypeVar("L")

Property = Literal[
    "commutative",
    "idempotent",
    "zero_sum_free",
    "field",
    "has_star",
    "has_division",
    "has_negation",
    "naturally_ordered",
    "exact",
]

TOLERANCE = 1e-9
"""The relative and absolute error that `Semiring.close` allows between floats."""

_NUMBERS = frozenset({int, float, Fraction})


class UndecidedError(FiwaError):
    """A question that was left open, such as whether two symbolic weights are equal."""


class _FrozenAfterInit(ABCMeta):
    """Lets `__init__` assign attributes in the usual way, and nothing after it."""

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        semiring = super().__call__(*args, **kwargs)
        vars(semiring)["_frozen"] = True
        return semiring

    @property
    def __signature__(cls) -> inspect.Signature:
        """That of `__init__`, which `__call__` above would otherwise hide from `help`."""
        initializer = inspect.getattr_static(cls, "__init__")
        if initializer is object.__init__:
            return inspect.Signature()
        return inspect.Signature(list(inspect.signature(initializer).parameters.values())[1:])


class Semiring(Generic[K], metaclass=_FrozenAfterInit):
    """A semiring (K, ⊕, ⊗, 0, 1) whose weights are plain Python values.

    A subclass gives `zero`, `one`, `plus` and `times`, and sets to True the properties that hold.
    Every other method has a default. Override `coerce` to check weights as they enter a polynomial
    or an automaton, since `plus` and `times` check nothing. An instance cannot be changed once its
    `__init__` returns, and two instances are equal if their attributes are.

    You can also subclass another semiring, such as `type(COUNTING)`. If you override `plus`,
    `times` or `equal`, what the parent built on its own version is not taken on trust:

    - `sum`, `product`, `is_zero` and `close` are computed from your operation.
    - Each result of `star`, `divide` and `negate` is checked by its equation. If one is wrong, a
      PropertyError asks you to define the method.
    - An inherited property, such as `idempotent`, is kept unless the `samples` refute it.

    >>> class Longest(Semiring):
    ...     zero, one = float("-inf"), 0
    ...     commutative = idempotent = True
    ...     def plus(self, x, y): return max(x, y)
    ...     def times(self, x, y): return x + y
    >>> Longest().sum([3, 5, 4])
    5
    """

    zero: K
    one: K

    commutative: bool = False
    """x ⊗ y = y ⊗ x."""
    idempotent: bool = False
    """x ⊕ x = x."""
    zero_sum_free: bool = False
    """x ⊕ y = 0 only when x = y = 0."""
    field: bool = False
    """Commutative, with `negate`, and `divide` by every weight but 0."""
    has_star: bool = False
    """`star` gives 1 ⊕ x ⊕ x² ⊕ … wherever that has a value."""
    has_division: bool = False
    """`divide(x, x ⊕ y)` has a value unless x ⊕ y = 0: a sum can be factored out of its terms."""
    has_negation: bool = False
    """`negate` has a value at every weight: the semiring is a ring."""
    naturally_ordered: bool = False
    """"x ≤ y when x ⊕ z = y for some z" is a partial order."""
    exact: bool = True
    """The operations do not round. Set it to False when the weights are floats."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if overridden := {x for x in ("plus", "times", "equal") if _is_overridden(cls, x)}:
            from semiring.inheritance import mend_shortcuts

            mend_shortcuts(cls, Semiring, overridden)

    @abstractmethod
    def plus(self, x: K, y: K) -> K:
        """x ⊕ y."""

    @abstractmethod
    def times(self, x: K, y: K) -> K:
        """x ⊗ y."""

    def sum(self, weights: Iterable[K]) -> K:
        """The ⊕ of all the weights; 0 for none."""
        return reduce(self.plus, weights, self.zero)

    def product(self, weights: Iterable[K]) -> K:
        """The ⊗ of all the weights, from left to right; 1 for none."""
        return reduce(self.times, weights, self.one)

    def star(self, x: K) -> K:
        """1 ⊕ x ⊕ x² ⊕ …, or a FiwaError where that diverges.

        The default knows the case that holds in every semiring: if 1 ⊕ x = 1, the sum is 1.
        """
        if self.equal(self.plus(self.one, x), self.one):
            return self.one
        self.require("has_star", f"the star of {show(self, x)} is an infinite sum, which")
        raise FiwaError(f"the star of {show(self, x)} diverges in {self}")

    def divide(self, x: K, y: K) -> K:
        """A weight z with y ⊗ z = x, or a FiwaError if there is none or y is 0.

        The default tries 1 and x, which is all that a lattice needs.
        """
        if not self.is_zero(y):
            for z in (self.one, x):
                if self.equal(self.times(y, z), x):
                    return z
            self.require("has_division", f"dividing {show(self, x)} by {show(self, y)}")
        raise FiwaError(f"{show(self, x)} cannot be divided by {show(self, y)} in {self}")

    def negate(self, x: K) -> K:
        """The weight y with x ⊕ y = 0, or a PropertyError in a semiring that is not a ring."""
        if self.is_zero(x):
            return x
        self.require("has_negation", f"negating {show(self, x)}")
        raise PropertyError(f"{self} declares has_negation=True but does not define negate")

    def equal(self, x: K, y: K) -> bool:
        """Whether two weights are the same element, exactly; UndecidedError if that is unknown."""
        return x == y

    def is_zero(self, x: K) -> bool:
        """Whether a weight is known to be 0. Unlike `equal`, this always answers."""
        return self.equal(x, self.zero)

    def close(self, x: K, y: K) -> bool:
        """`equal`, but forgiving rounding errors when the semiring is not exact."""
        return self.equal(x, y) or (not self.exact and _close(x, y))

    def coerce(self, value: Any) -> K:
        """The weight that a Python value stands for, or a FiwaError if it is not one.

        `value in semiring` asks the same question. The default accepts anything.
        """
        return value  # type: ignore[no-any-return]

    def parse(self, text: str) -> K:
        """The weight that `format` wrote. The default reads numbers, strings, tuples and sets."""
        return self.coerce(read_literal(text))

    def format(self, weight: K) -> str:
        """A weight as text."""
        return write_literal(weight)

    def samples(self) -> Sequence[K]:
        """A few varied weights on which to check laws. The default is 0, 1, 1 ⊕ 1 and 1 ⊕ 1 ⊕ 1."""
        return [self.sum([self.one] * count) for count in range(4)]

    def require(self, needed: Property, operation: str) -> None:
        """Refuse an operation, naming the property, unless this semiring declares it."""
        if not getattr(self, needed):
            raise PropertyError(f"{operation} needs a semiring with {needed}=True; {self} is not")

    def _cost(self, x: K, y: K) -> int:
        return _words(x) * _words(y) // 16

    def _agree(self, x: K, y: K) -> bool:
        """`close`, whatever `exact` says: a subclass may round where its parent did not."""
        return self.equal(x, y) or _close(x, y)

    def _refuse(self, value: object, wanted: str) -> FiwaError:
        shown = shorten(write_literal(value))
        return FiwaError(f"{shown} is not a weight of {self}, whose weights are {wanted}")

    def __contains__(self, value: object) -> bool:
        try:
            self.coerce(value)
        except FiwaError:
            return False
        return True

    def __setattr__(self, name: str, value: object) -> None:
        if "_frozen" in vars(self):
            raise AttributeError(f"a semiring is immutable: set {name} in its class or __init__")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a semiring is immutable: {name} cannot be deleted")

    def __eq__(self, other: object) -> bool:
        if self is other or type(self) is not type(other):
            return self is other
        cache = {"_verdicts": None}  # `inheritance` notes there which properties it has tried.
        return vars(self) | cache == vars(other) | cache

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return type(self).__name__


def show(semiring: Semiring[K], weight: K) -> str:
    """A weight as text, cut to the width of a message."""
    return shorten(semiring.format(weight))


def cost(semiring: Semiring[K], x: K, y: K) -> int:
    """Roughly the extra steps of a `Meter` that combining two weights takes."""
    return semiring._cost(x, y)


def computes_as(semiring: Semiring[Any], kind: Any) -> bool:
    """`isinstance`, for an algorithm that relies on the ⊕ and ⊗ of one of fiwa's own classes.

    A subclass that overrides those passes only if they give what its parent's do on the samples.
    """
    if not isinstance(semiring, kind):
        return False
    if type(semiring).__module__.startswith("semiring."):
        return True
    from semiring.inheritance import keeps_operations

    return keeps_operations(semiring)


def sums_at_once(semiring: Semiring[Any]) -> bool:
    """Whether to gather many weights and call `sum`, where each `plus` would copy the total."""
    return type(semiring.one) not in _NUMBERS and type(semiring).sum is not Semiring.sum


def require_semiring(value: object) -> None:
    """Refuse anything but an instance of a semiring that has its 0 and its 1."""
    if isinstance(value, type) and issubclass(value, Semiring):
        raise FiwaError(f"{value.__name__} is a class: pass an instance, {value.__name__}(…)")
    if not isinstance(value, Semiring):
        raise FiwaError(f"expected a semiring, such as COUNTING, not {shorten(repr(value))}")
    if not (hasattr(value, "zero") and hasattr(value, "one")):
        raise FiwaError(f"the semiring {value} must set both `zero` and `one`")


def mixed_semirings(left: Semiring[Any], right: Semiring[Any]) -> FiwaError:
    """The error for operands that lie in different semirings."""
    return FiwaError(f"the operands are over different semirings, {left} and {right}: map one")


def all_equal(pairs: Iterable[tuple[Semiring[Any], Any, Any]]) -> bool:
    """Whether x = y in each (semiring, x, y). A known difference outweighs an undecided pair."""
    undecided = None
    for semiring, x, y in pairs:
        try:
            if not semiring.equal(x, y):
                return False
        except UndecidedError as error:
            undecided = error
    if undecided:
        raise undecided
    return True


def multiple(count: int, semiring: Semiring[K]) -> K:
    """1 ⊕ … ⊕ 1: the one homomorphism from ℕ."""
    return repeat(semiring.plus, semiring.one, count, semiring.zero)


def _is_overridden(cls: type, operation: str) -> bool:
    """Whether a class replaces an operation that one of its parent semirings has."""
    return any(
        issubclass(parent, Semiring)
        and parent is not Semiring
        and operation not in parent.__abstractmethods__
        and getattr(parent, operation) is not getattr(cls, operation)
        for parent in cls.__mro__[1:]
    )


def _words(x: object) -> int:
    """About how many machine words a plain value fills."""
    if isinstance(x, int):
        return 1 + x.bit_length() // 64
    if isinstance(x, Fraction):
        return 4 + _words(x.numerator) + _words(x.denominator)
    return 1 + len(x) // 64 if isinstance(x, Sized) else 1


def _close(x: object, y: object) -> bool:
    if isinstance(x, tuple) and isinstance(y, tuple):
        return len(x) == len(y) and all(map(_close, x, y))
    if isinstance(x, Real) and isinstance(y, Real):
        return math.isclose(x, y, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return x == y
