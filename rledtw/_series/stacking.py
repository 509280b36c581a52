"""`stack`: several series as the channels of one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rledtw._core.encoded import Encoded
from rledtw._series import agreement, members
from rledtw._series.about import About, Names
from rledtw._series.arrays import inputs, libraries
from rledtw._series.collection import Collection
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, build, ends_of, wrap
from rledtw._series.times.clock import Clock
from rledtw._system import diagnostics


def stack(X: Any) -> Any:
    """Some series as the channels of one, over the time that all of them cover.

    Series without clocks must be equally long. The keys of a mapping name the channels.
    If X holds collections, the result is a `Collection`, with the keys that all have.

    >>> both = stack({"watts": [0, 0, 9], "door": [1, 0, 0]})
    >>> both, both.names
    (Runs([[0, 1], [0, 0], [9, 0]], [1, 1, 1]), ('watts', 'door'))
    """
    if libraries.identify(X).shape == "frame":  # whose series are its columns
        return as_runs(X, "X")
    keys, parts = members.keys_of(X), list(members.members(X, "X"))
    if not parts:
        raise ValueError("X holds no series")
    nested = list(map(members.is_mapping, parts))
    if not any(nested):
        return _stacked(parts, keys, "X")
    if not all(nested):
        raise TypeError("X must hold series or collections, but not both")
    return _by_key(parts, keys)


def _by_key(parts: list[Mapping[Any, Any]], names: list[Any] | None) -> Collection:
    found = Collection()
    for key in dict.fromkeys(key for part in parts for key in part):
        lacking = next((i for i, part in enumerate(parts) if key not in part), None)
        if lacking is None:
            found[key] = _stacked([part[key] for part in parts], names, f"X at {key}")
        else:
            found.skipped[key] = f"it is not in {_called(lacking, names)} of X"
    if not found:
        raise ValueError("the collections of X have no key in common")
    for part in parts:
        found.skipped |= getattr(part, "skipped", {})
    return found


def _called(place: int, keys: list[Any] | None) -> str:
    return f"item {place}" if keys is None else repr(keys[place])


def _stacked(parts: list[Any], keys: list[Any] | None, whole: str) -> Runs:
    def name(place: int) -> str:
        return f"{_called(place, keys)} of {whole}"

    series = [
        wrap(x) if isinstance(x, Encoded) else as_runs(x, name(place))
        for place, x in enumerate(parts)
    ]
    abouts = [x._about for x in series]
    step = agreement.one_step(abouts, name, "channels need one step")
    series, clock = in_common(series, name)
    values, lengths = inputs.side_by_side([(x.values, ends_of(x)[1:]) for x in series])
    coding = agreement.shared([own.but(clock=None) for own in abouts]).coding
    return build(
        values, lengths, about=About(clock or step, coding, _names(series, keys))
    )


def in_common(
    series: list[Runs], name: agreement.Namer
) -> tuple[list[Runs], Clock | None]:
    """The series cut to the time that all cover, and the clock of that."""
    clocks = {
        place: clock
        for place, x in enumerate(series)
        if (clock := x._about.clock) and clock.is_complete
    }
    if len({clock.kind for clock in clocks.values()}) > 1:
        kinds = " and ".join(dict.fromkeys(clock.kind for clock in clocks.values()))
        raise TypeError(f"the series' times mix {kinds}; read them with the same zone=")
    if len(clocks) < len(series):
        odd = next((i for i, x in enumerate(series) if len(x) != len(series[0])), None)
        if odd is not None:
            raise ValueError(
                f"{name(0)} has {len(series[0]):,} samples, but {name(odd)} has "
                f"{len(series[odd]):,}; without clocks they must be equally long, so slice "
                "them, or give each a start= and a step="
            )
        alike = len({clock.ticks(0) for clock in clocks.values()}) == 1
        return series, next(iter(clocks.values())) if alike else None
    latest = max(clocks, key=lambda place: clocks[place].ticks(0))
    clock = clocks[latest]
    firsts = [
        own.last_until(clock.ticks(0), len(x))
        for own, x in zip(clocks.values(), series, strict=True)
    ]
    size, soonest = min((len(x) - firsts[i], i) for i, x in enumerate(series))
    if size <= 0:
        raise ValueError(
            f"{name(soonest)} ends at {clocks[soonest].spell(len(series[soonest]))}, and "
            f"{name(latest)} starts at {clock.spell(0)}, so they share no time; to match "
            "them by place, use rledtw.Runs(x.values, x.lengths)"
        )
    for place, first in enumerate(firsts):
        if not all(
            clocks[place].is_at(first + i, clock.ticks(i)) for i in (0, size - 1)
        ):
            diagnostics.warn(
                f"the samples of {name(place)} fall between those of {name(latest)}, so "
                "each is held until the next of those; read the series with the same start="
            )
            break
    cut = [x[first : first + size] for x, first in zip(series, firsts, strict=True)]
    # The first series' zone stands for all, unless the samples are not at its times.
    own = cut[0]._about.clock
    assert own is not None
    is_at = all(own.is_at(i, clock.ticks(i)) for i in (0, size - 1))
    return cut, own if is_at else clock


def _names(series: list[Runs], keys: list[Any] | None) -> Names | None:
    if keys is None:
        named = all(x.names for x in series)
        return tuple(name for x in series for name in x.names or ()) if named else None
    names: list[str] = []
    for key, x in zip(keys, series, strict=True):
        own = x.names or range(x._encoded.channels)
        names += [f"{key} {name}" for name in own] if len(own) > 1 else [str(key)]
    return tuple(names)
