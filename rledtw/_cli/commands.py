"""What each command does. A function's docstring is its help."""

from __future__ import annotations

import dataclasses
import os
import shlex
import sys
from argparse import SUPPRESS, Namespace
from collections.abc import Callable
from inspect import Parameter, signature
from typing import Any, NamedTuple

import numpy as np

import rledtw
from rledtw._cli import flags, grouping, sources, tables, times, tracking
from rledtw._cli.output import (
    name_values,
    note,
    picture,
    print_csv,
    print_json,
    print_points,
    print_table,
)
from rledtw._engine.options import COSTS
from rledtw._io import stored
from rledtw._io.costs import read_costs
from rledtw._pairs.alignment import pairs_in_turn
from rledtw._pictures import blocks, matches
from rledtw._pictures import found as stretches
from rledtw._series.collection import amounts
from rledtw._series.episodes import find as find_episodes
from rledtw._system import memory
from rledtw._tuning import work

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
_LOG = {"files": {"nargs": 1, "metavar": "LOG", "help": "the long series"}}
_FAMILY = {
    "family": {"help": "such as noise or ramps, or a file of series to compress"}
}
_TRACKED = {
    "templates": {
        "help": "past cycles: a folder with a file for each, or with --gap a log"
    },
    "log": {
        "nargs": "?",
        "default": sources.STANDARD_INPUT,
        "help": "a log; by default lines of time,value on standard input, as they come",
    },
}
_QUERIES = {"queries": {"help": "a file of one series or many, or a folder"}}


def _command(
    function: Callable[..., Any],
    files: flags.Flags,
    *own_names: str,
    hidden: tuple[str, ...] = (),
    **more: dict[str, Any],
) -> Callable[[Run], Run]:
    """Declare a command, which has a flag for each option of `function`.

    Those that the function only refuses are `hidden` from the help.
    """
    parameters = signature(function).parameters
    options = {
        name: details
        | _default(parameters[name])
        | ({"help": SUPPRESS} if name in hidden else {})
        for name, details in flags.OPTIONS.items()
        if name in parameters
    }
    own = {name: flags.OWN[name] for name in own_names} | more
    own.setdefault("json", flags.OWN["json"])
    if _MANY["files"] in files.values():
        own |= flags.COLLECTING

    def declare(run: Run) -> Run:
        ALL.append(Command(run, files, options, own))
        return run

    return declare


def _default(parameter: Parameter) -> dict[str, Any]:
    if parameter.default is parameter.empty:
        return {"required": True}
    return {"default": parameter.default}


def _series(arguments: Namespace) -> list[rledtw.Runs]:
    with sources.opened(arguments, arguments.files) as files:
        return files.alike([files.single(path) for path in arguments.files])


def _collections(arguments: Namespace, *groups: list[str]) -> list[sources.Named]:
    if arguments.every is None and arguments.by is None:
        groups = *groups[:-1], sources.expanded(groups[-1])
    paths = [path for group in groups for path in group]
    with sources.opened(arguments, paths) as files:
        found = [files.many(group) for group in groups]
        return [own._replace(series=files.alike(own.series)) for own in found]


def _members(arguments: Namespace) -> tuple[sources.Named, list[tables.Row]]:
    """The series of some files, or with --above their episodes; and what describes each."""
    if arguments.above is not None:
        with sources.opened(arguments, arguments.files) as files:
            logs = files.logs(arguments.files)
        return grouping.episodes_of(logs, arguments)
    for name in (name for name in flags.EPISODES if getattr(arguments, name)):
        raise ValueError(f"--{name} is for episodes, so it needs --above")
    (found,) = _collections(arguments, arguments.files)
    return found, [tables.of_key(key, arguments) for key in found.keys]


def _options(arguments: Namespace) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in arguments.passed}
    if options.get("cost") not in (None, *COSTS):
        options["cost"] = read_costs(options["cost"], arguments.encoding)
    return options


@_command(rledtw.distance, _TWO)
def distance(arguments: Namespace) -> None:
    """Print the distance between two series."""
    x, y = _series(arguments)
    value = rledtw.distance(x, y, **_options(arguments))
    if arguments.json:
        print_json({"distance": value})
    else:
        print(value)


