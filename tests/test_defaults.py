"""No default destroys a file or gives a wrong answer."""

import io
import os
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import squareform

import rledtw
from rledtw import Runs, live
from rledtw._cli.main import main
from rledtw.sklearn import KMedoids

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("days").mkdir()
    for day in range(4):
        Path(f"days/{day}.csv").write_text(f"time,w\n0,0\n1,{day * day}\n2,0\n")
    return lambda line: (main(line.split()), "".join(capsys.readouterr()))


@pytest.mark.parametrize(
    "line",
    [
        "encode days/1.csv -o days/1.csv",
        "encode days/1.csv -o link.csv",
        "encode days -o days/../days/1.csv",
        "align days/0.csv days/1.csv --plot days/1.csv",
        "search days/1.csv days/2.csv --plot days/1.csv",
        "cluster days -k 2 --silhouettes days/1.csv",
        "cluster days/*.csv -k 2 --by w --silhouettes days/1.csv",
    ],
)
def test_an_input_is_never_saved_over(run, line):
    before = Path("days/1.csv").read_text()
    os.link("days/1.csv", "link.csv")
    status, text = run(line)
    assert status == 1 and "is an input" in text
    assert Path("days/1.csv").read_text() == before


def test_centres_of_two_runs_never_mix(run):
    assert run("cluster days -k 3 --centres c")[0] == 0
    before = {path: path.read_text() for path in Path("c").iterdir()}
    status, text = run("cluster days -k 2 --centres c --silhouettes s.csv")
    assert status == 1 and "centre-2.csv from an earlier run" in text
    assert "is an input" in run("cluster c -k 3 --centres c")[1]
    assert {path: path.read_text() for path in Path("c").iterdir()} == before
    assert not Path("s.csv").exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_a_draft_is_as_private_as_its_target(tmp_path, monkeypatch):
    (path := tmp_path / "x.csv").touch(0o600)
    modes = []
    monkeypatch.setattr(os, "fsync", lambda file: modes.append(os.fstat(file).st_mode))
    rledtw.write(path, [1, 2])
    assert modes[0] & 0o777 == path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["a.xls", "a.TSV", "a.ods", "a.json"])
def test_write_refuses_other_formats(tmp_path, name):
    with pytest.raises(ValueError, match="plain CSV"):
        rledtw.write(tmp_path / name, [1])


def test_a_saved_log_is_searched_by_time(run):
    assert run(f"encode {EXAMPLES}/monday.csv --step 1s -o log.csv")[0] == 0
    _, text = run(
        "search log.csv --query-start 2026-03-02T06:40 --query-end 2026-03-02T06:50"
    )
    assert text.split()[1] == "24000,24600,0.0,2026-03-02T06:40:00,2026-03-02T06:50:00"


@pytest.mark.parametrize(
    "costs",
    [",a,b\na,0,2.5\nb,2.5,0", "Costs\n\nb;a\na;2,5;0\nb;0;2,5", "x,y,cost\nb,a,2.5"],
)
def test_costs_from_a_file(run, costs):
    Path("costs.csv").write_text(costs)
    rledtw.write("x.csv", ["a", "a"])
    rledtw.write("y.csv", ["b"])
    assert run("distance x.csv y.csv --cost costs.csv") == (0, "5.0\n")
    assert run("align x.csv y.csv --cost costs.csv --plot p.png")[0] == 0
    assert run("cluster x.csv y.csv -k 2 --cost costs.csv")[0] == 0


def test_one_auto_penalty(run):
    log = rledtw.read(EXAMPLES / "laundry", step="1s")
    X = rledtw.episodes(log, above=20, gap="15min")
    model = KMedoids(range(2, 7), penalty="auto", random_state=0).fit(X)
    assert model.n_clusters_ == 4
    variances = [x.decode().var() for x in X.values()]
    assert model.penalty_ == pytest.approx(np.median(variances) / 2)
    matrix = rledtw.pdist(X, penalty="auto")
    assert np.array_equal(matrix, rledtw.pdist(X, penalty=model.penalty_))
    row = rledtw.cdist(X[:1], X, penalty="auto")
    assert np.array_equal(row, squareform(matrix)[:1])
    assert np.array_equal(
        rledtw.nearest(X[:1], X, 3, penalty="auto")[0], np.sort(row)[:, :3]
    )
    for flag in "", "--penalty auto":
        _, text = run(
            f"cluster {EXAMPLES}/laundry --step 1s --above 20 --gap 15min -k 2-6 {flag}"
        )
        found = [int(line.split(",")[1]) for line in text.splitlines()[1 : len(X) + 1]]
        assert found == model.labels_.tolist()


def test_medoids_from_a_matrix():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(30, 20)) + 4 * rng.integers(3, size=(30, 1))
    weights, matrix = rng.integers(3, size=30), rledtw.pdist(X)
    model = KMedoids(range(2, 5), random_state=0).fit(X, sample_weight=weights)
    for given in matrix, squareform(matrix):
        own = KMedoids(range(2, 5), metric="precomputed", random_state=0)
        own.fit(given, sample_weight=weights)
        assert np.array_equal(own.medoid_indices_, model.medoid_indices_)
        assert (own.silhouettes_, own.inertia_) == (model.silhouettes_, model.inertia_)
        assert np.array_equal(
            own.predict(rledtw.cdist(X[:4] + 1, X)), model.predict(X[:4] + 1)
        )
        assert np.array_equal(
            own.fit_transform(given, sample_weight=weights), model.transform(X)
        )
    for given, options, fault in (
        (abs(X), {}, "a column for each"),
        (np.triu(squareform(matrix)), {}, "symmetric"),
        (matrix, {"window": 3}, "window= does not apply"),
    ):
        with pytest.raises(ValueError, match=fault):
            KMedoids(2, metric="precomputed", **options).fit(given)


