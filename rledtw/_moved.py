"""The classes that released pickles look for in modules which have since moved."""

import importlib
from typing import Any

# A class keeps its old `__module__`, so that pickles have one name for it.
OLD_MODULES = ("_compare", "_plan", "_tables", "_tables.inspection")
_HOMES = {
    "Comparison": "_research.compare",
    "Inspection": "_io.inspection",
    "Plan": "_pairs.plan",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"rledtw.{_HOMES[name]}"), name)
