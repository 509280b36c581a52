from typing import Any

from rledtw._core.series import Encoded

def distance(
    x: Encoded, y: Encoded, method: int, cost: int, window: int, cutoff: float
) -> tuple[float, float]: ...
def bounds(
    x: Encoded, y: Encoded, cost: int, lower: bool, upper: bool
) -> tuple[float, float]: ...
def intersections(x: Encoded, y: Encoded) -> int: ...
def forecast(
    x: Encoded, y: Encoded, cost: int, window: int, rates: dict[str, Any] | None = None
) -> tuple[str, float, dict[str, dict[str, float]]]: ...
