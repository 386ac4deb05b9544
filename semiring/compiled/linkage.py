"""The functions that `operations` declares, written in LLVM IR round a semiring's traced code."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import reduce
from typing import TYPE_CHECKING, Any, TypeAlias

from llvmlite import ir

from fiwa_runtime.intrinsics import BLOCK, LANES
from fiwa_runtime.native.declared import Declared
from semiring.compiled import operations as declared
from semiring.compiled.operations import BAR, FAULT, SLACK

if TYPE_CHECKING:
    from semiring.compiled.code import CompiledSemiring

Value: TypeAlias = Any
Weight: TypeAlias = list[Value]
"""The words of one weight, or the same as vectors for several weights."""


_WORD, _FLAG, _FLOAT = ir.IntType(64), ir.IntType(1), ir.DoubleType()
_TYPES = {"int": _WORD, "bool": _FLAG, "float": _FLOAT, "None": ir.VoidType()}


def module_of(semiring: CompiledSemiring[Any] | None, constants: Mapping[str, int]) -> str:
    """The IR that defines each function of `operations`, and a function for each constant."""
    module = ir.Module()
    for name, value in constants.items():
        kind = _TYPES[type(value).__name__]
        _start(module, name, kind, []).ret(kind(value))
    for name, function in vars(declared).items():
        if isinstance(function, Declared) and name not in constants:
            *parameters, result = inspect.get_annotations(function.declaration).values()
            kinds = [_TYPES.get(kind, _WORD.as_pointer()) for kind in parameters]
            builder = _start(module, name, _TYPES[result], kinds)
            value = getattr(_Bodies(builder, semiring), name)(*builder.function.args)
            builder.ret_void() if value is None else builder.ret(value)
    return str(module)


def _start(module: Any, name: str, result: Any, parameters: list[Any]) -> Any:
    function = ir.Function(module, ir.FunctionType(result, parameters), name)
    return ir.IRBuilder(function.append_basic_block())


class _Bodies:
    """Each public method writes the body of the function of its name."""

    def __init__(self, builder: Any, semiring: CompiledSemiring[Any] | None) -> None:
        self._b, self._semiring = builder, semiring
        self._zero = [_WORD(word) for word in (0, *(semiring.zero.tolist() if semiring else ()))]
        self._width = len(self._zero)

    def count_of(self, weights: Value, at: Value) -> Value:
        return self._load(weights, at)[0]

    def counted(self, weights: Value, at: Value, least: Value) -> Value:
        b, mask = self._b, _WORD(0)
        for first in map(_WORD, range(0, 64, LANES)):
            counts = self._lanes(weights, b.add(at, first))[0]
            enough = b.icmp_signed(">=", counts, self._repeated(least, LANES))
            mask = b.or_(mask, b.shl(b.zext(b.bitcast(enough, ir.IntType(LANES)), _WORD), first))
        return mask

    def clear(self, into: Value, at: Value) -> None:
        self._store(into, at, self._zero)

    def copy(self, into: Value, at: Value, weights: Value, row: Value) -> None:
        self._store(into, at, self._load(weights, row))

    def plus(self, K: Value, into: Value, at: Value, weights: Value, row: Value) -> None:
        b, term = self._b, self._load(weights, row)
        with b.if_then(self._is_present(term), likely=True) if self._semiring else nullcontext():
            self._store(into, at, self._sum(K, self._load(into, at), term))

    def times(self, K: Value, into: Value, at: Value, *operands: Value) -> None:
        if self._has("times"):
            (count, *weight), factor = self._load(*operands[:2]), self._factor(*operands[2:])
            self._store(into, at, [count, *self._traced("times", K, weight, factor)])

    def copy_factor(self, into: Value, at: Value, factors: Value, entry: Value) -> None:
        self._store(into, at, self._factor(factors, entry))

    def plus_factor(self, K: Value, into: Value, at: Value, factors: Value, entry: Value) -> None:
        if self._semiring:
            term = self._factor(factors, entry)
            with self._unless_zero(K, term):
                self._store(into, at, self._traced("plus", K, self._factor(into, at), term))

    def times_factor(self, K: Value, into: Value, at: Value, *operands: Value) -> None:
        if self._has("times"):
            x, y = self._factor(*operands[:2]), self._factor(*operands[2:])
            self._store(into, at, self._zero[1:])
            with self._unless_zero(K, x, y):
                self._store(into, at, self._traced("times", K, x, y))

    def plus_product(self, K: Value, into: Value, at: Value, *operands: Value) -> None:
        if self._has("times"):
            x, y = self._factor(*operands[:2]), self._factor(*operands[2:])
            with self._unless_zero(K, x, y):
                product = self._traced("times", K, x, y)
                self._store(into, at, self._traced("plus", K, self._factor(into, at), product))

    def divide_factor(self, K: Value, into: Value, at: Value, *operands: Value) -> None:
        if self._has("divide"):
            x, y = self._factor(*operands[:2]), self._factor(*operands[2:])
            self._store(into, at, self._traced("divide", K, x, y))

    def star_factor(self, K: Value, into: Value, at: Value) -> None:
        if self._has("star"):
            self._store(into, at, self._traced("star", K, self._factor(into, at)))
        else:
            self._b.store(_WORD(1), self._b.gep(K, [_WORD(FAULT)]))

    def is_zero_factor(self, K: Value, factors: Value, entry: Value) -> Value:
        if not self._semiring:
            return _FLAG(0)
        return self._traced("is_zero", K, self._factor(factors, entry))[0]

    def plus_supersets(self, K: Value, into: Value, at: Value) -> None:
        sums, zeros = self._lanes(into, at), [self._repeated(word, LANES) for word in self._zero]
        for bit in (1, 2, 4):
            above = [
                self._shuffled(word, zero, LANES, lambda i, bit=bit: LANES if i & bit else i | bit)
                for word, zero in zip(sums, zeros, strict=True)
            ]
            sums = self._sum_of_lanes(K, sums, above)
        self._store_lanes(into, at, sums)

    def plus_lanes(self, K: Value, into: Value, at: Value, start: Value) -> None:
        terms = self._lanes(into, at), self._lanes(into, start)
        self._store_lanes(into, at, self._sum_of_lanes(K, *terms))

    def sum_by_bit(self, K: Value, into: Value, at: Value, *rows: Value) -> None:
        b, (masks, weights, size) = self._b, rows
        before, test, body, after = b.block, *(b.append_basic_block() for _ in range(3))
        starts = [_WORD(0), *(self._repeated(word, BLOCK) for word in self._zero)]
        b.branch(test)
        b.position_at_end(test)
        row, *totals = carried = [b.phi(value.type) for value in starts]
        b.cbranch(b.icmp_signed("<", row, size), body, after)
        b.position_at_end(body)
        bits = b.lshr(b.load(b.gep(masks, [row])), at)
        sums = self._sum_where(K, totals, self._load(weights, row), bits)
        for phi, first, later in zip(carried, starts, [b.add(row, _WORD(1)), *sums], strict=True):
            phi.add_incoming(first, before)
            phi.add_incoming(later, b.block)
        b.branch(test)
        b.position_at_end(after)
        self._store_lanes(into, at, totals)

    def keeps(self, K: Value, weights: Value, at: Value) -> Value:
        """Either test will do, so that a frequent word which fails the bound is seen."""
        weight = self._load(weights, at)[1:]
        tests = [self._traced(x, K, weight)[0] for x in ("frequent", "bound") if self._has(x)]
        kept = reduce(self._b.or_, tests) if tests else _FLAG(1)
        if self._has("ceiling"):
            kept = self._b.and_(kept, self._clears_bar(K, self._traced("ceiling", K, weight)[0]))
        return kept

    def selects(self, K: Value, weights: Value, at: Value) -> Value:
        b, weight = self._b, self._load(weights, at)[1:]
        tests = [b.not_(self._traced("is_zero", K, weight)[0]) if self._semiring else _FLAG(1)]
        if self._has("frequent"):
            tests += self._traced("frequent", K, weight)
        if self._has("score"):
            # Plain Python scores only the answers, so a score may fail on any other coefficient.
            (score,) = self._traced("score", K, weight, where=reduce(b.and_, tests))
            tests.append(self._clears_bar(K, b.fadd(score, b.load(self._float(K, SLACK)))))
        return reduce(b.and_, tests)

    def score(self, K: Value, weights: Value, at: Value) -> Value:
        weight = self._load(weights, at)[1:]
        return self._traced("score", K, weight)[0] if self._has("score") else _FLOAT(0)

    def ceiling(self, K: Value, weights: Value, at: Value) -> Value:
        weight = self._load(weights, at)[1:]
        return self._traced("ceiling", K, weight)[0] if self._has("ceiling") else _FLOAT(math.inf)

    def raise_bar(self, K: Value, least: Value) -> None:
        """Threads may overwrite one another's bars, any of which is sound."""
        with self._b.if_then(self._clears_bar(K, least)):
            self._b.store_atomic(least, self._float(K, BAR), "monotonic", 8)

    def _has(self, name: str) -> bool:
        return self._semiring is not None and name in self._semiring

    def _traced(self, name: str, K: Value, *arguments: Weight, where: Value = None) -> Weight:
        """The results of one of the semiring's functions.

        A fault is flagged if it is in a lane whose result is used: any lane, or those of `where`.
        """
        assert self._semiring is not None
        b = self._b
        parameters = b.gep(K, [_WORD(FAULT)])
        results, fault = self._semiring.emit(name, b, parameters, *arguments)
        if fault is not None:
            fault = fault if where is None else b.and_(fault, where)
            lanes = b.bitcast(fault, ir.IntType(getattr(fault.type, "count", 1)))
            with b.if_then(b.icmp_unsigned("!=", lanes, lanes.type(0)), likely=False):
                b.store(_WORD(1), parameters)
        return results

    def _sum(self, K: Value, x: Weight, y: Weight) -> Weight:
        count = self._b.add(x[0], y[0])
        return [count, *self._traced("plus", K, x[1:], y[1:])] if self._semiring else [count]

    def _sum_of_lanes(self, K: Value, x: Weight, y: Weight) -> Weight:
        """x ⊕ y in the lanes where y is present, and x in the others."""
        return [self._b.add(x[0], y[0]), *self._plus_in(self._is_present(y), K, x[1:], y[1:])]

    def _sum_where(self, K: Value, totals: Weight, weight: Weight, bits: Value) -> Weight:
        """BLOCK totals, after one weight has been added to those whose bits are set."""
        b = self._b
        if self._semiring:
            bits = b.select(self._is_present(weight), bits, _WORD(0))
        chosen = b.bitcast(b.trunc(bits, ir.IntType(BLOCK)), ir.VectorType(_FLAG, BLOCK))
        count, *term = (self._repeated(word, BLOCK) for word in weight)
        counts = b.add(totals[0], b.select(chosen, count, count.type(None)))
        return [counts, *self._plus_in(chosen, K, totals[1:], term)]

    def _plus_in(self, lanes: Value, K: Value, x: Weight, y: Weight) -> Weight:
        """The ⊕ of two vectors of factors in some lanes. The other lanes keep x."""
        sums = self._traced("plus", K, x, y, where=lanes) if self._semiring else []
        return [self._b.select(lanes, new, old) for new, old in zip(sums, x, strict=True)]

    def _is_present(self, weight: Weight) -> Value:
        return self._b.icmp_signed("!=", weight[0], weight[0].type(None))

    @contextmanager
    def _unless_zero(self, K: Value, *factors: Weight) -> Iterator[None]:
        """The code written in this context runs only if none of the factors is 0."""
        zeros = [self._traced("is_zero", K, factor)[0] for factor in factors]
        with self._b.if_then(self._b.not_(reduce(self._b.or_, zeros))):
            yield

    def _clears_bar(self, K: Value, value: Value) -> Value:
        bar = self._b.load_atomic(self._float(K, BAR), "monotonic", 8)
        return self._b.fcmp_ordered(">=", value, bar)

    def _float(self, K: Value, word: int) -> Value:
        return self._b.bitcast(self._b.gep(K, [_WORD(word)]), _FLOAT.as_pointer())

    def _addresses(self, array: Value, at: Value, width: int) -> list[Value]:
        row = self._b.gep(array, [self._b.mul(at, _WORD(width))])
        return [self._b.gep(row, [_WORD(word)]) for word in range(width)]

    def _load(self, array: Value, at: Value) -> Weight:
        return [self._b.load(word) for word in self._addresses(array, at, self._width)]

    def _factor(self, array: Value, at: Value) -> Weight:
        return [self._b.load(word) for word in self._addresses(array, at, self._width - 1)]

    def _store(self, array: Value, at: Value, words: Weight) -> None:
        for word, address in zip(words, self._addresses(array, at, len(words)), strict=True):
            self._b.store(word, address)

    def _repeated(self, word: Value, lanes: int) -> Value:
        first = self._b.insert_element(ir.VectorType(_WORD, 1)(None), word, _WORD(0))
        return self._shuffled(first, first, lanes, lambda _: 0)

    def _lanes(self, array: Value, at: Value) -> Weight:
        """LANES weights that lie one after the other, as a vector for each word."""
        width = self._width
        block = self._b.load(self._block(array, at, LANES), align=8)
        return [
            self._shuffled(block, block, LANES, range(j, 2**31, width).__getitem__)
            for j in range(width)
        ]

    def _store_lanes(self, array: Value, at: Value, words: Weight) -> None:
        """The inverse of `_lanes`, for any number of them."""
        width, lanes = self._width, words[0].type.count
        size = width * lanes
        block = ir.VectorType(_WORD, size)(None)
        for j, vector in enumerate(words):
            spread = self._shuffled(vector, vector, size, lambda i: i // width)
            block = self._shuffled(block, spread, size, lambda i, j=j: i + size * (i % width == j))
        self._b.store(block, self._block(array, at, lanes), align=8)

    def _block(self, array: Value, at: Value, lanes: int) -> Value:
        first = self._addresses(array, at, self._width)[0]
        return self._b.bitcast(first, ir.VectorType(_WORD, lanes * self._width).as_pointer())

    def _shuffled(self, x: Value, y: Value, size: int, source: Callable[..., int]) -> Value:
        """The vector whose element i is the element `source(i)` of x followed by y."""
        places = ir.VectorType(ir.IntType(32), size)([source(i) for i in range(size)])
        return self._b.shuffle_vector(x, y, places)
