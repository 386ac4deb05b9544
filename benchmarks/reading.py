"""How fast files become a Dataset, and itemsets a file: `python -m benchmarks.reading`."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Any

import fiwa
from benchmarks.harness import Job, machine, measure, public_data, publish, table
from fiwa.writers.itemsets import write_itemsets

LONG_ROWS = 500_000


def reading(path: Path, options: dict[str, str]) -> Job:
    return lambda: fiwa.read(path, **options), len


def splitting_lines(path: Path) -> Job:
    """What a script does to feed another miner."""
    return lambda: [list(map(int, line.split())) for line in path.read_text().splitlines()], len


def grouping_with_pandas(path: Path) -> Job:
    import pandas

    def group() -> Any:
        frame = pandas.read_csv(path, usecols=["order", "product"], dtype=str)
        return frame.groupby("order")["product"].agg(list).tolist()

    return group, len


def writing(output_format: str) -> Job:
    patterns = fiwa.mine(fiwa.generate_dense(2000, num_items=40), min_support=0.05)
    next(patterns.batches())
    return lambda: write_itemsets(patterns, os.devnull, output_format), lambda _: patterns.count()


def fimi_files(folder: Path, baskets: fiwa.Dataset) -> list[Path]:
    if data := public_data():
        return [data / "fimi" / f"{name}.dat" for name in ("connect", "retail", "T10I4D100K")]
    path = folder / "quest.dat"
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in baskets))
    return [path]


def long_file(folder: Path, baskets: fiwa.Dataset) -> Path:
    lines = [
        f"{500_000 + n},2024-{n % 12 + 1:02}-{n % 28 + 1:02},product number {item},{item % 7 + 1}\n"
        for n, row in enumerate(baskets)
        for item in row
    ]
    path = folder / "long.csv"
    path.write_text("".join(["order,date,product,quantity\n", *lines[:LONG_ROWS]]))
    return path


def reading_row(name: str, path: Path, options: dict[str, str], peer: Any) -> list[object]:
    ours, theirs = measure(reading, path, options), measure(peer, path, repeats=2)
    if not (ours.seconds and theirs.seconds and ours.answer == theirs.answer):
        raise SystemExit(f"{name}: {ours!r} against {theirs!r}")
    size, ratio = path.stat().st_size / 1e6, theirs.seconds / ours.seconds
    return [name, f"{size:.1f}", ours, f"{ratio:.1f}×"]


def writing_rate(output_format: str) -> str:
    run = measure(writing, output_format, repeats=2)
    if not run.seconds:
        raise SystemExit(f"writing {output_format}: {run}")
    return f"{output_format} {run.answer / run.seconds / 1e6:.1f}"


def main() -> None:
    baskets = fiwa.generate_quest(100_000)
    with tempfile.TemporaryDirectory() as name:
        files = fimi_files(Path(name), baskets)
        read = [reading_row(path.name, path, {}, splitting_lines) for path in files]
        long, columns = long_file(Path(name), baskets), {"id": "order", "item": "product"}
        read.append(reading_row("long CSV", long, columns, grouping_with_pandas))
    rates = ", ".join(map(writing_rate, ("fimi", "csv", "json", "parquet")))
    sections = [
        table(["File", "MB", "Time", "Speed-up"], read),
        f"Millions of itemsets written a second: {rates}.",
        machine("numpy", "pandas", "pyarrow"),
    ]
    publish("reading", "\n\n".join(sections))


if __name__ == "__main__":
    main()
