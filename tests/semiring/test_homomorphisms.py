from fractions import Fraction

import pytest
import sympy
from hypothesis import given

from fiwa_runtime.errors import FiwaError, PropertyError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL, Powerset
from semiring.instances.numeric import INTEGER, RATIONAL, IntegersMod
from semiring.instances.provenance import PROVENANCE
from tests.semiring.instances import MATRICES, weights


@pytest.mark.parametrize(
    "h",
    [
        PROVENANCE.to_counting(),
        PROVENANCE.to_boolean(),
        PROVENANCE.to_powerset("uvwx"),
        PROVENANCE.to_powerset([]),
        PROVENANCE.evaluation(TROPICAL, {"s": 2, 7: 5}),
        Homomorphism(INTEGER, IntegersMod(6), lambda n: n),
    ],
    ids=repr,
)
def test_the_maps_of_the_library_are_homomorphisms(h):
    assert h.check() is None


def test_cardinality_is_not_one():
    found = Homomorphism(Powerset(range(6)), COUNTING, len).check()
    x, y = found.weights
    assert "⊕" in found.law
    assert len(x | y) != len(x) + len(y)


@pytest.mark.parametrize(
    ("h", "law"),
    [
        (Homomorphism(COUNTING, COUNTING, lambda n: n + 1), "h(0)"),
        (Homomorphism(INTEGER, BOOLEAN, bool), "⊕"),
        (Homomorphism(MATRICES, MATRICES, lambda m: tuple(zip(*m, strict=True))), "⊗"),
        (Homomorphism(COUNTING, COUNTING, lambda n: 0), "h(1)"),
    ],
)
def test_each_law_can_fail(h, law):
    assert law in h.check().law


@given(weights(PROVENANCE), weights(PROVENANCE))
def test_provenance_multiplies_and_evaluates_as_sympy_does(x, y):
    symbols = {1: sympy.Symbol("u"), 2: sympy.Symbol("v"), "t": sympy.Symbol("t")}
    values = {1: Fraction(2, 3), 2: -5, "t": 7}

    def theirs(weight):
        return sympy.Add(*(n * sympy.prod(symbols[t] ** e for t, e in m) for m, n in weight))

    expected = sympy.expand(theirs(x) * theirs(y))
    assert theirs(PROVENANCE.times(x, y)) == expected
    value = PROVENANCE.evaluation(RATIONAL, values)(PROVENANCE.times(x, y))
    assert value == expected.subs({symbols[t]: v for t, v in values.items()})


def test_evaluation_needs_commutativity_and_every_value():
    with pytest.raises(PropertyError, match="commutative"):
        PROVENANCE.evaluation(MATRICES, {})
    with pytest.raises(FiwaError, match="mapping or a function"):
        PROVENANCE.evaluation(COUNTING, [1, 2])
    with pytest.raises(FiwaError, match=r"\[9\] has no value"):
        PROVENANCE.to_powerset(range(3))(PROVENANCE.variable(9))


def test_variables_of_any_name_are_written_and_read():
    weight = PROVENANCE.sum(map(PROVENANCE.variable, ["t10", 1, "1", "t2", "a + b", (1, "]")]))
    assert repr(weight) == "t2 + '1' + [1] + t10 + 'a + b' + [(1, ']')]"
    assert PROVENANCE.parse(repr(weight)) == weight
