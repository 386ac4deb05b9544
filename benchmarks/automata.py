"""Automata beside OpenFst, in the tropical semiring and in a user's own; exact equivalence over ℚ.

Run `python -m benchmarks.automata`, or name some inputs and operations to run only those. `--cpu`
reads the CPU's clock, for a machine that is busy. Without FIWA_DATA a generated table stands in for
mushroom. Both libraries start each run from a fresh automaton and leave it as it was.
"""

from __future__ import annotations

import gc
import math
import pickle
import random
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import psutil
import pywrapfst as fst

from benchmarks.harness import (
    Job,
    Measurement,
    duration,
    geometric_mean,
    machine,
    measure,
    public_data,
    publish,
    table,
)
from fiwa import RATIONAL, TROPICAL, Semiring, Transducer, WeightedAutomaton

WEIGHTS = [Fraction(n, d) for n in (-3, -1, 1, 2, 5) for d in (1, 2, 3, 7)]
CLOCK = time.process_time if "--cpu" in sys.argv else time.perf_counter


class Costs(Semiring[float]):
    """The tropical semiring as a user would write it."""

    zero, one = math.inf, 0
    commutative = idempotent = has_division = True

    def plus(self, x: float, y: float) -> float:
        return min(x, y)

    def times(self, x: float, y: float) -> float:
        return x + y

    def divide(self, x: float, y: float) -> float:
        return x - y


class Machine(NamedTuple):
    """An automaton whose initial state is 0. The letter 0 is ε, and the costs are whole."""

    sources: Any
    letters: Any
    targets: Any
    costs: Any
    final: dict[int, int]

    def in_fiwa(self, semiring: Semiring[float]) -> WeightedAutomaton[float]:
        letters = self.letters if self.letters.all() else np.ma.masked_equal(self.letters, 0)
        columns = self.sources, letters, self.targets, self.costs
        return WeightedAutomaton.from_arrays(*columns, semiring, initial=[0], final=self.final)

    def in_openfst(self, outputs: Any = None) -> Any:
        outputs = self.letters if outputs is None else outputs
        columns = self.sources, self.targets, self.letters, outputs, self.costs
        lines = map("%d %d %d %d %d\n".__mod__, zip(*(x.tolist() for x in columns), strict=True))
        compiler = fst.Compiler(keep_state_numbering=True)
        compiler.write("".join([*lines, *(f"{q} {k}\n" for q, k in self.final.items())]))
        return compiler.compile().arcsort()

    def transducer(self, outputs: Any, semiring: Semiring[float]) -> Transducer[float]:
        sides = (np.ma.masked_equal(letters, 0).tolist() for letters in (self.letters, outputs))
        rows = self.sources.tolist(), *sides, self.targets.tolist(), self.costs.tolist()
        return Transducer(zip(*rows, strict=True), semiring, initial=[0], final=self.final)


def of_arcs(arcs: list[tuple[int, int, int, int]], final: dict[int, int]) -> Machine:
    return Machine(*np.array(sorted(arcs)).T, final)


def prefix_tree(words: list[Any]) -> Machine:
    """Each word has a cost from 0 to 9, as its final weight."""
    rng, children, final = random.Random(0), dict[tuple[int, int], int](), {}
    for word in words:
        state = 0
        for letter in word:
            state = children.setdefault((state, letter), len(children) + 1)
        final[state] = rng.randrange(10)
    return of_arcs([(p, letter, q, 0) for (p, letter), q in children.items()], final)


def word_list() -> dict[str, Any]:
    """The prefix tree of 215,000 words, of about a million states; and their paths, unmerged."""
    rng = np.random.default_rng(0)
    letters = 1 + np.minimum(rng.geometric(0.15, (215_000, 12)) - 1, 25)
    lengths = rng.integers(6, 13, len(letters)).tolist()
    words = sorted({tuple(row[:n]) for row, n in zip(letters.tolist(), lengths, strict=True)})
    some, tree = words[::2], prefix_tree(words)
    ends = np.cumsum([len(word) for word in some])
    targets = np.arange(1, ends[-1] + 1)
    sources = targets - 1
    sources[ends[:-1]] = 0
    costs, final = rng.integers(0, 4, len(targets)), dict.fromkeys(ends.tolist(), 0)
    paths = Machine(sources, np.concatenate(some), targets, costs, final)
    return {"a": tree, "deterministic": tree, "ambiguous": paths, "words": words[::10]}


