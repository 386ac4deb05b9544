"""SPMF files, lines of items and event logs."""

import gzip
import io
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fiwa import FiwaError, ParseError, SequenceDataset, mine_sequences, read_sequences
from mining.kinds.sequences.dataset import arrays_of
from tests.sequences import brute

LOG = "user,when,what\nu,10,pay\nv,1,tea\nu,9,tea\nu,9.0,milk\n"
COLUMNS = {"id": "user", "time": "when", "item": "what"}
SEQUENCES = [(("milk", "tea"), ("pay",)), (("tea",),)]


def read(text, **options):
    return list(read_sequences(io.StringIO(text), **options))


def order_of(times, **options):
    """The rows of one sequence, event by event."""
    rows = [{"id": 1, "time": time, "item": number} for number, time in enumerate(times)]
    [sequence] = read_sequences(rows, **options)
    return [event[0] if len(event) == 1 else event for event in sequence]


@given(brute.OF_EVENTS)
def test_spmf_round_trip(sequences):
    lines = ("".join(f"{' '.join(event)} -1 " for event in events) + "-2" for events in sequences)
    assert read("\r\n".join(lines)) == list(SequenceDataset(sequences))


@pytest.mark.parametrize(
    ("text", "options", "sequences"),
    [
        ("1 -1 3 2 2 -1 -2", {}, [((1,), (2, 3))]),
        ("1 -1 2 -2\n\n# note\n-2\n", {}, [((1,), (2,)), ()]),
        ("1 -1 007 -1\n", {}, [((1,), ("007",))]),
        ("@ITEM=1=green tea\n@ITEM=-1=|\n1 -1 2 -1 -2", {}, [(("green tea",), (2,))]),
        ("2 -1 1 -1 -2", {"events": False}, [(2, 1)]),
        ("Title\n2 -1 -2", {"skip": 1}, [((2,),)]),
        ("home cart home\n7", {}, [("home", "cart", "home"), (7,)]),
        ("user page\nuser cart", {}, [("user", "page"), ("user", "cart")]),
        ("b a", {"events": True}, [(("b",), ("a",))]),
        ("green tea,pay,,\npay", {"layout": "lines"}, [("green tea", "pay"), ("pay",)]),
        ('[["b", "a"], ["a"]]', {}, [("b", "a"), ("a",)]),
        ('[["b", "a"], ["c"]]\n[["a"]]', {}, [(("a", "b"), ("c",)), (("a",),)]),
        ("", {}, []),
        ("[]", {}, []),
        (LOG, COLUMNS, SEQUENCES),
        ("Visits\n\n" + LOG.replace(",", ";"), COLUMNS, SEQUENCES),
        (LOG.replace("user,when,what", "User ID,Timestamp,Event"), {}, SEQUENCES),
        (LOG.replace("user,when,what", "id,time,item").replace(",", " "), {}, SEQUENCES),
        (LOG.partition("\n")[2], {"id": 1, "time": 2, "item": 3}, SEQUENCES),
        (LOG, {**COLUMNS, "events": False}, [("tea", "milk", "pay"), ("tea",)]),
        (LOG, {"item": "when", "row_order": True, "events": False}, [("10", "9", "9.0"), ("1",)]),
        ("id,item\n1,b\n1,a", {}, [(("b",), ("a",))]),
        ("id,time,item\n", {}, []),
        (
            "id,d,t,item\n1,2,1:00,b\n1,1,9:00,a\n1,1,10:00,a",
            {"time": ["d", "t"]},
            [tuple(zip("aab"))],
        ),
    ],
)
def test_layouts(text, options, sequences):
    assert read(text, **options) == sequences


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1 -1 -2\n1 -1 2", {}, "line 2: the line does not end with -2"),
        ("1 -1 -2 2 -1 -2", {}, "line 1: -2 ends a sequence"),
        ("<0> 1 -1 2 -1 -2", {}, "must start with one time stamp"),
        ("<4> 1 -1 -2\n<4> 1 -1 <1> 2 -1 -2", {}, "line 2: a time stamp is earlier"),
        ("S1: 1 -1 -2", {}, "'S1:' is an id"),
        ("1 -1 2 -1 #SUP: 3", {}, "a miner's output"),
        ("1 1 2 a b\n1 2 2 c\n2 1 1 a\n2 2 1 c", {}, "line 2: expected a sequence, a time"),
        ("(a b) c\n(a) c", {}, "do not pair up"),
        ("id,ref,time,item\n1,u,1,a\n2,u,2,b", {}, "'id' differs in every row: which is the id"),
        ("1[4] -1 -2", {}, "with a weight"),
        ("1 -1 -2\n-3 -1 -2", {}, "line 2: '-3' is neither"),
        ("1 2 -1 -2", {"events": False}, "sequence 1 has an event that is not one item"),
        ("a,b,c\nd,e,f", {}, 'id=COLUMN time=COLUMN item=COLUMN, or layout="lines"'),
        (LOG, {"id": "user", "item": "what"}, "which is the time.*row_order=True"),
        (LOG, {**COLUMNS, "time": "day"}, "no column 'day'"),
        (LOG, {**COLUMNS, "time": "user"}, "different columns"),
        (LOG, {**COLUMNS, "layout": "spmf"}, "is for an event log"),
        (LOG, {**COLUMNS, "row_order": True}, "one or the other"),
        (LOG, {**COLUMNS, "date_order": "ydm"}, "dmy, mdy, ymd"),
        (LOG + "u,,tea", COLUMNS, "line 6, column 'when': the time is missing"),
        (LOG + "u,soon,tea", COLUMNS, "line 6, column 'when': 'soon' is not a time"),
    ],
)
def test_errors_name_the_cause_and_the_place(text, options, message):
    with pytest.raises(FiwaError, match=message):
        read(text, **options)


