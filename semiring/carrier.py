"""Which values are the weights of a semiring, in the two forms that a proof can use.

The weights are what `coerce` accepts. The shipped semirings import this module's users, so they
are known here by the name of the class that defines their `coerce`. A subclass that overrides
`coerce` is then no longer taken for its parent.
"""

import math
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations, islice, product
from operator import and_
from typing import Any

from semiring.protocol import Semiring
from semiring.text.literals import write_literal


def all_weights(semiring: Semiring[Any], limit: int) -> list[Any] | None:
    """Every weight, if there are known to be at most `limit`. A user's `__iter__` lists them.

    Samples that are closed under ⊕ and ⊗ do not count: 0 and ∞ are closed in the tropical semiring.

    >>> from semiring.instances.basic import TROPICAL, Powerset
    >>> len(all_weights(Powerset("abc"), 100)), all_weights(TROPICAL, 100)
    (8, None)
    """
    k: Any = semiring
    weights: Iterable[Any]
    match "listed" if isinstance(k, Iterable) else _family(k):
        case "listed":
            weights = map(k.coerce, k)
        case "Boolean":
            weights = (False, True)
        case "IntegersMod":
            weights = range(k.modulus)
        case "Powerset":
            elements, sizes = sorted(k.one, key=write_literal), range(len(k.one) + 1)
            weights = (frozenset(part) for n in sizes for part in combinations(elements, n))
        case "_Tuples":
            places = [all_weights(place, limit) or [] for place in k.places]
            weights = product(*places) if math.prod(map(len, places)) <= limit else ()
        case _:
            return None
    listed = list(islice(weights, limit + 1))
    return listed if 0 < len(listed) <= limit else None


def is_weight(semiring: Semiring[Any], x: Any, inside: Callable[[Any], Any]) -> Any:
    """Whether a number or a tuple of numbers is a weight, by arithmetic that can be traced.

    The shipped `coerce` methods look at types, which a traced number lacks. A user's is traced, as
    the function that `inside` gives for it.
    """
    k: Any = semiring
    match _family(k):
        case "Boolean":
            return True
        case "Whole":
            return (x % 1 == 0) & ((x >= 0) | k.has_negation)
        case "IntegersMod":
            return (x % 1 == 0) & (x >= 0) & (x < k.modulus)
        case "Rational" | "Real":
            return abs(x) < math.inf
        case "Interval" | "Log" if abs(k.zero) == math.inf:
            return (abs(x) < math.inf) | (x == k.zero)
        case "Interval":
            return (x >= k.zero) & (x <= k.one)
        case "_Tuples":
            pairs = zip(k.places, x, strict=True)
            return reduce(and_, (is_weight(place, entry, inside) for place, entry in pairs))
    return inside(k.coerce)(x) == x


def accepts_anything(semiring: Semiring[Any]) -> bool:
    """Whether a semiring, or one that it is made of, leaves open which values are its weights."""
    if _family(semiring) == "_Tuples":
        return any(map(accepts_anything, vars(semiring)["places"]))
    return type(semiring).coerce is Semiring.coerce


def _family(semiring: Semiring[Any]) -> str:
    """The shipped class whose `coerce` this semiring has, if any."""
    coerce = type(semiring).coerce
    shipped = coerce.__module__.startswith("semiring.instances.")
    return coerce.__qualname__.partition(".")[0] if shipped else ""
