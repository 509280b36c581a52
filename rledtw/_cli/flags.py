"""Every flag of the command, declared once under the name of the argument that it sets."""

from __future__ import annotations

import argparse
import os
import pkgutil
import re
import shlex
import sys
from typing import Any

from rledtw._engine.options import CHANNELS, COSTS, DEFAULTS, STEPS
from rledtw._io.options import BAD_LINES, ORDERS
from rledtw._series.arrays.inputs import MISSING
from rledtw._series.events.options import HOWS, STAMPS
from rledtw._strategies import METHODS
from rledtw._system.checks import HOLD, START

Flags = dict[str, dict[str, Any]]  # for argparse's add_argument

_YES_OR_NO = argparse.BooleanOptionalAction


def _column(text: str) -> str | int:
    return int(text) if re.fullmatch(r"-?\d+", text) else text


def _columns(text: str) -> list[str | int]:
    return [_column(name.strip()) for name in text.split(",")]


def _moment(text: str) -> str | float:
    if re.fullmatch(r"-?\d+(\.\d*)?", text):
        return float(text) if "." in text else int(text)
    return text


def _time(text: str) -> Any:
    columns = _columns(text)
    return tuple(columns) if len(columns) > 1 else _column(text)


class _WordsOrNumbers(tuple[str, ...]):
    """Choices that take any number or label as well."""

    def __contains__(self, choice: object) -> bool:
        return isinstance(choice, float | str)


def _word_or_number(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def states(text: str) -> str | list[str] | dict[str, float]:
    if text == "auto":
        return text
    labels = [label.strip() for label in text.split(",")]
    if not all("=" in label for label in labels):
        return labels
    return {
        label.rpartition("=")[0]: float(label.rpartition("=")[2]) for label in labels
    }


def _cost(text: str) -> str:
    if text not in COSTS and not os.path.exists(text):
        raise argparse.ArgumentTypeError(
            f"{text!r} is no file, nor one of {', '.join(COSTS)}"
        )
    return text


def _markers(text: str) -> list[str]:
    return text.split(",") if text else []


def _weights(text: str) -> list[float]:
    try:
        return [float(weight) for weight in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of numbers such as 1,0.5"
        ) from None


def sizes(text: str) -> list[int]:
    return [int(size) for size in text.split(",")]


def _methods(text: str) -> dict[str, Any]:
    found: dict[str, Any] = {name.strip(): name.strip() for name in text.split(",")}
    for name in (name for name in found if ":" in name):
        sys.path.append("")
        try:
            found[name] = pkgutil.resolve_name(name)
        except (ImportError, AttributeError) as error:
            raise argparse.ArgumentTypeError(
                f"{name!r} is not found: {error}"
            ) from None
    return found


def count(text: str) -> int | None:
    return None if text == "all" else int(text)


def _number_or_range(text: str) -> int | range:
    ends = re.fullmatch(r"(\d+)-(\d+)", text)
    if ends and int(ends[1]) <= int(ends[2]):
        return range(int(ends[1]), int(ends[2]) + 1)
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a whole number or a rising range such as 2-6"
        ) from None


class _Noted(argparse.Action):
    """Stores a value, and the fact that it was given."""

    def __call__(self, parser: Any, found: Any, value: Any, flag: Any = None) -> None:
        vars(found).update({self.dest: value, f"{self.dest}_given": True})


def a_span(help: str) -> dict[str, Any]:
    help += " (samples, or a time such as 1h)"
    return {"type": _moment, "help": help}


def _a_column(help: str, **more: Any) -> dict[str, Any]:
    return {"type": _column, "metavar": "COLUMN", "help": help, **more}