@pytest.mark.parametrize(("row", "lacking"), [(",3,tea", "id"), ("Total,n/a,", "item")])
def test_rows_that_are_left_out_are_reported(row, lacking):
    with pytest.warns(UserWarning, match=f"no {lacking} were left out.*line 6"):
        assert read(LOG + row, **COLUMNS) == SEQUENCES


@pytest.mark.parametrize(
    "rising",
    [
        ["-1", "9", "10", "1e3"],
        ["9007199254740992", "9007199254740993"],
        ["1,5", "1,75", "10"],
        ["999", "1,000", "1,000,000"],
        ["2023-12-31", "2024-1-2", "2024-01-10 09:00", "2024-01-10T10:00:00.5"],
        ["2024-01-01 00:00:00.000000001", "2024-01-01 00:00:00.000000002"],
        ["2024-01-01T12:00+05:30", "2024-01-01T07:00Z", "2024-01-01 03:00 -0500"],
        ["13/01/2024", "02/02/2024", "1.1.2025"],
        ["01/13/2024 12:30 AM", "1/13/2024 9:00 am", "01/13/2024 12:15 PM", "02/01/2024"],
        ["1 Feb 2024", "March 3rd, 2024", "02-Apr-2024", "Mon, 6 May 2024 10:00:00"],
        ["10/Oct/2000:13:55:36 -0700", "10/Oct/2000:21:00:00 +0000"],
        ["9:05", "10:00", "1:00 pm"],
        ["2023-12", "2024-2", "2024-10"],
        ["20240101T0900", "20240101T1000"],
        [date(2024, 1, 1), datetime(2024, 1, 1, 9), pd.Timestamp("2024-01-01 09:00:00.000000001")],
        [
            datetime(2024, 1, 1, 9, tzinfo=timezone(timedelta(hours=3))),
            datetime(2024, 1, 1, 7, tzinfo=UTC),
        ],
        [timedelta(hours=9), timedelta(days=1)],
    ],
)
def test_times_are_ordered_as_times(rising):
    assert order_of(rising[::-1]) == list(range(len(rising)))[::-1]


@given(
    st.lists(st.datetimes(datetime(1970, 1, 1), datetime(2060, 1, 1)), min_size=1, unique=True),
    st.sampled_from(
        [
            ("%d/%m/%Y %H:%M:%S.%f", "dmy"),
            ("%m-%d-%y %I:%M:%S.%f %p", "mdy"),
            ("%y.%m.%d %X.%f", "ymd"),
        ]
    ),
)
def test_written_times_keep_the_order_of_their_datetimes(times, style):
    texts = [time.strftime(style[0]) for time in times]
    expected = sorted(range(len(times)), key=times.__getitem__)
    assert order_of(texts, date_order=style[1]) == order_of(texts, time_format=style[0]) == expected


