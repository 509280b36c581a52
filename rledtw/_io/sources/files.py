"""From a file, packed or not, to blocks of its lines or to its array."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import re
from collections.abc import Callable, Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from rledtw._io.cells import scan
from rledtw._io.sources import packing
from rledtw._system import memory
from rledtw._system.diagnostics import refusal
from rledtw._tuning import work

Path = str | os.PathLike[str]

LONGEST_LINE = 1 << 27  # bytes
MOST_COLUMNS = 100_000
TOO_WIDE = (
    f"it has a line of over {MOST_COLUMNS:,} columns, which is the most; for a series in each "
    "row, use read_collection"
)

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SNIFFED = 2000  # bytes
_OUT_OF_MEMORY = (
    "there is not enough memory to read it; sort it by time, pick fewer columns=, or "
    "pass a longer step="
)
_OTHER_FORMATS = {
    rb"SQLite format 3\0": ("an SQLite database", "read_sql"),
    rb'\s*\{.*\}\s*?\n\s*\{\s*"': ("JSON Lines", "read_json(path, lines=True)"),
    rb'\s*(\[\s*)*\{\s*"|\s*(\[\s*)+-?[\d.]+\s*,': ("JSON", "read_json"),
    rb"\s*<(\?xml|!DOCTYPE|html|table)": ("XML or HTML", "read_xml or read_html"),
    rb"100,NEM1[23],": (
        "a NEM12 or NEM13 file",
        "read_csv as docs/files.md shows",
    ),
    rb"ARROW1\0|FEA1": ("an Arrow or Feather file", "read_feather"),
}


def shown(path: Path) -> str:
    """A file's name, with nothing in it that a terminal would obey."""
    name = os.fsdecode(path)
    return name if name.isprintable() else repr(name)


@contextlib.contextmanager
def naming(name: str | None) -> Iterator[None]:
    """Whatever is wrong with a file's content is a ValueError that begins with its name."""
    try:
        yield
    except (ValueError, TypeError, MemoryError) as error:
        if name is None or hasattr(error, "is_named"):
            raise
        named: Any = refusal(f"{name}: {error}", **getattr(error, "remedy", {}))
        if isinstance(error, MemoryError):
            ours = isinstance(error, memory.TooLarge)
            named = MemoryError(f"{name}: {error if ours else _OUT_OF_MEMORY}")
        named.is_named = True
        raise named from None


