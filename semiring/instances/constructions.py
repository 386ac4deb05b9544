"""Semirings made of other semirings: products, matrices and expectations."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from operator import call
from typing import Any

from fiwa_runtime.errors import FiwaError, LimitError, ParseError
from semiring.instances.numeric import REAL
from semiring.protocol import K, Semiring, all_equal, cost, require_semiring
from semiring.text.literals import shorten, split_list

MAX_MATRIX_SIZE = 1_000
"""The most rows of a matrix that is a weight."""

Row = tuple[Any, ...]
Matrix = tuple[tuple[K, ...], ...]


class _Tuples(Semiring[Row]):
    """Tuples that are added, compared, read and written place by place."""

    def __init__(self, places: Sequence[Semiring[Any]]) -> None:
        for place in places:
            require_semiring(place)
        self.places = tuple(places)
        self._pluses, self._sums = self._bound("plus"), self._bound("sum")
        self.zero = tuple(place.zero for place in places)
        self._inherit("idempotent", "zero_sum_free", "naturally_ordered", "has_negation", "exact")

    def _inherit(self, *properties: str) -> None:
        for name in properties:
            setattr(self, name, all(getattr(place, name) for place in self.places))

    def _bound(self, method: str) -> tuple[Callable[..., Any], ...]:
        return tuple(getattr(place, method) for place in self.places)

    def _each(self, method: str, *tuples: Iterable[Any]) -> Row:
        return tuple(map(call, self._bound(method), *tuples))

    def plus(self, x: Row, y: Row) -> Row:
        return tuple(map(call, self._pluses, x, y))

    def sum(self, weights: Iterable[Row]) -> Row:
        columns = list(zip(*weights, strict=True))
        return tuple(map(call, self._sums, columns)) if columns else self.zero

    def negate(self, x: Row) -> Row:
        return self._each("negate", x)

    def equal(self, x: Row, y: Row) -> bool:
        return all_equal(zip(self.places, x, y, strict=True))

    def is_zero(self, x: Row) -> bool:
        return all(self._each("is_zero", x))

    def close(self, x: Row, y: Row) -> bool:
        return all(self._each("close", x, y))

    def coerce(self, value: Any) -> Row:
        ordered = isinstance(value, Collection) and not isinstance(value, str | Set | Mapping)
        if not ordered or len(value) != len(self.places):
            raise self._refuse(value, f"tuples of length {len(self.places)}")
        return self._each("coerce", value)

    def parse(self, text: str) -> Row:
        entries = split_list(text, "()")
        if len(entries) != len(self.places):
            raise ParseError(f"{shorten(text)!r} should have {len(self.places)} entries")
        return self._each("parse", entries)

    def format(self, weight: Row) -> str:
        return f"({', '.join(self._each('format', weight))})"

    def _cost(self, x: Row, y: Row) -> int:
        return len(x) * (2 + sum(map(cost, self.places, x, y)))

    def samples(self) -> Sequence[Row]:
        pools = self._each("samples")
        mixed = (
            tuple(pool[(turn + i * (turn // 2 + 1)) % len(pool)] for i, pool in enumerate(pools))
            for turn in range(5)
        )
        return [self.zero, self.one, *mixed]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.places == other.places

    __hash__ = Semiring.__hash__


class ProductSemiring(_Tuples):
    """Tuples of weights, one from each factor: several computations in one pass.

    >>> from semiring.instances.basic import COUNTING, TROPICAL
    >>> ProductSemiring(COUNTING, TROPICAL).sum([(1, 7), (1, 4)])
    (2, 4)
    """

    def __init__(self, *factors: Semiring[Any]) -> None:
        if not factors:
            raise FiwaError("a product of semirings needs at least one factor")
        super().__init__(factors)
        self.one = tuple(factor.one for factor in factors)
        self._products = self._bound("times")
        self._inherit("commutative", "has_star")
        self.has_division = all(f.has_division and f.zero_sum_free for f in factors)

    def times(self, x: Row, y: Row) -> Row:
        return tuple(map(call, self._products, x, y))

    def star(self, x: Row) -> Row:
        return self._each("star", x)

    def divide(self, x: Row, y: Row) -> Row:
        if self.is_zero(y):
            return super().divide(x, y)
        places = zip(self.places, x, y, strict=True)
        return tuple(a if f.is_zero(a) else f.divide(a, b) for f, a, b in places)

    def __repr__(self) -> str:
        return f"ProductSemiring({', '.join(map(repr, self.places))})"


class ExpectationSemiring(_Tuples):
    """Pairs (p, p·v) of a probability and a weighted value: p multiplies along a path, v adds.

    >>> EXPECTATION.times((0.5, 0.5 * 10), (0.5, 0.5 * 2))
    (0.25, 3.0)
    """

    def __init__(self, base: Semiring[Any]) -> None:
        super().__init__((base, base))
        self.base = base
        self.one = (base.one, base.zero)
        self._inherit("commutative", "has_star")

    def times(self, x: Row, y: Row) -> Row:
        times = self.base.times
        return times(x[0], y[0]), self.base.plus(times(x[0], y[1]), times(x[1], y[0]))

    def star(self, x: Row) -> Row:
        loop = self.base.star(x[0])
        return loop, self.base.product((loop, x[1], loop))

    def __repr__(self) -> str:
        return f"ExpectationSemiring({self.base})"


class MatrixSemiring(_Tuples):
    """Square matrices over a semiring, as tuples of rows. From size 2 up ⊗ does not commute.

    >>> from semiring.instances.basic import COUNTING
    >>> MatrixSemiring(COUNTING, 2).product([((1, 1), (1, 0))] * 10)
    ((89, 55), (55, 34))
    """

    def __init__(self, base: Semiring[Any], size: int) -> None:
        if not isinstance(size, int) or size < 1:
            raise FiwaError(f"the size of a matrix must be an integer from 1 up, not {size!r}")
        if size > MAX_MATRIX_SIZE:
            raise LimitError(f"matrices of size {size:,} pass the limit of {MAX_MATRIX_SIZE:,}")
        super().__init__([ProductSemiring(*[base] * size)] * size)
        self.base, self.size = base, size
        self.one = self._matrix(lambda i, j: base.one if i == j else base.zero)
        self.commutative = base.commutative and size == 1
        self.has_star = base.has_star

    def _matrix(self, entry: Callable[[int, int], K]) -> Matrix[K]:
        return tuple(tuple(entry(i, j) for j in range(self.size)) for i in range(self.size))

    def times(self, x: Row, y: Row) -> Row:
        total, times, columns = self.base.sum, self.base.times, list(zip(*y, strict=True))
        return tuple(tuple(total(map(times, row, column)) for column in columns) for row in x)

    def star(self, x: Row) -> Row:
        """The S with S = 1 ⊕ x ⊗ S, by Kleene's algorithm. Each pivot needs a star in the base.

        With negative entries a pivot can lack a star although the sum of the powers converges,
        and S can exist although that sum does not.
        """
        for pivot in range(self.size):
            x = self._through(x, pivot)
        return self.plus(self.one, x)

    def _through(self, x: Row, k: int) -> Row:
        """Add to x the paths that pass through k."""
        loop, product = self.base.star(x[k][k]), self.base.product
        return self.plus(x, self._matrix(lambda i, j: product((x[i][k], loop, x[k][j]))))

    def samples(self) -> Sequence[Row]:
        rows = self.places[0].samples()
        mixed = [tuple(rows[(t + 3 * i) % len(rows)] for i in range(self.size)) for t in range(4)]
        corner = self._matrix(lambda i, j: self.base.one if j == i + 1 else self.base.zero)
        return [self.zero, self.one, corner, *mixed]

    def __repr__(self) -> str:
        return f"MatrixSemiring({self.base}, {self.size})"


EXPECTATION = ExpectationSemiring(REAL)
