"""The progress bar."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

_WORTH_WATCHING = 2e8  # predicted nanoseconds; below this, tqdm is not even loaded
_DELAY = 2  # seconds before an unasked bar appears


def _watched() -> bool:
    return "ipykernel" in sys.modules or (
        sys.stderr is not None and sys.stderr.isatty()
    )


@contextlib.contextmanager
def bar(
    wanted: bool | None, pairs: int, nanoseconds: float
) -> Iterator[Callable[[int], object]]:
    """Give a function to call with each number of pairs that is done."""
    if wanted or (wanted is None and nanoseconds > _WORTH_WATCHING and _watched()):
        from tqdm.auto import tqdm

        delay = 0 if wanted else _DELAY
        with tqdm(total=pairs, unit="pair", unit_scale=True, delay=delay) as shown:
            yield shown.update
    else:
        yield lambda pairs: None
