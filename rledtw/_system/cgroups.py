"""The limits that Linux's control groups put on this process, as in a container."""

from __future__ import annotations

import contextlib
import math
import os
import re
from collections.abc import Iterator

_PROCESS = "/proc/self"


def memory() -> float:
    """Bytes; infinite if there is no limit."""
    limits = (
        _numbers(folder, name)
        for folder in _folders("memory")
        for name in ("memory.max", "memory.limit_in_bytes")
    )
    return min((found[0] for found in limits if found), default=math.inf)


def cores() -> float:
    """The CPU time allowed, in cores; infinite if there is no limit."""
    shares = (
        _numbers(folder, "cpu.max")
        or _numbers(folder, "cpu.cfs_quota_us") + _numbers(folder, "cpu.cfs_period_us")
        for folder in _folders("cpu")
    )
    limited = (share for share in shares if len(share) == 2 and min(share) > 0)
    return min((quota / period for quota, period in limited), default=math.inf)


def _folders(controller: str) -> Iterator[str]:
    """The process's own group and its parents, in version 1 and in version 2."""
    groups = {}
    for line in _text(_PROCESS, "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = path
    for line in _text(_PROCESS, "mountinfo").splitlines():
        mount, _, source = line.partition(" - ")
        kind, options = source.split()[0], source.split()[-1].split(",")
        if kind in groups and (kind == "cgroup2" or controller in options):
            root, folder = map(_unescaped, mount.split()[3:5])
            below = os.path.relpath(groups[kind], root)
            yield folder
            for name in [] if below.startswith(".") else below.split("/"):
                folder = os.path.join(folder, name)
                yield folder


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)


def _numbers(folder: str, name: str) -> list[int]:
    """A file's numbers; none if it is not there, or says "max"."""
    with contextlib.suppress(ValueError):
        return [int(word) for word in _text(folder, name).split()]
    return []


def _text(folder: str, name: str) -> str:
    with contextlib.suppress(OSError), open(os.path.join(folder, name), "rb") as file:
        return os.fsdecode(file.read())
    return ""
