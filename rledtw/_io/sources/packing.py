"""The bytes of a file, unpacked if it is packed."""

from __future__ import annotations

import importlib
import zlib
from collections.abc import Iterator
from typing import IO, Any

_PACKERS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "xz", b"PK\x03\x04": "zip"}
_PACKERS |= {b"BZh%d" % level: "bzip2" for level in range(10)}
_LITTER = ("thumbs.db", "desktop.ini", "__macosx", "_success")


def packer(start: bytes) -> str | None:
    return next(
        (name for mark, name in _PACKERS.items() if start.startswith(mark)), None
    )


def is_litter(name: str) -> bool:
    """Whether a file or a folder is hidden, or is what a system leaves beside the data."""
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def members(raw: IO[bytes]) -> list[str]:
    """The files in a zip file, or none if it is damaged."""
    import zipfile

    try:
        names = zipfile.ZipFile(raw).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return []
    return [
        name
        for name in names
        if not name.endswith("/")
        and not any(map(is_litter, name.lstrip("./").split("/")[1:]))
        if not is_litter(name.removeprefix("./").split("/")[0])
    ]


def unpacked(
    raw: IO[bytes], kind: str, size: int, member: str | None = None
) -> Iterator[bytes]:
    """The content, `size` bytes at a time. A zip file has to have one file, or the `member`."""
    import gzip
    import lzma
    import zipfile

    try:
        if kind in ("xz", "bzip2"):
            yield from _streams(raw, kind, size)
            return
        file: Any = gzip.open(raw) if kind == "gzip" else zipfile.ZipFile(raw)  # noqa: SIM115
        if kind == "zip":
            names = [member] if member else members(raw)
            if len(names) != 1:
                raise ValueError(
                    f"it is a zip file of {len(names)} files; unpack it, and read the folder"
                )
            file = file.open(names[0])
        with file:
            yield from iter(lambda: file.read(size), b"")
    except (
        EOFError,
        OSError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ) as error:
        raise ValueError(
            f"it is a damaged archive or spreadsheet, and cannot be unpacked ({error})"
        ) from None


def _streams(raw: IO[bytes], kind: str, size: int) -> Iterator[bytes]:
    """Python's own readers stop without a word at padding, or at a later stream's damage."""
    module = importlib.import_module("lzma" if kind == "xz" else "bz2")
    new = module.LZMADecompressor if kind == "xz" else module.BZ2Decompressor
    stream, data = None, b""
    while True:
        if (
            not data
            and (stream is None or stream.needs_input)
            and not (data := raw.read(size))
        ):
            if stream is None:
                return
            raise EOFError("it is cut off")
        if stream is None and not (data := data.lstrip(b"\0")):
            continue
        stream = stream or new()
        yield stream.decompress(data, size)
        data = stream.unused_data if stream.eof else b""
        stream = None if stream.eof else stream
