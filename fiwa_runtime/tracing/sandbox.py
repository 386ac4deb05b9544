"""Copies of functions that can reach only what is pure, and can change nothing outside them.

Whatever a function names (a global, a variable that it closes over, a default, `self`) is replaced
by its counterpart: itself if it is an immutable value, an entry of the library, a like copy of a
function, or else a view that can only be read. The original functions and modules are untouched.
"""

from __future__ import annotations

import dis
import inspect
import operator
from collections import namedtuple
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache, partial
from types import CellType, CodeType, FunctionType, MemberDescriptorType, MethodType, NoneType
from typing import Any, NoReturn

import numpy as np

from fiwa_runtime.tracing.graph import MAX_NODES
from fiwa_runtime.tracing.kinds import NotCompilable
from fiwa_runtime.tracing.library import LIBRARY

_IMMUTABLE = {NoneType, bool, int, float, str, Fraction, slice, operator.itemgetter}
_IMMUTABLE |= {np.dtype(code).type for code in "?bhilqBHILQefd"}
_CONTAINERS = {list, tuple, range, dict, set, frozenset, np.ndarray}
_PLAIN_DESCRIPTORS = (FunctionType, staticmethod, classmethod, MemberDescriptorType)
_STOCK = set(vars(namedtuple("_Stock", "")))
"""What every named tuple's class is made with."""

_FORBIDDEN = {
    "STORE_GLOBAL": "assigns to a global",
    "DELETE_GLOBAL": "deletes a global",
    "STORE_ATTR": "assigns to an attribute",
    "DELETE_ATTR": "deletes an attribute",
    "IMPORT_NAME": "has an import",
    "PUSH_EXC_INFO": "has a try or a with",
    "LOAD_BUILD_CLASS": "defines a class",
    **dict.fromkeys(("MATCH_CLASS", "MATCH_MAPPING", "MATCH_SEQUENCE"), "matches a value's type"),
}


def is_named_tuple(cls: type) -> bool:
    """Whether a class was made by `namedtuple` or `NamedTuple`."""
    return tuple in cls.__bases__ and "_fields" in vars(cls)


