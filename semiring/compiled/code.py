"""A semiring and some functions of its weights, ready to be written into compiled code."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import reduce
from operator import or_
from typing import Any, Generic, NamedTuple

import numpy as np

from fiwa_runtime.tracing.emitter import Emitter
from fiwa_runtime.tracing.graph import Graph, Node, Path, needed_by
from fiwa_runtime.tracing.kinds import Kind, MachineType, NotCompilable
from fiwa_runtime.tracing.layout import Column, Layout, Shape, Weights, Words, to_words
from fiwa_runtime.tracing.sandbox import Sandbox
from fiwa_runtime.tracing.traced import Traced, as_node, kind_of, truth
from semiring.instances.carriers import Arithmetic, Interval
from semiring.instances.constructions import ProductSemiring
from semiring.protocol import K, Semiring

Functions = Mapping[str, Callable[[Any], object] | None]


def compile_semiring(
    semiring: Semiring[K],
    weights: Weights,
    item_weights: Weights | None = None,
    *,
    tests: Functions | None = None,
    scores: Functions | None = None,
    reorders: bool = True,
) -> CompiledSemiring[K]:
    """Trace ⊕, `is_zero`, the tests, the scores and, if there are item weights, ⊗.

    What the functions read is taken as it is now, so trace again for each search. The numbers that
    tests and scores meet are parameters, and so another threshold gives the same code.

    `reorders` says that the caller may add weights up in another order than plain Python does. A ⊕
    that compares floats then has a fault at NaN, since `max`, say, keeps a NaN only if it is first.

    Raises:
        NotCompilable: With the function or the weights that need plain Python, and the cause.

    >>> from semiring.instances.basic import TROPICAL
    >>> costs = compile_semiring(TROPICAL, [5, 2], tests={"cheap": lambda cost: cost <= 4})
    >>> costs.width, costs.exact, costs.unpack(costs.weights), costs.unpack(costs.zero)
    (1, True, [5, 2], [inf])
    """
    with _blaming(f"the weights of {semiring}"):
        shape = Shape(semiring.zero)
        neutral = shape.split([semiring.zero, semiring.one])
        given = [shape.split(x) for x in (weights, item_weights) if x is not None]
    kinds = [columns[0].kind | columns[-1].kind for columns in zip(*given, strict=True)]
    tracer = _Tracer(shape, neutral, kinds)
    operations = ["plus"] if item_weights is None else ["plus", "times"]
    programs = tracer.operations(semiring, operations)
    parameters = [0]
    for trace, functions in ((tracer.test, tests), (tracer.score, scores)):
        for name, function in (functions or {}).items():
            if function is not None:
                with _blaming(name):
                    programs[name] = trace(function, parameters)
    with _blaming(f"the weights of {semiring}"):
        constants, *packed = (to_words(columns, tracer.kinds) for columns in (neutral, *given))
        layout = Layout(shape, tracer.kinds)
        all_finite = [_settle_zeros(semiring, layout, words, constants[0]) for words in packed]
    # Short of an overflow, finite numbers give NaN only in a function such as NumPy's log.
    calls = any(node.costly for name in operations for node in programs[name].results)
    if reorders and (calls or not all(all_finite)):
        programs["plus"] = _failing_at_nan(programs["plus"], tracer.kinds)
    return CompiledSemiring(shape, tracer.kinds, programs, parameters, constants, *packed)


def compile_arithmetic(
    semiring: Semiring[K], kinds: list[Kind], *, divides: bool = False
) -> CompiledSemiring[K]:
    """Trace ⊕, ⊗, `is_zero` and perhaps `divide`, for weights whose words are of some kinds.

    A branch that cannot be traced is a fault only when it is taken. Division needs that, since it
    words an error where it has no value. The star is traced too if cycles need it, and it can be.
    """
    with _blaming(f"the weights of {semiring}"):
        shape = Shape(semiring.zero)
        neutral = shape.split([semiring.zero, semiring.one])
    tracer = _Tracer(shape, neutral, kinds, lenient=True)
    programs = tracer.operations(semiring, ["plus", "times", *["divide"] * divides])
    kinds = tracer.kinds
    if semiring.has_star and not semiring.idempotent:
        with suppress(NotCompilable):
            star = tracer.operation(semiring.star, operands=1)
            if not tracer.widened:
                programs["star"] = star
    words = to_words(neutral, kinds)
    return CompiledSemiring(shape, kinds, programs, [0], words, words[:0])


class CompiledSemiring(Generic[K]):
    """What `compile_semiring` returns. A weight is a row of `width` words."""

    def __init__(
        self,
        shape: Shape,
        kinds: list[Kind],
        programs: dict[str, _Program],
        parameters: list[int],
        neutral: Words,
        weights: Words,
        item_weights: Words | None = None,
    ) -> None:
        self.layout, self._programs = Layout(shape, kinds), programs
        self.unpack, self.columns = self.layout.unpack, self.layout.columns
        self.width = shape.width
        self.exact = not any(Kind.FLOAT in kind for kind in kinds)
        """No weight is rounded, so the order of a sum does not matter."""
        self.parameters: Words = np.array(parameters, np.int64)
        """The numbers that emitted code reads. Word 0 is left to the caller, to flag a fault."""
        self.zero: Words = neutral[0]
        self.one: Words = neutral[1]
        self.weights, self.item_weights = weights, item_weights

    def __contains__(self, name: str) -> bool:
        """Whether a function of this name was traced."""
        return name in self._programs

    def form(self) -> Hashable:
        """All that the emitted code depends on."""
        return *self.zero.tolist(), *((name, x.form()) for name, x in self._programs.items())

    def pack(self, values: Weights) -> Words:
        """A row of words for each weight. They must be like those that were compiled for."""
        with _blaming("the weights"):
            return to_words(self.layout.shape.split(values), self.layout.kinds)

    def emit(
        self, name: str, builder: Any, parameters: Any, *arguments: Sequence[Any]
    ) -> tuple[list[Any], Any | None]:
        """Write "plus", "times", "is_zero", a test or a score, without branches.

        Args:
            name: Which function.
            builder: An `llvmlite.ir.IRBuilder`.
            parameters: The IR value that points to `self.parameters`.
            arguments: Each weight as `width` values, all i64 or all <N x i64>. Any bits are safe.

        Returns:
            The results, in as many lanes: the words of a weight, one i1 for a test, or one double
            for a score. Then the fault, an i1 that is set where the results may not be Python's, or
            None if they always are.
        """
        results, fault = self._programs[name]
        emitter = Emitter(builder, parameters, [word for weight in arguments for word in weight])
        values = emitter.emit([*results, fault] if fault else results)
        return values[: len(results)], values[-1] if fault else None


class _Program(NamedTuple):
    results: list[Node]
    fault: Node | None

    def form(self) -> Hashable:
        roots = [*self.results, self.fault] if self.fault else self.results
        steps = (
            (x.index, x.operation, x.type, repr(x.detail), *(y.index for y in x.operands))
            for x in needed_by(roots)
        )
        return len(self.results), *(x.index for x in roots), *steps


class _Tracer:
    """Traces functions on weights of one shape, whose kinds grow to hold what ⊕ and ⊗ give."""

    def __init__(
        self, shape: Shape, neutral: list[Column], kinds: list[Kind], *, lenient: bool = False
    ) -> None:
        self._shape, self._counterpart, self._lenient = shape, Sandbox().counterpart, lenient
        # Beside floats, a 0 or a 1 that is written as an integer acts as the float does.
        self.kinds = [
            kind | (constant.kind & Kind.NUMPY if Kind.FLOAT in kind else constant.kind)
            for constant, kind in zip(neutral, kinds, strict=True)
        ]
        self.widened = True

    def operations(self, semiring: Semiring[Any], names: list[str]) -> dict[str, _Program]:
        """Some operations of a semiring, and its `is_zero`, for kinds that hold all they give."""
        programs: dict[str, _Program] = {}
        while self.widened:
            self.widened = False
            for name in names:
                with _blaming(f"{name} of {semiring}"):
                    programs[name] = self.operation(getattr(semiring, name))
        with _blaming(f"is_zero of {semiring}"):
            programs["is_zero"] = self.test(semiring.is_zero, None)
        return programs

    def operation(self, function: Callable[..., Any], operands: int = 2) -> _Program:
        """⊕, ⊗ or the like. If it widens the kinds, every operation must be traced again."""
        graph, inside = Graph(None), self._counterpart(function)
        weights = [self._weight(graph, argument) for argument in range(operands)]

        def run() -> list[Any]:
            try:
                return self._shape.flatten(inside(*weights), self._counterpart)
            except NotCompilable as error:
                if self._lenient and graph.path.decisions:
                    raise ValueError from error  # `explore` makes a fault of a branch that raises.
                raise

        paths = graph.explore(run)
        places = zip(*(path.results for path in paths if path.results), strict=True)
        kinds = [kind | kind_of(*place) for kind, place in zip(self.kinds, places, strict=True)]
        self.widened |= kinds != self.kinds
        self.kinds = kinds
        results, fault = _merged(graph, paths, [kind.machine_type for kind in kinds])
        return _Program([result.to_word() for result in results], fault)

    def test(self, function: Callable[[Any], object], parameters: list[int] | None) -> _Program:
        """The truth of a function's result."""
        graph, inside = Graph(parameters), self._counterpart(function)
        weight = self._weight(graph, 0)

        def run() -> list[Any]:
            result = inside(weight)
            return [truth(result) if type(result) is Traced else bool(result)]

        return _merged(graph, graph.explore(run), ["i1"])

    def score(self, function: Callable[[Any], object], parameters: list[int] | None) -> _Program:
        """A function's result as a float, which must be exact and not NaN."""
        graph, inside = Graph(parameters), self._counterpart(function)
        weight = self._weight(graph, 0)

        def run() -> list[Any]:
            result = as_node(graph, inside(weight), "double")
            graph.fault_if(result.compare("!=", result))
            return [Traced(result, Kind.FLOAT)]

        return _merged(graph, graph.explore(run), ["double"])

    def _weight(self, graph: Graph, argument: int) -> Any:
        numbers = (
            Traced(graph.node("input", "i64", detail=word).from_word(kind.machine_type), kind)
            for word, kind in enumerate(self.kinds, argument * len(self.kinds))
        )
        return self._shape.build(numbers, self._counterpart)


