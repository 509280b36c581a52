"""`inspect`: how a table is understood, even if it cannot be read as it is."""

import contextlib
import os
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from rledtw._io import api, collection, files
from rledtw._io.options import ReadOptions
from rledtw._io.reading import Reading
from rledtw._series.arrays.states import listed
from rledtw._series.times import times
from rledtw._system import printing

_ERRORS = ValueError, MemoryError, ImportError


@dataclass(repr=False)
class Inspection:
    """What `inspect` found, which prints as a report. The reference lists the fields."""

    __module__ = "rledtw._tables.inspection"  # as released pickles name it
    format: str = ""
    passed: dict[int, str] = field(default_factory=dict)
    columns: list[tuple[str, str, str]] = field(default_factory=list)
    ids: list[Any] = field(default_factory=list)
    rows: int = 0
    first: Any = None
    last: Any = None
    spacing: Any = None
    gaps: list[tuple[Any, Any]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    choices: tuple[list[dict[str, Any]], ...] = ()
    call: str | None = None

    def __repr__(self) -> str:
        return self._report(_spelled)

    def _report(self, spell: Any) -> str:
        passed = [f"{line} ({why})" for line, why in sorted(self.passed.items())]
        facts = {
            "Format": self.format,
            "Lines passed over": ", ".join(passed[:8]) + ", ..." * (len(passed) > 8),
            "Ids": self.ids and f"{len(self.ids):,}: {listed(self.ids)}",
            "Rows": self.rows and f"{self.rows:,}",
            "Times": self.first is not None and f"{self.first} to {self.last}",
            "Usual spacing": self.spacing,
            "Longest gaps": "; ".join(f"{a} to {b}" for a, b in self.gaps),
        }
        lines = [f"{name}: {fact}" for name, fact in facts.items() if fact]
        if rows := [
            (repr(own[0] or i), *own[1:]) for i, own in enumerate(self.columns)
        ]:
            table = printing.table(("Column", "Holds", "Role"), rows[:40])
            lines += ["", table, *["..."] * (len(rows) > 40), ""]
        lines += [f"Check: {problem}" for problem in self.problems]
        for own in self.choices:
            line = " | ".join(spell(choice) or "correct the file" for choice in own)
            lines.append(f"Choose: {line if line.isprintable() else repr(line)}")
        return "\n".join([*lines, f"Call: {self.call or 'none follows from the file'}"])


def _spelled(options: dict[str, Any]) -> str:
    return ", ".join(f"{k}={v!r}" for k, v in options.items())


def inspect(data: Any, **options: Any) -> Inspection:
    """Show how `read` or `split` understands a table. It takes their options.

    It gives a call if all the options follow from the table, and else lists the choices.
    """
    found, tried = Inspection(options=dict(options)), options
    function = "read" if options.get("by") is options.get("every") is None else "split"
    shown = repr(os.fspath(data)) if files.is_path(data) else "table"
    while error := _try(found, function, data, tried):
        problem, choices = str(error), getattr(error, "choices", ())
        is_wide = "use read_collection" in problem and tried.keys() <= {
            *collection.OPTIONS
        }
        if (
            is_wide
            and function == "read"
            and files.is_path(data)
            and os.path.isfile(data)
        ):
            function, found.columns = "read_collection", []
            continue
        found.problems.append(problem.removeprefix(f"{shown[1:-1]}: "))
        if not choices or choices[0].keys() & tried.keys():
            return found
        if choices[1:]:
            found.choices += (list(choices),)
        elif not found.choices or "step" in choices[0]:
            found.options |= choices[0]
        if "bad_lines" in choices[0]:
            return found
        tried = tried | choices[0]  # to see what else there is to choose
    shown = "files" if isinstance(data, list | tuple) else shown
    call = f"rledtw.{function}({shown}{f', {_spelled(tried)}' if tried else ''})"
    found.call = None if found.choices else call
    return found


def _try(found: Inspection, function: str, data: Any, options: Any) -> Exception | None:
    checked, reading = ReadOptions(**options), None
    try:
        if function == "read_collection":
            found.rows = len(collection.read_collection(data, **options)[0])
        else:
            reading = Reading(data, checked)
            (api.read_one if function == "read" else api.read_many)(reading)
    except _ERRORS as error:
        return error
    finally:
        with contextlib.suppress(*_ERRORS):
            reading and _describe(found, reading)
    return None


def _describe(found: Inspection, reading: Reading) -> Any:
    """Note whatever a read got far enough to know."""
    reader, parts = reading.reader, reading.source.files
    found.format = "a NumPy array" if parts and parts[0].array() is not None else ""
    table, roles = reading.source.first(), reader.layout.roles() if reader else {}
    found.format = f"{len(parts):,} files, the first " * (len(parts) > 1) + table.format
    found.passed, found.columns = table.passed, []
    for i, own in enumerate(zip(table.names, table.kinds, strict=True)):
        found.columns.append((*own, roles.get(i, "not used" if reader else "unclear")))
    if reader is not None:
        found.ids, found.rows = reading.keys or list(reader.sensors), reader.seen
    if reading.gathered is not None:
        log, survey = reading.gathered.so_far(), reading.gathered.survey
        shown = partial(times.to_python, kind=log.like.kind, zone=log.by_zone()[0][0])
        found.first, found.last = (shown(np.array(t).item()) for t, _ in survey.ends)
        usual, gaps = survey.pace().usual, survey.gaps()
        found.spacing = float(np.median(usual)) or None
        if found.spacing and log.like.kind != times.NUMBER:
            found.spacing = shown(round(found.spacing), kind=times.DURATION)
        gaps = gaps.take(gaps.ends - gaps.ticks > 2 * usual[gaps.ids])
        gaps = gaps.take(np.argsort(gaps.ticks - gaps.ends, kind="stable")[:3])
        ends = (map(shown, own.tolist()) for own in (gaps.ticks, gaps.ends))
        found.gaps = list(zip(*ends, strict=True))
