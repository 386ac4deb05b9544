import pickle
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa_runtime.errors import FiwaError, LimitError, PropertyError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import COUNTING, TROPICAL
from semiring.instances.numeric import INTEGER, RATIONAL, IntegersMod
from semiring.protocol import UndecidedError
from semiring.symbolic.weights import SYMBOLIC
from series import terms
from series.polynomial import Polynomial
from tests.semiring.instances import WORDS, weights
from tests.series.strategies import over_semirings, polynomials, words_up_to

few = settings(max_examples=15)


def assert_coefficients(polynomial, expected, max_len=4):
    semiring = polynomial.semiring
    assert polynomial == Polynomial({w: expected(w) for w in words_up_to(max_len)}, semiring)


@over_semirings
@few
@given(st.data())
def test_sum_and_products_follow_their_definitions(semiring, data):
    p, q = data.draw(polynomials(semiring)), data.draw(polynomials(semiring))
    k, s, t, times = data.draw(weights(semiring)), p.coefficient, q.coefficient, semiring.times
    assert_coefficients(p + q, lambda w: semiring.plus(s(w), t(w)))
    assert_coefficients(
        p * q, lambda w: semiring.sum(times(s(w[:i]), t(w[i:])) for i in range(len(w) + 1))
    )
    assert_coefficients(p.hadamard(q), lambda w: times(s(w), t(w)))
    assert_coefficients(k * p, lambda w: times(k, s(w)))
    assert_coefficients(p * k, lambda w: times(s(w), k))
    assert k + p == p + k == p + Polynomial({"": k}, semiring)
    assert p**3 == p * p * p
    assert p**0 * p == p


@over_semirings
@few
@given(st.data())
def test_shuffle_and_infiltration_share_out_the_letters_of_a_word(semiring, data):
    p, q = data.draw(polynomials(semiring)), data.draw(polynomials(semiring))

    def shared_out(owners):
        def part(word, choice, side):
            return [a for a, owner in zip(word, choice, strict=True) if side in owner]

        return lambda w: semiring.sum(
            semiring.times(p.coefficient(part(w, c, "p")), q.coefficient(part(w, c, "q")))
            for c in product(owners, repeat=len(w))
        )

    assert_coefficients(p.shuffle(q), shared_out(["p", "q"]))
    assert_coefficients(p.infiltration(q), shared_out(["p", "q", "pq"]))


@over_semirings
@few
@given(st.data(), st.sampled_from(words_up_to(2)))
def test_operations_on_words_follow_their_definitions(semiring, data, u):
    p = data.draw(polynomials(semiring, st.sampled_from(words_up_to(3))))
    s = p.coefficient
    assert_coefficients(p.left_derivative("a"), lambda w: s(("a", *w)))
    assert_coefficients(p.right_derivative("a"), lambda w: s((*w, "a")))
    assert_coefficients(p.left_quotient(u), lambda w: s(u + w))
    assert_coefficients(p.right_quotient(u), lambda w: s(w + u))
    assert_coefficients(p.mirror(), lambda w: s(w[::-1]))
    assert_coefficients(p.truncate(len(u)), s, len(u))
    assert p.range() == {w for w in words_up_to(3) if s(w) != semiring.zero}


@over_semirings
@few
@given(st.data())
def test_the_star_is_the_sum_of_the_powers(semiring, data):
    p = data.draw(polynomials(semiring, st.sampled_from(words_up_to(2)[1:])))
    assert p.star(3) == (p**0 + p + p**2 + p**3).truncate(3)


def test_a_star_with_a_constant_term():
    assert str(Polynomial.parse("1/2 + a", RATIONAL).star(2)) == "2 + 4a + 8aa"
    assert str(Polynomial({}, COUNTING).star(10**12)) == "1"
    with pytest.raises(FiwaError, match="star of 1"):
        Polynomial.parse("1 + a", COUNTING).star(2)


def test_subtraction_needs_a_ring():
    a = Polynomial.parse("a", INTEGER)
    assert str((1 - a) * (a + 1) - 3) == "-2 - aa"
    assert not a - a
    with pytest.raises(PropertyError, match="has_negation"):
        Polynomial.parse("a", COUNTING) - 1


def test_a_polynomial_over_the_base_is_a_scalar_on_either_side():
    x, p = WORDS.parse("x"), Polynomial.parse("<y>a", WORDS)
    assert [str(x * p), str(p * x)] == ["<xy>a", "<yx>a"]
    assert str(x - p) == "<x> + <-y>a"


def test_numpy_and_sympy_scalars_work_from_the_left():
    assert str(np.int64(2) * Polynomial({"a": 1}, COUNTING)) == "2a"
    x = sympy.Symbol("x")
    assert str(x + x * Polynomial({"a": 1}, SYMBOLIC)) == "<x> + <x>a"


def test_map_drops_the_terms_that_become_zero():
    parity = Homomorphism(COUNTING, IntegersMod(2), lambda n: n % 2)
    assert str(Polynomial.parse("2a + 3b", COUNTING).map(parity)) == "b"
    with pytest.raises(FiwaError, match="does not apply"):
        Polynomial.parse("a", TROPICAL).map(parity)


def test_a_polynomial_is_a_value():
    p = Polynomial([("ab", 1), (["a", "b"], 2), ("c", 0)], COUNTING)
    assert {p, pickle.loads(pickle.dumps(p)), Polynomial(p, COUNTING)} == {p}
    assert list(p) == [(("a", "b"), 3)]
    assert ("ab" in p, "c" in p) == (True, False)
    assert p == Polynomial(p, INTEGER) != Polynomial(p, TROPICAL)
    with pytest.raises(AttributeError):
        p.semiring = INTEGER


def test_equality_is_undecided_only_if_no_coefficient_is_known_to_differ():
    unknown = sympy.Function("f")(0)
    p = Polynomial({"a": unknown, "b": 1}, SYMBOLIC)
    assert p != Polynomial({"b": 2}, SYMBOLIC)
    with pytest.raises(UndecidedError):
        _ = p == Polynomial({"b": 1}, SYMBOLIC)


A = Polynomial({"a": 1}, COUNTING)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: Polynomial("a + b", COUNTING), "Polynomial.parse"),
        (lambda: Polynomial(["ab"], COUNTING), "pair"),
        (lambda: Polynomial({"ab": -1}, COUNTING), "'ab'.*-1"),
        (lambda: Polynomial({}, "COUNTING"), "a semiring"),
        (lambda: A.coefficient(7), "sequence"),
        (lambda: A.coefficient({"a", "b"}), "no order"),
        (lambda: A.coefficient([["a"]]), "hashable"),
        (lambda: A + Polynomial({"a": 1}, INTEGER), "Counting and Integer"),
        (lambda: A * 0.5, "not a weight"),
        (lambda: A**-1, "exponent"),
        (lambda: A.truncate(1.5), "max_len"),
        (lambda: A.map(bool), "Homomorphism"),
    ],
)
def test_bad_input_is_named(action, message):
    with pytest.raises(FiwaError, match=message):
        action()


def test_expansions_past_the_limit_are_refused(monkeypatch):
    wide = Polynomial({(i,): 1 for i in range(3000)}, COUNTING)
    for action in (lambda: wide * wide, lambda: wide**2, lambda: wide.star(2)):
        with pytest.raises(LimitError):
            action()
    monkeypatch.setattr(terms, "MAX_STEPS", 1000)
    with pytest.raises(LimitError, match="at least"):
        Polynomial({"abcdefgh": 1}, COUNTING).shuffle(Polynomial({"ijklmnop": 1}, COUNTING))
