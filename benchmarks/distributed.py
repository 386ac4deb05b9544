"""fiwa on one and two Dask workers, beside Spark MLlib's FPGrowth, on the same files.

python -m benchmarks.distributed [--rows N] [--min-support X] [--write]
python -m benchmarks.distributed --threads

The page shows `--rows 10000000`, which takes about five minutes. No other size is written to it.
fiwa's driver also holds the scheduler. Spark's worker is its JVM.

`--threads` instead sets two workers beside two threads of one process, on the public files in
FIWA_DATA. That takes under a minute.
"""

from __future__ import annotations

import argparse
import hashlib
import multiprocessing
import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fiwa
from benchmarks.harness import (
    Job,
    Measurement,
    duration,
    machine,
    measure,
    peak_mb,
    public_data,
    publish,
    table,
)
from fiwa.cluster.connect import LOOPBACK, local_client
from mining.kinds.itemsets.split.letters import letters_of, supports_in, words_of
from mining.kinds.itemsets.split.pairs import balanced_split, count_pairs
from mining.kinds.itemsets.split.pieces import pieces_of
from mining.options import threshold

FULL_SIZE = 10_000_000
ROWS_PER_FILE = 250_000
WARM_UP_ROWS = 20_000
CORES = 2
SPARK_HEAP = "12g"

WORKLOAD = {"mean_len": 5, "num_patterns": 200}
"""Short rows and few patterns keep Spark's trees small enough to finish in minutes."""

AGAINST_THREADS = [("connect", 6756, "closed"), ("retail", 3, "all")]
ROUNDS = 5


class Outcome(NamedTuple):
    """What a run found, and what it took besides time."""

    itemsets: int
    digest: str
    worker_peaks_mb: list[float]
    moved_bytes: int


def write_file(path: Path, rows: int, part: int) -> None:
    items, offsets, codes, _ = fiwa.generate_quest(rows, part=part, **WORKLOAD).to_arrays()
    tokens = np.array([f"{item} " for item in items], object)[codes]
    tokens[offsets[1:] - 1] = np.array([f"{item}\n" for item in items], object)[
        codes[offsets[1:] - 1]
    ]
    path.write_text("".join(tokens.tolist()))


def write_files(folder: Path, rows: int) -> list[str]:
    sizes = [min(ROWS_PER_FILE, rows - start) for start in range(0, rows, ROWS_PER_FILE)]
    paths = [folder / f"{part:03}.dat" for part in range(len(sizes))]
    with ProcessPoolExecutor(CORES, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(write_file, paths, sizes, range(len(sizes))))
    return list(map(str, paths))


def digest(found: Iterable[tuple[Iterable[int], int]]) -> tuple[int, str]:
    listed = sorted((sorted(itemset), count) for itemset, count in found)
    return len(listed), hashlib.sha256(repr(listed).encode()).hexdigest()


def on_dask(workers: int, files: list[str], small: str, min_support: float) -> Job:
    stack = ExitStack()
    client = stack.enter_context(local_client(workers))

    def mine(paths: list[str]) -> Any:
        return list(fiwa.mine(paths, min_support=min_support, client=client))

    def moved() -> int:
        """What workers sent, less what went to the driver, which the log names as nobody."""
        logs = client.run(lambda dask_worker: list(dask_worker.transfer_outgoing_log))
        return sum(sent["total"] for log in logs.values() for sent in log if sent["who"])

    def summarise(found: Any) -> Outcome:
        with stack:
            return Outcome(*digest(found), list(client.run(peak_mb).values()), moved())

    mine([small] * 2 * workers)
    client.run(lambda dask_worker: setattr(dask_worker, "transfer_outgoing_log", []))  # unbounded
    return partial(mine, files), summarise


def on_spark(files: list[str], small: str, min_support: float) -> Job:
    from pyspark.ml.fpm import FPGrowth
    from pyspark.sql import SparkSession
    from pyspark.sql.functions import split

    os.environ.update(SPARK_LOCAL_IP=LOOPBACK, SPARK_LOCAL_HOSTNAME="localhost")
    settings: dict[str, Any] = {
        "spark.master": f"local[{CORES}]",
        "spark.driver.host": LOOPBACK,
        "spark.driver.bindAddress": LOOPBACK,
        "spark.driver.memory": SPARK_HEAP,
        "spark.driver.extraJavaOptions": "-XX:+UseParallelGC",
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        "spark.log.level": "ERROR",
        "spark.local.dir": str(Path(small).parent),
        "spark.sql.warehouse.dir": str(Path(small).parent / "warehouse"),
    }
    spark: Any = SparkSession.builder.config(map=settings).getOrCreate()

    def mine(paths: list[str]) -> Any:
        rows = spark.read.text(paths).select(split("value", " ").cast("array<int>").alias("items"))
        return FPGrowth(minSupport=min_support).fit(rows).freqItemsets.collect()

    def summarise(found: Any) -> Outcome:
        status = Path(f"/proc/{spark._jvm.ProcessHandle.current().pid()}/status").read_text()
        spark.stop()
        return Outcome(*digest(found), [int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024], 0)

    mine([small])
    return partial(mine, files), summarise


