"""Derivatives, the three products on pairs, and generating functions."""

import random
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from automata.identities.identity import check_identity
from automata.weighted import WeightedAutomaton
from fiwa_runtime.errors import FiwaError, LimitError, ParseError, PropertyError
from semiring.homomorphism import Homomorphism
from semiring.instances.basic import BOOLEAN, COUNTING, TROPICAL
from semiring.instances.numeric import INTEGER, RATIONAL, REAL, IntegersMod
from semiring.instances.provenance import PROVENANCE
from semiring.symbolic.weights import SYMBOLIC
from series.expression import Expression
from series.polynomial import Polynomial
from series.rational.nodes import Atom, fold
from tests.automata.samples import automata, series
from tests.semiring.instances import MATRICES
from tests.series.strategies import by_definition, over_semirings, trees, words_up_to

PRODUCTS = ("hadamard", "shuffle", "infiltration")
x, y = sympy.symbols("x y")


@over_semirings
@settings(max_examples=25)
@given(data=st.data())
def test_quotients_and_derived_terms_follow_the_definition(semiring, data):
    tree = data.draw(trees(semiring))
    e, u = Expression(tree, semiring), data.draw(st.sampled_from(words_up_to(2)))
    left, right = e.left_quotient(u), e.right_quotient(u)
    automaton = WeightedAutomaton.from_expression(e, derived_terms=True)
    for w in words_up_to(2):
        assert left.coefficient(w) == by_definition(tree, u + w, semiring)
        assert right.coefficient(w) == by_definition(tree, w + u, semiring)
        assert automaton.weight(u + w) == by_definition(tree, u + w, semiring)
    letters = fold(tree, lambda node, below: isinstance(node, Atom) + sum(below))
    assert len(set(automaton.states)) == automaton.num_states <= letters + 1
    assert Expression.parse(str(right), semiring).truncate(2) == right.truncate(2)


def test_derivatives_keep_the_order_of_weights_under_a_star_of_a_constant():
    nilpotent, k, m = "<((0, 1), (0, 0))>", "<((1, 2), (3, 4))>", "<((0, 1), (5, 1))>"
    e = Expression.parse(f"({nilpotent} + {k}a{m} + b{k})*{m}", MATRICES)
    assert e.left_derivative("a").truncate(3) == e.truncate(4).left_derivative("a")
    assert e.right_derivative("a").truncate(3) == e.truncate(4).right_derivative("a")


def test_the_derived_terms_name_the_states():
    e = Expression.parse("(a + b)*a(a + b)", COUNTING)
    automaton = WeightedAutomaton.from_expression(e, derived_terms=True)
    assert list(map(str, automaton.states)) == ["(a + b)*a(a + b)", "a + b", "1"]
    assert "(a + b)*a(a + b)" in automaton.to_dot()
    with pytest.raises(FiwaError, match="star of 1"):
        Expression.parse("b(1 + a)*", COUNTING).left_derivative("a")


def random_pair(rng, semiring, depth):
    """An expression, and its terms up to three letters by the operations on polynomials."""
    if not depth:
        weight = rng.choice(semiring.samples())
        p = Polynomial([(rng.choice(words_up_to(1)), k) for k in (semiring.one, weight)], semiring)
        return Expression.from_polynomial(p), p
    (e, p), (f, q) = (random_pair(rng, semiring, rng.randrange(depth)) for _ in "ef")
    name = rng.choice([*PRODUCTS, *PRODUCTS, "__add__", "__mul__", "star"])
    if name == "star":
        letter = Polynomial.parse(rng.choice("ab"), semiring)
        return (e * letter).star(), (p * letter).star(3)
    return getattr(e, name)(f), getattr(p, name)(q).truncate(3)


@pytest.mark.parametrize("semiring", [COUNTING, RATIONAL, BOOLEAN, TROPICAL], ids=str)
def test_products_on_pairs_agree_with_those_of_polynomials(semiring):
    rng = random.Random(0)
    for _ in range(60):
        e, p = random_pair(rng, semiring, 4)
        assert e.truncate(3) == p
        assert all(e.coefficient(w) == p.coefficient(w) for w in words_up_to(2))
        assert WeightedAutomaton.from_expression(e).truncate(3) == p
        assert e.left_derivative("a").truncate(2) == p.left_derivative("a")
        assert e.right_derivative("b").truncate(2) == p.right_derivative("b")
        assert Expression.parse(str(e), semiring).truncate(3) == p


@pytest.mark.parametrize("name", PRODUCTS)
def test_products_on_pairs_agree_with_those_of_automata(name):
    e, f = (Expression.parse(text, RATIONAL) for text in ("(1/2 + a - bab)*", "(a + 2ab)*b*"))
    a, b = map(WeightedAutomaton.from_expression, (e, f))
    assert check_identity(getattr(e, name)(f), getattr(a, name)(b)).equal is True


@pytest.mark.parametrize(
    "text",
    ["a : b : c", "a : (b : c)", "(a & b) : c", "ab &: c + d", "(a : b)*(a & b)", "a - b : -c"],
)
def test_products_on_pairs_print_as_they_are_read(text):
    assert str(Expression.parse(text, INTEGER)) == text


