"""From a file's bytes to its lines, or to its array."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Source = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PACKED = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip or spreadsheet", b"PAR1": "Parquet"}


@contextlib.contextmanager
def reading(path: Source) -> Iterator[bytes]:
    """Give a file's bytes. Whatever is wrong with them is a ValueError that names it."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, not a {type(path).__name__}")
    with open(path, "rb") as file:
        data = file.read()
    try:
        yield data
    except (ValueError, TypeError) as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def as_array(data: bytes) -> NDArray[Any] | None:
    """The array in a .npy file, or None for any other file."""
    if not data.startswith(b"\x93NUMPY"):
        return None
    try:
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))
    except Exception as error:  # a damaged header can raise nearly anything
        raise ValueError(f"it is not a readable .npy file ({error})") from None


def decode(data: bytes, encoding: str | None) -> tuple[list[str], bool]:
    """The lines, and whether their code page is a guess, which leaves numbers intact."""
    for magic, kind in _PACKED.items():
        if data.startswith(magic):
            raise ValueError(f"it is a {kind} file; unpack it or save it as CSV first")
    certain = encoding or next(
        (name for mark, name in _MARKS if data.startswith(mark)), None
    )
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if not certain and abs(even - odd) > min(len(data), 2000) / 4:
        certain = "utf-16-be" if even > odd else "utf-16-le"
    guessed = False
    try:
        text = data.decode(certain or "utf-8")
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is not known") from None
    except UnicodeError as error:
        if certain:
            raise ValueError(
                f"it is not {certain} text ({error}); pass encoding="
            ) from None
        text, guessed = data.decode("cp1252", "replace"), True
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise ValueError("it is not a text file; if it is, pass encoding=")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), guessed


def has_attributes(lines: list[str]) -> bool:
    """Whether these are the lines of a .ts or an .arff file."""
    marks = (line.partition("%")[0] for line in lines if "@" in line)
    return any(mark.strip().lower() == "@data" for mark in marks)
