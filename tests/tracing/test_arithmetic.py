"""Compiled arithmetic is Python's, or a fault."""

import itertools
import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from fiwa_runtime.tracing.kinds import NotCompilable
from semiring.compiled.code import compile_semiring
from tests.tracing.machine import FAULT, Carrier, plainly, run, run_words, same

SMALL = [0, 1, -1, 2, 3, -7, 12]
NUMBERS = {
    "bool": [False, True],
    "int": [*SMALL, 63, 64, 2**31, 2**53, 2**53 + 1, -(2**53) - 1, 2**63 - 1, -(2**63)],
    "float": [0.0, -0.0, 1.0, 0.1, 2.5, -1.5, 710.0, 2.0**53, 2.0**63, 1e308, 5e-324, math.nan],
    "whole": [*SMALL, 2**53 - 1, 1 - 2**53, math.inf, -math.inf],
    "mixed": [*SMALL, 2**53 - 1, 0.5, -2.5, 2.0**53, math.inf],
}
NUMBERS["float"] += [math.inf, -math.inf]
SIGNS = ["<", "<=", "==", "!=", ">=", ">"]
BINARY = [f"({{}} {sign} {{}})" for sign in [*"+-*/%", "//", "and", "or", *SIGNS]]
BINARY += ["min({}, {})", "max({}, {})", "math.pow({}, {})", "math.log({}, {})"]
UNARY = ["(-{})", "(+{})", "(not {})", "({} ** 2)", "({} ** -1)", "({} ** 0.5)", "(0.5 ** {})"]
UNARY += [f"{name}({{}})" for name in ("abs", "int", "float", "bool", "round")]
MATH = "exp expm1 log log1p log2 log10 sqrt sin cos tan tanh atan erf erfc floor ceil trunc fabs"
UNARY += [f"math.{name}({{}})" for name in [*MATH.split(), "isinf", "isnan", "isfinite"]]


class Applying(Carrier):
    """The first place of x ⊕ y is a function of the other two places of x."""

    def __init__(self, function, weight):
        super().__init__(weight)
        self.function = function

    def plus(self, x, y):
        return self.function(x[1], x[2]), x[1], x[2]


def function_of(text):
    return eval(f"lambda a, b: {text}", {"math": math, "np": np})


def outcomes(text, left, right, lanes):
    """For each pair of numbers of two kinds: the pair, what is compiled, and what Python gives."""
    function = function_of(text)
    weights = [(False, a, b) for a, b in itertools.product(NUMBERS[left], NUMBERS[right])]
    compiled = compile_semiring(Applying(function, weights[0]), weights, reorders=False)
    found = [
        x if x is FAULT else x[0] for x in run(compiled, "plus", weights, weights, lanes=lanes)
    ]
    expected = plainly(lambda weight: function(*weight[1:]), weights)
    return zip([weight[1:] for weight in weights], found, expected, strict=True)


def check(text, left, right, lanes):
    """Python's value or a fault; and among small numbers, a fault only where Python has one."""
    for pair, found, expected in outcomes(text, left, right, lanes):
        if found is not FAULT:
            assert same(found, expected), pair
            if left == right == "float" and type(found) is type(expected) is float and not found:
                assert repr(found) == repr(expected), pair
        elif all(abs(x) <= 12 for x in pair) and not isinstance(expected, complex):
            assert expected is FAULT, pair


@pytest.mark.parametrize("form", BINARY)
def test_each_operator(form):
    kinds = [("int", "int"), ("float", "float"), ("int", "float"), ("whole", "mixed")]
    for (left, right), lanes in zip(kinds, [4, None, None, 4], strict=True):
        check(form.format("a", "b"), left, right, lanes)


@pytest.mark.parametrize("form", UNARY)
def test_each_function(form):
    check(form.format("a"), "float", "float", 4)
    check(form.format("a"), "int", "bool", None)


@pytest.mark.parametrize(
    "text", ["a & b", "a | b", "a ^ b", "~a", "a >> b", "a << b % 130 - 7", "a.bit_count()"]
)
def test_bits(text):
    for kind, lanes in (("int", None), ("int", 8), ("bool", 8)):
        for pair, found, expected in outcomes(text, kind, kind, lanes):
            fits = expected is not FAULT and -(2**63) <= expected < 2**63
            assert repr(found) == repr(expected if fits else FAULT) or pair[1] < -(2**62), pair


EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "a", "b", "0", "1", "3", "(-2)", "0.5", "math.inf", "True"]),
    lambda inner: st.one_of(
        st.builds(str.format, st.sampled_from(BINARY), inner, inner),
        st.builds(str.format, st.sampled_from(UNARY), inner),
        st.builds("({} if {} else {})".format, inner, inner, inner),
        st.builds("({} < {} <= {})".format, inner, inner, inner),
        st.builds("(({}, a) <= ({}, b))".format, inner, inner),
    ),
    max_leaves=8,
)
KINDS = st.sampled_from(list(NUMBERS))