def cyclic(size: int = 100_000) -> dict[str, Any]:
    """A random deterministic automaton on 4 letters, in which each state has a twin.

    For other operations a tenth of the letters become ε, or each arc leads to both twins.
    """
    rng, half = np.random.default_rng(0), size // 2
    sources, letters = np.repeat(np.arange(size), 4), np.tile([1, 2, 3, 4], size)
    targets = np.tile(rng.integers(0, half, 4 * half), 2) + half * rng.integers(0, 2, 4 * size)
    costs = np.tile(rng.integers(1, 10, 4 * half), 2)
    final = {state: 0 for state in range(size) if state % half % 10 == 0}
    a = Machine(sources, letters, targets, costs, final)
    silent = a._replace(letters=np.where(rng.random(4 * size) < 0.1, 0, letters))
    columns = (sources, sources), (letters, letters), (targets, (targets + half) % size)
    both = Machine(*map(np.concatenate, columns), np.concatenate([costs, costs + 1]), final)
    words = rng.integers(1, 5, (20_000, 10)).tolist()
    return {"a": a, "deterministic": a, "silent": silent, "ambiguous": both, "words": words}


def transactions() -> list[list[int]]:
    """Mushroom, or as many rows of as many categorical columns."""
    if folder := public_data():
        lines = (folder / "fimi" / "mushroom.dat").read_text().splitlines()
        return [sorted(map(int, line.split())) for line in lines]
    rng = random.Random(0)
    return [
        [1 + 5 * column + int(rng.expovariate(1.7)) % 5 for column in range(23)]
        for _ in range(8124)
    ]


def dataset() -> dict[str, Any]:
    """The prefix tree of the transactions, in which ε skips an item at a cost of 1.

    What is determinized is that of every tenth transaction, cut to its last 14 items.
    """

    def skipping(tree: Machine) -> Machine:
        skips = tree._replace(letters=0 * tree.letters, costs=tree.costs + 1)
        return Machine(*map(np.concatenate, zip(tree[:4], skips[:4], strict=True)), tree.final)

    rows, rng = transactions(), random.Random(0)
    a, few = skipping(prefix_tree(rows)), prefix_tree([row[-14:] for row in rows[::10]])
    words = [sorted(rng.sample(row, 12)) for row in rows[::100]]
    return {"a": a, "silent": a, "ambiguous": skipping(few), "words": words}


INPUTS = {"words": word_list, "cyclic": cyclic, "dataset": dataset, "small": lambda: cyclic(2000)}


class Operands:
    """What the operations take, in fiwa for a semiring or else in OpenFst."""

    def __init__(self, given: dict[str, Any], semiring: Semiring[float] | None) -> None:
        self.given, self.semiring, self.words = given, semiring, given["words"]
        self._built: dict[str, Any] = {}

    def argument(self, name: str) -> Any:
        """An automaton that remembers nothing of earlier runs."""
        if name not in self._built:
            self._built[name] = self._build(name)
        return pickle.loads(pickle.dumps(self._built[name])) if self.semiring else self._built[name]

    def _build(self, name: str) -> Any:
        if name == "words":
            return self.words if self.semiring else prefix_tree(self.words).in_openfst()
        if name == "minimal":
            a = self.argument("deterministic")
            return a.minimize() if self.semiring else a.copy().minimize()
        letters = np.arange(1, self.given["a"].letters.max() + 1)
        # Two states that tell whether the last letter was odd, with a cost for each.
        arcs = [(p, a, a % 2, p) for p in (0, 1) for a in letters.tolist()]
        m = self.given.get(name) or of_arcs(arcs, {0: 0, 1: 0})
        if name in ("rewriting", "erasing"):
            m = self.given["a"] if name == "rewriting" else m
            outputs = np.where(m.letters % 5 == (name == "erasing"), 0, m.letters)
            return m.transducer(outputs, self.semiring) if self.semiring else m.in_openfst(outputs)
        return m.in_fiwa(self.semiring) if self.semiring else m.in_openfst()


def weights_in_openfst(a: Any, words: Any) -> Any:
    """One intersection with the prefix tree of the words, whose building is not timed."""
    return fst.shortestdistance(fst.intersect(words, a))


