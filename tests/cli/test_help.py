"""What every command owes its user. A new command or flag is held to this without being listed."""

import shlex
import shutil
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from rich.cells import cell_len

import fiwa
from fiwa.cli import main
from fiwa.cli.commands import OTHER, heading_of

EXAMPLES = Path(__file__).parents[2] / "examples"


def walk(path, command):
    yield path, command
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from walk(f"{path} {name}", command.get_command(None, name))


COMMANDS = dict(walk("fiwa", main))
every_command = pytest.mark.parametrize("path", COMMANDS)


def run(line):
    words = shlex.split(line.replace("\\\n", ""))[1:]
    return CliRunner().invoke(main, words, catch_exceptions=False, terminal_width=78)


def too_wide(text):
    return [line for line in text.splitlines() if cell_len(line) > 80]


@pytest.fixture
def in_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))
    monkeypatch.setattr("fiwa.writers.rows.is_terminal", lambda output: output is None)
    run("fiwa index build baskets.csv -o shop.fiwa")


@every_command
def test_the_examples_of_a_help_text_run_and_all_fits_80_columns(path, in_examples):
    text = run(f"{path} --help").stdout
    assert too_wide(text) == []
    section = text.partition("\nExample")[2].partition("\n\n")[0].replace("\\\n", "")
    examples = [line.strip() for line in section.splitlines()[1:]]
    assert examples[0].startswith(path)
    for example in examples:
        result = run(example)
        assert result.exit_code == 0, result.stderr
        assert too_wide(result.stdout) == []


@every_command
def test_each_flag_has_a_text_and_a_heading(path):
    options = [each for each in COMMANDS[path].params if isinstance(each, click.Option)]
    assert [option.opts for option in options if not option.help] == []
    loose = {option.opts[0] for option in options if heading_of(option) == OTHER}
    assert loose <= {"--version"}, "add it to HEADINGS in fiwa/cli/commands.py"


@every_command
def test_each_choice_takes_the_usual_spellings(path):
    for option in COMMANDS[path].params:
        for name in option.type.choices if isinstance(option.type, click.Choice) else ():
            for spelling in (name.upper(), f"{name[:2]}-{name[2:]}", name.replace("_", " ")):
                assert option.type.convert(spelling, option, None) == name


@pytest.mark.parametrize("path", list(COMMANDS)[1:])
def test_a_mistyped_command_gets_a_suggestion(path):
    result = run(path[:-2] + path[-1] + path[-2] + "s" * (path[-1] == path[-2]))
    assert result.exit_code == 2
    assert f"Did you mean '{path.split()[-1]}'?" in result.stderr


def test_a_mistyped_choice_gets_one_and_a_wild_guess_none():
    assert "Did you mean 'fpgrowth'?" in run("fiwa mine - --algorithm FPGroth").stderr
    assert "Did you mean" not in run("fiwa xyzzy").stderr


@pytest.mark.parametrize(
    "line",
    [
        "explain paper.dat --min-count 3 --algorithm FP-Growth --order FP-Growth=Frequency",
        "rules paper.dat --min-count 3 --at-least Lift=1.1 --sort-by LIFT --output-format CSV",
    ],
)
def test_names_inside_a_value(line, in_examples):
    plain = run(f"fiwa {line.lower().replace('fp-', 'fp')}")
    assert run(f"fiwa {line}").stdout == plain.stdout != ""


def test_the_usual_spellings_in_python():
    D = fiwa.Dataset.from_words("abc ab ab c")
    found = fiwa.mine(D, min_count=2, algorithm="FP-Growth", target="Closed", order="Sorted")
    assert dict(found) == {("a", "b"): 3, ("c",): 2}
    assert type(fiwa.realize(D, "fp_growth")) is type(fiwa.realize(D, "fpgrowth"))
    assert list(fiwa.mine_sequences([list("ab")], min_count=1, algorithm="SPADE", min_len=2))
    weighted = {"semiring": fiwa.COUNTING, "algorithm": "Plain"}
    assert fiwa.mine_weighted(D, top_k=1, **weighted).algorithm == "plain"
    assert fiwa.mine_sequences([list("ab")], min_count=1, **weighted).algorithm == "plain"
    steps = [str(fiwa.explain(D, min_count=2, algorithm=name)) for name in ("ECLAT", "eclat")]
    assert steps[0] == steps[1]
    runs = fiwa.compare(D, min_count=2, algorithms=["dEclat", "WAFI"], semirings="Counting")
    assert [run.algorithm for run in runs] == ["declat", "wafi"]
    table = EXAMPLES / "baskets.csv"
    assert list(fiwa.read(table, layout="Basket")) == list(fiwa.read(table))


@pytest.mark.parametrize(
    "line",
    [
        "mine long.csv --min-count 1",
        "rules long.csv --min-count 1 --measure leverage --measure conviction --measure jaccard",
        "sequences long.csv --min-count 1 --layout lines",
        "compare paper.dat --min-count 3",
        "compare paper.dat --min-count 2,3 --algorithm wafi,polynomial --order sorted,frequency "
        "--semiring counting,bottleneck",
        "check a*a* a*",
    ],
)
def test_wide_tables_fit_and_lose_nothing(line, in_examples, monkeypatch):
    Path("long.csv").write_text(f"semi-skimmed milk,{'緑茶' * 12},{'x' * 90}\n" * 2, "utf-8")
    narrow = run(f"fiwa {line}").stdout
    assert too_wide(narrow) == []
    monkeypatch.setattr("mining.display.terminal.WIDTH", 1000)
    wide = run(f"fiwa {line}").stdout
    assert too_wide(wide) or "check" in line
    if "compare" in line:  # its times differ, and its first columns repeat
        assert {word for word in wide.split() if word.isalpha()} <= set(narrow.split())
    else:
        assert "".join(narrow.replace("─", "").split()) == "".join(wide.replace("─", "").split())
