"""The prefixial weighted automaton, or PWA (Section 4.1 of the paper)."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Generic

from semiring.protocol import K, Semiring, sums_at_once
from series.words import Letter

if TYPE_CHECKING:
    from automata.core.names import Prefix


class State(Generic[K]):
    """The state u of a PWA: its final weight γ(u) = ⟨P_D, u⟩, and the state ua for each letter a.

    Every transition weighs 1. A state stands for the whole automaton below it, and is never
    changed once that is built, so automata can share states.
    """

    __slots__ = ("successors", "weight")

    def __init__(self, weight: K, successors: dict[Letter, State[K]]) -> None:
        self.weight = weight
        self.successors = successors


def build(words: Iterable[tuple[Iterable[Letter], K]], semiring: Semiring[K]) -> State[K]:
    """The initial state of the PWA of some weighted words, in one pass and O(|D|) time."""
    if sums_at_once(semiring):
        return _gathered(words, semiring)
    plus = semiring.plus
    initial = State(semiring.zero, {})
    for word, weight in words:
        state = initial
        state.weight = plus(state.weight, weight)
        for letter in word:
            successor = state.successors.get(letter)
            if successor is None:
                successor = state.successors[letter] = State(weight, {})
            else:
                successor.weight = plus(successor.weight, weight)
            state = successor
    return initial


def _gathered(words: Iterable[tuple[Iterable[Letter], K]], semiring: Semiring[K]) -> State[K]:
    """`build`, in which a state lists the weights of its words and adds them up at the end."""
    initial: State[Any] = State([semiring.zero], {})
    for word, weight in words:
        state = initial
        state.weight.append(weight)
        for letter in word:
            state = state.successors.get(letter) or state.successors.setdefault(
                letter, State([], {})
            )
            state.weight.append(weight)
    for state in states(initial):
        state.weight = semiring.sum(state.weight) if len(state.weight) > 1 else state.weight[0]
    return initial


def walk(
    initial: State[K], key: Callable[[Letter], Any] | None = None, *, preorder: bool = False
) -> Iterator[tuple[int, Letter, State[K]]]:
    """Each state, after its parent's place in the walk and the letter that enters it.

    The walk is breadth first, or in preorder as Figure 1 numbers the states. `key` orders the
    letters that leave a state. The initial state comes first, with -1 and None.
    """
    pending: deque[tuple[int, Letter, State[K]]] = deque([(-1, None, initial)])
    take, place = pending.pop if preorder else pending.popleft, 0
    while pending:
        yield (visit := take())
        successors = visit[2].successors
        letters: Iterable[Letter] = successors
        if key and len(successors) > 1:
            letters = sorted(successors, key=key, reverse=preorder)
        for letter in letters:
            pending.append((place, letter, successors[letter]))
        place += 1


def states(initial: State[K]) -> list[State[K]]:
    """All the states of a PWA, each before its successors."""
    return [state for _, _, state in walk(initial)]


def prefixes(initial: State[K]) -> dict[State[K], Prefix]:
    """Each state of a PWA, with the prefix that it stands for."""
    from automata.core.names import Prefix

    names: list[tuple[State[K], Prefix]] = []
    for parent, letter, state in walk(initial):
        names.append((state, Prefix((*names[parent][1], letter) if names else ())))
    return dict(names)
