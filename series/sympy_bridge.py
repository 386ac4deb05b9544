"""To and from sympy, where a letter is a non-commutative symbol and E* is 1/(1 - E)."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from fiwa_runtime.errors import FiwaError, LimitError, PropertyError
from semiring.instances.carriers import Arithmetic
from semiring.instances.provenance import PROVENANCE
from semiring.protocol import K, Semiring, computes_as, require_semiring
from semiring.symbolic.weights import SYMBOLIC
from semiring.symbolic.zero_test import Expr
from semiring.text.literals import MAX_NESTING, quote, read_name, shorten, write_name
from series.rational.coefficient import coefficient
from series.rational.nodes import Atom, Constant, Node, Product, Star, Sum, Wildcard, fold, has_pair
from series.rational.wildcards import no_alphabet
from series.text.parser import MAX_POWER_NODES, power
from series.words import Letter, Word

_MARKS = ("[", "'", '"')


def terms_to_sympy(terms: Mapping[Word, K], semiring: Semiring[K]) -> Expr:
    """A polynomial as a sum of products."""
    require_arithmetic(semiring)
    monomials = (
        sympy.Mul(weight_to_sympy(k, semiring), *map(_symbol, w)) for w, k in terms.items()
    )
    return sympy.Add(*monomials)


def node_to_sympy(root: Node, semiring: Semiring[Any]) -> Expr:
    """A rational expression, not expanded."""

    def visit(node: Node, parts: list[Expr]) -> Expr:
        match node:
            case Atom(letter):
                return _symbol(letter)
            case Constant(weight):
                return weight_to_sympy(weight, semiring)
            case Wildcard():
                raise no_alphabet("sympy")
            case Star():
                return 1 / (1 - parts[0])
        return sympy.Add(*parts) if isinstance(node, Sum) else sympy.Mul(*parts)

    require_arithmetic(semiring)
    if has_pair(root):
        raise FiwaError(
            "sympy has no Hadamard, shuffle or infiltration product; "
            "WeightedAutomaton.from_expression(E).to_expression() is the series without them"
        )
    coefficient(root, (), semiring)  # Refuses an expression that is too large or that diverges.
    return fold(root, visit)


def from_sympy(expression: Expr, semiring: Semiring[Any], *, stars: bool) -> Node:
    """The tree of a sympy expression, in which stars are allowed or not."""

    def read(x: Expr, depth: int) -> Node:
        if depth > MAX_NESTING:
            raise LimitError(f"the sympy expression nests more than {MAX_NESTING} deep")
        if x.is_commutative and (semiring == SYMBOLIC or x.is_Atom):
            return Constant(_read_weight(x, semiring))
        if x.is_Symbol:
            return Atom(_read_symbol(x))
        if x.is_Add or x.is_Mul:
            return (Sum if x.is_Add else Product)(tuple(read(y, depth + 1) for y in x.args))
        if x.is_Pow and x.exp.is_Integer and (x.exp > 0 or stars):
            base = read(x.base, depth + 1) if x.exp > 0 else inverse(x.base, depth + 1)
            return power(base, abs(int(x.exp)), MAX_POWER_NODES)
        kind = "a rational expression" if stars else "a polynomial"
        raise FiwaError(f"{shorten(str(x))} is not {kind} over {semiring}")

    def inverse(x: Expr, depth: int) -> Node:
        """1/(c - E) = (E/c)*·(1/c), where c is the commutative term."""
        c = sympy.Add(*(term for term in sympy.Add.make_args(x) if term.is_commutative))
        if c == x:
            return Constant(_read_weight(1 / x, semiring))
        if c == 0:
            return Star(read(1 - x, depth))
        star = Star(read(sympy.Add(*(-term / c for term in sympy.Add.make_args(x - c))), depth))
        return star if c == 1 else Product((star, read(1 / c, depth)))

    require_arithmetic(semiring)
    if isinstance(expression, int | Fraction):
        expression = SYMBOLIC.coerce(expression)
    if not isinstance(expression, sympy.Expr):
        raise FiwaError(f"expected a sympy expression, not {shorten(repr(expression))}")
    return read(expression, 0)


def lone_variable(expression: Expr, semiring: Semiring[Any]) -> Expr | None:
    """The symbol of an expression that has just one, if it is neither a letter nor a weight."""
    if isinstance(expression, sympy.Expr) and semiring not in (SYMBOLIC, PROVENANCE):
        symbols = list(expression.free_symbols)
        return symbols[0] if len(symbols) == 1 and symbols[0].is_commutative else None
    return None


def require_arithmetic(semiring: Semiring[Any]) -> None:
    """Refuse a semiring whose ⊕ and ⊗ are not sympy's + and *."""
    require_semiring(semiring)
    if not (computes_as(semiring, Arithmetic) or semiring in (SYMBOLIC, PROVENANCE)):
        raise PropertyError(
            f"sympy's + and * are not those of {semiring}; the semirings that convert are "
            "COUNTING, INTEGER, RATIONAL, REAL, PROVENANCE and SYMBOLIC"
        )


def _symbol(letter: Letter, commutative: bool = False) -> Expr:
    """Text names itself. Other letters are named as they print, so 1 and "1" stay apart."""
    if isinstance(letter, str):
        name = quote(letter) if letter.startswith(_MARKS) else letter
    else:
        name = write_name(letter)
    return sympy.Symbol(name, commutative=commutative)


def _read_symbol(symbol: Expr) -> Letter:
    name: str = symbol.name
    return read_name(name) if name.startswith(_MARKS) else name


def weight_to_sympy(weight: Any, semiring: Semiring[Any]) -> Expr:
    """A weight as a commutative sympy expression."""
    if semiring == PROVENANCE:
        return PROVENANCE.evaluation(SYMBOLIC, lambda t: _symbol(t, commutative=True))(weight)
    return sympy.Float(weight) if isinstance(weight, float) else SYMBOLIC.coerce(weight)


def _read_weight(x: Expr, semiring: Semiring[Any]) -> Any:
    if semiring == SYMBOLIC:
        return SYMBOLIC.coerce(x)
    if x.is_Rational or x.is_Float:
        return semiring.coerce(Fraction(x.p, x.q) if x.is_Rational else float(x))
    if x.is_Symbol and semiring == PROVENANCE:
        return PROVENANCE.variable(_read_symbol(x))
    raise FiwaError(
        f"{shorten(str(x))} is not a weight of {semiring}: use SYMBOLIC, or, for a letter, "
        "Symbol(name, commutative=False)"
    )
