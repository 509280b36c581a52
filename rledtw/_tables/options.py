"""The options of the readers, checked."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rledtw._arrays.states import States
from rledtw._logs.sampling import Sampling
from rledtw._system import bars, checks
from rledtw._tables.cells import dates
from rledtw._tables.layout import Column
from rledtw._tables.sources import dialect as rows


@dataclass(frozen=True)
class ReadOptions(Sampling):
    """These have the meanings that `read` and `split` give them."""

    columns: Column | Sequence[Column] | None = None
    time: Any = None
    length: Column | None = None
    entity: str | None = None
    by: Column | None = None
    states: Any = None
    header: bool | None = None
    skip: int = 0
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        rows.check_options(self.delimiter, self.decimal, self.header)
        bars.check(self.progress)
        object.__setattr__(self, "skip", checks.as_count(self.skip, "skip", 0))
        if not isinstance(self.states, States):
            object.__setattr__(self, "states", States.given(self.states))
        if self.states is not None and self.how == "mean":
            raise ValueError(
                'states have no mean, so how="mean" does not go with states='
            )
        if self.date_order not in (None, *dates.ORDERS):
            raise ValueError(
                f"date_order must be one of {dates.ORDERS}, not {self.date_order!r}"
            )

    def picks_rows(self) -> bool:
        """Whether any option says how rows make a series, which only a long table has."""
        picked = self.time, self.length, self.entity, self.by, self.every
        return any(option is not None for option in picked)

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> ReadOptions:
        """Those of a function's arguments that are options."""
        names = (field.name for field in dataclasses.fields(cls))
        return cls(**{name: arguments[name] for name in names if name in arguments})
