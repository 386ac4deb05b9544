"""Subtrees, compiled and in plain Python. `--against FOLDER` also times another checkout of fiwa.

Each run starts from a list of trees and ends with their number of frequent subtrees.
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import fiwa
from benchmarks.harness import Job, Measurement, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder

ROWS = [(False, 77), (True, 39), (True, 20), (True, 12)]
LIMIT = 60

ELSEWHERE = """
import fiwa, sys, time
trees, min_count, embedded = fiwa.read_trees(sys.argv[1]), int(sys.argv[2]), sys.argv[3] == "True"
start = time.perf_counter()
found = fiwa.mine_trees(trees, min_count=min_count, embedded=embedded).count()
print(time.perf_counter() - start, found)
"""


def ours(path: Path, min_count: int, embedded: bool, algorithm: str) -> Job:
    """fiwa, with its kernels loaded."""
    trees = fiwa.read_trees(path)
    options = {"embedded": embedded, "algorithm": algorithm}
    fiwa.mine_trees(trees, min_support=0.05, **options).count()
    return lambda: fiwa.mine_trees(trees, min_count=min_count, **options).count(), int


def elsewhere(folder: str, path: Path, *arguments: object) -> Measurement:
    """One run of the fiwa in another folder."""
    command = [sys.executable, "-c", ELSEWHERE, str(path.resolve()), *map(str, arguments)]
    try:
        seconds, found = subprocess.check_output(command, cwd=folder, timeout=LIMIT).split()
    except subprocess.TimeoutExpired:
        return Measurement(None, failure=f"> {LIMIT} s")
    return Measurement(float(seconds), int(found))


def main() -> None:
    """Measure, and publish the section."""
    path, rows = data_folder() / "trees" / "cslogs_us304.asc", []
    for embedded, min_count in ROWS:
        job = path, min_count, embedded
        compiled, plain = (measure(ours, *job, how, limit=LIMIT) for how in ("compiled", "plain"))
        label = f"{'embedded' if embedded else 'induced'}, at {min_count}"
        ratio = checked_speed_up(compiled, plain, LIMIT)
        rows.append([label, f"{compiled.answer:,}", compiled, f"{compiled.peak_mb:.0f} MB", ratio])
        if "--against" in sys.argv:
            other = elsewhere(sys.argv[sys.argv.index("--against") + 1], *job)
            print(f"{label}: {checked_speed_up(compiled, other, LIMIT)} the other checkout")
    header = ["cslogs_us304", "Subtrees", "Time", "Peak", "Plain Python"]
    publish("trees", f"{table(header, rows)}\n\n{machine()}")


if __name__ == "__main__":
    main()