def test_day_and_month_are_never_guessed():
    times = ["01/01/2024", "01/02/2024", "02/01/2024"]
    with pytest.raises(ParseError, match=r"index 1.*'01/02/2024'.*date_order=\"dmy\" or .*mdy"):
        order_of(times)
    assert order_of(times, date_order="dmy") == [0, 2, 1]
    assert order_of(times, date_order="mdy") == [0, 1, 2]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["13/01/2024", "01/13/2024"], "not written as the others are"),
        (["2024-02-30"], "is not a time"),
        (["2024-01-01T09:00", "2024-01-01T09:00Z"], "with a time zone.*no order"),
        ([1, date(2024, 1, 1)], "is a date and 1 is a number"),
        (["1,234", "5"], "decimal comma"),
        (["12.2023", "01.2024"], "a number or a month"),
    ],
)
def test_times_that_have_no_one_order(times, message):
    with pytest.raises(ParseError, match=message):
        order_of(times)


def test_one_time_written_in_two_ways_is_one_event():
    assert order_of(["2024-01-01", "2024-01-01 00:00:00.0", "2023-01-01"]) == [2, (0, 1)]


def test_frames_and_files(tmp_path):
    frame = pd.read_csv(io.StringIO(LOG))
    frame["when"] = pd.to_datetime(frame["when"], unit="D")
    frame.to_parquet(tmp_path / "log.parquet")
    frame.to_excel(tmp_path / "log.xlsx", index=False)
    frame.to_json(tmp_path / "log.json", orient="records", date_format="iso")
    (tmp_path / "log.csv.gz").write_bytes(gzip.compress(LOG.encode("utf-16")))
    for source in (frame, pl.from_pandas(frame), *tmp_path.iterdir()):
        assert list(read_sequences(source, **COLUMNS)) == SEQUENCES
    usual = frame.set_axis(["id", "time", "item"], axis=1)
    assert list(mine_sequences(usual, min_count=2)) == [((("tea",),), 2)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("home > search > cart\nhome > cart", {}),
        ("home->search->cart\nhome->cart", {}),
        ("S1: home → search → cart\nS2: home → cart", {}),
        ("S1: home search cart\nS2: home cart", {}),
        ("<home search cart>\n<home cart>", {}),
        ("step1,step2,step3\nhome,search,cart\nhome,cart", {}),
        ("step1,step2,step3\nhome,search,cart\nhome,cart", {"layout": "lines"}),
        ("user,p1,p2,p3\nu1,home,search,cart\nu2,home,cart,", {"layout": "lines"}),
        ("session,path\n1,home > search > cart\n2,home > cart", {}),
        ('clicks,label\n"[home, search, cart]",1\n"[home, cart]",0', {}),
        ('clicks,label\n"[home, search, cart]",1\n"[home, cart]",0', {"item": "clicks"}),
        ('id,c\n1,"home,search,cart"\n2,"home,cart"', {"item": "c"}),
        ("x;y\nhome|search|cart;1\nhome|cart;0", {"item": "x", "layout": "lines"}),
        ('[{"id": 1, "c": ["home", "search", "cart"]}, {"id": 2, "c": ["home", "cart"]}]', {}),
        ("Home ? search cart\nHOME cart", {"lowercase": True, "missing": "?"}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_sequence_a_row(text, options):
    assert read(text, **options) == [("home", "search", "cart"), ("home", "cart")]


def test_usual_names_of_columns_may_be_events():
    rows = [("user", "order"), ("user", "page", "order")]
    assert read("user,order\nuser,page,order", layout="lines") == rows


@pytest.mark.parametrize(
    "text",
    [
        "1 1 2 a b\n1 2 1 c\n2 1 1 a\n2 2 1 c",
        "sequenceID eventID SIZE items\n1\t20\t1\tc\n1\t9\t2\tb\ta\n2\t1\t1\ta\n2\t2\t1\tc",
        "<1> a b -1 <4> c -1 -2\n<0> a -1 <2> c -2",
        "SID Sequence\n10 <(ab)c>\n20 <ac>",
        "<{a, b}, {c}>\n<{a}, {c}>",
        "(a b) (c)\n(a) (c)",
        "S1: a, b -> c\nS2: a -> c",
        "id,seq\n1,\"[['a', 'b'], ['c']]\"\n2,\"[['a'], ['c']]\"",
        'id,time,item\n1,1,"[b, a]"\n1,2,[c]\n2,1,[a]\n2,2,[c]',
        "id,user,time,item\n1,u,1,a\n2,u,1,b\n3,u,2,c\n4,v,1,a\n5,v,2,c",
    ],
)
@pytest.mark.filterwarnings("error")
def test_events_however_they_are_written(text):
    assert read(text) == [(("a", "b"), ("c",)), (("a",), ("c",))]


@pytest.mark.parametrize("names", ["order_date,time", "date,time", "date,clock"])
@pytest.mark.filterwarnings("error")
def test_a_date_and_a_clock_in_two_columns(names):
    text = f"user,{names},event\n1,2024-05-02,09:00,c\n1,2024-05-01,18:00,b\n1,2024-05-01,9:00,a"
    assert read(text) == read(text, time=names.split(",")[1]) == [tuple(zip("abc"))]


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("<1> 1 -1 <4> 2 3 -1 -2\n-2\n<0> 1 -1 -2", {}, [1, 4, 0]),
        ("1 20 1 c\n1 9 2 a b\n2 1 1 a", {}, [9, 20, 1]),
        (LOG, COLUMNS, [9, 10, 1]),
        (LOG, {**COLUMNS, "events": False}, [9, 9, 10, 1]),
        ("id,time,item\n1,1970-01-01T01:00:00.25+01:00,a", {}, [Decimal("0.25")]),
        ("id,date,time,item\n1,1970-01-02,0:01,a\n1,1969-12-31,23:00,b", {}, [-3600, 86460]),
        ("id,year,month,item\n1,2024,5,a", {"time": ["year", "month"]}, None),
        ("1 -1 -2", {}, None),
    ],
)
def test_each_event_keeps_its_time(text, options, times):
    arrays = arrays_of(read_sequences(io.StringIO(text), **options))
    assert (arrays.times and arrays.times.values.tolist()) == times


