"""One pass over a table's rows, which gathers those of each id."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rledtw._arrays import inputs
from rledtw._arrays.inputs import Floats
from rledtw._arrays.states import listed
from rledtw._logs import logs, sampling
from rledtw._series.runs import build
from rledtw._tables import layout
from rledtw._tables.cells import numbers
from rledtw._tables.options import ReadOptions
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources import frames
from rledtw._tables.sources.header import NAMES, TIMES, VALUES
from rledtw._tables.sources.text import TextBatch, TextTable
from rledtw._times import times as _times
from rledtw._times import zones
from rledtw._times.times import Times

Table = TextTable | frames.FrameTable
Batch = TextBatch | frames.FrameBatch


class _LogRows(NamedTuple):
    """Rows that have to be kept until all are there."""

    times: list[Times]  # one column, or the two of intervals
    values: Floats
    places: list[str]  # of intervals, for errors


def gather(
    table: Table, options: ReadOptions, in_order: bool
) -> tuple[dict[Any, Any], tuple[str, ...] | None]:
    """Each id's Log, Changes or Runs, and the names of the channels.

    `in_order` hopes that the times never go back.
    """
    roles = _roles(table, options)
    parts: dict[Any, list[Any]] = defaultdict(list)
    streamed: dict[Any, logs.Log] = defaultdict(lambda: logs.Log(options))
    first = None  # time, if they are numbers
    for batch in _batches(table, roles, options):
        values = np.empty((len(batch), 0))
        if roles.values:
            values = np.column_stack([batch.values(i) for i in roles.values])
            if options.missing == "error":
                numbers.refuse_missing(values, batch.where)
        times = [batch.times(i) for i in (roles.time, roles.finish) if i is not None]
        if times and times[0].kind == _times.NUMBER and options.wants_dates():
            first = times[0].ticks[0] if first is None else first
            for column in times:
                sampling.refuse_stray(column, first, batch.where)
        lengths = None if roles.length is None else _lengths(batch, roles.length)
        for key, own in _groups(batch, roles.by):
            own_times = [t._replace(ticks=t.ticks[own]) for t in times]
            if lengths is not None:
                parts[key].append((values[own], lengths[own]))
            elif not times:
                parts[key].append(_runs_of(values[own]))
            elif in_order and roles.finish is None:
                streamed[key].add(own_times[0], values[own])
            else:
                named = np.arange(len(batch))[own] if times[1:] else ()
                places = list(map(batch.where, named))
                parts[key].append(_LogRows(own_times, values[own], places))
    gathered = {key: _joined(own, roles, options) for key, own in parts.items()}
    gathered |= streamed
    if roles.spare and options.entity is None:
        for log in gathered.values():
            if isinstance(log, logs.Log) and 4 * log.repeats >= log.rows:
                table.need_all_rows()  # it may be several logs
    if isinstance(table, TextTable) and all(map(_is_integer, gathered)):
        gathered = {int(key): own for key, own in gathered.items()}
    return gathered, _names(table.head.header, roles, options)


def _names(
    header: list[str], roles: layout.Layout, options: ReadOptions
) -> tuple[str, ...] | None:
    if options.entity is not None and options.columns is None:
        return (str(options.entity),) if len(roles.values) < 2 else None
    names = tuple(header[i] for i in roles.values) if header else ()
    stored = roles.length is not None and all(
        re.fullmatch(r"value(_\d+)?", n) for n in names
    )
    return names if names and all(names) and not stored else None


def _is_integer(key: Any) -> bool:
    return bool(key and re.fullmatch("0|-?[1-9][0-9]{0,37}", key))


def _roles(table: Table, options: ReadOptions) -> layout.Layout:
    picked = options.columns, options.time, options.length, options.by
    roles = layout.find(table.head, *picked)
    if roles.entity is None and options.entity is not None:
        roles = roles._replace(entity=_entity_column(table, options.entity))
    splits = options.every is not None or options.by is not None
    if roles.time is None and splits and options.needs_times():
        raise ValueError("it has no column of times; pass time= if it has")
    return roles


def _entity_column(table: Table, wanted: str) -> int:
    head = table.head
    texts = [i for i, kind in enumerate(head.kinds) if kind == rows.TEXT]
    holders = [i for i in texts if wanted in head.columns[i]]
    if not holders and len(texts) == 1 and not table.complete:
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
    wanted |= dict.fromkeys([roles.time, roles.finish], TIMES)
    wanted |= dict.fromkeys([roles.entity, roles.by], NAMES)
    seen: dict[str, bool] = {}  # whether each name is the wanted one
    name = unicodedata.normalize("NFC", str(options.entity))
    if roles.entity is not None and options.entity is None:
        # A fault in the first one's values is beside the point if there are others.
        seen = dict.fromkeys(table.head.columns[roles.entity], False)
    for batch in table.batches({i: wanted[i] for i in wanted if i is not None}):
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
    unclear = len(seen) > 1 if options.entity is None else not any(seen.values())
    if roles.entity is not None and unclear:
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
    ends = np.cumsum(np.bincount(codes))
    yield from zip(ids, np.split(order, ends[:-1]), strict=True)


def _lengths(batch: Batch, column: int) -> Floats:
    sizes = batch.values(column, as_states=False)
    wrong = np.flatnonzero(~((sizes >= 0) & (sizes == np.floor(sizes))))
    if wrong.size:
        raise ValueError(
            f"{batch.where(wrong[0])} has '{sizes[wrong[0]]:g}', not a run length"
        )
    return sizes


def _runs_of(values: Floats) -> tuple[Floats, Any]:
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
    columns, stacked, named = zip(*parts, strict=True)
    times = list(map(_joined_times, zip(*columns, strict=True)))
    values = np.vstack(stacked)
    if roles.finish is None:
        return logs.sorted_log(times[0], values, options)

    def backwards(row: int) -> str:
        return f"{list(chain(*named))[row]} ends before it starts"

    held = values if roles.values else None
    return logs.intervals(times[0], times[1], held, options, backwards)


def _joined_times(parts: tuple[Times, ...]) -> Times:
    parts = tuple(map(_times.in_nanoseconds, parts))
    times = parts[0]._replace(ticks=np.concatenate([part.ticks for part in parts]))
    if isinstance(times.zone, zones.Offsets):
        ahead = np.concatenate([part.zone.at(_times.seconds(part)) for part in parts])  # type: ignore[union-attr]
        times = times._replace(zone=zones.observed(_times.seconds(times), ahead))
    return times