def traffic(sample: fiwa.Dataset, min_support: float, partitions: int, workers: int) -> float:
    """The MB of pieces and tables for so many partitions like this one, if all of them moved."""
    arrays, size = sample.to_arrays(), len(sample)
    letters = letters_of(supports_in(arrays), size, threshold(size, min_support, None))
    words = words_of(arrays, letters)
    pairs = count_pairs(words, letters)
    split = balanced_split(pairs, letters, workers)
    pieces = pieces_of(words, split, both_ways=False)
    sent = partitions * sum(array.nbytes for piece in pieces for array in piece)
    tables = partitions * pairs.nbytes + workers * split.frequent.nbytes
    return (sent + tables) / 1e6


def estimates(files: list[str], min_support: float) -> str:
    """What a hundred workers would send, scaled up from one file's pieces and table."""
    same = traffic(fiwa.read(files[0]), min_support, len(files), 100)
    harder = traffic(fiwa.generate_quest(ROWS_PER_FILE), 0.001, len(files), 100)
    return (
        f"A hundred would send an estimated {same:,.1f} MB, or {harder:,.0f} MB with the "
        "generator's defaults at 0.1%."
    )


def row(name: str, run: Measurement, spark: Measurement) -> list[str]:
    if run.seconds is None:
        return [name, str(run), "", "", ""]
    ratio = f"{spark.seconds / run.seconds:.1f}×" if spark.seconds else ""
    peaks = ", ".join(f"{peak:,.0f}" for peak in run.answer.worker_peaks_mb)
    return [name, str(run), ratio, peaks, f"{run.peak_mb:,.0f}"]


def report(rows: int, min_support: float, files: list[str], runs: dict[str, Measurement]) -> str:
    _, two, spark = runs.values()
    header = ["Miner", "Time", "Speed-up", "Workers' MB", "Driver's MB"]
    return (
        f"{table(header, (row(name, run, spark) for name, run in runs.items()))}\n\n"
        f"{rows:,} generated transactions in {len(files)} files have {two.answer.itemsets:,} "
        f"itemsets at {min_support * 100:g}%. The two workers sent each other "
        f"{two.answer.moved_bytes / 1e6:,.1f} MB. {estimates(files, min_support)}\n\n"
        f"{machine('numba', 'distributed', 'pyspark')}"
    )


def against_threads(folder: Path) -> str:
    """The cost of a cluster, from reading a file to holding the result. The runs take turns."""
    rows = []
    with local_client(CORES) as client:

        def cpu_seconds() -> float:
            return time.process_time() + float(sum(client.run(time.process_time).values()))

        for name, min_count, target in AGAINST_THREADS:
            path = folder / "fimi" / f"{name}.dat"
            mine = partial(fiwa.mine, path, min_count=min_count, target=target)
            ways = partial(mine, threads=CORES), partial(mine, client=client)
            if len(sizes := {way().count() for way in ways}) > 1:  # This also loads the kernels.
                raise SystemExit(f"the answers for {name} differ in size: {sizes}")
            walls, cpus = [[], []], [[], []]  # type: ignore[var-annotated]
            for _ in range(ROUNDS):
                for way, wall, cpu in zip(ways, walls, cpus, strict=True):
                    used, start = cpu_seconds(), time.perf_counter()
                    found = way()
                    wall.append(time.perf_counter() - start)
                    cpu.append(cpu_seconds() - used)
                    del found
            local, remote, local_cpu, remote_cpu = map(statistics.median, (*walls, *cpus))
            ratios = f"{remote / local:.1f}", f"{remote_cpu / local_cpu:.1f}"
            rows.append(
                [f"{name}, {target}", f"{min_count:,}", duration(local), duration(remote), *ratios]
            )
    header = ["Data", "Count", f"{CORES} threads", f"{CORES} workers", "Ratio", "Ratio of CPU time"]
    return f"{table(header, rows)}\n\n{machine('numba', 'distributed')}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=500_000)
    parser.add_argument("--min-support", type=float, default=0.01)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--threads", action="store_true")
    rows, min_support = (given := parser.parse_args()).rows, given.min_support
    if given.threads:
        folder = public_data() or parser.error("FIWA_DATA must name the public data")
        publish("workers", against_threads(folder))
        return
    with tempfile.TemporaryDirectory() as folder:
        files, small = write_files(Path(folder), rows), Path(folder, "small.dat")
        write_file(small, WARM_UP_ROWS, 0)
        miners: dict[str, Callable[..., Job]] = {
            "fiwa, 1 worker": partial(on_dask, 1),
            f"fiwa, {CORES} workers": partial(on_dask, CORES),
            f"Spark MLlib, local[{CORES}]": on_spark,
        }
        runs = {}
        for name, prepare in miners.items():
            runs[name] = measure(prepare, files, str(small), min_support, limit=1200, repeats=1)
            print(name, runs[name], file=sys.stderr)
        if len({run.answer and run.answer.digest for run in runs.values()}) > 1:
            raise SystemExit(f"a run failed, or the answers differ: {runs}")
        text = report(rows, min_support, files, runs)
    publish("distributed", text) if rows == FULL_SIZE else print(text)


if __name__ == "__main__":
    main()
