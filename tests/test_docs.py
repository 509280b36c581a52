"""The examples in the docstrings, the README and the manual."""

import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import child
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LONG = "cycles.md", "live.md"
MODULES = (
    "_groups.barycenter _live.matcher _live.tracker _many.api _many.outliers "
    "_pairs.alignment _pairs.distance _pairs.search _repeats.api "
    "_series.collection _series.episodes _series.intake _series.runs _series.shaping "
    "_series.stacking baselines compress families"
)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    )


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


def run_examples(text, name, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    return doctest.DocTestRunner(optionflags=FLAGS).run(test)


@pytest.mark.parametrize("name", MODULES.split())
def test_docstrings(name):
    module = importlib.import_module(f"rledtw.{name}")
    source = Path(module.__file__).read_text("utf-8").replace('"""', "\n")
    result = run_examples(source, name, dict(vars(module)))
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(p, marks=[pytest.mark.thorough] if p.name in LONG else [])
        for p in PAGES
        if blocks(p, "pycon")
    ],
    ids=lambda p: p.name,
)
def test_python_examples(page, scratch):
    result = run_examples("\n".join(blocks(page, "pycon")), page.name, {})
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name
)
@pytest.mark.thorough
def test_shell_examples(page, scratch):
    for example in "".join(blocks(page, "console")).split("$ rledtw ")[1:]:
        command, _, expected = example.partition("\n")
        result = child.python("-m", "rledtw", *shlex.split(command), check=False)
        output = result.stdout + result.stderr
        assert doctest.OutputChecker().check_output(expected, output, FLAGS), output


def test_other_formats():
    shown = child.python(ROOT / "examples/other_formats.py").stdout.splitlines()
    assert shown == ["Runs([1, 4], [2, 1])", "Runs([0.5], [48])"]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8"))
    for name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in ["-".join(re.findall(r"\w+", t)) for t in titles], anchor
