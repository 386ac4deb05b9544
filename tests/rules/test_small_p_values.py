"""P-values that are too small for a float, against mpmath."""

import json
from decimal import Decimal

import mpmath
import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main

# The more frequent antecedent, which would win a tie, makes the weaker rule.
ROWS = [["a", "b", "y"]] * 2000 + [["b", "y"]] * 100 + [["b"]] * 500 + [["c"]] * 2000


def exact(name, rule):
    n, y, xy = len(ROWS), 2100, rule.count
    x = round(xy / rule.confidence)
    if name == "chi2_p":
        chi2 = mpmath.mpf(n * (xy * n - x * y) ** 2) / (x * (n - x) * y * (n - y))
        return mpmath.erfc(mpmath.sqrt(chi2 / 2))
    ways = (mpmath.binomial(y, k) * mpmath.binomial(n - y, x - k) for k in range(xy, min(x, y) + 1))
    return sum(ways) / mpmath.binomial(n, x)


@pytest.mark.parametrize("name", ["fisher_p", "chi2_p"])
def test_they_rank_bound_and_print(name):
    found = fiwa.mine(ROWS, min_count=1, max_len=2)
    rules = found.rules(consequent="y", by=name)
    assert rules.measure(name).tolist() == [0, 0]
    assert [rule.antecedent for rule in rules] == [("a",), ("b",)]
    assert list(found.rules(consequent="y", by=name, top_k=1)) == [rules[0]]
    values = [Decimal(mpmath.nstr(exact(name, rule), 15)) for rule in rules]
    assert f"{values[0]:.2E}" in str(rules)
    logs = rules.to_pandas(measures=f"log10_{name}")[f"log10_{name}"].tolist()
    assert logs == pytest.approx([float(value.log10()) for value in values], rel=1e-12)
    assert list(rules[::-1].sort(f"log10_{name}")) == list(rules)
    assert list(rules.filter(at_most={name: values[0] * 2})) == [rules[0]]
    assert f"is {values[0]:.5e}; try" in repr(rules.filter(at_most={name: 0}))

    def run(flags):
        line = f"rules - --min-count 1 --max-len 2 --consequent y --sort-by {name} {flags}"
        return CliRunner().invoke(main, line.split(), input="\n".join(map(" ".join, ROWS))).stdout

    written = json.loads(run("--output-format json"), parse_float=Decimal)
    assert [float(row[name] / p) for row, p in zip(written, values, strict=True)] == pytest.approx(
        [1, 1]
    )
    assert f"{values[1]:.2E}" in run("--output-format table")
    assert run(f"--count --at-most {name}={values[0] * 2}") == "1\n"
