"""`transform` on the mined data, against the mining and against a loop over `Dataset.holders`.

python -m benchmarks.holders [--write]
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import fiwa
from benchmarks.harness import Job, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder

LIMIT = 60

CASES: dict[str, tuple[Callable[..., Any], str, Callable[..., Any]]] = {
    "MUTAG at 38": (fiwa.read_graphs, "graphs/MUTAG", partial(fiwa.mine_graphs, min_count=38)),
    "SIGN at 146": (
        partial(fiwa.read_sequences, events=False),
        "sequences/SIGN.txt",
        partial(fiwa.mine_sequences, min_count=146),
    ),
    "closed mushroom at 407": (
        fiwa.read,
        "fimi/mushroom.dat",
        partial(fiwa.mine, min_count=407, target="closed"),
    ),
}
"""For each case: its reader, its file and its miner."""


def job(case: str, work: str) -> Job:
    """Each work's answer is the number of pairs of a pattern and a transaction that holds it."""
    read, name, mine = CASES[case]
    data = read(data_folder() / name)
    found = mine(data)
    if work == "mine":
        return partial(mine, data), lambda result: sum(count for _, count in result)
    if work == "loop":
        return lambda: [len(data.holders(itemset)) for itemset, _ in found], sum
    found.transform(data)
    return partial(found.transform, data), lambda matrix: matrix.nnz


def row(case: str, other: str) -> list[object]:
    """`transform` beside the mining, or beside the loop."""
    ours, theirs = (measure(job, case, work, limit=LIMIT) for work in ("transform", other))
    speed_up = checked_speed_up(ours, theirs, LIMIT)
    if other == "loop":
        return [case, ours, f"{speed_up} as fast as a loop over `holders`"]
    return [case, ours, f"{1 / speed_up.ratio:.1f}× the time of the mining"]


def main() -> None:
    """Measure each case and publish the table."""
    rows = [row(case, other) for case, other in zip(CASES, ("mine", "mine", "loop"), strict=True)]
    publish("holders", f"{table(['Data', '`transform`', 'Comparison'], rows)}\n\n{machine()}")


if __name__ == "__main__":
    main()
