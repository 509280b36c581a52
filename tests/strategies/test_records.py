"""What each strategy says that it takes, and the errors for what it does not."""

import numpy as np
import pytest
import reference
import variants

import rledtw
from rledtw import Runs
from rledtw._engine.choice import STRATEGIES, UNITS

X, Y = Runs([0, 2, 0, 2], [9, 1, 7, 3]), Runs([0, 2, 0], [2, 4, 13])
CASES = {
    "window=": {"window": 1},
    "penalty=": {"penalty": 0.5},
    "tables of costs": {"cost": 1 - np.eye(3)},
    "several channels or weights": {"channel_weights": [3]},
    'steps="symmetric2"': {"steps": "symmetric2"},
    "open ends": {"open_end": True},
}
SYMMETRIC2 = 'steps="symmetric2"'
LACKING = {
    **dict.fromkeys(
        ["boundary", "square", "frontier", "tree", "hybrid"], (SYMMETRIC2,)
    ),
    **dict.fromkeys(["kappa", "diagonal"], (SYMMETRIC2, "open ends")),
    "full": (),
    "binary": ("window=", "penalty=", SYMMETRIC2, "open ends"),
    "corridor": ("window=", "tables of costs", SYMMETRIC2, "open ends"),
}


@pytest.mark.parametrize("option", CASES)
@pytest.mark.parametrize("name", LACKING)
def test_a_strategy_is_right_or_names_what_it_lacks(name, option):
    if option in LACKING[name]:
        with pytest.raises(ValueError, match=f'"{name}" does not have {option}; use'):
            variants.run(name, X, Y, **CASES[option])
        if option != "open ends":  # which `plan` does not take
            assert name not in rledtw.plan(X, Y, **CASES[option]).time
    else:
        value = variants.run(name, X, Y, **CASES[option])[0]
        assert value == pytest.approx(reference.distance(X, Y, **CASES[option]), 1e-12)


def test_the_released_methods_have_windows():
    assert variants.WITH_WINDOWS[:5] == list(rledtw.METHODS[:5])


def test_a_shortcut_names_what_it_needs():
    with pytest.raises(ValueError, match='"binary" needs two series with the same two'):
        variants.run("binary", X, [0, 1, 2])
    with pytest.raises(ValueError, match=f'"reduced" needs {SYMMETRIC2}'):
        variants.run("reduced", X, Y)


def test_a_method_is_refused_before_any_series_is_read():
    with pytest.raises(ValueError, match='use method="auto" or "full"'):
        rledtw.pdist([], method="kappa", steps="symmetric2")


@pytest.mark.parametrize("name", STRATEGIES)
def test_each_strategy_counts_its_work(name):
    steps = "symmetric2" if name == "reduced" else "symmetric1"
    assert variants.run(name, X, Y, steps=steps)[1] > 0 and UNITS[name]
