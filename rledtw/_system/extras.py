"""Optional dependencies, imported on first use."""

from __future__ import annotations

import importlib
from typing import Any


def load(module: str, extra: str) -> Any:
    """Import a module, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f'this needs {module.partition(".")[0]}: install rledtw with its "{extra}" '
            f'extra, as in pip install ".[{extra}]"',
            name=error.name,
        ) from error
