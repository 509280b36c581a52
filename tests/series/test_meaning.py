"""Labels, names and times mean the same to every function, however they are laid out."""

import datetime as dt
import enum
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from dateutil import tz

import rledtw
from rledtw import Runs, live, plot
from rledtw._cli.main import main
from rledtw.sklearn import KMeans, KMedoids, KNeighborsClassifier

LABELS = ["dry", "off", "spin", "wash"]
COSTS = pd.DataFrame(
    [[0, 3, 1, 2], [3, 0, 5, 4], [1, 5, 0, 1], [2, 4, 1, 0]], LABELS, LABELS
)


def matched(X, cost):
    matcher = live.Matcher(X[0], 9, cost=cost, penalty=1)
    return [*matcher.feed(X[1]), *matcher.flush()]


def tracked(X, cost):
    return live.Tracker(X[1:], cost=cost).feed(X[0])


def drawn(X, cost):
    from matplotlib.figure import Figure

    axes = Figure().subplots(2)
    shades = plot.blocks(X[0], X[1], cost=cost, ax=axes[0]).images[0].get_array()
    return shades.tolist(), plot.matches(X[0], X[1], cost=cost, ax=axes[1]).get_title()


FOR_ALL = {
    "distance": lambda X, cost: rledtw.distance(X[0], X[1], cost=cost, window="20%"),
    "align": lambda X, cost: rledtw.align(X[0], X[1], cost=cost).distance,
    "bounds": lambda X, cost: rledtw.bounds(X[0], X[1], cost=cost),
    "plan": lambda X, cost: rledtw.plan(X[0], X[1], cost=cost).k,
    "compare": lambda X, cost: [
        row["value"]
        for row in rledtw.compare(*X[:2], methods="full", cost=cost).to_records()
    ],
    "bdtw": lambda X, cost: rledtw.baselines.bdtw(X[0], X[1], cost=cost),
    "pdist": lambda X, cost: rledtw.pdist(X, cost=cost, penalty="auto").tolist(),
    "cdist": lambda X, cost: rledtw.cdist(X[:2], X[2:], cost=cost).tolist(),
    "nearest": lambda X, cost: rledtw.nearest(X[:2], X[2:], cost=cost)[0].tolist(),
    "search": lambda X, cost: list(rledtw.search(X[0], X[1], 2, cost=cost)),
    "search many": lambda X, cost: list(
        rledtw.search(X[0], dict(enumerate(X)), 3, cost=cost)
    ),
    "motifs": lambda X, cost: [
        list(own.matches)
        for own in rledtw.motifs(dict(enumerate(X * 2)), (12, 40), cost=cost)
    ],
    "KMedoids": lambda X, cost: (
        KMedoids(2, cost=cost, random_state=0).fit(X[1:]).transform(X[:1]).tolist()
    ),
    "neighbours": lambda X, cost: (
        KNeighborsClassifier(1, cost=cost)
        .fit(X[1:], range(5))
        .kneighbors(X[:1])[0]
        .item()
    ),
    "Tracker": tracked,
    "Matcher": matched,
    "pictures": drawn,
    "concatenate": lambda X, _: rledtw.concatenate(X),
    "set": lambda X, _: set(map(rledtw.encode, X[:1])),
}
FOR_AMOUNTS = {
    "barycenter": lambda X, _: rledtw.barycenter(X, max_iter=2),
    "KMeans": lambda X, _: (
        KMeans(2, random_state=0, max_iter=2).fit(X).labels_.tolist()
    ),
    "sum": lambda X, _: rledtw.encode(X[0])[:6] - rledtw.encode(X[1])[:6],
}


def read_back(x, folder):
    rledtw.write(folder / "x.csv", x)
    return rledtw.read(folder / "x.csv")


def draw(rng, levels):
    return np.repeat(rng.permutation(np.resize(levels, 8)), rng.integers(1, 5, 8))


