"""Induced and embedded subtrees against brute force."""

import random
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fiwa import COUNTING, FiwaError, LimitError, Polynomial, Tree, mine_trees, read_trees
from mining.engines.words import driver, worker


@st.composite
def trees(draw):
    word = [(0, draw(st.sampled_from("ab")))]
    for _ in range(draw(st.integers(0, 7))):
        word.append((draw(st.integers(1, word[-1][0] + 1)), draw(st.sampled_from("aabc"))))
    return Tree.from_word(word)


FORESTS = st.lists(trees(), min_size=1, max_size=4)


def subtrees(word, embedded):
    """The word of every set of nodes that lies below its first, and if induced is connected."""
    ancestors = []
    for node, (depth, _) in enumerate(word):
        ancestors.append([max(n for n in range(node) if word[n][0] == d) for d in range(depth)])
    found = set()
    for size in range(1, len(word) + 1):
        for nodes in combinations(range(len(word)), size):
            linked = (ancestors[n] if embedded else ancestors[n][-1:] for n in nodes[1:])
            if all(set(above) & set(nodes) for above in linked):
                found.add(tuple((len(set(ancestors[n]) & set(nodes)), word[n][1]) for n in nodes))
    return found


def brute_force(forest, min_count, embedded, target="all"):
    counts = Counter(word for tree in forest for word in subtrees(tree.word, embedded))
    frequent = {word: count for word, count in counts.items() if count >= min_count}
    kept = dict(frequent)
    for larger, count in frequent.items() if target != "all" else ():
        for smaller in {(), *subtrees(larger, embedded)} - {larger}:
            if target == "maximal" or (frequent[smaller] if smaller else len(forest)) == count:
                kept.pop(larger if target == "generators" else smaller, None)
    return kept


@pytest.mark.parametrize("embedded", [False, True])
@pytest.mark.parametrize("target", ["all", "closed", "maximal", "generators"])
@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
@settings(max_examples=60)
@given(FORESTS, st.integers(1, 3), st.sampled_from([(0, 99), (0, 99), (0, 2), (2, 4)]))
def test_equals_brute_force_in_dictionary_order(
    embedded, target, algorithm, forest, count, lengths
):
    expected = sorted(brute_force(forest, count, embedded, target).items())
    limits = {"min_len": lengths[0], "max_len": lengths[1], "algorithm": algorithm}
    found = mine_trees(forest, min_count=count, embedded=embedded, target=target, **limits)
    wanted = [term for term in expected if lengths[0] <= len(term[0]) <= lengths[1]]
    assert [(tree.word, count) for tree, count in found] == wanted
    assert found.count() == len(wanted)


@given(FORESTS, st.booleans(), st.integers(1, 8))
def test_top_k_and_the_methods_of_a_result(forest, embedded, k):
    everything = brute_force(forest, 1, embedded)
    ranked = sorted(everything.items(), key=lambda term: (-term[1], len(term[0]), term[0]))
    found = mine_trees(forest, top_k=k, embedded=embedded)
    assert [(tree.word, count) for tree, count in found.top(k)] == ranked[:k]
    assert dict(found.sample(k, seed=0)) == found.to_dict()
    assert found.to_pandas()["tree"].tolist() == list(found.to_dict())
    for word, count in ranked[:30]:
        assert found.support(Tree.from_word(word)) == (count if count >= found.min_count else 0)


@given(FORESTS, st.booleans(), *[st.sets(st.sampled_from("abcz"), max_size=2)] * 2)
def test_filters_on_labels(forest, embedded, containing, excluding):
    found = mine_trees(forest, min_count=1, embedded=embedded)
    some = found.filter(containing=containing, excluding=excluding, min_len=1)
    expected = [
        (word, count)
        for word, count in sorted(brute_force(forest, 1, embedded).items())
        if containing <= (labels := {label for _, label in word}) and not excluding & labels
    ]
    assert [(tree.word, count) for tree, count in some] == expected
    assert some.to_polynomial() == Polynomial(expected, COUNTING)


def random_tree(draw, size, labels):
    word = [(0, draw.randrange(labels))]
    for _ in range(draw.randrange(size)):
        word.append((draw.randint(1, word[-1][0] + 1), draw.randrange(labels)))
        if draw.random() < 0.5:
            word.append((word[-1][0] + 1, draw.randrange(2 * labels)))
    return Tree.from_word(word)


