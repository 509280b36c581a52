"""A frame, a file, a folder, a pattern or a list of files as one table."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from rledtw._io import files, frames, text, workbooks
from rledtw._io.options import ReadOptions
from rledtw._io.table import Table


class Source:
    """The parts of one table. They have the columns of the first, in any order."""

    def __init__(self, data: Any, options: ReadOptions) -> None:
        if (paths := files.paths_of(data)) == []:
            raise ValueError("the list of files is empty")
        self.name: Any = paths and files.is_path(data) and files.shown(data)
        self.name = self.name or (paths and "the files")
        self.names: Any = list(map(files.shown, paths or ())) or [None]
        self._data, self._options, self.files = data, options, []
        for path in paths or ():
            with files.naming(files.shown(path)):
                self.files.append(files.File(path, options.encoding))
        self._first: tuple[int, Table] | None = None

    def _open(self, part: int) -> Table | None:
        """A part's table, or None if it is one of several and has no rows."""
        if not self.files:
            return frames.of_frame(self._data, self._options)
        file, options = self.files[part], self._options
        if options.sheet is not None and not file.is_workbook:
            raise ValueError("it is no workbook, so sheet= does not apply")
        try:
            if file.is_parquet:
                is_alone = (
                    files.is_path(self._data) and os.fspath(self._data) == file.path
                )
                return frames.of_parquet(file, options, is_alone)
            read = workbooks.of_workbook if file.is_workbook else text.of_text
            return read(file, options)
        except ValueError as error:
            fault = "it holds no data" if file.is_parquet else "it has a header, but no"
            if self.files[1:] and str(error).startswith(fault) and file.is_ended:
                return None
            raise

    def tables(self) -> Iterator[tuple[int, Table]]:
        """Each part that has rows, after its place."""
        yield from (known := [self._first] if self._first else [])
        for part in range(known[0][0] + 1 if known else 0, len(self.names)):
            with files.naming(self.names[part]):
                table = self._open(part)
            if table is not None:
                self._first = self._first or (part, table)
                yield part, table
        if self._first is None:
            raise ValueError("none of its files has any rows")

    def first(self) -> Table:
        """The first part that has rows, whose head stands for all."""
        return next(self.tables())[1]

    def places_in(self, table: Table, wanted: Iterable[int]) -> dict[int, int]:
        """Where a part has some columns of the first."""
        first = self.first()
        ours, theirs = (
            [n.lower().replace(" ", "") for n in t.names] for t in (first, table)
        )
        are_single = (ours.count(ours[i]) == theirs.count(ours[i]) == 1 for i in wanted)
        if ours == theirs or ({*ours} ^ {*theirs} <= {"", "index"} and all(are_single)):
            return {i: i if ours == theirs else theirs.index(ours[i]) for i in wanted}
        raise ValueError(
            f"it has the columns {table.listed(range(len(theirs)))}, but the first file has "
            f'{first.listed(range(len(ours)))}; pick files with a pattern such as "*.csv"'
        )
