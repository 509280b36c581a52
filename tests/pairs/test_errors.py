"""Bad input gets an error that names the argument and the place."""

import numpy as np
import pytest

import rledtw
from rledtw import Runs

FUNCTIONS = [rledtw.distance, rledtw.align, rledtw.bounds, rledtw.kappa, rledtw.plan]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ([], ValueError, "is empty"),
        (np.empty((3, 0)), ValueError, "is empty"),
        ([0, 1, np.nan], ValueError, "has a missing value .* at position 2"),
        (np.array([0, np.nan]), ValueError, "has a missing value .* at position 1"),
        ([0, None], ValueError, "has a missing value .* at position 1"),
        (np.ma.array([0, 1], mask=[0, 1]), ValueError, "has a missing .* position 1"),
        ([0, -np.inf], ValueError, "has an infinite value at position 1"),
        ([0, 10**400], ValueError, "has an infinite value at position 1"),
        ([[0, 0], [0, 0], [0, np.inf]], ValueError, "has .* position 2, channel 1"),
        ([0, 1j], TypeError, "must hold real numbers, but has 1j at position 1"),
        (np.array([0, 1j]), TypeError, "must hold real .* 1j at position 1"),
        ([0, "1"], TypeError, "must hold real numbers, but has '1' at position 1"),
        (np.array(["1"]), TypeError, "must hold real .* '1' at position 0"),
        (np.array([1], dtype="m8[s]"), TypeError, "must hold real numbers"),
        ([0, 2**53 + 1], ValueError, "has 9007199254740993 at position 1"),
        ([0.5, 2**53 + 1], ValueError, "has 9007199254740993 at position 1"),
        ("123", TypeError, "is text"),
        (5, TypeError, "must be a sequence"),
        (None, TypeError, "must be a sequence"),
        ({1, 2}, TypeError, "must be a sequence"),
        ([[1, 2], [3]], ValueError, "is ragged at position 1"),
        (np.zeros((2, 2, 2)), ValueError, "has shape"),
        (([1, 2], [3, 4]), TypeError, r"could be .*Runs\(values.*column_stack"),
        ([(1, 2), (3, 4), (5, 6)], TypeError, r"could be .*Runs\(\*zip.*numpy.array"),
    ],
)
def test_bad_series(function, bad, error, message):
    with pytest.raises(error, match=f"^x {message}"):
        function(bad, [0, 0, 0])
    with pytest.raises(error, match=f"^y {message}"):
        function([0, 0, 0], bad)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(("first", "second"), [(2, 3), (3, 2)])
def test_channel_counts_that_differ(function, first, second):
    with pytest.raises(ValueError, match=f"x has {first} and y has {second}"):
        function(np.zeros((10, first)), np.zeros((10, second)))


@pytest.mark.parametrize(
    ("values", "lengths", "error", "message"),
    [
        ([1, 2], [1, -1], ValueError, "lengths .* -1 at position 1"),
        ([1, 2], [1, 1.5], ValueError, "lengths .* 1.5 at position 1"),
        ([1, 2], [1, np.nan], ValueError, "lengths .* nan at position 1"),
        ([1, 2], [1, np.inf], ValueError, r"lengths .* 2\*\*53 samples at position 1"),
        ([1, 2], [2**53, 1], ValueError, r"lengths .* 2\*\*53 samples at position 1"),
        ([1, 2], [1, 2**63 - 1], ValueError, r"2\*\*53 samples at position 1"),
        ([1, 2], [1, 10**30], ValueError, r"2\*\*53 samples at position 1"),
        ([1] * 3000, [2**53] * 3000, ValueError, r"2\*\*53 samples at position 1"),
        ([1, 2], [1, "2"], TypeError, "lengths .* '2' at position 1"),
        ([1, 2], [0, 0], ValueError, "empty"),
        ([], [], ValueError, "values is empty"),
        ([1, 2], [1], ValueError, "values has 2 runs, but lengths has 1"),
        ([1, np.nan], [5, 5], ValueError, "values has a missing .* position 1"),
    ],
)
def test_bad_runs(values, lengths, error, message):
    with pytest.raises(error, match=message):
        Runs(values, lengths)


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("method", "fast", ValueError),
        ("method", ["full"], ValueError),
        ("cost", "euclidean", ValueError),
        ("window", -1, ValueError),
        ("window", 0.1, ValueError),
        ("window", np.nan, ValueError),
        ("window", True, TypeError),
        ("window", "3", TypeError),
        ("cutoff", -1.0, ValueError),
        ("cutoff", np.nan, ValueError),
        ("cutoff", "3", TypeError),
    ],
)
def test_bad_options(name, value, error):
    with pytest.raises(error, match=f"^{name} must be"):
        rledtw.distance([0], [1], **{name: value})


@pytest.mark.parametrize("window", [1.0, np.int8(1), 10**30])
def test_windows_of_other_types(window):
    assert rledtw.distance([0, 0, 1, 2], [0, 1, 2, 2], window=window) == 0


@pytest.mark.parametrize(
    ("x", "missing", "message"),
    [
        ([1], "fill", "missing must be one of"),
        ([np.nan, 1], "hold", "nothing to hold"),
        ([np.nan], "drop", "empty once"),
        ([1, np.inf], "drop", "infinite"),
    ],
)
def test_missing_values_that_cannot_be_repaired(x, missing, message):
    with pytest.raises(ValueError, match=message):
        rledtw.encode(x, missing=missing)


@pytest.mark.parametrize("method", ["full", "boundary", "square"])
def test_a_method_that_cannot_fit_is_refused(method):
    x, y = Runs([0, 1], [10**13, 1]), Runs([1, 0], [10**13, 2])
    advice = r'needs [\d.]+ TB .* use method="(kappa|frontier|tree)"'
    with pytest.raises(MemoryError, match=f'method="{method}" {advice}'):
        rledtw.distance(x, y, method)
