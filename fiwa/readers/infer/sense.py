"""Whether a reading makes sense, judged by its items alone, for baskets and sequences alike."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from fiwa.readers.numbering import factorize
from fiwa.readers.options import Options
from fiwa.readers.reading import FEW, LAYOUT_NAMES, Reading, warn
from fiwa_runtime.errors import ParseError
from mining.data.arrays import Int32s, Int64s
from mining.data.dataset import Dataset, labelled, labels_of
from series.words import Letter

_NO_ITEMS = ("NA", "N/A", "#N/A", "NaN", "nan", "None", "NULL", "null", *"?>+&/-:")
_JOINERS = (*",;|>+&/-:_", " ")
_PAIR = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")


def checked(parts: Iterable[Reading], name: str, options: Options, plain: str) -> Iterator[Reading]:
    """The parts of a reading, in lower case if that is asked for, once they are found sound."""
    texts: set[str] = set()
    for number, part in enumerate(parts):
        items, offsets, codes, _ = part.dataset.to_arrays()
        if options.lowercase:
            lowered, merged = factorize([*map(in_lower_case, items)])
            dataset = Dataset.from_arrays(lowered, offsets, merged[codes])
            part = part._replace(dataset=labelled(dataset, labels_of(part.dataset)))
        if not number and part.layout in ("FIMI", LAYOUT_NAMES["basket"], LAYOUT_NAMES["long"]):
            check_rows(name, items, offsets, codes, options, plain)
        texts.update(item for item in items if isinstance(item, str))
        yield part
    hint_at_items(name, texts, options)


def in_lower_case(item: Letter) -> Letter:
    """An item, in lower case if it is text."""
    return item.lower() if isinstance(item, str) else item


def check_rows(
    name: str, items: Sequence[Letter], offsets: Int64s, codes: Int32s, options: Options, plain: str
) -> None:
    """Stop at rows that were cut in the wrong places; or only warn, if options said where to cut.

    `plain` is the layout that takes the items as they are.
    """
    size, texts = len(offsets) - 1, {n: v for n, v in enumerate(items) if isinstance(v, str)}
    is_declared = bool(options.layout or options.id or options.item or options.separator)

    def doubt(cause: str, *, is_rife: bool = True) -> None:
        if is_rife and not is_declared:
            raise ParseError(f'{name}: {cause}, or pass layout="{plain}" if the items are right')
        warn(f"{name}: {cause}")

    are_single = size > 1 and np.diff(offsets).max() == 1
    if are_single and (mark := _joiner(texts.values())):
        shown = next(text for text in texts.values() if mark in text)
        doubt(f'each row is one item, such as {shown[:40]!r}: pass separator="{mark}" to split it')
    elif torn := _torn(texts):
        cause = f"the brackets of {texts[torn[0]][:40]!r} do not pair up"
        is_rife = 2 * np.isin(codes, torn).sum() >= size
        doubt(f"{cause}: write a list alone in its cell, in quotes", is_rife=is_rife)
    elif are_single and (options.item or options.layout not in ("fimi", "basket")):
        letters = "".join(texts.values())  # as in ABC, ABD, where books mean a letter for an item
        if size >= FEW or len(letters) > 1.5 * len(set(letters)):
            warn(f"{name}: no transaction has two items: id= joins rows, separator= splits cells")


def hint_at_items(name: str, texts: Collection[str], options: Options) -> None:
    """Warn of items that may be padding, marks between items, or one item spelt in two ways."""
    for word in [] if options.missing else [word for word in _NO_ITEMS if word in texts][:1]:
        warn(f'{name}: {word!r} was read as an item: missing="{word}" leaves it out')
    if options.lowercase is None and len({text.lower() for text in texts}) < len(texts):
        spellings = Counter(text.lower() for text in texts)
        word = min(word for word, number in spellings.items() if number > 1)
        first, second, *_ = sorted(text for text in texts if text.lower() == word)
        warn(f"{name}: {first!r} and {second!r} are two items: lowercase=True makes them one")


def _joiner(texts: Collection[str]) -> str | None:
    """A mark that cuts most of some texts into parts, most of which other texts have too."""
    for mark in _JOINERS:
        if 2 * sum(mark in text for text in texts) >= len(texts) > 0:
            parts = Counter(part for text in texts for part in {*map(str.strip, text.split(mark))})
            if 2 * sum(number for number in parts.values() if number > 1) >= parts.total():
                return mark
    return None


def _torn(texts: dict[int, str]) -> list[int]:
    """The items with a bracket left over, if some open one and others close one."""
    if not re.search(r"[(\[{]", "".join(texts.values())):
        return []
    left = {n: _PAIR.sub("", _PAIR.sub("", text)) for n, text in texts.items() if len(text) > 1}
    opening = [n for n, text in left.items() if re.search(r"[(\[{].", text)]
    closing = [n for n, text in left.items() if re.search(r".[)\]}]", text)]
    return opening + closing if opening and closing else []
