r"""The bytes of an index file. This is their specification, and version 1 never changes.

It has the frame of `fiwa_runtime.frame`, with the magic bytes \x89FIWA\r\n\x1a and five columns:
items, sources, lengths, counts, letters. `items` has width 1, and holds the JSON that
`series.saving.values` specifies. No item is null or NaN. A letter is a place among them, from 0.

State 0 is the empty word. The others are listed as paths, and numbered from 1 as they appear. Path
i, from 0, starts at sources[i], which is 0 or a state of an earlier path. It makes lengths[i] ≥ 1
new states, each reached from the one before, and letters[s - 1] leads to state s.

counts[0] transactions are empty, and counts[i + 1], which may be 0, end at the last state of path
i. None ends elsewhere. The paper's γ(u) is the sum of the counts at u and below it. So [], ab twice
and b three times are: items ["a","b"], sources 0 0, lengths 2 1, counts 1 2 3, letters 0 1 1.

In a valid file:

- for n paths there are n sources, n lengths, n + 1 counts, and as many letters as the lengths' sum;
- the letters of each word rise strictly, and no state has two transitions with one letter;
- every state but 0 ends a transaction or has a transition, and every item is some state's letter;
- there are fewer than 2^31 states, and the counts add up to 2^62 at most.

The order of the items and the cutting into paths are free, so equal indexes can differ as files.
"""

from __future__ import annotations

import numpy as np

from fiwa_runtime.frame import INDEX, Column, require
from mining.data.arrays import offsets_of, total
from mining.data.dataset import MOST_TRANSACTIONS
from mining.data.encoding import is_padding
from mining.pwa.automaton import MAX_STATES, ArrayPWA
from mining.pwa.states import States
from series.saving.values import Values, from_json, to_json


def encode(pwa: ArrayPWA) -> list[bytes]:
    """The file of an automaton, in pieces. The last piece is the checksum."""
    pwa.trim()
    items = np.frombuffer(to_json(Values().write(pwa.items)), np.uint8)
    return INDEX.framed([items, *_paths(pwa.states)])


def decode(data: bytes, name: str) -> ArrayPWA:
    """The automaton in the bytes of a file; an error that gives the cause if there is none."""
    with INDEX.columns(data, name) as columns:
        require(len(columns) >= 5, "a column is missing")
        require(len(columns) == 5, "there are bytes after the last column")
        text, sources, lengths, counts, letters = columns
        require(text.itemsize == 1, "its items are not text")
        items = Values().read_distinct(from_json(text.tobytes()))
        require(
            not any(map(is_padding, items)), "its items cannot be read (one is a missing value)"
        )
        return ArrayPWA(items, _states(sources, lengths, counts, letters, len(items)))


def _paths(states: States) -> tuple[Column, Column, Column, Column]:
    """Cut the states into paths: runs in which each is the parent of the next and ends nothing."""
    size = len(states.parent)
    is_first = (states.parent[1:] != np.arange(size - 1, dtype=np.int32)) | (states.ends[:-1] > 0)
    is_first[:1] = True
    bounds = np.append(np.flatnonzero(is_first) + 1, size)
    return states.parent[bounds[:-1]], np.diff(bounds), states.ends[bounds - 1], states.letter[1:]


def _states(
    sources: Column, lengths: Column, counts: Column, letters: Column, num_items: int
) -> States:
    """The inverse of `_paths`. It checks all that the kernels, which check nothing, rely on."""
    size = len(letters) + 1
    require(len(sources) == len(lengths) == len(counts) - 1, "its columns differ in length")
    require(size <= MAX_STATES, "it has too many states")
    require(lengths.all() and total(lengths) == size - 1, "its paths do not match its letters")
    require(total(counts) <= MOST_TRANSACTIONS, "it has over 2^62 transactions")
    require(size == 1 or int(letters.max()) < num_items, "a letter is not an item")
    lasts = offsets_of(lengths.astype(np.int64))
    require((sources <= lasts[:-1].astype(np.uint64)).all(), "a path starts from a later state")
    states = States.blank(size)
    states.parent[:] = np.arange(-1, size - 1, dtype=np.int32)
    states.parent[lasts[:-1] + 1], states.letter[1:], states.ends[lasts] = sources, letters, counts
    _check_is_pwa(states, num_items)
    return states


def _check_is_pwa(states: States, num_items: int) -> None:
    parent, letter = states.parent[1:], states.letter[1:]
    require((letter > states.letter[parent]).all(), "the letters of a word do not rise")
    require(np.bincount(letter, minlength=num_items).all(), "an item is in no transaction")
    children = np.bincount(parent, minlength=len(states.parent))
    require((children + states.ends)[1:].all(), "a state leads to no transaction")
    siblings = children[parent] > 1
    transitions = parent[siblings].astype(np.int64) * num_items + letter[siblings]
    require(np.diff(np.sort(transitions)).all(), "a state has two transitions with one letter")
