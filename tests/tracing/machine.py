"""Runs emitted code, so that it can be held against the Python that it came from."""

import ctypes
import math

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from semiring.protocol import Semiring

WORD = ir.IntType(64)
FAULT = "fault"

llvm.initialize_native_target()
llvm.initialize_native_asmprinter()


class Carrier(Semiring):
    """Weights like the given one, under a ⊕ that leaves their kinds alone."""

    def __init__(self, weight):
        self.zero = self.one = weight

    def plus(self, x, y):
        return x

    times = plus


def module_for(compiled, name, lanes=None):
    """`run(parameters, inputs, outputs)`, where the outputs are the results and then the fault."""
    module = ir.Module()
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [WORD.as_pointer()] * 3), "run")
    builder = ir.IRBuilder(function.append_basic_block())
    parameters, inputs, outputs = function.args
    words = ir.VectorType(WORD, lanes) if lanes else WORD

    def at(pointer, place):
        return builder.gep(builder.bitcast(pointer, words.as_pointer()), [WORD(place)])

    width, arity = compiled.width, 2 if name in ("plus", "times") else 1
    loaded = [builder.load(at(inputs, place), align=8) for place in range(arity * width)]
    arguments = [loaded[start : start + width] for start in range(0, len(loaded), width)]
    results, fault = compiled.emit(name, builder, parameters, *arguments)
    for place, value in enumerate([*results, fault or words(None)]):
        widen = builder.zext if "i1" in str(value.type) else builder.bitcast
        builder.store(widen(value, words), at(outputs, place), align=8)
    builder.ret_void()
    return module


def engine_for(text):
    """The machine code of some IR."""
    features = llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_default_triple()
    machine = target.create_target_machine(llvm.get_host_cpu_name(), features, jit=True)
    module = llvm.parse_assembly(text)
    module.verify()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    return engine


def run_words(compiled, name, rows, lanes=None):
    """A row of outputs for each row of input words."""
    with engine_for(str(module_for(compiled, name, lanes))) as engine:
        run = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3)(engine.get_function_address("run"))
        step, width = lanes or 1, compiled.width if name in ("plus", "times") else 1
        batches = []
        for start in range(0, len(rows), step):
            inputs = np.resize(rows[start : start + step], (step, rows.shape[1])).T.copy()
            outputs = np.zeros((width + 1, step), np.int64)
            run(compiled.parameters.ctypes.data, inputs.ctypes.data, outputs.ctypes.data)
            batches.append(outputs.T)
    return np.concatenate(batches)[: len(rows)]


def run(compiled, name, *arguments, lanes=None):
    """What a function gives for each of some weights, or FAULT. Only "score" is a score."""
    outputs = run_words(compiled, name, np.hstack([compiled.pack(x) for x in arguments]), lanes)
    if name in ("plus", "times"):
        values = compiled.unpack(np.where(outputs[:, -1:], 0, outputs[:, :-1]))
    else:
        values = (outputs[:, 0].view(float) if name == "score" else outputs[:, 0] != 0).tolist()
    return [FAULT if fault else x for x, fault in zip(values, outputs[:, -1], strict=True)]


def plainly(function, *arguments):
    """What Python gives for each of some weights, or FAULT where it raises."""
    values = []
    for row in zip(*arguments, strict=True):
        try:
            with np.errstate(all="ignore"):
                values.append(function(*row))
        except (ArithmeticError, AssertionError, TypeError, ValueError):
            values.append(FAULT)
    return values


def same(x, y):
    if isinstance(x, tuple):
        return type(x) is type(y) and all(map(same, x, y))
    return x == y or (isinstance(x, float) and math.isnan(x) and y != y)