def ids_of(source, **options):
    ids = arrays_of(read_sequences(source, **options)).ids
    return None if ids is None else ids.tolist()


@pytest.mark.filterwarnings("ignore::fiwa.ReadingWarning")
@pytest.mark.parametrize(
    ("text", "options", "ids"),
    [
        (LOG, COLUMNS, ["u", "v"]),
        (LOG, COLUMNS | {"events": False, "lowercase": True}, ["u", "v"]),
        ("id,time,item\n07,1,a\n8,1,\n,1,c\n9,1,b\n07,2,b\n", {}, ["07", "9"]),
        (
            "u,d,time,item\n1,x,1,a\n1,y,1,a\n1,x,2,b\n",
            {"id": ["u", "d"]},
            [("1", "x"), ("1", "y")],
        ),
        ("5 1 2 a b\n5 2 1 a\n3 1 1 b\n", {}, ["5", "3"]),
        ("S1: a, b\nS2: b, a\n", {}, ["S1", "S2"]),
        ("10 <a(bc)>\n20 <(ab)c>\n", {}, ["10", "20"]),
        ("session,path\nx,a -> b\ny,b -> a\n", {}, ["x", "y"]),
        ("7 a b\n8 b a\n", {"layout": "lines", "header": False, "ignore": "1"}, ["7", "8"]),
        ('{"x": ["a", "b"], "y": ["b"]}', {}, ["x", "y"]),
        ("a b\nb a\n", {}, None),
        ("1 -1 2 -1 -2\n", {}, None),
    ],
)
def test_sequences_keep_the_ids_of_a_file(text, options, ids):
    assert ids_of(io.StringIO(text), **options) == ids


def test_sequences_keep_the_ids_of_a_frame():
    log = pd.DataFrame({"id": [9, 7, 9], "time": [1, 1, 2], "item": list("aab")})
    lists = log.groupby("id")["item"].agg(list)
    assert ids_of(log) == ids_of(pl.DataFrame(log.to_dict("list"))) == [9, 7]
    assert ids_of(lists) == ids_of(lists.to_frame()) == ids_of(lists.reset_index()) == [7, 9]
    assert arrays_of(read_sequences(log)).without_rare(2).ids.tolist() == [9, 7]