# A command gets each of these that its function takes, with the function's default.
OPTIONS: Flags = {
    "k": {
        "type": count,
        "action": _Noted,
        "help": "how many to find (default %(default)s), or all",
    },
    "n_neighbors": {
        "type": int,
        "metavar": "N",
        "help": "a score is the distance to the Nth nearest other (default %(default)s)",
    },
    "background": {
        "action": "store_true",
        "help": "the log is a whole home's, with a drifting base and other loads",
    },
    "above": {"type": float, "help": "the threshold"},
    "gap": a_span("join stretches across pauses of up to this"),
    "shortest": a_span("leave out those that last less"),
    "margin": a_span("widen each by this on both sides"),
    "peak": {"type": float, "help": "leave out those that never reach this"},
    "blip": a_span("ignore bursts that last no longer than this"),
    "limit": {"type": float, "help": "a cycle whose cost is over this gets no name"},
    "method": {"choices": ["auto", *METHODS], "help": "all give the same result"},
    "window": a_span("how far samples may shift, which may be a share such as 10%%"),
    "cost": {
        "type": _cost,
        "help": f"{', '.join(COSTS)}, or a file with the costs between labels",
    },
    "penalty": {
        "type": _word_or_number,
        "help": "added for each step that is not diagonal",
    },
    "radius": {"type": float, "help": "the greatest distance of an occurrence"},
    "steps": {"choices": STEPS, "help": "with symmetric2, a diagonal step pays twice"},
    "normalized": {
        "action": "store_true",
        "help": "divide the total by both lengths' sum",
    },
    "channels": {"choices": CHANNELS, "help": "with apart, each is warped alone"},
    "channel_weights": {
        "type": _weights,
        "metavar": "WEIGHTS",
        "help": "a factor for each channel's cost, as in 1,0.5",
    },
    "open_begin": {
        "action": "store_true",
        "help": "the second's start may be left out",
    },
    "open_end": {"action": "store_true", "help": "the second's end may be left out"},
    "cutoff": {"type": float, "help": "leave out distances above this"},
    "sizes": {"type": sizes, "help": "the numbers of runs, as in 100,200,400"},
    "methods": {
        "type": _methods,
        "help": "names with commas between; MODULE:FUNCTION is one of your own",
    },
    "repeat": {"type": int, "help": "rounds to time (default %(default)s)"},
    "budget": {"type": float, "help": "seconds for each (default %(default)s)"},
    "max_runs": {"type": int, "help": "the most runs in a centre"},
    "workers": {"type": int, "help": "threads (default: all cores)"},
    "progress": {"action": _YES_OR_NO, "help": "show a bar"},
}

READING: Flags = {
    "columns": {
        "type": _columns,
        "help": "the values: names, numbers from 0 or a range such as 5:53, with commas "
        "between channels",
        "off": "read intervals as 1 and 0",
    },
    "time": _a_column(
        "the column of times; or its parts, or the two of intervals, with commas between",
        off="ignore times",
        type=_time,
    ),
    "duration": _a_column("the column that says how long each interval is"),
    "header": {"action": _YES_OR_NO, "help": "the first row is names"},
    "length": _a_column("the column of run lengths"),
    "entity": {
        "action": "append",
        "help": "the sensor to take from a log of several; repeat it for one a file, or for "
        "the channels of one file",
        "off": "no column names sensors",
    },
    "step": {"help": "the time between a log's samples, such as 1s or 5min"},
    "start": {"type": _moment, "help": "the time of a log's first sample"},
    "end": {"type": _moment, "help": "the time after which a log has no samples"},
    "missing": {
        "type": _word_or_number,
        "choices": _WordsOrNumbers(MISSING),
        "metavar": "{error,hold,drop,VALUE}",
        "default": "error",
        "help": "what to do about missing values, or a number or a label to fill in",
    },
    "na_values": {
        "type": _markers,
        "metavar": "CELLS",
        "help": "more cells that are missing, as in -999,ERR",
    },
    "how": {
        "choices": HOWS,
        "default": HOLD,
        "help": "a sample is the value then; or its step's mean, its sum of amounts, or its "
        "increase in a running total",
    },
    "stamps": {
        "choices": STAMPS,
        "default": START,
        "help": "a row's time is the start or the end of what its value is for",
    },
    "max_gap": {"help": "a sample more than this after its row is missing"},
    "zone": {
        "help": "such as Europe/Berlin: of times without one, and for the calendar"
    },
    "states": {
        "type": states,
        "help": "labels in the order of their codes, as in W,N1,N2; as in off=0,on=1; or auto",
    },
    "skip": {"type": int, "default": 0, "help": "lines to pass over before the table"},
    "sheet": {"type": _column, "help": "of a workbook: its name, or its number from 0"},
    "bad_lines": {
        "choices": BAD_LINES,
        "default": "error",
        "help": "what to do about lines that cannot be read",
    },
    "delimiter": {
        "type": lambda text: text.replace("\\t", "\t"),
        "help": "between cells",
    },
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark"},
    "date_order": {"choices": ORDERS, "help": "of day, month and year"},
    "encoding": {"help": "of the text, such as cp1252"},
}

SPLITTING: Flags = {
    "every": {"help": "cut each log into periods, such as 1d"},
    "origin": {"type": _moment, "help": "where periods begin, such as 06:00"},
    "by": _a_column("make a series for each id in this column"),
    "coverage": {
        "type": float,
        "metavar": "SHARE",
        "help": "leave out the periods of which less than this is known",
    },
    "partial": {
        "action": "store_true",
        "default": False,
        "help": "keep the periods that a log covers in part",
    },
}

COLLECTING: Flags = SPLITTING | {
    "collection": {
        "action": _YES_OR_NO,
        "help": "a single file holds a series in each row (default: if it looks so)",
    },
    "labels": _a_column("the labels of such a file", off="it has none"),
}

