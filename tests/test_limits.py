"""docs/limits.md gives the code's values, and input past each limit is refused under caps."""

import csv
import inspect
import json
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path
from pkgutil import resolve_name

import pytest

import fiwa

pytest.importorskip("resource")

from tests.past_limits import AREAS

ROOT = Path(__file__).resolve().parent.parent
NUMBER = re.compile(r"(\d+)\^(-?\d+)( − 1)?|(\d[\d,]*\d|\d)(%| MB)?")


def of(module, *names):
    return [resolve_name(f"{module}:{name}") for name in names]


def default(function, keyword):
    return [inspect.signature(function).parameters[keyword].default]


def expected():
    """For the words that start each row of the page, the numbers that its limit must show."""
    questions = [fiwa.deterministic_automaton, fiwa.minimal_automaton, fiwa.Patterns.to_automaton]
    evidence = "fiwa.verification.evidence"
    return {
        "The memory budget": of("fiwa_runtime.memory", "SHARE", "ALWAYS_THERE"),
        "Patterns or rules written": of("fiwa.writers.rows", "MAX_LISTED"),
        "Rows of an xlsx": of("fiwa.writers.workbook", "MAX_ROWS"),
        "A cell of an xlsx": of("fiwa.writers.workbook", "MAX_CHARACTERS"),
        "An output of": [],
        "Transactions, with": of("mining.data.dataset", "MOST_TRANSACTIONS"),
        "Nodes, or arcs": of("mining.engines.sets.output", "MOST_NODES"),
        "A line": of("fiwa.readers.text.decoding", "MAX_LINE"),
        "A CSV cell": [csv.field_size_limit()],
        "gzip": of("fiwa.readers.text.source", "FREELY_UNPACKED", "MAX_RATIO"),
        "A sheet": of("fiwa.readers.tables.workbook", "MAX_CELLS"),
        "States of an index": of("mining.pwa.automaton", "MAX_STATES"),
        "Transactions in an index": of("mining.pwa.automaton", "MOST_TRANSACTIONS"),
        "Waiting for a reader": of("fiwa_runtime.destination", "PATIENCE_SECONDS"),
        "Nesting of a saved": of("series.saving.values", "MAX_NESTING"),
        "A result brought back": of("mining.kinds.itemsets.split.parts", "MOST_NODES"),
        "Connecting": of("fiwa.cluster.connect", "CONNECT_SECONDS"),
        "Terms of an": of("series.terms", "MAX_TERMS"),
        "Steps of an": of("series.terms", "MAX_STEPS"),
        "Steps to expand": of("semiring.metered", "MAX_PARSE_STEPS", "STEPS_PER_CHARACTER"),
        "Nodes that the powers": of("series.text.parser", "MAX_POWER_NODES"),
        "Nodes of an expression": of("series.rational.nodes", "MAX_NODES"),
        "Nesting of brackets": of("semiring.text.literals", "MAX_NESTING"),
        "Digits": of("semiring.text.literals", "MAX_DIGITS"),
        "An integer exponent": of("semiring.symbolic.text", "MAX_EXPONENT"),
        "A numerator": of("semiring.symbolic.text", "MAX_ARGUMENT"),
        "Functions, roots": [],
        "Degree of": of("series.generating", "MAX_DEGREE"),
        "A float weight": [],
        "Subsets that": of("automata.compiled.subsets", "MAX_CYCLIC_STATES", "MAX_CYCLIC_ENTRIES"),
        "Subsets in plain": of("automata.algorithms.determinize", "MAX_STATES"),
        "States of `deterministic": list({default(f, "max_states")[0] for f in questions}),
        "States that `reduced": default(fiwa.reduced_automaton, "max_states"),
        "Growth": of("automata.algorithms.determinize", "MAX_GROWTH"),
        "Symbolic work": of("automata.core.formal", "MAX_STEPS"),
        "Transitions that": of("automata.core.numbered", "MAX_TRANSITIONS"),
        "Transitions of a compiled": of("automata.compiled.explore", "MAX_ARCS"),
        "Letters in": of("automata.algorithms.best_words", "MAX_LETTERS"),
        "Weights of a finite": of("semiring.laws", "MAX_TRIED"),
        "Seconds that the solver": of("semiring.solver.search", "MAX_SECONDS"),
        "Operations of an identity": of("automata.identities.values", "MAX_FOR_SOLVER"),
        "Operations to try": of("automata.identities.values", "MAX_STEPS"),
        "Steps to collect": of("automata.identities.commuting", "MAX_STEPS"),
        "States of a guessed": default(fiwa.WeightedAutomaton.guess, "max_states"),
        "Words that a guess": of("automata.linear.guess", "MAX_WORDS", "MAX_LETTERS"),
        "Rows of a": of("semiring.instances.constructions", "MAX_MATRIX_SIZE"),
        "Entries": of("automata.linear.representation", "MAX_ENTRIES"),
        "Candidates": default(fiwa.explain, "max_steps"),
        "The page": of("fiwa.teaching.page.room", "MAX_TRANSACTIONS", "MAX_STATES", "MAX_LEVEL"),
        "A figure": of("fiwa.teaching.figures", "MAX_STATES", "TRANSITIONS_PER_STATE"),
        "Bins of a column": of("fiwa.readers.binning", "MOST_BINS"),
        "`k` in a plot": of("mining.display.figures", "MOST_ROWS"),
        "Itemsets in the page": of("fiwa.teaching.page.room", "MAX_CANDIDATES"),
        "Rules in a scatter": of("mining.rules.plots.charts", "MOST_POINTS"),
        "Arrows in a network": of("mining.rules.plots.network", "ARROWS", "MOST_ARROWS"),
        "Rows above a header": [of("fiwa.readers.tables.opening", "TITLE_ROWS")[0] - 1],
        "Transactions for which": of(
            "fiwa.compat.mlxtend.frequent_patterns.association_rules", "MOST_TRANSACTIONS"
        ),
        "States that a search": of("mining.run", "MAX_REMEMBERED"),
        "Terms on which": of("mining.weights.effort", "EXHAUSTIVE_TERMS"),
        "What is traced": of("fiwa_runtime.tracing.graph", "MAX_PATHS", "MAX_NODES"),
        "Terms that `top_k`": of("mining.weights.effort", "UNPRUNED_TERMS"),
        "Floats that count": of("semiring.protocol", "TOLERANCE")
        + of("automata.equivalence.rounding", "MAX_DRIFT"),
        "Floats that `determinize`": of("automata.core.floats", "ROUNDING"),
        "A float's star": of("semiring.instances.numeric", "STAR_MARGIN"),
        "Words round": of("automata.equivalence.rounding", "MAX_PUMPED", "MAX_PUMPING"),
        "What `verify` reads for": of(evidence, "MAX_OCCURRENCES", "MAX_WIDTH"),
        "What `verify` reads to": of(evidence, "MAX_TRANSACTIONS", "MAX_ITEMS", "MAX_SUBSETS"),
        "Answers that": of("fiwa.comparison.answers", "MAX_LISTED"),
        "Coefficients that": of("fiwa.comparison.coefficients", "MAX_CHECKED")
        + of("fiwa.comparison.study.report", "MAX_RANKED"),
        "Operations that a study": default(fiwa.compare_semirings, "max_operations"),
    }


