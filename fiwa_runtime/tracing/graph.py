"""A function as a graph of machine operations, found by running it once along each of its paths."""

from __future__ import annotations

import struct
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partialmethod, reduce
from operator import or_
from typing import Any

from fiwa_runtime.tracing.kinds import INT_MAX, INT_MIN, MachineType, NotCompilable

MAX_PATHS = 256
MAX_NODES = 5_000

ROUGHNESS = 1e-14
"""Some dozens of times the error by which NumPy's functions differ from the C library's."""


@dataclass(eq=False, slots=True)
class Node:
    """One operation. Its operators are the machine's: they wrap, and nothing is checked."""

    graph: Graph
    index: int
    """Its place in the graph, which is after those of its operands."""
    operation: str
    type: MachineType
    operands: tuple[Node, ...]
    detail: Any
    """The word of a constant, the place of an input, a comparison's sign or a function's name."""
    costly: bool
    """Whether it takes a call of the C library."""

    def apply(
        self,
        operation: str,
        *others: Node | float,
        to: MachineType | None = None,
        detail: Any = None,
    ) -> Node:
        """An operation on this node and others of its type. The result has that type, or `to`."""
        rest = (x if isinstance(x, Node) else self.graph.constant(x, self.type) for x in others)
        return self.graph.node(operation, to or self.type, (self, *rest), detail)

    def compare(self, sign: str, other: Node | float) -> Node:
        """A signed comparison. With a NaN only != holds."""
        return self.apply("compare", other, to="i1", detail=sign)

    def intrinsic(self, name: str, *others: Node | float) -> Node:
        """One of LLVM's own functions."""
        return self.apply("intrinsic", *others, detail=name)

    def call(self, name: str, *others: Node | float) -> Node:
        """A function of the C library."""
        return self.apply("call", *others, detail=name)

    def select(self, yes: Node, no: Node) -> Node:
        """`yes if self else no`. Both are computed, so two like calls are made one."""
        if yes is no:
            return yes
        if yes.costly and no.costly and yes._form() == no._form():
            key = (self, yes, no)
            if key not in self.graph.shared:
                operands = tuple(map(self.select, yes.operands, no.operands))
                self.graph.shared[key] = self.graph.node(
                    yes.operation, yes.type, operands, yes.detail
                )
            return self.graph.shared[key]
        return self.graph.node("select", yes.type, (self, yes, no))

    def to_word(self) -> Node:
        """The 64 bits that store this value."""
        if self.type == "i64":
            return self
        return self.apply("zext" if self.type == "i1" else "bitcast", to="i64")

    def from_word(self, type: MachineType) -> Node:
        """The value that these 64 bits store."""
        if type == "i64":
            return self
        return self.compare("!=", 0) if type == "i1" else self.apply("bitcast", to=type)

    def _form(self) -> Hashable:
        return self.operation, self.type, self.detail, *(x.type for x in self.operands)

    def _arithmetic(self, name: str, other: Node | float) -> Node:
        return self.apply(f"f{name}" if self.type == "double" else name, other)

    __add__ = partialmethod(_arithmetic, "add")
    __sub__ = partialmethod(_arithmetic, "sub")
    __mul__ = partialmethod(_arithmetic, "mul")
    __truediv__ = partialmethod(_arithmetic, "div")
    __and__ = partialmethod(apply, "and_")
    __or__ = partialmethod(apply, "or_")
    __xor__ = partialmethod(apply, "xor")
    __invert__ = partialmethod(apply, "not_")
    __lt__ = partialmethod(compare, "<")
    __le__ = partialmethod(compare, "<=")
    __gt__ = partialmethod(compare, ">")
    __ge__ = partialmethod(compare, ">=")


def needed_by(roots: Sequence[Node]) -> list[Node]:
    """Some nodes and all that they are computed from, operands first."""
    needed, waiting = set(roots), list(roots)
    while waiting:
        new = set(waiting.pop().operands) - needed
        needed |= new
        waiting += new
    return sorted(needed, key=lambda node: node.index)


@dataclass
class Path:
    """One run of a function."""

    forced: list[bool]
    """The first decisions, which lead to where no run has been. Later ones are True."""
    decisions: dict[Node, bool] = field(default_factory=dict)
    faults: list[Node] = field(default_factory=list)
    numbers_met: int = 0
    results: list[Any] | None = None
    """None if the function raised."""


