"""`mlxtend.frequent_patterns.fpgrowth`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fiwa.compat.mlxtend._itemsets import items_first, mine_frame

if TYPE_CHECKING:
    import pandas


def fpgrowth(
    df: pandas.DataFrame,
    min_support: float = 0.5,
    null_values: bool = False,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
) -> pandas.DataFrame:
    """The frequent itemsets of a one-hot frame, as the columns `support` and `itemsets`.

    Args:
        df: A transaction a row and an item a column, dense or sparse, of True/False or 1/0.
        min_support: The least share of the rows, above 0 and at most 1, taken exactly.
        null_values: Allow NaN. An itemset is then judged by the rows that know all its items.
        use_colnames: The frozensets hold the columns' labels in place of their positions.
        max_len: The most items.
        verbose: Changes nothing. A long run in a terminal shows a progress bar anyway.
    """
    return mine_frame(df, min_support, null_values, use_colnames, max_len, "all", items_first)
