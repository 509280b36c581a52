"""The series that a command's file arguments stand for."""

from __future__ import annotations

import dataclasses
import math
import os
from argparse import Namespace
from typing import Any, NamedTuple

from rledtw._files import collection, series
from rledtw._series.runs import Runs


class Named(NamedTuple):
    series: list[Runs]
    names: list[str | int]  # files, or rows of one file
    labels: list[Any] | None


class Sources:
    """Reads all the files of one command, and holds its logs to one step."""

    def __init__(self, arguments: Namespace, paths: list[str]) -> None:
        names = (field.name for field in dataclasses.fields(series.Options))
        self.options = series.Options(
            **{name: getattr(arguments, name) for name in names}
        )
        entities = arguments.entity or [None]
        if len(entities) not in (1, len(paths)):
            raise ValueError(
                f"give --entity once, or once for each of {len(paths)} files"
            )
        self.entities = iter(entities * (len(paths) // len(entities)))
        self.arguments = arguments
        self.first_log: tuple[str, str] | None = None

    def single(self, paths: list[str]) -> list[Runs]:
        """One series from each file."""
        return [self._load(path, next(self.entities)) for path in paths]

    def many(self, paths: list[str]) -> Named:
        """A series from each file and from all in each folder, or one file's rows."""
        options = self.options
        if len(paths) == 1 and not os.path.isdir(paths[0]) and self._is_many(paths[0]):
            next(self.entities)
            rows, labels = collection.read_collection(
                paths[0],
                labels=self.arguments.labels,
                header=options.header,
                missing=options.missing,
                delimiter=options.delimiter,
                decimal=options.decimal,
                encoding=options.encoding,
            )
            return Named(
                rows,
                list(range(len(rows))),
                None if labels is None else labels.tolist(),
            )
        found = Named([], [], None)
        for path, entity in zip(paths, self.entities, strict=False):
            for file in _files(path):
                found.series.append(self._load(file, entity))
                found.names.append(file)
        return found

    def finish(self) -> None:
        """Refuse options that no file had a use for."""
        grid = (self.options.step, self.options.start, self.options.end)
        if self.first_log is None and any(option is not None for option in grid):
            raise ValueError(
                "no file has a column of times, so --step, --start and --end do not apply"
            )

    def _is_many(self, path: str) -> bool:
        if self.arguments.collection is not None:
            return bool(self.arguments.collection)
        options = self.options
        picked = (options.columns, options.time, options.length, options.entity)
        return all(option is None for option in picked) and collection.is_collection(
            path, options.encoding
        )

    def _load(self, path: str, entity: str | None) -> Runs:
        runs, step = series.load(path, dataclasses.replace(self.options, entity=entity))
        if step is not None:
            other, other_step = self.first_log = self.first_log or (path, step)
            if not _same_step(step, other_step):
                raise ValueError(
                    f"{other} has a sample every {other_step}, but {path} every {step}; "
                    "pass --step to sample both alike"
                )
        return runs


def _same_step(one: str, other: str) -> bool:
    try:  # a step inferred from floating-point times carries their rounding
        return math.isclose(float(one), float(other), rel_tol=1e-6)
    except ValueError:
        return one == other


def _files(path: str) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    with os.scandir(path) as entries:
        files = sorted(e.path for e in entries if e.is_file() and e.name[0] != ".")
    if not files:
        raise ValueError(f"{path} holds no files")
    return files
