"""Semirings as they are shipped and as users write them, compiled."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from llvmlite import ir

import fiwa
from fiwa_runtime.tracing.kinds import NotCompilable
from semiring.compiled.code import compile_semiring
from tests.tracing.machine import FAULT, WORD, Carrier, module_for, run, same


class Moments(NamedTuple):
    n: int
    total: float

    @property
    def mean(self):
        return self.total / self.n

    def __add__(self, other):
        return self._replace(n=self.n + other.n, total=math.fabs(self.total) + other.total)


class Averages(fiwa.Semiring):
    zero, one = Moments(0, 0), Moments(1, 0)

    def plus(self, x, y):
        return x + y

    def times(self, x, y):
        return Moments(x.n * y.n, total=x.n * y.total + y.n * x.total)


class Span(fiwa.Semiring):
    zero, one = (float("inf"), float("-inf")), (0, 0)

    def plus(self, x, y):
        return min(x[0], y[0]), max(x[1], y[1])

    def times(self, x, y):
        return tuple(a + b for a, b in zip(x, y, strict=True))


class Capped(type(fiwa.COUNTING)):
    def __init__(self, cap):
        self._cap = cap

    @property
    def cap(self):
        return self._cap

    def plus(self, x, y):
        return min(super().plus(x, y), self.cap)


class TwoBest(fiwa.Semiring):
    zero, one = (math.inf, math.inf), (0, math.inf)

    def plus(self, x, y):
        return tuple(sorted(x + y)[:2])

    def times(self, x, y):
        return x[0] + y[0], min(x[0] + y[1], x[1] + y[0])


COUNTS, INTEGERS = st.integers(0, 1000), st.integers(-1000, 1000)
FLOATS, SHARES = st.floats(-1e6, 1e6), st.floats(0, 1)
PAIRS = st.tuples(INTEGERS, INTEGERS)
CASES = [
    (fiwa.COUNTING, COUNTS),
    (fiwa.BOOLEAN, st.booleans()),
    (fiwa.TROPICAL, INTEGERS),
    (fiwa.TROPICAL, FLOATS),
    (fiwa.TROPICAL, INTEGERS | FLOATS),
    (fiwa.BOTTLENECK, COUNTS),
    (fiwa.INTEGER, INTEGERS),
    (fiwa.REAL, FLOATS),
    (fiwa.LOG, st.floats(-50, 50)),
    (fiwa.MAX_PLUS, INTEGERS),
    (fiwa.VITERBI, SHARES),
    (fiwa.FUZZY, SHARES),
    (fiwa.IntegersMod(7), st.integers(0, 6)),
    (fiwa.EXPECTATION, st.tuples(SHARES, FLOATS)),
    (fiwa.MatrixSemiring(fiwa.INTEGER, 2), st.tuples(PAIRS, PAIRS)),
    (
        fiwa.ProductSemiring(fiwa.EXPECTATION, fiwa.TROPICAL, fiwa.BOOLEAN, fiwa.LOG),
        st.tuples(st.tuples(SHARES, FLOATS), INTEGERS, st.booleans(), FLOATS),
    ),
    (Averages(), st.builds(Moments, COUNTS, FLOATS)),
    (Span(), PAIRS),
    (Capped(900), COUNTS),
    (TwoBest(), PAIRS),
]


@pytest.mark.parametrize(("semiring", "weight"), CASES, ids=[repr(case[0]) for case in CASES])
@settings(max_examples=3)
@given(data=st.data())
def test_operations_are_pythons(semiring, weight, data):
    weights = data.draw(st.lists(weight, min_size=6, max_size=6))
    lanes = data.draw(st.sampled_from([8, None, 16]))
    compiled = compile_semiring(semiring, weights[:3], weights[3:])
    assert compiled.unpack(compiled.weights) + compiled.unpack(compiled.item_weights) == weights
    assert compiled.unpack(compiled.zero) == [semiring.zero]
    weights += [semiring.zero, semiring.one]
    xs, ys = zip(*itertools.product(weights, repeat=2), strict=True)
    for name in ("plus", "times"):
        found = run(compiled, name, xs, ys, lanes=lanes)
        expected = list(map(getattr(semiring, name), xs, ys))
        assert all(map(same, found, expected))
        assert not compiled.exact or repr(found) == repr(expected)
    assert run(compiled, "is_zero", weights, lanes=lanes) == list(map(semiring.is_zero, weights))


def test_losing_an_integer_is_a_fault():
    counts = compile_semiring(fiwa.COUNTING, [1], [1])
    assert run(counts, "plus", [2**62] * 2, [2**62 - 1, 2**62]) == [2**63 - 1, FAULT]
    assert run(counts, "times", [2**32] * 2, [2**30, 2**31], lanes=8) == [2**62, FAULT]
    costs = compile_semiring(fiwa.TROPICAL, [1], [1])
    assert run(costs, "times", [2**52] * 3, [1, 2**52 + 1, math.inf]) == [
        2**52 + 1,
        FAULT,
        math.inf,
    ]


@pytest.mark.parametrize(
    ("semiring", "weight", "exact", "faults"),
    [
        (fiwa.COUNTING, 2, True, [True, True]),
        (fiwa.BOOLEAN, True, True, [False, False]),
        (fiwa.TROPICAL, 2, True, [False, True]),
        (fiwa.TROPICAL, 2.5, False, [False, False]),
        (fiwa.VITERBI, 0.5, False, [False, False]),
        (fiwa.EXPECTATION, (0.5, 2.0), False, [False, False]),
        (Span(), (0.5, 2.0), False, [False, False]),
    ],
)
def test_there_is_no_check_where_nothing_can_go_wrong(semiring, weight, exact, faults):
    compiled = compile_semiring(semiring, [weight], [weight])
    builder = ir.IRBuilder(
        ir.Function(ir.Module(), ir.FunctionType(WORD, []), "f").append_basic_block()
    )
    x = [WORD(0)] * compiled.width
    emitted = [compiled.emit(name, builder, None, x, x) for name in ("plus", "times")]
    assert (compiled.exact, [fault is not None for _, fault in emitted]) == (exact, faults)


def test_nan_is_a_fault_where_the_order_of_a_sum_would_decide_whether_it_stays():
    odd, plain = [(math.nan, 1.0), (1.0, 2.0)], [(1.0, 2.0), (0.0, 3.0)]
    assert run(compile_semiring(Span(), odd), "plus", odd, plain) == [FAULT, (0, 3)]
    assert run(compile_semiring(Span(), odd), "plus", plain, odd) == [FAULT, (0, 3)]
    assert run(compile_semiring(Span(), odd, reorders=False), "plus", plain, odd)[0] == (1, 2)
    assert math.isnan(*run(compile_semiring(fiwa.REAL, [math.nan]), "plus", [math.nan], [1.0]))


def test_every_zero_gets_the_same_words():
    compiled = compile_semiring(fiwa.EXPECTATION, [(0.0, -0.0), (-0.0, 1.0)])
    assert (compiled.weights == compiled.zero).all(axis=1).tolist() == [True, False]


def test_the_two_branches_of_log_share_their_calls():
    assert (
        str(module_for(compile_semiring(fiwa.LOG, [0.5]), "plus")).count('call double @"exp"') == 1
    )


def test_times_is_traced_only_for_item_weights():
    class Loud(Span):
        def times(self, x, y):
            print(x)

    assert compile_semiring(Loud(), [(1, 2)]).item_weights is None
    with pytest.raises(NotCompilable, match=r"times of Loud .* print"):
        compile_semiring(Loud(), [(1, 2)], [(1, 2)])


def test_kinds_grow_until_they_hold_every_result():
    class Shifting(Carrier):
        def plus(self, x, y):
            return x[1], x[2], x[2] / 2

    compiled = compile_semiring(Shifting((0, 0, 0)), [(1, 2, 3)])
    assert run(compiled, "plus", [(0.5, 0.25, 3)], [(0, 0, 0)]) == [(0.25, 3, 1.5)]


@pytest.mark.parametrize(
    ("semiring", "weights", "dtype", "shape"),
    [
        (fiwa.BOOLEAN, [True, False], bool, (2,)),
        (fiwa.TROPICAL, [3, 4], np.int64, (2,)),
        (fiwa.TROPICAL, [3, math.inf], float, (2,)),
        (fiwa.EXPECTATION, [(0.5, 1.0)], float, (1, 2)),
        (Averages(), [Moments(1, 0.5)], [("n", np.int64), ("total", float)], (1,)),
    ],
)
def test_columns(semiring, weights, dtype, shape):
    compiled = compile_semiring(semiring, weights)
    array = compiled.columns(compiled.weights)
    assert (array.dtype, array.shape) == (np.dtype(dtype), shape)
    assert np.array_equal(array.tolist(), weights)
    assert compiled.unpack(compiled.pack([])) == []
    assert len(compiled.columns(compiled.pack([]))) == 0


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float32, float, object])
def test_an_array_stands_for_its_list(dtype):
    array = np.arange(6).reshape(3, 2).astype(dtype)
    listed = compile_semiring(Span(), list(map(tuple, array.tolist())))
    assert np.array_equal(compile_semiring(Span(), array).weights, listed.weights)


@pytest.mark.parametrize(
    ("semiring", "weights", "reason"),
    [
        (fiwa.RATIONAL, [], "Fraction"),
        (fiwa.Powerset("ab"), [], "frozenset"),
        (fiwa.COUNTING, [2**63], "64 bits"),
        (fiwa.COUNTING, np.array([2**63], np.uint64), "uint64"),
        (fiwa.TROPICAL, [2**53 + 1], r"2\*\*53"),
        (fiwa.TROPICAL, [2**53 + 1, 0.5], r"2\*\*53"),
        (Carrier(0), [np.float32(1)], "float32"),
        (Span(), [(1, 2), (1, 2, 3)], "a tuple of 2"),
        (Span(), np.zeros((2, 3)), "a tuple of 2"),
        (Averages(), [(1, 2.0)], "a Moments of 2"),
    ],
)
def test_weights_that_do_not_fit_in_words(semiring, weights, reason):
    with pytest.raises(NotCompilable, match=f"the weights of .*{reason}"):
        compile_semiring(semiring, weights)


def test_pack_refuses_what_the_code_was_not_made_for():
    for semiring in (fiwa.COUNTING, fiwa.TROPICAL):
        with pytest.raises(NotCompilable, match="another type"):
            compile_semiring(semiring, [1]).pack([0.5])
