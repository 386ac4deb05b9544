"""Top-k by a score: the bar rises to the k-th best score found, and prunes what cannot reach it.

Each thread has a heap of its own best scores, with the least on top. It counts a word once, however
many itemsets its perfect letters make of it, so the bar is never too high.
"""

from __future__ import annotations

from mining.engines.sets.workspace import Frame, Job, Workspace
from semiring.compiled.operations import raise_bar, score, selects


def offer(job: Job, w: Workspace, frame: Frame) -> None:
    """Put a word's score in the place of the least, if it is better. The heap starts as all −∞."""
    if frame.depth < job.min_len or not len(w.best) or not selects(job.K, w.path, frame.depth):
        return
    new, place = score(job.K, w.path, frame.depth), 0
    if new <= w.best[0]:
        return
    while 2 * place + 1 < len(w.best):
        left, right = 2 * place + 1, min(2 * place + 2, len(w.best) - 1)
        child = right if w.best[right] < w.best[left] else left
        if new <= w.best[child]:
            break
        w.best[place], place = w.best[child], child
    w.best[place] = new
    raise_bar(job.K, w.best[0])
