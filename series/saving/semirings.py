"""A semiring as a value that a file can hold: a tuple of a name and some arguments.

("tropical",), and likewise the others of `SHIPPED`    ("mod", 7)    ("powerset", frozenset)
("product", K, L, …)    ("expectation_of", K)    ("matrix", K, 2)    ("polynomial", K)
("own", its text), for one that fiwa cannot build
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

from fiwa_runtime.errors import FiwaError
from semiring.instances.basic import Powerset
from semiring.instances.constructions import ExpectationSemiring, MatrixSemiring, ProductSemiring
from semiring.instances.named import SHIPPED, shipped
from semiring.instances.numeric import IntegersMod
from semiring.protocol import Semiring, require_semiring
from semiring.text.literals import shorten
from series.polynomial_semiring import PolynomialSemiring

_BUILT: dict[str, tuple[type, Callable[[Any], tuple[Any, ...]]]] = {
    "mod": (IntegersMod, lambda k: (k.modulus,)),
    "powerset": (Powerset, lambda k: (k.one,)),
    "product": (ProductSemiring, lambda k: k.places),
    "expectation_of": (ExpectationSemiring, lambda k: (k.base,)),
    "matrix": (MatrixSemiring, lambda k: (k.base, k.size)),
    "polynomial": (PolynomialSemiring, lambda k: (k.base,)),
}
"""The semirings that take arguments: the class, and the arguments of an instance."""


class _Own(Exception):
    """A description names a semiring that fiwa cannot build."""


def described(semiring: Semiring[Any]) -> tuple[Any, ...]:
    """The value that stands for a semiring.

    >>> described(MatrixSemiring(IntegersMod(2), 3))
    ('matrix', ('mod', 2), 3)
    """
    for name, (kind, arguments) in _BUILT.items():
        if type(semiring) is kind:
            return name, *(
                described(x) if isinstance(x, Semiring) else x for x in arguments(semiring)
            )
    is_symbolic = type(semiring).__module__.startswith("semiring.symbolic")
    for name in SHIPPED:
        if (name == "symbolic") == is_symbolic and semiring == shipped(name):
            return (name,)
    return "own", str(semiring)


def semiring_of(description: Any, given: Semiring[Any] | None, name: str) -> Semiring[Any]:
    """The semiring of the file `name`. One that fiwa cannot build must be `given`."""
    if given is not None:
        require_semiring(given)
    try:
        semiring = _built(description)
    except _Own as own:
        if given is None:
            raise FiwaError(
                f"{name} has weights in {own}, which is your own semiring: pass it as semiring="
            ) from None
        if described(given) != description:
            message = f"{name} was saved with weights in {own}, and is loaded with those of {given}"
            warnings.warn(message, stacklevel=4)
        return given
    except (TypeError, FiwaError) as error:
        raise ValueError(f"its semiring cannot be read ({error})") from None
    if given is not None and given != semiring:
        raise FiwaError(
            f"{name} has weights in {shorten(str(semiring))}, not in {given}: load it without "
            "semiring=, and then map it"
        )
    return semiring


def _built(description: Any) -> Semiring[Any]:
    if not (isinstance(description, tuple) and description):
        raise TypeError("expected a name and some arguments")
    name, *arguments = description
    if name in SHIPPED and not arguments:
        return shipped(name)
    if name == "own":
        raise _Own(*arguments)
    if name not in _BUILT:
        raise TypeError(f"there is no {shorten(repr(name))}")
    semiring: Semiring[Any] = _BUILT[name][0](
        *(_built(x) if isinstance(x, tuple) else x for x in arguments)
    )
    return semiring
