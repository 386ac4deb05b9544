"""Tables as books and slides print them: ruled, or an id and then a list, or a list with arrows.

A form is accepted only if the first lines have it, below at most a title and a header. The id
may be set off in any way, but the fainter the mark, the more else must speak for it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from fiwa.readers.options import Options
from fiwa.readers.text.lookalikes import RESULT
from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import ARROW, SEPARATORS, arrow_in, is_id_heading, is_item_heading, kind

Split: TypeAlias = Callable[[str], list[str] | None]
"""A line's cells; or None if it is not of the form."""

MOST_ABOVE = 2
"""The lines that may stand above the rows: a title and a header."""

# These are compiled on first use, which a file of numerals is spared.
_DECOR = r"[#%]\s.*|(?=.*[-=─═]{3})[-=+|:\s─-╿]+|\|(:?-+:?\|)+|\\(hline|[a-z]+rule|begin|end)\b.*"
_WORD = r'[^\s,;|:="{\[(<⟨]+'
_SERIAL = r"[^\W\d]{0,12}[-_#]?\d{1,18}"
_LIST = r"\{.*\}|\[.*\]|\(.*\)|<.*>|⟨.*⟩"
_ITEMS = r'[^\s",;|>][^\t"]*'
_HEADER = r"(.+?[\s_][Ii][Dd]|[^\s,:]+)[\s,:]+(\S.*)"


class Form(NamedTuple):
    """How the lines of a pasted table are read."""

    split: Split
    above: int = 0
    """The number of lines above the rows."""
    header: list[str] | None = None
    separator: str | None = None
    """What stands between the items of the last cell."""


def is_decor(line: str) -> bool:
    """Whether a line is a rule across a table, or a comment."""
    return bool(re.fullmatch(_DECOR, line))


def is_table(source: Source, options: Options) -> bool:
    """Whether a file is more than lines of items, though it may have no delimiter."""
    has_quantities = source.suffix == ".basket" and "=" in source.preview()
    return has_quantities or find_form(source, options) is not None


def find_form(source: Source, options: Options) -> Form | None:
    """The form of a text file, unless it is plain lines of items or of delimited cells."""
    sample = [line.strip() for line in source.sample(options.skip, HEAD) if line.strip()]
    text = "\n".join(sample)
    if options.delimiter or options.layout == "fimi" or "".join(text.split()).isdigit():
        return None
    lines = [line for line in sample if not is_decor(line)]
    if not lines or re.search(RESULT, text):
        return None
    ruled = {line for line, below in pairwise(sample) if is_decor(below) and below[0] not in "#%"}
    for above in range(min(len(lines), 1 + MOST_ABOVE * (options.header is not False))):
        top, rows = lines[:above], lines[above:]
        if above and len(rows) < 2:
            break
        for split in _splits(rows, top, is_ruled=rows[0] in ruled):
            if cells := _most_cells(split, rows):
                return _form(split, top, cells, options)
    return _lists(lines)


def _splits(rows: list[str], top: list[str], *, is_ruled: bool) -> Iterator[Split]:
    """The ways of splitting that the rows speak for, the surest first."""
    if is_ruled:  # the first row has a rule below it
        yield _between_bars
    yield _latex
    for pattern, is_sound in _LABELLED.items():
        cells = _most_cells(split := partial(_groups, pattern), rows)
        if cells and is_sound([id for id, _ in cells], [items for _, items in cells]):
            yield split
    if top and (names := _groups(_HEADER, top[-1])) and _heads(names, top[-1], rows):
        widths = {len(row.split()) - 1 for row in rows}
        is_table = widths == {len(names[1].split())} != {1} and not _separator_in(rows)
        yield str.split if is_table else partial(_groups, rf"({_WORD})(?:\s+({_ITEMS}))?")


def _form(split: Split, top: list[str], cells: list[list[str]], options: Options) -> Form:
    if split in (_between_bars, _latex):
        has_header = split is _between_bars and options.header is not False
        return Form(split, len(top) + has_header, cells[0] if has_header else None)
    names = _groups(_HEADER, top[-1]) if top else None
    if names and split is str.split:
        return Form(split, len(top), [names[0], *names[1].split()])
    above = len(top)
    if not top and (options.header or (is_id_heading(cells[0][0]) and _is_heading(cells[0][1]))):
        above, names, cells = 1, cells[0], cells[1:]
    elif names and not (options.header or options.id or options.item or _is_heading(names[1])):
        names = names if is_id_heading(names[0]) else None
    return _of_lists(Form(split, above, names), [items for _, items in cells])


def _lists(lines: list[str]) -> Form | None:
    """Lines with no id, whose items are in brackets or between arrows."""
    has_marks = _separator_in(lines) or any("\t" in line or '"' in line for line in lines)
    # With a delimiter inside, square brackets and braces are a delimited file's one column.
    brackets = r"\(\S.*\)|<[^<>]*>|⟨.*⟩" + r"|\{.*\}|\[.*\]" * (not has_marks)
    are_lists = all(re.fullmatch(brackets, line) for line in lines) and _hold_several(lines)
    if are_lists or (not has_marks and arrow_in(lines)):
        return _of_lists(Form(lambda line: [line]), lines)
    return None


