"""Memory, and output that cannot be written. All the data is made up."""

import json
import os
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import rledtw
from rledtw._cli.main import main

POSIX = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


def peak(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "options", [{}, {"step": 1}, {"how": "increase"}, {"how": "sum"}]
)
def test_one_day_of_a_long_log(save, monkeypatch, options):
    for name, size in ("THIN_FROM", 1000), ("AT_ONCE", 1000), ("BLOCK", 1 << 14):
        monkeypatch.setattr(f"rledtw._tuning.work.{name}", size)

    def read_day():
        x = rledtw.read(path, start=5000, end=5099, **options)
        assert x == rledtw.encode(
            [1] * 100 if "increase" in options.values() else range(5000, 5100)
        )

    peaks = []
    for count in 10_000, 10_000, 100_000:
        path = save("time,v\n" + "".join(f"{t},{t}\n" for t in range(count)))
        peaks.append(peak(read_day))
    assert peaks[2] < 1.5 * peaks[1]


@pytest.mark.parametrize("rows", [3, 2000])
@pytest.mark.parametrize("cell", ["1,", '"1",', "1 "])
def test_a_very_wide_line(save, rows, cell):
    path = save(("time,v\n" + "0,1\n" * rows + cell * 10_000_000).encode())

    def refuse():
        with pytest.raises(ValueError, match="over 100,000 columns"):
            rledtw.read(path, step=1)

    assert peak(refuse) < 8e6


def test_output_is_streamed(tmp_path, save, capfd):
    x = rledtw.encode(np.arange(100_000))
    assert peak(lambda: rledtw.write(tmp_path / "x.csv", x)) < 5e6
    assert rledtw.read(tmp_path / "x.csv") == x
    files = [
        str(save(f"value,length / 0,{n} / 5,50000", f"{n}.csv")) for n in (9, 50_000)
    ]
    expected = rledtw.align(*map(rledtw.read, files)).to_pairs().tolist()
    assert peak(lambda: main(["align", *files, "--pairs"])) < 5e6
    assert capfd.readouterr().out.split()[1:] == [f"{i},{j}" for i, j in expected]
    main(["align", *files, "--pairs", "--json"])
    assert json.loads(capfd.readouterr().out) == {"distance": 0, "pairs": expected}


def shell(command, folder):
    line = f"{sys.executable} -m rledtw {command}"
    return subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True)


@POSIX
def test_where_output_goes(tmp_path, save):
    save("1 / 1 / 2", "x.csv"), save("earlier", "log").chmod(0o444)
    assert "log: it is read-only" in shell("encode x.csv -o log", tmp_path).stderr
    (tmp_path / "log").chmod(0o644)
    assert shell("encode x.csv -o /dev/stdout >> log", tmp_path).returncode == 0
    assert (tmp_path / "log").read_text() == "earlier\nvalue,length\n1,2\n2,1\n"
    closed = shell("encode x.csv >&-", tmp_path)
    assert (closed.returncode, closed.stderr) == (
        1,
        "rledtw: error: standard output is closed\n",
    )
    assert shell("encode x.csv -o y.csv >&-", tmp_path).returncode == 0


@POSIX
def test_no_draft_is_left_by_a_process_that_is_ended(tmp_path):
    code = (
        "import os, signal, rledtw\n"
        "os.fsync = lambda file: signal.raise_signal(signal.SIGTERM)\n"
        f"rledtw.write({str(tmp_path / 'x.csv')!r}, [1])"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGTERM
    assert not list(tmp_path.iterdir())
