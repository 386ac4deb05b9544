"""Other semirings against counting, expected support, and subgroups against pysubgroup."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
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


def uncertain(folder: Path, here: str) -> str:
    """The times of `mine_uncertain`."""
    parts = []
    for name, least in UNCERTAIN:
        path = folder / "fimi" / f"{name}.dat"
        ours = in_a_process(EXPECTED_SUPPORT, path, least, PYTHONPATH=here)
        parts.append(f"{ours} on {name} at {least:,}")
    return f"`mine_uncertain` takes {' and '.join(parts)}."


def subgroups(path: Path, from_frame: bool) -> Job:
    """The 100 best groups of up to three conditions, by WRAcc."""
    import pandas as pd

    frame = pd.read_csv(path, dtype=object)
    pairs = fiwa.ProductSemiring(fiwa.COUNTING, fiwa.COUNTING)

    read = partial(fiwa.read, frame, layout="categorical", ignore="type")
    data = read()

    def run() -> list[float]:
        positive = (frame["type"] == "p").to_numpy()
        size, rate = len(frame), float(positive.mean())

        def wracc(c: Any) -> Any:
            return (c[1] - c[0] * rate) / size

        found = fiwa.mine_weighted(
            read() if from_frame else data,
            pairs,
            weights=np.column_stack([np.ones(size, int), positive]),
            top_k=100,
            max_len=3,
            score=wracc,
            ceiling=lambda c: c[1] * (1 - rate) / size,
        )
        return [wracc(c) for _, c in found.top(100)]

    run()
    return run, lambda scores: round(sum(scores), 6)


def against_pysubgroup(path: Path) -> str:
    """Our time, and that of the fastest exact search of the Python that FIWA_PYSUBGROUP names."""
    ours = {
        "a `Dataset`": measure(subgroups, path, False),
        "a frame": measure(subgroups, path, True),
    }
    rows: list[list[object]] = [[name, time] for name, time in ours.items()]
    header = ["Subgroups from", "Time"]
    if python := os.environ.get("FIWA_PYSUBGROUP"):
        peers = {x: in_a_process(PYSUBGROUP, path, f"ps.{x}", python=python) for x in SEARCHES}
        exact = [name for name, peer in peers.items() if peer.answer == ours["a frame"].answer]
        name = min(exact, key=lambda x: peers[x].seconds or PEER_LIMIT)
        header += [f"Speed-up over `{name}`"]
        for row, time in zip(rows, ours.values(), strict=True):
            row += [checked_speed_up(time, peers[name], PEER_LIMIT)]
    return table(header, rows)


def main() -> None:
    """Measure each part and publish them."""
    folder, here = data_folder(), str(Path(fiwa.__file__).parents[1])
    counting = against_counting(folder)
    first = in_a_process(FIRST_CALL, folder / "fimi/mushroom.dat", PYTHONPATH=here)
    parts = [
        counting,
        f"Compiling a new semiring takes {first}. " + uncertain(folder, here),
        against_pysubgroup(folder / "baskets/mushrooms.csv"),
        machine(),
    ]
    publish("semirings", "\n\n".join(parts))


if __name__ == "__main__":
    main()
