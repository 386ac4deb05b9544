"""The twins test refuses only a determinization that would not end."""

from fractions import Fraction

import pytest

from automata.algorithms import determinize as module
from automata.algorithms.remove_epsilon import remove_epsilon
from automata.algorithms.twins import require_twins
from automata.weighted import WeightedAutomaton, to_numbered
from fiwa_runtime.errors import LimitError
from semiring.instances.basic import COUNTING, TROPICAL
from semiring.instances.numeric import INTEGER, LOG, MAX_PLUS, RATIONAL, VITERBI, IntegersMod
from tests.automata.samples import pairs, parse

HALF = Fraction(1, 2)
WEIGHTS = {
    TROPICAL: [0, 1, 1, 2],
    MAX_PLUS: [0.1, 0.2, 0.3],
    LOG: [0.1, 0.2, 0.3],
    COUNTING: [1, 1, 2],
    INTEGER: [1, -1, 2],
    RATIONAL: [1, -1, 2, HALF],
    VITERBI: [1, HALF],
}


@pytest.mark.parametrize("semiring", WEIGHTS, ids=str)
def test_the_two_states_are_named_at_once(semiring, monkeypatch):
    first, *_, last = WEIGHTS[semiring]
    moves = [("p", "a", "p", first), ("q", "a", "q", last), ("p", "b", "r"), ("q", "b", "r")]
    a = WeightedAutomaton(moves, semiring, initial=["p", "q"], final=["r"])
    monkeypatch.setattr(module, "MAX_GROWTH", 10**9)
    for max_states in (5, 10**9):
        with pytest.raises(LimitError, match="the states p and q are not twins"):
            a.determinize(max_states=max_states)


@pytest.mark.parametrize("semiring", WEIGHTS, ids=str)
def test_what_is_refused_does_not_end(semiring, monkeypatch):
    monkeypatch.setattr(module, "require_twins", lambda _: None)
    refused = 0
    for a, b in pairs(semiring, 120, size=2, weights=WEIGHTS[semiring], epsilon=False):
        try:
            require_twins(remove_epsilon(to_numbered(a + b)))
        except LimitError:
            refused += 1
            with pytest.raises(LimitError, match="max_states=100 "):
                (a + b).determinize(max_states=100)
    assert refused > 3


@pytest.mark.parametrize(
    ("text", "semiring"),
    [
        ("(1a)*(2a)*", TROPICAL),  # The dear loop is entered afresh from the cheap one.
        ("(2a)*b + (-2a)*c", RATIONAL),
        ("(2a)*b + (3a)*c", IntegersMod(7)),
        ("(1a 3b)*c + (2a 2b)*d", TROPICAL),
        ("(0.1a 0.2b)*c + (0.3a b)*d", TROPICAL),
        ("(1a)*b + (1.0000000001a)*c", LOG),
        ("(0.5a)* + a*", VITERBI),
    ],
    ids=str,
)
def test_different_loops_that_determinize_are_not_refused(text, semiring, monkeypatch):
    monkeypatch.setattr(module, "PATIENCE", 1)
    assert parse(text, semiring).determinize().is_deterministic
