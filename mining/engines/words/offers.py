"""How trees and graphs grow a word: count every extension first, and write out the frequent ones.

A round is any number of calls of `offer`, one of `sift`, and then one of `accept` or `decline` for
each slot that `sift` left. A slot is a small number that stands for a letter during one round.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import BLOCK, copy_block, natural
from mining.data.arrays import NONE
from mining.engines.words.search import is_wanted, push, reserve
from mining.engines.words.workspace import Search, Word


def offer(search: Search, number: int, owner: int, row: int, place: int) -> int:
    """Note that the row which starts at `state[row]` goes on to a place, by a slot's letter.

    Within a slot, the offers of one transaction, its `owner`, must come together. Returns how
    many transactions the slot now has.
    """
    at, offers = search.cursor[0], search.offers
    slot, n = offers.slots[natural(number)], natural(min(at.offers, len(offers.rows) - 1))
    latest = natural(slot.latest if slot.rows else n)
    offers.rows[n], offers.places[n], offers.following[n] = row, place, offers.following[latest]
    offers.following[latest] = n
    offers.touched[natural(at.touched)] = number
    at.touched += slot.rows == 0
    at.offers += 1
    slot.count += slot.owner != owner + 1
    slot.rows, slot.owner, slot.latest = slot.rows + 1, owner + 1, n
    return slot.count


def sift(search: Search) -> int:
    """Empty the slots with too few transactions. Returns how many others now start `touched`."""
    at, offers, frequent = search.cursor[0], search.offers, 0
    if at.offers > len(offers.rows):
        at.needs_offers, at.is_stalled = max(at.needs_offers, at.offers), True
    for number in offers.touched[: at.touched]:
        if offers.slots[number].count >= at.min_count and not at.is_stalled:
            offers.touched[frequent] = number
            frequent += 1
        else:
            decline(search, number)
    at.fuel -= at.offers
    at.offers = at.touched = 0
    return frequent


def accept(
    search: Search,
    word: Word,
    number: int,
    letter: int,
    factor: int,
    kept: int,
    width: int,
    hint: int,
) -> None:
    """Make a slot a child of the word, and empty it.

    A new row has the first `kept` places of its old one, and then, if it is wider, the one offered.
    """
    offers, pool, slot = search.offers, search.pool, search.offers.slots[natural(number)]
    start = reserve(search, slot.rows * width) if is_wanted(search, letter) else NONE
    if start != NONE:
        n, first = slot.latest, word.start
        for row in range(slot.rows):
            n = offers.following[natural(n)]
            old, new, copied = first + offers.rows[natural(n)], start + row * width, 0
            while copied < kept:  # What a block writes past the row, the next row writes again.
                copy_block(pool, new + copied, pool, old + copied)
                copied += BLOCK
            if kept < width:
                pool[natural(new + kept)] = offers.places[natural(n)]
        search.words[search.cursor[0].top].hint = hint
        push(search, letter, factor, slot.count, slot.rows, width)
    decline(search, number)


def decline(search: Search, number: int) -> None:
    """Empty a slot."""
    slot = search.offers.slots[natural(number)]
    slot.rows = slot.count = slot.owner = 0
