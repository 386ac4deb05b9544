"""How a sequence of events is spelt as a word, and as text.

An item starts a new event, and `Joined(item)` adds to the last one. The items of an event rise, so
a sequence has one spelling: ⟨a (b c)⟩ is the word a, b, _c.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from series.words import Letter, Word

_BARE = re.compile(r"[^\s()'\"_][^\s()]*")


@dataclass(frozen=True, slots=True)
class Joined:
    """The letter that puts an item in the same event as the letter before it.

    >>> Joined("c")
    _c
    """

    item: Letter

    def __repr__(self) -> str:
        return f"_{item_text(self.item)}"


def item_of(letter: Letter) -> Letter:
    """The item that a letter adds."""
    return letter.item if isinstance(letter, Joined) else letter


def word_of(events: Iterable[Sequence[Letter]]) -> Word:
    """The spelling of some events, whose items are in order."""
    return tuple(Joined(item) if n else item for event in events for n, item in enumerate(event))


def events_of(word: Word) -> tuple[Word, ...]:
    """The events that a word spells.

    >>> events_of(("a", "b", Joined("c")))
    (('a',), ('b', 'c'))
    """
    events: list[Word] = []
    for letter in word:
        events.append((*events.pop(), letter.item) if isinstance(letter, Joined) else (letter,))
    return tuple(events)


def one_item_less(word: Word, *, unbroken: bool = False) -> Iterator[Word]:
    """The words of the subsequences that lack one item. If `unbroken`, no inner event goes.

    >>> list(one_item_less(("a", Joined("b"))))
    [('b',), ('a',)]
    """
    for at, letter in enumerate(word):
        after = word[at + 1 : at + 2]
        is_alone = not any(isinstance(each, Joined) for each in (letter, *after))
        if unbroken and is_alone and at and after:
            continue
        follower = after if isinstance(letter, Joined) else map(item_of, after)
        yield (*word[:at], *follower, *word[at + 2 :])


def item_text(item: Letter) -> str:
    """An item as text, quoted if it could be taken for several."""
    return text if _BARE.fullmatch(text := str(item)) else repr(text)


def events_text(events: Iterable[Sequence[Letter]]) -> str:
    """Events as text, with brackets round those that are not one item.

    >>> events_text([["a"], ["b", "green tea"]])
    "a (b 'green tea')"
    """
    texts = ((" ".join(map(item_text, event)), len(event)) for event in events)
    return " ".join(text if size == 1 else f"({text})" for text, size in texts)
