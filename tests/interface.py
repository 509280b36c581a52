"""The public interface as text, a line for each name, parameter and flag."""

import argparse
import inspect

import rledtw
from rledtw._cli.main import _parser


def parameters(name, function):
    for place, (own, details) in enumerate(
        inspect.signature(function).parameters.items()
    ):
        yield f"{name}({own}) exists"
        if details.kind is details.POSITIONAL_OR_KEYWORD:
            yield f"{name}({own}) is at {place}"
        if details.default is details.empty and details.kind is not details.VAR_KEYWORD:
            yield f"{name}({own}) is required"


def members(name, thing):
    yield name
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from members(f"{name}.{member}", getattr(thing, member))
    elif isinstance(thing, tuple):  # which may grow at its end
        yield from (f"{name} is {thing[:size]!r}" for size in range(5, len(thing) + 1))
    elif callable(thing) and thing is not rledtw.InputWarning:
        yield from parameters(name, thing)
    if inspect.isclass(thing):
        yield from attributes(name, thing)


def attributes(name, kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("rledtw")]
    found = {n for base in ours for n in vars(base)}
    found |= set(getattr(kind, "__dataclass_fields__", ()))
    for member in sorted(found):
        # scikit-learn adds the set_..._request methods itself.
        if not member.startswith("_") and not member.endswith("_request"):
            yield f"{name}.{member}"
            if callable(getattr(kind, member, None)):
                yield from parameters(f"{name}.{member}", getattr(kind, member))


def flags():
    actions = _parser()._actions
    (commands,) = (a for a in actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in [("", _parser()), *commands.choices.items()]:
        name = f"$ rledtw {command}".strip()
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"{name} {flag}"


def lines():
    found = [*members("rledtw", rledtw), *flags()]
    for module in ("plot", "sklearn"):
        found += members(f"rledtw.{module}", getattr(rledtw, module))
    for function in (rledtw.plan, rledtw.compare):
        found += attributes(f"rledtw.{function.__name__}()", type(function([0], [0])))
    return sorted(set(found))