def _of_lists(form: Form, lists: list[str]) -> Form:
    """A form with its separator. Round and angle brackets become those that a cell's list has."""
    form = form._replace(separator=_separator_in(lists) or arrow_in(lists) or " ")
    flat = r"^[(<⟨]([^(){}\[\]<>]*)[)>⟩]$"
    if not all(re.match(flat, items) for items in lists):
        return form

    def split(line: str) -> list[str] | None:
        return (cells := form.split(line)) and [*cells[:-1], re.sub(flat, r"[\1]", cells[-1])]

    return form._replace(split=split)


def _most_cells(split: Split, rows: list[str]) -> list[list[str]] | None:
    """The cells of the first row and of most others. A faulty row is then refused by its line."""
    cells, faults = list[list[str]](), 0
    for row in rows:
        if some := split(row):
            cells.append(some)
        elif not cells or (faults := faults + 1) > len(rows) // 4:
            return None
    return cells


def _groups(pattern: str, line: str) -> list[str] | None:
    match = re.fullmatch(pattern, line)
    return list(match.groups("")) if match else None


def _between_bars(line: str) -> list[str] | None:
    cells = re.split(r"(?<!\\)[|│║]", re.sub(r"^[|│║]|(?<!\\)[|│║]+$", "", line))
    is_row = len(cells) > 1 or line[0] in "|│║"
    return [cell.strip().replace("\\|", "|") for cell in cells] if is_row else None


def _latex(line: str) -> list[str] | None:
    if "&" not in line or not (match := re.fullmatch(r"(.*)\\\\(\s*\\hline)*", line)):
        return None
    cells = re.split(r"(?<!\\)&", match[1])
    return [re.sub(r"\\([{}&_%#$])|\$", r"\1", cell).strip() for cell in cells]


def _separator_in(texts: list[str]) -> str | None:
    return next((mark for mark in SEPARATORS if any(mark in text for text in texts)), None)


def _is_heading(name: str) -> bool:
    """Whether a name is like "Items bought", "List of item IDs" or "Sequence"."""
    return any(is_item_heading(word) or word.lower() == "sequence" for word in name.split())


def _heads(names: list[str], line: str, rows: list[str]) -> bool:
    """Whether a line such as "TID Items" heads rows that have nothing but a space after the id."""
    are_serials = all(re.fullmatch(_SERIAL, row.split()[0]) for row in rows)
    is_new = set(line.split()).isdisjoint(" ".join(rows).split())
    is_plain = not re.search(r'[,;|\t"]', line)
    return (
        is_id_heading(names[0]) and is_plain and is_new and (are_serials or _is_heading(names[1]))
    )


def _hold_several(lists: list[str]) -> bool:
    return any(re.search(r"\S[,;\s(]+\S", items) for items in lists)


def _before_brackets(ids: list[str], lists: list[str]) -> bool:
    """Round brackets hold a remark or a count too, as in "milk (1 l)"."""
    are_serials = all(re.fullmatch(_SERIAL, id) for id in ids)
    are_round = any(items[0] == "(" for items in lists)
    return _hold_several(lists) and (are_serials or not are_round) and "\t" not in "".join(lists)


def _before_colon(ids: list[str], lists: list[str]) -> bool:
    """If the other items have the mark too, as in "size: L, hue: red", it sets off no id."""
    is_varied = len(set(ids)) > 1 or bool(re.fullmatch(_SERIAL, ids[0]))
    marked = sum(bool(re.search(r"[:=](\s|$)", items)) for items in lists)
    return is_varied and 2 * marked < len(lists) and _hold_several(lists)


def _before_mark(ids: list[str], lists: list[str]) -> bool:
    marked = sum(bool(re.search(rf"[:=|]|\s[-–—]\s|{ARROW}", items)) for items in lists)
    return len(set(ids)) == len(ids) > 1 and 2 * marked < len(lists) and _hold_several(lists)


def _before_bar(ids: list[str], lists: list[str]) -> bool:
    return _separator_in(lists) == "," and _before_mark(ids, lists)


def _before_space(ids: list[str], lists: list[str]) -> bool:
    """An item may start with a number, as "2 eggs" and "1 May 2024" do."""
    if not (separator := _separator_in(lists) or arrow_in(lists)):
        return False
    rows = [[item.strip() for item in items.split(separator)] for items in lists]
    counts = Counter(item for row in rows for item in row)
    is_date = kind(f"{ids[0]} {rows[0][0]}") == "date"
    has_quantities = any(re.match(rf"{_SERIAL}\s", item) for item in counts)
    recurs = any(counts[row[0]] > 1 for row in rows) or ids[0] in ("1", "T1")
    return len(set(ids)) == len(ids) > 1 and recurs and not (is_date or has_quantities)


_LABELLED: dict[str, Callable[[list[str], list[str]], bool]] = {
    rf"({_WORD}(?: \d+)?)(?: *[,:=] *| +)({_LIST})": _before_brackets,
    rf"({_WORD}(?: {_WORD}){{0,2}})\s?[:=](?:\s+({_ITEMS}))?": _before_colon,
    rf"({_SERIAL})(?:=|:(?!\d\d\b)|[.)]\s|\s+[-–—]\s)\s*({_ITEMS})?": _before_mark,
    rf"({_SERIAL})\s*(?:\||{ARROW})\s*({_ITEMS})?": _before_bar,
    rf"({_SERIAL})(?: +({_ITEMS}))?": _before_space,
}
"""The ways in which an id is set off from its items, each with the test that it must pass."""
