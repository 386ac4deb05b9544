"""The process that runs are made in: first a timed run, then one that is watched."""

from __future__ import annotations

import gc
import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
import tracemalloc
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any, NamedTuple

import numpy as np

from fiwa.comparison.answers import Answer
from fiwa.comparison.coefficients import wrong_coefficient
from fiwa.comparison.subjects import COMPILED, Subject
from fiwa.comparison.variants import Variant, takes
from fiwa_runtime import progress
from fiwa_runtime.errors import FiwaError, LimitError
from mining.data.dataset import Dataset
from mining.realization import Realization
from mining.results.circuit.structure import FREE
from mining.results.counted import Counted
from mining.results.result import contents
from semiring.metered import Tallied
from semiring.protocol import Semiring

REPEATS, REPEATED_SECONDS = 5, 0.5
"""The best of this many timed runs counts, or of as many as start within that time."""


class News(NamedTuple):
    """What a worker has learnt, and what it does next: "prepare", "time", "watch" or nothing."""

    fields: dict[str, Any]
    stage: str


def serve() -> None:
    """Read a subject and then jobs from standard input, and send back the news of each."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    progress.QUIET_SECONDS = math.inf
    parent = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a realization prints must not pass for news
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    listen(sys.stdin.buffer, inbox, lambda: os._exit(0))  # never outlive the parent
    packed, subject = inbox.get(), None
    for job in iter(inbox.get, None):
        try:
            subject = subject or pickle.loads(packed)
            for news in _measure(subject, *pickle.loads(job)):
                _send(news, parent)
        except (LimitError, MemoryError) as error:
            _send(News({"status": "limit", "note": str(error) or "out of memory"}, ""), parent)
        except Exception as error:
            _send(News({"status": "error", "note": _described(error)}, ""), parent)


def listen(pipe: IO[bytes], inbox: queue.SimpleQueue[Any], ended: Callable[[], None]) -> None:
    """In a thread, put a pipe's messages in a queue, and call `ended` when the other side goes."""

    def relay() -> None:
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(pipe))
        ended()

    threading.Thread(target=relay, daemon=True).start()


def _send(news: News, parent: IO[bytes]) -> None:
    sys.stdout.flush()
    pickle.dump(news, parent)
    parent.flush()


def _described(error: Exception) -> str:
    if isinstance(error, FiwaError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} (line {frame.lineno}, in {frame.name})"


def _measure(subject: Subject, variant: Variant, min_count: int) -> Iterator[News]:
    job = _Job(subject, variant, min_count)
    if variant.algorithm in COMPILED:  # load or compile the kernels, on an easier question
        easier = replace(subject, question=replace(subject.question, target="all", max_len=2))
        easier.mine(str(variant.algorithm), min_count)
    gc.collect()
    yield News({}, "time")
    seconds, results = job.timed()
    yield News({"seconds": seconds}, "prepare")
    found = {"patterns": results.count(), "answer": Answer.of(results)}
    if witness := job.wrong_coefficient():
        found |= {"status": "disagrees", "note": witness}
    yield News(found, "watch")
    del results
    times = [seconds]
    while len(times) < REPEATS and sum(times) < REPEATED_SECONDS:
        gc.collect()
        times.append(job.timed()[0])
    yield News({"seconds": min(times)}, "watch")
    yield News(job.watched(), "")


class _Job:
    """A variant at a threshold."""

    def __init__(self, subject: Subject, variant: Variant, min_count: int) -> None:
        self._subject, self._variant, self._min_count = subject, variant, min_count
        self._own: object = None
        """The semiring that the realization of the timed run computed in."""

    def timed(self) -> tuple[float, Counted[Any]]:
        """The seconds from the data to the results, with nothing watching."""
        start = time.perf_counter()
        results = self._mine(None)
        return time.perf_counter() - start, results

    def wrong_coefficient(self) -> str:
        """For itemsets in a chosen semiring, a witness that a coefficient is wrong, if one is."""
        data, setting = self._subject.data, self._variant.setting
        if setting is None or not isinstance(data, Dataset):
            return ""
        realization, max_len = self._build(data, None), self._subject.question.lengths.most
        return wrong_coefficient(realization, data, setting, self._min_count, max_len)

    def watched(self) -> dict[str, Any]:
        """The peak of what Python and NumPy allocate, and the tallies of the work."""
        tally: Counter[str] = Counter()
        gc.collect()
        tracemalloc.start()
        try:
            results = self._mine(tally)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        if self._variant.algorithm in COMPILED and self._subject.question.target == "all":
            children = contents(results).circuit.children
            tally["states"] = 1 + len(np.unique(children[children != FREE]))
        return {"peak_mb": peak / 2**20, **tally}

    def _mine(self, tally: Counter[str] | None) -> Counted[Any]:
        if self._variant.algorithm in COMPILED:
            return self._subject.mine(str(self._variant.algorithm), self._min_count)
        return self._subject.mine(lambda data: self._build(data, tally), self._min_count)

    def _build(self, data: Any, tally: Counter[str] | None) -> Realization[Any, Any]:
        construct, arguments = self._variant.maker(self._subject, self._min_count)
        setting = self._variant.setting
        options = {"semiring": setting.semiring, "weights": setting.weights} if setting else {}
        semiring, tallied = options.get("semiring", self._own), None
        if tally is not None and isinstance(semiring, Semiring):
            tallied = Tallied(semiring, tally)
            if takes(construct, "semiring"):
                options["semiring"] = tallied
        realization = construct(*arguments(data), **options)
        if not isinstance(realization, Realization):
            raise FiwaError(f"it made a {type(realization).__name__}, not a Realization")
        if setting:
            vars(realization)["support"] = setting.support
        if tally is None:
            self._own = getattr(realization, "semiring", None)
        else:
            _watch(realization, tallied, tally)
        return realization


def _watch(
    realization: Realization[Any, Any], tallied: Semiring[Any] | None, tally: Counter[str]
) -> None:
    """Make a realization tally the states that it extends, their extensions, and its ⊕ and ⊗."""
    extensions = realization.extensions

    def counted(node: Any) -> Iterator[Any]:
        tally["states"] += 1
        for extension in extensions(node):
            tally["extensions"] += 1
            yield extension

    vars(realization)["extensions"] = counted
    tally.update(states=0, extensions=0)
    if tallied is not None:
        vars(realization)["semiring"] = tallied
        if getattr(realization, "semiring", None) is tallied:  # a property would hide it
            tally.update(plus=0, times=0)
