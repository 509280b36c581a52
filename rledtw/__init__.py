"""Exact Dynamic Time Warping on run-length encoded time series."""

import importlib as _importlib
import typing as _typing

from rledtw import _moved as _moved
from rledtw._pairs.alignment import Alignment, align
from rledtw._pairs.distance import bounds, distance, kappa
from rledtw._pairs.plan import plan
from rledtw._series.intake import encode
from rledtw._series.runs import Runs
from rledtw._strategies import METHODS
from rledtw._system.diagnostics import InputWarning

if _typing.TYPE_CHECKING:
    from rledtw import baselines, compress, families, live
    from rledtw._groups.barycenter import barycenter
    from rledtw._io.api import read, split
    from rledtw._io.collection import read_collection
    from rledtw._io.inspection import inspect
    from rledtw._io.stored import write
    from rledtw._many.api import cdist, nearest, pdist
    from rledtw._many.outliers import Outliers, outliers
    from rledtw._pairs.matches import Matches
    from rledtw._pairs.search import search
    from rledtw._repeats.api import Motif, motifs
    from rledtw._research.compare import compare
    from rledtw._research.study import Study, study
    from rledtw._series.collection import Collection
    from rledtw._series.episodes import episodes
    from rledtw._series.shaping import concatenate, normalize
    from rledtw._series.stacking import stack

__version__ = "0.5.0"

__all__ = [
    "METHODS",
    "Alignment",
    "Collection",
    "InputWarning",
    "Matches",
    "Motif",
    "Outliers",
    "Runs",
    "Study",
    "align",
    "barycenter",
    "baselines",
    "bounds",
    "cdist",
    "compare",
    "compress",
    "concatenate",
    "distance",
    "encode",
    "episodes",
    "families",
    "inspect",
    "kappa",
    "live",
    "motifs",
    "nearest",
    "normalize",
    "outliers",
    "pdist",
    "plan",
    "read",
    "read_collection",
    "search",
    "split",
    "stack",
    "study",
    "write",
]

for _function in align, bounds, distance, encode, kappa, plan:
    _function.__module__ = __name__  # so that a pickle has the public name

# Loaded on first use, to keep the import light.
_SUBMODULES = ("baselines", "compress", "families", "live", "plot", "sklearn")
_HOMES = {
    "Collection": "_series.collection",
    "Matches": "_pairs.matches",
    "Motif": "_repeats.api",
    "Outliers": "_many.outliers",
    "Study": "_research.study",
    "barycenter": "_groups.barycenter",
    "cdist": "_many.api",
    "compare": "_research.compare",
    "concatenate": "_series.shaping",
    "episodes": "_series.episodes",
    "inspect": "_io.inspection",
    "motifs": "_repeats.api",
    "normalize": "_series.shaping",
    "nearest": "_many.api",
    "outliers": "_many.outliers",
    "pdist": "_many.api",
    "read": "_io.api",
    "read_collection": "_io.collection",
    "search": "_pairs.search",
    "split": "_io.api",
    "stack": "_series.stacking",
    "study": "_research.study",
    "write": "_io.stored",
}


def __getattr__(name: str) -> _typing.Any:
    if name in _SUBMODULES:
        return _importlib.import_module(f"rledtw.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'rledtw' has no attribute {name!r}")
    module = _importlib.import_module(f"rledtw.{_HOMES[name]}")
    getattr(module, name).__module__ = __name__
    return globals().setdefault(name, getattr(module, name))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
