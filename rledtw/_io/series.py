"""Stage 4: from a pass that has run to the series, by key. That of a whole table is ()."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._io.passes import Pass
from rledtw._io.sources.table import NESTED
from rledtw._series.about import About, Names
from rledtw._series.arrays import inputs
from rledtw._series.arrays.states import coding_of, filler
from rledtw._series.collection import Collection
from rledtw._series.events import sampling
from rledtw._series.events.channels import as_channels
from rledtw._series.events.rows import Rows
from rledtw._series.runs import build
from rledtw._system.diagnostics import refusal


def of_pass(done: Pass) -> Collection:
    keys = [()] if done.layout.by is None else done.reader.ids.keys()
    found = (
        _sampled(done, keys)
        if done.runs is None
        else _as_they_are(done, done.runs, keys)
    )
    labels = list(done.options.states.codes) if done.options.labels_grow else []
    for what, names in ("ids", keys), ("labels", labels):
        if done.source.guessed and not all(str(name).isascii() for name in names):
            raise refusal(
                f'its {what} are not UTF-8; pass encoding=, as in encoding="cp1252"',
                encoding="cp1252",
            )
    return found


def _as_they_are(done: Pass, rows: Rows, keys: list[Any]) -> Collection:
    """Rows that have lengths in place of times."""
    states = done.options.states
    if done.options.n_sensors > 1:
        raise ValueError("it has no column of times, by which to line its sensors up")
    values = states.in_order(rows.values) if states else rows.values
    missing = filler(done.options.missing, states)
    about = About(None, coding_of(states), _names(done))
    found, bounds = Collection(), rows.bounds().tolist()
    for key, own in zip(keys, map(slice, bounds, bounds[1:]), strict=True):
        lengths = inputs.as_lengths(rows.ticks[own], "the lengths")
        if not lengths.any():
            raise ValueError("all its lengths are 0")
        found[key] = build(values[own], lengths, missing, "it", about)
    return found


def _sampled(done: Pass, keys: list[Any]) -> Collection:
    log, options = done.to_sample()
    has_known, channels = options.coverage is not None, options.n_sensors
    if options.labels_grow:
        labels = log.changes.values[:, : -1 if has_known else None]
        labels[:] = options.states.in_order(labels)
    if channels > 1:
        lacking = np.setdiff1d(np.arange(channels * len(keys)), log.changes.ids)
        if lacking.size:
            id_, channel = divmod(lacking[0], channels)
            sensor = options.entities[channel]
            raise ValueError(f"id {keys[id_]!r} has no row of {sensor!r}")
        log = as_channels(log, channels, options)
    options = options.but(missing=filler(options.missing, options.states))
    found, about = Collection(), About(None, coding_of(options.states), _names(done))
    abouts: dict[int, About] = {}  # by the id of their clocks, which they keep alive

    def name(id_: int) -> str:
        return "" if options.by is None else f"id {keys[id_]!r}: "

    for id_, period, values, lengths, clock, missing, skipped in sampling.pieces(
        log, options, name
    ):
        key = keys[id_]
        if options.every is not None:
            key = period if options.by is None else (key, period)
        if skipped is not None:
            found.skipped[key] = skipped
            continue
        if id(clock) not in abouts:
            abouts[id(clock)] = about.but(clock=clock)
        found[key] = build(values, lengths, missing, "it", abouts[id(clock)])
    done.check_samples(options)
    return found


def _names(done: Pass) -> Names | None:
    """What the channels are called: after their sensors, or else their columns."""
    head, layout = done.head, done.layout
    if any(head.kinds[i] == NESTED for i in layout.values):
        return None
    columns = [head.title(i) for i in layout.values]
    sensors = done.options.entities
    if not sensors and layout.entity is not None and layout.by is None:
        sensors = head.columns[layout.entity][:1]
    if sensors[1:] and columns[1:]:
        return tuple(
            f"{sensor} {name}".strip() for sensor in sensors for name in columns
        )
    if (
        any(sensors)
        and not columns[1:]
        and (sensors[1:] or done.options.columns is None)
    ):
        return tuple(sensors)
    as_written = layout.length is not None and all(
        n.startswith("value") for n in columns
    )
    return tuple(columns) if columns and all(columns) and not as_written else None
