"""The lines of a text file that hold anything, with those of a quoted line break as one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import numpy as np

from rledtw._io.cells.column import BREAK
from rledtw._io.sources.files import File

Line = tuple[int, str]  # its number from 1, and its text

BLANKS = " \t\xa0,;|"  # all that an empty row may hold
SHEET_ERROR = re.compile(r"#N/A|#NV\b|#[A-Z/0]+[!?]|#{3,11}($|[,;\t])")

_MOST_BREAKS = 100  # in one row
_OPEN = re.compile(rb'(?:^|[,;\t|] ?)"(?:[^"]|"")*$')
_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


def blocks(file: File, first: int = 1) -> Iterator[tuple[int, bytes]]:
    """As `File.blocks`, but a row that runs on is on its first line, and the others are empty."""
    held: list[bytes] = []
    for start, block in file.blocks(first):
        if not held and not _has_odd_quotes(block):
            yield start, block
            continue
        number = start - len(held)
        lines = held + block.split(b"\n")[:-1]
        done = _join(lines, False)
        if done:
            yield number, b"\n".join(lines[:done]) + b"\n"
        number, held = number + done, lines[done:]
    if held:
        _join(held, True)
        yield number, b"\n".join(held) + b"\n"


def _has_odd_quotes(block: bytes) -> bool:
    if b'"' not in block:
        return False
    letters = np.frombuffer(block, np.uint8)
    quotes, ends = np.flatnonzero(letters == 34), np.flatnonzero(letters == 10)
    return bool((np.searchsorted(quotes, ends) & 1).any())


def _join(lines: list[bytes], final: bool) -> int:
    """Join lines in place, and give how many are settled."""
    for at, line in enumerate(lines):
        if (
            not line.count(b'"') % 2
            or line.startswith(b"#")
            or not _OPEN.search(line[-4000:])
        ):
            continue
        for stop in range(at + 1, at + _MOST_BREAKS):
            if stop == len(lines) and not final:
                return at
            # A quote that is never closed must not swallow the rows below it.
            if stop == len(lines) or _starts_alike(line, lines[stop]):
                break
            row = BREAK.encode().join(lines[at : stop + 1])
            if not row.count(b'"') % 2:
                lines[at : stop + 1] = [row, *[b""] * (stop - at)]
                break
    return len(lines)


def _starts_alike(line: bytes, other: bytes) -> bool:
    first = re.match(rb"[^,;\t|]*[,;\t|]", line)
    if first is None or first[0].count(b'"') % 2:
        return False
    return other[: first.end()].translate(_AS_ZEROS) == first[0].translate(_AS_ZEROS)


def of_file(file: File, skip: int = 0) -> Iterator[Line]:
    """The lines that are not empty, after some to skip."""
    for number, block in blocks(file, skip + 1):
        before = 0
        for line in re.finditer(rb"[^\n]+", block):
            number, before = number + line.start() - before, line.end()
            yield number, file.decode(line[0])


def content(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines that hold anything, and are not comments."""
    for number, line in lines:
        text = line.strip(BLANKS)
        if text and (text[0] != "#" or SHEET_ERROR.match(text)):
            yield number, line


def head(file: File, skip: int, most: int) -> list[Line]:
    """A file's first lines, of which `most` hold anything. At most as many others are kept."""
    kept: list[Line] = []
    rows = 0
    for line in of_file(file, skip):
        is_row = any(content([line]))
        rows += is_row
        if rows > most:
            break
        if not is_row and len(kept) - rows >= most and not any(content(kept[-1:])):
            kept.pop()
        kept.append(line)
    return kept


def have_attributes(lines: Iterable[Line]) -> bool:
    """Whether these are the first lines of a .ts, a .tsf or an .arff file."""
    marks = (line.partition("%")[0].lower().split() for _, line in lines if "@" in line)
    return any(mark == ["@data"] or mark[:1] == ["@attribute"] for mark in marks)
