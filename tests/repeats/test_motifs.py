"""`motifs`, on made-up logs in which the repeats are known."""

import pickle

import numpy as np
import pytest
import reference

import rledtw
from rledtw import Runs, motifs

WASH = [80, 2000, 150, 600], [30, 60, 150, 40]
DRY = [1200, 300, 1200, 300, 1200], [70, 30, 70, 30, 70]
LENGTH = 150, 500


def made_up(seed, shapes=(WASH, DRY), counts=(5, 3), stretch=1):
    """A log of zeros with some cycles, and the start and stop of each, by shape."""
    rng = np.random.default_rng(seed)
    values, lengths, spans = [], [], [[] for _ in shapes]
    for kind in rng.permutation(np.repeat(range(len(shapes)), counts)):
        levels, sizes = shapes[kind]
        sizes = (stretch * rng.uniform(0.9, 1.1, len(sizes)) * sizes).astype(int)
        values += [0, *np.round(rng.uniform(0.98, 1.02) * np.array(levels))]
        lengths += [stretch * int(rng.integers(600, 2000)), *sizes]
        spans[kind].append((sum(lengths) - sizes.sum(), sum(lengths)))
    return Runs([*values, 0], [*lengths, 900 * stretch]), spans


def is_of(motif, spans):
    found = sorted(match[:2] for match in motif.matches)
    return len(found) == len(spans) and all(
        min(b, stop) - max(a, start) > 0.7 * (max(b, stop) - min(a, start))
        for (a, b), (start, stop) in zip(found, spans, strict=False)
    )


def assert_finds(found, spans):
    assert len(found) == len(spans)
    assert all(any(is_of(motif, own) for motif in found) for own in spans)


def assert_keeps_its_word(found, logs, length, **options):
    taken = {key: np.zeros(len(x), int) for key, x in logs.items()}
    for motif in found:
        matches = motif.matches
        slices = list(zip(matches.keys or [None] * len(matches), matches, strict=True))
        key, (start, stop, _) = slices[0]
        assert motif.query == logs[key][start:stop] and motif.query.n_runs > 1
        assert length[0] <= len(motif.query) <= length[1] and len(matches) >= 2
        assert np.all(np.diff(matches.distances) >= 0)
        assert (
            matches.distances[-1] <= motif.radius and matches.penalty == motif.penalty
        )
        for key, (start, stop, distance) in slices:
            own = logs[key][start:stop]
            expected = rledtw.distance(
                motif.query, own, penalty=motif.penalty, **options
            )
            assert distance == pytest.approx(expected, rel=1e-10) and own.n_runs > 1
            taken[key][start:stop] += 1
    assert max(own.max() for own in taken.values()) <= 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("cost", ["squared", "absolute"])
@pytest.mark.thorough
def test_bursts_and_dips(seed, cost):
    log, spans = made_up(seed)
    noise = rledtw.encode(np.random.default_rng(seed).integers(-9, 10, len(log)))
    for x in log, 2500 - log, log + 400 + noise, log * 1e-60:
        found = motifs(x, LENGTH, 5, cost=cost)
        assert_finds(found, spans)
        assert_keeps_its_word(found, {None: x}, LENGTH, cost=cost)


def test_a_base_load_neither_hides_a_tail_nor_joins_on():
    log, spans = made_up(0, counts=(7, 6))
    fridge = rledtw.encode(90 * (np.arange(len(log)) % 331 < 100))
    assert_finds(motifs(log + fridge, LENGTH, 2), spans)


def test_a_blip_is_no_cycle():
    log, spans = made_up(1, (WASH, ([2000], [8])), (4, 30))
    assert_finds(motifs(log, LENGTH, 3), spans[:1])


def test_twice_is_enough_and_once_is_not():
    log, spans = made_up(2, counts=(2, 1))
    assert_finds(motifs(log, LENGTH, 3), spans[:1])


def test_the_weightiest_comes_first():
    weak = [level / 5 for level in DRY[0]], DRY[1]
    log, spans = made_up(3, (weak, WASH), (5, 5))
    first, second = motifs(log, LENGTH, 2)
    assert is_of(first, spans[1]) and is_of(second, spans[0])
    assert list(motifs(log, LENGTH)[0].matches) == list(first.matches)


def test_search_finds_the_same_within_the_radius():
    log, _ = made_up(4)
    (motif,) = motifs(log, LENGTH)
    again = rledtw.search(
        motif.query, log, None, cutoff=motif.radius, penalty=motif.penalty
    )
    assert list(again) == list(motif.matches)
    assert motif.penalty == pytest.approx(0.5 * motif.query.decode().var())
    start, stop, distance = motif.matches[-1]
    total = reference.total(
        motif.query.decode(), log[start:stop].decode(), penalty=motif.penalty
    )
    assert distance**2 == pytest.approx(total)


