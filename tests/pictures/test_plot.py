import datetime as dt
import io

import matplotlib
import numpy as np
import pytest
from matplotlib import dates
from matplotlib.text import Text

import rledtw
from rledtw import Runs, plot

matplotlib.use("Agg")
SECOND = dt.timedelta(seconds=1)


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


def ticks(axis):
    axis.figure.draw_without_rendering()
    return [label.get_text() for label in axis.get_ticklabels()]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def colours(ax, strip):
    """The label that the legend gives to the colour of each run of a strip."""
    named = zip(ax.get_legend().get_patches(), legend(ax), strict=True)
    labels = {patch.get_facecolor(): name for patch, name in named}
    return [labels[tuple(colour)] for colour in ax.collections[strip].get_facecolors()]


def test_labels_are_strips_with_a_legend(ax):
    x, y = ["W", "N2", "N2"], ["W", "N3", "N3"]
    assert colours(plot.series(x), 0) == ["W", "N2"]
    named = plot.series(Runs([0, 1, -1], [1, 2, 1]), states=["W", "N2"])
    assert colours(named, 0) == ["W", "N2", "(no label)"]
    both = plot.matches(x, y, cost="mismatch")
    assert (colours(both, 0), colours(both, 1)) == (["W", "N2"], ["W", "N3"])
    amounts = plot.series(["on", "off"], states={"off": 0, "on": 5})
    assert ticks(amounts.yaxis) == ["off", "on"]
    centre = rledtw.encode(y, states=["N3", "W"])
    (panel,) = plot.clusters({"a": x, "b": y}, [0, 0], [centre])
    assert [colours(panel, strip)[1] for strip in range(3)] == ["N3", "N2", "N3"]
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


def day(date, step="1min", zone="Europe/Berlin"):
    """A made-up day with a burst at 7:00 local time."""
    times = [f"{date} 00:00", f"{date} 07:00", f"{date} 08:00", f"{date} 23:59"]
    x = Runs.from_events(times, [0, 9, 0, 0], step, zone=zone)
    return Runs(x.values, x.lengths, start=x.start, step=step, names="watts")


def test_dates_are_shown_in_the_series_zone(ax):
    plot.series(day("2026-03-29"), ax=ax)
    burst = dates.num2date(ax.lines[0].get_xdata()[1])
    assert abs(burst - dt.datetime(2026, 3, 29, 5, tzinfo=dt.UTC)) < SECOND
    assert "Berlin" in ax.get_xlabel() and ax.get_ylabel() == "watts"
    assert ax.xaxis.get_major_formatter()(dates.date2num(burst)) and "06:00" in ticks(
        ax.xaxis
    )
    six = ax.get_xticks()[ticks(ax.xaxis).index("06:00")]
    assert dates.num2date(six).hour == 4


def test_offsets_in_a_file_are_local_time(ax):
    times = [
        "2026-03-29T00:00+01:00",
        "2026-03-29T03:00+02:00",
        "2026-03-29T23:00+02:00",
    ]
    plot.series(Runs.from_events(times, [0, 1, 0], "1min"), ax=ax)
    assert dates.num2date(ax.get_xticks()[ticks(ax.xaxis).index("12:00")]).hour == 10


def test_a_series_without_a_clock_keeps_to_the_axis_that_is_there(ax):
    x = day("2026-03-02")
    plot.series(Runs(x.values, x.lengths), ax=plot.series(x, ax=ax))
    assert np.array_equal(*(line.get_xdata() for line in ax.lines))


def test_days_lie_over_each_other_by_the_local_clock(ax):
    days = {x.start: x for x in map(day, ["2026-03-28", "2026-03-29", "2026-10-25"])}
    first, second = plot.clusters(days, [0, 0, 1], [[0] * 1440, list(days.values())[2]])
    bursts = [
        dates.num2date(line.get_xdata()[1]) for line in first.lines[:2] + second.lines
    ]
    assert {f"{time + SECOND / 2:%H:%M:%S}" for time in bursts} == {"07:00:00"}
    assert "12:00" in ticks(second.xaxis) and second.get_xlabel() == "time of day"
    assert "Sat 28 Mar 2026, Sun 29 Mar 2026" in first.get_title("left")
    assert second.get_title("left").endswith("centred on Sun 25 Oct 2026")


def test_matches_in_a_collection_and_their_durations(ax):
    days = {x.start: x for x in map(day, ["2026-03-02", "2026-03-04"])}
    query = day("2026-03-02")["2026-03-02 06:30":"2026-03-02 08:30"]
    log, over = plot.found(query, days, rledtw.search(query, days, 2))
    assert len(log.lines) == 2 and "03 Mar" in ticks(log.xaxis)
    assert "30 min" in ticks(over.xaxis)
    fleet = {"a": day("2026-03-02"), "b": day("2026-03-02")}
    log, _ = plot.found(query, fleet, rledtw.search(query, fleet, 2))
    assert ticks(log.yaxis) == ["a", "b"]


@pytest.mark.parametrize("name", ["$0-$10", "$$", "_hidden", r"\x^$_$"])
@pytest.mark.thorough
def test_names_are_shown_as_they_are_typed(ax, name):
    x = Runs([0, 1], [1, 1], states=[name, "b"], names=name)
    watts = Runs([0, 1], [1, 1], names=name)
    drawn = [
        plot.series(x),
        plot.series(watts),
        plot.series(rledtw.stack([watts, watts])),
        plot.series([name], states={name: 1}),
        plot.matches(x, x, cost="mismatch"),
        plot.blocks(x, x, cost="mismatch"),
        *plot.clusters({name: x}, [0], [x]),
        plot.found(watts, {name: watts}, rledtw.search(watts, {name: watts}))[0],
    ]
    for own in drawn:
        own.figure.savefig(io.BytesIO(), format="png")
        texts = [t for t in own.figure.findobj(Text) if name in t.get_text()]
        assert texts and not any(text.get_parse_math() for text in texts)


def test_motifs():
    log = rledtw.Runs([0, 5, 9, 0] * 3, [300, 20, 30, 100] * 3)
    labels = np.array(list("abcdefghij"))[log.decode().astype(int)]
    for series, cost in (
        (log, "squared"),
        ({"a": log, "b": log}, "squared"),
        (labels, "mismatch"),
    ):
        found = rledtw.motifs(series, (40, 100), cost=cost)
        above, below = rledtw.plot.motifs(series, found)
        assert above.get_title() == "1 motif" and below.get_xlabel() == "sample"
        assert (
            below.get_title("left") == f"motif 0: {len(found[0].matches)} occurrences"
        )
    (alone,) = rledtw.plot.motifs(log, [])
    assert alone.get_title() == "no motif"
    with pytest.raises(ValueError, match="a match stops at"):
        rledtw.plot.motifs(log[:100], found[0])
