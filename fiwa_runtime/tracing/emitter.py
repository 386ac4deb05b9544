"""Writing a graph as LLVM IR, without branches, for one weight or for a vector of them."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from fiwa_runtime.tracing.graph import Node, needed_by

_TYPES = {"i1": ir.IntType(1), "i64": ir.IntType(64), "double": ir.DoubleType()}
_WORD, _LANE = ir.IntType(64), ir.IntType(32)


class Emitter:
    """Writes nodes at a builder's position. The `inputs` are all i64, or all <N x i64>."""

    def __init__(self, builder: Any, parameters: Any, inputs: Sequence[Any]) -> None:
        self._builder, self._parameters, self._inputs = builder, parameters, inputs
        self._lanes: int | None = getattr(inputs[0].type, "count", None)

    def emit(self, roots: Sequence[Node]) -> list[Any]:
        """The IR values of some nodes. Only what they need is written."""
        values: dict[Node, Any] = {}
        for node in needed_by(roots):
            values[node] = self._value(node, [values[x] for x in node.operands])
        return [values[root] for root in roots]

    def _value(self, node: Node, operands: list[Any]) -> Any:
        builder, type = self._builder, _TYPES[node.type]
        if self._lanes:
            type = ir.VectorType(type, self._lanes)
        match node.operation:
            case "input":
                return self._inputs[node.detail]
            case "constant":
                return type([node.detail] * self._lanes if self._lanes else node.detail)
            case "parameter":
                address = builder.gep(self._parameters, [_WORD(node.detail)], source_etype=_WORD)
                return self._in_every_lane(builder.load(address, typ=_WORD))
            case "compare" if node.operands[0].type != "double":
                return builder.icmp_signed(node.detail, *operands)
            case "compare":
                compare = builder.fcmp_unordered if node.detail == "!=" else builder.fcmp_ordered
                return compare(node.detail, *operands)
            case "zext" | "bitcast" | "sitofp" | "uitofp" | "fptosi":
                return getattr(builder, node.operation)(*operands, type)
            case "intrinsic":
                return self._intrinsic(node.detail, type, operands)
            case "overflows":
                pair = ir.LiteralStructType([operands[0].type, type])
                outcome = self._intrinsic(f"s{node.detail}.with.overflow", pair, operands)
                return builder.extract_value(outcome, 1)
            case "call" if self._lanes:
                vector = type(None)
                for lane in map(_LANE, range(self._lanes)):
                    scalars = [builder.extract_element(x, lane) for x in operands]
                    vector = builder.insert_element(vector, self._libm(node.detail, scalars), lane)
                return vector
            case "call":
                return self._libm(node.detail, operands)
        return getattr(builder, node.operation)(*operands)

    def _in_every_lane(self, word: Any) -> Any:
        if not self._lanes:
            return word
        first = self._builder.insert_element(self._inputs[0].type(None), word, _LANE(0))
        return self._builder.shuffle_vector(first, first, ir.VectorType(_LANE, self._lanes)(None))

    def _intrinsic(self, name: str, result: Any, operands: list[Any]) -> Any:
        type = operands[0].type
        suffix = (
            f"v{self._lanes}{type.element.intrinsic_name}" if self._lanes else type.intrinsic_name
        )
        return self._builder.call(
            self._declared(f"llvm.{name}.{suffix}", result, operands), operands
        )

    def _libm(self, name: str, operands: list[Any]) -> Any:
        function = self._declared(name, _TYPES["double"], operands)
        # As a builtin, pow(x, 2) would become x * x, which need not round as Python's call does.
        for attribute in ("nobuiltin", "nounwind", "readnone"):
            function.attributes.add(attribute)
        return self._builder.call(function, operands)

    def _declared(self, name: str, result: Any, operands: list[Any]) -> Any:
        module = self._builder.module
        if name not in module.globals:
            ir.Function(module, ir.FunctionType(result, [x.type for x in operands]), name)
        return module.globals[name]
