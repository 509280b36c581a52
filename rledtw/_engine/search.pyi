from collections.abc import Callable

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

MOST_MATCHES: int

def find(
    query: Encoded,
    log: Encoded,
    options: Options,
    wanted: int,
    advance: Callable[[int], object],
) -> tuple[bytes, bool]: ...
def too_many() -> ValueError: ...