def _merged(graph: Graph, paths: list[Path], types: list[MachineType]) -> _Program:
    """One program for all the paths, once their results have been given the same types."""
    for path in paths:
        if path.results:
            graph.path = path
            path.results = [as_node(graph, *pair) for pair in zip(path.results, types, strict=True)]
    return _Program(*graph.merge(paths))


def _settle_zeros(semiring: Semiring[Any], layout: Layout, words: Words, zero: Words) -> bool:
    """Give each weight that is 0 the words of `zero`, by which a caller tells what to leave out.

    -0.0, for one, has other words than 0.0. Returns whether all the other weights are finite.
    """
    is_zero, is_finite = np.ones((2, len(words)), np.bool_)
    for place, kind in enumerate(layout.kinds):
        dtype = np.float64 if kind.machine_type == "double" else np.int64
        numbers = words.view(dtype)[:, place]
        is_zero &= numbers == zero.view(dtype)[place]
        is_finite &= np.isfinite(numbers)
    words[is_zero] = zero
    if not _has_one_zero(semiring):
        for weight in filter(semiring.is_zero, layout.unpack(words[~is_zero])):
            raise NotCompilable(f"is_zero holds of {weight!r}, which is not {semiring.zero!r}")
    return bool((is_finite | is_zero).all())


