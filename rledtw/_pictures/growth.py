"""A study, as lines on logarithmic axes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from rledtw._pictures import basics

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from rledtw._research.study import Study

_LABELS = {"time": "seconds a pair", "work": "work, in each one's own unit"}
_MARKERS = "osD^vP*X"


def draw(result: Study, y: str, ax: Axes | None) -> Axes:
    if y not in _LABELS:
        raise ValueError(f'y must be "time" or "work", not {y!r}')
    if not hasattr(result, "exponents"):
        raise TypeError(
            f"result must be what rledtw.study gives, not a {type(result).__name__}"
        )
    ax = basics.axes_or_new(ax, (7.5, 4.5))
    rows = [row for row in result.to_records() if (row[y] or 0) > 0]
    lines: dict[str, Any] = {}
    for name, exponents in result.exponents.items():
        if points := [(row["size"], row[y]) for row in rows if row["name"] == name]:
            exponent = exponents[y == "work"]
            label = name if exponent is None else f"{name[-24:]}: {exponent:.2f}"
            place = _place_of(name, ax)
            style: Any = {
                "color": f"C{place}",
                "marker": _MARKERS[place % len(_MARKERS)],
            }
            (lines[label],) = ax.plot(
                *zip(*points, strict=True), ms=4, label=label, **style
            )
    sizes = sorted({row["size"] for row in result.to_records()})
    ax.set(xscale="log", yscale="log", xlabel="size", ylabel=_LABELS[y])
    ax.autoscale_view()
    ticks, left = list[int](), math.inf  # from the right, those whose labels have room
    for size in sizes[::-1]:
        at = ax.transData.transform((size, 1))[0]
        half = (len(f"{size:,}") + 1) * 4 * ax.figure.dpi / 72
        if at + half < left:
            ticks, left = [size, *ticks], at - half
    ax.set_xticks(ticks, [f"{size:,}" for size in ticks])
    ax.set_xticks([], minor=True)
    ax.grid(alpha=0.3)
    basics.legend(ax, list(lines.values()), list(lines), title="exponent")
    return ax


def _place_of(name: str, ax: Axes) -> int:
    """A method's place among all in the figure, which gives its colour in every panel."""
    names = vars(ax.figure.figure).setdefault("_rledtw_methods", {})
    return int(names.setdefault(name, len(names)))
