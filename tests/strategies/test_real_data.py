"""Published values, on the data under RLEDTW_DATA."""

import csv
import math

import numpy as np
import pytest
import sweep

import rledtw


def table(path):
    return rledtw.Runs(*np.loadtxt(path, delimiter=",", skiprows=1).T)


@pytest.fixture(scope="module")
def expected(data):
    with open(data / "expected.tsv") as file:
        return [
            (
                table(data / row["x"]),
                table(data / row["y"]),
                int(row["window"]) if row["window"] else None,
                math.sqrt(int(row["total_cost"])),
            )
            for row in csv.DictReader(file, delimiter="\t")
        ]


@pytest.mark.parametrize("method", ["auto", *rledtw.METHODS])
def test_expected_totals(expected, method):
    quick = [
        case
        for case in expected
        if method == "auto"
        or rledtw.plan(*case[:2], window=case[2]).time.get(method, 1) < 0.2
    ]
    if len(quick) < 2 and method in rledtw.METHODS[5:]:
        pytest.skip("a newer method that is slow on all these pairs")
    assert len(quick) >= 2
    for x, y, window, value in quick:
        assert rledtw.distance(x, y, method, window=window) == value


def test_alignments(expected):
    for x, y, window, value in expected[:-3]:
        sweep.check_alignment(x, y, value, window=window, cost="squared")


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("GunPoint", 14),
        ("ItalyPowerDemand", 51),
        ("SmallKitchenAppliances", 134),
        ("LargeKitchenAppliances", 77),
    ],
)
def test_published_nearest_neighbour_errors(data, name, wrong):
    train, test = (np.loadtxt(data / f"ucr/{name}_{s}.tsv") for s in ("TRAIN", "TEST"))
    _, indices = rledtw.nearest(test[:, 1:], train[:, 1:])
    assert np.sum(train[indices[:, 0], 0] != test[:, 0]) == wrong
