"""From a name to its files, and from a file, packed or not, to its text or its array."""

import contextlib
import glob
import importlib
import io
import os
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from charset_normalizer import from_bytes

from rledtw._system import memory
from rledtw._system.diagnostics import refusal
from rledtw._tuning import work

Path = str | os.PathLike[str]

LONGEST_LINE, MOST_COLUMNS = 1 << 27, 100_000
_PACKERS = {b"\x1f\x8b": "gzip", b"\xfd7": "lzma", b"BZ": "bz2"}
_LITTER = re.compile(
    r"(?i)(^|/)(\.[^./]|~\$|thumbs\.db|desktop\.ini|__macosx|_success)"
)
_UNICODE = [f"utf_{bits}{end}" for bits in (16, 32) for end in ("", "_le", "_be")]
_OTHER_FORMATS = {
    r"SQLite format 3\0": "an SQLite database; pass the frame from pandas.read_sql",
    r'\s*"?\{.*\}"?\s*?\n\s*"?\{': "JSON Lines; pass pandas.read_json(path, lines=True)",
    r'\s*"?(\[\s*)*\{\s*"|\s*(\[\s*)+-?[\d.]+\s*,': "JSON; pass pandas.read_json(path)",
    r"\s*<(\?xml|!DOCTYPE|html|table)": "XML or HTML; pass the frame that pandas reads",
    r"100,NEM1[23],": "a NEM12 or NEM13 file; examples/other_formats.py reads one",
    r"ARROW1\0|FEA1": "an Arrow or Feather file; pass pandas.read_feather(path)",
}


def shown(path: Path) -> str:
    """A file's name, with any control characters escaped."""
    name = os.fsdecode(path)
    return name if name.isprintable() else repr(name)


@contextlib.contextmanager
def naming(name: str | None) -> Iterator[None]:
    """Whatever is wrong with a file's content is an error that begins with its name."""
    try:
        yield
    except (ValueError, TypeError, MemoryError) as error:
        if name is None or hasattr(error, "is_named"):
            raise
        named: Any = refusal(f"{name}: {error}", *getattr(error, "choices", ()))
        if isinstance(error, MemoryError):
            lack = "there is not enough memory to read it; sort it, or pick columns="
            named = MemoryError(
                f"{name}: {error if type(error) is memory.TooLarge else lack}"
            )
        named.is_named = True
        raise named from None


def paths_of(data: Any) -> list[str] | None:
    """The files that something stands for, or None if it is no name and no list of them."""
    if isinstance(data, list | tuple) and all(map(is_path, data)):
        return [path for item in data for path in paths_of(item) or ()]
    if not is_path(data):
        return None
    pattern = os.fspath(data)
    if os.path.isdir(top := pattern):
        pattern = os.path.join(glob.escape(top), "**")
    elif os.path.lexists(top) or not re.search(r"[*?[]", top):
        return [top]
    else:
        top = os.path.dirname(re.split(r"[*?[]", top)[0])
    if os.path.isdir(os.path.join(top, "_delta_log")):
        raise ValueError(f"{shown(top)} is a Delta table; pass a frame from deltalake")
    # A link may lead to a file that is there under its own name too.
    matches = sorted(glob.glob(pattern, recursive=True), key=len, reverse=True)
    found = {os.path.realpath(own): own for own in matches if os.path.isfile(own)}
    inner = {own: "/" + own[len(top) :].replace(os.sep, "/") for own in found.values()}
    paths = [own for own in inner if not _LITTER.search(inner[own])]
    if any(
        own.endswith(".parquet") for own in paths
    ):  # whose writers leave other files
        paths = [own for own in paths if "/_" not in inner[own]]
    if not paths:
        raise FileNotFoundError(f"{shown(data)} holds no files")
    return sorted(paths, key=lambda own: re.sub(r"\d+", lambda n: n[0].zfill(30), own))


