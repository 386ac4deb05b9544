"""Association rules, and the mlxtend drop-in, against mlxtend itself.

python -m benchmarks.rules [rules | fpgrowth | predict] [--limit SECONDS] [--write]
"""

from __future__ import annotations

import argparse
from importlib import import_module
from itertools import cycle, islice
from typing import Any

import fiwa
from benchmarks.harness import Job, machine, measure, publish, table
from benchmarks.peers import checked_speed_up, data_folder
from benchmarks.workloads import Workload, workloads

OURS, THEIRS = "fiwa.compat.mlxtend", "mlxtend.frequent_patterns"

RULE_CASES = [("fimi/chess.dat", 2557, 0.8), ("fimi/retail.dat", 12, 0.5)]
PREDICT_CASES = [("fimi/retail.dat", 40), ("fimi/chess.dat", 2557)]
RULES, BASKETS = 10_000, 100_000


def support_for(min_count: int, df: Any) -> float:
    """Half a transaction below the count, so that no rounding can change the answer."""
    return (min_count - 0.5) / len(df)


def native_rules(case: Workload, confidence: float) -> Job:
    frequent = fiwa.mine(case.lists(), min_count=case.min_count)
    frequent.rules(max_consequent=1).to_pandas()
    return lambda: frequent.rules(min_confidence=confidence).to_pandas(), len


def frame_rules(module: str, case: Workload, confidence: float) -> Job:
    df, function = case.frame(), import_module(module).association_rules
    frequent = import_module(OURS).fpgrowth(df, support_for(case.min_count, df), use_colnames=True)
    # Just below the threshold, since mlxtend loses rules that lie exactly on it.
    return lambda: function(frequent, min_threshold=confidence - 1e-9), len


def frame_itemsets(module: str, case: Workload) -> Job:
    df, function = case.frame(), import_module(module).fpgrowth
    if module == OURS:
        function(df, support_for(case.min_count, df), max_len=3)

    def summary(found: Any) -> tuple[int, int]:
        return len(found), int((found["support"] * len(df)).round().sum())

    return lambda: function(df, support_for(case.min_count, df), use_colnames=True), summary


def applied(method: str, case: Workload) -> Job:
    """The most confident rules, on the data's own baskets as lists, repeated as need be."""
    rows = case.lists()
    rules = fiwa.mine(rows, min_count=case.min_count).rules(top_k=RULES)
    baskets = list(islice(cycle(rows), BASKETS))
    rules.predict(rows), rules.score(rows)
    if method == "score":
        return lambda: rules.score(baskets), len
    return lambda: rules[:].predict(baskets, k=3), lambda found: sum(map(len, found))


def predict_section(limit: float) -> str:
    rows = []
    for file, min_count in PREDICT_CASES:
        case = Workload(str(data_folder() / file), min_count, True, {})
        predicted, scored = (measure(applied, name, case) for name in ("predict", "score"))
        if scored.answer != RULES:
            raise SystemExit(f"{case} gave {scored.answer} rules ({scored})")
        rows.append([case, f"{predicted.answer:,}", predicted, scored])
    size = f"{RULES:,} rules, {BASKETS:,} baskets"
    return table([size, "Items recommended", "`predict(k=3)`", "`score`"], rows)


def rules_section(limit: float) -> str:
    rows = []
    for file, min_count, confidence in RULE_CASES:
        case = Workload(str(data_folder() / file), min_count, True, {}), confidence
        theirs = measure(frame_rules, THEIRS, *case, limit=limit)
        ours = measure(frame_rules, OURS, *case), measure(native_rules, *case)
        cells = [f"{each} ({checked_speed_up(each, theirs, limit)})" for each in ours]
        rows.append([f"{case[0]}, confidence {confidence}", f"{ours[0].answer:,}", *cells])
    return table(["Data", "Rules", "`association_rules`", "`rules().to_pandas()`"], rows)


def fpgrowth_section(limit: float) -> str:
    rows = []
    for case in (each for each in workloads() if each.listed):
        ours = measure(frame_itemsets, OURS, case)
        if not ours.answer or ours.answer[0] != case.expected.get("all", ours.answer[0]):
            raise SystemExit(f"wrong answer for {case}: {ours.answer} ({ours})")
        theirs = measure(frame_itemsets, THEIRS, case, limit=limit)
        rows.append([case, f"{ours} ({checked_speed_up(ours, theirs, limit)})"])
    return table(["Data", "`fpgrowth`"], rows)


def main() -> None:
    sections = {"rules": rules_section, "fpgrowth": fpgrowth_section, "predict": predict_section}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=list(sections))
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run of mlxtend")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    arguments = parser.parse_args()
    chosen = [section for name, section in sections.items() if arguments.only in (None, name)]
    texts = [section(arguments.limit) for section in chosen]
    publish("rules", "\n\n".join([*texts, machine("mlxtend", "pandas", "numpy")]))


if __name__ == "__main__":
    main()
