"""`mlxtend.frequent_patterns.apriori`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fiwa.compat.mlxtend._itemsets import by_length, mine_frame

if TYPE_CHECKING:
    import pandas


def apriori(
    df: pandas.DataFrame,
    min_support: float = 0.5,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
    low_memory: bool = False,
    n_jobs: int = 1,
) -> pandas.DataFrame:
    """Like `fpgrowth`, with the rows by length and then by column.

    `low_memory` and `n_jobs` change nothing.
    """
    return mine_frame(df, min_support, False, use_colnames, max_len, "all", by_length)
