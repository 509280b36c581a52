"""The value,length table that `write` saves. docs/files.md describes its two formats."""

import datetime as dt
import json
import os
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._io.files import Path
from rledtw._io.options import ReadOptions
from rledtw._io.saving import replacing
from rledtw._io.table import STORED, Table, places
from rledtw._series.about import About
from rledtw._series.arrays.states import States, composed, listed
from rledtw._series.frames import channel_names
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of, rows_of
from rledtw._series.times import zones
from rledtw._series.times.clock import Clock
from rledtw._system import printing
from rledtw._tuning import work

_OTHER_FORMATS = re.compile(
    r"\.(np[yz]|gz|bz2|xz|zip|zst|xls.?|ods|tsv|tab|parquet|feather|json|tsf?|arff|h5|pkl)$"
)


def write(path: Path, x: Any) -> None:
    """Save a series as a CSV table of its runs, which `read` restores exactly.

    The clock, the labels and the names of the channels are kept too. The file appears whole
    or not at all, and one that was there stays as it was until then.
    """
    runs = as_runs(x, "x", labels=True)
    if other := _OTHER_FORMATS.search(os.fsdecode(path).lower()):
        raise ValueError(f"{path}: write saves plain CSV text, not {other[0]}")
    with replacing(path) as file:
        file.writelines(map(str.encode, lines(runs)))


def lines(x: Runs) -> Iterator[str]:
    """The table, some lines at a time."""
    values, ends, note = rows_of(x), ends_of(x), _note(x)
    names = map(_as_cell, channel_names(x._about, values.shape[1]))
    header = [*(name + "_" * (name == "length") for name in names), "length"]
    if note:
        header.append(f"rledtw 2 {json.dumps(note, separators=(',', ':'))}")
    yield ",".join(map(_quoted, header)) + "\n"
    cells = {code: _quoted(cell) for cell, code in note.get("cells", {}).items()}
    size, end = work.WRITTEN_AT_ONCE // values.shape[1] + 1, ",\n" if note else "\n"
    for at in range(0, len(values), size):
        lengths = np.diff(ends[at : at + size + 1]).tolist()
        rows = (
            ",".join(cells.get(v) or repr(v).removesuffix(".0") for v in row)
            for row in values[at : at + size].tolist()
        )
        yield "".join(f"{row},{n}{end}" for row, n in zip(rows, lengths, strict=True))


def _note(x: Runs) -> dict[str, Any]:
    """What a series knows, as plain values for JSON."""
    note = {key: own for key, own in (x._about.stored() or {}).items() if own}
    if note.pop("format", None) and "clock" in note:
        note["clock"]["zone"] = _zone_name(note["clock"]["zone"])
    if coding := x._about.coding:
        for label in (
            own for own in coding.labels if type(own) not in (str, int, float, bool)
        ):
            raise TypeError(f"the label {label!r} is no text and no number; pickle x")
        note["states"] = coding.labels
        note |= {"amounts": coding.amounts} if coding.amounts else {"cells": _cells(x)}
    return note


def _zone_name(zone: Any) -> Any:
    if not isinstance(zone, dt.tzinfo):
        return zone
    if zone.utcoffset(None) is not None:
        return dt.time(tzinfo=zone).isoformat()[8:]
    if name := getattr(zones.rules(zone), "key", None):
        return name
    raise TypeError(f"the zone {zone!r} has no name; pass zone= by name, or pickle x")


def _cells(x: Runs) -> dict[str, float]:
    """The code of each cell that stands for a label, or for a number that fills a gap."""
    assert x._about.coding
    labels, found = x._about.coding.names(), {}
    for code in np.unique(x.values).tolist():
        cell = _as_cell(labels.get(code, code))
        while cell in found:
            cell += "_"
        found[cell] = code
    return found


def _as_cell(label: Any) -> str:
    """A label as text that a spreadsheet and `read` leave as it is."""
    if not isinstance(label, str):
        return repr(label).removesuffix(".0")
    text = printing.for_sheets(composed(" ".join(label.split()))).replace('"', "'")
    return f"'{text}" if re.match("#|$", text) else text


def _quoted(cell: str) -> str:
    return '"{}"'.format(cell.replace('"', '""')) if re.search("[,;| ]", cell) else cell


def recognised(table: Table, options: ReadOptions) -> tuple[ReadOptions, About] | None:
    """For a table in format 2: the options that read it, and what its series knows."""
    if table.names[-2:-1] != ["length"] or not (found := STORED.match(table.names[-1])):
        return None
    if found[1] != "2":
        raise ValueError(f"it is in format {found[1]}, which needs a later rledtw")
    try:
        note = {"clock": None, "states": None, "names": None} | json.loads(found[2])
        if "amounts" in note:
            note["states"] = dict(zip(note["states"], note["amounts"], strict=True))
        about, count = About.restored(note | {"format": 2}), len(table.names) - 2
        cells = dict(note["cells"]) if about.is_labels else {}
    except (ValueError, TypeError, LookupError):
        raise ValueError("the last cell of its header has been damaged") from None
    columns = list(range(count))
    if options.columns is not None:
        columns = places(about.names or table.names[:count], options.columns)
    names = about.names and tuple(about.names[i] for i in columns)
    clock, given, states = about.clock, options.states, options.states
    if clock and (wanted := Clock.given(None, options.step)):
        if not clock.has_step_of(wanted):
            step = clock.spell_step() if clock.step else "no step"
            raise ValueError(
                f"it was saved with {step}; leave step= out, and resample it"
            )
        options = options.but(step=None)
    if about.coding and cells:
        if given is not None and not given.grows:
            labels = about.coding.names()
            cells = {
                c: given.known(labels[n]) if n in labels else n
                for c, n in cells.items()
            }
            for cell in (cell for cell in cells if cells[cell] is None):
                raise ValueError(
                    f"it has {cell!r}, but states has only {listed(given.codes)}"
                )
            about = about.but(coding=given.coding())
        states = States(cells, grows=False)
    elif given is not None:
        about = about.but(coding=None)
    markers = options.na_values or ()
    options = options.but(columns=columns, length=count, time=False, entity=False)
    return options.but(states=states, na_values=markers), about.but(names=names)
