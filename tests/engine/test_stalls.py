"""Inputs that invite far more work than their results need. Nothing here looks at a time."""

from unittest import mock

import numpy as np
import pytest
import sweep
import variants

import rledtw
from rledtw import Runs
from rledtw.live import Tracker


def test_a_ray_meets_a_vast_falling_piece():
    g = 10**12
    x = Runs([1e7, 0, 1, 0, 1, 0, 1, 0], [2 * g + 1, *[2 * g] * 4, g, g, 2 * g])
    y = Runs([0, 1, 0, 1, 0, 1, 0], [g, 2 * g, 2 * g, g, g, 2 * g, g])
    found = rledtw.align(x, y, penalty=0.25).distance
    assert found == pytest.approx(rledtw.distance(x, y, "kappa", penalty=0.25))


@pytest.mark.parametrize("more", [1, 3])
def test_more_matches_than_the_log_has_cycles(more):
    rng = np.random.default_rng(more)
    cycle = np.repeat([300, 2000, 100], 250)
    cycles = [cycle + rng.integers(30, size=750) for _ in range(6)]
    pauses = [rng.integers(2, size=1100) for _ in cycles]
    log = np.concatenate(
        [own for pair in zip(pauses[1:], cycles[1:], strict=True) for own in pair]
    )
    found = list(rledtw.search(cycles[0], log, 5 + more))
    # With no count there is no guess, so one sweep gives all the matches.
    assert found == list(rledtw.search(cycles[0], log, None, cutoff=1e9))[: 5 + more]


def test_a_long_path_under_a_window_has_many_parts():
    x, y = map(rledtw.encode, np.random.default_rng(0).integers(9, size=(2, 30_000)))
    options = {"cost": "squared", "window": 40}
    expected = variants.compute("full", x, y, **options)
    sweep.check_alignment(x, y, expected, (False, "full"), **options)


def test_a_tracker_that_cannot_fit_is_refused():
    day = Runs(np.arange(1000) % 2, [86] * 1000)
    with (
        mock.patch("rledtw._system.memory.limit", return_value=4e9),
        pytest.raises(MemoryError, match="8,000 templates needs 22 GB"),
    ):
        Tracker([day] * 8000)
