"""A sheet of an Excel or OpenDocument workbook, which is read as the text that it shows."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

from rledtw._io.cells.column import BREAK
from rledtw._io.options import ReadOptions
from rledtw._io.sources import sheet_xml
from rledtw._io.sources.files import File
from rledtw._io.sources.text import TextTable
from rledtw._series.arrays.states import listed
from rledtw._system import extras
from rledtw._system.diagnostics import refusal

_ROUNDING = 100_000  # microseconds; six decimals of a day are off by up to 43,200


def from_workbook(
    file: File, options: ReadOptions, surprises: Sequence[str]
) -> TextTable:
    calamine = extras.load("python_calamine", "excel")
    survey = sheet_xml.survey(file)
    try:
        with file.open() as raw:
            book = calamine.CalamineWorkbook.from_filelike(raw)
        shown = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        names = (
            shown if options.sheet is None else _picked(book.sheet_names, options.sheet)
        )
        merges = "content.xml" not in file.members
        opened = {
            name: book.get_sheet_by_name(name, load_merged_cells=merges)
            for name in names
        }
        sheets = {
            name: own.to_python(skip_empty_area=False) for name, own in opened.items()
        }
    except BaseException as error:  # a damaged one may make it panic: no Exception
        is_ours = hasattr(error, "remedy")
        if is_ours or isinstance(error, KeyboardInterrupt | MemoryError):
            raise
        raise ValueError(f"it is not a readable spreadsheet ({error})") from None
    tables = [name for name in names if _is_table(sheets[name])]
    tables = tables or [name for name in names if sheets[name]] or names[:1]
    if len(tables) != 1:
        raise refusal(
            f"it has the sheets {listed(tables or book.sheet_names)}; pass one of them as sheet=",
            sheet=(tables or [0])[0],
        )
    rows = sheets[tables[0]]
    merged = opened[tables[0]].merged_cell_ranges if merges else None
    if merged is None and survey.merged:
        merged = survey.merged[book.sheet_names.index(tables[0])]
    for (top, column), (bottom, right) in merged or ():
        if column == right and rows[top : top + 1] and column < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[column] = rows[top][column]
    for at, row in enumerate(rows if survey.errors else ()):
        if not any(cell != "" for cell in row):
            row[:] = ["#N/A" * ((at, i) in survey.errors) for i in range(len(row))]
    for column in () if survey.shows_fractions or not rows else range(len(rows[0])):
        _round_times(rows, column)
    lines = [",".join(map(_as_text, row)) for row in rows]
    if len({i for row in rows for i, cell in enumerate(row) if cell != ""}) == 1:
        # In a single column, an empty cell or an error between two numbers is a missing one.
        numeric = (i for i, row in enumerate(rows) if _is_table([row] * 2))
        first = next(numeric, len(lines))
        lines[first:] = [
            line if line.strip(",") else f'{line}""' for line in lines[first:]
        ]
    text = File("\n".join([*lines, ""]).encode(errors="replace"), "utf-8")
    table = TextTable(text, options.but(delimiter=","), surprises)
    table.head.is_workbook = True
    others = [name for name in book.sheet_names if name != tables[0]]
    table.head.format = f"the sheet {tables[0]!r} of a workbook"
    table.head.format += f" that also has {listed(others)}" * bool(others)
    return table


def _picked(names: list[str], sheet: Any) -> list[str]:
    if str(sheet) in names and (isinstance(sheet, str) or sheet >= len(names)):
        return [str(sheet)]
    if isinstance(sheet, int) and -len(names) <= sheet < len(names):
        return [names[sheet]]
    raise refusal(f"it has no sheet {sheet!r}, only {listed(names)}")


def _is_table(rows: list[list[Any]]) -> bool:
    """Whether a sheet is more than a cover or some notes."""
    return sum(any(not isinstance(cell, str) for cell in row) for row in rows[:100]) > 1


def _round_times(rows: list[list[Any]], column: int) -> None:
    """Times are fractions of a day, so whole seconds come with errors, which are not shown."""
    timed = [
        row
        for row in rows
        if isinstance(row[column], dt.datetime | dt.time | dt.timedelta)
    ]
    for row in timed:
        if isinstance(row[column], dt.time):
            row[column] = (
                dt.datetime.combine(dt.date.min, row[column]) - dt.datetime.min
            )
    cells = [row[column] for row in timed]
    parts = [
        own.microseconds if isinstance(own, dt.timedelta) else own.microsecond
        for own in cells
    ]
    errors = [(part + 500_000) % 1_000_000 - 500_000 for part in parts]
    if 0 < max(map(abs, errors), default=0) < _ROUNDING:
        for row, error in zip(timed, errors, strict=True):
            row[column] -= dt.timedelta(microseconds=error)


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e16:
            return str(int(cell))
        # Without a decimal mark, so that it says nothing about numbers that are text.
        digits, _, power = repr(cell).partition("e")
        whole, _, fraction = digits.partition(".")
        return f"{whole}{fraction}e{int(power or 0) - len(fraction)}"
    if isinstance(cell, dt.timedelta):  # whose own text would have its days apart
        hours, rest = divmod(cell, dt.timedelta(hours=1))
        return f"{hours}{str(rest)[1:]}"
    if not isinstance(cell, str) or not cell.strip():
        return str(cell).strip()
    text = BREAK.join(cell.replace("\0", "").splitlines())
    return text if text.startswith("# ") else '"' + text.replace('"', '""') + '"'
