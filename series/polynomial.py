"""Polynomials: formal series whose range is finite (Section 2 of the paper)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from typing import Any, Generic, TypeVar, cast

from fiwa_runtime.errors import FiwaError
from semiring.homomorphism import Homomorphism, require_source
from semiring.instances.numeric import within_rationals
from semiring.metered import Meter
from semiring.protocol import K, L, Semiring, all_equal, mixed_semirings, require_semiring
from semiring.text.literals import shorten
from series.rational.expansion import Expansion, expand
from series.terms import MAX_STEPS, checked_terms, collect, interleave, require_room
from series.text import printing
from series.text.latex import Latex
from series.text.parser import parse
from series.words import Letter, Word, as_series, as_word, one_letter, require_length, word_key


class ScaledByPolynomials:
    """A richer kind of series: an expression or an automaton.

    A polynomial that meets it in a sum or a product is converted by its `from_polynomial`. If its
    weights are such polynomials, the polynomial stands for a constant.
    """


Method = TypeVar("Method", bound=Callable[..., Any])


def mixing(operation: Method) -> Method:
    """Let a method of two series take a richer one, by converting `self` to the richer kind."""

    @wraps(operation)
    def method(self: Any, other: Any) -> Any:
        other = as_series(other)
        if not isinstance(other, ScaledByPolynomials) or isinstance(other, type(self)):
            return operation(self, other)
        richer: Any = other
        if not isinstance(self, Polynomial):
            lifted = richer.from_expression(self)
        elif _has_scalar(richer.semiring, self):
            lifted = richer.from_polynomial(as_polynomial(self, richer.semiring))
        else:
            lifted = richer.from_polynomial(self)
        return getattr(lifted, operation.__name__)(other)

    return cast(Method, method)


class Polynomial(Generic[K]):
    """An immutable map from words to coefficients, of which finitely many are not 0.

    `+` is the sum, `*` the Cauchy product and `**` its power; `-` works over a ring. A weight on
    either side of an operator stands for the constant polynomial. With an expression or an
    automaton as the other operand, a sum or any product is of that kind.

    >>> from semiring.instances.basic import COUNTING
    >>> a, b = Polynomial({"a": 1}, COUNTING), Polynomial({"b": 1}, COUNTING)
    >>> 2 * (a + 1) * (b + 1)
    2 + 2a + 2b + 2ab
    """

    __slots__ = ("_semiring", "_terms")

    def __init__(
        self,
        terms: Mapping[Any, K] | Iterable[tuple[Iterable[Letter], K]],
        semiring: Semiring[K],
    ) -> None:
        require_semiring(semiring)
        self._semiring = semiring
        pairs = terms.items() if isinstance(terms, Mapping) else terms
        self._terms = collect(checked_terms(pairs, semiring), semiring)

    @staticmethod
    def parse(text: str, semiring: Semiring[L]) -> Polynomial[L]:
        """Read and expand a polynomial, written as the paper writes them or as `str` does.

        >>> from semiring.instances.basic import COUNTING
        >>> Polynomial.parse("(a+1)(b+1) + 2'milk'[7]", COUNTING)
        1 + a + b + ab + 2'milk'[7]
        """
        root = parse(text, semiring, stars=False)
        return Polynomial(expand(root, Meter.for_text(semiring, text)), semiring)

    @staticmethod
    def from_sympy(expression: Any, semiring: Semiring[L]) -> Polynomial[L]:
        """Expand a sympy expression whose non-commutative symbols are the letters."""
        from series.sympy_bridge import from_sympy

        root = from_sympy(expression, semiring, stars=False)
        return Polynomial(expand(root, Meter(semiring, MAX_STEPS)), semiring)

    def to_sympy(self) -> Any:
        """This polynomial in sympy, with a non-commutative symbol for each letter."""
        from series.sympy_bridge import terms_to_sympy

        return terms_to_sympy(self._terms, self._semiring)

    @property
    def semiring(self) -> Semiring[K]:
        """Where the coefficients lie."""
        return self._semiring

    def coefficient(self, word: Iterable[Letter]) -> K:
        """⟨S, w⟩. A word is any sequence of letters."""
        return self._terms.get(as_word(word), self._semiring.zero)

    def range(self) -> frozenset[Word]:
        """The words whose coefficient is not 0."""
        return frozenset(self._terms)

    def left_derivative(self, letter: Letter) -> Polynomial[K]:
        """The polynomial whose coefficient at w is this one's at letter·w."""
        return self.left_quotient(one_letter(letter))

    def right_derivative(self, letter: Letter) -> Polynomial[K]:
        """The polynomial whose coefficient at w is this one's at w·letter.

        For a dataset's subsequence polynomial this is FP-Growth's conditional database.

        >>> from semiring.instances.basic import COUNTING
        >>> Polynomial.parse("2ab + b + a", COUNTING).right_derivative("b")
        1 + 2a
        """
        return self.right_quotient(one_letter(letter))

    def left_quotient(self, word: Iterable[Letter]) -> Polynomial[K]:
        """The polynomial whose coefficient at w is this one's at word·w."""
        prefix = as_word(word)
        n = len(prefix)
        return self._like((w[n:], k) for w, k in self._terms.items() if w[:n] == prefix)

    def right_quotient(self, word: Iterable[Letter]) -> Polynomial[K]:
        """The polynomial whose coefficient at w is this one's at w·word."""
        suffix = as_word(word)
        n, terms = len(suffix), self._terms.items()
        return self._like((w[: len(w) - n], k) for w, k in terms if w[len(w) - n :] == suffix)

    def mirror(self) -> Polynomial[K]:
        """The polynomial with every word read backwards, and the same coefficients."""
        return self._like((word[::-1], k) for word, k in self._terms.items())

    def truncate(self, max_len: int) -> Polynomial[K]:
        """The terms whose words have at most `max_len` letters."""
        require_length(max_len)
        return self._like(term for term in self._terms.items() if len(term[0]) <= max_len)

    def star(self, max_len: int) -> Polynomial[K]:
        """1 + S + S² + …, up to words of `max_len` letters. The constant term must have a star.

        >>> from semiring.instances.basic import COUNTING
        >>> Polynomial.parse("a + aa", COUNTING).star(4)
        1 + a + 2aa + 3aaa + 5aaaa
        """
        require_length(max_len)
        expansion = Expansion(Meter(self._semiring, MAX_STEPS), max_len)
        return self._like(expansion.star(self._terms).items())

    @mixing
    def hadamard(self, other: Polynomial[K]) -> Polynomial[K]:
        """The product word by word: its coefficient at w is ⟨S, w⟩ ⊗ ⟨T, w⟩."""
        theirs, times = as_polynomial(other, self._semiring)._terms, self._semiring.times
        return self._like((w, times(k, theirs[w])) for w, k in self._terms.items() if w in theirs)

    @mixing
    def shuffle(self, other: Polynomial[K]) -> Polynomial[K]:
        """The product that interleaves two words in every way.

        >>> from semiring.instances.basic import COUNTING
        >>> Polynomial.parse("ab", COUNTING).shuffle(Polynomial.parse("a", COUNTING))
        2aab + aba
        """
        return self._like(interleave(self._pairs(other), self._semiring, merge=False))

    @mixing
    def infiltration(self, other: Polynomial[K]) -> Polynomial[K]:
        """The shuffle in which a letter of each word may also fall together, if they are equal.

        >>> from semiring.instances.basic import COUNTING
        >>> Polynomial.parse("ab", COUNTING).infiltration(Polynomial.parse("a", COUNTING))
        ab + 2aab + aba
        """
        return self._like(interleave(self._pairs(other), self._semiring, merge=True))

    def substitute(self, values: Mapping[Any, Any]) -> Any:
        """The series with `values[a]` in the place of each letter a, all at once.

        It is a polynomial if the values are polynomials or weights, and otherwise an expression.
        Text is read as a polynomial in this semiring.

        >>> from semiring.instances.basic import COUNTING
        >>> S, T = Polynomial.parse("xx + y", COUNTING), Polynomial.parse("1 + a", COUNTING)
        >>> S.substitute({"x": T})
        1 + 2a + y + aa
        """
        values = substitution(values, self._semiring, Polynomial.parse)
        for value in values.values():
            if isinstance(value, ScaledByPolynomials):
                return cast(Any, value).from_polynomial(self).substitute(values)
        terms = {a: as_polynomial(value, self._semiring)._terms for a, value in values.items()}
        expansion, one = Expansion(Meter(self._semiring, MAX_STEPS)), self._semiring.one
        products = [
            expansion.product([{(): k}, *(terms.get(a, {(a,): one}) for a in word)])
            for word, k in self._terms.items()
        ]
        return self._like(expansion.sum(products).items())

    def map(self, homomorphism: Homomorphism[K, L]) -> Polynomial[L]:
        """The polynomial over the homomorphism's target, with each coefficient mapped."""
        require_source(homomorphism, self._semiring)
        images = ((word, homomorphism(k)) for word, k in self._terms.items())
        return from_terms(images, homomorphism.target)

    def _pairs(self, operand: object) -> Iterator[tuple[Word, K, Word, K]]:
        other = as_polynomial(operand, self._semiring)
        require_room(len(self) * len(other), "this product")
        return ((u, x, v, y) for u, x in self._terms.items() for v, y in other._terms.items())

    def _like(self, terms: Iterable[tuple[Word, K]]) -> Polynomial[K]:
        return from_terms(terms, self._semiring)

    @mixing
    def __add__(self, other: Polynomial[K] | K) -> Polynomial[K]:
        if isinstance(other, Polynomial) and _has_scalar(other._semiring, self):
            return other + self
        return self._like(
            [*self._terms.items(), *as_polynomial(other, self._semiring)._terms.items()]
        )

    __radd__ = __add__

    def __mul__(self, other: Polynomial[K] | K) -> Polynomial[K]:
        if isinstance(other, Polynomial) and _has_scalar(other._semiring, self):
            return as_polynomial(self, other._semiring) * other
        if isinstance(other, ScaledByPolynomials):
            return NotImplemented
        if (automaton := as_series(other)) is not other:
            return cast(Polynomial[K], automaton.from_polynomial(self) * automaton)
        times = self._semiring.times
        return self._like((u + v, times(x, y)) for u, x, v, y in self._pairs(other))

    def __rmul__(self, weight: K) -> Polynomial[K]:
        return as_polynomial(weight, self._semiring) * self

    def __neg__(self) -> Polynomial[K]:
        return self._like((word, self._semiring.negate(k)) for word, k in self._terms.items())

    @mixing
    def __sub__(self, other: Polynomial[K] | K) -> Polynomial[K]:
        return self + -(
            other if isinstance(other, Polynomial) else as_polynomial(other, self._semiring)
        )

    def __rsub__(self, weight: K) -> Polynomial[K]:
        return -self + weight

    def __pow__(self, exponent: int) -> Polynomial[K]:
        require_length(exponent, "an exponent")
        expansion = Expansion(Meter(self._semiring, MAX_STEPS))
        return self._like(expansion.power(self._terms, exponent).items())

    def __eq__(self, other: object) -> bool:
        """Same coefficients, in one semiring or in ℕ, ℤ and ℚ. UndecidedError if not known."""
        if not isinstance(other, Polynomial):
            return NotImplemented
        words = self._terms.keys() | other._terms.keys()
        pairs = ((self.coefficient(word), other.coefficient(word)) for word in words)
        ours, theirs = self._semiring, other._semiring
        comparable = ours == theirs or within_rationals(ours, theirs)
        return comparable and all_equal((ours, x, y) for x, y in pairs)

    def __hash__(self) -> int:
        # Equal weights need not hash alike, nor hash at all.
        return hash(self.range())

    def __iter__(self) -> Iterator[tuple[Word, K]]:
        """The terms (word, coefficient), shorter words first."""
        return ((word, self._terms[word]) for word in sorted(self._terms, key=word_key))

    def __contains__(self, word: Iterable[Letter]) -> bool:
        """Whether a word is in the range."""
        return as_word(word) in self._terms

    def __len__(self) -> int:
        return len(self._terms)

    def __str__(self) -> str:
        return printing.write_terms(self._terms, printing.Text(self._semiring))

    def __repr__(self) -> str:
        return printing.write_terms(self._terms, printing.Text(self._semiring, cut=True))

    def _repr_latex_(self) -> str:
        return f"${printing.write_terms(self._terms, Latex(self._semiring, cut=True))}$"