class Graph:
    """The nodes of one function, each made once, and the path that is being followed.

    The numbers that the function meets are appended to `parameters`; without it they are constants.
    """

    def __init__(self, parameters: list[int] | None) -> None:
        self.shared: dict[Hashable, Node] = {}
        self.path = Path([])
        self._parameters = parameters
        self._rough: set[str] = set()

    def node(
        self, operation: str, type: MachineType, operands: tuple[Node, ...] = (), detail: Any = None
    ) -> Node:
        """The one node that is this operation on these operands."""
        key = (operation, type, operands, detail)
        if key not in self.shared:
            if len(self.shared) > MAX_NODES:
                raise NotCompilable(f"it takes more than {MAX_NODES:,} operations")
            costly = operation == "call" or any(x.costly for x in operands)
            self.shared[key] = Node(self, len(self.shared), *key, costly)
        return self.shared[key]

    def constant(self, number: float, type: MachineType) -> Node:
        """A number that is written in the code."""
        return self.node("constant", "i64", detail=_word(number, type)).from_word(type)

    def number(self, number: float, type: MachineType) -> Node:
        """A number that the function has met.

        Parameters are told apart by when they are met and not by value, so that the code is the
        same when two of them happen to be equal.
        """
        if self._parameters is None or type == "i1":
            return self.constant(number, type)
        self.path.numbers_met += 1
        when = (self.path.numbers_met, *self.path.decisions.values())
        if when not in self.shared:
            self.shared[when] = self.node("parameter", "i64", detail=len(self._parameters))
            self._parameters.append(_word(number, type))
        return self.shared[when].from_word(type)

    def fault_if(self, condition: Node) -> None:
        """Note when, on this path, Python would raise or give another value than the machine."""
        self.path.faults.append(condition)

    def note_rough(self, function: str) -> None:
        """Note that a function of the C library stands for one that may round otherwise."""
        # Only tests and scores have parameters. The last bits of ⊕ and ⊗ vary with their order too.
        if self._parameters is not None:
            self._rough.add(function)

    def fault_if_near(self, x: Node, y: Node) -> None:
        """Note a fault where the rounding of a rough function could decide a comparison."""
        sources = needed_by([x, y]) if self._rough else []
        if any(node.operation == "call" and node.detail in self._rough for node in sources):
            gap, size = (x - y).intrinsic("fabs"), y.intrinsic("fabs")
            self.fault_if((gap > 0) & (gap < (size + 1) * ROUGHNESS))

    def decide(self, condition: Node) -> bool:
        """Which way this path goes at a branch."""
        decisions, forced = self.path.decisions, self.path.forced
        if (depth := len(decisions)) > MAX_PATHS:
            raise _too_many_paths()
        return decisions.setdefault(condition, depth >= len(forced) or forced[depth])

    def explore(self, run: Callable[[], list[Any]]) -> list[Path]:
        """Every path through a pure function. One that ends in an error is a fault to take."""
        paths: list[Path] = []
        waiting: list[list[bool]] = [[]]
        while waiting:
            if len(paths) == MAX_PATHS:
                raise _too_many_paths()
            path = self.path = Path(waiting.pop())
            try:
                path.results = run()
            except NotCompilable:
                raise
            except (ArithmeticError, AssertionError, ValueError) as error:
                if not path.decisions:
                    raise NotCompilable(f"it raises {error!r}") from None
                path.faults = [self.constant(True, "i1")]
            except Exception as error:
                raise NotCompilable(f"tracing it raised {error!r}") from None
            paths.append(path)
            taken = list(path.decisions.values())
            waiting += ([*taken[:depth], False] for depth in range(len(path.forced), len(taken)))
        if all(path.results is None for path in paths):
            raise NotCompilable("it always raises an error")
        return paths

    def merge(self, paths: list[Path]) -> tuple[list[Node], Node | None]:
        """The results, which must be nodes by now, and the fault, of whichever path is taken."""
        never = self.constant(False, "i1")

        def merged(paths: list[Path], depth: int) -> tuple[list[Node] | None, Node]:
            first = paths[0]
            if len(paths) == 1:
                return first.results, reduce(or_, first.faults) if first.faults else never
            condition = list(first.decisions)[depth]
            yes, yes_fault = merged([p for p in paths if p.decisions[condition]], depth + 1)
            no, no_fault = merged([p for p in paths if not p.decisions[condition]], depth + 1)
            results = list(map(condition.select, yes, no)) if yes and no else yes or no
            return results, condition.select(yes_fault, no_fault)

        results, fault = merged(paths, 0)
        return results or [], None if fault is never else fault


def _word(number: float, type: MachineType) -> int:
    if type == "double":
        return int.from_bytes(struct.pack("<d", number), "little", signed=True)
    if not INT_MIN <= int(number) <= INT_MAX:
        raise NotCompilable("it computes with an integer of more than 64 bits")
    return int(number)


def _too_many_paths() -> NotCompilable:
    return NotCompilable(f"its branches make more than {MAX_PATHS} paths")
