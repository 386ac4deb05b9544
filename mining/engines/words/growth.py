"""What a kind of pattern gives the compiled search."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from fiwa_runtime.jit import Kernel
from mining.engines.words.workspace import Places, Search
from series.words import Letter


class Growth(NamedTuple):
    """How the words of one kind grow in some data."""

    kernel: Kernel[[Any, Search], None]
    """Calls `explore` with the kind's functions that grow a word and that poll it."""
    data: Callable[[], Any]
    """Makes the kernel's first argument, once for each thread, since it may hold scratch arrays."""
    owner: Places
    """For each place, its transaction."""
    start: Places
    """The state of the empty word, in rows of one place."""
    letter: Callable[[int], Letter]
    """The letter that the kernel means by a number, which is not negative. Both sort alike."""
    number: Callable[[Any], int]
    """The inverse of `letter`. NONE for a letter that this data cannot hold."""
    factors: Sequence[tuple[Letter, ...]]
    """For each `factor` that the kernel gives to `push`, the items that such a letter adds."""
    slots: int = 0
    """How many a round of `offers` may use."""
    shares: bool = True
    """Whether a word's last letter and its state decide all that may follow it."""
    polls: bool = True
    """Whether the search is to decide closed and maximal, by polls of a word's rivals."""
