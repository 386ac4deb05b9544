"""In One loop, all three algorithms take every step, and what their cards say is true."""

import re
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fiwa import Dataset, explain, read
from tests.oracles import EXAMPLE
from tests.teaching.test_content import content, small
from tests.teaching.test_page import PAPER
from tests.teaching.test_textbook import FILE

ALLELECTRONICS = [["abcde"[int(item[1]) - 1] for item in row] for row in read(FILE)]


def paths(tree, items):
    """The items from the root of a recorded tree to each of its nodes."""
    found = [""]
    for node in tree[1:]:
        found.append(found[node["parent"]] + items[node["item"]])
    return found


def own_steps(rows, s, algorithm, order):
    """The (X, a) that an algorithm counts in a run of its own."""
    steps = explain(Dataset(rows), min_count=s, algorithm=algorithm, order=order)
    words = ("".join(step.word) for step in steps if step.outcome != "pruned")
    grown = (word[::-1] if algorithm == "fpgrowth" else word for word in words)
    return {(word[:-1], word[-1]) for word in grown}


@settings(max_examples=40)
@example(ALLELECTRONICS, 2, "sorted")
@example(list(map(list, EXAMPLE.split())), 3, "sorted")
@example(list(map(list, EXAMPLE.split())), 2, "frequency")
@given(small, st.integers(1, 3), st.sampled_from(["sorted", "frequency", "given"]))
def test_every_card_takes_every_step_from_the_same_itemset(rows, s, order):
    lesson = content(Dataset(rows), min_count=s, order=order)
    loop, items = lesson["loop"], lesson["items"]
    orders = {"apriori": items, "eclat": items, "fpgrowth": items[::-1]}
    alone = {name: own_steps(rows, s, name, order) for name, order in orders.items()}
    taken, failed = set(), set()
    for step in loop["steps"]:
        visit, cards = loop["visits"][step["visit"]], step["cards"]
        x, a = visit["name"].strip("ε"), items[step["item"]]
        holders = [n for n, row in enumerate(rows) if {*x, a} <= {*row}]
        assert (step["name"], step["count"]) == (x + a, len(holders))

        assert visit["tids"] == [n for n, row in enumerate(rows) if {*x} <= {*row}]
        assert (cards["eclat"]["members"], cards["eclat"]["working"]) == (
            holders,
            str(len(holders)),
        )

        prefixes = paths(loop["tree"], items)
        for word, nodes in [(x, visit["nodes"]), (x + a, cards["apriori"]["members"])]:
            ends = [n for n, u in enumerate(prefixes) if u[-1:] == word[-1:] and {*word} <= {*u}]
            assert nodes == ends

        # FP-Growth's tree has what is left of each holder of X, and the new state ends at a.
        base, members = paths(visit["tree"], items), cards["fpgrowth"]["members"]
        left = {*"".join(base)}
        spelt = ("".join(b for b in items[::-1] if b in left and b in rows[n]) for n in holders)
        assert {base[n]: visit["tree"][n]["count"] for n in members} == Counter(
            word[: word.index(a) + 1] for word in spelt
        )
        assert visit["tree"][0]["count"] == len(visit["tids"])

        for name, tree in [("apriori", loop["tree"]), ("fpgrowth", visit["tree"])]:
            terms = [str(tree[n]["count"]) for n in cards[name]["members"]]
            working = f"{' + '.join(terms)} = " if terms[1:] else ""
            assert cards[name]["working"] == f"{working}{len(holders)}"

        assert {name for name in alone if (x, a) not in alone[name]} == {
            name for name, card in cards.items() if card["skipped"]
        }
        if why := cards["apriori"]["skipped"]:  # It blames only what the student has seen fail.
            blamed = re.fullmatch(r"its subset (\w+) is not frequent", why)[1]
            assert blamed in failed
            assert {*blamed} < {*x, a}
        if why := cards["fpgrowth"]["skipped"]:
            assert (why, holders) == (f"{a} is on no path of the pattern base", [])
        taken.add((x, a))
        if len(holders) < s:
            failed.add(x + a)
    assert taken == set().union(*alone.values())


WALK = """() => {
  const texts = (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent);
  const seen = [];
  for (const next = document.getElementById("next"); !next.disabled; ) {
    next.click();
    if (!texts(".loop .lit")[0].startsWith("k =")) continue;
    seen.push({
      values: texts(".loop .value"), workings: texts(".coefficient .value"), tids: texts(".member.lit"),
      trees: [1, 3].map((n) => texts(`.card:nth-child(${n}) .node.lit`)), skipped: texts(".skipped"),
    });
  }
  return seen;
}"""  # noqa: E501


@pytest.mark.parametrize("data", ["textbook", "paper"])
def test_the_cards_draw_the_step_of_the_lit_line(show, data):
    html = explain(FILE, min_count=2).to_html() if data == "textbook" else PAPER
    seen = show(html, "notation=textbook").evaluate(WALK)
    assert len(seen) == 22
    for step in seen:
        _, a, k = (value.split(" = ")[1] for value in step["values"])
        assert [working.split()[-1] for working in step["workings"]] == [k, k, k]
        assert len(step["tids"]) == int(k)
        for nodes in step["trees"]:
            assert {node.split(":")[0] for node in nodes} <= {a}
            assert sum(int(node.split(":")[1]) for node in nodes) == int(k)
    if data == "textbook":
        assert seen[6]["values"] == ["X = {I1}", "a = I3", "k = 4"]
        assert seen[6]["workings"] == ["2 + 2 = 4", "a set, of size 4", "1 + 3 = 4"]
        assert seen[17]["skipped"] == [
            "On its own, Apriori skips this step: its subset {I3, I5} is not frequent."
        ]
