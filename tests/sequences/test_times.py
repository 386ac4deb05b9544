"""Limits in time: against brute force, at their boundaries, and where they are refused."""

import io
import pickle
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fiwa
from fiwa import FiwaError, SequenceDataset, mine_sequences, read_sequences
from tests.sequences import brute

TARGETS = ["all", "closed", "maximal", "generators"]


def pair(first, second):
    return SequenceDataset([["a", "b"]], times=[[first, second]])


def holds_ab(data, **limits):
    return mine_sequences(data, min_count=1, **limits).support(["a", "b"])


@pytest.mark.parametrize("algorithm", ["prefixspan", "spade", "compiled"])
@settings(max_examples=200)
@given(brute.timed(), st.integers(1, 2), st.sampled_from(TARGETS))
def test_equals_brute_force(algorithm, case, count, target):
    sequences, times, limits = case
    expected = brute.patterns(sequences, count, target, times=times, **limits)
    data = SequenceDataset(sequences, times=times)
    found = mine_sequences(data, min_count=count, target=target, algorithm=algorithm, **limits)
    assert list(found) == sorted(expected.items())


@given(brute.timed())
@pytest.mark.filterwarnings("ignore:.*not an item")
def test_support_top_k_weights_and_realizations_keep_to_the_limits(case):
    sequences, times, limits = case
    data = SequenceDataset(sequences, times=times)
    expected = brute.patterns(sequences, 1, times=times, **limits)
    maximal = mine_sequences(data, min_count=1, target="maximal", **limits)
    for pattern in list(brute.patterns(sequences, 1))[:25]:
        assert maximal.support(pattern) == expected.get(pattern, 0)
    top = mine_sequences(data, top_k=4, **limits)
    assert sorted(top.to_dict().values())[::-1] == sorted(expected.values())[::-1][:4]
    assert dict(iter(mine_sequences(data, semiring=fiwa.COUNTING, **limits))) == expected
    found = fiwa.discover_fi(fiwa.realize_sequences(data, "spade", **limits), bool)
    assert sorted(len(ids) for _, ids in found) == sorted(expected.values())


@given(brute.timed())
def test_closed_patterns_and_generators_lose_no_set_of_holders(case):
    sequences, times, limits = case
    data = SequenceDataset(sequences, times=times)
    alone = [
        brute.patterns([s], 1, times=[t], **limits) for s, t in zip(sequences, times, strict=True)
    ]

    def holders(pattern):
        return frozenset(
            n
            for n, held in enumerate(alone)
            if brute.as_events(pattern) in map(brute.as_events, held)
        )

    every = mine_sequences(data, min_count=1, **limits)
    for target in ("closed", "generators"):
        kept = mine_sequences(data, min_count=1, target=target, **limits)
        classes = {holders(pattern) for pattern, _ in kept} | {frozenset(range(len(sequences)))}
        assert all(holders(pattern) in classes for pattern, _ in every.sample(10, seed=0))


@pytest.mark.parametrize("widest", [1, 3])
@pytest.mark.parametrize(
    "limits",
    [
        {"max_span": 12},
        {"max_span": 20, "min_time_gap": 2, "max_time_gap": 8},
        {"min_time_gap": 14},
    ],
)
def test_compiled_threads_equal_plain(widest, limits):
    draw = random.Random(widest)
    sizes = [draw.randint(0, 16) for _ in range(60)]
    sequences = [[draw.sample(range(7), draw.randint(1, widest)) for _ in range(n)] for n in sizes]
    times = [list(accumulate(draw.randint(0, 6) for _ in range(n))) for n in sizes]
    data, options = SequenceDataset(sequences, times=times), {"min_count": 4, **limits}
    plain = list(mine_sequences(data, algorithm="plain", **options))
    assert len(plain) > 50
    assert list(mine_sequences(data, algorithm="compiled", threads=2, **options)) == plain


NOON = np.datetime64("2024-05-01T12:00:00.000000001")
PARIS = ZoneInfo("Europe/Paris")


@pytest.mark.parametrize(
    ("first", "second", "less", "exact", "more"),
    [
        (0.1, 0.4, 0.29999999999999993, 0.3, 0.30000000000000004),
        (np.float32(0.1), np.float32(0.4), 0.299999999, "0.3", 0.300000001),
        (2**70, 2**71 + 1, 2**70, 2**70 + 1, 2**70 + 2),
        (Fraction(1, 3), Decimal(1), 0.6666, Fraction(2, 3), 1e300),
        (NOON, NOON + 600 * 10**9 + 1, "10min", "10min 1ns", "600.000000002s"),
        (
            pd.Timestamp(NOON),
            pd.Timestamp(NOON + 2),
            "1ns",
            pd.Timedelta(2),
            np.timedelta64(3, "ns"),
        ),
        (date(2024, 2, 28), date(2024, 3, 1), "47h", "2 days", "1w"),
        (time(9), time(10, 30), timedelta(hours=1), "1.5H", np.timedelta64(91, "m")),
        # The clocks go forward in between.
        (*(datetime(2024, 3, 31, hour, tzinfo=PARIS) for hour in (1, 3)), "59min", "1h", "2h"),
    ],
)
def test_bounds_are_exact_and_included(first, second, less, exact, more):
    data = pair(first, second)
    for name in ("max_time_gap", "max_span"):
        assert [holds_ab(data, **{name: x}) for x in (less, exact, more)] == [0, 1, 1]
    assert [holds_ab(data, min_time_gap=x) for x in (less, exact, more)] == [1, 1, 0]


