"""All, closed, maximal and generator itemsets, from Discover-FI over any realization.

Each target watches the one search, and keeps it out of the branches that cannot hold an answer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from mining.realization import AnyNode, Realization
from mining.results.circuit.structure import Circuit, CircuitBuilder, trie
from series.words import Letter, Word

Search: TypeAlias = Iterator[tuple[AnyNode, list[AnyNode]]]
Codes: TypeAlias = Mapping[Letter, int]
Label: TypeAlias = Callable[[Any], int]
"""What the circuit holds for a coefficient: its count, or its place in a table."""


class Folded(NamedTuple):
    """A step of the search whose perfect extensions have been taken off its list of children."""

    node: AnyNode
    children: list[AnyNode]
    perfect: list[Letter]
    path: Word
    """Every letter met on the way here, the perfect ones included."""


def fold(realization: Realization[Any, Any], search: Search) -> Iterator[Folded]:
    """Set aside each letter p that is in all the transactions of a word.

    The derivative by that word has the factor (1 + p), so nothing is learnt by branching on p.
    """
    paths: dict[AnyNode, Word] = {}
    for node, children in search:
        path = paths.pop(node, ())
        fresh = [child for child in children if child.letter not in path]
        perfect = {child.letter: child for child in fresh if realization.is_perfect(node, child)}
        children[:] = [child for child in fresh if child.letter not in perfect]
        yield Folded(node, children, list(perfect), (*path, *perfect))
        paths.update((child, (*path, *perfect, child.letter)) for child in children)


def mine_all(
    realization: Realization[Any, Any], search: Search, codes: Codes, label: Label
) -> Circuit:
    """Every frequent itemset: a node of the circuit for each word that the search visits."""
    circuit = CircuitBuilder()
    parents: dict[AnyNode, int] = {}
    for node, children, perfect, _ in fold(realization, search):
        number = circuit.add(label(node.coefficient), [codes[p] for p in perfect])
        if node.word:
            circuit.arcs[parents.pop(node)][codes[node.letter]] = number
        parents.update(dict.fromkeys(children, number))
    return circuit.build()


def mine_closed(
    realization: Realization[Any, Any], search: Search, codes: Codes, label: Label
) -> Circuit:
    """The itemsets with no superset of the same support.

    A word with its perfect extensions is closed unless a letter that the search has left behind is
    in all its transactions. Depth first, the closure is then known already, and so is every
    closed itemset below.
    """
    found: list[tuple[Word, int]] = []
    known: defaultdict[int, _Supersets] = defaultdict(_Supersets)
    for node, children, _, path in fold(realization, search):
        support = realization.support(node.coefficient)
        if known[support].cover(path):
            children.clear()
        else:
            known[support].add(path)
            found.append((path, label(node.coefficient)))
    return _circuit(found, codes)


def mine_maximal(
    realization: Realization[Any, Any], search: Search, codes: Codes, label: Label
) -> Circuit:
    """The itemsets with no frequent superset.

    Depth first, they are the leaves that no earlier one contains. A branch is left at once if an
    earlier one contains all the letters that the branch could use.
    """
    found: list[tuple[Word, int]] = []
    known = _Supersets()
    for node, children, _, path in fold(realization, search):
        if known.cover([*path, *(child.letter for child in children)]):
            children.clear()
        elif not children:
            known.add(path)
            found.append((path, label(node.coefficient)))
    return _circuit(found, codes)


def mine_generators(
    realization: Realization[Any, Any], search: Search, codes: Codes, label: Label
) -> Circuit:
    """The itemsets with no subset of the same support.

    Every subset of a generator is one, so breadth first the previous level decides.
    """
    supports: dict[frozenset[Letter], int] = {}
    found: list[tuple[Word, int]] = []
    paths: dict[AnyNode, Word] = {}

    def is_generator(child: AnyNode) -> bool:
        itemset, support = frozenset(child.word), realization.support(child.coefficient)
        if any(supports.get(itemset - {letter}, 0) <= support for letter in itemset):
            return False
        supports[itemset] = support
        return True

    for node, children in search:
        path = paths.pop(node, ())
        supports[frozenset(path)] = realization.support(node.coefficient)
        found.append((path, label(node.coefficient)))
        children[:] = filter(is_generator, children)
        paths.update((child, (*path, child.letter)) for child in children)
    return _circuit(found, codes)


class Target(NamedTuple):
    """How to mine one kind of itemset."""

    collect: Callable[[Realization[Any, Any], Search, Codes, Label], Circuit]
    traversal: str | None
    """The order of search that it relies on, if any."""
    stops_at_max_len: bool
    """False if longer itemsets decide which shorter ones belong."""


TARGETS = {
    "all": Target(mine_all, None, True),
    "closed": Target(mine_closed, "depth", False),
    "maximal": Target(mine_maximal, "depth", False),
    "generators": Target(mine_generators, "breadth", True),
}


class _Supersets:
    """Itemsets, indexed by letter."""

    def __init__(self) -> None:
        self._size = 0
        self._holding: defaultdict[Letter, set[int]] = defaultdict(set)

    def add(self, itemset: Sequence[Letter]) -> None:
        for letter in itemset:
            self._holding[letter].add(self._size)
        self._size += 1

    def cover(self, itemset: Sequence[Letter]) -> bool:
        """Whether one of them contains the itemset."""
        holders = sorted((self._holding[letter] for letter in itemset), key=len)
        return bool(set.intersection(*holders) if holders else self._size)


def _circuit(found: list[tuple[Word, int]], codes: Codes) -> Circuit:
    return trie(([codes[letter] for letter in path], label) for path, label in found)
