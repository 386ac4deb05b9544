"""Compare series of floats. Two weights agree, or differ by more than rounding can explain.

Between the two lies doubt, as where large terms cancel and leave few true digits.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from automata.algorithms.evaluate import Reader
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.trim import Ways, acyclic_order, ways_out
from automata.core.floats import COST_ROUNDING, ROUNDING, are_costs
from automata.core.names import word_text
from automata.core.numbered import Numbered, map_weights, transpose
from automata.core.weights import weights_of
from automata.equivalence.balls import BALLS, NARROW, WIDE, Ball
from automata.linear.reduce import MODULAR_SIZES
from automata.linear.span import Basis, explore
from automata.operations.rational import add
from semiring.instances.numeric import RATIONAL
from semiring.protocol import TOLERANCE, UndecidedError
from semiring.text.literals import shorten
from series.words import Word, word_key

MAX_DRIFT = 1e-5
"""The largest difference that is forgiven, where rounding in many weights can add up to it."""
MAX_PUMPED = 1_024
"""The most letters that a word gains by going round a cycle."""
MAX_PUMPING = 100_000
"""About how many transitions all such words may follow."""


def differ(gap: float, radius: float) -> bool:
    """Whether a relative gap between two weights is real, if rounding explains up to `radius`."""
    if gap > max(radius, TOLERANCE):
        return True
    if gap <= MAX_DRIFT:
        return False
    raise UndecidedError("two weights differ, but rounding in larger ones may be the cause")


def judge(wfa: Numbered[Any]) -> Callable[[Any, Any, int], bool]:
    """`differ` for two weights of a word of some length, in costs or in probabilities."""
    if not are_costs(wfa.semiring):
        return lambda x, y, n: x != y and differ(abs(x - y) / max(x, y), 4 * (n + 2) * ROUNDING)
    weights = [0, *weights_of(wfa)]
    cancelling = min(max(weights), -min(weights))

    def costs_differ(x: float, y: float, length: int) -> bool:
        if math.isinf(x) or math.isinf(y):
            return x != y
        unit = max(1, abs(x) * COST_ROUNDING / TOLERANCE)
        error = TOLERANCE + COST_ROUNDING * cancelling / unit
        return differ(abs(x - y) / unit, 4 * (length + 2) * error)

    return costs_differ


def _balls_differ(x: Ball, y: Ball, _length: int) -> bool:
    gap, radius = WIDE.subtract(x.centre, y.centre).copy_abs(), NARROW.add(x.radius, y.radius)
    if gap <= radius and float(gap) <= TOLERANCE:  # What is left of terms that cancel.
        return False
    size = max(x.centre.copy_abs(), y.centre.copy_abs())
    return differ(float(NARROW.divide(gap, size)), float(NARROW.divide(radius, size)))


def first_difference(left: Numbered[Any], right: Numbered[Any]) -> Word | None:
    """Over BALLS or LOG: the first word that differs, of those that settle it in exact arithmetic.

    A gap too small to count on those words may grow round a cycle, so longer ones are tried too.
    """
    both, balls = add(remove_epsilon(left), remove_epsilon(right)), left.semiring == BALLS
    ours, theirs, are_apart = Reader(left), Reader(right), _balls_differ if balls else judge(both)
    doubt, identical = None, True
    for word in _spanning(map_weights(both, _centre if balls else _exponential, RATIONAL)):
        x, y = ours.weight(word), theirs.weight(word)
        identical = identical and balls and x.centre == y.centre
        try:
            if are_apart(x, y, len(word)):
                return word
        except UndecidedError as error:
            doubt = doubt or UndecidedError(f"on {shorten(word_text(word))}, {error}")
    longer = [] if identical else _pumped(both)
    for word, x, y in zip(longer, ours.weights(longer), theirs.weights(longer), strict=True):
        with suppress(UndecidedError):  # Radii outgrow the weights of long words where signs vary.
            if are_apart(x, y, len(word)):
                return word
    if doubt:
        raise doubt
    return None


def _spanning(wfa: Numbered[Any]) -> Iterator[Word]:
    if len(wfa) in MODULAR_SIZES:
        from automata.linear.modular import Echelon, integral, primes

        return (word for word, _ in Echelon(integral(wfa), next(primes())).explore())
    return (word for word, _ in explore(wfa, Basis(RATIONAL)))


def _centre(weight: Ball) -> Fraction:
    return Fraction(NARROW.plus(weight.centre))


def _exponential(cost: float) -> Fraction:
    """e^-cost, with its power of 2 kept apart, against underflow, and within bounds."""
    halvings, rest = divmod(cost, math.log(2))
    return Fraction(math.exp(-rest)) / Fraction(2) ** int(math.fmod(halvings, 4096))


def _pumped(wfa: Numbered[Any]) -> list[Word]:
    """For each state of a trim automaton, words that go round its shortest cycle many times."""
    room = min(MAX_PUMPED, MAX_PUMPING // (1 + len(wfa) * sum(map(len, wfa.arcs))))
    if not room or acyclic_order(wfa) is not None:
        return []
    ways_in, ways_on, words = ways_out(transpose(wfa)), ways_out(wfa), set()
    for state, row in enumerate(wfa.arcs):
        back = ways_out(replace(wfa, final={state: wfa.semiring.one}))
        cycles = ((letter, *_spelt(back, target)) for letter, target, _ in row if target in back)
        cycle = min(cycles, key=word_key, default=())
        turns = room // len(cycle) if cycle else 0
        while turns:
            words.add(_spelt(ways_in, state)[::-1] + cycle * turns + _spelt(ways_on, state))
            turns //= 4
    return sorted(words, key=word_key)


def _spelt(ways: Ways[Any], state: int) -> Word:
    letters = []
    while arc := ways[state][1]:
        letters.append(arc[0])
        state = arc[1]
    return tuple(letters)
