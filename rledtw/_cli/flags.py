"""Every flag of the command, declared once under the name of the argument that it sets."""

from __future__ import annotations

import argparse
import re
import shlex
from typing import Any

from rledtw._engine.choice import METHODS
from rledtw._engine.options import COSTS
from rledtw._files import dates
from rledtw._series.inputs import MISSING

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


def _a_column(help: str, **more: Any) -> dict[str, Any]:
    return {"type": _column, "metavar": "COLUMN", "help": help, **more}


# A command gets each of these that its function takes, with the function's default.
OPTIONS: Flags = {
    "k": {"type": int, "help": "how many to find (default %(default)s)"},
    "method": {"choices": ["auto", *METHODS]},
    "window": {"type": int, "help": "a Sakoe-Chiba radius, in samples"},
    "cost": {"choices": COSTS},
    "penalty": {"type": float, "help": "added for each step that is not diagonal"},
    "cutoff": {"type": float, "help": "give inf for distances above this"},
    "budget": {"type": float, "help": "seconds for each (default %(default)s)"},
    "workers": {"type": int, "help": "threads (default: all cores)"},
    "progress": {"action": _YES_OR_NO, "help": "show a bar"},
}

READING: Flags = {
    "columns": {
        "type": _columns,
        "help": "the values: names or numbers from 0, with commas between channels",
    },
    "time": _a_column("the column of times", off="ignore times"),
    "header": {"action": _YES_OR_NO, "help": "the first row is names"},
    "length": _a_column("the column of run lengths"),
    "entity": {
        "action": "append",
        "help": "the sensor to take from a log of several; repeat it to give one a file",
    },
    "step": {"help": "the time between a log's samples, such as 1s or 5min"},
    "start": {"type": _moment, "help": "the time of a log's first sample"},
    "end": {"type": _moment, "help": "the time after which a log has no samples"},
    "missing": {"choices": MISSING, "default": "error", "help": "for missing values"},
    "delimiter": {
        "type": lambda text: text.replace("\\t", "\t"),
        "help": "between cells",
    },
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark"},
    "date_order": {"choices": dates.ORDERS, "help": "of day, month and year"},
    "encoding": {"help": "of the text, such as cp1252"},
}

COLLECTING: Flags = {
    "collection": {
        "action": _YES_OR_NO,
        "help": "a single file holds a series in each row (default: if it looks so)",
    },
    "labels": _a_column("the labels of such a file", off="it has none"),
}

# Those that a command names for itself.
OUTPUT: Flags = {
    "pairs": {"action": "store_true", "help": "every pair, not just the corners"},
    "plot": {"metavar": "FILE", "help": "save a picture (.png, .svg or .pdf)"},
    "output": {
        "short": "-o",
        "metavar": "FILE",
        "help": "save there instead of printing",
    },
    "json": {"action": "store_true", "help": "print JSON"},
}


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


def for_the_shell(message: str) -> str:
    """One line, with keyword arguments spelled as flags."""

    def flag(match: re.Match[str]) -> str:
        name, value = spelled(match[1]), match[2] or match[3] or ""
        if value in ("True", "False"):
            return name if value == "True" else f"--no-{name[2:]}"
        return f"{name} {shlex.quote(value)}" if value else name

    names = "|".join([*OPTIONS, *READING, *COLLECTING])
    pattern = rf'(?<![\w/.-])({names})=(?:"([^"]*)"|(\d+|True|False))?'
    return " ".join(re.sub(pattern, flag, message).splitlines())
