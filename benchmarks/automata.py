"""Minimization beside OpenFst, its growth with size, and exact equivalence over ℚ.

Run `python -m benchmarks.automata`. Without FIWA_DATA a generated table stands in for mushroom.
"""

from __future__ import annotations

import random
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

from automata.core.numbered import Numbered
from automata.pwa.paper import prefixial_automaton
from automata.weighted import WeightedAutomaton, from_numbered, to_numbered
from benchmarks.harness import Job, Measurement, machine, measure, public_data, publish, table
from semiring.instances.basic import COUNTING, TROPICAL
from semiring.instances.numeric import RATIONAL
from semiring.protocol import Semiring

WEIGHTS = [Fraction(n, d) for n in (-3, -1, 1, 2, 5) for d in (1, 2, 3, 7)]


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


def pwa(copies: int, semiring: Semiring[Any]) -> WeightedAutomaton[Any]:
    """The PWA of some copies of the data, each on its own items so that none merges with another.

    Over the tropical semiring the supports are read as costs.
    """
    rows = transactions()
    words = (([item + 1000 * copy for item in row], 1) for copy in range(copies) for row in rows)
    tree = prefixial_automaton(words, COUNTING)
    if semiring == COUNTING:
        return tree
    counted = to_numbered(tree)
    arcs = [[(letter, q, semiring.one) for letter, q, _ in row] for row in counted.arcs]
    return from_numbered(Numbered(semiring, {0: semiring.one}, arcs, counted.final))


def cyclic(size: int, semiring: Semiring[Any]) -> WeightedAutomaton[Any]:
    """A random partial deterministic automaton in which each state has a twin."""
    rng, half = random.Random(0), size // 2
    base = [(p, a, rng.randrange(half), rng.randrange(4)) for p in range(half) for a in (1, 2, 3)]
    moves: list[tuple[object, ...]] = [
        (p + copy, a, q + rng.choice((0, half)), k)
        for p, a, q, k in rng.sample(base, len(base) * 9 // 10)
        for copy in (0, half)
    ]
    moves += [("start", letter, rng.randrange(size), 0) for letter in (1, 2, 3)]
    final = [state for state in range(size) if state % half % 10 == 0]
    return WeightedAutomaton(moves, semiring, initial=["start"], final=final).trim()


def minimize(make: Any, size: int, semiring: Semiring[Any]) -> Job:
    automaton = make(size, semiring)
    states = automaton.num_states  # This lays a PWA out as a table, outside the timing.
    return automaton.minimize, lambda minimal: (states, minimal.num_states)


def minimize_in_openfst(make: Any, size: int, semiring: Semiring[Any]) -> Job:
    import pywrapfst

    compiler = pywrapfst.Compiler(acceptor=True)
    compiler.write(make(size, semiring).to_att())
    fst: Any = compiler.compile()
    return lambda: fst.copy().minimize(), lambda minimal: (fst.num_states(), minimal.num_states())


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


def minimization_row(name: str, *case: Any) -> list[object]:
    ours, theirs = measure(minimize, *case, repeats=3), Measurement(None, failure="")
    if case[-1] == TROPICAL and find_spec("pywrapfst"):
        theirs = measure(minimize_in_openfst, *case, repeats=3)
    if ours.seconds is None:
        raise SystemExit(f"{name}: {ours}")
    if theirs.seconds and theirs.answer != ours.answer:
        raise SystemExit(f"{name}: OpenFst has {theirs.answer} states, and fiwa {ours.answer}")
    ratio = f"{ours.seconds / theirs.seconds:.1f}×" if theirs.seconds else ""
    return [f"{name}, {case[-1]}", f"{ours.answer[0]:,}", ours, ratio]


def equivalence_time(size: int, equal: bool) -> Measurement:
    result = measure(equivalence, size, equal)
    if result.seconds and (result.answer is None) != equal:
        raise SystemExit(f"the wrong answer at {size} states")
    return result


def main() -> None:
    data = "mushroom" if public_data() else "generated"
    cases: list[tuple[Any, ...]] = [
        (data, pwa, copies, semiring) for semiring in (COUNTING, TROPICAL) for copies in (1, 10)
    ]
    cases += [("random", cyclic, size, TROPICAL) for size in (3_000, 30_000)]
    header = ["Automaton", "States", "`minimize`", "÷ OpenFst"]
    minimal = table(header, [minimization_row(*case) for case in cases])
    same, different = (equivalence_time(200, equal) for equal in (True, False))
    publish(
        "automata",
        f"{minimal}\n\nComparing two automata of 200 states over ℚ takes {same} if they are "
        f"equivalent, and {different} if not.\n\n"
        + machine(*["pynini"] * bool(find_spec("pywrapfst"))),
    )


if __name__ == "__main__":
    main()
