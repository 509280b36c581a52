"""How many threads a call takes by default."""

from __future__ import annotations

import functools
import math
import os

from rledtw._system import cgroups

_quota = functools.cache(cgroups.cores)


def usable() -> int:
    """The cores that this process may run on, or fewer if they are rationed.

    joblib and Dask ration them for their workers by OMP_NUM_THREADS.
    """
    count = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        count = math.ceil(min(len(os.sched_getaffinity(0)), _quota()))
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(count, int(asked) or count) if asked.isdecimal() else count
