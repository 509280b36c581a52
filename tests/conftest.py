import os
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest
from hypothesis import settings
from inspected import inspecting
from made_up_tables import lines

import rledtw

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--deprecations",
        action="store_true",
        help="fail where rledtw uses what a library has deprecated",
    )


def pytest_configure(config):
    if config.getoption("deprecations"):
        config.addinivalue_line("filterwarnings", "error:::rledtw")
    else:  # for child processes, whose output some tests compare
        os.environ["PYTHONWARNINGS"] = "ignore::FutureWarning"


@pytest.fixture(autouse=True)
def inspected(tmp_path_factory, pytestconfig):
    """Reading every table once more counts as thorough."""
    is_quick = "not thorough" in pytestconfig.getoption("markexpr")
    copy = tmp_path_factory.getbasetemp() / "inspected"
    with nullcontext() if is_quick else inspecting(copy):
        yield


@pytest.fixture(autouse=True)
def no_figures_left():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def data():
    """The folder of real data."""
    if not os.environ.get("RLEDTW_DATA"):
        pytest.skip("RLEDTW_DATA is not set")
    return Path(os.environ["RLEDTW_DATA"]).resolve()


@pytest.fixture
def figure_1():
    """The pair in the paper's first figure."""
    return rledtw.Runs([0, 1, 2], [2, 4, 10]), rledtw.Runs([1, 0, 2, 1], [4, 3, 5, 5])


@pytest.fixture
def reader(tmp_path, monkeypatch):
    """Makes a `read` that saves some content under a name, and reads it in blocks."""

    def make(name, block):
        monkeypatch.setattr("rledtw._tuning.work.BLOCK", block)
        monkeypatch.setattr("rledtw._tuning.work.AT_ONCE", block // 7)

        def read(content, **options):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            return rledtw.read(path, **options)

        return read

    return make


@pytest.fixture(params=[16, 1 << 19], ids="block {}".format)
def read(reader, request):
    read = reader("table", request.param)
    return lambda text, **options: read(
        lines(text) if isinstance(text, str) else text, **options
    )


@pytest.fixture
def save(tmp_path):
    def save(content, name="table"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            lines(content).encode() if isinstance(content, str) else content
        )
        return path

    return save
