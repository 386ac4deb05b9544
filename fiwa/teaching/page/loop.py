"""One loop, as the scripts take it: one run of Discover-FI, with three states at every step."""

from __future__ import annotations

from typing import Any

from automata.pwa import prefixial
from fiwa.teaching.lesson import Lesson
from fiwa.teaching.narrators import Apriori, Eclat, FPGrowth
from fiwa.teaching.notation import Notation
from fiwa.teaching.page.lattice import Lattice
from fiwa.teaching.page.runs import record_tree
from fiwa.teaching.together import Parts, Together
from fiwa.teaching.trace import Narrator, watch
from mining.data.alphabet import Words
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from mining.realization import AnyNode
from semiring.instances.basic import COUNTING
from series.words import Letter, Word


class _Silent(Narrator):
    """The cards draw the states of the loop, which therefore need no text."""

    def working(self, node: AnyNode, letter: Letter, word: Word, state: Any) -> str:
        return ""


def loop(lesson: Lesson, words: Words, lattice: Lattice, notation: Notation) -> dict[str, Any]:
    """Run the three algorithms together, in the item order of `words`."""
    counts = lesson.weighing(notation)
    backwards = Words(lesson.dataset, words.alphabet[::-1])
    apriori = Apriori(REALIZATIONS["apriori"](words), counts)
    eclat = Eclat(REALIZATIONS["eclat"](words), counts)
    fpgrowth = FPGrowth(REALIZATIONS["fpgrowth"](backwards), counts)
    together = Together({"apriori": apriori, "eclat": eclat, "fpgrowth": fpgrowth})

    def base_as_tree(parts: Parts) -> list[dict[str, int]]:
        """The conditional tree, with its infrequent items still in it: the loop tries them too."""
        base = fpgrowth.realization.base(parts["fpgrowth"].node.state)
        return record_tree(fpgrowth, prefixial.build(base, COUNTING), lattice)

    def visit(word: Word, parts: Parts) -> dict[str, Any]:
        return {
            "itemset": lattice.place(word),
            "name": notation.word(word),
            "nodes": apriori.numbers(parts["apriori"].node.state),
            "tids": sorted(parts["eclat"].node.state),
            "tree": base_as_tree(parts),
        }

    def cards(parts: Parts, tree: list[dict[str, int]], item: int) -> dict[str, Any]:
        """Each algorithm's new state, as members of what its card draws, and its coefficient."""
        nodes = apriori.numbers(parts["apriori"].node.state)
        below = [number for number, node in enumerate(tree) if node["item"] == item]
        drawn: dict[str, tuple[list[int], list[int]]] = {
            "apriori": (nodes, [prefix_tree[number]["count"] for number in nodes]),
            "eclat": (sorted(parts["eclat"].node.state), []),
            "fpgrowth": (below, [tree[number]["count"] for number in below]),
        }
        return {
            name: {
                "members": drawn[name][0],
                "working": counts.added(
                    drawn[name][1], together.narrators[name].realization.support(node.coefficient)
                ),
                "skipped": skipped,
            }
            for name, (node, skipped) in parts.items()
        }

    prefix_tree = record_tree(apriori, apriori.initial, lattice)
    visits, steps = [], []
    for number, event in enumerate(watch(_Silent(together, counts), lesson.run)):
        visits.append(visit(event.node.word, event.node.state))
        for letter, step in event.visit.steps.items():
            (item,) = lattice.ranks([letter])
            steps.append(
                {
                    "visit": number,
                    "itemset": lattice.place(step.word),
                    "name": notation.word(step.word),
                    "item": item,
                    "sibling": lattice.place((*event.node.word[:-1], letter)),
                    "outcome": step.outcome,
                    "count": step.support,
                    "test": counts.comparison(step.support),
                    "cards": cards(event.states[letter], visits[-1]["tree"], item),
                }
            )
    start = visit((), together.start())
    return {"tree": prefix_tree, "start": start, "visits": visits, "steps": steps}