def begins_as_parquet(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as raw:
        return raw.read(4) == b"PAR1"


class File:
    """A file that can be read from its start any number of times, one at a time."""

    def __init__(self, path: Path | bytes, encoding: str | None = None) -> None:
        """Bytes are the content itself."""
        if (
            not isinstance(path, bytes)
            and os.path.exists(path)
            and not os.path.isfile(path)
        ):
            with open(path, "rb") as pipe:  # which could be read only once
                path = pipe.read()
        self._path = path
        # This is told of the bytes that are read.
        self.advance: Callable[[int], object] = lambda done: None
        self.guessed = False  # its code page is a guess, which leaves numbers intact
        self.is_table = False  # whose lines have at most MOST_COLUMNS
        self.is_ended = True  # with a line break, once it has been read to its end
        with self.open() as raw:
            self.packer = packing.packer(raw.read(10))
            self.size = raw.seek(0, os.SEEK_END)
            self.members = packing.members(raw) if self.packer == "zip" else []
        self.start = b""
        for data in () if self.is_workbook else self._bytes():
            self.start += data[: _SNIFFED - len(self.start)]
            if len(self.start) == _SNIFFED:
                break
        marked = (name for mark, name in _MARKS.items() if self.start.startswith(mark))
        self.encoding = encoding or next(marked, None)
        even, odd = self.start[::2].count(0), self.start[1::2].count(0)
        if not self.encoding and abs(even - odd) > len(self.start) / 4:
            self.encoding = "utf-16-be" if even > odd else "utf-16-le"

    def open(self) -> IO[bytes]:
        return (
            io.BytesIO(self._path)
            if isinstance(self._path, bytes)
            else open(self._path, "rb")
        )

    def _bytes(self) -> Iterator[bytes]:
        with self.open() as raw:
            plain = iter(lambda: raw.read(work.BLOCK), b"")
            for data in (
                packing.unpacked(raw, self.packer, work.BLOCK) if self.packer else plain
            ):
                self.advance(raw.tell())
                yield data

    @property
    def is_workbook(self) -> bool:
        zipped = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
        is_old = self.start.startswith(b"\xd0\xcf\x11\xe0")
        return is_old or not zipped.isdisjoint(self.members)

    @property
    def is_parquet(self) -> bool:
        return self.start[:4] == b"PAR1" and b"\0" in self.start and not self.packer

    def array(self) -> NDArray[Any] | None:
        """The array in a .npy file, or None for any other file."""
        if not self.start.startswith(b"\x93NUMPY"):
            return None
        content = io.BytesIO()
        for data in self._bytes():
            memory.require(4 * content.tell(), "unpacking it", "save it in parts")
            content.write(data)
        content.seek(0)
        try:
            return np.asarray(np.load(content, allow_pickle=False))
        except Exception as error:  # a damaged header can raise nearly anything
            raise ValueError(f"it is not a readable .npy file ({error})") from None

    def decode(self, text: bytes) -> str:
        try:
            return text.decode()
        except UnicodeDecodeError:
            self.guessed = True
            return text.decode("cp1252", "replace")

    def blocks(self, first: int = 1) -> Iterator[tuple[int, bytes]]:
        """Whole lines from number `first` on, some at a time and after the first's number."""
        for mark, (name, reader) in _OTHER_FORMATS.items():
            if re.match(mark, self.start.removeprefix(codecs.BOM_UTF8)):
                raise ValueError(
                    f"it is {name}; load it with pandas.{reader}, and pass the frame in "
                    "place of the file, or save that as CSV"
                )
        line = 1
        for block in self._whole_lines():
            while line == 1 and block.startswith(codecs.BOM_UTF8):
                block = block[3:]
            count, skipped = scan.count_lines(block), max(0, first - line)
            if skipped < count:
                yield line + skipped, block.split(b"\n", skipped)[-1]
            line += count

    def _whole_lines(self) -> Iterator[bytes]:
        rest, after_return, cells = bytearray(), False, 0
        for data in self._as_utf8(self.encoding) if self.encoding else self._bytes():
            if b"\0" in data:
                raise ValueError("it is not a text file; if it is, pass encoding=")
            if data:
                is_split = after_return and data[0] == 10  # "\r\n" across two blocks
                data, after_return = data[is_split:], data[-1] == 13
            if b"\r" in data:
                data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            stop = data.rfind(b"\n") + 1
            if stop:
                yield b"".join((rest, memoryview(data)[:stop]))
                rest.clear()
            rest += data[stop:]
            if self.is_table and len(rest) > 2 * MOST_COLUMNS and not stop:
                # A cell in quotes may hold any number of marks.
                marks = (
                    (b'",', b'";') if b'"' in rest else (b",", b";", b"\t", b"|", b" ")
                )
                cells += max(map(data.count, marks))
                if cells > MOST_COLUMNS:
                    raise ValueError(TOO_WIDE)
            else:
                cells = 0
            if len(rest) > LONGEST_LINE:
                limit = memory.describe(LONGEST_LINE)
                raise ValueError(
                    f"it has a line of over {limit}, which is the longest allowed"
                )
        last = bytes(rest).rstrip(b"\x1a")
        self.is_ended = not last.strip()
        if last:
            yield last + b"\n"

    def _as_utf8(self, name: str) -> Iterator[bytes]:
        try:
            b"".decode(name), "".encode(name)
            decoder = codecs.getincrementaldecoder(name)()
            for data in self._bytes():
                yield decoder.decode(data).encode()
            yield decoder.decode(b"", True).encode()
        except LookupError:
            raise ValueError(f"encoding {name!r} is not known") from None
        except UnicodeError as error:
            raise ValueError(
                f"it is not {name} text ({error}); pass encoding="
            ) from None
