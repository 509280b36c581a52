"""The steps of `rledtw track`: its templates, and a line for each change and each minute."""

from __future__ import annotations

import datetime as dt
import sys
from argparse import Namespace
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any

from rledtw._cli import sources
from rledtw._cli.output import Verbatim, print_csv, print_json
from rledtw._io import pipes
from rledtw._live.tracker import Guess, Tracker
from rledtw._series.episodes import episodes
from rledtw._series.runs import Runs, wrap
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import NUMBER, SECOND

_HEADER = "time", "state", "name", "remaining", "progress", "cost"


def follow(arguments: Namespace, options: dict[str, Any]) -> None:
    is_live = sources.is_stream(arguments.log)
    paths = [arguments.templates] + [arguments.log] * (not is_live)
    with sources.opened(arguments, paths) as files:
        past = files.many([arguments.templates])
        log = None if is_live else files.single(arguments.log)
        files.lacks_times &= not is_live
    # Templates without times are taken to have the log's step.
    clocks = (x._about.clock for x in [*past.series, log] if x)
    given = Clock.given(None, arguments.step and pipes.as_number(arguments.step))
    step = next((own.unplaced() for own in clocks if own and own.step), given)
    series = [
        x if x.step else wrap(x._encoded, x._about.but(clock=step)) for x in past.series
    ]
    tracker = Tracker(_templates(past._replace(series=series), arguments), **options)
    parts = [log] if log else pipes.samples(arguments.log, step, files.options)
    minute = (
        60 * SECOND // step.step if step and step.step and step.kind != NUMBER else 60
    )
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    rows = _rows(tracker, parts, max(1, int(minute)))
    if arguments.json:
        for row in rows:
            print_json(dict(zip(_HEADER, row, strict=True)))
    else:
        print_csv(_HEADER, rows)


def _templates(past: sources.Named, arguments: Namespace) -> dict[str, Runs]:
    """With a threshold and a gap, the series are cut into their cycles."""
    names = [str(own) for own in past.labels or [""] * len(past.keys)]
    names = [
        f"{own} {sources.spelled(key)}".lstrip()
        for own, key in zip(names, past.keys, strict=True)
    ]
    if arguments.above is None or arguments.gap is None:
        return dict(zip(names, past.series, strict=True))
    found = {}
    options = {name: vars(arguments)[name] for name in ("above", "gap", "shortest")}
    for name, x in zip(names, past.series, strict=True):
        cycles = episodes(x, **options)
        for start, cycle in cycles.items():
            key = (name,) * (len(names) > 1) + (start,) * (
                len(cycles) > 1 or len(names) == 1
            )
            found[sources.spelled(key)] = cycle
    if not found:
        raise ValueError(f"there are no templates, as {cycles._why_empty}")
    return found


def _rows(tracker: Tracker, parts: Iterable[Runs], minute: int) -> Iterator[list[Any]]:
    done, state = 0, ""
    for x in parts:
        at = 0
        while at < len(x):
            # A state never returns within one stretch, so bisection finds the first change.
            part, _ = next(tracker._follower.stretches(x[at : at + 1 + -done % minute]))
            guess, count = _feed(tracker, part, state)
            at, done = at + count, done + count
            if guess.state != state or (done - 1) % minute == 0:
                yield _row(guess, x, at - 1, done - 1)
            state = guess.state


def _feed(tracker: Tracker, x: Runs, state: str) -> tuple[Guess, int]:
    """Feed the samples up to the first that changes the state. Give how many those are."""
    before = tracker._state

    def after(count: int) -> Guess:
        tracker._state = before
        return tracker.feed(x[:count])

    guess, count = after(len(x)), len(x)
    if guess.state != state:
        count = bisect_left(
            range(count), True, 1, key=lambda n: after(n).state != state
        )
        guess = after(count)
    return guess, count


def _row(guess: Guess, x: Runs, at: int, sample: int) -> list[Any]:
    clock, left = x._about.clock, guess.remaining
    time = Verbatim(clock.spell(at)) if clock and clock.is_complete else sample
    left = left / dt.timedelta(seconds=1) if isinstance(left, dt.timedelta) else left
    return [
        time,
        guess.state,
        guess.key,
        left if left % 1 else int(left),
        round(guess.progress, 3),
        guess.cost,
    ]
