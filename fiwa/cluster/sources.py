"""Whatever a user passes, as partitions that the workers read and keep.

Each partition is the result of a task and never scattered data, so that Dask can make it again
when its worker dies.
"""

from __future__ import annotations

import glob
import io
import os
import warnings
from collections.abc import Iterator, Mapping, Set, Sized
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fiwa.cluster.memory import within_worker_memory
from fiwa.cluster.notices import collected
from fiwa.readers.binning import require_edges
from fiwa.readers.dispatch import readings
from fiwa.readers.options import Options
from fiwa.readers.reading import blank_note
from fiwa.readers.text.source import CHUNK, is_readable
from fiwa_runtime.errors import FiwaError, within_memory
from mining.data.arrays import ItemsetArrays, slices

if TYPE_CHECKING:
    from fiwa.cluster.weights import Weigher
    from mining.weights.weighting import Weighting

BLOCK = 2**24
"""The bytes of a FIMI file, or of data sent from the driver, that make a partition."""

_NUMERALS = b"0123456789 \t\r\n"

_FRAME_ADVICE = (
    "To read a Dask frame with options, pass "
    "[dask.delayed(fiwa.read)(part, ...) for part in frame.to_delayed()], "
    "after frame.shuffle(ID) if it is a long table"
)


class Partition(NamedTuple):
    """Some transactions, how they were read, and the warnings that reading them raised."""

    rows: ItemsetArrays
    layout: str
    notices: tuple[str, ...] = ()
    weighting: Weighting | None = None


class Value:
    """A task that gives a value. Dask would search a plain argument for the names of tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __call__(self) -> Any:
        return self.value


def partitions_of(
    data: Any, client: Any, reading: Mapping[str, Any], weigher: Weigher | None = None
) -> list[Any]:
    """The futures of the partitions of some data."""
    from dask import delayed
    from dask.delayed import Delayed
    from distributed import Future

    options = Options.of(**(weigher.apart(reading) if weigher else reading))
    if isinstance(data, Delayed | Future):
        data = [data]
    elif isinstance(data, Iterator) and not is_readable(data):
        data = list(data)
    several = list(data) if isinstance(data, list | tuple | Set) else []
    if hasattr(data, "to_delayed"):
        is_matrix = is_frame(data) and hasattr(data, "rechunk")
        parts = data.rechunk({1: -1}).to_delayed()[:, 0] if is_matrix else data.to_delayed()
        reader = _read_frame if is_frame(data) else _read_part
    elif several and all(isinstance(part, Delayed | Future) for part in several):
        parts, reader = several, _read_part
    elif all(isinstance(path, str | os.PathLike) and path != "-" for path in several or [data]):
        require_edges(options.bins)
        paths = _files(several or [data])
        return _file_partitions([_File(x, options, BLOCK, _local(weigher)) for x in paths], client)
    else:
        with within_memory():
            return _sent_partitions(_partition(data, options, "the input", weigher), client)
    if given := Options.of(**reading).given():
        raise FiwaError(f"{given[0]}= does not apply to Dask's own partitions. {_FRAME_ADVICE}")
    read_one = delayed(partial(reader, options=options, weigher=_local(weigher)))
    return list(client.compute([read_one(part, number) for number, part in enumerate(parts)]))


def _local(weigher: Weigher | None) -> Weigher | None:
    if weigher is not None:
        weigher.require_local()
    return weigher


def is_frame(data: Any) -> bool:
    """Whether data is a Dask frame or matrix, whose partitions must all be read in one way."""
    return hasattr(type(data), "to_delayed") and getattr(data, "ndim", 0) == 2


def check_one_layout(layouts: set[str]) -> None:
    """Refuse a frame whose partitions were taken for different things."""
    if len(layouts) > 1:
        first, second, *_ = sorted(layouts)
        raise FiwaError(f"one partition reads as {first} and another as {second}. {_FRAME_ADVICE}")


def _partition(data: Any, options: Options, name: str, weigher: Weigher | None) -> Partition:
    if weigher is not None:
        data = list(data) if isinstance(data, Iterator) and not is_readable(data) else data
        weigher.check(data)
    with collected() as notices:
        [reading] = readings(data, options, None)
    notices += [f"{name}: {blank_note(reading.blank)}"] * bool(reading.blank)
    rows, weighting = (
        weigher.weigh(data, reading) if weigher else (reading.dataset.to_arrays(), None)
    )
    return Partition(rows, reading._replace(blank=0).how, tuple(notices), weighting)


def _read(
    data: Any, options: Options, name: str = "the input", weigher: Weigher | None = None
) -> Partition:
    """A partition, on a worker."""
    try:
        return _partition(data, options, name, weigher)
    except (OSError, ImportError) as error:
        cause = str(error)
    # Dask cannot send back an error that has two bases, even as the context of another.
    raise FiwaError(f"on a worker, {cause}")


@within_worker_memory()
def _read_part(
    part: Any, number: int, options: Options, weigher: Weigher | None, advice: str = ""
) -> Partition:
    if isinstance(part, Sized) and not isinstance(part, str) and not len(part):
        part, options = [], Options()  # An empty frame has no layout.
    try:
        found = _read(part, options, weigher=weigher)
    except FiwaError as error:
        raise type(error)(f"in partition {number}, {error}{advice}") from None
    return found._replace(notices=tuple(f"in partition {number}, {x}" for x in found.notices))


def _read_frame(part: Any, number: int, options: Options, weigher: Weigher | None) -> Partition:
    return _read_part(part, number, options, weigher, f". {_FRAME_ADVICE}")


def _sent_partitions(whole: Partition, client: Any) -> list[Any]:
    """Data that the driver has read, cut up and sent to the workers."""
    futures, start = [], 0
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        for rows in slices(whole.rows, BLOCK // whole.rows.codes.itemsize):
            own, weighting = slice(start, start := start + len(rows.counts)), whole.weighting
            if weighting is not None:
                weighting = weighting._replace(weights=weighting.weights[own])
            partition = Partition(rows, "data in memory", whole.notices, weighting)
            futures.append(client.submit(Value(partition), pure=False))
    return futures


def _files(paths: list[Any]) -> list[str]:
    """Absolute paths, with each pattern and each folder replaced by its files."""
    found: list[str] = []
    for path in (Path(path).expanduser().absolute() for path in paths):
        is_pattern = not path.exists() and set(str(path)) & set("*?[")
        matches = sorted(glob.glob(str(path), recursive=True)) if is_pattern else [path]  # noqa: PTH207
        seen: set[Path] = set()
        if not (files := [file for match in matches for file in _within(Path(match), seen)]):
            raise FiwaError(f"there is no file in {path}")
        found += map(str, files)
    return found


def _within(path: Path, seen: set[Path]) -> Iterator[Path]:
    """A file, or a folder's files at any depth. A link, or `**`, may lead to one a second time."""
    if (real := Path(os.path.realpath(path))) in seen:
        return
    seen.add(real)
    if not path.is_dir():
        yield path
        return
    for entry in sorted(path.iterdir()):
        if entry.name[0] not in "._" and (entry.is_dir() or entry.is_file()):
            yield from _within(entry, seen)


