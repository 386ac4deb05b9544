"""`mlxtend.frequent_patterns.fpmax`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fiwa.compat.mlxtend._itemsets import items_first, mine_frame

if TYPE_CHECKING:
    import pandas


def fpmax(
    df: pandas.DataFrame,
    min_support: float = 0.5,
    null_values: bool = False,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
) -> pandas.DataFrame:
    """Like `fpgrowth`, for the maximal itemsets. `max_len` drops those that are longer."""
    return mine_frame(df, min_support, null_values, use_colnames, max_len, "maximal", items_first)
