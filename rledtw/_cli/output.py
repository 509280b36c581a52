"""Results on standard output, and pictures in files."""

from __future__ import annotations

import contextlib
import csv
import json
import math
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rledtw._cli import flags
from rledtw._io import saving
from rledtw._system import extras, printing


class Verbatim(str):
    """Text of ours that a spreadsheet may take for what it looks like, such as a time."""


def note(message: str, kind: str = "note") -> None:
    """Print one line beside the result."""
    print(f"rledtw: {kind}: {flags.for_the_shell(message)}", file=sys.stderr)


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], as_json: bool
) -> None:
    if as_json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    else:
        print_csv(header, rows)


def print_csv(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    """Print a table. Text is marked as such for spreadsheets, unless it is `Verbatim`."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def print_points(
    facts: dict[str, Any], key: str, parts: Iterable[Any], as_json: bool
) -> None:
    """Print pairs of whole numbers that come in arrays, as a table or last of some facts."""
    print(
        json.dumps(facts | {key: []})[:-2] if as_json else "x,y",
        end="" if as_json else "\n",
    )
    for count, part in enumerate(parts):
        if as_json:
            sys.stdout.write(", " * (count > 0) + json.dumps(part.tolist())[1:-1])
        else:
            sys.stdout.write(("{},{}\n" * len(part)).format(*part.ravel().tolist()))
    print("]}\n" * as_json, end="")


def _cell(value: Any) -> Any:
    is_text = isinstance(value, str) and not isinstance(value, Verbatim)
    return printing.for_sheets(value) if is_text else value


def print_json(result: Any) -> None:
    print(json.dumps(_finite(result), default=str))


def _finite(value: Any) -> Any:
    """JSON has no infinity and no NaN, so those become null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextlib.contextmanager
def picture(path: str, inches: tuple[float, float]) -> Iterator[Any]:
    """Give a figure to draw on, and then save it."""
    figure = extras.load("matplotlib.figure", "plot").Figure(
        inches, layout="constrained"
    )
    yield figure
    with saving.replacing(path) as file:
        try:
            figure.savefig(file, format=os.path.splitext(path)[1][1:] or "png")
        except RuntimeError as error:  # the format needs a program that is not there
            raise ValueError(
                f"{path} cannot be drawn ({error}); use .png, .svg or .pdf"
            ) from None


def name_values(figure: Any, name: str, always: bool = False) -> None:
    """Label the upright axis of a figure's curves, unless their file has named it."""
    curves = [ax for ax in figure.axes if ax.lines]
    if curves and (always or not any(ax.get_ylabel() for ax in curves)):
        for ax in curves:
            ax.set_ylabel("")
        figure.supylabel(name, size="medium")
