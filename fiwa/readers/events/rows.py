"""Tables with a row for each sequence: an item a cell, or all of them in one cell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fiwa.readers.events.roles import differs, usual
from fiwa.readers.infer import signs
from fiwa.readers.infer.detect import are_item_columns, find_shape, guessed
from fiwa.readers.options import Options
from fiwa.readers.reading import warn
from fiwa.readers.tables.layouts import Shape, basket, row_ids, values_in
from fiwa.readers.tables.table import Table
from fiwa.readers.text.source import HEAD
from fiwa.readers.values import arrow_in, is_id_heading, listed_items
from mining.data.arrays import rows_of
from mining.kinds.sequences.encoding import SequenceArrays, encode_sequences, of_items

_INSIDE = r"[^()\[\]{}<>]*"
_GROUP = rf"[(\[{{]{_INSIDE}[)\]}}]"
_GROUPS = re.compile(rf"(?:{_GROUP}(?:[\s,;]|->|→)*+)++")
_ELEMENT = re.compile(rf"({_GROUP})|([^\s,;()\[\]{{}}<>→]+(?<!-))")


def as_rows(table: Table, options: Options, notes: list[str]) -> SequenceArrays | None:
    """A sequence for each row of a table, if that reading is beyond doubt."""
    named = [table.find(name) for name in (*options.id, *options.ignore)]
    columns = [table.find(name) for name in options.item] or [
        n for n, name in enumerate(table.header) if n not in named and not is_id_heading(name)
    ]
    ids = named[: len(options.id)] or [n for n in usual(table.header, "id") if n not in columns]
    if len(columns) == 1 or not (table.has_header and are_item_columns(table, columns)):
        is_alone = len(columns) == 1
        columns = [n for n in columns[:HEAD] if holds_sequences(table, n, options, is_alone)]
        columns = columns if len(columns) == 1 else []
    if not columns or not all(differs(table, n) for n in ids):
        return None
    notes += [guessed(table, columns[0], "items")] * (len(columns) == 1 and not options.item)
    notes += [guessed(table, n, "id") for n in ids if not options.id]
    options = replace(options, id=(), item=tuple(map(table.name_of, columns)))
    return read_rows(table, options, notes, ids)


def holds_sequences(table: Table, column: int, options: Options, is_alone: bool) -> bool:
    """Whether a column holds lists. Beside others, only brackets or arrows show that it does."""
    if is_alone and (options.separator or signs.list_separator(table, [column])):
        return True
    texts = [value for value in table.head(column) if isinstance(value, str)]
    return signs.holds_lists(table, column) or arrow_in(texts) is not None


def read_rows(
    table: Table, options: Options, notes: list[str], ids: Sequence[int] = ()
) -> SequenceArrays:
    """The items of each row, in their order, and its id. Both are found as a basket's are."""
    shape = find_shape(table, replace(options, layout="basket"), found := list[str]())
    names = values_in(table, ids, np.arange(table.size)) if ids else row_ids(table, shape.labels)
    return _sequences(table, shape, notes, found)._replace(ids=names)


def _sequences(table: Table, shape: Shape, notes: list[str], found: list[str]) -> SequenceArrays:
    """The sequences in the rows. Of the notes `found` on the shape, those that hold are kept."""
    if len(shape.items) == 1 and any(map(_has_events, table.head(shape.items[0]))):
        notes += [note for note in found if not note.startswith("cells split")]
        return _of_events(table, shape.items[0], notes)
    notes += found
    cells = basket(table, shape).compact()
    if len(shape.items) > 1 and re.search("->|→", " ".join(map(str, cells.values))):
        warn(f'{table.name}: items hold arrows: pass delimiter="tab" if arrows part the events')
    return of_items(rows_of(cells.values, cells.offsets(table.size), cells.codes))


def _unwrapped(text: str) -> str:
    """A sequence without the brackets round the whole of it."""
    is_wrapped = text[0] + text[-1] in ("<>", "⟨⟩") or _GROUPS.fullmatch(text[1:-1].strip())
    return text[1:-1].strip() if is_wrapped and not _GROUPS.fullmatch(text) else text


def _has_events(text: object) -> bool:
    """Whether a cell is written as <a(bc)>, [[1, 2], [3]], {a, b} {c} or a, b -> c."""
    if not isinstance(text, str):
        return False
    groups = re.findall(_GROUP, inside := _unwrapped(text))
    if inside != text:
        return bool(groups)
    is_chain = "," in text and arrow_in([text]) is not None
    return is_chain or (len(groups) > 1 and bool(_GROUPS.fullmatch(text)))


def _of_events(table: Table, column: int, notes: list[str]) -> SequenceArrays:
    cells = table.cells([column])
    texts = [_unwrapped(str(value)) for value in cells.compact().values]
    groups = "".join(group for text in texts for group in re.findall(_GROUP, text))
    if not groups and (arrow := arrow_in([text for text in texts if arrow_in([text])])):
        parsed = [[listed_items(event, ",") for event in text.split(arrow)] for text in texts]
    else:
        parsed = [_word_by_word(text, "," if "," in groups else " ") for text in texts]
        if _are_letters(parsed):
            notes.append("each letter taken for an item")
            parsed = [_letter_by_letter(text) for text in texts]
    sequences: list[list[tuple[str, ...]]] = [[]] * table.size
    for row, code in zip(cells.rows.tolist(), cells.compact().codes.tolist(), strict=True):
        sequences[row] = parsed[code]
    return encode_sequences(sequences)


def _are_letters(sequences: list[list[tuple[str, ...]]]) -> bool:
    """Books write a(bc)d: no event has two words, and some word is one letter."""
    words = {" ".join(event) for events in sequences for event in events}
    return all(map(str.isalpha, words)) and min(map(len, words)) == 1 < max(map(len, words))


def _word_by_word(text: str, separator: str) -> list[tuple[str, ...]]:
    elements = (group[1:-1] or item for group, item in _ELEMENT.findall(text))
    return [listed_items(f"[{element}]", separator) for element in elements]


def _letter_by_letter(text: str) -> list[tuple[str, ...]]:
    elements = re.findall(rf"{_GROUP}|\w", text)
    return [tuple(re.findall(r"\w", element)) for element in elements]
