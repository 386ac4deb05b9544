"""Kind × semiring × question, plain and compiled, against brute force.

Every cell is right, or is in `test_what_is_refused` with its reason. An option is added here for
all the kinds at once: the last two tests fail if one miner or one result has what another lacks.
"""

import inspect
from fractions import Fraction
from operator import neg, pos

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from mining.weights import effort
from tests.miner.kinds import KINDS, LABELS, by_definition, holders_of

SMALL = st.integers(0, 4)
MATRICES = fiwa.MatrixSemiring(fiwa.COUNTING, 2)
PAIRS = fiwa.ProductSemiring(fiwa.COUNTING, fiwa.COUNTING)


def cell(semiring=None, weight=None, factor=None, rank=None, **tests):
    """A semiring, how to draw its weights, its tests, and what `top_k` ranks by, if it can."""
    return semiring, weight, factor, rank, tests


# Each of these is linked to each engine, with and without top_k, so there are few of them.
COMPILED = {
    "counting": cell(rank=pos),
    "weighted": cell(fiwa.COUNTING, SMALL, rank=pos, frequent=lambda c: c >= 3),
    "prices": cell(fiwa.TROPICAL, SMALL, st.integers(0, 2), neg, frequent=lambda c: c <= 5),
    "subgroups": cell(
        PAIRS,
        st.tuples(st.integers(0, 1), SMALL),
        rank=lambda c: c[1] - 2 * c[0],
        frequent=lambda c: c[1] >= 2 * c[0] and c[1] >= 1,
        bound=lambda c: c[1] >= 1,
        score=lambda c: c[1] - 2 * c[0],
        ceiling=lambda c: c[1],
    ),
}
PLAIN = COMPILED | {
    "first": cell(fiwa.TROPICAL, SMALL, rank=neg),
    "cancelling": cell(fiwa.INTEGER, st.integers(-1, 1), rank=pos),
    "zero divisors": cell(fiwa.IntegersMod(6), st.integers(0, 5), st.integers(0, 5)),
    "fractions": cell(
        fiwa.RATIONAL,
        SMALL.map(lambda n: Fraction(n, 3)),
        st.integers(0, 2).map(lambda n: Fraction(n, 2)),
        pos,
        frequent=lambda c: c >= Fraction(1, 4),
    ),
    "provenance": cell(fiwa.PROVENANCE, SMALL.map("t{}".format).map(fiwa.PROVENANCE.variable)),
    "matrices": cell(
        MATRICES, SMALL.map(lambda n: ((n, 1), (0, 2))), frequent=lambda c: c[0][0] >= 2
    ),
}
CELLS = [("plain", name) for name in PLAIN] + [("compiled", name) for name in COMPILED]
TARGETS = ["all", "closed", "maximal", "generators"]
LENGTHS = st.sampled_from([(None, None), (None, None), (None, 2), (2, 3), (3, None)])

every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def weighing(draw, data, semiring, weight, factor):
    if semiring is None:
        return {}
    weights = draw(st.lists(weight, min_size=len(data), max_size=len(data)))
    factors = None if factor is None else draw(st.fixed_dictionaries(dict.fromkeys(LABELS, factor)))
    return {"semiring": semiring, "weights": weights, "item_weights": factors}


@every_kind
@pytest.mark.parametrize(("algorithm", "name"), CELLS)
@settings(max_examples=8)
@given(st.data(), st.integers(1, 2), LENGTHS, st.integers(1, 6))
def test_every_cell_is_its_definition(kind, algorithm, name, source, min_count, lengths, k):
    semiring, weight, factor, rank, tests = PLAIN[name]
    data, ranking = source.draw(kind.data), {key: tests.get(key) for key in ("score", "ceiling")}
    asked = weighing(source.draw, data, semiring, weight, factor) | tests
    asked = {key: value for key, value in asked.items() if key not in ranking}
    asked |= {"min_count": min_count, "min_len": lengths[0], "max_len": lengths[1]}
    for target in TARGETS:
        options = asked | kind.options | {"target": target, "algorithm": algorithm}
        found, wanted = (
            kind.mine(data, **options),
            by_definition(kind, data, target=target, **asked),
        )
        assert (dict(found), found.count()) == (wanted, len(wanted))
        assert found.algorithm == algorithm or not wanted
        if rank:
            listed = sorted(found) if kind.mine is fiwa.mine else list(found)
            best = sorted(listed, key=lambda term: (-rank(term[1]), kind.length(term[0])))[:k]
            top = kind.mine(data, top_k=k, **options, **ranking)
            assert (top.top(k), dict(top)) == (best, dict(best))


@every_kind
@pytest.mark.parametrize("plain_terms", [-1, 10**9], ids=["compiled", "plain"])
@settings(max_examples=8)
@given(st.data(), st.sampled_from([1, 1.5, float("inf")]), st.sampled_from(TARGETS))
def test_contrast(kind, plain_terms, source, growth, target):
    both = source.draw(kind.data.filter(lambda data: len(data) > 1))
    size = source.draw(st.integers(1, len(both) - 1))
    wanted = by_definition(
        kind, both, semiring=PAIRS, target=target,
        weights=[(int(t < size), int(t >= size)) for t in range(len(both))],
        frequent=lambda c: c[0] and (not c[1] or c[0] * (len(both) - size) >= growth * c[1] * size),
    )  # fmt: skip
    data = kind.typed(both[:size]), kind.typed(both[size:])
    options = kind.options | {"min_count": 1, "min_growth": growth, "target": target}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "PLAIN_TERMS", plain_terms)
        assert dict(fiwa.mine_contrast(*data, **options)) == wanted
        best = fiwa.mine_contrast(*data, top_k=2, **options).top(2)
    ratios = sorted((Fraction(theirs, ours), -ours) for ours, theirs in wanted.values())
    assert [(Fraction(theirs, ours), -ours) for _, (ours, theirs) in best] == ratios[:2]


