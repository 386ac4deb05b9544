"""Frequent sequences, trees and graphs as files and tables."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, cast

from fiwa.writers import rows
from fiwa.writers.itemsets import SURELY_FITS
from fiwa.writers.rules import DIGITS
from fiwa_runtime.destination import Output, free_space
from fiwa_runtime.errors import LimitError
from mining.data.arrays import as_tuples
from mining.display.preview import how_many
from mining.display.spelling import as_token, quoted, spell_apart
from mining.kinds.graphs.patterns import GraphPatterns
from mining.kinds.graphs.words import IN, GraphWord
from mining.kinds.sequences.letters import events_text, item_of
from mining.kinds.sequences.patterns import SequencePatterns, SequenceSpelling
from mining.kinds.sequences.rules import SequenceRules
from mining.kinds.trees.patterns import TreePatterns
from mining.kinds.trees.tree import Tree
from mining.results.circuit import listing
from mining.results.counted import Counted
from mining.results.result import BATCH, contents
from mining.rules.result import rule_arrays
from series.words import Letter, Word

SEQUENCE_FORMATS = ("table", "spmf", *rows.FILES)
TREE_FORMATS = ("table", "text", "zaki", *rows.FILES)
GRAPH_FORMATS = ("table", "text", "gspan", *rows.FILES)

_ADVICE = "count them with --count, or ask for fewer with top_k, max_len or a higher threshold"


def write_sequences(
    patterns: SequencePatterns, output: Output, output_format: str, *, most: int | None = None
) -> None:
    """Write sequences in one of SEQUENCE_FORMATS. A table has the `most` most frequent, or all."""
    spmf, text = _spellings(map(item_of, contents(patterns).items), patterns.has_events)
    if output_format == "spmf":
        _write_lines(patterns, lambda pattern, count: f"{spmf(pattern)} #SUP: {count}\n", output)
    elif output_format == "table":
        _write_rows(patterns, text, output, "table", most)
    else:
        _write_rows(patterns, tuple, output, output_format, None)


def write_sequence_rules(
    rules: SequenceRules,
    output: Output,
    output_format: str,
    *,
    sort_by: str | None = None,
    most: int | None = None,
) -> None:
    """Write sequential rules. A table has the `most` best, or all, by `sort_by` or confidence."""
    basis = rule_arrays(rules).basis
    spelling = cast(SequenceSpelling, basis.kind.spelling)
    spmf, text = _spellings(spelling.items, spelling.has_events)
    rules = rules.sort(sort_by or "confidence") if sort_by or output_format == "table" else rules
    arrays = rule_arrays(rules[:most])
    names = ["support", "confidence", "lift", *basis.significance]
    digits = {"table": 3, "spmf": DIGITS, "csv": DIGITS}.get(output_format)

    def listed() -> Iterator[tuple[Any, ...]]:
        for part in arrays.parts():
            measures = part.written(names, digits) if digits else part.measured(names)
            columns = *part.sides(), part.joint_counts(), *measures
            yield from zip(*(column.tolist() for column in columns), strict=True)

    if output_format == "spmf":
        tags = "".join(f" #{name.upper()}: {{}}" for name in names[2:])
        line = ("{} ==> {} #SUP: {} #CONF: {}" + tags + "\n").format
        lines = (line(spmf(x), spmf(y), n, *rest) for x, y, n, _, *rest in listed())
        rows.write_text(lines, output)
    elif output_format == "table":
        table = ((*numbers, f"{text(x)} → {text(y)}") for x, y, *numbers in listed())
        rows.write_rows(["count", *names, "rule"], table, output, "table")
    else:
        header = ["antecedent", "consequent", "count", *names]
        rows.write_rows(header, listed(), output, output_format)


def _spellings(items: Iterable[Letter], has_events: bool) -> tuple[Callable[[Any], str], ...]:
    """How to write a sequence for SPMF, and for a table."""
    token = _tokens(items)

    def events(pattern: Word) -> Iterable[Any]:
        return pattern if has_events else zip(pattern)

    def spmf(pattern: Word) -> str:
        return " -1 ".join(" ".join(map(token, event)) for event in events(pattern)) + " -1"

    return spmf, lambda pattern: events_text(events(pattern))


def write_trees(
    patterns: TreePatterns, output: Output, output_format: str, *, most: int | None = None
) -> None:
    """Write trees in one of TREE_FORMATS. A table has the `most` most frequent, or all."""
    token = _tokens(letter[1] for letter in contents(patterns).items)  # type: ignore[index]

    def zaki(tree: Tree, count: int) -> str:
        fields: list[str] = []
        above = -1
        for depth, label in tree.word:
            fields += [*["-1"] * (above + 1 - depth), token(label)]
            above = depth
        return f"{' '.join(fields)} - {count}\n"

    if output_format == "zaki":
        _write_lines(patterns, zaki, output)
    else:
        _write_as_text(patterns, output, output_format, most)


def write_graphs(
    patterns: GraphPatterns, output: Output, output_format: str, *, most: int | None = None
) -> None:
    """Write graphs in one of GRAPH_FORMATS. A table has the `most` most frequent, or all."""
    if output_format == "gspan":
        _check_size(patterns, output)
        rows.write_text(_gspan(patterns), output)
    else:
        _write_as_text(patterns, output, output_format, most)


def _gspan(patterns: GraphPatterns) -> Iterator[str]:
    """Each letter's lines are made once, and a graph's are joined from those."""
    held = contents(patterns)
    letters = cast(GraphWord, held.items)
    labels = list(dict.fromkeys(letter[n] for letter in letters for n in (2, 3, 5)))
    names = zip(labels, spell_apart(labels, as_token), strict=True)
    end = {label: "\n" if label is None else f" {name}\n" for label, name in names}
    roots = [f"v 0{end[letter[2]]}" for letter in letters]
    nodes = tuple(f"v {j}{end[there]}" * (i < j) for i, j, *_, there in letters)
    edges = tuple(
        f"e {j} {i}{end[label]}" if arrow == IN else f"e {i} {j}{end[label]}"
        for i, j, _, label, arrow, _ in letters
    )
    numbers, wanted = itertools.count(), (held.circuit, letters, held.lengths, patterns.count())
    for batch in listing.batches(*wanted, BATCH, commuting=False):
        firsts = batch.codes[batch.offsets[:-1]].tolist()
        pieces: Any = (as_tuples(batch._replace(items=text)) for text in (nodes, edges))
        lines = (map("".join, part) for part in pieces)
        graphs = zip(batch.counts.tolist(), firsts, *lines, strict=True)
        yield "".join(f"t # {next(numbers)} * {n}\n{roots[a]}{v}{e}" for n, a, v, e in graphs)


def _write_as_text(
    patterns: Counted[Any], output: Output, output_format: str, most: int | None
) -> None:
    """The formats that hold a pattern as `str` gives it."""
    if output_format == "text":
        _write_lines(patterns, lambda pattern, count: f"{pattern} #SUP: {count}\n", output)
    else:
        _write_rows(patterns, str, output, output_format, most)


def _tokens(items: Iterable[Letter]) -> Callable[[Letter], str]:
    """How to spell each item between spaces, so that none passes for another or for a mark."""
    distinct = list(dict.fromkeys(items))
    names = [quoted(n) if n in ("-", "-1", "-2") else n for n in spell_apart(distinct, as_token)]
    return dict(zip(distinct, names, strict=True)).__getitem__


def _write_lines(patterns: Counted[Any], line: Callable[..., str], output: Output) -> None:
    _check_size(patterns, output)
    lines = (line(pattern, count) for pattern, count in patterns)
    rows.write_text(iter(lambda: "".join(itertools.islice(lines, 1024)), ""), output)


def _write_rows(
    patterns: Counted[Any],
    cell: Callable[[Any], object],
    output: Output,
    output_format: str,
    most: int | None,
) -> None:
    if most is None:
        _check_size(patterns, output)
    size, noun = patterns.num_transactions, contents(patterns).noun
    if output_format == "table":
        top = patterns.top(most or patterns.count())
        table = ((count, count / size, cell(pattern)) for pattern, count in top)
        rows.write_rows(["count", "support", noun], table, output, "table")
    else:
        listed = ((cell(pattern), count, count / size) for pattern, count in patterns)
        rows.write_rows([noun, "count", "support"], listed, output, output_format)


def _check_size(patterns: Counted[Any], output: Output) -> None:
    """Refuse an output that would never end, or that has more items than the disk has bytes."""
    what = f"{contents(patterns).noun}s"
    rows.check_listable(patterns.count(), what, _ADVICE)
    free = free_space(output) if patterns.count() > SURELY_FITS else None
    if free is not None and sum(cell[0] * n for cell, n in patterns.spectrum().items()) > free:
        raise LimitError(
            f"{how_many(patterns.count())} {what} would not fit in the {free / 1e9:,.1f} GB "
            f"that the disk has free: {_ADVICE}"
        )
