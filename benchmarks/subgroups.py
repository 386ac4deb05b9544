"""The few patterns that matter: the best subgroups, significant ones, and diverse itemsets.

python -m benchmarks.subgroups [--write]

FIWA_PYSUBGROUP names a Python that has pysubgroup, which needs an environment of its own.
"""

from __future__ import annotations

import os
from functools import partial
from typing import Any

import pandas as pd

import fiwa
from benchmarks.harness import Job, Measurement, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder
from benchmarks.semirings import PEER_LIMIT, in_a_process

ROUNDS = 3
"""fiwa and pysubgroup take so many turns each, and the best time of each counts."""

PYSUBGROUP = """
import sys, time, pandas as pd, pysubgroup as ps
frame = pd.read_csv(sys.argv[1], dtype=object)
search = eval(sys.argv[2])
times = []
for _ in range(3):
    start = time.perf_counter()
    space = ps.create_selectors(frame, ignore=["type"])
    task = ps.SubgroupDiscoveryTask(
        frame, ps.BinaryTarget("type", "p"), space, result_set_size=100, depth=3, qf=ps.WRAccQF()
    )
    found = search.execute(task).to_descriptions()
    times.append(time.perf_counter() - start)
print([min(times), round(float(sum(score for score, _ in found)), 6)])
"""

SEARCHES = ["Apriori()", "DFS(ps.BitSetRepresentation)", "BestFirstSearch()", "GpGrowth()"]


def best(from_frame: bool) -> Job:
    """The 100 best groups of up to three conditions, by WRAcc."""
    frame = pd.read_csv(data_folder() / "baskets/mushrooms.csv", dtype=object)
    items = fiwa.read(frame, layout="categorical", ignore="type")
    given = (frame, "type") if from_frame else (items, (frame["type"] == "p").to_numpy())
    run = partial(fiwa.mine_subgroups, *given, top_k=100, max_len=3)
    run()
    return run, lambda found: round(float(found.to_pandas()["score"].sum()), 6)


def significant(count: int | None) -> Job:
    """With a count, the closed itemsets at it; and without, the search that settles on one."""
    frame = pd.read_csv(data_folder() / "baskets/mushrooms.csv")
    items, outcome = fiwa.read(frame, layout="categorical", ignore="type"), frame["type"].tolist()
    run: Any = partial(fiwa.mine_subgroups, items, outcome, alpha=0.05)
    run = run if count is None else partial(fiwa.mine, items, min_count=count, target="closed")
    run()
    return run, lambda found: found.min_count


def diverse(max_overlap: float) -> Job:
    """Mining, and then picking 20 of the 3.8 million itemsets."""
    data = fiwa.read(data_folder() / "fimi/mushroom.dat")

    def run() -> list[Any]:
        return fiwa.mine(data, min_count=407).top(20, max_overlap=max_overlap)

    run()
    return run, len


def quickest(times: list[Measurement]) -> Measurement:
    return min(times, key=lambda time: time.seconds or PEER_LIMIT)


def against_pysubgroup() -> list[list[object]]:
    """Our times, and the speed-up over pysubgroup's fastest exact search from a frame."""
    path, python = data_folder() / "baskets/mushrooms.csv", os.environ.get("FIWA_PYSUBGROUP")
    ours = {from_frame: [measure(best, from_frame)] for from_frame in (True, False)}
    speed_ups = dict.fromkeys(ours, "")
    if python:

        def peer(search: str) -> Measurement:
            return in_a_process(PYSUBGROUP, path, f"ps.{search}", python=python)

        exact = {x: time for x in SEARCHES if (time := peer(x)).answer == ours[True][0].answer}
        name = min(exact, key=lambda x: exact[x].seconds or PEER_LIMIT)
        theirs = [exact[name]]
        for _ in range(ROUNDS - 1):
            theirs.append(peer(name))
            for from_frame, times in ours.items():
                times.append(measure(best, from_frame))
        for from_frame, times in ours.items():
            ratio = checked_speed_up(quickest(times), quickest(theirs), PEER_LIMIT)
            speed_ups[from_frame] = f"{ratio} as fast as pysubgroup's `{name}` from a frame"
    sources = {True: "a frame", False: "a `Dataset`"}
    return [
        [f"The 100 best subgroups, from {sources[x]}", quickest(ours[x]), speed_ups[x]]
        for x in ours
    ]


def main() -> None:
    """Measure each job and publish the table."""
    rows, tested = against_pysubgroup(), measure(significant, None)
    closed = measure(significant, tested.answer)
    ratio = checked_speed_up(closed, tested, PEER_LIMIT)
    comparison = f"{ratio} the time of the closed itemsets at {tested.answer}, where it settles"
    rows.append(["All significant subgroups", tested, comparison])
    for overlap in 0.5, 0.1:
        time = measure(diverse, overlap)
        rows.append([f"{time.answer} itemsets at 407, with `max_overlap={overlap}`", time, ""])
    publish("subgroups", f"{table(['Job', 'Time', 'Comparison'], rows)}\n\n{machine('pandas')}")


if __name__ == "__main__":
    main()
