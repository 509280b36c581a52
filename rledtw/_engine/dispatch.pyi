from rledtw._core.series import Encoded
from rledtw._engine.options import Options

Estimates = dict[str, dict[str, float]]

def distance(x: Encoded, y: Encoded, options: Options) -> tuple[float, float]: ...
def bounds(
    x: Encoded, y: Encoded, options: Options, upper: bool = True
) -> tuple[float, float]: ...
def intersections(x: Encoded, y: Encoded) -> int: ...
def forecast(
    x: Encoded,
    y: Encoded,
    options: Options,
    rates: dict[str, dict[str, float]] | None = None,
    channel: int = 0,
) -> tuple[str, float, Estimates, Estimates]: ...
