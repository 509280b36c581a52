"""Integer lanes, other units, coarse_tables and flicker, on each instruction set."""

import child
import lanes
import numpy as np
import pytest
import reference
import variants

import rledtw
from rledtw import Runs
from rledtw._kernels import cpu


@pytest.mark.parametrize("simd", cpu.SUPPORTED)
def test_made_up_meters_on_each_instruction_set(simd):
    pairs = 8 if child.CHECKED else 80
    result = child.python(child.TESTS / "lanes.py", pairs, 1, RLEDTW_SIMD=simd)
    assert result.stdout == f"{pairs} pairs and all limits agree on {simd}\n"


def days(seed, size=6000, **options):
    rng = np.random.default_rng(seed)
    return [lanes.meter(rng, size, 150, **options) for _ in "xy"]


@pytest.mark.parametrize("unit", [0.1, 0.01, 0.25, 1 / 3, 1e-7, 5000, 1e9])
@pytest.mark.parametrize("cost", reference.COSTS)
def test_readings_in_any_unit_are_restated(unit, cost):
    whole = days(1, 3000, pause=2)
    x, y = (Runs((each.values + 230) * unit, each.lengths) for each in whole)
    power = {"squared": 1, "absolute": 1, "mismatch": 0}[cost]
    expected = rledtw.distance(*whole, "boundary", cost=cost) * unit**power
    assert rledtw.distance(x, y, cost=cost) == pytest.approx(expected, rel=1e-11)
    plans = [rledtw.plan(*pair, cost=cost) for pair in (whole, (x, y))]
    assert min(plans[1].time.values()) < 1.3 * min(plans[0].time.values())


def test_values_that_are_nearly_on_one_level_stay_apart():
    x = Runs(np.arange(4000) % 7 / 10, np.ones(4000, dtype=int))
    y = Runs(np.arange(4000) % 7 * 0.1, x.lengths)
    assert 0 < rledtw.distance(x, y) == pytest.approx(rledtw.distance(x, y, "full"))


@pytest.mark.parametrize("off", [1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3])
def test_a_value_off_its_level_counts(off):
    values = np.arange(3000) % 5 * 1.0
    x, y = values, np.where(values == 4, 3 + off, values)
    assert rledtw.distance(x, y) == pytest.approx(
        rledtw.distance(x, y, "full"), rel=1e-10
    )


def test_large_integers_keep_their_very_total():
    rng = np.random.default_rng(2)
    x, y = rng.integers(0, 3, (2, 2000)) * 10**12
    x[x == 10**12] += 1
    y[y == 10**12] += 1
    for penalty in 0, 10**12 + 1:
        options = {"cost": "absolute", "penalty": penalty}
        assert rledtw.distance(x, y, **options) == rledtw.distance(
            x, y, "full", **options
        )


def test_a_coarse_table_saves_work():
    x, y = days(3, 20_000, pause=2)
    value, work = variants.run("full", x, y)
    same, less = variants.run(("coarse", "full"), x, y)
    assert same == value and less < 0.7 * work


def test_flicker_is_less_work_than_three_levels():
    rng = np.random.default_rng(5)
    x, y = (Runs(np.arange(k) % 2, rng.integers(1, 30, k)) for k in (300, 330))
    shifted = Runs(y.values + 2, y.lengths)
    assert variants.run("frontier", x, y)[1] < variants.run("frontier", x, shifted)[1]


def test_compare_knows_every_shortcut():
    x, y = np.random.default_rng(0).normal(size=(2, 1000)).cumsum(axis=1)
    assert rledtw.plan(x, y).method == "corridor"
    first = rledtw.compare(x, y, budget=0).to_records()[0]
    assert (first["note"][:7], first["unit"]) == ("skipped", "cells")