def is_path(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


class File:
    """A file that can be read from its start any number of times."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path, self._given, self._piped = path, encoding, None
        self.done, self.is_ended = (
            0,
            True,
        )  # bytes read, and whether a line break was last
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "rb") as pipe:  # which could be read only once
                self._piped = pipe.read()
        with self.open() as raw, _errors():
            start, self.size = raw.read(4), raw.seek(0, os.SEEK_END)
            self.packer = (
                _PACKERS.get(start[:2]) if start[:2] != b"BZ" or b"h" in start else None
            )
            self.members = zipfile.ZipFile(raw).namelist() if start == b"PK\3\4" else []
        zipped = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & {
            *self.members
        }
        self.is_workbook = bool(zipped) or start == b"\xd0\xcf\x11\xe0"
        with self._unpacked() as data:
            self._start = start = data.read(4096)
        self.is_parquet = start[:4] == b"PAR1" and b"\0" in start
        # A few words cannot tell one code page from another, so they need encoding=.
        allowed = _UNICODE if b"\0" in start else ["utf_8"]
        start = start if b"\0" in start else start.rpartition(b"\n")[0]
        best = from_bytes(start, cp_isolation=allowed, threshold=9).best()
        self.encoding = encoding or (best.encoding if best else "cp1252")
        self.is_guessed = not (encoding or best)

    def open(self) -> IO[bytes]:
        return open(self.path, "rb") if self._piped is None else io.BytesIO(self._piped)

    @contextlib.contextmanager
    def _unpacked(self) -> Iterator[Any]:
        names = [n for n in self.members if n[-1] != "/" and not _LITTER.search(n)]
        with self.open() as self._raw, _errors():
            data: Any = self._raw
            if self.packer:
                data = importlib.import_module(self.packer).open(data)
                # Python would end without a word where a later stream is damaged.
                data._buffer.raw._trailing_error = ()
            elif names[1:] and not self.is_workbook:
                raise ValueError(f"it is a zip file of {len(names)} files; unpack it")
            archive = zipfile.ZipFile(data) if names else None
            yield archive.open(names[0]) if archive else data

    def array(self) -> Any:
        """The array in a .npy file, or None for any other file."""
        if self._start.startswith(b"\x93NUMPY"):
            with self._unpacked() as data, _errors("not a readable .npy file", ()):
                return np.lib.format.read_array(data, allow_pickle=False)

    def blocks(self, skip: int, is_table: bool = True) -> Iterator[str]:
        """Whole lines after some to skip, more and more of them at a time."""
        for mark, name in _OTHER_FORMATS.items():
            if re.match(mark, self._start.decode("utf-8-sig", "replace")):
                raise ValueError(f"it is {name}")
        with self._unpacked() as data:
            raw, size = self._raw, min(work.BLOCK, 1 << 16)
            text = io.TextIOWrapper(
                data, self.encoding, None if self._given else "replace"
            )
            all(_rest_of_line(text, is_table) for _ in range(skip))
            while block := text.read(size) + _rest_of_line(text, is_table):
                for _ in range(100):  # a cell in quotes may go on in the next lines
                    if '"' not in block or not block.count('"') % 2:
                        break
                    block += _rest_of_line(text, is_table)
                if "\0" in block:
                    raise ValueError("it is not a text file; if it is, pass encoding=")
                block = block.lstrip("\ufeff").rstrip("\x1a")
                size, self.done = min(work.BLOCK, 8 * size), max(self.done, raw.tell())
                self.is_ended = not block[block.rfind("\n") + 1 :].strip()
                yield block if block.endswith("\n") else block + "\n"


def _rest_of_line(text: IO[str], is_table: bool) -> str:
    line, cells = "", 0
    while not line.endswith("\n") and (part := text.readline(1 << 18)):
        marks = ('",', '";') if '"' in part else ",;\t| "  # a quoted cell may hold many
        check_width(cells := cells + max(map(part.count, marks)) * is_table)
        if len(line := line + part) > LONGEST_LINE:
            raise ValueError(f"it has a line of over {memory.describe(LONGEST_LINE)}")
    return line


def check_width(cells: int) -> None:
    if cells > MOST_COLUMNS:
        raise ValueError(f"it has over {MOST_COLUMNS:,} columns; use read_collection")


@contextlib.contextmanager
def _errors(
    fault: str = "a damaged archive or spreadsheet", ours: Any = ValueError
) -> Any:
    """Each library that unpacks or decodes has errors of its own."""
    try:
        yield
    except (LookupError, UnicodeError) as error:
        raise ValueError(f"it cannot be decoded ({error}); check encoding=") from None
    except Exception as error:
        if isinstance(error, (ours, MemoryError)):
            raise
        raise ValueError(f"it is {fault} ({error})") from None
