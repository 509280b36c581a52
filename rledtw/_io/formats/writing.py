"""Saving a series as a value,length table."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Iterator
from typing import Any

from rledtw._io.sources.files import Path
from rledtw._series.about import NOTHING
from rledtw._series.frames import channel_names
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs

_OTHER_FORMATS = (".npy", ".npz", ".gz", ".bz2", ".xz", ".zip", ".xlsx", ".parquet")


def write(path: Path, x: Any) -> None:
    """Save a series as a value,length table, which `read` restores exactly.

    Channels are the columns value_0, value_1, ... The file appears whole or not at
    all, and one that was there stays as it was until then.
    """
    runs = as_runs(x, "x")
    suffix = os.path.splitext(path)[1].lower()
    if suffix in _OTHER_FORMATS:
        raise ValueError(f"{path}: write saves plain CSV text, not {suffix}")
    with (
        replacing(path) as draft,
        open(draft, "w", encoding="ascii", newline="") as file,
    ):
        file.writelines(lines(runs))


def lines(runs: Runs) -> Iterator[str]:
    values = runs.values.reshape(runs.n_runs, -1)
    yield ",".join([*channel_names(NOTHING, values.shape[1]), "length\n"])
    for row, length in zip(values.tolist(), runs.lengths.tolist(), strict=True):
        yield ",".join(
            [*(repr(value).removesuffix(".0") for value in row), f"{length}\n"]
        )


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[str]:
    """Give the name of a draft, which takes the place of `path` if all goes well."""
    if os.path.exists(path) and not os.path.isfile(path):
        yield os.fspath(path)  # a pipe or a device, which must not be replaced
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{os.urandom(6).hex()}{os.path.splitext(name)[1]}")
    try:
        yield draft
        with open(draft, "rb+") as file:
            os.fsync(file.fileno())
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.filename == draft:
            error.filename = os.fspath(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
