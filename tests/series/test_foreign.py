"""pandas, Polars, Arrow and SciPy inputs."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from scipy import sparse

import rledtw
from rledtw import Runs, encode


def run_ends(values):
    return pc.run_end_encode(pa.array(values))


HOLDERS = {
    "pandas": pd.Series,
    "pandas index": pd.Index,
    "pandas frame": lambda v: pd.DataFrame({"watts": v}),
    "pandas row": lambda v: pd.DataFrame([v]),
    "nullable": lambda v: pd.Series(v, dtype="Int16"),
    "nullable array": lambda v: pd.array(v, dtype="Float64"),
    "categorical": lambda v: pd.Series(v, dtype="category"),
    "sparse": lambda v: pd.Series(v, dtype=float).astype(pd.SparseDtype(float, 0)),
    "sparse nan": lambda v: pd.Series(v, dtype=float).astype(pd.SparseDtype(float)),
    "pandas arrow": lambda v: pd.Series(v, dtype="int32[pyarrow]"),
    "polars": pl.Series,
    "polars frame": lambda v: pl.DataFrame({"watts": v}),
    "arrow": pa.array,
    "arrow table": lambda v: pa.table({"watts": v}),
    "dictionary": lambda v: pa.array(v).dictionary_encode(),
    "chunked": lambda v: pa.chunked_array([v[:2], [], v[2:]], pa.int64()),
    "run-end": run_ends,
    "run-end slice": lambda v: run_ends([9, None, v[0], *v, v[-1], 9])[3:-2],
    "run-end chunks": lambda v: pa.chunked_array([run_ends(v)[:1], run_ends(v)[1:]]),
    "csr row": lambda v: sparse.csr_matrix(np.array([v], dtype=float)),
    "csc column": lambda v: sparse.csc_array(np.array([v], dtype=float).T),
    "coo": lambda v: sparse.coo_array(np.array(v, dtype=float)),
}


@pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)
def test_same_as_a_list(hold):
    values = [0, 0, 3, 3, 0, 5, 0, 0]
    assert encode(hold(values)) == encode(values)
    assert rledtw.distance(hold(values), [1]) == rledtw.distance(values, [1])
    gaps = [0, 0, 3, None, None, 5, 0, 0]
    with pytest.raises(ValueError, match=r"missing value .* position 3"):
        encode(hold(gaps))
    for missing in ("hold", "drop"):
        assert encode(hold(gaps), missing=missing) == encode(gaps, missing=missing)


@pytest.mark.parametrize("hold", [pl.Series, pa.array, run_ends, pd.Series, pd.array])
def test_other_types(hold):
    assert encode(hold([True, None, False]), missing="hold") == Runs([1, 0], [2, 1])
    with pytest.raises(TypeError, match="real numbers, but has 'a'"):
        encode(hold(["a", "b"]))
    with pytest.raises(ValueError, match="float64 cannot hold"):
        encode(hold([2**53 + 1, 0]))
    with pytest.raises(ValueError, match="x is empty"):
        encode(hold([1])[:0])


def test_never_expanded():
    size = 10**12
    arrow = pa.RunEndEncodedArray.from_arrays([5, size], [1.5, 0])
    assert encode(arrow[2:]) == Runs([1.5, 0], [3, size - 5])
    both = pa.table({"a": arrow, "b": pa.RunEndEncodedArray.from_arrays([size], [7])})
    assert encode(both) == Runs([[1.5, 7], [0, 7]], [5, size - 5])
    vector = sparse.coo_array(([1, 2, 4], ([9, 9, 3], [0, 0, 0])), shape=(size, 1))
    assert encode(vector) == Runs([0, 4, 0, 3, 0], [3, 1, 5, 1, size - 10])
    assert vector.nnz == 3


def test_columns_are_channels_and_rows_are_series():
    array = np.array([[0, 1], [0, 1], [0, 0], [2, 0]])
    frame = pd.DataFrame(array, columns=["a", "b"])
    mixed = frame.astype({"a": pd.SparseDtype(int, 0), "b": "Int8"})
    for form in (
        frame,
        mixed,
        pl.from_pandas(frame),
        pa.table(frame),
        sparse.csr_array(array),
    ):
        assert encode(form) == encode(array)
        assert np.array_equal(rledtw.pdist(form), rledtw.pdist(array))
    for form in (pd.Series, pl.Series, pa.array):
        assert rledtw.pdist(form([[0, 1], [3]])).tolist() == [13**0.5]


def test_an_encoding_is_not_taken_for_two_channels():
    for x in (
        pl.Series([1, 1, 2]).rle(),
        pd.DataFrame({"value": [1, 2], "length": [2, 1]}),
    ):
        with pytest.raises(TypeError, match=r"Runs\(values, lengths\)"):
            encode(x)


def test_other_objects_of_those_libraries():
    with pytest.raises(TypeError, match="not a SeriesGroupBy"):
        encode(pd.Series([1, 2]).groupby([0, 0]))
