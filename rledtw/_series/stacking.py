"""`stack`: several series as the channels of one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rledtw._series import agreement, members
from rledtw._series.about import About, Names
from rledtw._series.arrays import libraries
from rledtw._series.collection import Collection
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, build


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
        raise members.empty(X, "X")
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

    series = [as_runs(x, name(place)) for place, x in enumerate(parts)]
    series = agreement.coded_together(series, name, mixed=True)
    values, lengths, clock = agreement.side_by_side(series, name)
    coding = agreement.shared([x._about for x in series]).coding
    return build(values, lengths, about=About(clock, coding, _names(series, keys)))


def _names(series: list[Runs], keys: list[Any] | None) -> Names | None:
    if keys is None:
        named = all(x.names for x in series)
        return tuple(name for x in series for name in x.names or ()) if named else None
    names: list[str] = []
    for key, x in zip(keys, series, strict=True):
        own = x.names or range(x._encoded.channels)
        names += [f"{key} {name}" for name in own] if len(own) > 1 else [str(key)]
    return tuple(names)
