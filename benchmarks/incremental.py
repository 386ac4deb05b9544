"""What it costs to keep an index up to date, beside building it again.

python -m benchmarks.incremental [--rows N] [--write]
"""

from __future__ import annotations

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fiwa
from benchmarks.harness import duration, machine, publish, table

BATCHES = 20


def seconds(function: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def updates(given_as: str, data: Any, batches: list[Any]) -> list[str]:
    """Every batch in turn is added, and then removed, so that growing and trimming count too.

    The worst batch is one at which the arrays double.
    """
    rebuild = min(seconds(fiwa.Index, data) for _ in range(2))
    index, row = fiwa.Index(data), [given_as, duration(rebuild)]
    for change in (index.add, index.remove):
        times = [seconds(change, batch) for batch in batches]
        row.append(f"{statistics.mean(times) / rebuild:.1%} ({max(times) / rebuild:.1%})")
    if len(index) != len(data):
        raise SystemExit("adding and removing the same batches changed the index")
    return row


def stored(data: fiwa.Dataset) -> str:
    index = fiwa.Index(data)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "index.fiwa")
        saving, loading = seconds(index.save, path), seconds(fiwa.Index.load, path)
        return (
            f"The index of {len(index):,} transactions has {index.num_states:,} states. "
            f"Its file has {path.stat().st_size / 1e6:.1f} MB, is saved in {duration(saving)} and "
            f"loads in {duration(loading)}."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--write", action="store_true")
    rows = parser.parse_args().rows
    data = fiwa.generate_quest(rows)
    batches = [fiwa.generate_quest(rows // 100, part=n + 1) for n in range(BATCHES)]
    fiwa.Index(fiwa.generate_quest(50_000)).to_dataset()  # loads the compiled code
    lines = [
        updates("`Dataset`", data, batches),
        updates("tuples", list(data), [list(batch) for batch in batches]),
    ]
    text = table(["Input", "Rebuild", "Add 1%", "Remove 1%"], lines)
    publish("incremental", f"{text}\n\n{stored(data)} {machine('numba')}")


if __name__ == "__main__":
    main()
