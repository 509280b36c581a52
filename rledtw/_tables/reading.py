"""From a table's rows to series: one for the whole table, or one for each id or period."""

from __future__ import annotations

import dataclasses
from typing import Any

from rledtw._arrays.states import coding_of
from rledtw._logs import events, logs, periods
from rledtw._series.about import About
from rledtw._series.runs import Runs, build, wrap
from rledtw._system import bars
from rledtw._tables.options import ReadOptions
from rledtw._tables.rows import Table, gather
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources import files as text
from rledtw._tables.sources import frames
from rledtw._tables.sources.text import TextTable
from rledtw._times import times as _times

_NANOSECONDS_A_BYTE = 10
_HINT = "; if letters look wrong, pass encoding="


def from_file(file: text.File, options: ReadOptions) -> dict[Any, Runs]:
    """The series of a file that is a table, by key. The key of a whole table is ()."""
    work = _NANOSECONDS_A_BYTE * file.size
    with bars.bar(options.progress, file.size, work, "B") as advance:
        reached = 0

        def advance_to(done: int) -> None:
            nonlocal reached
            advance(max(0, done - reached))
            reached = max(done, reached)

        try:
            table = _open_table(file, options)
            file.advance = advance_to
            found = from_table(table, options)
        except ValueError as error:
            doubtful = file.guessed and not str(error).isascii()
            raise ValueError(f"{error}{_HINT * doubtful}") from None
    if file.guessed and not all(str(key).isascii() for key in found):
        raise ValueError(
            'its ids are not UTF-8; pass encoding=, as in encoding="cp1252"'
        )
    return found


def _open_table(file: text.File, options: ReadOptions) -> Table:
    if file.is_parquet:
        return frames.from_parquet(file, options.states)
    try:
        return TextTable(file, options)
    except text.Again:
        return TextTable(file, options)


def from_table(table: Table, options: ReadOptions) -> dict[Any, Runs]:
    """The series of a table, if every order of day, month and year that fits gives the same."""
    found = _outcome(table, options)
    for order in table.date_orders()[1:]:
        table.use_order(order)
        if _gist(_outcome(table, options)) != _gist(found):
            example = table.head.columns[table.head.kinds.index(rows.TIME)][0]
            raise ValueError(
                f"the order of day, month and year in dates such as {example!r} is unclear, "
                'and changes the result; pass date_order="dmy", "mdy" or "ymd"'
            )
        if isinstance(found, dict):  # equal samples need not have equal times
            found = {
                key: wrap(own._encoded, own._about.unplaced())
                for key, own in found.items()
            }
    if isinstance(found, ValueError):
        raise found
    return found


def _gist(outcome: dict[Any, Runs] | ValueError) -> Any:
    if isinstance(outcome, ValueError):
        return repr(outcome)
    return [(key, own, own.step) for key, own in outcome.items()]


def _outcome(table: Table, options: ReadOptions) -> dict[Any, Runs] | ValueError:
    """One reading of a table. An error in sampling is a result, as another may differ."""
    in_order = True
    while True:
        try:
            gathered, names = gather(table, options, in_order)
            break
        except logs.OutOfOrder:
            in_order = False
        except text.Again:
            pass
    try:
        return _sampled(
            gathered,
            About(None, coding_of(options.states), names),
            options,
        )
    except ValueError as error:
        return error


def _sampled(
    gathered: dict[Any, Any], about: About, options: ReadOptions
) -> dict[Any, Runs]:
    if any(isinstance(own, Runs) for own in gathered.values()):
        return {key: wrap(own._encoded, about) for key, own in gathered.items()}
    changes = {
        key: own.changes() if isinstance(own, logs.Log) else own
        for key, own in gathered.items()
    }
    kind = next(iter(changes.values())).times.kind
    if options.step is None:
        options = dataclasses.replace(options, step=_only_step(gathered, kind))
    origin = min(events.limits(own, options)[0] for own in changes.values())
    found = {}
    for key, own in changes.items():
        try:
            if options.every is None:
                values, lengths, grid = events.sample(own, options)
                own_about = about.but(clock=grid.as_clock())
                found[key] = build(values, lengths, options.missing, "it", own_about)
                continue
            for start, values, lengths, grid in periods.cut(own, options, origin):
                name = start if options.by is None else (key, start)
                own_about = about.but(clock=grid.as_clock())
                found[name] = build(values, lengths, options.missing, "it", own_about)
        except ValueError as error:
            if options.by is None:
                raise
            raise ValueError(f"id {key!r}: {error}") from None
    if not found:
        raise ValueError(
            f"it covers no whole period of {options.every}; pass partial=True"
        )
    return found


def _only_step(gathered: dict[Any, Any], kind: str) -> Any:
    """The step of logs whose times are all evenly spaced."""
    steps = [
        own.even_step() if isinstance(own, logs.Log) else None
        for own in gathered.values()
        if not isinstance(own, logs.Log) or own.rows > 1
    ]
    size = steps[0] if len(set(steps)) == 1 else None
    if size is None:
        example = "1" if kind == _times.NUMBER else '"1s"'
        fault = "times are not evenly spaced" if steps else "one row has no step"
        raise ValueError(f"its {fault}; pass step=, as in step={example}")
    return size if kind == _times.NUMBER else _times.spell_step(size, kind)
