"""A worker process, as its parent sees it: started when needed, and killed at a time limit.

It is a new interpreter and never imports the user's script, which therefore needs no guard.
cloudpickle carries over the classes that a script or a notebook has defined.
"""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from functools import partial
from typing import Any

import cloudpickle

from fiwa.comparison.subjects import Subject
from fiwa.comparison.variants import Variant
from fiwa.comparison.worker import News, listen
from fiwa_runtime.errors import FiwaError

PREPARING_SECONDS = 600
"""What starting, compiling and summing an answer up may each take. The time limit is apart."""

WATCHED_SLOWDOWN, WATCHED_SECONDS = 10, 10
"""The watched run may take this many time limits, and that many seconds more."""

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from fiwa.comparison.worker import serve; serve()"
)


def packed(value: object, what: str) -> bytes:
    """A value as bytes for the worker, or an error that says why it cannot go."""
    try:
        return bytes(cloudpickle.dumps(value))
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise FiwaError(f"{what} cannot be sent to the process that measures it: {error}") from None


class Worker:
    """Runs variants on one subject, one at a time. `close` ends the process."""

    def __init__(self, subject: Subject, time_limit: float, seed: int) -> None:
        self._subject, self._seed = packed(subject, "the data"), seed
        self._patience = {
            "prepare": PREPARING_SECONDS,
            "time": time_limit,
            "watch": WATCHED_SLOWDOWN * time_limit + WATCHED_SECONDS,
        }
        self._process: Any = None
        self._news: queue.SimpleQueue[News | None] = queue.SimpleQueue()

    def run(self, variant: Variant, min_count: int) -> dict[str, Any]:
        """The fields of a row, and its "answer" if the run got that far."""
        process = self._process or self._start()
        _send(process, packed((variant, min_count), variant.name))
        fields: dict[str, Any] = {}
        stage = "prepare"
        while stage:
            patience = self._patience[stage]
            try:
                news = self._news.get(timeout=min(patience, threading.TIMEOUT_MAX))
            except queue.Empty:
                self.close()
                if stage == "watch":
                    return {"note": f"counting its work took over {patience:g} s", **fields}
                return {**fields, "status": "timeout", "note": f"over {patience:g} s"}
            if news is None:
                self.close()
                note = f"its process ended with status {process.returncode}"
                return {**fields, "status": "error", "note": note}
            fields, stage = fields | news.fields, news.stage
        return fields

    def close(self) -> None:
        """Kill the process, if there is one."""
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError):
                process.stdin.close()
            process.wait()

    def _start(self) -> Any:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # With none, the worker's news would get its number, and whatever is printed there.
            stderr=subprocess.DEVNULL if sys.stderr is None else None,
            env={**os.environ, "PYTHONHASHSEED": str(self._seed % 2**32)},
        )
        process, self._news = self._process, queue.SimpleQueue()
        listen(process.stdout, self._news, partial(self._news.put, None))
        _send(process, [str(entry) for entry in sys.path])
        _send(process, self._subject)
        return process


def _send(process: Any, message: object) -> None:
    with suppress(OSError):  # if it has died, the end of its news says so
        pickle.dump(message, process.stdin)
        process.stdin.flush()
