"""Programs written against a release keep working, and what they stored keeps opening.

Each folder in released/ was written by that version, from made-up data.
"""

import math
import pickle
from pathlib import Path

import interface
import numpy as np
import pytest
from sklearn.base import clone

import rledtw
from rledtw import Runs

RELEASES = sorted(path for path in (Path(__file__).parent / "released").iterdir())
CHANNELS = Runs([[0.1, -3], [1e-300, 7]], [10**12, 2])

NEEDS_NUMPY_2 = pytest.mark.skipif(
    np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="holds arrays of NumPy 2"
)
pytestmark = [
    pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name),
    pytest.mark.filterwarnings("ignore:Trying to unpickle estimator"),
]


def load(release, name):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def test_names_parameters_and_flags(release):
    then = set((release / "interface.txt").read_text().splitlines())
    now = set(interface.lines())
    assert len(then) > 300
    assert not [line for line in then - now if not line.endswith("is required")]
    required = (line for line in now - then if line.endswith("is required"))
    assert not [line for line in required if line.partition("(")[0] in then]


def test_series(release, figure_1):
    for name, expected in ("runs", figure_1[0]), ("channels", CHANNELS):
        assert load(release, name) == rledtw.read(release / f"{name}.csv") == expected


@NEEDS_NUMPY_2
def test_results(release):
    found = load(release, "alignment")
    assert found.distance == math.sqrt(10) and "3.16228" in repr(found)
    assert found.to_pairs()[-1].tolist() == [15, 16]
    plan = load(release, "plan")
    assert (plan.m, plan.l, plan.lcm) == (16, 4, 60) and "<- auto" in repr(plan)
    comparison = load(release, "comparison")
    assert comparison.to_records()[0]["value"] == math.sqrt(10)
    assert "intersections" in repr(comparison)


@NEEDS_NUMPY_2
def test_estimators(release, figure_1):
    classifier, transformer = load(release, "classifier"), load(release, "transformer")
    assert repr(classifier) == "KNeighborsClassifier(n_neighbors=1, window=2)"
    assert classifier.penalty_ == transformer.penalty_ == 0
    assert repr(transformer) == "KNeighborsTransformer(n_neighbors=1)"
    for model in (classifier, clone(classifier).fit(figure_1, ["a", "b"])):
        assert model.predict(figure_1[::-1]).tolist() == ["b", "a"]
    for model in (transformer, clone(transformer).fit(figure_1)):
        graph = model.transform(figure_1).toarray()
        assert np.array_equal(graph, rledtw.cdist(figure_1, figure_1))


@NEEDS_NUMPY_2
def test_matches_clusters_and_labels(release, figure_1):
    if release.name == "0.1.0":
        pytest.skip("it had none of them")
    found = load(release, "matches")
    assert next(iter(found)) == (10, 13, 0.0) and (len(found), found.penalty) == (2, 1)
    assert found[1:].to_pandas().shape == (1, 3) and found.keys is None
    model = load(release, "kmeans")
    assert model.cluster_centers_ == list(figure_1)
    assert model.predict(figure_1[::-1]).tolist() == [1, 0]
    assert load(release, "labelled").predict([["REM"], ["N1"]]).tolist() == ["b", "a"]


@NEEDS_NUMPY_2
def test_clocks_collections_and_medoids(release):
    if release.name in ("0.1.0", "0.2.0"):
        pytest.skip("it had none of them")
    timed = load(release, "timed")
    assert timed == Runs([0, 5, 0, 5, 0], [60, 30, 1400, 30, 1360])
    assert timed.start.isoformat() == "2026-03-02T00:00:00+01:00"
    assert (str(timed.start.tzinfo), timed.names) == ("Europe/Berlin", ("watts",))
    assert load(release, "states").states == ("W", "N1", "N2")
    assert load(release, "collection") == rledtw.episodes(timed, above=1)
    found = load(release, "timed_matches").to_pandas()
    assert found["start_time"].tolist() == [timed.time(50), timed.time(1480)]
    assert found["key"].tolist() == ["plug", "plug"]
    warped = load(release, "timed_alignment").warp(timed[::-1])
    assert warped == timed and (warped.start, warped.step) == (timed.start, timed.step)
    model = load(release, "kmedoids")
    assert model.predict([list("OTO"), list("HWH")]).tolist() == [1, 0]
    assert (model.n_clusters_, list(model.silhouettes_)) == (2, [2, 3, 4])
    assert load(release, "inspection").call in repr(load(release, "inspection"))


@NEEDS_NUMPY_2
def test_motifs_studies_and_live_logs(release):
    if release.name in ("0.1.0", "0.2.0", "0.3.0"):
        pytest.skip("it had none of them")
    motif, timed = load(release, "motif"), load(release, "timed")
    assert list(motif.matches.cut(timed).values()) == [motif.query] * 2
    assert motif.radius > 0 and motif.penalty == motif.matches.penalty
    assert [row["size"] for row in load(release, "study").to_records()] == [4, 8]
    tracker = load(release, "tracker")
    assert tracker.feed([5]).remaining == load(release, "guess").remaining - 1 == 2
    matcher = load(release, "matcher")
    assert [*matcher.feed([7, 0, 0]), *matcher.flush()] == [(1, 5, 0.0)]
    assert load(release, "auto").penalty_ == pytest.approx(0.1)
    assert not load(release, "collection").to_pandas()["cut_off"].any()


@NEEDS_NUMPY_2
def test_a_whole_home_and_tables_with_clocks(release):
    if release.name < "0.5":
        pytest.skip("it had none of them")
    assert load(release, "outliers").to_pandas().key.tolist() == ["c", "a", "b"]
    tracker = load(release, "paused_tracker")
    assert tracker.feed([0]).state == "paused"
    guess = tracker.feed([9, 9, 5])
    assert (guess.state, guess.distance, guess.remaining) == ("running", 0, 19)
    matcher = load(release, "background_matcher")
    assert [*matcher.feed([10, 3, 3, 3, 3]), *matcher.flush()] == [(2, 6, 0.0)]
    for name in "timed", "states":
        table, pickled = rledtw.read(release / f"{name}.csv"), load(release, name)
        assert table == pickled
        assert table.to_pandas().equals(pickled.to_pandas())


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("_files.series", "read"),
        ("_pair", "distance bounds"),
        ("_tables.api", "read split"),
        ("_tables.inspection", "inspect"),
        ("_formats.collection", "read_collection"),
        ("_formats.writing", "write"),
        ("_pairs.compare", "compare"),
        ("_io.formats.writing", "write"),
    ],
)
def test_functions_under_their_old_homes(release, module, names):
    for name in names.split():
        assert pickle.loads(f"crledtw.{module}\n{name}\n.".encode()) is getattr(
            rledtw, name
        )


def test_public_names_pickle_as_such(release):
    for thing in filter(callable, (getattr(rledtw, name) for name in rledtw.__all__)):
        assert b"rledtw._" not in pickle.dumps(thing)
