"""From a table's rows to series: one for the whole table, or one for each id or period."""

from __future__ import annotations

import contextlib
import dataclasses
from typing import Any, NamedTuple

import numpy as np

from rledtw import _progress
from rledtw._files import frames, rows, text
from rledtw._files.batches import TextTable
from rledtw._files.gathering import Table, gather
from rledtw._files.options import ReadOptions
from rledtw._series import events, logs, periods
from rledtw._series import times as _times
from rledtw._series.grid import Grid
from rledtw._series.runs import Runs, build

_NANOSECONDS_A_BYTE = 10
_HINT = "; if letters look wrong, pass encoding="


class Loaded(NamedTuple):
    runs: Runs
    step: str | None = None  # of a log
    grid: Grid | None = None  # the times of its samples, if it is whole


def from_file(file: text.File, options: ReadOptions) -> dict[Any, Loaded]:
    """The series of a file that is a table, by key. The key of a whole table is ()."""
    work = _NANOSECONDS_A_BYTE * file.size
    with _progress.bar(options.progress, file.size, work, "B") as advance:
        reached = 0

        def advance_to(done: int) -> None:
            nonlocal reached
            advance(max(0, done - reached))
            reached = max(done, reached)

        try:
            table = None
            while table is None:
                with contextlib.suppress(text.Again):
                    table = (
                        frames.from_parquet(file, options.states)
                        if file.is_parquet
                        else TextTable(file, options)
                    )
            file.advance = advance_to
            found = from_table(table, options)
        except ValueError as error:
            raise ValueError(
                f"{error}{_HINT * (file.guessed and not str(error).isascii())}"
            ) from None
    if file.guessed and not all(str(key).isascii() for key in found):
        raise ValueError(
            'its ids are not UTF-8; pass encoding=, as in encoding="cp1252"'
        )
    return found


def from_table(table: Table, options: ReadOptions) -> dict[Any, Loaded]:
    """The series of a table, if every order of day, month and year that fits gives the same."""
    outcomes = [_outcome(table, options)]
    for order in table.date_orders()[1:]:
        table.use_order(order)
        outcomes.append(_outcome(table, options))
    results = [
        repr(o)
        if isinstance(o, ValueError)
        else [(key, *own[:2]) for key, own in o.items()]
        for o in outcomes
    ]
    if any(result != results[0] for result in results):
        example = next(
            c
            for c, kind in zip(table.head.columns, table.head.kinds, strict=True)
            if kind == rows.TIME
        )[0]
        raise ValueError(
            f"the order of day, month and year in dates such as {example!r} is unclear, "
            'and changes the result; pass date_order="dmy", "mdy" or "ymd"'
        )
    if isinstance(outcomes[0], ValueError):
        raise outcomes[0]
    # Equal samples need not have equal times.
    return (
        {key: own._replace(grid=None) for key, own in outcomes[0].items()}
        if outcomes[1:]
        else outcomes[0]
    )


def _outcome(table: Table, options: ReadOptions) -> dict[Any, Loaded] | ValueError:
    """One reading of a table. An error in sampling is a result, as another may differ."""
    in_order = True
    while True:
        try:
            gathered = gather(table, options, in_order)
            break
        except logs.OutOfOrder:
            in_order = False
        except text.Again:
            pass
    try:
        return _sampled(gathered, options)
    except ValueError as error:
        return error


def _sampled(gathered: dict[Any, Any], options: ReadOptions) -> dict[Any, Loaded]:
    if any(isinstance(own, Runs) for own in gathered.values()):
        return {key: Loaded(own) for key, own in gathered.items()}
    changes = {
        key: own.changes() if isinstance(own, logs.Log) else own
        for key, own in gathered.items()
    }
    kind = next(iter(changes.values())).times.kind
    if options.step is None:
        options = dataclasses.replace(options, step=_only_step(gathered, kind))
    step = _times.spell_step(_times.as_step(options.step, kind), kind)
    origin = min(events.limits(own, options)[0] for own in changes.values())
    found = {}
    for key, own in changes.items():
        try:
            if options.every is None:
                values, lengths, grid = events.sample(own, options)
                whole = not np.isnan(values).any()
                found[key] = Loaded(
                    build(values, lengths, options.missing, "it"),
                    step,
                    grid if whole else None,
                )
                continue
            for start, values, lengths in periods.cut(own, options, origin):
                runs = build(values, lengths, options.missing, "it")
                found[start if options.by is None else (key, start)] = Loaded(
                    runs, step
                )
        except ValueError as error:
            raise (
                error if options.by is None else ValueError(f"id {key!r}: {error}")
            ) from None
    if not found:
        raise ValueError(
            f"it covers no whole period of {options.every}; pass partial=True"
        )
    return found


def _only_step(gathered: dict[Any, Any], kind: str) -> Any:
    """The step of logs whose times are all evenly spaced."""
    several = [
        own
        for own in gathered.values()
        if not isinstance(own, logs.Log) or own.rows > 1
    ]
    steps = {own.even_step() if isinstance(own, logs.Log) else None for own in several}
    size = steps.pop() if len(steps) == 1 else None
    if size is None:
        example = "1" if kind == _times.NUMBER else '"1s"'
        fault = "times are not evenly spaced" if several else "one row has no step"
        raise ValueError(f"its {fault}; pass step=, as in step={example}")
    return size if kind == _times.NUMBER else _times.spell_step(size, kind)
