"""`fiwa trees`."""

from __future__ import annotations

from typing import Any

import click

from fiwa.cli import commands, options
from fiwa.cli import reading as read
from fiwa.cli.report import Report, at_count
from fiwa.readers.text.trees import read_trees
from fiwa.trees import mine_trees
from fiwa.writers.ordered import TREE_FORMATS, write_trees


@commands.command("trees", "fiwa trees trees.txt --min-count 2 --target closed")
@click.argument("file")
@options.thresholds
@options.top_k
@click.option("--embedded", is_flag=True, help="Let an edge stand for a path down a tree.")
@options.target
@options.lengths
@options.items
@options.matching("[(0, 'a')] .*")
@options.algorithm()
@options.resources
@options.count
@options.answer(TREE_FORMATS, "text")
@read.text
def command(file: str, skip: int, encoding: str | None, **flags: Any) -> None:
    """Find the frequent subtrees of FILE, or of standard input if FILE is -.

    FILE has trees in brackets, as a(b, c) or a treebank's (a b c); in Newick, as (b,c)a; or in
    Zaki's format, with or without ids.
    """
    report = Report.of(flags, TREE_FORMATS, "text")
    named = read.take_constraints(flags)
    mine_trees([], **flags)  # a wrong flag is reported before a long file is read
    trees = read_trees(file, skip=skip, encoding=encoding)
    sizes = f"{read.counted(len(trees), 'tree')}, {read.counted(sum(map(len, trees)), 'node')}"
    read.announce(file, "trees", sizes)
    patterns = mine_trees(trees, **flags, **named({a for tree in trees for _, a in tree.word}))
    report.give(patterns, write_trees, "tree", at_count(patterns.min_count))
