"""What each command does. A function's docstring is its help."""

from __future__ import annotations

import inspect
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import rledtw
from rledtw._cli import flags, sources
from rledtw._cli.output import picture, print_csv, print_json
from rledtw._engine.options import Options
from rledtw._files import writing
from rledtw._files.reading import Loaded
from rledtw._groups import kmeans, starts
from rledtw._logs.sampling import Sampling
from rledtw._many.pools import Place
from rledtw._pictures import blocks, matches
from rledtw._series.runs import wrap
from rledtw._system import memory
from rledtw._times.times import Times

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
_SEARCHED = {
    "query": {
        "nargs": "?",
        "help": "the pattern; leave it out to take a stretch of the log",
    },
    "log": {"help": "the long series"},
}
_QUERIES = {"queries": {"help": "a file of one series or many, or a folder"}}


def _command(
    function: Callable[..., Any], files: flags.Flags, *own_names: str
) -> Callable[[Run], Run]:
    """Declare a command, which has a flag for each option of `function`."""
    parameters = inspect.signature(function).parameters
    options = {
        name: details | {"default": parameters[name].default}
        for name, details in flags.OPTIONS.items()
        if name in parameters
    }
    own = {name: flags.OWN[name] for name in (*own_names, "json")}
    if _MANY["files"] in files.values():
        own |= flags.COLLECTING

    def declare(run: Run) -> Run:
        ALL.append(Command(run, files, options, own))
        return run

    return declare


def _series(arguments: Namespace) -> list[rledtw.Runs]:
    with sources.opened(arguments, arguments.files) as files:
        return [files.single(path).runs for path in arguments.files]


def _collections(arguments: Namespace, *groups: list[str]) -> list[sources.Named]:
    with sources.opened(
        arguments, [path for group in groups for path in group]
    ) as files:
        return [files.many(group) for group in groups]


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
    memory.require(12 * count**2, f"a matrix of {count:,} series", "use rledtw nearest")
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


@_command(rledtw.search, _SEARCHED, "query_start", "query_end", "plot")
def search(arguments: Namespace) -> None:
    """Print the stretches of a log that are most like a query."""
    ends = {"--query-start": arguments.query_start, "--query-end": arguments.query_end}
    if arguments.query is None and None in ends.values():
        raise ValueError(
            "give a file with the query, or both --query-start and --query-end"
        )
    paths = [path for path in (arguments.query, arguments.log) if path is not None]
    with sources.opened(arguments, paths) as files:
        loaded = [files.single(path) for path in paths]
    start, stop = (
        _sample_at(loaded[0], given, flag, files.options)
        for flag, given in ends.items()
    )
    if not range(len(loaded[0].runs))[start:stop]:
        raise ValueError("there is no sample from --query-start to --query-end")
    query, (log, _, grid) = loaded[0].runs[start:stop], loaded[-1]
    found = rledtw.search(query, log, **_options(arguments))
    if arguments.plot:
        with picture(arguments.plot, (11, 5.5)) as figure:
            rledtw.plot.found(
                query, log, found, states=arguments.states, axes=figure.subplots(2)
            )
    keys = [
        "start",
        "stop",
        "distance",
        *["start_time", "stop_time"] * (grid is not None),
    ]
    rows = [
        [*match, *(grid.spell(grid.time_of(i)) for i in match[:2] if grid)]
        for match in found
    ]
    if arguments.json:
        print_json(
            {
                "penalty": found.penalty,
                "matches": [dict(zip(keys, row, strict=True)) for row in rows],
            }
        )
    else:
        print_csv(keys, rows, verbatim=True)


def _sample_at(loaded: Loaded, given: Any, flag: str, sampling: Sampling) -> int | None:
    """The sample for a time of a log, or for a number that counts the samples of any other file."""
    grid = loaded.grid
    if given is None or (loaded.step is None and isinstance(given, int) and given >= 0):
        return given
    if loaded.step is None:
        raise ValueError(
            f"the query's file has no times, so {flag} counts samples from 0"
        )
    if grid is None:
        raise ValueError(
            f"{flag} needs each sample's time, so drop none, and pass --date-order"
        )
    return grid.first_from(
        sampling.moment(given, flag, Times(np.empty(0), 1, grid.kind))
    )


def _clusters(
    series: list[rledtw.Runs],
    count: int,
    seed: int,
    window: int | None = None,
    penalty: float = 0,
    max_runs: int | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> kmeans.Clusters:
    return kmeans.cluster(
        starts.encode_numbers(series, "the files"),
        np.ones(len(series)),
        "k-means++",
        kmeans.Settings(count, max_runs=max_runs),
        Options(window=window, penalty=penalty),
        Place(workers, progress, None),
        np.random.RandomState(seed),
    )


@_command(_clusters, _MANY, "k", "seed", "centres", "plot")
def cluster(arguments: Namespace) -> None:
    """Print each series' cluster, and its distance to that cluster's average."""
    if arguments.states is not None and not isinstance(arguments.states, dict):
        raise ValueError(
            "states have no average; cluster the result of rledtw matrix around medoids"
        )
    ((series, names, labels),) = _collections(arguments, arguments.files)
    found = _clusters(series, arguments.k, arguments.seed, **_options(arguments))
    centres = list(map(wrap, found.centres))
    if arguments.plot:
        with picture(arguments.plot, (10, 0.5 + 1.7 * len(centres))) as figure:
            panels = figure.subplots(len(centres), sharex=True, sharey=True)
            rledtw.plot.clusters(series, found.labels, centres, axes=panels)
    if arguments.centres:
        os.makedirs(arguments.centres, exist_ok=True)
        for number, centre in enumerate(centres):
            rledtw.write(
                os.path.join(arguments.centres, f"centre-{number}.csv"), centre
            )
    columns = {
        "name": names,
        "cluster": found.labels.tolist(),
        "distance": found.distances.tolist(),
    }
    columns |= {"label": labels} if labels else {}
    rows = list(zip(*columns.values(), strict=True))
    if arguments.json:
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    else:
        print_csv(list(columns), rows)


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
