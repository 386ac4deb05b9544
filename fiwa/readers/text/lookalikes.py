"""Text that passes for lines of items, but is another format or starts each line with an id."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate, chain, groupby, pairwise, takewhile

from fiwa.readers.options import spelt
from fiwa.readers.reading import FEW, warn
from fiwa.readers.text.source import HEAD, Source, is_data
from fiwa.readers.values import is_text, kind

RESULT = r"#(?:SUP|UTIL):"
"""What SPMF, and fiwa in its format, write after a pattern."""

IS_RESULT = "this is a miner's output, with a pattern a row: pass the data itself"

_SERIAL = re.compile(r"(\D*)(\d{1,18})[:.)]?")

_PATTERNS = {"itemset", "itemsets", "sequence", "tree", "graph", "rule"}
_MEASURES = {"support", "utility", "coefficient", "expected_count"}

# The patterns below are compiled on first use, which a file of plain numerals is spared.
_UNREAD = {
    "FASTA": r"\A\s*(;.*\n)*>.*\n\s*[A-Zacgtun*-]+\n",
    "FASTQ": r"\A\s*@.*\n[A-Za-z]+\n\+.*\n",
    "SDF or a molfile": r"^([ \d]+ V[23]000|M  END) *$",
    "MOL2": r"^@<TRIPOS>",
    "NEXUS": r"\A\s*(?i:#nexus)\b",
    "GML": r"^graph\s*\[\s+\w+ ",
    "DOT": r"\A\s*(strict )?(di)?graph [^\n{]*\{ *\n",
    "Pajek's format": r"^(?i:\*vertices) +\d",
}
"""The formats that people bring and fiwa does not read, each with a mark in its first lines."""

_SMILES = r"(?=[A-Za-z\[])(Cl|Br|[BCNOPSFIcnops\d=#:/\\().%-]|\[[\w@+:-]+\])++(\s.*)?"
_SURELY_SMILES = r"\(=[ONS]\)|[A-Z]{2}[=#][CNO]|[cn]1[cnos(]\S*1|C1=?C\S*[CNO]1"
_AMOUNTS = r"[^:,;]+:-?[\d.]+:-?[\d.]+(?: +-?[\d.]+)*"
_LINES = {
    "results": (r'(?:"[^"]*"|[^\s"(]\S*)(?: (?:"[^"]*"|[^\s"(]\S*))* (?:\([\d.]+\)|- \d+)', ""),
    "sequences": (r"(.*\s)?-2", r"\s-1\s"),
    "graphs": (r"t .*|[ve] \d.*|x\b.*", r"^t .*\nv \d"),
    "utilities": (_AMOUNTS, r"^\S+ [^:]+:[^:]+:\S+ "),
    "probabilities": (r"(\w+ ?\((0?\.\d+|[01]|1\.0+)\)\s*)+", r"\w\(0?\.\d"),
    "utilities with a time": (rf"{_AMOUNTS}:\d+", r"^\S+ [^:]+:[^:]+:\S+ "),
    "transactions with a time": (r"\d+( \d+)* ?\|\d+", r"\d \d"),
}
"""What each line of a format matches, and what some line must hold to put that beyond chance."""

_MINERS = {
    "sequences": "fiwa.mine_sequences",
    "trees": "fiwa.mine_trees",
    "graphs": "fiwa.mine_graphs",
    "utilities": "fiwa.mine_utility",
    "probabilities": "fiwa.mine_uncertain",
}


def is_result_header(names: Iterable[object]) -> bool:
    """Whether columns have the names of a miner's output, as fiwa or mlxtend writes it."""
    found = {str(name).lower() for name in names if name is not None and name != ""}
    if {"antecedent", "consequent"} <= {name.removesuffix("s") for name in found}:
        return not found.isdisjoint({"support", "confidence", "count"})
    others = found - _PATTERNS - _MEASURES - {"count", "confidence", "lift", "length"}
    is_study = {"itemset", "answers"} <= found
    return is_study or bool(len(found & _PATTERNS) == 1 and found & _MEASURES and not others)


def refuse_other_format(source: Source, skip: int, wanted: str) -> None:
    """An error that names a file's format, if it is known and does not hold what is `wanted`."""
    sample = [line.strip() for line in source.sample(skip, 4 * HEAD)]
    text, lines = "\n".join(sample) + "\n", [*filter(is_data, sample)][:HEAD]
    if not lines or "".join(text.split()).isdigit():
        return
    unread = [name for name, mark in _UNREAD.items() if re.search(mark, text, re.MULTILINE)]
    if unread or _is_smiles(source, lines, wanted):
        raise source.error(f"this is {[*unread, 'SMILES'][0]}, which fiwa does not read")
    held = _content(lines, wanted)
    if held == "results":
        raise source.error(IS_RESULT)
    if held not in (None, wanted):
        place = skip + sample.index(lines[0]) + 1
        if held in _MINERS:
            raise source.error(f"this file holds {held}: pass it to {_MINERS[held]}", place)
        raise source.error(f"this is SPMF's format for {held}, which fiwa does not read", place)


