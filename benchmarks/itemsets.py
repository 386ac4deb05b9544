"""The compiled engine beside pyfim, rusket, mlxtend and efficient-apriori.

    python -m benchmarks.itemsets [--write]

Every figure comes from a process of its own. Answers that disagree stop the run.
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import miners
from benchmarks.harness import (
    DOCS,
    Measurement,
    duration,
    geometric_mean,
    machine,
    measure,
    publish,
    table,
)
from benchmarks.workloads import Workload, workloads

SLOW_PEER_SECONDS = 15


class Work(NamedTuple):
    """One line of the summary: a kind of output, the peer to beat, and by how much."""

    title: str
    output: str
    target: str
    peer: str
    goal: float | None


WORKS = [
    Work("count all", "count", "all", "pyfim", 2.5),
    Work("spectrum of all", "spectrum", "all", "pyfim", 2.5),
    Work("all as tuples", "tuples", "all", "pyfim", 1.2),
    Work("all as arrays", "arrays", "all", "rusket", 3),
    Work("closed as tuples", "tuples", "closed", "pyfim", 3),
    Work("maximal as tuples", "tuples", "maximal", "pyfim", 3),
]


class Race(NamedTuple):
    """fiwa on two threads and on one, and its peer, at one work on one workload."""

    work: Work
    case: Workload
    two: Measurement
    one: Measurement
    peer: Measurement

    def ratio(self, ours: Measurement) -> float | None:
        """How many times as fast as the peer; None if the peer gave no answer."""
        return self.peer.seconds / ours.seconds if self.peer.seconds and ours.seconds else None


def agree(case: Workload, target: str, *runs: Measurement) -> None:
    """Stop unless all the answers given are the same, and the published one."""
    answers = [run.answer for run in runs if run.answer is not None]
    numbers = {number for number, _ in answers} | {case.expected.get(target)}
    totals = {total for _, total in answers}
    if len(numbers - {None}) != 1 or len(totals - {None}) > 1:
        raise SystemExit(f"the answers for {case}, {target}, disagree: {answers}")


def race(work: Work, case: Workload) -> Race:
    """Measure one row. pyfim enters with its faster algorithm."""
    two, one = (
        measure(miners.with_fiwa, case, work.output, {"target": work.target, "threads": threads})
        for threads in (2, 1)
    )
    if two.seconds is None or one.seconds is None:
        raise SystemExit(f"fiwa gave no answer for {case}: {two}, {one}")
    if work.peer == "pyfim":
        peers = [
            measure(miners.with_pyfim, case, work.output, work.target, algorithm)
            for algorithm in ("fpgrowth", "eclat")
        ]
    else:
        peers = [measure(miners.with_frame, case, work.peer, limit=60)]
    agree(case, work.target, two, one, *peers)
    result = Race(work, case, two, one, min(peers, key=lambda run: run.seconds or float("inf")))
    print(work.title, case, two, one, result.peer, sep=" | ", file=sys.stderr)
    return result


def times(ratio: float | None) -> str:
    """A ratio for a table."""
    return "" if ratio is None else f"{ratio:.3g}×"


def summary(races: Sequence[Race]) -> str:
    """Each work's geometric mean against its goal."""
    rows = []
    for work in WORKS:
        own = [race for race in races if race.work == work]
        two = [ratio for race in own if (ratio := race.ratio(race.two))]
        one = [ratio for race in own if (ratio := race.ratio(race.one))]
        means = (times(geometric_mean(ratios)) if ratios else "" for ratios in (two, one))
        measured, worst = f"{len(two)} of {len(own)}", times(min(two, default=None))
        rows.append([work.title, work.peer, measured, times(work.goal), *means, worst])
    return table(["Work", "Peer", "Rows", "Target", "Two threads", "One thread", "Worst row"], rows)


def details(races: Sequence[Race]) -> str:
    """Every race."""
    rows = [[r.work.title, r.case, r.two, r.one, r.peer, times(r.ratio(r.two))] for r in races]
    return table(["Work", "Data", "Two threads", "One thread", "Peer", "Ratio"], rows)


