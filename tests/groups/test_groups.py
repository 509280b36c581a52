"""`KMedoids`, ranges of clusters and their command, on made-up series."""

import itertools
import json
import pickle
import tracemalloc

import kmedoids
import numpy as np
import pytest
import reference
from scipy.spatial.distance import squareform
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score, silhouette_score

import rledtw
from rledtw import Runs
from rledtw._cli.main import main
from rledtw._groups import kmeans, medoids
from rledtw.sklearn import KMeans, KMedoids

DAYS = [list(day) for day in ("HHWWH", "HWWWH", "HHWHH", "OOTOO", "OTTOO")]
both = pytest.mark.parametrize("Estimator", [KMeans, KMedoids])


def three_kinds(count, seed=0):
    """Days with one, two or three bursts, in turn."""
    rng = np.random.default_rng(seed)
    shapes = [[0, 9] * (1 + i % 3) + [0] for i in range(count)]
    return [Runs(rng.normal(own, 0.3), rng.integers(3, 9, len(own))) for own in shapes]


def test_medoids_of_labels():
    model = KMedoids(range(2, 5), cost="mismatch", random_state=0).fit(DAYS)
    assert model.n_clusters_ == 2 and model.labels_.tolist() == [0, 0, 0, 1, 1]
    assert model.cluster_centers_[0].states == ("H", "O", "T", "W")
    for own in model, pickle.loads(pickle.dumps(model)):
        assert own.predict([list("OTO"), list("HAWH")]).tolist() == [1, 0]
        assert own.predict(own.cluster_centers_).tolist() == [0, 1]
    with pytest.raises(TypeError, match="has labels, but X has numbers"):
        model.predict([[0, 1]])
    with pytest.raises(TypeError, match="X has labels, but the fitted collection has"):
        KMedoids(1, cost="mismatch").fit([[0, 1]]).predict(DAYS)


def test_labels_that_were_read_can_be_asked_about_as_text():
    read = [rledtw.encode(day, states=list("WTOH")) for day in DAYS]
    model = KMedoids(2, cost="mismatch", random_state=0).fit(read)
    assert model.predict(DAYS).tolist() == model.labels_.tolist() == [0, 0, 0, 1, 1]


@pytest.mark.filterwarnings("ignore:Number of distinct")
@pytest.mark.parametrize("seed", range(40))
def test_no_swap_betters_the_medoids_under_any_distance(seed):
    rng = np.random.default_rng(seed)
    X, options = reference.random_collection(rng)
    X = X[:9]
    if not reference.is_symmetric(**options):
        options["cost"] = "absolute"
    options = reference.vary_kind(rng, X[0]._encoded.channels, options)
    weights = rng.choice([1, 2, 0.5], len(X))
    count = int(rng.integers(1, min(3, len(X)) + 1))
    model = KMedoids(count, random_state=seed, **options).fit(X, sample_weight=weights)
    matrix, chosen = rledtw.cdist(X, X, **options), model.medoid_indices_
    assert model.cluster_centers_ == [X[index] for index in chosen]
    assert np.array_equal(model.transform(X), matrix[:, chosen])
    assert np.array_equal(model.distances_, matrix[:, chosen].min(axis=1))
    assert np.array_equal(
        model.distances_, matrix[range(len(X)), chosen[model.labels_]]
    )
    assert np.array_equal(model.predict(X), model.labels_)
    assert model.inertia_ == pytest.approx(weights @ model.distances_)
    assert model.score(X, sample_weight=weights) == pytest.approx(-model.inertia_)
    for place, other in itertools.product(range(count), range(len(X))):
        swapped = np.where(np.arange(count) == place, other, chosen)
        assert weights @ matrix[:, swapped].min(axis=1) >= model.inertia_ * (1 - 1e-9)


@both
def test_a_range_takes_the_best_silhouette(Estimator):
    X = three_kinds(24)
    X += X[:5]
    model = Estimator(range(1, 6), random_state=2).fit(X)
    assert model.n_clusters_ == 3 and list(model.silhouettes_) == [2, 3, 4, 5]
    for count, score in model.silhouettes_.items():
        alone = Estimator(count, random_state=2).fit(X)
        assert (alone.n_clusters_, alone.silhouettes_) == (count, {})
        assert score == pytest.approx(
            silhouette_score(rledtw.cdist(X, X), alone.labels_, metric="precomputed")
        )
        assert (alone.cluster_centers_ == model.cluster_centers_) == (count == 3)
    assert np.array_equal(model.distances_, model.transform(X).min(axis=1))


