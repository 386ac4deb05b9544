"""Rational expressions: series, often infinite, written with sums, products and stars."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic

from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism, require_source
from semiring.metered import Meter
from semiring.protocol import K, L, Semiring, mixed_semirings, require_semiring
from semiring.text.literals import shorten
from series.polynomial import Polynomial, ScaledByPolynomials, as_polynomial, mixing, substitution
from series.rational.coefficient import coefficient
from series.rational.derivation import Derivation, quotient
from series.rational.expansion import expand
from series.rational.nodes import (
    Atom,
    Constant,
    Node,
    Pair,
    Pairing,
    Product,
    Star,
    Sum,
    Wildcard,
    fold,
    has_pair,
    join,
    paired,
    same,
)
from series.terms import MAX_STEPS
from series.text.latex import Latex
from series.text.parser import MAX_POWER_NODES, parse, power
from series.text.printing import Text
from series.text.unparse import write_expression
from series.words import Letter, as_word, one_letter, require_length


@dataclass(frozen=True, eq=False, repr=False)
class Expression(ScaledByPolynomials, Generic[K]):
    """An immutable rational expression over a semiring.

    `+`, `*`, `**` and, over a ring, `-` take expressions, polynomials and weights; with an
    automaton, a sum or any product is an automaton. `==` compares how two expressions are built;
    `check_identity` compares the series that they denote. Evaluating a Hadamard, shuffle or
    infiltration product costs as much as the product of its operands' sizes.

    >>> from semiring.instances.basic import COUNTING
    >>> fibonacci = Expression.parse("(a + aa)*", COUNTING)
    >>> fibonacci.coefficient("a" * 10)
    89
    >>> fibonacci.truncate(3)
    1 + a + 2aa + 3aaa
    """

    _root: Node
    semiring: Semiring[K]

    def __post_init__(self) -> None:
        require_semiring(self.semiring)
        if not isinstance(self._root, Node):
            shown = shorten(repr(self._root))
            raise FiwaError(f"expected a node, not {shown}; Expression.parse reads text")

    @staticmethod
    def parse(text: str, semiring: Semiring[L]) -> Expression[L]:
        """Read an expression: the syntax of polynomials, with stars, repeats and wildcards.

        >>> from semiring.instances.basic import BOOLEAN
        >>> E = Expression.parse("'home' .* {'cart', 'pay'}{1,2}", BOOLEAN)
        >>> E.coefficient(["home", "tea", "pay"]), E.coefficient(["home", "tea"])
        (True, False)
        """
        return Expression(parse(text, semiring, stars=True), semiring)

    @staticmethod
    def from_polynomial(polynomial: Polynomial[L]) -> Expression[L]:
        """The sum of a polynomial's terms."""
        if not isinstance(polynomial, Polynomial):
            raise FiwaError(f"expected a Polynomial, not {shorten(repr(polynomial))}")
        semiring, terms = polynomial.semiring, []
        for word, weight in polynomial:
            scalar = [] if word and same(weight, semiring.one) else [Constant(weight)]
            terms.append(join(Product, [*scalar, *map(Atom, word)]))
        return Expression(join(Sum, terms), semiring)

    @staticmethod
    def from_sympy(
        expression: Any, semiring: Semiring[L], *, variable: Any = None
    ) -> Expression[L]:
        """Read a sympy expression in non-commutative symbols, where 1/(1 - E) is E*.

        Or read a generating function in `variable`, whose name becomes the one letter. Where
        weights are numbers, a function of a single symbol needs no `variable`.
        """
        from series.generating import from_generating_function
        from series.sympy_bridge import from_sympy, lone_variable

        variable = lone_variable(expression, semiring) if variable is None else variable
        if variable is not None:
            return Expression(from_generating_function(expression, semiring, variable), semiring)
        return Expression(from_sympy(expression, semiring, stars=True), semiring)

    def to_sympy(self) -> Any:
        """This expression in sympy, with letters that do not commute and 1/(1 - E) for E*."""
        from series.sympy_bridge import node_to_sympy

        return node_to_sympy(self._root, self.semiring)

    def generating_function(self, variable: Any) -> Any:
        """Σ ⟨E, w⟩·x^|w| as a rational function of the sympy symbol x, in lowest terms."""
        from series.generating import generating_function

        _, arcs, final = Derivation(self._root, self.semiring).automaton()
        return generating_function({0: self.semiring.one}, arcs, final, self.semiring, variable)

    def coefficient(self, word: Iterable[Letter]) -> K:
        """⟨E, w⟩, in time linear in the word. A FiwaError if a star in the expression diverges."""
        letters = as_word(word)
        if has_pair(self._root):
            derivation = Derivation(self._root, self.semiring, alphabet=letters)
            return derivation.output(derivation.after(letters))
        return coefficient(self._root, letters, self.semiring)

    def truncate(self, max_len: int) -> Polynomial[K]:
        """The terms whose words have at most `max_len` letters."""
        require_length(max_len)
        if has_pair(self._root):
            return Polynomial(Derivation(self._root, self.semiring).expand(max_len), self.semiring)
        terms = expand(self._root, Meter(self.semiring, MAX_STEPS), max_len)
        return Polynomial(terms, self.semiring)

    def star(self) -> Expression[K]:
        """1 + E + E² + …"""
        return self._like(Constant(self.semiring.one) if self._is(Sum) else Star(self._root))

    @mixing
    def hadamard(self, other: Expression[K] | Polynomial[K]) -> Expression[K]:
        """The product word by word, written E & F. ⊗ must commute."""
        return self._pair("Hadamard", other)

    @mixing
    def shuffle(self, other: Expression[K] | Polynomial[K]) -> Expression[K]:
        """The product that interleaves two words in every way, written E : F. ⊗ must commute."""
        return self._pair("shuffle", other)

    @mixing
    def infiltration(self, other: Expression[K] | Polynomial[K]) -> Expression[K]:
        """The shuffle in which equal letters may also fall together, E &: F. ⊗ must commute."""
        return self._pair("infiltration", other)

    def left_derivative(self, letter: Letter) -> Expression[K]:
        """The expression whose coefficient at w is this one's at letter·w."""
        return self.left_quotient(one_letter(letter))

    def right_derivative(self, letter: Letter) -> Expression[K]:
        """The expression whose coefficient at w is this one's at w·letter."""
        return self.right_quotient(one_letter(letter))

    def left_quotient(self, word: Iterable[Letter]) -> Expression[K]:
        """The expression whose coefficient at w is this one's at word·w: a sum of derived terms."""
        return self._like(quotient(self._root, as_word(word), self.semiring))

    def right_quotient(self, word: Iterable[Letter]) -> Expression[K]:
        """The expression whose coefficient at w is this one's at w·word."""
        return self._like(quotient(self._root, as_word(word), self.semiring, right=True))

    def substitute(self, values: Mapping[Any, Any]) -> Expression[K]:
        """The expression with `values[a]`, a series or a weight, written for each letter a at once.

        A wildcard is a sum of letters, so those that it allows are replaced in it too. Text is read
        in this semiring.

        >>> from semiring.instances.basic import COUNTING
        >>> Expression.parse("x*y", COUNTING).substitute({"x": "a + b"})
        (a + b)*y
        """
        values = substitution(values, self.semiring, Expression.parse)
        roots = {a: self._operand(value)._root for a, value in values.items()}

        def image(node: Node, children: list[Node]) -> Node:
            if isinstance(node, Wildcard):
                images = [root for a, root in roots.items() if a not in node.excluded]
                return join(Sum, [Wildcard(node.excluded.union(roots)), *images])
            return roots.get(node.letter, node) if isinstance(node, Atom) else node.over(children)

        return self._like(fold(self._root, image))

    def map(self, homomorphism: Homomorphism[K, L]) -> Expression[L]:
        """The expression over the homomorphism's target, with each weight mapped."""

        def image(node: Node, children: list[Node]) -> Node:
            if isinstance(node, Constant):
                return Constant(homomorphism(node.weight))
            if isinstance(node, Pair):
                return paired(node.kind, children[0], children[1], homomorphism.target)
            return node.over(children)

        require_source(homomorphism, self.semiring)
        return Expression(fold(self._root, image), homomorphism.target)

    def _like(self, root: Node) -> Expression[K]:
        return Expression(root, self.semiring)

    def _pair(self, kind: Pairing, other: object) -> Expression[K]:
        return self._like(paired(kind, self._root, self._operand(other)._root, self.semiring))

    def _is(self, neutral_of: type[Sum | Product]) -> bool:
        """Whether this is plainly 0 (given Sum) or plainly 1 (given Product)."""
        if isinstance(self._root, Constant):
            neutral = self.semiring.zero if neutral_of is Sum else self.semiring.one
            return same(self._root.weight, neutral)
        return isinstance(self._root, neutral_of) and not self._root.children

    def _operand(self, other: object) -> Expression[K]:
        if not isinstance(other, Expression):
            return self.from_polynomial(as_polynomial(other, self.semiring))
        if other.semiring != self.semiring:
            raise mixed_semirings(self.semiring, other.semiring)
        return other

    def _join(self, kind: type[Sum | Product], other: Expression[K]) -> Expression[K]:
        if self._is(kind) or other._is(kind):
            return other if self._is(kind) else self
        return self._like(kind((self._root, other._root)))

    @mixing
    def __add__(self, other: Expression[K] | Polynomial[K] | K) -> Expression[K]:
        return self._join(Sum, self._operand(other))

    def __radd__(self, other: Polynomial[K] | K) -> Expression[K]:
        return self._operand(other) + self

    @mixing
    def __mul__(self, other: Expression[K] | Polynomial[K] | K) -> Expression[K]:
        right = self._operand(other)
        return (
            self._like(Sum(())) if self._is(Sum) or right._is(Sum) else self._join(Product, right)
        )

    def __rmul__(self, other: Polynomial[K] | K) -> Expression[K]:
        return self._operand(other) * self

    def __neg__(self) -> Expression[K]:
        return self._like(Constant(self.semiring.negate(self.semiring.one))) * self

    @mixing
    def __sub__(self, other: Expression[K] | Polynomial[K] | K) -> Expression[K]:
        return self + -self._operand(other)

    def __rsub__(self, other: Polynomial[K] | K) -> Expression[K]:
        return self._operand(other) - self

    def __pow__(self, exponent: int) -> Expression[K]:
        require_length(exponent, "an exponent")
        return self._like(power(self._root, exponent, MAX_POWER_NODES))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Expression):
            return NotImplemented
        return self.semiring == other.semiring and _same_tree(self._root, other._root)

    def __hash__(self) -> int:
        return hash((type(self._root), self._root.size))

    def __str__(self) -> str:
        return write_expression(self._root, Text(self.semiring))

    def __repr__(self) -> str:
        return write_expression(self._root, Text(self.semiring, cut=True))

    def _repr_latex_(self) -> str:
        return f"${write_expression(self._root, Latex(self.semiring, cut=True))}$"


def root_of(expression: Expression[Any]) -> Node:
    """The tree of an expression."""
    return expression._root


def _same_tree(left: Node, right: Node) -> bool:
    pending, seen = [(left, right)], set()
    while pending:
        x, y = pair = pending.pop()
        if type(x) is not type(y) or len(x.children) != len(y.children):
            return False
        if isinstance(x, Pair) and isinstance(y, Pair) and x.kind != y.kind:
            return False
        if not x.children and vars(x) != vars(y):
            return False
        if pair not in seen:
            seen.add(pair)
            pending.extend(zip(x.children, y.children, strict=True))
    return True