def test_products_on_pairs_are_told_apart_and_refused_where_they_have_no_meaning():
    e = Expression.parse("a : b", COUNTING)
    assert e != Expression.parse("a & b", COUNTING)
    assert r"a \odot b" in Expression.parse("a & b", COUNTING)._repr_latex_()
    assert Expression.parse("':' '&'", COUNTING).truncate(2).range() == {(":", "&")}
    with pytest.raises(ParseError, match="add parentheses"):
        Expression.parse("a : b & c", COUNTING)
    with pytest.raises(ParseError, match=r"Expression\.parse"):
        Polynomial.parse("a : b", COUNTING)
    with pytest.raises(ParseError, match="commutative"):
        Expression.parse("a : b", MATRICES)
    with pytest.raises(PropertyError, match="commutative"):
        Expression.parse("a", MATRICES).hadamard(Polynomial.parse("a", MATRICES))
    with pytest.raises(PropertyError, match="commutative"):
        e.map(Homomorphism(COUNTING, MATRICES, lambda n: ((n, 0), (0, n))))
    with pytest.raises(FiwaError, match="sympy has no"):
        e.to_sympy()


def taylor(function, count):
    expansion = sympy.series(function, x, 0, count).removeO()
    return [expansion.coeff(x, n) for n in range(count)]


def test_generating_functions_sum_the_words_of_each_length():
    for automaton in automata(RATIONAL, 12):
        function, terms = automaton.generating_function(x), series(automaton)
        assert taylor(function, 5) == [sum(k for w, k in terms if len(w) == n) for n in range(5)]
        assert automaton.to_expression().generating_function(x) == function
        assert sympy.gcd(*sympy.fraction(function)).is_number


@pytest.mark.parametrize(
    ("function", "semiring"),
    [
        (1 / (1 - x - x**2), COUNTING),
        (x * (1 + x) / (1 - x) ** 3, INTEGER),
        ((x**5 + x) / (3 * x - x**2) + 1 / (2 + x), RATIONAL),
        (2 + x**3, RATIONAL),
        (sympy.Integer(7), RATIONAL),
        (sympy.Integer(0), RATIONAL),
        (y / (1 - x * y - x**2), PROVENANCE),
        (sympy.sqrt(2) / (y - x), SYMBOLIC),
    ],
    ids=str,
)
def test_a_generating_function_is_read_and_written_back(function, semiring):
    e = Expression.from_sympy(function, semiring, variable=x)
    for n, wanted in enumerate(taylor(function, 5)):
        found = Polynomial({"": e.coefficient("x" * n)}, semiring).to_sympy()
        assert sympy.cancel(found - wanted) == 0
    assert sympy.cancel(e.generating_function(x) - function) == 0


def test_generating_functions_in_other_fields():
    fibonacci = 1 / (1 - x - x**2)
    assert str(Expression.from_sympy(fibonacci, RATIONAL)) == "(x + xx)*"
    assert Expression.from_sympy(fibonacci, SYMBOLIC).coefficient("x") == 0  # A weight, there.
    assert Expression.from_sympy(1 / (1 - 0.1 * x), REAL).coefficient("x") == 0.1
    assert Expression.parse("(0.1a)*", REAL).generating_function(x) == 10 / (10 - x)
    five = IntegersMod(5)
    e = Expression.from_sympy(fibonacci / 2, five)
    assert [e.coefficient("x" * n) for n in range(20)] == [
        3 * sympy.fibonacci(n + 1) % 5 for n in range(20)
    ]
    assert Expression.parse("a* + 4a*", five).generating_function(x) == 0
    assert check_identity(Expression.from_sympy(e.generating_function(x), five), e)
    assert Expression.from_sympy(Fraction(1, 2), RATIONAL, variable=x).coefficient("") == 0.5


@pytest.mark.parametrize(
    ("function", "semiring", "error", "message"),
    [
        (1 / x, RATIONAL, FiwaError, "pole at x = 0"),
        (sympy.exp(x), RATIONAL, FiwaError, "not a rational function"),
        (1 / (1 + x), COUNTING, FiwaError, "-1 is not a weight"),
        (1 / (1 - 0.5 * x), RATIONAL, FiwaError, "float"),
        (1 / (1 - x * y), RATIONAL, FiwaError, "use SYMBOLIC"),
        (1 / (5 - x), IntegersMod(5), FiwaError, "cannot be divided"),
        (1 / (1 - x), IntegersMod(6), PropertyError, "field"),
        (1 / (1 - x), TROPICAL, PropertyError, "not those of Tropical"),
        (1 / (1 - x ** (10**9)), RATIONAL, LimitError, "degree"),
        ("1/(1 - x)", RATIONAL, FiwaError, "expected a sympy expression"),
    ],
    ids=str,
)
def test_what_is_no_generating_function_is_refused(function, semiring, error, message):
    with pytest.raises(error, match=message):
        Expression.from_sympy(function, semiring, variable=x)


def test_the_variable_is_a_symbol_that_no_weight_holds():
    e = Expression.parse("(<x>a)*", SYMBOLIC)
    assert e.generating_function(y) == 1 / (1 - x * y)
    with pytest.raises(FiwaError, match="another variable"):
        e.generating_function(x)
    with pytest.raises(FiwaError, match="commutative Symbol"):
        e.generating_function("z")
