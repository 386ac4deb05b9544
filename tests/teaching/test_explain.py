"""The trace is the real run, and what it says is true of the data."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

import fiwa
from fiwa import Dataset, FiwaError, LimitError, SequenceDataset, explain
from fiwa.teaching.narrators import NARRATORS
from fiwa.teaching.notation import Notation
from fiwa.teaching.page.labels import labels
from mining.kinds.itemsets.realizations.catalogue import REALIZATIONS
from tests.oracles import EXAMPLE, brute_force, datasets

D = Dataset.from_words(EXAMPLE)


def steps_by_word(algorithm, data=D, min_count=3):
    steps = explain(data, min_count=min_count, algorithm=algorithm, notation="paper")
    return {"".join(step.word): step for step in steps}


def test_every_realization_has_a_narrator():
    assert set(NARRATORS) == set(REALIZATIONS) - {"auto"}


@given(datasets, st.integers(1, 4), st.sampled_from(["sorted", "frequency"]))
def test_steps_agree_with_brute_force_and_with_an_unwatched_run(rows, s, order):
    supports = brute_force(rows, 1)
    for algorithm in set(NARRATORS) - {"boolean"}:
        explanation = explain(rows, min_count=s, algorithm=algorithm, order=order)
        for word, outcome, support, _ in explanation:
            true = supports.get(frozenset(word), 0)
            assert support == (None if outcome == "pruned" else true)
            assert (outcome == "frequent") == (true >= s)
        plain = fiwa.realize(rows, algorithm, order=order)
        found = [word for word, _ in fiwa.discover_fi(plain, lambda k, r=plain: r.support(k) >= s)]
        assert sorted(step.word for step in explanation if step.outcome == "frequent") == sorted(
            found
        )
        assert f"Candidates: {len(brute_force(rows, s))} frequent" in str(explanation)


@pytest.mark.parametrize(
    ("algorithm", "word", "working"),
    [
        ("wafi", "bd", "Q(bd) = {4,7,11}; γ = 1 + 2 + 1 = 4"),  # the states of Figure 1
        ("apriori", "abd", "join ab and ad; Q(abd) = {4,7}; γ = 1 + 2 = 3"),
        ("apriori", "bcd", "join bc and bd; its subset cd is not frequent"),
        ("eclat", "abd", "t(ab) ∩ t(ad) = {1,3,4,6} ∩ {1,3,6} = {1,3,6}"),
        ("declat", "bce", "d(bce) = d(be) − d(bc) = {5}; weight 2 + 1 = 3"),
        ("fpgrowth", "ade", "count of a in the base = 2 + 1 = 3"),
        ("bottleneck", "bce", "t(bce) = {2,4,6}; weight min(4, 3) = 3"),
        ("polynomial", "bc", "⟨S_D, bc⟩ = 4"),
    ],
)
def test_each_realization_speaks_in_its_own_terms(algorithm, word, working):
    assert steps_by_word(algorithm)[word].working == working


def test_each_realization_has_its_own_order():
    assert list(steps_by_word("eclat"))[5:12] == ["ab", "ac", "ad", "ae", "abd", "abe", "abde"]
    assert list(steps_by_word("fpgrowth"))[5:10] == ["de", "ce", "be", "ae", "cde"]
    lengths = list(map(len, steps_by_word("apriori")))
    assert lengths == sorted(lengths)


def test_levels_and_conditional_trees():
    assert "Extend ab: level 3, from L2 = {ab, ad, ae, bc, bd, be, ce, de}\n" in str(
        explain(D, min_count=3, algorithm="apriori", notation="paper")
    )
    fpgrowth = explain(D, min_count=3, algorithm="fpgrowth", notation="paper")
    paragraphs = str(fpgrowth).split("\n\n")
    assert paragraphs[2].startswith("Extend e: pattern base abc:1, abcd:1, abd:2, bc:1\n")
    assert paragraphs[2].splitlines()[-3:] == [
        "    ε:5 ┬ a:4 ─ b:4 ┬ c:2 ─ d:1",
        "        │           └ d:2",
        "        └ b:1 ─ c:1",
    ]


def test_boolean_needs_a_count_of_one():
    assert steps_by_word("boolean", [["a"], ["b"]], 1)["ab"].working == "Q(ab) = ∅; γ = ⊥"
    with pytest.raises(FiwaError, match="min_count=1"):
        explain(D, min_count=2, algorithm="boolean")


class Scan(fiwa.Realization):
    def __init__(self, dataset):
        self.rows, self.alphabet = list(dataset), sorted(dataset.items)

    def start(self):
        return self.rows

    def step(self, state, letter):
        return [row for row in state if letter in row]

    def coefficient(self, state):
        return len(state)


def test_a_users_own_realization():
    assert steps_by_word(Scan, [["a", "b"], ["a"]], 2)["ab"][1:] == (
        "infrequent",
        1,
        "state [('a', 'b')]",
    )
    assert '"title":"Your realization"' in explain(D, min_count=3, algorithm=Scan).to_html()
    with pytest.raises(FiwaError, match="this realization has others"):
        explain([["a"]], min_count=1, algorithm=lambda _: Scan(D)).to_html()


@pytest.mark.parametrize(
    ("algorithm", "working"), [("prefixspan", "suffixes ⟨⟩ ⟨⟩"), ("spade", "id-list 1:3 2:3")]
)
def test_sequences(algorithm, working):
    data = SequenceDataset.from_words("ppq prq")
    assert steps_by_word(algorithm, data, 2)["pq"] == (("p", "q"), "frequent", 2, working)
    adjacent = explain(data, min_count=2, algorithm=algorithm, max_gap=1, notation="paper")
    assert [step.support for step in adjacent if step.word == ("p", "q")] == [1]
    assert "D = {1: ⟨p p q⟩, 2: ⟨p r q⟩}" in str(adjacent)
    assert adjacent._repr_html_() is None
    with pytest.raises(FiwaError, match="text form only"):
        adjacent.to_html()


@pytest.mark.parametrize("notation", ["textbook", "paper"])
def test_no_item_looks_like_another_or_like_two(notation):
    long = "x" * 40
    items = [
        "Salt, fine",
        "a·b",
        1,
        "1",
        f"{long} 1L",
        f"{long} 2L",
        f"{long}a{long}",
        f"{long}b{long}",
    ]
    written = Notation(notation, items)
    names = [written.item(item) for item in items]
    assert names[:4] == ["'Salt, fine'", "'a·b'", "1", "'1'"]
    assert len(set(names)) == len(items)
    assert "'Salt, fine'" in str(explain([items[:2]], min_count=1, notation=notation))


@given(st.lists(st.text("ab 1", min_size=1, max_size=9), unique=True))
def test_short_labels_differ(names):
    assert len(set(labels(names))) == len(names)


def test_limits_and_wrong_options():
    assert max(len(step.word) for step in explain(D, min_count=1, max_len=2)) == 2
    assert len(list(explain(D, min_count=3, max_steps=22))) == 22
    with pytest.raises(LimitError, match=r"max_steps=21 .* raise the threshold"):
        explain(D, min_count=3, max_steps=21)
    with pytest.raises(LimitError, match="max_steps=2,000"):
        explain([range(200)], min_count=1)
    with pytest.raises(LimitError, match="5 items to try"):
        explain(D, min_count=6, max_steps=4)
    for options, message in [
        ({"algorithm": "auto"}, "one of wafi"),
        ({"max_gap": 1}, "sequences"),
        ({"notation": "mine"}, "one of textbook, paper"),
        ({"order": {"fp": "sorted"}}, "a key of order must be one of wafi"),
    ]:
        with pytest.raises(FiwaError, match=message):
            explain(D, min_count=3, **options)


@pytest.mark.parametrize("algorithm", sorted(set(NARRATORS) - {"boolean"}))
def test_long_sets_are_cut_and_control_characters_spelt(algorithm):
    rows = [["a\x1b[2J", "b\nc", n % 50] for n in range(5000)]
    text = str(explain(rows, min_count=101, algorithm=algorithm, notation="paper"))
    assert "\x1b" not in text
    assert re.search(r"a\\u001b\[2J·b\\nc +5,000 ≥ 101 +frequent", text)
    assert max(map(len, text.splitlines())) < 500


@pytest.mark.parametrize("notation", ["textbook", "paper"])
@pytest.mark.parametrize("algorithm", sorted(set(NARRATORS) - {"boolean"}))
def test_the_text_fits_80_columns_and_loses_nothing(algorithm, notation):
    names = ["semi-skimmed milk", "wholemeal bread", "茶" * 30, "x" * 60, "free-range eggs"]
    for rows in (D, [names, names[:2], names[1:]] * 5):
        explanation = explain(rows, min_count=3, algorithm=algorithm, notation=notation)
        assert max(map(cell_len, str(explanation).splitlines())) <= 80
        whole = "".join(str(explanation).split())
        assert all("".join(step.working.split()) in whole for step in explanation)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["a"]] * 25, "24 transactions and this needs 25; keep the first few"),
        (
            [[(n, i) for i in range(4)] for n in range(15)],
            "60 states and this needs 61; keep fewer",
        ),
        ([[a] for a in "abcdefghijk"], "48 itemsets of one length and this needs 55; raise"),
    ],
)
def test_data_too_large_to_draw(rows, message):
    explanation = explain(rows, min_count=1, max_len=1 if len(rows) == 15 else None)
    with pytest.raises(LimitError, match=message):
        explanation.to_html()
    assert explanation._repr_html_() is None
