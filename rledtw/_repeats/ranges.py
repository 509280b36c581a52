"""The samples that no motif has yet, of some series that lie end to end."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays.inputs import Ints


class Ranges(NamedTuple):
    """Stretches in order, none of which spans two series."""

    starts: Ints
    stops: Ints

    def without(self, starts: Any, stops: Any) -> Ranges:
        """What is left beside some separate stretches, each of which is inside one range."""
        firsts, lasts = (
            np.sort(np.append(self.starts, stops)),
            np.sort(np.append(self.stops, starts)),
        )
        return Ranges(firsts[firsts < lasts], lasts[firsts < lasts])

    def around(self, samples: Any) -> tuple[Any, Any]:
        """The range that has each sample, or else one of no samples."""
        at = self.stops.searchsorted(samples, "right")
        starts, stops = (np.concatenate((own, [0]))[at] for own in self)
        return starts, np.where(starts <= samples, stops, starts)

    def clip(self, starts: Any, stops: Any) -> tuple[Any, Any]:
        """Each stretch within the range that has its middle."""
        firsts, lasts = self.around((starts + stops) // 2)
        return np.clip(starts, firsts, lasts), np.clip(stops, firsts, lasts)


def fit(
    start: int, stop: int, length: int, band: tuple[int, int], room: tuple[int, int]
) -> tuple[int, int] | None:
    """A stretch around another's middle, as near to a length as a band and some room allow."""
    length = int(min(max(length, band[0]), band[1], room[1] - room[0]))
    start = int(min(max(room[0], (start + stop - length) // 2), room[1] - length))
    return (start, start + length) if length >= band[0] else None