@given(EXPRESSIONS, KINDS, KINDS, st.sampled_from([None, 2, 8]))
def test_any_expression(text, left, right, lanes):
    function = function_of(text)
    weights = list(itertools.product(NUMBERS[left], NUMBERS[right]))
    try:
        results = list(outcomes(text, left, right, lanes))
        tests = {"test": lambda c: function(*c)}
        compiled = compile_semiring(Carrier(weights[0]), weights, tests=tests)
    except NotCompilable:
        assume(False)
    for (pair, value, expected), passes in zip(
        results, run(compiled, "test", weights, lanes=lanes), strict=True
    ):
        assert value is FAULT or same(value, expected), pair
        assert passes is FAULT or (expected is not FAULT and passes == bool(expected)), pair
    garbage = np.random.default_rng(0).integers(-(2**63), 2**63 - 1, (16, 2))
    assert set(run_words(compiled, "test", garbage, lanes).flat) <= {0, 1}


@pytest.mark.parametrize("sign", SIGNS)
@pytest.mark.parametrize("kind", ["int", "float", "whole"])
def test_a_threshold_of_any_type_is_exact(sign, kind):
    thresholds = [
        2.5,
        2**53 + 1,
        2**63,
        -(10**30),
        math.inf,
        math.nan,
        Fraction(1, 10),
        np.int32(3),
    ]
    weights, passes = NUMBERS[kind], function_of(f"a {sign} b")

    def test(c):
        return sum(passes(c, t) << place for place, t in enumerate(thresholds[:-1]))

    compiled = compile_semiring(
        Carrier(weights[0]),
        weights,
        scores={"score": test},
        tests={"narrow": lambda c: passes(thresholds[-1], c)},
    )
    assert run(compiled, "score", weights) == list(map(test, weights))
    assert run(compiled, "narrow", weights) == [passes(3, c) for c in weights]


NUMPY = "exp log log1p log2 sqrt floor rint abs square isinf isfinite isnan float64"


@pytest.mark.parametrize(
    "text",
    [f"np.{name}(a)" for name in NUMPY.split()]
    + [f"np.{name}(a, b)" for name in ("minimum", "maximum", "logaddexp", "hypot")]
    + ["math.hypot(a, b)", "np.float64(0.5) * a"],
)
def test_functions_with_algorithms_of_their_own_agree_but_for_rounding(text):
    for pair, found, expected in outcomes(text, "float", "float", 4):
        assert found == pytest.approx(expected, rel=1e-15, abs=1e-300, nan_ok=True), pair


@pytest.mark.parametrize(
    "text", ["sum((a, b, 0.3))", "sum([0.1, 0.2, a], b)", "sum((1, 2, a, b, 7, -a))", "sum((a, b))"]
)
def test_sum_rounds_as_this_version_of_python_does(text, monkeypatch):
    monkeypatch.setitem(NUMBERS, "float", [0.2, 0.7, 1e16, *NUMBERS["float"]])
    for kinds in [("float", "float"), ("int", "float"), ("mixed", "mixed"), ("whole", "bool")]:
        for pair, found, expected in outcomes(text, *kinds, 4):
            assert found is FAULT or same(found, expected), pair
            assert found is not FAULT or kinds != ("float", "float") or "7" in text, pair


@pytest.mark.parametrize(
    "function", [np.log10, np.log1p, np.tan, lambda c: np.exp(c / 9), lambda c: math.hypot(c, 27)]
)
def test_a_test_is_not_decided_by_another_rounding_than_pythons(function):
    weights = list(range(1, 300))
    tests = {
        "test": lambda c: function(c[0]) == c[1],
        "far": lambda c: function(c[0]) > c[1] - 1e-3,
    }
    pairs = [(c, float(function(c))) for c in weights]
    compiled = compile_semiring(Carrier(pairs[0]), pairs, tests=tests)
    assert set(run(compiled, "test", pairs)) <= {True, FAULT}
    assert set(run(compiled, "far", [(c, x - abs(x) / 100) for c, x in pairs])) == {True}


def test_a_fault_counts_only_on_the_path_taken():
    def score(c):
        if c == 5:
            raise ValueError("five")
        return 1 / c if c else math.log(c - 1) if c < 0 else -1

    weights = [0, 4, 5, 2**53 + 1]
    compiled = compile_semiring(Carrier(0), weights, scores={"score": score})
    assert run(compiled, "score", weights, lanes=4) == [-1, 0.25, FAULT, FAULT]


def test_a_score_is_exact_and_a_number():
    for weights in ([3, 2**53 + 1], [3.0, math.nan]):
        compiled = compile_semiring(Carrier(0), weights, scores={"score": operator.pos})
        assert run(compiled, "score", weights) == [3, FAULT]
