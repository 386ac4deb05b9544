"""`fiwa graphs`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.report import Report, at_count
from fiwa.graphs import mine_graphs
from fiwa.readers.graphs.dispatch import read_graphs
from fiwa.readers.reading import noted
from fiwa.writers.ordered import GRAPH_FORMATS, write_graphs


@commands.command("graphs", "fiwa graphs molecules.txt --min-count 3 --target maximal")
@click.argument("file")
@options.thresholds
@options.top_k
@options.target
@options.lengths
@options.items
@options.algorithm()
@options.resources
@options.count
@options.answer(GRAPH_FORMATS, "gspan")
@click.option("--directed/--no-directed", default=None, help="Whether edges have directions.")
@click.option("--node-labels/--no-node-labels", default=True, help="Whether nodes keep labels.")
@click.option("--edge-labels/--no-edge-labels", default=True, help="Whether edges keep labels.")
@read.text
def command(file: str, skip: int, encoding: str | None, **flags: Any) -> None:
    """Find the frequent connected subgraphs of FILE, or of standard input if FILE is -.

    FILE is in gSpan's format, or is a folder in TU Dortmund's. A length counts edges.
    """
    report = Report.of(flags, GRAPH_FORMATS, "gspan")
    reading = {"directed": flags.pop("directed")}
    dropped = [part for part in ("node", "edge") if not flags.pop(f"{part}_labels")]
    reading |= {f"{part}_label": None for part in dropped}
    named = read.take_constraints(flags)
    mine_graphs([], **flags)  # a wrong flag is reported before a long file is read
    graphs = read_graphs(file, skip=skip, encoding=encoding, **reading)
    sizes = {
        "graph": len(graphs),
        "node": sum(len(graph.nodes) for graph in graphs),
        "edge": sum(map(len, graphs)),
    }
    found = ", ".join(read.counted(size, noun) for noun, size in sizes.items())
    how = "directed graphs" if reading["directed"] else "undirected graphs"
    read.announce(file, noted(how, [f"{part} labels dropped" for part in dropped]), found)
    flags |= named({a for graph in graphs for a in graph.nodes})
    patterns = mine_graphs(graphs, **flags, **reading)  # A saved result remembers these options.
    report.give(patterns, write_graphs, "graph", at_count(patterns.min_count))