def test_a_radius_and_a_penalty_of_ones_own():
    log, spans = made_up(5, (WASH,), (6,))
    (motif,) = motifs(log, LENGTH, penalty=1e4)
    assert motif.penalty == 1e4 and is_of(motif, spans[0])
    radius = motif.matches.distances[2]
    (tight,) = motifs(log, LENGTH, penalty=1e4, radius=radius)
    assert tight.radius == radius and 2 <= len(tight.matches) < 6
    assert motifs(log, LENGTH, radius=0) == []
    for options in {"radius": np.inf}, {"penalty": 0}:
        assert_keeps_its_word(motifs(log, LENGTH, 3, **options), {None: log}, LENGTH)
    assert is_of(motifs(log, LENGTH, radius=np.inf)[0], spans[0])


NOISE = {
    "flat": lambda rng, n: np.full(n, 7),
    "one step": lambda rng, n: np.arange(n) > n // 2,
    "white": lambda rng, n: rng.normal(size=n),
    "coin": lambda rng, n: rng.integers(2, size=n),
    "flicker": lambda rng, n: 50 + 2 * (np.cumsum(rng.random(n) < 0.1) % 2),
    "channels": lambda rng, n: rng.normal(size=(n, 3)),
}


@pytest.mark.parametrize("kind", NOISE)
@pytest.mark.parametrize(("size", "length"), [(1000, (8, 20)), (5000, (100, 400))])
@pytest.mark.thorough
def test_noise_and_flat_logs_have_none(kind, size, length):
    assert motifs(NOISE[kind](np.random.default_rng(0), size), length, 3) == []


def test_a_meters_flicker_beside_cycles_is_none():
    standby = [2, 0] * 100, [1] * 200
    log, spans = made_up(6, (WASH, standby), (4, 4))
    assert_finds(motifs(log, LENGTH, 3), spans[:1])


def test_a_periodic_log():
    log = rledtw.concatenate([Runs([0, 5, 1], [50, 30, 20])] * 40)
    found = motifs(log, (50, 120))
    assert len(found[0].matches) >= 39 and not found[0].matches.distances.any()
    assert_keeps_its_word(found, {None: log}, (50, 120))


def test_nothing_is_expanded():
    log, spans = made_up(7, stretch=10**10)
    assert_finds(motifs(log, (150 * 10**10, 500 * 10**10), 3), spans)
    assert_finds(motifs(log, (2, 10**15), 2), spans)


def test_clocks_and_collections():
    x, spans = made_up(8, (WASH,), (6,))
    log = Runs(x.values, x.lengths, start="2026-03-02", step="10s", names="watts")
    (whole,) = motifs(log, ("25min", "5000s"))
    assert list(whole.matches) == list(motifs(x, LENGTH)[0].matches)
    assert whole.query.start == whole.matches.to_pandas()["start_time"][0]
    assert whole.query.names == ("watts",)
    cuts = spans[0][1][1] + 100, spans[0][3][0] + 60  # the second is inside a cycle
    parts = {"a": log[: cuts[0]], "b": log[cuts[0] : cuts[1]], "c": log[cuts[1] :]}
    found = motifs(parts, ("25min", "5000s"))
    assert sorted(found[0].matches.keys)[:5] == list("aabcc")
    assert_keeps_its_word(found, parts, LENGTH)
    assert next(iter(found[0].matches.cut(parts).values())) == found[0].query
    again = pickle.loads(pickle.dumps(found[0]))
    assert again.query == found[0].query and repr(again) == repr(found[0])
    assert again.matches.to_pandas().equals(found[0].matches.to_pandas())


def test_labels_tables_functions_and_channels():
    x, spans = made_up(9)
    codes = x.map(lambda watts: np.searchsorted([40, 110, 200, 400, 900, 1500], watts))
    labels = np.array(list("abcdefg"))[codes.decode().astype(int)]
    found = motifs(labels, LENGTH, 3, cost="mismatch")
    assert_finds(found, spans)
    assert found[0].query.states == tuple("abcdefg")
    table = np.abs(np.subtract.outer(range(7), range(7))) ** 0.5
    cases = (
        (codes, table),
        (x, lambda a, b: abs(a - b)),
        (rledtw.stack([x, -x]), "squared"),
    )
    for log, cost in cases:
        found = motifs(log, LENGTH, 3, cost=cost)
        assert_finds(found, spans)
        assert_keeps_its_word(found, {None: log}, LENGTH, cost=cost)


