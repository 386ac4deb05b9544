"""Whether some pattern with one more letter, on any side, goes with enough of a word's occurrences.

Such a pattern is a *rival*. The *voters* are the word's transactions, or else the rows of its
state. A kind takes them in turn from `next_voter`, and has each `vote` for the rivals that it
holds. It may leave out the word's own children, which the search sees for itself.

A poll by rows asks for a rival that *lasts*: whatever letters follow, the word with them still
has a rival in all its transactions, so that its whole branch can go. A kind must vote for no other.

Most polls end after a few voters, when no rival can get enough votes any more.
"""

from __future__ import annotations

from fiwa_runtime.intrinsics import BLOCK, less_than, lowest_bit, natural
from mining.engines.words.workspace import SITES, Places, Search, Word
from semiring.compiled import operations
from semiring.compiled.operations import clear, count_of, plus, selects

_NEVER = 2**62

_VOTER_FUEL = 16
"""About how many places are read for one voter."""


def open_poll(search: Search, voters: int, needed: int, by_rows: bool, weighs: bool) -> None:
    """Ask for a rival with so many votes. If the poll `weighs`, it must be an answer too."""
    poll = search.ballots.poll[0]
    poll.voter += 1
    poll.needed, poll.spare, poll.by_rows, poll.weighs = needed, voters - needed, by_rows, weighs
    start_again(search)


def start_again(search: Search) -> None:
    """Forget all votes, in order to ask the same of other rivals."""
    poll = search.ballots.poll[0]
    poll.zero = poll.best = poll.voter = poll.voter + 1
    poll.rivals = poll.unanimous = poll.next_lowest = 0


def next_voter(search: Search, word: Word, start: int) -> int:
    """The end of the voter whose rows begin at `pool[start]`; or `start`, if the poll is over."""
    poll, at, owner = search.ballots.poll[0], search.cursor[0], search.job.owner
    is_won = poll.best - poll.zero >= poll.needed and not poll.weighs
    if start == word.end or is_won or poll.best < poll.voter - poll.spare or at.is_stalled:
        return start
    poll.lowest, poll.next_lowest = 0 if poll.spare else poll.next_lowest, _NEVER
    poll.awaited = poll.unanimous if poll.voter > poll.zero and not poll.spare else _NEVER
    poll.voter, poll.unanimous = poll.voter + 1, 0
    end = start + word.width
    if not poll.by_rows or poll.weighs:
        poll.owner = owner[search.pool[natural(start)]]
        while end < word.end and owner[search.pool[natural(end)]] == poll.owner:
            end += word.width
    at.fuel -= end - start + _VOTER_FUEL
    return end


def is_open(search: Search, site: int) -> bool:
    """Whether a rival that differs from the word at some site may still get enough votes.

    A *site* is a small number that the kind chooses, such as the place in the word of the letter.
    """
    poll = search.ballots.poll[0]
    best = max(search.ballots.sites[natural(site % SITES)], poll.zero)
    return bool(best >= poll.voter - 1 - poll.spare)


def may_matter(search: Search, site: int) -> bool:
    """Whether this voter may still have a vote that matters, at this site or a lower one."""
    poll = search.ballots.poll[0]
    return bool(site >= poll.lowest and poll.unanimous < poll.awaited)


def vote(search: Search, site: int, key: int) -> None:
    """Count this voter, once, for a rival. The kind tells rivals apart by their keys."""
    ballots, poll = search.ballots, search.ballots.poll[0]
    tally = ballots.tallies[natural(_find(search, key))]
    if tally.votes < poll.zero and not (
        poll.voter - poll.zero <= poll.spare + 1 and _enter(search, key)
    ):
        return
    if tally.voter >= poll.voter:
        return
    tally.voter, tally.votes = poll.voter, tally.votes + 1
    poll.best = max(poll.best, tally.votes)
    ballots.sites[natural(site % SITES)] = max(ballots.sites[natural(site % SITES)], tally.votes)
    if tally.votes == poll.voter:
        poll.unanimous, poll.next_lowest = poll.unanimous + 1, min(poll.next_lowest, site)
    if operations.width() > 1 and poll.weighs:
        plus(search.job.K, ballots.sums, tally.number, search.job.weights, poll.owner)


def declare(search: Search, voters: int, is_won: bool) -> None:
    """End a poll whose first so many voters the kind has counted by itself."""
    poll = search.ballots.poll[0]
    poll.voter, poll.best = poll.zero + voters, poll.zero + poll.needed * is_won
    search.cursor[0].fuel -= _VOTER_FUEL * voters


def rule_out(search: Search, key: int) -> None:
    """Before the first voter: let no vote for this key count."""
    tally = search.ballots.tallies[natural(_find(search, key))]
    if _enter(search, key):
        tally.voter = _NEVER


def is_carried(search: Search) -> bool:
    """Whether some rival has had enough votes."""
    poll, sums = search.ballots.poll[0], search.ballots.sums
    if operations.width() > 1 and poll.weighs and not search.cursor[0].is_stalled:
        for number in range(poll.rivals):
            if count_of(sums, number) >= poll.needed and selects(search.job.K, sums, number):
                return True
    return bool(poll.best - poll.zero >= poll.needed and not poll.weighs)


def first_from(pool: Places, low: int, high: int, least: int) -> int:
    """Where some rising places of the pool first reach a number, which they must.

    The search has no branch to mispredict: it halves by a mask, and compares the last block whole.
    """
    size = high - low
    while size > BLOCK:
        half = size >> 1
        low += half & (pool[natural(low + half - 1)] - natural(least)) >> 32
        size -= half
    return low + lowest_bit(~less_than(pool, low, least))


def _find(search: Search, key: int) -> int:
    """The place in the table of a key's tally, or else of an unused one."""
    tallies, zero = search.ballots.tallies, search.ballots.poll[0].zero
    place = ((key ^ key >> 27) * 0x2545F4914F6CDD1D >> 36) & (len(tallies) - 1)
    while tallies[natural(place)].votes >= zero and tallies[natural(place)].key != key:
        place = (place + 1) & (len(tallies) - 1)
    return place


def _enter(search: Search, key: int) -> bool:
    """Give a new key a tally with no votes, if there is room."""
    ballots, poll, at = search.ballots, search.ballots.poll[0], search.cursor[0]
    if poll.rivals == len(ballots.sums):
        at.needs_tallies = at.is_stalled = True
        return False
    tally = ballots.tallies[natural(_find(search, key))]
    tally.key, tally.number, tally.votes, tally.voter = key, poll.rivals, poll.zero, poll.zero
    if operations.width() > 1 and poll.weighs:
        clear(ballots.sums, poll.rivals)
    poll.rivals += 1
    return True
