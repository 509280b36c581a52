"""The options of the readers, checked."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rledtw._io.cells import dates
from rledtw._io.cells.markers import Markers, as_markers
from rledtw._series.arrays.states import States, filler, spellings
from rledtw._series.events.options import Sampling
from rledtw._system import bars, checks

Column = str | int

BAD_LINES = ("error", "skip")


def is_range(column: Any) -> bool:
    """Whether a column may be a range of them, such as "5:53"."""
    return isinstance(column, str) and bool(re.fullmatch(r"(-?\d*:){1,2}-?\d*", column))


@dataclass(frozen=True)
class ReadOptions(Sampling):
    """These have the meanings that `read` and `split` give them."""

    columns: Any = None
    time: Any = None
    duration: Column | None = None
    length: Column | None = None
    entity: Any = None
    by: Column | None = None
    sheet: str | int | None = None
    header: bool | None = None
    skip: int = 0
    bad_lines: str = "error"
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    progress: bool | None = None
    na_values: Any = None

    def __post_init__(self) -> None:
        if not isinstance(self.states, States):
            object.__setattr__(self, "states", States.given(self.states))
        filler(self.missing, self.states)
        super().__post_init__()
        bars.check(self.progress)
        if self.na_values is not None:
            object.__setattr__(self, "na_values", as_markers(self.na_values))
        object.__setattr__(self, "skip", checks.as_count(self.skip, "skip", 0))
        one_letter = isinstance(self.delimiter, str) and len(self.delimiter) == 1
        if self.delimiter is not None and not one_letter:
            raise ValueError(f"delimiter must be one character, not {self.delimiter!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise TypeError(f"header must be True, False or None, not {self.header!r}")
        if self.sheet is not None and not isinstance(self.sheet, str | int):
            raise TypeError(
                f"sheet must be a name or a number from 0, not {self.sheet!r}"
            )
        for name, choices in (
            ("decimal", (None, ".", ",")),
            ("date_order", (None, *dates.ORDERS)),
            ("bad_lines", BAD_LINES),
        ):
            if getattr(self, name) not in choices:
                shown = " or ".join(f'"{choice}"' for choice in choices if choice)
                raise ValueError(f"{name} must be {shown}, not {getattr(self, name)!r}")
        is_given = self.entity is not None and self.entity is not False
        if is_given and not 0 < len(set(self.entities)) == len(self.entities):
            raise ValueError("entity must name each sensor once, and at least one")

    def but(self, **changed: Any) -> ReadOptions:
        return dataclasses.replace(self, **changed)

    @property
    def labels_grow(self) -> bool:
        return self.states is not None and self.states.grows

    @property
    def words(self) -> set[str]:
        """The cells that are values, though they are no numbers."""
        return spellings(self.states) | Markers(self.na_values).texts

    @property
    def entities(self) -> list[str]:
        """The sensors that are wanted, if any are named."""
        if self.entity is None or self.entity is False:
            return []
        several = hasattr(self.entity, "__len__") and not isinstance(self.entity, str)
        return [str(own) for own in (self.entity if several else [self.entity])]

    @property
    def n_sensors(self) -> int:
        """How many sensors make one series."""
        return len(self.entities) or 1

    def _columns(self) -> list[Any]:
        given = self.columns, self.time, self.duration, self.length, self.by
        several = (own if isinstance(own, list | tuple) else [own] for own in given)
        return [
            own
            for each in several
            for own in each
            if own is not None and own is not False
        ]

    def picks_columns(self) -> bool:
        return bool(self._columns())

    def named_columns(self) -> Sequence[str]:
        return [
            own for own in self._columns() if isinstance(own, str) and not is_range(own)
        ]

    def picks_rows(self) -> bool:
        """Whether any option says how rows make a series, which only a long table has."""
        picked = self.time, self.duration, self.length, self.entity, self.by, self.every
        return any(option is not None for option in picked)

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> ReadOptions:
        """Those of a function's arguments that are options."""
        names = (field.name for field in dataclasses.fields(cls))
        return cls(**{name: arguments[name] for name in names if name in arguments})