def _file_partitions(files: list[_File], client: Any) -> list[Any]:
    counts = [0] * len(files)
    if not all(file.is_small() for file in files):
        counts = client.gather(client.map(_File.count_blocks, files, pure=False))
    return list(
        chain.from_iterable(
            client.map(file.read_block, range(count), pure=False)
            if count
            else [client.submit(file.read, pure=False)]
            for file, count in zip(files, counts, strict=True)
        )
    )


class _File:
    """A file as a worker sees it. A large FIMI file is read in blocks, and any other whole."""

    def __init__(
        self, path: str, options: Options, block: int, weigher: Weigher | None = None
    ) -> None:
        self.path, self.options, self.block, self.weigher = path, options, block, weigher

    def is_small(self) -> bool:
        """Whether this process can see that the file is no longer than a block."""
        return Path(self.path).is_file() and Path(self.path).stat().st_size <= self.block

    @within_worker_memory()
    def read(self) -> Partition:
        return _read(self.path, self.options, self.path, self.weigher)

    def count_blocks(self) -> int:
        """0 unless each of the file's lines can be understood without those before it."""
        path = Path(self.path)
        if not path.is_file() or self.is_small():
            return 0
        if self.options.given("layout", "missing", "keep_blank") or not os.access(path, os.R_OK):
            return 0
        with path.open("rb") as file:
            head = file.read(CHUNK).rpartition(b"\n")[0]
        if not head or head.translate(None, _NUMERALS):
            return 0
        is_fimi = _read(_named(head, self.path), self.options).layout.startswith("FIMI")
        return -(-path.stat().st_size // self.block) if is_fimi else 0

    def read_block(self, number: int) -> Partition:
        """The lines that start in a block."""
        start, end = number * self.block, (number + 1) * self.block
        with Path(self.path).open("rb") as file:
            if start:
                file.seek(start - 1)
                start += len(file.readline()) - 1
            text = file.read(end - start - 1) + file.readline() if start < end else b""
        name = f"{self.path} (from byte {start:,})"
        if b"@ITEM" in text:
            raise FiwaError(f"{name} names an item: put the @ITEM lines at the top of the file")
        is_plain = not text.translate(None, _NUMERALS)
        layout = "fimi" if is_plain else self.options.layout
        return _read(_named(text, name), replace(self.options, layout=layout), name, self.weigher)


def _named(data: bytes, name: str) -> io.BytesIO:
    file = io.BytesIO(data)
    file.name = name
    return file
