"""A trace as plain text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from automata.pwa.prefixial import State
from fiwa.teaching.notation import in_preorder, item_text
from fiwa.teaching.trace import Step, Trace
from series.words import Letter

MAX_TREE = 40
"""A tree of more states than this is not drawn."""


def lines(trace: Trace, data: str, min_count: int) -> Iterator[str]:
    """The data, then a paragraph for each word that is extended, then the totals."""
    narrator = trace.narrator
    yield from (f"{narrator.title}. {narrator.idea}", data, f"s = {min_count:,}")
    if narrator.automaton is not None:
        yield from ("", "The automaton, with the letter, (number) and final weight of each state:")
        yield from tree_lines(narrator.automaton, narrator.realization.rank, numbered=True)
    for visit in trace.visits:
        yield from ("", f"Extend {narrator.name(visit.word)}: {visit.context}")
        rows = [(narrator.name(s.word), comparison(s, min_count), s.outcome) for s in visit.steps]
        name, test, outcome = (max(map(len, column)) for column in zip(*rows, strict=True))
        for row, step in zip(rows, visit.steps, strict=True):
            yield f"  {row[0]:{name}}  {row[1]:>{test}}  {row[2]:{outcome}}  {step.working}"
        if visit.tree is not None:
            yield "  conditional tree:"
            yield from tree_lines(visit.tree, narrator.realization.rank, numbered=False)
    outcomes = Counter(step.outcome for step in trace.steps())
    totals = (
        f"{outcomes[outcome]:,} {outcome}" for outcome in ("frequent", "infrequent", "pruned")
    )
    yield from ("", f"Candidates: {', '.join(totals)}.")


def comparison(step: Step, min_count: int) -> str:
    """The test that a candidate passed or failed."""
    if step.support is None:
        return ""
    return f"{step.support:,} {'≥' if step.outcome == 'frequent' else '<'} {min_count:,}"


def tree_lines(initial: State[int], rank: Mapping[Letter, int], *, numbered: bool) -> list[str]:
    """A PWA, growing to the right, with a line for each leaf."""
    states = in_preorder(initial, rank)
    if len(states) > MAX_TREE:
        return [f"    ({len(states):,} states, too many to draw)"]
    last_child = {parent: number for number, (parent, _, _) in enumerate(states)}
    drawn: list[str] = []
    margins: list[str] = []  # What stands to the left of each state's later children.
    for number, (parent, letter, state) in enumerate(states):
        label = f"{item_text(letter)}{f'({number})' * numbered}:{state.weight}"
        if parent < 0:
            drawn.append(f"    {label}")
            margins.append(" " * len(drawn[0]))
            continue
        last = last_child[parent] == number
        if parent == number - 1:
            drawn[-1] += f" {'─' if last else '┬'} {label}"
        else:
            drawn.append(f"{margins[parent]} {'└' if last else '├'} {label}")
        margins.append(f"{margins[parent]} {' ' if last else '│'} {' ' * len(label)}")
    return drawn
