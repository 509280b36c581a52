"""From a table's rows to series: one for the whole table, or one for each id or period."""

from __future__ import annotations

import contextlib
import dataclasses
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rledtw import _progress
from rledtw._files import frames, layout, numbers, rows, text
from rledtw._files.batches import TextBatch, TextTable
from rledtw._files.options import ReadOptions
from rledtw._files.table import NAMES, TIMES, VALUES
from rledtw._series import events, inputs, logs, periods, zones
from rledtw._series import times as _times
from rledtw._series.grid import Grid
from rledtw._series.inputs import Floats
from rledtw._series.runs import Runs, build
from rledtw._series.states import listed
from rledtw._series.times import Times

Table = TextTable | frames.FrameTable
Batch = TextBatch | frames.FrameBatch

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
            gathered = _gather(table, options, in_order)
            break
        except logs.OutOfOrder:
            in_order = False
        except text.Again:
            pass
    try:
        return _sampled(gathered, options)
    except ValueError as error:
        return error


def _gather(table: Table, options: ReadOptions, in_order: bool) -> dict[Any, Any]:
    """One pass over the rows. Gives each id's Log, Changes or Runs."""
    roles = layout.find(
        table.head, options.columns, options.time, options.length, options.by
    )
    if roles.entity is None and options.entity is not None:
        roles = roles._replace(entity=_entity_column(table, options.entity))
    if (
        roles.time is None
        and options.needs_times()
        and (options.every is not None or options.by is not None)
    ):
        raise ValueError("it has no column of times; pass time= if it has")
    parts: dict[Any, list[Any]] = defaultdict(list)
    streamed: dict[Any, logs.Log] = defaultdict(lambda: logs.Log(options))
    for batch in _batches(table, roles, options):
        values = None
        if roles.values:
            values = np.column_stack([batch.values(i) for i in roles.values])
            if options.missing == "error":
                numbers.refuse_missing(values, batch.where)
        times = [batch.times(i) for i in (roles.time, roles.finish) if i is not None]
        lengths = None if roles.length is None else _lengths(batch, roles.length)
        for key, own in _groups(batch, roles.by):
            own_times = [t._replace(ticks=t.ticks[own]) for t in times]
            own_values = None if values is None else values[own]
            if not times:
                parts[key].append(
                    _runs_of(own_values, None if lengths is None else lengths[own])
                )
            elif roles.finish is not None:
                parts[key].append(
                    (
                        own_times,
                        own_values,
                        [batch.where(r) for r in np.arange(len(batch))[own]],
                    )
                )
            elif in_order:
                streamed[key].add(own_times[0], own_values)  # type: ignore[arg-type]
            else:
                parts[key].append((own_times, own_values, None))
    gathered = dict(streamed) | {
        key: _joined(own, roles, options) for key, own in parts.items()
    }
    repeating = (
        isinstance(log, logs.Log) and 4 * log.repeats >= log.rows
        for log in gathered.values()
    )
    if roles.spare and options.entity is None and any(repeating):
        table.need_all_rows()
    ids = list(gathered)
    if (
        roles.by is not None
        and isinstance(table, TextTable)
        and all(
            str(numbers.parse(i, ".")) == i and i.lstrip("-").isdigit() for i in ids
        )
    ):
        gathered = {int(key): own for key, own in gathered.items()}
    return gathered


def _entity_column(table: Table, wanted: str) -> int:
    head = table.head
    texts = [i for i, kind in enumerate(head.kinds) if kind == rows.TEXT]
    holders = [i for i in texts if wanted in head.columns[i]]
    if (
        not holders
        and len(texts) == 1
        and not (isinstance(table, TextTable) and table.complete)
    ):
        return texts[0]
    if not holders:
        if texts:
            table.need_all_rows()
        raise ValueError(f"it has no entity_id column, and no other holds {wanted!r}")
    return holders[0]


