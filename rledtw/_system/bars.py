"""The progress bar."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

import numpy as np

from rledtw._tuning.work import WORTH_WATCHING

_DELAY = 2  # seconds before an unasked bar appears


def _watched() -> bool:
    return "ipykernel" in sys.modules or getattr(sys.stderr, "isatty", bool)()


def check(progress: object) -> None:
    if progress is not None and not isinstance(progress, bool | np.bool_):
        raise TypeError(f"progress must be True, False or None, not {progress!r}")


@contextlib.contextmanager
def bar(
    wanted: bool | None, total: int | None, nanoseconds: float, unit: str
) -> Iterator[Callable[[int], object]]:
    """Give a function to call with each number of units that is done."""
    is_due = wanted or (wanted is None and nanoseconds > WORTH_WATCHING and _watched())
    if is_due and sys.stderr is not None:
        from tqdm.auto import tqdm

        delay = 0 if wanted else _DELAY
        with tqdm(total=total, unit=unit, unit_scale=True, delay=delay) as shown:
            yield shown.update
    else:
        yield lambda units: None
