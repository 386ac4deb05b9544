"""`fiwa.explain`: what Discover-FI does on some data, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import Any

from fiwa.readers.dispatch import read
from fiwa.teaching import text
from fiwa.teaching.lesson import Lesson, Orders, chosen_orders
from fiwa.teaching.narrators import NARRATORS, SEQUENCE_NARRATORS
from fiwa.teaching.notation import NOTATIONS, Notation, listed
from fiwa.teaching.page.document import page
from fiwa.teaching.trace import Narrator, Run, Step, watch
from fiwa.teaching.weighing import WEIGHINGS, Weighing, semiring_name
from fiwa_runtime.errors import FiwaError, LimitError
from fiwa_runtime.numbers import whole_number
from mining import options
from mining.display.spelling import printable
from mining.kinds.sequences.dataset import SequenceDataset
from mining.kinds.sequences.letters import events_text
from mining.kinds.sequences.realizations.catalogue import realize_sequences
from mining.options import Share
from mining.question import Algorithm
from semiring.protocol import Semiring
from semiring.text.literals import shorten
from semiring.text.names import respelt

MAX_STEPS = 2_000
"""The default limit on the candidates of one trace."""

MAX_ROW = 80
"""The most characters shown of one transaction or sequence."""


class Explanation:
    """The result of `explain`. Print it, iterate for its steps, or show it in a notebook."""

    def __init__(
        self, narrator: Narrator, run: Run, rows: list[str], lesson: Lesson | None
    ) -> None:
        self._visits = [event.visit for event in watch(narrator, run)]
        self._narrator, self._rows, self._lesson = narrator, rows, lesson

    def __iter__(self) -> Iterator[Step]:
        """Each candidate as (word, outcome, support, working), in the order of the run."""
        return (step for visit in self._visits for step in visit.steps.values())

    def __repr__(self) -> str:
        return "\n".join(text.lines(self._narrator, self._visits, self._rows))

    def to_html(self) -> str:
        """One page that needs no network: the loop, the algorithms, the result and the semirings.

        It is for itemsets, and for data small enough to draw.
        """
        if self._lesson is None:
            raise FiwaError(
                "the page draws a lattice of itemsets; sequences have the text form only"
            )
        return page(self._lesson, self._narrator.notation.say(*NOTATIONS))

    def _repr_html_(self) -> str | None:
        """None leaves a notebook to show the text."""
        try:
            source = escape(self.to_html())
        except FiwaError:
            return None
        return f'<iframe srcdoc="{source}" style="width: 100%; height: 770px; border: 0"></iframe>'


def explain(
    data: Any,
    *,
    min_support: Share | None = None,
    min_count: int | None = None,
    algorithm: Algorithm | None = None,
    order: Orders = "sorted",
    max_len: int | None = None,
    min_gap: int | None = None,
    max_gap: int | None = None,
    max_steps: int = MAX_STEPS,
    notation: str = "textbook",
    semiring: str | Semiring[Any] | None = None,
) -> Explanation:
    """Run Discover-FI, and tell each step in the realization's own terms.

    Args:
        data: Anything that `read` takes with no options, or a `SequenceDataset`.
        min_support: The least share of the data.
        min_count: The least number of transactions or sequences.
        algorithm: A realization's name, by default "wafi" or for sequences "prefixspan"; or your
            own `Realization`, as a class or function that is given the dataset.
        order: The item order, as in `realize`, or a dict of orders by algorithm, such as
            `{"fpgrowth": ["tea", "jam"]}`. On the page FP-Growth goes by frequency, as in
            textbooks, unless the dict or an order other than "sorted" says otherwise.
        max_len: The most items in a pattern.
        min_gap: For sequences, as in `mine_sequences`.
        max_gap: Likewise.
        max_steps: A run with more candidates than this is refused.
        notation: "textbook" or "paper": the words of the text, and those the page opens in.
        semiring: For itemsets, one of four semirings or its name. Each brings its own weights and
            test. "counting" counts, and "powerset" lists the transactions; both test against the
            threshold. The other two need no threshold: "boolean" keeps whatever occurs, and
            "tropical" takes the nth transaction to be on day n, and keeps what first occurs in the
            first half of the data. The page has all four, and opens at this one.

    >>> from fiwa import Dataset
    >>> print(explain(Dataset.from_words("ab abc bc"), min_count=2, algorithm="eclat"))
    Eclat. ...
    Extend {a}: TID set {T1, T2}
      {a, b}  2 ≥ 2  frequent    {T1, T2} ∩ {T1, T2, T3} = {T1, T2}
      {a, c}  1 < 2  infrequent  {T1, T2} ∩ {T2, T3} = {T2}
    ...
    >>> print(explain(Dataset.from_words("bc ab abc ac"), semiring="tropical"))
    Prefix tree. ...
    Extend {a}: nodes {1}
      {a, b}  2 ≤ 2  kept     nodes {2}; first day = 2
      {a, c}  3 > 2  dropped  nodes {3, 4}; first day = min(3, 4) = 3
    ...
    """
    data = data if isinstance(data, SequenceDataset) else read(data)
    semiring = None if semiring is None else semiring_name(semiring)
    if min_support is min_count is None and semiring and not WEIGHINGS[semiring].uses_min_count:
        min_count = 1  # The page's other views still count.
    run = Run(
        options.threshold(len(data), min_support, min_count),
        options.lengths(None, max_len).most,
        whole_number(max_steps, "max_steps"),
    )
    if len(data.items) > run.max_steps:  # No threshold would help: each item is a candidate.
        raise LimitError(
            f"there are {len(data.items):,} items to try, and max_steps={run.max_steps:,}: "
            "keep fewer transactions or items"
        )
    algorithm = respelt(algorithm, [*NARRATORS, *SEQUENCE_NARRATORS])
    options.one_of(notation, NOTATIONS, "notation")
    orders = chosen_orders(order)
    if isinstance(data, SequenceDataset):
        if any(each != "sorted" for each in orders.values()):
            raise FiwaError("order is for itemsets: the items of a sequence keep their places")
        if semiring:
            raise FiwaError("a trace of sequences only counts: choose a semiring for itemsets")
        name = options.one_of(algorithm or "prefixspan", SEQUENCE_NARRATORS, "algorithm")
        realization = realize_sequences(data, name, min_gap=min_gap, max_gap=max_gap)
        written = Notation(notation, data.items, range(1, len(data) + 1))
        rows = (f"⟨{printable(events_text(events))}⟩" for events in realization.sequences)
        narrator = SEQUENCE_NARRATORS[name](
            realization, Weighing(len(data), run.min_count, written)
        )
        return Explanation(narrator, run, _table(rows, len(data), written), None)
    if min_gap is not None or max_gap is not None:
        raise FiwaError("min_gap and max_gap are for sequences, and this data is itemsets")
    chosen = algorithm or "wafi"
    if not callable(chosen):
        options.one_of(chosen, NARRATORS, "algorithm")
    lesson = Lesson(data, run, algorithm, orders, semiring)
    words, written = lesson.words(chosen), lesson.notation(notation)
    table = _table(map(written.word, words), len(data), written)
    return Explanation(lesson.narrator(chosen, words, written, semiring), run, table, lesson)


def _table(rows: Iterator[str], size: int, notation: Notation) -> list[str]:
    """The first transactions: one to a line, or as the paper's set D."""
    texts = (f"{notation.transaction(n)}: {shorten(row, MAX_ROW)}" for n, row in enumerate(rows))
    if notation.is_paper:
        return [f"D = {{{listed(texts, size)}}}"]
    return ["", *(f"  {line}" for line in listed(texts, size, "\n").split("\n")), ""]
