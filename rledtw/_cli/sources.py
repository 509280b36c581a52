"""The series that a command's file arguments stand for."""

from __future__ import annotations

import contextlib
import datetime as dt
import itertools
import os
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rledtw._cli.output import note
from rledtw._io import api, collection
from rledtw._io.files import paths_of, shown
from rledtw._io.options import ReadOptions
from rledtw._io.reading import Reading
from rledtw._series import agreement
from rledtw._series.runs import Runs
from rledtw._series.times.clock import Clock

STANDARD_INPUT = "-"
_READ = "query", "log", "queries", "family", "cost"
_SAVED = "output", "plot", "silhouettes"


class Named(NamedTuple):
    series: list[Runs]
    keys: list[Any]  # rows of one file; or tuples of files, ids and periods
    labels: list[Any] | None


@contextlib.contextmanager
def copied(paths: list[str]) -> Iterator[dict[str, str]]:
    """A copy of each path that can be read only once. Errors still name the original."""
    with contextlib.ExitStack() as stack:
        copies = {path: _copy(path, stack) for path in set(paths) if is_stream(path)}
        try:
            yield copies
        except (ValueError, MemoryError) as error:
            for path, copy in copies.items():
                name = "standard input" if path == STANDARD_INPUT else path
                error.args = (str(error).replace(copy, name),)
            raise


@contextlib.contextmanager
def opened(arguments: Namespace, paths: list[str]) -> Iterator[Sources]:
    """The reader of a command's files."""
    with copied(paths) as copies:
        sources = Sources(arguments, paths, copies)
        yield sources
        sources.finish()


def protect(arguments: Namespace, more: Sequence[Any] = ()) -> None:
    """Refuse to save over a file that the command reads, or twice to one file."""
    given = vars(arguments)
    saved = [own for own in [*map(given.get, _SAVED), *more] if own]
    if len(set(map(os.path.realpath, saved))) < len(saved):
        raise ValueError("two results would be saved to one file; give each its own")
    read = [own for own in [*given.get("files", ()), *map(given.get, _READ)] if own]
    for path in filter(os.path.isfile, saved):
        for name in (own for each in read for own in paths_of(each) or ()):
            file = sys.stdin.fileno() if name == STANDARD_INPUT else name
            if os.path.exists(file) and os.path.samestat(os.stat(file), os.stat(path)):
                raise ValueError(f"{shown(path)} is an input; save to another file")


def expanded(paths: list[str]) -> list[str]:
    """The files of a collection. Windows' shells leave patterns as they are, as do quotes.

    A pattern is otherwise one log in several files, but a lone log would be no collection.
    """
    if len(paths) > 1 and sys.platform != "win32":
        return paths
    found = ([own] if os.path.exists(own) else paths_of(own) for own in paths)
    return [path for own in found for path in own or ()]


def is_stream(path: str) -> bool:
    special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return path == STANDARD_INPUT or special


def _copy(path: str, stack: contextlib.ExitStack) -> str:
    """Save what can be read only once, as a command may open a file several times."""
    name = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), "input")
    with open(name, "wb") as copy:
        if path == STANDARD_INPUT:
            shutil.copyfileobj(sys.stdin.buffer, copy)
        else:
            with open(path, "rb") as pipe:
                shutil.copyfileobj(pipe, copy)
    return name


