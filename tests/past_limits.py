"""Input past each limit. `python -m tests.past_limits AREA` tries an area's under resource caps.

The caps are guards and not timings: a refusal that needs more than they allow is a bug.
"""

import gzip
import io
import json
import resource
import sys
import time
from functools import reduce
from unittest.mock import patch

import psutil

import fiwa
from fiwa import COUNTING, INTEGER, RATIONAL, TROPICAL, Expression, Polynomial, WeightedAutomaton

SPARE_BYTES = 3 * 2**30
CPU_SECONDS = 180
"""For each case. The first may have to compile the engine."""


class Endless:
    def __init__(self, start, piece):
        self.start, self.piece = start, piece

    def read(self, size):
        if not size:
            return b""
        start, self.start = self.start, b""
        return start + self.piece * (size // len(self.piece))


def lowered(constant, value, action):
    """For a limit that only enormous input would reach."""

    def run():
        with patch(constant, value):
            action()

    return run


def short_of_memory(action):
    """For the default budget, which would otherwise take gigabytes to reach."""
    return lowered("fiwa_runtime.memory.available", lambda: 40 * 2**20, action)


def command(*arguments, rows):
    """Run the command line as far as the error that it would print."""
    from fiwa.cli import main

    with open("rows.txt", "w") as file:  # noqa: PTH123
        file.writelines(" ".join(map(str, row)) + "\n" for row in rows)
    name, *flags = arguments
    main.get_command(None, name).main(["rows.txt", *flags], name, standalone_mode=False)


def far_cell():
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "a"
    book.save(file)
    return io.BytesIO(file.getvalue())


def bomb():
    return io.BytesIO(gzip.compress((b"a" * 100_000 + b",b\n") * 40, 9) * 2000)


def every_subset(size=200, **options):
    return fiwa.mine([range(size)], min_count=1, **options)


def dense(**options):
    data = fiwa.generate_dense(3000, num_items=80, noise=1)
    return fiwa.mine(data, min_count=1, threads=2, **options)


def heavy(count):
    return fiwa.Dataset.from_arrays("a", [0, 1], [0], [count])


def grafted():
    from mining.kinds.itemsets.split.letters import letters_of
    from mining.kinds.itemsets.split.parts import graft

    return graft([], letters_of({"a": 1, "b": 1}, 1, 1), "closed", constant=True)


def loaded():
    fiwa.Index([range(9)]).save("nine.fiwa")
    return fiwa.Index.load("nine.fiwa")


def squared(times):
    return reduce(lambda x, _: x * x, range(times), Expression.parse("1 + a", COUNTING))


def nested_sympy():
    import sympy

    a, b = sympy.symbols("a b", commutative=False)
    return reduce(lambda x, _: a * (x + b), range(101), a)


def automaton(text, semiring=COUNTING):
    return WeightedAutomaton.from_expression(Expression.parse(text, semiring))


def complete(size, semiring=COUNTING, weight=lambda p, q: 1, letter=lambda p, q: (p, q)):
    arcs = [(p, letter(p, q), q, weight(p, q)) for p in range(size) for q in range(size)]
    return WeightedAutomaton(arcs, semiring, initial=[0], final=[1])


def unknowns():
    field = fiwa.SYMBOLIC
    return complete(6, field, lambda p, q: field.parse(f"x{p}{q}"), lambda p, q: "a")


def chain(size, semiring=COUNTING):
    arcs = [(n, "a", n + 1) for n in range(size)]
    return WeightedAutomaton(arcs, semiring, initial=[0], final=[size])


def wide(size, letter):
    return Polynomial({((letter, n),): 1 for n in range(size)}, COUNTING)


def page(rows, **options):
    return fiwa.explain(rows, min_count=1, **options).to_html()


def on_one_hot(size):
    import pandas as pd

    from fiwa.compat.mlxtend.frequent_patterns import fpgrowth

    return fpgrowth(pd.DataFrame([[True] * size]))


BUDGET = "memory budget"
STAR = "r(" + ", ".join(f"c{n}" for n in range(60)) + ")"
DEEP = reduce(lambda item, _: (item,), range(33), "a")
ONE = ("--min-count", "1")

# For each case: a pattern that the message must hold, and the action.
DATA = {
    "line": ("33,554,432 characters", lambda: fiwa.read(Endless(b"", b"1"))),
    "cell": ("131,?072", lambda: fiwa.read(io.StringIO('a,"' + "b" * 200_000 + '"\nc,d\n'))),
    "gzip": ("500 times", lambda: fiwa.read(bomb())),
    "sheet": ("100,000,000 cells", lambda: fiwa.read(far_cell())),
    "endless FIMI": (BUDGET, short_of_memory(lambda: fiwa.read(Endless(b"", b"1 2 3\n")))),
    "endless CSV": (BUDGET, short_of_memory(lambda: fiwa.read(Endless(b"", b"a,b,c\n")))),
    "endless JSON": (BUDGET, short_of_memory(lambda: fiwa.read(Endless(b"[\n", b'["a"],\n')))),
    "endless sequences": (
        BUDGET,
        short_of_memory(lambda: fiwa.read_sequences(Endless(b"", b"1 -1 2 -1 -2\n"))),
    ),
    "transactions": (r"2\^62", lambda: heavy(2**62 + 1)),
    "repeated row": (BUDGET, lambda: list(heavy(2**40))),
    "wide row": (BUDGET, lambda: fiwa.Dataset([range(10**10)])),
    "generator": (BUDGET, lambda: fiwa.generate_quest(10**13)),
    "index transactions": (r"2\^62", lambda: fiwa.Index([heavy(2**62), heavy(1)])),
    "index states": (
        "at most 5 states",
        lowered("mining.pwa.automaton.MAX_STATES", 5, lambda: fiwa.Index([range(9)])),
    ),
    "stored states": (
        "too many states",
        lowered("fiwa.storage.index_format.MAX_STATES", 5, loaded),
    ),
    "stored item": ("over 32 deep", lambda: fiwa.Index([[DEEP]]).save("deep.fiwa")),
    "rows written": (
        "too many to write",
        lambda: command("mine", *ONE, "--output-format", "fimi", rows=[range(40)]),
    ),
    "disk": (
        "GB free",
        lowered(
            "fiwa.writers.itemsets.free_space",
            lambda _: 10**9,
            lambda: command("mine", *ONE, "-o", "out.csv", rows=[range(30)]),
        ),
    ),
}

MINING = {
    "search": (BUDGET, lambda: dense(max_memory="50MB")),
    "default budget": (BUDGET, short_of_memory(dense)),
    "plain search": (BUDGET, lambda: dense(algorithm="eclat", max_memory="8MB")),
    "tidsets": (BUDGET, lambda: fiwa.mine(heavy(2**40), min_count=1, algorithm="eclat")),
    "nodes": ("nodes", lowered("mining.engines.sets.output.MOST_NODES", 500_000, dense)),
    "nodes from a cluster": (
        "bring back",
        lowered("mining.kinds.itemsets.split.parts.MOST_NODES", 2, grafted),
    ),
    "listing": (BUDGET, lambda: every_subset().to_dict()),
    "top": (BUDGET, lambda: every_subset().top(10**12)),
    "rules": (BUDGET, lambda: every_subset().rules()),
    "rules of closed": (BUDGET, lambda: every_subset(target="closed").rules()),
    "mlxtend": (BUDGET, lambda: on_one_hot(200)),
    "S_D": ("2,000,000", lambda: every_subset(40, algorithm="polynomial")),
    "weighted": (BUDGET, lambda: fiwa.mine_weighted([range(200)], fiwa.RATIONAL, max_memory="4MB")),
    "sequences": (BUDGET, lambda: fiwa.mine_sequences([range(100)], min_count=1).to_dict()),
    "trees": (BUDGET, lambda: fiwa.mine_trees([STAR], min_count=1).to_dict()),
    "to_automaton": ("max_states=63", lambda: every_subset(100).to_automaton(max_states=63)),
    "deterministic": (
        "max_states=100,000",
        lambda: fiwa.deterministic_automaton(fiwa.generate_exponential(30)),
    ),
    "minimal": (
        "max_states=500",
        lambda: fiwa.minimal_automaton(fiwa.generate_exponential(30), max_states=500),
    ),
    "reduced": ("max_states=2,000", lambda: fiwa.reduced_automaton(fiwa.generate_dense(500))),
    "trace": ("max_steps=2,000", lambda: fiwa.explain([range(200)], min_count=1)),
    "page transactions": ("24 transactions", lambda: page([["a"]] * 25)),
    "page states": ("60 states", lambda: page([range(n, n + 4) for n in range(15)], max_len=1)),
    "page level": ("48 itemsets", lambda: page([[a] for a in "abcdefghijk"])),
    "figure": ("from 60", lambda: command("draw", "-o", "out.dot", rows=[range(70)])),
}

ALGEBRA = {
    "digits": ("4,000 digits", lambda: Polynomial.parse("9" * 4001, COUNTING)),
    "exponent of ten": ("4,000 digits", lambda: RATIONAL.parse("1e999999999")),
    "nesting": ("100 deep", lambda: Polynomial.parse("(" * 10**5 + "a" + ")" * 10**5, COUNTING)),
    "nesting in sympy": ("100 deep", lambda: Polynomial.from_sympy(nested_sympy(), COUNTING)),
    "powers": ("100,000 nodes", lambda: Polynomial.parse("((a^99)^99)^99", COUNTING)),
    "steps of a text": ("limit is 300,160", lambda: Polynomial.parse("(a+b)^50", INTEGER)),
    "float": ("too large", lambda: Polynomial.parse("9" * 308 + "^9 <0.5>", TROPICAL)),
    "exponent": ("above 1,000", lambda: fiwa.SYMBOLIC.parse("x^1001")),
    "argument": ("above 100", lambda: fiwa.SYMBOLIC.parse("exp(101*x)")),
    "nested functions": ("nested", lambda: fiwa.SYMBOLIC.parse("exp(exp(x))")),
    "terms": ("limit is 2,000,000", lambda: wide(1500, "a") * wide(1500, "b")),
    "steps": ("limit is 2,000,000", lambda: Polynomial.parse("a+b+c+d", COUNTING).star(30)),
    "nodes": ("1,000,000 nodes", lambda: str(squared(60))),
    "to_expression": ("1,000,000 nodes", lambda: complete(14).to_expression()),
    "to_polynomial": ("2,000,000 terms", lambda: automaton("(a + b)^40").to_polynomial()),
    "subsets": ("5,000,000 states", lambda: automaton("(2a)*(1a)*", TROPICAL).determinize()),
    "plain subsets": (
        "max_states=100,000",
        lambda: automaton("(2a)*((1/2)a)*", TROPICAL).determinize(),
    ),
    "growth": ("4,096 bits", lambda: automaton("((2/3)a)*a*", RATIONAL).determinize()),
    "transitions": (
        "50,000",
        lowered(
            "automata.core.numbered.MAX_TRANSITIONS",
            50_000,
            lambda: chain(999, RATIONAL).shuffle(chain(999, RATIONAL)),
        ),
    ),
    "product": (BUDGET, short_of_memory(lambda: chain(9999).shuffle(chain(9999)))),
    "best words": ("10,000,000", lambda: automaton("(1a)*", TROPICAL).best_words(10**9)),
    "matrix size": ("1,000", lambda: fiwa.MatrixSemiring(COUNTING, 10**5)),
    "matrices": ("20,000,000", lambda: chain(5000).to_linear()),
    "symbolic work": ("limit is 3,000,000", lambda: unknowns().reduce()),
}

AREAS = {"data": DATA, "mining": MINING, "algebra": ALGEBRA}


def cap(kind, value):
    hard = resource.getrlimit(kind)[1]
    resource.setrlimit(kind, (value if hard == resource.RLIM_INFINITY else min(value, hard), hard))


def main(area):
    cap(resource.RLIMIT_CORE, 0)
    cap(resource.RLIMIT_AS, psutil.Process().memory_info().vms + SPARE_BYTES)
    for name, (_, action) in AREAS[area].items():
        cap(resource.RLIMIT_CPU, int(time.process_time()) + CPU_SECONDS)
        try:
            action()
            outcome = "not refused"
        except fiwa.FiwaError as error:
            outcome = f"refused: {error}"
        except Exception as error:
            outcome = f"failed: {error!r}"
        print(json.dumps([name, outcome]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
