r"""The bytes of a result file: a result, rules or an automaton. Version 1 never changes.

It has the frame of `fiwa_runtime.frame`, with the magic bytes \x89FIWR\r\n\x1a. The first column
has width 1, and holds a JSON object of named fields. A field is one of:

- a list of values, as `series.saving.values` specifies them, where one value is a list of one;
- a number n, for the nth column after the first, counted from 0;
- some weights, as {form: content}. The form "floats" or "integers" has the number of a column of
  their 64 bits, "values" has a list, and "texts" a list of what the semiring's `format` gives.

The value of the field `holds` is "patterns", "rules", "automaton" or "transducer". The other fields
are specified by `mining.results.saved`, `mining.rules.saved` and `automata.formats.saved`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.destination import open_output
from fiwa_runtime.errors import FiwaError, LimitError, MissingExtraError
from fiwa_runtime.frame import INDEX, SAVED, Column, PathLike, real_path, reporting, require
from semiring.protocol import K, Semiring, show
from series.saving.semirings import described
from series.saving.values import Values, from_json, to_json

_NUMBERS = {"floats": (float, np.float64), "integers": (int, np.int64)}

MOST = 2**62
"""No count in a file is greater."""


class Draft:
    """The fields of a file that is being written."""

    def __init__(self, holds: str) -> None:
        self._fields: dict[str, Any] = {}
        self._columns: list[Column] = []
        self._values = Values(own=())
        self.put(holds=holds)

    def put(self, **values: Any) -> None:
        """One value for each of some fields."""
        self.put_lists(**{name: [value] for name, value in values.items()})

    def put_lists(self, **lists: Iterable[Any]) -> None:
        """A list of values for each of some fields."""
        self._fields |= {name: self._values.write(values) for name, values in lists.items()}

    def put_columns(self, **columns: NDArray[Any]) -> None:
        """Numbers that are not negative, for each of some fields."""
        self._fields |= {name: self._added(column) for name, column in columns.items()}

    def put_semiring(self, semiring: Semiring[Any]) -> None:
        """The field `semiring`."""
        self.put(semiring=described(semiring))

    def put_weights(self, name: str, weights: Sequence[K], semiring: Semiring[K]) -> None:
        """Some weights, in the first form from which they come back as they are."""
        types = set(map(type, weights))
        for form, (kind, dtype) in _NUMBERS.items():
            with suppress(OverflowError):
                if types == {kind}:
                    self._fields[name] = {
                        form: self._added(np.array(weights, dtype).view(np.uint64))
                    }
                    return
        with suppress(FiwaError):
            self._fields[name] = {"values": self._values.write(weights)}
            return
        self._fields[name] = {"texts": [_checked_text(weight, semiring) for weight in weights]}

    def save(self, path: PathLike) -> None:
        """Write the file, which is at every moment either the old one or the new one."""
        fields, real = np.frombuffer(to_json(self._fields), np.uint8), real_path(path)
        pieces = SAVED.framed([fields, *self._columns])
        with reporting(f"cannot write {path}"):
            refuse_index(real)
            with open_output(real) as file:
                file.writelines(pieces)

    def _added(self, column: NDArray[Any]) -> int:
        self._columns.append(column)
        return len(self._columns) - 1


def refuse_index(path: PathLike) -> None:
    """An index has the suffix that a result file has, and may be the only copy of some data."""
    if (real := real_path(path)).is_file():
        with real.open("rb") as file:
            if file.read(len(INDEX.magic)) == INDEX.magic:
                raise FiwaError(f"{path} is an index, so it is left alone: use another name")


class Record:
    """The fields of a file that is being read. One that is not as asked gives a ValueError."""

    def __init__(self, columns: list[Column], own: Iterable[type]) -> None:
        """`own` has the classes of fiwa's own letters."""
        require(columns and columns[0].itemsize == 1, "it does not start with its fields")
        self._fields, self._columns = from_json(columns[0].tobytes()), columns[1:]
        require(isinstance(self._fields, dict), "it does not start with its fields")
        self._values = Values(own)

    def __contains__(self, name: str) -> bool:
        return name in self._fields

    def value(self, name: str, *types: type) -> Any:
        """The one value of a field, which has just one of some types."""
        values = self._values.read(self._field(name))
        require(len(values) == 1 and type(values[0]) in types, f"its {name} is of the wrong type")
        return values[0]

    def number(self, name: str, most: int = MOST) -> int:
        """The one value of a field, a whole number from 0 up."""
        number: int = self.value(name, int)
        require(0 <= number <= most, f"its {name} is out of range")
        return number

    def distinct(self, name: str) -> tuple[Any, ...]:
        """The values of a field, which all differ."""
        return tuple(self._values.read_distinct(self._field(name)))

    def column(self, name: str, below: int, length: int | None = None) -> Int64s:
        """Numbers from 0 up to, but not including, a bound."""
        column = self._column(self._field(name))
        require(length in (None, len(column)), f"it has the wrong number of {name}")
        require(not len(column) or int(column.max()) < below, f"one of its {name} is out of range")
        return column.astype(np.int64)

    def starts(self, name: str, total: int) -> Int64s:
        """Where some rows start and the last one ends, from their lengths, which have a total."""
        starts = np.append(0, np.cumsum(self.column(name, min(total + 1, 2**31))))
        require(starts[-1] == total, f"its {name} do not add up")
        return starts

    def weights(self, name: str, semiring: Semiring[K]) -> list[K]:
        """Some weights, each of which the semiring has taken."""
        field = self._field(name)
        require(isinstance(field, dict) and len(field) == 1, f"its {name} have no form")
        [(form, content)] = field.items()
        if form in _NUMBERS:
            weights = self._column(content).astype(np.uint64).view(_NUMBERS[form][1]).tolist()
        else:
            weights = self._values.read(content)
            are_texts = form == "texts" and all(isinstance(text, str) for text in weights)
            require(form == "values" or are_texts, f"its {name} have no form")
        try:
            if form == "texts":
                return [_parsed(text, semiring) for text in weights]
            return list(map(semiring.coerce, weights))
        except (LimitError, MissingExtraError):
            raise
        except (FiwaError, TypeError, ArithmeticError) as error:
            raise ValueError(f"its {name} cannot be read ({error})") from None

    def _field(self, name: str) -> Any:
        require(name in self, f"it has no {name}")
        return self._fields[name]

    def _column(self, number: object) -> Column:
        if type(number) is not int or not 0 <= number < len(self._columns):
            raise ValueError("a column is missing")
        return self._columns[number]


def _checked_text(weight: K, semiring: Semiring[K]) -> str:
    with suppress(FiwaError, TypeError, ValueError):
        back = _parsed(text := semiring.format(weight), semiring)
        if type(back) is type(weight) and semiring.equal(back, weight):
            return text
    raise FiwaError(
        f"the weight {show(semiring, weight)} cannot be stored, since it would not come back from "
        f"its text: give {semiring} a format and a parse that undo each other; nothing was written"
    )


def _parsed(text: str, semiring: Semiring[K]) -> K:
    weight: K = _named_like(semiring.parse(text), semiring.zero)
    return weight


def _named_like(weight: Any, zero: Any) -> Any:
    """The text of a named tuple gives a plain one, which gets its class back from the 0."""
    if type(weight) is tuple and isinstance(zero, tuple) and len(weight) == len(zero):
        return tuple.__new__(type(zero), map(_named_like, weight, zero))
    return weight