def _has_one_zero(semiring: Semiring[Any]) -> bool:
    """Whether `is_zero` is known to hold only of what is `== zero`."""
    is_zero, equal = (getattr(x, "__func__", None) for x in (semiring.is_zero, semiring.equal))
    if is_zero is ProductSemiring.is_zero:
        return all(map(_has_one_zero, semiring.places))  # type: ignore[attr-defined]
    by_equal = is_zero is Semiring.is_zero and equal is Semiring.equal
    return by_equal or is_zero in (Arithmetic.is_zero, Interval.is_zero)


def _failing_at_nan(plus: _Program, kinds: list[Kind]) -> _Program:
    """⊕ with a fault wherever it compares floats and is given a NaN, or gives one."""
    nodes = needed_by(plus.results)
    if not any(x.operation == "compare" and x.operands[0].type == "double" for x in nodes):
        return plus
    inputs = [(x, kinds[x.detail % len(kinds)]) for x in nodes if x.operation == "input"]
    words = [*inputs, *zip(plus.results, kinds, strict=True)]
    floats = [word.from_word("double") for word, kind in words if Kind.FLOAT in kind]
    faults = [x.compare("!=", x) for x in floats] + ([plus.fault] if plus.fault else [])
    return plus._replace(fault=reduce(or_, faults)) if faults else plus


@contextmanager
def _blaming(subject: str) -> Iterator[None]:
    try:
        yield
    except NotCompilable as error:
        raise NotCompilable(f"{subject} cannot be compiled: {error}") from None
