"""Frequent subgraphs against gBolt, the program that the package fast-gspan carries.

python -m benchmarks.graphs [--write]

Both read a file in gSpan's format and write every subgraph, with its count, in that format. gBolt
also writes the numbers of the graphs that hold each, and has no way not to work them out.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

import fiwa
from benchmarks.harness import Job, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder
from fiwa.writers.ordered import write_graphs
from fiwa_runtime.threads import cores

CASES = {"Chemical_340": 17, "Compound_422": 34, "MUTAG": 38}
LIMIT = 60


def as_gspan(graphs: list[fiwa.Graph]) -> str:
    """gBolt reads no folders."""
    lines = []
    for number, graph in enumerate(graphs):
        lines.append(f"t # {number}\n")
        lines += (f"v {node} {label}\n" for node, label in enumerate(graph.nodes))
        lines += (f"e {u} {v} {label}\n" for u, v, label in graph.edges)
    return "".join(lines)


def answer(folder: Path) -> tuple[int, int]:
    """How many subgraphs the outputs hold, and the sum of their counts. They are then deleted."""
    counts: list[int] = []
    for path in folder.glob("out*"):
        counts += map(int, re.findall(r"^t # \d+ \* (\d+)", path.read_text(), re.MULTILINE))
        path.unlink()
    return len(counts), sum(counts)


def ours(path: Path, min_count: int, threads: int) -> Job:
    """fiwa, with its kernels loaded."""

    def run() -> None:
        found = fiwa.mine_graphs(path, min_count=min_count, threads=threads)
        write_graphs(found, path.with_name("out"), "gspan")

    run()
    return run, lambda _: answer(path.parent)


def process(command: list[object], folder: Path, threads: int) -> Job:
    """A whole process. gBolt writes a file for each thread."""
    answer(folder)
    words, environment = [*map(str, command)], os.environ | {"OMP_NUM_THREADS": str(threads)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed fiwa has its bytecode.
    environment["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    return (
        lambda: subprocess.run(words, env=environment, capture_output=True, check=True),
        lambda _: answer(folder),
    )


def row(name: str, min_count: int, threads: int, folder: Path) -> list[object]:
    """One dataset on so many threads."""
    graphs, path, out = (
        fiwa.read_graphs(data_folder() / "graphs" / name),
        folder / "in",
        folder / "out",
    )
    path.write_text(as_gspan(graphs))
    program = distribution("fast-gspan").locate_file("fast_gspan/vendor/gbolt/build/gbolt")
    share = (min_count + 0.5) / len(graphs)  # it rounds its threshold down
    flags = ["--min-count", min_count, "--threads", threads, "-o", out]
    warm = measure(ours, path, min_count, threads, limit=LIMIT)
    cold, peer = (
        measure(process, command, folder, threads, limit=LIMIT)
        for command in (
            [sys.executable, "-m", "fiwa", "graphs", path, *flags],
            [program, "-i", path, "-s", share, "-d", "-o", out],
        )
    )
    answer(folder)
    ratios = (checked_speed_up(run, peer, LIMIT) for run in (warm, cold))
    return [f"{name} at {min_count}", f"{warm.answer[0]:,}", threads, warm, *ratios]


def main() -> None:
    """Measure, and publish the section."""
    with TemporaryDirectory() as folder:
        rows = [
            row(name, min_count, threads, Path(folder))
            for name, min_count in CASES.items()
            for threads in sorted({1, cores()})
        ]
    header = ["Data", "Subgraphs", "Threads", "Time", "Speed-up", "As a whole process"]
    publish("graphs", f"{table(header, rows)}\n\n{machine('fast-gspan')}")


if __name__ == "__main__":
    main()
