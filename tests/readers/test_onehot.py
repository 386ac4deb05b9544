import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fiwa
from fiwa.readers.tables.frames import Frame

MIXED = [bool, "int8", "float32", "Sparse[bool]", "Sparse[int]"]

FORMS = {
    "bool": lambda df: df,
    "by rows": lambda df: pd.DataFrame(df.to_numpy().copy("C"), columns=df.columns, copy=False),
    "every other row": lambda df: df.loc[df.index.repeat(2)].iloc[::2],
    "int": lambda df: df.astype(int),
    "NaN for no": lambda df: df.astype(float).where(df),
    "sparse": lambda df: df.astype("Sparse[bool]"),
    "sparse, filled with True": lambda df: df.astype(pd.SparseDtype(bool, True)),
    "mixed": lambda df: df.astype(dict(zip(df.columns, MIXED, strict=False))),
    "nullable": lambda df: df.astype("boolean"),
    "polars": lambda df: pl.DataFrame({name: df[name].to_numpy() for name in df}),
    "arrow": lambda df: pa.table(df.astype("uint8")),
}


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=15)
@given(matrix=arrays(bool, st.tuples(st.integers(0, 6), st.integers(1, 5))))
def test_truth_values_are_read_whole(form, matrix):
    names = np.array(list("edcba"))[: matrix.shape[1]]
    frame = FORMS[form](pd.DataFrame(matrix, columns=names))
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(Frame, "_cells")  # the way that takes a Python step for each column's values
        data = fiwa.read(frame)
    assert list(data) == [tuple(names[row]) for row in matrix]
    assert data.items == tuple(names[matrix.any(axis=0)])
    assert data.items == fiwa.read(frame, layout="onehot", missing="?").items


@pytest.mark.parametrize("form", ["bool", "sparse", "mixed"])
@pytest.mark.parametrize("compiled", [False, True])
def test_both_ways_to_sort_the_cells(form, compiled, monkeypatch):
    monkeypatch.setattr("fiwa_runtime.jit.worth_compiling", lambda steps: compiled)
    matrix, names = np.random.default_rng(0).random((300, 5)) < 0.4, np.array(list("edcba"))
    frame = FORMS[form](pd.DataFrame(np.asfortranarray(matrix), columns=names))
    rows = fiwa.read(frame).to_arrays()
    assert rows.codes.tolist() == matrix.nonzero()[1].tolist()
    assert np.diff(rows.offsets).tolist() == matrix.sum(axis=1).tolist()


def test_a_matrix_has_the_numbers_of_its_columns_for_items():
    matrix = np.array([[0, 1, 1], [0, 0, 0], [1, 0, 1]])
    assert list(fiwa.read(matrix)) == list(fiwa.read(matrix.T.copy().T)) == [(1, 2), (), (0, 2)]


def test_columns_of_one_name_are_one_item():
    frame = pd.DataFrame([[True, True, False], [False, True, True]], columns=["a", " a", "b"])
    assert list(fiwa.read(frame)) == [("a",), ("a", "b")]


def test_other_values_are_still_examined():
    with pytest.raises(fiwa.FiwaError, match=r"row 1.*'b': 3 in a table"):
        fiwa.read(pd.DataFrame({"a": [1, 0], "b": [1, 3]}))
    with pytest.raises(fiwa.FiwaError, match="column 2 has no name"):
        fiwa.read(pd.DataFrame({"a": [True], "": [True]}))
    nullable = pd.DataFrame({"a": [True, None], "b": [None, True]}, dtype="boolean")
    assert list(fiwa.read(nullable)) == [("a",), ("b",)]
