"""Small kernels. The last is an example of linking: one loop, over whatever ⊕ it is given."""

from typing import NamedTuple

from fiwa_runtime.arrays import Int32s, Int64s, Int64Table
from fiwa_runtime.intrinsics import natural
from fiwa_runtime.jit import Kernel, external
from fiwa_runtime.records import Record, Records


class Span(Record):
    first: int
    end: int


class Inner(NamedTuple):
    table: Int64Table
    negated: bool


class Outer(NamedTuple):
    codes: Int32s
    inner: Inner
    spans: Records[Span]


@Kernel
def mix(outer: Outer, row: int, share: float) -> float:
    outer.spans[1].end = outer.codes[-1] + outer.inner.table[row, 1] + len(outer.inner.table[0])
    return -share if outer.inner.negated else share


@Kernel
def cell(table: Int64Table, row: int, column: int) -> int:
    return _cell_of(table[row], column)


def _cell_of(cells, column):
    return cells[natural(column)]


@external
def plus(target: Int64s, at: int, source: Int64s, start: int) -> None:
    """`target[at] ⊕= source[start]`."""


@external
def times() -> int:
    """How often each number is taken. The C library has a function of this name too."""


def definitions(operation, repeats=1):
    return f"""
        define void @plus(ptr %target, i64 %at, ptr %source, i64 %start) {{
            %to = getelementptr i64, ptr %target, i64 %at
            %from = getelementptr i64, ptr %source, i64 %start
            %a = load i64, ptr %to
            %b = load i64, ptr %from
            %c = {operation}
            store i64 %c, ptr %to
            ret void
        }}
        define i64 @times() {{ ret i64 {repeats} }}
    """


@Kernel.with_instances(
    {
        "sum": lambda: definitions("add i64 %a, %b"),
        "max": lambda: definitions("call i64 @llvm.smax.i64(i64 %a, i64 %b)"),
    }
)
def fold(total: Int64s, numbers: Int64s) -> None:
    for at in range(len(numbers)):
        for _ in range(times()):
            plus(total, 0, numbers, at)