class Sources:
    """Reads all the files of one command, and holds its logs to one step."""

    def __init__(
        self, arguments: Namespace, paths: list[str], copies: dict[str, str]
    ) -> None:
        given = arguments.entity
        entities = given if isinstance(given, list) else [given]
        if len(paths) == 1 < len(entities):
            entities = [entities]
        if len(entities) not in (1, len(paths)):
            raise ValueError(
                f"give --entity once, or once for each of {len(paths)} files"
            )
        self._entities = itertools.cycle(entities)
        self.options = ReadOptions.among(vars(arguments) | {"entity": None})
        self._arguments, self._copies = arguments, copies
        self._first_log: tuple[str, Clock] | None = None
        self.lacks_times = self.options.needs_times()

    def single(self, path: str) -> Runs:
        """The one series of the next file."""
        return self._load(
            path, next(self._entities), by=None, every=None, coverage=None, origin=None
        )[()]

    def split(self, path: str) -> dict[Any, Runs]:
        """The series of the next file's ids or periods."""
        return self._load(path, next(self._entities))

    def many(self, paths: list[str]) -> Named:
        """The series of each file and of all in each folder, or one file's rows."""
        if len(paths) == 1 and self._is_many(paths[0]):
            next(self._entities)
            given = {
                name: getattr(self._arguments, name) for name in collection.OPTIONS
            }
            rows, labels = collection.read_collection(self._real(paths[0]), **given)
            listed = None if labels is None else labels.tolist()
            return Named(rows, list(range(len(rows))), listed)
        files = [
            (file, entity)
            for path, entity in zip(paths, self._entities, strict=False)
            for file in (os.path.isdir(path) and paths_of(path)) or [path]
        ]
        return self._named(files)

    def logs(self, paths: list[str]) -> Named:
        """The series of some logs, each of which may be a folder."""
        found = self._named(list(zip(paths, self._entities, strict=False)))
        return found._replace(series=self.alike(found.series))

    def _named(self, files: list[tuple[str, Any]]) -> Named:
        found = Named([], [], None)
        for file, entity in files:
            for key, runs in self._load(file, entity, len(files) > 1).items():
                parts = key if isinstance(key, tuple) else (key,)
                parts = (file, *parts) if len(files) > 1 or not parts else parts
                found.series.append(runs)
                found.keys.append(parts)
        if not found.series:
            raise ValueError(
                "no file covers a whole period; pass --partial or --coverage"
            )
        return found

    def alike(self, series: list[Runs]) -> list[Runs]:
        """Series that were read apart, with one coding if --states is auto."""
        return agreement.coded_together(series, "series {}".format, mixed=True)

    def finish(self) -> None:
        """Refuse options that no file had a use for."""
        if self.lacks_times:
            raise ValueError(
                "no file has a column of times, so --step, --start, --end, --how, --stamps, "
                "--max-gap and --zone do not apply"
            )

    def _real(self, path: str) -> str:
        return self._copies.get(path, path)

    def _is_many(self, path: str) -> bool:
        if not os.path.isfile(self._real(path)):
            return False
        if self._arguments.collection is not None:
            return bool(self._arguments.collection)
        picked = self.options.columns, self._arguments.entity
        if picked != (None, None) or self.options.picks_rows():
            return False
        return collection.is_collection(self._real(path), self.options)

    def _load(
        self, path: str, entity: Any, may_be_empty: bool = False, **changes: Any
    ) -> dict[Any, Runs]:
        options = self.options.but(entity=entity, **changes)
        load = Reading.run if may_be_empty else api.read_many
        found = load(reading := Reading(self._real(path), options))
        self.lacks_times &= reading.lacks_times
        if found.skipped:
            key, reason = next(iter(found.skipped.items()))
            more = f", and {len(found.skipped) - 1:,} more" * (len(found.skipped) > 1)
            note(f"{shown(path)}: {spelled(key)!r} is left out, as {reason}{more}")
        clock = next((x._about.clock for x in found.values()), None)
        if clock is not None and clock.step:
            other, first = self._first_log = self._first_log or (path, clock)
            if not clock.has_step_of(first):
                raise ValueError(
                    f"{other} has a sample every {first.spell_step()}, but {path} every "
                    f"{clock.spell_step()}; pass --step to sample both alike"
                )
        return found


def spelled(key: Any) -> Any:
    """A series' name in a result. The number of a row stays a number."""
    if isinstance(key, tuple):
        return " ".join(str(spelled(part)) for part in key)
    if isinstance(key, dt.datetime):
        return key.isoformat()
    return key if type(key) is int else str(key)
