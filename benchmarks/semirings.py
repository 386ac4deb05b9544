"""Other semirings against counting, and expected support."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import fiwa
from benchmarks.harness import Job, Measurement, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder

FREQUENT = [("chess", 1598), ("mushroom", 407), ("retail", 9), ("retail", 44), ("T10I4D100K", 10)]
SHORT = [("chess", 4), ("mushroom", 4), ("retail", 2), ("T10I4D100K", 2)]
UNCERTAIN = [("mushroom", 900), ("chess", 1500)]
PEER_LIMIT = 200

Triple = tuple[float, float, float]


class Moments(fiwa.Semiring[Triple]):
    """A user's own semiring: a mass, and its first two moments."""

    zero, one = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0)
    commutative, exact = True, False

    def plus(self, x: Triple, y: Triple) -> Triple:
        return x[0] + y[0], x[1] + y[1], x[2] + y[2]

    def times(self, x: Triple, y: Triple) -> Triple:
        return x[0] * y[0], x[0] * y[1] + x[1] * y[0], x[0] * y[2] + 2 * x[1] * y[1] + x[2] * y[0]


def to_arrays(path: Path, semiring: str, min_count: int, max_len: int | None = None) -> Job:
    """The itemsets of a count, in some semiring. Real weights are too near 1 to change them."""
    data = fiwa.read(path)
    x = np.random.default_rng(0).random(len(data))
    cases: dict[str, tuple[Any, Any, Any]] = {
        "real": (fiwa.REAL, 1 + x * 1e-6, lambda c: c >= min_count),
        "own": (Moments(), np.column_stack([x**0, x, x**2]), lambda c: c[0] >= min_count),
        "tropical": (fiwa.TROPICAL, x, lambda cost: cost < 1),
    }

    def run() -> Any:
        if semiring == "counting":
            return fiwa.mine(data, min_count=min_count, max_len=max_len).to_arrays()
        ring, weights, test = cases[semiring]
        found = fiwa.mine_weighted(data, ring, weights=weights, frequent=test, max_len=max_len)
        return found.to_arrays()

    run()
    return run, lambda arrays: (len(arrays.counts), len(arrays.codes))


def against_counting(folder: Path) -> str:
    """Each semiring's time as a multiple of counting's. A test on costs passes every itemset."""
    cases = [(name, ("real", "own"), least, None) for name, least in FREQUENT]
    ratios: dict[str, list[float]] = {}
    for name, semirings, *how in [*cases, *((name, ["tropical"], 1, n) for name, n in SHORT)]:
        path = folder / "fimi" / f"{name}.dat"
        counting = measure(to_arrays, path, "counting", *how)
        for semiring in semirings:
            ours = measure(to_arrays, path, semiring, *how)
            ratios.setdefault(semiring, []).append(checked_speed_up(counting, ours, 30).ratio)
            print(name, *how, semiring, ours, counting, sep=" | ", file=sys.stderr)
    rows = [[name, f"{min(own):.1f}× to {max(own):.1f}×"] for name, own in ratios.items()]
    return table(["Semiring", "Time ÷ counting's"], rows)


def in_a_process(
    script: str, *arguments: object, python: str = sys.executable, **env: str
) -> Measurement:
    """Run a script that prints [seconds, answer] as JSON, in a folder with nothing to import."""
    command = [python, "-c", script, *map(str, arguments)]
    with tempfile.TemporaryDirectory() as empty:
        try:
            output = subprocess.check_output(
                command, cwd=empty, env=os.environ | env, timeout=PEER_LIMIT
            )
        except subprocess.TimeoutExpired:
            return Measurement(None, failure=f"> {PEER_LIMIT} s")
    return Measurement(*json.loads(output.splitlines()[-1]))


FIRST_CALL = """
import os, sys, time, fiwa
data, salt = fiwa.read(sys.argv[1]), 1.0 + int.from_bytes(os.urandom(4))
fiwa.mine(data, min_count=2000)
class Own(fiwa.Semiring):  # The salt is part of its code, so that no cache has it.
    zero, one, commutative, exact = (0.0, 0.0, -salt), (1.0, 1.0, salt), True, False
    def plus(self, x, y): return x[0] + y[0], x[1] + y[1], max(x[2], y[2])
    def times(self, x, y): return x[0] * y[0], x[1] * y[1], min(x[2], y[2])
times = []
for _ in range(2):
    start = time.perf_counter()
    fiwa.mine_weighted(data, Own(), frequent=lambda c: c[0] >= 2000, algorithm="compiled")
    times.append(time.perf_counter() - start)
print([times[0] - times[1], 0])
"""

EXPECTED_SUPPORT = """
import random, sys, time, fiwa
r = random.Random(0)
rows = [{a: 1 - r.random() ** 4 for a in line.split()} for line in open(sys.argv[1])]
times = []
for _ in range(5):
    start = time.perf_counter()
    size = fiwa.mine_uncertain(rows, min_count=int(sys.argv[2])).count()
    times.append(time.perf_counter() - start)
print([min(times), size])
"""


def uncertain(folder: Path, here: str) -> str:
    """The times of `mine_uncertain`."""
    parts = []
    for name, least in UNCERTAIN:
        path = folder / "fimi" / f"{name}.dat"
        ours = in_a_process(EXPECTED_SUPPORT, path, least, PYTHONPATH=here)
        parts.append(f"{ours} on {name} at {least:,}")
    return f"`mine_uncertain` takes {' and '.join(parts)}."


def main() -> None:
    """Measure each part and publish them."""
    folder, here = data_folder(), str(Path(fiwa.__file__).parents[1])
    counting = against_counting(folder)
    first = in_a_process(FIRST_CALL, folder / "fimi/mushroom.dat", PYTHONPATH=here)
    parts = [
        counting,
        f"Compiling a new semiring takes {first}. " + uncertain(folder, here),
        machine(),
    ]
    publish("semirings", "\n\n".join(parts))


if __name__ == "__main__":
    main()
