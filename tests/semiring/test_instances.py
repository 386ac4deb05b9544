import copy
import inspect
import math
import pickle
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa_runtime.errors import FiwaError, PropertyError
from semiring.instances.basic import BOOLEAN, BOTTLENECK, COUNTING, TROPICAL, Counting, Powerset
from semiring.instances.constructions import EXPECTATION, MatrixSemiring, ProductSemiring
from semiring.instances.numeric import (
    FUZZY,
    INTEGER,
    LOG,
    MAX_PLUS,
    RATIONAL,
    REAL,
    VITERBI,
    IntegersMod,
)
from semiring.instances.provenance import PROVENANCE
from semiring.symbolic.weights import SYMBOLIC
from tests.semiring.instances import ALL, MATRICES, TIDS, WORDS, weights


@pytest.mark.parametrize("semiring", ALL, ids=repr)
def test_an_instance_is_an_immutable_value(semiring):
    for twin in (pickle.loads(pickle.dumps(semiring)), copy.deepcopy(semiring), semiring):
        assert (twin, hash(twin)) == (semiring, hash(semiring))
        with pytest.raises(AttributeError, match="immutable"):
            twin.zero = twin.one
        with pytest.raises(AttributeError, match="immutable"):
            del twin.zero
    assert ALL.count(semiring) == 1


def test_a_subclass_may_have_an_init_or_be_a_dataclass():
    class Capped(Counting):
        def __init__(self, cap):
            self.cap = 0
            self.cap += cap

    @dataclass(frozen=True)
    class Named(Counting):
        name: str

    assert Capped(3) == Capped(3) != Capped(4)
    assert Named("n").plus(1, 2) == 3


@pytest.mark.parametrize("semiring", ALL, ids=repr)
@settings(max_examples=10)
@given(st.data())
def test_text_and_division_undo_format_and_times(semiring, data):
    x, y = data.draw(weights(semiring)), data.draw(weights(semiring))
    assert semiring.equal(semiring.parse(semiring.format(x)), x)
    if semiring.has_division and not semiring.is_zero(y):
        xy = semiring.times(y, x)
        assert semiring.close(semiring.times(y, semiring.divide(xy, y)), xy)


@pytest.mark.parametrize("semiring", ALL, ids=repr)
def test_zero_has_a_star_and_divides_nothing(semiring):
    assert semiring.equal(semiring.star(semiring.zero), semiring.one)
    with pytest.raises(FiwaError, match="cannot be divided"):
        semiring.divide(semiring.one, semiring.zero)


@pytest.mark.parametrize("semiring", ALL, ids=repr)
def test_what_is_no_number_and_no_container_is_no_weight(semiring):
    assert not any(value in semiring for value in ("1", None, math.nan, object(), 1j, {"a": 1}))
    with pytest.raises(FiwaError, match="expected text"):
        semiring.parse(3)


@pytest.mark.parametrize(
    ("semiring", "value"),
    [
        *((COUNTING, -1), (COUNTING, 0.5), (INTEGER, Fraction(1, 2)), (RATIONAL, 0.1)),
        *((REAL, math.inf), (REAL, 10**400), (TROPICAL, -math.inf), (TROPICAL, 10**400)),
        *((MAX_PLUS, math.inf), (BOTTLENECK, -1), (FUZZY, 1.5), (VITERBI, 2), (BOOLEAN, 2)),
        *((TIDS, {3}), (MATRICES, [[1, 2]]), (MATRICES, [[1, 2], [3, -4]]), (PROVENANCE, -1)),
        *((SYMBOLIC, sympy.Float(0.5)), (SYMBOLIC, sympy.Symbol("a", commutative=False))),
    ],
)
def test_values_outside_the_carrier_are_refused(semiring, value):
    with pytest.raises(FiwaError, match="is not a weight of"):
        semiring.coerce(value)


def test_numpy_values_become_plain_ones_that_cannot_overflow():
    big = COUNTING.coerce(np.int64(2**62))
    assert COUNTING.times(big, big) == 2**124
    assert MATRICES.coerce(np.eye(2, dtype=int)) == MATRICES.one
    assert BOOLEAN.coerce(np.True_) is True
    assert type(REAL.coerce(np.float32(0.5))) is type(TROPICAL.coerce(np.float32(0.5))) is float