def _batches(
    table: Table, roles: layout.Layout, options: ReadOptions
) -> Iterator[Batch]:
    """The rows of the wanted entity, or of the only one."""
    wanted = dict.fromkeys([*roles.values, roles.length], VALUES)
    wanted |= dict.fromkeys([roles.time, roles.finish], TIMES) | dict.fromkeys(
        [roles.entity, roles.by], NAMES
    )
    seen: dict[str, bool] = {}  # whether each name is the wanted one
    name = unicodedata.normalize("NFC", str(options.entity))
    if roles.entity is not None and options.entity is None:
        # A fault in the first one's values is beside the point if there are others.
        seen = dict.fromkeys(table.head.columns[roles.entity], False)
    for batch in table.batches(
        {i: role for i, role in wanted.items() if i is not None}
    ):
        if roles.entity is None:
            yield batch
            continue
        names, _, codes = numbers.distinct(batch.names(roles.entity))
        seen |= {n: unicodedata.normalize("NFC", str(n)) == name for n in names}
        if options.entity is not None:
            kept = np.array([seen[n] for n in names])[codes]
            yield from [batch.select(kept)] if kept.any() else []
        elif len(seen) == 1:
            yield batch
        elif len(seen) > 10:
            break
    if roles.entity is not None and (
        len(seen) > 1 if options.entity is None else not any(seen.values())
    ):
        raise ValueError(f"it holds {listed(seen)}; pass one of them as entity=")


def _groups(batch: Batch, column: int | None) -> Iterator[tuple[Any, Any]]:
    """Each id in a batch, and its rows in order."""
    if column is None:
        yield (), slice(None)
        return
    names, firsts, codes = numbers.distinct(batch.names(column))
    if "" in names:
        raise ValueError(f"{batch.where(firsts[names.index('')])} has no id")
    ids = list(dict.fromkeys(names))  # some may have differed only in their spaces
    if len(ids) < len(names):
        codes = np.array([ids.index(name) for name in names])[codes]
    order = np.argsort(codes, kind="stable")
    yield from zip(
        ids, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=True
    )


def _lengths(batch: Batch, column: int) -> Floats:
    sizes = batch.values(column, as_states=False)
    wrong = np.flatnonzero(~((sizes >= 0) & (sizes == np.floor(sizes))))
    if wrong.size:
        raise ValueError(
            f"{batch.where(wrong[0])} has '{sizes[wrong[0]]:g}', not a run length"
        )
    return sizes


def _runs_of(values: Any, lengths: Any) -> tuple[Floats, Any]:
    """Rows with their lengths; equal samples in a row are one."""
    if lengths is not None:
        return values, lengths
    bits = values.view(np.int64)
    starts = np.flatnonzero(np.append(True, (bits[1:] != bits[:-1]).any(axis=1)))
    return values[starts], np.diff(starts, append=len(values))


def _joined(parts: list[Any], roles: layout.Layout, options: ReadOptions) -> Any:
    if roles.time is None:
        values, sizes = map(np.concatenate, zip(*parts, strict=True))
        lengths = inputs.as_lengths(sizes, "the lengths")
        if not lengths.any():
            raise ValueError("all its lengths are 0")
        return build(values, lengths, options.missing, "it")
    times = [
        _joined_times(own) for own in zip(*(part[0] for part in parts), strict=True)
    ]
    if roles.finish is None:
        return logs.sorted_log(times[0], np.vstack([p[1] for p in parts]), options)
    places = [place for part in parts for place in part[2]]
    return logs.intervals(
        times[0],
        times[1],
        np.vstack([part[1] for part in parts]) if roles.values else None,
        options,
        lambda row: f"{places[row]} ends before it starts",
    )


def _joined_times(parts: tuple[Times, ...]) -> Times:
    parts = tuple(map(_times.in_nanoseconds, parts))
    times = parts[0]._replace(ticks=np.concatenate([part.ticks for part in parts]))
    if isinstance(times.zone, zones.Offsets):
        ahead = np.concatenate([part.zone.at(_times.seconds(part)) for part in parts])  # type: ignore[union-attr]
        times = times._replace(zone=zones.observed(_times.seconds(times), ahead))
    return times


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
