import numpy as np
import pytest
import reference

import rledtw
from rledtw import Runs
from rledtw._kernels import cpu


def test_statistics_and_table(figure_1):
    plan = rledtw.plan(*figure_1[::-1])
    assert (plan.m, plan.n, plan.k, plan.l, plan.gcd, plan.lcm) == (17, 16, 4, 3, 1, 60)
    assert set(rledtw.METHODS) <= set(plan.time) == set(plan.memory)
    assert plan.simd == cpu.ACTIVE and cpu.ACTIVE in str(plan)
    (chosen,) = (line for line in str(plan).splitlines() if "<- auto" in line)
    assert chosen.startswith(plan.method)


def test_auto_takes_the_least_predicted_time(figure_1):
    # The pair itself is so small that it is swept without weighing anything.
    assert rledtw.plan(*figure_1).method in ("full", "diagonal")
    plan = rledtw.plan(*(Runs(x.values, 99 * x.lengths + 1) for x in figure_1))
    assert plan.time[plan.method] == min(plan.time.values())


@pytest.mark.parametrize(
    ("lengths", "methods"),
    [
        (lambda rng: np.ones(500), {"full", "corridor", "diagonal"}),
        (lambda rng: np.full(500, 1000), {"square", "corridor"}),
        (lambda rng: rng.integers(1, 10**9, 500), {"frontier", "hybrid"}),
    ],
)
def test_choices(lengths, methods):
    rng = np.random.default_rng(0)
    x, y = (Runs(rng.normal(size=500), lengths(rng)) for _ in range(2))
    assert rledtw.plan(x, y).method in methods


def test_the_estimate_of_kappa_is_near():
    pairs = [(x, y) for x, y, _ in reference.random_cases(1, 200)]
    pairs.append((Runs(range(90), [600] * 90), Runs(range(80), [900] * 80)))
    pairs.append((Runs(range(90), [600] * 89 + [7]), Runs(range(80), [600] * 79 + [1])))
    ratios = [rledtw.plan(x, y).kappa_estimate / rledtw.kappa(x, y) for x, y in pairs]
    assert min(ratios) > 1 / 4 and max(ratios) < 4
    assert 0.8 < np.median(ratios) < 1.25
