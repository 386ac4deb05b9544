"""The two sides of an identity at values of its variables, and the search for a refutation."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from itertools import chain, islice, product
from typing import Any

from automata.core.floats import as_written, entrywise, holds_float
from automata.core.names import letter_text
from automata.identities.identity import Verdict
from fiwa_runtime.errors import FiwaError, LimitError, MissingExtraError
from semiring.carrier import accepts_anything, all_weights
from semiring.instances.basic import TROPICAL
from semiring.instances.numeric import RATIONAL, REAL, VITERBI
from semiring.laws import check_laws
from semiring.metered import Meter
from semiring.protocol import Semiring, UndecidedError, multiple, show
from series.rational.nodes import Atom, Constant, Node, Product, Star, Sum, fold, letters_of, same
from series.words import Letter

MAX_STEPS = 1_000_000
"""The operations that trying all the weights of a finite semiring, or one expansion, may take."""
MAX_TRIALS, MAX_SEARCH = 300, 30_000
"""How many choices of values a search tries, and in how many operations."""
MAX_FOR_SOLVER = 2_000
"""The most operations of an identity that is handed to the solver."""

NOWHERE = "no values were found at which both sides exist"


class Sides:
    """Two expressions over ℕ, without shuffle and its kin, as functions of their letters."""

    def __init__(self, left: Node, right: Node) -> None:
        self.variables = letters_of(left, right)
        self._steps: list[tuple[Node, list[int]]] = []

        def step(node: Node, operands: list[int]) -> int:
            self._steps.append((node, operands))
            return len(self._steps) - 1

        fold(Sum((left, right)), step)
        _, self._results = self._steps.pop()
        self.size = 1 + sum(len(operands) for _, operands in self._steps)
        self.has_star = any(isinstance(node, Star) for node, _ in self._steps)

    def evaluate(self, semiring: Any, values: Sequence[Any], meter: Any = None) -> list[Any]:
        """The two sides, given a value for each variable. A FiwaError if a star does not exist."""
        named, known = dict(zip(self.variables, values, strict=True)), list[Any]()
        get, times = known.__getitem__, (meter or semiring).times
        # The solver's stand-in would trace `sum` anew for each number of terms.
        total = semiring.sum if isinstance(semiring, Semiring) else partial(reduce, semiring.plus)
        for node, operands in self._steps:
            if isinstance(node, Atom):
                known.append(named[node.letter])
            elif isinstance(node, Constant):
                known.append(multiple(node.weight, semiring))
            elif isinstance(node, Star):
                known.append(semiring.star(get(operands[0])))
            elif not operands:
                known.append(semiring.one if isinstance(node, Product) else semiring.zero)
            elif isinstance(node, Product):
                known.append(reduce(times, map(get, operands)))
            else:
                known.append(total(map(get, operands)))
        return list(map(get, self._results))

    def refutation(self, semiring: Semiring[Any], values: Sequence[Any], x: Any, y: Any) -> Verdict:
        """The verdict that at these values the sides are x and y, which differ."""
        named = dict(zip(self.variables, values, strict=True))
        sides = f"the left side is {show(semiring, x)} and the right side is {show(semiring, y)}"
        return Verdict(False, at(named, semiring) + sides, None, x, y, named, semiring)

    def tried(
        self, semiring: Semiring[Any], choices: Iterable[Sequence[Any]], meter: Any = None
    ) -> Verdict:
        """A refutation, or True if the sides agree at each choice where they exist, as some do."""
        agreed, doubt = 0, ""
        for values in choices:
            try:
                x, y = self.evaluate(semiring, values, meter)
                if semiring.equal(x, y):
                    agreed += 1
                elif self._beyond_rounding(semiring, values, x, y):
                    return self.refutation(semiring, values, x, y)
                else:
                    doubt = "they differ at some values, but rounding may be the cause"
            except LimitError as error:
                doubt = str(error)
                break
            except (FiwaError, ArithmeticError) as error:
                if isinstance(error, UndecidedError | ArithmeticError) or not self.has_star:
                    doubt = f"at some values they cannot be compared: {error}"
        if doubt or not agreed:
            return Verdict(None, doubt or NOWHERE)
        return Verdict(True, f"they agree at all {agreed:,} choices of values")

    def searched(self, semiring: Semiring[Any], first: Iterable[Sequence[Any]] = ()) -> Verdict:
        """`tried` on small values, after the choices given `first`. True is no proof."""
        trials = min(MAX_TRIALS, 4 + MAX_SEARCH // self.size)
        choices = chain(first, small_choices(_pool(semiring), len(self.variables), trials))
        return self.tried(semiring, choices, Meter(semiring, MAX_STEPS // 4))

    def exhausted(self, semiring: Semiring[Any]) -> Verdict | None:
        """The verdict from all choices of values, if they are few enough to try."""
        if not (count := len(self.variables)):
            exact = semiring.exact and not holds_float(semiring.one)
            return self.tried(semiring, [()], Meter(semiring, MAX_STEPS)) if exact else None
        weights = all_weights(semiring, int((MAX_STEPS / self.size) ** (1 / count)))
        return self.tried(semiring, product(weights, repeat=count)) if weights else None

    def solved(self, semiring: Semiring[Any]) -> Verdict:
        """The solver's verdict. Its counterexample counts only once Python has confirmed it."""
        by_logs = semiring == VITERBI
        try:
            from semiring.solver.search import solving

            if self.size > MAX_FOR_SOLVER:
                raise UndecidedError(f"the solver takes at most {MAX_FOR_SOLVER:,} operations")
            # By −log, probabilities are costs from 0 up, and sums are far easier than products.
            with solving(TROPICAL, lambda x: x >= 0) if by_logs else solving(semiring) as unknowns:
                values = unknowns.refute(self._posed(unknowns), len(self.variables))
        except MissingExtraError as error:
            return Verdict(None, f"a solver might settle it, but {error}")
        except UndecidedError as error:
            return Verdict(None, str(error))
        if values is None:
            scope = "the exact reals" if by_logs else unknowns.scope
            return Verdict(True, f"the solver proves it over {scope}")
        choice = _probabilities(values) if by_logs else values
        verdict = self.tried(semiring, [choice], Meter(semiring, MAX_STEPS))
        if verdict.equal is False and not accepts_anything(semiring):
            return verdict
        if verdict.equal is False and check_laws(semiring, samples=values) is None:
            note = "; if these are not weights, give the semiring a coerce that refuses them"
            return replace(verdict, reason=verdict.reason + note)
        return Verdict(None, "Python does not bear out the solver's counterexample")

    def _posed(self, k: Any) -> Callable[..., list[Any]]:
        def sides(*values: Any) -> list[Any]:
            for x in values:  # Where `coerce` takes any number, the axioms tell the weights.
                k.assume(k.plus(k.zero, x), x)
                k.assume(k.times(k.one, x), x)
                k.assume(k.times(k.zero, x), k.zero)
            return self.evaluate(k, values)

        return sides

    def _beyond_rounding(self, semiring: Semiring[Any], values: Sequence[Any], *sides: Any) -> bool:
        """Whether a difference remains with fractions for floats, or is too large for rounding."""
        if any(x != x for x in _numbers(sides)):
            return False
        if semiring.exact and not holds_float((*values, *sides)):
            return True
        convert, exact = entrywise(semiring, lambda k: (_exactly, RATIONAL if k == REAL else k))
        try:
            x, y = self.evaluate(exact, list(map(convert, values)))
        except TypeError:  # A user's operations need not take Fractions.
            x, y = sides
        if not holds_float((x, y)):  # Unless the weights are plain, floats may hide inside them.
            return (exact.exact or _is_plain((x, y))) and not exact.equal(x, y)
        if semiring.has_negation or semiring.field:  # Terms may have cancelled.
            return False
        pairs = zip(_numbers(x), _numbers(y), strict=False)
        return not all(math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-6) for a, b in pairs)


