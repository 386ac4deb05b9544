"""What a test may use, what it may not, and that its numbers stay out of the code."""

import functools
import math
import operator
import random
import time
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt
from typing import NamedTuple

import numpy as np
import pytest

import fiwa
from fiwa_runtime.tracing.kinds import NotCompilable
from semiring.compiled.code import compile_semiring
from tests.tracing.machine import Carrier, module_for, run

WEIGHTS = list(range(9))
LEAST, SEEN, LIMITS, TABLE = 3, [], {"least": [2, 4]}, np.array([1.5, 6.0])
COUNTER, STREAM = defaultdict(int), iter(range(100))


def compiled_test(test, weights=WEIGHTS):
    return compile_semiring(Carrier(weights[0]), weights, tests={"frequent": test})


def above(c, least=2, *, most=7):
    return least < c < most


def factorial(n):
    return n * factorial(n - 1) if n else 1


@dataclass(slots=True)
class Window:
    low: float
    WIDTH = 3

    def __call__(self, c):
        return self.low <= c < self.end(self.low)

    @classmethod
    def end(cls, low):
        return low + cls.WIDTH


class Noisy(NamedTuple):
    c: int

    def passes(self):
        return self.c > random.random()


@pytest.mark.parametrize(
    "test",
    [
        above,
        bool,
        Window(2),
        Window(2.5).__call__,
        functools.partial(above, most=5),
        functools.partial(operator.le, 4),
        lambda c: sqrt(c) >= math.log(LEAST + 4),
        lambda c: c in (1, 5) or c in LIMITS["least"],
        lambda c: c >= len(WEIGHTS) / 2 and c is not None,
        lambda c: TABLE[0] < c < TABLE[-1],
        lambda c: all(c % d for d in range(2, 4)) or any(c == x for x in TABLE),
        lambda c: sum(c * x for x in LIMITS["least"]) > factorial(4),
        lambda c: max([c, 3, -c], key=abs) < float("inf") and c >= Fraction(7, 2),
        lambda c: max((c % 3, c), (1, 4))[1] > 4,
        lambda c: (c > 2) & (c < 6) or None,
        lambda c: tuple(c + d for d in (1, 2)) > (4, 0),
        lambda c: list(c + d for d in (1, 2))[1] > 4,  # noqa: C400
        lambda c: [c + d for d in range(4) if d != 1][1:][0] > 4,
        lambda c: (c is None) + c > 4,
    ],
)
def test_what_may_be_used(test):
    assert run(compiled_test(test), "frequent", WEIGHTS) == [bool(test(c)) for c in WEIGHTS]


def guarded(c):
    try:
        return 1 / c
    except ZeroDivisionError:
        return 0


def matching(c):
    match c > 1:
        case True:
            return 1


def halving(c):
    while c > 1:
        c //= 2
    return c


def counting_globally(c):
    global LEAST
    LEAST += 1


def storing(c):
    SEEN[:] = [c]


def counting():
    calls = 0

    def test(c):
        def count():
            nonlocal calls
            calls += 1

        count()

    return test


def endless(c):
    return endless(c)


@pytest.mark.parametrize(
    ("test", "reason"),
    [
        (lambda c: c > random.random(), "calls random"),
        (lambda c: c > random.uniform(0, 1), "random"),
        (lambda c: c > np.random.rand(), "rand"),
        (lambda c: Noisy(c).passes(), "calls random"),
        (lambda c: c > time.time(), "calls time"),
        (lambda c: print(c), "calls print"),
        (lambda c: SEEN.append(c), "append of an object of type list"),
        (lambda c: c > COUNTER[0], "defaultdict"),
        (lambda c: c > next(STREAM), "iterator"),
        (lambda c: isinstance(c, int), "isinstance"),
        (lambda c: type(c) == int, "calls type"),  # noqa: E721
        (lambda c: c.__class__, "__class__"),
        (lambda c: (c > 1) is True, "`is`"),
        (lambda c: (c > 1) is False, "`is`"),
        (lambda c: set(c + d for d in (1, 2)), "calls set"),  # noqa: C401
        (matching, "`is`"),
        (lambda c: c in {1, 2}, "a set or a dict"),
        (lambda c: WEIGHTS[c], "as an index"),
        (lambda c: WEIGHTS == [c], "type list"),  # noqa: SIM300
        (lambda c: f"{c}" == "1", "as text"),
        (lambda c: c * Fraction(1, 3) > 1, "Fraction"),
        (lambda c: Fraction(1, 3) ** c > 0.1, "Fraction"),
        (lambda c: sum(c * d for d in range(2000)), "operations"),
        (lambda c: c + 2**63 > 1, "64 bits"),
        (lambda c: c > np.float32(0.1), "float32"),
        (lambda c: (c > TABLE[0]) + (c > TABLE[1]), "NumPy's truth values"),
        (lambda c: ~np.isinf(c), "NumPy's truth values"),
        (lambda c: math.trunc(c > TABLE[0]), "rounds one of NumPy's"),
        (lambda c: round(c / 3, 1), "digits"),
        (lambda c: sum(1 for d in range(9) if c > d), "256 paths"),
        (lambda c: sum(range(10**12)), "loop"),
        (lambda c: c > 1 / 0, "ZeroDivisionError"),
        (guarded, "guarded has a try"),
        (halving, "halving has a while loop"),
        (counting_globally, "assigns to a global"),
        (storing, "changes an object of type list"),
        (counting(), "nonlocal calls"),
        (endless, "RecursionError"),
        (WEIGHTS.__contains__, "__contains__"),
    ],
)
def test_what_is_refused_and_why(test, reason):
    with pytest.raises(NotCompilable, match=f"^frequent cannot be compiled: .*{reason}"):
        compiled_test(test)
    assert (LEAST, SEEN, COUNTER) == (3, [], {})


def test_a_changed_value_is_seen():
    window = Window(0)

    def test(c):
        return window(c) and c != skipped

    for window.low, skipped in [(1, 2), (5, 7)]:  # noqa: B007
        assert run(compiled_test(test), "frequent", WEIGHTS) == list(map(test, WEIGHTS))


THRESHOLDS = [0, 1, 2, -3, 0.0, 1.0, 2.5, math.inf, np.float64(4), np.int64(4)]


@pytest.mark.parametrize(
    ("weight", "form", "more"),
    [
        (1, "c >= {t}", [2**70, Fraction(1, 3)]),
        (1.5, "c >= {t}", [2**70, Fraction(1, 3)]),
        ((1, 1.5), "c[0] >= 1 and c[1] / c[0] >= {t} or c[0] == 2", [Fraction(1, 3)]),
        ((1, 1.5), "c[1] * {t} + 1 > c[0] / {t}", []),
    ],
)
def test_a_sweep_gives_one_text(weight, form, more):
    tests = [eval(f"lambda c: {form.format(t='t')}", {"t": t}) for t in THRESHOLDS + more]
    tests += [eval(f"lambda c: {form.format(t=t)}") for t in (0, 1, 2, 2.5)]
    compiled = [compiled_test(test, [weight]) for test in tests]
    assert len({str(module_for(x, "frequent", 8)) for x in compiled}) == 1
    assert {x.parameters[0] for x in compiled} == {0}


def test_several_functions_share_the_parameters():
    compiled = compile_semiring(
        fiwa.COUNTING,
        WEIGHTS,
        tests={"frequent": lambda c: c == 5, "bound": lambda c: c >= 4, "absent": None},
        scores={"score": lambda c: c / 4},
    )
    found = [run(compiled, name, [4, 5]) for name in ("frequent", "bound", "score")]
    assert found == [[False, True], [True, True], [1, 1.25]]