EPISODES: Flags = {
    "above": {
        "type": float,
        "help": "take the stretches that are over this threshold; a folder is then one log",
    },
    **{
        name: OPTIONS[name] | {"default": 0}
        for name in ("gap", "shortest", "margin", "blip")
    },
    "peak": OPTIONS["peak"],
}

# The help shows these after a command's own flags.
GROUPS = {
    "the distance": list(DEFAULTS),
    "cutting files into series": list(COLLECTING),
    "reading files": list(READING),
    "running": ["workers", "progress"],
}

# Those that a command names for itself.
OWN: Flags = (
    COLLECTING
    | EPISODES
    | {
        "k": {
            "type": _number_or_range,
            "required": True,
            "help": "how many clusters; or a range such as 2-6, to take the best silhouette",
        },
        "medoids": {
            "action": "store_true",
            "help": "take real series for the centres, as labels and other distances always do",
        },
        "penalty": {
            "type": _word_or_number,
            "action": _Noted,
            "default": 0,
            "help": "added for each step that is not diagonal; or auto, to take it from the series",
        },
        "standardize": {
            "action": "store_true",
            "help": "give each series mean 0 and deviation 1, to group them by shape",
        },
        "silhouettes": {
            "metavar": "FILE",
            "help": "save the score of each number of clusters",
        },
        "seed": {"type": int, "default": 0, "help": "for what is random (default 0)"},
        "centres": {"metavar": "FOLDER", "help": "save each cluster's centre there"},
        "query_start": {
            "type": _moment,
            "help": "the time, or else the sample, at which the query begins",
        },
        "query_end": {"type": _moment, "help": "... and before which it ends"},
        "pairs": {"action": "store_true", "help": "every pair, not just the corners"},
        "plot": {"metavar": "FILE", "help": "save a picture (.png, .svg or .pdf)"},
        "output": {
            "short": "-o",
            "metavar": "FILE",
            "help": "save there instead of printing",
        },
        "json": {"action": "store_true", "help": "print JSON"},
    }
)


def spelled(name: str) -> str:
    return "-" * min(2, len(name)) + name.replace("_", "-")


def add(parser: Any, flags: Flags) -> None:
    """Give a parser some flags. Those with "off" get a twin that sets them to False."""
    for name, details in flags.items():
        details = dict(details)
        short, off = details.pop("short", None), details.pop("off", None)
        parser.add_argument(*filter(None, [short, spelled(name)]), **details)
        if off:
            parser.add_argument(
                f"--no-{name}", action="store_false", dest=name, default=None, help=off
            )


def as_flags(options: dict[str, Any]) -> list[str]:
    """The flags that give some options of a reader."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(spelled(name) if value else f"--no-{name}")
            continue
        if isinstance(value, dict):
            value = [f"{label}={code:g}" for label, code in value.items()]
        several = value if isinstance(value, list | tuple) else [value]
        for own in several if name == "entity" else [",".join(map(str, several))]:
            dashed = str(own).startswith("-")
            words += [f"{spelled(name)}={own}"] if dashed else [spelled(name), str(own)]
    return words


def _as_range(ends: re.Match[str]) -> str:
    return f"-k {ends[1]}-{int(ends[2]) - 1}"


def for_the_shell(message: str) -> str:
    """One line, with keyword arguments spelled as flags."""

    def flag(match: re.Match[str]) -> str:
        if not match[1]:  # text from a file, which stays as it is
            return match[0]
        name, value = spelled(match[1]), (match[2] or match[3] or "").strip("'")
        if value.startswith("["):
            return f"{name}={shlex.quote(value[1:-1].replace(' ', ''))}"
        if value in ("True", "False"):
            return name if value == "True" else f"--no-{name[2:]}"
        value = "all" if value == "None" else value
        others = re.sub("[\"']", "", match[4])
        return f"{name} {shlex.quote(value)}{others}" if value else name

    names = "|".join([*OPTIONS, *READING, *COLLECTING])
    others = r"""(?:(?:,| or) ["']\w+["'])*"""  # values that could be given instead
    quoted = r"(?<!\w)'(?:[^'\\]|\\.)*'(?!\w)"
    value = r'(?:"([^"]*)"|([\d.]*\d|True|False|None|\[[^]]*\]|' + f"{quoted}))"
    pattern = rf"{quoted}|(?<![\w/.-])({names})={value}?({others})"
    message = re.sub(r"n_clusters=range\((\d+), (\d+)\)", _as_range, message)
    message = re.sub(r"(?<!['\w])(each of )?n_clusters\b", "-k", message)
    message = re.sub(r", or use rledtw\..*", "", message)  # which only Python can
    return " ".join(re.sub(pattern, flag, message).splitlines())
