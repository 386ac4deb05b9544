"""Calling kernels and linking them."""

import ctypes
import linecache
import struct
import sys

import numpy as np
import pytest

from fiwa_runtime.native import elf, loader, machine
from fiwa_runtime.native.sources import CHECKS_BOUNDS
from fiwa_runtime.records import records
from tests.runtime.kernels import Inner, Outer, Span, cell, definitions, fold, mix

TABLE = np.arange(6).reshape(2, 3)


def outer(**changes):
    return Outer(np.array([1, 20], np.int32), Inner(TABLE, True), records(Span, 2))._replace(
        **changes
    )


def folded(kernel):
    total = np.ones(1, np.int64)
    kernel(total, np.array([3, 7, 5]))
    return total[0]


@pytest.mark.parametrize("run", [mix, mix.plain])
def test_every_kind_of_argument_arrives(run):
    given = outer()
    assert run(given, np.int32(1), 0.25) == -0.25
    assert given.spans.tolist() == [(0, 0), (0, 20 + 4 + 3)]
    assert run(outer(inner=Inner(TABLE, np.False_)), 0, 2) == 2


@pytest.mark.parametrize(
    "changes",
    [
        {"codes": np.array([1, 2])},
        {"codes": np.array([1, 2], ">i4")},
        {"codes": np.zeros(4, np.int32)[::2]},
        {"codes": np.zeros((1, 1), np.int32)},
        {"codes": np.zeros(9, np.uint8)[1:].view(np.int32)},
        {"codes": [1, 2]},
        {"inner": (TABLE, True)},
        {"inner": Inner(TABLE.T, True)},
        {"spans": np.zeros(2, [("end", np.int64), ("first", np.int64)])},
    ],
)
def test_an_array_of_another_kind_is_refused(changes):
    with pytest.raises(TypeError, match="must be"):
        mix(outer(**changes), 0, 1.0)


@pytest.mark.parametrize("numbers", [(0.5, 1.0), (2**63, 1.0), (0,), (0, 1.0, 2)])
def test_wrong_numbers_are_refused(numbers):
    with pytest.raises((struct.error, ValueError)):
        mix(outer(), *numbers)


def test_instances_and_linked_ir():
    assert [folded(fold.instance(name)) for name in ("sum", "max")] == [16, 7]
    assert folded(fold.linked(definitions("mul i64 %a, %b", 2))) == 105**2
    assert fold.linked(definitions("add i64 %a, %b")) is fold.instance("sum")


@pytest.mark.parametrize(
    ("ir", "message"),
    [
        (definitions("add i64 %a, %b").replace("@times", "@other"), "must define times"),
        (definitions("add i64 %a, %b").replace("@times()", "@times(i64)"), "must define times"),
        (definitions("call i64 @absent()") + "declare i64 @absent()", "absent, which is not"),
    ],
)
def test_ir_that_does_not_fit_is_refused(ir, message):
    with pytest.raises(TypeError, match=message):
        fold.linked(ir)


@pytest.mark.skipif("x86-64" not in machine.LEVELS, reason="other architectures have one level")
@pytest.mark.parametrize(
    ("lacking", "level"),
    [("", "x86-64-v4"), ("avx512bw", "x86-64-v3"), ("bmi2", "x86-64"), ("popcnt", "x86-64")],
)
def test_the_level_is_the_best_that_the_cpu_has_every_feature_of(lacking, level, monkeypatch):
    features = dict.fromkeys(machine.llvm.get_host_cpu_features(), True) | {lacking: False}
    monkeypatch.setattr(machine.llvm, "get_host_cpu_features", lambda: features)
    assert machine.own_level.__wrapped__() == level


@pytest.mark.skipif("x86-64" not in machine.LEVELS, reason="other architectures have one level")
@pytest.mark.parametrize(
    ("extensions", "level"),
    [
        ({"baseline": ["X86_V2"], "found": ["X86_V3", "X86_V4"]}, "x86-64-v4"),
        ({"baseline": ["X86_V3"], "not found": ["X86_V4"]}, "x86-64-v3"),
        ({"found": ["X86_V3"]}, "LLVM's answer"),
        ({"not found": ["X86_V3", "X86_V4"]}, "LLVM's answer"),
        ({"found": ["AVX2", "AVX512F"]}, "LLVM's answer"),
    ],
)
def test_numpy_settles_the_level_only_if_it_names_it(extensions, level, monkeypatch):
    assert loader.own_level() == machine.own_level()
    monkeypatch.setattr(np, "show_config", lambda mode: {"SIMD Extensions": extensions})
    monkeypatch.setattr(machine, "own_level", lambda: "LLVM's answer")
    assert loader.own_level.__wrapped__() == level


def object_file(ir):
    module = machine.llvm.parse_assembly(ir)
    module.triple = machine.TRIPLE
    return machine.object_code(module.as_bitcode(), "", machine.own_level())


loads_elf = pytest.mark.skipif(
    sys.platform != "linux" or "x86-64" not in machine.LEVELS, reason="LLVM loads all code here"
)


@loads_elf
def test_code_loaded_without_llvm_finds_its_constants_and_the_functions_of_the_process():
    code = object_file("""
        @table = constant [3 x double] [double 1.0, double 8.0, double 64.0]
        declare double @cbrt(double)
        define double @entry(i64 %at) {
            %place = getelementptr double, ptr @table, i64 %at
            %cube = load double, ptr %place
            %root = call double @cbrt(double %cube)
            %sum = fadd double %root, 0.25
            ret double %sum
        }
    """)
    entry = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64)(elf.load(code, machine.ENTRY))
    assert [entry(at) for at in range(3)] == [1.25, 2.25, 4.25]
    assert elf.load(code.replace(b"cbrt", b"c?rt"), machine.ENTRY) is None


@loads_elf
def test_code_that_needs_a_fuller_loader_is_left_to_llvm(monkeypatch):
    counter = """
        @calls = global i64 0
        define i64 @entry() {
            %before = atomicrmw add ptr @calls, i64 1 monotonic
            ret i64 %before
        }
    """
    assert elf.load(object_file(counter), machine.ENTRY) is None
    monkeypatch.setattr(elf, "load", lambda code, entry: None)
    assert folded(fold.linked(definitions("mul i64 %a, %b"))) == 105


checked = pytest.mark.skipif(not CHECKS_BOUNDS, reason="FIWA_CHECK_BOUNDS is turned off")


@checked
@pytest.mark.parametrize(("row", "column"), [(2, 0), (-3, 0), (0, 3), (1, -1), (0, 2**62)])
def test_a_wrong_index_is_an_error_that_names_the_kernel(row, column):
    assert (cell(TABLE, 1, 2), cell(TABLE, -2, 1)) == (5, 1)
    with pytest.raises(IndexError, match="kernel cell has a wrong index in line") as raised:
        cell(TABLE, row, column)
    line, _, module = str(raised.value).split()[-3:]
    source = linecache.getline(sys.modules[module].__file__, int(line))
    assert ("table[row]" if column == 0 else "cells[natural(column)]") in source


@checked
def test_a_wrong_index_given_to_an_external_function_writes_nothing():
    words = np.zeros(2, np.int64)
    with pytest.raises(IndexError, match="kernel fold has a wrong index"):
        fold.instance("sum")(words[1:][:0], np.array([3, 7]))
    assert words.tolist() == [0, 0]
