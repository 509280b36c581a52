"""Which columns of a table hold its values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from rledtw._io.cells.numbers import LISTS
from rledtw._io.id_columns import is_like_an_id
from rledtw._io.layout import VALUES, Layout
from rledtw._io.options import ReadOptions
from rledtw._io.sources import dialect
from rledtw._io.sources.table import (
    NESTED,
    NUMBER,
    TEXT,
    TIME_NAMES,
    Head,
)
from rledtw._io.time_columns import (
    NAMED_LIKE_A_TIME,
    named,
    unit_of_part,
)
from rledtw._series.times import slots
from rledtw._system.diagnostics import refusal

_COUNTS_ROWS = re.compile(r"|index|idx|row|n|nr|unnamed0|x")
_LIKE_A_SPAN = re.compile("duration|length|seconds|minutes|hours")


def with_values(
    head: Head, layout: Layout, rest: list[int], options: ReadOptions
) -> Layout:
    """The value columns, where the table leaves no doubt."""
    has_axis = layout.begin is not None or layout.length is not None
    others = [i for i in rest if not _describes_rows(head, i, layout)]
    if any(head.kinds[i] == NUMBER or not is_like_an_id(head, i) for i in others):
        rest = others
    numeric = [i for i in rest if head.kinds[i] == NUMBER]
    texts = [i for i in rest if head.kinds[i] == TEXT]
    plain_names = [head.plain(i) for i in numeric]
    if len(numeric) > 1 and plain_names == [f"value{i}" for i in range(len(numeric))]:
        return layout._replace(values=numeric)  # channels, as `write` names them
    if layout.is_intervals:
        numeric = [i for i in numeric if not _LIKE_A_SPAN.match(head.plain(i))]
        numeric = [i for i in numeric if not is_like_an_id(head, i)]
    unnamed = [i for i in texts if not is_like_an_id(head, i)] or texts
    if options.states is not None:  # whose own column goes before any of numbers
        labelled = [
            i
            for i in numeric
            if any(
                dialect.kind_of(c) == TEXT
                for c in head.columns[i][:50]
                if c in options.states.codes
            )
        ]
        numeric = labelled or ([] if options.states.grows and texts else numeric)
    if layout.is_intervals and (options.states is None or not (numeric or texts)):
        return layout._replace(
            offered=numeric
            or ([] if options.entity is False and unnamed is texts else texts)
        )
    has_ids = layout.entity is not None or layout.by is not None
    found = named(head, (*VALUES, "state") if has_ids else VALUES, rest)
    if found is not None and (has_axis or set(numeric) <= {found}):
        return layout._replace(values=[found])
    candidates = numeric or unnamed
    if len(candidates) == 1:
        rivals = [
            i for i in texts if not is_like_an_id(head, i) and i not in candidates
        ]
        return layout._replace(values=candidates, rivals=rivals)
    if not candidates:
        if NESTED in head.kinds:
            raise ValueError(
                f"the column {head.name(head.kinds.index(NESTED))} has {LISTS}"
            )
        raise ValueError("it has no column of values")
    raise several(head, candidates, has_axis)


def _describes_rows(head: Head, column: int, layout: Layout) -> bool:
    """Whether a column is a partition, a row's number, or more of its time."""
    name, cells = head.plain(column), head.columns[column]
    if head.names and dialect.is_numbering(cells) and len(cells) > 1:
        return bool(_COUNTS_ROWS.fullmatch(name)) or is_like_an_id(head, column)
    is_time = (
        name in (*TIME_NAMES, "ts", "epoch") or unit_of_part(head, column) is not None
    )
    return column in head.partitions or (is_time and layout.begin is not None)


def _unlikeliness(head: Head, column: int) -> tuple[bool, ...]:
    """Of being the values. Codes are few whole numbers of one width."""
    cells = set(head.columns[column])
    are_codes = all(map(str.isdigit, cells)) and len({*map(len, cells)}) == 1
    is_few = 2 * len(cells) <= len(head.columns[column])
    return is_like_an_id(head, column), len(cells) == 1, are_codes and is_few


def several(head: Head, candidates: Sequence[int], has_axis: bool = True) -> ValueError:
    advice, is_wide = (
        "pass columns= to pick the values",
        len(slots.find(head.names)) > 4,
    )
    if not has_axis:
        advice += ", and time= or length= if one holds times or run lengths"
    if is_wide or (not has_axis and len(candidates) > 4):
        advice += "; for a series in each row, use read_collection"
    likely = sorted(candidates, key=lambda i: _unlikeliness(head, i))
    remedy: dict[str, Any] = {"columns": head.option(likely[0])}
    likely = [i for i in likely if not is_like_an_id(head, i)] or likely
    likely.sort(key=lambda i: not NAMED_LIKE_A_TIME.search(head.plain(i)))
    if not has_axis and NAMED_LIKE_A_TIME.search(head.plain(likely[0])):
        spans = [i for i in likely[1:] if head.plain(i).startswith("duration")]
        remedy = {"time": head.option(likely[0])}
        if spans:
            remedy["duration"] = head.option(spans[0])
        if TEXT in head.kinds and len(likely) == 1 + len(spans):
            remedy["states"] = "auto"
    return refusal(
        f"it has several columns: {head.listed(candidates)}; {advice}", **remedy
    )
