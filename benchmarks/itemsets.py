"""The compiled engine beside pyfim, rusket and efficient-apriori.

    python -m benchmarks.itemsets [--write]
    python -m benchmarks.itemsets spectrum closed maximal

The second form prints only the rows of the summary whose titles have those words.

Every figure comes from a process of its own. Answers that disagree stop the run. Each race's times
go to standard error as it ends: fiwa on two threads and on one, then the peer.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import miners
from benchmarks.harness import (
    DOCS,
    Measurement,
    geometric_mean,
    machine,
    measure,
    publish,
    table,
)
from benchmarks.workloads import Workload, workloads

SLOW_PEER_SECONDS = 15


class Work(NamedTuple):
    """One line of the summary: a kind of output, and the peer that is quickest at it."""

    title: str
    output: str
    target: str
    peer: str


WORKS = [
    Work("count all", "count", "all", "pyfim"),
    Work("spectrum of all", "spectrum", "all", "pyfim"),
    Work("all as tuples", "tuples", "all", "pyfim"),
    Work("all as arrays", "arrays", "all", "rusket"),
    Work("closed as tuples", "tuples", "closed", "pyfim"),
    Work("maximal as tuples", "tuples", "maximal", "pyfim"),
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
        peers = [measure(miners.with_rusket, case, limit=60)]
    agree(case, work.target, two, one, *peers)
    result = Race(work, case, two, one, min(peers, key=lambda run: run.seconds or float("inf")))
    print(work.title, case, two, one, result.peer, sep=" | ", file=sys.stderr)
    return result


def times(ratio: float | None) -> str:
    """A ratio for a table."""
    return "" if ratio is None else f"{ratio:.3g}×"


def summary(races: Sequence[Race]) -> str:
    """Each work's geometric mean, and its worst file."""
    rows = []
    for work in dict.fromkeys(race.work for race in races):
        own = [race for race in races if race.work == work]
        two = [ratio for race in own if (ratio := race.ratio(race.two))]
        one = [ratio for race in own if (ratio := race.ratio(race.one))]
        means = (times(geometric_mean(ratios)) if ratios else "" for ratios in (two, one))
        peer = work.peer if len(two) == len(own) else f"{work.peer}, on {len(two)} of {len(own)}"
        rows.append([work.title, peer, *means, times(min(two, default=None))])
    return table(["Work", "Peer", "Two threads", "One thread", "Worst file"], rows)


def slow_peer(races: Sequence[Race]) -> str:
    """efficient-apriori, on the files whose itemsets are listed."""
    runs = []
    for race in races:
        if (race.work.target, race.work.output) == ("all", "tuples"):
            job = miners.with_efficient_apriori, race.case
            runs.append(measure(*job, limit=SLOW_PEER_SECONDS, repeats=1))
            agree(race.case, "all", race.two, runs[-1])
    best = min(runs, key=lambda run: run.seconds or float("inf"))
    return f"efficient-apriori takes {best} on its best file."


def resources(races: Sequence[Race]) -> str:
    """Peak memory, and growth with the data."""
    counts = [race for race in races if race.work.output == "count"]
    growth = []
    for race in counts:
        if race.case.listed:
            larger = measure(miners.with_fiwa, race.case, "count", {"threads": 2}, 10)
            agree(race.case, "all", race.two, larger)
            growth.append(race._replace(peer=larger).ratio(race.two) or float("inf"))
    peak = max(race.two.peak_mb for race in counts if not race.case.listed)
    return (
        f"Counting the largest answers takes at most {peak:.0f} MB. With every row repeated ten "
        f"times, counting takes {times(min(growth))} to {times(max(growth))} as long."
    )


def plot(races: Sequence[Race], path: Path) -> None:
    """A panel for each work: fiwa's time, and how many times as fast as the peer it is."""
    from matplotlib.figure import Figure

    groups = [[r for r in races if r.work == work and r.peer.seconds] for work in WORKS]
    figure = Figure(figsize=(7.5, 10), layout="constrained")
    heights = [len(group) + 1 for group in groups]
    panels = figure.subplots(len(WORKS), sharex=True, height_ratios=heights)
    for work, group, axes in zip(WORKS, groups, panels, strict=True):
        names = [f"{race.case}: {race.two}" for race in group]
        axes.plot([r.ratio(r.two) for r in group], names, "o", color="C0", label="two threads")
        axes.plot(
            [r.ratio(r.one) for r in group], names, "o", color="C0", mfc="none", label="one thread"
        )
        axes.axvline(1, color="black", linewidth=1)
        axes.set(xscale="log", ylim=(len(group) - 0.4, -0.6))
        axes.set_title(f"{work.title}, against {work.peer}", loc="left", fontsize=10)
        axes.grid(axis="y", color="0.9")
    ticks = [tick for tick in (0.5, 1, 2, 3, 5, 10, 20, 50, 100) if tick <= axes.get_xlim()[1]]
    axes.set_xticks(ticks, [f"{tick:g}×" for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set_xlabel("times as fast as the peer")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=2)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main() -> None:
    """Run every race, and print or write the section."""
    cases, words = workloads(), set(sys.argv[1:])
    picked = [work for work in WORKS if words & set(work.title.split())]
    if words != {"--write"} and not words <= {x for work in WORKS for x in work.title.split()}:
        raise SystemExit(__doc__)
    races = [
        race(work, case)
        for work in picked or WORKS
        for case in cases
        if case.listed or work.output in ("count", "spectrum")
    ]
    if picked:
        print(summary(races))
        return
    if "--write" in sys.argv:
        plot(races, DOCS / "images" / "itemsets.png")
    parts = [
        summary(races),
        "![fiwa's time on two threads, and its speed-up, for each file](images/itemsets.png)",
        f"{resources(races)} {slow_peer(races)}",
        machine("numba", "pyfim", "rusket", "efficient-apriori"),
    ]
    publish("itemsets", "\n\n".join(parts))


if __name__ == "__main__":
    main()
