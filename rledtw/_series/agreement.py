"""The one place where the series of a call are matched: steps, labels, channels and times."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from rledtw._series.about import About, Names
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.arrays.states import Coding, Found, listed, rank
from rledtw._series.series import Series, ends_of, rows_of
from rledtw._series.times import clock as clocks
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import NUMBER
from rledtw._system import diagnostics

Namer = Callable[[int], str]  # spells a series for a message, from its place
S = TypeVar("S", bound=Series)


def matched(series: list[S], name: Namer) -> list[S]:
    """The series with one step, the channels of the first, and one code for each label."""
    if len({x._units for x in series}) < 2:
        return series
    one_step([x._about for x in series], name)
    channels, names = series[0]._encoded.channels, None
    series = list(coded_together(series, name))
    for place, x in enumerate(series):
        if x._encoded.channels != channels:
            raise ValueError(
                f"all series must have the same number of channels, but {name(0)} has "
                f"{channels} and {name(place)} has {x._encoded.channels} channels"
            )
        names = names or x._about.names
        series[place] = by_name(x, names, name(place)) if channels > 1 else x
    return series


def by_name(x: S, names: Names | None, name: str) -> S:
    """A series with its channels in the order of some names, if it has those."""
    own = x._about.names
    if not own or not names or own == names:
        return x
    if sorted(own) == sorted(set(names)):
        about = About(x._about.clock, x._about.coding, names)
        return x._build(
            x.values[:, list(map(own.index, names))], x.lengths, about=about
        )
    if any(a != b and a in names for a, b in zip(own, names, strict=False)):
        raise ValueError(
            f"{name} has the channels {listed(own)}, so only some can be matched with "
            f"{listed(names)}; give both the same names="
        )
    return x


def one_step(abouts: Sequence[About], name: Namer) -> Clock | None:
    """Refuse unlike steps. Give a clock whose step is a time, if any series has one."""
    firsts: dict[bool, tuple[int, Clock]] = {}
    for place, about in enumerate(abouts):
        if (clock := about.clock) and clock.step:
            earlier, first = firsts.setdefault(clock.kind == NUMBER, (place, clock))
            if not clock.has_step_of(first):
                raise ValueError(
                    f"{name(earlier)} has a sample every {first.spell_step()}, but "
                    f"{name(place)} every {clock.spell_step()}; resample the finer one, "
                    "read them with the same step=, or use rledtw.Runs(x.values, "
                    "x.lengths) to take the samples as they are"
                )
    return firsts[False][1] if False in firsts else None


def coded_together(series: list[S], name: Namer, mixed: bool = False) -> list[S]:
    """The series with one code for each label. Only if `mixed` may any hold other numbers."""
    codings = {x._about.coding: i for i, x in enumerate(series) if x._about.coding}
    bare = next((i for i, x in enumerate(series) if not x._about.coding), None)
    if not codings:
        return series
    whole = _union(codings, name)
    if isinstance(whole, Found) and bare is not None and not mixed:
        raise TypeError(
            f"{name(min(codings.values()))} has labels, but {name(bare)} has numbers; "
            "encode all with the same states= first"
        )
    return [recoded(x, whole) for x in series]


def _union(codings: dict[Coding, int], name: Namer) -> Coding:
    """A coding for the labels of all. Where the codings agree, no code changes."""
    if all(own.amounts is None for own in codings):
        longest = max(codings, key=lambda own: len(own.labels))
        if all(
            type(own) is Coding and own.labels == longest.labels[: len(own.labels)]
            for own in codings
        ):
            return longest
        return Found(
            tuple(sorted({n for own in codings for n in own.labels}, key=rank))
        )
    amounts: dict[object, float] = {}
    for coding, place in codings.items():
        for label, code in coding.codes().items():
            if amounts.setdefault(label, code) != code:
                raise ValueError(
                    f"{name(place)} has {label!r} as {code:g}, but another series as "
                    f"{amounts[label]:g}; read them with the same states="
                )
    return Coding(tuple(amounts), tuple(amounts.values()))


def recoded(x: S, coding: Coding) -> S:
    """A series in a coding that has all its labels. A value that fills a gap stays."""
    own = x._about.coding
    if own is None or (own == coding and type(own) is type(coding)):
        return x
    if coding.amounts or own.labels == coding.labels[: len(own.labels)]:
        is_kept = x._about.is_labels and coding.amounts
        return x if is_kept else x._wrap(x._encoded, x._about.but(coding=coding))
    codes = np.array([coding.labels.index(label) for label in own.labels], float)
    known = np.isin(x.values, np.arange(len(codes)))
    if np.isin(x.values[~known], np.arange(len(coding.labels))).any():
        raise ValueError("a gap is filled with a label's code; pass missing= below 0")
    values = np.where(known, codes[(known * x.values).astype(int)], x.values)
    return x._build(values, x.lengths, about=x._about.but(coding=coding))


def as_amounts(about: About, name: str) -> About:
    """About what is worked out from the values of a series, which must not be labels."""
    if about.is_labels:
        raise diagnostics.LabelError(
            f"{name} holds labels, whose codes are no amounts; compare labels with "
            'cost="mismatch" and group them around medoids with KMedoids, or give '
            "states= as a mapping to numbers if they are amounts"
        )
    return about.but(coding=None) if about.coding else about


def shared(abouts: Sequence[About]) -> About:
    """What is true of all of some matched series, but for a start."""
    codings, names = {own.coding for own in abouts}, {own.names for own in abouts}
    return About(
        clocks.common_step([own.clock for own in abouts]),
        codings.pop() if len(codings) == 1 else None,
        names.pop() if len(names) == 1 else None,
    )


def side_by_side(
    series: Sequence[Series], name: Namer
) -> tuple[Floats, Ints, Clock | None]:
    """The channels of all series over the time that all cover, and the clock of that."""
    abouts = [x._about for x in series]
    one_step(abouts, name)
    placed = [own.clock for own in abouts if own.clock and own.clock.is_complete]
    if len(kinds := dict.fromkeys(own.kind for own in placed)) > 1:
        mix = " and ".join(kinds)
        raise TypeError(f"the series' times mix {mix}; read them with the same zone=")
    if len(placed) == len(series):
        firsts, size, clock = _overlap(placed, list(map(len, series)), name)
    else:
        firsts, size = [0] * len(series), len(series[0])
        for place in (place for place, x in enumerate(series) if len(x) != size):
            raise ValueError(
                f"{name(0)} has {size:,} samples, but {name(place)} has "
                f"{len(series[place]):,}; without clocks they must be equally long, so "
                "slice them, or give each a start= and a step="
            )
        is_alike = len({own.ticks(0) for own in placed}) == 1
        clock = placed[0] if is_alike else shared(abouts).clock
    parts = [
        (rows_of(x), np.clip(ends_of(x)[1:] - first, 0, size))
        for x, first in zip(series, firsts, strict=True)
    ]
    return *inputs.side_by_side(parts), clock


def _overlap(
    placed: list[Clock], sizes: list[int], name: Namer
) -> tuple[list[int], int, Clock | None]:
    """Each series' first sample in the time that all cover, their number, and their clock."""
    latest = max(range(len(placed)), key=lambda place: placed[place].ticks(0))
    clock = placed[latest]
    firsts = list(map(Clock.last_until, placed, [clock.ticks(0)] * len(sizes), sizes))
    size, soonest = min((n - firsts[i], i) for i, n in enumerate(sizes))
    if size <= 0:
        raise ValueError(
            f"{name(soonest)} ends at {placed[soonest].spell(sizes[soonest])}, and "
            f"{name(latest)} starts at {clock.spell(0)}, so they share no time; to match "
            "them by place, use rledtw.Runs(x.values, x.lengths)"
        )
    are_on = [
        all(own.is_at(first + i, clock.ticks(i)) for i in (0, size - 1))
        for own, first in zip(placed, firsts, strict=True)
    ]
    if not all(are_on):
        diagnostics.warn(
            f"the samples of {name(are_on.index(False))} fall between those of "
            f"{name(latest)}, so each is held until the next of those; read the series "
            "with the same start="
        )
    # The first series' zone stands for all, unless the samples are not at its times.
    return firsts, size, placed[0].moved(firsts[0]) if are_on[0] else clock
