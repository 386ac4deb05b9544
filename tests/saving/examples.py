"""One of each thing that can be saved, and all that a user can see of it."""

from fractions import Fraction

import pandas as pd

import fiwa

ROWS = [*map(list, ["abde", "bce", "abde", "abce", "bcd", "abcde"])]
EVENTS = [[("a", "b"), ("c",)], [("a",), ("b", "c")], [("a", "b"), ("b", "c")]]
TREES = ["a(b, c(d))", "a(c(d))", "c(d, b)"]
GRAPHS = ["a -- b -- c", "c -- b", "a -- b"]
TABLE = pd.DataFrame({"age": [20, 25, 60, 65], "risk": ["low", "low", "high", "high"]})


def automaton():
    moves = [("p", "a", "q", Fraction(1, 2)), ("q", None, ("r", 1), 3), ("q", 7, "q", 2)]
    return fiwa.WeightedAutomaton(moves, fiwa.RATIONAL, initial=["p"], final={("r", 1): 5})


def transducer():
    moves = [(0, "a", "x", 1, 2.5), (1, "b", None, 1, 1.0)]
    return fiwa.Transducer(moves, fiwa.TROPICAL, initial=[0], final=[1])


EXAMPLES = {
    "itemsets": lambda: fiwa.mine(ROWS, min_count=2, algorithm="compiled"),
    "weighted": lambda: fiwa.mine_weighted(
        ROWS, fiwa.TROPICAL, weights=[5, 2, 4, 7, 1, 3], top_k=9
    ),
    "events": lambda: fiwa.mine_sequences(EVENTS, min_count=2, max_gap=2),
    "trees": lambda: fiwa.mine_trees(TREES, min_count=1, embedded=True),
    "graphs": lambda: fiwa.mine_graphs(GRAPHS, min_count=1),
    "subgroups": lambda: fiwa.mine_subgroups(ROWS * 4, [1, 0, 1, 0, 0, 1] * 4, alpha=0.5),
    "contrast": lambda: fiwa.mine_contrast(ROWS[:3], ROWS[3:], min_count=1, min_growth=2),
    "rules": lambda: fiwa.mine(TABLE, min_count=2, bins={"age": [40]}).rules(by="lift"),
    "sequence-rules": lambda: fiwa.mine_sequences(EVENTS, min_count=2).rules(min_confidence=0.1),
    "automaton": automaton,
    "transducer": transducer,
}

DATA = {
    "itemsets": ROWS,
    "weighted": ROWS,
    "subgroups": ROWS,
    "contrast": ROWS,
    "events": EVENTS,
    "trees": TREES,
    "graphs": GRAPHS,
    "rules": TABLE,
    "sequence-rules": EVENTS,
}


def seen(thing, data=None):
    if hasattr(thing, "transitions"):
        ends = dict(thing.initial), dict(thing.final)
        return type(thing), thing.semiring, thing.states, set(thing.transitions), ends
    if hasattr(thing, "predict"):
        applied = thing.predict(data), list(thing.score(data)), list(thing.filter(prune=True))
        return type(thing), thing.to_pandas().to_dict(), str(thing), applied
    sizes = thing.semiring, thing.count(), thing.min_count, thing.num_transactions
    views = (
        list(thing),
        thing.top(3),
        thing.spectrum(),
        thing.count() and str(thing),
        thing.to_polynomial(),
    )
    series = thing.to_automaton().to_polynomial(), list(thing.filter(containing=[], max_len=2))
    return type(thing), sizes, views, series, thing.transform(data).toarray().tolist()