def without_epsilon(a: Any) -> Any:
    """What fiwa starts from, where the result is to have no ε."""
    return a if a.properties(fst.NO_EPSILONS, True) == fst.NO_EPSILONS else a.copy().rmepsilon()


Call = Callable[..., Any]
OPERATIONS: dict[str, tuple[str, Call, Call]] = {
    "trim": ("a", lambda a: a.trim(), lambda a: a.copy().connect()),
    "sum": ("a a", lambda a, b: a + b, lambda a, b: a.copy().union(b)),
    "product": ("a a", lambda a, b: a * b, lambda a, b: a.copy().concat(b)),
    "star": ("deterministic", lambda a: a.star(), lambda a: a.copy().closure()),
    "mirror": ("a", lambda a: a.mirror(), fst.reverse),
    "hadamard": (
        "a parity",
        lambda a, b: a.hadamard(b),
        lambda a, b: fst.intersect(without_epsilon(a), b),
    ),
    "remove_epsilon": ("silent", lambda a: a.remove_epsilon(), lambda a: a.copy().rmepsilon()),
    "determinize": (
        "ambiguous",
        lambda a: a.determinize(),
        lambda a: fst.determinize(without_epsilon(a)),
    ),
    "push": ("a", lambda a: a.push(), lambda a: a.copy().push()),
    "minimize": ("deterministic", lambda a: a.minimize(), lambda a: a.copy().minimize()),
    "shortest_distance": ("a", lambda a: a.shortest_distance(), fst.shortestdistance),
    "total_weight": (
        "a",
        lambda a: a.total_weight(),
        lambda a: float(fst.shortestdistance(a, reverse=True)[0]),
    ),
    "best_words": (
        "deterministic",
        lambda a: a.best_words(100),
        lambda a: fst.shortestpath(a, nshortest=100),
    ),
    "equivalent": ("deterministic minimal", lambda a, b: a.equivalent(b), fst.equivalent),
    "weights": ("a words", lambda a, words: a.weights(words), weights_in_openfst),
    "compose": ("rewriting erasing", lambda t, u: t.compose(u), fst.compose),
}
SAME_SIZE = ("trim", "remove_epsilon", "minimize")


def timed(operands: Operands, names: list[str], call: Call) -> tuple[float, Any]:
    """The best of three runs, or of fewer long ones in OpenFst, and the answer."""
    times = []
    for _ in range(3):
        arguments = [operands.argument(name) for name in names]
        gc.freeze()  # The inputs are not walked again while the clock runs.
        start = CLOCK()
        answer = call(*arguments)
        times.append(CLOCK() - start)
        if operands.semiring is None and sum(times) > 0.5:
            break
    return min(times), answer


def comparisons(wanted: set[str]) -> list[tuple[str, str, float, float, float]]:
    """For each input and operation, the times of fiwa, of OpenFst, and of the user's semiring."""
    rows = []
    for title in [title for title in INPUTS if title in wanted] or INPUTS:
        given = INPUTS[title]()
        ours, theirs, own = (Operands(given, semiring) for semiring in (TROPICAL, None, Costs()))
        for name in [name for name in OPERATIONS if name in wanted] or OPERATIONS:
            names, in_fiwa, in_openfst = OPERATIONS[name]
            if {"deterministic", "silent"} & set(names.split()) - set(given):
                continue
            (x, a), (y, b) = (
                timed(ours, names.split(), in_fiwa),
                timed(theirs, names.split(), in_openfst),
            )
            if name in SAME_SIZE:
                a, b = a.num_states, b.num_states()
            if name in (*SAME_SIZE, "total_weight", "equivalent") and a != b:
                raise SystemExit(f"{name} on {title}: OpenFst has {b}, and fiwa {a}")
            rows.append((title, name, x, y, timed(own, names.split(), in_fiwa)[0]))
            print(*rows[-1][:2], *map(duration, rows[-1][2:]), f"{y / x:.1f}×", file=sys.stderr)
    return rows


