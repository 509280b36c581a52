"""The options of the readers, checked."""

from dataclasses import dataclass
from typing import Any

from rledtw._series.arrays.states import composed
from rledtw._series.events.options import Sampling
from rledtw._system import bars, checks

Column = str | int

BAD_LINES = ("error", "skip")
ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ReadOptions(Sampling):
    """These have the meanings that `read`, `split` and `read_collection` give them."""

    columns: Any = None
    time: Any = None
    duration: Column | None = None
    length: Column | None = None
    entity: Any = None
    by: Column | None = None
    labels: Any = None
    sheet: str | int | None = None
    header: bool | None = None
    skip: int = 0
    bad_lines: str = "error"
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        bars.check(self.progress)
        object.__setattr__(self, "skip", checks.as_count(self.skip, "skip", 0))
        object.__setattr__(self, "sensors", len(self.entities) or 1)
        object.__setattr__(self, "is_one", self.entity is False)
        if self.delimiter is not None and len(str(self.delimiter)) != 1:
            raise ValueError(f"delimiter must be one character, not {self.delimiter!r}")
        for name, choices in (
            ("header", (True, False, None)),
            ("decimal", (".", ",", None)),
            ("date_order", (*ORDERS, None)),
            ("bad_lines", BAD_LINES),
        ):
            if (given := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {given!r}")
        is_given = self.entity is not None and self.entity is not False
        if is_given and not 0 < len(set(self.entities)) == len(self.entities):
            raise ValueError("entity must name each sensor once, and at least one")

    @property
    def words(self) -> set[str]:
        """The cells that are values, though they may be no numbers."""
        labels = self.states.codes if self.states and not self.states.grows else ()
        return set(map(str, [*labels, *(self.na_values or ())]))

    @property
    def entities(self) -> list[str]:
        """The sensors that are wanted, if any are named."""
        return [composed(str(own)) for own in as_list(self.entity)]

    @property
    def picked(self) -> list[Any]:
        """The columns that have been given a role."""
        given = self.columns, self.time, self.duration, self.length, self.by
        return [own for each in given for own in as_list(each)]

    def picks_rows(self) -> bool:
        """Whether any option says how rows make a series, which only a long table has."""
        picked = self.time, self.duration, self.length, self.entity, self.by, self.every
        return any(option is not None for option in picked)


def as_list(given: Any) -> list[Any]:
    """An option that may be one item, several, or none."""
    if hasattr(given, "__iter__") and not isinstance(given, str):
        return list(given)
    return [] if given is None or given is False else [given]
