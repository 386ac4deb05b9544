"""Files as books, spreadsheets, R, Orange and Weka have them. In a text, " / " ends a line."""

from pathlib import Path

import pandas as pd
import pytest

import fiwa

pytestmark = pytest.mark.filterwarnings("error::fiwa.ReadingWarning")

ROWS = [{"tea", "milk"}, {"tea", "milk", "jam"}, {"tea"}]


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize("header", ["", "TID Items\n", "Transaction ID   Items bought\n--- ---\n"])
@pytest.mark.parametrize(
    ("form", "separator"),
    [
        *((form, ", ") for form in ("T{}: {}", "T{}:{}", "{}. {}", "{}) {}", "T{} - {}", "T{} {}")),
        *((form, ",") for form in ("{}|{}", "T{} -> {}", "Order {}: {}", "{}00   {}", "T{}:\t{}")),
        *((form, ", ") for form in ("{} {{{}}}", "T{} = {{{}}}", "{},[{}]", "{} ({})", "{} <{}>")),
        *((form, " ") for form in ("T{}: {}", "{}) {}", "{} {{{}}}")),
        ("T{}: {}", "; "),
        ("T{}: {}", " > "),
    ],
)
def test_a_leading_id_however_it_is_set_off(read, header, form, separator):
    rows = (form.format(n, separator.join(sorted(row))) for n, row in enumerate(ROWS, 1))
    assert read(header + "\n".join(rows), "x.txt") == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "ann: tea, milk / bo: tea, milk, jam / cy: tea",
        "TID: Items / 1: tea milk / 2: tea milk jam / 3: tea",
        "TID Items / 100 tea milk / 200 tea milk jam / 300 tea",
        "TID tea milk jam / 1 1 1 0 / 2 1 1 1 / 3 1 0 0",
        "{tea milk} / {tea milk jam} / {tea}",
        "(tea, milk) / (tea, milk, jam) / (tea)",
        "tea -> milk / tea -> milk -> jam / tea",
        "| TID | Items | / |-|-| / | 1 | tea, milk | / | 2 | tea, milk, jam | / | 3 | tea |",
        "+---+ / | tea | milk | jam | / +===+ / | x | x | | / | x | x | x | / | x | | | / +---+",
        r"TID & Items \\ / \hline / 1 & $\{tea, milk\}$ \\ / 2 & tea, milk, jam \\ / 3 & tea \\",
        "step1,step2,step3 / tea,milk, / tea,milk,jam / tea,,",
        'bought,n / "[tea, milk]",1 / "[tea, milk, jam]",0 / [tea],1',
        "bought / [tea, milk] / [tea, milk, jam] / [tea]",
        "tea,order_id,milk,jam / 1,71,1,0 / 1,72,1,1 / 1,73,0,0",
        "tea,milk,jam,TID / x,x,,a / x,x,x,b / x,,,c",
        "Item 1,Item 2,Item 3,TID / tea,milk,,1 / tea,milk,jam,2 / tea,,,3",
        '"","V1","V2","V3" / "1","tea","milk",NA / "2","tea","milk","jam" / "3","tea",NA,NA',
        "tea\tmilk\tjam / d\td\td / \t\t / 1\t1\t / 1\t1\t1 / 1\t0\t?",
        "tea,who,got / c,string,basket / ,meta,meta / 1,a,milk / 1,b,milk=2 jam / 1,c,jam=0",
    ],
)
def test_the_same_baskets(read, text):
    assert read(lines(text), "x.txt") == ROWS


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("hue: red, size: L / hue: blue, size: L", ", "),
        ("Star Wars: IV,Alien / Alien,Up / Up", ","),
        ("B12 tablets,tea / D3 drops,tea", ","),
        ("2 eggs,1 milk / 3 eggs,1 milk", ","),
        ("age > 30,sex = m / age > 30,sex = f", ","),
        ("milk (1 l),tea / tea", ","),
        ("x1=a x2=b / x1=b x2=b", " "),
        ("a->b b->c / a->b", " "),
        ("I1 I2 / I2 I3 / I3 I1", " "),
        ("order pay / order ship", " "),
        ("a\tb / c\td / c / a\tc", "\t"),
        ("1|2 / 2|3 / 3|4", "|"),
    ],
)
def test_items_that_only_look_like_something_else(read, text, mark):
    assert read(lines(text), "x.txt") == [set(line.split(mark)) for line in text.split(" / ")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T1: a, b / T2: a / T3: b / a, c", "line 4: 'a, c' is unlike the lines above"),
        ("{a, b}, c / d, {a, b}", "brackets of '{a' do not pair up"),
        ("<!DOCTYPE html> / <table>", "HTML or XML"),
        ("a\tw / d\tc / \tweight / 1\t2", "weights are not supported"),
        ("a\tb / c\td / \t / 2.5\tx", "line 4, column 'a': '2.5' is neither nominal"),
        (
            "@relation r / @attribute a {x, y} / @data / x / z",
            "line 5, column 'a': 'z' is not among",
        ),
        ("@relation r / @attribute a {x y} / @data / x y", "'x y' is not among"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(fiwa.FiwaError, match=cause):
        read(lines(text), "x.txt")


def test_a_caption_is_passed_over_aloud(read):
    with pytest.warns(fiwa.ReadingWarning, match="line 1 was taken for a title"):
        assert read(lines("Table 6.1 / TID Items / 1 {a, b} / 2 {a}")) == [{"a", "b"}, {"a"}]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("order,product / 1,tea / 2,tea / Total,", {"id": "order", "item": "product"}),
        ("order,product / 1,tea / 2,tea / TOTAL:,2", {"layout": "long"}),
        ("o,p,n / 1,tea,1 / 1 Total,,1 / 2,tea,2 / Grand Total,,3", {"id": "o", "item": "p"}),
        ("day,o,p / Mon,1,tea / Mon,2,tea / ,Summe,", {"id": "o", "item": "p"}),
        ("TID,tea,jam / 1,1,0 / 2,1,0 / Total,2,0", {}),
    ],
)
def test_totals_are_no_transactions(read, text, options):
    with pytest.warns(fiwa.ReadingWarning, match="rows of totals were left out"):
        assert read(lines(text), **options) == [{"tea"}, {"tea"}]


