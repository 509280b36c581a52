"""The command's arguments, and how it ends."""

from __future__ import annotations

import argparse
import errno
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import rledtw
from rledtw._cli import commands, flags, output, sources


class _Parser(argparse.ArgumentParser):
    commands: dict[str, Any]

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def _parser(words: Sequence[str] = ()) -> _Parser:
    """If the words begin with a command, the others are left out, as flags are slow to add."""
    parser = _Parser(prog="rledtw", description=rledtw.__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=rledtw.__version__)
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    named = [own for own in commands.ALL if own.run.__name__ in words[:1]]
    for command in named or commands.ALL:
        run = command.run
        sub = choices.add_parser(
            run.__name__, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        for name, details in command.files.items():
            sub.add_argument(name, **details)
        every = command.options | command.own | flags.READING
        needed = (
            f"{flags.spelled(n)} {n.upper()}" for n in every if every[n].get("required")
        )
        files = sub.format_usage().partition("[-h]")[2].split()
        sub.usage = " ".join(["%(prog)s", *needed, "[options]", *files])
        for title, names in flags.GROUPS.items():
            own = {name: every.pop(name) for name in names if name in every}
            flags.add(sub.add_argument_group(title), own)
        flags.add(sub, every)
        sub.set_defaults(run=run, passed=list(command.options))
    parser.commands = choices.choices
    return parser


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _parser(words)
    if not words or words[0] not in parser.commands:
        return parser.parse_args(words)
    # A value such as -05:00 or -1e3 would be taken for a flag.
    joined: list[str] = []
    for word in words[1:]:
        follows_flag = joined and re.fullmatch(r"--[\w-]+", joined[-1])
        if follows_flag and re.match(r"-\.?\d", word):
            word = f"{joined.pop()}={word}"
        joined.append(word)
    command = parser.commands[words[0]]
    # Files may stand between flags, but that way of parsing loses the "--" before a name.
    parse = command.parse_args if "--" in joined else command.parse_intermixed_args
    return parse(joined)


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    output.note(str(message), "warning")


def _end_output() -> None:
    """Drop what cannot be written, or Python would complain of it as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parse(sys.argv[1:] if argv is None else argv)
    if sys.stdout is None:  # it is closed, which is an error once there is output
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if hasattr(sys.stdout, "reconfigure"):
        # Windows would save the output in a code page, which lacks most letters.
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", rledtw.InputWarning)
            warnings.showwarning = _show_warning
            sources.protect(arguments)
            arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("rledtw: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader has seen enough
        _end_output()
        return 141
    except (OSError, ValueError, TypeError, MemoryError, ImportError) as error:
        message = str(error) or type(error).__name__
        if isinstance(error, OSError) and error.filename:
            message = f"{error.filename}: {error.strerror}"
        elif isinstance(error, OSError) and error.errno == errno.EBADF:
            message = "standard output is closed"
        output.note(message, "error")
        _end_output()
        return 1
    return 0