def _is_smiles(source: Source, lines: list[str], wanted: str) -> bool:
    """CCO may be an item or a tree's label, but is no graph in any other format."""
    if source.suffix in (".smi", ".smiles"):
        return True
    if wanted == "graphs" and re.search(r"(?i)(^|[,;\t_])smiles\b", lines[0]):
        return True
    lines = lines[lines[0].lower().startswith("smiles") :]
    is_sure = wanted == "graphs" or any(re.search(_SURELY_SMILES, line[:500]) for line in lines)
    return bool(lines) and is_sure and all(re.fullmatch(_SMILES, line) for line in lines)


def _content(lines: list[str], wanted: str) -> str | None:
    """What some lines of data hold, if their form shows it."""
    text, top = "\n".join(lines), "".join(lines[:2])[:2000]
    is_table = lines[0][0] not in "[{" and wanted not in ("transactions", "sequences")
    is_ruled = len(lines) > 1 and lines[1].startswith("─")
    keys = re.findall(r'"(\w+)": ', top) if top.startswith("[") else []
    if re.search(RESULT, text) or is_result_header(keys):
        return "results"
    if (is_table or is_ruled) and is_result_header(re.findall(r"\w+", lines[0][:2000])):
        return "results"
    if is_ruled and re.fullmatch(r"count  .*  rule", lines[0]):
        return "results"
    if wanted != "graphs" and re.match(r"t # \d+ \* \d", text):
        return "results"
    if " -1" in text and all(map(_is_zaki, lines)):
        return "trees"
    if re.match(r"\(\s*\(?[^\s(),]+\s+\([^\s(),]+ [^\s(),]+\)|\(\S*,\S*\)[^\s(),]*;$", lines[0]):
        return "trees"
    has_numbers = wanted not in ("transactions", "sequences", "graphs")  # such as 1(0,5)
    if "," in text and not has_numbers and all(map(_is_one_tree, lines)):
        return "trees"
    for held, (form, sign) in _LINES.items():
        if all(re.fullmatch(form, line) for line in lines) and re.search(sign, text, re.MULTILINE):
            return None if held == "results" and _may_be_data(text, wanted) else held
    return None


def _may_be_data(text: str, wanted: str) -> bool:
    """Whether lines that end in a count may be trees such as `a (3)`, or rows of cells."""
    if wanted == "trees" and all(re.fullmatch(r"\w+ \(\d+\)", line) for line in text.split("\n")):
        return True
    return bool(re.search(r"[,;|\t]", re.sub(r'"[^"\n]*"|=[\[(][^\s)]*\)', "", text)))


def _is_one_tree(line: str) -> bool:
    """Whether a line is a label alone, or has one pair of brackets round the rest, as a(b, c)."""
    match = re.fullmatch(r"""[^\s(),;"'\[{]+(?:\((.*)\))?""", line)
    depths = [0, *accumulate((c == "(") - (c == ")") for c in (match and match[1]) or "")]
    return match is not None and min(depths) == depths[-1] == 0


def _is_zaki(line: str) -> bool:
    fields = line.split()
    return any(zaki_fit(fields, first) == 3 and fields[first] != "-1" for first in (3, 4))


def zaki_fit(fields: list[str], first: int) -> int:
    """How well a line reads as Zaki's, with its labels from some field on.

    It is 2 if the field before them counts them, 3 if the two ids before that agree too, or else 0.
    """
    if len(fields) <= first or fields[first - 1] != str(len(fields) - first):
        return 0
    return 2 + (fields[first - 3] == fields[first - 2])


def refuse_leading_column(source: Source, lines: list[str], cells: str, plain: str) -> None:
    """An error if lines start with what is no item. The layouts `cells` and `plain` settle it."""
    rows = [line.split() for line in lines]
    if len(rows) < 2 or min(map(len, rows)) < 2:
        return
    firsts, are_many, width = [row[0] for row in rows], len(rows) >= FEW, 1
    if are_many and (field := _counting_field(rows)):
        doubt, width = f"field {field} of each line counts the rest", field
    elif all(kind(first.removesuffix(":")) == "date" for first in firsts):
        doubt = "each line starts with a date"
    elif all(first.endswith(":") for first in firsts) or _count_up(rows) or are_labelled(rows):
        doubt = f"each line starts with an id such as {firsts[0][:40]!r}"
    else:
        return
    ignored = spelt("ignore", "123"[:width])
    raise source.error(
        f'{doubt}: pass layout="{cells}" header=False {as_table(lines)} {ignored}, '
        f'or layout="{plain}" if these are all items'
    )


