"""A panel for each cluster, with its members faint behind its centre."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._pictures.basics import channel_of, draw_steps
from rledtw._series.runs import Runs

_MOST_MEMBERS = 100  # in a panel


def checked_labels(labels: Any, count: int, clusters: int) -> Any:
    labels = np.asarray(labels)
    if labels.shape != (count,):
        raise ValueError(f"labels has shape {labels.shape}, but X holds {count} series")
    if not np.isin(labels, range(clusters)).all():
        raise ValueError(f"labels must be places in centres, from 0 to {clusters - 1}")
    return labels


def draw(
    series: list[Runs], labels: Any, centres: list[Runs], channel: int, panels: Any
) -> None:
    for label, (ax, centre) in enumerate(zip(panels, centres, strict=True)):
        own = np.flatnonzero(labels == label)
        shown = own[:: -(-len(own) // _MOST_MEMBERS) or 1]
        style = {
            "color": "0.3",
            "alpha": max(0.08, 0.6 / max(1, len(shown)) ** 0.5),
            "linewidth": 0.8,
        }
        for index in shown:
            draw_steps(ax, series[index], channel_of(series[index], channel), **style)
        draw_steps(
            ax,
            centre,
            channel_of(centre, channel),
            color=f"C{label % 10}",
            linewidth=1.6,
        )
        ax.set_title(f"cluster {label}: {len(own):,} series", loc="left", size=10)
    panels[-1].set_xlabel("sample")
