"""The paper's claims for its own algorithm, measured: O(|Q|) space, and competitive speed.

python -m benchmarks.wafi [--write]
"""

from __future__ import annotations

from typing import Any
from unittest import mock

import fiwa
from benchmarks import miners
from benchmarks.harness import Job, machine, measure, publish, table
from benchmarks.itemsets import agree, times
from benchmarks.workloads import Workload, workloads
from mining.engines.sets import driver

SECONDS = 20


def in_place(case: Workload) -> Job:
    """Count with the compiled wafi, noting |Q| and the most states that its sets ever held."""
    rows = case.lists()
    fiwa.mine(rows[:50], min_count=40, algorithm="wafi-compiled")
    fiwa.mine(rows, min_support=0.99).count()  # loads the encoder

    def call() -> tuple[int, Any]:
        with mock.patch.object(driver, "_run", wraps=driver._run) as run:
            found = fiwa.mine(rows, min_count=case.min_count, algorithm="wafi-compiled", threads=1)
        return found.count(), run.call_args.args

    def summarise(result: Any) -> tuple[int, int, int]:
        count, (job, [worker], *_) = result
        return count, len(job.rows.keys), int(worker.cursor.wanted)

    return call, summarise


def main() -> None:
    """One row for each workload that it finishes, all on one thread."""
    rows, cases = [], workloads()
    for case in cases:
        ours = measure(in_place, case, limit=SECONDS, repeats=3)
        if not ours.seconds:
            continue
        engine = measure(miners.with_fiwa, case, "count", {"threads": 1}, repeats=3)
        peer = measure(miners.with_pyfim, case, "count", "all", "fpgrowth", repeats=3)
        count, states, held = ours.answer
        agree(case, "all", ours._replace(answer=(count, None)), engine, peer)
        slower = [times(run.seconds and ours.seconds / run.seconds) for run in (peer, engine)]
        rows.append([case, f"{states:,}", f"{held:,}", ours, *slower])
    text = table(["Data", "States", "Most held", "Time", "÷ pyfim", "÷ `auto`"], rows)
    stopped = f"The other {len(cases) - len(rows)} runs did not finish in {SECONDS} s."
    publish("wafi", f"{text}\n\n{stopped} {machine('numba', 'pyfim')}")


if __name__ == "__main__":
    main()