@pytest.mark.filterwarnings("ignore:The number of unique classes")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("cost", ["mismatch", "labelled"])
@pytest.mark.parametrize("job", FOR_ALL)
def test_the_codes_of_labels_do_not_matter(job, cost, seed, tmp_path):
    rng, run = np.random.default_rng(seed), FOR_ALL[job]
    texts = [draw(rng, rng.permutation(LABELS)[:3]) for _ in range(6)]
    costs = [cost] * 2
    if cost == "labelled":
        costs = COSTS, COSTS.loc[rng.permutation(LABELS), rng.permutation(LABELS)]
    expected = run([rledtw.encode(x, states=LABELS) for x in texts], costs[0])
    mixed = [rledtw.encode(x, states=rng.permutation(LABELS)) for x in texts]
    assert run(mixed, costs[1]) == expected
    assert run([rledtw.encode(x, states="auto") for x in texts], costs[1]) == expected
    assert run([read_back(x, tmp_path) for x in mixed], costs[1]) == expected


@pytest.mark.filterwarnings("ignore:The number of unique classes")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("job", FOR_ALL | FOR_AMOUNTS)
def test_the_order_of_channels_and_rows_does_not_matter(job, seed, tmp_path):
    rng, run, frames = np.random.default_rng(seed), (FOR_ALL | FOR_AMOUNTS)[job], []
    for _ in range(6):
        watts = draw(rng, [0, 2, 9])
        times = pd.date_range("2026-03-29", periods=len(watts), freq="h", tz="CET")
        frames.append(pd.DataFrame({"watts": watts, "volts": watts % 3}, times))
    expected = run(frames, "squared")
    # A result has the channels of the first series that it is made from.
    mixed = [x.sample(frac=1, random_state=seed) for x in frames]
    mixed[1::2] = [x[["volts", "watts"]] for x in mixed[1::2]]
    assert run(mixed, "squared") == expected
    assert run([read_back(x, tmp_path) for x in mixed], "squared") == expected


def test_series_are_equal_by_label():
    x, y = (
        rledtw.encode(own, states="auto") for own in (["off", "wash"], ["dry", "off"])
    )
    assert rledtw.distance(x, y, cost="mismatch") == 2 and x != y
    twin = rledtw.encode(["off", "wash"], states=["wash", "dry", "off"])
    assert x == twin and hash(x) == hash(twin) and x != Runs([0, 1], [1, 1])
    assert eval(repr(twin)) == twin
    assert rledtw.encode(["off"], states={"off": 7}) == Runs([7], [1])


def test_shapes_that_say_what_they_are():
    times = pd.date_range("2026-01-01", periods=48, freq="h")
    meters = pd.DataFrame(np.eye(48, 20), times, [f"meter_{i + 1}" for i in range(20)])
    with pytest.raises(ValueError, match=r"X\.T"):
        rledtw.pdist(meters)
    assert len(rledtw.pdist(meters.T)) == 190
    with pytest.raises(ValueError, match="no channel"):
        rledtw.encode(
            pd.DataFrame({"time": [1_700_000_000, 1_700_000_001], "w": [1, 2]})
        )
    assert len(rledtw.encode(pd.DataFrame({"watts": [5], "volts": [230]}))) == 1
    assert len(rledtw.encode(xr.DataArray(np.eye(2, 5), dims=("channel", "time")))) == 5
    months = pd.Series([1, 2, 3], pd.date_range("2025-07-01", periods=3, freq="MS"))
    assert rledtw.encode(months).step is None
    days = np.random.default_rng(0).integers(3, size=(60, 96))
    for call in (
        lambda: rledtw.motifs(list(days), (8, 20)),
        lambda: rledtw.normalize(days),
    ):
        with pytest.raises(ValueError, match="if they are series"):
            call()


ODD = ["=1+1", "007", "1", 1, 2.5, "none", "", " a", "a", "#x", "a;b,c", 'say "x"', "é"]
ODD += ["e\u0301", "two\nlines", "nan", "2026-01-01", "'", "on", "-1", "time", "length"]
BERLIN = dt.datetime(2026, 3, 28, tzinfo=tz.gettz("Europe/Berlin"))
SAVED = [
    Runs(range(len(ODD)), [2] * len(ODD), states=ODD),
    *(Runs([0], [3], states=[label], names=str(label) or "x") for label in ODD),
    rledtw.encode(["a", None, "b"], states="auto", missing=-1),
    Runs([[0, 1], [1, 1]], [1, 2], states=["shut", "open"], names=["length", "7"]),
    Runs([0, 40], [1, 2], states={"off": 0, "idle": 0, "low": 40}),
    Runs([[-999, 0.1] * 4], [2], names=list("abcdefgh")),
    Runs([1, 5], [2, 3], start="2026-03-02T00:00:00.000000001-05:30", step="1ns"),
    Runs([1, 5], [2, 3], start=BERLIN, step="1d"),
    Runs([1, 5], [2, 3], start=0.1, step=1 / 3),
    Runs([1, 5], [2, 3], step="1min"),
    Runs.from_events(
        ["2026-03-29T01:00+01:00", "2026-03-29T04:00+02:00"], [1, 2], "1h"
    ),
]


