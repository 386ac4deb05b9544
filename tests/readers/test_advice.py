"""Each piece of advice in an error or a warning, followed as it is written."""

import ast
import io
import re
import shlex
import warnings

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main

NAMED = "v a b / w a / x b / y a / z b"
PAIRS = "7 tea / 7 jam / 8 tea / 8 jam / 9 tea"
LEGEND = "% Pages: / home shop help / % Visits: / 1 2 / 1 / 3 1 2"
OPTION = re.compile(r'(\w+)=("[^"]*"|\[[^]]*\]|True|False|\d+|COLUMN)')


def attempt(reader, text, options):
    """The rows that a reader gives, or None; and what it had to say."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        try:
            rows = reader(io.StringIO(text.replace(" / ", "\n")), **options)
        except fiwa.FiwaError as error:
            return None, str(error)
    return " / ".join(map(spelt, rows)), "".join(str(warning.message) for warning in told[:1])


def spelt(row):
    return " ".join("+".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in row)


def choices(message, columns):
    """The options of each alternative. `columns` has what a user would put for COLUMN."""
    for choice in re.split(r",? or (?=pass |\w+=)", message):
        if pairs := OPTION.findall(choice):
            yield {k: columns[k] if v == "COLUMN" else ast.literal_eval(v) for k, v in pairs}


def check(reader, text, options, answers):
    options = dict(options)
    columns = options.pop("COLUMN", {})
    _, message = attempt(reader, text, options)
    followed = [attempt(reader, text, options | each)[0] for each in choices(message, columns)]
    assert followed == answers, message


@pytest.mark.parametrize(
    ("text", "options", "answers"),
    [
        ("T1 a b / T2 a", {}, ["a b / a", "T1 a b / T2 a"]),
        ("1 a b / 2 a", {}, ["a b / a", "1 a b / 2 a"]),
        ("10 1 3 / 20 2 3 / 30 2", {}, ["1 3 / 2 3 / 2", "10 1 3 / 20 2 3 / 30 2"]),
        ("2024-05-01 a b / 2024-05-01 a", {}, ["a b / a", "2024-05-01 a b / 2024-05-01 a"]),
        (NAMED, {}, ["a b / a / b / a / b", NAMED]),
        ("v,a,b / w,a / x,b / y,a / z,b", {}, ["a b / a / b / a / b", NAMED]),
        (
            "9 9 2 a b / 8 8 1 a / 7 7 1 b / 6 6 1 a / 5 5 1 b",
            {},
            ["a b / a / b / a / b", "9 2 a b / 8 1 a / 7 1 b / 6 1 a / 5 1 b"],
        ),
        ("a b / 1 0 / 1 1", {}, ["a / a b", "a b / 1 0 / 1"]),
        ("Sales,May / a,b / 1,0 / 1,1", {}, ["a / a b", "Sales May / a b / 1 0 / 1"]),
        ("my data / 1 2 / 2 3", {}, ["1 2 / 2 3", "my data / 1 2 / 2 3"]),
        ("1\t0\t1 / 0\t0\t1", {}, ["1 3 / 3", "1 0 / 0 1"]),
        ("1,a / 1,b / 2,a", {}, ["a / b / a", "a b / a", "1 a / 1 b / 2 a"]),
        ("T1,1.5,a,b / T2,2.5,a", {"ignore": "2"}, ["a b / a", "T1 a b / T2 a"]),
        ("tea,Lyon,69001 / tea,jam,Metz,57000", {}, ["tea Lyon 69001 / tea jam Metz 57000"]),
        ("v a,b / w a / x b,a / y a,b / z b,a", {}, ["v a b / w a / x b a / y a b / z b a"]),
        (
            "T1: a, b / T1: c / T2: a",
            {"COLUMN": {"id": "id", "item": "items"}},
            ["a b c / a", "a b / c / a"],
        ),
        ("a-b-c / a-b", {}, ["a b c / a b", "a-b-c / a-b"]),
        ("TID\tItems / T1\ta b / T2\tb c", {}, ["a b / b c", "a b / b c"]),
        ("(a b) c / (a b)", {}, ["(a b) c / (a b)"]),
        ('x,y / "[1, 2]",7 / "[1]",8', {"layout": "basket"}, ["1 2 / 1", "1 2 7 / 1 8"]),
        ("3,r / 4,b / 3,r", {"layout": "categorical"}, ["1=3 2=r / 1=4 2=b / 1=3 2=r", "3=4 r=b"]),
        (
            "x,s / x,s / x,t / y,s",
            {"layout": "categorical"},
            ["1=x 2=s / 1=x 2=s / 1=x 2=t / 1=y 2=s", "x=x s=s / x=x s=t / x=y s=s"],
        ),
        ("1,0,1 / 0,0,1", {"layout": "onehot"}, ["1 3 / 3", "1"]),
        ("a,b / 1,0 / 1,1 / 2,1", {}, ["a / a b / a b"]),
        ("V1,V2 / a,NA / b,NA", {}, ["a / b"]),
        ("a - b / a", {}, ["a b / a"]),
        (PAIRS, {}, ["tea jam / tea jam / tea", PAIRS]),
        ("8 a / 7 a / 9 b / 8 b", {}, ["a b / a / b", "8 a / 7 a / 9 b / 8 b"]),
        (f"who what / {PAIRS}", {}, ["tea jam / tea jam / tea", f"who what / {PAIRS}"]),
        ("u a / u b / v a / v b / w a", {}, ["a b / a b / a"]),
        ("7 1 / 7 2 / 8 1 / 8 2 / 9 1", {}, ["1 2 / 1 2 / 1"]),
        (LEGEND, {}, ["1 2 / 1 / 3 1 2", "home shop help / 1 2 / 1 / 3 1 2"]),
        ("tea,milk / Tea,milk", {}, ["tea milk / tea milk"]),
        ("Tea tea / TEA", {}, ["tea / tea"]),
    ],
)
def test_advice_on_baskets(text, options, answers):
    check(fiwa.read, text, options, answers)


@pytest.mark.parametrize(
    ("text", "options", "answers"),
    [
        ("u1 b a / u2 b", {}, ["b a / b", "u1 b a / u2 b"]),
        ("u 2 a / u 1 b / v 1 a", {}, ["b a / a", "u 2 a / u 1 b / v 1 a"]),
        ("1 1 a b / 1 2 c", {}, ["a+b c", "1 1 a b / 1 2 c"]),
        ("b-a-b / b-a", {}, ["b a b / b a", "b-a-b / b-a"]),
        ("u1,b,a / u2,b", {"layout": "lines"}, ["b a / b"]),
        ("first,next / b,a / c,a", {"layout": "lines"}, ["b a / c a"]),
        ("b, a -> c / a -> c", {"layout": "lines"}, ["a+b c / a c"]),
        ('id,time,item / 1,1,"b,a" / 1,2,a', {}, ["a+b a"]),
        ("id,ref,time,event / 1,u,1,b / 2,u,2,a / 3,v,1,b", {"COLUMN": {"id": "ref"}}, ["b a / b"]),
        ("user,date,at,event / 1,2024-05-01,18:00,a / 1,2024-05-01,9:00,b", {}, ["b a"]),
        ("user,on,time,event / 1,2024-05-01,1800,b / 1,2024-05-02,900,a", {}, ["b a"]),
        ("user,day,time,event / 1,1,18:00,b / 1,2,9:00,a", {}, ["b a"]),
        (
            "user,p,q,time,event / 1,2024-05-01,2024-05-04,9:00,a / 1,2024-05-02,2024-05-03,8:00,b",
            {},
            ["a b", "b a"],
        ),
        ("id,time,item / 1,01/02/2024,a / 1,02/01/2024,b", {}, ["b a", "a b"]),
        ("user,n,event / 1,2,a / 1,1,b", {"COLUMN": {"time": "n"}}, ["b a", "a b"]),
        ("B a / b NA", {"missing": "NA"}, ["b a / b"]),
        (PAIRS, {}, ["tea jam / tea jam / tea", PAIRS]),
        ("my visits / 1 2 / 1 / 3 1", {}, ["1 2 / 1 / 3 1"]),
        (LEGEND, {}, ["home shop help / 1 2 / 1 / 3 1 2"]),
        ("# note / My visits /  / of May / 1 -1 2 -1 -2", {}, ["1 2"]),
        ("1 -1 2 / 1 -1 -2", {}, []),
    ],
)
def test_advice_on_sequences(text, options, answers):
    check(fiwa.read_sequences, text, options, answers)


def test_advice_with_several_columns_can_be_typed_as_flags():
    def run(*flags):
        command = ["sequences", "-", "--min-count", "2", "--min-len", "2", *flags]
        return CliRunner().invoke(main, command, input="u 1 a b\nu 2 c\nv 1 b\nv 2 c\n")

    flags = re.search("pass (.*), or", run().stderr)[1]
    assert run(*shlex.split(flags)).stdout == "b -1 c -1 #SUP: 2\n"


@pytest.mark.parametrize(
    ("command", "text", "notes"),
    [
        ("mine", "tea,order_id,milk / 1,71,0 / 1,72,1", ["'order_id' taken for the id"]),
        ("mine --id o", "o,p / 1,a / 1,b", ["'p' taken for the item"]),
        ("mine --layout long", "o,p / 1,a / 1,b / 2,a", ["'o' taken for the id", "'p' taken"]),
        ("mine", 'x,y / "[1, 2]",7 / "[1]",8', ["'x' taken for the items"]),
        ("mine", '"V1","V2" / "a",NA', ["NA without quotes"]),
        ("mine", "n\ta / s\td / meta\t / Al\t1", ["'n' left out"]),
        ("sequences", "session,path / 1,b > a / 2,b > c", ["'session' taken", "'path' taken"]),
        (
            "sequences",
            "user,on,time,page / 1,2024-05-01,18:00,a / 1,2024-05-02,9:00,b",
            [f"'{name}' taken for the" for name in ("user", "on", "time", "page")],
        ),
    ],
)
def test_the_status_line_names_what_was_guessed(command, text, notes):
    arguments = [*command.split(), "-", "--min-count", "1"]
    result = CliRunner().invoke(main, arguments, input=text.replace(" / ", "\n"))
    [status] = [line for line in result.stderr.splitlines() if line.startswith("fiwa: read")]
    assert [note for note in notes if note not in status] == []


@pytest.mark.parametrize(
    ("miner", "keyword", "advice"),
    [
        (fiwa.mine, "min_sup", "did you mean min_support=?"),
        (fiwa.mine, "minSupport", "did you mean min_support=?"),
        (fiwa.mine, "max_length", "did you mean max_len=?"),
        (fiwa.mine, "closed", "did you mean target=?"),
        (fiwa.mine, "sep", "did you mean delimiter=?"),
        (fiwa.mine, "skiprows", "did you mean skip=?"),
        (fiwa.mine, "encodng", "did you mean encoding=?"),
        (fiwa.mine, "min_confidence", "it belongs to the result's .rules()"),
        (fiwa.mine, "min_conf", "min_confidence=, which belongs to the result's .rules()?"),
        (fiwa.mine, "max_gap", "it belongs to mine_sequences"),
        (fiwa.mine, "time", "it belongs to mine_sequences"),
        (fiwa.mine, "use_colnames", "they take min_support, min_count"),
        (fiwa.mine_sequences, "ending_with", "it belongs to the result's .filter()"),
        (fiwa.mine_graphs, "embedded", "it belongs to mine_trees"),
        (fiwa.mine_trees, "exclude", "did you mean excluding="),
        (fiwa.mine_utility, "min_util", "did you mean min_utility=?"),
    ],
)
def test_advice_on_unknown_keywords(miner, keyword, advice):
    with pytest.raises(fiwa.FiwaError, match=re.escape(advice)):
        miner([], **{keyword: 1})
