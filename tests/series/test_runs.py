import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rledtw import Runs, encode

samples = st.lists(st.integers(0, 2), min_size=1, max_size=30)
bound = st.none() | st.integers(-35, 35)


def test_an_encoding_nobody_has_to_guess():
    x = encode([1, 0, 0, 4, 1])
    assert x.values.tolist() == [1, 0, 4, 1] and x.values.dtype == np.float64
    assert x.lengths.tolist() == [1, 2, 1, 1] and x.lengths.dtype == np.int64
    assert (x.n_runs, len(x)) == (4, 5)
    assert encode(x) is x


def test_canonical_form():
    x = Runs([0.0, 7, -0.0, 5, 5], [2, 0, 1, 1, 3.0])
    assert x == Runs([0, 5], [3, 4]) and hash(x) == hash(Runs([0, 5], [3, 4]))
    assert x != Runs([0, 5], [3, 5]) and x != [0, 0, 0, 5, 5, 5, 5]


@pytest.mark.parametrize("channels", [1, 3])
def test_long_flat_stretches_around_changes(channels):
    rng = np.random.default_rng(0)
    for _ in range(200):
        k = rng.integers(1, 9)
        values = rng.choice([0.0, -0.0, 1, 2], (k, channels))
        lengths = rng.choice([1, 2, 127, 128, 129, 256, 700], k) + (np.arange(k) == 0)
        samples = np.repeat(values, lengths, axis=0)
        assert encode(samples) == Runs(values, lengths)
        samples[rng.integers(len(samples)) :] = np.nan
        with pytest.raises(ValueError, match="missing value"):
            encode(samples)


def test_immutable():
    values = np.array([1.0, 2.0])
    x = Runs(values, [1, 1])
    values[0] = 9
    assert x.values[0] == 1
    for array in (x.values, x.lengths):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 3
    with pytest.raises(AttributeError, match="immutable"):
        x.values = values


@given(samples, bound, bound, st.none() | st.integers(-9, 9).filter(bool))
def test_behaves_as_its_samples(values, start, stop, step):
    x, key = encode(values), slice(start, stop, step)
    assert x.decode().tolist() == list(x) == np.asarray(x).tolist() == values
    assert [x[i] for i in range(-len(x), len(x))] == values + values
    if values[key]:
        assert x[key] == encode(values[key])
    else:
        with pytest.raises(ValueError, match="empty"):
            x[key]


def test_huge_series_are_never_expanded():
    x = Runs([1, 2], [10**15, 10**15])
    assert x[10**15 - 2 : 10**15 + 3] == Runs([1, 2], [2, 3])
    assert x[:: 10**9] == Runs([1, 2], [10**6, 10**6])
    with pytest.raises(IndexError):
        x[2 * 10**15]
    with pytest.raises(MemoryError, match="16 PB"):
        x.decode()


def test_shapes():
    flat = encode([1, 1, 2])
    assert (
        encode([[1], [1], [2]])
        == encode([[1, 1, 2]])
        == encode(iter([1, 1, 2]))
        == flat
    )
    two = encode([[1, 5], [1, 5], [1, 6]])
    assert two == Runs([[1, 5], [1, 6]], [2, 1]) and two.decode().shape == (3, 2)
    assert two[1:].values.shape == (2, 2) and two[:1].values.shape == (1, 2)
    assert encode(np.asfortranarray(two.decode())) == two


def test_missing_values():
    gaps = [1, np.nan, None, 2]
    masked = np.ma.array([1, 9, 9, 2], mask=[0, 1, 1, 0])
    for x in (gaps, masked):
        assert encode(x, missing="hold") == encode([1, 1, 1, 2])
        assert encode(x, missing="drop") == encode([1, 2])
    rows = [[1, 2], [np.nan, 3], [4, np.nan]]
    assert encode(rows, missing="hold") == encode([[1, 2], [1, 3], [4, 3]])
    assert encode(rows, missing="drop") == Runs([[1, 2]], [1])


def test_repr_is_short():
    assert repr(Runs([0, 1.5, 10], [2, 4, 10])) == "Runs([0, 1.5, 10], [2, 4, 10])"
    assert repr(encode(range(5000))) == "<Runs: 5,000 samples in 5,000 runs>"


@pytest.mark.parametrize("x", [Runs([0.1, 1e-300], [2**52, 1]), Runs([[1, 2]], [1])])
def test_pickle_and_copy(x):
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(x, protocol)) == x
    assert copy.deepcopy(x) == x


def test_the_stored_form_of_a_pickle_still_opens():
    stored = b"crledtw\nRuns\np0\n((lp1\nF0.5\naF2.0\na(lp2\nI3\naI4\natp3\nRp4\n."
    assert pickle.loads(stored) == Runs([0.5, 2], [3, 4])
    assert pickle.dumps(Runs([0.5, 2], [3, 4]), 0) == stored


PLAIN = [0, 0, -0.0, True, 1, 2.5, np.float64(2.5), 1 - 2**53, 2**53, 2**70, 1e300]
PLAIN_ARRAYS = [
    *(np.array([0, 1, 1, 0]).astype(t) for t in ("?", "u1", "i8", "f2", "f4", ">f8")),
    np.array([2**53 - 1, 2**53, 2**63], "u8"),
    np.array([1e300, 2.0**53]),
    np.arange(9.0)[::-2],
    np.frombuffer(b"\0" + np.arange(3.0).tobytes(), offset=1),
]


@pytest.mark.parametrize(
    "x", [*(PLAIN[:n] for n in range(1, 12)), tuple(PLAIN[:7]), *PLAIN_ARRAYS]
)
def test_plain_input_is_encoded_as_its_items_would_be_one_by_one(x):
    assert encode(x) == encode(np.array(list(x), dtype=object))
    assert encode(x).decode().tolist() == [float(item) for item in x]


@pytest.mark.parametrize("hold", [list, tuple, np.array])
@pytest.mark.parametrize("large", [2**53 + 1, -(2**53) - 1, 2**63 - 1])
def test_plain_input_is_never_rounded(hold, large):
    with pytest.raises(ValueError, match=f"has {large} at position 1"):
        encode(hold([0, large]))
