"""A dataset: a multiset of transactions (Section 3 of the paper)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from functools import cached_property
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.memory import Budget
from mining.data.arrays import (
    Int64s,
    ItemsetArrays,
    concatenate,
    drop_repeats,
    item_counts,
    offsets_of,
    take_rows,
    total,
    unpack,
    without_unused,
)
from mining.data.encoding import as_itemset, drop_padding, encode
from mining.data.naming import Vocabulary, items_named, of_kind
from mining.display.preview import Preview, Previewed, counted, of_items
from series.words import Letter, Word

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_TRANSACTIONS = 2**62
BYTES_PER_TRANSACTION = 100


class HowRead(NamedTuple):
    """How some data was read, so that other data can be read alike and get the same items."""

    options: Mapping[str, Any] = {}
    """The reader's options that were set."""
    path: str | None = None
    """The file, if it was one."""
    layout: str = ""
    """The layout of a table, whether it was named or worked out."""
    header: tuple[Hashable, ...] = ()
    """The names of all the table's columns."""
    columns: tuple[Hashable, ...] = ()
    """Those of them that held items."""
    ids: tuple[Hashable, ...] = ()
    """Those by which rows were joined."""
    has_header: bool = True
    bins: Mapping[Any, Any] = {}
    """The edges at which columns were cut."""


class Labels(NamedTuple):
    """What a reader knows of a dataset besides its transactions."""

    ids: NDArray[Any] | None = None
    """What the source calls each row, if anything."""
    bins: Mapping[Hashable, tuple[float, ...]] = {}
    unordered: str = ""
    """What the transactions came from, if that keeps them in no order, as "an index" does."""
    how: HowRead = HowRead()


