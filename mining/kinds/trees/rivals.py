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
from mining.engines.words.poll import is_open, may_matter, next_voter, vote
from mining.engines.words.workspace import Places, Search, Word
from mining.kinds.trees.forest import Forest


def canvass(forest: Forest, search: Search, word: Word) -> None:
    """Collect the votes of a word's poll. The first poll sorts its state, for its extensions'."""
    if search.ballots.poll[0].by_rows:
        _sort(search.pool[word.start : word.end])
    start, end = word.start, next_voter(search, word, word.start)
    while start < end:
        anchors, earlier, size = forest.path, forest.other_path, end - start
        for n in range(size):
            anchors[n] = search.pool[natural(start + n)]
        last = word
        while last.length > 1 and may_matter(search, last.length - 1):
            size = _step_back(forest, search, last, anchors[:size], earlier)
            anchors, earlier, last = earlier, anchors, search.words[natural(last.parent)]
        for root in anchors[: size if last.length == 1 else 0]:
            if forest.labels[forest.parents[root]] != NONE:
                vote(search, 0, forest.labels[forest.parents[root]])
        start, end = end, next_voter(search, word, end)


def _step_back(forest: Forest, search: Search, last: Word, anchors: Int64s, earlier: Int64s) -> int:
    """Vote for the leaves just before a word's last node, and list the anchors of the node before.

    Of the anchors with one parent, the latest leaves the most room. Returns how many are listed.
    """
    prefix, latest, found = search.words[natural(last.parent)], forest.is_listed, 0
    site, depth = prefix.length, last.letter // forest.num_labels
    rise, votes = prefix.letter // forest.num_labels - depth, is_open(search, site)
    for node in anchors:
        latest[forest.parents[node]] = max(latest[forest.parents[node]], node)
    for node in anchors:
        parent = forest.parents[node]
        if latest[parent] != node:
            continue
        latest[parent], before = 0, found
        if rise < 0:
            earlier[found], found = parent, found + 1
            if votes:
                _vote_leaves(forest, search, site, depth, parent + 1, node)
            continue
        row = _first_after(search.pool, prefix.start, prefix.end, parent)
        while row < prefix.end and search.pool[natural(row)] < node:
            image, row = int(search.pool[natural(row)]), row + 1
            if forest.depths[image] != forest.depths[node] + rise:
                continue
            earlier[found], found = image, found + 1
            if votes:
                first = image + 1
                for level in range(depth + rise + 1, depth, -1):
                    _vote_leaves(forest, search, site, level, first, forest.ends[image])
                    first, image = forest.ends[image], forest.parents[image]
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


def _first_after(places: Places, low: int, high: int, node: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if places[natural(middle)] <= node else (low, middle)
    return low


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
