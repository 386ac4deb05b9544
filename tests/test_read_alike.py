"""A result reads the patterns and the data that it is asked about as its own data was read."""

import pickle

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main

nx = pytest.importorskip("networkx")
pytest.importorskip("scipy")


def molecule(kind=nx.Graph, atom="label", bond="label"):
    graph = kind()
    graph.add_nodes_from([(0, {atom: "C"}), (1, {atom: "O"}), (2, {atom: "N"})])
    graph.add_edges_from([(0, 1, {bond: 2}), (0, 2, {bond: 1})])
    return graph


def copies(result, folder):
    result.save(folder / "result.fiwa")
    return result, pickle.loads(pickle.dumps(result)), fiwa.load(folder / "result.fiwa")


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (molecule(), {"edge_label": None}),
        (molecule(), {"node_label": None}),
        (molecule(atom="element", bond="order"), {"node_label": "element", "edge_label": "order"}),
        (molecule(nx.DiGraph), {"directed": False}),
        ("a -[x]-> b", {"directed": False, "edge_label": None}),
    ],
)
@pytest.mark.parametrize("semiring", [None, fiwa.COUNTING])
def test_a_graph_is_looked_up_as_the_data_was_read(graph, options, semiring, tmp_path):
    found = fiwa.mine_graphs([graph], min_count=1, semiring=semiring, **options)
    assert found.holders(graph) == [0]
    for result in copies(found, tmp_path):
        assert graph in result
        assert result.coefficient(graph) == 1
        assert result.transform([graph]).sum() == result.count()
        assert all(pattern in result and pattern.to_networkx() in result for pattern, _ in result)


def test_a_graph_with_other_attributes_is_refused_with_advice_that_can_be_followed():
    with pytest.raises(fiwa.FiwaError, match=r"Graph\.from_networkx: .* pass node_label="):
        fiwa.mine_graphs([molecule()], min_count=1).support(molecule(atom="element"))


@pytest.mark.parametrize(
    ("miner", "reader"), [(fiwa.mine, fiwa.read), (fiwa.mine_sequences, fiwa.read_sequences)]
)
@pytest.mark.parametrize("read_first", [False, True])
def test_items_are_put_in_lower_case_as_the_data_was(miner, reader, read_first, tmp_path):
    rows = [["Jam", "Tea"], ["jam", "TEA"], ["Milk"]]
    data, options = rows, {"min_count": 1, "lowercase": True}
    if read_first:
        data = reader(rows, lowercase=options.pop("lowercase"))
    found = miner(data, **options)
    assert found.holders(["JAM", "Tea"]) == [0, 1]
    assert miner(data, containing="Tea", **options).count() == 2
    assert len(found.rules(consequent="Tea")) == 1
    for result in copies(found, tmp_path):
        assert result.support(rows[0]) == result.support("Tea") == 2
        assert result.filter(containing="Tea", excluding="Jam").top(9) == [(("tea",), 2)]
        assert result.transform(rows).sum(axis=1).tolist() == [3, 3, 1]


def test_an_item_of_the_data_keeps_its_case():
    data = fiwa.read([["Tea"]], lowercase=True) + fiwa.Dataset([["Tea"], ["Tea"]])
    assert fiwa.mine(data, min_count=1).support("Tea") == 2


def test_sequences_that_were_read_first_remember_their_options(tmp_path):
    (log := tmp_path / "log.csv").write_text("who,a,b,what\nu,1,2,x\nu,2,1,y\n")
    (other := tmp_path / "other.csv").write_text("who,a,b,what\nv,1,2,x\nv,2,1,y\nw,1,1,y\n")
    data = fiwa.read_sequences(log, id="who", time="b", item="what")
    for given in (data, fiwa.SequenceDataset(data)):
        for result in copies(fiwa.mine_sequences(given, min_count=1, min_len=2), tmp_path):
            assert result.transform(other).toarray().tolist() == [[1], [0]]


def test_the_file_of_trees_that_was_mined_is_read_as_it_was(tmp_path):
    (path := tmp_path / "trees.txt").write_text("title\na(b)\n")
    assert fiwa.mine_trees(path, min_count=1, skip=1).transform(path).shape == (1, 3)


@pytest.mark.parametrize(
    ("command", "text", "flag", "pattern"),
    [
        ("graphs", "t # 0\nv 0 a\nv 1 b\ne 0 1 x\n", "--no-edge-labels", "a -[x]- b"),
        ("sequences", "Tea Jam\n", "--lowercase", ["Tea", "Jam"]),
    ],
)
def test_a_result_that_a_command_saved_remembers_the_flags(command, text, flag, pattern, tmp_path):
    words = [command, "-", "--min-count", "1", flag, "-o", str(saved := tmp_path / "found.fiwa")]
    assert CliRunner().invoke(main, words, input=text).exit_code == 0
    assert fiwa.load(saved).support(pattern) == 1


def test_sequences_to_predict_from_are_read_as_the_data_was():
    rules = fiwa.mine_sequences([["Tea", "Jam"]], min_count=1, lowercase=True).rules()
    assert [item for item, _ in rules.predict(["TEA"])] == ["jam"]
    assert rules.predict([["TEA"]]) == [rules.predict(["TEA"])]
