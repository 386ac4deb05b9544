"""Top-k in the search of words: by a semiring's score, or else by the count itself."""

from __future__ import annotations

from mining.engines.ranking import beats_worst, may_improve, offer, replace_worst
from mining.engines.words.workspace import Search, Word
from semiring.compiled.operations import is_ranked, keeps


def rank(search: Search, row: int) -> None:
    """Let the answer at a row of the stack raise the bar. None may do so twice."""
    job, word, best = search.job, search.words[row], search.best
    if not len(best) or word.length < job.min_len:
        return
    if is_ranked():
        offer(job.K, best, search.sums, row, word.length)
    elif replace_worst(best, float(word.holders), word.length) and best[0] > job.min_count[0]:
        job.min_count[0] = int(best[0])  # Threads may overwrite one another: any bar is sound.


def may_rank(search: Search, row: int, length: int) -> bool:
    """Whether the word at a row, or some extension, could be among the best with so many letters.

    The bar may have risen since the word was pushed.
    """
    job, word, best = search.job, search.words[row], search.best
    if is_ranked() and word.length:
        is_kept = keeps(job.K, search.sums, row)
        return is_kept and may_improve(job.K, best, search.sums, row, length - 1)
    if not len(best) or not word.length:
        return True
    is_frequent = word.holders >= search.cursor[0].min_count
    return is_frequent and beats_worst(best, float(word.holders), length - 1)


def commonest_first(search: Search, first: int) -> None:
    """Shell-sort the words from a row on, so that the bar of counting rises early."""
    words, top = search.words, search.cursor[0].top
    gap = top - first
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for row in range(first + gap, top):
            while row - gap >= first and words[row - gap].holders < words[row].holders:
                _swap(words[row - gap], words[row])
                row -= gap
    for row in range(first, top):
        words[row].free = words[top - 1].free


def _swap(a: Word, b: Word) -> None:
    """Exchange two new siblings, which have no weights."""
    a.letter, b.letter = b.letter, a.letter
    a.start, b.start = b.start, a.start
    a.end, b.end = b.end, a.end
    a.width, b.width = b.width, a.width
    a.hint, b.hint = b.hint, a.hint
    a.count, b.count = b.count, a.count
    a.holders, b.holders = b.holders, a.holders
