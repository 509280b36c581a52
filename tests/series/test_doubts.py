"""Series and collections that can be read in more than one way. All are made up."""

import numpy as np
import pandas as pd
import pytest

import rledtw
from rledtw import Runs, compress, encode
from rledtw._series.arrays import libraries
from rledtw.sklearn import KMeans, KNeighborsClassifier

A, B = encode([0, 1, 2]), encode([2, 1, 0])
STAGES = ["W", "N1", "N2"]


@pytest.mark.parametrize("hold", [list, tuple, lambda x: dict(enumerate(x)).values()])
def test_series_are_not_taken_for_samples(hold):
    for call in (
        lambda: rledtw.distance(hold([A, B]), hold([B, A])),
        lambda: rledtw.pdist([hold([A, B]), hold([B, A])]),
        lambda: encode(hold([[0, 1, 2], B])),
    ):
        with pytest.raises(TypeError, match=r"rledtw\.stack .* rledtw\.cdist"):
            call()


def test_channels_first():
    X = np.random.default_rng(0).normal(size=(2, 2, 50))
    expected = rledtw.pdist(list(map(encode, X)))
    for call in (
        lambda: rledtw.pdist(X),
        lambda: rledtw.pdist(list(X)),
        lambda: rledtw.distance(*X),
        lambda: KNeighborsClassifier(1).fit(X, [0, 1]).kneighbors()[0][0],
    ):
        with pytest.raises(ValueError, match=r"2 samples of 50 channels.*encode"):
            call()
    assert rledtw.pdist(X.swapaxes(1, 2)) != expected
    assert rledtw.distance(*np.zeros((2, 100, 128))) == 0


@pytest.mark.parametrize("times", [range(3), pd.date_range("2025-01-01", periods=3)])
def test_a_panel(times):
    index = pd.MultiIndex.from_product([["a", "b"], times], names=["id", "time"])
    panel = pd.DataFrame({"v": [0, 1, 2, 2, 1, 0]}, index)
    for call in (rledtw.pdist, KMeans(1).fit):
        with pytest.raises(ValueError, match=r"rledtw\.split\(X, by='id'\)"):
            call(panel)
    assert rledtw.split(panel, by="id") == {"a": A, "b": B}
    with pytest.raises(ValueError, match=r"rledtw\.split"):
        rledtw.pdist(pd.DataFrame(np.eye(6), index, list("uvwxyz")))
    assert len(rledtw.pdist(pd.DataFrame(np.eye(6), index))) == 15


AMOUNTS = {
    "distance": lambda x: rledtw.distance(x, x),
    "absolute": lambda x: rledtw.align(A, x, cost="absolute"),
    "pdist": lambda x: rledtw.pdist([x, x]),
    "search": lambda x: rledtw.search(x, x),
    "barycenter": lambda x: rledtw.barycenter([x]),
    "KMeans": lambda x: KMeans(1).fit([x]),
    "paa": lambda x: compress.paa(x, 2),
    "normalize": rledtw.normalize,
}


@pytest.mark.parametrize("call", AMOUNTS.values(), ids=AMOUNTS)
def test_codes_are_not_amounts(call):
    with pytest.raises(ValueError, match=r'"mismatch".*KMedoids.*mapping'):
        call(encode(STAGES, states=STAGES))
    call(encode(STAGES, states={"W": 0, "N1": 1, "N2": 5}))