def from_terms(terms: Iterable[tuple[Word, K]], semiring: Semiring[K]) -> Polynomial[K]:
    """The sum of terms whose words and weights need no checking."""
    polynomial: Polynomial[K] = object.__new__(Polynomial)
    polynomial._semiring, polynomial._terms = semiring, collect(terms, semiring)
    return polynomial


def terms_of(polynomial: Polynomial[K]) -> Mapping[Word, K]:
    """The terms, without the cost of sorting them."""
    return polynomial._terms


def as_polynomial(value: object, semiring: Semiring[K]) -> Polynomial[K]:
    """An operand: a polynomial over the semiring, or a weight, which stands for a constant."""
    if isinstance(value, Polynomial):
        if value.semiring == semiring:
            return value
        if not _has_scalar(semiring, value):
            raise mixed_semirings(semiring, value.semiring)
    return from_terms([((), semiring.coerce(value))], semiring)


def substitution(
    values: Mapping[Any, Any], semiring: Semiring[Any], read: Callable[[str, Any], object]
) -> dict[Letter, Any]:
    """A caller's series for some letters, with each automaton as an expression.

    Text is given to `read`, unless the semiring has it as a weight.
    """
    if not isinstance(values, Mapping):
        raise FiwaError(f"substitute takes a dict of letters, not {shorten(repr(values))}")
    series = (
        read(x, semiring) if isinstance(x, str) and x not in semiring else as_series(x)
        for x in values.values()
    )
    return {
        one_letter(letter)[0]: value.to_expression() if hasattr(value, "to_expression") else value
        for letter, value in zip(values, series, strict=True)
    }


def _has_scalar(semiring: Semiring[Any], polynomial: Polynomial[Any]) -> bool:
    """Whether the weights of a semiring are polynomials like this one."""
    return isinstance(semiring.one, Polynomial) and semiring.one.semiring == polynomial.semiring
