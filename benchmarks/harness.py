"""What the benchmarks share: a process for each measurement, and the performance page."""

from __future__ import annotations

import gc
import multiprocessing
import os
import platform
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

DOCS = Path(__file__).resolve().parent.parent / "docs"

Job = tuple[Callable[[], Any], Callable[[Any], Any]]
"""The call to time, and a function that sums its result up for comparison, outside the timing."""


class Measurement(NamedTuple):
    """The best time of a job, or why there is none."""

    seconds: float | None
    answer: Any = None
    peak_mb: float = 0
    failure: str = ""

    def __str__(self) -> str:
        return self.failure if self.seconds is None else duration(self.seconds)


def public_data() -> Path | None:
    """The folder that FIWA_DATA names, if any."""
    return Path(folder) if (folder := os.environ.get("FIWA_DATA")) else None


def measure(
    prepare: Callable[..., Job], *args: Any, limit: float = 30, repeats: int = 5
) -> Measurement:
    """Time the job that `prepare(*args)` returns, in a process of its own.

    The job runs up to `repeats` times, while `limit` seconds allow, and the best time counts. A
    job that loads compiled code should warm up in `prepare`. The process is killed if one run
    passes the limit or it takes most of the machine's memory.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_run, args=(theirs, prepare, args, limit, repeats))
    process.start()
    theirs.close()
    best, deadline = Measurement(None, failure="failed"), time.monotonic() + 600
    room = 0.6 * psutil.virtual_memory().available
    try:
        while time.monotonic() < deadline:
            if ours.poll(0.25):
                best, deadline = ours.recv() or best, time.monotonic() + limit
            elif psutil.Process(process.pid).memory_info().rss > room:
                return best._replace(failure="out of memory")
        return best._replace(failure=f"> {limit:g} s")
    except (EOFError, psutil.NoSuchProcess):
        return best
    finally:
        process.kill()
        process.join()


def _run(
    pipe: Connection, prepare: Callable[..., Job], args: Any, limit: float, repeats: int
) -> None:
    call, summarise = prepare(*args)
    times: list[float] = []
    answer = None
    while len(times) < repeats and sum(times) < limit / 10:
        gc.collect()
        pipe.send(None)
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            peak = peak_mb()
            pipe.send(None)
            answer = summarise(result)
        del result
        pipe.send(Measurement(min(times), answer, peak))


def peak_mb() -> float:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # getrusage would include the parent's peak
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024
    return float(psutil.Process().memory_info().rss) / 2**20


def duration(seconds: float) -> str:
    """A time, to three figures."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def geometric_mean(ratios: Iterable[float]) -> float:
    """The mean that suits ratios."""
    return statistics.geometric_mean(ratios)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    head, *body = ("| " + " | ".join(map(str, line)) + " |" for line in [header, *rows])
    return "\n".join([head, "|---" * len(header) + "|", *body])


def machine(*packages: str) -> str:
    """A sentence on the hardware and the versions measured."""
    info = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    versions = "".join(f", {package} {version(package)}" for package in packages)
    processor = models[0] if models else platform.machine()
    return f"{processor}, {os.cpu_count()} cores; Python {platform.python_version()}{versions}."


def publish(section: str, text: str) -> None:
    """Print a section, and with `--write` put it between its markers on the performance page."""
    print(text)
    if "--write" in sys.argv:
        page = DOCS / "performance.md"
        before, opening, rest = page.read_text("utf-8").partition(f"<!-- {section} -->\n")
        _, closing, after = rest.partition(f"<!-- /{section} -->")
        if not closing:
            raise SystemExit(f"{page} has no markers for {section!r}")
        page.write_text(f"{before}{opening}{text}\n{closing}{after}", "utf-8")
