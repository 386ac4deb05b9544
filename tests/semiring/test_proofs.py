"""`check_laws(prove=True)`, and the solver's arithmetic against Python's."""

import math
import operator
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import inf

import pytest

import fiwa
from fiwa import FiwaError, Semiring, UndecidedError, check_laws
from semiring.carrier import all_weights, is_weight
from tests.semiring.instances import ALL

pytest.importorskip("z3")

from semiring.solver import numbers


def semiring(zero, one, plus, times, **more):
    methods = {"plus": lambda _, x, y: plus(x, y), "times": lambda _, x, y: times(x, y)}
    return type("Mine", (Semiring,), {"zero": zero, "one": one, **methods, **more})()


def unit(w):
    return 0 <= w <= 1


def fewest(x, y):
    return (x[0], x[1] + y[1]) if x[0] == y[0] else x if x[0] < y[0] else y


LUKASIEWICZ = semiring(0, 1, max, lambda x, y: max(0, x + y - 1), commutative=True, idempotent=True)
MINIMA = semiring((inf, 0), (0, 1), fewest, lambda x, y: (x[0] + y[0], x[1] * y[1]))
MOMENTS = semiring(
    (0, 0, 0),
    (1, 0, 0),
    lambda x, y: tuple(map(operator.add, x, y)),
    lambda x, y: (
        x[0] * y[0],
        x[0] * y[1] + x[1] * y[0],
        x[0] * y[2] + 2 * x[1] * y[1] + x[2] * y[0],
    ),
    commutative=True,
)
SHIPPED = "COUNTING INTEGER RATIONAL REAL BOOLEAN TROPICAL MAX_PLUS VITERBI BOTTLENECK FUZZY"
TRUE = [(getattr(fiwa, name), None) for name in SHIPPED.split()]
TRUE += [(fiwa.IntegersMod(6), None), (fiwa.Powerset("abc"), None), (fiwa.EXPECTATION, None)]
TRUE += [(fiwa.ProductSemiring(fiwa.COUNTING, fiwa.TROPICAL, fiwa.BOOLEAN), None)]
TRUE += [(LUKASIEWICZ, unit), (MOMENTS, None), (MINIMA, lambda w: w[0] < inf)]


@pytest.mark.parametrize(("k", "where"), TRUE, ids=lambda k: str(k)[:12])
def test_true_laws_are_proved(k, where):
    assert check_laws(k, prove=True, where=where) is None


def lexicographic(x, y):
    return min(x[0], y[0]), min(x[1], y[1])


def whole(w):
    return w >= 0 and w % 1 == 0


FALSE = [
    ("distributes", semiring((0, 0), (1, 1), max, lexicographic), lambda w: all(map(unit, w))),
    ("distributes", semiring(0, 1, lambda x, y: min(1, x + y), operator.mul), unit),
    ("0 ⊕ x = x", LUKASIEWICZ, lambda w: w <= 1),
    ("0 ⊕ x = x", semiring(0, 1, lambda x, y: x + y + (y == 1234), operator.mul), whole),
    ("0 ⊕ x = x", semiring(0, 1, lambda x, y: x + y + 0 / (y - 77), operator.mul), None),
    ("0 ⊕ x = x", semiring(0, 1, lambda x, y: x + y + (y > 1e13), operator.mul), None),
    ("zero_sum_free", semiring(0, 1, operator.add, operator.mul, zero_sum_free=True), None),
    ("is a weight", semiring(0, 1, operator.add, operator.mul), lambda w: w != 100),
    ("has_star", semiring(-inf, 0, max, operator.add, has_star=True, star=lambda *_: 0), None),
]


@pytest.mark.parametrize(("law", "k", "where"), FALSE)
def test_a_law_that_the_samples_obey_is_refuted(law, k, where):
    assert check_laws(k, samples=[], where=where) is None
    found = check_laws(k, prove=True, samples=[], where=where)
    assert law in found.law
    assert check_laws(k, samples=found.weights, where=where).law == found.law


def test_integers_are_told_from_reals():
    k = semiring(0, 1, lambda x, y: x + y + (0 < y < 1), operator.mul, zero_sum_free=True)
    assert check_laws(k, prove=True, where=whole) is None
    assert 0 < check_laws(k, prove=True).weights[0] < 1


