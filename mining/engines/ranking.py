"""Top-k by a score: the bar rises to the k-th best score found, and prunes what cannot reach it.

Each thread has a heap of the best words that it has met, with the worst on top. A word stands for
one pattern or more, so k words in a heap are k patterns at least, and the bar is never too high.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fiwa_runtime.arrays import Int64s
from semiring.compiled.operations import Weights, ceiling, raise_bar, score, selects

Heap: TypeAlias = NDArray[np.float64]
"""A score and a length for each of k words, one pair after the other."""

LARGEST_HEAP = 2**24
"""For a greater k, top-k does without a bar."""


def heap_for(top_k: int | None) -> Heap:
    """A heap of words that any real one beats; or of none, if there is to be no bar."""
    return np.tile([-np.inf, np.inf], top_k if top_k and top_k <= LARGEST_HEAP else 0)


def offer(K: Int64s, heap: Heap, weights: Weights, at: int, length: int) -> None:
    """Put a word with this coefficient in the place of the worst, if it is a better answer."""
    is_answer = len(heap) > 0 and selects(K, weights, at)
    if is_answer and replace_worst(heap, score(K, weights, at), length):
        raise_bar(K, heap[0])


def replace_worst(heap: Heap, new: float, length: int) -> bool:
    """The same for a word with this score. Returns whether it was better."""
    if not beats_worst(heap, new, length):
        return False
    place = 0
    while 2 * place + 2 < len(heap):
        left, right = 2 * place + 2, min(2 * place + 4, len(heap) - 2)
        worse = right if _beats(heap[left], heap[left + 1], heap, right) else left
        if not _beats(new, length, heap, worse):
            break
        heap[place], heap[place + 1], place = heap[worse], heap[worse + 1], worse
    heap[place], heap[place + 1] = new, length
    return True


def may_improve(K: Int64s, heap: Heap, weights: Weights, at: int, length: int) -> bool:
    """Whether some extension of a word could be among the best. Ties go to the shorter pattern."""
    return not len(heap) or beats_worst(heap, ceiling(K, weights, at), length)


def beats_worst(heap: Heap, new: float, length: int) -> bool:
    """Whether a word with this score and length is better than the worst in a heap."""
    return _beats(new, length, heap, 0)


def _beats(new: float, length: float, heap: Heap, place: int) -> bool:
    return bool(new > heap[place] or (new == heap[place] and length < heap[place + 1]))
