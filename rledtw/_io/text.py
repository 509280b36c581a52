"""A table among rows of cells, and one in a text file, which pandas reads in blocks."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from rledtw._io import files, header, lines, numbers
from rledtw._io.options import ReadOptions
from rledtw._io.table import (
    EMPTY,
    HEAD,
    NOTES,
    NUMBER,
    TEXT,
    TIME,
    Chunk,
    Table,
    kind_of,
    usual_kind,
)
from rledtw._series.arrays.inputs import MAX_SAMPLES

_SPOKEN = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}
_MISSING = ["NaN", *numbers.MISSING, *map(str.upper, numbers.MISSING)]
_NO_ROW = re.compile(rb"^[ \t]*(#|[ \t,;|]*\n)", re.MULTILINE)
# Before 3.1, pandas would change the last bit of many numbers.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_OPTIONS: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD else {}
_OPTIONS |= {"header": None, "keep_default_na": False, "low_memory": False}


class Shape:
    """The table among some rows, which are on some lines."""

    def __init__(self, places: list[int], rows: Any, options: ReadOptions) -> None:
        files.check_width(max(map(len, rows)))
        # Home Assistant heads the attributes of all entities, but gives a row only its own.
        if is_ragged := rows[0][:2] == ["entity_id", "state"]:
            rows = [row + [""] * (len(rows[0]) - len(row)) for row in rows]
        at, first = header.find(rows, places, options)
        names, rows = [] if at is None else rows[at], rows[first:]
        if not rows:
            raise ValueError("it has a header, but no rows below it")
        # A row may end in empty cells, which the header may name or lack.
        self.usual = usual = Counter(map(len, rows)).most_common(1)[0][0]
        fitting = [names[:usual], *(row for row in rows if len(row) == usual)]
        self.width = 1 + max(
            i for i in range(usual) if not i or any(r[i:][:1] > [""] for r in fitting)
        )
        self.first, self._fewest = places[first], 1 if is_ragged else self.width
        names = [name.replace("\n", " ") for name in names + [""] * usual][: self.width]
        chunk = self.cut(zip(places[first:], rows, strict=True), range(self.width))
        head = [own.tolist() for own in chunk.columns.values()]
        kinds = [usual_kind(cells, options.words) for cells in head]
        for i, name in enumerate(names if len(places) >= HEAD else ()):
            if kinds[i] == EMPTY and name and not NOTES.search(name):
                kinds[i] = NUMBER  # which may come later
        passed = dict.fromkeys(places[:first], "no row")
        if at is not None:
            passed |= dict.fromkeys(places[:at], "above the header")
            passed[places[at]] = "the header"
        self.table = partial(Table, names=names, head=head, kinds=kinds, passed=passed)

    def cut(
        self, rows: Iterable[tuple[int, list[Any]]], wanted: Iterable[int]
    ) -> Chunk:
        """The rows that have the table's cells. A note after them is left out."""
        width, kept, faults = self.width, {}, {}
        for place, row in rows:
            extra = next((str(cell) for cell in row[width:] if cell != ""), "")
            if len(row) < self._fewest or (
                extra and (width < 2 or kind_of(extra) != TEXT)
            ):
                faults[place] = (
                    f"{len(row)} cell{'s' * (len(row) > 1)}, and others {width}"
                )
                faults[place] += "; use read_collection" * (width > 20)
            else:
                kept[place] = row[:width] + [""] * (width - len(row))
        cells = np.array(list(kept.values()), object).reshape(-1, width)
        return Chunk(
            {i: cells[:, i] for i in wanted}, np.array(list(kept), int), faults
        )


def of_text(file: files.File, options: ReadOptions) -> Table:
    def everything() -> Iterator[lines.Line]:
        found = lines.numbered(file.blocks(options.skip), options.skip + 1)
        return (
            own for own in found if own[0] < HEAD or not lines.COMMENT.match(own[1])
        )

    def chunks(wanted: dict[int, str]) -> Iterator[Chunk]:
        line, parse = shape.first, partial(_regular, wanted, shape, table)
        for block, columns in _ahead(parse, file.blocks(line - 1)):
            count = len(columns[min(wanted)]) if columns else block.count("\n")
            if columns:
                yield Chunk(columns, np.arange(line, line + count), {})
            else:
                yield shape.cut(lines.rows_of(block, line, mark), wanted)
            line += count

    first = list(islice(everything(), 2 * HEAD))
    if any(re.match(r"(?i)\s*@(data|attribute)\b", text) for _, text in first):
        raise ValueError("it holds many series; use read_collection")
    places, rows, mark = lines.find_rows(first, options, everything)
    shape = Shape(places, rows, options)
    format = f"{file.encoding} text".replace("utf_8", "plain")
    format += f", packed by {file.packer}" * bool(file.packer)
    format += f", with {_SPOKEN.get(mark[0], repr(mark))} between cells" if mark else ""
    table = shape.table(format, chunks=chunks, delimiter=mark)
    return table


def _ahead(parse: Callable[[str], Any], blocks: Iterator[str]) -> Iterator[Any]:
    """Each block with its result. After the first, another thread works a block ahead."""
    yield from ((block, parse(block)) for block in islice(blocks, 1))
    with ThreadPoolExecutor(1) as pool:
        jobs = ((block, pool.submit(parse, block)) for block in blocks)
        for (block, job), _ in pairwise(chain(jobs, [("", Future())])):
            yield block, job.result()


def _regular(wanted: dict[int, str], shape: Shape, table: Table, block: str) -> Any:
    """A block's columns from pandas, if each line is a row with the marks of the first."""
    mark, data = (table.delimiter or "\1")[0], block.encode()
    marks = data.translate(None, bytes({*range(256)} - {*f'{mark}"\n'.encode()}))
    first, cells = marks[: marks.index(b"\n") + 1], block[: block.index("\n")]
    count, spare = len(marks) // len(first), mark * (shape.usual - shape.width)
    if marks != first * count or first.count(b'"') % 2 or not mark.isascii():
        return None
    if len(lines.split(cells, table.delimiter)) != shape.usual or not cells.strip():
        return None
    if (mark == " " and "  " in cells) or (spare and block.count(spare + "\n") < count):
        return None
    # Once glibc has freed this much, it reuses pandas' buffers instead of mapping new ones.
    np.empty(7 * len(data), np.uint8)
    # Bytes spare pandas a Python object for each time.
    types = {i: "object" for i in wanted if wanted[i] == TEXT}
    types |= {
        i: f"S{max(map(len, table.head[i])) + 12}" for i in wanted if wanted[i] == TIME
    }
    frame = pd.read_csv(
        io.BytesIO(data),
        sep=mark,
        usecols=list(wanted),
        dtype=types,
        decimal=table.decimal or "\2",  # an unknown mark leaves its cells text
        na_values={i: [""] if i in types else _MISSING for i in wanted},
        skipinitialspace=b" " in data
        and (b"\n " in b"\n" + data or mark + " " in block),
        skip_blank_lines=False,
        **_OPTIONS,
    )
    columns = {i: frame[i].to_numpy() for i in wanted}
    own = columns[min(wanted)]
    has_blanks = own.dtype == object if wanted[min(wanted)] == NUMBER else False
    has_blanks |= np.any(own == b"" if isinstance(own[0], bytes) else pd.isna(own))
    if len(frame) != count or ((has_blanks or b"#" in data) and _NO_ROW.search(data)):
        return None
    if any(np.any(abs(c) >= MAX_SAMPLES) for c in columns.values() if c.dtype == float):
        return None  # as it may have been rounded
    return columns
