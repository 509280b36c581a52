import io

import matplotlib
import numpy as np
import pytest

import rledtw
from rledtw import Runs, plot

matplotlib.use("Agg")


@pytest.fixture
def ax():
    from matplotlib import pyplot

    yield pyplot.subplots()[1]
    pyplot.close("all")


def test_series(ax):
    assert plot.series(Runs([[1, 2], [3, 4]], [2, 10**12]), ax=ax, color="k") is ax
    first, second = ax.lines
    assert first.get_xdata().tolist() == [-0.5, 1.5, 10**12 + 1.5]
    assert second.get_ydata().tolist() == [2, 4, 4] and second.get_color() == "k"
    assert plot.series([1]) is not ax


def test_matches_are_pairs_of_the_path(ax, figure_1):
    assert plot.matches(*figure_1, ax=ax) is ax
    drawn = [line[:, 0].tolist() for line in ax.collections[0].get_segments()]
    assert drawn == rledtw.align(*figure_1).to_pairs().tolist()


def test_figure_1(ax, figure_1):
    x, y = figure_1
    assert plot.blocks(x, y, diagonals=True, ax=ax) is ax
    assert np.array_equal(ax.images[0].get_array(), np.subtract.outer(x, y) ** 2)
    lines, *_, intersections = ax.collections
    assert len(lines.get_segments()) == 12 and len(intersections.get_offsets()) == 42
    path = ax.lines[0].get_xydata()[:, ::-1].tolist()
    assert all(corner in path for corner in rledtw.align(x, y).corners.tolist())


def test_a_short_spike_stays_visible(ax):
    plot.blocks(Runs([0, 9, 0], [10**6, 1, 10**6]), [0], ax=ax)
    assert ax.images[0].get_array().max() == 81


@pytest.mark.parametrize(
    ("draw", "options"),
    [(plot.matches, {}), (plot.blocks, {}), (plot.blocks, {"scale": "runs"})],
)
@pytest.mark.parametrize("runs", [1, 1500])
def test_size_follows_the_runs(ax, draw, options, runs):
    rng = np.random.default_rng(0)
    x, y = (Runs(rng.normal(size=runs), rng.integers(1, 10**9, runs)) for _ in "xy")
    draw(x, y, ax=ax, **options).figure.savefig(io.BytesIO(), format="png")
    assert sum(len(line.get_xdata()) for line in ax.lines) <= 10 * runs + 2
    assert all(image.get_array().size < 500**2 for image in ax.images)


def test_states_are_named(ax):
    def ticks(axis):
        return [label.get_text() for label in axis.get_ticklabels()]

    x, y = ["W", "N2", "N2"], ["W", "N3", "N3"]
    assert ticks(plot.series(x).yaxis) == ["N2", "W"]
    assert ticks(plot.series(Runs([0, 1], [1, 2]), states=["W", "N2"]).yaxis) == [
        "W",
        "N2",
    ]
    assert ticks(plot.matches(x, y, cost="mismatch").yaxis) == ["N2", "N3", "W"] * 2
    table = [[0, 2, 3], [2, 0, 0.5], [3, 0.5, 0]]
    plot.blocks(x, y, cost=table, penalty=1, states=["W", "N2", "N3"], ax=ax)
    top, right = ax.child_axes
    assert ticks(top.xaxis) == ["W", "N3"] and ticks(right.yaxis) == ["W", "N2"]
    assert ax.images[0].get_array()[-1].tolist() == [2, 0.5, 0.5]


def test_found(ax):
    query, series = [0, 7, 0], Runs([0, 7, 0, 6, 0], [10**12, 1, 5, 1, 3])
    matches = rledtw.search(query, series, 2)
    log, over = plot.found(query, series, matches)
    spans = [
        path.get_extents().intervalx.tolist() for path in log.collections[0].get_paths()
    ]
    assert spans == [[start - 0.5, stop - 0.5] for start, stop, _ in matches]
    assert [line.get_ydata().max() for line in over.lines] == [7, 6, 7]
    assert (
        len(plot.found(query, series, rledtw.search([5, 9], series, cutoff=0))[1].lines)
        == 1
    )
    with pytest.raises(ValueError, match="series has 2 samples"):
        plot.found(query, [0, 1], matches)


def test_clusters(ax):
    panels = plot.clusters([[1], [2, 2], [9]], [0, 0, 1], [[1.5], [9], [20]])
    assert [[line.get_ydata()[0] for line in p.lines] for p in panels] == [
        [1, 2, 1.5],
        [9, 9],
        [20],
    ]
    with pytest.raises(ValueError, match="from 0 to 0"):
        plot.clusters([[1]], [1], [[1]])
    with pytest.raises(ValueError, match="must hold 2 axes"):
        plot.clusters([[1]], [1], [[1], [2]], axes=ax)


def test_bad_options(ax):
    with pytest.raises(ValueError, match="scale"):
        plot.blocks([0], [1], scale="log", ax=ax)
    with pytest.raises(ValueError, match="diagonals"):
        plot.blocks(range(999), range(999), diagonals=True, ax=ax)
    with pytest.raises(ValueError, match="channel"):
        plot.matches([0], [1], channel=1, ax=ax)
