"""A table in a sheet of an Excel or OpenDocument workbook, which calamine reads."""

import datetime as dt
import re
import zipfile
from typing import Any

from rledtw._io import lines
from rledtw._io.files import File
from rledtw._io.numbers import as_text
from rledtw._io.options import ReadOptions
from rledtw._io.table import HEAD, NUMBER, TIME, Table, kind_of
from rledtw._io.text import Shape
from rledtw._series.arrays.states import listed
from rledtw._system import extras, memory
from rledtw._system.diagnostics import refusal

MOST_BYTES = 1 << 30  # once it is unpacked
MOST_CELLS = 50_000_000  # from A1 to a sheet's last row and column that hold anything
_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,9})(\d{1,20})[^<>]*(?<!/)>"""
)
_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)[\s/>]([^<>]*)")
_COUNT = re.compile(rb"""number-(?:rows-|columns-(?=r))(\w+)=["'](\d{1,20})""")
_FRACTIONS = re.compile(rb"""s\\?\.0|<number:seconds[^<>]*decimal-places=["'][1-9]""")


def of_workbook(file: File, options: ReadOptions) -> Table:
    calamine, is_ods = (
        extras.load("python_calamine", "excel"),
        "mimetype" in file.members,
    )
    try:
        with file.open() as raw:
            is_fine, merges = _survey(zipfile.ZipFile(raw)) if file.members else (0, [])
            raw.seek(0)
            book = calamine.CalamineWorkbook.from_filelike(raw)
        names = _picked(book, options.sheet)
        sheets = {
            n: book.get_sheet_by_name(n, load_merged_cells=not is_ods) for n in names
        }
        cells = {n: sheets[n].to_python(False, preserve_errors=True) for n in names}
    except BaseException as error:  # a damaged one may make it panic: no Exception
        if hasattr(error, "choices") or isinstance(
            error, KeyboardInterrupt | MemoryError
        ):
            raise
        raise ValueError(f"it is not a readable spreadsheet ({error})") from None
    names = [n for n in names if _is_table(cells[n])] or [n for n in names if cells[n]]
    if len(names) != 1:
        message = (
            f"it has the sheets {listed(names or cells)}; pass one of them as sheet="
        )
        raise refusal(message, *({"sheet": name} for name in names))
    name, rows = names[0], [[_shown(c, is_fine) for c in r] for r in cells[names[0]]]
    merged = (
        merges[book.sheet_names.index(name)]
        if is_ods
        else sheets[name].merged_cell_ranges
    )
    for (top, column), (bottom, right) in merged:
        for row in rows[top + 1 : bottom + 1] if column == right < len(rows[0]) else ():
            row[column] = rows[top][column]
    used = [n for n, row in enumerate(rows) if any(cell != "" for cell in row)]
    if len({i for row in rows for i, cell in enumerate(row) if cell != ""}) == 1:
        # In a single column, an empty cell between two numbers is a missing one.
        first = next((n for n in used if float in map(type, rows[n])), len(rows))
        used = sorted({*used, *range(first, len(rows))})
    used = [
        n + 1
        for n in used
        if n >= options.skip and not lines.COMMENT.match(str(rows[n][0]))
    ]
    if not used:
        raise ValueError("it holds no data")
    head = [list(map(as_text, rows[n - 1])) for n in used[:HEAD]]
    shape = Shape(used[:HEAD], head, options)
    data = [(n, rows[n - 1]) for n in used if n >= shape.first]
    format = f"the sheet {name!r} of a workbook"
    return shape.table(format, chunks=lambda own: iter([shape.cut(data, own)]))


def _picked(book: Any, sheet: Any) -> list[str]:
    if sheet is None:
        kinds = {own.name: f"{own.visible} {own.typ}" for own in book.sheets_metadata}
        return [
            name for name in kinds if re.search(r"\.Visible .*WorkSheet", kinds[name])
        ]
    if isinstance(sheet, int) and -len(book.sheet_names) <= sheet < len(
        book.sheet_names
    ):
        return [book.sheet_names[sheet]]
    if str(sheet) not in book.sheet_names:
        raise refusal(f"it has no sheet {sheet!r}, only {listed(book.sheet_names)}")
    return [str(sheet)]


def _is_table(rows: list[list[Any]]) -> bool:
    """Whether a sheet is more than a cover or some notes."""
    kinds = ({kind_of(as_text(cell)) for cell in row} for row in rows[:100])
    return sum(bool(own & {NUMBER, TIME}) for own in kinds) > 1


def _shown(cell: Any, shows_fractions: Any) -> Any:
    """A cell's number, or the text that it shows. Whole seconds are stored with errors."""
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
    if isinstance(cell, dt.datetime | dt.timedelta) and not shows_fractions:
        part = cell.microsecond if isinstance(cell, dt.datetime) else cell.microseconds
        error = (part + 500_000) % 1_000_000 - 500_000
        cell -= dt.timedelta(microseconds=error * (abs(error) < 100_000))
    if type(cell) in (int, float):
        return float(cell)
    return "#N/A" if hasattr(cell, "type") else as_text(cell).strip()


def _survey(archive: zipfile.ZipFile) -> tuple[Any, list[list[Any]]]:
    """Whether a format shows fractions of a second, and the merged cells of an .ods file.

    It refuses what is huge, as calamine holds a sheet as a full rectangle and cannot stop.
    """
    if sum(own.file_size for own in archive.infolist()) > MOST_BYTES:
        raise refusal(
            f"it unpacks to over {memory.describe(MOST_BYTES)}; save it as CSV"
        )
    if "xl/workbook.bin" in archive.namelist():
        raise refusal("it is a binary workbook (.xlsb); save it as .xlsx")
    is_fine, merges = False, list[list[Any]]()
    for name in archive.namelist():
        xml, last, height, cells, row, column = archive.read(name), b"", 0, 0, 0, 0
        is_fine |= bool(re.search("styles|content", name) and _FRACTIONS.search(xml))
        for cell in _CELL.finditer(xml):
            last, height = max(last, cell[1].rjust(9, b"@")), max(height, int(cell[2]))
        width = sum((letter - 64) * 26**i for i, letter in enumerate(last[::-1]))
        for tag, notes in _TAG.findall(xml):
            counts = {kind: int(count) for kind, count in _COUNT.findall(notes)}
            if tag == b"table":
                cells, height, width, row = cells + height * width, 0, 0, 0
                merges.append([])
            elif tag == b"table-row":
                row, column = row + counts.get(b"repeated", 1), 0
            else:
                if bottom := counts.get(b"spanned"):
                    merges[-1].append(((row - 1, column), (row - 2 + bottom, column)))
                column += counts.get(b"repeated", 1)
                if b"value" in notes or b"formula" in notes:
                    height, width = row, max(width, column)
        if (cells := cells + height * width) > MOST_CELLS:
            fault = f"a sheet spans {cells:,} cells, and {MOST_CELLS:,} is the most"
            raise refusal(f"{fault}; delete any stray cells, or save it as CSV")
    return is_fine, merges
