"""Change a few entries of a large mapping without copying it or disturbing its other users."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

V = TypeVar("V")

_BITS = 4
_WIDTH = 1 << _BITS
_HASH_BITS = 64

_Trie: TypeAlias = "dict[Hashable, Any] | tuple[_Trie, ...]"
"""A persistent hash trie: a small dict, or one subtrie for each value of the next hash bits."""


class Overlay(Mapping[Hashable, V]):
    """A shared dict seen through a trie of changes. A look-up or a change costs O(log₁₆ n).

    Iteration order depends on the keys' hashes: sort the keys where order shows.
    """

    __slots__ = ("base", "changes", "size")

    def __init__(self, base: Mapping[Hashable, V], changes: _Trie, size: int) -> None:
        self.base, self.changes, self.size = base, changes, size

    def __getitem__(self, key: Hashable) -> V:
        node, bits = self.changes, hash(key)
        while isinstance(node, tuple):
            node, bits = node[bits % _WIDTH], bits >> _BITS
        return node[key] if key in node else self.base[key]

    def __iter__(self) -> Iterator[Hashable]:
        yield from self.base
        stack = [self.changes]
        while stack:
            node = stack.pop()
            if isinstance(node, tuple):
                stack.extend(node)
            else:
                yield from (key for key in node if key not in self.base)

    def __len__(self) -> int:
        return self.size


def updated(mapping: Mapping[Hashable, V], changes: dict[Hashable, V]) -> Mapping[Hashable, V]:
    """`mapping | changes`, at a cost that follows the number of changes.

    >>> large = dict.fromkeys(range(1000), "old")
    >>> both = updated(large, {5: "new", -1: "new"})
    >>> both[5], both[6], len(both), large[5]
    ('new', 'old', 1001, 'old')
    """
    if not changes:
        return mapping
    if len(mapping) <= _WIDTH * len(changes):
        return {**mapping, **changes}
    base, trie = (mapping.base, mapping.changes) if isinstance(mapping, Overlay) else (mapping, {})
    for key, value in changes.items():
        trie = _inserted(trie, key, value, 0)
    return Overlay(base, trie, len(mapping) + sum(key not in mapping for key in changes))


def _inserted(node: _Trie, key: Hashable, value: object, shift: int) -> _Trie:
    """The trie with one entry set. Only the nodes on the way to it are copied."""
    if isinstance(node, tuple):
        slot = (hash(key) >> shift) % _WIDTH
        return (*node[:slot], _inserted(node[slot], key, value, shift + _BITS), *node[slot + 1 :])
    entries = {**node, key: value}
    if len(entries) <= _WIDTH or shift >= _HASH_BITS:
        return entries
    parts: tuple[dict[Hashable, object], ...] = tuple({} for _ in range(_WIDTH))
    for old, entry in entries.items():
        parts[(hash(old) >> shift) % _WIDTH][old] = entry
    return parts