@pytest.mark.parametrize("embedded", [False, True])
@pytest.mark.parametrize(("labels", "max_len"), [(1, 6), (3, None), (3, 3)])
def test_slices_growth_threads_and_forgetting_change_nothing(
    monkeypatch, embedded, labels, max_len
):
    draw = random.Random(labels)
    forest = [random_tree(draw, 14, labels) for _ in range(40)]
    options = {"min_count": 3, "embedded": embedded, "max_len": max_len}
    plain = list(mine_trees(forest, algorithm="plain", **options))
    assert len(plain) > 30
    monkeypatch.setattr(driver, "SLICE", 50)
    monkeypatch.setattr(worker, "FIRST_NODES", 1)
    monkeypatch.setattr("mining.run.MAX_REMEMBERED", 2000)
    for threads in (1, 2, 5):
        assert list(mine_trees(forest, algorithm="compiled", threads=threads, **options)) == plain


def test_threads_share_the_work_below_a_single_first_letter(monkeypatch):
    forest = [Tree("a", [("a", ["a"] * n) for n in range(5)])]
    monkeypatch.setattr(driver, "SLICE", 50)
    begun, begin = [], worker.Worker.begin
    monkeypatch.setattr(worker.Worker, "begin", lambda w, t: (begun.append(t.floor), begin(w, t)))
    found = mine_trees(forest, min_count=1, algorithm="compiled", threads=3)
    assert found.spectrum() == mine_trees(forest, min_count=1, algorithm="plain").spectrum()
    assert max(begun) > 0


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
def test_occurrences_count_against_the_memory_budget(algorithm):
    forest = [random_tree(random.Random(seed), 400, 1) for seed in range(5)]
    with pytest.raises(LimitError, match="memory budget"):
        mine_trees(forest, min_count=2, embedded=True, algorithm=algorithm, max_memory="600KB")


def test_embedded_siblings_are_not_ancestors():
    found = mine_trees(["a(b(c))", "a(x(b), c)"], min_count=1, embedded=True)
    assert [found.support(tree) for tree in ("a(b, c)", "a(c)", "a(c, b)")] == [1, 2, 0]


@pytest.mark.parametrize("embedded", [False, True])
def test_deep_trees(embedded):
    chain = "a"
    for _ in range(1099):
        chain = ("a", [chain])
    found = mine_trees([chain], min_count=1, embedded=embedded)
    assert [len(tree) for tree, _ in found] == list(range(1, 1101))


@pytest.mark.parametrize("embedded", [False, True])
def test_a_huge_answer_is_counted_and_not_listed(embedded):
    star = [Tree("root", range(45))]
    assert mine_trees(star, min_count=1, embedded=embedded).count() == 2**45 + 45
    asked = {"min_count": 1, "embedded": embedded}
    for target in ("closed", "maximal"):
        assert list(mine_trees(star * 2, target=target, **asked)) == [(star[0], 2)]
    assert mine_trees([*star, "other"], target="generators", **asked).count() == 47
    assert list(mine_trees(star, target="closed", algorithm="plain", **asked)) == [(star[0], 1)]


def test_no_trees():
    assert list(mine_trees([], min_support=0.5)) == list(mine_trees([], top_k=2)) == []


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Tree("a"), "a list of trees, not a Tree"),
        (["a", ["b"]], "index 1.*is not a tree"),
        ([{"a": ["b"]}], "index 0.*is not a tree"),
        ([("a", [None])], "needs a label"),
        (["a(b"], "not closed"),
    ],
)
def test_what_is_not_a_list_of_trees(given, message):
    with pytest.raises(FiwaError, match=message):
        mine_trees(given, min_count=1)


def test_cslogs(data):
    forest = read_trees(data / "trees" / "cslogs_us304.asc")
    induced = mine_trees(forest, min_support=0.01)
    assert (len(forest), induced.min_count, induced.count()) == (7628, 77, 212)
    embedded = mine_trees(forest, min_count=77, embedded=True).to_dict()
    assert all(embedded[tree] >= count for tree, count in induced)
    counts = [mine_trees(forest, min_count=n, embedded=True).count() for n in (39, 20)]
    assert counts == [1910, 28768]
