"""Clients for the command line: of a scheduler that runs already, or of a new local cluster."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fiwa_runtime.arrays import REUSED_BYTES
from fiwa_runtime.errors import FiwaError, import_extra
from fiwa_runtime.numbers import whole_number

LOOPBACK = "127.0.0.1"
CONNECT_SECONDS = 10

_ALLOCATOR = {"MALLOC_MMAP_THRESHOLD_": REUSED_BYTES, "MALLOC_TRIM_THRESHOLD_": 2 * REUSED_BYTES}
"""What `reuse_freed_memory` does for one process. By default Dask has a worker return all that it
frees, and touching fresh pages then takes a third of the time of a task."""


@contextmanager
def local_client(workers: int) -> Iterator[Any]:
    """Worker processes of one thread each. Whoever can reach a Dask port can run code, so every
    port, those of the status pages included, is on the loopback interface alone.
    """
    distributed = import_extra("distributed", "dask")
    settings = {f"distributed.nanny.pre-spawn-environ.{name}": n for name, n in _ALLOCATOR.items()}
    try:
        with import_extra("dask", "dask").config.set(settings):
            cluster = distributed.LocalCluster(
                n_workers=whole_number(workers, "workers"),
                threads_per_worker=1,
                processes=True,
                host=LOOPBACK,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0", "dashboard": False},
                silence_logs=logging.CRITICAL,
            )
    except RuntimeError as error:
        raise FiwaError(f"the local cluster did not start: {error.__cause__ or error}") from None
    with (
        cluster,
        distributed.Client(cluster, set_as_default=False, direct_to_workers=True) as client,
    ):
        yield client


def remote_client(address: str) -> Any:
    """A client of the scheduler at an address such as tcp://host:8786."""
    distributed = import_extra("distributed", "dask")
    if not address.strip():
        raise FiwaError("scheduler must be an address such as tcp://host:8786")
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FiwaError(f"cannot connect to the scheduler {address!r}: {error}") from None