def slow_peers(races: Sequence[Race]) -> str:
    """mlxtend and efficient-apriori, against fiwa from the same input."""
    rows = []
    for race in races:
        if (race.work.target, race.work.output) == ("all", "arrays"):
            name, job = "mlxtend", (miners.with_frame, race.case, "mlxtend")
        elif (race.work.target, race.work.output) == ("all", "tuples"):
            name, job = "efficient-apriori", (miners.with_efficient_apriori, race.case)
        else:
            continue
        peer = measure(*job, limit=SLOW_PEER_SECONDS, repeats=1)
        agree(race.case, "all", race.two, peer)
        rows.append(
            [name, race.case, race.two, peer, times(race._replace(peer=peer).ratio(race.two))]
        )
    return table(["Peer", "Data", "fiwa", "Peer's time", "Ratio"], rows)


def resources(races: Sequence[Race]) -> str:
    """Peak memory, growth with the data, and start-up."""
    counts = [race for race in races if race.work.output == "count"]
    rows = [
        [
            f"peak memory of the whole process, counting {race.case}",
            "",
            f"{race.two.peak_mb:.0f} MB",
        ]
        for race in counts
        if not race.case.listed
    ]
    for race in counts:
        if race.case.listed:
            larger = measure(miners.with_fiwa, race.case, "count", {"threads": 2}, 10)
            agree(race.case, "all", race.two, larger)
            growth = race._replace(peer=larger).ratio(race.two)
            rows.append([f"time with every row ten times, {race.case}", "12×", times(growth)])
    rows.append(
        ["`fiwa mine` on the paper's example, whole process", "0.3 s", duration(start_up())]
    )
    return table(["Measure", "At most", "Measured"], [[a, b or "500 MB", c] for a, b, c in rows])


def start_up() -> float:
    """The median time of the command on the paper's example, with bytecode cached as on install."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    example = DOCS.parent / "examples" / "paper.dat"
    command = [Path(sys.executable).with_name("fiwa"), "mine", example, "--min-count", "3"]
    seconds = []
    for _ in range(9):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=environment)
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[4]


def plot(races: Sequence[Race], path: Path) -> None:
    """A panel for each work that has a goal: how many times as fast as the peer, row by row."""
    from matplotlib.figure import Figure

    works = [work for work in WORKS if work.goal]
    groups = [[r for r in races if r.work == work and r.peer.seconds] for work in works]
    figure = Figure(figsize=(7.5, 10), layout="constrained")
    heights = [len(group) + 1 for group in groups]
    panels = figure.subplots(len(works), sharex=True, height_ratios=heights)
    for work, group, axes in zip(works, groups, panels, strict=True):
        names = [str(race.case) for race in group]
        axes.plot([r.ratio(r.two) for r in group], names, "o", color="C0", label="two threads")
        axes.plot(
            [r.ratio(r.one) for r in group], names, "o", color="C0", mfc="none", label="one thread"
        )
        axes.axvline(1, color="black", linewidth=1)
        axes.axvline(work.goal, color="C1", linestyle=":", label="target for the mean")
        axes.set(xscale="log", ylim=(len(group) - 0.4, -0.6))
        axes.set_title(f"{work.title}, against {work.peer}", loc="left", fontsize=10)
        axes.grid(axis="y", color="0.9")
    ticks = [tick for tick in (0.5, 1, 2, 3, 5, 10, 20, 50, 100) if tick <= axes.get_xlim()[1]]
    axes.set_xticks(ticks, [f"{tick:g}×" for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set_xlabel("times as fast as the peer")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=3)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main() -> None:
    """Run every race, and print or write the section."""
    cases = workloads()
    races = [
        race(work, case)
        for work in WORKS
        for case in cases
        if case.listed or work.output in ("count", "spectrum")
    ]
    if "--write" in sys.argv:
        plot(races, DOCS / "images" / "itemsets.png")
    parts = [
        summary(races),
        "![How many times as fast as its peer fiwa is, row by row](images/itemsets.png)",
        resources(races),
        details(races),
        slow_peers(races),
        machine("numba", "pyfim", "rusket", "mlxtend", "efficient-apriori"),
    ]
    publish("itemsets", "\n\n".join(parts))


if __name__ == "__main__":
    main()
