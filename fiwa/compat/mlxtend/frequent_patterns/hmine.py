"""`mlxtend.frequent_patterns.hmine`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fiwa.compat.mlxtend._itemsets import like_words, mine_frame

if TYPE_CHECKING:
    import pandas


def hmine(
    df: pandas.DataFrame,
    min_support: float = 0.5,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
) -> pandas.DataFrame:
    """Like `fpgrowth`, with the rows in dictionary order of their columns."""
    return mine_frame(df, min_support, False, use_colnames, max_len, "all", like_words)
