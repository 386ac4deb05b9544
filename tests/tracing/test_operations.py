"""The operations that kernels call, each called alone. None shows a semiring an absent term."""

import ctypes
import itertools
import math

import numpy as np
import pytest

import fiwa
from semiring.compiled.code import compile_semiring
from semiring.compiled.instance import Instance
from tests.tracing.machine import engine_for


class Wary(fiwa.Semiring):
    """The reals, with a fault wherever a 0 is added to something, or multiplied."""

    zero, one = 0.0, 1.0

    def plus(self, x, y):
        if not y:
            raise ValueError
        return x + y

    def times(self, x, y):
        if not (x and y):
            raise ValueError
        return x * y


@pytest.fixture(scope="module")
def call():
    instance = Instance(compile_semiring(Wary(), [0.5], [0.5]))

    def call(name, *arguments):
        words = [x if isinstance(x, int) else x.ctypes.data for x in (instance.K, *arguments)]
        signature = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * len(words))
        signature(engine.get_function_address(name))(*words)
        instance.check()

    with engine_for(instance.code) as engine:
        yield call


def weights_of(numbers):
    """Each number as the weight of one transaction, or of none if it is 0."""
    return np.column_stack([np.not_equal(numbers, 0), np.array(numbers, float).view(np.int64)])


def numbers_of(weights):
    return weights[:, 1].view(float).tolist()


def test_factors(call):
    factors = np.array([0.0, 2.0, math.inf])
    for (i, x), (j, y) in itertools.product(enumerate(factors), repeat=2):
        into, product = np.array([x, 5.0, 7.0]), x * y if x and y else 0
        call("plus_factor", into, 0, factors, j)
        call("times_factor", into, 1, factors, i, factors, j)
        call("plus_product", into, 2, factors, i, factors, j)
        assert into.tolist() == [x + y, product, 7 + product]


def test_one_weight(call):
    weights = weights_of([0, 0, 3])
    call("plus", weights, 0, weights, 1)
    call("plus", weights, 2, weights, 1)
    call("plus", weights, 1, weights, 2)
    assert numbers_of(weights) == [0, 3, 3]


def test_lanes(call):
    numbers = [0, 1, 0, 2, 0, 0, 4, 0]
    weights = weights_of(numbers + [0, 0, 8, 8] * 2)
    call("plus_lanes", weights, 8, 0)
    assert numbers_of(weights)[8:] == [0, 1, 8, 10, 0, 0, 12, 8]
    call("plus_supersets", weights, 0)
    expected = [sum(x for j, x in enumerate(numbers) if i & j == i) for i in range(8)]
    assert numbers_of(weights)[:8] == expected


def test_sum_by_bit(call):
    into = weights_of([9] * 64)
    call("sum_by_bit", into, 0, np.array([0b011, 0b110, 0b1111]), weights_of([1, 2, 0]), 3)
    assert numbers_of(into)[:5] == [1, 3, 2, 0, 0]
    assert into[:5, 0].tolist() == [1, 2, 1, 0, 0]
