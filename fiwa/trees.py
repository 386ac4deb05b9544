"""`fiwa.mine_trees`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from fiwa.inputs import answered, asked, check_reading, is_frame
from fiwa.readers.reading import Remembering, carried_over, path_of
from fiwa.readers.text.source import is_readable
from fiwa.readers.text.trees import read_trees
from fiwa_runtime.errors import FiwaError, within_memory
from mining.data.dataset import HowRead
from mining.kinds.trees.kind import Trees
from mining.kinds.trees.patterns import TreePatterns
from mining.options import Share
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
    containing: Iterable[Any] = (),
    excluding: Iterable[Any] = (),
    matching: Any = None,
    semiring: Semiring[Any] | None = None,
    weights: Any = None,
    item_weights: Any = None,
    frequent: Callable[[Any], object] | None = None,
    bound: Callable[[Any], object] | None = None,
    score: Callable[[Any], Any] | None = None,
    ceiling: Callable[[Any], Any] | None = None,
    algorithm: str = "auto",
    threads: int | None = None,
    max_memory: int | str | None = None,
    **reading: Any,
) -> TreePatterns | Any:
    """The frequent subtrees of some rooted, ordered, labelled trees. A tree counts once.

    The other options are those of `mine`. A pattern's length is its number of nodes, and its items
    are their labels.

    Args:
        data: A list of `Tree`s, nested values `(label, [children])`, texts such as "a(b, c)" or
            networkx trees; a frame with one column of them; or a file for `read_trees`.
        embedded: Whether an edge of a pattern may stand for a path down a tree, and not only for
            an edge.
        reading: The options of `read_trees`.

    >>> trees = [("a", ["b", "c"]), ("a", [("x", ["b", "c"])])]
    >>> list(mine_trees(trees, min_count=2, embedded=True, target="maximal"))
    [(Tree('a', ['b', 'c']), 2)]
    """
    arguments = dict(locals())
    check_reading(mine_trees, read_trees, reading)
    question = asked(Trees, arguments)
    kind = Trees(read_any(data, **reading), embedded=embedded)
    read = Remembering(read_alike, HowRead(reading, path_of(data)))
    return answered(kind, question, arguments, read)


def read_any(data: Any, /, **reading: Any) -> Any:
    """Trees in a form that `Trees` takes."""
    if is_readable(data):
        data = read_trees(data, **reading)
    elif reading:
        raise FiwaError(f"{next(iter(reading))}= does not apply to data in memory")
    elif is_frame(data):
        if getattr(data, "shape", ())[1:] != (1,):
            raise FiwaError("a frame of trees has one column: pass the column that holds them")
        data = np.asarray(data)[:, 0].tolist()
    return data


def read_alike(how: HowRead, data: Any, /, **reading: Any) -> Any:
    """Other trees for a result. The file that was mined is read as it was then."""
    return read_any(data, **carried_over(how, data) | reading)
