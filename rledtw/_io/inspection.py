"""`inspect`: how a table is understood, even if it cannot be read as it is."""

from __future__ import annotations

import dataclasses
import os
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from rledtw._io import api
from rledtw._io.formats import collection
from rledtw._io.options import ReadOptions
from rledtw._io.reading import Reading
from rledtw._io.sources import source
from rledtw._series.arrays.states import listed
from rledtw._series.times import times
from rledtw._system import printing
from rledtw._system.diagnostics import Doubt

_MOST_TRIES = 16
_MOST_GAPS = 3
_MOST_COLUMNS = 40  # that are printed


@dataclass(repr=False)
class Inspection:
    """What `inspect` found. It prints as a report, and what it could not tell is empty.

    Attributes
    ----------
    format, passed
        What the table is, and for each of its first lines that is no row, why not.
    columns
        For each, its name, what it holds, and its role or why it has none.
    ids
        Those of `by=`, or else the sensors.
    rows, first, last, spacing, gaps
        The rows of all those ids, the times' range and usual spacing, and the longest gaps,
        each as its start and its end.
    problems
        The errors and warnings that options had to be guessed for, and any that remain.
    options, call
        The options that read it, with those guesses, and the call as text. That is None if
        no call was found that runs without a warning.
    """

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
    call: str | None = None

    def __repr__(self) -> str:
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
        if self.columns:
            rows = [
                (repr(name) if name else str(i), *rest)
                for i, (name, *rest) in enumerate(self.columns)
            ]
            table = printing.table(("Column", "Holds", "Role"), rows[:_MOST_COLUMNS])
            lines += ["", table, *["..."] * (len(rows) > _MOST_COLUMNS), ""]
        lines += [f"Check: {problem}" for problem in self.problems]
        call = self.call or "none was found that runs without a warning"
        return "\n".join([*lines, f"Call: {call}"])


Inspection.__module__ = "rledtw._tables.inspection"  # as released pickles name it


def inspect(data: Any, **options: Any) -> Inspection:
    """Show how `read` or `split` understands a table, and a call that reads it.

    It takes their options. Where they would refuse or warn for want of one, it notes that,
    guesses the option and goes on, so check the guesses before you use the call.
    """
    known = {own.name for own in dataclasses.fields(ReadOptions)}
    for name in options.keys() - known:
        raise TypeError(f"inspect() got an unexpected keyword argument {name!r}")
    found, given = Inspection(options=options), dict(options)
    for _ in range(_MOST_TRIES):
        checked, reading = ReadOptions(**options), None
        is_split = checked.by is not None or checked.every is not None
        try:
            reading = Reading(data, checked, is_inspection=True)
            (api.read_many if is_split else api.read_one)(reading)
            # What was passed or guessed stands, whatever another doubt would have.
            problems = [
                (text, {} if options.keys() & own else own)
                for text, own in reading.doubts
            ]
        except (ValueError, MemoryError, ImportError) as error:
            source_name = reading.source.name if reading else None
            text = str(error).removeprefix(f"{source_name}: ")
            problems = [(text, getattr(error, "remedy", {}))]
        if reading is not None:
            _describe(found, reading, "entity" in given)
        if not problems:
            found.call = _call("split" if is_split else "read", data, options)
            found.format = found.format or "a NumPy array"
            break
        found.problems += [text for text, _ in problems if text not in found.problems]
        if "read_collection" in problems[0][0] and _is_collection(found, data, given):
            break
        remedy = next((own for _, own in problems if own), {})
        if all(options.get(name) == value for name, value in remedy.items()):
            break
        options |= remedy
    return found


def _is_collection(found: Inspection, data: Any, given: dict[str, Any]) -> bool:
    """Whether a table has a series in each row. If so, note how that is read."""
    options = {
        name: found.options[name]
        for name in found.options
        if name in collection.OPTIONS
    }
    try:
        if given.keys() - options.keys() or not collection.is_collection(
            data, ReadOptions(**options)
        ):
            return False
    except (ValueError, TypeError):
        return False
    found.options, found.columns = options, []
    for _ in range(_MOST_TRIES):
        try:
            series, _, problems = collection.load(data, None, ReadOptions(**options))
            found.rows = len(series)
        except ValueError as error:
            text = str(error).removeprefix(f"{os.fspath(data)}: ")
            problems = [Doubt(text, getattr(error, "remedy", {}))]
        if not problems:
            found.call = _call("read_collection", data, options)
            break
        found.problems.append(problems[0].message)
        if options.keys() >= problems[0].remedy.keys():
            break
        options |= problems[0].remedy
    return True


def _call(function: str, data: Any, options: dict[str, Any]) -> str:
    shown = "table"
    if source.is_path(data):
        shown = repr(os.fspath(data))
    elif isinstance(data, list | tuple):
        shown = repr(list(map(os.fspath, data))) if len(data) < 5 else "files"
    arguments = [shown, *(f"{name}={value!r}" for name, value in options.items())]
    return f"rledtw.{function}({', '.join(arguments)})"


def _describe(found: Inspection, reading: Reading, has_entity: bool) -> None:
    """Note whatever a read got far enough to know."""
    head, latest = reading.source.head, reading.latest
    if head is None:
        return
    count, empty = len(reading.source.parts), reading.source.empty
    found.format = (
        head.format if count == 1 else f"{count:,} files, the first {head.format}"
    )
    found.format += f"; no rows in {listed(empty)}" * bool(empty)
    found.passed = head.passed
    roles = latest.layout.roles(head) if latest else ["unclear"] * len(head.kinds)
    found.columns = list(
        zip(head.names or [""] * len(roles), head.kinds, roles, strict=True)
    )
    if latest is None:
        return
    reader, statistics, log = latest.reader, latest.statistics, latest.log
    found.ids = reader.ids.keys() or reader.sensors.keys()
    is_one_of_all = reader.options.entities and not has_entity
    found.rows = reader.rows if is_one_of_all else statistics.rows
    if log is None:
        return
    kind, zone = log.like.kind, log.by_zone()[0][0]
    shown = partial(times.to_python, kind=kind, zone=zone)
    found.first = shown(min(log.changes.ticks[log.changes.are_firsts()].tolist()))
    found.last = shown(max(log.lasts.tolist()))
    if (usual := statistics.paces.usual()) is not None:
        is_number = kind == times.NUMBER
        found.spacing = usual if is_number else shown(round(usual), kind=times.DURATION)
    twice = np.nextafter(2 * statistics.paces.of_ids(statistics.ids).usual, np.inf)
    longest = statistics.longest(twice)[:_MOST_GAPS]
    found.gaps = [(shown(gap.after), shown(gap.after + gap.size)) for gap in longest]
