import math

import pytest

from fiwa_runtime.errors import FiwaError
from semiring.instances.basic import COUNTING, Counting, Tropical
from semiring.instances.constructions import MatrixSemiring
from semiring.instances.numeric import Integer, IntegersMod, Rational, Real
from semiring.laws import check_laws
from semiring.protocol import Semiring
from tests.semiring.instances import ALL


@pytest.mark.parametrize("semiring", ALL, ids=repr)
def test_every_instance_obeys_the_axioms_and_what_it_declares(semiring):
    assert check_laws(semiring) is None


def variant(base, *arguments, **changes):
    return type("Variant", (base,), changes)(*arguments)


class Maps(Semiring):
    """Maps of {0, 1, 2} that fix 0, under pointwise max and composition: one law is missing."""

    zero, one = (0, 0, 0), (0, 1, 2)

    def plus(self, x, y):
        return tuple(map(max, x, y))

    def times(self, x, y):
        return tuple(x[i] for i in y)

    def samples(self):
        return [(0, 2, 1), (0, 1, 1)]


WRONG = {
    "0 ⊕ x = x": variant(Counting, plus=lambda _, x, y: x + y + 1),
    "1 ⊗ x = x": variant(Counting, one=2),
    "x ⊗ 1 = x": variant(Counting, times=lambda _, x, y: y),
    "0 ⊗ x = 0": variant(Counting, times=lambda _, x, y: x * y if x else y * (y != 1)),
    "x ⊗ 0 = 0": variant(Counting, times=lambda _, x, y: x * y if y else x * (x != 1)),
    "x ⊕ y is a weight": variant(Counting, plus=lambda _, x, y: y - x),
    "x ⊕ y = y ⊕ x": variant(Counting, plus=lambda _, x, y: x or y),
    "⊕ associates": variant(Counting, plus=lambda _, x, y: abs(x - y)),
    "⊗ associates": variant(Counting, times=lambda _, x, y: x * y + (x > 1 < y)),
    "x ⊗ (y ⊕ z)": Maps(),
    "(x ⊕ y) ⊗ z = x ⊗ z": variant(Maps, times=lambda _, x, y: tuple(y[i] for i in x)),
    "commutative": variant(MatrixSemiring, COUNTING, 2, field=True),
    "idempotent": variant(Counting, idempotent=True),
    "zero_sum_free": variant(Integer, zero_sum_free=True),
    "naturally_ordered": variant(IntegersMod, 5, naturally_ordered=True),
    "has_negation": variant(Tropical, has_negation=True),
    "field": variant(Integer, field=True),
    "has_division": variant(Counting, has_division=True),
    "has_star": variant(Rational, star=lambda _, x: 1 + x),
    "sum([x, y])": variant(Counting, sum=lambda _, weights: max(weights, default=0)),
    "product([x, y])": variant(Counting, product=lambda _, weights: sum(weights)),
    "parse(format(x))": variant(Counting, format=lambda _, x: str(x % 10)),
}


@pytest.mark.parametrize("law", WRONG)
def test_each_law_catches_a_variant_that_breaks_it(law):
    assert law in check_laws(WRONG[law]).law


def test_the_counterexample_holds_the_weights():
    found = check_laws(Maps())
    x, y, z = found.weights
    k = Maps()
    assert k.times(x, k.plus(y, z)) != k.plus(k.times(x, y), k.times(x, z))
    assert f"x = {x}" in str(found)


def test_rounding_is_forgiven_only_where_it_is_declared():
    assert "associates" in check_laws(variant(Real, exact=True)).law


def test_a_semiring_with_only_0_and_1_to_try_asks_for_samples():
    class Broken(Semiring):
        zero, one = -math.inf, 0

        def plus(self, x, y):
            return max(x, y)

        def times(self, x, y):
            return x + y + (x > 0 < y) * x

    with pytest.raises(FiwaError, match="samples="):
        check_laws(Broken())
    assert check_laws(Broken(), samples=[1, 2]) is not None


@pytest.mark.parametrize(("value", "message"), [(Counting, "instance"), ("ℕ", "a semiring")])
def test_what_is_not_a_semiring_is_refused(value, message):
    with pytest.raises(FiwaError, match=message):
        check_laws(value)