def test_a_users_coerce_says_which_values_are_weights():
    def coerce(_, value):
        if not 0 <= value <= 1:
            raise FiwaError("not a degree")
        return value

    assert check_laws(semiring(0, 1, max, min, coerce=coerce), prove=True) is None
    assert check_laws(semiring(0, 1, max, min), prove=True) is not None


def test_a_finite_semiring_that_lists_its_weights_is_tried_in_full():
    def chain(times):
        return semiring("a", "d", max, times, __iter__=lambda _: iter("abcd"))

    assert check_laws(chain(min), prove=True) is None
    assert "c" in check_laws(chain(lambda x, y: min(x, y).replace("c", "b")), prove=True).weights


@pytest.mark.parametrize(
    ("k", "message"),
    [
        (fiwa.LOG, "no formula"),
        (fiwa.PROVENANCE, "numbers, or tuples"),
        (semiring(0, 1, lambda x, y: x + y + (y == Fraction(1, 3)), operator.mul), "rounded"),
        (semiring(0, 1, lambda x, y: x + y + (y > sys.maxsize), operator.mul), "rounded"),
        (semiring(0, 1, lambda x, y: x + y + (y * y == 2), operator.mul), "bear out"),
    ],
)
def test_what_is_not_proved_is_undecided(k, message):
    with pytest.raises(UndecidedError, match=message):
        check_laws(k, prove=True)


def test_the_solver_has_a_time_limit(monkeypatch):
    def plus(x, y):  # No solver knows that a cube is never the sum of two others.
        return x + y + (x > 0 < y and x**3 + y**3 == (x * y // 7 + 1) ** 3)

    monkeypatch.setattr("semiring.solver.search.MAX_SECONDS", 0.05)
    with pytest.raises(UndecidedError, match="seconds"):
        check_laws(semiring(0, 1, plus, operator.mul), prove=True, where=whole)


def test_without_the_solver_all_else_works():
    script = """
import sys; sys.modules["z3"] = None
import fiwa
assert fiwa.check_laws(fiwa.IntegersMod(4), prove=True) is None
try:
    fiwa.check_laws(fiwa.TROPICAL, prove=True)
except fiwa.UndecidedError as error:
    print(error)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).count("[prove]") == 1


def test_where_must_be_a_function():
    with pytest.raises(FiwaError, match="where must be a function"):
        check_laws(LUKASIEWICZ, where="0 <= w")


def test_the_solvers_arithmetic_is_that_of_floats():
    def plain(x):
        value, up, down = map(numbers.z3.simplify, x)
        return (inf if up else 0) - (inf if down else 0) if up or down else value.as_fraction()

    def fmod(x, y):
        return math.nan if math.isinf(x) else math.fmod(x, y)

    operations = {numbers.add: operator.add, numbers.multiply: operator.mul}
    operations |= {numbers.divide: operator.truediv, numbers.remainder: fmod}
    for x, y in product([0.0, 2.0, -2.0, -0.5, 3.5, inf, -inf, math.nan], repeat=2):
        a, b = numbers.constant(x), numbers.constant(y)
        for ours, theirs in list(operations.items())[: 4 if y else 2]:
            assert float(plain(ours(a, b))) == pytest.approx(theirs(x, y), nan_ok=True)
        for sign in ("<", "<=", "==", "!=", ">=", ">"):
            assert bool(numbers.z3.simplify(numbers.compare(sign, a, b))) == eval(f"x {sign} y")


@pytest.mark.parametrize("k", ALL, ids=repr)
def test_the_weights_that_proofs_range_over_are_those_of_coerce(k):
    if (listed := all_weights(k, 300)) is not None:
        assert all(weight in listed for weight in k.samples())
        assert {k.plus(x, y) for x in listed for y in listed} == set(listed)
    elif type(k.one) in (int, float, Fraction):
        for x in (0, 1, -1, 2, Fraction(1, 2), Fraction(-3, 2), inf, -inf):
            assert is_weight(k, x, None) == (x in k)
