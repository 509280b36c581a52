"""The command's arguments, and how it ends."""

from __future__ import annotations

import argparse
import os
import re
import shlex
import sys
from collections.abc import Sequence
from typing import NoReturn

import rledtw
from rledtw._cli import commands
from rledtw._engine.options import COSTS
from rledtw._files import dates
from rledtw._series import inputs

_OPTIONS = (
    "columns|time|length|entity|step|start|end|missing|delimiter|decimal|date_order"
    "|encoding|method|header|labels"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def _column(text: str) -> str | int:
    return int(text) if re.fullmatch(r"-?\d+", text) else text


def _moment(text: str) -> str | float:
    if re.fullmatch(r"-?\d+(\.\d*)?", text):
        return float(text) if "." in text else int(text)
    return text


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add(
        "--columns",
        type=lambda text: [_column(name.strip()) for name in text.split(",")],
        help="the values: names or numbers from 0, with commas between channels",
    )
    add("--time", type=_column, metavar="COLUMN", help="the column of times")
    add(
        "--no-time",
        action="store_false",
        dest="time",
        default=None,
        help="ignore times",
    )
    add(
        "--header", action=argparse.BooleanOptionalAction, help="the first row is names"
    )
    add("--length", type=_column, metavar="COLUMN", help="the column of run lengths")
    add(
        "--entity",
        action="append",
        help="the sensor to take from a log of several; repeat it to give one a file",
    )
    add("--step", help="the time between a log's samples, such as 1s or 5min")
    add("--start", type=_moment, help="the time of a log's first sample")
    add("--end", type=_moment, help="the time after which a log has no samples")
    add("--missing", choices=inputs.MISSING, default="error", help="for missing values")
    add(
        "--delimiter", type=lambda text: text.replace("\\t", "\t"), help="between cells"
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    add("--date-order", choices=dates.ORDERS, help="of day, month and year")
    add("--encoding", help="of the text, such as cp1252")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="rledtw", description=rledtw.__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=rledtw.__version__)
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    collection = "a folder or several files with a series each, or one file of many"
    for run in commands.ALL:
        name = run.__name__
        sub = choices.add_parser(
            name, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        add = sub.add_argument
        if name == "nearest":
            add("queries", help="a file of one series or many, or a folder")
            add("-k", type=int, default=1, help="neighbours for each query (default 1)")
        if name in ("matrix", "nearest"):
            add("files", nargs="+", metavar="FILE", help=collection)
            add(
                "--collection",
                action=argparse.BooleanOptionalAction,
                help="a single file holds a series in each row (default: if it looks so)",
            )
            add("--labels", type=_column, metavar="COLUMN", help="of such a file")
            add("--no-labels", action="store_false", dest="labels", default=None)
            add("--workers", type=int, help="threads (default: all cores)")
            add("--progress", action=argparse.BooleanOptionalAction, help="show a bar")
        else:
            add(
                "files",
                nargs=1 if name == "encode" else 2,
                metavar="FILE",
                help="a series",
            )
        if name in ("distance", "matrix", "nearest"):
            add("--method", choices=["auto", *rledtw.METHODS], default="auto")
            add("--cutoff", type=float, help="give inf for distances above this")
        if name == "encode":
            add("-o", "--output", metavar="FILE", help="save there instead of printing")
        else:
            add("--window", type=int, help="a Sakoe-Chiba radius, in samples")
            add("--cost", choices=COSTS, default="squared")
        if name == "align":
            add("--pairs", action="store_true", help="every pair, not just the corners")
            add("--plot", metavar="FILE", help="save a picture (.png, .svg or .pdf)")
        if name == "compare":
            add(
                "--budget", type=float, default=2.0, help="seconds for each (default 2)"
            )
        add("--json", action="store_true", help="print JSON")
        _add_reading(sub)
    return parser


def _for_the_shell(message: str) -> str:
    """One line, with keyword arguments spelled as flags."""

    def flag(match: re.Match[str]) -> str:
        name, value = match[1].replace("_", "-"), match[2] or match[3] or ""
        if value in ("True", "False"):
            return f"--{name}" if value == "True" else f"--no-{name}"
        return f"--{name} {shlex.quote(value)}" if value else f"--{name}"

    pattern = rf'(?<![\w/.-])({_OPTIONS})=(?:"([^"]*)"|(\d+|True|False))?'
    message = re.sub(pattern, flag, message)
    return " ".join(message.splitlines())


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("rledtw: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (OSError, ValueError, TypeError, MemoryError, ImportError) as error:
        message = str(error) or type(error).__name__
        if isinstance(error, OSError) and error.filename:
            message = f"{error.filename}: {error.strerror}"
        print(f"rledtw: error: {_for_the_shell(message)}", file=sys.stderr)
        return 1
    return 0
