"""The instruction set whose vector loops are used."""

import os

cdef extern from "cpu.h":
    bint cpu_runs(int set)

NAMES = ("portable", "avx2", "avx512")
SUPPORTED = tuple([name for place, name in enumerate(NAMES) if cpu_runs(place)])
ACTIVE = os.environ.get("RLEDTW_SIMD") or SUPPORTED[len(SUPPORTED) - 1]
if ACTIVE not in SUPPORTED:
    raise ImportError(
        f"RLEDTW_SIMD is {ACTIVE!r}, but this machine runs only {', '.join(SUPPORTED)}"
    )
active_set = NAMES.index(ACTIVE)
lanes = 2 << active_set
