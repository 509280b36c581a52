"""Saving a file so that it appears whole or not at all."""

import contextlib
import errno
import os
import re
import signal
import threading
from collections.abc import Iterator
from functools import partial
from typing import IO

from rledtw._io.files import Path


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Give a draft, which takes the place of `path` if all goes well."""
    if _is_stream(path):  # which must not be replaced, nor what it leads to be wiped
        with open(path, "ab") as file:
            yield file
        return
    target = os.path.realpath(path)
    mode = os.stat(target).st_mode & 0o7777 if os.path.exists(target) else None
    if mode is not None and not (os.access(target, os.W_OK) and mode & 0o222):
        raise PermissionError(errno.EACCES, "it is read-only", os.fspath(path))
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{os.urandom(6).hex()}{os.path.splitext(name)[1]}")
    try:
        with _removing(draft):
            with open(draft, "xb", opener=partial(os.open, mode=mode or 0o666)) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if mode is not None:  # which the umask may have narrowed
                os.chmod(draft, mode)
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
