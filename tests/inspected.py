"""Every table that a test reads is also inspected, and the call that that gives is run."""

import os
import warnings
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import rledtw
from rledtw._io import files, source

LARGEST = 30_000  # bytes
MOST = 100  # files of one test, which only the fuzzing exceeds
seen = set()


def check_call(data):
    """An `InputWarning` fails the test."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", rledtw.InputWarning)
        call = rledtw.inspect(data).call
        return call and eval(call, {"rledtw": rledtw, "table": data, "files": data})


@contextmanager
def inspecting(path):
    """`path` is for a copy of each file."""
    contents, others = [], {}
    open_file, open_source = files.File.__init__, source.Source.__init__

    def note_file(self, path, *more):
        if os.path.isfile(path) and os.path.getsize(path) < LARGEST:
            contents.append(Path(path).read_bytes())
        open_file(self, path, *more)

    def note_source(self, data, options):
        open_source(self, data, options)
        if len(self.files) != 1:  # a folder or a frame
            others[id(data)] = data

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files.File, "__init__", note_file)
        patch.setattr(source.Source, "__init__", note_source)
        yield
    for content in [own for own in dict.fromkeys(contents) if own not in seen][:MOST]:
        seen.add(content)
        path.write_bytes(content)
        check_call(path)
    for data in others.values():
        with suppress(FileNotFoundError, TypeError):  # it is gone by now, or no table
            check_call(data)
