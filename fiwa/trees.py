"""`fiwa.mine_trees`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from fiwa.inputs import check_reading, is_frame
from fiwa.readers.text.source import is_readable
from fiwa.readers.text.trees import read_trees
from fiwa_runtime.errors import FiwaError, within_memory
from mining.kinds.trees.miner import Trees
from mining.kinds.trees.patterns import TreePatterns
from mining.kinds.trees.tree import as_trees
from mining.kinds.words.choice import miner_for
from mining.options import Share
from mining.question import ALGORITHMS, Question
from semiring.protocol import Semiring


@within_memory()
def mine_trees(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    top_k: int | None = None,
    embedded: bool = False,
    target: str = "all",
    min_len: int | None = None,
    max_len: int | None = None,
    semiring: Semiring[Any] | None = None,
    weights: Iterable[Any] | None = None,
    frequent: Callable[[Any], object] | None = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> TreePatterns | Any:
    """The frequent subtrees of some rooted, ordered, labelled trees. A tree counts once.

    The thresholds, `top_k`, `threads` and `max_memory` are those of `mine`.

    Args:
        data: A list of `Tree`s, nested values `(label, [children])`, texts such as "a(b, c)" or
            networkx trees; a frame with one column of them; or a file for `read_trees`.
        embedded: Whether an edge of a pattern may stand for a path down a tree, and not only for
            an edge.
        target: "all", "closed", "maximal" or "generators".
        min_len: The fewest nodes. Lengths filter the answer: they do not change which patterns are
            closed or maximal.
        max_len: The most nodes.
        semiring: With one, the result is a `WeightedPatterns`, and a threshold is optional. A
            coefficient is the ⊕ of the weights of the trees that hold the pattern.
        weights: One for each tree, in the order they are read; 1 by default.
        frequent: An anti-monotone test on coefficients, as in `mine_weighted`.
        algorithm: "plain" Python, "compiled", or "auto": compiled unless the data is tiny.
        reading: The options of `read_trees`.

    >>> trees = [("a", ["b", "c"]), ("a", [("x", ["b", "c"])])]
    >>> list(mine_trees(trees, min_count=2, embedded=True, target="maximal"))
    [(Tree('a', ['b', 'c']), 2)]
    """
    check_reading(mine_trees, read_trees, reading)
    question = Question(
        min_support=min_support, min_count=min_count, top_k=top_k, target=target, min_len=min_len,
        max_len=max_len, algorithm=algorithm, threads=threads, max_memory=max_memory,
    )  # fmt: skip
    mine = miner_for(question, ALGORITHMS, semiring, weights, frequent)
    if is_readable(data):
        data = read_trees(data, **reading)
    elif reading:
        raise FiwaError(f"{next(iter(reading))}= does not apply to data in memory")
    elif is_frame(data):
        if getattr(data, "shape", ())[1:] != (1,):
            raise FiwaError("a frame of trees has one column: pass the column that holds them")
        data = np.asarray(data)[:, 0].tolist()
    words = [tree.word for tree in as_trees(data)]
    return mine(Trees(words, embedded=embedded))
