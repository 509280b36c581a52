"""What the series of one call have in common, and the doubts where they differ."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rledtw._engine.options import Options
from rledtw._series.about import NOTHING, About
from rledtw._series.arrays.states import Coding
from rledtw._series.times import clock as clocks
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import NUMBER
from rledtw._system import diagnostics

Namer = Callable[[int], str]  # spells a series for a message, from its place


def settled(options: Options, abouts: Sequence[About], name: Namer) -> Options:
    """The options with their window in samples, once the series have been compared."""
    kinds = _distinct(abouts)
    step = _one_step(
        kinds, name, "window= is a time" * (options.timed_window is not None)
    )
    _one_coding(kinds, name)
    if isinstance(options.cost, str) and options.cost != "mismatch":
        for place, about in kinds.items():
            if about.is_labels:
                warn_of_labels(name(place))
                break
    if options.timed_window is None:
        return options
    if not abouts:
        return options.but(window=None)
    return options.but(window=clocks.in_samples(options.timed_window, step, "window"))


def warn_of_labels(name: str) -> None:
    diagnostics.warn(
        f"{name} holds labels, but their codes are taken for amounts here; compare labels "
        'with cost="mismatch" and group them with KMedoids, or give states= as a mapping '
        "to numbers if they are amounts"
    )


def as_amounts(about: About, name: str) -> About:
    """About a series whose values have been averaged or scaled, and so name no labels."""
    if about.is_labels:
        warn_of_labels(name)
    return about.but(coding=None) if about.coding else about


def shared(abouts: Sequence[About], name: Namer | None = None) -> About:
    """What is true of all of some series, but for a start. With `name`, warn of doubts."""
    kinds = _distinct(abouts)
    if name is not None:
        _one_step(kinds, name)
    coding = _one_coding(kinds, name)
    names = {about.names for about in abouts}
    return About(
        clocks.common_step([about.clock for about in kinds.values()]),
        coding if all(about.coding for about in kinds.values()) else None,
        names.pop() if len(names) == 1 else None,
    )


def _distinct(abouts: Sequence[About]) -> dict[int, About]:
    """The first series with each step and coding, by its place."""
    if abouts.count(NOTHING) == len(abouts):
        return dict(enumerate(abouts[:1]))
    places: dict[object, int] = {}
    for place, about in enumerate(abouts):
        places.setdefault(about.units, place)
    return {place: abouts[place] for place in places.values()}


def one_step(abouts: Sequence[About], name: Namer, needed: str) -> Clock | None:
    """The step of some series, if all know it. Unlike ones are an error that says why."""
    _one_step(_distinct(abouts), name, needed)
    return clocks.common_step([about.clock for about in abouts])


def _one_step(kinds: dict[int, About], name: Namer, needed: str = "") -> Clock | None:
    """A clock whose step is a time, if any is. Unlike steps are an error if one is `needed`."""
    firsts: dict[bool, tuple[int, Clock]] = {}
    for place, about in kinds.items():
        clock = about.clock
        if clock is None or clock.step is None:
            continue
        earlier, first = firsts.setdefault(clock.kind == NUMBER, (place, clock))
        if not clock.has_step_of(first):
            fault = (
                f"{name(earlier)} has a sample every {first.spell_step()}, but "
                f"{name(place)} every {clock.spell_step()}"
            )
            if needed:
                raise ValueError(
                    f"{needed}, and {fault}; read them with the same step="
                )
            diagnostics.warn(
                f"{fault}; read them with the same step=, or use "
                "rledtw.Runs(x.values, x.lengths) to take the samples as they are"
            )
            break
    return firsts[False][1] if False in firsts else None


def _one_coding(kinds: dict[int, About], name: Namer | None) -> Coding | None:
    """The coding that agrees with those of all series that have one, if any does."""
    codings = {place: about.coding for place, about in kinds.items() if about.coding}
    # Each label's code, and each code's label where codes are only names, as first seen.
    codes: dict[object, tuple[object, float, int]] = {}
    labels: dict[float, tuple[object, float, int]] = {}
    for place, coding in codings.items():
        for label, code in coding.codes().items():
            seen = codes.setdefault(label, (label, code, place))
            if seen[1] == code and coding.amounts is None:
                seen = labels.setdefault(code, (label, code, place))
            if seen[:2] == (label, code):
                continue
            if name is not None:
                diagnostics.warn(
                    f"{name(seen[2])} has {seen[0]!r} as the code {seen[1]:g}, but "
                    f"{name(place)} has {label!r} as {code:g}; read them with the same "
                    "states=, or use rledtw.Runs(x.values, x.lengths) to take the codes "
                    "as they are"
                )
            return None
    if len({coding.amounts is None for coding in codings.values()}) != 1:
        return None
    if next(iter(codings.values())).amounts is None:
        return max(codings.values(), key=lambda coding: len(coding.labels))
    return Coding(tuple(codes), tuple(code for _, code, _ in codes.values()))
