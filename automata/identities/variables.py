"""An identity whose letters are variables: in which semirings it holds for all their values.

Without a star, it holds throughout a class just if it holds in the class's free semiring. With
stars, that is so for Kleene algebras, whose free one is the regular languages (Kozen 1994).
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain
from string import ascii_lowercase
from typing import Any, NamedTuple

from automata.identities.commuting import BY_ORDER, rational_difference, rearranged
from automata.identities.free import BooleanPolynomials, FreeLattice
from automata.identities.identity import Verdict
from automata.identities.letters import OnLetters, from_naturals
from automata.identities.values import MAX_STEPS, NOWHERE, Sides, at, small_choices
from fiwa_runtime.errors import FiwaError, LimitError
from semiring.carrier import accepts_anything
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL, Powerset
from semiring.instances.constructions import ExpectationSemiring, MatrixSemiring, ProductSemiring
from semiring.instances.numeric import FUZZY, LOG, RATIONAL
from semiring.instances.provenance import PROVENANCE
from semiring.metered import Meter
from semiring.protocol import Semiring
from series.expression import Expression, root_of
from series.polynomial import Polynomial
from series.polynomial_semiring import PolynomialSemiring
from series.rational.nodes import has_pair

MAX_SUBSTITUTIONS = 24
"""How many choices of small polynomials are tried in a semiring of series."""


class Class(NamedTuple):
    """A class of semirings: what one is called, the classes that hold it, and some members."""

    member: str
    wider: tuple[str, ...]
    examples: tuple[Semiring[Any], ...]


_RELATIONS = MatrixSemiring(BOOLEAN, 2)
_SERIES, _LANGUAGES = PolynomialSemiring(COUNTING), PolynomialSemiring(BOOLEAN)

CLASSES = {
    "all": Class("semiring", (), (COUNTING, RATIONAL, _RELATIONS, _SERIES)),
    "commutative": Class("commutative semiring", ("all",), (COUNTING, RATIONAL, TROPICAL)),
    "idempotent": Class("idempotent semiring", ("all",), (TROPICAL, _RELATIONS, _LANGUAGES)),
    "commutative idempotent": Class(
        "commutative idempotent semiring", ("all", "commutative", "idempotent"), (TROPICAL,)
    ),
    "kleene": Class("Kleene algebra", ("all", "idempotent"), (BOOLEAN, _RELATIONS, _LANGUAGES)),
    "lattice": Class(
        "bounded distributive lattice",
        ("all", "commutative", "idempotent", "commutative idempotent", "kleene"),
        (BOOLEAN,),
    ),
}
"""By name, with each class before those within it."""


def classes_of(semiring: Semiring[Any]) -> list[str]:
    """The classes whose identities a semiring is known to obey, from what it declares."""
    commutative, idempotent = semiring.commutative or semiring.field, semiring.idempotent
    lattice = semiring in (BOOLEAN, BOTTLENECK, FUZZY) or type(semiring) is Powerset
    both, kleene = commutative and idempotent, idempotent and _has_plain_star(semiring)
    known = (True, commutative, idempotent, both, kleene, lattice)
    return [name for name, holds in zip(CLASSES, known, strict=True) if holds]


def _has_plain_star(semiring: Any) -> bool:
    """Whether a star is a finite sum of powers, if it exists and ⊕ is idempotent.

    Such a semiring lies in a Kleene algebra, that of its ideals, where those stars are the same.
    """
    if type(semiring) in (ProductSemiring, MatrixSemiring, ExpectationSemiring):
        return all(map(_has_plain_star, semiring.places))
    if type(semiring) is PolynomialSemiring:
        return _has_plain_star(semiring.base)
    return type(semiring).star is Semiring.star


class OnVariables:
    """The verdicts on two expressions over COUNTING whose letters stand for any weights."""

    def __init__(self, left: Expression[int], right: Expression[int], max_states: int) -> None:
        self._left, self._right, self._max_states = left, right, max_states
        self._roots = root_of(left), root_of(right)
        self._sides, self._paired = Sides(*self._roots), any(map(has_pair, self._roots))
        self._count = len(self._sides.variables)
        self._free = cache(self._in_free_semiring)
        self._searched, self._substituted = cache(self._search), cache(self._substitute)

    def in_class(self, name: str) -> Verdict:
        """A proof for the whole class, or a refutation in as plain a member as is found."""
        if (proof := self._proof((*CLASSES[name].wider, name))) is not None:
            return proof
        members = (
            k
            for k in CLASSES[name].examples
            if isinstance(k, PolynomialSemiring) or not self._paired
        )
        within = (other for other, known in CLASSES.items() if name in (other, *known.wider))
        for verdict in chain(map(self._searched, members), map(self._free, within)):
            if verdict.equal is False:
                return replace(verdict, reason=f"in {verdict.semiring}, {verdict.reason}")
        return self._free(name)

    def in_semiring(self, semiring: Semiring[Any]) -> Verdict:
        """By its classes, by small values, by all values, as a ring, or else by the solver."""
        if (proof := self._proof(classes_of(semiring))) is not None:
            return proof
        if self._paired and not isinstance(semiring, PolynomialSemiring):
            return _ONLY_SERIES
        found = self._searched(semiring)
        if found.equal is False or isinstance(semiring, PolynomialSemiring):
            return found
        if found.reason == NOWHERE:
            return found
        verdict = self._sides.exhausted(semiring)
        if verdict is None and self._is_ring_identity(semiring):
            verdict = Verdict(True, "with 1/(1 - x) for x*, they are the same rational function")
        if verdict is None:
            verdict = self._sides.solved(semiring)
        if verdict.equal is None:
            hint = "; a finite semiring can list its weights by __iter__" * accepts_anything(
                semiring
            )
            return Verdict(None, f"no small values refute it; {verdict.reason}{hint}")
        if verdict.equal and self._sides.has_star:
            return Verdict(True, f"wherever both sides exist, {verdict.reason}")
        return verdict

    def _proof(self, names: Sequence[str]) -> Verdict | None:
        return next((verdict for verdict in map(self._free, names) if verdict.equal), None)

    def _in_free_semiring(self, name: str) -> Verdict:
        if self._paired:
            return _ONLY_SERIES
        if name == "commutative" and rearranged(*self._roots):
            return Verdict(True, f"it holds in every commutative semiring: {BY_ORDER}")
        try:
            if name in ("all", "idempotent", "kleene"):
                verdict = self._on_series(COUNTING if name == "all" else BOOLEAN, self._generic)
                form = "polynomial over ℕ" if name == "all" else "set of words"
            elif name == "lattice":
                verdict, form = self._in_lattices(), "function of truth values"
            elif self._sides.has_star:
                return Verdict(None, "no small values refute it, and its stars rule out a proof")
            else:
                free = PROVENANCE if name == "commutative" else BooleanPolynomials()
                verdict = self._expanded(free, free.variable)
                form = "ordinary polynomial" if name == "commutative" else "set of monomials"
        except LimitError as error:
            return Verdict(None, str(error))
        if not verdict.equal:
            return verdict
        if self._sides.has_star and name in _SHORT_OF_PROOF:
            return Verdict(None, _SHORT_OF_PROOF[name])
        return Verdict(
            True, f"it holds in every {CLASSES[name].member}: both sides are the same {form}"
        )

    def _expanded(self, free: Semiring[Any], variable: Callable[[str], Any]) -> Verdict:
        values = list(map(variable, _names(self._count)))
        return self._sides.tried(free, [values], Meter(free, MAX_STEPS))

    def _in_lattices(self) -> Verdict:
        """The least term that only one side has gives truth values at which they differ."""
        free, bits = FreeLattice(), [1 << place for place in range(self._count)]
        x, y = self._sides.evaluate(free, [frozenset({b}) for b in bits], Meter(free, MAX_STEPS))
        if x == y:
            return Verdict(True, "")
        return self._sides.tried(BOOLEAN, [[bool(min(x ^ y) & bit) for bit in bits]])

    def _search(self, semiring: Semiring[Any]) -> Verdict:
        """A refutation, if small values give one. True is a proof only for series."""
        if isinstance(semiring, PolynomialSemiring):
            return self._among_series(semiring.base)
        first = [[semiring.one] * self._count]
        if truths := self._free("lattice").values:
            first.append([semiring.one if truth else semiring.zero for truth in truths.values()])
        return self._sides.searched(semiring, first)

    def _among_series(self, base: Semiring[Any]) -> Verdict:
        """Sums and products survive substitution, so for them distinct letters are all it takes."""
        verdict = self._on_series(base, self._generic)
        if verdict.equal is False or not (self._paired or self._sides.has_star):
            return verdict
        a, *rest = _names(self._count + 2)
        longer = _polynomial((a, rest[0])), *(_polynomial((b,)) for b in rest[1:])
        pool = [Polynomial.parse(text, COUNTING) for text in _SMALL_SERIES]
        for values in (longer[: self._count], *small_choices(pool, self._count, MAX_SUBSTITUTIONS)):
            if (found := self._on_series(base, tuple(values))).equal is False:
                return found
        if verdict.equal and not self._paired:
            return Verdict(None, "it holds for series with no constant term; others are left open")
        return Verdict(None, "no small series refute it, which proves nothing")

    @cached_property
    def _generic(self) -> tuple[Polynomial[int], ...]:
        return tuple(_polynomial((name,)) for name in _names(self._count))

    def _substitute(self, values: tuple[Polynomial[int], ...]) -> OnLetters:
        named = dict(zip(self._sides.variables, values, strict=True))
        sides = (side.substitute(named) for side in (self._left, self._right))
        return OnLetters(*sides, max_states=self._max_states)

    def _on_series(self, base: Semiring[Any], values: tuple[Polynomial[int], ...]) -> Verdict:
        """The verdict on the two series that some polynomials in place of the variables give."""
        verdict = self._substituted(values).in_semiring(base)
        if verdict.equal is not False:
            return verdict
        series, image = PolynomialSemiring(base), from_naturals(base)
        named = {x: k.map(image) for x, k in zip(self._sides.variables, values, strict=True)}
        reason = at(named, series) + verdict.reason
        return replace(verdict, reason=reason, values=named, semiring=series)

    def _is_ring_identity(self, semiring: Semiring[Any]) -> bool:
        """In a commutative ring, or a part of one, x* is the inverse of 1 − x where it exists."""
        ring = semiring.field or (semiring.commutative and semiring.has_negation)
        return (
            self._sides.has_star
            and (ring or semiring in (COUNTING, PROVENANCE, LOG))
            and self._same_function
        )

    @cached_property
    def _same_function(self) -> bool:
        with suppress(FiwaError):
            return not rational_difference(*self._roots)[0]
        return False


_SMALL_SERIES = ("a", "b", "ab", "1", "a + b", "2a", "0", "1 + a")
_ONLY_SERIES = Verdict(
    None,
    "only series have a Hadamard, shuffle or infiltration product, and only small ones are tried",
)
_SHORT_OF_PROOF = {
    "all": "it holds for series with no constant term, in any semiring; other stars are open",
    "idempotent": "it holds in every Kleene algebra; other stars are open",
}


def _names(count: int) -> list[str]:
    """Distinct letters for the values of the variables."""
    return [*ascii_lowercase, *(f"t{n}" for n in range(26, count))][:count]


def _polynomial(word: tuple[str, ...]) -> Polynomial[int]:
    return Polynomial({word: 1}, COUNTING)
