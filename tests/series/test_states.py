"""Labels, and the user's own costs. Random pairs are in sweep.py."""

import enum
import math
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import variants

import rledtw
from rledtw import Runs, encode
from rledtw.sklearn import KNeighborsClassifier

STAGES = ["W", "N2", "N3"]
TABLE = [[0, 2, 3], [2, 0, 0.5], [3, 0.5, 0]]
X, Y = ["W", "N2", "N2"], ["W", "N3", "N3"]
HOLDERS = {
    "list": list,
    "objects": lambda v: np.array(v, dtype=object),
    "pandas": pd.Series,
    "pandas text": lambda v: pd.Series(v, dtype="string"),
    "pandas categories": lambda v: pd.Series(v, dtype="category"),
    "unused categories": lambda v: pd.Categorical(
        v, ["?", *sorted(STAGES, reverse=True)]
    ),
    "frame": lambda v: pd.DataFrame({"stage": v}),
    "polars": pl.Series,
    "polars categories": lambda v: pl.Series(v, dtype=pl.Categorical),
    "polars enum": lambda v: pl.Series(v, dtype=pl.Enum(STAGES)),
    "arrow": pa.array,
    "dictionary": lambda v: pa.array(v).dictionary_encode(),
    "run-end": lambda v: pc.run_end_encode(pa.array(v)),
}


@pytest.mark.parametrize("hold", [*HOLDERS.values(), np.array], ids=[*HOLDERS, "text"])
def test_labels_are_matched_by_label(hold):
    assert rledtw.distance(hold(X), hold(Y), cost="mismatch") == 2
    assert rledtw.distance(hold(Y[::-1]), X[::-1], cost="mismatch") == 2
    assert rledtw.align(hold(X), hold(Y), cost="mismatch").distance == 2
    assert rledtw.pdist([hold(X), Y, X], cost="mismatch").tolist() == [2, 0, 2]
    x, y = (encode(hold(s), states=STAGES) for s in (X, Y))
    assert (x, y) == (
        Runs([0, 1], [1, 2], states=STAGES),
        Runs([0, 2], [1, 2], states=STAGES),
    )
    variants.check_all(x, y, 1.0, cost=np.array(TABLE))
    assert Runs.from_events([0, 2, 3], hold(X), 1, states=STAGES) == Runs(
        [0, 1], [2, 2], states=STAGES
    )
    with pytest.raises(
        ValueError, match=r"label 'N3' at position 1, .* only 'W', 'N2'"
    ):
        encode(hold(Y), states=["W", "N2"])
    with pytest.raises(TypeError, match=r'cost="mismatch", or .* states='):
        rledtw.distance(hold(X), hold(Y))


@pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)
def test_missing_labels(hold):
    gaps = hold(["N2", None, "W"])
    assert encode(gaps, states=STAGES, missing="hold") == Runs(
        [1, 0], [2, 1], states=STAGES
    )
    with pytest.raises(ValueError, match=r"missing value .* position 1"):
        rledtw.distance(gaps, X, cost="mismatch")


def test_run_end_labels_are_not_expanded():
    x = pa.RunEndEncodedArray.from_arrays([5, 10**12], ["W", "N2"])
    assert encode(x, states=STAGES) == Runs([0, 1], [5, 10**12 - 5], states=STAGES)
    assert rledtw.distance(x, ["W"], cost="mismatch") == 10**12 - 5


def test_kinds_of_states():
    mode = enum.Enum("Mode", "IDLE HEAT")
    assert rledtw.distance([mode.IDLE, mode.HEAT], [mode.HEAT], cost="mismatch") == 1
    assert encode(["on", "ON", "off"], states={"on": 5, "ON": 5, "off": 0}) == encode(
        [5, 5, 0]
    )
    assert encode([30, 10], states=np.array([10, 20, 30])).values.tolist() == [2, 0]
    assert encode(Runs([30, 10], [4, 1]), states=[10, 30]) == Runs(
        [1, 0], [4, 1], states=[10, 30]
    )


@pytest.mark.parametrize(
    "states", ["WN", {"W"}, [], ["W", "W"], [None], [["W"]], {"W": "0"}, 3]
)
def test_bad_states(states):
    with pytest.raises((ValueError, TypeError), match=r"^states "):
        encode(["W"], states=states)


@pytest.mark.parametrize("numbers", [Runs([0], [3]), [0, 1], np.zeros(3)])
def test_labels_are_never_mixed_with_numbers(numbers):
    for function, arguments in [
        (rledtw.distance, (X, numbers)),
        (rledtw.distance, (numbers, X)),
        (rledtw.pdist, ([X, numbers],)),
        (rledtw.cdist, (np.array([X]), np.array([numbers]))),
    ]:
        with pytest.raises(TypeError, match=r"has labels, but .* has numbers"):
            function(*arguments, cost="mismatch")


