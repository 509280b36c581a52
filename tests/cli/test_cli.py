"""The `rledtw` command. The files here are made up."""

import gzip
import io
import json
import math
import os
import subprocess
import sys
from bisect import bisect
from pathlib import Path
from unittest import mock

import child
import pytest

import rledtw
from rledtw._cli.main import main
from rledtw._pairs import alignment

FILES = {
    "x.csv": "value,length\n0,2\n1,4\n2,10\n",
    "y.csv": "value,length\n1,4\n0,3\n2,5\n1,5\n",
    "=z.csv": "0\n1\n2\n",
    "seconds.csv": "time,value\n2024-01-01 00:00:00,1\n2024-01-01 00:00:01,2\n",
    "minutes.csv": "time,value\n2024-01-01 00:00:00,1\n2024-01-01 00:01:00,3\n",
    "home.csv": "entity_id,state,time\na,on,0\na,off,1\nb,4,0\nb,0,1\n",
    "many.tsv": "=1+1\t0\t0\t1\t2\n1-2\t5\t5\t5\t5\nplain\t0\t1\t1\t3\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)

    def run(command, fails=False, says=None):
        try:
            status = main(command.split())
        except SystemExit as exit:
            status = exit.code
        out, err = capsys.readouterr()
        if fails:
            assert status and not out and err.count("\n") == 1
            return err
        assert not status and (
            says in err and err.count("\n") == 1 if says else not err
        )
        return json.loads(out) if "--json" in command else out

    return run


def test_steps_and_channels(run):
    Path("u.csv").write_text("a,b\n0,0\n4,0\n0,0\n0,3\n0,0\n")
    Path("v.csv").write_text("a,b\n0,0\n0,3\n0,0\n4,0\n0,0\n")
    pair = "u.csv v.csv --columns a,b --cost absolute"
    x, y = (rledtw.read(name, columns=["a", "b"]) for name in ("u.csv", "v.csv"))
    for flags, options in {
        "--steps symmetric2 --normalized": {"steps": "symmetric2", "normalized": True},
        "--channel-weights 2,0.5": {"channel_weights": [2, 0.5]},
        "--channels apart": {"channels": "apart"},
    }.items():
        expected = rledtw.distance(x, y, cost="absolute", **options)
        assert expected != rledtw.distance(x, y, cost="absolute")
        assert float(run(f"distance {pair} {flags}")) == expected
        assert f"u.csv,0.0,{expected}" in run(f"matrix {pair} {flags}")
    assert "--penalty" in run(f"distance {pair} --steps symmetric2 --penalty 1", True)
    assert "apart" in run(f"align {pair} --channels apart", True)


def test_distance(run):
    assert float(run("distance x.csv y.csv --method kappa")) == math.sqrt(10)
    assert run("distance x.csv y.csv --cost mismatch --window 0 --json") == {
        "distance": 10
    }
    assert run("distance x.csv y.csv --penalty 100 --cost mismatch") == "110.0\n"
    assert run("distance x.csv y.csv --cutoff 1") == "inf\n"
    assert run("distance x.csv y.csv --cutoff 1 --json") == {"distance": None}
    assert (
        run("distance home.csv home.csv --entity a --entity b --cost absolute")
        == "3.0\n"
    )


def test_as_a_module(run):
    assert (
        float(child.python("-m", "rledtw", "distance", "x.csv", "y.csv").stdout)
        == 10**0.5
    )
    failed = child.python("-m", "rledtw", "distance", "x.csv", "none.csv", check=False)
    assert (failed.returncode, failed.stdout) == (1, "")
    assert failed.stderr == "rledtw: error: none.csv: No such file or directory\n"


def test_logs_need_the_same_step(run):
    message = run("distance seconds.csv minutes.csv", fails=True)
    assert "every 1s" in message and "every 1min" in message and "--step" in message
    assert "--step" in run("matrix x.csv seconds.csv minutes.csv", fails=True)
    assert run("distance seconds.csv minutes.csv --step 1s") == "1.0\n"


def test_align(run, figure_1):
    found = rledtw.align(*figure_1)
    assert run("align x.csv y.csv --json")["corners"] == found.corners.tolist()
    lines = run("align x.csv y.csv --pairs --plot out.png").splitlines()
    assert lines == ["x,y", *(f"{i},{j}" for i, j in found.to_pairs())]
    with open("out.png", "rb") as file:
        assert file.read(4) == b"\x89PNG"
    assert "not supported" in run("align x.csv y.csv --plot out.doc", fails=True)
    assert sorted(os.listdir()) == sorted([*FILES, "out.png"])


def test_a_picture_needs_one_alignment(run, monkeypatch):
    calls, trace = [], alignment.trace
    monkeypatch.setattr(alignment, "trace", lambda *a: calls.append(a) or trace(*a))
    run("align x.csv y.csv --plot out.png")
    assert len(calls) == 1


def test_matrix_keeps_names_and_labels_as_text(run):
    assert run("matrix many.tsv --cost absolute").splitlines() == [
        "name,label,0,1,2",
        "0,'=1+1,0.0,17.0,1.0",
        "1,'1-2,17.0,0.0,15.0",
        "2,plain,1.0,15.0,0.0",
    ]
    assert (
        run("matrix x.csv =z.csv")
        == "name,x.csv,'=z.csv\nx.csv,0.0,0.0\n'=z.csv,0.0,0.0\n"
    )
    assert run("matrix many.tsv --json")["labels"] == ["=1+1", "1-2", "plain"]


def test_saying_what_a_file_holds(run):
    rledtw.write("wide.csv", [[1, 2, 3, 4], [5, 6, 7, 8]])
    assert run("matrix wide.csv --json")["names"] == ["wide.csv"]
    with open("rows.csv", "w") as file:
        file.write("1,2,3\n9,2,3\n")
    assert run("matrix rows.csv --collection --no-labels --json")["distances"][0] == [
        0,
        8,
    ]
    assert run("encode minutes.csv --no-time --header --json")["values"] == [1, 3]


def test_nearest(run):
    assert run("nearest x.csv many.tsv -k 2").splitlines() == [
        "query,rank,neighbour,distance,label",
        "x.csv,1,0,0.0,'=1+1",
        f"x.csv,2,2,{math.sqrt(10)},plain",
    ]
    os.mkdir("days")
    os.rename("y.csv", "days/y.csv")
    (row,) = run("nearest x.csv days --json")
    assert (
        row["neighbour"] == os.path.join("days", "y.csv") and row["distance"] == 10**0.5
    )


DAYS = "time,value\n" + "".join(
    f"2025-01-0{day}T{hour:02}:00:00,{watts * (hour == day + 6)}\n"
    for day, watts in enumerate([90, 10, 92, 11], 1)
    for hour in range(24)
)


def test_search(run):
    Path("days.csv").write_text(DAYS)
    stretch = "--query-start 2025-01-01T06:00 --query-end 2025-01-01T09:00"
    assert run(f"search days.csv {stretch} -k 2 --plot found.png").splitlines() == [
        "start,stop,distance,start_time,stop_time",
        "6,9,0.0,2025-01-01T06:00:00,2025-01-01T09:00:00",
        "56,59,2.0,2025-01-03T08:00:00,2025-01-03T11:00:00",
    ]
    assert Path("found.png").read_bytes().startswith(b"\x89PNG")
    found = run("search =z.csv x.csv -k 9 --cutoff 0 --penalty 0 --json")
    assert found == {"penalty": 0, "matches": [{"start": 1, "stop": 7, "distance": 0}]}
    assert run("search x.csv --query-start 1 --query-end 3").endswith("1,3,0.0\n")
    assert "--query-end" in run("search days.csv", fails=True)


def test_all_matches(run):
    Path("days.csv").write_text(DAYS)
    command = (
        "search days.csv --query-start 2025-01-01T06:00 --query-end 2025-01-01T09:00"
    )
    assert len(run(f"{command} --cutoff 5 --json", says="-k all")["matches"]) == 1
    assert len(run(f"{command} --cutoff 5 --json -k 1")["matches"]) == 1
    assert len(run(f"{command} --cutoff 5 --json -k all")["matches"]) == 2
    assert "-k all takes" in run(f"{command} -k all", fails=True)
    assert run(f"{command} -k 2 --every 1d --plot found.png").splitlines()[::2] == [
        "name,start,stop,distance,start_time,stop_time",
        "2025-01-03T00:00:00,8,11,2.0,2025-01-03T08:00:00,2025-01-03T11:00:00",
    ]


def test_episodes(run):
    Path("days.csv").write_text(DAYS)
    assert run(
        "episodes days.csv --above 50 --margin 1h --plot on.png"
    ).splitlines() == [
        "start,stop,start_time,stop_time,min,mean,max,duration,integral",
        "6,9,2025-01-01T06:00:00,2025-01-01T09:00:00,0.0,30.0,90.0,10800,90.0",
        f"56,59,2025-01-03T08:00:00,2025-01-03T11:00:00,0.0,{92 / 3},92.0,10800,92.0",
    ]
    assert run("episodes x.csv --above 1 --json") == [
        {
            "start": 6,
            "stop": 16,
            "min": 2,
            "mean": 2,
            "max": 2,
            "duration": 10,
            "integral": 20,
        }
    ]
    assert (
        run("episodes x.csv --above 9 --plot none.png")
        == "start,stop,min,mean,max,duration,integral\n"
    )
    assert "--above" in run("episodes x.csv", fails=True)


def test_a_refusal_is_one_line(run):
    Path("stages.csv").write_text("W\nN1\n")
    error = run("distance stages.csv stages.csv --states W,N1", fails=True)
    assert "x holds labels" in error and "--cost" in error


def test_cluster_is_the_whole_job(run):
    Path("days.csv").write_text(DAYS)
    command = "cluster days.csv --every 1d --zone Europe/Berlin -k 2 --window 3h"
    rows = run(f"{command} --centres centres --plot days.png --seed 1 --json")
    assert rows[0]["name"] == "2025-01-01T00:00:00+01:00"
    assert [row["distance"] for row in rows] == [1, 0.5, 1, 0.5]
    assert rledtw.read(f"centres/centre-{rows[0]['cluster']}.csv").values.max() == 91
    assert Path("days.png").exists() and run(command).startswith(
        "name,cluster,distance,start\n"
    )
    assert (
        run("matrix days.csv --every 1d --window 119min --json")["distances"][0][2] > 2
    )
    assert "in samples" in run("distance x.csv y.csv --window 1h", fails=True)


def test_ids_states_gaps_and_standard_input(run, monkeypatch):
    assert run("matrix home.csv --by entity_id --json")["names"] == ["a", "b"]
    for command, content, values in [
        ("--states W,N1", b"W\nN1\n", [0, 1]),
        ("--step 10 --max-gap 5 --missing 0", b"time,v\n0,5\n20,7\n", [5, 0, 7]),
        ("--step 2 --how mean", gzip.compress(b"time,v\n0,5\n1,7\n"), [6]),
    ]:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        assert run(f"encode - {command} --json")["values"] == values
    assert "standard input: it holds no data" in run("encode -", fails=True)


@pytest.mark.skipif(os.name != "posix", reason="pipes have no names here")
def test_a_pipe_is_read_whole(run):
    source, sink = os.pipe()
    with open(source, "rb"):
        with open(sink, "wb") as pipe:
            pipe.write(b"a,1,2,3,4,5\nb,1,2,3,4,9\n")
        assert run(f"matrix /dev/fd/{source} --json")["distances"][0][1] == 4


def test_a_choice_of_values_is_spelled_for_the_shell(run):
    Path("dates.csv").write_text("time,v\n01/02/2024,1\n02/02/2024,2\n")
    message = run("encode dates.csv --step 1d", fails=True)
    assert "pass --date-order dmy or mdy" in message


def test_compare(run):
    assert "intersections" in run("compare x.csv y.csv")
    assert run("compare x.csv y.csv --json")[0]["value"] == math.sqrt(10)


def test_encode(run):
    assert run("encode minutes.csv --step 20s").endswith('}"\n1,3,\n3,1,\n')
    assert run("encode minutes.csv --step 20s --json")["step"] == "20s"
    assert run("encode =z.csv --json") == {"values": [0, 1, 2], "lengths": [1, 1, 1]}
    assert run("encode y.csv -o copy.csv") == ""
    assert rledtw.read("copy.csv") == rledtw.read("y.csv")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("distance x.csv", "required"),
        ("distance x.csv y.csv --method best", "invalid choice"),
        ("distance x.csv y.csv --window -1", "window must be"),
        ("distance x.csv y.csv --step 1s", "do not apply"),
        ("distance x.csv home.csv", "pass --entity with one of them"),
        ("distance x.csv many.tsv", "pass --columns"),
        ("nearest x.csv y.csv -k 2", "k is 2"),
    ],
)
def test_errors_are_one_line(run, command, message):
    assert message in run(command, fails=True)


