"""Files that hold something else than a reader wants: other formats, and miners' output."""

import io
import re

import pytest
from click.testing import CliRunner

import fiwa
from fiwa import FiwaError, ReadingWarning
from fiwa.cli import main
from fiwa.writers import itemsets, ordered, rules, utility

READERS = {
    "transactions": fiwa.read,
    "sequences": fiwa.read_sequences,
    "trees": fiwa.read_trees,
    "graphs": fiwa.read_graphs,
    "utilities": fiwa.read_utility,
    "probabilities": fiwa.read_uncertain,
}
SEQUENCES = "1 -1 2 3 -1 -2 / 1 -1 2 -1 -2"
GRAPHS = "t # 0 / v 0 a / v 1 b / e 0 1 x"
RUNS = {
    "mine --layout basket": ("whole milk,tea / tea,jam", itemsets.FORMATS),
    "mine --bins 2": ("age,y / 1,a / 2,a / 3,b", ["fimi"]),
    "rules": ("1 2 3 / 1 2", rules.FORMATS),
    "sequences": (SEQUENCES, ordered.SEQUENCE_FORMATS),
    "sequences --min-confidence 0.5": (SEQUENCES, ordered.SEQUENCE_FORMATS),
    "trees": ("a(b, c) / a(b)", ordered.TREE_FORMATS),
    "graphs": (GRAPHS, ordered.GRAPH_FORMATS),
    "utility": ("1 2:7:3 4 / 1:2:2", utility.FORMATS),
}


def file(lines):
    return io.StringIO(lines.replace(" / ", "\n"))


@pytest.mark.parametrize(
    ("command", "form"), [(run, form) for run, (_, forms) in RUNS.items() for form in forms]
)
def test_no_reader_takes_a_result_for_data(command, form, tmp_path):
    least = "--min-utility" if command == "utility" else "--min-count"
    flags = ["-", least, "1", "--output-format", form, "-o", str(path := tmp_path / "out")]
    run = CliRunner().invoke(main, [*command.split(), *flags], file(RUNS[command][0]).read())
    assert run.exit_code == 0, run.stderr
    for kind, reader in READERS.items():
        expect = pytest.warns if (kind, form) == ("graphs", "gspan") else pytest.raises
        with expect((FiwaError, ReadingWarning)[expect is pytest.warns], match="a miner's output"):
            reader(path)


def test_a_result_in_a_frame_is_read_only_if_its_column_is_named():
    frame = fiwa.mine([["a", "b"]], min_count=1).to_pandas()
    for table in (frame, frame[["support", "itemset"]].rename(columns={"itemset": "itemsets"})):
        with pytest.raises(FiwaError, match="a miner's output"):
            fiwa.read(table)
    assert len(fiwa.read(frame, item="itemset")) == 3


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize(
    ("lines", "name"),
    [
        (">one, a gene / ACGT / AC / >two / GGT", "FASTA"),
        ("@one / ACGT / + / IIII", "FASTQ"),
        ("water /  /  /   1  0  0  0  0  0  0  0  0  0999 V2000 / M  END / $$$$", "SDF"),
        ("CCO ethanol / CC(=O)O acetic acid", "SMILES"),
        ("smiles name / c1ccccc1 benzene / C[N+](C)(C)C x", "SMILES"),
        ("#NEXUS / begin trees; / tree t = (a,b); / end;", "NEXUS"),
        ("digraph G { / a -> b / }", "DOT"),
        ("<?xml version='1.0'?> / <graphml/>", "XML"),
        ("1 2:7:3 4:1 / 1:2:2:5", "utilities with a time"),
        ("@ITEM=1=tea / @ITEM=2=jam / 1 2|5 / 1|6 / 1 2|7", "transactions with a time"),
    ],
)
def test_a_format_that_is_not_read_is_named(kind, lines, name):
    with pytest.raises(FiwaError, match=name) as caught:
        READERS[kind](file(lines))
    assert not re.search("skip=|layout=", str(caught.value))


@pytest.mark.parametrize(
    ("held", "lines", "miner"),
    [
        ("sequences", SEQUENCES, "mine_sequences"),
        ("trees", "0 0 5 7 8 -1 9 -1", "mine_trees"),
        ("trees", "(S (A x) (B y))", "mine_trees"),
        ("trees", "(a:1,b:2)c;", "mine_trees"),
        ("graphs", GRAPHS, "mine_graphs"),
        ("utilities", "1 2:7:3 4", "mine_utility"),
        ("probabilities", "1(0.5) 2(0.4)", "mine_uncertain"),
    ],
)
def test_data_of_another_kind_is_sent_to_its_miner(held, lines, miner):
    assert len(READERS[held](file(lines))) == (2 if held == "sequences" else 1)
    for kind in READERS.keys() - {held}:
        with pytest.raises(FiwaError, match=f"pass it to fiwa.{miner}$"):
            READERS[kind](file(lines))


def test_a_command_is_sent_to_a_command():
    run = CliRunner().invoke(main, ["mine", "-", "--min-count", "1"], "1 2:7:3 4")
    assert run.stderr.endswith("pass it to `fiwa utility`\n")


@pytest.mark.filterwarnings("ignore::fiwa.ReadingWarning")
@pytest.mark.parametrize(
    ("lines", "size"),
    [
        ("CO NO / CO", 2),
        ("Up (2009),Jaws (1975) / Up (2009)", 2),
        ("1 tea / 0 jam / 1 tea / 0 tea", 4),
        ("tree,support,stake / tree,stake / tree", 3),
        (">50K male / young / >50K old", 3),
    ],
)
def test_what_only_resembles_another_format_is_read(lines, size):
    assert len(fiwa.read(file(lines), header=False if "," in lines else None)) == size


@pytest.mark.parametrize(
    ("kind", "record", "damaged"),
    [
        ("sequences", "1 -1 -2", "tea -1 jam"),
        ("trees", "0 0 3 7 8 -1", "0 0 4 tea jam -1"),
        ("trees", "7 8 -1 -1", "tea jam egg -1"),
        ("trees", "(S (A x))", "NP (A x))"),
        ("trees", "a(b, c)", "tea(jam, egg"),
        ("graphs", GRAPHS, "v 0 tea"),
        ("graphs", GRAPHS, "1, 2"),
        ("utilities", "1 2:7:3 4", "tea jam:7:3"),
        ("probabilities", "1(0.5)", "tea(0.5) jam"),
    ],
)
def test_skip_is_offered_for_a_title_alone(kind, record, damaged):
    reader, titled = READERS[kind], f"# note / Our data, in full /  / made in May / {record}"
    with pytest.raises(FiwaError, match=r"pass skip=4$"):
        reader(file(titled))
    assert reader(file(titled), skip=4) == reader(file(record))
    for lines in (f"{damaged} / {record}", f"{record} / Our data, in full / {record}"):
        with pytest.raises(FiwaError) as caught:
            reader(file(lines))
        assert "skip" not in str(caught.value)


def test_a_legend_between_comments_is_no_sequence():
    with pytest.warns(ReadingWarning, match="line 2: .*a legend"):
        visits = fiwa.read_sequences(file("% Pages: / home shop / % Visits: / 1 2 / 1 / 2 1 2"))
    assert list(visits) == [(1, 2), (1,), (2, 1, 2)]


def test_names_of_items_are_not_rows_of_a_delimited_file():
    for lines in ("@ITEM=1=tea / 1,2 / 1", "@ITEM=1=tea / 1|5 / 1|6"):
        with pytest.raises(FiwaError, match="@ITEM= names"):
            fiwa.read(file(lines))
