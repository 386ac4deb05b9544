"""Rules as files. Each distinct side and each distinct number of a batch is spelt once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fiwa.writers.itemsets import arrow_items
from fiwa.writers.rows import FILES, csv_cell, json_array, write_parquet, write_rows, write_text
from fiwa_runtime.destination import Output
from fiwa_runtime.errors import import_extra
from mining.data.arrays import ItemsetArrays, as_tuples, map_distinct
from mining.display.spelling import as_json, as_member, as_token, spell_apart
from mining.rules.arrays import RuleArrays, side_columns
from mining.rules.result import Rules, rule_arrays

FORMATS = ("table", "spmf", *FILES)

DIGITS = 9
"""Of a p-value that is too small for a float, and so is known by its logarithm."""

_SIDES = ["antecedent", "consequent"]


def write_rules(
    result: Rules,
    output: Output,
    output_format: str,
    measures: Sequence[str] = (),
    *,
    sort_by: str | None = None,
    most: int | None = None,
) -> None:
    """Write rules in one of FORMATS, with the format's usual measures and then any others.

    A table or a sheet has the `most` best, or all, by `sort_by` or else by confidence.
    """
    rules = rule_arrays(result)
    if sort_by or output_format in ("table", "xlsx"):
        rules = rules.best(most, sort_by or "confidence")
    if sort_by and output_format != "spmf":
        measures = (*measures, sort_by)
    usual = {"table": ["support", "confidence", "lift"], "spmf": ["confidence"]}
    first = usual.get(output_format, rules.basis.measures(None))
    names = rules.basis.measures([*first, *rules.basis.significance, *measures])
    header = [*_SIDES, "count", *names]
    if output_format == "table":
        arrows = ((*numbers, f"{x} → {y}") for x, y, *numbers in _rows(rules, names, 3))
        write_rows(["count", *names, "rule"], arrows, output, "table")
    elif output_format == "xlsx":
        write_rows(header, _rows(rules, names, None), output, "xlsx")
    elif output_format == "parquet":
        write_parquet(_arrow_tables(rules, names), output)
    elif output_format == "spmf":
        tags = "".join(f" #{name.upper()}: %s" for name in names[1:])
        line = f"%s ==> %s #SUP: %s #CONF: %s{tags}\n"
        write_text(_text(rules, names, line, spell_apart(rules.items, as_token), " "), output)
    elif output_format == "csv":
        line = '"[%s]","[%s]",%s' + ",%s" * len(names) + "\n"
        items = [csv_cell((item,))[2:-2] for item in rules.items]
        write_text(chain([",".join(header) + "\n"], _text(rules, names, line, items, ", ")), output)
    else:
        fields = (f'"{name}": [%s]' if name in _SIDES else f'"{name}": %s' for name in header)
        line, items = f",\n{{{', '.join(fields)}}}", spell_apart(rules.items, as_json)
        write_text(json_array(_text(rules, names, line, items, ", ", "null")), output)


def _sides(part: RuleArrays, items: list[str], separator: str) -> list[list[str]]:
    def joined(itemsets: ItemsetArrays) -> list[str]:
        spelt: Any = as_tuples(itemsets._replace(items=tuple(items)))
        return list(map(separator.join, spelt))

    return [column.tolist() for column in side_columns(part.tree, part.splits, joined)]


def _text(
    rules: RuleArrays,
    names: list[str],
    line: str,
    items: list[str],
    separator: str,
    infinity: str = "inf",
) -> Iterator[str]:
    def spelt(numbers: NDArray[Any]) -> Any:
        if numbers.dtype == object:
            return [str(number).lower() for number in numbers]
        texts = map_distinct(repr, numbers, object)
        texts[np.isinf(numbers)] = infinity
        return texts.tolist()

    for part in rules.parts():
        numbers = map(spelt, (part.joint_counts(), *part.written(names, DIGITS)))
        yield "".join(
            map(line.__mod__, zip(*_sides(part, items, separator), *numbers, strict=True))
        )


def _rows(rules: RuleArrays, names: list[str], digits: int | None) -> Iterator[tuple[Any, ...]]:
    """Without `digits` all measures are floats, as a sheet needs them."""
    items = spell_apart(rules.items, as_member)
    for part in rules.parts():
        measures = part.written(names, digits) if digits else part.measured(names)
        numbers = (column.tolist() for column in (part.joint_counts(), *measures))
        yield from zip(*_sides(part, items, ", "), *numbers, strict=True)


def _arrow_tables(rules: RuleArrays, names: list[str]) -> Iterator[Any]:
    arrow, items = import_extra("pyarrow", "frames"), arrow_items(rules.items)
    for part in rules.parts() if len(rules.splits.itemsets) else [rules]:
        sides = [
            arrow.ListArray.from_arrays(side.offsets.astype(np.int32), items.take(side.codes))
            for side in map(rules.tree.spell, part.splits[1:])
        ]
        columns = [*sides, part.joint_counts(), *part.measured(names)]
        yield arrow.table(columns, [*_SIDES, "count", *names])
