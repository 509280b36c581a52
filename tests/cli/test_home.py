"""The commands for a whole home: --background, outliers and track. The files are made up."""

import json
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest

from rledtw._cli.main import main

LAUNDRY = Path(__file__).parents[2] / "examples/laundry"
CYCLE = [900] * 150 + [200] * 250


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("cycles").mkdir()
    for name, watts in {"long": CYCLE, "short": CYCLE[:150]}.items():
        Path(f"cycles/{name}.csv").write_text("\n".join(map(str, ["w", *watts])))

    def run(*words, piped=None):
        if piped is not None:
            Path("piped").write_bytes(piped.encode())
        with open("piped" if piped is not None else "cycles/long.csv") as lines:
            monkeypatch.setattr(sys, "stdin", lines)
            status = main(
                [
                    str(own)
                    for word in words
                    for own in (word.split() if isinstance(word, str) else [word])
                ]
            )
        out, err = capsys.readouterr()
        return err if status else [line.split(",") for line in out.splitlines()]

    return run


TRACK = "track cycles --above 20 --gap 100 --penalty 1"
CHANGES = [(0, 0), (30, 900), (180, 200), (250, 0), (290, 200), (470, 0), (600, 0)]


def changes(rows):
    return [next(own)[:2] for _, own in groupby(rows[1:], lambda row: row[1])]


def test_a_pipe_gives_what_its_file_does(run):
    text = "time,watts\n" + "".join(f"{time},{watts}\n" for time, watts in CHANGES)
    Path("log.csv").write_text(text)
    rows = run(TRACK, "--step 1", piped=text)
    assert rows == run(TRACK, "log.csv --step 1")
    expected = {
        "0": "idle",
        "30": "running",
        "253": "paused",
        "290": "running",
        "479": "finished",
    }
    assert dict(changes(rows)) == expected
    assert {int(row[0]) for row in rows[1:]} == {
        *range(0, 601, 60),
        *map(int, expected),
    }
    assert rows[-1][2:4] == [str(Path("cycles/long.csv")), "0"]


@pytest.mark.parametrize(
    ("head", "line", "flags"),
    [
        ("", "{unix},{watts}\n", ""),
        ("", "{unix}000\t{watts}\n\n", ""),
        ("\ufeffWatts;Time\r\n", "{watts},0;{iso}\r\n", "--decimal ,"),
        ("# a plug\n", "{iso} {watts}\n", ""),
        ("id,time,w\n", '"a,b",{iso},{watts}\n', "--columns w"),
    ],
)
def test_ways_to_write_a_pipe(run, head, line, flags):
    lines = (
        line.format(
            unix=1767225600 + t, iso=f"2026-01-01T00:{t // 60:02}:{t % 60:02}Z", watts=w
        )
        for t, w in CHANGES
    )
    rows = run(TRACK, "--step 1s", flags, piped=head + "".join(lines))
    assert changes(rows)[-1] == ["2026-01-01T00:07:59+00:00", "finished"]


@pytest.mark.parametrize(
    ("piped", "message"),
    [
        ("0,5\n1,unavailable\n", "line 2: 'unavailable' is no value"),
        ("0,5\n1,nan\n", "line 2: 'nan' is no value"),
        ("0,5\n1\n", "line 2: '1' is not like the first line"),
        ("9,5\n1,5\n", "line 2: 1 is before"),
        ("2026-01-01,5\n", "dates need --step"),
        ("0,5,230\n", "name it with --columns"),
        ("value,length\n5,9\n", "must be given as a file"),
    ],
)
def test_broken_lines(run, piped, message):
    assert message in run(TRACK, piped=piped)


def test_lines_that_may_be_skipped(run):
    for flags in "--bad-lines skip", "--missing hold":
        assert changes(run(TRACK, flags, piped="0,0\n1,unavailable\n2,900\n"))[-1] == [
            "2",
            "running",
        ]


def test_each_line_comes_at_once(run):
    words = [sys.executable, "-m", "rledtw", *TRACK.split(), "--json"]
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:
        for watts, state in (0, "idle"), (900, "running"):
            print(watts, file=child.stdin, flush=True)
            assert json.loads(child.stdout.readline())["state"] == state
    assert child.returncode == 0


def test_odd_episodes(run):
    rows = run(
        "outliers",
        LAUNDRY,
        "--step 10s --how mean --above 20 --gap 15min --plot odd.png",
    )
    assert rows[0] == [
        "name",
        "score",
        "nearest",
        "start",
        "duration",
        "integral",
        "cut_off",
    ]
    assert rows[1][0].startswith("2026-03-22") and Path("odd.png").stat().st_size
    assert "--peak is for episodes" in run("outliers cycles --peak 5")
    assert "--n-neighbors 3 needs over 3 series" in run("outliers cycles")


def test_episodes_and_background(run):
    Path("home.csv").write_text(
        "\n".join(map(str, [500] * 500 + [500 + w for w in CYCLE] + [500] * 500))
    )
    rows = run("episodes home.csv --above 600 --peak 1000 --blip 9")
    assert [rows[0][-2:], rows[1][-2:]] == [
        ["duration", "integral"],
        ["400", "385000.0"],
    ]
    rows = run("search home.csv --query-start 490 --query-end 910 --background")
    assert rows[1] == ["490", "910", "0.0"]


def test_help_has_only_what_applies(capsys):
    def help_of(command):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        return capsys.readouterr().out

    assert "--open-end" not in help_of("matrix") and "--open-end" in help_of("nearest")
    text = help_of("cluster")
    assert text.index("--centres") < text.index("--window") < text.index("--delimiter")