def number(base, exponent, less_one, digits, unit):
    if base:
        return int(base) ** int(exponent) - bool(less_one)
    value = int(digits.replace(",", ""))
    return {"": value, "%": value / 100, " MB": value * 2**20}[unit]


def test_the_page_gives_the_values_in_the_code():
    page, wanted, shown = (ROOT / "docs/limits.md").read_text("utf-8"), expected(), {}
    for what, limit in re.findall(r"^\| (?!What \|)(.*?) \| (.*?) \|", page, re.MULTILINE):
        start = max(filter(what.startswith, wanted), key=len, default=what)
        assert start not in shown
        shown[start] = [number(*parts) for parts in NUMBER.findall(limit)]
    assert shown == wanted
    assert f"more than {of('automata.core.formal', 'MAX_SYMBOLS')[0]} symbols" in page


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """What came of an area's cases, all tried in one child process, and how that ended."""

    @cache
    def run(area):
        child = subprocess.run(
            [sys.executable, "-m", "tests.past_limits", area],
            cwd=tmp_path_factory.mktemp(area),
            env={**os.environ, "PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            timeout=1800,
            check=False,
        )
        ending = f"the child ended with status {child.returncode}: {child.stderr[-2000:]}"
        return dict(map(json.loads, child.stdout.splitlines())), ending

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
@pytest.mark.parametrize(("area", "case"), [(area, case) for area in AREAS for case in AREAS[area]])
def test_input_past_a_limit_is_refused_under_caps(outcomes, area, case):
    found, ending = outcomes(area)
    assert re.match(f"refused: .*{AREAS[area][case][0]}", found.get(case, ending))