@_command(rledtw.align, _TWO, "pairs", "plot", hidden=("channels",))
def align(arguments: Namespace) -> None:
    """Print the turning points of an optimal warping path."""
    x, y = _series(arguments)
    found = rledtw.align(x, y, **(options := _options(arguments)))
    if arguments.plot:
        with picture(arguments.plot, (12, 4.5)) as figure:
            left, right = figure.subplots(1, 2, width_ratios=[3, 2])
            matches.draw(x, y, found, 0, left)
            blocks.draw(x, y, found, options["cost"], arguments.channel_weights, right)
    key, parts = "corners", iter([found.corners])
    if arguments.pairs:
        key, parts = "pairs", pairs_in_turn(found.corners, work.WRITTEN_AT_ONCE)
    print_points({"distance": found.distance}, key, parts, arguments.json)


@_command(rledtw.pdist, _MANY, hidden=("open_begin", "open_end"))
def matrix(arguments: Namespace) -> None:
    """Print the distance between every two series."""
    ((series, keys, labels),) = _collections(arguments, arguments.files)
    count, names = len(series), list(map(sources.spelled, keys))
    memory.require(12 * count**2, f"a matrix of {count:,} series", "use rledtw nearest")
    square = np.zeros((count, count))
    upper = np.arange(count)[:, None] < np.arange(count)
    square[upper] = square.T[upper] = rledtw.pdist(series, **_options(arguments))
    if arguments.json:
        print_json({"names": names, "labels": labels, "distances": square.tolist()})
        return
    sides = {"name": names} | ({"label": labels} if labels else {})
    rows = zip(*sides.values(), square, strict=True)
    print_csv([*sides, *names], ([*side, *row.tolist()] for *side, row in rows))


@_command(
    rledtw.nearest,
    _QUERIES | _MANY,
    k={"type": int, "default": 1, "help": "how many for each query"},
)
def nearest(arguments: Namespace) -> None:
    """Print the series that are nearest to each query."""
    queries, known = _collections(arguments, [arguments.queries], arguments.files)
    distances, indices = rledtw.nearest(
        queries.series, known.series, **_options(arguments)
    )
    header = ["query", "rank", "neighbour", "distance"] + ["label"] * bool(known.labels)
    rows = [
        [sources.spelled(query), rank, sources.spelled(known.keys[index]), value]
        + ([known.labels[index]] if known.labels else [])
        for query, values, found in zip(
            queries.keys, distances.tolist(), indices, strict=True
        )
        for rank, (value, index) in enumerate(zip(values, found, strict=True), 1)
        if index < len(known.series)
    ]
    print_table(header, rows, arguments.json)


@_command(
    rledtw.search, _SEARCHED, "query_start", "query_end", "plot", *flags.SPLITTING
)
def search(arguments: Namespace) -> None:
    """Print the stretches of a log that are most like a query."""
    ends = {"--query-start": arguments.query_start, "--query-end": arguments.query_end}
    if arguments.query is None and (None in ends.values() or arguments.by is not None):
        raise ValueError(
            "give a file with the query or, without --by, both --query-start and --query-end"
        )
    paths = [path for path in (arguments.query, arguments.log) if path is not None]
    with sources.opened(arguments, paths) as files:
        log: Any = files.single(paths[0])
        whole: rledtw.Runs = log
        is_split = arguments.by is not None or arguments.every is not None
        if is_split:
            log = files.split(arguments.log)
        elif arguments.query is not None:
            log = files.single(arguments.log)
        (whole,) = files.alike([whole])
    start, stop = (times.sample_at(whole, given, flag) for flag, given in ends.items())
    if not range(len(whole))[start:stop]:
        raise ValueError("there is no sample from --query-start to --query-end")
    query = whole[start:stop]
    found = rledtw.search(query, log, **_options(arguments))
    if found and arguments.cutoff is not None and not hasattr(arguments, "k_given"):
        note("this is the best match alone; -k all gives every one within --cutoff")
    if arguments.plot:
        with picture(arguments.plot, (11, 5.5)) as figure:
            rledtw.plot.found(query, log, found, axes=figure.subplots(2))
    rows = tables.of_matches(found, log)
    if arguments.json:
        print_json({"penalty": found.penalty, "matches": rows})
    else:
        header = tables.header_of_matches(log)
        print_csv(header, (list(map(row.get, header)) for row in rows))