class Selectable(ABC):
    """Transactions that are indexed as a NumPy vector is, so that they can be split into folds."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Any]: ...

    @abstractmethod
    def _taken(self, positions: Int64s) -> Self:
        """Some of the transactions, with their ids and all else that is known of them."""

    @property
    def shape(self) -> tuple[int]:
        """(The number of transactions,). scikit-learn splits only data that has a shape."""
        return (len(self),)

    def __getitem__(self, which: Any) -> Any:
        """One transaction; or for a slice, a list of positions or a mask, a dataset of those."""
        if isinstance(which, int | np.integer):
            return next(iter(self._taken(np.array([range(len(self))[which]]))))
        return self._taken(np.arange(len(self))[which].ravel())


class Dataset(Previewed, Selectable):
    """An immutable list of transactions, each a set of hashable items.

    An item counts once in a transaction however often it is listed. None and NaN are padding and
    not items. An empty transaction still counts as a transaction.

    >>> D = Dataset([["milk", "bread", "milk"], ["tea", None], []])
    >>> list(D)
    [('milk', 'bread'), ('tea',), ()]
    >>> D[1], list(D[1:])
    (('tea',), [('tea',), ()])
    >>> D
    <Dataset: 3 transactions, 3 items>
    """

    _labels = Labels()

    def __init__(self, data: Iterable[Iterable[Letter]]) -> None:
        if isinstance(data, Dataset):
            vars(self).update(vars(data))
        else:
            self._hold(encode(data))
            if isinstance(data, Set):
                self._labels = Labels(unordered="a set")

    @classmethod
    def from_words(cls, text: str) -> Dataset:
        """The paper's notation: a word is a transaction and each of its characters an item.

        >>> list(Dataset.from_words("ab bce"))
        [('a', 'b'), ('b', 'c', 'e')]
        """
        if not isinstance(text, str):
            raise FiwaError(f'from_words takes text such as "ab bce", not {type(text).__name__}')
        return cls([list(word) for word in text.split()])

    @classmethod
    def from_arrays(
        cls,
        items: Iterable[Letter],
        offsets: ArrayLike,
        codes: ArrayLike,
        counts: ArrayLike | None = None,
    ) -> Dataset:
        """The dataset whose row `i` has the items numbered `codes[offsets[i]:offsets[i + 1]]`.

        With `counts`, row `i` stands for `counts[i]` equal transactions.

        >>> list(Dataset.from_arrays("xy", [0, 2, 3], [0, 1, 1], [1, 2]))
        [('x', 'y'), ('y',), ('y',)]
        """
        items = as_itemset(items, repeats=False)
        starts, numbers = _integers(offsets, "offsets"), _integers(codes, "codes")
        ends_well = len(starts) and starts[0] == 0 and starts[-1] == len(numbers)
        if not ends_well or (np.diff(starts) < 0).any():
            raise FiwaError(f"offsets must rise from 0 to len(codes), which is {len(numbers)}")
        if len(numbers) and not 0 <= numbers.min() <= numbers.max() < len(items):
            raise FiwaError(f"codes must lie between 0 and {len(items) - 1}, to number the items")
        times = _integers(np.ones(len(starts) - 1, int) if counts is None else counts, "counts")
        if len(times) != len(starts) - 1 or (times < 1).any():
            raise FiwaError(f"counts must be {len(starts) - 1} positive numbers, one for each row")
        if total(times) > MOST_TRANSACTIONS:
            raise LimitError("counts add up to over 2^62 transactions")
        arrays = ItemsetArrays(items, starts.copy(), numbers.astype(np.int32), times.copy())
        dataset = cls.__new__(cls)
        dataset._hold(drop_repeats(drop_padding(arrays)))
        return dataset

    def _hold(self, arrays: ItemsetArrays) -> None:
        for array in (arrays.offsets, arrays.codes, arrays.counts):
            array.flags.writeable = False
        self._arrays = arrays
        self._size = int(arrays.counts.sum())

    @property
    def items(self) -> tuple[Letter, ...]:
        """The distinct items, in the order they were given."""
        return self._arrays.items

    @property
    def bins(self) -> dict[Hashable, list[float]]:
        """{column: edges} for each binned column. As `read`'s `bins`, it bins other data alike."""
        return {column: list(edges) for column, edges in self._labels.bins.items()}

    def item_counts(self) -> dict[Letter, int]:
        """{item: the number of transactions that hold it}, the most frequent first."""
        counts = item_counts(self._arrays)
        order = np.argsort(-counts, kind="stable").tolist()
        return dict(zip(map(self.items.__getitem__, order), counts[order].tolist(), strict=True))

    def support(self, items: Any) -> int:
        """The number of transactions that hold all of some items, however few they are.

        >>> Dataset.from_words("ab a abc").support(["a", "b"])
        2
        """
        self._vocabulary.check(itemset := items_named(items, self.items))
        return count_in(self, itemset)

    def holders(self, items: Any) -> list[Hashable]:
        """The ids of the transactions that hold all of some items, in the order of the data.

        An id is as the source had it: text in a text file, a tuple for several columns, a label of
        a pandas index. Where the source had none, these are positions, from 0.

        >>> Dataset.from_words("ab a abc").holders(["a", "b"])
        [0, 2]
        """
        self._vocabulary.check(itemset := items_named(items, self.items))
        return holders_in(self, itemset)

    def plot(self, *, k: int = 20) -> Figure:
        """A matplotlib bar chart of the k most frequent items. It needs the `draw` extra."""
        from mining.display.figures import bars

        return bars(self.item_counts(), len(self), k)

    def _preview(self) -> Preview:
        title = f"{counted(len(self), 'transaction')}, {counted(len(self.items), 'item')}"
        return of_items(title, self.items, item_counts(self._arrays), len(self))

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self.items)

    def to_arrays(self) -> ItemsetArrays:
        """The rows as read-only arrays: the arguments of `from_arrays`."""
        return self._arrays

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Word]:
        check_expandable(len(self) - len(self._arrays.counts))
        return chain.from_iterable(repeat(row, times) for row, times in unpack(self._arrays))

    def _taken(self, positions: Int64s) -> Any:
        require_order(self, "transactions are picked by position")
        ends = np.cumsum(self._arrays.counts)
        rows, labels = np.searchsorted(ends, positions, "right"), self._labels
        labels = labels if labels.ids is None else labels._replace(ids=labels.ids[rows])
        taken = without_unused(take_rows(self._arrays, rows))
        return labelled(Dataset.from_arrays(*taken[:3]), labels)

    def __add__(self, other: Dataset) -> Dataset:
        """The multiset sum, which the paper writes X ∪ Y. Ids stay, with None for any lacking."""
        if not isinstance(other, Dataset):
            return NotImplemented
        both = Dataset.from_arrays(*concatenate([self._arrays, other._arrays]))
        ids = None
        if self._labels.ids is not None or other._labels.ids is not None:
            ids = np.concatenate([self._ids_or_none(), other._ids_or_none()])
        bins = {**other._labels.bins, **self._labels.bins}
        unordered = self._labels.unordered or other._labels.unordered
        return labelled(both, Labels(ids, bins, unordered, self._labels.how))

    def _ids_or_none(self) -> NDArray[Any]:
        ids = self._labels.ids
        return np.full(len(self._arrays.counts), None) if ids is None else ids.astype(object)

    def __eq__(self, other: object) -> bool:
        """Whether two datasets list the same transactions in the same order."""
        if not isinstance(other, Dataset):
            return NotImplemented
        return list(map(frozenset, self)) == list(map(frozenset, other))

    def __hash__(self) -> int:
        return hash(len(self))

    def __repr__(self) -> str:
        return f"<Dataset: {counted(len(self), 'transaction')}, {counted(len(self.items), 'item')}>"