@both
@pytest.mark.thorough
def test_a_large_collection_is_paired_once_in_a_sample(Estimator, monkeypatch):
    monkeypatch.setattr(medoids, "_MOST_PAIRED", 50)
    monkeypatch.setattr(medoids, "_SAMPLED", 40)
    monkeypatch.setattr(kmeans, "_MOST_SCORED", 40)
    X, sizes, measure = three_kinds(1500), [], medoids.Sample.measure

    def note_and_measure(sample, *arguments):
        sizes.append(len(sample.places))
        measure(sample, *arguments)

    monkeypatch.setattr(medoids.Sample, "measure", note_and_measure)
    tracemalloc.start()
    model = Estimator([2, 3, 4], random_state=0).fit(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sizes == [40] and peak < 2 * len(X) ** 2
    assert adjusted_rand_score(np.arange(len(X)) % 3, model.labels_) == 1


@both
def test_a_seed_fixes_the_result(Estimator):
    X = np.random.default_rng(1).normal(size=(60, 30))
    one, two = (Estimator([3, 4], random_state=7, n_jobs=n).fit(X) for n in (1, 2))
    assert one.cluster_centers_ == two.cluster_centers_
    assert one.silhouettes_ == two.silhouettes_ and one.inertia_ == two.inertia_


@both
def test_too_many_clusters(Estimator):
    with pytest.raises(ValueError, match="n_samples=2"):
        Estimator(3).fit([[0], [1]])
    for counts in range(3, 6), [1], []:
        with pytest.raises(ValueError, match="2 to n_samples - 1"):
            Estimator(counts).fit([[0], [1], [2]])
    with pytest.raises(ValueError, match="at distance 0"):
        Estimator([2, 3]).fit([[1, 2]] * 5)
    with pytest.warns(ConvergenceWarning, match=r"distinct clusters \(2\)"):
        model = Estimator(3).fit([[0], [0], [7], [7]])
    assert model.inertia_ == 0 and len(model.cluster_centers_) == 3
    for wrong in "2-6", 2.5, [2, 2.5], None, range(10**12):
        with pytest.raises((TypeError, ValueError), match="n_clusters"):
            Estimator(wrong).fit([[0], [1], [2]])


def test_real_activity_days_are_near_fasterpams_loss(data):
    lines = (data / "activity/days.txt").read_text().split()[:600]
    days = [list(line) for line in lines]
    options = {"cost": "mismatch", "window": 12}
    matrix = squareform(rledtw.pdist(days, **options))
    model = KMedoids(4, random_state=0, **options).fit(days)
    assert model.inertia_ <= 1.02 * kmedoids.fasterpam(matrix, 4, random_state=0).loss


@pytest.fixture
def cluster(tmp_path, capsys):
    """Runs the command on a folder of some series. Gives its rows and its notes."""

    def run(series, flags, status=0):
        for number, x in enumerate(series):
            text = "\n".join(map(str, ["reading", *x]))
            (tmp_path / f"day-{number:02}.csv").write_text(text)
        assert (
            main(["cluster", str(tmp_path), "--json", "--header", *flags.split()])
            == status
        )
        out, notes = capsys.readouterr()
        return out and json.loads(out), notes

    return run


@pytest.mark.parametrize(
    "flags",
    ["", "--medoids", "--cost absolute", "--steps symmetric2", "--normalized"],
)
def test_the_command_prints_scores_and_marks_medoids(cluster, flags):
    rows, notes = cluster(three_kinds(12), f"-k 2-4 {flags}")
    assert notes.count("silhouette") == 3 and "the best" in notes.splitlines()[1]
    assert adjusted_rand_score([0, 1, 2] * 4, [row["cluster"] for row in rows]) == 1
    marked = [(row["cluster"], row["distance"]) for row in rows if row.get("medoid")]
    assert sorted(marked) == ([(0, 0), (1, 0), (2, 0)] if flags else [])


def test_the_command_on_labels_and_on_wrong_flags(cluster):
    rows, _ = cluster(DAYS, "-k 2 --states auto")
    assert [row["cluster"] for row in rows] == [0, 0, 0, 1, 1]
    assert sum(row["medoid"] for row in rows) == 2
    assert "-k 5-9 has no number" in cluster(DAYS, "-k 5-9 --states auto", 1)[1]
    assert "--max-runs" in cluster(DAYS, "-k 2 --states auto --max-runs 3", 1)[1]


def test_a_cluster_that_the_sample_misses_still_has_a_score(monkeypatch):
    monkeypatch.setattr("rledtw._groups.kmeans._MOST_SCORED", 20)
    X = np.random.default_rng(0).normal(size=(200, 5))
    X[-1] += 1000
    for seed in range(4):
        model = KMeans(range(2, 4), random_state=seed, max_iter=3).fit(X)
        assert model.n_clusters_ == 2 and model.silhouettes_[2] > 0.9


def test_saved_centres_keep_their_labels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rledtw.write("a.csv", list("HHW"))
    rledtw.write("b.csv", list("OT"))
    assert main(["cluster", "a.csv", "b.csv", "-k", "2", "--centres", "out"]) == 0
    assert rledtw.read("out/centre-1.csv") == rledtw.read("b.csv")
