"""The names that columns have when each is one time of day, or one place in a series."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_FEWEST = 4
_FEWEST_NUMBERS = 12  # of columns that are no few sensors
_UNITS = {"h", "hh", "he", "hr", "hour", "t", "s", "p", "slot", "period", "interval"}
_CALENDAR = (
    "sun mon tue wed thu fri sat sun",
    "jan feb mar apr may jun jul aug sep oct nov dec",
)
# The days in a month, in two, in a quarter, in half a year and in a year.
MONTHS = range(28, 32), range(59, 63), range(89, 93), range(181, 185), range(365, 367)


def find(names: Sequence[str]) -> range:
    """The places of the most names in a row such as 0, 1, 2, or s1, s2, s3, or 00:00, 00:30."""
    found, first = range(0), 0
    for shape, group in groupby(
        names, lambda name: _NUMBER.sub("#", name).replace("PM", "AM")
    ):
        own = list(group)
        numbers = [float(number) for name in own for number in _NUMBER.findall(name)]
        steps = {round(b - a, 6) for a, b in pairwise(numbers)}
        counts = (
            shape.count("#") == 1 and len(steps) == 1 and numbers[0] <= min(steps) > 0
        )
        are_times = (
            bool(re.search("#:#|#[-/.]#", shape)) and len(set(own)) > len(own) / 2
        )
        if (counts or are_times) and len(own) >= max(_FEWEST, len(found) + 1):
            found = range(first, first + len(own))
        first += len(own)
    return found


def name_times(names: Sequence[str]) -> bool:
    """Whether all of some names are parts of a period, such as hours or weekdays."""
    if len(find(names)) < len(names):
        days = [name[:3].lower() for name in names]
        return len(days) >= _FEWEST and any(" ".join(days) in own for own in _CALENDAR)
    words = set(re.findall("[a-z]+", names[0].lower()))
    return ":" in names[0] or (len(names) >= _FEWEST_NUMBERS and words <= _UNITS)
