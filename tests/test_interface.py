"""The public names, signatures and flags, as recorded in interface.txt.

A released line may gain optional arguments, and may not otherwise change or go. After adding to the
interface, rewrite the record with `python -m tests.test_interface`.
"""

import ast
import dataclasses
import difflib
import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

import click

import fiwa
from automata.identities.transfer import Verdicts
from fiwa.cli import main
from fiwa.compat import mlxtend, sklearn

RECORD = Path(__file__).with_name("interface.txt")
OURS = ("fiwa", "mining", "automata", "series", "semiring", "fiwa_runtime")
PARTS = ("semiring", "series", "automata.api", "mining")

RESULTS = {
    *(
        "Patterns",
        "SequencePatterns",
        "SequenceRules",
        "TreePatterns",
        "GraphPatterns",
        "WeightedPatterns",
        "Rules",
        "Node",
    ),
    "Study",
    "Subgroups",
    *("Comparison", "Run", "Explanation", "Verification", "Finding", "Verdict", "Counterexample"),
    *("PrefixialAutomaton", "Expression", "Verdicts"),
}
"""Classes whose constructors are not public."""

OPERATORS = [
    "add",
    "sub",
    "mul",
    "rmul",
    "pow",
    "neg",
    "iadd",
    "eq",
    "len",
    "iter",
    "contains",
    "getitem",
    "bool",
    "call",
]


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "cls")]
    return str(inspect.Signature(bare))


def members(kind):
    """What fiwa's own classes give a class: fields, attributes, methods and operators."""
    bases = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in OURS]
    names = {name for base in bases for name in vars(base) if not name.startswith("_")}
    names |= {f"__{op}__" for op in OPERATORS for base in bases if f"__{op}__" in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind) if field.name[0] != "_"}
    return sorted(names)


def describe(name, value):
    if inspect.isfunction(value):
        yield name + signature(value)
    elif not inspect.isclass(value):
        yield name
    elif issubclass(value, Exception):
        yield f"{name} is a {' and a '.join(base.__name__ for base in value.__bases__)}"
    else:
        yield name + ("" if value.__name__ in RESULTS else signature(value))
        for member in members(value):
            found = getattr(value, member, None)
            is_method = inspect.isroutine(found) and not isinstance(found, cached_property)
            is_named = is_method and not member.startswith("_")
            yield f"{name}.{member}{signature(found) if is_named else ''}"


def flags(name, command):
    yield name
    for parameter in command.params:
        words = [*parameter.opts, *parameter.secondary_opts]
        if isinstance(parameter, click.Argument):
            words = [parameter.human_readable_name + "..." * (parameter.nargs == -1)]
        for choice in getattr(parameter.type, "choices", [""]):
            yield f"{name} {' '.join(words)} {choice}".strip()
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in sorted(command.list_commands(context)):
            yield from flags(f"{name} {word}", command.get_command(context, word))


def interface():
    lines = []
    for module in (fiwa, mlxtend, sklearn):
        for name in sorted(module.__all__):
            value = getattr(module, name)
            own = list(describe(f"{module.__name__}.{name}", value))
            if isinstance(value, fiwa.Semiring):  # what an instance has beyond the protocol
                own += [
                    f"{own[0]}.{m}"
                    for m in members(type(value))
                    if m not in members(fiwa.Semiring) and m not in ("zero", "one")
                ]
            lines += own
    lines += describe("fiwa.holds_in()", Verdicts)  # The class has no public name.
    exports = [f"{part}.{name}" for part in PARTS for name in import_module(part).__all__]
    return [*lines, *flags("$ fiwa", main), *exports]


def test_the_interface_is_the_recorded_one():
    recorded = RECORD.read_text("utf-8").splitlines()
    assert "\n".join(difflib.unified_diff(recorded, interface(), n=0, lineterm="")) == ""


def test_each_package_exports_the_names_that_it_defines():
    exported = {name: part for part in PARTS for name in import_module(part).__all__}
    for name in fiwa.__all__:
        value = getattr(fiwa, name)
        # The runtime has no public names of its own, so `semiring` exports the errors.
        home = value.__module__.replace("fiwa_runtime.errors", "semiring").partition(".")[0]
        assert home == exported.get(name, "fiwa").partition(".")[0]
        assert getattr(import_module(exported.get(name, "fiwa")), name) is value


def test_private_members_are_used_only_in_a_folder_that_defines_them():
    defined, used = set(), set()
    for path in (path for top in OURS for path in (RECORD.parents[1] / top).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                    defined.add((path.parent, name))
                case ast.Attribute(ast.Name("self" | "cls"), name, ast.Store()):
                    defined.add((path.parent, name))
                case ast.Attribute(ast.Name("self" | "cls") | ast.Call(ast.Name("super"))):
                    pass
                case ast.Attribute(_, name):
                    used.add((path.parent, name))
                case ast.ImportFrom(_, names):
                    used.update((path.parent, alias.name) for alias in names)
    # Public, for all their names, in NamedTuple, os, sys, Numba and pandas' extension arrays.
    allowed = {"_replace", "_asdict", "_fields", "_make", "_exit", "_getframe", "_getvalue"}
    allowed |= {"_add_arithmetic_ops", "_add_comparison_ops"}
    private = {use for use in used if re.match("_[^_]", use[1]) and use[1] not in allowed}
    assert private
    assert private - defined == set()


def test_options_are_keyword_only():
    functions = [value for name in fiwa.__all__ if inspect.isfunction(value := getattr(fiwa, name))]
    positional = [
        f"{function.__name__}({parameter.name})"
        for function in functions
        for parameter in list(inspect.signature(function).parameters.values())[1:]
        if parameter.default is not parameter.empty and parameter.kind != parameter.KEYWORD_ONLY
    ]
    assert len(functions) > 20
    assert positional == []


if __name__ == "__main__":
    RECORD.write_text("\n".join(interface()) + "\n", "utf-8")
