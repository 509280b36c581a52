"""One pass over a table's rows, which gathers those of each id."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._files import frames, layout, numbers, rows
from rledtw._files.batches import TextBatch, TextTable
from rledtw._files.options import ReadOptions
from rledtw._files.table import NAMES, TIMES, VALUES
from rledtw._series import inputs, logs, zones
from rledtw._series import times as _times
from rledtw._series.inputs import Floats
from rledtw._series.runs import build
from rledtw._series.states import listed
from rledtw._series.times import Times

Table = TextTable | frames.FrameTable
Batch = TextBatch | frames.FrameBatch


def gather(table: Table, options: ReadOptions, in_order: bool) -> dict[Any, Any]:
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