def at(values: dict[Letter, Any], semiring: Semiring[Any]) -> str:
    """The start of a refutation's reason."""
    named = ", ".join(f"{letter_text(x)} = {show(semiring, k)}" for x, k in values.items())
    return f"at {named}, " if values else ""


def small_choices(pool: Sequence[Any], count: int, trials: int) -> Iterator[Sequence[Any]]:
    """Choices of `count` values: half in order from the start of the pool, and half at random."""
    in_order = (
        places
        for last in range(len(pool))
        for places in product(range(last + 1), repeat=count)
        if last in places or not last
    )
    listed = [[pool[place] for place in places] for places in islice(in_order, trials // 2)]
    yield from listed
    rng = random.Random(0)
    for _ in range(trials - len(listed) if len(listed) < len(pool) ** count else 0):
        # A few values make terms tie or vanish, which some refutations need.
        yield rng.choices(rng.sample(pool, rng.randint(min(2, len(pool)), len(pool))), k=count)


def _pool(semiring: Semiring[Any]) -> list[Any]:
    """Weights to try, the plainest first."""
    weights = [semiring.one, semiring.zero]
    if not accepts_anything(semiring):
        weights += (semiring.coerce(x) for x in (-1, 2, Fraction(1, 2)) if x in semiring)
    samples = list(map(semiring.coerce, semiring.samples()))
    weights += all_weights(semiring, 64) or samples
    with suppress(FiwaError, ArithmeticError):
        for x, y in zip(samples[:8], reversed(samples), strict=False):
            weights += semiring.plus(x, y), semiring.times(x, y)
    return [x for i, x in enumerate(weights) if not any(same(x, y) for y in weights[:i])]


def _probabilities(costs: list[Any]) -> list[Any]:
    """Powers of ½ whose exponents are in the ratios of some costs, unless those are enormous."""
    scale = math.lcm(*(cost.denominator for cost in costs if cost < math.inf))
    return [Fraction(1, 2 ** int(c * scale)) if c * scale < 10_000 else 0 for c in costs]


def _exactly(weight: Any) -> Any:
    if not isinstance(weight, tuple):
        return as_written(weight)
    return tuple.__new__(type(weight), map(_exactly, weight))


def _is_plain(weight: Any) -> bool:
    """Whether a weight is one of Python's real numbers, or tuples of them."""
    return all(map(_is_plain, weight)) if isinstance(weight, tuple) else bool(_numbers(weight))


def _numbers(weight: Any) -> list[Any]:
    """The numbers in a weight, through any tuples."""
    if isinstance(weight, tuple):
        return [x for part in weight for x in _numbers(part)]
    return [weight] if isinstance(weight, int | float | Fraction) else []
