"""What each command does. A function's docstring is its help."""

from __future__ import annotations

import inspect
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import rledtw
from rledtw import _memory
from rledtw._cli import flags
from rledtw._cli.output import picture, print_csv, print_json
from rledtw._cli.sources import Named, Sources
from rledtw._files import writing
from rledtw._pictures import blocks, matches

Run = Callable[[Namespace], None]


class Command(NamedTuple):
    run: Run
    files: flags.Flags  # its positional arguments
    options: flags.Flags  # passed on to its function
    own: flags.Flags


ALL: list[Command] = []

_ONE = {"files": {"nargs": 1, "metavar": "FILE", "help": "a series"}}
_TWO = {"files": {"nargs": 2, "metavar": "FILE", "help": "a series"}}
_MANY = {
    "files": {
        "nargs": "+",
        "metavar": "FILE",
        "help": "a folder or several files with a series each, or one file of many",
    }
}
_QUERIES = {"queries": {"help": "a file of one series or many, or a folder"}}


def _command(
    function: Callable[..., Any], files: flags.Flags, *output: str
) -> Callable[[Run], Run]:
    """Declare a command, which has a flag for each option of `function`."""
    parameters = inspect.signature(function).parameters
    options = {
        name: details | {"default": parameters[name].default}
        for name, details in flags.OPTIONS.items()
        if name in parameters
    }
    own = {name: flags.OUTPUT[name] for name in (*output, "json")}
    if _MANY["files"] in files.values():
        own |= flags.COLLECTING

    def declare(run: Run) -> Run:
        ALL.append(Command(run, files, options, own))
        return run

    return declare


def _series(arguments: Namespace) -> list[rledtw.Runs]:
    sources = Sources(arguments, arguments.files)
    series = sources.single(arguments.files)
    sources.finish()
    return series


def _collections(arguments: Namespace, *groups: list[str]) -> list[Named]:
    sources = Sources(arguments, [path for group in groups for path in group])
    collections = [sources.many(group) for group in groups]
    sources.finish()
    return collections


def _options(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in arguments.passed}


@_command(rledtw.distance, _TWO)
def distance(arguments: Namespace) -> None:
    """Print the distance between two series."""
    x, y = _series(arguments)
    value = rledtw.distance(x, y, **_options(arguments))
    if arguments.json:
        print_json({"distance": value})
    else:
        print(value)


@_command(rledtw.align, _TWO, "pairs", "plot")
def align(arguments: Namespace) -> None:
    """Print the turning points of an optimal warping path."""
    x, y = _series(arguments)
    found = rledtw.align(x, y, **_options(arguments))
    if arguments.plot:
        with picture(arguments.plot, (12, 4.5)) as figure:
            left, right = figure.subplots(1, 2, width_ratios=[3, 2])
            matches.draw(x, y, found, 0, left)
            blocks.draw(x, y, found, arguments.cost, right)
    key, points = (
        ("pairs", found.to_pairs()) if arguments.pairs else ("corners", found.corners)
    )
    if arguments.json:
        print_json({"distance": found.distance, key: points.tolist()})
    else:
        print_csv(["x", "y"], points.tolist())


@_command(rledtw.pdist, _MANY)
def matrix(arguments: Namespace) -> None:
    """Print the distance between every two series."""
    ((series, names, labels),) = _collections(arguments, arguments.files)
    count = len(series)
    _memory.require(
        12 * count**2, f"a matrix of {count:,} series", "use rledtw nearest"
    )
    square = np.zeros((count, count))
    upper = np.arange(count)[:, None] < np.arange(count)
    square[upper] = square.T[upper] = rledtw.pdist(series, **_options(arguments))
    if arguments.json:
        print_json({"names": names, "labels": labels, "distances": square.tolist()})
        return
    sides = {"name": names} | ({"label": labels} if labels else {})
    print_csv(
        [*sides, *names],
        (
            [*side, *row.tolist()]
            for *side, row in zip(*sides.values(), square, strict=True)
        ),
    )


@_command(rledtw.nearest, _QUERIES | _MANY)
def nearest(arguments: Namespace) -> None:
    """Print the series that are nearest to each query."""
    queries, known = _collections(arguments, [arguments.queries], arguments.files)
    distances, indices = rledtw.nearest(
        queries.series, known.series, **_options(arguments)
    )
    keys = ["query", "rank", "neighbour", "distance", "label"][
        : 5 if known.labels else 4
    ]
    rows = [
        [query, rank, known.names[index], value]
        + ([known.labels[index]] if known.labels else [])
        for query, values, found in zip(
            queries.names, distances.tolist(), indices, strict=True
        )
        for rank, (value, index) in enumerate(zip(values, found, strict=True), 1)
        if index < len(known.series)
    ]
    if arguments.json:
        print_json([dict(zip(keys, row, strict=True)) for row in rows])
    else:
        print_csv(keys, rows)


@_command(rledtw.compare, _TWO)
def compare(arguments: Namespace) -> None:
    """Run and time every strategy and baseline on two series."""
    x, y = _series(arguments)
    comparison = rledtw.compare(x, y, **_options(arguments))
    if arguments.json:
        print_json(comparison.to_records())
    else:
        print(comparison)


@_command(rledtw.encode, _ONE, "output")
def encode(arguments: Namespace) -> None:
    """Print or save a series as a value,length table."""
    if arguments.output and arguments.json:
        raise ValueError("--output saves a table, so it does not go with --json")
    (runs,) = _series(arguments)
    if arguments.output:
        rledtw.write(arguments.output, runs)
    elif arguments.json:
        print_json({"values": runs.values.tolist(), "lengths": runs.lengths.tolist()})
    else:
        sys.stdout.writelines(writing.lines(runs))