@pytest.mark.parametrize(
    "hold", [list, np.array, pd.DataFrame, lambda v: pl.DataFrame(v, orient="row")]
)
def test_collections_of_labels(hold):
    assert rledtw.cdist(hold([Y, X]), hold([X, X]), cost="mismatch").tolist() == [
        [2, 2],
        [0, 0],
    ]
    model = KNeighborsClassifier(1, cost="mismatch").fit(
        hold([Y, X]), ["deep", "light"]
    )
    model = pickle.loads(pickle.dumps(model))
    assert model.predict([["N2", "N2"], ["N3", "REM"]]).tolist() == ["light", "deep"]
    assert model.kneighbors([["A"]])[0].tolist() == [[3]]
    with pytest.raises(TypeError, match="has labels"):
        model.predict([[0, 1]])


def test_the_order_in_which_labels_come_changes_nothing():
    rng = np.random.default_rng(0)
    for _ in range(100):
        x, y = (np.repeat(rng.permutation(list("abcdef")), 9) for _ in "xy")
        options = {"cost": "mismatch", "penalty": 0.1}
        forwards = rledtw.align(x, y, **options)
        backwards = rledtw.align(y, x, **options)
        assert np.array_equal(forwards.corners, backwards.corners[:, ::-1])
        assert rledtw.pdist([["z"], y, x], **options)[2] == rledtw.distance(
            x, y, **options
        )


def test_a_function_is_called_once_on_the_distinct_values():
    calls = []

    def cost(a, b):
        calls.append((a.shape, b.shape))
        return np.abs(a - b) ** 3

    x, y = Runs([0, 5, 0, 5], [10**9] * 4), Runs([0, 3], [1, 1])
    assert rledtw.distance(x, y, cost=cost) == 10**9 * (8 + 27 + 8)
    rledtw.pdist([x, y, x, [9]], cost=cost)
    assert calls == [((3, 1, 1), (1, 3, 1)), ((4, 1, 1), (1, 4, 1))]


def test_own_costs_everywhere():
    x, y = encode(X, states=STAGES), encode(Y, states=STAGES)
    for cost in (
        TABLE,
        pd.DataFrame(TABLE),
        lambda a, b: np.array(TABLE)[a.astype(int), b.astype(int)],
    ):
        assert rledtw.bounds(x, y, cost=cost) == (1, 1)
        assert rledtw.baselines.sdtw(x, y, cost=cost) == 1
        assert rledtw.compare(x, y, cost=cost).to_records()[0]["value"] == 1
        assert "corridor" not in rledtw.plan(x, y, cost=cost).time
        model = KNeighborsClassifier(1, cost=cost).fit([y, [0]], [0, 1])
        assert model.kneighbors([x])[0].tolist() == [[1]]


def test_tables_of_any_size_of_cost():
    for scale in (1e-310, 1e300):
        close = pytest.approx(1e6 * scale, rel=1e-9, abs=0)
        for method in ("auto", "frontier", "tree", "full"):
            table = [[0, scale], [scale, 0]]
            assert rledtw.distance(Runs([0], [10**6]), [1], method, cost=table) == close
    assert (
        rledtw.distance(
            Runs([0, 1], [10**15] * 2), [0, 1], cost=[[0, 1e308], [1e308, 0]]
        )
        == 0
    )


@pytest.mark.parametrize(
    ("cost", "error", "message"),
    [
        ([[0, 1]], ValueError, r"square table, not one of shape \(1, 2\)"),
        ([[0, 1], [1]], ValueError, "rows differ"),
        (3, ValueError, "a table or a function, not 3"),
        ([["a", "b"], ["b", "a"]], TypeError, "real numbers"),
        ([[0, math.inf], [1, 0]], ValueError, r"finite, but cost\[0\]\[1\] is inf"),
        ([[0, -1], [-1, 0]], ValueError, "0 or more"),
        (
            [[0, 1], [1, 2]],
            ValueError,
            r"0 between equal values, but cost\[1\]\[1\] is 2",
        ),
        ([[0, 1], [2, 0]], ValueError, r"symmetric, but .* is 2.0 and .* is 1.0"),
        (
            [[0]],
            ValueError,
            "has 1 at position 2, but cost is a table for the codes 0 to 0",
        ),
        (lambda a, b: a - b, ValueError, r"0 or more, but cost\(0.0, 1.0\) is -1"),
        (lambda a, b: a + b, ValueError, r"equal values, but cost\(1.0, 1.0\) is 2"),
        (lambda a, b: 0, ValueError, r"must give one of shape \(2, 2\), not \(\)"),
    ],
)
def test_bad_costs(cost, error, message):
    with pytest.raises(error, match=message):
        rledtw.distance([0, 0, 1], [0], cost=cost)
    with pytest.raises(error, match=message):
        rledtw.pdist([[0, 0, 1], [0]], cost=cost)


def test_values_that_are_no_codes_and_tables_that_cannot_fit():
    for value in (-1, 0.5, 3):
        with pytest.raises(ValueError, match=f"y has {value} at position 0"):
            rledtw.distance([0], [value], cost=TABLE)
    with pytest.raises(ValueError, match=r"shape \(2, 2\), not \(2, 2, 2\)"):
        rledtw.distance(np.eye(2), np.eye(2), cost=lambda a, b: abs(a - b))
    with pytest.raises(MemoryError, match=r"1,000,000 distinct values needs .* TB"):
        rledtw.distance(np.arange(10**6), [0], cost=pytest.fail)