@pytest.mark.parametrize("x", SAVED)
def test_write_keeps_all(x, tmp_path, capsys):
    path, back = tmp_path / "x.csv", read_back(x, tmp_path)
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    assert len(table) == x.n_runs and table.columns[-1].startswith("rledtw 2")
    assert not table.iloc[:, 0].str.startswith("=").any()
    table.to_csv(
        path, sep=";", index=False, encoding="utf-8-sig", lineterminator="\r\n"
    )
    for own in back, rledtw.read(path):
        assert own == x and own.values.tolist() == x.values.tolist()
        assert (own.states, own.names, own.step) == (x.states, x.names, x.step)
        assert own.to_pandas().astype(str).equals(x.to_pandas().astype(str))
    assert main(["matrix", str(path), "--cost", "mismatch", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["distances"] == [[0]]


def test_options_on_a_saved_series(tmp_path):
    x = Runs([[0, 1], [1, 1]], [1, 2], states=["b", "a"], names=["p", "q"], step="1s")
    rledtw.write(path := tmp_path / "x.csv", x)
    own = rledtw.read(path, columns="p", states={"a": 5, "b": 7}, step="1s")
    assert (own, own.names) == (Runs([7, 5], [1, 2]), ("p",))
    for options, fault in (
        ({"step": "2s"}, "resample"),
        ({"states": ["a"]}, "states has only"),
        ({"start": 5}, "do not apply"),
    ):
        with pytest.raises(ValueError, match=fault):
            rledtw.read(path, **options)
    for old, new, fault in (
        ("rledtw 2", "rledtw 3", "later"),
        ("clock", '""', "damaged"),
    ):
        (tmp_path / "y.csv").write_text(path.read_text().replace(old, new))
        with pytest.raises(ValueError, match=fault):
            rledtw.read(tmp_path / "y.csv")
    with pytest.raises(TypeError, match="pickle"):
        rledtw.write(path, list(enum.Enum("Mode", "eco boost")))
    assert rledtw.read(path) == x


def test_a_bare_series_is_format_1(tmp_path):
    rledtw.write(tmp_path / "x.csv", [[1, 2.5], [1, 2.5]])
    assert (tmp_path / "x.csv").read_bytes() == b"value_0,value_1,length\n1,2.5,2\n"


@pytest.mark.parametrize(
    "cost",
    [
        COSTS,
        COSTS.iloc[::-1],
        COSTS.reset_index(drop=True),
        COSTS.to_dict(),
        {(a, b): COSTS[a][b] for a in LABELS for b in LABELS if a < b},
        pl.from_pandas(COSTS.reset_index()),
        xr.DataArray(COSTS),
    ],
)
def test_costs_by_label(cost):
    x, y = ["off", "wash", "dry"], ["spin", "spin", "spin"]
    assert rledtw.distance(x, y, cost=cost) == 5 + 1 + 1
    with pytest.raises(ValueError, match="has 'soak', but cost has only"):
        rledtw.distance(x, ["soak"], cost=cost)
    with pytest.raises(ValueError, match="needs its states="):
        rledtw.distance([0, 1], [2], cost=cost)


def test_costs_between_numbers_and_bad_ones():
    cost = {(10, 20): 3, (20, 30): 1, (10, 30): 7}
    assert rledtw.distance([10, 20], [30], cost=cost) == 8
    assert (
        live.Tracker([[30]], cost=cost, penalty=0).feed(Runs([10], [2])).distance == 14
    )
    assert rledtw.distance([0], [1], cost=pd.DataFrame([[0, 4], [4, 0]])) == 4
    for cost, fault in (
        ({("a", "b"): 1, ("b", "c"): 1}, "lacks the pair"),
        ({("a", "b"): 1, ("b", "a"): 2}, "symmetric"),
        (COSTS.iloc[:2], "one row and one column"),
    ):
        with pytest.raises(ValueError, match=fault):
            rledtw.distance(["a"], ["b"], cost=cost)
