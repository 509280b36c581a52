"""The private modules that released pickles name, and that have since moved."""

import importlib
import sys
import types
from typing import Any

# A class keeps its old `__module__`, so that pickles have one name for it.
_MODULES = """
    _alignment _averages _averages.barycenter _compare _files _files.collection _files.rows
    _files.series _files.splitting _files.writing _formats _formats.collection _formats.writing
    _io.formats _io.formats.collection _io.formats.writing _pair _pairs.compare _plan _runs
    _search _shaping _tables _tables.api _tables.inspection
"""
_CLASSES = {
    "Comparison": "._research.compare",
    "Inspection": "._io.inspection",
    "Plan": "._pairs.plan",
}


def _find(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    return getattr(importlib.import_module(f"rledtw{_CLASSES.get(name, '')}"), name)


_module = types.ModuleType(__name__)
vars(_module)["__getattr__"] = _find
sys.modules.update({f"rledtw.{name}": _module for name in _MODULES.split()})
