"""A log that comes a line at a time, and whose samples are wanted at once.

A line is a value, or a time and a value. The time is ISO 8601 or a Unix time. There are no
later lines to learn from, so nothing else is guessed.
"""

from __future__ import annotations

import csv
import datetime as dt
import math
import re
import sys
from collections.abc import Iterator
from typing import Any

from rledtw._io.options import ReadOptions
from rledtw._series.runs import Runs, wrap
from rledtw._series.times import times
from rledtw._series.times.clock import Clock
from rledtw._system import diagnostics

_MILLISECONDS = 1e11  # a Unix time past this, which would be the year 5138, counts them


def as_number(text: str) -> Any:
    """A number if the text is one, and else the text."""
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text


def samples(path: str, step: Clock | None, options: ReadOptions) -> Iterator[Runs]:
    """For each reading, the samples since the one before. Only the last has the new value."""
    source = sys.stdin.fileno() if path == "-" else path
    name, log = "standard input" if path == "-" else path, _Log(step, options)
    with open(
        source,
        encoding=options.encoding or "utf-8-sig",
        errors="replace",
        closefd=path != "-",
    ) as lines:
        for number, line in enumerate(lines, 1):
            try:
                if number > options.skip and line.strip() and line[0] != "#":
                    yield from log.take(line.strip())
            except (ValueError, TypeError, OverflowError, csv.Error) as error:
                message = f"{name}, line {number}: {error}"
                if options.bad_lines != "skip":
                    raise ValueError(
                        f'{message}; bad_lines="skip" leaves such lines out'
                    ) from None
                diagnostics.warn(message)


class _Log:
    def __init__(self, step: Clock | None, options: ReadOptions) -> None:
        self._clock, self._options = step or Clock(times.NUMBER, None, 1), options
        self._names: list[str] | None = None  # the columns of the first line
        self._size, self._last = 0, (-math.inf, 0.0)  # the last time and value

    def take(self, line: str) -> Iterator[Runs]:
        marks = [
            self._options.delimiter or "",
            *"\t;",
            "," * (self._options.decimal != ","),
        ]
        mark = next((own for own in marks if own and own in line), None)
        cells = (
            next(csv.reader([line], delimiter=mark)) if mark else line.rsplit(None, 1)
        )
        cells = [cell.strip() for cell in cells]
        if self._names is None:
            is_header = not any(re.match(r"[-+.]?\d", cell) for cell in cells)
            self._names = [cell.lower() * is_header for cell in cells]
            if is_header:
                return
        if len(cells) != len(self._names):
            raise ValueError(f"{line!r:.60} is not like the first line")
        time, value = self._picked(cells)
        amount = as_number(
            value.replace(",", ".") if self._options.decimal == "," else value
        )
        if (
            value in map(str, self._options.na_values or ())
            or isinstance(amount, str)
            or not math.isfinite(amount)
        ):
            if self._options.missing == "hold":
                return
            raise ValueError(f"{value!r:.40} is no value")
        if time is None:
            yield Runs([amount], [1])
        else:
            yield from self._up_to(as_number(time), amount)

    def _picked(self, cells: list[str]) -> tuple[str | None, str]:
        names = self._names or []
        if "length" in names:
            raise ValueError("a table of runs must be given as a file")

        def place(given: Any, option: str) -> int:
            at = names.index(own) if (own := str(given).lower()) in names else given
            if at not in range(len(cells)):
                raise ValueError(f"there is no column {given!r} for {option}=")
            return int(at)

        if self._options.time is False or len(cells) == 1:
            time = None
        elif self._options.time is None:
            time = next(
                (i for i, own in enumerate(names) if re.search("time|date", own)), 0
            )
        else:
            time = place(self._options.time, "time")
        values = [place(own, "columns") for own in self._options.columns or ()]
        values = values or [at for at in range(len(cells)) if at != time]
        if len(values) != 1:
            raise ValueError("a pipe has one column of values; name it with columns=")
        return None if time is None else cells[time], cells[values[0]]

    def _up_to(self, time: Any, value: float) -> Iterator[Runs]:
        clock = self._clock
        if clock.kind != times.NUMBER and not isinstance(time, str):
            time = dt.datetime.fromtimestamp(
                time / (1000 if time > _MILLISECONDS else 1), dt.UTC
            )
        if clock.start is None:
            if clock.kind == times.NUMBER and isinstance(time, str):
                raise ValueError(f"{time!r:.40} is no number, and dates need step=")
            clock = Clock.given(time, clock.duration()) or clock
        ticks = clock.moment(time, "the time")
        if ticks < self._last[0]:
            raise ValueError(f"{time} is before the reading above it")
        count = clock.first_from(ticks, 2**53) + 1 - self._size
        if count > 0:
            x = Runs([self._last[1], value], [count - 1, 1])
            yield wrap(x._encoded, x._about.but(clock=clock.moved(self._size)))
        self._clock, self._size, self._last = clock, self._size + count, (ticks, value)
