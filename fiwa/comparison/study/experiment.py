"""`fiwa.compare_semirings`: each question checked, answered and measured."""

from __future__ import annotations

import statistics
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from fiwa.any_kind import load
from fiwa.comparison.answers import MAX_LISTED
from fiwa.comparison.coefficients import MAX_CHECKED, mismatch
from fiwa.comparison.experiment import environment, title_of
from fiwa.comparison.semirings import name_of, require_laws
from fiwa.comparison.study.inquiry import Inquiry
from fiwa.comparison.study.report import Outcome, Study
from fiwa.comparison.subjects import describe
from fiwa.inputs import formulas_in, load_columns
from fiwa_runtime.errors import FiwaError, PropertyError, within_memory
from fiwa_runtime.numbers import whole_number
from mining.data.naming import noun_of
from mining.results.circuit.counting import length_table
from mining.results.circuit.filtering import trim
from mining.results.result import contents
from semiring.instances.constructions import ProductSemiring
from semiring.protocol import Semiring
from series.words import Word


@within_memory()
def compare_semirings(
    data: Any,
    questions: Mapping[str, Mapping[str, Any]],
    *,
    title: str | None = None,
    shown: int = 5,
    repeats: int = 5,
    max_operations: int = 1_000_000,
    threads: int = 1,
    seed: int = 0,
    **reading: Any,
) -> Study:
    """Ask the same data a question in each of several semirings, and compare the answers.

    Args:
        data: Transactions as `mine_weighted` takes them, with the options of `read`. Or, for other
            patterns than itemsets, a `SequenceDataset`, or a list of `Tree`s or of `Graph`s,
            with the options of that kind, such as `max_gap` and `embedded`.
        questions: For each name, the keywords of `mine_weighted`, `semiring` among them. Here
            `score` ranks the answer with or without `top_k`, and `show` may be a function that
            turns a coefficient into what the tables give for it.
        title: What the tables and the figure call the data; by default its file or its generator.
        shown: How many of each answer's best patterns the tables list.
        repeats: The number of timed runs of each question.
        max_operations: Counting a question's ⊕ and ⊗ is slow, and is given up after so many.
        threads: For compiled code.
        seed: For the samples of large answers.

    Raises:
        PropertyError: A semiring breaks a law, or a coefficient is not the one by definition.

    >>> from fiwa import COUNTING, TROPICAL, Dataset
    >>> study = compare_semirings(Dataset.from_words("ab bc bc"), {
    ...     "support": dict(semiring=COUNTING, frequent=lambda count: count >= 2),
    ...     "first": dict(semiring=TROPICAL, weights=[1, 2, 3], frequent=lambda day: day <= 1),
    ... })
    >>> list(study["first"]), study.overlap("support", "first")
    ([(('a',), 1), (('a', 'b'), 1), (('b',), 1)], 0.2)
    """
    if not (isinstance(questions, Mapping) and {type(name) for name in questions} == {str}):
        raise FiwaError('questions must give names to some, as {"support": dict(semiring=…)} does')
    if taken := questions.keys() & {noun_of(data) or "itemset", "answers"}:
        raise FiwaError(f"{min(taken)!r} names a column of the tables: call the question otherwise")
    positive = {"shown": shown, "repeats": repeats, "threads": threads}
    from_zero = {"max_operations": max_operations, "seed": seed}
    settings = {name: whole_number(value, name) for name, value in positive.items()}
    settings |= {name: whole_number(value, name, least=0) for name, value in from_zero.items()}
    title = title_of(data, title)
    keyed = [keywords for keywords in questions.values() if isinstance(keywords, Mapping)]
    formulas = [formula for keywords in keyed for formula in formulas_in(keywords).values()]
    columns = None
    if formulas and noun_of(data) in (None, "itemset"):
        columns = load_columns(compare_semirings, data, formulas, reading)
        data, reading = columns.dataset, {}
    kind, reader = load(compare_semirings, data, reading, noun_of(data))
    checked, outcomes = {}, {}
    for name, keywords in questions.items():
        with about(name):
            checked[name] = inquiry = Inquiry(kind, keywords, reader, columns)
            require_laws(inquiry.semiring, inquiry.weights, inquiry.factors)
    for name, inquiry in checked.items():
        with about(name):
            outcomes[name] = _outcome(inquiry, settings)
    described = describe(inquiry.kind) | {"title": title}
    return Study(outcomes, {"data": described, "settings": settings, **environment()})


@contextmanager
def about(name: str) -> Iterator[None]:
    """Make an error say which question it is about."""
    try:
        yield
    except FiwaError as error:
        error.args = (f"the question {name!r}: {error}",)
        raise


def _outcome(inquiry: Inquiry, settings: dict[str, int]) -> Outcome:
    answer, seconds = inquiry.mine(settings["threads"]), []  # this run compiles, if any does
    sample = answer.sample(MAX_CHECKED, seed=settings["seed"])
    for term, own in zip(sample, inquiry.terms(x for x, _ in sample), strict=True):
        if witness := mismatch(inquiry.semiring, *term, own):
            raise PropertyError(witness)
    for _ in range(settings["repeats"]):
        start = time.perf_counter()
        inquiry.mine(settings["threads"])
        seconds.append(time.perf_counter() - start)
    most = settings["max_operations"]
    tally = inquiry.operations(most) if answer.count() <= most else None  # a ⊗ for each, at least
    terms = dict(answer) if answer.count() <= MAX_LISTED else None
    circuit, _, lengths, origin, *_ = contents(answer)
    words = None if terms is None else {origin.spelling.word(x): k for x, k in terms.items()}
    by_length = length_table(circuit, lengths).row(circuit.root)
    measures = {
        "semiring": " × ".join(map(name_of, _factors(inquiry.semiring))),
        "itemsets": answer.count(),
        "letters": sum(n * int(size) for n, size in enumerate(by_length) if n >= lengths.least),
        "states": None if words is None else _states(words),
        "arcs": len(trim(circuit).letters),
        "plus": None if tally is None else tally["plus"],
        "times": None if tally is None else tally["times"],
        "code": answer.algorithm,
        "seconds": statistics.median(seconds),
        "fastest": min(seconds),
        "slowest": max(seconds),
        "checked": len(sample),
    }
    return Outcome(inquiry, answer, terms, measures)


def _factors(semiring: Semiring[Any]) -> Sequence[Semiring[Any]]:
    return semiring.places if type(semiring) is ProductSemiring else [semiring]


def _states(terms: dict[Word, Any]) -> int | None:
    """Those of the least deterministic automaton of some words, with their weights on its states.

    It is their trie with equal subtrees merged. None if the weights cannot be hashed.

    >>> _states({("a",): 1, ("b",): 1}), _states({("a",): 1, ("b",): 2})
    (2, 3)
    """
    prefixes = {word[:n]: set[Any]() for word in terms for n in range(len(word) + 1)}
    states: dict[Any, int] = {}
    with suppress(TypeError):
        for word in sorted(prefixes, key=len, reverse=True):
            state = states.setdefault((terms.get(word), frozenset(prefixes[word])), len(states))
            if word:
                prefixes[word[:-1]].add((word[-1], state))
        return len(states)
    return None
