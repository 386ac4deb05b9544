"""`fiwa.explain`: what Discover-FI does on some data, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import Any

from fiwa.readers.dispatch import read
from fiwa.teaching import text
from fiwa.teaching.narrators import NARRATORS, SEQUENCE_NARRATORS
from fiwa.teaching.notation import listed
from fiwa.teaching.page import page
from fiwa.teaching.trace import Narrator, Run, Step, trace
from fiwa.writers.spelling import printable
from mining import options
from mining.data.alphabet import Order, Words
from mining.data.dataset import Dataset
from mining.itemsets.realizations.catalogue import REALIZATIONS
from mining.options import Share
from mining.query import Algorithm, own_realization
from mining.sequences.catalogue import realize_sequences
from mining.sequences.dataset import SequenceDataset
from mining.sequences.letters import events_text
from semiring.errors import FiwaError, LimitError
from semiring.text.literals import shorten

MAX_STEPS = 2_000
"""The default limit on the candidates of one trace."""

MAX_ROW = 80
"""The most characters shown of one transaction or sequence."""


class Explanation:
    """The result of `explain`. Print it, iterate for its steps, or show it in a notebook."""

    def __init__(self, narrator: Narrator, run: Run, rows: str, words: Words | None) -> None:
        self._trace, self._run = trace(narrator, run), run
        self._rows, self._words = rows, words

    def __iter__(self) -> Iterator[Step]:
        """Each candidate as (word, outcome, support, working), in the order of the run."""
        return self._trace.steps()

    def __repr__(self) -> str:
        return "\n".join(text.lines(self._trace, self._rows, self._run.min_count))

    def to_html(self) -> str:
        """One page that needs no network: this run, with Apriori, Eclat and FP-Growth beside it.

        It is for itemsets, and for data small enough to draw.
        """
        if self._words is None:
            raise FiwaError(
                "the page draws a lattice of itemsets; sequences have the text form only"
            )
        return page(self._trace, self._words, self._run)

    def _repr_html_(self) -> str | None:
        """None leaves a notebook to show the text."""
        try:
            source = escape(self.to_html())
        except FiwaError:
            return None
        return f'<iframe srcdoc="{source}" style="width: 100%; height: 720px; border: 0"></iframe>'


def explain(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    algorithm: Algorithm | None = None,
    order: Order = "sorted",
    max_len: int | None = None,
    min_gap: int | None = None,
    max_gap: int | None = None,
    max_steps: int = MAX_STEPS,
) -> Explanation:
    """Run Discover-FI, and tell each step in the realization's own terms.

    Args:
        data: Anything that `read` takes with no options, or a `SequenceDataset`.
        min_support: The least share of the data.
        min_count: The least number of transactions or sequences.
        algorithm: A realization's name, by default "wafi" or for sequences "prefixspan"; or your
            own `Realization`, as a class or function that is given the dataset.
        order: The item order of a named realization of itemsets.
        max_len: The most items in a pattern.
        min_gap: For sequences, as in `mine_sequences`.
        max_gap: Likewise.
        max_steps: A run with more candidates than this is refused.

    >>> print(explain(Dataset.from_words("ab abc bc"), min_count=2, algorithm="eclat"))
    Eclat. ...
    Extend a: t(a) = {1,2}
      ab  2 ≥ 2  frequent    t(a) ∩ t(b) = {1,2} ∩ {1,2,3} = {1,2}
      ac  1 < 2  infrequent  t(a) ∩ t(c) = {1,2} ∩ {2,3} = {2}
    ...
    """
    data = data if isinstance(data, SequenceDataset) else read(data)
    run = Run(
        options.threshold(len(data), min_support, min_count),
        options.lengths(None, max_len).most,
        options.whole_number(max_steps, "max_steps"),
    )
    if len(data.items) > run.max_steps:  # No threshold would help: each item is a candidate.
        raise LimitError(
            f"there are {len(data.items):,} items to try, and max_steps={run.max_steps:,}: "
            "keep fewer transactions or items"
        )
    if isinstance(data, SequenceDataset):
        if order != "sorted":
            raise FiwaError("order is for itemsets: the items of a sequence keep their places")
        name = options.one_of(algorithm or "prefixspan", SEQUENCE_NARRATORS, "algorithm")
        realization = realize_sequences(data, name, min_gap=min_gap, max_gap=max_gap)
        rows = (f"⟨{printable(events_text(events))}⟩" for events in realization.sequences)
        return Explanation(SEQUENCE_NARRATORS[name](realization), run, _numbered(rows, data), None)
    if min_gap is not None or max_gap is not None:
        raise FiwaError("min_gap and max_gap are for sequences, and this data is itemsets")
    words = Words(data, order)
    narrator = _narrator(algorithm or "wafi", data, words, run.min_count)
    return Explanation(narrator, run, _numbered(map(narrator.name, words), data), words)


def _narrator(algorithm: Algorithm, dataset: Dataset, words: Words, min_count: int) -> Narrator:
    if callable(algorithm):
        return Narrator(own_realization(algorithm, dataset))
    options.one_of(algorithm, NARRATORS, "algorithm")
    if algorithm == "boolean" and min_count != 1:
        raise FiwaError("boolean only tells whether an itemset occurs: it needs min_count=1")
    return NARRATORS[algorithm](REALIZATIONS[algorithm](words))


def _numbered(rows: Iterator[str], data: Dataset | SequenceDataset) -> str:
    texts = (f"{n}: {shorten(row, MAX_ROW)}" for n, row in enumerate(rows, 1))
    return f"D = {{{listed(texts, len(data))}}}"
