"""What the benchmarks that set fiwa against a slower peer on public data share."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Measurement, public_data


class SpeedUp(NamedTuple):
    """How many times a peer's time is ours: a lower bound, if the peer was stopped."""

    ratio: float
    stopped: bool

    def __str__(self) -> str:
        return f"{'> ' * self.stopped}{self.ratio:.1f}×"


def speed_up(ours: Measurement, theirs: Measurement, limit: float) -> SpeedUp:
    """The ratio of two times. The peer was given `limit` seconds, and must not have failed."""
    stopped = theirs.seconds is None
    if ours.seconds is None or (stopped and not theirs.failure.startswith(">")):
        raise SystemExit(f"no ratio: fiwa {ours}, the peer {theirs}")
    return SpeedUp((theirs.seconds or limit) / ours.seconds, stopped)


def checked_speed_up(ours: Measurement, theirs: Measurement, limit: float) -> SpeedUp:
    """`speed_up`, against a peer whose answer must be ours."""
    if theirs.seconds is not None and ours.answer != theirs.answer:
        raise SystemExit(f"the answers differ: fiwa {ours.answer}, the peer {theirs.answer}")
    return speed_up(ours, theirs, limit)


def data_folder() -> Path:
    """The folder of public data, without which there is nothing to measure."""
    if (folder := public_data()) is None:
        raise SystemExit("set FIWA_DATA to the folder of public data")
    return folder