class Sandbox:
    """The counterparts of the objects that some functions use, as those objects are now."""

    def __init__(self) -> None:
        self._made: dict[int, tuple[object, Any]] = {}
        """By `id`, with the original, which is kept so that no other object takes its `id`."""

    def counterpart(self, value: Any) -> Any:
        """What traced code gets in place of a value."""
        if type(value) in _IMMUTABLE:
            return value
        if id(value) in LIBRARY:
            return LIBRARY[id(value)]
        if id(value) not in self._made:
            self._made[id(value)] = value, self._make(value)
        return self._made[id(value)][1]

    def _make(self, value: Any) -> Any:
        cls, counterpart = type(value), self.counterpart
        if value is super:
            return self._super
        if cls is FunctionType:
            # Copied when first called, so that functions may name one another.
            copy = cache(partial(self._copy, value))
            return lambda *arguments, **keywords: copy()(*arguments, **keywords)
        if cls is MethodType:
            return MethodType(counterpart(value.__func__), counterpart(value.__self__))
        if cls is partial:
            keywords = {name: counterpart(x) for name, x in value.keywords.items()}
            return partial(counterpart(value.func), *counterpart(value.args), **keywords)
        if cls in (staticmethod, classmethod):
            return cls(counterpart(value.__func__))
        if cls is property:
            return property(counterpart(value.fget))
        if (cls is tuple and len(value) <= MAX_NODES) or is_named_tuple(cls):
            return tuple.__new__(counterpart(cls), map(counterpart, value))
        if cls is type and is_named_tuple(value):
            return self._named_tuple(value)
        return _View(self, value)

    def _copy(self, function: Any) -> FunctionType:
        code, known = function.__code__, (function.__builtins__, function.__globals__)
        names = _globals_read(code, frozenset(code.co_freevars), function.__name__)
        scope = {x: self.counterpart(held[x]) for held in known for x in names if x in held}
        cells = tuple(CellType() for _ in code.co_freevars)
        for cell, original in zip(cells, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # The variable has no value yet.
                cell.cell_contents = self.counterpart(original.cell_contents)
        defaults, keywords = self.counterpart(function.__defaults__), function.__kwdefaults__ or {}
        copy = FunctionType(code, {**scope, "__builtins__": {}}, None, defaults, cells)
        copy.__kwdefaults__ = {name: self.counterpart(x) for name, x in keywords.items()}
        return copy

    def _named_tuple(self, cls: type) -> type:
        """A subclass, in which all that the user has added to the class is replaced."""
        copy = type(cls.__name__, (cls,), {"__slots__": ()})
        self._made[id(cls)] = cls, copy
        for name in vars(cls).keys() - {*cls._fields, "__orig_bases__"} - _STOCK:  # type: ignore[attr-defined]
            setattr(copy, name, self.counterpart(vars(cls)[name]))
        return copy

    def _super(self, *arguments: Any) -> _View:
        if not arguments:
            caller: Any = inspect.currentframe().f_back  # type: ignore[union-attr]
            arguments = caller.f_locals["__class__"], caller.f_locals[caller.f_code.co_varnames[0]]
        return _View(self, super(*map(_original, arguments)))


class _View:
    """An outside object. Its attributes and items can be read, and its Python code can be run."""

    __array_ufunc__ = None

    def __init__(self, sandbox: Sandbox, original: object) -> None:
        self.state = sandbox.counterpart, original

    def __getattribute__(self, name: str) -> Any:
        if name == "__class__":  # Only `isinstance` in the library can ask.
            return _View
        counterpart, original = _state(self)
        owner = original
        if type(original) is super:
            owner, order = original.__self__, original.__self_class__.__mro__  # type: ignore[attr-defined]
            later = order[order.index(original.__thisclass__) + 1 :]  # type: ignore[attr-defined]
            found = next(vars(cls)[name] for cls in later if name in vars(cls))
        else:
            found = inspect.getattr_static(original, name, _View)
        if type(found) is property and not isinstance(owner, type):
            return counterpart(found.fget)(counterpart(owner))
        computed = hasattr(type(found), "__get__") and not isinstance(found, _PLAIN_DESCRIPTORS)
        if found is _View or computed or type(type(owner).__getattribute__) is FunctionType:
            raise NotCompilable(f"it uses {name} of {_describe(owner)}")
        return counterpart(getattr(original, name))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        counterpart, original = _state(self)
        method = inspect.getattr_static(type(original), "__call__", None)
        if type(method) is not FunctionType or isinstance(original, type):
            raise NotCompilable(f"it calls {_describe(original)}, which is not compiled")
        return counterpart(method)(self, *arguments, **keywords)

    def __len__(self) -> int:
        return len(_container(self))

    def __bool__(self) -> bool:
        return bool(_container(self))

    def __iter__(self) -> Iterator[Any]:
        if len(self) > MAX_NODES:
            raise NotCompilable(f"it has a loop of more than {MAX_NODES:,} steps")
        return map(_state(self)[0], _container(self))

    def __reversed__(self) -> Iterator[Any]:
        return iter([*self][::-1])

    def __getitem__(self, key: Any) -> Any:
        return _state(self)[0](_container(self)[key])

    def __setitem__(self, key: Any, value: Any) -> NoReturn:
        raise NotCompilable(f"it changes {_describe(_original(self))}")

    def _refuse(self, *_: object) -> Any:
        raise NotCompilable(f"it computes with {_describe(_original(self))}")

    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse
    __hash__ = __repr__ = __format__ = _refuse


def _state(view: _View) -> tuple[Callable[[Any], Any], Any]:
    return object.__getattribute__(view, "state")  # type: ignore[no-any-return]


def _original(view: _View) -> Any:
    return _state(view)[1]


def _container(view: _View) -> Any:
    if type(original := _original(view)) not in _CONTAINERS:
        _View._refuse(view)
    return original


def _describe(value: object) -> str:
    name = getattr(value, "__name__", None) if callable(value) or inspect.ismodule(value) else None
    return name or f"an object of type {type(value).__name__}"


def _loads_no_number(step: dis.Instruction) -> bool:
    """Whether an instruction loads a constant that neither a number nor its stand-in can be.

    Besides None, these are some builtins. From Python 3.14, `all(x for x in xs)` and its like
    first ask by `is` whether the name still means the builtin, and if so run the loop inline.
    """
    if step.opname not in ("LOAD_CONST", "LOAD_COMMON_CONSTANT"):
        return False
    return step.argrepr in ("None", "tuple", "list", "set", repr(all), repr(any))


@lru_cache(maxsize=512)
def _globals_read(code: CodeType, outside: frozenset[str], name: str) -> frozenset[str]:
    """The globals that some code names, once it is seen to do nothing that a stand-in would miss.

    `outside` has the variables that it shares with functions that are not traced.
    """
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for before, step in zip([steps[0], *steps], steps, strict=False):
        cause = _FORBIDDEN.get(step.opname)
        if step.opname in ("STORE_DEREF", "DELETE_DEREF") and step.argval in outside:
            cause = f"assigns to the nonlocal {step.argval}"
        elif step.opname == "IS_OP":
            harmless = _loads_no_number(before) and not step.is_jump_target
            cause = None if harmless else "compares by `is`"
        elif step.opcode in dis.hasname and step.argval.startswith("__"):
            cause = f"uses {step.argval}"
        elif "BACKWARD" in step.opname:
            target = next(x for x in steps if x.offset >= step.argval)
            cause = None if target.opname == "FOR_ITER" else "has a while loop"
        if cause:
            raise NotCompilable(f"{'it' if name == '<lambda>' else name} {cause}")
    names = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names |= _globals_read(inner, outside & {*inner.co_freevars}, name)
    return frozenset(names)