def test_total_may_be_a_product_or_a_customer(read):
    assert read(lines("p,o / tea,1 / Total,1"), id="o", item="p") == [{"tea", "Total"}]
    assert read(lines("o,p / Total,7 / Total,8"), id="o", item="p") == [{"7", "8"}]


def test_a_row_like_the_header_stays_if_its_cells_are_items(read):
    assert read(lines("a,b / a,b / a / b"), header=True) == [{"a", "b"}, {"a"}, {"b"}]
    joined = read(lines("a,b / x,y / a,b / x,z"), layout="categorical")
    assert joined == [{"a=x", "b=y"}, {"a=x", "b=z"}]


def test_numbers_may_name_columns(read):
    assert read(lines("10,20 / 1,0"), layout="onehot") == [{"10"}]
    assert read(lines("2019,2020 / 1,2"), layout="categorical") == [{"2019=1", "2020=2"}]


def test_na_in_quotes_is_an_item_with_a_hint(read):
    with pytest.warns(fiwa.ReadingWarning, match='missing="NA"'):
        assert read(lines('"V1","V2" / "tea",NA / "NA","jam"')) == [{"tea"}, {"NA", "jam"}]


def test_case_is_kept_with_a_hint_unless_an_option_says(read):
    text = lines("tea,milk / Tea,milk")
    with pytest.warns(fiwa.ReadingWarning, match="'Tea' and 'tea' are two items"):
        assert read(text) == [{"tea", "milk"}, {"Tea", "milk"}]
    assert read(text, lowercase=False) == [{"tea", "milk"}, {"Tea", "milk"}]
    assert list(fiwa.read([["A", "a", 1]], lowercase=True)) == [("a", 1)]
    assert list(fiwa.read(pd.DataFrame({"A": [1], "a": [1]}), lowercase=True)) == [("a",)]


def test_orange_tab(read):
    text = lines("who\tage\tgot / s\td\tno yes / m\t\tclass / ann\tyoung\tno / bo\t?\tyes")
    assert read(text, "x.tab") == [{"age=young", "got=no"}, {"got=yes"}]
    spread = "Trial 4\n\n" + text.replace("\n", "\n \n", 2)
    assert read(spread, "x.tab") == read(text, "x.tab")
    assert read(text, "x.tab", item="who") == [{"ann"}, {"bo"}]


def test_orange_basket(read):
    text = lines('# a note / tea, whole milk=2, jam=0 / "a, b" = 1.5 | kind; seen # why / tea=3')
    assert read(text, "x.basket") == [{"tea", "whole milk"}, {"a, b", "kind", "seen"}, {"tea"}]
    assert read(lines("tea milk / tea"), "x.basket") == [{"tea", "milk"}, {"tea"}]


@pytest.mark.parametrize("values", ["x y 'z z'", "x,\ty, 'z z',", "x, y, z z"])
@pytest.mark.parametrize("rows", ["x 1 / y\t0 / 'z z' , 1,", "{1 1} / {0 y,} / {0 'z z' 1 1}"])
def test_arff_as_weka_reads_it(read, values, rows):
    text = f"@relation r / @attribute a {{{values}}} / @attribute b {{0 1}} / @data / {rows}"
    assert read(lines(text)) == [{"a=x", "b"}, {"a=y"}, {"a=z z", "b"}]


def test_an_old_workbook(read):
    path = Path(__file__).with_name("sales.xls")
    columns = {"id": "order", "item": "product"}
    assert list(fiwa.read(path, **columns)) == [("thé", "7"), ("thé",)]
    sequences = fiwa.read_sequences(path, **columns, time="day", events=False)
    assert list(sequences) == [("7", "thé"), ("thé",)]
    with pytest.raises(fiwa.ParseError, match="not a workbook that can be read"):
        read(path.read_bytes()[:700])