@every_kind
@settings(max_examples=3)
@given(st.data())
def test_a_study_of_semirings(kind, source):
    data = source.draw(kind.data.filter(lambda data: holders_of(kind, data)))
    questions = {
        "count": {"semiring": fiwa.COUNTING, "min_count": 1, "target": "closed"},
        "first": {"semiring": fiwa.TROPICAL, "weights": list(range(len(data)))},
    }
    study = fiwa.compare_semirings(kind.typed(data), questions, repeats=1, **kind.options)
    answers = {name: by_definition(kind, data, **asked) for name, asked in questions.items()}
    assert {name: dict(study[name]) for name in study} == answers
    assert study.overlap("count", "first") == len(answers["count"]) / len(answers["first"])
    noun = study["count"].to_pandas().columns[0]
    assert f"The best {noun}s of each answer" in repr(study)
    assert study.to_csv().startswith(f"{noun},count,first")
    assert f'"{noun}":' in study.to_json()


ITEMSETS = KINDS["itemsets"]


@pytest.mark.parametrize("algorithm", ["plain", "compiled"])
@pytest.mark.parametrize("target", TARGETS)
@settings(max_examples=15)
@given(st.data(), st.integers(1, 2), st.integers(1, 4))
def test_utility_and_expected_support(algorithm, target, source, min_count, k):
    rows = source.draw(ITEMSETS.data)
    utilities = [{a: source.draw(st.integers(-2, 5)) for a in row} for row in rows]
    chances = [{a: (u + 3) / 8 for a, u in row.items()} for row in utilities]
    holders, in_target = holders_of(ITEMSETS, rows), by_definition(ITEMSETS, rows, target=target)

    def check(mine, data, term, least, **thresholds):
        sums = {x: sum(term([data[t][a] for a in x]) for t in own) for x, own in holders.items()}
        enough = min_count if mine is fiwa.mine_utility else 1
        answer = {x: k for x, k in sums.items() if k >= least and len(holders[x]) >= enough}
        if target == "maximal":
            wanted = {x: k for x, k in answer.items() if not any({*x} < {*y} for y in answer)}
        else:
            wanted = {x: k for x, k in answer.items() if x in in_target}
        options = thresholds | {"target": target, "algorithm": algorithm}
        assert dict(mine(data, **options)) == wanted
        best = sorted(wanted.items(), key=lambda term: (-term[1], len(term[0]), term[0]))[:k]
        assert mine(data, top_k=k, **options).top(k) == best

    check(fiwa.mine_utility, utilities, sum, 4, min_utility=4, min_count=min_count)
    check(fiwa.mine_uncertain, chances, fiwa.REAL.product, 0.25, min_count=0.25)


@every_kind
def test_what_is_refused(kind):
    """Each for a reason that docs/weighted.md gives."""
    data = {fiwa.mine_trees: ["a(b)"], fiwa.mine_graphs: ["a -- b"]}.get(kind.mine, [["a", "b"]])
    refused = [
        ({"semiring": MATRICES, "item_weights": dict.fromkeys("ab", MATRICES.one)}, "commutative"),
        ({"semiring": PAIRS, "top_k": 1}, "are not numbers"),
        ({"top_k": 1, "target": "maximal"}, "depends on the threshold"),
        ({"semiring": fiwa.RATIONAL, "algorithm": "compiled"}, "cannot be compiled"),
    ]
    if kind is not ITEMSETS:
        refused.append(({"semiring": fiwa.COUNTING, "item_weights": [[1, 2]]}, "several ways"))
    for options, reason in refused:
        with pytest.raises(fiwa.FiwaError, match=reason):
            kind.mine(data, **options)


def test_every_miner_has_every_option():
    def options(miner):
        return set(inspect.signature(miner).parameters)

    common = options(fiwa.mine) - {"order", "client"}
    for miner in (fiwa.mine_weighted, fiwa.mine_sequences, fiwa.mine_trees, fiwa.mine_graphs):
        assert common <= options(miner)
    of_their_own = {"semiring", "weights", "item_weights", "frequent", "bound", "score", "ceiling"}
    for miner in (fiwa.mine_utility, fiwa.mine_uncertain, fiwa.mine_contrast, fiwa.mine_subgroups):
        assert common - of_their_own <= options(miner)


def test_every_result_has_every_method():
    kinds = fiwa.Patterns, fiwa.SequencePatterns, fiwa.TreePatterns, fiwa.GraphPatterns
    names = [{x for x in dir(kind) if x[0] != "_"} for kind in (*kinds, fiwa.WeightedPatterns)]
    assert set.union(*names) - set.intersection(*names) == {"has_events", "to_spmf"}


@every_kind
@pytest.mark.parametrize("name", [name for name in PLAIN if PLAIN[name][-1]])
@pytest.mark.filterwarnings("error:patterns may be lost")
@settings(max_examples=4)
@given(st.data(), st.integers(1, 2), LENGTHS)
def test_a_sample_finds_no_fault_in_a_sound_question(kind, name, source, min_count, lengths):
    semiring, weight, factor, _, tests = PLAIN[name]
    data = source.draw(kind.data)
    asked = weighing(source.draw, data, semiring, weight, factor) | tests | kind.options
    asked |= {"min_count": min_count, "min_len": lengths[0], "max_len": lengths[1]}
    asked |= {"top_k": 2} if "score" in tests else {}
    in_full = kind.mine(data, **asked)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "EXHAUSTIVE_TERMS", -1)
        assert list(kind.mine(data, **asked)) == list(in_full)
