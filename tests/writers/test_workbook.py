"""xlsx output, read back with other libraries."""

import json
import math

import openpyxl
import pytest
from click.testing import CliRunner
from python_calamine import CalamineWorkbook

from fiwa import LimitError
from fiwa.cli import main
from fiwa.writers import workbook
from fiwa.writers.rows import write_rows


def run(line, text):
    return CliRunner().invoke(main, line.split(), input=text, catch_exceptions=False)


def sheet(path):
    return CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()


def test_text_stays_text(tmp_path):
    same = [
        "=1+1",
        "{=A1}",
        "+1",
        "-1",
        "@x",
        "007",
        "#N/A",
        "mailto:x",
        "_x0041_",
        " 茶 ",
        "<r>&</r>",
    ]
    changed = {"a\x00\x1b": "a\\u0000\\u001b", "\ud800\uffff": "\\ud800\\uffff"}
    changed |= {10**15 + 1: "1000000000000001", math.inf: "inf", ("=a", "b,c"): '=a, "b,c"'}
    write_rows(
        ["x", "n"], [(x, 0.5) for x in [*same, *changed]], path := tmp_path / "o.xlsx", "xlsx"
    )
    assert sheet(path) == [["x", "n"], *([text, 0.5] for text in [*same, *changed.values()])]
    cells = openpyxl.load_workbook(path).active.iter_rows(min_row=2)
    assert {(text.data_type, text.hyperlink, n.data_type) for text, n in cells} == {
        ("s", None, "n")
    }


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("mine - --min-count 1", "1 2\n1\n"),
        ("rules - --min-count 1 --min-confidence 0", "1 2\n1\n"),
        ("sequences - --min-count 1", "1 2 -1 3 -1 -2\n"),
        ("trees - --min-count 1", "a(b, c)\n"),
        ("graphs - --min-count 1", "t # 0\nv 0 a\nv 1 b\ne 0 1\n"),
        ("utility - --min-utility 1", "1 2:7:3 4\n"),
    ],
)
def test_every_command_writes_the_columns_and_numbers_of_its_json(tmp_path, command, text):
    assert run(f"{command} -o {tmp_path}/o.xlsx", text).exit_code == 0
    header, *rows = sheet(tmp_path / "o.xlsx")
    objects = json.loads(run(f"{command} --output-format json", text).stdout)
    assert header == list(objects[0])
    for n, name in enumerate(header):
        if name in ("count", "support", "confidence", "utility"):
            assert sorted(row[n] for row in rows) == sorted(each[name] for each in objects)


def test_what_excel_cannot_hold_is_refused_and_the_old_file_stays(tmp_path, monkeypatch):
    (path := tmp_path / "o.xlsx").write_text("old")
    refused = run(f"mine - --min-count 1 -o {path}", " ".join(map(str, range(21))))
    assert "2,097,151 itemsets do not fit in an Excel sheet" in refused.stderr
    with pytest.raises(LimitError, match="the x in row 2 is longer"):
        write_rows(["x"], [["😀" * 16384]], path, "xlsx")
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    with pytest.raises(LimitError, match="do not fit"):
        write_rows(["x"], [[1]] * 3, path, "xlsx")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    write_rows(["x"], [["a" * 32767], [1]], path, "xlsx")
    assert sheet(path) == [["x"], ["a" * 32767], [1]]
