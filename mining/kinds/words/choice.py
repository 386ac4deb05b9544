"""Which miner of words serves some options: the one that counts, or the one in a semiring."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

from fiwa_runtime.errors import FiwaError
from mining.kinds.words.miner import Corpus, mine_words
from mining.question import Question
from semiring.protocol import Semiring


def miner_for(
    question: Question,
    algorithms: Collection[str],
    semiring: Semiring[Any] | None,
    weights: Iterable[Any] | None,
    frequent: Callable[[Any], object] | None,
) -> Callable[[Corpus[Any]], Any]:
    """What to do with the data, once it is read. The options are checked now."""
    if semiring is not None:
        from mining.kinds.words.weighted.miner import check_options, mine_in_semiring

        check_options(question, algorithms, semiring, frequent)
        return lambda corpus: mine_in_semiring(corpus, question, semiring, weights, frequent)
    if weights is not None or frequent is not None:
        name = "frequent" if weights is None else "weights"
        raise FiwaError(f"{name} needs a semiring=, such as COUNTING or REAL")
    question.check(algorithms)
    return lambda corpus: mine_words(corpus, question)