@pytest.mark.parametrize(
    ("text", "options", "less", "exact"),
    [
        ("<1> a -1 <4> b -1 -2", {}, 2, 3),
        ("id,time,item\n1,0.4,b\n1,0.1,a", {}, 0.29, 0.3),
        ("id,time,item\n1,1,a\n1,2,?\n1,9,b", {"missing": "?", "events": False}, 7, 8),
        ("<1> A -1 <2> c -1 <9> b -1 -2", {"missing": "c", "lowercase": True}, 7, 8),
        ("id,time,item\n1,1,A\n1,2,?\n1,9,b", {"missing": "?", "lowercase": True}, 7, 8),
        ("id,time,item\n1,2024-05-01T12:00+02:00,a\n1,2024-05-01T10:05Z,b", {}, "299s", "5min"),
        ("id,date,time,item\n1,2024-05-01,23:50,a\n1,2024-05-02,0:10,b", {}, "19min", "20min"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*rows with no item")
def test_times_that_are_read(text, options, less, exact):
    data = read_sequences(io.StringIO(text), **options)
    assert [holds_ab(data, max_time_gap=x) for x in (less, exact)] == [0, 1]
    assert holds_ab(read_sequences(pickle.loads(pickle.dumps(data))), max_span=less) == 0


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_a_frame_keeps_its_nanoseconds(zone):
    times = pd.Series([NOON, NOON + 2]).dt.tz_localize(zone)
    frame = pd.DataFrame({"id": 1, "time": times, "item": ["a", "b"]})
    for data in (frame, frame.to_records(index=False), pl.from_pandas(frame)):
        assert [holds_ab(data, max_time_gap=x) for x in ("1ns", "2ns")] == [0, 1]


def test_ambiguous_numbers_give_an_order_but_no_gaps():
    data = read_sequences(io.StringIO("id;time;item\n1;2,000;b\n1;1,000;a"))
    assert holds_ab(data) == 1
    with pytest.raises(FiwaError, match="decimal comma or a thousands comma"):
        holds_ab(data, max_span=5)


def test_a_gap_in_time():
    data = SequenceDataset([["a", "b"]] * 2, times=[[0, 5], [0, 500]])
    assert holds_ab(data, max_time_gap=10) == 1


def test_times_are_shown():
    padded = SequenceDataset([["a", None, "b"], []], times=[np.array([1.5, np.nan, 2]), []])
    assert padded.times == ((1.5, 2), ())
    assert "with times" in repr(padded)
    assert SequenceDataset([["a"]]).times is None
    read = read_sequences(io.StringIO("id,time,item\n1,2024-05-01T12:00:00.5+02:00,a"))
    assert read.times == ((datetime(2024, 5, 1, 10, 0, 0, 500000, UTC),),)
    assert SequenceDataset(read, times=read.times).times == read.times


@pytest.mark.parametrize(
    ("data", "limits", "message"),
    [
        ([["a", "b"]], {"max_span": 3}, "max_span needs times"),
        ([["a", "b"]], {"max_span": 3, "min_count": 9}, "max_span needs times"),
        (pair(1, 2), {"max_time_gap": "10min"}, "times are plain numbers"),
        (pair(NOON, NOON), {"min_time_gap": 10}, "each time is a date: give a unit"),
        (pair(1, 2), {"min_time_gap": 3, "max_span": 2}, "leaves no gap"),
        (pair(1, 2), {"min_time_gap": 1, "max_time_gap": "1h"}, "all be numbers"),
        *(
            (pair(1, 2), {"max_span": wrong}, "must be a number from 0 up")
            for wrong in (-1, "3m", "1 month", "", True, np.nan, np.inf, NOON, pd.NaT, [1], "-1h")
        ),
    ],
)
def test_limits_that_are_refused(data, limits, message):
    with pytest.raises(FiwaError, match=message):
        mine_sequences(data, **{"min_count": 1, **limits})


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, 2], "a list of times for each of the 1 sequences"),
        ([[1]], "index 0 has length 2, and its list of times 1"),
        ([[2, 1]], "time 1 of the sequence at index 0 is earlier"),
        ([[1, date(2024, 1, 1)]], "is a date, and the first time is a number"),
        ([["9:00", "9:05"]], "convert it"),
        *(([[1, x]], "not a finite") for x in (None, np.nan, np.inf, pd.NaT, np.datetime64("NaT"))),
    ],
)
def test_times_that_are_refused(times, message):
    with pytest.raises(FiwaError, match=message):
        SequenceDataset([["a", "b"]], times=times)
