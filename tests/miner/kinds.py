"""Every kind of pattern by brute force, and the answer to any question from the definitions."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from hypothesis import strategies as st

import fiwa
from tests import oracles
from tests.graphs import brute as matching
from tests.sequences import brute
from tests.trees.test_mining import FORESTS, subtrees

LABELS = "abcde"


class Kind(NamedTuple):
    mine: object
    data: object
    options: dict
    held: object
    """The patterns that a transaction holds."""
    parts: object
    """The patterns that a pattern contains, itself among them."""
    length: object
    items: object
    """The items of a pattern, each as often as it has it."""
    typed: object = list
    """Makes data whose type says its kind."""


def itemsets():
    def held(row):
        return {tuple(sorted(itemset)) for itemset in oracles.subsets(set(row))}

    rows = st.lists(st.lists(st.sampled_from(LABELS), max_size=5), min_size=1, max_size=6)
    return Kind(fiwa.mine, rows, {}, held, held, len, list)


def sequences(data, max_gap=None):
    def held(sequence, gap=max_gap):
        found = set(brute.embeddings(sequence, 1, gap))
        return found if data is brute.OF_EVENTS else {sum(pattern, ()) for pattern in found}

    def parts(pattern):
        return held(pattern, max_gap and 1)

    def items(pattern):
        return sum(brute.as_events(pattern), ())

    spelling = held, parts, brute.length, items, fiwa.SequenceDataset
    return Kind(fiwa.mine_sequences, data, {"max_gap": max_gap}, *spelling)


def trees(embedded):
    @cache
    def held(tree):
        return set(map(fiwa.Tree.from_word, subtrees(tree.word, embedded)))

    def items(tree):
        return [label for _, label in tree.word]

    return Kind(fiwa.mine_trees, FORESTS, {"embedded": embedded}, held, held, len, items)


def graphs():
    @cache
    def held(graph):
        return {part for part, *_ in matching.subgraphs([graph])}

    return Kind(fiwa.mine_graphs, matching.datasets(4), {}, held, held, len, lambda g: g.nodes)


KINDS = {
    "itemsets": itemsets(),
    "items": sequences(brute.OF_ITEMS),
    "events": sequences(brute.OF_EVENTS),
    "gaps": sequences(brute.OF_ITEMS, 2),
    "induced": trees(False),
    "embedded": trees(True),
    "graphs": graphs(),
}


def holders_of(kind, data):
    holders = defaultdict(list)
    for number, transaction in enumerate(data):
        for pattern in kind.held(transaction):
            holders[pattern].append(number)
    return dict(holders)


def by_definition(
    kind, data, *, semiring=fiwa.COUNTING, weights=None, item_weights=None, frequent=None,
    bound=None, min_count=None, target="all", min_len=None, max_len=None,
):  # fmt: skip
    """{pattern: coefficient}. Like `frequent`, the other options only filter."""
    holders, test = holders_of(kind, data), frequent or bound or (lambda _: True)

    def term(pattern, t):
        factors = [item_weights[a] for a in kind.items(pattern)] if item_weights else []
        return semiring.product([weights[t] if weights else semiring.one, *factors])

    sums = {x: semiring.sum([term(x, t) for t in own]) for x, own in holders.items()}
    answer = {x for x, k in sums.items() if test(k) and not semiring.is_zero(k)}
    answer = {x for x in answer if len(holders[x]) >= (min_count or 1)}
    kept = set(answer)
    for larger in {"all": (), "maximal": answer}.get(target, holders):
        if target == "generators" and len(holders[larger]) == len(data):
            kept.discard(larger)
        for smaller in kind.parts(larger) - {larger}:
            if target == "maximal" or holders[smaller] == holders[larger]:
                kept.discard(larger if target == "generators" else smaller)
    return {x: sums[x] for x in kept if (min_len or 0) <= kind.length(x) <= (max_len or 99)}
