"""Subgroups as files and tables."""

from __future__ import annotations

from fiwa.writers import rows
from fiwa_runtime.destination import Output
from mining.results.scoring import pairs_of
from mining.results.subgroups import Subgroups, scoring_of

FORMATS = ("table", *rows.FILES)


def write_subgroups(
    found: Subgroups, output: Output, output_format: str, *, most: int | None = None
) -> None:
    """Write the `most` best subgroups, or all of them, in one of FORMATS."""
    terms, scoring = found.top(most) if most else list(found), scoring_of(found)
    itemsets, pairs = {"itemset": [x for x, _ in terms]}, pairs_of([k for _, k in terms])
    if output_format == "table":
        columns = scoring.shown(pairs) | itemsets
    else:
        columns = itemsets | {name: x.tolist() for name, x in scoring.columns(pairs).items()}
    rows.write_rows(list(columns), zip(*columns.values(), strict=True), output, output_format)
