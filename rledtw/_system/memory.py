"""How much memory this process may use."""

from __future__ import annotations

import contextlib
import functools
import os
import sys

from rledtw._system import cgroups


class TooLarge(MemoryError):
    """A refusal before any work, which says what to do."""


@functools.cache
def _installed() -> float:
    """The machine's memory, or its container's share of that."""
    sizes = [cgroups.memory()]
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        query = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory
        if query(ctypes.byref(kilobytes)):
            sizes.append(1024 * kilobytes.value)
    else:
        with contextlib.suppress(OSError, ValueError):
            sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(sizes)


def limit() -> float:
    """The most bytes that one job can hope for."""
    if sys.platform != "win32":
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            return min(cap, _installed())
    return _installed()


def describe(size: float) -> str:
    """A number of bytes in a fitting unit."""
    for unit in ("B", "kB", "MB", "GB", "TB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} PB"


def require(size: float, what: str, advice: str) -> None:
    """Refuse a result that cannot fit, before any of it is made."""
    if size > limit():
        raise TooLarge(
            f"{what} needs {describe(size)}, and {describe(limit())} is all there is; "
            f"{advice}"
        )
