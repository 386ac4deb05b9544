"""The induced trees that have one more node than a word, before its last, for the search's polls.

That node is a new root or a new leaf. The states of the word's prefixes are on the stack, and a
pass from its last node back to its root keeps those of their rows that lead on to a whole
occurrence: the *anchors*. A leaf fits between two anchors. Its site is its place in preorder.

With one row as the voter, every rival has the word's own rightmost path, so it lasts. That is the
left-blanket pruning of CMTreeMiner (Chi, Xia, Yang and Muntz, 2005).
"""

from __future__ import annotations

from fiwa_runtime.arrays import Int64s
from fiwa_runtime.intrinsics import natural
from mining.data.arrays import NONE
from mining.engines.words.poll import (
    first_from,
    is_carried,
    is_open,
    may_matter,
    next_voter,
    start_again,
    vote,
)
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.trees.forest import Forest


def canvass(forest: Forest, search: Search, word: Word) -> None:
    """Collect the votes of a word's poll. The first poll sorts its state, for its extensions'.

    The word's parent has no rival that lasts. If the word has one, it is most often at the last
    site, and so that site is first polled alone.
    """
    by_rows = search.ballots.poll[0].by_rows
    if by_rows:
        _sort(search.pool[word.start : word.end])
    for is_first_try in range(by_rows * (word.length > 2), -1, -1):
        if not is_carried(search):
            start_again(search)
            _canvass_back_to(forest, search, word, word.length - 1 if is_first_try else 1)


def _canvass_back_to(forest: Forest, search: Search, word: Word, lowest: int) -> None:
    """Collect the votes for the leaves from some site on; from site 1, for new roots too."""
    start, end = word.start, next_voter(search, word, word.start)
    while start < end:
        anchors, earlier, size = forest.path, forest.other_path, end - start
        for n in range(size):
            anchors[n] = search.pool[natural(start + n)]
        last = word
        while last.length > lowest and may_matter(search, last.length - 1):
            size = _step_back(forest, search, last, anchors[:size], earlier)
            anchors, earlier, last = earlier, anchors, search.words[natural(last.parent)]
        for root in anchors[: size if last.length == 1 else 0]:
            label = forest.labels[natural(forest.parents[natural(root)])]
            if label != NONE:
                vote(search, 0, label)
        start, end = end, next_voter(search, word, end)


def _step_back(forest: Forest, search: Search, last: Word, anchors: Int64s, earlier: Int64s) -> int:
    """Vote for the leaves just before a word's last node, and list the anchors of the node before.

    Of the anchors with one parent, the latest leaves the most room. Returns how many are listed.
    """
    prefix, latest, found = search.words[natural(last.parent)], forest.is_listed, 0
    site, depth = prefix.length, last.hint
    rise, votes, is_alone = prefix.hint - depth, is_open(search, site), len(anchors) == 1
    for n in range(0 if is_alone else len(anchors)):
        parent = natural(forest.parents[natural(anchors[n])])
        latest[parent] = max(latest[parent], anchors[n])
    for node in anchors:
        parent, before = natural(forest.parents[natural(node)]), found
        if not is_alone:
            if latest[parent] != node:
                continue
            latest[parent] = 0
        if rise < 0:
            earlier[natural(found)], found = parent, found + 1
            if votes:
                _vote_leaves(forest, search, site, depth, parent + 1, node)
            continue
        row = first_from(search.pool, prefix.start, prefix.end, parent + 1)
        while row < prefix.end and search.pool[natural(row)] < node:
            image, row = int(search.pool[natural(row)]), row + 1
            if forest.depths[natural(image)] != forest.depths[natural(node)] + rise:
                continue
            earlier[natural(found)], found = image, found + 1
            if votes:
                first = image + 1
                for level in range(depth + rise + 1, depth, -1):
                    end = forest.ends[natural(image)]
                    _vote_leaves(forest, search, site, level, first, end)
                    first, image = end, forest.parents[natural(image)]
                if found == before + 1:  # The first leaves the most room among the siblings.
                    _vote_leaves(forest, search, site, depth, first, node)
    search.cursor[0].fuel -= found
    return found


def _vote_leaves(
    forest: Forest, search: Search, site: int, depth: int, node: int, end: int
) -> None:
    """Vote for a node and its later siblings, up to an end, as a leaf at some depth."""
    place = site * (site + 1) // 2 + depth  # The depth is at most the site.
    while node < end:
        if forest.labels[natural(node)] != NONE:
            vote(search, site, place * forest.num_labels + forest.labels[natural(node)])
        node = forest.ends[natural(node)]


def _sort(places: Places) -> None:
    """Shell's sort. Only occurrences that lie inside one another can be out of order."""
    gap, rising = len(places), 1
    while rising < len(places) and places[rising - 1] < places[rising]:
        rising += 1
    while rising < len(places) and gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for n in range(gap, len(places)):
            at = n
            while at >= gap and places[at - gap] > places[at]:
                places[at - gap], places[at] = places[at], places[at - gap]
                at -= gap
