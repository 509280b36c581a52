"""From lines of text to rows of cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from rledtw._io import numbers
from rledtw._io.options import ReadOptions
from rledtw._io.table import HEAD, TEXT, kind_of
from rledtw._system.diagnostics import refusal

Line = tuple[int, str]  # its number from 1, and its text
Lines = Callable[[], Iterable[Line]]

TABS = "\t\t"  # as a delimiter: any number of them
COMMENT = re.compile(
    r"\s*#(?!N/A|NV\b|[A-Z/0]+[!?]|#{2,10}($|[,;\t]))"
)  # no sheet's error
_WORDY = re.compile("[a-df-z]", re.IGNORECASE)
_OPEN = re.compile(r'(?:^|[,;\t|] ?)"(?:[^"]|"")*$')


def numbered(blocks: Iterable[str], first: int) -> Iterator[Line]:
    """Each line that holds anything. One with a line break in quotes takes the next along."""
    for block in blocks:
        lines = block.split("\n")[:-1]
        for at, line in enumerate(lines):
            if line.count('"') % 2 and line[0] != "#" and _OPEN.search(line[-4000:]):
                rest = lines[at + 1 : at + 100]
                stop = next(
                    (i + 1 for i, own in enumerate(rest) if own.count('"') % 2), 0
                )
                # A quote that is never closed must not swallow the rows below it.
                starts = [
                    re.sub(r"\d+", "0", re.split("[,;\t|]", own)[0]) for own in rest
                ]
                if (
                    re.sub(r"\d+", "0", re.split("[,;\t|]", line)[0])
                    not in starts[:stop]
                ):
                    line = "\n".join([line, *rest[:stop]])
                    lines[at + 1 : at + 1 + stop] = [""] * stop
            if line.strip(" \t\xa0,;|"):
                yield first + at, line
        first += len(lines)


def split(line: str, mark: str | None) -> list[str]:
    if mark == TABS:
        return list(filter(None, split(line, "\t")))
    cells = line.split(None if mark == " " else mark or "\0")
    if '"' in line and mark and len(line) <= csv.field_size_limit():
        reader = csv.reader(
            line.strip(" ").splitlines(True), delimiter=mark, skipinitialspace=True
        )
        return [cell.strip() for cell in next(reader)]
    return [cell.strip().strip('"') for cell in cells]


def rows_of(
    block: str, first: int, mark: str | None
) -> Iterator[tuple[int, list[str]]]:
    found = numbered([block], first)
    return ((at, split(text, mark)) for at, text in found if not COMMENT.match(text))


def are_names(row: list[str]) -> bool:
    names = [cell for cell in row if cell]
    are_words = all(
        kind_of(n) == TEXT and (n[0] != "#" or COMMENT.match(n)) for n in names
    )
    return are_words and len(names) >= min(2, len(row) - 1)


def find_rows(
    lines: list[Line], options: ReadOptions, everything: Lines
) -> tuple[list[int], list[list[str]], str | None]:
    """The numbers and the cells of the first rows among some lines, and their delimiter."""
    kept, mark = [own for own in lines if not COMMENT.match(own[1])], options.delimiter
    if kept and re.fullmatch('"?sep=."?', kept[0][1]):  # Excel's hint
        mark = kept.pop(0)[1].strip('"')[-1]
    if not kept:
        raise ValueError("it holds no data")
    (first, text), above = kept[0], dict(lines).get(kept[0][0] - 1, "")
    for own in (mark or "\t;, ") * (above[:1] == "#" and not _WORDY.search(text)):
        names = split(above.lstrip("# "), own)  # NumPy writes its header as a comment
        if len(split(text, own)) == len(names) > 1 and are_names(names):
            kept, mark = [(first - 1, above.lstrip("# ")), *kept], own
            break
    mark = mark or _delimiter([text for _, text in kept], options, everything)
    kept = kept[:HEAD]
    rows = [split(text, mark) for _, text in kept]
    # Tabs that only line columns up give rows the same number of full cells, but not of empty ones.
    full, sizes = {sum(map(bool, row)) for row in rows}, set(map(len, rows))
    if mark == "\t" and len(full) == 1 < len(sizes) and all(row[-1] for row in rows):
        mark, rows = TABS, [list(filter(None, row)) for row in rows]
    return [number for number, _ in kept], rows, mark


def _delimiter(texts: list[str], options: ReadOptions, everything: Lines) -> str | None:
    sample = texts[len(texts) // 2 :][-100:]  # far from any title
    are_whole = all(numbers.is_number(split(text, None)[0]) for text in sample)
    for mark in "\t;|, ":
        parted = [text.strip() for text in sample if split(text[:2000], mark)[1:]]
        if parted and are_whole:
            break
        if 2 * len(parted) > len(sample):
            return mark
    else:
        return None
    # "1,5" and "1 250" may each be one number. A name may hold a space, but hardly a comma.
    rows = (split(text.lower(), mark) for text in filter(_WORDY.search, texts[:200]))
    names = [name for row in rows if row[1:] and are_names(row) for name in row]
    if options.picked or (names and mark == ",") or {"length", "time"} & {*names}:
        return mark
    if all(re.match(r"1\d{9}(\d{3})?\D", text) for text in parted):
        return mark  # after Unix times
    for _, text in everything():
        is_odd = mark not in text or not numbers.is_number(split(text, None)[0])
        if is_odd and not _WORDY.search(text) and not COMMENT.match(text):
            return mark if mark in text else None
    if options.decimal is not None:
        return mark if (mark, options.decimal) == (",", ".") else None
    point = "," if "," in parted[0] else "."
    message = (
        f'{parted[0]!r} could be several columns or one number; pass delimiter="{mark}" '
        f'for the first or decimal="{point}" for the second'
    )
    raise refusal(message, {"delimiter": mark}, {"decimal": point})
