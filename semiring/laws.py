"""The axioms of a semiring and the meaning of each declared property: tested, or proved."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias

from fiwa_runtime.errors import FiwaError, MissingExtraError
from semiring.carrier import all_weights
from semiring.protocol import Semiring, UndecidedError, require_semiring, show
from semiring.text.literals import shorten

MAX_TRIED = 40
"""The most weights of a finite semiring whose laws are proved by trying every triple."""

Sides: TypeAlias = tuple[Any, Any] | None
"""The two sides of an equation, or None where the law's premise does not hold."""
Law: TypeAlias = tuple[str, Callable[..., Sides]]


@dataclass(frozen=True)
class Counterexample:
    """Weights x, y, z (as many as the law has) at which a law fails, and what went wrong."""

    law: str
    weights: tuple[Any, ...]
    reason: str

    def __str__(self) -> str:
        return f"{self.law} fails: {self.reason}"


def check_laws(
    semiring: Semiring[Any],
    *,
    samples: Iterable[Any] | None = None,
    prove: bool = False,
    where: Callable[[Any], object] | None = None,
) -> Counterexample | None:
    """The first law that fails, or None if all hold on every triple of the sample weights.

    The laws are the axioms and whatever the semiring declares. 0 and 1 join the samples, which
    are `semiring.samples()` by default. A counterexample is a proof; None is only evidence.

    With `prove`, None is a proof for all weights, and UndecidedError is raised if there is neither.
    A small finite semiring is tried in full. Numbers and tuples of them need fiwa[prove], and the
    proof is over the exact reals or integers, with the infinities of 0, 1 and `semiring.samples()`:
    it says nothing of rounding. `where` tells which values are weights, if `coerce` takes too many.

    The proof is over the integers if only they are weights, as with `where=lambda w: w % 1 == 0`.
    The solver's counterexamples are checked again in Python. That `parse` undoes `format` is only
    checked on the samples.

    >>> class Average(Semiring):
    ...     zero, one = 0, 1
    ...     def plus(self, x, y): return (x + y) / 2
    ...     def times(self, x, y): return x * y
    >>> print(check_laws(Average()))
    0 is neutral: 0 ⊕ x = x fails: at x = 1, 0.5 ≠ 1
    """
    require_semiring(semiring)
    if where is not None and not callable(where):
        raise FiwaError(f"where must be a function of a weight, not {shorten(repr(where))}")

    def admits(x: Any) -> bool:
        return where is None or _among(x, (semiring.zero, semiring.one)) or bool(where(x))

    def coerce(x: Any) -> Any:
        if not admits(x):
            raise FiwaError(f"`where` refuses {show(semiring, x)}")
        return semiring.coerce(x)

    laws = _laws(semiring, semiring, coerce)
    if _overrides(semiring, "parse"):  # No solver reads text, so this law is only ever sampled.
        laws.append(("parse(format(x)) = x", lambda x: (semiring.parse(semiring.format(x)), x)))
    everything = all_weights(semiring, MAX_TRIED) if prove else None
    if prove and samples is None:
        samples = semiring.samples()
    weights = list(filter(admits, sample_weights(semiring, everything or samples)))
    failure = first_failure(laws, weights, semiring, semiring)
    if failure or everything or not prove:
        return failure
    try:
        return _by_solver(semiring, where, dict(laws))
    except (MissingExtraError, UndecidedError) as error:
        message = f"the laws of {semiring} hold on its samples, but are not proved: {error}"
        raise UndecidedError(message) from None


def _by_solver(
    semiring: Semiring[Any],
    where: Callable[[Any], object] | None,
    in_python: dict[str, Callable[..., Sides]],
) -> Counterexample | None:
    """A law that is refuted outweighs one that is left open."""
    from semiring.solver.search import solving

    doubts = []
    with solving(semiring, where) as unknowns:
        for law, sides in _laws(unknowns, semiring, unknowns.coerce):
            try:
                values = unknowns.refute(sides, sides.__code__.co_argcount)
            except UndecidedError as error:
                doubts.append(f"for {law}, {error}")
                continue
            if values is not None:
                if failure := _failure(law, in_python[law], tuple(values), semiring, semiring):
                    return failure
                doubts.append(f"for {law}, Python does not bear out the solver's counterexample")
    if doubts:
        raise UndecidedError(doubts[0])
    return None


def sample_weights(semiring: Semiring[Any], samples: Iterable[Any] | None) -> list[Any]:
    """0, 1 and the samples, each once. Default samples that add nothing would check nothing."""
    weights = [semiring.zero, semiring.one]
    for weight in map(semiring.coerce, semiring.samples() if samples is None else samples):
        if not _among(weight, weights):
            weights.append(weight)
    unsampled = samples is None and not _overrides(semiring, "samples")
    if unsampled and len(weights) == 2 and not isinstance(semiring.one, bool):
        raise FiwaError(f"{semiring} has no sample weights but 0 and 1: pass some as samples=[…]")
    return weights


def _among(weight: Any, weights: Sequence[Any]) -> bool:
    """Like `in`, also for weights such as NumPy's arrays, whose `==` gives no truth value."""
    try:
        return weight in weights
    except ValueError:
        return any(weight is other for other in weights)


def first_failure(
    laws: Iterable[Law], weights: Sequence[Any], source: Semiring[Any], target: Semiring[Any]
) -> Counterexample | None:
    """Try each law on all tuples of weights of `source`. Its two sides lie in `target`."""
    for law, sides in laws:
        for values in product(weights, repeat=sides.__code__.co_argcount):
            if failure := _failure(law, sides, values, source, target):
                return failure
    return None


