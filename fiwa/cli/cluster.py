"""What `fiwa mine` does with --scheduler or --workers. Importing this does not load Dask."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NamedTuple

import click

from fiwa.cli.messages import say
from fiwa.cli.options import together
from fiwa.cli.reading import counted
from mining.itemsets.patterns import Patterns
from mining.query import Query
from mining.results.common import how_many
from semiring.errors import FiwaError

_FLAGS = together(
    click.option("--scheduler", metavar="ADDRESS", help="Mine on this Dask cluster."),
    click.option(
        "--workers",
        type=click.IntRange(min=1),
        metavar="N",
        help="Mine on a local Dask cluster of N processes.",
    ),
    click.option(
        "--parquet-folder", metavar="FOLDER", help="Have the workers write the itemsets here."
    ),
)


class Cluster(NamedTuple):
    """Where to mine, and where the workers write, if they do."""

    scheduler: str | None
    workers: int | None
    parquet_folder: str | None

    def mine(self, files: Sequence[str], reading: dict[str, Any], **flags: Any) -> Patterns | None:
        """The itemsets of some files, given the keywords of `mine`; None if workers wrote them."""
        from fiwa.cluster import api, connect
        from fiwa.cluster.job import Job

        def start() -> Job:
            if not client.nthreads():
                say("the scheduler has no workers: waiting for one")
            job = Job(files, client, reading)
            sizes = f"{counted(job.size, 'transaction')}, {counted(len(job.supports), 'item')}"
            layouts = sorted(job.layouts) or ["no items"]
            say(f"the workers read {' and '.join(layouts[:3])}{' …' * (len(layouts) > 3)}: {sizes}")
            return job

        if "-" in files:
            raise FiwaError("workers cannot read standard input: pass files")
        api.check_for_cluster(query := Query(**flags))
        with (
            connect.remote_client(self.scheduler)
            if self.scheduler is not None
            else connect.local_client(self.workers or 1)
        ) as client:
            if self.parquet_folder is None:
                return start().mine(query)
            total = api.write_on_cluster(start, self.parquet_folder, query)
        say(f"wrote {how_many(total)} itemset{'s' * (total != 1)} to {self.parquet_folder}")
        return None


def options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The flags for a cluster. The command gets them as `cluster`, which is None without them."""

    @wraps(command)
    def bundled(*args: Any, **flags: Any) -> Any:
        cluster = Cluster(*(flags.pop(name) for name in Cluster._fields))
        is_wanted = cluster.scheduler is not None or cluster.workers is not None
        if cluster.scheduler is not None and cluster.workers is not None:
            raise click.UsageError("pass --scheduler or --workers, not both.")
        if cluster.parquet_folder is not None:
            if not is_wanted:
                raise click.UsageError("--parquet-folder needs --scheduler or --workers.")
            for name in ("top_k", "count", "output", "output_format"):
                if flags[name]:
                    flag = f"--{name.replace('_', '-')}"
                    raise click.UsageError(f"--parquet-folder cannot go with {flag}.")
        return command(*args, cluster=cluster if is_wanted else None, **flags)

    return _FLAGS(bundled)