@_command(rledtw.episodes, _LOG, "plot")
def episodes(arguments: Namespace) -> None:
    """Print the stretches of a log that are over a threshold."""
    (log,) = _series(arguments)
    starts, stops, _ = find_episodes(log, **_options(arguments))
    ends = list(zip(starts.tolist(), stops.tolist(), strict=True))
    if arguments.plot:
        marked = ((None, start, stop) for start, stop in ends)
        with picture(arguments.plot, (11, 5.5)) as figure:
            stretches.draw({None: log}, marked, len(ends), None, 0, figure.subplots(2))
    header = [
        "start",
        "stop",
        *times.as_times(log, 0, 0),
        *amounts(log),
        *tables.of_cycle(log),
    ]
    rows = [
        [
            start,
            stop,
            *times.as_times(log, start, stop).values(),
            *(amounts(log[start:stop]) | tables.of_cycle(log[start:stop])).values(),
        ]
        for start, stop in ends
    ]
    print_table(header, rows, arguments.json)


@_command(
    rledtw.motifs,
    _LOG,
    "plot",
    *flags.SPLITTING,
    shortest=flags.a_span("the shortest that a motif may be") | {"required": True},
    longest=flags.a_span("... and the longest") | {"required": True},
)
def motifs(arguments: Namespace) -> None:
    """Print the occurrences of the patterns that come again in a log."""
    (path,) = arguments.files
    is_split = arguments.by is not None or arguments.every is not None
    with sources.opened(arguments, [path]) as files:
        log: Any = files.split(path) if is_split else files.single(path)
    options = _options(arguments)
    options["k"] = sys.maxsize if arguments.k is None else arguments.k
    found = rledtw.motifs(log, (arguments.shortest, arguments.longest), **options)
    if not found:
        note("nothing of that length comes again; --shortest may be too long")
    if arguments.plot:
        with picture(arguments.plot, (11, 2.5 + 2 * len(found))) as figure:
            rledtw.plot.motifs(log, found, axes=figure.subplots(1 + len(found)))
            name_values(figure, "value")
    groups = [tables.of_matches(motif.matches, log, True) for motif in found]
    if arguments.json:
        facts = ({"radius": motif.radius, "penalty": motif.penalty} for motif in found)
        print_json(
            [own | {"matches": rows} for own, rows in zip(facts, groups, strict=True)]
        )
    else:
        header = tables.header_of_matches(log, True)
        rows = (
            [at, *map(row.get, header)] for at, own in enumerate(groups) for row in own
        )
        print_csv(["motif", *header], rows)


@_command(
    grouping.group,
    _MANY,
    *("k", "medoids", "penalty", *flags.EPISODES, "standardize"),
    *("seed", "centres", "silhouettes", "plot"),
)
def cluster(arguments: Namespace) -> None:
    """Print the cluster of each series, or of each episode, and its distance to the centre."""
    options, k = _options(arguments), arguments.k
    are_episodes = arguments.above is not None
    (series, keys, labels), facts = _members(arguments)
    is_settled = hasattr(arguments, "penalty_given") or arguments.steps != "symmetric1"
    if are_episodes and not is_settled:
        options["penalty"] = "auto"
    if arguments.standardize:
        series = list(map(rledtw.normalize, series))
    if arguments.silhouettes and not isinstance(k, range):
        k = range(k, k + 1)
    grouped = grouping.group(
        series, k, arguments.medoids or are_episodes, arguments.seed, **options
    )
    grouping.report(grouped, series, keys, arguments)
    found, medoids = grouped.clusters, grouped.medoids
    columns = {
        "name": list(map(sources.spelled, keys)),
        "cluster": found.labels.tolist(),
        "distance": found.distances.tolist(),
    }
    if medoids is not None:
        columns["medoid"] = (medoids[found.labels] == np.arange(len(series))).tolist()
    columns |= {"label": labels} if labels else {}
    columns |= {name: [own.get(name) for own in facts] for name in facts[0]}
    print_table(list(columns), zip(*columns.values(), strict=True), arguments.json)