def test_any_small_log_keeps_the_promises():
    rng, count = np.random.default_rng(10), 0
    for _ in range(150):
        piece = Runs(rng.integers(4, size=4), rng.integers(1, 40, 4))
        parts = [
            piece if rng.random() < 0.6 else Runs([0], [rng.integers(1, 300)])
            for _ in range(12)
        ]
        cuts = np.array_split(np.arange(12), rng.integers(1, 4))
        logs = {
            key: rledtw.concatenate([parts[i] for i in own])
            for key, own in enumerate(cuts)
        }
        shortest = int(rng.choice([2, 5, 30, 80, 140]))
        length = shortest, shortest * int(rng.choice([1, 2, 9]))
        found = motifs(logs, length, 4, penalty=rng.choice([None, 0, 1]))
        assert_keeps_its_word(found, logs, length)
        count += len(found)
    assert count > 50


@pytest.mark.thorough
def test_workers_change_nothing_and_the_bar_fills(capsys):
    log, _ = made_up(11)
    log = log + rledtw.encode(np.random.default_rng(0).integers(40, size=len(log)))
    one, three = (
        motifs(log, LENGTH, 4, workers=1),
        motifs(log, LENGTH, 4, workers=3, progress=True),
    )
    assert [list(m.matches) for m in one] == [list(m.matches) for m in three] != []
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"length": 100}, TypeError, r"\(shortest, longest\)"),
        ({"length": "1h"}, TypeError, r"\(shortest, longest\)"),
        ({"length": (50, 20)}, ValueError, "at least its shortest"),
        ({"length": (0, 20)}, ValueError, "length must be a whole number"),
        ({"length": ("1min", "1h")}, ValueError, "step is not known"),
        ({"k": 0}, ValueError, "k must be"),
        ({"radius": -1}, ValueError, "radius must be"),
        ({"penalty": -1}, ValueError, "penalty"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"series": [0, np.nan]}, ValueError, "^series has a missing value"),
        ({"series": {}}, ValueError, "no series"),
        ({"series": [0, 1e200]}, ValueError, "too large or too small"),
        ({"series": [0, 1e-200]}, ValueError, "too large or too small"),
    ],
)
def test_errors(arguments, error, words):
    with pytest.raises(error, match=words):
        motifs(**{"series": [0, 1, 0, 1], "length": (2, 4)} | arguments)


def test_a_log_that_is_too_short_has_none():
    assert motifs([0, 1, 0, 1], (5, 9)) == motifs([3], (2, 9)) == []


STEPS = np.repeat([1, 0.3, 0.8, 0.1, 0.5], 20)
PLACES = 300, 1130, 1900, 2777, 3500, 4400


def planted(shape, places=PLACES, noise=0):
    x = noise * np.random.default_rng(0).normal(size=5000)
    for at in places:
        x[at : at + len(shape)] += shape
    return x


@pytest.mark.parametrize(
    ("log", "options", "counts"),
    [
        (planted(np.repeat([1, 0, 1], [20, 60, 20])), {}, [6]),
        (planted(np.repeat([1, 0, 1], [30, 40, 30])), {"radius": np.inf}, [6]),
        (planted(STEPS, noise=0.05), {"radius": 1.2}, [6]),
        (planted(STEPS, noise=0.25), {}, [6]),
        (planted(np.ones(100), noise=0.1), {}, [6]),
        (np.append(planted(STEPS), np.full(7000, 2)), {}, [6]),
        (planted(STEPS) + 3 * (np.arange(5000) > 2500), {}, [3, 3]),
        (planted(STEPS, (0, 2000, 4900)), {}, [3]),
    ],
    ids=["pause", "any radius", "radius", "noise", "square", "stuck", "shift", "ends"],
)
@pytest.mark.thorough
def test_planted_patterns(log, options, counts):
    assert [
        len(motif.matches) for motif in motifs(log, (60, 200), 3, **options)
    ] == counts


def test_a_list_of_arrays_is_refused():
    with pytest.raises(ValueError, match="2 samples of 5000 channels"):
        motifs([planted(STEPS)] * 2, (60, 200))


def test_a_thermostat_has_one_cycle_as_its_motif():
    rng = np.random.default_rng(0)
    lengths = np.tile([200, 5, 60], 60) * rng.uniform(0.85, 1.15, 180)
    (motif,) = motifs(Runs([0, 300, 80] * 60, lengths.astype(int)), (50, 900))
    assert len(motif.matches) >= 55
