"""The layers of the package, and the contracts between its compiled modules."""

import graphlib
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "rledtw"
SOURCES = sorted(
    path
    for path in PACKAGE.rglob("*")
    if path.suffix in (".py", ".pyi", ".pyx", ".pxd")
)

# Imports run down this list, or stay within a line.
LAYERS = [
    "__main__",
    "_cli",
    "__init__",
    "plot sklearn live",
    "_estimators _live",
    "_pictures _groups _repeats _research",
    "families",
    "_pairs _many baselines compress",
    "_io",
    "_series",
    "_engine",
    "_strategies",
    "_model",
    "_bounds",
    "_kernels",
    "_core",
    "_system _moved",
    "_tuning",
]
DEPTHS = {name: depth for depth, line in enumerate(LAYERS) for name in line.split()}
IMPORT = re.compile(
    r"^ *(?:from (\S+) c?import (\([^)]*\)|.*)|c?import (rledtw\S*))", re.MULTILINE
)


def imported(source):
    """The top-level parts of the package that some code imports or cimports."""
    for home, names, whole in IMPORT.findall(source):
        assert not home.startswith("."), "imports are absolute"
        if home == "rledtw":
            for name in names.strip("()").split(","):
                yield from (n if n in DEPTHS else "__init__" for n in name.split()[:1])
        elif (home or whole).partition(".")[0] == "rledtw":
            yield [*(home or whole).split("."), "__init__"][1]


def test_every_form_of_import_is_seen():
    source = (
        "import numpy\nimport rledtw\nfrom rledtw import (\n_io as t,\nRuns,\n)\n"
        "from rledtw._engine cimport path\n    cimport rledtw._core.problem\n"
    )
    assert list(imported(source)) == [
        "__init__",
        "_io",
        "__init__",
        "_engine",
        "_core",
    ]


@pytest.mark.parametrize("path", SOURCES, ids=lambda p: str(p.relative_to(PACKAGE)))
def test_imports_run_downwards(path):
    own = path.relative_to(PACKAGE).parts[0].partition(".")[0]
    used = set(imported(path.read_text("utf-8")))
    # Cython does not rebuild a module for changes in one that it cimports in this way.
    assert not re.search(r"from rledtw\.\w+ cimport", path.read_text("utf-8"))
    if own == "__init__":
        used -= {"__init__"}
    assert not {name for name in used if DEPTHS[name] < DEPTHS[own]}


@pytest.mark.parametrize(
    "path", [p for p in SOURCES if p.suffix == ".pxd"], ids=lambda p: p.stem
)
def test_shared_compiled_functions_have_contracts(path):
    declared = path.read_text("utf-8")
    code = path.with_suffix(".pyx")
    defined = declared + (code.read_text("utf-8") if code.exists() else "")
    head = r"^cdef [\w *]*?\b{}\((?:[^()]|\(\))*\)[\w ?-]*"
    bare = [
        name
        for name in re.findall(head.format(r"(\w+)"), declared, re.MULTILINE)
        if not re.search(head.format(name) + ':\n    """', defined, re.MULTILINE)
    ]
    assert not bare


@pytest.mark.parametrize("folder", ["_series", "_io"])
def test_no_circle_of_imports(folder):
    def name(path):
        return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)

    needs = {name(path): set() for path in (PACKAGE / folder).rglob("*.py")}
    for path in (PACKAGE / folder).rglob("*.py"):
        for home, names, _ in IMPORT.findall(path.read_text("utf-8")):
            found = {home, *(f"{home}.{own}" for own in re.findall(r"\w+", names))}
            needs[name(path)] |= found & needs.keys()
    assert (
        len(list(graphlib.TopologicalSorter(needs).static_order())) == len(needs) > 20
    )
