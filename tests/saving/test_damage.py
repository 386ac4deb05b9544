"""Damage under a valid checksum: the file is refused, or all that it holds can be used.

The tests run with the kernels' indexes checked, so a wrong index would raise an IndexError.
"""

import json
import warnings
from contextlib import suppress
from random import Random

import numpy as np
import pytest

import fiwa
from fiwa import FiwaError, ParseError
from fiwa_runtime import jit
from fiwa_runtime.frame import SAVED
from tests.saving.examples import DATA, EXAMPLES, seen

ODD = [None, True, -1, 0, 1, 2, 7, 2**40, "", "a", "--", [], {}, ["tuple"], ["float", "nan"]]


def damaged_value(value, random):
    if isinstance(value, list | dict) and value and random.random() < 0.9:
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = damaged_value(value[key], random)
        if random.random() < 0.1:
            del value[key]
        return value
    return random.choice(ODD)


def damaged(data, random):
    with SAVED.columns(data, "") as stored:
        columns = [column.astype(np.uint64) for column in stored]
    if random.random() < 0.4:
        fields = damaged_value(json.loads(stored[0].tobytes()), random)
        columns[0] = np.frombuffer(json.dumps(fields).encode(), np.uint8)
        return columns
    column = columns[n := random.randrange(1, len(columns))]
    i, j = (random.randrange(len(column)) for _ in "ij")
    change = random.randrange(4)
    if change == 0:
        column[i], column[j] = column[j], column[i]
    elif change == 1:
        column[i] = random.randrange(int(column.max()) + 2)
    elif change == 2:
        column[i] = random.choice([2**31, 2**32, 2**63, 2**64 - 1])
    else:
        columns[n] = np.delete(column, i)
    return columns


def use(thing, data):
    seen(thing, data)
    if hasattr(thing, "determinize"):
        thing.remove_epsilon().hadamard(thing).trim().truncate(2)
    elif hasattr(thing, "spectrum"):
        assert len(dict(thing.sample(10**4))) == thing.count()
        assert type(thing) is not fiwa.Patterns or all(itemset in thing for itemset, _ in thing)


@pytest.mark.parametrize("compiled", [False, True], ids=["plain", "compiled"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_seeded_damage(name, compiled, tmp_path, monkeypatch):
    if compiled:
        monkeypatch.setattr(jit, "PLAIN_STEPS", -1)
    EXAMPLES[name]().save(path := tmp_path / "x.fiwa")
    data, random, refused = path.read_bytes(), Random(f"{name} {compiled}"), 0
    for _ in range(150):
        path.write_bytes(b"".join(SAVED.framed(damaged(data, random))))
        try:
            thing = fiwa.load(path)
        except FiwaError as error:
            assert "x.fiwa" in str(error)  # noqa: PT017
            refused += 1
        else:
            with suppress(FiwaError), warnings.catch_warnings(action="ignore"):
                use(thing, DATA.get(name))
    assert 50 < refused < 150


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data[:-1], "is truncated"),
        (lambda data: data[:40] + b"?" + data[41:], "checksum does not match"),
        (lambda data: data[:8] + b"\2" + data[9:], "newer format version 2"),
        (lambda data: b"", "it is empty"),
    ],
)
def test_damage_that_the_frame_shows(change, cause, tmp_path):
    EXAMPLES["itemsets"]().save(path := tmp_path / "x.fiwa")
    path.write_bytes(change(path.read_bytes()))
    with pytest.raises(ParseError, match=cause):
        fiwa.load(path)