def refuse_id_and_item(source: Source, lines: list[str], joining: str, plain: str) -> None:
    """Stop at lines that are an id and one item, or warn if they only may be.

    The options `joining` make the lines of an id one row, and the layout `plain` leaves them apart.
    """
    rows = [line.split() for line in lines]
    if len(rows) < 3 or any(len(row) != 2 for row in rows):
        return
    has_header = not _is_id(rows[0][0]) and all(_is_id(id) for id, _ in rows[1:])
    ids, items = zip(*rows[has_header:], strict=True)
    if len(set(ids)) in (1, len(ids)):
        return
    are_grouped, are_apart = len([*groupby(ids)]) == len(set(ids)), set(ids).isdisjoint(items)
    are_distinct = len(set(map(tuple, rows))) == len(rows)
    advice = f"{joining} header={has_header} {as_table(lines)}"
    doubt = "each line may be an id and an item"
    # With only the two values 0 and 1, or 1 and 2, the first column is as likely a class.
    are_ids = all(map(_is_id, ids)) and (len(set(ids)) > 2 or (are_grouped and are_distinct))
    are_sorted = list(ids) == sorted(ids, key=lambda id: (len(id), id))
    if (are_ids and are_apart and all(map(is_text, items))) or (
        are_ids and are_sorted and len(set(ids)) >= 10
    ):
        raise source.error(f'{doubt}: pass {advice}, or layout="{plain}" if these are all items')
    if are_grouped and are_apart and are_distinct and len(rows) >= FEW and len(set(ids)) > 2:
        warn(source.error(f"{doubt}, and was read as two items: {advice} joins them"))


def _is_id(token: str) -> bool:
    return bool(re.fullmatch(r"(?i)(t|tid|s|sid|u|id|order|user)?[-_#]?\d+", token))


def words_above_numbers(source: Source, skip: int) -> int:
    """The number of the last line of a title or legend above lines of numerals; or else 0."""
    lines = [(n, line) for n, line in enumerate(source.sample(skip), skip + 1) if is_data(line)]
    top = [*takewhile(lambda line: not any(map(str.isdigit, line[1].split())), lines)]
    rest = "".join(line for _, line in lines[len(top) :])
    are_numerals = re.fullmatch(r"[0-9 \t]+", rest) and 0 < 2 * len(top) < len(lines)
    return top[-1][0] if are_numerals else 0


def as_table(lines: list[str]) -> str:
    """The option that makes cells of the tokens of some lines."""
    return 'delimiter="space"' if any(" " in line for line in lines) else 'delimiter="tab"'


def are_labelled(rows: Sequence[Sequence[Hashable]]) -> bool:
    """Whether each row starts with a token that comes nowhere else, while the others recur."""
    if len(rows) < FEW or len({row[0] for row in rows}) < len(rows):
        return False
    counts = Counter(chain.from_iterable(rows))
    recurring = [counts[token] > 1 for row in rows for token in row[1:]]
    return all(counts[row[0]] == 1 for row in rows) and sum(recurring) > 0.75 * len(recurring)


def _counting_field(rows: list[list[str]]) -> int | None:
    """IBM's generator writes the number of items before them, after up to two ids."""
    for field in (1, 2, 3) if len(set(map(len, rows))) > 1 else ():
        if all(row[field - 1 : field] == [str(len(row) - field)] for row in rows):
            return field
    return None


def _count_up(rows: list[list[str]]) -> bool:
    """Whether the first tokens rise by equal steps, as T7, T8, T9 and 100, 200, 300 do."""
    serials = [match for row in rows if (match := _SERIAL.fullmatch(row[0]))]
    prefixes = {serial[1] for serial in serials}
    steps = {int(b[2]) - int(a[2]) for a, b in pairwise(serials)}
    if len(serials) < len(rows) or len(prefixes) > 1 or len(steps) > 1 or min(steps) < 1:
        return False
    others = {token for row in rows for token in row[1:]}
    alike = [m[0] for m in map(_SERIAL.fullmatch, others) if m and m[1] in prefixes]
    if not alike:
        return True
    if min(steps) >= 10 and len(rows) > 2:
        return others.isdisjoint(row[0] for row in rows)
    # Items that are numbered as the lines are may count up by chance, or form a chain.
    return steps == {1} and len(rows) >= FEW and len({row[-1] for row in rows}) < len(rows)
