"""Functions of one's own in `compare`, and `study`, on made-up pairs."""

import json
import math
import pickle
import time

import numpy as np
import pytest
import reference
from matplotlib.figure import Figure

import rledtw
from rledtw import Runs, families
from rledtw._cli.main import main


def by_name(result):
    return {row["name"]: row for row in result.to_records()}


def plain(x, y):
    return reference.distance(x, y), len(x) * len(y)


def test_functions_of_ones_own(figure_1):
    methods = {
        "mine": plain,
        "off": lambda x, y: 1.1 * math.sqrt(10),
        "nan": lambda x, y: math.nan,
        "broken": lambda x, y: 1 / 0,
        "odd": lambda x, y: "3",
        "paper": "kappa",
        "short cut": "binary",
        "blocked": "bdtw",
    }
    result = rledtw.compare(*figure_1, methods=methods)
    rows = by_name(result)
    assert list(rows) == list(methods) and len(str(result).splitlines()) == 9
    assert (rows["mine"]["error"], rows["mine"]["work"], rows["mine"]["note"]) == (
        0,
        272,
        "",
    )
    assert rows["off"]["error"] == pytest.approx(0.1) and rows["off"]["work"] is None
    assert (rows["off"]["note"], rows["nan"]["note"]) == ("off by 10%", "off by nan%")
    assert rows["broken"]["note"].startswith("raised ZeroDivisionError")
    assert (
        "not a distance" in rows["odd"]["note"]
        and "needs two series" in rows["short cut"]["note"]
    )
    assert rows["paper"]["work"] == 42 and rows["blocked"]["value"] >= math.sqrt(10)
    assert by_name(rledtw.compare(*figure_1, methods=[plain]))["plain"]["error"] == 0


def test_a_function_gets_the_series_as_they_came():
    seen = []
    methods = {"f": lambda *pair: seen.extend(pair) or 0}
    rledtw.compare([5, 5, 9], [9], methods=methods, cost=lambda a, b: abs(a - b))
    assert seen[:2] == [Runs([5, 9], [2, 1]), Runs([9], [1])]


@pytest.mark.parametrize("methods", [["slow"], [], [3], [plain, plain]])
def test_bad_methods(figure_1, methods):
    with pytest.raises(ValueError, match=r"^methods"):
        rledtw.compare(*figure_1, methods=methods)


@pytest.mark.parametrize("name", ["frontier", "tree", "kappa", "auto", "bdtw upper"])
def test_ours_are_stopped_at_the_budget(name, monkeypatch):
    """The clock is made up: a second passes at each look."""
    clock = iter(range(10**6))
    monkeypatch.setattr("rledtw._research.trial.time.perf_counter", lambda: next(clock))
    monkeypatch.setattr("rledtw._research.entrants.Pair._plan", rledtw.plan([0], [0]))
    pair = families.ramps(20_000 if name == "bdtw upper" else 1500, 0)
    (row,) = rledtw.compare(*pair, methods=[name], budget=1.5).to_records()
    assert row["value"] is None and row["note"] == "stopped: over the budget of 1.5 s"


def test_a_study():
    def slow(x, y):
        time.sleep(0.3 * (x.n_runs == 8))
        return 0

    methods = {"mine": plain, "slow": slow, "square": "square", "auto": "auto"}
    result = rledtw.study(
        families.equal, [16, 4, 8], methods=methods, repeat=2, budget=0.25
    )
    frame = result.to_pandas().set_index(["name", "size"])
    assert set(result.to_records()[-3]) == {
        *by_name(rledtw.compare([0], [0]))["auto"],
        "size",
        "spread",
    }
    assert frame.note["slow"].tolist() == [
        "off by -100%",
        "off by -100%, over the budget of 250 ms",
        "dropped: over the budget at a smaller size",
    ]
    assert (
        result.exponents["square"][1] == pytest.approx(2)
        and result.exponents["slow"][1] is None
    )
    assert (frame.spread["square"] >= 0).all() and "work exponent" in str(result)
    assert pickle.loads(pickle.dumps(result)).exponents == result.exponents
    for y in "time", "work":
        ax = rledtw.plot.study(result, y=y, ax=Figure().subplots())
        assert ax.get_xscale() == ax.get_yscale() == "log"
    assert "square: 2.00" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_seed_and_the_size_fix_the_pairs():
    def values(sizes, seed):
        result = rledtw.study(
            families.walks, sizes, methods=["auto"], repeat=1, seed=seed
        )
        return result.to_records()[-1]["value"]

    assert values([5, 9], 1) == values([9], 1) != values([9], 2)


def test_work_whose_unit_changes_has_no_exponent():
    result = rledtw.study(families.noise, [1, 300], methods=["auto"], repeat=1)
    assert len({row["unit"] for row in result.to_records()}) == 2
    assert result.exponents["auto"][1] is None


@pytest.mark.parametrize("name", sorted(set(families.__all__) - {"compressed"}))
def test_families(name):
    family = getattr(families, name)
    for size in 1, 2, 301:
        assert [x.n_runs for x in family(size, np.random.default_rng(0))] == [size] * 2
    assert family(9, 1) == family(9, 1) != family(9, 2)


def test_ones_own_series_compressed():
    X = np.random.default_rng(0).normal(size=(4, 30))
    result = rledtw.study(families.compressed(X), [5], methods=["full", "bdtw lower"])
    exact = rledtw.pdist([rledtw.compress.apca(x, 5) for x in X])
    assert by_name(result)["full"]["value"] == pytest.approx(exact.mean())
    assert by_name(result)["bdtw lower"]["error"] < 0


@pytest.mark.parametrize(
    ("family", "sizes", "message"),
    [
        ("noise", [4], "family must be"),
        (lambda *_: [1, 2, 3], [4], "must give a pair"),
        (families.noise, 4, "sizes must"),
    ],
)
def test_bad_studies(family, sizes, message):
    with pytest.raises(TypeError, match=message):
        rledtw.study(family, sizes)


def test_the_command(tmp_path, capsys):
    methods, picture = "kappa,reference:distance", tmp_path / "study.png"
    words = [
        "study",
        "equal",
        "--sizes",
        "2,4",
        "--methods",
        methods,
        "--json",
        "--plot",
        str(picture),
    ]
    assert main(words) == 0 and picture.exists()
    found = json.loads(capsys.readouterr().out)
    assert (
        list(found["exponents"]) == methods.split(",")
        and abs(found["rows"][1]["error"]) < 1e-12
    )
    X = np.random.default_rng(0).normal(size=(3, 8))
    np.savetxt(tmp_path / "X.tsv", np.column_stack([[1, 1, 2], X]))
    assert (
        main(["study", str(tmp_path / "X.tsv"), "--sizes", "2,4", "--methods", "full"])
        == 0
    )
    assert main(["study", "nose", "--sizes", "2"]) == 1


def test_an_answer_that_could_not_be_checked_says_so():
    methods = {"mine": lambda x, y: 1.0}
    found = rledtw.study(families.ramps, [3000], methods=methods, repeat=1, budget=0.05)
    assert found.to_records()[0]["note"].startswith("not checked")
    assert "not checked at 3,000" in repr(found)
