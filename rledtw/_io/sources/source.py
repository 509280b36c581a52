"""Stage 1: a frame, a file, a folder, a pattern or a list of files as one table."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rledtw._io.options import ReadOptions
from rledtw._io.sources import arrow, files, frames, packing, workbooks
from rledtw._io.sources.files import File, naming
from rledtw._io.sources.table import Head, RowBatch, Table
from rledtw._io.sources.text import TextTable
from rledtw._series.arrays import libraries

_NO_ROWS = "it has a header, but no rows", "it holds no data"


class SourceFile(NamedTuple):
    name: str | None  # for errors
    file: File | None


def is_path(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def paths_of(data: Any) -> list[str] | None:
    """The files that something stands for, or None if it is no name and no list of them."""
    if isinstance(data, Iterator):
        raise TypeError(
            f"pass a file's name or a list of names, not a {type(data).__name__}"
        )
    if isinstance(data, list | tuple) and all(map(is_path, data)):
        return [path for item in data for path in paths_of(item) or ()]
    if not is_path(data):
        return None
    name = os.fspath(data)
    if os.path.isdir(name):
        found = []
        for folder, inner, names in os.walk(name):
            inner[:] = [own for own in inner if not packing.is_litter(own)]
            found += [
                os.path.join(folder, n) for n in names if not packing.is_litter(n)
            ]
    elif not os.path.lexists(name) and re.search(r"[*?[]", name):
        matches = glob.glob(name, recursive=True)
        found = [
            p
            for p in matches
            if os.path.isfile(p) and not packing.is_litter(os.path.basename(p))
        ]
    else:
        return [name]
    if not found:
        raise FileNotFoundError(f"{files.shown(name)} holds no files")
    if any(map(files.begins_as_parquet, found)):
        top = (
            name
            if os.path.isdir(name)
            else os.path.dirname(re.split(r"[*?[]", name)[0])
        )
        kept = set(arrow.files_in(top or "."))
        found = [path for path in found if os.path.normpath(path) in kept] or found
    return sorted(found, key=_counting_order)


def _counting_order(path: str) -> list[Any]:
    """So that 2.csv comes before 10.csv."""
    return [
        int(own) if i % 2 else own
        for i, own in enumerate(re.split("([0-9]{1,30})", path))
    ]


class Source:
    """The parts of one table. They have the columns of the first, in any order."""

    def __init__(self, data: Any, options: ReadOptions) -> None:
        self._data, self._options = data, options
        self.surprises: dict[int, list[str]] = {}  # see `TextTable`, for each part
        # This is told of the bytes that are read.
        self.advance: Callable[[int], object] = lambda done: None
        self.empty: list[str] = []  # the parts that have a header and no rows
        paths = paths_of(data)
        if paths == []:
            raise ValueError("the list of files is empty")
        self.name = files.shown(data) if is_path(data) else None
        self.name = self.name or (f"the list of {len(paths)} files" if paths else None)
        self.parts = [SourceFile(None, None)] if paths is None else []
        for path in paths or ():
            with naming(files.shown(path)):
                file = File(path, options.encoding)
                self.parts.append(SourceFile(files.shown(path), file))
        # The folders above a file that is named alone are no part of its table.
        self._paths = [] if is_path(data) and paths == [os.fspath(data)] else paths
        self._files = [part.file for part in self.parts if part.file]  # all, or none
        self.size = sum(file.size for file in self._files)
        self._first: Table | None = None
        self._first_place = 0

    @property
    def head(self) -> Head | None:
        """That of the first part, if it has been opened."""
        return self._first.head if self._first else None

    @property
    def guessed(self) -> bool:
        """Whether any text has been read in a code page that is a guess."""
        return any(file.guessed for file in self._files)

    def _open(self, place: int) -> Table | None:
        """A part's table, or None if it is one of several and has no rows."""
        name, file = self.parts[place]
        options, surprises = self._options, self.surprises.get(place, [])
        with naming(name):
            if file is None and libraries.identify(self._data)[1:] == (
                "pyarrow",
                "frame",
            ):
                return arrow.from_table(self._data, options)
            if file is None:
                return frames.from_frame(self._data, options)
            if options.sheet is not None and not file.is_workbook:
                raise ValueError("it is no workbook, so sheet= does not apply")
            try:
                if file.is_workbook:
                    return workbooks.from_workbook(file, options, surprises)
                if file.is_parquet:
                    partition = (
                        arrow.partition_of(self._paths[place]) if self._paths else {}
                    )
                    return arrow.from_parquet(file, options, partition)
                return TextTable(file, options, surprises)
            except ValueError as error:
                reasons = _NO_ROWS if file.is_parquet else _NO_ROWS[:1]
                if len(self.parts) == 1 or not str(error).startswith(reasons):
                    raise
                if not file.is_parquet and not file.is_ended:
                    raise ValueError("it is cut off before its first row") from None
                self.empty += [str(name)] * (name not in self.empty)
                return None

    def first(self) -> Table:
        """The first part that has rows, whose head stands for all."""
        if self._first is not None:
            return self._first
        for place in range(len(self.parts)):
            if (table := self._open(place)) is not None:
                self._first, self._first_place = table, place
                return table
        raise ValueError("none of its files has any rows")

    def surprise(self, place: int, line: str) -> None:
        """Have a part's head take a late line into account from now on."""
        self.surprises.setdefault(place, []).append(line)
        self._first = None

    def batches(self, wanted: dict[int, str]) -> Iterator[tuple[int, RowBatch]]:
        """Each batch, after the place of its part."""
        first, done = self.first(), 0
        for place in range(self._first_place, len(self.parts)):
            name, file = self.parts[place]
            table = first if place == self._first_place else self._open(place)
            if file is not None:
                file.advance = lambda more, done=done: self.advance(done + more)  # type: ignore[misc]
                done += file.size
            if table is None:
                continue
            with naming(name):
                own = self._columns_of(table, wanted)
                for batch in table.batches({own[i]: wanted[i] for i in wanted}):
                    columns = {i: batch.columns[own[i]] for i in wanted}
                    yield place, batch._replace(columns=columns)

    def _columns_of(self, table: Table, wanted: dict[int, str]) -> dict[int, int]:
        """Where another part has the first one's columns."""
        heads = self.first().head, table.head
        names = [
            [" ".join(name.casefold().split()) for name in own.names] for own in heads
        ]
        if all(names) and {*names[0], ""} == {*names[1], ""}:
            same = names[0] == names[1]
            if same or all(
                names[0].count(names[0][i]) == names[1].count(names[0][i]) == 1
                for i in wanted
            ):
                return {i: i if same else names[1].index(names[0][i]) for i in wanted}
        elif not any(names) and len(heads[0].columns) == len(heads[1].columns):
            return {i: i for i in wanted}
        ours, theirs = (own.listed(range(len(own.columns))) for own in heads)
        raise ValueError(
            f"it has the columns {theirs}, but {self.parts[self._first_place].name} has {ours}; "
            'move it away, or pick the files with a pattern such as "folder/*.csv"'
        )

    def cut_off(self) -> int | None:
        """The place of the one text file of several that ends inside a line, once all are read."""
        texts = sum(not (file.is_parquet or file.is_workbook) for file in self._files)
        unended = [place for place, file in enumerate(self._files) if not file.is_ended]
        return unended[0] if len(unended) == 1 < texts else None
