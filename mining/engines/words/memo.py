"""Words with the same last letter and equal states have the same future, and become one node.

Under a greatest length they must also be equally long, and under a guide at one node of it.
"""

from __future__ import annotations

from mining.data.arrays import NONE
from mining.engines.words.workspace import BARREN, Places, Search, Word

_NEXT, _NODE, _LENGTH, _GUIDE, _LOW, _HIGH, _SIZE, _HEADER = range(8)
"""The fields of an entry of the log, which varies in length and so cannot be a `Record`.

The letter takes two: its low half and its high half. Nodes are counted from BARREN.
"""


def recall(search: Search, word: Word) -> int:
    """The node of a word with the same future, or NONE. The places themselves decide."""
    memo, state = search.memo, search.pool[word.start : word.end]
    if not len(memo.heads):
        return NONE
    mixed = length = word.length if search.job.max_len else 0
    for i in range(len(state)):
        mixed += (state[i] ^ (state[i] >> 7)) * (state[i] + i + 1)
    word.hash = ((mixed + word.letter) * 0x2545F4914F6CDD1D) >> 24
    entry = memo.heads[word.hash & (len(memo.heads) - 1)]
    while entry:
        known = memo.log[entry:]
        if (
            known[_SIZE] == len(state)
            and known[_LENGTH] == length
            and known[_GUIDE] == word.guide
            and (known[_HIGH] << 32 | known[_LOW]) == word.letter
            and _starts_with(known[_HEADER:], state)
        ):
            return int(known[_NODE]) + BARREN
        entry = known[_NEXT]
    return NONE


def remember(search: Search, word: Word) -> None:
    """Log a word that `recall` did not know, now that it is finished."""
    at, memo, state = search.cursor[0], search.memo, search.pool[word.start : word.end]
    if not len(memo.heads) or not word.length:
        return
    entry, head = memo.log[at.logged :], word.hash & (len(memo.heads) - 1)
    if len(entry) < _HEADER + len(state):
        at.needs_log = at.is_stalled = True
        return
    entry[_NEXT], entry[_NODE], entry[_SIZE] = memo.heads[head], word.node - BARREN, len(state)
    entry[_LENGTH] = word.length if search.job.max_len else 0
    entry[_GUIDE], entry[_LOW], entry[_HIGH] = word.guide, word.letter, word.letter >> 32
    copy_places(state, entry[_HEADER:])
    memo.heads[head] = at.logged
    at.logged += _HEADER + len(state)


def copy_places(source: Places, target: Places) -> None:
    """`target[: len(source)] = source`, which in Numba would allocate."""
    for i in range(len(source)):
        target[i] = source[i]


def _starts_with(places: Places, state: Places) -> bool:
    same = 0
    while same < len(state) and places[same] == state[same]:
        same += 1
    return same == len(state)
