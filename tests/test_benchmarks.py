"""The benchmark scripts still run. Nothing here looks at a time."""

import json
import os

import child
import numpy as np
import pytest

ROOT = {
    "PYTHONPATH": os.pathsep.join(
        [str(child.TESTS.parent), os.environ.get("PYTHONPATH", "")]
    )
}


@pytest.mark.thorough
def test_the_experiment(tmp_path):
    table = np.random.default_rng(0).normal(size=(6, 201)).cumsum(axis=1)
    table[:, 0] = 1  # the labels
    np.savetxt(tmp_path / "MadeUp_TRAIN.tsv", table, delimiter="\t")
    script, options = (
        child.TESTS.parent / "examples/paper.py",
        ["--series", 4, "--out", tmp_path],
    )
    result = child.python(script, tmp_path / "MadeUp_TRAIN.tsv", *options)
    assert "MadeUp" in result.stdout and "bdtw lower, error" in result.stdout
    assert (tmp_path / "paper-speed.png").exists() and (
        tmp_path / "paper-error.png"
    ).exists()


def test_workloads_without_real_data():
    result = child.run(
        """
        from asv_bench.benchmarks import jobs, regret, strategies, workloads
        print(len(workloads.paper("Mallat", 0.9)), workloads.paper("Mallat", 0.9)[0].n_runs)
        print(*(len(series()[0]) for series in workloads.LONG.values()))
        print(workloads.ucr("SmallKitchenAppliances").shape, len(workloads.motion()))
        print(len(workloads.household("stove")[4]), len(workloads.activity()[0]))
        """,
        RLEDTW_DATA="",
        **ROOT,
    )
    assert (
        result.stdout
        == "12 102\n86400 86400 86400 86400 20000 2073600\n(375, 720) 2\n86400 288\n"
    )


def test_what_an_older_commit_lacks_is_skipped():
    result = child.run(
        """
        from asv_bench.benchmarks.versions import need
        for case in ["compress.apca"], ["distance", "window"], ["later"], ["kappa", "later"]:
            try:
                print(need(*case) or "run")
            except NotImplementedError:
                print("skipped")
        """,
        **ROOT,
    )
    assert result.stdout.split() == ["run", "run", "skipped", "skipped"]


def test_asv_builds_one_wheel():
    settings = json.loads((child.TESTS.parent / "asv_bench/asv.conf.json").read_text())
    assert all("--no-deps" in command for command in settings["build_command"])


def test_the_table_of_jobs():
    result = child.python(
        "-m", "asv_bench.benchmarks.grid", "pair", RLEDTW_DATA="", **ROOT
    )
    assert [len(line.split()) for line in result.stdout.splitlines()[1:]] == [9] * 4
