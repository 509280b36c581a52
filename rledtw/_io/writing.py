"""Saving a series as a value,length table."""

import contextlib
import errno
import os
import re
import shutil
import signal
import threading
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from rledtw._io.files import Path
from rledtw._series.about import NOTHING
from rledtw._series.frames import channel_names
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._tuning import work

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
    with replacing(path) as file:
        file.writelines(map(str.encode, lines(runs)))


def lines(runs: Runs) -> Iterator[str]:
    """The table, some lines at a time."""
    values, ends = runs.values.reshape(runs.n_runs, -1), ends_of(runs)
    yield ",".join([*channel_names(NOTHING, values.shape[1]), "length\n"])
    size = work.WRITTEN_AT_ONCE // values.shape[1] + 1
    for at in range(0, len(values), size):
        lengths = np.diff(ends[at : at + size + 1]).tolist()
        yield "".join(
            ",".join(
                [*(repr(value).removesuffix(".0") for value in row), f"{length}\n"]
            )
            for row, length in zip(
                values[at : at + size].tolist(), lengths, strict=True
            )
        )


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Give a draft, which takes the place of `path` if all goes well."""
    if _is_stream(path):  # which must not be replaced, nor what it leads to be wiped
        with open(path, "ab") as file:
            yield file
        return
    target = os.path.realpath(path)
    if os.path.exists(target) and not (
        os.access(target, os.W_OK) and os.stat(target).st_mode & 0o222
    ):
        raise PermissionError(errno.EACCES, "it is read-only", os.fspath(path))
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{os.urandom(6).hex()}{os.path.splitext(name)[1]}")
    try:
        with _removing(draft):
            with open(draft, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if os.path.exists(target):
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        if error.filename == draft:
            error.filename = os.fspath(path)
        raise


def _is_stream(path: Path) -> bool:
    """Whether a name leads to a pipe, a device or an open file, as /dev/stdout does."""
    if not os.path.isfile(path):
        return os.path.exists(path)
    name = os.path.abspath(path)
    while not re.fullmatch(
        r"/(dev|proc/.*)/fd", os.path.realpath(os.path.dirname(name))
    ):
        if not os.path.islink(name):
            return False
        name = os.path.join(os.path.dirname(name), os.readlink(name))
    return True


@contextlib.contextmanager
def _removing(draft: str) -> Iterator[None]:
    """Leave no draft, even if the process is told to end."""

    def remove() -> None:
        with contextlib.suppress(OSError):
            os.remove(draft)

    def end(number: int, frame: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main = threading.current_thread() is threading.main_thread()
    fatal = [
        getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)
    ]
    fatal = [
        own for own in fatal if is_main and signal.getsignal(own) == signal.SIG_DFL
    ]
    try:
        for number in fatal:
            signal.signal(number, end)
        yield
    finally:
        remove()
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