def _failure(
    law: str,
    sides: Callable[..., Sides],
    values: tuple[Any, ...],
    source: Semiring[Any],
    target: Semiring[Any],
) -> Counterexample | None:
    if not (fault := _fault(sides, values, target)):
        return None
    named = ", ".join(f"{'xyz'[i]} = {show(source, w)}" for i, w in enumerate(values))
    return Counterexample(law, values, f"at {named}, {fault}" if values else fault)


def _fault(sides: Callable[..., Sides], values: tuple[Any, ...], target: Semiring[Any]) -> str:
    try:
        pair = sides(*values)
        if pair is None or target.close(*pair):
            return ""
    except UndecidedError:
        raise
    except (ValueError, ArithmeticError, TypeError) as error:
        return f"{type(error).__name__}: {error}"
    return f"{show(target, pair[0])} ≠ {show(target, pair[1])}"


def _laws(k: Any, semiring: Semiring[Any], coerce: Callable[[Any], Any]) -> list[Law]:
    """The laws of a semiring, computed by `k`: the semiring itself, or the solver's stand-in."""
    return [*_axioms(k, coerce), *_declared(k), *_overridden(k, semiring)]


def _axioms(k: Semiring[Any], coerce: Callable[[Any], Any]) -> Iterator[Law]:
    add, mul, zero, one = k.plus, k.times, k.zero, k.one
    yield "0 is neutral: 0 ⊕ x = x", lambda x: (add(zero, x), x)
    yield "1 is neutral: 1 ⊗ x = x", lambda x: (mul(one, x), x)
    yield "1 is neutral: x ⊗ 1 = x", lambda x: (mul(x, one), x)
    yield "0 absorbs: 0 ⊗ x = 0", lambda x: (mul(zero, x), zero)
    yield "0 absorbs: x ⊗ 0 = 0", lambda x: (mul(x, zero), zero)
    yield "closure: x ⊕ y is a weight", lambda x, y: (coerce(add(x, y)), add(x, y))
    yield "closure: x ⊗ y is a weight", lambda x, y: (coerce(mul(x, y)), mul(x, y))
    yield "⊕ commutes: x ⊕ y = y ⊕ x", lambda x, y: (add(x, y), add(y, x))
    yield (
        "⊕ associates: (x ⊕ y) ⊕ z = x ⊕ (y ⊕ z)",
        lambda x, y, z: (add(add(x, y), z), add(x, add(y, z))),
    )
    yield (
        "⊗ associates: (x ⊗ y) ⊗ z = x ⊗ (y ⊗ z)",
        lambda x, y, z: (mul(mul(x, y), z), mul(x, mul(y, z))),
    )
    yield (
        "⊗ distributes: x ⊗ (y ⊕ z) = x ⊗ y ⊕ x ⊗ z",
        lambda x, y, z: (mul(x, add(y, z)), add(mul(x, y), mul(x, z))),
    )
    yield (
        "⊗ distributes: (x ⊕ y) ⊗ z = x ⊗ z ⊕ y ⊗ z",
        lambda x, y, z: (mul(add(x, y), z), add(mul(x, z), mul(y, z))),
    )


def _declared(k: Semiring[Any]) -> Iterator[Law]:
    add, mul, zero = k.plus, k.times, k.zero

    def undone(x: Any, y: Any) -> Sides:
        return None if k.is_zero(y) else (mul(y, k.divide(x, y)), x)

    def unrolled(x: Any, left: bool) -> Sides:
        try:
            star = k.star(x)
        except FiwaError:
            if k.is_zero(x):
                raise
            return None
        return star, add(k.one, mul(x, star) if left else mul(star, x))

    if k.commutative or k.field:
        yield "commutative: x ⊗ y = y ⊗ x", lambda x, y: (mul(x, y), mul(y, x))
    if k.idempotent:
        yield "idempotent: x ⊕ x = x", lambda x: (add(x, x), x)
    if k.zero_sum_free:
        yield (
            "zero_sum_free: if x ⊕ y = 0 then x = 0",
            lambda x, y: (x, zero) if k.is_zero(add(x, y)) else None,
        )
    if k.naturally_ordered:
        yield (
            "naturally_ordered: if x ⊕ y ⊕ z = x then x ⊕ y = x",
            lambda x, y, z: (add(x, y), x) if k.equal(add(add(x, y), z), x) else None,
        )
    if k.has_negation or k.field:
        yield "has_negation: x ⊕ negate(x) = 0", lambda x: (add(x, k.negate(x)), zero)
    if k.field:
        yield "field: y ⊗ divide(x, y) = x", undone
    if k.has_division:
        yield "has_division: (x ⊕ y) ⊗ divide(x, x ⊕ y) = x", lambda x, y: undone(x, add(x, y))
    if k.has_star:
        yield "has_star: x* = 1 ⊕ x ⊗ x*", lambda x: unrolled(x, left=True)
        yield "has_star: x* = 1 ⊕ x* ⊗ x", lambda x: unrolled(x, left=False)


def _overridden(k: Semiring[Any], semiring: Semiring[Any]) -> Iterator[Law]:
    """A method that replaces a default must still mean what the default does."""
    if _overrides(semiring, "sum"):
        yield "sum([x, y]) = x ⊕ y", lambda x, y: (k.sum([x, y]), k.plus(x, y))
        yield "sum([]) = 0", lambda: (k.sum([]), k.zero)
    if _overrides(semiring, "product"):
        yield "product([x, y]) = x ⊗ y", lambda x, y: (k.product([x, y]), k.times(x, y))
        yield "product([]) = 1", lambda: (k.product([]), k.one)


def _overrides(semiring: Semiring[Any], method: str) -> bool:
    return getattr(type(semiring), method) is not getattr(Semiring, method)