@pytest.mark.parametrize("percent", [0, 7, 10, 33.3, 100])
def test_a_window_as_a_share(percent):
    rng, window = np.random.default_rng(0), f"{percent}%"
    X = [rng.normal(size=n) for n in [100] * 20 + [*rng.integers(60, 130, 20)]]
    expected = [
        [
            rledtw.distance(x, y, window=int(percent * max(len(x), len(y)) // 100))
            for y in X
        ]
        for x in X
    ]
    assert rledtw.cdist(X, X, window=window).tolist() == expected
    assert np.array_equal(
        rledtw.nearest(X, X, 3, window=window)[0], np.sort(expected)[:, :3]
    )
    assert rledtw.align(X[0], X[-1], window=window).distance == pytest.approx(
        expected[0][-1]
    )
    with pytest.raises(ValueError, match="100%"):
        rledtw.distance([1], [1], window=f"-{percent}%")


def test_no_path_is_an_error_for_one_pair():
    with pytest.raises(ValueError, match="no path"):
        rledtw.distance(range(6), [0, 1], open_end=True, window=1)
    assert rledtw.cdist([range(6)], [[0, 1]], open_end=True, window=1) == np.inf


def test_no_episodes_says_why():
    X = rledtw.episodes([0, 2.1, 0], above=20)
    for call in KMedoids(2).fit, rledtw.barycenter, live.Tracker:
        with pytest.raises(
            ValueError, match=r"no value is over 20, and the greatest is 2\.1"
        ):
            call(X)


def test_a_study_charges_neither_compiling_nor_waiting():
    calls = []

    def rough(x, y):
        time.sleep(0.01 if calls else 0.3)
        calls.append(1)
        return 1.02 * rledtw.distance(x, y)

    found = rledtw.study(rledtw.families.noise, [4, 8], methods=[rough], budget=0.25)
    assert [row["note"] for row in found.to_records()] == ["off by 2%"] * 2
    if os.name != "nt":  # whose CPU clock has steps of 16 ms
        assert all(row["time"] < 0.01 for row in found.to_records())


def test_panels_of_studies_agree_in_colour():
    axes, colours = Figure((6, 3)).subplots(1, 2), []
    for ax, methods in zip(axes, (["full", "kappa"], ["kappa", "square"]), strict=True):
        sizes = [10, 100, 110, 120, 130]
        found = rledtw.study(rledtw.families.noise, sizes, methods=methods, repeat=1)
        rledtw.plot.study(found, ax=ax)
        colours += [line.get_color() for line in ax.lines]
        boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
        assert boxes[1:] and not any(map(type(boxes[0]).overlaps, boxes, boxes[1:]))
    assert colours == ["C0", "C1", "C1", "C2"]


def test_a_matcher_breaks_ties_as_search_does():
    matcher = live.Matcher([7669.25] * 5, 3338, penalty=1e-7)
    found = [*matcher.feed([6874]), *matcher.feed([6874] * 8), *matcher.flush()]
    assert [own[:2] for own in found] == [(0, 4), (4, 8), (8, 9)]
    rng = np.random.default_rng(0)
    for penalty in [1e-9, 1e-7, 1e-5] * 50:
        levels = rng.uniform(0, 9000, 3).round(2)
        query = Runs(levels[:1] + 795.25, rng.integers(1, 7, 1))
        log = Runs(rng.choice(levels, 3), rng.integers(1, 14, 3))
        matcher = live.Matcher(query, 3338, penalty=penalty)
        found = [
            own for x in np.array_split(log.decode(), 3) for own in matcher.feed(x)
        ]
        expected = rledtw.search(query, log, None, penalty=penalty, cutoff=3338)
        assert sorted(m[:2] for m in [*found, *matcher.flush()]) == sorted(
            m[:2] for m in expected
        )


@pytest.mark.parametrize(
    "stream", [None, type("Log", (), {"write": len})(), io.StringIO()]
)
def test_any_standard_error(stream, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr("rledtw._system.bars.WORTH_WATCHING", -1)
    for progress in None, True:
        assert rledtw.pdist([[0], [3]], progress=progress) == 3


@pytest.mark.thorough
def test_random_walks_have_no_motifs():
    walks = np.random.default_rng(0).normal(size=(20, 5000)).cumsum(axis=1)
    assert not any(rledtw.motifs(x, (50, 200)) for x in walks)
    for start in range(200, 5000, 800):
        walks[0, start : start + 90] += np.repeat([400, 150, 300], 30)
    assert len(rledtw.motifs(walks[0], (50, 200))[0].matches) == 6


@pytest.mark.parametrize("blocks", [1, 3])
def test_a_faint_motif_beside_a_strong_load(blocks):
    x = np.zeros(20_000)
    for start in range(1000, 17_000, 2000):
        x[start : start + 120] = np.repeat([90, 30, 60, 90], 30)
    for start in range(2000, 2000 + 4000 * blocks, 4000):
        x[start : start + 150] = 30_000
    *_, faint = rledtw.motifs(x, (50, 200), 2)
    assert len(faint.matches) == 8 and faint.query.values.max() == 90