@_command(rledtw.outliers, _MANY, *flags.EPISODES, "plot")
def outliers(arguments: Namespace) -> None:
    """Print how odd each series or each episode is, the oddest first."""
    (series, keys, labels), facts = _members(arguments)
    found = rledtw.outliers(series, **_options(arguments))
    if arguments.plot:
        with picture(arguments.plot, (10, 7.5)) as figure:
            panels = figure.subplots(min(4, 1 + len(series)))
            rledtw.plot.outliers(
                series, dataclasses.replace(found, keys=keys), axes=panels
            )
    names = list(map(sources.spelled, keys))
    rows = [
        {
            "name": names[at],
            "score": found.scores[at].item(),
            "nearest": names[found.nearest[at]],
        }
        | ({"label": labels[at]} if labels else {})
        | {name: facts[at].get(name) for name in facts[0]}
        for at in found.order
    ]
    print_table(list(rows[0]), (list(row.values()) for row in rows), arguments.json)


@_command(
    rledtw.live.Tracker,
    _TRACKED,
    "collection",
    "labels",
    above={"type": float, "help": "the machine runs while it is over this"},
    gap=flags.a_span(
        "a cycle has finished after so long a rest, which also cuts the templates"
    ),
    shortest=flags.a_span("leave out the templates that last less") | {"default": 0},
    json={"action": "store_true", "help": "print JSON Lines in place of CSV"},
)
def track(arguments: Namespace) -> None:
    """Follow a log or a pipe, and print what is running at each change and each minute."""
    tracking.follow(arguments, _options(arguments))


@_command(rledtw.encode, _ONE, *flags.SPLITTING)
def inspect(arguments: Namespace) -> None:
    """Print how a table is understood, and a command that reads it."""
    given = {
        name: value
        for name, flag in (flags.READING | flags.SPLITTING).items()
        if (value := getattr(arguments, name)) != flag.get("default")
        or (name in ("how", "stamps") and value is not flag["default"])
    }
    with sources.copied(arguments.files) as copies:
        (path,) = arguments.files
        found = rledtw.inspect(copies.get(path, path), **given)
    if found.call is not None:
        command = "matrix" if {"by", "every"} & set(given) else "encode"
        words = flags.as_flags(found.options)
        if found.call.startswith("rledtw.read_collection"):
            command, words = "matrix", ["--collection", *words]
        line = shlex.join(["rledtw", command, path, *words])
        found.call = line if line.isprintable() else repr(line)
    found.problems = list(map(flags.for_the_shell, found.problems))
    if arguments.json:
        print_json(vars(found))
    else:
        print(found._report(lambda own: shlex.join(flags.as_flags(own))))


@_command(rledtw.compare, _TWO)
def compare(arguments: Namespace) -> None:
    """Run and time the strategies and baselines on two series."""
    x, y = _series(arguments)
    comparison = rledtw.compare(x, y, **_options(arguments))
    if arguments.json:
        print_json(comparison.to_records())
    else:
        print(comparison)


@_command(rledtw.study, _FAMILY, "seed", "plot", *flags.COLLECTING)
def study(arguments: Namespace) -> None:
    """Print how the time and the work of some algorithms grow with the size."""
    made_up = [name for name in rledtw.families.__all__ if name != "compressed"]
    if arguments.family in made_up:
        family = getattr(rledtw.families, arguments.family)
    elif os.path.exists(arguments.family):
        family = rledtw.families.compressed(
            _collections(arguments, [arguments.family])[0].series
        )
    else:
        raise ValueError(
            f"{arguments.family!r} is no file, nor one of {', '.join(made_up)}"
        )
    found = rledtw.study(family, seed=arguments.seed, **_options(arguments))
    if arguments.plot:
        with picture(arguments.plot, (7.5, 4.5)) as figure:
            rledtw.plot.study(found, ax=figure.subplots())
    if arguments.json:
        print_json({"rows": found.to_records(), "exponents": found.exponents})
    else:
        print(found)


@_command(rledtw.encode, _ONE, "output")
def encode(arguments: Namespace) -> None:
    """Print or save a series as a value,length table."""
    if arguments.output and arguments.json:
        raise ValueError("--output saves a table, so it does not go with --json")
    (runs,) = _series(arguments)
    if arguments.output:
        rledtw.write(arguments.output, runs)
    elif arguments.json:
        clock, about = runs._about.clock, {"states": runs.states, "names": runs.names}
        about["start"] = clock and clock.start is not None and clock.spell(0)
        about["step"] = clock and clock.step and clock.spell_step()
        known = {name: own for name, own in about.items() if own}
        print_json(
            {"values": runs.values.tolist(), "lengths": runs.lengths.tolist()} | known
        )
    else:
        sys.stdout.writelines(stored.lines(runs))