@pytest.mark.parametrize(
    ("semiring", "x"),
    [(REAL, 0.5), (REAL, -0.3), (LOG, 0.7), (EXPECTATION, (0.25, 3.0)), (IntegersMod(72), 6)],
)
def test_the_star_is_the_limit_of_the_partial_sums(semiring, x):
    partial = semiring.sum(semiring.product([x] * n) for n in range(80))
    assert semiring.close(semiring.star(x), partial)


@pytest.mark.parametrize(
    ("semiring", "x"),
    [
        *((COUNTING, 1), (TROPICAL, -1), (MAX_PLUS, 1), (LOG, 0.0), (RATIONAL, Fraction(-1))),
        *((REAL, 2.0), (IntegersMod(7), 3), (SYMBOLIC, 2), (WORDS, WORDS.parse("x"))),
        *((MatrixSemiring(REAL, 2), ((0, 2), (2, 0))), (LOG, -1000.0)),
    ],
)
def test_a_star_that_diverges_is_refused(semiring, x):
    with pytest.raises(FiwaError, match="star"):
        semiring.star(x)


@given(st.lists(st.sampled_from([0, 1, 4, 9, math.inf]), min_size=16, max_size=16))
def test_the_tropical_matrix_star_is_all_shortest_paths(costs):
    matrix = np.reshape(costs, (4, 4))
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((i, j, matrix[i, j]) for i, j in product(range(4), repeat=2))
    semiring = MatrixSemiring(TROPICAL, 4)
    assert np.array_equal(semiring.star(semiring.coerce(matrix)), nx.floyd_warshall_numpy(graph))


@given(st.lists(st.integers(-3, 3), min_size=9, max_size=9))
def test_rational_matrices_agree_with_sympy(entries):
    theirs = sympy.Matrix(3, 3, entries) / 10
    semiring = MatrixSemiring(RATIONAL, 3)
    ours, turned = semiring.coerce(theirs.tolist()), semiring.coerce(theirs.T.tolist())
    assert sympy.Matrix(semiring.times(ours, turned)) == theirs * theirs.T
    assert sympy.Matrix(semiring.star(ours)) == (sympy.eye(3) - theirs).inv()


@given(st.floats(-800, 800), st.floats(-800, 800))
def test_the_log_sum_agrees_with_numpy_where_exp_would_overflow(x, y):
    assert LOG.plus(x, y) == pytest.approx(-np.logaddexp(-x, -y))


@pytest.mark.parametrize("n", [2, 6, 7, 12])
def test_division_mod_n_succeeds_just_where_a_quotient_exists(n):
    ring = IntegersMod(n)
    assert ring.field == (n in (2, 7))
    for x, y in product(range(n), range(1, n)):
        quotients = [z for z in range(n) if y * z % n == x]
        if quotients:
            assert ring.divide(x, y) in quotients
        else:
            with pytest.raises(FiwaError):
                ring.divide(x, y)


def test_a_refusal_names_the_missing_property():
    assert COUNTING.divide(12, 3) == 4
    with pytest.raises(PropertyError, match="has_division"):
        COUNTING.divide(1, 2)
    with pytest.raises(PropertyError, match="has_negation"):
        TROPICAL.negate(3)


def test_numerals_are_exact_where_the_semiring_is():
    assert RATIONAL.parse("0.07") == Fraction(7, 100)
    assert [TROPICAL.parse(t) for t in ("1/3", "Infinity")] == [Fraction(1, 3), math.inf]
    assert COUNTING.format(10**5000) == "1" + "0" * 5000


@pytest.mark.parametrize(
    "build",
    [
        *(lambda: Powerset(6), lambda: IntegersMod(1), lambda: IntegersMod(2.5), ProductSemiring),
        *(lambda: MatrixSemiring(COUNTING, 0), lambda: MatrixSemiring(2, COUNTING)),
        lambda: ProductSemiring([COUNTING, BOOLEAN]),
    ],
)
def test_bad_parameters_are_refused(build):
    with pytest.raises(FiwaError):
        build()


def test_a_class_shows_the_signature_of_its_constructor():
    assert list(inspect.signature(MatrixSemiring).parameters) == ["base", "size"]
    assert not inspect.signature(type(COUNTING)).parameters


def test_a_huge_matrix_is_refused():
    with pytest.raises(FiwaError, match="limit of 1,000"):
        MatrixSemiring(COUNTING, 10**5)


def test_a_sum_of_floats_rounds_as_repeated_plus_does_on_every_python():
    assert REAL.sum([0.1, 0.2, 0.3]) == REAL.plus(REAL.plus(0.1, 0.2), 0.3) != 0.6
