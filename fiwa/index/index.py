"""`fiwa.Index`: transactions kept as their prefixial weighted automaton, in memory or on disk."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, Self

from fiwa.index import files
from fiwa.readers.dispatch import read, read_batches
from fiwa.readers.text.source import is_readable
from fiwa.storage import index_format
from fiwa_runtime.errors import FiwaError, within_memory
from fiwa_runtime.frame import CHECKSUM_SIZE, INDEX, PathLike, real_path
from mining.data.arrays import ItemsetArrays, unpack
from mining.data.dataset import Dataset, Labels, Stored, labelled
from mining.display.preview import Preview, Previewed, counted, of_items
from mining.pwa.automaton import ArrayPWA
from series.words import Letter, Word

ROWS_AT_A_TIME = 2**15


class Index(Stored, Previewed):
    """A multiset of transactions that can grow and shrink, and be mined at any threshold.

    It keeps every item, however rare, but not the order of the transactions. Wherever it takes
    `data`, that is anything that `read` takes with no options, or a stream of `Dataset`s. Files and
    streams are taken a batch at a time, so memory follows the automaton and not the data.

    >>> import fiwa
    >>> index = Index([["a", "b"], ["a", "c"]])
    >>> index.add([["a", "c"], ["a", "d"], ["e"]])
    >>> index.remove([["b", "a"]])
    >>> index
    <Index: 4 transactions, 4 items, 5 states>
    >>> fiwa.mine(index, min_count=2).top(3)
    [(('a',), 3), (('c',), 2), (('a', 'c'), 2)]
    """

    def __init__(self, data: Any = ()) -> None:
        self._pwa = ArrayPWA()
        self._seen: set[tuple[Path, bytes]] = set()
        """The files that this index comes from or was saved as, with their checksums then."""
        self.add(data)

    @classmethod
    @within_memory()
    def load(cls, path: PathLike) -> Self:
        """The index in a file. A truncated, damaged or newer file is refused with the cause."""
        data = INDEX.read(path)
        index = cls()
        index._pwa = index_format.decode(data, str(path))
        index._seen = {(real_path(path), data[-CHECKSUM_SIZE:])}
        return index

    @classmethod
    @contextmanager
    def edit(cls, path: PathLike) -> Iterator[Self]:
        """Load an index, and save it when the `with` block ends without an error.

        Other writers of the file wait meanwhile, so none loses a batch. Readers do not wait.
        """
        files.check_is_index(path)
        with files.locked(path):
            index, real = cls.load(path), real_path(path)
            yield index
            index.save(real)

    def save(self, path: PathLike) -> None:
        """Write the index to a file, which is at every moment either the old one or the new one.

        It is an error if this index was loaded from that file or saved to it, and another writer
        has changed the file since: use `edit` to share one.
        """
        pieces, real = index_format.encode(self._pwa), real_path(path)
        known = {entry for entry in self._seen if entry[0] == real}
        with files.locked(path):
            current = files.stored_checksum(path)
            if known and current is not None and (real, current) not in known:
                raise FiwaError(
                    f"{path} has changed since this index last read or wrote it, and saving would "
                    "lose that change: make yours inside `with fiwa.Index.edit(path) as index:`"
                )
            files.replace(path, pieces)
        self._seen = self._seen - known | {(real, pieces[-1])}

    @within_memory()
    def add(self, data: Any) -> None:
        """Add transactions, in time proportional to them. On an error none is added."""
        self._pwa.add(_batches(data))
        if isinstance(data, Index):
            self._seen |= data._seen

    @within_memory()
    def remove(self, data: Any) -> None:
        """Forget transactions, once for each time they are listed. If one is missing, none goes."""
        self._pwa.remove(_batches(data))

    def copy(self) -> Self:
        """An equal index that changes independently of this one."""
        index = type(self)()
        index._pwa, index._seen = self._pwa.copy(), set(self._seen)
        return index

    __copy__ = copy

    @property
    def items(self) -> tuple[Letter, ...]:
        """The items that occur, in the automaton's order."""
        self._pwa.trim()
        return self._pwa.items

    @property
    def num_states(self) -> int:
        """The number of distinct prefixes of the transactions, the empty one included."""
        self._pwa.trim()
        return len(self._pwa.states.parent)

    def to_dataset(self) -> Dataset:
        """The transactions as they are now, with equal ones together."""
        return labelled(self._pwa.to_dataset(), Labels(unordered="an index"))

    def __len__(self) -> int:
        return self._pwa.size

    def __iter__(self) -> Iterator[Word]:
        return iter(self.to_dataset())

    def __add__(self, other: Index) -> Index:
        """The multiset sum, in the item order of the larger index."""
        if not isinstance(other, Index):
            return NotImplemented
        larger, smaller = sorted((self, other), key=lambda index: -index.num_states)
        total = larger.copy()
        total.add(smaller)
        return total

    def __iadd__(self, other: Index) -> Self:
        self.add(other)
        return self

    def __eq__(self, other: object) -> bool:
        """Whether two indexes hold the same transactions equally often, whatever their orders."""
        if not isinstance(other, Index):
            return NotImplemented
        return len(self) == len(other) and self._multiset() == other._multiset()

    def __repr__(self) -> str:
        sizes = len(self), len(self.items), self.num_states
        return f"<Index: {', '.join(map(counted, sizes, ('transaction', 'item', 'state')))}>"

    def _preview(self) -> Preview:
        sizes = {"transaction": len(self), "item": len(self.items), "state": self.num_states}
        title = ", ".join(counted(size, noun) for noun, size in sizes.items())
        return of_items(title, self.items, self._pwa.states.supports(len(self.items)), len(self))

    def _multiset(self) -> Counter[frozenset[Letter]]:
        return Counter({frozenset(word): times for word, times in unpack(self._pwa.rows())})


def _batches(data: Any) -> Iterable[ItemsetArrays]:
    if isinstance(data, Index):
        return [data._pwa.rows()]
    is_stream = isinstance(data, list | tuple | Iterator) and not is_readable(data)
    batches = _streamed(iter(data)) if is_stream else read_batches(data)
    return map(Dataset.to_arrays, batches)


def _streamed(transactions: Iterator[Any]) -> Iterator[Dataset]:
    """A stream of transactions in batches. One that has `Dataset`s is in batches already."""
    first = list(islice(transactions, 1))
    transactions = chain(first, transactions)
    if first and isinstance(first[0], Dataset):
        yield from map(read, transactions)
    for start in count(0, ROWS_AT_A_TIME):
        if not (rows := list(islice(transactions, ROWS_AT_A_TIME))):
            return
        try:
            yield read(rows)
        except FiwaError as error:
            raise FiwaError(f"after {start:,} transactions, {error}" if start else error) from None