def held(in_fiwa: bool) -> Job:
    """The bytes for each transition, by how much ten copies of an automaton grow the process."""
    m, process = cyclic()["a"], psutil.Process()
    # Distinct floats are the worst case for fiwa, which keeps a repeated weight once.
    a = m._replace(costs=np.random.default_rng(0).random(len(m.costs))).in_fiwa(TROPICAL)
    data = pickle.dumps(a) if in_fiwa else m.in_openfst().write_to_string()
    load = pickle.loads if in_fiwa else fst.Fst.read_from_string

    def growth() -> float:
        copies = [load(data) for _ in range(10)]  # These fill the memory that was freed.
        before = process.memory_info().rss
        copies += [load(data) for _ in range(10)]
        return float(process.memory_info().rss - before) / 10 / len(m.targets)

    return growth, lambda size: size


def sparse(size: int) -> WeightedAutomaton[Fraction]:
    """Two transitions for each state and each of two letters, one of them round a ring."""
    rng = random.Random(0)
    moves = [
        (p, letter, q, rng.choice(WEIGHTS))
        for p in range(size)
        for letter in "ab"
        for q in ((p + 1) % size, rng.randrange(size))
    ]
    final = {state: rng.choice(WEIGHTS) for state in rng.sample(range(size), size // 10)}
    return WeightedAutomaton(moves, RATIONAL, initial=[0], final=final)


def in_another_basis(automaton: WeightedAutomaton[Fraction]) -> WeightedAutomaton[Fraction]:
    """The same series after changes of basis that mix states, so that no renaming relates them."""
    rng, size = random.Random(1), automaton.num_states
    linear = automaton.to_linear()
    initial, final = list(linear.initial), list(linear.final)
    matrices = {letter: list(map(list, matrix)) for letter, matrix in linear.matrices.items()}
    for _ in range(size // 2):
        (i, j), k = rng.sample(range(size), 2), rng.choice(WEIGHTS)
        for row in [initial, *(row for matrix in matrices.values() for row in matrix)]:
            row[j] += k * row[i]
        for matrix in matrices.values():
            matrix[i] = [x - k * y for x, y in zip(matrix[i], matrix[j], strict=True)]
        final[i] -= k * final[j]
    return WeightedAutomaton.from_linear(initial, matrices, final, RATIONAL)


def equivalence(size: int, equal: bool) -> Job:
    left = sparse(size)
    moves = [(p, a, q, k + (not equal and p == size // 2)) for p, a, q, k in left.transitions]
    right = in_another_basis(WeightedAutomaton(moves, RATIONAL, initial=[0], final=left.final))
    return lambda: left.counterexample(right), lambda word: word and len(word)


def equivalence_time(size: int, equal: bool) -> Measurement:
    result = measure(equivalence, size, equal)
    if result.seconds and (result.answer is None) != equal:
        raise SystemExit(f"the wrong answer at {size} states")
    return result


def main() -> None:
    wanted = {word for word in sys.argv[1:] if not word.startswith("--")}
    rows = comparisons(wanted)
    if wanted:
        return
    cells = {(title, name): f"{duration(x)}, {y / x:.1f}×" for title, name, x, y, _ in rows}
    speeds = table(
        [
            "Operation",
            "Word list",
            "Random cyclic",
            "Mushroom with ε" if public_data() else "With ε",
            "Small cyclic",
        ],
        ([f"`{name}`", *(cells.get((title, name), "") for title in INPUTS)] for name in OPERATIONS),
    )
    small = geometric_mean(y / x for title, _, x, y, _ in rows if title == "small")
    rows = [row for row in rows if row[0] != "small"]
    ours, theirs = (measure(held, in_fiwa, repeats=1).answer for in_fiwa in (True, False))
    same, different = (equivalence_time(200, equal) for equal in (True, False))
    publish(
        "automata",
        f"fiwa's time on tropical automata, and how many times as fast as OpenFst that is.\n\n"
        f"{speeds}\n\nThe geometric mean is {geometric_mean(y / x for *_, x, y, _ in rows):.1f}× "
        f"on the large inputs, and {small:.1f}× on the small one. "
        f"A user's own semiring takes {geometric_mean(z / x for *_, x, _, z in rows):.2f} times as "
        f"long as `TROPICAL`. With 4 transitions a state, a transition takes {ours:.0f} bytes, and "
        f"{theirs:.0f} in OpenFst.\n\nComparing two automata of 200 states over ℚ takes {same} if "
        f"they are equivalent, and {different} if not.\n\n" + machine("pynini"),
    )


if __name__ == "__main__":
    main()
