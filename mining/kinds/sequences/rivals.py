"""The sequences that have one more item than a word, before its end, for the search's polls.

The states of the word's prefixes are on the stack, and tell where each prefix can end. A pass from
the word's end back to its start tells where the rest can begin: at an *anchor*. A further item fits
between the two. A rival's site is the length of the prefix.

With one row as the voter, every rival ends where the word does, and with as late a stop, so it
lasts. Without limits or events that is the BackScan of BIDE (Wang and Han, 2004).
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import AHEAD, natural, prefetch
from mining.data.bits import BITS
from mining.engines.words.poll import (
    declare,
    first_from,
    is_carried,
    is_open,
    may_matter,
    next_voter,
    start_again,
    vote,
)
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.sequences.entries import Data, Entries

SIBLINGS_TRIED = 64


def follows_sibling(entries: Entries, search: Search, first: int, state: Places) -> bool:
    """Whether the next child's last item always follows that of a sibling, from the row `first` on.

    The child then has a rival that lasts. This finds most such children, far sooner than a poll.
    A child's `hint` has a bit for each of its sequences, modulo the number of bits.
    """
    owner, top, hint = search.job.owner, search.cursor[0].top, 0
    for place in state:
        hint |= 1 << owner[place] % BITS
    search.words[top].hint = hint
    for row in range(first, min(top, first + SIBLINGS_TRIED)):
        sibling = search.words[natural(row)]
        if hint & ~sibling.hint or sibling.holders < len(state):
            continue
        theirs, matched = search.pool[sibling.start : sibling.end], 0
        for place in theirs:
            own = state[natural(matched)]
            if _near(entries, place) > own:
                break
            matched += owner[place] == owner[own]
            if matched == len(state):
                return True
    return False


def canvass_items(data: Data, search: Search, word: Word) -> None:
    """Collect a poll's votes where a sequence has one row, and one anchor: the latest.

    Each site has a poll of its own. Its rivals differ only in the item, so unless the poll weighs,
    they are counted by item, with no hash table.
    """
    poll, last, asked = search.ballots.poll[0], search.cursor[0].word, 0
    if word.length and not (poll.by_rows or poll.spare or _ends_again(data, search, word)):
        return  # The anchors are the rows themselves, whose poll has found no rival.
    while search.words[natural(last)].length and not is_carried(search):
        start_again(search)
        before, voter, best = search.words[natural(last)].parent, 0, 0
        low = search.words[natural(before)].start
        while (
            next_voter(search, word, word.start + voter) > word.start + voter
            if poll.weighs
            else voter - poll.spare <= best < poll.needed
        ):
            codes, low = between(data, search, word, last, voter, voter >= asked, poll.by_rows, low)
            voter += 1
            if poll.weighs:
                for code in codes:
                    vote(search, 0, code)
            else:
                best = max(best, _count(data, codes, poll.zero, poll.zero + voter))
        if not poll.weighs:
            declare(search, voter, best >= poll.needed)
        last, asked = before, max(asked, voter)


def _ends_again(data: Data, search: Search, word: Word) -> bool:
    """Whether some sequence has a word's last item once more, after the word's earliest end."""
    row = word.start
    while row < word.end and not data.entries.again[search.pool[natural(row)]]:
        row += 1
    return row < word.end


def _count(data: Data, codes: Places, zero: int, voter: int) -> int:
    """Count a voter once for each of some items. Returns the most votes that one of them has."""
    best = zero
    for code in codes:
        votes = max(data.votes[code], zero) + (data.voters[code] != voter)
        data.votes[code], data.voters[code], best = votes, voter, max(best, votes)
    return best - zero


def between(
    data: Data,
    search: Search,
    word: Word,
    last: int,
    voter: int,
    is_new: bool,
    by_rows: int,
    low: int,
) -> tuple[Places, int]:
    """A voter's items that fit just before the last letter of the prefix at some row of the stack.

    An anchor is only moved back when its voter is asked, and few are asked at most sites. The
    shorter prefix's row for this voter is in the pool from `low` on, and is returned too.
    """
    entries, pool, words = data.entries, search.pool, search.words
    place = pool[natural(word.start + voter)]
    sequence, ahead = search.job.owner[place], pool[natural(word.start + voter + AHEAD)]
    prefetch(search.job.owner, ahead)
    prefetch(entries.codes, ahead)
    anchor, anchored = data.anchors[0, natural(voter)], data.anchors[1, natural(voter)]
    if is_new:
        anchor, anchored = int(place), search.cursor[0].word
        if not by_rows:
            end = entries.firsts[natural(sequence + 1)]
            anchor = _latest(entries, word.letter, end - 1, len(entries.codes))
    while anchored != last:
        anchored = words[natural(anchored)].parent
        anchor = _latest(entries, words[natural(anchored)].letter, anchor - 1, anchor)
    data.anchors[0, natural(voter)], data.anchors[1, natural(voter)] = anchor, anchored
    prefix = words[natural(words[natural(last)].parent)]
    start, end = entries.firsts[sequence], anchor
    if prefix.length:  # Each later voter has a row of its own, which narrows the search.
        low = first_from(pool, low, prefix.end - (word.holders - 1 - voter), start)
        start, low = _near(entries, pool[natural(low)]), low + 1
    while end > start and _near(entries, end - 1) > anchor:
        end -= 1
    return entries.codes[start : natural(end)], low


def _near(entries: Entries, entry: int) -> int:
    """`near[entry]`, which without limits need not be fetched from memory."""
    return entry + 1 if entries.has_no_limits else int(entries.near[natural(entry)])


def _latest(entries: Entries, code: int, entry: int, anchor: int) -> int:
    """The last entry, from one on backwards, that has an item and that an anchor may follow."""
    while entries.codes[natural(entry)] != code or _near(entries, entry) > anchor:
        entry -= 1
    return entry


def canvass_events(data: Data, search: Search, word: Word) -> None:
    """The same with events or limits, under which a voter has many anchors.

    Each has a deadline: the least stop that an occurrence which goes on from it needs.
    """
    pool, words, items = search.pool, search.words, len(data.buckets.base) // 2
    start, end = word.start, next_voter(search, word, word.start)
    while start < end:
        side, size = 0, (end - start) // word.width
        for n in range(size):
            row = start + n * word.width
            data.anchors[0, n], data.anchors[1, n] = pool[row], 0
            if word.width > 1:
                by_rows = search.ballots.poll[0].by_rows
                data.anchors[1, n] = pool[row + 1] if by_rows else pool[row] + 1
        last = word
        while last.length and may_matter(search, last.length):
            opener = last
            while opener.letter >= items:
                opener = words[opener.parent]
            for n in range(size if is_open(search, last.length) else 0):
                _vote_joins(data, search, last, data.anchors[side, n], last.length == word.length)
            last = words[opener.parent]
            if last.length:
                size, side = _step_back(data, search, last, side, size), 2 - side
            else:
                _vote_first_events(data, search, side, size)
        start, end = end, next_voter(search, word, end)


def _vote_joins(data: Data, search: Search, prefix: Word, anchor: int, is_whole: bool) -> None:
    """Vote for the other items of the event at which a prefix ends, but not for children."""
    entries, items = data.entries, len(data.buckets.base) // 2
    end, own, is_matched = entries.event_end[anchor], prefix, False
    entry = anchor if is_whole else end - 1
    while entry >= 0 and entries.event_end[entry] == end:
        if not is_matched and entries.codes[entry] == own.letter % items:
            is_matched, own = own.letter < items, search.words[own.parent]
        else:
            vote(search, prefix.length, (2 * prefix.length + 1) * items + entries.codes[entry])
        entry -= 1


def _step_back(data: Data, search: Search, prefix: Word, side: int, size: int) -> int:
    """Vote for the events between a prefix and the anchors, and anchor the ends that those follow.

    The anchors are the rows `side` and `side + 1` of the table. Returns how many the others have.
    """
    entries, pool, anchors, width = data.entries, search.pool, data.anchors, prefix.width
    low, high = 0, (prefix.end - prefix.start) // width
    while low < high:
        middle = (low + high) // 2
        if entries.far[pool[prefix.start + middle * width]] <= anchors[side, 0]:
            low = middle + 1
        else:
            high = middle
    first = row = prefix.start + low * width
    found, entry, items = 0, 0, len(data.buckets.base) // 2
    votes = not entries.unbroken and is_open(search, prefix.length)
    for n in range(size):
        anchor, deadline = anchors[side, n], anchors[side + 1, n]
        while entries.far[pool[first]] <= anchor or (width > 1 and pool[first + 1] < deadline):
            first += width
        row, entry = max(row, first), max(entry, entries.near[pool[first]])
        while row < prefix.end and entries.near[pool[row]] <= anchor:
            anchors[2 - side, found], anchors[3 - side, found] = pool[row], deadline
            found, row = found + 1, row + width
        while votes and entries.near[entry] <= anchor:
            vote(search, prefix.length, 2 * prefix.length * items + entries.codes[entry])
            entry += 1
    search.cursor[0].fuel -= found
    return found


def _vote_first_events(data: Data, search: Search, side: int, size: int) -> None:
    """Vote for the events that the anchors of the whole word may follow."""
    entries, done = data.entries, 0
    for n in range(size if is_open(search, 0) else 0):
        anchor, deadline = data.anchors[side, n], data.anchors[side + 1, n]
        for entry in range(anchor - 1, done - 1, -1):
            if entries.far[entry] <= anchor or (deadline and entries.stop[entry] < deadline):
                break
            if entries.near[entry] <= anchor:
                vote(search, 0, entries.codes[entry])
                done = max(done, entry + 1)
