"""A study, as lines on logarithmic axes."""

from __future__ import annotations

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
            marker = _MARKERS[len(lines) % len(_MARKERS)]
            (lines[label],) = ax.plot(
                *zip(*points, strict=True), marker=marker, ms=4, label=label
            )
    sizes = sorted({row["size"] for row in result.to_records()})
    ax.set(xscale="log", yscale="log", xlabel="size", ylabel=_LABELS[y])
    if len(sizes) <= 10:
        ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
        ax.set_xticks([], minor=True)
    ax.grid(alpha=0.3)
    basics.legend(ax, list(lines.values()), list(lines), title="exponent")
    return ax
