from rledtw._core.series import Encoded

def trace(
    x: Encoded, y: Encoded, cost: int, window: int
) -> tuple[float, bytes, bool]: ...
