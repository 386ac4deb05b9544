"""Semirings and tests as people write them: compiled code gives the plain answer, or is refused."""

import math
from contextlib import nullcontext, suppress
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa_runtime.tracing.kinds import NotCompilable
from mining.results.circuit import evaluation

INF = math.inf


def semiring(zero, one, plus, times, **more):
    methods = {"plus": staticmethod(plus), "times": staticmethod(times), **more}
    members = {"zero": zero, "one": one, "commutative": True, **methods}
    return type("Careless", (fiwa.Semiring,), members)()


def log_sum_exp(x, y):
    top = max(x, y)
    return top + math.log(math.exp(x - top) + math.exp(y - top))


class Mean(NamedTuple):
    n: int
    mean: float


def pooled(x, y):
    return Mean(x.n + y.n, (x.n * x.mean + y.n * y.mean) / (x.n + y.n))


class Capped(type(fiwa.COUNTING)):
    def plus(self, x, y):
        return min(x + y, 7)

    def times(self, x, y):
        return min(x * y, 7)


class Case(NamedTuple):
    semiring: fiwa.Semiring
    weights: list
    frequent: object = None
    may_be_refused: bool = False


CASES = {
    "log-sum-exp without a guard": Case(
        semiring(-INF, 0, log_sum_exp, lambda x, y: x + y),
        [0.0, -0.5, -2.0, -0.0],
        lambda c: c > -1.2345,
    ),
    "a mean, which divides by its count": Case(
        semiring(Mean(0, 0), Mean(1, 0), pooled, lambda x, y: Mean(x.n * y.n, x.mean + y.mean)),
        [Mean(1, 0.5), Mean(1, 3), Mean(1, -2.0)],
        lambda c: 1 / c.n < 0.6,
    ),
    "a saturating subclass": Case(Capped(), [0, 1, 2, 3], lambda c: c >= 1),
    "max of products, where inf * 0 is NaN": Case(
        semiring(0, 1, max, lambda x, y: x * y), [0, 1, 0.5, -0.0, INF]
    ),
    "a range, where inf - inf is NaN": Case(
        semiring(
            (INF, -INF),
            (0, 0),
            lambda x, y: (min(x[0], y[0]), max(x[1], y[1])),
            lambda x, y: (x[0] + y[0], x[1] + y[1]),
        ),
        [(1, 2.5), (0.5, 3), (INF, INF), (-INF, 0)],
        may_be_refused=True,
    ),
    "NaN for a missing value": Case(
        semiring(INF, 0, min, lambda x, y: x + y), [1.0, 2.0, math.nan], may_be_refused=True
    ),
    "a 0 that has many forms": Case(
        semiring(
            (0, 0.0),
            (1, 0.0),
            lambda x, y: (x[0] + y[0], x[1] + y[1]),
            lambda x, y: (x[0] * y[0], x[0] * y[1] + x[1] * y[0]),
            is_zero=lambda _, x: x[0] == 0,
        ),
        [(1, 0.5), (2, 1.0), (0, 4.0)],
        may_be_refused=True,
    ),
}

ROW = st.lists(st.sampled_from("abcdef"), min_size=1, unique=True)
ROWS = st.lists(ROW, min_size=1, max_size=12)


def alike(x, y):
    if isinstance(x, dict):
        return x.keys() == y.keys() and all(alike(x[key], y[key]) for key in x)
    if isinstance(x, tuple):
        return type(x) is type(y) and all(map(alike, x, y))
    return x == pytest.approx(y, rel=1e-9, abs=1e-9, nan_ok=True)


def check(case, miner, rows, **options):
    def answer(way):
        return dict(list(miner(rows, semiring=case.semiring, algorithm=way, **options)))

    plain = answer("plain")
    with suppress(NotCompilable) if case.may_be_refused else nullcontext():
        assert alike(plain, answer("compiled"))


def drawn(data, case, size):
    return data.draw(st.lists(st.sampled_from(case.weights), min_size=size, max_size=size))


def weighted_rows(data, case):
    """Some rows and their weights. The last rows have every weight, so one code serves all."""
    rows = data.draw(ROWS)
    return rows + [["z"]] * len(case.weights), drawn(data, case, len(rows)) + case.weights


each_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)
briefly = settings(max_examples=25)


@each_case
@briefly
@given(data=st.data())
def test_itemsets(case, data):
    rows, weights = weighted_rows(data, case)
    check(case, fiwa.mine_weighted, rows, weights=weights, frequent=case.frequent)


@each_case
@briefly
@given(data=st.data())
def test_itemsets_with_item_weights(case, data):
    rows, weights = weighted_rows(data, case)
    factors = [drawn(data, case, len(row)) for row in rows]
    check(case, fiwa.mine_weighted, rows, weights=weights, item_weights=factors)


@each_case
@briefly
@given(data=st.data())
def test_sequences(case, data):
    rows, weights = weighted_rows(data, case)
    check(case, fiwa.mine_sequences, rows, weights=weights)


@each_case
@briefly
@given(rows=ROWS, data=st.data())
def test_evaluate(case, rows, data):
    found = fiwa.mine([*rows, ["z"]], min_count=1, min_len=data.draw(st.integers(1, 3)), max_len=4)
    weights = dict(zip("abcdefz", [*drawn(data, case, 6), case.weights[1]], strict=True))
    answers = []
    for steps in (INF, -1):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(evaluation, "PLAIN_STEPS", steps)
            answers.append(found.evaluate(case.semiring, weights))
    assert alike(*answers)


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
def test_no_answer_is_lost_to_the_sum_of_nothing(algorithm):
    case, rows = CASES["log-sum-exp without a guard"], [[*"ab"], [*"ac"], [*"bc"], ["a"]]
    options = {"weights": [0.0] * 4, "frequent": case.frequent, "algorithm": algorithm}
    found = fiwa.mine_weighted(rows, case.semiring, **options)
    counts = {"a": 3, "b": 2, "c": 2, "ab": 1, "ac": 1, "bc": 1}
    assert {"".join(x): math.exp(c) for x, c in found} == pytest.approx(counts)


def test_a_test_that_calls_sum_has_one_answer():
    def frequent(c):
        return sum((c[0], c[1], 0.3)) > 0.6

    case = Case(fiwa.EXPECTATION, [(0.1, 0.2)])
    check(case, fiwa.mine_weighted, [["a"]], weights=case.weights, frequent=frequent)
