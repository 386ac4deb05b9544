"""Each miner as a job for the harness. An answer is (itemsets, sum of their counts or None)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import fiwa
from benchmarks.harness import Job
from benchmarks.workloads import Workload

Answer = tuple[int, int | None]


def _of_pairs(pairs: Any) -> Answer:
    return len(pairs), sum(count for _, count in pairs)


def _of_spectrum(spectrum: dict[tuple[int, int], float]) -> Answer:
    return int(sum(spectrum.values())), sum(c * int(n) for (_, c), n in spectrum.items())


def _of_frame(size: int, frame: Any) -> Answer:
    return len(frame), int((frame["support"] * size).round().sum())


OUTPUTS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Answer]]] = {
    "count": (fiwa.Patterns.count, lambda count: (count, None)),
    "spectrum": (fiwa.Patterns.spectrum, _of_spectrum),
    "tuples": (list, _of_pairs),
    "arrays": (fiwa.Patterns.to_arrays, lambda a: (len(a.counts), int(a.counts.sum()))),
}


def with_fiwa(case: Workload, output: str, options: dict[str, Any], copies: int = 1) -> Job:
    """From lists, or for arrays from the frame, to the output. A first run loads the kernels."""
    finish, summarise = OUTPUTS[output]
    if output == "arrays":
        data = case.frame()
    else:
        data = [row for _ in range(copies) for row in case.lists()]

    def call() -> Any:
        return finish(fiwa.mine(data, min_count=copies * case.min_count, **options))

    call()
    return call, summarise


def with_pyfim(case: Workload, output: str, target: str, algorithm: str) -> Job:
    """pyfim's `fpgrowth` or `eclat`, from the same lists."""
    import fim

    letter = {"all": "s", "closed": "c", "maximal": "m"}[target]
    report, summarise = ("a", _of_pairs) if output == "tuples" else ("#", _of_spectrum)
    mine = getattr(fim, algorithm)
    return partial(mine, case.lists(), letter, -case.min_count, report=report), summarise


def with_rusket(case: Workload) -> Job:
    """rusket's `fpgrowth`, from the same frame."""
    from rusket import fpgrowth

    frame = case.frame()
    share = (case.min_count - 0.5) / len(frame)
    return partial(fpgrowth, frame, min_support=share), partial(_of_frame, len(frame))


def with_efficient_apriori(case: Workload) -> Job:
    """efficient-apriori, from the same lists, with its cap on length lifted."""
    from efficient_apriori import itemsets_from_transactions

    rows = case.lists()
    share, longest = (case.min_count - 0.5) / len(rows), max(map(len, rows))

    def summarise(result: Any) -> Answer:
        return _of_pairs([pair for level in result[0].values() for pair in level.items()])

    return partial(itemsets_from_transactions, rows, share, longest), summarise
