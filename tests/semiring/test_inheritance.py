"""A subclass that overrides an operation gets no answer from its parent's version of it."""

import math
from fractions import Fraction

import cloudpickle
import pytest

import fiwa
from fiwa import BOOLEAN, COUNTING, INTEGER, LOG, PROVENANCE, RATIONAL, REAL, TROPICAL
from tests.semiring.instances import ALL

PROPERTIES = ("commutative", "idempotent", "zero_sum_free", "naturally_ordered", "field")


def overriding(parent, **methods):
    """A semiring like the parent, of a subclass that has these methods."""
    child = object.__new__(type("Child", (type(parent),), methods))
    vars(child).update(vars(parent))
    return child


def saturating(_, x, y):
    return min(x + y, 3)


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
def test_a_saturating_count(algorithm):
    capped = overriding(COUNTING, plus=saturating)
    found = fiwa.mine_weighted([["a"]] * 4, capped, weights=[2] * 4, algorithm=algorithm)
    assert list(found) == [(("a",), 3)]


@pytest.mark.parametrize("parent", ALL, ids=repr)
def test_sum_and_is_zero_follow_the_override(parent):
    child = overriding(parent, plus=lambda _, x, y: y, equal=lambda *_: True)
    assert child.sum([parent.one, parent.one, parent.zero]) is parent.zero
    assert child.is_zero(parent.one)
    assert child.close(parent.zero, parent.one)


@pytest.mark.parametrize("parent", ALL, ids=repr)
def test_an_override_that_means_the_same_loses_nothing(parent):
    cls = type(parent)
    child = overriding(parent, plus=lambda *a: cls.plus(*a), times=lambda *a: cls.times(*a))
    assert [getattr(child, x) for x in PROPERTIES] == [getattr(parent, x) for x in PROPERTIES]
    samples = parent.samples()
    assert parent.close(child.sum(iter(samples)), parent.sum(samples))
    for x in samples:
        for name, arguments in (("star", [x]), ("negate", [x]), ("divide", [x, samples[-1]])):
            try:
                expected = getattr(parent, name)(*arguments)
            except fiwa.FiwaError:
                continue
            assert getattr(child, name)(*arguments) == expected


def test_a_plus_that_is_written_with_sum():
    class Why(type(PROVENANCE)):
        def plus(self, x, y):
            return type(x)((monomial, 1) for monomial, _ in super().plus(x, y))

    why, t = Why(), PROVENANCE.variable("t")
    assert why.plus(t, t) == why.sum(why.sum([t, t]) for _ in range(3)) == t


def test_an_override_may_come_from_a_mixin_or_a_grandparent():
    class Saturating:
        plus = saturating

    class Mixed(Saturating, type(COUNTING)):
        pass

    class Below(Mixed):
        pass

    assert Below().sum([2, 2]) == fiwa.ProductSemiring(Mixed()).sum([(2,), (2,)])[0] == 3


def test_a_shortcut_that_comes_with_the_override_is_kept():
    child = overriding(COUNTING, plus=saturating, sum=lambda *_: "own", idempotent=True)
    assert (child.sum([]), child.idempotent) == ("own", True)


def test_star_divide_and_negate_are_checked():
    best = overriding(RATIONAL, plus=lambda _, x, y: max(x, y))
    assert best.star(Fraction(1, 2)) == 1
    assert overriding(REAL, times=lambda _, x, y: min(x, y)).divide(0.2, y=0.5) == 0.2
    with pytest.raises(fiwa.PropertyError, match=r"overrides plus.*define negate"):
        best.negate(Fraction(2))
    with pytest.raises(fiwa.PropertyError, match="define divide"):
        overriding(LOG, times=lambda _, x, y: max(x, y)).divide(1.0, 3.0)


@pytest.mark.parametrize(
    ("parent", "methods", "lost"),
    [
        (
            TROPICAL,
            {"plus": lambda _, x, y: -math.log(math.exp(-x) + math.exp(-y))},
            {"idempotent"},
        ),
        (COUNTING, {"times": lambda _, x, y: x}, {"commutative"}),
        (COUNTING, {"plus": lambda _, x, y: (x + y) % 3}, {"naturally_ordered", "zero_sum_free"}),
        (BOOLEAN, {"plus": lambda _, x, y: x ^ y}, set(PROPERTIES[1:4])),
        (RATIONAL, {"plus": lambda _, x, y: max(x, y)}, {"field"}),
        (fiwa.ProductSemiring(INTEGER), {"times": lambda _, x, y: x}, {"commutative"}),
    ],
)
def test_a_property_that_the_samples_refute_is_dropped(parent, methods, lost):
    child = overriding(parent, **methods)
    assert {x for x in PROPERTIES if getattr(child, x) != getattr(parent, x)} == lost


def test_a_mended_semiring_can_be_compared_and_pickled():
    class Capped(type(INTEGER)):
        plus = saturating

        def times(self, x, y):
            return min(x * y, 3)

    asked = Capped()
    assert asked.commutative
    assert asked == Capped()
    copy = cloudpickle.loads(cloudpickle.dumps(asked))
    assert (copy.sum([2, 2]), copy.divide(2, 2), copy.commutative) == (3, 1, True)


def test_automata_take_a_subclass_for_its_parent_only_if_it_computes_alike():
    def twice_and_once(semiring):
        moves = [(0, "a", 1, 2), (0, "a", 2, 2)]
        return (
            fiwa.WeightedAutomaton(moves, semiring, initial=[0], final=final)
            for final in ([1, 2], [1])
        )

    twice, once = twice_and_once(overriding(COUNTING, plus=lambda _, x, y: max(x, y)))
    assert (twice.weight("a"), twice.equivalent(once)) == (2, True)
    twice, once = twice_and_once(overriding(COUNTING, plus=lambda _, x, y: y + x))
    assert (twice.counterexample(once), twice.reduce().num_states) == (("a",), 2)
