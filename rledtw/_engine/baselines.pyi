from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

BASELINES: dict[str, tuple[int, int]]

def distance(
    x: Encoded, y: Encoded, name: str, options: Options, stop: object = None
) -> tuple[float, float]: ...
def forecast(x: Encoded, y: Encoded, name: str) -> float: ...