def test_flags_between_files_and_offsets(run):
    assert run("distance seconds.csv --step 1s minutes.csv --zone -05:00") == "1.0\n"
    assert (
        run("search minutes.csv --step 1s minutes.csv --json")["matches"][0]["distance"]
        == 0
    )


def test_a_folder(run):
    os.mkdir("days")
    header, *rows = DAYS.splitlines(keepends=True)
    for day in range(4):
        Path(f"days/{day}.csv").write_text(
            header + "".join(rows[24 * day :][: 24 - day // 3])
        )
    assert sum(run("encode days --json")["lengths"]) == 95
    assert (
        len(run("cluster days --every 1d -k 2 --json", says="3.csv: '2025-01-04")) == 3
    )
    assert len(run("cluster days/*.csv --every 1d --coverage 0.9 -k 2 --json")) == 4


def test_sensors_as_channels_and_labels_of_several_files(run):
    assert run("encode home.csv --entity a --entity b --json")["values"] == [
        [1, 4],
        [0, 0],
    ]
    Path("market").write_text("stage\nW\nN2\n")
    Path("mar3").write_text("stage\nW\nA\nN2\n")
    assert run("matrix market mar3 --states auto --cost mismatch").splitlines()[1:] == [
        "market,0.0,1.0",
        "'mar3,1.0,0.0",
    ]


def test_inspect_prints_a_command_that_reads_the_file(run):
    Path("odd.csv").write_text("time,step=3,\x1b[2J\n0,1,5\n1,2,6\n3,2,7\n")
    report = run("inspect odd.csv")
    assert "several columns: 'step=3'" in report and "\x1b" not in report
    assert "--columns step=3 | " in report and "none follows" in report
    call = (
        run("inspect odd.csv --columns step=3")
        .splitlines()[-1]
        .removeprefix("Call: rledtw ")
    )
    assert run(call).split()[-2:] == ["1,1,", "2,3,"]
    assert run("inspect home.csv --by entity_id --json")["ids"] == ["a", "b"]


def test_a_picture_that_needs_another_program(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "a.pgf cannot be drawn" in run("align x.csv y.csv --plot a.pgf", fails=True)


LAUNDRY = Path(__file__).parents[2] / "examples/laundry"


def test_from_exports_to_programs(run, capsys):
    flags = "--step 10s --above 20 --gap 15min -k 2-6 --silhouettes s.csv --plot p.svg --json"
    assert not main(["cluster", str(LAUNDRY), *flags.split()])
    rows = json.loads(capsys.readouterr().out)
    cycles = rledtw.episodes(
        rledtw.read(LAUNDRY, step="10s"), above=20, gap="15min"
    ).to_pandas()
    assert [row["start"] for row in rows] == [t.isoformat() for t in cycles["start"]]
    assert [row["duration"] for row in rows] == list(
        cycles["duration"].dt.total_seconds()
    )
    assert [row["integral"] for row in rows] == list(cycles["integral"])
    programs = {
        (row["cluster"], bisect([3000, 6000, 7300], row["duration"])) for row in rows
    }
    assert (
        len(programs) == len(dict(programs)) == 4 == sum(row["medoid"] for row in rows)
    )
    assert Path("s.csv").read_text().startswith("clusters,silhouette\n2,0.")
    assert all(
        label in Path("p.svg").read_text() for label in ("watts", "time from the start")
    )


def test_cluster_by_shape_with_ids(run):
    shapes = {"a": [1, 5, 2], "b": [10, 50, 20], "c": [5, 1, 2], "d": [50, 10, 20]}
    rows = (
        f"{key},{time},{value}\n"
        for key, shape in shapes.items()
        for time, value in enumerate([0, *shape, *[0] * (key != "d")])
    )
    Path("log.csv").write_text("meter,time,value\n" + "".join(rows))
    command = "cluster log.csv --by meter -k 2 --json"
    found = run(f"{command} --above 0 --standardize --plot p.png")
    assert [(row["id"], row["start"], row["cut_off"]) for row in found] == [
        (key, "1", key == "d") for key in shapes
    ]
    assert [row["integral"] for row in found] == [8, 80, 8, 80]
    assert (
        found[0]["cluster"]
        == found[1]["cluster"]
        != found[2]["cluster"]
        == found[3]["cluster"]
    )
    plain, auto = (
        run(f"{command} --medoids"),
        run(f"{command} --medoids --penalty auto"),
    )
    assert [row["id"] for row in auto] == list(shapes) and auto != plain
    run(f"{command} --silhouettes one.csv", says="2 clusters have a silhouette")
    assert len(Path("one.csv").read_text().splitlines()) == 2
    assert "needs --above" in run(f"{command} --gap 2", fails=True)
    assert "no value is over 99," in run(f"{command} --above 99", fails=True)
    assert '"auto"' in run(f"{command} --penalty high", fails=True)


def test_square_bursts_are_grouped_by_their_length(run):
    Path("door.csv").write_text(
        "value,length\n" + "".join(f"0,99\n1,{n}\n" for n in (3, 40, 4, 44))
    )
    found = [row["cluster"] for row in run("cluster door.csv --above 0 -k 2 --json")]
    assert found[0] == found[2] != found[1] == found[3]


@pytest.mark.thorough
def test_motifs(run):
    command = f"motifs {LAUNDRY} --step 10s --shortest 20min --longest 3h -k 5"
    found = run(f"{command} --plot m.png --json")
    assert [len(motif["matches"]) for motif in found] == [4, 8, 8] and Path(
        "m.png"
    ).exists()
    header, first, *_ = run(f"{command} --every 7d --origin 2026-03-02").splitlines()
    assert (
        header
        == "motif,name,start,stop,distance,start_time,stop_time,duration,integral"
    )
    assert first.startswith("0,2026-03-") and ",0.0," in first
    none = run(
        "motifs x.csv --shortest 2 --longest 5 --plot m.png", says="nothing of that"
    )
    assert none == "motif,start,stop,distance,duration,integral\n"
    assert "--longest" in run("motifs x.csv --shortest 2", fails=True)
    assert len(run(f"{command} -k all --json")) == 3


@pytest.mark.parametrize(
    ("platform", "patterns"), [("linux", "[xy].csv"), ("win32", "x* y*")]
)
def test_patterns_that_no_shell_has_expanded(run, monkeypatch, platform, patterns):
    expected = run("matrix x.csv y.csv")
    monkeypatch.setattr("rledtw._cli.sources.sys", mock.Mock(platform=platform))
    assert run(f"matrix {patterns}") == expected


def test_redirected_output_is_utf_8(run):
    Path("名.csv").write_text("0\n1\n")
    words = [sys.executable, "-m", "rledtw", "matrix", "名.csv", "x.csv"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "名.csv".encode() in subprocess.check_output(words, env=environment)
