"""One row of an experiment."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    """One algorithm, in one semiring and order, at one threshold. None is "not measured"."""

    min_count: int
    algorithm: str
    semiring: str
    order: str
    code: str
    """ "plain" Python or "compiled"."""
    patterns: int | None = None
    seconds: float | None = None
    peak_mb: float | None = None
    """The most that Python and NumPy held at once, beyond the data."""
    states: int | None = None
    """The states that the search extended; for compiled code, those left after sharing."""
    extensions: int | None = None
    """The extensions whose coefficients were tested."""
    plus: int | None = None
    times: int | None = None
    status: str = "ok"
    """Or "disagrees", "timeout", "skipped", "limit", "unsuited" or "error", with a `note`."""
    note: str = ""


def label(run: Run, runs: Iterable[Run]) -> str:
    """The algorithm, with the semiring and the order if its runs have several."""
    alike = [other for other in runs if other.algorithm == run.algorithm]
    varied = (name for name in ("semiring", "order") if len({getattr(r, name) for r in alike}) > 1)
    return ", ".join([run.algorithm, *(getattr(run, name) for name in varied)])
