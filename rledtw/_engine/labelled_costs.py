"""Costs that are looked up by label: a frame, or a dict of pairs."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from rledtw._engine import cost_tables


class LabelledCosts:
    """A checked table with a label for each row. On numbers it works as a cost function."""

    def __init__(self, given: Any) -> None:
        pairs = _pairs(given)
        self.labels = tuple(dict.fromkeys(label for pair in pairs for label in pair))
        cost_tables.require_room(len(self.labels))
        known = {(b, a): own for (a, b), own in pairs.items()} | pairs
        known = {(label, label): 0 for label in self.labels} | known
        try:
            rows = [[known[a, b] for b in self.labels] for a in self.labels]
        except KeyError as error:
            raise ValueError(f"cost lacks the pair {error}") from None
        self.table = cost_tables.checked(
            np.array(rows), lambda a, b: f"cost[{self.labels[a]!r}, {self.labels[b]!r}]"
        )

    def codes(self, labels: Iterable[Any], name: str) -> list[int]:
        """The row of each label."""
        places = {label: place for place, label in enumerate(self.labels)}
        try:
            return [places[label] for label in labels]
        except KeyError as error:
            raise ValueError(
                f"{name} has {error}, but cost has only {str(list(places))[1:-1]:.200}; "
                "a series of codes needs its states="
            ) from None

    def __call__(self, a: Any, b: Any) -> Any:
        rows, columns = (
            np.reshape(self.codes(own.ravel().tolist(), "a series"), own.shape)
            for own in (a, b)
        )
        return self.table[rows, columns].sum(axis=-1)


def has_labels(cost: Any) -> bool:
    """Whether a cost names its rows. A frame whose columns only count is a plain table."""
    if hasattr(cost, "indexes"):  # xarray's
        return bool(cost.indexes)
    if hasattr(cost, "columns"):
        return not _only_counts(cost.columns) or not _only_counts(cost.index)
    return isinstance(cost, Mapping | LabelledCosts) and not hasattr(cost, "tocsr")


def _only_counts(index: Any) -> bool:
    return type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)


def _pairs(given: Any) -> dict[tuple[Any, Any], Any]:
    if not isinstance(given, Mapping):
        frame = given.to_pandas() if hasattr(given, "to_pandas") else given
        if frame.shape[1] == len(frame) + 1:  # the labels are its first column
            frame = frame.set_index(frame.columns[0])
        columns, rows = frame.columns, frame.index
        if len(rows) != len(columns) or not (rows.is_unique and columns.is_unique):
            raise ValueError("cost must have one row and one column for each label")
        if _only_counts(rows) or _only_counts(columns):
            are_alike = set(rows) == set(columns)
            own = rows if _only_counts(columns) else columns
            rows, columns = (rows, columns) if are_alike else (own, own)
        given = frame.set_axis(rows).set_axis(columns, axis=1).to_dict("index")
    if given and all(isinstance(own, Mapping) for own in given.values()):
        given = {(a, b): own for a in given for b, own in given[a].items()}
    if not given or not all(isinstance(key, tuple) and len(key) == 2 for key in given):
        raise TypeError(
            'cost must have pairs of labels as keys, as in {("W", "N1"): 0.5}'
        )
    return dict(given)