class Stored(ABC):
    """Transactions that are kept in some other form, as an index keeps them."""

    @abstractmethod
    def to_dataset(self) -> Dataset:
        """The transactions."""


def labels_of(dataset: Dataset) -> Labels:
    """A dataset's `Labels`. A function, so that it is no part of the public interface."""
    return dataset._labels


def labelled(dataset: Dataset, labels: Labels) -> Dataset:
    """A dataset that has just been made, now with its ids and bins."""
    dataset._labels = labels
    return dataset


def count_in(dataset: Dataset, itemset: Word) -> int:
    """The support of one itemset, by a scan of the data."""
    arrays = dataset.to_arrays()
    return int(arrays.counts[_rows_holding(arrays, itemset)].sum())


def holders_in(dataset: Dataset, itemset: Word) -> list[Hashable]:
    """`Dataset.holders` for an itemset whose items need no check."""
    arrays, ids = dataset.to_arrays(), dataset._labels.ids
    rows = _rows_holding(arrays, itemset)
    check_expandable(total(times := arrays.counts[rows]))
    if ids is not None:
        return list(np.repeat(ids[rows], times).tolist())
    shifts = offsets_of(arrays.counts)[rows] - offsets_of(times)[:-1]
    return list((np.repeat(shifts, times) + np.arange(times.sum())).tolist())


def require_order(dataset: Dataset, need: str) -> None:
    """Refuse to go by the positions of transactions that have none. `need` says what would."""
    if source := dataset._labels.unordered:
        raise FiwaError(
            f"{need}, but {source} keeps its transactions in no order: pass the transactions "
            "themselves, as a list, a file or a frame"
        )


def row_for_each(dataset: Dataset) -> Dataset:
    """The same transactions, with no row that stands for several."""
    arrays, labels = dataset.to_arrays(), dataset._labels
    if len(arrays.counts) == len(dataset):
        return dataset
    check_expandable(len(dataset))
    rows = take_rows(arrays, each := np.repeat(np.arange(len(arrays.counts)), arrays.counts))
    labels = labels if labels.ids is None else labels._replace(ids=labels.ids[each])
    return labelled(Dataset.from_arrays(rows.items, rows.offsets, rows.codes), labels)


def check_expandable(size: int) -> None:
    """Refuse to take so many transactions one by one. Counts can stand for more than would fit."""
    advice = 'mine with "auto" or "fpgrowth", which take equal transactions together'
    Budget().check(size * BYTES_PER_TRANSACTION, f"listing {size:,} transactions", advice)


def as_dataset(transactions: Iterable[Iterable[Letter]]) -> Dataset:
    """The argument itself if it is a Dataset, or else the Dataset of its transactions."""
    transactions = of_kind(transactions, "itemset")
    if isinstance(transactions, Stored):
        return transactions.to_dataset()
    return transactions if isinstance(transactions, Dataset) else Dataset(transactions)


def _rows_holding(arrays: ItemsetArrays, itemset: Word) -> Int64s:
    wanted = np.fromiter(map(set(itemset).__contains__, arrays.items), np.bool_, len(arrays.items))
    rows = np.searchsorted(arrays.offsets, np.flatnonzero(wanted[arrays.codes]), "right") - 1
    return np.flatnonzero(np.bincount(rows, minlength=len(arrays.counts)) == len(itemset))


def _integers(values: ArrayLike, name: str) -> Int64s:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise FiwaError(f"{name} must be a flat array of integers")
    return array.astype(np.int64, copy=False)
