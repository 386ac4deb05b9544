"""High-utility itemsets as files and tables."""

from __future__ import annotations

from typing import Any

from fiwa.writers import rows
from fiwa_runtime.destination import Output
from mining.results.weighted import WeightedPatterns

FORMATS = ("table", "spmf", *rows.FILES)


def write_utility(
    found: WeightedPatterns[Any], output: Output, output_format: str, *, most: int | None = None
) -> None:
    """Write itemsets in one of FORMATS. A table has the `most` best, or all of them."""
    if output_format == "spmf":
        rows.write_text([found.to_spmf()], output)
    elif output_format == "table":
        best = found.top(most or found.count()) if found.count() else []
        rows.write_rows(["utility", "itemset"], (term[::-1] for term in best), output, "table")
    else:
        rows.write_rows(["itemset", "utility"], found, output, output_format)
