"""Compression, the paper's baselines and `compare`."""

import csv
import math
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import reference
import variants

import rledtw
from rledtw import Runs, baselines, compress
from rledtw._engine import baselines as sweeps
from rledtw._engine.options import Options


def small_series(seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        values = reference.VALUES[rng.choice(["levels", "noise", "drift"])]
        k = rng.integers(1, 7)
        yield rng, Runs(values(rng, (k, rng.integers(1, 3))), rng.integers(1, 3, k))


def partitions(samples, parts):
    return (
        np.split(samples, c) for c in combinations(range(1, len(samples)), parts - 1)
    )


def test_apca_is_the_best_fit():
    for rng, x in small_series(0, 150):
        samples, k = reference.samples(x), int(rng.integers(1, len(x) + 1))
        best = min(
            sum(((part - part.mean(axis=0)) ** 2).sum() for part in parts)
            for parts in partitions(samples, k)
        )
        fit = compress.apca(x, k)
        assert fit.n_runs <= k
        assert ((reference.samples(fit) - samples) ** 2).sum() == pytest.approx(best)


@pytest.mark.parametrize(("offset", "scale"), [(1e12, 1), (0, 1e200), (0, 1e-200)])
def test_apca_at_any_magnitude(offset, scale):
    x = np.random.default_rng(1).integers(100, size=200)
    moved = compress.apca(offset + scale * x, 9)
    assert moved.lengths.tolist() == compress.apca(x, 9).lengths.tolist()


def test_apca_reaches_the_known_errors(data):
    sets = {}
    with open(data / "ucr/apca.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) == 5 * 12 * 8
    for row in rows:
        if row["set"] not in sets:
            sets[row["set"]] = np.loadtxt(
                data / f"ucr/{row['set']}_TRAIN.tsv", max_rows=12
            )
        x = sets[row["set"]][int(row["row"]), 1:]
        error = np.sum(
            (compress.apca(x, len(row["lengths"].split())).decode() - x) ** 2
        )
        assert error == pytest.approx(float(row["squared_error"]), rel=1e-8, abs=1e-15)


def test_paa():
    for rng, x in small_series(2, 150):
        samples, width = reference.samples(x), int(rng.integers(1, 14))
        parts = np.split(samples, range(width, len(x), width))
        expected = np.vstack([np.tile(p.mean(axis=0), (len(p), 1)) for p in parts])
        assert np.allclose(reference.samples(compress.paa(x, width)), expected)
    assert compress.paa([0, 3, 3, 1, 2, 3, 2, 2, 2], 3) == Runs([2], [9])
    assert compress.paa([1e308, 1.5e308], 2) == Runs([1.25e308], [2])
    huge = Runs([0.1, 4.1], [10**12 + 1, 10**12])
    assert compress.paa(huge, 4).lengths.tolist() == [10**12, 4, 10**12 - 3]


def test_deadband_has_the_fewest_runs():
    for rng, x in small_series(3, 150):
        samples, tolerance = reference.samples(x), rng.choice([0, 0.3, 0.5, 1])
        fewest = next(
            k
            for k in range(1, len(x) + 1)
            for parts in partitions(samples, k)
            if all(np.ptp(part, axis=0).max() <= 2 * tolerance for part in parts)
        )
        fit = compress.deadband(x, tolerance)
        assert fit.n_runs == fewest
        assert np.abs(reference.samples(fit) - samples).max() <= tolerance
    assert compress.deadband(Runs([0, 1, 5], [10**15] * 3), 1) == Runs(
        [0.5, 5], [2e15, 1e15]
    )


@pytest.mark.parametrize(
    ("function", "name"),
    [(compress.apca, "k"), (compress.paa, "width"), (compress.deadband, "tolerance")],
)
def test_bad_compression(function, name):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        function([1, 2], -1)


def work(name, x, y):
    return sweeps.distance(x._encoded, y._encoded, name, Options())[1]


def test_baselines_on_any_series():
    for x, y, options in reference.random_cases(4, 300, most_runs=30):
        cost = options["cost"]
        exact = reference.distance(x, y, cost=cost)
        assert variants.agrees(baselines.sdtw(x, y, cost=cost), exact, x, y)
        plain = sweeps.distance(x._encoded, y._encoded, "plain", Options(cost=cost))
        assert variants.agrees(plain[0], exact, x, y)
        for rival in (baselines.bdtw, baselines.awarp):
            assert rival(x, y, bound="lower", cost=cost) <= exact * (1 + 1e-12)
            assert exact <= rival(x, y, cost=cost) * (1 + 1e-12)
        if all(
            s.lengths[~s.values.reshape(s.n_runs, -1).any(axis=1)].max(initial=1) == 1
            for s in (x, y)
        ):
            for bound in ("lower", "upper"):
                value = baselines.awarp(x, y, bound=bound, cost=cost)
                assert variants.agrees(value, exact, x, y)

        m1, m2 = (np.count_nonzero(reference.samples(s).any(axis=1)) for s in (x, y))
        assert work("bdtw upper", x, y) <= (x.n_runs + 2) * (y.n_runs + 2)
        assert work("awarp upper", x, y) <= (2 * m1 + 3) * (2 * m2 + 3)
        assert work("sdtw", x, y) <= (2 * m1 + 2 * m2 + 2) * max(len(x), len(y))


def test_baselines_are_exact_on_binary_series():
    rng = np.random.default_rng(5)
    for _ in range(1500):
        x, y = (
            Runs((np.arange(k) + rng.integers(2)) % 2, rng.integers(1, 7, k))
            for k in rng.integers(1, 9, 2)
        )
        exact = reference.distance(x, y)
        assert (
            baselines.bdtw(x, y)
            == baselines.awarp(x, y)
            == baselines.bsdtw(x, y)
            == exact
        )
        m1, m2 = (s.decode().sum() for s in (x, y))
        assert work("bsdtw", x, y) <= (2 * m1 + 3) * (2 * m2 + 3)


@pytest.mark.thorough
def test_baselines_are_exact_on_all_short_binary_pairs():
    series = [
        rledtw.encode(bits) for n in range(1, 9) for bits in product((0, 1), repeat=n)
    ]
    for x, y in [*combinations(series, 2), ([1] * 6, [0] * 13)]:
        exact = rledtw.distance(x, y, "full")
        for rival in (baselines.bdtw, baselines.awarp, baselines.bsdtw):
            assert rival(x, y) == exact, (rival, x, y)
    assert baselines.bsdtw([1] * 6, [0] * 13) == math.sqrt(13)


def test_blocked_dtw_is_square_on_square_blocks():
    rng = np.random.default_rng(6)
    for _ in range(500):
        side = rng.integers(1, 9)
        x, y = (
            Runs(rng.permutation(20)[:k], [side] * k) for k in rng.integers(1, 12, 2)
        )
        assert baselines.bdtw(x, y) == rledtw.distance(x, y, "square")


def test_a_heuristic_is_not_taken_for_exact():
    assert baselines.bdtw([0, 0, 0, 0], [1, 3, 3]) == math.sqrt(21)
    assert baselines.bdtw([1, 0], [0, 0]) == 1


def test_bad_rivals():
    with pytest.raises(ValueError, match="only 0 and 1, but y has 2 at position 3"):
        baselines.bsdtw([0, 1], [1, 1, 1, 2])
    with pytest.raises(ValueError, match="bound must be"):
        baselines.bdtw([0], [1], bound="both")
    with pytest.raises(MemoryError):
        baselines.awarp(Runs([1], [10**14]), [0, 1])


def test_compare(figure_1):
    result = rledtw.compare(*figure_1)
    frame = pd.DataFrame(result.to_records()).set_index("name")
    exact = ["auto", *rledtw.METHODS, "sdtw"]
    assert set(frame.value[exact]) == {math.sqrt(10)} and set(frame.error[exact]) == {0}
    assert (frame.time[exact] > 0).all() and (frame.predicted > 0).all()
    assert frame.work[["full", "boundary", "kappa"]].tolist() == [16 * 17, 103, 42]
    assert frame.error["bdtw lower"] < 0
    assert frame.note["bsdtw"] == "skipped: takes only 0 and 1"
    assert len(str(result).splitlines()) == len(frame) + 1


def test_compare_skips_and_says_so():
    x, y = Runs([0, 1], [10**12, 1]), Runs([1, 0], [10**12, 2])
    rows = {row["name"]: row for row in rledtw.compare(x, y).to_records()}
    assert rows["full"]["value"] is None and "budget" in rows["full"]["note"]
    assert rows["kappa"]["error"] == 0
    assert "does not fit in memory" in str(rledtw.compare(x, y, budget=math.inf))
    assert "takes no window" in str(rledtw.compare([0, 1], [1], window=0))
