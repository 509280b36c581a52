"""From a file, packed or not, to blocks of its lines or to its array."""

from __future__ import annotations

import codecs
import contextlib
import importlib
import io
import os
import shutil
import tempfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

Source = str | os.PathLike[str]

BLOCK = 1 << 19  # bytes that are read and parsed at once

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_PACKED = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"PK\x03\x04": "zipfile"}
_PACKED |= {b"BZh%d" % level: "bz2" for level in range(10)}
_OWN_FAULTS = {"lzma": "LZMAError", "zipfile": "BadZipFile"}
_SNIFFED = 2000  # bytes
_OUT_OF_MEMORY = (
    "there is not enough memory to read it; sort it by time, pick fewer columns=, or "
    "pass a longer step="
)


class Again(Exception):
    """Something late in a file changes how it is read, so the reading starts over."""


@contextlib.contextmanager
def reading(path: Source, encoding: str | None = None, skip: int = 0) -> Iterator[File]:
    """Open a file. Whatever is wrong with its content is a ValueError that names it."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, not a {type(path).__name__}")
    with contextlib.ExitStack() as stack:
        raw: IO[bytes] = stack.enter_context(open(path, "rb"))
        if not raw.seekable():  # a pipe, which could be read only once
            pipe, raw = raw, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(pipe, raw)
        try:
            yield File(raw, encoding, skip)
        except (ValueError, TypeError) as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None
        except MemoryError as error:
            advice = str(error) if "is all there is" in str(error) else _OUT_OF_MEMORY
            raise MemoryError(f"{os.fspath(path)}: {advice}") from None


class File:
    """A file that can be read from its start any number of times, one at a time."""

    def __init__(self, raw: IO[bytes], encoding: str | None, skip: int) -> None:
        self.raw, self._skip = raw, skip
        self.size = raw.seek(0, os.SEEK_END)
        raw.seek(0)
        magic = raw.read(10)
        self._packer = _first_match(_PACKED, magic)
        # This is told how many bytes have been read so far.
        self.advance: Callable[[int], object] = lambda done: None
        self.start = b""
        for data in self._bytes():
            self.start += data[:_SNIFFED]
            if len(self.start) >= _SNIFFED:
                break
        self.start = self.start[:_SNIFFED]
        self._encoding = encoding or _first_match(_MARKS, self.start)
        even, odd = self.start[::2].count(0), self.start[1::2].count(0)
        if not self._encoding and abs(even - odd) > len(self.start) / 4:
            self._encoding = "utf-16-be" if even > odd else "utf-16-le"
        self.guessed = False  # its code page is a guess, which leaves numbers intact

    def _bytes(self) -> Iterator[bytes]:
        self.raw.seek(0)
        if self._packer is None:
            yield from iter(lambda: self.raw.read(BLOCK), b"")
            return
        library = importlib.import_module(self._packer)
        own_fault = getattr(library, _OWN_FAULTS.get(self._packer, ""), OSError)
        unpack = _only_member if self._packer == "zipfile" else library.open
        try:
            with unpack(self.raw) as unpacked:
                yield from iter(lambda: unpacked.read(BLOCK), b"")
        except (EOFError, OSError, RuntimeError, zlib.error, own_fault) as error:
            raise ValueError(
                f"it is a damaged archive or a spreadsheet, and cannot be unpacked ({error})"
            ) from None

    def array(self) -> NDArray[Any] | None:
        """The array in a .npy file, or None for any other file."""
        if not self.start.startswith(b"\x93NUMPY"):
            return None
        data = b"".join(self._bytes())
        try:
            return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))
        except Exception as error:  # a damaged header can raise nearly anything
            raise ValueError(f"it is not a readable .npy file ({error})") from None

    @property
    def is_parquet(self) -> bool:
        return self.start[:4] == b"PAR1" and not (self._packer or self.start.isascii())

    def blocks(self, first: int) -> Iterator[tuple[int, str]]:
        """Whole lines from number `first` on, some at a time and after the first's number."""
        line = 1
        for block in self._whole_lines():
            block = block.lstrip("\ufeff") if line == 1 else block
            skipped = max(0, first - line)
            for rest in block.split("\n", skipped)[skipped:]:
                yield line + skipped, rest
            line += block.count("\n") + 1

    def _whole_lines(self) -> Iterator[str]:
        rest = ""
        for piece in self._texts():
            if "\0" in piece:
                raise ValueError("it is not a text file; if it is, pass encoding=")
            whole, ended, rest = (rest + piece).rpartition("\n")
            if ended:
                yield whole
        yield rest.rstrip("\x1a")

    def _texts(self) -> Iterator[str]:
        name = "cp1252" if self.guessed else self._encoding or "utf-8"
        errors = "replace" if self.guessed else "strict"
        try:
            b"".decode(name), "".encode(name)
            inner = codecs.getincrementaldecoder(name)(errors)
            decoder = io.IncrementalNewlineDecoder(inner, translate=True)
            for data in self._bytes():
                self.advance(self.raw.tell())
                yield decoder.decode(data)
            yield decoder.decode(b"", True)
        except LookupError:
            raise ValueError(f"encoding {self._encoding!r} is not known") from None
        except UnicodeError as error:
            if self._encoding:
                raise ValueError(
                    f"it is not {name} text ({error}); pass encoding="
                ) from None
            self.guessed = True
            raise Again from None

    def lines(self) -> Iterator[str]:
        """All the lines. Those to skip are empty, so the others keep their numbers."""
        for index, (first, block) in enumerate(self.blocks(self._skip + 1)):
            yield from [""] * (0 if index else first - 1) + block.split("\n")


def _first_match(names: dict[bytes, str], start: bytes) -> str | None:
    return next((name for mark, name in names.items() if start.startswith(mark)), None)


def _only_member(raw: IO[bytes]) -> IO[bytes]:
    import zipfile

    archive = zipfile.ZipFile(raw)
    names = [n for n in archive.namelist() if not n.startswith("__MACOSX/")]
    names = [name for name in names if not name.endswith("/")]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise ValueError("it is a spreadsheet; save it as CSV first")
    if len(names) != 1:
        raise ValueError(
            f"it is a zip file of {len(names)} files; unpack the one to read"
        )
    return archive.open(names[0])


def has_attributes(lines: list[str]) -> bool:
    """Whether these are the first lines of a .ts, a .tsf or an .arff file."""
    marks = (line.partition("%")[0].lower().split() for line in lines if "@" in line)
    return any(mark == ["@data"] or mark[:1] == ["@attribute"] for mark in marks)
