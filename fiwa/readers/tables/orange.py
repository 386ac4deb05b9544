"""Orange's files: a table under lines of names, types and flags; and baskets of name=quantity."""

from __future__ import annotations

import re
from itertools import product

from fiwa.readers.options import Options
from fiwa.readers.tables.delimited import read_delimited
from fiwa.readers.tables.grid import Grid
from fiwa.readers.tables.table import Attribute, nominal
from fiwa.readers.text.pasted import MOST_ABOVE
from fiwa.readers.text.source import HEAD, Source
from fiwa.readers.values import Listed, tidy, without_quantity

_KINDS = {
    **dict.fromkeys(["c", "continuous"], "marks"),
    **dict.fromkeys(["d", "discrete"], "nominal"),
    **dict.fromkeys(["s", "string", "text", "t", "time"], "other"),
    "basket": "list",
}
_FLAG = re.compile(r"c|class|m|meta|w|weight|i|ignore|\S+=.*")
_SPELT_OUT = re.compile(r"(?=.*\w\w)\W*(?:(?:class|meta|ignore|weight|[cmiw])\b\W*)+")
_ATOM = re.compile(r'\s*(?:"([^"]*)"\s*)?([^,;|]*)')


def read_orange(source: Source, options: Options) -> Grid | None:
    """The table in a file, if it is one of Orange's."""
    if options.header is False or options.layout == "fimi":
        return None
    lines = source.sample(options.skip, HEAD)
    if source.suffix == ".basket" and not (options.delimiter or options.header):
        text = "\n".join(lines)  # other programs put spaces or tabs between the items
        if "," in text or not re.search(r"\S[ \t]+[^\s=]", text):
            return Grid.from_lines(source, options.skip, _basket).named(["items"])
    filled = [n for n, line in enumerate(lines[:-1]) if line.strip(' \t,;"\xa0')]
    for place, delimiter in product(range(min(len(filled) - 1, MOST_ABOVE + 1)), "\t,;"):
        names, types, *below = filled[place : place + 3]
        # The line of flags may be blank, so one further down counts only if it spells a flag out.
        is_apart = below and _SPELT_OUT.fullmatch(lines[below[0]])
        flags = below[0] if is_apart else types + 1
        top = [
            [cell.strip(' "\xa0') for cell in lines[n].split(delimiter)]
            for n in (names, types, flags)
        ]
        if flags < len(lines) - 1 and _is_header(
            *top, is_tab=source.suffix == ".tab", mark=delimiter
        ):
            source.notes.append(f"header on line {options.skip + names + 1}")
            return _table(source, top, delimiter, options.skip + flags + 1)
    return None


def _is_header(
    names: list[str], types: list[str], flags: list[str], *, is_tab: bool, mark: str
) -> bool:
    """The letters c, d and m may be items, so something else must speak for a header too."""
    words = " ".join(re.sub(r"\\ ", "_", flag) for flag in flags).split()
    if not all(map(_FLAG.fullmatch, words)) or not len(names) >= len(types) > 1:
        return False
    known = [name for name in types if name in _KINDS]
    if not all(name in _KINDS or " " in name or not name for name in types):
        return False
    is_spelt_out = any(len(word) > 1 and word.isalpha() for word in (*known, *words))
    has_empty_flags = mark == "\t" and len(flags) == len(names) == len(known) and not words
    return (is_tab and bool(known or not words)) or has_empty_flags or (is_spelt_out and any(types))


def _table(source: Source, top: list[list[str]], delimiter: str, skip: int) -> Grid:
    [rows] = read_delimited(source, delimiter, skip, None)
    missing = {"?", "~"} | ({".", "nan", "NA"} - {*" ".join(top[1]).split()})  # unless declared
    rows.clean = lambda cell: None if cell.strip() in missing else tidy(cell)
    table = rows.named([tidy(name) or "" for name in top[0]])
    table.attributes = attributes = list[Attribute]()
    for column, name in enumerate(table.header):
        declared, flags = (line[column] if column < len(line) else "" for line in top[1:])
        kind, words = _KINDS.get(declared, "nominal"), set(flags.split())
        if words & {"w", "weight"}:
            raise source.error(f"weights are not supported: flag the column {name!r} as ignore")
        if words & {"i", "ignore"} or (words & {"m", "meta"} and kind != "list"):
            kind = "aside"
        elif kind == "nominal":
            values = table.cells([column]).compact().values
            kind = "marks" if set(values) == {"0"} else nominal(values).kind
        attributes.append(Attribute(kind))
    return table


def _basket(line: str) -> list[Listed]:
    """Commas part the items, as do a bar before the classes and a semicolon before the metas."""
    if line.startswith("#"):
        return []
    atoms = ("".join(atom) for atom in _ATOM.findall(re.sub(r'\s#[^"]*$', "", line)))
    return [Listed(map(without_quantity, atoms))]