@pytest.mark.parametrize(
    ("one", "other", "message"),
    [
        (
            {"step": "1s"},
            {"step": "1min"},
            "every 1s, but .* every 1min; .* same step=",
        ),
        ({"step": 1}, {"step": 0.5}, "every 1, but .* every 0.5"),
        ({"states": {"on": 1}}, {"states": {"on": 2}}, "'on' as 2, .* same states="),
        ({"step": "60s"}, {"step": "1min"}, None),
        ({"step": 0.1}, {"step": 0.3 / 3}, None),
        ({"step": "1s", "states": STAGES}, {}, None),
        ({"states": STAGES}, {"states": [*STAGES, "R"]}, None),
        ({"states": {"on": 1}}, {"states": {"open": 1}}, None),
    ],
)
def test_unlike_steps_or_codes(one, other, message):
    x, y = Runs(A.values, A.lengths, **one), Runs(B.values, B.lengths, **other)
    for call in (
        lambda: rledtw.distance(x, y, cost="mismatch"),
        lambda: rledtw.cdist([A, x], [y], cost="mismatch")[1, 0],
        lambda: len(rledtw.concatenate([x, y])) / 3,
    ):
        if message is None:
            assert call() == 2
        else:
            with pytest.raises(ValueError, match=message):
                call()


@pytest.mark.parametrize("hold", [list, np.array])
@pytest.mark.parametrize("call", [KMeans(1).fit, rledtw.pdist, rledtw.barycenter])
def test_padding_with_nan(call, hold):
    with pytest.raises(ValueError, match="unequal lengths go in a list"):
        call(hold([[1, 2, np.nan], [1, 2, 3]]))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_rounding_in_a_cost_function(dtype):
    def cosine(a, b):
        a, b = (v.astype(dtype) for v in (a, b))
        return 1 - (a * b).sum(-1) / np.linalg.norm(a, axis=-1) / np.linalg.norm(
            b, axis=-1
        )

    x, y = [[1, 1], [1, 2], [3, 1]], [[1, 1], [3, 1], [3, 1]]
    assert rledtw.distance(x, y, cost=cosine) == pytest.approx(0.0513167, abs=2e-7)
    assert rledtw.distance([[1, 1], [3, 3]], [[2, 2], [7, 7]], cost=cosine) < 1e-6
    with pytest.raises(ValueError, match="0 between equal values"):
        rledtw.distance([0], [10_000], cost=lambda a, b: (a - b) ** 2 + 1)


def test_unlike_codes_are_matched_by_label():
    x, y = encode(STAGES, states=STAGES), encode(STAGES, states=STAGES[::-1])
    other = encode(["W", "N1", "R"], states=["W", "N1", "R"])
    assert rledtw.cdist([x], [y, other], cost="mismatch").tolist() == [[0, 1]]
    joined = rledtw.concatenate([y, other]).to_pandas().value
    assert joined.tolist() == [*STAGES, "W", "N1", "R"]
    with pytest.raises(ValueError, match="cost goes by code"):
        rledtw.distance(x, y, cost=1 - np.eye(3))


WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def test_frames_are_taken_as_their_labels_say():
    rng, days = np.random.default_rng(0), pd.date_range("2025-01-06", periods=10)
    named = pd.DataFrame(rng.random((10, 20)), days).add_prefix("sensor ")
    assert rledtw.distance(named, named) == 0 and len(rledtw.normalize(named)) == 10
    both = pd.MultiIndex.from_product([["a", "b"], days[:2]])
    hours = pd.DataFrame(rng.random((4, 24)), both, [f"h{h}" for h in range(1, 25)])
    weeks = pd.DataFrame(rng.random((2, 7)), days[::7], WEEKDAYS)
    for frame in hours, weeks:
        assert rledtw.pdist(frame).tolist() == rledtw.pdist(frame.to_numpy()).tolist()


def test_an_array_is_identified_once(monkeypatch):
    seen, identify = [], libraries.identify
    monkeypatch.setattr(libraries, "identify", lambda x: seen.append(x) or identify(x))
    log = pd.Series([1, 2], pd.date_range("2025-01-01", periods=2), name="w")
    for x in log, log.to_frame(), np.ma.array([1, 2]), range(2), np.array([1, 2]):
        rledtw.distance(x, [0], window=1)
        assert sum(own is x for own in seen) == (type(x) is not np.ndarray)
