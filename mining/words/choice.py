"""Which miner of words serves some options: the one that counts, or the one in a semiring."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

from mining.query import Query
from mining.words.miner import Corpus, mine_words
from semiring.errors import FiwaError
from semiring.protocol import Semiring


def miner_for(
    query: Query,
    algorithms: Collection[str],
    semiring: Semiring[Any] | None,
    weights: Iterable[Any] | None,
    frequent: Callable[[Any], object] | None,
) -> Callable[[Corpus[Any]], Any]:
    """What to do with the data, once it is read. The options are checked now."""
    if semiring is not None:
        from mining.words.weighted.miner import check_options, mine_in_semiring

        check_options(query, algorithms, semiring, frequent)
        return lambda corpus: mine_in_semiring(corpus, query, semiring, weights, frequent)
    if weights is not None or frequent is not None:
        name = "frequent" if weights is None else "weights"
        raise FiwaError(f"{name} needs a semiring=, such as COUNTING or REAL")
    query.check(algorithms)
    return lambda corpus: mine_words(corpus, query)
